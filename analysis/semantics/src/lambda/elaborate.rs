//! From a term to Core. Values carry their kind, as `RuntimeLambda` describes, so that each misuse is caught.
//!
//! A definition abbreviates its term. One that is no lambda is a function of `()`, which each use calls.

use cutaway_lowering::core_ir::{ExprId, ExprKind, Global, Lambda, LocalId, Statement};
use cutaway_lowering::deeper;
use smol_str::SmolStr;

use super::predefined::unfolded;
use super::read::body;
use super::term::{At, Meaning, Node, Operator, Term};
use crate::core_builder::CoreBuilder;
use crate::db::{Db, Item};
use crate::program::Elaborated;
use crate::scope::{Namespace, global_name, nameless_item_name};

const LIBRARY: &str = "RuntimeLambda";
const NOT_A_FUNCTION: (&str, &str) = (LIBRARY, "not_a_function");

/// The tags of `RuntimeLambda.block`.
const TUPLE: u32 = 0;
const BOOL: u32 = 1;
const FREE: u32 = 2;

#[salsa::tracked(returns(clone))]
pub(super) fn unit_name(db: &dyn Db, item: Item) -> SmolStr {
    match &body(db, item).name {
        Some((name, _)) => global_name(db, item, Namespace::Value, name),
        None => nameless_item_name(db, item).clone(),
    }
}

fn leading_lambdas(term: &Term, at: At) -> usize {
    term.nodes[at..].iter().take_while(|node| matches!(node, Node::Lambda(_))).count()
}

#[salsa::tracked(returns(copy))]
fn parameter_count(db: &dyn Db, item: Item) -> Option<usize> {
    body(db, item).term().map(|term| leading_lambdas(term, 0))
}

pub(super) fn item(db: &dyn Db, item: Item) -> Option<Elaborated> {
    let (body, mut out) = (body(db, item), CoreBuilder::new(db, unit_name(db, item)));
    if body.sides.is_empty() {
        return Some(out.finish());
    }
    let term = body.term()?;
    out.range = body.range;
    let mut translator = Translator { db, out: &mut out, term, scope: Vec::new() };
    if body.name.is_none() {
        let value = translator.term(0)?;
        out.unit.initializer = Some(out.call_library((LIBRARY, "print_line"), vec![value]));
    } else {
        let function =
            if leading_lambdas(term, 0) > 0 { translator.function(0)? } else { translator.abbreviation()? };
        out.unit.functions.push((out.unit.name.clone(), function));
    }
    Some(out.finish())
}

struct Translator<'a, 'db> {
    db: &'db dyn Db,
    out: &'a mut CoreBuilder<'db>,
    term: &'a Term,
    scope: Vec<LocalId>,
}

impl Translator<'_, '_> {
    fn abbreviation(&mut self) -> Option<Lambda> {
        let (parameter, body) = (self.out.unit.local("_"), self.term(0)?);
        Some(self.out.lambda(vec![parameter], body))
    }

    fn function(&mut self, at: At) -> Option<Lambda> {
        let (depth, body) = (self.scope.len(), at + leading_lambdas(self.term, at));
        let binders = self.term.nodes[at..body].iter().filter_map(Node::binder);
        self.scope.extend(binders.map(|binder| self.out.delayed_variable(&binder.name)));
        for (&parameter, lambda) in self.scope[depth..].iter().zip(at..).skip(1) {
            self.out.inner_functions.insert(parameter, self.term.sites[lambda].range);
        }
        let body = self.term(body)?;
        Some(self.out.lambda(self.scope.split_off(depth), body))
    }

    fn term(&mut self, at: At) -> Option<ExprId> {
        let outer = std::mem::replace(&mut self.out.range, self.term.sites[at].range);
        let expr = deeper(|| self.node(at));
        self.out.range = outer;
        expr
    }

    fn delayed(&mut self, at: At) -> Option<ExprId> {
        self.term(at).map(|expr| self.out.delay(expr))
    }

