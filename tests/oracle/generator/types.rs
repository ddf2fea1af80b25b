//! The types of generated programs: choosing, matching and writing them.

use std::collections::{BTreeMap, BTreeSet};

use super::Generator;
use super::code::join;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Head {
    Int,
    Bool,
    Char,
    Float,
    String,
    Unit,
    Exn,
    Tuple,
    List,
    Array,
    Option,
    Ref,
    Lazy,
    Function,
    /// An index into the program's declarations.
    Declared(usize),
    /// A declaration numbers its parameters from 0. A function's variables are unique in the program.
    Variable(usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Type {
    pub head: Head,
    pub arguments: Vec<Type>,
}

pub(super) type Substitution = BTreeMap<usize, Type>;

impl Head {
    pub(super) fn of(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        Type { head: self, arguments: arguments.into_iter().collect() }
    }

    pub(super) fn alone(self) -> Type {
        self.of([])
    }
}

impl Type {
    pub(super) fn function(parameters: &[Type], result: &Type) -> Type {
        parameters.iter().rfold(result.clone(), |result, parameter| Head::Function.of([parameter.clone(), result]))
    }

    pub(super) fn as_function(&self) -> Option<(&Type, &Type)> {
        (self.head == Head::Function).then(|| (&self.arguments[0], &self.arguments[1]))
    }

    pub(super) fn substitute(&self, substitution: &Substitution) -> Type {
        match self.head {
            Head::Variable(id) if substitution.contains_key(&id) => substitution[&id].clone(),
            head => head.of(self.arguments.iter().map(|argument| argument.substitute(substitution))),
        }
    }

    /// Whether some choice for `variables`, recorded in `choices`, makes this type `wanted`.
    pub(super) fn fits(&self, wanted: &Type, variables: &[usize], choices: &mut Substitution) -> bool {
        match self.head {
            Head::Variable(id) if variables.contains(&id) => {
                choices.entry(id).or_insert_with(|| wanted.clone()) == wanted
            }
            head => {
                head == wanted.head
                    && self.arguments.len() == wanted.arguments.len()
                    && self
                        .arguments
                        .iter()
                        .zip(&wanted.arguments)
                        .all(|(own, other)| own.fits(other, variables, choices))
            }
        }
    }
}

/// A constructor with its arguments, or a field with its one type.
#[derive(Debug, Clone)]
pub(super) struct Member {
    pub name: String,
    pub types: Vec<Type>,
    pub mutable: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Declaration {
    pub parameters: usize,
    pub is_record: bool,
    /// The first constructor of a variant is never recursive, so every type has a small value.
    pub members: Vec<Member>,
}

const SCALARS: [Head; 9] =
    [Head::Int, Head::Int, Head::Int, Head::Int, Head::Bool, Head::Char, Head::Float, Head::String, Head::Unit];

impl Generator {
    pub(super) fn any_type(&mut self, depth: usize) -> Type {
        if !self.type_variables.is_empty() && self.chance(25) {
            return Head::Variable(self.pick(&self.type_variables.clone())).alone();
        }
        if depth == 0 || self.chance(35) {
            return self.pick(&SCALARS).alone();
        }
        let (head, arity) = match self.below(16) {
            0..=2 => (Head::Tuple, 2 + self.below(2)),
            3..=4 => (Head::List, 1),
            5..=6 => (Head::Function, 2),
            7..=11 if !self.declarations.is_empty() => {
                let index = self.below(self.declarations.len());
                (Head::Declared(index), self.declarations[index].parameters)
            }
            12 if self.chance(50) => (Head::Exn, 0),
            _ => (self.pick(&[Head::Array, Head::Option, Head::Ref, Head::Lazy]), 1),
        };
        head.of((0..arity).map(|_| self.any_type(depth - 1)))
    }

    pub(super) fn any_types(&mut self, count: usize, depth: usize) -> Vec<Type> {
        (0..count).map(|_| self.any_type(depth)).collect()
    }

    pub(super) fn type_where(&mut self, suits: fn(&Self, &Type) -> bool) -> Type {
        loop {
            let candidate = self.any_type(2);
            if suits(self, &candidate) {
                return candidate;
            }
        }
    }

    /// The constructors or fields of a type, with its arguments filled in. Other types have none.
    pub(super) fn members(&self, ty: &Type) -> Vec<Member> {
        let constructor =
            |name: &str, types: &[Type]| Member { name: name.into(), types: types.into(), mutable: false };
        match ty.head {
            Head::Option => vec![constructor("None", &[]), constructor("Some", &ty.arguments)],
            Head::Ref => vec![Member { name: "contents".into(), types: ty.arguments.clone(), mutable: true }],
            Head::Exn => self.exceptions.clone(),
            Head::Declared(index) => {
                let arguments = ty.arguments.iter().cloned().enumerate().collect();
                let mut members = self.declarations[index].members.clone();
                members.iter_mut().flat_map(|member| &mut member.types).for_each(|ty| *ty = ty.substitute(&arguments));
                members
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn is_record(&self, ty: &Type) -> bool {
        ty.head == Head::Ref || matches!(ty.head, Head::Declared(index) if self.declarations[index].is_record)
    }

    /// The heads of the types of everything that a value can hold, at any depth.
    fn heads_within(&self, ty: &Type, heads: &mut BTreeSet<Head>, seen: &mut Vec<Type>) {
        if seen.contains(ty) {
            return;
        }
        seen.push(ty.clone());
        let members = self.members(ty);
        for part in ty.arguments.iter().chain(members.iter().flat_map(|member| &member.types)) {
            heads.insert(part.head);
            self.heads_within(part, heads, seen);
        }
    }

    fn holds(&self, ty: &Type) -> BTreeSet<Head> {
        let mut heads = BTreeSet::new();
        self.heads_within(ty, &mut heads, &mut Vec::new());
        heads
    }

    /// Plain data: it runs no code, and OCaml defines how it compares.
    pub(super) fn is_comparable(&self, ty: &Type) -> bool {
        let opaque = |head: &Head| matches!(head, Head::Function | Head::Lazy | Head::Exn | Head::Variable(_));
        !opaque(&ty.head) && !self.holds(ty).iter().any(opaque)
    }

    /// Storing such a value can neither tie a knot nor double a tree on each turn of a loop.
    pub(super) fn is_storable(&self, ty: &Type) -> bool {
        self.is_comparable(ty) && !self.holds(ty).iter().any(|head| matches!(head, Head::Declared(_)))
    }

    /// Writes a type for an annotation. A named variable would stop a local function from being generalised.
    pub(super) fn annotation(&self, ty: &Type) -> String {
        type_text(ty, &|_| "_".to_owned())
    }
}

/// Anything but a name or an application is in parentheses, so the text can stand anywhere.
pub(super) fn type_text(ty: &Type, variable: &dyn Fn(usize) -> String) -> String {
    let arguments = ty.arguments.iter().map(|argument| type_text(argument, variable));
    let name = match ty.head {
        Head::Variable(id) => return variable(id),
        Head::Tuple => return format!("({})", join(arguments, " * ")),
        Head::Function => return format!("({})", join(arguments, " -> ")),
        Head::Declared(index) => format!("t{index}"),
        Head::Lazy => "lazy_t".to_owned(),
        head => format!("{head:?}").to_lowercase(),
    };
    match ty.arguments.len() {
        0 => name,
        1 => format!("{} {name}", join(arguments, "")),
        _ => format!("({}) {name}", join(arguments, ", ")),
    }
}
