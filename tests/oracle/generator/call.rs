//! Using the names in scope: variables, and calls with too few, enough or too many arguments.

use super::code::{Code, Level};
use super::types::{Head, Substitution, Type};
use super::{Construct, Generator};

#[derive(Debug, Clone)]
pub(super) struct Binding {
    pub name: String,
    /// Those that each use chooses afresh.
    pub variables: Vec<usize>,
    pub ty: Type,
    pub kind: Kind,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Kind {
    Value,
    /// Defined with this many parameters.
    Function(usize),
    Library,
    Infix(Level),
    Prefix,
    /// A function inside its own definition. Its first argument, left out of its type, is this counter less one.
    Recursive(String),
}

impl Binding {
    pub(super) fn value(name: &str, ty: &Type) -> Self {
        Self { name: name.to_owned(), variables: Vec::new(), ty: ty.clone(), kind: Kind::Value }
    }
}

/// Library functions, with operators among them so that those are also passed and partly applied.
pub(super) fn library() -> Vec<Binding> {
    let [a, b, int, float, bool, unit] =
        [Head::Variable(0), Head::Variable(1), Head::Int, Head::Float, Head::Bool, Head::Unit].map(Head::alone);
    let of = |head: Head, element: &Type| head.of([element.clone()]);
    let function = |types: &[&Type]| {
        let types: Vec<Type> = types.iter().copied().cloned().collect();
        let (result, parameters) = types.split_last().expect("a function has a result");
        Type::function(parameters, result)
    };
    let (list, array, pair) = (of(Head::List, &a), of(Head::Array, &a), Head::Tuple.of([a.clone(), b.clone()]));
    let a_to_b = function(&[&a, &b]);
    let signatures = [
        ("( - )", function(&[&int, &int, &int])),
        ("( / )", function(&[&int, &int, &int])),
        ("( *. )", function(&[&float, &float, &float])),
        ("( && )", function(&[&bool, &bool, &bool])),
        ("succ", function(&[&int, &int])),
        ("fst", function(&[&pair, &a])),
        ("snd", function(&[&pair, &b])),
        ("ignore", function(&[&a, &unit])),
        ("List.length", function(&[&list, &int])),
        ("List.rev", function(&[&list, &list])),
        ("List.map", function(&[&a_to_b, &list, &of(Head::List, &b)])),
        ("List.filter", function(&[&function(&[&a, &bool]), &list, &list])),
        ("List.iter", function(&[&function(&[&a, &unit]), &list, &unit])),
        ("List.fold_left", function(&[&function(&[&int, &a, &int]), &int, &list, &int])),
        ("Array.map", function(&[&a_to_b, &array, &of(Head::Array, &b)])),
        ("Array.of_list", function(&[&list, &array])),
        ("Option.map", function(&[&a_to_b, &of(Head::Option, &a), &of(Head::Option, &b)])),
    ];
    signatures.map(|(name, ty)| Binding { name: name.into(), variables: vec![0, 1], ty, kind: Kind::Library }).into()
}

/// A way to get a wanted type: apply a name to arguments of these types.
struct Use {
    binding: Binding,
    parameters: Vec<Type>,
    choices: Substitution,
}

impl Generator {
    fn uses(&self, wanted: &Type) -> Vec<Use> {
        let mut uses = Vec::new();
        for binding in &self.scope {
            let (mut parameters, mut result) = (Vec::new(), &binding.ty);
            loop {
                let mut choices = Substitution::new();
                if result.fits(wanted, &binding.variables, &mut choices) {
                    uses.push(Use { binding: binding.clone(), parameters: parameters.clone(), choices });
                }
                let Some((parameter, rest)) = result.as_function() else { break };
                parameters.push(parameter.clone());
                result = rest;
            }
        }
        uses
    }

    /// The later a name was bound, the likelier it is.
    fn pick_recent(&mut self, mut uses: Vec<Use>) -> Option<Use> {
        (!uses.is_empty()).then(|| uses.swap_remove(self.below(uses.len()).max(self.below(uses.len()))))
    }

    pub(super) fn variable(&mut self, ty: &Type) -> Option<Code> {
        let mut uses = self.uses(ty);
        uses.retain(|found| found.parameters.is_empty() && !matches!(found.binding.kind, Kind::Recursive(_)));
        self.pick_recent(uses).map(|found| self.apply(found, 0))
    }

