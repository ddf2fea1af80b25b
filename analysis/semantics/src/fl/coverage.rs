//! The match warnings: a value that no case matches, and a case that no value reaches.
//!
//! One pass splits the values by the tests in the first column of the matrix of patterns, in the manner of Maranget's
//! "Warnings for pattern matching". The problem is NP-hard, so past a budget there is no warning.

use cutaway_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::display::qualified;
use super::hir::{Case, Literal, PatId};
use super::pattern::{ANY, Kind, Outcome, Pattern, Patterns, Test};
use super::signature::declaration;
use crate::db::Db;
use crate::types::{Builtin, TypeId};
use crate::{Code, Diagnostic};

/// In patterns copied, for one match.
const BUDGET: usize = 2_000_000;

/// `whole` is where to report a missing case; a `try` has none, since it passes on what it does not match.
pub(crate) fn check_cases(patterns: &Patterns<'_>, cases: &[Case], whole: Option<TextRange>) -> Vec<Diagnostic> {
    let mut reached = vec![false; cases.len()];
    let mut warnings = Vec::new();
    for outcome in [Outcome::Value, Outcome::Exception] {
        let rows: Vec<_> = cases.iter().map(|case| patterns.for_outcome(case.pattern, outcome)).collect();
        let rows = rows.iter().zip(cases).enumerate().filter_map(|(index, (pattern, case))| {
            Some(Row { columns: vec![pattern.as_ref()?], case: index, is_guarded: case.guard.is_some() })
        });
        let mut search = Search { db: patterns.db, reached: &mut reached, budget: BUDGET };
        let Ok(missing) = search.missing(rows.collect(), 1) else { return Vec::new() };
        if let (Some(example), Some(range), Outcome::Value) = (missing, whole, outcome) {
            let message = format!("this has no case for `{}`", example[0].text(patterns.db, Spelling::Brief, false));
            let mut warning = Diagnostic::warning(Code::NonExhaustiveMatch, range, message);
            if cases.iter().any(|case| case.guard.is_some()) {
                warning = warning.with_note("a case with `when` does not count, since its condition may be false");
            }
            warnings.push(warning);
        }
    }
    warnings.extend(cases.iter().zip(reached).filter(|(_, reached)| !reached).map(|(case, _)| {
        let message = "this case is never reached: those before it match all that it does";
        Diagnostic::warning(Code::UnusedCase, patterns.body.pats[case.pattern].range, message)
    }));
    warnings
}

/// Patterns that together match all that the cases do not, and of which each is reached.
pub(crate) fn missing_cases(patterns: &Patterns<'_>, cases: &[Case]) -> Option<Vec<String>> {
    let unguarded = cases.iter().filter(|case| case.guard.is_none());
    let rows: Vec<_> = unguarded.filter_map(|case| patterns.for_outcome(case.pattern, Outcome::Value)).collect();
    let rows = rows.iter().map(|pattern| Row { columns: vec![pattern], case: 0, is_guarded: false }).collect();
    let missing = Search { db: patterns.db, reached: &mut [], budget: BUDGET }.all_missing(rows, 1).ok()?;
    let texts = missing.iter().map(|example| example[0].text(patterns.db, Spelling::Source, false));
    (!missing.is_empty()).then(|| texts.collect())
}

/// A pattern for each constructor of the type.
pub(crate) fn variant_patterns(db: &dyn Db, id: TypeId) -> Vec<String> {
    let constructors = (0..).zip(declaration(db, id).constructors());
    constructors
        .map(|(index, it)| Example::Built(Test::Variant(id, index), vec![Example::Any; it.arity()]))
        .map(|example| example.text(db, Spelling::Source, false))
        .collect()
}

