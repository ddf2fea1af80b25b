//! Generalising types together with the constraints on their reliabilities, and using them again.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::bounds::{Bound, Formula, Solver};
use super::infer::Inference;
use crate::types::{Head, Shape, Table, Ty};

/// Each is of the part at that index of a bundle, and in terms of other parts.
pub(super) type Limits = Vec<(usize, Bound<usize>)>;

/// A tuple of a type and of variables for reliabilities, which are copied together.
#[derive(Debug, Clone)]
pub(super) struct Generic {
    pub(super) bundle: Ty,
    pub(super) limits: Limits,
    pub(super) is_imperative: bool,
    /// The variables that this binding quantifies.
    pub(super) quantified: Vec<Ty>,
}

/// The variables of a type, and which of them are reliabilities, each with whether it stands in an input.
fn variables(table: &Table, ty: Ty) -> (Vec<Ty>, Vec<(Ty, bool)>) {
    let (mut all, mut reliabilities, mut seen, mut pending) =
        (Vec::new(), Vec::new(), FxHashSet::default(), vec![(ty, false)]);
    while let Some((ty, is_input)) = pending.pop() {
        match table.shape(ty) {
            _ if !table.is_inner(ty) || !seen.insert((table.find(ty), is_input)) => {}
            Shape::Variable { .. } => all.push(table.find(ty)),
            Shape::Apply(head, parts) => {
                if head == Head::Procedure
                    && matches!(table.shape(parts[1]), Shape::Variable { .. })
                    && table.is_inner(parts[1])
                {
                    reliabilities.push((table.find(parts[1]), is_input));
                }
                pending.extend(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(at, &part)| (part, is_input || !head.is_covariant(at, &|_, _| true))),
                );
            }
        }
    }
    (all, reliabilities)
}

impl Inference<'_> {
    pub(super) fn open(&mut self, bundle: Ty, limits: &Limits) -> Ty {
        let parts = self.table.arguments_of(bundle, Head::Tuple).unwrap_or_default().to_vec();
        for (limited, limit) in limits {
            let limit = self.formulas.known(limit.substitute(|index| Bound::variable(parts[index])));
            self.constrain(parts[*limited], limit);
        }
        parts[0]
    }

    /// Called after leaving the level of some right sides, each given as its type, whether it is a value, and its
    /// bound. `first` is the first constraint that they made. Each bound is put in terms of outer variables.
    pub(super) fn generalise(
        &mut self,
        first: usize,
        is_imperative: bool,
        sides: &mut [(Ty, bool, Formula)],
    ) -> Vec<Generic> {
        for &(ty, _, _) in sides.iter().filter(|(_, is_value, _)| is_imperative && !is_value) {
            self.table.restrict(ty, &|_, _| true);
        }
        let (table, constraints) = (&self.table, self.pending.split_off(first));
        let found: Vec<_> = sides.iter().map(|side| variables(table, side.0)).collect();
        // A use can lower only the reliability of what it passes in. Any other is solved now.
        let inputs: FxHashSet<_> = found.iter().flat_map(|it| &it.1).filter(|it| it.1).map(|it| it.0).collect();
        let (is_outer, is_open) = (|ty: Ty| !table.is_inner(ty), |ty: Ty| !table.is_inner(ty) || inputs.contains(&ty));
        let mut open = Solver::new(table, &self.formulas, &constraints, &is_open);
        let mut closed = Solver::new(table, &self.formulas, &constraints, &is_outer);
        let outer: IndexSet<_> = constraints.iter().map(|it| table.find(it.0)).filter(|&it| is_outer(it)).collect();
        let lowered_by_uses: Vec<_> =
            outer.iter().copied().filter(|&it| open.limit(it).variables().any(|it| inputs.contains(&it))).collect();

        let mut bundles = Vec::new();
        for (side, (_, reliabilities)) in sides.iter().zip(&found) {
            let own =
                [side.0].into_iter().chain(reliabilities.iter().map(|it| it.0)).chain(lowered_by_uses.iter().copied());
            let (mut parts, mut limits, mut next) = (IndexSet::<Ty>::from_iter(own), Limits::new(), 1);
            while let Some(&variable) = parts.get_index(next) {
                let limit = match is_open(variable) {
                    true if is_outer(variable) && !lowered_by_uses.contains(&variable) => Bound::default(),
                    true => open.limit(variable),
                    false => open.variable(variable),
                };
                limits.push((next, limit.substitute(|other| Bound::variable(parts.insert_full(other).0))));
                next += 1;
            }
            limits.retain(|(_, limit)| *limit != Bound::default());
            bundles.push((Vec::from_iter(parts), limits));
        }
        let outer: Vec<_> = outer.into_iter().map(|variable| (variable, closed.limit(variable))).collect();
        let own: Vec<_> = sides.iter().map(|side| closed.formula(side.2)).collect();

        self.pending.extend(outer.into_iter().map(|(variable, limit)| (variable, self.formulas.known(limit))));
        sides.iter_mut().zip(own).for_each(|(side, own)| side.2 = self.formulas.known(own));
        let inner = self.table.level() + 1;
        let generic = |((parts, limits), (quantified, _)): ((Vec<Ty>, Limits), (Vec<Ty>, _))| {
            let bundle = self.table.at_level(inner, |table| table.apply(Head::Tuple, &parts));
            self.table.generalize(bundle);
            Generic { bundle, limits, is_imperative, quantified }
        };
        bundles.into_iter().zip(found).map(generic).collect()
    }
}
