//! Core to continuation-passing style, in one pass that makes no administrative redexes.
//!
//! The converter appends to a current body. Where a value comes from a call or from several branches, it defines
//! a continuation and goes on in that continuation's body, so a long sequence needs no recursion.

use la_arena::ArenaMap;
use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};
use text_size::TextRange;

use crate::core_ir::{self, Constant, ExprId, ExprKind, Global, Lambda, LocalId, Unit};
use crate::primitive::Primitive;
use crate::term::{
    Atom, Body, BodyId, Call, Exit, Function, FunctionId, Kind, Literal, Module, Operation, Statement, Var, Variable,
};
use crate::{Root, Stage, Symbol, deeper};

pub(crate) fn convert(unit: &Unit) -> Module {
    let mut converter = Converter::new(unit);
    for (name, lambda) in &unit.functions {
        let var = converter.module.temporary(name.clone());
        let function = converter.known_function(var, lambda);
        converter.export(function, Symbol::new(name, Root::Function));
    }
    if let Some(body) = unit.initializer {
        let (var, range) = (converter.module.temporary("init"), unit.exprs[body].range);
        let function = converter.function(var, vec![vec![]], range, |this, k| this.tail(body, Next::Return(k)));
        converter.export(function, Symbol::new(&unit.name, Root::Initializer));
    }
    converter.module
}

/// The wrapper that collects the arguments of a global function one at a time.
pub(crate) fn curried_global(name: &SmolStr, arity: usize, range: TextRange) -> Module {
    let unit = Unit::default();
    let mut converter = Converter::new(&unit);
    converter.module.arities.insert(name.clone(), arity);
    let var = converter.module.temporary("curried");
    let function = converter.wrapper(var, Atom::Function(Symbol::new(name, Root::Function)), Vec::new(), arity, range);
    converter.export(function, Symbol::new(name, Root::Curried));
    converter.module
}

/// Where the value of an expression in tail position goes.
#[derive(Clone, Copy)]
enum Next {
    Return(Var),
    /// It is a condition, which only chooses between two continuations.
    Branch {
        if_true: Var,
        if_false: Var,
    },
}

#[derive(Clone, Copy)]
struct Binding {
    /// What a use as a value gives. For a known function of several parameters, its curried wrapper.
    value: Var,
    /// What a call goes to, and with how many arguments.
    callee: Var,
    arity: usize,
}

enum Application {
    Partial(Atom),
    /// The last call is still to be made.
    Pending(Atom, Vec<Atom>),
}

struct Converter<'a> {
    unit: &'a Unit,
    module: Module,
    current: BodyId,
    bindings: ArenaMap<LocalId, Binding>,
    used_as_value: FxHashSet<LocalId>,
}

impl<'a> Converter<'a> {
    fn new(unit: &'a Unit) -> Self {
        let (top_level, functions, bodies, variables, literals, globals, arities, wrapped) = Default::default();
        let stage = Stage::Cps;
        let mut module = Module {
            stage,
            top_level,
            functions,
            bodies,
            variables,
            literals,
            globals,
            arities,
            partly_shrunk: false,
            wrapped,
        };
        let called = |kind: &ExprKind| if let ExprKind::Apply { function, .. } = kind { Some(*function) } else { None };
        let callees: FxHashSet<ExprId> = unit.exprs.values().filter_map(|expr| called(&expr.kind)).collect();
        let used_as_value = unit.exprs.iter().filter_map(|(id, expr)| match expr.kind {
            ExprKind::Local(local) if !callees.contains(&id) => Some(local),
            _ => None,
        });
        let current = module.bodies.alloc(Body::default());
        Self { unit, module, current, bindings: ArenaMap::default(), used_as_value: used_as_value.collect() }
    }

    fn export(&mut self, function: FunctionId, symbol: Symbol) {
        self.module.functions[function].symbol = symbol;
        self.module.top_level.push(function);
    }

