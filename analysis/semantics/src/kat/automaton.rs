//! Programs, and their partial derivatives as an automaton whose transitions are guarded by formulas.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formulas::{FALSE, Formula, Formulas, TRUE};
use crate::meter::Exhausted;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Program(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Test(Formula),
    Action(u32),
    Sequence(Program, Program),
    Choice(Program, Program),
    Star(Program),
}

/// For each action, the programs that may be left after it, each with the guard under which it is.
pub(super) type Moves = BTreeMap<u32, BTreeMap<Program, Formula>>;

/// A state is what is left of a program, and so a program itself. Equal ones are built once.
pub(super) struct Automaton<'db> {
    pub(super) formulas: Formulas<'db>,
    shapes: IndexSet<Shape, FxBuildHasher>,
    /// For each program, the atoms on which it may end without an action.
    endings: Vec<Formula>,
    moves: FxHashMap<Program, Rc<Moves>>,
    move_count: usize,
}

impl<'db> Automaton<'db> {
    pub(super) fn new(formulas: Formulas<'db>) -> Self {
        Self { formulas, shapes: IndexSet::default(), endings: Vec::new(), moves: FxHashMap::default(), move_count: 0 }
    }

    fn add(&mut self, shape: Shape, ending: Formula) -> Program {
        let (index, is_new) = self.shapes.insert_full(shape);
        self.endings.extend(is_new.then_some(ending));
        Program(index as u32)
    }

    fn shape(&self, program: Program) -> Shape {
        self.shapes[program.0 as usize]
    }

    /// Of a test, this is the test.
    pub(super) fn ending(&self, program: Program) -> Formula {
        self.endings[program.0 as usize]
    }

    pub(super) fn as_test(&self, program: Program) -> Option<Formula> {
        if let Shape::Test(formula) = self.shape(program) { Some(formula) } else { None }
    }

    pub(super) fn test(&mut self, formula: Formula) -> Program {
        self.add(Shape::Test(formula), formula)
    }

    pub(super) fn action(&mut self, action: u32) -> Program {
        self.add(Shape::Action(action), FALSE)
    }

    pub(super) fn sequence(&mut self, first: Program, second: Program) -> Program {
        let ending = self.formulas.and(self.ending(first), self.ending(second));
        match (self.shape(first), self.shape(second)) {
            (Shape::Test(FALSE), _) | (_, Shape::Test(FALSE)) | (Shape::Test(_), Shape::Test(_)) => self.test(ending),
            (Shape::Test(TRUE), _) => second,
            (_, Shape::Test(TRUE)) => first,
            _ => self.add(Shape::Sequence(first, second), ending),
        }
    }

    pub(super) fn choice(&mut self, a: Program, b: Program) -> Program {
        let ending = self.formulas.or(self.ending(a), self.ending(b));
        match (self.shape(a), self.shape(b)) {
            (Shape::Test(_), Shape::Test(_)) => self.test(ending),
            (Shape::Test(FALSE), _) => b,
            (_, shape) if shape == Shape::Test(FALSE) || a == b => a,
            _ => self.add(Shape::Choice(a.min(b), a.max(b)), ending),
        }
    }

    pub(super) fn star(&mut self, body: Program) -> Program {
        match self.shape(body) {
            Shape::Test(_) => self.test(TRUE),
            Shape::Star(_) => body,
            _ => self.add(Shape::Star(body), TRUE),
        }
    }

    /// The atoms on which one of the programs may end.
    pub(super) fn any_ending(&mut self, programs: impl IntoIterator<Item = Program>) -> Formula {
        programs.into_iter().fold(FALSE, |others, program| self.formulas.or(others, self.ending(program)))
    }

    /// The moves of any of the programs.
    pub(super) fn all_moves(&mut self, programs: &[Program]) -> Result<Rc<Moves>, Exhausted> {
        if let &[only] = programs {
            return self.moves(only);
        }
        let mut all = Moves::new();
        for &program in programs {
            for (&action, targets) in self.moves(program)?.iter() {
                targets.iter().try_for_each(|(&target, &guard)| self.add_move(&mut all, action, target, guard))?;
            }
        }
        Ok(all.into())
    }

    fn add_move(&mut self, moves: &mut Moves, action: u32, target: Program, guard: Formula) -> Result<(), Exhausted> {
        let known = moves.entry(action).or_default().entry(target).or_insert(FALSE);
        *known = self.formulas.or(*known, guard);
        self.formulas.spend(self.move_count)
    }

    pub(super) fn moves(&mut self, program: Program) -> Result<Rc<Moves>, Exhausted> {
        if let Some(known) = self.moves.get(&program) {
            return Ok(known.clone());
        }
        let (mut moves, mut seen) = (Moves::new(), FxHashSet::default());
        // A part of the program, what follows that part, and the guard under which it is reached without an action.
        let mut pending = vec![(program, self.test(TRUE), TRUE)];
        while let Some(task @ (part, rest, guard)) = pending.pop() {
            self.formulas.spend(seen.len().max(self.shapes.len()))?;
            match self.shape(part) {
                Shape::Test(_) => {}
                _ if guard == FALSE || !seen.insert(task) => {}
                Shape::Action(_) if !self.formulas.is_satisfiable(guard)? => {}
                Shape::Action(action) => self.add_move(&mut moves, action, rest, guard)?,
                Shape::Choice(a, b) => pending.extend([(b, rest, guard), (a, rest, guard)]),
                Shape::Star(body) => pending.push((body, self.sequence(part, rest), guard)),
                Shape::Sequence(first, second) => {
                    pending.push((second, rest, self.formulas.and(guard, self.ending(first))));
                    if !matches!(self.shape(first), Shape::Test(_)) {
                        pending.push((first, self.sequence(second, rest), guard));
                    }
                }
            }
        }
        self.move_count += moves.values().map(|targets| 4 + targets.len()).sum::<usize>();
        Ok(self.moves.entry(program).or_insert(moves.into()).clone())
    }
}
