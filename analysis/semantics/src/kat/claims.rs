//! The verdict on each claim, as a query of its own.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::automaton::{Automaton, Program};
use super::decide::{Run, counterexample};
use super::formulas::{FALSE, Formulas, TRUE};
use super::read::{Expr, ExprId, Role, Statement, statement};
use crate::db::{Db, File, Item};
use crate::meter::{Exhausted, Meter};
use crate::scope::{Namespace, file_scope};
use crate::{Code, Diagnostic, Evaluation, Halt, Patience, Site};

/// The name that each assumption declares, by which later claims find it.
pub(super) const ASSUMPTION: &str = "assume";

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Verdict {
    Holds,
    Fails {
        run: String,
        is_on_left: bool,
    },
    Undecided(Exhausted),
    /// It has an error, or rests on an item that has.
    Unknown,
}

#[salsa::tracked]
pub(super) fn assumptions_before(db: &dyn Db, item: Item) -> Vec<Item> {
    let scope = file_scope(db, item.file(db));
    let positions = scope.declared_before(Namespace::Assumption, ASSUMPTION, scope.position(item).unwrap_or_default());
    positions.iter().map(|&position| scope.items()[position as usize]).collect()
}

#[salsa::tracked]
pub(super) fn verdict(db: &dyn Db, claim: Item) -> Verdict {
    let steps = match db.patience() {
        Patience::Editor => 20_000_000,
        Patience::Command { fuel } => fuel.unwrap_or(u64::MAX),
    };
    let (tests, actions, programs) = Default::default();
    let mut builder =
        Builder { db, automaton: Automaton::new(Formulas::new(Meter::new(db, steps))), tests, actions, programs };
    builder.decide(claim).unwrap_or(Verdict::Unknown)
}

pub(super) fn diagnostic(db: &dyn Db, claim: Item) -> Option<Diagnostic> {
    let Statement { range, roots, .. } = Some(statement(db, claim)).filter(|it| it.is_claim())?;
    match verdict(db, claim) {
        Verdict::Holds | Verdict::Unknown => None,
        Verdict::Fails { run, is_on_left } => {
            let (has, lacks) = if *is_on_left { ("left", "right") } else { ("right", "left") };
            let message = format!("the {has} side has the run `{run}`, and the {lacks} side does not");
            let error = Diagnostic::error(Code::NotEquivalent, *range, message)
                .with_related(roots[usize::from(!is_on_left)].1, "this side has the run")
                .with_note("no shorter run tells the sides apart; a test that is not shown may have either value");
            Some(error)
        }
        Verdict::Undecided(why) => {
            let warning = Diagnostic::warning(Code::Undecided, *range, format!("this claim is undecided: {why}"));
            let may_go_on = db.patience() == Patience::Editor && matches!(why, Exhausted::Steps(_));
            Some(if may_go_on {
                warning.with_hint("`cutaway check` works on it for as long as it takes")
            } else {
                warning
            })
        }
    }
}

pub(super) fn run(db: &dyn Db, file: File, mut evaluation: Evaluation<'_>) -> Result<(), Halt> {
    for &item in file_scope(db, file).items().iter().filter(|&&item| statement(db, item).is_claim()) {
        let site = Some(Site { item, range: statement(db, item).range });
        match verdict(db, item) {
            Verdict::Holds => evaluation.print("holds")?,
            Verdict::Fails { .. } => evaluation.print("fails")?,
            Verdict::Undecided(why) => return Err(Halt::Failed { message: why.as_run_time_error(), site }),
            Verdict::Unknown => return Err(Halt::NotRunnable(crate::NotCompilable::UsesBrokenDefinition)),
        }
    }
    Ok(())
}

struct Builder<'db> {
    db: &'db dyn Db,
    automaton: Automaton<'db>,
    tests: IndexSet<&'db SmolStr>,
    actions: IndexSet<&'db SmolStr>,
    /// Those of each item's roots.
    programs: FxHashMap<Item, Vec<Program>>,
}

