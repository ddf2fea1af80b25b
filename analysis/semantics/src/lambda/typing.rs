//! Principal simple types. A definition or a `let` stands for its term, so each use may be at another instance.

use std::any::Any;
use std::sync::Arc;

use cutaway_lowering::deeper;
use cutaway_syntax::TextRange;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::display::{BASE, READABLE, TypeNames};
use super::predefined::unfolded;
use super::read::{Annotation, Side, body};
use super::term::{At, Defined, Meaning, Name, Node, Operator, Term};
use crate::db::{Db, Item};
use crate::ledger::{Interface, Reach};
use crate::types::{Builtin, Clash, Head, Scheme, Shape, Table, Ty};
use crate::{Code, Diagnostic};

/// Bounds the time that an item takes, and the depth of every walk of a type.
const MAX_NODES: usize = 2_000_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Typing {
    /// The scheme's first type is the term's. Each further one is that of a free variable.
    Typed(Scheme, Vec<Name>),
    Untypable,
    TooLarge,
    /// An error hides it.
    #[default]
    Unknown,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Typed {
    pub(super) typing: Arc<Typing>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) nodes: usize,
}

/// Why a term has no simple type, with the error for an item that must have one.
pub(super) enum Refusal {
    Untypable(Box<Diagnostic>),
    TooLarge,
    Unknown,
}

type Inferred<T> = Result<T, Refusal>;

impl Interface for Typing {
    fn reach_of_change(&self, old: Option<&dyn Any>) -> Reach {
        if old.and_then(|old| old.downcast_ref()) == Some(self) { Reach::Nothing } else { Reach::Users }
    }

    fn depends_on_order(&self) -> bool {
        false
    }
}

/// It may be asked only once the ledger has settled the item.
pub(super) fn typing(db: &dyn Db, item: Item) -> &Typing {
    db.ledger().note_read(item);
    settled_typing(db, item)
}

#[salsa::tracked]
fn settled_typing(db: &dyn Db, item: Item) -> Arc<Typing> {
    db.report_untracked_read();
    db.ledger().interface(item).unwrap_or_default()
}

#[salsa::tracked]
pub(super) fn typed(db: &dyn Db, item: Item) -> Typed {
    let (body, mut typed) = (body(db, item), Typed::default());
    let must_be_typed = body.sides.iter().any(|side| !side.annotations.is_empty());
    let sides = body.sides.iter().filter(|_| body.errors.is_empty()).take(if must_be_typed { usize::MAX } else { 1 });
    for (index, side) in sides.enumerate() {
        let typing = match Inference::of(db, side) {
            Ok(Inference { table, types, free, .. }) => {
                let roots: Vec<_> = types[0].into_iter().chain(free.values().copied()).collect();
                let scheme = Scheme::new(&table, &roots);
                typed.nodes += scheme.node_count();
                Typing::Typed(scheme, free.into_keys().collect())
            }
            Err(Refusal::Untypable(error)) => {
                let note = "an item that has an annotated binder must be simply typed";
                typed.diagnostics.extend(must_be_typed.then(|| error.with_note(note)));
                Typing::Untypable
            }
            Err(Refusal::TooLarge) => {
                // Without annotations a term is right whatever its type, and can still be run.
                let report = if must_be_typed { Diagnostic::error } else { Diagnostic::warning };
                typed.diagnostics.push(report(Code::TooLarge, side.range, "a type here has over 1,000,000 parts"));
                Typing::TooLarge
            }
            Err(Refusal::Unknown) => Typing::Unknown,
        };
        if index == 0 {
            typed.typing = Arc::new(typing);
        }
    }
    typed
}

/// A `#k` whose tuple's width is not known yet.
struct Selection {
    at: At,
    field: u32,
    tuple: Ty,
    result: Ty,
}

pub(super) struct Inference<'a> {
    db: &'a dyn Db,
    side: &'a Side,
    pub(super) table: Table,
    /// Of each node.
    pub(super) types: Vec<Option<Ty>>,
    free: IndexMap<Name, Ty, FxBuildHasher>,
    scope: Vec<Ty>,
    waiting: Vec<Selection>,
    retries: usize,
}

impl<'a> Inference<'a> {
    pub(super) fn of(db: &'a dyn Db, side: &'a Side) -> Inferred<Self> {
        let (table, types) = (Table::inside_item(), vec![None; side.term.nodes.len()]);
        let (free, scope, waiting) = Default::default();
        let mut this = Self { db, side, table, types, free, scope, waiting, retries: 0 };
        let ty = this.infer(0)?;
        this.settle(0)?;
        if let Some(&Selection { at, field, .. }) = this.waiting.first() {
            let message = format!("the width of the tuple that `#{field}` reads is not known");
            return Err(this.refuse(Code::AnnotationNeeded, at, message));
        }
        let is_too_large = this.table.is_too_large(ty) || this.table.len() > MAX_NODES;
        if is_too_large { Err(Refusal::TooLarge) } else { Ok(this) }
    }

