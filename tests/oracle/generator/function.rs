//! Making functions: anonymous, named, polymorphic and recursive.

use super::call::{Binding, Kind};
use super::code::{Code, Level, join};
use super::types::{Head, Type};
use super::{Construct, Generator, NAMES};

/// A body of this depth can call others often enough to multiply the running time, so it spends fuel.
const COSTLY_DEPTH: usize = 3;

const OPERATORS: [(&str, Kind); 10] = [
    ("+|", Kind::Infix(Level::Add)),
    ("-->", Kind::Infix(Level::Add)),
    ("*%", Kind::Infix(Level::Multiply)),
    ("**!", Kind::Infix(Level::Power)),
    ("@+", Kind::Infix(Level::Concatenate)),
    (">>=", Kind::Infix(Level::Compare)),
    ("$", Kind::Infix(Level::Compare)),
    ("&&&", Kind::Infix(Level::Compare)),
    ("!!", Kind::Prefix),
    ("~%", Kind::Prefix),
];

impl Generator {
    pub(super) fn lambda(&mut self, ty: &Type, depth: usize) -> Code {
        let (parameter, mut result) = ty.as_function().expect("a function type");
        if self.chance(30) {
            self.reach(Construct::Function);
            return Code::cases("function", self.value_cases(parameter, result, depth));
        }
        self.reach(Construct::Fun);
        let mut parameters = vec![parameter.clone()];
        while let Some((parameter, rest)) = result.as_function().filter(|_| self.chance(60)) {
            parameters.push(parameter.clone());
            result = rest;
        }
        let (patterns, bindings) = self.parameters(&parameters);
        self.with(bindings, |this| this.body(result, depth)).under(format!("fun {patterns} ->"))
    }

    fn parameters(&mut self, types: &[Type]) -> (String, Vec<Binding>) {
        let mut bindings = Vec::new();
        let patterns = join(types.iter().map(|ty| self.binder(ty, &mut bindings).at_least(Level::Atom)), " ");
        (patterns, bindings)
    }

    fn body(&mut self, ty: &Type, depth: usize) -> Code {
        let body = self.expression(ty, depth);
        if depth >= COSTLY_DEPTH { Code::call("spend", [Code::atom("()")]).then(body) } else { body }
    }

    /// A `let` or `let rec` of functions, and what it binds. A local one is told the type wanted where it stands.
    pub(super) fn functions(&mut self, depth: usize, wanted: Option<&Type>) -> (String, Vec<Binding>) {
        match self.below(10) {
            0..=2 => self.recursive_functions(depth, wanted),
            3..=4 => {
                self.reach(Construct::OperatorDefinition);
                let (name, kind) = self.pick(&OPERATORS);
                let arity = if kind == Kind::Prefix { 1 } else { 2 };
                let (definition, binding) = self.function(&format!("( {name} )"), arity, depth, wanted);
                (definition, vec![Binding { name: name.to_owned(), kind, ..binding }])
            }
            _ => {
                let (name, arity) = (self.pick(&NAMES), self.pick(&[1, 1, 2, 2, 3, 4, 9]));
                let (definition, binding) = self.function(name, arity, depth, wanted);
                (definition, vec![binding])
            }
        }
    }

    fn result_type(&mut self, wanted: Option<&Type>) -> Type {
        wanted.filter(|_| self.chance(50)).cloned().unwrap_or_else(|| self.any_type(2))
    }

    fn function(&mut self, name: &str, arity: usize, depth: usize, wanted: Option<&Type>) -> (String, Binding) {
        // The first parameters have the type variables as their types, so the body can always find such a value.
        let variables: Vec<usize> = (0..self.pick(&[0, 0, 1, 2]).min(arity)).map(|_| self.fresh_number()).collect();
        let mut types: Vec<Type> = variables.iter().map(|&id| Head::Variable(id).alone()).collect();
        let witnesses: Vec<Binding> =
            variables.iter().zip(&types).map(|(id, ty)| Binding::value(&format!("v{id}"), ty)).collect();
        let mut header = join(witnesses.iter().map(|witness| &witness.name), " ");
        if let ([only], None, true) = (witnesses.as_slice(), wanted, self.chance(50)) {
            self.reach(Construct::NamedTypeVariable);
            header = format!("({} : '{})", only.name, self.pick(&["a", "b", "item"]));
        }

        self.type_variables.extend(&variables);
        let others = self.any_types(arity - variables.len(), if arity > 4 { 0 } else { 2 });
        let result = self.result_type(wanted);
        let (patterns, bindings) = self.parameters(&others);
        let body = self.with([witnesses, bindings].concat(), |this| this.body(&result, depth));
        self.type_variables.retain(|id| !variables.contains(id));

        let annotation = if self.chance(15) { format!(" : {}", self.annotation(&result)) } else { String::new() };
        types.extend(others);
        let ty = Type::function(&types, &result);
        let definition = format!("let {name} {header} {patterns}{annotation} =\n  {body}");
        (definition, Binding { name: name.to_owned(), variables, ty, kind: Kind::Function(arity) })
    }

    /// Each takes a counter first, and calls the others only with a smaller one.
    fn recursive_functions(&mut self, depth: usize, wanted: Option<&Type>) -> (String, Vec<Binding>) {
        let count = self.pick(&[1, 1, 2, 3]);
        self.reach(if count == 1 { Construct::Recursion } else { Construct::MutualRecursion });
        let counter = self.fresh_name("count");
        let result = self.result_type(wanted);
        let signatures: Vec<(String, Type)> = (0..count).map(|_| (self.fresh_name("loop"), self.any_type(1))).collect();
        let inside: Vec<Binding> = signatures
            .iter()
            .map(|(name, parameter)| Binding {
                kind: Kind::Recursive(counter.clone()),
                ..Binding::value(name, &Head::Function.of([parameter.clone(), result.clone()]))
            })
            .collect();

        let mut definitions = Vec::new();
        for (index, (name, parameter)) in signatures.iter().enumerate() {
            let (pattern, mut bindings) = self.parameters(std::slice::from_ref(parameter));
            bindings.push(Binding::value(&counter, &Head::Int.alone()));
            let body = self.with(bindings, |this| {
                let finished = Code::new(Level::Or, format!("{counter} <= 0 || {counter} > 3"));
                let base = this.expression(&result, depth.min(1));
                let next = &inside[(index + 1) % count];
                let step = this.with(inside.clone(), |this| this.recursive_step(next, &result, depth));
                Code::conditional(finished, base, Some(step))
            });
            definitions.push(format!("{name} {counter} {pattern} =\n  {body}"));
        }

        let outside = inside.into_iter().map(|binding| Binding {
            ty: Head::Function.of([Head::Int.alone(), binding.ty.clone()]),
            kind: Kind::Function(2),
            ..binding
        });
        (format!("let rec {}", join(definitions, "\nand ")), outside.collect())
    }

    /// Surely calls `next`, in tail position or not.
    fn recursive_step(&mut self, next: &Binding, result: &Type, depth: usize) -> Code {
        let (call, reached) = self.call_fully(next, depth.min(1));
        if reached == *result && self.chance(40) {
            return call;
        }
        self.with(vec![Binding::value("acc", &reached)], |this| this.body(result, depth))
            .under(format!("let acc = {call} in"))
    }
}
