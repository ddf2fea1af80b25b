//! Makes well-typed core OCaml programs that print as they go, so that the order of evaluation shows.
//!
//! Code is made to order, for a wanted type. Every program ends: loops and recursion count down from small numbers,
//! large or stored functions spend fuel, and one side of each `^` and `@` is of bounded size.

mod call;
mod code;
mod construct;
mod control;
mod data;
mod declaration;
mod effect;
mod function;
mod item;
mod pattern;
mod types;

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::call::Binding;
use self::code::Code;
pub(super) use self::construct::Construct;
use self::types::{Declaration, Head, Member, Type};

pub(super) struct Program {
    pub source: String,
    pub constructs: BTreeSet<Construct>,
}

pub(super) fn generate(seed: u64) -> Program {
    let mut generator = Generator {
        random: ChaCha8Rng::seed_from_u64(seed),
        constructs: BTreeSet::new(),
        last_number: 9,
        declarations: Vec::new(),
        exceptions: Vec::new(),
        scope: call::library(),
        type_variables: Vec::new(),
        may_store: true,
        in_try: false,
        pattern_can_fail: false,
    };
    let source = generator.program();
    Program { source, constructs: generator.constructs }
}

struct Generator {
    random: ChaCha8Rng,
    constructs: BTreeSet<Construct>,
    last_number: usize,
    declarations: Vec<Declaration>,
    exceptions: Vec<Member>,
    /// Holds no shadowed name.
    scope: Vec<Binding>,
    /// Those of the functions around here. For each, the scope has a value that is never shadowed.
    type_variables: Vec<usize>,
    may_store: bool,
    /// Raising is rare elsewhere, since it skips the rest of the item.
    in_try: bool,
    /// Whether the pattern being made so far tests anything.
    pattern_can_fail: bool,
}

/// Few, so that they often shadow each other.
const NAMES: [&str; 14] = ["a", "b", "c", "f", "g", "h", "k", "n", "x", "y", "z", "x'", "acc", "_tmp"];

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn reach(&mut self, construct: Construct) {
        self.constructs.insert(construct);
    }

    fn fresh_number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    /// A name that nothing will shadow.
    fn fresh_name(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.fresh_number())
    }

    fn bind(&mut self, binding: Binding) {
        if let Some(position) = self.scope.iter().position(|earlier| earlier.name == binding.name) {
            self.scope.remove(position);
            self.reach(Construct::Shadowing);
        }
        self.scope.push(binding);
    }

    /// Runs `make` with more names in scope, and forgets whatever else it binds.
    fn with<T>(&mut self, bindings: Vec<Binding>, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        bindings.into_iter().for_each(|binding| self.bind(binding));
        let made = make(self);
        self.scope = outer;
        made
    }

    /// An expression that stores nothing, and of the names in scope uses only those that `keep` accepts.
    fn restricted(&mut self, ty: &Type, depth: usize, keep: fn(&Self, &Binding) -> bool) -> Code {
        let needed = |binding: &Binding| binding.variables.is_empty() && matches!(binding.ty.head, Head::Variable(_));
        let inner = self.scope.iter().filter(|binding| needed(binding) || keep(self, binding)).cloned().collect();
        let outer = (std::mem::replace(&mut self.scope, inner), std::mem::replace(&mut self.may_store, false));
        let code = self.expression(ty, depth);
        (self.scope, self.may_store) = outer;
        code
    }

    /// At depth 0 it is a variable or a small constant, and never raises.
    fn expression(&mut self, ty: &Type, depth: usize) -> Code {
        let code = match depth.checked_sub(1) {
            None => self.leaf(ty),
            Some(depth) => match self.below(100) {
                0..=4 => self.leaf(ty),
                5..=29 => self.call(ty, depth).unwrap_or_else(|| self.data(ty, depth)),
                30..=32 => self.staged_call(ty, depth).unwrap_or_else(|| self.data(ty, depth)),
                33..=39 => self.projection(ty, depth),
                40..=66 => self.control(ty, depth),
                _ => self.data(ty, depth),
            },
        };
        match self.below(100) {
            0..=11 => Code::call("note", [Code::atom(self.fresh_name("")), code]),
            12..=19 => Code::call("say", [Code::atom(self.fresh_name(""))]).then(code),
            _ => code,
        }
    }

    fn expressions(&mut self, types: &[Type], depth: usize) -> Vec<Code> {
        types.iter().map(|ty| self.expression(ty, depth)).collect()
    }

    fn scalar(&mut self, head: Head, depth: usize) -> Code {
        self.expression(&head.alone(), depth)
    }

    fn leaf(&mut self, ty: &Type) -> Code {
        let wants_variable = matches!(ty.head, Head::Variable(_)) || self.chance(70);
        wants_variable.then(|| self.variable(ty)).flatten().unwrap_or_else(|| self.constant(ty))
    }
}
