//! Unification of Subscript's types while one item is checked.
//!
//! A block without an annotation has the type `a @ r -> b @ r`, where the variable `r` is what a use may widen it by.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::{Db, Item};
use crate::subscript::flow::settlement_after;
use crate::subscript::types::{Solution, Term, Ty, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Clash {
    Different,
    /// A value's type would have to contain itself.
    Infinite,
}

pub(super) struct Solver<'db> {
    db: &'db dyn Db,
    previous: Option<Item>,
    bound: FxHashMap<Variable, Ty>,
    /// The keys of `bound`, in the order of their binding.
    trail: Vec<Variable>,
    variables: u32,
}

impl Solution for Solver<'_> {
    fn get(&self, variable: Variable) -> Option<Ty> {
        let earlier = || settlement_after(self.db, variable.owner.and(self.previous)?, variable);
        self.bound.get(&variable).cloned().or_else(earlier)
    }
}

impl<'db> Solver<'db> {
    pub(super) fn new(db: &'db dyn Db, previous: Option<Item>) -> Self {
        Self { db, previous, bound: FxHashMap::default(), trail: Vec::new(), variables: 0 }
    }

    pub(super) fn fresh(&mut self) -> Ty {
        self.variables += 1;
        Ty::new(Term::Variable(Variable { owner: None, index: self.variables }))
    }

    /// `variable` must be unbound, and not occur in `ty`.
    pub(super) fn bind(&mut self, variable: Variable, ty: Ty) {
        self.bound.insert(variable, ty);
        self.trail.push(variable);
    }

    /// What this item has decided of earlier items' variables.
    pub(super) fn settlements(&self) -> Vec<(Variable, Ty)> {
        let earlier = self.trail.iter().filter(|variable| variable.owner.is_some());
        earlier.map(|variable| (*variable, self.bound[variable].clone())).collect()
    }

    /// The undecided variables in `ty`, each with whether it stands for a stack.
    fn open_variables(&self, ty: &Ty, is_stack: bool) -> Vec<(Variable, bool)> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(ty.clone(), is_stack)]);
        while let Some((ty, is_stack)) = pending.pop() {
            if !ty.has_variables() || !seen.insert(ty.address()) {
                continue;
            }
            match ty.term() {
                Term::Variable(variable) => match self.get(*variable) {
                    Some(known) => pending.push((known, is_stack)),
                    None => found.push((*variable, is_stack)),
                },
                Term::Arrow(input, output) => pending.extend([(input.clone(), true), (output.clone(), true)]),
                Term::Push(top, rest) => pending.extend([(rest.clone(), true), (top.clone(), false)]),
                _ => {}
            }
        }
        found
    }

    /// Gives up on the undecided values in `ty`: the use that might have decided them has an error.
    pub(super) fn abandon(&mut self, ty: &Ty, is_stack: bool) {
        for (variable, is_stack) in self.open_variables(ty, is_stack) {
            if !is_stack && !self.bound.contains_key(&variable) {
                self.bind(variable, Ty::unknown());
            }
        }
    }

    /// Makes two values' types equal. If that fails, nothing has changed.
    pub(super) fn unify(&mut self, left: &Ty, right: &Ty) -> Result<(), Clash> {
        let mark = self.trail.len();
        let outcome = self.unify_parts(left, right);
        if outcome.is_err() {
            self.trail.drain(mark..).for_each(|variable| _ = self.bound.remove(&variable));
        }
        outcome
    }

    fn unify_parts(&mut self, left: &Ty, right: &Ty) -> Result<(), Clash> {
        let (mut pending, mut seen) = (vec![(left.clone(), right.clone(), false)], FxHashSet::default());
        while let Some((left, right, is_stack)) = pending.pop() {
            let (left, right) = (self.head(&left), self.head(&right));
            match (left.term(), right.term()) {
                _ if left.address() == right.address() => {}
                (Term::Int, Term::Int) | (Term::Empty, Term::Empty) => {}
                (Term::Bound(_, a), Term::Bound(_, b)) if a == b => {}
                (Term::Variable(a), Term::Variable(b)) if a == b => {}
                (Term::Unknown, _) => self.abandon(&right, is_stack),
                (_, Term::Unknown) => self.abandon(&left, is_stack),
                // Binding this item's own variable settles nothing for the others.
                (_, &Term::Variable(own @ Variable { owner: None, .. })) => self.solve(own, &left, is_stack)?,
                (&Term::Variable(variable), _) => self.solve(variable, &right, is_stack)?,
                (_, &Term::Variable(variable)) => self.solve(variable, &left, is_stack)?,
                _ if !seen.insert((left.address(), right.address())) => {}
                (Term::Mu(_, a), Term::Mu(_, b)) => pending.push((a.clone(), b.clone(), false)),
                (Term::Arrow(a, b), Term::Arrow(c, d)) | (Term::Push(a, b), Term::Push(c, d)) => {
                    pending.extend([(b.clone(), d.clone(), true), (a.clone(), c.clone(), !is_stack)]);
                }
                _ => return Err(Clash::Different),
            }
        }
        Ok(())
    }

    fn solve(&mut self, variable: Variable, ty: &Ty, is_stack: bool) -> Result<(), Clash> {
        if self.open_variables(ty, is_stack).iter().any(|&(inner, _)| inner == variable) {
            return Err(if is_stack { Clash::Different } else { Clash::Infinite });
        }
        self.bind(variable, ty.clone());
        Ok(())
    }
}

/// Takes types out of a finished solver. The item's undecided variables are numbered as they are met, so an edit
/// that keeps a type keeps it to the letter.
pub(super) struct Exporter<'db> {
    solver: Solver<'db>,
    item: Item,
    variables: u32,
    /// By the address of the original, which is kept alive.
    done: FxHashMap<usize, (Ty, Ty)>,
    pub(super) met_too_large: bool,
}

impl<'db> Exporter<'db> {
    pub(super) fn new(solver: Solver<'db>, item: Item) -> Self {
        Self { solver, item, variables: 0, done: FxHashMap::default(), met_too_large: false }
    }

    pub(super) fn export(&mut self, ty: &mut Ty) {
        *ty = self.exported(ty);
    }

    /// Loops along a stack, and recurses only into its values.
    fn exported(&mut self, ty: &Ty) -> Ty {
        let (mut above, mut rest) = (Vec::new(), ty.clone());
        let mut result = loop {
            if !rest.has_unowned_variables() {
                break rest;
            }
            if let Some((_, done)) = self.done.get(&rest.address()) {
                break done.clone();
            }
            let (top, next) = match rest.term() {
                Term::Push(top, under) => (Some(self.exported(top)), under.clone()),
                Term::Arrow(input, output) => {
                    let arrow = Ty::new(Term::Arrow(self.exported(input), self.exported(output)));
                    self.met_too_large |= arrow.is_too_large();
                    (None, if arrow.is_too_large() { Ty::unknown() } else { arrow })
                }
                Term::Variable(variable) => {
                    let known = self.solver.bound.entry(*variable).or_insert_with(|| {
                        self.variables += 1;
                        Ty::new(Term::Variable(Variable { owner: Some(self.item), index: self.variables }))
                    });
                    (None, known.clone())
                }
                _ => break rest,
            };
            above.push((std::mem::replace(&mut rest, next), top));
        };
        for (original, top) in above.into_iter().rev() {
            result = Ty::stack(top, result);
            self.done.insert(original.address(), (original, result.clone()));
        }
        result
    }
}
