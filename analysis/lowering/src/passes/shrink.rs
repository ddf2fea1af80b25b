//! Rewrites that only make a term smaller: constant folding, dead code, and inlining of what is used once.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::deeper;
use crate::primitive::Primitive;
use crate::term::{Atom, Body, BodyId, Exit, Function, FunctionId, Let, Module, Operation, Statement, Var};

/// Each round is linear, and a contrived term can give each round just one thing to do.
const MAX_ROUNDS: usize = 10;

pub(crate) fn shrink(module: &mut Module) {
    rewrite(module, true);
}

/// Only drops dead code and the continuations that another pass has made needless.
pub(crate) fn tidy(module: &mut Module) {
    rewrite(module, false);
}

fn rewrite(module: &mut Module, uses_every_rule: bool) {
    module.partly_shrunk = false;
    let mut uses = sweep(module);
    for _ in 0..MAX_ROUNDS {
        let (replacements, used_once, definitions) = Default::default();
        let mut round = Round { module, uses_every_rule, uses, replacements, used_once, definitions, changed: false };
        for root in round.module.top_level.clone() {
            round.body(round.module.functions[root].body);
        }
        if !round.changed {
            return;
        }
        uses = sweep(module);
    }
    module.partly_shrunk = true;
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Uses {
    as_callee: u32,
    as_value: u32,
}

/// Removes dead code, and counts the uses of each variable in what is left.
fn sweep(module: &mut Module) -> FxHashMap<Var, Uses> {
    let unreached = module.functions.values().map(|function| (function.name, function.body)).collect();
    let mut sweep = Sweep { module, unreached, uses: FxHashMap::default() };
    for root in sweep.module.top_level.clone() {
        sweep.body(sweep.module.functions[root].body);
    }
    sweep.uses
}

/// Walks backwards, and enters a function at its first use. So one that only calls itself is dead too.
struct Sweep<'a> {
    module: &'a mut Module,
    unreached: FxHashMap<Var, BodyId>,
    uses: FxHashMap<Var, Uses>,
}

impl Sweep<'_> {
    fn body(&mut self, id: BodyId) {
        let mut body = take(&mut self.module.bodies[id]);
        for branch in body.exit.branches() {
            deeper(|| self.body(branch));
        }
        self.count(body.exit.callee(), |uses| uses.as_callee += 1);
        self.count(body.exit.operands(), |uses| uses.as_value += 1);
        body.statements.reverse();
        body.statements.retain_mut(|statement| match statement {
            Statement::Let(binding) => {
                let is_used = binding.result.is_some_and(|result| self.uses.contains_key(&result));
                let is_live = is_used || !is_removable(binding);
                if is_live {
                    self.count(&binding.operands, |uses| uses.as_value += 1);
                }
                is_live
            }
            Statement::Define(group) => {
                group.retain(|&function| self.uses.contains_key(&self.module.functions[function].name));
                !group.is_empty()
            }
        });
        body.statements.reverse();
        self.module.bodies[id] = body;
    }

    fn count<'a>(&mut self, atoms: impl IntoIterator<Item = &'a Atom>, add: fn(&mut Uses)) {
        for var in atoms.into_iter().filter_map(Atom::as_var) {
            add(self.uses.entry(var).or_default());
            if let Some(body) = self.unreached.remove(&var) {
                deeper(|| self.body(body));
            }
        }
    }
}

fn is_removable(binding: &Let) -> bool {
    match binding.operation {
        Operation::Primitive(primitive) => primitive.is_removable(),
        _ => binding.result.is_some(),
    }
}

struct Round<'a> {
    module: &'a mut Module,
    uses_every_rule: bool,
    uses: FxHashMap<Var, Uses>,
    replacements: FxHashMap<Var, Atom>,
    /// Functions taken out of their definition, to be put in place of their only call.
    used_once: FxHashMap<Var, FunctionId>,
    /// The variables that hold an immutable block or the outcome of a test.
    definitions: FxHashMap<Var, Let>,
    changed: bool,
}