    fn node(&mut self, at: At) -> Option<ExprId> {
        Some(match &self.term.nodes[at] {
            &Node::Bound(index) => self.out.local(self.scope[self.scope.len() - 1 - index as usize]),
            &Node::Int(number) => self.out.int(number),
            &Node::Bool(truth) => {
                let field = self.out.labelled(truth.into(), &truth.to_string());
                self.out.block(BOOL, "Bool", vec![field])
            }
            Node::Free(name) => {
                let name = self.out.string(name);
                self.out.block(FREE, "Free", vec![name])
            }
            Node::Defined(defined) => self.defined(at, defined.meaning)?,
            Node::Lambda(_) => self.function(at).map(|lambda| self.out.add(ExprKind::Lambda(lambda)))?,
            Node::Let(_) => self.bindings(at)?,
            Node::Apply => self.application(at)?,
            &Node::Operator(operator) => self.operator(at, operator)?,
        })
    }

    fn defined(&mut self, at: At, meaning: Meaning) -> Option<ExprId> {
        let Meaning::Item(item) = meaning else {
            let term = unfolded(self.db, meaning, self.term.sites[at])?;
            return Translator { db: self.db, out: self.out, term: &term, scope: Vec::new() }.term(0);
        };
        let count = parameter_count(self.db, item)?;
        let global = Global { name: unit_name(self.db, item), arity: Some(count.max(1) as u32) };
        let function = self.out.add(ExprKind::Global(global));
        if count > 0 {
            return Some(function);
        }
        let nothing = self.out.unit_value();
        Some(self.out.apply(function, vec![nothing]))
    }

    fn bindings(&mut self, mut at: At) -> Option<ExprId> {
        let (depth, mut statements) = (self.scope.len(), Vec::new());
        while let Node::Let(binder) = &self.term.nodes[at] {
            let (value, local) = (self.delayed(at + 1)?, self.out.delayed_variable(&binder.name));
            statements.push(Statement::Let(local, value));
            self.scope.push(local);
            at = self.term.second(at);
        }
        let result = self.term(at)?;
        self.scope.truncate(depth);
        Some(self.out.sequence(statements, result))
    }

    /// The arguments that the head is known to take go in one call. Each further one needs a check first.
    fn application(&mut self, at: At) -> Option<ExprId> {
        let (term, (head, mut applications)) = (self.term, self.term.spine(at));
        let known = match &term.nodes[head] {
            Node::Defined(defined) if let Meaning::Item(item) = defined.meaning => parameter_count(self.db, item)?,
            _ => leading_lambdas(term, head),
        };
        let (mut value, mut statements) = (self.term(head)?, Vec::new());
        if known > 0 {
            let arguments =
                applications.by_ref().take(known).map(|at| self.delayed(term.second(at))).collect::<Option<_>>()?;
            value = self.out.apply(value, arguments);
        }
        for at in applications {
            self.out.range = term.sites[at].range;
            let function = self.out.name("f", value, &mut statements);
            let (argument, named) = (self.delayed(term.second(at))?, self.out.delayed_variable("argument"));
            statements.push(Statement::Let(named, argument));
            let [callee, argument] = [function, named].map(|it| self.out.local(it));
            let argument = self.out.delay(argument);
            let call = self.out.apply(callee, vec![argument]);
            value = self.out.if_function(function, call, NOT_A_FUNCTION);
        }
        Some(self.out.sequence(statements, value))
    }

    fn operator(&mut self, at: At, operator: Operator) -> Option<ExprId> {
        let term = self.term;
        let mut operands = term.children(at).map(|operand| self.term(operand)).collect::<Option<Vec<_>>>()?;
        let name = match operator {
            Operator::Add => "add",
            Operator::Subtract => "subtract",
            Operator::Multiply => "multiply",
            Operator::IsZero => "is_zero",
            Operator::Field(field) => {
                operands.push(self.out.int(field.into()));
                "field"
            }
            Operator::Tuple(_) => return Some(self.out.block(TUPLE, "Tuple", operands)),
            Operator::If | Operator::IfPositive => {
                let name = if operator == Operator::If { "is_true" } else { "is_positive" };
                let test = self.out.call_library((LIBRARY, name), vec![operands[0]]);
                return Some(self.out.branch(test, operands[1], operands[2]));
            }
            Operator::Cwcc => {
                let mut statements = Vec::new();
                let receiver = self.out.name("receiver", operands[0], &mut statements);
                let callee = self.out.local(receiver);
                let call = self.out.add(ExprKind::WithContinuation { receiver: callee });
                let call = self.out.if_function(receiver, call, NOT_A_FUNCTION);
                return Some(self.out.sequence(statements, call));
            }
        };
        Some(self.out.call_library((LIBRARY, name), operands))
    }
}
