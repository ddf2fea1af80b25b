//! Type expressions.

use super::FlParser;
use crate::SyntaxKind::*;
use crate::parser::{Nesting, Node};

impl FlParser<'_> {
    /// At `'a 'b.`
    pub(super) fn at_forall(&mut self) -> bool {
        let variables = (0..).take_while(|&ahead| self.nth(ahead) == TypeVar).count();
        variables > 0 && self.nth(variables) == Dot
    }

    /// `type a b`
    pub(super) fn abstract_type_names(&mut self) {
        self.bump();
        self.expect_name(Ident, "the name of a type, in lower case");
        while self.at(Ident) {
            self.name();
        }
    }

    /// The annotation of a binding, which may quantify its variables.
    pub(super) fn polymorphic_type(&mut self) {
        if self.at(TypeKw) {
            self.node(ForallType, |p| {
                p.abstract_type_names();
                p.expect(Dot);
                p.type_expression();
            });
        } else if self.at_forall() {
            self.node(ForallType, |p| {
                while p.at(TypeVar) {
                    p.name();
                }
                p.bump();
                p.type_expression();
            });
        } else {
            self.type_expression();
        }
    }

    pub(super) fn type_expression(&mut self) -> Node {
        if self.at(Question) || (self.at(Ident) && self.nth(1) == Colon) {
            self.unsupported("labelled and optional arguments");
            return self.node(UnknownType, |p| {
                p.eat(Question);
                p.bump();
                p.expect(Colon);
                p.nested(Nesting::Operator, Self::type_expression);
            });
        }
        let domain = self.tuple_type();
        if !self.at(Arrow) {
            return domain;
        }
        let arrow = self.wrap(domain);
        self.bump();
        self.nested(Nesting::Operator, Self::type_expression);
        self.finish(arrow, ArrowType)
    }

    pub(super) fn applied_type(&mut self) -> Node {
        let mut argument = self.atomic_type();
        let mut levels = 0;
        while self.at(Ident) || (self.at(UpperIdent) && self.nth(1) == Dot) || (self.at(Backslash) && self.is_fl()) {
            let applied = self.wrap(argument);
            let kind = if self.eat(Backslash) { MaskedType } else { NamedType };
            if kind == MaskedType {
                self.mask()
            } else {
                self.path("the name of a type")
            }
            argument = self.finish(applied, kind);
            levels += 1;
            self.check_depth(Nesting::Operator, levels);
        }
        argument
    }

    /// `{1, 3}`
    fn mask(&mut self) {
        if !self.at(LBrace) {
            return self.expected("a mask, such as `{1, 2}`");
        }
        self.enclosed(RBrace, |p| while p.eat(Int) && p.eat(Comma) {});
    }

    /// The type after `malloc`, which stops before any `->`.
    pub(super) fn tuple_type(&mut self) -> Node {
        let first = self.applied_type();
        self.chain(first, Star, TupleType, |p| _ = p.applied_type())
    }

    fn atomic_type(&mut self) -> Node {
        let at_mu = self.at_fl_word("mu") && matches!(self.nth(1), UpperIdent | Ident) && self.nth(2) == Dot;
        match self.current() {
            _ if at_mu => self.node(MuType, |p| {
                p.bump();
                p.name();
                p.bump();
                p.nested(Nesting::Form, Self::type_expression);
            }),
            TypeVar => self.node(VariableType, Self::name),
            Underscore => self.node(WildcardType, Self::bump),
            Ident => self.node(NamedType, |p| p.path("a type")),
            UpperIdent if self.nth(1) == Dot => self.node(NamedType, |p| p.lower_path("a type")),
            UpperIdent if self.is_fl() => self.node(BoundType, Self::name),
            LParen if self.nth(1) == ModuleKw => self.unsupported_group(UnknownType, "modules and functors"),
            LParen => self.parenthesised_types(),
            LBracket => self.unsupported_group(UnknownType, "polymorphic variants"),
            InfixOp if self.text() == "<" => {
                self.unsupported("objects and classes");
                self.node(UnknownType, |p| {
                    p.skip_balanced(|p| p.text() == ">");
                    p.bump();
                })
            }
            _ => self.node(UnknownType, |p| p.expected("a type")),
        }
    }

    /// `(t)`, or the arguments of `(t, u) name`.
    fn parenthesised_types(&mut self) -> Node {
        let marker = self.start();
        let mut several = false;
        self.nested(Nesting::Bracket, |p| {
            p.enclosed(RParen, |p| {
                p.type_expression();
                while p.eat(Comma) {
                    several = true;
                    p.type_expression();
                }
            })
        });
        if several {
            self.lower_path("the name of a type (the type of a tuple is written with `*`)");
        }
        self.finish(marker, if several { NamedType } else { ParenType })
    }
}
