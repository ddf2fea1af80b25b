//! Finds the variance of each parameter of a group of types, and holds it against the marks `+` and `-`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Infer;
use crate::fl::hir::{Mark, TypeDeclaration, TypeDefinition};
use crate::fl::signature::{declaration, is_abstract};
use crate::types::{Head, Shape, Ty, TypeId, Types, Variance};
use crate::{Code, Diagnostic};

/// The parameters of a definition, and the types of its parts, each with the variance of its place.
pub(super) struct Parts {
    pub(super) parameters: Types,
    pub(super) places: Vec<(Ty, Variance)>,
}

/// An abstract type is taken at its word.
fn promised(mark: Option<Mark>) -> Variance {
    match mark {
        Some(Mark::Plus) => Variance::COVARIANT.hidden(),
        Some(Mark::Minus) => Variance::CONTRAVARIANT.hidden(),
        None => Variance::INVARIANT.hidden(),
    }
}

impl Infer<'_> {
    /// Starts with every parameter unused, and adds the uses that it finds until there are no more.
    pub(super) fn variances(&self, declarations: &[TypeDeclaration], parts: &[Parts]) -> Vec<Vec<Variance>> {
        let at_first = |written: &TypeDeclaration| match written.definition {
            TypeDefinition::Abstract => written.marks.iter().copied().map(promised).collect(),
            _ => vec![Variance::UNUSED; written.parameters.len()],
        };
        let mut group: Vec<Vec<Variance>> = declarations.iter().map(at_first).collect();
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (index, parts) in parts.iter().enumerate().filter(|(_, parts)| !parts.parameters.is_empty()) {
                let uses = self.uses_of_variables(&parts.places, &group);
                for (variance, &parameter) in group[index].iter_mut().zip(&parts.parameters) {
                    let Some(&found) = uses.get(&self.table.find(parameter)) else { continue };
                    let before = *variance;
                    *variance = before.union(found);
                    has_changed |= *variance != before;
                }
            }
        }
        group
    }

    fn uses_of_variables(&self, places: &[(Ty, Variance)], group: &[Vec<Variance>]) -> FxHashMap<Ty, Variance> {
        let mut uses = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = places.to_vec();
        while let Some((ty, place)) = pending.pop() {
            let ty = self.table.expand(ty);
            if !seen.insert((ty, place)) {
                continue;
            }
            match self.table.shape(ty) {
                Shape::Variable { .. } => {
                    let variance = uses.entry(ty).or_insert(Variance::UNUSED);
                    *variance = variance.union(place);
                }
                Shape::Apply(head, arguments) => {
                    for (index, &argument) in arguments.iter().enumerate() {
                        pending.push((argument, place.of_argument(self.variance_in(head, index, group))));
                    }
                }
            }
        }
        uses
    }

    fn variance_in(&self, head: Head, argument: usize, group: &[Vec<Variance>]) -> Variance {
        match head {
            Head::Arrow if argument == 0 => Variance::CONTRAVARIANT,
            Head::Mu(_) => Variance { is_under_mu: true, ..Variance::COVARIANT },
            Head::Named(TypeId::Declared(item, index)) if item == self.item => group[index as usize][argument],
            Head::Named(id @ TypeId::Declared(..)) if is_abstract(self.db, id) => {
                declaration(self.db, id).variances[argument].hidden()
            }
            Head::Named(id) => declaration(self.db, id).variances[argument],
            _ => Variance::COVARIANT,
        }
    }

    pub(super) fn check_marks(&mut self, written: &TypeDeclaration, variances: &[Variance]) {
        for ((&parameter, mark), variance) in written.parameters.iter().zip(&written.marks).zip(variances) {
            let (sign, promise, fault) = match mark {
                Some(Mark::Plus) if variance.takes_in => ('+', "give out", "take them in"),
                Some(Mark::Minus) if variance.gives_out => ('-', "take in", "give them out"),
                _ => continue,
            };
            let parameter = &self.body.binders[parameter];
            let owner = &self.body.binders[written.name].name;
            let name = &parameter.name;
            let message =
                format!("`{sign}` says that `{owner}` can only {promise} values of `{name}`, but it can {fault}");
            let error = Diagnostic::error(Code::InvalidVariance, parameter.range, message)
                .with_note("a function takes in its argument and gives out its result, and what is mutable does both");
            self.report(error.with_hint(format!("leave out the `{sign}`")));
        }
    }
}