/// For the pattern of a `let` or a parameter.
pub(crate) fn check_irrefutable(patterns: &Patterns<'_>, pat: PatId) -> Option<Diagnostic> {
    let pattern = patterns.pattern(pat)?;
    let example = missing_value(patterns.db, &pattern).ok()??;
    let message = format!("this pattern does not match `{}`", example.text(patterns.db, Spelling::Brief, false));
    Some(Diagnostic::warning(Code::NonExhaustiveMatch, patterns.body.pats[pat].range, message))
}

pub(crate) fn is_irrefutable(db: &dyn Db, pattern: &Pattern) -> bool {
    matches!(missing_value(db, pattern), Ok(None))
}

/// Whether some pattern matches every value. If that is too hard to tell, the answer is no.
pub(crate) fn is_exhaustive<'a>(db: &dyn Db, rows: impl Iterator<Item = Vec<&'a Pattern>>, width: usize) -> bool {
    let rows = rows.map(|columns| Row { columns, case: 0, is_guarded: false }).collect();
    matches!(Search { db, reached: &mut [false], budget: BUDGET }.missing(rows, width), Ok(None))
}

fn missing_value(db: &dyn Db, pattern: &Pattern) -> Result<Option<Example>, OverBudget> {
    let row = Row { columns: vec![pattern], case: 0, is_guarded: false };
    let missing = Search { db, reached: &mut [false], budget: BUDGET }.missing(vec![row], 1)?;
    Ok(missing.and_then(|mut examples| examples.pop()))
}

#[derive(Clone)]
struct Row<'a> {
    /// The next column is last.
    columns: Vec<&'a Pattern>,
    case: usize,
    is_guarded: bool,
}

#[derive(Clone)]
enum Example {
    Any,
    Built(Test, Vec<Example>),
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Brief,
    /// With the module of each constructor from the library.
    Source,
}

struct OverBudget;

/// The rows that can match the values that pass one test.
struct Branch<'a> {
    test: Test,
    arity: usize,
    rows: Vec<Row<'a>>,
}

struct Search<'a> {
    db: &'a dyn Db,
    reached: &'a mut [bool],
    budget: usize,
}