impl Round<'_> {
    fn body(&mut self, id: BodyId) {
        let mut statements = Vec::new();
        let mut rest = id;
        let (exit, range) = loop {
            let Body { statements: pending, mut exit, range } = take(&mut self.module.bodies[rest]);
            statements.extend(pending.into_iter().filter_map(|statement| self.statement(statement)));
            exit.atoms_mut().into_iter().for_each(|atom| self.substitute(atom));
            match self.known_successor(&mut exit) {
                Some(successor) => (rest, self.changed) = (successor, true),
                None => break (exit, range),
            }
        };
        for branch in exit.branches() {
            deeper(|| self.body(branch));
        }
        self.module.bodies[id] = Body { statements, exit, range };
    }

    fn statement(&mut self, statement: Statement) -> Option<Statement> {
        match statement {
            Statement::Let(mut binding) => {
                binding.operands.iter_mut().for_each(|atom| self.substitute(atom));
                let Some(result) = binding.result.filter(|_| self.uses_every_rule) else {
                    return Some(Statement::Let(binding));
                };
                if let Some(value) = self.fold(&binding.operation, &binding.operands) {
                    self.replace(result, value);
                    return None;
                }
                let is_test = matches!(binding.operation, Operation::Primitive(primitive) if primitive.is_test());
                if is_test || matches!(binding.operation, Operation::Block { mutable: false, .. }) {
                    self.definitions.insert(result, binding.clone());
                }
                Some(Statement::Let(binding))
            }
            Statement::Define(mut group) => {
                group.retain(|&function| !self.dissolve(function));
                for &function in &group {
                    deeper(|| self.body(self.module.functions[function].body));
                }
                (!group.is_empty()).then_some(Statement::Define(group))
            }
        }
    }

    /// Does away with a definition that is called just once, or that only passes its arguments on.
    fn dissolve(&mut self, id: FunctionId) -> bool {
        let function = &self.module.functions[id];
        if function.continuation.is_some() && !self.uses_every_rule {
            return false;
        }
        if self.uses.get(&function.name) == Some(&Uses { as_callee: 1, as_value: 0 }) {
            self.used_once.insert(function.name, id);
            self.changed = true;
            return true;
        }
        let Some(target) = forwards_to(self.module, function) else { return false };
        if self.used_once.contains_key(&target) {
            return false;
        }
        let (name, mut target) = (function.name, Atom::Var(target));
        self.substitute(&mut target);
        self.replace(name, target);
        true
    }

    /// The body that `exit` is sure to go on with, and that nothing else leads to.
    fn known_successor(&mut self, exit: &mut Exit) -> Option<BodyId> {
        match exit {
            Exit::Call(call) => {
                let function = self.module.functions[self.used_once.remove(&call.callee.as_var()?)?].clone();
                for (input, value) in function.inputs().zip(call.arguments.iter().chain(&call.continuation)) {
                    self.replace(input, value.clone());
                }
                Some(function.body)
            }
            Exit::If { test, operands, then_branch, else_branch } if self.uses_every_rule => {
                if let Some((inner_test, inner_operands)) = self.tested_boolean(*test, operands) {
                    if *test == Primitive::Same {
                        std::mem::swap(then_branch, else_branch);
                    }
                    (*test, *operands, self.changed) = (inner_test, inner_operands, true);
                }
                let outcome = self.fold(&Operation::Primitive(*test), operands)?;
                Some(if outcome.as_int() == Some(0) { *else_branch } else { *then_branch })
            }
            _ => None,
        }
    }

    /// The test behind a boolean that is made only to be compared with `false` here.
    fn tested_boolean(&self, test: Primitive, operands: &[Atom]) -> Option<(Primitive, Vec<Atom>)> {
        let (Primitive::Same | Primitive::NotSame, [Atom::Var(boolean), Atom::Int { value: 0, .. }]) = (test, operands)
        else {
            return None;
        };
        match self.definitions.get(boolean)? {
            Let { operation: Operation::Primitive(inner), operands, .. } if self.uses.get(boolean)?.as_value == 1 => {
                Some((*inner, operands.clone()))
            }
            _ => None,
        }
    }

    fn fold(&self, operation: &Operation, operands: &[Atom]) -> Option<Atom> {
        let number = |value| Atom::Int { value, label: None };
        match (operation, operands) {
            (Operation::Copy, [value]) => Some(value.clone()),
            (Operation::Field(index), [block]) => self.block(block)?.1.get(*index as usize).cloned(),
            (Operation::Primitive(Primitive::Tag), [block]) => Some(number(self.block(block)?.0.into())),
            (Operation::Primitive(Primitive::IsInt), [Atom::Int { .. }]) => Some(Atom::boolean(true)),
            (Operation::Primitive(Primitive::IsInt), [block]) => self.block(block).map(|_| Atom::boolean(false)),
            (Operation::Primitive(primitive), [Atom::Int { value: a, .. }, Atom::Int { value: b, .. }]) => {
                let value = primitive.on_integers(*a, *b)?;
                Some(if primitive.is_test() { Atom::boolean(value != 0) } else { number(value) })
            }
            (Operation::Primitive(test @ (Primitive::Same | Primitive::NotSame)), [block, Atom::Int { .. }]) => {
                self.block(block).map(|_| Atom::boolean(*test == Primitive::NotSame))
            }
            _ => None,
        }
    }

    /// The tag and fields of an immutable block.
    fn block(&self, atom: &Atom) -> Option<(u32, &[Atom])> {
        match self.definitions.get(&atom.as_var()?)? {
            Let { operation: Operation::Block { tag, .. }, operands, .. } => Some((*tag, operands)),
            _ => None,
        }
    }

    fn replace(&mut self, var: Var, value: Atom) {
        self.replacements.insert(var, value);
        self.changed = true;
    }

    fn substitute(&self, atom: &mut Atom) {
        if let Some(replacement) = atom.as_var().and_then(|var| self.replacements.get(&var)) {
            *atom = replacement.clone();
        }
    }
}

/// The other continuation to which the continuation `function` hands its arguments, if that is all it does.
pub(crate) fn forwards_to(module: &Module, function: &Function) -> Option<Var> {
    let Body { statements, exit: Exit::Call(call), .. } = &module.bodies[function.body] else { return None };
    let passes_on = call.arguments.iter().map(Atom::as_var).eq(function.parameters.iter().copied().map(Some));
    let only_jumps = statements.is_empty() && function.continuation.is_none() && call.continuation.is_none();
    call.callee.as_var().filter(|&target| only_jumps && passes_on && target != function.name)
}
