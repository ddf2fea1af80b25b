//! Patterns.

use cutaway_syntax::fl::ast;
use cutaway_syntax::{AstNode, TextRange};

use super::{Desugar, negated};
use crate::fl::hir::{At, Literal, Pat, PatId, PathId};

impl Desugar {
    pub(super) fn add_pat(&mut self, kind: Pat, range: TextRange) -> PatId {
        self.gap = TextRange::empty(range.end());
        self.body.pats.alloc(At { kind, range })
    }

    pub(super) fn pats(&mut self, pats: impl Iterator<Item = ast::Pat>) -> Box<[PatId]> {
        pats.map(|pat| self.pat(Some(pat))).collect()
    }

    fn annotate_pat(&mut self, inner: PatId, ty: Option<ast::Type>, range: TextRange) -> PatId {
        let Some(ty) = ty else { return inner };
        let ty = self.ty(Some(ty));
        self.add_pat(Pat::Annotated { inner, ty }, range)
    }

    pub(super) fn pat(&mut self, pat: Option<ast::Pat>) -> PatId {
        let Some(pat) = pat else { return self.add_pat(Pat::Unknown(None), self.gap) };
        let range = pat.range();
        match pat {
            ast::Pat::Paren(paren) if paren.inner().is_some() => {
                let inner = self.pat(paren.inner());
                if let Pat::Tuple(_) = self.body.pats[inner].kind {
                    self.body.pats[inner].range = range;
                }
                self.annotate_pat(inner, paren.annotation(), range)
            }
            _ => {
                let kind = self.pat_kind(pat).unwrap_or(Pat::Unknown(None));
                self.add_pat(kind, range)
            }
        }
    }

    fn pat_kind(&mut self, pat: ast::Pat) -> Option<Pat> {
        Some(match pat {
            ast::Pat::Wildcard(_) => Pat::Wildcard,
            ast::Pat::Name(name) => Pat::Bind(self.binder(&name.name()?)),
            ast::Pat::Literal(pat) => {
                let literal = self.literal(pat.token())?;
                Pat::Literal(if pat.is_negative() { negated(&literal) } else { literal })
            }
            ast::Pat::Range(range) => match (self.literal(range.low()?.token())?, self.literal(range.high()?.token())?)
            {
                (Literal::Char(low), Literal::Char(high)) => Pat::Range(low.min(high), low.max(high)),
                _ => return None,
            },
            ast::Pat::Constructor(pat) => Pat::Construct {
                constructor: self.path(&pat.path()?)?,
                argument: pat.argument().map(|argument| self.pat(Some(argument))),
            },
            ast::Pat::Paren(unit) => {
                Pat::Construct { constructor: self.plain_path("()", unit.range()), argument: None }
            }
            ast::Pat::Tuple(tuple) => Pat::Tuple(self.pats(tuple.elements())),
            ast::Pat::List(list) => Pat::List(self.pats(list.elements())),
            ast::Pat::Array(array) => Pat::Array(self.pats(array.elements())),
            ast::Pat::Record(record) => {
                let fields: Box<[_]> = record.fields().filter_map(|field| self.field_pat(&field)).collect();
                (!fields.is_empty()).then_some(Pat::Record(fields))?
            }
            ast::Pat::Cons(cons) => {
                let constructor = self.plain_path("::", cons.operator()?.text_range());
                let pair = Pat::Tuple(Box::new([self.pat(cons.head()), self.pat(cons.tail())]));
                Pat::Construct { constructor, argument: Some(self.add_pat(pair, cons.range())) }
            }
            ast::Pat::Or(or) => Pat::Or(self.pats(or.alternatives())),
            ast::Pat::Alias(alias) => {
                let inner = self.pat(alias.inner());
                alias.name().map_or(Pat::Unknown(Some(inner)), |name| Pat::Alias { inner, name: self.binder(&name) })
            }
            ast::Pat::Lazy(pat) => Pat::Lazy(self.pat(pat.inner())),
            ast::Pat::Exception(pat) => Pat::Exception(self.pat(pat.inner())),
            ast::Pat::Labelled(pat) => Pat::Labelled(pat.inner().map(|inner| self.pat(Some(inner)))),
            ast::Pat::Unknown(pat) => Pat::Unknown(pat.inner().map(|inner| self.pat(Some(inner)))),
        })
    }

    fn field_pat(&mut self, field: &ast::FieldPat) -> Option<(PathId, PatId)> {
        let (path, name) = (self.path(&field.path()?)?, field.path()?.name()?);
        let pattern = match field.pattern() {
            Some(pattern) => self.pat(Some(pattern)),
            None => {
                let same_name = self.binder(&name);
                self.add_pat(Pat::Bind(same_name), name.range())
            }
        };
        Some((path, self.annotate_pat(pattern, field.annotation(), field.range())))
    }
}
