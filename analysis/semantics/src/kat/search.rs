//! Hopcroft and Karp's search for a run that tells two programs apart. It goes breadth first, so the run is a
//! shortest one.
//!
//! An assumption `e = 0` rules out every run that has a run of `e` as a part. So beside the two sides, the search
//! follows a *watch*: what is left of each run of `e` that may have begun. No atom is allowed on which one could end.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use super::automaton::{Automaton, Program};
use super::formulas::{FALSE, Formula};
use super::image::{Ban, image};
use crate::meter::Exhausted;

/// A family of runs: a guard before each action, and one after the last. All are the same side's alone.
pub(super) struct Difference {
    pub(super) guards: Vec<Formula>,
    pub(super) actions: Vec<u32>,
    pub(super) is_on_left: bool,
}

/// The index of a set of programs.
type Set = usize;
type Targets = BTreeMap<Program, Formula>;

/// Some atoms, and the targets that each side has on them.
type Region = (Formula, [Vec<Program>; 2]);

struct Pair {
    sides: [Set; 2],
    watch: Set,
    from: Option<Step>,
}

/// The way to a pair from an earlier one.
struct Step {
    pair: usize,
    guard: Formula,
    action: u32,
    /// What the watch stands for, if it is an [`image`].
    bans: Rc<[Ban]>,
}

struct Search<'a, 'db> {
    automaton: &'a mut Automaton<'db>,
    assumptions: &'a [Program],
    sets: IndexSet<Vec<Program>, FxBuildHasher>,
    /// Each side under each watch, and which of those are taken to be equal.
    states: IndexSet<(Set, Set), FxBuildHasher>,
    classes: UnionFind<usize>,
    pairs: Vec<Pair>,
    size: usize,
}

pub(super) fn difference(
    automaton: &mut Automaton<'_>,
    sides: [Program; 2],
    assumptions: &[Program],
) -> Result<Option<Difference>, Exhausted> {
    let (sets, states, pairs) = Default::default();
    let mut search = Search { automaton, assumptions, sets, states, classes: UnionFind::new_empty(), pairs, size: 0 };
    search.offer(sides.map(|side| vec![side]), Vec::new(), None);
    let mut next = 0;
    while next < search.pairs.len() {
        if let Some(difference) = search.visit(next)? {
            return Ok(Some(difference));
        }
        next += 1;
    }
    Ok(None)
}

impl Search<'_, '_> {
    /// Queues the pair, unless its equality follows from those before it.
    fn offer(&mut self, sides: [Vec<Program>; 2], watch: Vec<Program>, from: Option<Step>) {
        let mut intern = |set: Vec<Program>| {
            let (length, (index, is_new)) = (set.len(), self.sets.insert_full(set));
            self.size += if is_new { 2 + length / 8 } else { 0 };
            index
        };
        let (watch, sides) = (intern(watch), sides.map(intern));
        let [left, right] = sides.map(|side| match self.states.insert_full((side, watch)) {
            (_, true) => self.classes.new_set(),
            (known, false) => known,
        });
        if self.classes.union(left, right) {
            self.pairs.push(Pair { sides, watch, from });
            self.size += 1;
        }
    }

    fn visit(&mut self, index: usize) -> Result<Option<Difference>, Exhausted> {
        let Pair { sides, watch, .. } = self.pairs[index];
        let (sides, watched) =
            (sides.map(|side| self.sets[side].clone()), [&self.sets[watch], self.assumptions].concat());
        let allowed = !self.automaton.any_ending(watched.iter().copied());
        let endings = [0, 1].map(|side| self.automaton.any_ending(sides[side].iter().copied()));
        let formulas = &mut self.automaton.formulas;
        for (own, other, is_on_left) in [(endings[0], endings[1], true), (endings[1], endings[0], false)] {
            let alone = formulas.and(own, !other);
            let last = formulas.and(alone, allowed);
            if formulas.is_satisfiable(last)? {
                return self.path_to(index, last, is_on_left).map(Some);
            }
        }

        let (left, right) = (self.automaton.all_moves(&sides[0])?, self.automaton.all_moves(&sides[1])?);
        let (watch_moves, none) = (self.automaton.all_moves(&watched)?, Targets::new());
        for action in left.keys().chain(right.keys().filter(|action| !left.contains_key(action))) {
            let [left, right, watch] = [&left, &right, &watch_moves].map(|moves| moves.get(action).unwrap_or(&none));
            let bans = watch.iter().map(|(&target, &begins)| Some((begins, self.automaton.as_test(target)?)));
            let bans: Option<Rc<[Ban]>> = bans.collect::<Option<_>>().filter(|_| watch.len() > 1);
            for (region, targets) in self.regions(allowed, [left, right])? {
                let step = |guard: Formula, bans: Rc<[Ban]>| Some(Step { pair: index, guard, action: *action, bans });
                if let Some(bans) = &bans
                    && let Some(possible) = image(&mut self.automaton.formulas, region, bans)?
                {
                    let watch = vec![self.automaton.test(!possible)];
                    self.offer(targets, watch, step(region, bans.clone()));
                    continue;
                }
                for (guard, watch) in self.least_watches(region, watch)? {
                    self.offer(targets.clone(), watch, step(guard, Rc::default()));
                }
            }
        }
        Ok(None)
    }