    /// Converts `id` and ends the current body.
    fn tail(&mut self, id: ExprId, next: Next) {
        let (expr, range) = (&self.unit.exprs[id].kind, self.unit.exprs[id].range);
        deeper(|| match (expr, next) {
            (ExprKind::Sequence { statements, result }, _) => {
                self.statements(statements);
                self.tail(*result, next);
            }
            (&ExprKind::If { condition, then_branch, else_branch }, _) => {
                self.conditional(condition, [then_branch, else_branch], next);
            }
            (ExprKind::Join { label, parameters, target, body }, _) => {
                let (name, parameters) = (self.bind(*label), self.bind_all(parameters));
                let inside = self.continuation(name, parameters, self.unit.exprs[*target].range);
                self.within(inside, |this| this.tail(*target, next));
                self.tail(*body, next);
            }
            (ExprKind::Jump { label, arguments }, _) => {
                let arguments = self.values(arguments);
                self.end(Exit::jump(self.bindings[*label].value, arguments), range);
            }
            (&ExprKind::Raise { exception, again }, _) => {
                let exception = self.value(exception, None);
                self.end(Exit::Raise { exception, again }, range);
            }
            (&ExprKind::Try { body, value, on_value, exception, handler }, _) => {
                let outer = self.module.temporary("outer");
                self.emit(Some(outer), Operation::GetHandler, Vec::new(), range);
                let (catch, exception) = (self.module.temporary("catch"), self.bind(exception));
                let inside = self.continuation(catch, vec![exception], self.unit.exprs[handler].range);
                self.within(inside, |this| {
                    this.effect(Operation::SetHandler, vec![Atom::Var(outer)], range);
                    this.tail(handler, next);
                });
                self.effect(Operation::SetHandler, vec![Atom::Var(catch)], range);
                self.let_value(value, body);
                self.effect(Operation::SetHandler, vec![Atom::Var(outer)], range);
                self.tail(on_value, next);
            }
            (ExprKind::Apply { function, arguments }, Next::Return(k)) => {
                match self.apply(*function, arguments, None, range) {
                    Application::Partial(value) => self.end(Exit::jump(k, vec![value]), range),
                    Application::Pending(callee, arguments) => self.call(callee, arguments, k, range),
                }
            }
            (&ExprKind::WithContinuation { receiver }, Next::Return(k)) => {
                let receiver = self.value(receiver, None);
                self.pass_continuation(receiver, k, range);
            }
            (_, Next::Return(k)) => {
                let value = self.value(id, None);
                self.end(Exit::jump(k, vec![value]), range);
            }
            (_, Next::Branch { if_true, if_false }) => match self.plain_jump(id, next) {
                Some(target) => self.end(Exit::jump(target, Vec::new()), range),
                None => self.test(id, |this, side| this.end(Exit::jump([if_true, if_false][side], Vec::new()), range)),
            },
        })
    }

    fn conditional(&mut self, mut condition: ExprId, branches: [ExprId; 2], next: Next) {
        while let ExprKind::Sequence { statements, result } = &self.unit.exprs[condition].kind {
            self.statements(statements);
            condition = *result;
        }
        if !matches!(self.unit.exprs[condition].kind, ExprKind::If { .. } | ExprKind::Join { .. }) {
            return self.test(condition, |this, side| this.tail(branches[side], next));
        }
        // A condition that branches itself, as `a && b` does, jumps to the branches and never makes a boolean.
        let [if_false, if_true] = [("else", branches[1]), ("then", branches[0])].map(|(hint, branch)| {
            self.plain_jump(branch, next).unwrap_or_else(|| {
                let name = self.module.temporary(hint);
                let inside = self.continuation(name, Vec::new(), self.unit.exprs[branch].range);
                self.within(inside, |this| this.tail(branch, next));
                name
            })
        });
        self.tail(condition, Next::Branch { if_true, if_false });
    }

    /// The continuation that `id` goes to, if it does nothing else.
    fn plain_jump(&self, id: ExprId, next: Next) -> Option<Var> {
        match (&self.unit.exprs[id].kind, next) {
            (ExprKind::Constant(Constant::Int { value, .. }), Next::Branch { if_true, if_false }) => {
                Some(if *value != 0 { if_true } else { if_false })
            }
            (ExprKind::Jump { label, arguments }, _) if arguments.is_empty() => Some(self.bindings[*label].value),
            _ => None,
        }
    }

