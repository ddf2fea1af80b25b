//! Decides an equality under assumptions. Each assumption multiplies the states, so the search starts with none, and
//! takes one in only when a run that it found breaks it.

use std::collections::BTreeSet;

use super::automaton::{Automaton, Program};
use super::formulas::Atom;
use super::search::{Difference, difference};
use crate::meter::Exhausted;

/// An atom before each action, and one after the last. The tests that an atom leaves out may have any value.
pub(super) struct Run {
    pub(super) atoms: Vec<Atom>,
    pub(super) actions: Vec<u32>,
    pub(super) is_on_left: bool,
}

/// A shortest run that one side has and the other lacks.
pub(super) fn counterexample(
    automaton: &mut Automaton<'_>,
    sides: [Program; 2],
    assumptions: &[Program],
) -> Result<Option<Run>, Exhausted> {
    let mut in_use = Vec::new();
    while let Some(found) = difference(automaton, sides, &in_use)? {
        match pick_run(automaton, found, assumptions)? {
            Picked::Run(run) => return Ok(Some(run)),
            Picked::Breaks(broken) => in_use.extend(broken),
        }
    }
    Ok(None)
}

enum Picked {
    Run(Run),
    /// These assumptions, none of which the search knew.
    Breaks(BTreeSet<Program>),
}

fn pick_run(automaton: &mut Automaton<'_>, found: Difference, assumptions: &[Program]) -> Result<Picked, Exhausted> {
    // What is left of each forbidden run that has begun, with its assumption.
    let (mut watch, mut atoms) = (BTreeSet::new(), Vec::new());
    for (step, &guard) in found.guards.iter().enumerate() {
        watch.extend(assumptions.iter().map(|&assumption| (assumption, assumption)));
        automaton.formulas.meter.spend(watch.len())?;
        let forbidden = automaton.any_ending(watch.iter().map(|&(left, _)| left));
        let allowed = automaton.formulas.and(guard, !forbidden);
        let Some(mut atom) = automaton.formulas.example(allowed)? else {
            let (atom, mut broken) = (automaton.formulas.example(guard)?.unwrap_or_default(), BTreeSet::new());
            for (left, assumption) in watch {
                broken.extend(automaton.formulas.value(automaton.ending(left), &atom)?.0.then_some(assumption));
            }
            return Ok(Picked::Breaks(broken));
        };
        for (left, assumption) in std::mem::take(&mut watch) {
            let moves = automaton.moves(left)?;
            for (&target, &goes_on) in
                found.actions.get(step).and_then(|action| moves.get(action)).into_iter().flatten()
            {
                match automaton.formulas.value(goes_on, &atom)? {
                    (true, _) => _ = watch.insert((target, assumption)),
                    (false, reasons) => atom.extend(reasons),
                }
            }
        }
        atoms.push(atom);
    }
    Ok(Picked::Run(Run { atoms, actions: found.actions, is_on_left: found.is_on_left }))
}
