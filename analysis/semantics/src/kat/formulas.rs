//! Boolean formulas over the tests, as a shared graph of conjunctions and negations, and their satisfiability.
//!
//! Each formula knows its value on a few random atoms, which shows most of them satisfiable at once. The rest go to a
//! SAT solver. Unlike a BDD's, its work does not depend on an order of the tests.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Not;

use batsat::{Callbacks, Lit, Solver, SolverInterface, lbool};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::meter::{Exhausted, Meter};

/// The most entries in any one table of a decision.
pub(super) const MAX_ENTRIES: usize = 8_000_000;
/// The solver gives a value to every variable that it has, so it is replaced when it has more than this.
const SOLVER_VARIABLES: usize = 200;

/// The index of a gate, doubled, plus 1 if it is negated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Formula(u32);

pub(super) const FALSE: Formula = Formula(0);
pub(super) const TRUE: Formula = Formula(1);

/// The values of some tests. Where it must give a value to another, that is false.
pub(super) type Atom = BTreeMap<u32, bool>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    Test(u32),
    And(Formula, Formula),
}

/// A formula's value on each of the random atoms.
type Samples = [u64; 4];

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Formula {
    pub(super) fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Stops the solver after so many of its steps, so that the meter can be asked.
#[derive(Default)]
struct Allowance(Cell<usize>);

impl Callbacks for Allowance {
    fn stop(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

pub(super) struct Formulas<'db> {
    pub(super) meter: Meter<'db>,
    pub(super) test_count: usize,
    gates: IndexSet<Gate, FxBuildHasher>,
    samples: Vec<Samples>,
    satisfiable: FxHashMap<Formula, bool>,
    solver: Solver<Allowance>,
    /// The gates that the solver knows.
    literals: FxHashMap<usize, Lit>,
}

impl<'db> Formulas<'db> {
    pub(super) fn new(meter: Meter<'db>) -> Self {
        let (satisfiable, solver, literals) = Default::default();
        Self {
            meter,
            test_count: 0,
            gates: IndexSet::from_iter([Gate::False]),
            samples: vec![[0; 4]],
            satisfiable,
            solver,
            literals,
        }
    }

    /// Counts a step of work, and bounds a table that has `entries`.
    pub(super) fn spend(&mut self, entries: usize) -> Result<(), Exhausted> {
        if entries.max(self.gates.len()) > MAX_ENTRIES { Err(Exhausted::Memory) } else { self.meter.spend(1) }
    }

    fn add(&mut self, gate: Gate, samples: Samples) -> Formula {
        let (index, is_new) = self.gates.insert_full(gate);
        self.samples.extend(is_new.then_some(samples));
        Formula(2 * index as u32)
    }

    pub(super) fn gate(&self, index: usize) -> Gate {
        self.gates[index]
    }

    fn samples(&self, formula: Formula) -> Samples {
        self.samples[formula.gate()].map(|bits| if formula.is_negated() { !bits } else { bits })
    }

    pub(super) fn test(&mut self, test: u32) -> Formula {
        let random =
            |round: u32| (0..3).fold(0, |bits: u64, _| FxBuildHasher.hash_one((bits ^ bits >> 29, test, round)));
        // Some atoms are mostly true and some mostly false, for the long conjunctions that even ones never satisfy.
        let samples = [random(0), random(1), random(2) & random(3) & random(4), random(5) | random(6) | random(7)];
        self.test_count = self.test_count.max(test as usize + 1);
        self.add(Gate::Test(test), samples)
    }

    pub(super) fn and(&mut self, a: Formula, b: Formula) -> Formula {
        let (a, b) = (a.min(b), a.max(b));
        // Only the later of two can have the other as a part.
        let implies = |part: Formula| {
            b == part || !b.is_negated() && matches!(self.gates[b.gate()], Gate::And(x, y) if x == part || y == part)
        };
        if a == FALSE || implies(!a) {
            FALSE
        } else if a == TRUE || implies(a) {
            b
        } else {
            let (first, second) = (self.samples(a), self.samples(b));
            self.add(Gate::And(a, b), std::array::from_fn(|index| first[index] & second[index]))
        }
    }

    pub(super) fn or(&mut self, a: Formula, b: Formula) -> Formula {
        !self.and(!a, !b)
    }

    pub(super) fn differ(&mut self, a: Formula, b: Formula) -> Formula {
        let (only_a, only_b) = (self.and(a, !b), self.and(!a, b));
        self.or(only_a, only_b)
    }

    pub(super) fn is_satisfiable(&mut self, formula: Formula) -> Result<bool, Exhausted> {
        self.spend(0)?;
        if formula == FALSE || self.samples(formula) != [0; 4] {
            return Ok(formula != FALSE);
        }
        if let Some(&known) = self.satisfiable.get(&formula) {
            return Ok(known);
        }
        let found = self.solve(formula)?;
        self.satisfiable.insert(formula, found);
        Ok(found)
    }

    /// Values of a few tests that make the formula true, whatever the others are.
    pub(super) fn example(&mut self, formula: Formula) -> Result<Option<Atom>, Exhausted> {
        if !self.is_satisfiable(formula)? {
            return Ok(None);
        }
        let sample = self.samples(formula).into_iter().enumerate().find(|&(_, bits)| bits != 0);
        if sample.is_none() {
            self.solve(formula)?;
        }
        let value = |this: &Self, gate: usize| match sample {
            Some((word, bits)) => this.samples[gate][word] >> bits.trailing_zeros() & 1 == 1,
            None => this.solver.value_lit(this.literals[&gate]) == lbool::TRUE,
        };
        Ok(Some(self.reasons(formula, |gate| value(self, gate))))
    }

    /// The formula's value on the atom, and the part of the atom that decides it.
    pub(super) fn value(&mut self, formula: Formula, atom: &Atom) -> Result<(bool, Atom), Exhausted> {
        let mut values = FxHashMap::<usize, bool>::default();
        for gate in self.gates_of(formula, |_| false) {
            self.meter.spend(1)?;
            let value = match self.gates[gate] {
                Gate::False => false,
                Gate::Test(test) => atom.get(&test) == Some(&true),
                Gate::And(a, b) => [a, b].iter().all(|part| values[&part.gate()] != part.is_negated()),
            };
            values.insert(gate, value);
        }
        Ok((values[&formula.gate()] != formula.is_negated(), self.reasons(formula, |gate| values[&gate])))
    }

    /// A true conjunction needs both its parts, and a false one needs only one false part.
    fn reasons(&self, formula: Formula, value: impl Fn(usize) -> bool) -> Atom {
        let (mut atom, mut seen, mut pending) = (Atom::new(), FxHashSet::default(), vec![formula.gate()]);
        while let Some(gate) = pending.pop() {
            match self.gates[gate] {
                _ if !seen.insert(gate) => {}
                Gate::False => {}
                Gate::Test(test) => _ = atom.insert(test, value(gate)),
                Gate::And(a, b) if value(gate) => pending.extend([a.gate(), b.gate()]),
                Gate::And(a, b) => {
                    let false_parts = [a, b].into_iter().filter(|part| value(part.gate()) == part.is_negated());
                    pending.extend(false_parts.map(Formula::gate).min_by_key(|part| !seen.contains(part)));
                }
            }
        }
        atom
    }

    /// The gates of the formula, each after its parts, short of those that are known.
    pub(super) fn gates_of(&self, formula: Formula, is_known: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![formula.gate()]);
        while let Some(gate) = pending.pop() {
            if let (true, Gate::And(a, b)) = (!is_known(gate) && seen.insert(gate), self.gates[gate]) {
                pending.extend([a.gate(), b.gate()]);
            }
        }
        let mut gates = Vec::from_iter(seen);
        gates.sort_unstable();
        gates
    }

    fn literal(&self, formula: Formula) -> Lit {
        self.literals[&formula.gate()] ^ formula.is_negated()
    }

    fn solve(&mut self, formula: Formula) -> Result<bool, Exhausted> {
        if self.literals.len() > SOLVER_VARIABLES {
            (self.solver, self.literals) = Default::default();
        }
        for gate in self.gates_of(formula, |gate| self.literals.contains_key(&gate)) {
            self.meter.spend(4)?;
            let own = Lit::new(self.solver.new_var_default(), true);
            self.literals.insert(gate, own);
            if let Gate::And(a, b) = self.gates[gate] {
                let (a, b) = (self.literal(a), self.literal(b));
                for mut clause in [vec![!own, a], vec![!own, b], vec![own, !a, !b]] {
                    self.solver.add_clause_reuse(&mut clause);
                }
            }
        }
        let mut allowance = 1_000 + 2 * self.literals.len();
        loop {
            let before = self.solver.num_propagations();
            self.solver.cb().0.set(allowance);
            let answer = self.solver.solve_limited(&[self.literal(formula)]);
            self.meter.spend((self.solver.num_propagations() - before) as usize)?;
            if answer != lbool::UNDEF {
                return Ok(answer == lbool::TRUE);
            }
            allowance += allowance / 16;
        }
    }
}
