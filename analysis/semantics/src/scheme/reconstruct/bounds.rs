//! Lower bounds on reliability that depend on variables, and the greatest solution of constraints between them.

use std::collections::BTreeMap;
use std::hash::Hash;

use cutaway_lowering::deeper;
use rustc_hash::FxHashMap;

use crate::scheme::probability::{ENDLESS, Probability};
use crate::types::{Table, Ty};

/// Past this many, the terms of a bound give way to one that is below them all.
const MAX_TERMS: usize = 64;

/// A factor, and a power of each variable.
#[derive(Debug, Clone, PartialEq)]
struct Term<V>(Probability, BTreeMap<V, u32>);

/// The least of its terms, and so 1 without any.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Bound<V>(Vec<Term<V>>);

impl<V> Default for Bound<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Copy + Ord + Hash> Term<V> {
    fn is_below(&self, other: &Self) -> bool {
        self.0 <= other.0 && other.1.iter().all(|(variable, power)| self.1.get(variable) >= Some(power))
    }

    fn merged(&self, other: &Self, factor: Probability, power: fn(u32, u32) -> u32) -> Self {
        let mut powers = self.1.clone();
        other.1.iter().for_each(|(&variable, &more)| {
            _ = powers.entry(variable).and_modify(|it| *it = power(*it, more)).or_insert(more)
        });
        Self(factor, powers)
    }
}

impl<V: Copy + Ord + Hash> Bound<V> {
    pub(super) fn constant(value: Probability) -> Self {
        Self(Vec::from_iter((value != Probability::Certain).then(|| Term(value, BTreeMap::new()))))
    }

    pub(super) fn variable(variable: V) -> Self {
        Self(vec![Term(Probability::Certain, [(variable, 1)].into())])
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = V> {
        self.0.iter().flat_map(|term| term.1.keys().copied())
    }

    /// With every variable at 1.
    pub(super) fn value(&self) -> Probability {
        self.0.iter().map(|term| term.0.clone()).min().unwrap_or_default()
    }

    fn least(mut self, other: Self) -> Self {
        for term in other.0 {
            if !self.0.iter().any(|known| known.is_below(&term)) {
                self.0.retain(|known| !term.is_below(known));
                self.0.push(term);
            }
        }
        if self.0.len() > MAX_TERMS {
            self.0 = Vec::from_iter(self.0.into_iter().reduce(|a, b| a.merged(&b, (&a.0).min(&b.0).clone(), u32::max)));
        }
        self
    }

    fn times(self, other: Self) -> Self {
        if self.0.is_empty() || other.0.is_empty() {
            return self.least(other);
        }
        let row =
            |a: &Term<V>| Self(other.0.iter().map(|b| a.merged(b, a.0.times(&b.0), u32::saturating_add)).collect());
        self.0.iter().map(row).fold(Self::default(), Self::least)
    }

    fn power(mut self, exponent: u32) -> Self {
        for term in &mut self.0 {
            term.0 = term.0.power(exponent);
            term.1.values_mut().for_each(|power| *power = power.saturating_mul(exponent));
        }
        self
    }

    pub(super) fn substitute<W: Copy + Ord + Hash>(&self, mut value: impl FnMut(V) -> Bound<W>) -> Bound<W> {
        let term = |term: &Term<V>| {
            term.1.iter().fold(Bound::constant(term.0.clone()), |all, (&it, &power)| all.times(value(it).power(power)))
        };
        self.0.iter().map(term).fold(Bound::default(), Bound::least)
    }

    /// The greatest value of the variable that is at most this. What it is multiplied by must be 1, or it is 0. If it
    /// is multiplied by itself, it must be 1 too.
    fn greatest(mut self, variable: V) -> Self {
        let mut is_squared = false;
        for term in &mut self.0 {
            if let Some(power) = term.1.remove(&variable) {
                is_squared |= power > 1;
                *term = Self(vec![term.clone()]).power(ENDLESS).0.remove(0);
            }
        }
        self.0.retain(|term| term.0 != Probability::Certain || !term.1.is_empty());
        if is_squared { self.power(ENDLESS) } else { self }
    }
}

/// The bound of an expression. It stays a tree until it is solved, since multiplying it out early would be costly.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Formula(Option<u32>);

#[derive(Debug, Clone)]
enum Node {
    Known(Bound<Ty>),
    Product(Vec<Formula>),
    Least(Vec<Formula>),
}

/// The variable is at most the formula.
pub(super) type Constraint = (Ty, Formula);

#[derive(Debug, Clone, Default)]
pub(super) struct Formulas(Vec<Node>);

impl Formulas {
    fn add(&mut self, node: Node) -> Formula {
        self.0.push(node);
        Formula(Some(self.0.len() as u32 - 1))
    }

