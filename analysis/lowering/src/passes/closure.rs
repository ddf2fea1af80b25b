//! Closure conversion: closes every function, and makes building and entering closures explicit.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};
use text_size::TextRange;

use super::name::{CLOSURE, CODE};
use crate::captures::{self, Shape, Shapes};
use crate::term::{Atom, BodyId, Call, Exit, FunctionId, Kind, Module, Operation, Statement, Var};
use crate::{Stage, Symbol, deeper};

pub(crate) fn convert(module: &mut Module) {
    let shapes = captures::shapes(module);
    let symbols = module.functions.values().map(|function| (function.name, function.symbol.clone())).collect();
    let mut converter = Converter { module, shapes: &shapes, symbols, copies: FxHashMap::default() };
    for root in converter.module.top_level.clone() {
        converter.body(converter.module.functions[root].body, Vec::new());
    }
    module.stage = Stage::Closure;
}

struct Converter<'a> {
    module: &'a mut Module,
    shapes: &'a Shapes,
    symbols: FxHashMap<Var, Symbol>,
    /// The current function's own variable for each of its free variables.
    copies: FxHashMap<Var, Var>,
}

impl Converter<'_> {
    fn function(&mut self, id: FunctionId) {
        let mut function = self.module.functions[id].clone();
        let (mut copies, mut prologue) = (FxHashMap::default(), Vec::new());
        match &self.shapes[function.name] {
            Shape::Label => {
                self.module.functions[id].kind = Kind::Label;
                return self.body(function.body, prologue);
            }
            Shape::Closed => {}
            Shape::Join(free) => {
                function.kind = Kind::Join;
                function.parameters.extend(free.iter().map(|&var| self.copy(var, &mut copies)));
            }
            Shape::Closure(free) => {
                let closure = self.module.temporary(CLOSURE);
                function.closure = Some(closure);
                copies.insert(function.name, closure);
                for (index, &var) in (1..).zip(free) {
                    let (copy, operands) = (self.copy(var, &mut copies), vec![Atom::Var(closure)]);
                    prologue.push(Statement::new(Some(copy), Operation::Field(index), operands, function.range));
                }
            }
        }
        let outer = std::mem::replace(&mut self.copies, copies);
        self.body(function.body, prologue);
        self.copies = outer;
        self.module.functions[id] = function;
    }

    fn copy(&mut self, var: Var, copies: &mut FxHashMap<Var, Var>) -> Var {
        let copy = self.module.variables.alloc(self.module.variables[var].clone());
        copies.insert(var, copy);
        copy
    }

    fn body(&mut self, id: BodyId, mut output: Vec<Statement>) {
        let mut body = take(&mut self.module.bodies[id]);
        for statement in take(&mut body.statements) {
            match statement {
                Statement::Let(mut binding) => {
                    binding.operands.iter_mut().for_each(|atom| self.localise(atom));
                    if binding.operation == Operation::Capture {
                        // A continuation that escapes has a closure, which is a value already.
                        if let Some((result, closure)) = binding.result.zip(binding.operands[0].as_var()) {
                            self.copies.insert(result, closure);
                            continue;
                        }
                        binding.operation = Operation::Copy;
                    }
                    output.push(Statement::Let(binding));
                }
                Statement::Define(group) => {
                    group.iter().for_each(|&function| deeper(|| self.function(function)));
                    output.push(Statement::Define(group.clone()));
                    self.build_closures(&group, &mut output);
                }
            }
        }
        match &mut body.exit {
            Exit::Call(call) => self.call(call, body.range, &mut output),
            exit => exit.atoms_mut().into_iter().for_each(|atom| self.localise(atom)),
        }
        body.exit.branches().for_each(|branch| deeper(|| self.body(branch, Vec::new())));
        body.statements = output;
        self.module.bodies[id] = body;
    }

    /// A closure that holds a later one of its group gets that field once they all exist.
    fn build_closures(&mut self, group: &[FunctionId], output: &mut Vec<Statement>) {
        let mut unbuilt: FxHashSet<Var> = group.iter().map(|&function| self.module.functions[function].name).collect();
        let mut patches = Vec::new();
        for function in group.iter().map(|&function| &self.module.functions[function]) {
            let Shape::Closure(free) = &self.shapes[function.name] else { continue };
            let mut fields = vec![Atom::Code(function.symbol.clone())];
            for (index, &var) in (1..).zip(free) {
                if unbuilt.contains(&var) {
                    let operands = vec![Atom::Var(function.name), Atom::Var(var)];
                    patches.push(Statement::new(None, Operation::SetField(index), operands, function.range));
                    fields.push(Atom::labelled(0, "()"));
                } else {
                    fields.push(self.value_of(var));
                }
            }
            let operation = Operation::Closure { is_continuation: function.kind == Kind::Continuation };
            output.push(Statement::new(Some(function.name), operation, fields, function.range));
            unbuilt.remove(&function.name);
        }
        output.extend(patches);
    }

    fn call(&mut self, call: &mut Call, range: TextRange, output: &mut Vec<Statement>) {
        call.arguments.iter_mut().chain(&mut call.continuation).for_each(|atom| self.localise(atom));
        let known = call.callee.as_var().and_then(|var| Some((var, self.shapes.get(var)?)));
        if let Some((var, shape)) = known {
            match shape {
                Shape::Label => return,
                Shape::Closed => {}
                Shape::Join(free) => call.arguments.extend(free.iter().map(|&var| self.value_of(var))),
                Shape::Closure(_) => call.closure = Some(self.value_of(var)),
            }
            call.callee = Atom::Code(self.symbols[&var].clone());
        } else if let Atom::Function(symbol) = &call.callee {
            call.callee = Atom::Code(symbol.clone());
        } else {
            let code = self.module.temporary(CODE);
            let mut closure = std::mem::replace(&mut call.callee, Atom::Var(code));
            self.localise(&mut closure);
            output.push(Statement::new(Some(code), Operation::Field(0), vec![closure.clone()], range));
            call.closure = Some(closure);
        }
    }

    fn localise(&self, atom: &mut Atom) {
        if let Atom::Var(var) = *atom {
            *atom = self.value_of(var);
        }
    }

    fn value_of(&self, var: Var) -> Atom {
        match self.shapes.get(var) {
            Some(Shape::Closed) => Atom::Function(self.symbols[&var].clone()),
            _ => Atom::Var(*self.copies.get(&var).unwrap_or(&var)),
        }
    }
}