    fn range(&self, at: At) -> TextRange {
        self.side.term.sites[at].range
    }

    fn refuse(&self, code: Code, at: At, message: String) -> Refusal {
        Refusal::Untypable(Box::new(Diagnostic::error(code, self.range(at), message)))
    }

    fn expect(&mut self, at: At, found: Ty, expected: Ty) -> Inferred<()> {
        let Err(clash) = self.table.unify(found, expected) else { return Ok(()) };
        let mut names = TypeNames::new(&self.table);
        let [found, expected] = [found, expected].map(|ty| names.text(ty, READABLE));
        let message = format!("this has the type `{found}`, where `{expected}` is needed");
        Err(match clash {
            Clash::Occurs { .. } => self.refuse(Code::InfiniteType, at, message + ", and no type contains itself"),
            _ => self.refuse(Code::TypeMismatch, at, message),
        })
    }

    fn check(&mut self, at: At, expected: Builtin) -> Inferred<()> {
        let (found, expected) = (self.infer(at)?, self.table.apply(expected, &[]));
        self.expect(at, found, expected)
    }

    fn infer(&mut self, at: At) -> Inferred<Ty> {
        if self.table.len() > MAX_NODES {
            return Err(Refusal::TooLarge);
        }
        let ty = deeper(|| self.infer_node(at))?;
        self.types[at] = Some(ty);
        Ok(ty)
    }

    fn infer_node(&mut self, at: At) -> Inferred<Ty> {
        let term = &self.side.term;
        Ok(match &term.nodes[at] {
            &Node::Bound(index) => self.table.instantiate(self.scope[self.scope.len() - 1 - index as usize]),
            Node::Free(name) => self.free_variable(name),
            Node::Defined(defined) => self.defined(at, defined)?,
            Node::Int(_) => self.table.apply(Builtin::Int, &[]),
            Node::Bool(_) => self.table.apply(Builtin::Bool, &[]),
            Node::Lambda(_) => {
                let written = self.side.annotations.get(&at).map(|annotation| self.annotation(annotation));
                let parameter = written.unwrap_or_else(|| self.table.variable());
                self.scope.push(parameter);
                let result = self.infer(at + 1)?;
                self.scope.pop();
                self.table.arrow(parameter, result)
            }
            Node::Let(_) => {
                let (depth, mut rest) = (self.scope.len(), at);
                while let Node::Let(_) = term.nodes[rest] {
                    let value = self.generalised(rest + 1)?;
                    self.scope.push(value);
                    rest = term.second(rest);
                }
                let result = self.infer(rest)?;
                self.scope.truncate(depth);
                std::iter::successors(Some(at), |&at| Some(term.second(at)).filter(|&next| next < rest))
                    .for_each(|at| self.types[at] = Some(result));
                result
            }
            Node::Apply => {
                let (head, applications) = term.spine(at);
                let function = self.infer(head)?;
                applications.into_iter().try_fold(function, |function, at| self.application(at, function))?
            }
            &Node::Operator(operator) => self.operator(at, operator)?,
        })
    }

    fn generalised(&mut self, at: At) -> Inferred<Ty> {
        let first = self.waiting.len();
        self.table.enter_level();
        let ty = self.infer(at)?;
        self.settle(first)?;
        self.table.leave_level();
        for selection in &self.waiting[first..] {
            [selection.tuple, selection.result].into_iter().for_each(|ty| self.table.keep_monomorphic(ty));
        }
        self.table.generalize(ty);
        Ok(ty)
    }

    fn application(&mut self, at: At, function: Ty) -> Inferred<Ty> {
        let (parameter, result) = match self.table.shape(function) {
            Shape::Apply(Head::Arrow, &[parameter, result]) => (parameter, result),
            Shape::Apply(..) => {
                let ty = TypeNames::new(&self.table).text(function, READABLE);
                let message = format!("this has the type `{ty}`, so it cannot be applied");
                return Err(self.refuse(Code::TypeMismatch, at + 1, message));
            }
            Shape::Variable { .. } => {
                let (parameter, result) = (self.table.variable(), self.table.variable());
                let arrow = self.table.arrow(parameter, result);
                self.expect(at + 1, function, arrow).map(|()| (parameter, result))?
            }
        };
        let place = self.side.term.second(at);
        let argument = self.infer(place)?;
        self.expect(place, argument, parameter)?;
        self.types[at] = Some(result);
        Ok(result)
    }

