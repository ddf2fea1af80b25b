//! Checks the stages from `cps` to `lowered`: scopes, arities, and what each stage adds.
//!
//! That no call returns, and that a continuation is never copied, follow from the shape of a term and from each body
//! having one parent.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Verdict, primitive_arity};
use crate::passes::shrink::forwards_to;
use crate::term::{Atom, Body, BodyId, Call, Exit, Function, Kind, Let, Module, Operation, Statement, Var};
use crate::{Root, Stage, Symbol, deeper};

pub(crate) fn validate(module: &Module) -> Verdict {
    let (code, seen, bound, scope) = Default::default();
    let mut checker = Checker { module, code, seen, bound, scope, owner: None };
    let top_level = module.top_level.iter().map(|&function| &module.functions[function]);
    top_level.clone().try_for_each(|function| checker.declare(function))?;
    for function in top_level {
        require!(function.kind != Kind::Label, "the label `{}` is at the top level", function.symbol);
        checker.function(function).map_err(|fault| format!("in `{}`, {fault}", function.symbol))?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Value,
    /// A function's own continuation, in `cps`.
    Return,
    /// A continuation that inner functions may jump to as well.
    Captured,
    Defined(&'a Function),
}

struct Checker<'a> {
    module: &'a Module,
    code: FxHashMap<&'a Symbol, &'a Function>,
    seen: FxHashSet<BodyId>,
    bound: FxHashSet<Var>,
    /// Each variable with the `owner` that bound it.
    scope: FxHashMap<Var, (Meaning<'a>, Option<BodyId>)>,
    /// The innermost code that may not see out: in `cps` a function, and only as to continuations; later, any but a label.
    owner: Option<BodyId>,
}

impl<'a> Checker<'a> {
    fn is_cps(&self) -> bool {
        self.module.stage == Stage::Cps
    }

    fn name(&self, var: Var) -> &'a str {
        &self.module.variables[var].name
    }

    fn declare(&mut self, function: &'a Function) -> Verdict {
        require!(self.code.insert(&function.symbol, function).is_none(), "`{}` is defined twice", function.symbol);
        Ok(())
    }

    fn bind(&mut self, var: Var, meaning: Meaning<'a>) -> Verdict {
        require!(self.bound.insert(var), "`{}` is bound twice", self.name(var));
        self.scope.insert(var, (meaning, self.owner));
        Ok(())
    }

    fn unbind(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            self.scope.remove(&var);
        }
    }

    fn look_up(&self, var: Var) -> Result<Meaning<'a>, String> {
        let &(meaning, owner) = self.scope.get(&var).ok_or_else(|| format!("`{}` is not in scope", self.name(var)))?;
        let may_be_free =
            self.is_cps() && (matches!(meaning, Meaning::Captured) || continuation_arity(meaning).is_none());
        require!(may_be_free || owner == self.owner, "`{}` is free in a function that must be closed", self.name(var));
        Ok(meaning)
    }

    fn function(&mut self, function: &'a Function) -> Verdict {
        let symbol = &function.symbol;
        if self.module.stage == Stage::Packed && function.kind != Kind::Label {
            require!(function.inputs().count() == 1 && function.parameters.len() == 1, "`{symbol}` is not packed");
        } else {
            let is_function = function.kind == Kind::Function;
            require!(function.continuation.is_some() == is_function, "`{symbol}` is of two kinds");
        }
        if self.is_cps() {
            let is_plain = function.closure.is_none() && matches!(function.kind, Kind::Function | Kind::Continuation);
            require!(is_plain, "`{symbol}` is closure-converted already");
        }
        let outer = self.owner;
        if function.kind == Kind::Function || (!self.is_cps() && function.kind != Kind::Label) {
            self.owner = Some(function.body);
        }
        for input in function.inputs() {
            let is_return = self.is_cps() && Some(input) == function.continuation;
            self.bind(input, if is_return { Meaning::Return } else { Meaning::Value })?;
        }
        self.body(function.body)?;
        self.unbind(function.inputs());
        self.owner = outer;
        Ok(())
    }

    fn body(&mut self, id: BodyId) -> Verdict {
        require!(self.seen.insert(id), "a body has two parents");
        let body = &self.module.bodies[id];
        let mut locals = Vec::new();
        for statement in &body.statements {
            match statement {
                Statement::Let(binding) => {
                    self.binding(binding)?;
                    let meaning =
                        if binding.operation == Operation::Capture { Meaning::Captured } else { Meaning::Value };
                    binding.result.map_or(Ok(()), |result| self.bind(result, meaning))?;
                    locals.extend(binding.result);
                }
                Statement::Define(group) => {
                    let group = group.iter().map(|&function| &self.module.functions[function]);
                    for function in group.clone() {
                        let may_nest = self.module.stage < Stage::Hoist || function.kind == Kind::Label;
                        require!(may_nest, "`{}` is not at the top level", function.symbol);
                        self.declare(function)?;
                        if self.is_cps() || function.kind == Kind::Label {
                            self.bind(function.name, Meaning::Defined(function))?;
                            locals.push(function.name);
                        }
                    }
                    group.into_iter().try_for_each(|function| deeper(|| self.function(function)))?;
                }
            }
        }
        self.exit(&body.exit)?;
        if self.is_cps() && !self.module.partly_shrunk {
            self.no_administrative_redex(body)?;
        }
        self.unbind(locals);
        Ok(())
    }

    /// A continuation that the translation made up must not be applied on the spot, nor just pass its value on.
    fn no_administrative_redex(&self, body: &Body) -> Verdict {
        let is_made_up = |var: Var| self.module.variables[var].is_temporary;
        let last = if let Some(Statement::Define(group)) = body.statements.last() { group.last() } else { None };
        for id in body.definitions() {
            let function = &self.module.functions[id];
            let is_applied = last == Some(&id) && body.exit.callee() == Some(&Atom::Var(function.name));
            let passes_on = matches!(function.parameters[..], [value] if is_made_up(value))
                && forwards_to(self.module, function).is_some_and(is_made_up);
            let is_redex =
                function.kind == Kind::Continuation && is_made_up(function.name) && (is_applied || passes_on);
            require!(!is_redex, "`{}` is an administrative redex", function.symbol);
        }
        Ok(())
    }

    fn binding(&self, binding: &Let) -> Verdict {
        let count = binding.operands.len();
        let expected = match &binding.operation {
            Operation::Primitive(primitive) => primitive_arity(*primitive, count).map(|()| count)?,
            Operation::Block { .. } => count,
            Operation::Closure { .. } => {
                require!(!self.is_cps(), "a closure is built before closure conversion");
                let has_code =
                    self.module.stage == Stage::Lowered || matches!(binding.operands[..], [Atom::Code(_), ..]);
                require!(has_code, "a closure does not start with its code");
                count.max(1)
            }
            Operation::Capture => {
                require!(self.is_cps(), "a continuation is captured after closure conversion");
                1
            }
            Operation::GetHandler => 0,
            Operation::Copy | Operation::Field(_) | Operation::SetGlobal(_) | Operation::SetHandler => 1,
            Operation::SetField(_) => 2,
        };
        require!(count == expected, "{:?} is given {count} operands", binding.operation);
        match &binding.operation {
            Operation::Copy => self.value(&binding.operands[0]),
            Operation::Capture => self.continuation(&binding.operands[0], 1),
            Operation::SetHandler if self.is_cps() && self.continuation(&binding.operands[0], 1).is_ok() => Ok(()),
            _ => binding.operands.iter().try_for_each(|operand| self.operand(operand)),
        }
    }

    fn exit(&mut self, exit: &Exit) -> Verdict {
        match exit {
            Exit::Call(call) if self.is_cps() => return self.cps_call(call),
            Exit::Call(call) => self.converted_call(call)?,
            Exit::If { test, operands, .. } => {
                require!(test.is_test(), "`{}` is not a test", test.name());
                primitive_arity(*test, operands.len())?;
            }
            Exit::Raise { .. } => {}
        }
        exit.operands().into_iter().try_for_each(|operand| self.operand(operand))?;
        exit.branches().try_for_each(|branch| deeper(|| self.body(branch)))
    }

    fn cps_call(&self, call: &Call) -> Verdict {
        require!(call.closure.is_none(), "a closure is passed before closure conversion");
        call.arguments.iter().try_for_each(|argument| self.operand(argument))?;
        let Some(continuation) = &call.continuation else {
            return self.continuation(&call.callee, call.arguments.len());
        };
        self.continuation(continuation, 1)?;
        match &call.callee {
            Atom::Function(symbol) => self.direct_call(symbol, call),
            Atom::Var(var) if let Meaning::Defined(function) = self.look_up(*var)? => fits(function, call),
            unknown => {
                require!(call.arguments.len() == 1, "an unknown function is given {} arguments", call.arguments.len());
                self.value(unknown)
            }
        }
    }

    fn continuation(&self, atom: &Atom, arguments: usize) -> Verdict {
        let var = atom.as_var().ok_or("a constant is used as a continuation")?;
        let is_fit = continuation_arity(self.look_up(var)?) == Some(arguments);
        require!(is_fit, "`{}` is not a continuation of {arguments} arguments", self.name(var));
        Ok(())
    }

    fn converted_call(&self, call: &Call) -> Verdict {
        match &call.callee {
            Atom::Var(var) if let Meaning::Defined(label) = self.look_up(*var)? => fits(label, call),
            callee if self.module.stage == Stage::Packed => {
                let is_fit = call.arguments.len() == 1 && call.closure.is_none() && call.continuation.is_none();
                require!(is_fit, "a call passes more than one tuple");
                self.value(callee)
            }
            Atom::Code(symbol) => self.direct_call(symbol, call),
            callee => {
                let is_fit = callee.as_var().is_some() && call.closure.is_some() && call.arguments.len() == 1;
                require!(is_fit, "unknown code is not given its closure and one argument");
                Ok(())
            }
        }
    }

    fn direct_call(&self, symbol: &Symbol, call: &Call) -> Verdict {
        if let Some(function) = self.code.get(symbol) {
            require!(function.kind != Kind::Label, "the label `{symbol}` is used as code");
            return fits(function, call);
        }
        let is_fit = self.arity(symbol)? == call.arguments.len() && call.continuation.is_some();
        require!(is_fit, "a call does not fit the parameters of `{symbol}`");
        Ok(())
    }

    fn arity(&self, symbol: &Symbol) -> Result<usize, String> {
        let imported = self.module.arities.get(&symbol.owner).filter(|_| symbol.is_root());
        let imported = imported.map(|&arity| if symbol.root == Root::Curried { 1 } else { arity });
        let own = self.code.get(symbol).map(|function| function.parameters.len());
        own.or(imported).ok_or_else(|| format!("`{symbol}` is not defined"))
    }

    fn operand(&self, atom: &Atom) -> Verdict {
        require!(self.module.stage < Stage::Lowered || atom.as_var().is_some(), "an operand is not a variable");
        self.value(atom)
    }

    fn value(&self, atom: &Atom) -> Verdict {
        match atom {
            Atom::Var(var) => {
                let is_value = match self.look_up(*var)? {
                    Meaning::Value => true,
                    Meaning::Return | Meaning::Captured => false,
                    Meaning::Defined(function) => function.kind == Kind::Function && function.parameters.len() == 1,
                };
                require!(is_value, "`{}` can only be called, but is used as a value", self.name(*var));
            }
            Atom::Function(symbol) => {
                let is_closed = self.code.get(symbol).is_none_or(|function| function.closure.is_none());
                require!(self.arity(symbol)? == 1 && is_closed, "`{symbol}` cannot have a static closure");
            }
            Atom::Code(symbol) => {
                require!(!self.is_cps(), "code is a value before closure conversion");
                self.arity(symbol)?;
            }
            Atom::Int { .. } | Atom::Literal(_) | Atom::Global(_) => {}
        }
        Ok(())
    }
}

fn continuation_arity(meaning: Meaning<'_>) -> Option<usize> {
    match meaning {
        Meaning::Return | Meaning::Captured => Some(1),
        Meaning::Defined(function) if function.kind != Kind::Function => Some(function.parameters.len()),
        _ => None,
    }
}

fn fits(function: &Function, call: &Call) -> Verdict {
    let is_fit = call.arguments.len() == function.parameters.len()
        && call.closure.is_some() == function.closure.is_some()
        && call.continuation.is_some() == function.continuation.is_some();
    require!(is_fit, "a call does not fit the parameters of `{}`", function.symbol);
    Ok(())
}