impl Search<'_> {
    fn spend(&mut self, cost: usize) -> Result<(), OverBudget> {
        self.budget = self.budget.checked_sub(cost).ok_or(OverBudget)?;
        Ok(())
    }

    /// Marks the rows that some values reach, and gives values for the `width` columns that reach none.
    fn missing(&mut self, mut rows: Vec<Row<'_>>, width: usize) -> Result<Option<Vec<Example>>, OverBudget> {
        let is_sure = |row: &Row<'_>| row.columns.iter().rev().all(|pattern| matches!(pattern.kind, Kind::Any));
        if let Some(last) = rows.iter().position(|row| !row.is_guarded && is_sure(row)) {
            rows.truncate(last + 1);
        }
        if rows.iter().all(is_sure) {
            rows.iter().for_each(|row| self.reached[row.case] = true);
            return Ok(rows.iter().all(|row| row.is_guarded).then(|| vec![Example::Any; width]));
        }

        let (branches, others) = self.split(rows)?;
        let mut missing = None;
        if let Some(example) = self.untested(&branches) {
            missing = self.missing(others, width - 1)?.map(|mut rest| {
                rest.push(example);
                rest
            });
        }
        for Branch { test, arity, rows } in branches {
            if let (Some(mut examples), None) = (self.missing(rows, width - 1 + arity)?, &missing) {
                let parts = examples.drain(width - 1..).rev().collect();
                examples.push(Example::Built(test, parts));
                missing = Some(examples);
            }
        }
        Ok(missing)
    }

    /// Like [`Self::missing`], but gives all such values, for rows without guards.
    fn all_missing(&mut self, rows: Vec<Row<'_>>, width: usize) -> Result<Vec<Vec<Example>>, OverBudget> {
        if rows.is_empty() {
            return Ok(vec![vec![Example::Any; width]]);
        }
        if rows.iter().any(|row| row.columns.iter().all(|pattern| matches!(pattern.kind, Kind::Any))) {
            return Ok(Vec::new());
        }
        let (mut branches, others) = self.split(rows)?;
        match self.untested(&branches) {
            None => {}
            Some(Example::Built(Test::Variant(id, _), _)) => {
                let tested: rustc_hash::FxHashSet<_> = branches.iter().map(|branch| branch.test.clone()).collect();
                for (index, constructor) in (0..).zip(declaration(self.db, id).constructors()) {
                    let (test, arity) = (Test::Variant(id, index), constructor.arity());
                    if !tested.contains(&test) {
                        self.spend((others.len() + 1) * (width + arity))?;
                        let mut rows = others.clone();
                        rows.iter_mut().for_each(|row| row.columns.extend(std::iter::repeat_n(&ANY, arity)));
                        branches.push(Branch { test, arity, rows });
                    }
                }
            }
            // Its values cannot be listed, and a wildcard also covers what each branch lacks.
            Some(_) => {
                let mut missing = self.all_missing(others, width - 1)?;
                missing.iter_mut().for_each(|examples| examples.push(Example::Any));
                return Ok(missing);
            }
        }
        branches.sort_by_key(|branch| if let Test::Variant(_, index) = branch.test { index } else { 0 });
        let mut missing = Vec::new();
        for Branch { test, arity, rows } in branches {
            for mut examples in self.all_missing(rows, width - 1 + arity)? {
                self.spend(width + arity)?;
                let parts = examples.drain(width - 1..).rev().collect();
                examples.push(Example::Built(test.clone(), parts));
                missing.push(examples);
            }
        }
        Ok(missing)
    }

    /// A branch for each test in the next column, and the rows for the values that pass none.
    fn split<'p>(&mut self, rows: Vec<Row<'p>>) -> Result<(Vec<Branch<'p>>, Vec<Row<'p>>), OverBudget> {
        let (mut branches, mut others) = (Vec::<Branch<'p>>::new(), Vec::<Row<'p>>::new());
        let mut by_test: FxHashMap<Test, usize> = FxHashMap::default();
        let widened = |row: &Row<'p>, arity: usize| {
            let mut row = row.clone();
            row.columns.extend(std::iter::repeat_n(&ANY, arity));
            row
        };
        for mut row in rows {
            let mut alternatives = Vec::from_iter(row.columns.pop());
            while let Some(pattern) = alternatives.pop() {
                let (tests, parts) = match &pattern.kind {
                    Kind::Or(more) => {
                        alternatives.extend(more.iter().rev());
                        continue;
                    }
                    Kind::Any => {
                        self.spend((branches.len() + 1) * (row.columns.len() + 1))?;
                        branches.iter_mut().for_each(|branch| branch.rows.push(widened(&row, branch.arity)));
                        others.push(row.clone());
                        continue;
                    }
                    Kind::Test(Test::Range(low, high), parts) => {
                        ((*low..=*high).map(|code| Test::Literal(Literal::Char(code))).collect(), parts)
                    }
                    Kind::Test(test, parts) => (vec![test.clone()], parts),
                };
                for test in tests {
                    self.spend((others.len() + 1) * (row.columns.len() + parts.len() + 1))?;
                    let index = *by_test.entry(test.clone()).or_insert_with(|| {
                        let rows = others.iter().map(|row| widened(row, parts.len())).collect();
                        branches.push(Branch { test, arity: parts.len(), rows });
                        branches.len() - 1
                    });
                    let mut row = row.clone();
                    row.columns.extend(parts.iter().rev());
                    branches[index].rows.push(row);
                }
            }
        }
        Ok((branches, others))
    }

    /// A value that passes none of the branches' tests, if there is one.
    fn untested(&self, branches: &[Branch<'_>]) -> Option<Example> {
        let Some(first) = branches.first() else { return Some(Example::Any) };
        let tested: rustc_hash::FxHashSet<_> = branches.iter().map(|branch| &branch.test).collect();
        let literals = |make: fn(i64) -> Literal| (0..).map(move |count| (Test::Literal(make(count)), 0));
        let mut candidates: Box<dyn Iterator<Item = (Test, usize)>> = match first.test {
            Test::Tuple | Test::Record(_) | Test::Lazy => return None,
            Test::Exception(_) | Test::LocalException(_) => return Some(Example::Any),
            Test::Variant(id, _) => {
                let constructors = (0..).zip(declaration(self.db, id).constructors());
                Box::new(constructors.map(move |(index, constructor)| (Test::Variant(id, index), constructor.arity())))
            }
            Test::Array(_) => Box::new((0..).map(|length| (Test::Array(length), length as usize))),
            Test::Literal(Literal::Int(_)) => Box::new(literals(Literal::Int)),
            Test::Literal(Literal::Int32(_)) => Box::new(literals(|count| Literal::Int32(count as i32))),
            Test::Literal(Literal::Int64(_)) => Box::new(literals(Literal::Int64)),
            Test::Literal(Literal::Float(_)) => Box::new(literals(|count| Literal::Float((count as f64).to_bits()))),
            Test::Literal(Literal::String(_)) => {
                Box::new(literals(|count| Literal::String(vec![b'*'; count as usize].into())))
            }
            Test::Literal(Literal::Char(_)) | Test::Range(..) => {
                let readable_first = (b'a'..=b'z').chain(b'A'..=b'Z').chain(b' '..=b'~').chain(0..=u8::MAX);
                Box::new(readable_first.map(|code| (Test::Literal(Literal::Char(code)), 0)))
            }
        };
        let (test, arity) = candidates.find(|(test, _)| !tested.contains(test))?;
        Some(Example::Built(test, vec![Example::Any; arity]))
    }
}

