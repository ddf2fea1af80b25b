//! Lambda lifting: a function that is only ever called takes its free variables as arguments, and needs no closure.
//!
//! Whatever calls it must now hold those variables itself, so other closures may grow.

use std::collections::BTreeSet;
use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::captures::{self, Shape, Shapes};
use crate::deeper;
use crate::term::{Atom, BodyId, Exit, FunctionId, Kind, Module, Operation, Statement, Var};

/// Every call passes them all, so with no bound the code could be quadratic.
const MAX_LIFTED_VARIABLES: usize = 64;

pub(crate) fn lift(module: &mut Module) {
    let values = module.all_bodies().flat_map(|body| body.operands()).filter_map(Atom::as_var);
    let escaping = values.chain(module.wrapped.iter().copied()).collect();
    let uncurried = module.functions.values().filter(|it| it.parameters.len() != 1).map(|function| function.name);
    let captured = module.all_bodies().flat_map(|body| body.lets()).filter(|it| it.operation == Operation::Capture);
    let not_values = uncurried.chain(captured.filter_map(|binding| binding.result)).collect();
    let (shapes, lifted, parameters) = (captures::shapes(module), FxHashMap::default(), FxHashMap::default());
    let mut lifter = Lifter { module, shapes, escaping, not_values, lifted, parameters };
    for root in lifter.module.top_level.clone() {
        lifter.body(lifter.module.functions[root].body);
    }
}

struct Lifter<'a> {
    module: &'a mut Module,
    shapes: Shapes,
    escaping: FxHashSet<Var>,
    /// What can only be called, and so cannot become an argument.
    not_values: FxHashSet<Var>,
    /// The further arguments of each lifted function.
    lifted: FxHashMap<Var, Vec<Var>>,
    /// The parameter that stands for each variable, inside the lifted functions that are open.
    parameters: FxHashMap<Var, Var>,
}

impl Lifter<'_> {
    fn body(&mut self, id: BodyId) {
        let mut body = take(&mut self.module.bodies[id]);
        for statement in &mut body.statements {
            match statement {
                Statement::Let(binding) => binding.operands.iter_mut().for_each(|atom| self.rename(atom)),
                Statement::Define(group) => {
                    self.choose(group);
                    group.iter().for_each(|&function| deeper(|| self.function(function)));
                }
            }
        }
        if let Exit::Call(call) = &mut body.exit
            && let Some(further) = call.callee.as_var().and_then(|callee| self.lifted.get(&callee))
        {
            call.arguments.extend(further.iter().copied().map(Atom::Var));
        }
        body.exit.atoms_mut().into_iter().for_each(|atom| self.rename(atom));
        body.exit.branches().for_each(|branch| deeper(|| self.body(branch)));
        self.module.bodies[id] = body;
    }

    /// The members of a group may call each other, so those that are lifted all take the same variables.
    fn choose(&mut self, group: &[FunctionId]) {
        let functions = group.iter().map(|&function| &self.module.functions[function]);
        let called = functions.filter(|it| it.kind == Kind::Function && !self.escaping.contains(&it.name));
        let names: FxHashSet<Var> = called.map(|function| function.name).collect();
        let mut needed = BTreeSet::new();
        for &name in &names {
            let Shape::Closure(free) = &self.shapes[name] else { continue };
            for var in free.iter().filter(|var| !names.contains(var)) {
                match self.lifted.get(var) {
                    Some(further) => needed.extend(further),
                    None => needed.extend((!self.not_values.contains(var)).then_some(var)),
                }
            }
        }
        if needed.len() <= MAX_LIFTED_VARIABLES {
            let needed: Vec<Var> = needed.into_iter().collect();
            self.lifted.extend(names.into_iter().map(|name| (name, needed.clone())));
        } else {
            self.not_values.extend(names);
        }
    }

    fn function(&mut self, id: FunctionId) {
        let further = self.lifted.get(&self.module.functions[id].name).cloned().unwrap_or_default();
        let mut outer = Vec::new();
        for var in further {
            let parameter = self.module.variables.alloc(self.module.variables[var].clone());
            self.module.functions[id].parameters.push(parameter);
            outer.push((var, self.parameters.insert(var, parameter).unwrap_or(var)));
        }
        self.body(self.module.functions[id].body);
        self.parameters.extend(outer);
    }

    fn rename(&self, atom: &mut Atom) {
        if let Some(&parameter) = atom.as_var().and_then(|var| self.parameters.get(&var)) {
            *atom = Atom::Var(parameter);
        }
    }
}
