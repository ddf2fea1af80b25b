//! Patterns, and the parameters of functions.

use super::{FlParser, is_literal};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};
use crate::parser::{Nesting, Node};

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Alias,
    Or,
    Tuple,
    Cons,
}

fn starts_simple_pattern(kind: SyntaxKind) -> bool {
    is_literal(kind)
        || matches!(kind, Ident | UpperIdent | Underscore | TrueKw | FalseKw | Backtick)
        || matches!(kind, LParen | LBracket | LArray | LBrace | Minus | Plus)
}

impl FlParser<'_> {
    pub(super) fn pattern(&mut self) -> Node {
        self.pattern_from(Level::Alias)
    }

    fn pattern_from(&mut self, loosest: Level) -> Node {
        let mut left = self.applied_pattern();
        for levels in 1.. {
            left = match self.current() {
                ColonColon => {
                    let cons = self.wrap(left);
                    self.bump();
                    self.nested(Nesting::Operator, |p| p.pattern_from(Level::Cons));
                    self.finish(cons, ConsPat)
                }
                Comma if loosest <= Level::Tuple => {
                    self.chain(left, Comma, TuplePat, |p| _ = p.pattern_from(Level::Cons))
                }
                Bar if loosest <= Level::Or => self.chain(left, Bar, OrPat, |p| _ = p.pattern_from(Level::Tuple)),
                AsKw if loosest == Level::Alias => {
                    let alias = self.wrap(left);
                    self.bump();
                    self.expect_name(Ident, "a name");
                    self.finish(alias, AliasPat)
                }
                _ => break,
            };
            self.check_depth(Nesting::Operator, levels - 1);
        }
        left
    }

    fn applied_pattern(&mut self) -> Node {
        let operand = |p: &mut Self| _ = p.nested(Nesting::Form, Self::applied_pattern);
        let prefixed = |p: &mut Self| {
            p.bump();
            operand(p);
        };
        match self.current() {
            LazyKw => self.node(LazyPat, prefixed),
            ExceptionKw => self.node(ExceptionPat, prefixed),
            _ if self.at_constructor() || self.at(Backtick) => {
                let kind = if self.at(Backtick) { UnknownPat } else { ConstructorPat };
                self.node(kind, |p| {
                    p.constructor_name();
                    if starts_simple_pattern(p.current()) || p.at(LazyKw) {
                        operand(p);
                        p.refuse_second_argument(starts_simple_pattern(p.current()));
                    }
                })
            }
            _ => self.simple_pattern(),
        }
    }

    pub(super) fn constructor_name(&mut self) {
        if self.at(Backtick) {
            self.unsupported("polymorphic variants");
            self.bump();
            self.bump();
            return;
        }
        let ahead = self.after_modules();
        if self.nth(ahead) == Ident {
            self.expected("a constructor");
        }
        self.path("a constructor");
    }

    pub(super) fn refuse_second_argument(&mut self, at_argument: bool) {
        if at_argument {
            let error = SyntaxError::malformed(self.range(), "a constructor takes only one argument");
            self.report(error.with_hint("write `C (a, b)` for several values, or `C (f x)` for a call's result"));
        }
    }

    fn simple_pattern(&mut self) -> Node {
        match self.current() {
            _ if self.at_value_name() => self.node(NamePat, Self::name),
            _ if self.at_constructor() => self.node(ConstructorPat, Self::constructor_name),
            Backtick => self.node(UnknownPat, Self::constructor_name),
            Underscore => self.node(WildcardPat, Self::bump),
            LParen if self.nth(1) == ModuleKw => self.unsupported_group(UnknownPat, "modules and functors"),
            LParen => self.bracketed(ParenPat, RParen, |p| {
                if !p.at(RParen) {
                    p.pattern();
                    if p.eat(Colon) {
                        p.type_expression();
                    }
                }
            }),
            LBracket => self.bracketed(ListPat, RBracket, |p| p.separated(RBracket, |p| _ = p.pattern())),
            LArray => self.bracketed(ArrayPat, RArray, |p| p.separated(RArray, |p| _ = p.pattern())),
            LBrace => self.bracketed(RecordPat, RBrace, |p| {
                p.field_pattern();
                while p.eat(Semi) && !p.at(RBrace) {
                    if p.eat(Underscore) {
                        p.eat(Semi);
                        break;
                    }
                    p.field_pattern();
                }
            }),
            Char if self.nth(1) == DotDot => self.node(RangePat, |p| {
                p.node(LiteralPat, Self::bump);
                p.bump();
                if p.at(Char) { _ = p.node(LiteralPat, Self::bump) } else { p.expected("a character") }
            }),
            Minus | Plus if matches!(self.nth(1), Int | SizedInt | Float) => self.node(LiteralPat, |p| {
                p.bump();
                p.bump();
            }),
            kind if is_literal(kind) => self.node(LiteralPat, Self::bump),
            _ => self.node(UnknownPat, |p| p.expected("a name or a pattern")),
        }
    }

    fn field_pattern(&mut self) {
        self.node(FieldPat, |p| {
            p.field_label();
            if p.eat(Eq) {
                p.pattern();
            }
        });
    }

    /// Tells whether there were any.
    pub(super) fn parameters(&mut self) -> bool {
        let marker = self.start();
        let mut count = 0;
        loop {
            match self.current() {
                Tilde | Question => _ = self.node(LabelledPat, Self::labelled_parameter),
                LParen if self.nth(1) == TypeKw => {
                    self.bracketed(AbstractTypes, RParen, Self::abstract_type_names);
                }
                Minus | Plus if !matches!(self.nth(1), Int | SizedInt | Float) => break,
                kind if starts_simple_pattern(kind) => _ = self.simple_pattern(),
                _ => break,
            }
            count += 1;
            self.check_depth(Nesting::Operator, count);
        }
        if count > 0 {
            self.finish(marker, Parameters);
        }
        count > 0
    }

    /// `~x`, `~label:pattern` or `?(x = default)`, read only for the names that it binds.
    fn labelled_parameter(&mut self) {
        self.unsupported("labelled and optional arguments");
        self.bump();
        if self.at(Ident) && self.nth(1) == Colon {
            self.bump();
            self.bump();
        }
        if self.at(LParen) {
            self.enclosed(RParen, |p| {
                p.nested(Nesting::Bracket, Self::pattern);
                p.skip_balanced(|_| false);
            });
        } else {
            self.simple_pattern();
        }
    }
}
