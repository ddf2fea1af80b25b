//! Functions. Nested `fun`s become one lambda of several parameters wherever no program can tell.
//! The places are noted, so that [`crate::currying`] can take them apart again.

use cutaway_lowering::core_ir::{self as core, ExprKind, LocalId};
use cutaway_syntax::TextRange;

use super::{Elaborator, Place};
use crate::fl::coverage::is_irrefutable;
use crate::fl::hir::{Case, Expr, ExprId, PatId};
use crate::fl::pattern::{Kind, Pattern, Patterns, Test};
use crate::fl::signature::declaration;

/// The parameters of one lambda, and what follows them.
pub(super) struct Header<'db> {
    parameters: Vec<(PatId, TextRange)>,
    rest: Rest<'db>,
}

#[derive(Clone, Copy)]
enum Rest<'db> {
    /// Further parameters, which may be none, of the `fun` at the range, and then its body.
    Body(&'db [PatId], ExprId, TextRange),
    /// `function`, which takes one more.
    Cases(&'db [Case], TextRange),
}

/// Whether matching can be put off: it cannot fail, force anything, or read what may change.
fn is_passive(patterns: &Patterns<'_>, pattern: &Pattern) -> bool {
    match &pattern.kind {
        Kind::Any => true,
        Kind::Test(Test::Lazy | Test::Array(_), _) => false,
        Kind::Test(Test::Record(id), _)
            if declaration(patterns.db, *id).fields().iter().any(|field| field.is_mutable) =>
        {
            false
        }
        Kind::Test(_, parts) | Kind::Or(parts) => parts.iter().all(|part| is_passive(patterns, part)),
    }
}

impl<'db> Header<'db> {
    /// `None` if the expression is not written as a function.
    pub(super) fn of(patterns: &Patterns<'db>, expr: ExprId) -> Option<Self> {
        patterns.body.is_function(expr).then(|| Self::from(patterns, Rest::Body(&[], expr, TextRange::default())))
    }

    fn from(patterns: &Patterns<'db>, mut rest: Rest<'db>) -> Self {
        let mut parameters = Vec::new();
        loop {
            match rest {
                Rest::Body([first, more @ ..], body, range) => {
                    parameters.push((*first, range));
                    rest = Rest::Body(more, body, range);
                    let can_wait =
                        |pattern: Pattern| is_passive(patterns, &pattern) && is_irrefutable(patterns.db, &pattern);
                    if !patterns.pattern(*first).is_none_or(can_wait) {
                        break;
                    }
                }
                Rest::Body([], body, _) => {
                    let body = &patterns.body.exprs[patterns.body.bare(body)];
                    rest = match &body.kind {
                        Expr::Fun { parameters, body: inner } => Rest::Body(parameters, *inner, body.range),
                        Expr::Function(cases) => Rest::Cases(cases, body.range),
                        _ => break,
                    };
                }
                Rest::Cases(..) => break,
            }
        }
        Self { parameters, rest }
    }

    /// For each parameter, the source of the `fun` or `function` that takes it.
    fn owners(&self) -> Vec<TextRange> {
        let mut owners: Vec<_> = self.parameters.iter().map(|&(_, range)| range).collect();
        if let Rest::Cases(_, range) = self.rest {
            owners.push(range);
        }
        owners
    }

    pub(super) fn arity(&self) -> u32 {
        self.parameters.len() as u32 + u32::from(matches!(self.rest, Rest::Cases(..)))
    }
}

impl<'db> Elaborator<'db> {
    pub(super) fn lambda(&mut self, expr: ExprId) -> Option<core::Lambda> {
        let header = Header::of(&self.patterns(), expr)?;
        Some(self.lambda_of(header, self.body.exprs[expr].range))
    }

    /// A variable for the value that the pattern matches. A pattern that is only a name is bound by this.
    pub(super) fn parameter(&mut self, pat: PatId) -> LocalId {
        let Some(binder) = self.body.sole_binder(pat) else { return self.unit.local("arg") };
        let local = self.unit.local(self.body.binders[binder].name.clone());
        self.places.insert(binder, Place::Local(local));
        local
    }

    fn lambda_of(&mut self, header: Header<'db>, range: TextRange) -> core::Lambda {
        let mut parameters: Vec<_> = header.parameters.iter().map(|&(pat, _)| self.parameter(pat)).collect();
        header.parameters.iter().zip(&parameters).for_each(|(&(pat, _), &local)| self.delay_parameter(pat, local));
        let to_match: Vec<_> = (header.parameters.iter().zip(&parameters))
            .filter(|((pat, _), _)| self.body.sole_binder(*pat).is_none())
            .map(|(&(pat, range), &local)| (pat, local, range))
            .collect();
        let last = matches!(header.rest, Rest::Cases(..)).then(|| self.unit.local("arg"));
        parameters.extend(last);
        let owners = header.owners();
        for index in 1..owners.len() {
            if owners[index] != owners[index - 1] {
                self.inner_functions.insert(parameters[index], owners[index]);
            }
        }
        let body = self.destructure(&to_match, &mut |this| match (header.rest, last) {
            (Rest::Cases(cases, range), Some(last)) => this.match_local(last, cases, range),
            (Rest::Body([], body, _), _) => this.expr(body),
            (rest, _) => {
                let lambda = this.lambda_of(Header::from(&this.patterns(), rest), range);
                this.add(ExprKind::Lambda(lambda), range)
            }
        });
        core::Lambda { parameters, body, range }
    }
}