    pub(super) fn call(&mut self, ty: &Type, depth: usize) -> Option<Code> {
        let mut uses = self.uses(ty);
        // Library functions such as `fst` fit every type, and would crowd out the program's own.
        let with_library = self.chance(35);
        uses.retain(|found| !found.parameters.is_empty() && (with_library || found.binding.kind != Kind::Library));
        self.pick_recent(uses).map(|found| self.apply(found, depth))
    }

    /// Calls a function with all the arguments that its type takes, and gives the type of the result too.
    pub(super) fn call_fully(&mut self, binding: &Binding, depth: usize) -> (Code, Type) {
        let choices: Substitution = binding.variables.iter().map(|&id| (id, self.any_type(1))).collect();
        let instance = binding.ty.substitute(&choices);
        let (mut parameters, mut result) = (Vec::new(), &instance);
        while let Some((parameter, rest)) = result.as_function() {
            parameters.push(parameter.clone());
            result = rest;
        }
        (self.apply(Use { binding: binding.clone(), parameters, choices }, depth), result.clone())
    }

    /// Names a partial application, and finishes it twice.
    pub(super) fn staged_call(&mut self, ty: &Type, depth: usize) -> Option<Code> {
        let mut functions = self.scope.clone();
        functions.retain(|binding| matches!(binding.kind, Kind::Function(2..)));
        let binding = (!functions.is_empty()).then(|| self.pick(&functions))?;
        let Kind::Function(arity) = binding.kind else { return None };
        let choices: Substitution = binding.variables.iter().map(|&id| (id, self.any_type(1))).collect();
        let instance = binding.ty.substitute(&choices);
        let (mut parameters, mut rest) = (Vec::new(), &instance);
        for _ in 0..1 + self.below(arity - 1) {
            let (parameter, result) = rest.as_function()?;
            parameters.push(parameter.clone());
            rest = result;
        }
        let partial = self.apply(Use { binding, parameters, choices }, depth.min(1));
        let staged = Binding::value(&self.fresh_name("staged"), rest);
        let body = self.with(vec![staged.clone()], |this| {
            let ((first, _), (second, result)) = (this.call_fully(&staged, 0), this.call_fully(&staged, 0));
            let rest = this.with(vec![Binding::value("y", &result)], |this| this.expression(ty, depth));
            rest.under(format!("let _ = {first} and y = {second} in"))
        });
        Some(body.under(format!("let {} = {partial} in", staged.name)))
    }

    fn apply(&mut self, Use { binding, parameters, mut choices }: Use, depth: usize) -> Code {
        for &id in &binding.variables {
            choices.entry(id).or_insert_with(|| self.any_type(1));
        }
        let types: Vec<Type> = parameters.iter().map(|parameter| parameter.substitute(&choices)).collect();
        let mut arguments = self.expressions(&types, depth);
        if !binding.variables.is_empty() && binding.kind != Kind::Library {
            self.reach(Construct::PolymorphicUse);
        }
        let mut function = Code::atom(&binding.name);
        match binding.kind {
            Kind::Infix(level) if arguments.len() >= 2 => {
                self.reach(Construct::InfixOperator);
                function = arguments.remove(0).infix(&binding.name, level, arguments.remove(0));
            }
            Kind::Prefix if !arguments.is_empty() => {
                self.reach(Construct::PrefixOperator);
                function = arguments.remove(0).prefixed(&binding.name);
            }
            Kind::Infix(_) | Kind::Prefix => function = Code::atom(format!("( {} )", binding.name)),
            Kind::Recursive(counter) => {
                self.reach(Construct::RecursiveCall);
                arguments.insert(0, Code::atom(counter).infix("-", Level::Add, Code::atom("1")));
            }
            _ if arguments.is_empty() => {}
            Kind::Library => self.reach(Construct::LibraryCall),
            Kind::Function(arity) if arguments.len() < arity => self.reach(Construct::PartialApplication),
            Kind::Function(arity) if arguments.len() > arity => self.reach(Construct::OverApplication),
            Kind::Function(_) | Kind::Value => self.reach(Construct::Call),
        }
        self.applied(function, arguments)
    }

    /// Writes an application in one of its spellings.
    pub(super) fn applied(&mut self, function: Code, mut arguments: Vec<Code>) -> Code {
        let Some(last) = arguments.pop() else { return function };
        let spelling = self.below(20);
        if spelling > 2 {
            arguments.push(last);
            return function.apply(arguments);
        }
        let function = if arguments.is_empty() { function } else { function.apply(arguments) };
        if spelling == 0 {
            return function.apply([last]);
        }
        self.reach(Construct::Pipe);
        if spelling == 1 {
            last.infix("|>", Level::Compare, function)
        } else {
            function.infix("@@", Level::Concatenate, last)
        }
    }
}