impl<'db> Builder<'db> {
    fn decide(&mut self, claim: Item) -> Option<Verdict> {
        let [left, right] = self.roots(claim)?.try_into().ok()?;
        let assumptions = assumptions_before(self.db, claim).iter().map(|&item| self.roots(item)?.pop());
        let assumptions: Vec<_> = assumptions.collect::<Option<_>>()?;
        let is_inclusion = statement(self.db, claim).role == Role::Inclusion;
        let left = if is_inclusion { self.automaton.choice(left, right) } else { left };
        Some(match counterexample(&mut self.automaton, [left, right], &assumptions) {
            Ok(None) => Verdict::Holds,
            Ok(Some(run)) => Verdict::Fails { is_on_left: run.is_on_left, run: self.written(&run) },
            Err(why) => Verdict::Undecided(why),
        })
    }

    /// Builds the `let`s that it uses first, without recursion, since their chain may be as long as the file.
    fn roots(&mut self, wanted: Item) -> Option<Vec<Program>> {
        let mut pending = vec![wanted];
        while let Some(&item) = pending.last() {
            let (statement, waiting) =
                (Some(statement(self.db, item)).filter(|it| it.errors.is_empty())?, pending.len());
            if self.programs.contains_key(&item) {
                pending.pop();
                continue;
            }
            let used =
                statement.exprs.iter().filter_map(|it| if let Expr::Defined(item) = it { Some(*item) } else { None });
            pending.extend(used.filter(|used| !self.programs.contains_key(used)));
            if pending.len() == waiting {
                let mut built = Vec::new();
                statement.exprs.iter().for_each(|expr| built.push(self.program(expr, &built)));
                self.programs.insert(item, statement.roots.iter().map(|&(root, _)| built[root]).collect());
            }
        }
        self.programs.get(&wanted).cloned()
    }

    fn program(&mut self, expr: &'db Expr, built: &[Program]) -> Program {
        let automaton = &mut self.automaton;
        let negated = |automaton: &mut Automaton<'_>, test: ExprId| automaton.test(!automaton.ending(built[test]));
        match *expr {
            Expr::Constant(truth) => automaton.test(if truth { TRUE } else { FALSE }),
            Expr::Test(ref name) => {
                let formula = automaton.formulas.test(self.tests.insert_full(name).0 as u32);
                automaton.test(formula)
            }
            Expr::Action(ref name) => automaton.action(self.actions.insert_full(name).0 as u32),
            Expr::Defined(item) => self.programs[&item][0],
            Expr::Not(test) => negated(automaton, test),
            Expr::Star(body) => automaton.star(built[body]),
            Expr::Sequence(ref parts) => {
                parts.iter().rfold(automaton.test(TRUE), |rest, &part| automaton.sequence(built[part], rest))
            }
            Expr::Choice(ref parts) => {
                // In one order, so that choices between the same programs are the same program.
                let parts = std::collections::BTreeSet::from_iter(parts.iter().map(|&part| built[part]));
                parts.into_iter().fold(automaton.test(FALSE), |others, part| automaton.choice(others, part))
            }
            Expr::If(condition, first, second) => {
                let (first, otherwise) =
                    (automaton.sequence(built[condition], built[first]), negated(automaton, condition));
                let second = automaton.sequence(otherwise, built[second]);
                automaton.choice(first, second)
            }
            Expr::While(condition, body) => {
                let (round, exit) = (automaton.sequence(built[condition], built[body]), negated(automaton, condition));
                let rounds = automaton.star(round);
                automaton.sequence(rounds, exit)
            }
        }
    }

    fn written(&self, run: &Run) -> String {
        let mut parts = Vec::new();
        for (step, atom) in run.atoms.iter().enumerate() {
            let mut tests: Vec<_> = atom.iter().map(|(&test, &value)| (self.tests[test as usize], value)).collect();
            tests.sort_by_key(|&(name, _)| (name.trim_end_matches(char::is_numeric), name.len(), name));
            let tests = tests.iter().map(|(name, value)| format!("{}{name}", if *value { "" } else { "~" }));
            parts.push(format!("[{}]", Vec::from_iter(tests).join(" ")));
            parts.extend(run.actions.get(step).map(|&action| self.actions[action as usize].to_string()));
        }
        parts.join(" ")
    }
}
