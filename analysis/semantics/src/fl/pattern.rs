//! Well-typed patterns as trees of tests, which both the match warnings and the match compiler read.

use cutaway_syntax::TextRange;

use super::hir::{BinderId, Body, Literal, Pat, PatId};
use super::inference::Inferred;
use super::resolve::Resolution;
use super::signature::declaration;
use crate::db::{Db, Item};
use crate::types::{Builtin, TypeId};

#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) kind: Kind,
    /// The names that the whole matched value gets.
    pub(crate) binders: Vec<BinderId>,
    pub(crate) range: TextRange,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Any,
    /// A test of the value's outermost form, and the patterns for its parts.
    Test(Test, Vec<Pattern>),
    Or(Vec<Pattern>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    Tuple,
    /// With a part for every field, written or not.
    Record(TypeId),
    Variant(TypeId, u32),
    Exception(Item),
    LocalException(BinderId),
    Literal(Literal),
    /// The characters from one to another.
    Range(u8, u8),
    Array(u32),
    Lazy,
}

pub(crate) static ANY: Pattern =
    Pattern { kind: Kind::Any, binders: Vec::new(), range: TextRange::empty(cutaway_syntax::TextSize::new(0)) };

/// The cases of a `match` are for the scrutinee's value, or for an exception that it raises.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    Value,
    Exception,
}

pub(crate) struct Patterns<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) body: &'a Body,
    pub(crate) inferred: &'a Inferred,
}

impl Patterns<'_> {
    /// The part of a case's pattern that is for that outcome, if any is.
    pub(crate) fn for_outcome(&self, pat: PatId, outcome: Outcome) -> Option<Pattern> {
        match &self.body.pats[pat].kind {
            Pat::Exception(inner) => self.pattern(*inner).filter(|_| outcome == Outcome::Exception),
            Pat::Or(alternatives) => {
                let mut kept: Vec<_> = alternatives.iter().filter_map(|&it| self.for_outcome(it, outcome)).collect();
                let range = self.body.pats[pat].range;
                if kept.len() > 1 {
                    Some(Pattern { kind: Kind::Or(kept), binders: Vec::new(), range })
                } else {
                    kept.pop()
                }
            }
            _ => self.pattern(pat).filter(|_| outcome == Outcome::Value),
        }
    }

    fn all(&self, patterns: &[PatId]) -> Option<Vec<Pattern>> {
        patterns.iter().map(|&pat| self.pattern(pat)).collect()
    }

    /// The one binder that stands for a name in all the alternatives of or-patterns.
    fn original(&self, mut binder: BinderId) -> Option<BinderId> {
        loop {
            match self.inferred.variables.get(binder)?.original {
                original if original == binder => return Some(binder),
                original => binder = original,
            }
        }
    }

    /// `None` if it has an error.
    pub(crate) fn pattern(&self, pat: PatId) -> Option<Pattern> {
        let range = self.body.pats[pat].range;
        let plain = |kind: Kind| Pattern { kind, binders: Vec::new(), range };
        Some(plain(match &self.body.pats[pat].kind {
            Pat::Unknown(_) | Pat::Labelled(_) | Pat::Exception(_) => return None,
            Pat::Annotated { inner, .. } => return self.pattern(*inner),
            Pat::Bind(binder) => return Some(Pattern { binders: vec![self.original(*binder)?], ..plain(Kind::Any) }),
            Pat::Alias { inner, name } => {
                let mut pattern = self.pattern(*inner)?;
                pattern.binders.push(self.original(*name)?);
                return Some(pattern);
            }
            Pat::Wildcard => Kind::Any,
            // The two zeros are equal, so they are one test.
            Pat::Literal(Literal::Float(bits)) if f64::from_bits(*bits) == 0.0 => {
                Kind::Test(Test::Literal(Literal::Float(0)), Vec::new())
            }
            Pat::Literal(literal) => Kind::Test(Test::Literal(literal.clone()), Vec::new()),
            Pat::Range(low, high) => Kind::Test(Test::Range(*low, *high), Vec::new()),
            Pat::Tuple(parts) => Kind::Test(Test::Tuple, self.all(parts)?),
            Pat::Array(parts) => Kind::Test(Test::Array(parts.len() as u32), self.all(parts)?),
            Pat::Lazy(inner) => Kind::Test(Test::Lazy, self.all(&[*inner])?),
            Pat::Or(alternatives) => Kind::Or(self.all(alternatives)?),
            Pat::List(elements) => {
                let test = |index: u32| Test::Variant(TypeId::Builtin(Builtin::List), index);
                let cons = |tail: Kind, head: Pattern| Kind::Test(test(1), vec![head, plain(tail)]);
                self.all(elements)?.into_iter().rfold(Kind::Test(test(0), Vec::new()), cons)
            }
            Pat::Construct { constructor, argument } => {
                let resolution = *self.inferred.resolutions.get(*constructor)?;
                let (test, constructor) = match resolution {
                    Resolution::Constructor(id, index) => (Test::Variant(id, index), resolution.constructor(self.db)),
                    Resolution::Exception(item) => (Test::Exception(item), resolution.constructor(self.db)),
                    Resolution::Local(binder) => {
                        (Test::LocalException(binder), self.inferred.local_exceptions.get(&binder))
                    }
                    _ => return None,
                };
                Kind::Test(test, self.all(&self.body.argument_patterns(*argument, constructor?.arity()))?)
            }
            Pat::Record(fields) => {
                let &Resolution::Field(id, _) = self.inferred.resolutions.get(fields[0].0)? else { return None };
                let mut parts: Vec<_> = declaration(self.db, id).fields().iter().map(|_| plain(Kind::Any)).collect();
                for &(path, part) in fields {
                    let &Resolution::Field(_, index) = self.inferred.resolutions.get(path)? else { return None };
                    parts[index as usize] = self.pattern(part)?;
                }
                Kind::Test(Test::Record(id), parts)
            }
        }))
    }
}