    /// Branches on `condition`. `fill` writes side 0, for true, and side 1.
    fn test(&mut self, condition: ExprId, mut fill: impl FnMut(&mut Self, usize)) {
        let expr = &self.unit.exprs[condition];
        let (test, operands) = match &expr.kind {
            ExprKind::Primitive { primitive, operands } if primitive.is_test() => (*primitive, self.values(operands)),
            _ => (Primitive::NotSame, vec![self.value(condition, None), Atom::boolean(false)]),
        };
        let [then_branch, else_branch] = [0, 1].map(|side| {
            let body = self.module.bodies.alloc(Body::default());
            self.within(body, |this| fill(this, side));
            body
        });
        self.end(Exit::If { test, operands, then_branch, else_branch }, expr.range);
    }

    /// Converts `id` and goes on. A variable that it needs for its result is called after `name`.
    fn value(&mut self, id: ExprId, name: Option<LocalId>) -> Atom {
        let (expr, range) = (&self.unit.exprs[id].kind, self.unit.exprs[id].range);
        deeper(|| match expr {
            ExprKind::Constant(Constant::Int { value, label }) => Atom::Int { value: *value, label: label.clone() },
            ExprKind::Constant(constant) => {
                Atom::Literal(self.module.literals.alloc(Literal { constant: constant.clone(), range }))
            }
            ExprKind::Local(local) => Atom::Var(self.bindings[*local].value),
            ExprKind::Global(global) => self.global(global, Root::Curried),
            ExprKind::Lambda(lambda) => {
                let var = self.variable(name, "fun");
                let one_by_one = lambda.parameters.iter().map(|&parameter| vec![self.bind(parameter)]).collect();
                let function = self.function(var, one_by_one, range, |this, k| this.tail(lambda.body, Next::Return(k)));
                self.define(vec![function]);
                Atom::Var(var)
            }
            ExprKind::Apply { function, arguments } => match self.apply(*function, arguments, name, range) {
                Application::Partial(value) => value,
                Application::Pending(callee, arguments) => {
                    self.resume_after("k", name, range, |this, k| this.call(callee, arguments, k, range))
                }
            },
            &ExprKind::WithContinuation { receiver } => {
                let receiver = self.value(receiver, None);
                self.resume_after("k", name, range, |this, k| this.pass_continuation(receiver, k, range))
            }
            ExprKind::Sequence { statements, result } => {
                self.statements(statements);
                self.value(*result, name)
            }
            ExprKind::Primitive { primitive, operands } if primitive.gives_unit() => {
                let operands = self.values(operands);
                self.effect(Operation::Primitive(*primitive), operands, range)
            }
            ExprKind::Primitive { primitive, operands } => {
                self.compute(name, Operation::Primitive(*primitive), operands, range)
            }
            ExprKind::Block { tag, label, mutable, fields } => self.compute(
                name,
                Operation::Block { tag: *tag, label: label.clone(), mutable: *mutable },
                fields,
                range,
            ),
            &ExprKind::Field { block, index } => self.compute(name, Operation::Field(index), &[block], range),
            &ExprKind::SetField { block, index, value } => {
                let operands = self.values(&[block, value]);
                self.effect(Operation::SetField(index), operands, range)
            }
            ExprKind::Define { name, value } => {
                let operands = self.values(&[*value]);
                self.module.globals.push((name.clone(), range));
                self.effect(Operation::SetGlobal(name.clone()), operands, range)
            }
            ExprKind::If { .. }
            | ExprKind::Join { .. }
            | ExprKind::Jump { .. }
            | ExprKind::Raise { .. }
            | ExprKind::Try { .. } => self.resume_after("join", name, range, |this, k| this.tail(id, Next::Return(k))),
        })
    }

    fn values(&mut self, ids: &[ExprId]) -> Vec<Atom> {
        ids.iter().map(|&id| self.value(id, None)).collect()
    }

    /// `several` says which entry of a function of several parameters is wanted.
    fn global(&mut self, global: &Global, several: Root) -> Atom {
        let Some(arity) = global.arity else { return Atom::Global(global.name.clone()) };
        self.module.arities.insert(global.name.clone(), arity as usize);
        Atom::Function(Symbol::new(&global.name, if arity > 1 { several } else { Root::Function }))
    }

    fn statements(&mut self, statements: &'a [core_ir::Statement]) {
        for statement in statements {
            match statement {
                &core_ir::Statement::Let(local, value) => self.let_value(local, value),
                core_ir::Statement::Functions(group) => {
                    self.let_functions(&group.iter().map(|(local, lambda)| (*local, lambda)).collect::<Vec<_>>());
                }
                &core_ir::Statement::Do(effect) => drop(self.value(effect, None)),
            }
        }
    }

