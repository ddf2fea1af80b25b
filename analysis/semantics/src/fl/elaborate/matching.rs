//! Compiles patterns to simple tests.
//!
//! The result is a backtracking automaton: rows that start alike are tested together, and when they all fail, control
//! jumps to one shared copy of the rest. No row is ever copied, so the code is linear in the patterns.

use cutaway_lowering::core_ir::{self as core, ExprKind, LocalId, Statement};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::{Elaborator, Place, exception_name};
use crate::fl::coverage::is_exhaustive;
use crate::fl::hir::{BinderId, Case, Expr, ExprId, Literal, PatId};
use crate::fl::pattern::{ANY, Kind, Outcome, Pattern, Test};
use crate::fl::signature::declaration;
use crate::types::{Builtin, TypeId};

#[derive(Clone)]
struct Row<'p> {
    /// One for each column.
    patterns: Vec<&'p Pattern>,
    bound: Vec<(BinderId, LocalId)>,
    guard: Option<ExprId>,
    action: Action,
}

#[derive(Clone)]
enum Action {
    Body(ExprId),
    /// Goes on at a label, with the values of these names.
    Jump(LocalId, Vec<BinderId>),
    /// Whatever the caller of the match builds.
    Inside,
}

/// What to do when no row matches.
#[derive(Clone, Copy)]
enum Unmatched {
    Fail,
    RaiseAgain(LocalId),
}

type Inside<'a, 'db> = &'a mut dyn FnMut(&mut Elaborator<'db>) -> core::ExprId;

struct Matcher<'a, 'db> {
    out: &'a mut Elaborator<'db>,
    inside: Option<Inside<'a, 'db>>,
    range: TextRange,
}

fn binders_in(pattern: &Pattern, binders: &mut Vec<BinderId>) {
    binders.extend(&pattern.binders);
    match &pattern.kind {
        Kind::Any => {}
        Kind::Test(_, parts) => parts.iter().for_each(|part| binders_in(part, binders)),
        Kind::Or(alternatives) => binders_in(&alternatives[0], binders),
    }
}

impl<'db> Elaborator<'db> {
    /// Matches each value against its pattern, around what `inside` builds.
    pub(super) fn destructure(
        &mut self,
        values: &[(PatId, LocalId, TextRange)],
        inside: Inside<'_, 'db>,
    ) -> core::ExprId {
        let Some(&(.., range)) = values.last() else { return inside(self) };
        let patterns: Option<Vec<_>> = values.iter().map(|&(pat, ..)| self.patterns().pattern(pat)).collect();
        let Some(patterns) = patterns else { return self.broken(range) };
        let row = Row { patterns: patterns.iter().collect(), bound: Vec::new(), guard: None, action: Action::Inside };
        let columns = values.iter().map(|&(_, local, _)| local).collect();
        Matcher { out: self, inside: Some(inside), range }.whole(columns, vec![row], Unmatched::Fail)
    }

    pub(super) fn match_local(&mut self, value: LocalId, cases: &[Case], range: TextRange) -> core::ExprId {
        self.match_outcome(value, cases, Outcome::Value, Unmatched::Fail, &FxHashMap::default(), range)
    }

    /// `shared` has the action of each case whose body is not to be built here.
    fn match_outcome(
        &mut self,
        value: LocalId,
        cases: &[Case],
        outcome: Outcome,
        unmatched: Unmatched,
        shared: &FxHashMap<ExprId, Action>,
        range: TextRange,
    ) -> core::ExprId {
        let patterns = self.case_patterns(cases, outcome);
        let rows = patterns.iter().map(|(case, pattern)| {
            let action = shared.get(&case.body).cloned().unwrap_or(Action::Body(case.body));
            Row { patterns: vec![pattern], bound: Vec::new(), guard: case.guard, action }
        });
        Matcher { out: self, inside: None, range }.whole(vec![value], rows.collect(), unmatched)
    }

    fn case_patterns(&mut self, cases: &[Case], outcome: Outcome) -> Vec<(Case, Pattern)> {
        let patterns = self.patterns();
        let has_neither = |case: &Case| {
            [Outcome::Value, Outcome::Exception].iter().all(|&it| patterns.for_outcome(case.pattern, it).is_none())
        };
        self.is_broken |= cases.iter().any(has_neither);
        cases.iter().filter_map(|&case| Some((case, patterns.for_outcome(case.pattern, outcome)?))).collect()
    }