    fn free_variable(&mut self, name: &Name) -> Ty {
        *self.free.entry(name.clone()).or_insert_with(|| self.table.at_level(1, Table::variable))
    }

    fn defined(&mut self, at: At, defined: &Defined) -> Inferred<Ty> {
        let Meaning::Item(item) = defined.meaning else {
            let term: Term =
                unfolded(self.db, defined.meaning, self.side.term.sites[at]).ok_or(Refusal::Unknown)?.into_owned();
            let side =
                Side { term, range: self.range(at), binders: Default::default(), annotations: Default::default() };
            let Inference { table, types, .. } = Inference::of(self.db, &side)?;
            return Ok(Scheme::new(&table, types[0].as_slice()).instantiate(&mut self.table)[0]);
        };
        match typing(self.db, item) {
            Typing::Typed(scheme, free) => {
                let types = scheme.instantiate(&mut self.table);
                for (name, &ty) in free.iter().zip(&types[1..]) {
                    let shared = self.free_variable(name);
                    self.expect(at, ty, shared)?;
                }
                Ok(types[0])
            }
            Typing::Untypable => {
                Err(self.refuse(Code::TypeMismatch, at, format!("`{}` has no simple type", defined.name)))
            }
            Typing::TooLarge => Err(Refusal::TooLarge),
            Typing::Unknown => Err(Refusal::Unknown),
        }
    }

    fn operator(&mut self, at: At, operator: Operator) -> Inferred<Ty> {
        let term = &self.side.term;
        Ok(match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::IsZero => {
                term.children(at).try_for_each(|operand| self.check(operand, Builtin::Int))?;
                self.table.apply(if operator == Operator::IsZero { Builtin::Bool } else { Builtin::Int }, &[])
            }
            Operator::If | Operator::IfPositive => {
                self.check(at + 1, if operator == Operator::If { Builtin::Bool } else { Builtin::Int })?;
                let (first, other) = (self.infer(term.second(at))?, term.end(term.second(at)));
                let second = self.infer(other)?;
                self.expect(other, second, first).map(|()| first)?
            }
            Operator::Cwcc => {
                let (result, never) = (self.table.variable(), self.table.variable());
                let continuation = self.table.arrow(result, never);
                let (found, receiver) = (self.infer(at + 1)?, self.table.arrow(continuation, result));
                self.expect(at + 1, found, receiver).map(|()| result)?
            }
            Operator::Tuple(_) => {
                let fields = term.children(at).map(|field| self.infer(field)).collect::<Inferred<Vec<_>>>()?;
                self.table.apply(Head::Tuple, &fields)
            }
            Operator::Field(field) => {
                let (tuple, result) = (self.infer(at + 1)?, self.table.variable());
                self.waiting.push(Selection { at, field, tuple, result });
                self.settle(self.waiting.len() - 1).map(|()| result)?
            }
        })
    }

    /// Settles those of the waiting selections from `first` on whose tuples are known by now.
    fn settle(&mut self, first: usize) -> Inferred<()> {
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, self.waiting.len()) > self.waiting.len() {
            self.retries += self.waiting.len() - first;
            if self.retries > 8 * MAX_NODES {
                return Err(Refusal::TooLarge);
            }
            for selection @ Selection { at, field, tuple, result } in self.waiting.split_off(first) {
                match self.table.shape(tuple) {
                    Shape::Variable { .. } => self.waiting.push(selection),
                    Shape::Apply(Head::Tuple, fields) if let Some(&found) = fields.get(field as usize - 1) => {
                        self.expect(at, found, result)?;
                    }
                    Shape::Apply(..) => {
                        let ty = TypeNames::new(&self.table).text(tuple, READABLE);
                        let message = format!("this has the type `{ty}`, which has no field {field}");
                        return Err(self.refuse(Code::TypeMismatch, at + 1, message));
                    }
                }
            }
        }
        Ok(())
    }

    fn annotation(&mut self, annotation: &Annotation) -> Ty {
        let (head, parts): (Head, &[_]) = match annotation {
            Annotation::Base => (BASE.into(), &[]),
            Annotation::Int => (Builtin::Int.into(), &[]),
            Annotation::Bool => (Builtin::Bool.into(), &[]),
            Annotation::Arrow(parts) => (Head::Arrow, parts),
            Annotation::Tuple(parts) => (Head::Tuple, parts),
        };
        let parts: Vec<_> = parts.iter().map(|part| self.annotation(part)).collect();
        self.table.apply(head, &parts)
    }
}