    fn let_value(&mut self, local: LocalId, id: ExprId) {
        let expr = &self.unit.exprs[id];
        if let ExprKind::Lambda(lambda) = &expr.kind {
            return self.let_functions(&[(local, lambda)]);
        }
        match self.value(id, Some(local)) {
            Atom::Var(var) => drop(self.bindings.insert(local, Binding { value: var, callee: var, arity: 1 })),
            constant => {
                let var = self.bind(local);
                self.emit(Some(var), Operation::Copy, vec![constant], expr.range);
            }
        }
    }

    fn let_functions(&mut self, group: &[(LocalId, &Lambda)]) {
        for &(local, lambda) in group {
            let (callee, arity) = (self.variable(Some(local), ""), lambda.parameters.len());
            let mut value = callee;
            if arity > 1 && self.used_as_value.contains(&local) {
                let name = format_smolstr!("{}_curried", self.unit.locals[local].name);
                value = self.module.variables.alloc(Variable { name, is_temporary: false });
            }
            self.bindings.insert(local, Binding { value, callee, arity });
        }
        let mut functions = Vec::new();
        for &(local, lambda) in group {
            let Binding { value, callee, arity } = self.bindings[local];
            functions.push(self.known_function(callee, lambda));
            if value != callee {
                self.module.wrapped.insert(callee);
                functions.push(self.wrapper(value, Atom::Var(callee), Vec::new(), arity, lambda.range));
            }
        }
        self.define(functions);
    }

    /// Makes every call of an application but the last.
    fn apply(
        &mut self,
        function: ExprId,
        arguments: &[ExprId],
        name: Option<LocalId>,
        range: TextRange,
    ) -> Application {
        let (mut callee, mut arity) = match &self.unit.exprs[function].kind {
            ExprKind::Local(local) => (Atom::Var(self.bindings[*local].callee), self.bindings[*local].arity),
            ExprKind::Global(global) => (self.global(global, Root::Function), global.arity.unwrap_or(1) as usize),
            _ => (self.value(function, None), 1),
        };
        let mut arguments = self.values(arguments).into_iter();
        while arguments.len() > arity {
            let taken = arguments.by_ref().take(arity).collect();
            callee = self.resume_after("k", None, range, |this, k| this.call(callee, taken, k, range));
            arity = 1;
        }
        if arguments.len() == arity {
            return Application::Pending(callee, arguments.collect());
        }
        let var = self.variable(name, "partial");
        let wrapper = self.wrapper(var, callee, arguments.collect(), arity, range);
        self.define(vec![wrapper]);
        Application::Partial(Atom::Var(var))
    }

    /// Calls `receiver` with a function that drops its own continuation, and goes on with `k` and the present handler.
    fn pass_continuation(&mut self, receiver: Atom, k: Var, range: TextRange) {
        let [saved, handler, resume, value] = ["saved", "outer", "resume", "x"].map(|hint| self.module.temporary(hint));
        self.emit(Some(saved), Operation::Capture, vec![Atom::Var(k)], range);
        self.emit(Some(handler), Operation::GetHandler, Vec::new(), range);
        let function = self.function(resume, vec![vec![value]], range, |this, _| {
            this.effect(Operation::SetHandler, vec![Atom::Var(handler)], range);
            this.end(Exit::jump(saved, vec![Atom::Var(value)]), range);
        });
        self.define(vec![function]);
        self.call(receiver, vec![Atom::Var(resume)], k, range);
    }

    /// A function that takes the arguments after `given` one at a time, then calls `callee` with them all.
    fn wrapper(&mut self, name: Var, callee: Atom, mut given: Vec<Atom>, arity: usize, range: TextRange) -> FunctionId {
        let missing: Vec<_> = (given.len()..arity).map(|_| vec![self.module.temporary("x")]).collect();
        given.extend(missing.iter().flatten().copied().map(Atom::Var));
        self.function(name, missing, range, |this, k| this.call(callee, given, k, range))
    }

    fn known_function(&mut self, name: Var, lambda: &Lambda) -> FunctionId {
        let parameters = self.bind_all(&lambda.parameters);
        self.function(name, vec![parameters], lambda.range, |this, k| this.tail(lambda.body, Next::Return(k)))
    }

