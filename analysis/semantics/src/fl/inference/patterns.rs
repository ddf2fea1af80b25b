//! The typing rules of patterns.

use rustc_hash::FxHashMap;

use super::{Expected, Infer, Reason};
use crate::Code;
use crate::fl::coverage;
use crate::fl::hir::{BinderId, Pat, PatId};
use crate::fl::pattern::Patterns;
use crate::fl::resolve::Resolution;
use crate::fl::signature::declaration;
use crate::types::{Builtin, Head, Ty, Types};

impl Infer<'_> {
    pub(super) fn patterns(&self) -> Patterns<'_> {
        Patterns { db: self.db, body: self.body, inferred: &self.out }
    }

    /// Checks a pattern that is not part of another, and gives the names that it binds.
    pub(super) fn whole_pattern(&mut self, pat: PatId, expected: Expected, may_catch: bool) -> Vec<BinderId> {
        self.pattern_or_exception(pat, expected, may_catch);
        let mut binders = Vec::new();
        self.body.binders_of(pat, &mut binders);
        self.check_distinct(binders.iter().copied(), "this pattern");
        binders
    }

    /// Warns if the pattern can fail. `failures` is the count from before it was checked.
    pub(super) fn check_irrefutable(&mut self, pat: PatId, failures: u32) {
        if failures == self.failures && self.trial.is_none() && self.body.sole_binder(pat).is_none() {
            let warning = coverage::check_irrefutable(&self.patterns(), pat);
            self.out.diagnostics.extend(warning);
        }
    }

    fn pattern_or_exception(&mut self, pat: PatId, expected: Expected, may_catch: bool) {
        self.out.pat_types.insert(pat, expected.ty);
        match &self.body.pats[pat].kind {
            Pat::Exception(inner) => {
                if !may_catch {
                    let message = "an `exception` pattern can only be a whole case of a `match`";
                    self.error(Code::InvalidPattern, self.body.pats[pat].range, message);
                }
                let exception = self.builtin(Builtin::Exn);
                self.pattern(*inner, exception.into());
            }
            Pat::Or(alternatives) => {
                alternatives
                    .iter()
                    .for_each(|&alternative| self.pattern_or_exception(alternative, expected, may_catch));
                self.join_alternatives(alternatives);
            }
            _ => self.simple_pattern(pat, expected),
        }
    }

    pub(super) fn pattern(&mut self, pat: PatId, expected: Expected) {
        self.pattern_or_exception(pat, expected, false);
    }

    /// Checks patterns for which no type is known, so that their names are still bound.
    pub(super) fn patterns_of_unknown_type(&mut self, patterns: impl IntoIterator<Item = PatId>) {
        self.failures += 1;
        for pattern in patterns {
            let unknown = self.unknown();
            self.pattern(pattern, unknown.into());
        }
    }

    fn simple_pattern(&mut self, pat: PatId, expected: Expected) {
        match &self.body.pats[pat].kind {
            Pat::Wildcard | Pat::Exception(_) | Pat::Or(_) => {}
            Pat::Unknown(inner) | Pat::Labelled(inner) => {
                let unknown = self.unknown();
                self.expect_pat(pat, unknown, expected);
                self.patterns_of_unknown_type(*inner);
            }
            Pat::Bind(binder) => self.declare(*binder, expected.ty),
            Pat::Literal(literal) => {
                let ty = self.literal(literal);
                self.expect_pat(pat, ty, expected);
            }
            Pat::Range(..) => {
                let ty = self.builtin(Builtin::Char);
                self.expect_pat(pat, ty, expected);
            }
            Pat::Construct { constructor, argument } => self.construct_pattern(pat, *constructor, *argument, expected),
            Pat::Tuple(parts) if self.masked_pattern(parts, expected) => {}
            Pat::Tuple(parts) => {
                let types = self.variables(parts.len());
                let shape = self.table.apply(Head::Tuple, &types);
                self.expect_parts(pat, shape, expected, parts.iter().copied().zip(types));
            }
            Pat::List(elements) => self.container_pattern(pat, Builtin::List, elements, expected),
            Pat::Array(elements) => self.container_pattern(pat, Builtin::Array, elements, expected),
            Pat::Lazy(inner) => self.container_pattern(pat, Builtin::Lazy, &[*inner], expected),
            Pat::Record(fields) => self.record_pattern(pat, fields, expected),
            Pat::Alias { inner, name } => {
                self.pattern(*inner, expected);
                self.table.enter_level();
                let ty = self.alias_type(*inner);
                self.table.leave_level();
                self.table.generalize(ty);
                self.declare(*name, ty);
            }
            Pat::Annotated { inner, ty } => {
                let (inside, outside) = self.annotation(*ty);
                self.expect_pat(pat, outside, expected);
                self.pattern(*inner, Reason::Annotation(*ty).needs(inside));
            }
        }
    }

    /// Holds the pattern's shape against `expected`, and checks its parts.
    pub(super) fn expect_parts(
        &mut self,
        pat: PatId,
        shape: Ty,
        expected: Expected,
        parts: impl Iterator<Item = (PatId, Ty)>,
    ) {
        if self.expect_pat(pat, shape, expected) {
            parts.for_each(|(part, ty)| self.pattern(part, ty.into()));
        } else {
            self.patterns_of_unknown_type(parts.map(|(part, _)| part));
        }
    }

    fn container_pattern(&mut self, pat: PatId, kind: Builtin, elements: &[PatId], expected: Expected) {
        let element = self.table.variable();
        let shape = self.table.apply(kind, &[element]);
        self.expect_parts(pat, shape, expected, elements.iter().map(|&part| (part, element)));
    }

    /// Every alternative must bind the same names, at the same types.
    fn join_alternatives(&mut self, alternatives: &[PatId]) {
        let body = self.body;
        let binders_of = |pat: PatId| {
            let mut binders = Vec::new();
            body.binders_of(pat, &mut binders);
            binders
        };
        let first = binders_of(alternatives[0]);
        for &alternative in &alternatives[1..] {
            let others = binders_of(alternative);
            self.check_distinct(others.iter().copied(), "this pattern");
            let mut unmatched: FxHashMap<_, _> =
                first.iter().map(|&binder| (&body.binders[binder].name, binder)).collect();
            let mut lacking = None;
            for other in others {
                let binder = &body.binders[other];
                let Some(original) = unmatched.remove(&binder.name) else {
                    lacking = Some((alternatives[0], other));
                    continue;
                };
                self.out.variables[other].original = original;
                let (found, needed) = (self.out.variables[other].ty, self.out.variables[original].ty);
                let (found, needed) = (self.table.instantiate(found), self.table.instantiate(needed));
                self.out.variables[original].ty = needed;
                let reason = Reason::Rule("a name has one type in all the alternatives of a pattern");
                self.expect_at(binder.range, &format!("`{}` has type", binder.name), found, reason.needs(needed));
            }
            let left_over = first.iter().find(|&&binder| unmatched.contains_key(&body.binders[binder].name));
            if let Some((pat, binder)) = lacking.or(left_over.map(|&binder| (alternative, binder))) {
                let message =
                    format!("this alternative does not bind `{}`, as another does", body.binders[binder].name);
                self.error(Code::InvalidPattern, body.pats[pat].range, message);
            }
        }
    }

    /// The type of `x` in `pat as x`: the most general one of a value built like `pat`. So after `Error _ as e`,
    /// `e` can be a `result` with another type of success.
    fn alias_type(&mut self, pat: PatId) -> Ty {
        let matched = self.out.pat_types[pat];
        let (ty, parts): (Ty, Vec<(PatId, Ty)>) = match &self.body.pats[pat].kind {
            Pat::Alias { inner, .. } => return self.alias_type(*inner),
            Pat::Annotated { inner, ty } if !self.has_masks => {
                let ty = self.quiet_annotation(*ty);
                (ty, vec![(*inner, ty)])
            }
            Pat::Tuple(parts) if self.table.arguments_of(matched, Head::Tuple).is_some() => {
                let types: Types = parts.iter().map(|&part| self.alias_type(part)).collect();
                return self.table.apply(Head::Tuple, &types);
            }
            Pat::Or(alternatives) => {
                let ty = self.table.variable();
                (ty, alternatives.iter().map(|&alternative| (alternative, ty)).collect())
            }
            Pat::List(elements) => {
                let element = self.table.variable();
                (self.table.apply(Builtin::List, &[element]), elements.iter().map(|&part| (part, element)).collect())
            }
            Pat::Construct { constructor, argument } => {
                let found = self.out.resolutions.get(*constructor).and_then(|found| found.constructor(self.db));
                let Some(constructor) = found.filter(|constructor| !constructor.is_opaque) else { return matched };
                let parts = self.body.argument_patterns(*argument, constructor.arity());
                if parts.len() != constructor.arity() {
                    return matched;
                }
                let types = constructor.scheme.instantiate(&mut self.table);
                // One `_` for several arguments has no one type, so theirs come from the type that is matched.
                if parts.len() > 1 && parts[0] == parts[1] {
                    let own = constructor.scheme.instantiate(&mut self.table);
                    let mut pairs = [(own[0], matched)].into_iter().chain(own.into_iter().zip(types.clone()).skip(1));
                    return if pairs.all(|(left, right)| self.table.unify(left, right).is_ok()) {
                        types[0]
                    } else {
                        matched
                    };
                }
                (types[0], parts.into_iter().zip(types[1..].iter().copied()).collect())
            }
            Pat::Record(fields) => {
                let Some(&Resolution::Field(id, _)) = self.out.resolutions.get(fields[0].0) else { return matched };
                let (ty, mut parts) = (self.table.variable(), Vec::new());
                for field in declaration(self.db, id).fields() {
                    let written = fields.iter().find(|(path, _)| self.body.paths[*path].name == field.name);
                    let field_type = self.field_type(field, ty);
                    match written.filter(|_| !field.is_mutable) {
                        Some(&(_, part)) => parts.push((part, field_type)),
                        None => {
                            let kept = self.field_type(field, matched);
                            let _ = self.table.unify(field_type, kept);
                        }
                    }
                }
                (ty, parts)
            }
            _ => return matched,
        };
        for (part, needed) in parts {
            let found = self.alias_type(part);
            if self.table.unify(found, needed).is_err() {
                return matched;
            }
        }
        ty
    }
}