    pub(super) fn match_expr(&mut self, scrutinee: ExprId, cases: &[Case], range: TextRange) -> core::ExprId {
        let catching = self.case_patterns(cases, Outcome::Exception);
        if !catching.is_empty() {
            return self.match_or_catch(scrutinee, cases, &catching, range);
        }
        let mut statements = Vec::new();
        let Expr::Tuple(parts) = &self.body.exprs[self.body.bare(scrutinee)].kind else {
            let value = self.expr(scrutinee);
            let value = self.name("value", value, &mut statements);
            let result = self.match_local(value, cases, range);
            return self.sequence(statements, result, range);
        };

        // The parts of a tuple that is matched at once are evaluated from the left, also in OCaml.
        let columns: Vec<_> =
            self.exprs(parts).into_iter().map(|part| self.name("part", part, &mut statements)).collect();
        let patterns = self.case_patterns(cases, Outcome::Value);
        let rows = patterns.iter().map(|(case, pattern)| {
            let patterns = match &pattern.kind {
                Kind::Test(_, parts) if pattern.binders.is_empty() => parts.iter().collect(),
                Kind::Any if pattern.binders.is_empty() => vec![&ANY; columns.len()],
                _ => return None,
            };
            Some(Row { patterns, bound: Vec::new(), guard: case.guard, action: Action::Body(case.body) })
        });
        let result = if let Some(rows) = rows.collect() {
            Matcher { out: self, inside: None, range }.whole(columns, rows, Unmatched::Fail)
        } else {
            let fields = columns.into_iter().map(|column| self.local(column, range)).collect();
            let tuple = self.block(0, None, fields, range);
            let tuple = self.name("tuple", tuple, &mut statements);
            self.match_local(tuple, cases, range)
        };
        self.sequence(statements, result, range)
    }

    fn match_or_catch(
        &mut self,
        scrutinee: ExprId,
        cases: &[Case],
        catching: &[(Case, Pattern)],
        range: TextRange,
    ) -> core::ExprId {
        // A case for both a value and an exception gets a label, so that its body is built once.
        let (mut shared, mut joins) = (FxHashMap::default(), Vec::new());
        for (case, pattern) in catching.iter().filter(|(case, _)| self.body.matches_values(case.pattern)) {
            let (label, mut binders) = (self.unit.local("case"), Vec::new());
            binders_in(pattern, &mut binders);
            joins.push((label, self.join_parameters(&binders), self.expr(case.body)));
            shared.insert(case.body, Action::Jump(label, binders));
        }
        let (body, value, exception) = (self.expr(scrutinee), self.unit.local("value"), self.unit.local("error"));
        let on_value = self.match_outcome(value, cases, Outcome::Value, Unmatched::Fail, &shared, range);
        let handler =
            self.match_outcome(exception, cases, Outcome::Exception, Unmatched::RaiseAgain(exception), &shared, range);
        let whole = self.add(ExprKind::Try { body, value, on_value, exception, handler }, range);
        joins.into_iter().fold(whole, |body, (label, parameters, target)| {
            self.add(ExprKind::Join { label, parameters, target, body }, range)
        })
    }

    pub(super) fn try_expr(&mut self, body: ExprId, cases: &[Case], range: TextRange) -> core::ExprId {
        let (body, value, exception) = (self.expr(body), self.unit.local("value"), self.unit.local("error"));
        let on_value = self.local(value, range);
        let handler = self.match_outcome(
            exception,
            cases,
            Outcome::Value,
            Unmatched::RaiseAgain(exception),
            &FxHashMap::default(),
            range,
        );
        self.add(ExprKind::Try { body, value, on_value, exception, handler }, range)
    }

    fn join_parameters(&mut self, binders: &[BinderId]) -> Vec<LocalId> {
        let parameter = |&binder: &BinderId| {
            let local = self.unit.local(self.body.binders[binder].name.clone());
            self.places.insert(binder, Place::Local(local));
            local
        };
        binders.iter().map(parameter).collect()
    }
}