    /// One function for each list of parameters, each returning the next. `fill` writes the body of the last.
    fn function(
        &mut self,
        name: Var,
        parameter_lists: Vec<Vec<Var>>,
        range: TextRange,
        fill: impl FnOnce(&mut Self, Var),
    ) -> FunctionId {
        let outside = self.current;
        let mut nest: Vec<(FunctionId, Var)> = Vec::new();
        for parameters in parameter_lists {
            let name = if nest.is_empty() { name } else { self.module.temporary("fun") };
            let k = self.module.temporary("k");
            let function = self.allocate(name, parameters, Some(k), range);
            if let Some(&(_, outer_k)) = nest.last() {
                self.define(vec![function]);
                self.end(Exit::jump(outer_k, vec![Atom::Var(name)]), range);
            }
            self.current = self.module.functions[function].body;
            nest.push((function, k));
        }
        fill(self, nest[nest.len() - 1].1);
        self.current = outside;
        nest[0].0
    }

    /// Defines a continuation and gives its body, still empty.
    fn continuation(&mut self, name: Var, parameters: Vec<Var>, range: TextRange) -> BodyId {
        let function = self.allocate(name, parameters, None, range);
        self.define(vec![function]);
        self.module.functions[function].body
    }

    /// Lets `leave` end the current body with a new continuation, and goes on there with the value that it receives.
    fn resume_after(
        &mut self,
        hint: &str,
        name: Option<LocalId>,
        range: TextRange,
        leave: impl FnOnce(&mut Self, Var),
    ) -> Atom {
        let (k, result) = (self.module.temporary(hint), self.variable(name, "r"));
        let rest = self.continuation(k, vec![result], range);
        leave(self, k);
        self.current = rest;
        Atom::Var(result)
    }

    fn allocate(&mut self, name: Var, parameters: Vec<Var>, continuation: Option<Var>, range: TextRange) -> FunctionId {
        let kind = if continuation.is_some() { Kind::Function } else { Kind::Continuation };
        let (symbol, body) = (Symbol::default(), self.module.bodies.alloc(Body::default()));
        self.module.functions.alloc(Function {
            name,
            symbol,
            kind,
            closure: None,
            parameters,
            continuation,
            body,
            range,
        })
    }

    fn within(&mut self, body: BodyId, fill: impl FnOnce(&mut Self)) {
        let outside = std::mem::replace(&mut self.current, body);
        fill(self);
        self.current = outside;
    }

    fn variable(&mut self, name: Option<LocalId>, hint: &str) -> Var {
        let Some(local) = name else { return self.module.temporary(hint) };
        self.module.variables.alloc(Variable { name: self.unit.locals[local].name.clone(), is_temporary: false })
    }

    fn bind(&mut self, local: LocalId) -> Var {
        let var = self.variable(Some(local), "");
        self.bindings.insert(local, Binding { value: var, callee: var, arity: 1 });
        var
    }

    fn bind_all(&mut self, locals: &[LocalId]) -> Vec<Var> {
        locals.iter().map(|&local| self.bind(local)).collect()
    }

    fn compute(&mut self, name: Option<LocalId>, operation: Operation, operands: &[ExprId], range: TextRange) -> Atom {
        let (operands, result) = (self.values(operands), self.variable(name, "t"));
        self.emit(Some(result), operation, operands, range);
        Atom::Var(result)
    }

    fn effect(&mut self, operation: Operation, operands: Vec<Atom>, range: TextRange) -> Atom {
        self.emit(None, operation, operands, range);
        Atom::labelled(0, "()")
    }

    fn emit(&mut self, result: Option<Var>, operation: Operation, operands: Vec<Atom>, range: TextRange) {
        self.module.bodies[self.current].statements.push(Statement::new(result, operation, operands, range));
    }

    fn define(&mut self, group: Vec<FunctionId>) {
        self.module.bodies[self.current].statements.push(Statement::Define(group));
    }

    fn call(&mut self, callee: Atom, arguments: Vec<Atom>, k: Var, range: TextRange) {
        self.end(Exit::Call(Call { callee, closure: None, arguments, continuation: Some(Atom::Var(k)) }), range);
    }

    fn end(&mut self, exit: Exit, range: TextRange) {
        let body = &mut self.module.bodies[self.current];
        (body.exit, body.range) = (exit, range);
    }
}