    pub(super) fn known(&mut self, bound: Bound<Ty>) -> Formula {
        if bound.0.is_empty() { Formula::default() } else { self.add(Node::Known(bound)) }
    }

    fn combined(&mut self, make: fn(Vec<Formula>) -> Node, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts = Vec::from_iter(parts.into_iter().filter(|part| part.0.is_some()));
        if parts.len() > 1 { self.add(make(parts)) } else { parts.pop().unwrap_or_default() }
    }

    pub(super) fn product(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        self.combined(Node::Product, parts)
    }

    pub(super) fn least(&mut self, parts: [Formula; 2]) -> Formula {
        self.combined(Node::Least, parts)
    }
}

/// Puts bounds in terms of the variables that are kept, giving each other one its greatest value.
pub(super) struct Solver<'a> {
    table: &'a Table,
    formulas: &'a Formulas,
    limits: FxHashMap<Ty, Vec<Formula>>,
    is_kept: &'a dyn Fn(Ty) -> bool,
    /// `None` while it is being solved.
    solved: FxHashMap<Ty, Option<Bound<Ty>>>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(
        table: &'a Table,
        formulas: &'a Formulas,
        constraints: &[Constraint],
        is_kept: &'a dyn Fn(Ty) -> bool,
    ) -> Self {
        let mut limits = FxHashMap::<_, Vec<_>>::default();
        constraints.iter().for_each(|&(variable, limit)| limits.entry(table.find(variable)).or_default().push(limit));
        Self { table, formulas, limits, is_kept, solved: FxHashMap::default() }
    }

    pub(super) fn formula(&mut self, formula: Formula) -> Bound<Ty> {
        deeper(|| match formula.0.map(|index| &self.formulas.0[index as usize]) {
            None => Bound::default(),
            Some(Node::Known(bound)) => bound.substitute(|variable| self.variable(variable)),
            Some(Node::Product(parts)) => {
                parts.iter().map(|&part| self.formula(part)).fold(Bound::default(), Bound::times)
            }
            Some(Node::Least(parts)) => {
                parts.iter().map(|&part| self.formula(part)).fold(Bound::default(), Bound::least)
            }
        })
    }

    /// What the variable's own constraints allow it, whether or not it is kept.
    pub(super) fn limit(&mut self, variable: Ty) -> Bound<Ty> {
        let limits = self.limits.get(&self.table.find(variable)).cloned().unwrap_or_default();
        limits.into_iter().map(|limit| self.formula(limit)).fold(Bound::default(), Bound::least)
    }

    pub(super) fn variable(&mut self, variable: Ty) -> Bound<Ty> {
        let variable = self.table.find(variable);
        if (self.is_kept)(variable) {
            return Bound::variable(variable);
        }
        let value = match self.solved.insert(variable, None) {
            Some(None) => return Bound::variable(variable),
            // It may mention variables that were being solved then.
            Some(Some(earlier)) => deeper(|| earlier.substitute(|other| self.variable(other))),
            None => self.limit(variable).greatest(variable),
        };
        self.solved.insert(variable, Some(value.clone()));
        value
    }
}