    fn path_to(&mut self, index: usize, last: Formula, is_on_left: bool) -> Result<Difference, Exhausted> {
        let (formulas, mut guards, mut actions) = (&mut self.automaton.formulas, Vec::new(), Vec::new());
        let (mut later, mut pair) = (last, &self.pairs[index]);
        while let Some(step) = &pair.from {
            // Under bans, only some atoms of the earlier guard may come before a given one of the later.
            let (mut earlier, atom) = (step.guard, formulas.example(later)?.unwrap_or_default());
            for &(before, after) in step.bans.iter() {
                match formulas.value(after, &atom)?.0 {
                    true => earlier = formulas.and(earlier, !before),
                    false => later = formulas.and(later, !after),
                }
            }
            guards.push(later);
            actions.push(step.action);
            (later, pair) = (earlier, &self.pairs[step.pair]);
        }
        guards.push(later);
        guards.reverse();
        actions.reverse();
        Ok(Difference { guards, actions, is_on_left })
    }

    /// Divides the allowed atoms by the targets that each side then has, where those differ.
    fn regions(&mut self, allowed: Formula, sides: [&Targets; 2]) -> Result<Vec<Region>, Exhausted> {
        let formulas = &mut self.automaton.formulas;
        // This spares the division, whose parts may be very many.
        if sides[0].keys().eq(sides[1].keys()) {
            let pairs = sides[0].values().zip(sides[1].values());
            let any_differs = pairs.fold(FALSE, |others, (&left, &right)| {
                let differs = formulas.differ(left, right);
                formulas.or(others, differs)
            });
            if !formulas.is_satisfiable(any_differs)? {
                return Ok(Vec::new());
            }
        }
        let mut regions = vec![(allowed, [Vec::new(), Vec::new()])];
        for (side, (&target, &guard)) in
            [0, 1].into_iter().flat_map(|side| sides[side].iter().map(move |it| (side, it)))
        {
            for index in 0..regions.len() {
                formulas.spend(self.size + regions.len() * (1 + (sides[0].len() + sides[1].len()) / 8))?;
                let (inside, outside) = (formulas.and(regions[index].0, guard), formulas.and(regions[index].0, !guard));
                if formulas.is_satisfiable(inside)? {
                    if formulas.is_satisfiable(outside)? {
                        regions.push((outside, regions[index].1.clone()));
                        regions[index].0 = inside;
                    }
                    regions[index].1[side].push(target);
                }
            }
        }
        regions.retain(|(_, [left, right])| left != right);
        Ok(regions)
    }

    /// The watches that the region's atoms lead to, each with its guard. A smaller watch allows all that a larger one
    /// does, so a larger one is left out.
    fn least_watches(&mut self, region: Formula, targets: &Targets) -> Result<Vec<(Formula, Vec<Program>)>, Exhausted> {
        if targets.is_empty() {
            return Ok(vec![(region, Vec::new())]);
        }
        let (formulas, mut watches, mut left) = (&mut self.automaton.formulas, Vec::new(), region);
        while let Some(mut atom) = formulas.example(left)? {
            formulas.spend(self.size + watches.len() * (1 + targets.len() / 8))?;
            let (mut guard, mut watch, mut all_begin) = (left, Vec::new(), !FALSE);
            for (&target, &begins) in targets {
                let avoiding = formulas.and(guard, !begins);
                if !formulas.value(begins, &atom)?.0 {
                    guard = avoiding;
                } else if let Some(better) = formulas.example(avoiding)? {
                    (guard, atom) = (avoiding, better);
                } else {
                    watch.push(target);
                    all_begin = formulas.and(all_begin, begins);
                }
            }
            watches.push((guard, watch));
            left = formulas.and(left, !all_begin);
        }
        Ok(watches)
    }
}
