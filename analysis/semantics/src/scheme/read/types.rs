//! Written types.

use cutaway_syntax::SyntaxKind;
use cutaway_syntax::scheme::ast::Datum;

use super::Reader;
use super::forms::columns;
use crate::scheme::Dialect;
use crate::scheme::hir::{Shape, Target, Type};
use crate::scheme::probability::Probability;
use crate::scope::Namespace;
use crate::{Code, NameKind};

/// Each word of a type, and how it is written. The last three are SCHEME/XSP's alone.
pub(in crate::scheme) const TYPE_WORDS: [(&str, &str); 13] = [
    ("unit", "unit"),
    ("bool", "bool"),
    ("int", "int"),
    ("string", "string"),
    ("sym", "sym"),
    ("->", "(-> PROBABILITY (TYPE…) TYPE)"),
    ("recordof", "(recordof (FIELD TYPE)…)"),
    ("pairof", "(pairof TYPE TYPE)"),
    ("listof", "(listof TYPE)"),
    ("cellof", "(cellof TYPE)"),
    ("oneof", "(oneof (TAG TYPE)…)"),
    ("recof", "(recof NAME TYPE)"),
    ("poly", "(poly (NAME…) TYPE)"),
];

impl Type {
    /// What stands under its binders, and how many variables those bind.
    pub(in crate::scheme) fn head(&self) -> (&Shape, u32) {
        let count = match &self.0 {
            Shape::Recursive(_) => 1,
            Shape::Poly(names) => names.len() as u32,
            other => return (other, 0),
        };
        let (head, further) = self.1[0].head();
        (head, further + count)
    }
}

impl Reader<'_> {
    pub(super) fn whole_type(&mut self, datum: &Datum, may_be_generic: bool) -> Type {
        let outside = self.type_scope.len();
        match datum.parts().as_deref() {
            Some([word, names, body])
                if may_be_generic
                    && self.dialect == Dialect::Reconstructed
                    && word.name().as_deref() == Some("generic") =>
            {
                self.poly(&names.parts().unwrap_or_default(), body, outside)
            }
            _ => self.ty(datum, outside),
        }
    }

    /// The first `outside` variables in scope are those of `plambda`s.
    fn ty(&mut self, datum: &Datum, outside: usize) -> Type {
        let unknown = Type(Shape::Unknown, Vec::new());
        if let Some(name) = datum.name() {
            return Type(self.type_name(&name, datum, outside), Vec::new());
        }
        let parts = datum.parts().unwrap_or_default();
        let words = &TYPE_WORDS[5..if self.dialect == Dialect::Explicit { 13 } else { 10 }];
        let Some(&(word, usage)) = words.iter().find(|it| parts.first().and_then(Datum::name).as_deref() == Some(it.0))
        else {
            self.error(Code::SyntaxError, datum.range(), "expected a type".to_owned());
            return unknown;
        };
        let ty = self.constructed(word, &parts[1..], outside).unwrap_or_else(|| {
            self.malformed(datum, usage);
            unknown.clone()
        });
        if word == "recof" && matches!(ty.head(), (&Shape::Bound(index), count) if index + 1 == count) {
            let message = "this type is nothing but itself: its variable must stand under a constructor";
            self.error(Code::EmptyRecursiveType, datum.range(), message.to_owned());
            return unknown;
        }
        ty
    }

    fn type_name(&mut self, name: &str, datum: &Datum, outside: usize) -> Shape {
        let (shape, target) =
            if let Some(at) = self.type_scope.iter().rposition(|&it| self.out.variables[it].name == name) {
                let (variable, index) = (self.type_scope[at], (self.type_scope.len() - 1 - at) as u32);
                let shape = if at < outside {
                    Shape::Variable(variable.into_raw().into(), name.into())
                } else {
                    Shape::Bound(index)
                };
                (shape, Target::Local(variable))
            } else if let Some(item) = self.links.get(Namespace::Type, name) {
                (Shape::Defined(item, name.into()), Target::Defined(item))
            } else if let Some(&(base, _)) = TYPE_WORDS[..5].iter().find(|it| it.0 == name) {
                return Shape::Base(base);
            } else {
                self.error(Code::UnboundName, datum.range(), format!("there is no type `{name}`"));
                return Shape::Unknown;
            };
        self.out.type_uses.push((datum.range(), target));
        shape
    }

    fn poly(&mut self, names: &[Datum], body: &Datum, outside: usize) -> Type {
        let (variables, depth) = (self.variables(names, NameKind::Type, body.range()), self.type_scope.len());
        self.type_scope.extend(&variables);
        let body = self.ty(body, outside);
        self.type_scope.truncate(depth);
        Type(Shape::Poly(variables.iter().map(|&it| self.out.variables[it].name.clone()).collect()), vec![body])
    }

    fn constructed(&mut self, word: &str, rest: &[Datum], outside: usize) -> Option<Type> {
        let (shape, parts) = match (word, rest) {
            ("->", [bound @ .., parameters, result]) => {
                let bound = match bound {
                    [] => Probability::Certain,
                    [Datum::Atom(it)] if matches!(it.kind(), SyntaxKind::Int | SyntaxKind::Float) => {
                        Probability::parse(it.text()).unwrap_or_else(|| {
                            self.error(
                                Code::SyntaxError,
                                it.text_range(),
                                "a probability is from 0 to 1, with at most 30 places".into(),
                            );
                            Probability::Certain
                        })
                    }
                    _ => return None,
                };
                (Shape::Procedure(bound), [parameters.parts()?, vec![result.clone()]].concat())
            }
            ("recordof" | "oneof", fields) => {
                let [names, types] = columns(fields)?;
                ((if word == "oneof" { Shape::OneOf } else { Shape::Record })(self.distinct(&names).into()), types)
            }
            ("pairof", [_, _]) => (Shape::Pair, rest.to_vec()),
            ("listof", [_]) => (Shape::List, rest.to_vec()),
            ("cellof", [_]) => (Shape::Cell, rest.to_vec()),
            ("recof", [name, body]) => {
                return Some(Type(Shape::Recursive(name.name()?.into()), self.poly(&rest[..1], body, outside).1));
            }
            ("poly", [names, body]) => return Some(self.poly(&names.parts()?, body, outside)),
            _ => return None,
        };
        Some(Type(shape, parts.iter().map(|part| self.ty(part, outside)).collect()))
    }
}
