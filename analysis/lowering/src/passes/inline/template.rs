//! A small function, held apart from its module so that copies of it can go into any.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::core_ir::Constant;
use crate::term::{
    Atom, Body, BodyId, Call, Function, FunctionId, Literal, LiteralId, Module, Statement, Var, Variable,
};

/// The most statements and exits of a function that is inlined.
const MAX_SIZE: usize = 24;

pub(super) struct Template {
    root: Function,
    functions: FxHashMap<FunctionId, Function>,
    bodies: FxHashMap<BodyId, Body>,
    /// The variables that it binds. Any other is free, and in scope wherever the function is.
    variables: FxHashMap<Var, (Variable, bool)>,
    /// What it needs to be copied into another module. Empty for a copy within its own.
    literals: FxHashMap<LiteralId, Literal>,
    arities: Vec<(SmolStr, usize)>,
    is_foreign: bool,
}

impl Template {
    /// `None` for a function that is large or calls itself.
    pub(super) fn new(module: &Module, id: FunctionId, is_foreign: bool) -> Option<Self> {
        let root = module.functions[id].clone();
        let (functions, bodies, variables, literals, arities) = Default::default();
        let mut template = Self { root: root.clone(), functions, bodies, variables, literals, arities, is_foreign };
        let (mut waiting, mut size) = (vec![root.body], 0);
        while let Some(id) = waiting.pop() {
            let body = &module.bodies[id];
            let groups =
                body.statements.iter().map(|it| if let Statement::Define(group) = it { group.len() } else { 1 });
            size += 1 + groups.take(MAX_SIZE).sum::<usize>();
            if size > MAX_SIZE {
                return None;
            }
            let mut bound: Vec<Var> = body.lets().filter_map(|binding| binding.result).collect();
            for id in body.definitions() {
                let inner = &module.functions[id];
                bound.extend(inner.inputs().chain([inner.name]));
                waiting.push(inner.body);
                template.functions.insert(id, inner.clone());
            }
            let described = |var: Var| (var, (module.variables[var].clone(), module.wrapped.contains(&var)));
            template.variables.extend(bound.into_iter().map(described));
            body.operands().chain(body.exit.callee()).try_for_each(|atom| template.note(module, atom))?;
            waiting.extend(body.exit.branches());
            template.bodies.insert(id, body.clone());
        }
        Some(template)
    }

    /// `None` if `atom` rules the function out.
    fn note(&mut self, module: &Module, atom: &Atom) -> Option<()> {
        match atom {
            Atom::Var(var) if *var == self.root.name => return None,
            Atom::Function(symbol) if *symbol == self.root.symbol => return None,
            Atom::Function(symbol) => self.arities.push((symbol.owner.clone(), *module.arities.get(&symbol.owner)?)),
            // A copy of a string would be another object to `==`, and a location is known only to its own unit.
            &Atom::Literal(id) if self.is_foreign => {
                let literal = Some(&module.literals[id]).filter(|it| matches!(it.constant, Constant::Float(_)))?;
                self.literals.insert(id, literal.clone());
            }
            _ => {}
        }
        Some(())
    }

    /// The body that does what `call` does. Code from another unit takes the call's place in the source.
    pub(super) fn instantiate(&self, module: &mut Module, call: &Call, range: TextRange) -> Body {
        module.arities.extend(self.arities.iter().cloned());
        let arguments = call.arguments.iter().chain(&call.continuation).cloned();
        let atoms = self.root.inputs().zip(arguments).collect();
        Copier { template: self, module, atoms, range: self.is_foreign.then_some(range) }.body(self.root.body)
    }
}

struct Copier<'a> {
    template: &'a Template,
    module: &'a mut Module,
    atoms: FxHashMap<Var, Atom>,
    range: Option<TextRange>,
}

impl Copier<'_> {
    fn body(&mut self, id: BodyId) -> Body {
        let mut body = self.template.bodies[&id].clone();
        for statement in &mut body.statements {
            match statement {
                Statement::Let(binding) => {
                    binding.operands.iter_mut().for_each(|atom| self.atom(atom));
                    binding.result.iter_mut().for_each(|result| self.bind(result));
                    binding.range = self.range.unwrap_or(binding.range);
                }
                Statement::Define(group) => self.group(group),
            }
        }
        body.exit.atoms_mut().into_iter().for_each(|atom| self.atom(atom));
        if let crate::term::Exit::If { then_branch, else_branch, .. } = &mut body.exit {
            [then_branch, else_branch].into_iter().for_each(|branch| self.nested(branch));
        }
        Body { range: self.range.unwrap_or(body.range), ..body }
    }

    fn group(&mut self, group: &mut [FunctionId]) {
        let mut functions: Vec<_> = group.iter().map(|id| self.template.functions[id].clone()).collect();
        functions.iter_mut().for_each(|function| self.bind(&mut function.name));
        for (id, mut function) in group.iter_mut().zip(functions) {
            function.parameters.iter_mut().chain(&mut function.continuation).for_each(|input| self.bind(input));
            self.nested(&mut function.body);
            *id = self.module.functions.alloc(Function { range: self.range.unwrap_or(function.range), ..function });
        }
    }

    fn nested(&mut self, id: &mut BodyId) {
        let body = self.body(*id);
        *id = self.module.bodies.alloc(body);
    }

    fn bind(&mut self, var: &mut Var) {
        let (variable, is_wrapped) = self.template.variables[var].clone();
        let copy = self.module.variables.alloc(variable);
        self.module.wrapped.extend(is_wrapped.then_some(copy));
        self.atoms.insert(std::mem::replace(var, copy), Atom::Var(copy));
    }

    fn atom(&mut self, atom: &mut Atom) {
        match atom {
            Atom::Var(var) if let Some(replacement) = self.atoms.get(var) => *atom = replacement.clone(),
            Atom::Literal(id) if let Some((literal, range)) = self.template.literals.get(id).zip(self.range) => {
                *id = self.module.literals.alloc(Literal { constant: literal.constant.clone(), range });
            }
            _ => {}
        }
    }
}
