//! Patterns for a given type.

use super::call::Binding;
use super::code::{Code, Level, join};
use super::types::{Head, Type};
use super::{Construct, Generator, NAMES};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Demand {
    /// It must match every value.
    Total,
    Any,
}

/// Where the variables of a pattern come from.
enum Names<'a> {
    /// New ones, which are added here.
    Fresh(&'a mut Vec<Binding>),
    /// Only these, which the other side of an or-pattern binds. Each is taken out when it is used.
    Given(&'a mut Vec<Binding>),
}

impl Generator {
    /// Adds its variables to `bindings`, and reuses none of the names there.
    pub(super) fn pattern(&mut self, ty: &Type, depth: usize, demand: Demand, bindings: &mut Vec<Binding>) -> Code {
        self.subpattern(ty, depth, demand, &mut Names::Fresh(bindings))
    }

    /// A pattern for a case that others follow, and whether it needs a guard to leave them anything.
    pub(super) fn case_pattern(&mut self, ty: &Type, depth: usize, bindings: &mut Vec<Binding>) -> (Code, bool) {
        self.pattern_can_fail = false;
        let pattern = self.pattern(ty, depth, Demand::Any, bindings);
        (pattern, !self.pattern_can_fail)
    }

    /// A pattern for a `let` or a parameter. Only here is it certain when a `lazy` pattern forces its value.
    pub(super) fn binder(&mut self, ty: &Type, bindings: &mut Vec<Binding>) -> Code {
        if self.chance(55) {
            return self.pattern_variable(ty, &mut Names::Fresh(bindings));
        }
        if ty.head == Head::Lazy {
            self.reach(Construct::LazyPattern);
            return Code::call("lazy", [self.pattern(&ty.arguments[0], 1, Demand::Total, bindings)]);
        }
        self.reach(Construct::LetPattern);
        let demand = if self.in_try && self.chance(20) { Demand::Any } else { Demand::Total };
        self.pattern(ty, 2, demand, bindings)
    }

    fn take_name(&mut self, ty: &Type, names: &mut Names<'_>, name: &str) -> Option<String> {
        match names {
            Names::Fresh(bound) => bound.iter().all(|binding| binding.name != name).then(|| {
                bound.push(Binding::value(name, ty));
                name.to_owned()
            }),
            Names::Given(unused) => {
                unused.iter().position(|binding| binding.ty == *ty).map(|position| unused.remove(position).name)
            }
        }
    }

    fn pattern_variable(&mut self, ty: &Type, names: &mut Names<'_>) -> Code {
        let name = self.pick(&NAMES);
        self.take_name(ty, names, name).map(Code::atom).unwrap_or_else(|| self.wildcard())
    }

    fn wildcard(&mut self) -> Code {
        self.reach(Construct::WildcardPattern);
        Code::atom("_")
    }

    fn subpattern(&mut self, ty: &Type, depth: usize, demand: Demand, names: &mut Names<'_>) -> Code {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.chance(25) { self.wildcard() } else { self.pattern_variable(ty, names) };
        };
        match self.below(20) {
            0..=1 => self.subpattern(ty, 0, demand, names),
            2..=3 => {
                let inner = self.shape(ty, depth, demand, names);
                let name = self.pick(&NAMES);
                let Some(name) = self.take_name(ty, names, name) else { return inner };
                self.reach(Construct::AliasPattern);
                inner.infix("as", Level::Alias, Code::atom(name))
            }
            4 => {
                self.reach(Construct::AnnotatedPattern);
                Code::atom(format!("({} : {})", self.subpattern(ty, depth, demand, names), self.annotation(ty)))
            }
            5..=8 if demand == Demand::Any => self.alternatives(ty, depth, names),
            _ => self.shape(ty, depth, demand, names),
        }
    }

    /// An or-pattern, if a right side turns up that binds what the left does. Otherwise just the left.
    fn alternatives(&mut self, ty: &Type, depth: usize, names: &mut Names<'_>) -> Code {
        let outer_can_fail = std::mem::take(&mut self.pattern_can_fail);
        let (left, bound) = match names {
            Names::Fresh(bindings) if self.chance(60) => {
                let known = bindings.len();
                (self.shape(ty, depth, Demand::Any, &mut Names::Fresh(bindings)), bindings[known..].to_vec())
            }
            _ => (self.shape(ty, depth, Demand::Any, &mut Names::Given(&mut Vec::new())), Vec::new()),
        };
        let left_can_fail = self.pattern_can_fail;
        for _ in 0..8 {
            self.pattern_can_fail = false;
            let (mut unused, reached) = (bound.clone(), self.constructs.clone());
            let right = self.shape(ty, depth, Demand::Any, &mut Names::Given(&mut unused));
            if unused.is_empty() {
                self.reach(if bound.is_empty() { Construct::OrPattern } else { Construct::BindingOrPattern });
                self.pattern_can_fail = outer_can_fail || (left_can_fail && self.pattern_can_fail);
                return left.infix("|", Level::Alternative, right);
            }
            self.constructs = reached;
        }
        self.pattern_can_fail = outer_can_fail || left_can_fail;
        left
    }

    /// A pattern that looks at the outermost layer of a value, where the type and the demand allow one.
    fn shape(&mut self, ty: &Type, depth: usize, demand: Demand, names: &mut Names<'_>) -> Code {
        let mut parts = |this: &mut Self, types: &[Type]| -> Vec<Code> {
            types.iter().map(|ty| this.subpattern(ty, depth, demand, names)).collect()
        };
        let (construct, code) = match ty.head {
            Head::Unit => (Construct::ConstantPattern, Code::atom("()")),
            Head::Tuple => (Construct::TuplePattern, Code::tuple(parts(self, &ty.arguments))),
            _ if self.is_record(ty) => (Construct::RecordPattern, self.record_pattern(ty, depth, demand, names)),
            _ if demand == Demand::Total => return self.subpattern(ty, 0, demand, names),
            Head::Char if self.chance(50) => (
                Construct::RangePattern,
                Code::new(Level::Apply, self.pick(&["'a' .. 'z'", "'\\000'..'9'", "'b'..'A'"])),
            ),
            Head::List if self.chance(55) => {
                let mut sides = parts(self, &[ty.arguments[0].clone(), ty.clone()]);
                (Construct::ConsPattern, sides.remove(0).infix("::", Level::Cons, sides.remove(0)))
            }
            Head::List | Head::Array => {
                let types = vec![ty.arguments[0].clone(); self.below(3)];
                let elements = parts(self, &types);
                match ty.head {
                    Head::List => (Construct::ListPattern, Code::bracketed("[", elements, "]")),
                    _ => (Construct::ArrayPattern, Code::bracketed("[|", elements, "|]")),
                }
            }
            Head::Option | Head::Declared(_) | Head::Exn => {
                let constructor = self.pick(&self.members(ty));
                let ignores_all = !constructor.types.is_empty() && self.chance(15);
                let arguments = if ignores_all { vec![self.wildcard()] } else { parts(self, &constructor.types) };
                let construct =
                    if ty.head == Head::Exn { Construct::ExceptionPattern } else { Construct::ConstructorPattern };
                (construct, Code::construct(&constructor.name, arguments))
            }
            head => match self.literal(head) {
                Some(literal) => (Construct::ConstantPattern, literal),
                None => return self.subpattern(ty, 0, demand, names),
            },
        };
        self.pattern_can_fail |= !matches!(ty.head, Head::Unit | Head::Tuple) && !self.is_record(ty);
        self.reach(construct);
        code
    }

    fn record_pattern(&mut self, ty: &Type, depth: usize, demand: Demand, names: &mut Names<'_>) -> Code {
        let mut fields = self.shuffled(self.members(ty));
        fields.truncate(1 + self.below(fields.len()));
        let mut parts = Vec::new();
        for field in fields {
            let may_pun = matches!(names, Names::Fresh(_)) && self.chance(30);
            if may_pun && self.take_name(&field.types[0], names, &field.name).is_some() {
                self.reach(Construct::PunnedPattern);
                parts.push(field.name);
            } else {
                parts.push(format!("{} = {}", field.name, self.subpattern(&field.types[0], depth, demand, names)));
            }
        }
        Code::atom(format!("{{ {}{} }}", join(parts, "; "), self.pick(&["", "; _"])))
    }
}