/// In each method, `fail` is the label for values that match no row. Without one, some row is known to match.
impl<'p> Matcher<'_, '_> {
    fn whole(&mut self, columns: Vec<LocalId>, rows: Vec<Row<'p>>, unmatched: Unmatched) -> core::ExprId {
        let sure_rows = rows.iter().filter(|row| row.guard.is_none()).map(|row| row.patterns.clone());
        if is_exhaustive(self.out.db, sure_rows, columns.len()) {
            return self.rows(&columns, rows, None);
        }
        let range = self.range;
        self.or_else(
            |this, label| this.rows(&columns, rows, Some(label)),
            |this| match unmatched {
                Unmatched::Fail => this.out.raise_located("Match_failure", range),
                Unmatched::RaiseAgain(exception) => {
                    let exception = this.out.local(exception, range);
                    this.out.add(ExprKind::Raise { exception, again: true }, range)
                }
            },
        )
    }

    fn or_else(
        &mut self,
        first: impl FnOnce(&mut Self, LocalId) -> core::ExprId,
        second: impl FnOnce(&mut Self) -> core::ExprId,
    ) -> core::ExprId {
        let label = self.out.unit.local("otherwise");
        let body = first(self, label);
        if !self.out.used_labels.contains(&label) {
            return body;
        }
        let target = second(self);
        self.out.add(ExprKind::Join { label, parameters: Vec::new(), target, body }, self.range)
    }

    fn fail(&mut self, fail: Option<LocalId>) -> core::ExprId {
        match fail {
            Some(label) => self.out.jump(label, Vec::new(), self.range),
            None => self.out.unit_value(self.range),
        }
    }

    fn rows(&mut self, columns: &[LocalId], mut rows: Vec<Row<'p>>, fail: Option<LocalId>) -> core::ExprId {
        let Some(first) = rows.first() else { return self.fail(fail) };
        let Some(column) = first.patterns.iter().position(|pattern| !matches!(pattern.kind, Kind::Any)) else {
            let row = rows.remove(0);
            return self.act(columns, row, rows, fail);
        };
        let goes_with_first = |row: &&Row<'p>| match (&first.patterns[column].kind, &row.patterns[column].kind) {
            (Kind::Test(Test::Tuple | Test::Record(_), _), Kind::Any) => true,
            (Kind::Test(Test::Range(..), _), _) | (_, Kind::Test(Test::Range(..), _)) => false,
            (Kind::Test(..), Kind::Test(..)) => true,
            _ => false,
        };
        let count = 1 + rows[1..].iter().take_while(goes_with_first).count();
        let alike: Vec<_> = rows.drain(..count).collect();
        if rows.is_empty() {
            return self.column(columns, column, alike, fail);
        }
        self.or_else(
            |this, label| this.column(columns, column, alike, Some(label)),
            |this| this.rows(columns, rows, fail),
        )
    }

    /// For a row whose patterns have all matched.
    fn act(&mut self, columns: &[LocalId], row: Row<'p>, others: Vec<Row<'p>>, fail: Option<LocalId>) -> core::ExprId {
        let last = row
            .patterns
            .iter()
            .zip(columns)
            .flat_map(|(pattern, &local)| pattern.binders.iter().map(move |&it| (it, local)));
        for (binder, local) in row.bound.iter().copied().chain(last) {
            self.out.places.insert(binder, Place::Local(local));
        }
        let guard = row.guard.map(|guard| (self.out.expr(guard), self.out.body.exprs[guard].range));
        let action = match (row.action, &mut self.inside) {
            (Action::Body(body), _) => self.out.expr(body),
            (Action::Inside, Some(inside)) => inside(self.out),
            (Action::Inside, None) => self.out.broken(self.range),
            (Action::Jump(label, binders), _) => {
                let arguments = binders.into_iter().map(|binder| self.out.variable(binder, self.range)).collect();
                self.out.jump(label, arguments, self.range)
            }
        };
        let Some((guard, range)) = guard else { return action };
        let otherwise = self.rows(columns, others, fail);
        self.out.branch(guard, action, otherwise, range)
    }

    /// Tests one column, for rows that have the same kind of pattern there.
    fn column(
        &mut self,
        columns: &[LocalId],
        column: usize,
        rows: Vec<Row<'p>>,
        fail: Option<LocalId>,
    ) -> core::ExprId {
        let mut rest = columns.to_vec();
        let value = rest.remove(column);
        let (mut branches, mut by_test) = (Vec::<Branch<'p>>::new(), FxHashMap::default());
        for mut row in rows {
            let pattern = row.patterns.remove(column);
            row.bound.extend(pattern.binders.iter().map(|&binder| (binder, value)));
            let (index, parts) = match &pattern.kind {
                Kind::Or(alternatives) => return self.alternatives(value, alternatives, &rest, row, fail),
                Kind::Any => (0, vec![&ANY; branches[0].arity]),
                Kind::Test(test, parts) => {
                    let index = *by_test.entry(test).or_insert_with(|| {
                        branches.push(Branch { test, arity: parts.len(), range: pattern.range, rows: Vec::new() });
                        branches.len() - 1
                    });
                    (index, parts.iter().collect())
                }
            };
            row.patterns.splice(0..0, parts);
            branches[index].rows.push(row);
        }
        self.switch(value, &rest, branches, fail)
    }

    fn alternatives(
        &mut self,
        value: LocalId,
        alternatives: &'p [Pattern],
        rest: &[LocalId],
        mut row: Row<'p>,
        fail: Option<LocalId>,
    ) -> core::ExprId {
        let (label, mut binders) = (self.out.unit.local("matched"), Vec::new());
        binders_in(&alternatives[0], &mut binders);
        let action = Action::Jump(label, binders.clone());
        let rows = alternatives.iter().map(|it| Row {
            patterns: vec![it],
            bound: Vec::new(),
            guard: None,
            action: action.clone(),
        });
        let body = self.rows(&[value], rows.collect(), fail);
        let parameters = self.out.join_parameters(&binders);
        row.bound.extend(binders.into_iter().zip(parameters.iter().copied()));
        let target = self.rows(rest, vec![row], fail);
        self.out.add(ExprKind::Join { label, parameters, target, body }, self.range)
    }

    fn switch(
        &mut self,
        value: LocalId,
        rest: &[LocalId],
        mut branches: Vec<Branch<'p>>,
        fail: Option<LocalId>,
    ) -> core::ExprId {
        let mut may_be_int = false;
        let mut is_complete = matches!(branches[0].test, Test::Tuple | Test::Record(_) | Test::Lazy);
        if let Test::Variant(id, _) = *branches[0].test {
            // Constructors without arguments come first, since only a block has a tag to test.
            branches.sort_by_key(|branch| branch.arity > 0);
            let constructors = declaration(self.out.db, id).constructors();
            let constants = constructors.iter().filter(|constructor| constructor.arity() == 0).count();
            let tested = branches.partition_point(|branch| branch.arity == 0);
            may_be_int = tested < constants && tested < branches.len() && fail.is_some();
            is_complete = branches.len() == constructors.len()
                || (may_be_int && branches.len() - tested == constructors.len() - constants);
        }
        let first_block = branches.iter().position(|branch| branch.arity > 0);
        let mut arms: Vec<_> = (branches.into_iter())
            .map(|branch| (branch.test, branch.range, self.parts(value, rest, branch, fail)))
            .collect();
        let mut result = None;
        while let Some((test, range, body)) = arms.pop() {
            let mut code = match result.or_else(|| (!is_complete && fail.is_some()).then(|| self.fail(fail))) {
                Some(otherwise) => self.test(value, test, body, otherwise, range),
                None => body,
            };
            if may_be_int && Some(arms.len()) == first_block {
                let (operand, failure) = (self.out.local(value, range), self.fail(fail));
                let is_int = self.out.primitive(Primitive::IsInt, [operand], range);
                code = self.out.branch(is_int, failure, code, range);
            }
            result = Some(code);
        }
        result.unwrap_or_else(|| self.fail(fail))
    }

    /// Loads the parts that the branch's rows look at, and goes on with those rows.
    fn parts(
        &mut self,
        value: LocalId,
        rest: &[LocalId],
        mut branch: Branch<'p>,
        fail: Option<LocalId>,
    ) -> core::ExprId {
        let (mut columns, mut statements, range) = (Vec::new(), Vec::new(), branch.range);
        let mut is_tested = Vec::new();
        for index in 0..branch.arity {
            let mut patterns = branch.rows.iter().map(|row| row.patterns[index]);
            let binder = patterns.clone().find_map(|pattern| pattern.binders.first());
            let is_lazy = *branch.test == Test::Lazy;
            is_tested.push(patterns.any(|pattern| !matches!(pattern.kind, Kind::Any)));
            if !(is_lazy || binder.is_some() || is_tested[index]) {
                continue;
            }
            let part = if is_lazy {
                let delayed = self.out.local(value, range);
                self.out.call_library(("Lazy", "force"), vec![delayed], range)
            } else {
                let after_name = matches!(branch.test, Test::Exception(_) | Test::LocalException(_));
                self.out.field_of(value, index as u32 + u32::from(after_name), range)
            };
            let local =
                self.out.unit.local(binder.map_or("part".into(), |&binder| self.out.body.binders[binder].name.clone()));
            statements.push(Statement::Let(local, part));
            if is_tested[index] {
                columns.push(local);
            } else {
                // As a column it would be copied at each later test, and a long list pattern has many.
                for row in &mut branch.rows {
                    row.bound.extend(row.patterns[index].binders.iter().map(|&binder| (binder, local)));
                }
            }
        }
        columns.extend(rest);
        for row in &mut branch.rows {
            let mut is_tested = is_tested.iter();
            row.patterns.retain(|_| is_tested.next().is_none_or(|&tested| tested));
        }
        let result = self.rows(&columns, branch.rows, fail);
        self.out.sequence(statements, result, range)
    }

    fn test(
        &mut self,
        value: LocalId,
        test: &Test,
        passed: core::ExprId,
        failed: core::ExprId,
        range: TextRange,
    ) -> core::ExprId {
        let out = &mut *self.out;
        let subject = out.local(value, range);
        let same_contents = |out: &mut Elaborator<'_>, operands: [core::ExprId; 2]| {
            (Primitive::Same, [out.primitive(Primitive::Compare, operands, range), out.int(0, range)])
        };
        let (primitive, operands) = match *test {
            Test::Tuple | Test::Record(_) | Test::Lazy => return passed,
            Test::Variant(TypeId::Builtin(Builtin::Bool), 0) => return out.branch(subject, failed, passed, range),
            Test::Variant(TypeId::Builtin(Builtin::Bool), _) => return out.branch(subject, passed, failed, range),
            Test::Variant(id, index) => {
                let constructor = &declaration(out.db, id).constructors()[index as usize];
                let tag = out.labelled_int(constructor.tag.into(), Some(constructor.name.clone()), range);
                let subject =
                    if constructor.arity() > 0 { out.primitive(Primitive::Tag, [subject], range) } else { subject };
                (Primitive::Same, [subject, tag])
            }
            Test::Exception(item) => {
                let operands = [
                    out.add(ExprKind::Field { block: subject, index: 0 }, range),
                    out.string(exception_name(out.db, item), range),
                ];
                same_contents(out, operands)
            }
            Test::LocalException(binder) => (
                Primitive::Same,
                [out.add(ExprKind::Field { block: subject, index: 0 }, range), out.variable(binder, range)],
            ),
            Test::Literal(ref literal) => {
                let operands = [subject, out.literal(literal, range)];
                match literal {
                    Literal::Int(_) | Literal::Int32(_) | Literal::Char(_) => (Primitive::Same, operands),
                    Literal::Float(_) => (Primitive::FloatEqual, operands),
                    Literal::String(_) | Literal::Int64(_) => same_contents(out, operands),
                }
            }
            Test::Array(length) => (
                Primitive::Same,
                [out.primitive(Primitive::BlockLength, [subject], range), out.int(length.into(), range)],
            ),
            Test::Range(low, high) => {
                let lower = [subject, out.literal(&Literal::Char(low), range)];
                let upper = [out.local(value, range), out.literal(&Literal::Char(high), range)];
                let (above, below) = (
                    out.primitive(Primitive::IntGreaterEqual, lower, range),
                    out.primitive(Primitive::IntLessEqual, upper, range),
                );
                let no = out.bool(false, range);
                let within = out.branch(above, below, no, range);
                return out.branch(within, passed, failed, range);
            }
        };
        let condition = out.primitive(primitive, operands, range);
        out.branch(condition, passed, failed, range)
    }
}

/// The rows that make one test of a column, with its parts as their first columns.
struct Branch<'p> {
    test: &'p Test,
    arity: usize,
    range: TextRange,
    rows: Vec<Row<'p>>,
}
