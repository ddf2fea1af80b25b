//! Expressions that can have any type: bindings, branches, handlers and sequences.

use super::call::Binding;
use super::code::{Code, Level, join};
use super::pattern::Demand;
use super::types::{Head, Type};
use super::{Construct, Generator};

impl Generator {
    pub(super) fn control(&mut self, ty: &Type, depth: usize) -> Code {
        let (construct, code) = match self.below(40) {
            0..=6 => (Construct::Let, self.let_values(ty, depth)),
            7..=10 => (Construct::LocalFunction, self.let_functions(ty, depth)),
            11..=15 => {
                let (condition, then_branch) = (self.scalar(Head::Bool, depth), self.expression(ty, depth));
                (Construct::If, Code::conditional(condition, then_branch, Some(self.expression(ty, depth))))
            }
            16..=23 => (Construct::Match, self.match_expression(ty, depth)),
            24..=26 => {
                let body = self.guarded(ty, depth);
                let cases = self.cases(&Head::Exn.alone(), ty, depth, 70);
                (Construct::Try, Code::cases(&format!("try {body} with"), cases))
            }
            27 => (Construct::LocalException, self.local_exception(ty, depth)),
            28 => (Construct::BeginEnd, Code::atom(format!("begin {} end", self.expression(ty, depth)))),
            29 => (
                Construct::Annotation,
                Code::atom(format!("({} : {})", self.expression(ty, depth), self.annotation(ty))),
            ),
            30..=31 => {
                let count = 1 + self.below(2);
                let parameters = self.any_types(count, 1);
                let function = self.expression(&Type::function(&parameters, ty), depth);
                let arguments = self.expressions(&parameters, depth);
                (Construct::ComputedFunction, self.applied(function, arguments))
            }
            32..=35 if self.in_try || self.chance(5) => (Construct::Raise, self.raise(depth)),
            _ => (Construct::Sequence, self.effect(depth).then(self.expression(ty, depth))),
        };
        self.reach(construct);
        code
    }

    fn raise(&mut self, depth: usize) -> Code {
        match self.below(8) {
            0 => Code::call("failwith", [self.scalar(Head::String, depth)]),
            1 => Code::call("assert", [Code::atom("false")]),
            _ => Code::call("raise", [self.scalar(Head::Exn, depth)]),
        }
    }

    /// An expression under a handler, where it may well raise.
    fn guarded(&mut self, ty: &Type, depth: usize) -> Code {
        let outer = std::mem::replace(&mut self.in_try, true);
        let mut code = self.expression(ty, depth);
        if self.chance(40) {
            code = Code::conditional(self.scalar(Head::Bool, 0), self.raise(0), Some(code));
        }
        self.in_try = outer;
        code
    }

    /// Shadows an exception, so that handlers inside and outside mean different ones by the same name.
    fn local_exception(&mut self, ty: &Type, depth: usize) -> Code {
        let exception = self.pick(&self.exceptions.clone());
        let body = self.guarded(ty, depth);
        let cases = self.cases(&Head::Exn.alone(), ty, depth, 70);
        let declaration = format!("let exception {} in", super::declaration::constructor_text(&exception));
        Code::cases(&format!("try {body} with"), cases).under(declaration)
    }

    fn let_values(&mut self, ty: &Type, depth: usize) -> Code {
        let mut bindings = Vec::new();
        let mut definitions = Vec::new();
        for _ in 0..if self.chance(20) { 2 } else { 1 } {
            let bound = self.any_type(2);
            let value = self.expression(&bound, depth);
            let pattern = self.binder(&bound, &mut bindings);
            definitions.push(format!("{pattern} = {value}"));
        }
        if definitions.len() > 1 {
            self.reach(Construct::LetAnd);
        }
        let body = self.with(bindings, |this| this.expression(ty, depth));
        body.under(format!("let {} in\n   ", join(definitions, " and ")))
    }

    fn let_functions(&mut self, ty: &Type, depth: usize) -> Code {
        let (definition, functions) = self.functions(depth, Some(ty));
        let first = functions[0].clone();
        let body = self.with(functions, |this| {
            let (call, result) = this.call_fully(&first, depth.min(1));
            if result == *ty {
                return call;
            }
            let rest = this.with(vec![Binding::value("z", &result)], |this| this.expression(ty, depth));
            rest.under(format!("let z = {call} in"))
        });
        body.under(format!("{definition} in\n   "))
    }

    fn match_expression(&mut self, ty: &Type, depth: usize) -> Code {
        let in_scope = self.type_in_scope(|_, ty| ty.head != Head::Function).filter(|_| self.chance(40));
        let examined = in_scope.unwrap_or_else(|| self.any_type(2));
        let catches = self.chance(15);
        let scrutinee = if catches { self.guarded(&examined, depth) } else { self.expression(&examined, depth) };
        let mut cases = self.value_cases(&examined, ty, depth);
        if catches {
            self.reach(Construct::ExceptionCase);
            let mut bindings = Vec::new();
            let pattern = self.pattern(&Head::Exn.alone(), 2, Demand::Any, &mut bindings);
            let body = self.with(bindings, |this| this.expression(ty, depth));
            let position = self.below(cases.len() + 1);
            cases.insert(position, (format!("exception {}", pattern.at_least(Level::Apply)), body));
        }
        Code::cases(&format!("match {scrutinee} with"), cases)
    }

    pub(super) fn value_cases(&mut self, examined: &Type, ty: &Type, depth: usize) -> Vec<(String, Code)> {
        if self.chance(if self.in_try { 25 } else { 2 }) {
            self.reach(Construct::PartialMatch);
            return self.cases(examined, ty, depth, 0);
        }
        self.cases(examined, ty, depth, 100)
    }

    /// Some cases, and with the chance `closed` in a hundred a last one that takes everything.
    fn cases(&mut self, examined: &Type, ty: &Type, depth: usize, closed: usize) -> Vec<(String, Code)> {
        let mut demands = vec![Demand::Any; 1 + self.below(3)];
        if self.chance(closed) {
            demands.push(Demand::Total);
        }
        let case = |demand| {
            let mut bindings = Vec::new();
            let (pattern, needs_guard) = match demand {
                Demand::Any => self.case_pattern(examined, 3, &mut bindings),
                Demand::Total => (self.pattern(examined, 3, demand, &mut bindings), false),
            };
            self.with(bindings, |this| {
                let left = if needs_guard || (demand == Demand::Any && this.chance(20)) {
                    format!("{pattern} when {}", this.guard())
                } else {
                    pattern.to_string()
                };
                let body_depth = if this.chance(50) { depth } else { depth / 2 };
                (left, this.expression(ty, body_depth))
            })
        };
        demands.into_iter().map(case).collect()
    }

    /// OCaml leaves open what a match does if a guard changes the value, so a guard only reads and prints.
    fn guard(&mut self) -> Code {
        self.reach(Construct::Guard);
        self.restricted(&Head::Bool.alone(), 1, |this, binding| this.is_comparable(&binding.ty))
    }
}