impl Example {
    /// As a pattern. `is_operand` asks for parentheses unless it is atomic.
    fn text(&self, db: &dyn Db, spelling: Spelling, is_operand: bool) -> String {
        let Self::Built(test, parts) = self else { return "_".to_owned() };
        let joined = |separator: &str| {
            parts.iter().map(|part| part.text(db, spelling, false)).collect::<Vec<_>>().join(separator)
        };
        let compound = match test {
            Test::Tuple => return format!("({})", joined(", ")),
            Test::Array(_) => return format!("[|{}|]", joined("; ")),
            Test::Literal(literal) => return literal.to_string(),
            Test::Exception(_) | Test::LocalException(_) | Test::Range(..) => return "_".to_owned(),
            Test::Record(id) => {
                let fields =
                    declaration(db, *id).fields().iter().zip(parts).filter(|(_, part)| !matches!(part, Self::Any));
                let shown: Vec<_> = fields
                    .map(|(field, part)| format!("{} = {}", field.name, part.text(db, spelling, false)))
                    .collect();
                let rest = if shown.len() < parts.len() { "; _" } else { "" };
                return if shown.is_empty() { "_".to_owned() } else { format!("{{ {}{rest} }}", shown.join("; ")) };
            }
            Test::Lazy => format!("lazy {}", parts[0].text(db, spelling, true)),
            Test::Variant(TypeId::Builtin(Builtin::List), 1) => {
                format!("{} :: {}", parts[0].text(db, spelling, true), parts[1].text(db, spelling, false))
            }
            Test::Variant(id, index) => {
                let module = match id {
                    TypeId::Declared(item, _) if spelling == Spelling::Source => item.module(db),
                    _ => None,
                };
                let name = qualified(module, &declaration(db, *id).constructors()[*index as usize].name);
                match &parts[..] {
                    [] => return name,
                    [only] => format!("{name} {}", only.text(db, spelling, true)),
                    _ => format!("{name} ({})", joined(", ")),
                }
            }
        };
        if is_operand { format!("({compound})") } else { compound }
    }
}
