//! Expressions, with OCaml's precedence.

use super::{FlParser, is_literal};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};
use crate::fl::spelling;
use crate::parser::{Nesting, Node};

const ASSIGNMENT: u8 = 1;
const COMMA: u8 = 2;
const NEGATION: u8 = 11;

/// How tightly an operator binds, and whether it groups to the right.
pub(in crate::fl) fn precedence(kind: SyntaxKind, text: &str) -> Option<(u8, bool)> {
    if !matches!(kind, InfixOp | ColonEq | ColonColon | Eq | Star | Plus | PlusDot | Minus | MinusDot) {
        return None;
    }
    Some(match spelling(text).as_bytes() {
        b":=" => (ASSIGNMENT, true),
        b"||" | b"or" => (3, true),
        b"&&" | b"&" => (4, true),
        [b'=' | b'<' | b'>' | b'|' | b'&' | b'$' | b'!', ..] => (5, false),
        [b'@' | b'^', ..] => (6, true),
        b"::" => (7, true),
        [b'+' | b'-', ..] => (8, false),
        [b'*', b'*', ..] | b"lsl" | b"lsr" | b"asr" => (10, true),
        _ => (9, false),
    })
}

fn starts_simple_expression(kind: SyntaxKind) -> bool {
    is_literal(kind)
        || matches!(kind, Ident | UpperIdent | TrueKw | FalseKw | Underscore | PrefixOp | BadToken)
        || matches!(kind, LParen | LBracket | LArray | LBrace | BeginKw | Backtick | NewKw)
}

fn starts_expression(kind: SyntaxKind) -> bool {
    starts_simple_expression(kind)
        || matches!(kind, LetKw | FunKw | FunctionKw | MatchKw | TryKw | IfKw | WhileKw | ForKw | AssertKw | LazyKw)
        || matches!(kind, Minus | MinusDot | Plus | PlusDot | ObjectKw | BindingOp | Hash)
}

impl FlParser<'_> {
    /// Expressions with `;` between them, and perhaps after the last.
    pub(super) fn sequence(&mut self) -> Node {
        let first = self.expression();
        if !self.at(Semi) && !self.at_let_step() {
            return first;
        }
        let sequence = self.wrap(first);
        while self.step_separator() && starts_expression(self.current()) {
            self.expression();
        }
        self.finish(sequence, SequenceExpr)
    }

    fn at_let_step(&self) -> bool {
        self.at(LetKw) && self.context.margin.is_some_and(|margin| self.indentation() > Some(margin))
    }

    /// Takes a `;`, or reports that one is missing. Tells whether another step may follow.
    fn step_separator(&mut self) -> bool {
        if self.at_let_step() {
            self.expected("`;`");
            return true;
        }
        self.eat(Semi)
    }

    fn expression(&mut self) -> Node {
        self.operators(ASSIGNMENT)
    }

    fn operators(&mut self, loosest: u8) -> Node {
        let mut left = self.operand();
        for levels in 0.. {
            if self.at(Comma) && loosest <= COMMA {
                left = self.chain(left, Comma, TupleExpr, |p| _ = p.operators(COMMA + 1));
                continue;
            }
            let Some((level, to_right)) = precedence(self.current(), self.text()).filter(|found| found.0 >= loosest)
            else {
                break;
            };
            let binary = self.wrap(left);
            self.bump();
            self.check_depth(Nesting::Operator, levels);
            self.nested(Nesting::Operator, |p| p.operators(if to_right { level } else { level + 1 }));
            left = self.finish(binary, BinaryExpr);
        }
        left
    }

    fn operand(&mut self) -> Node {
        let (kind, rule): (SyntaxKind, fn(&mut Self)) = match self.current() {
            LetKw => match self.nth(1) {
                OpenKw => (OpenExpr, |p| p.let_form(Self::open)),
                ExceptionKw => (LetExceptionExpr, |p| p.let_form(|p| p.exception_declaration(true))),
                ModuleKw => (UnknownExpr, |p| p.unsupported_let("modules and functors")),
                _ => (LetExpr, |p| p.let_form(Self::bindings)),
            },
            BindingOp if self.text().starts_with("let") => (LetOperatorExpr, |p| {
                p.let_form(|p| {
                    p.node(Binding, Self::operator_binding);
                    while p.at(BindingOp) && p.text().starts_with("and") {
                        p.bump();
                        p.node(Binding, Self::operator_binding);
                    }
                });
            }),
            FunKw => (FunExpr, Self::fun),
            FunctionKw => (FunctionExpr, |p| {
                p.bump();
                p.cases();
            }),
            MatchKw => (MatchExpr, Self::match_or_try),
            TryKw => (TryExpr, Self::match_or_try),
            IfKw => (IfExpr, Self::conditional),
            WhileKw => (WhileExpr, |p| p.loop_form(|p| _ = p.sequence())),
            ForKw => (ForExpr, |p| p.loop_form(Self::for_header)),
            AssertKw => (AssertExpr, Self::keyword_with_argument),
            LazyKw => (LazyExpr, Self::keyword_with_argument),
            Minus | MinusDot | Plus | PlusDot => (PrefixExpr, |p| {
                p.bump();
                p.operators(NEGATION);
            }),
            Ident
                if self.at_fl_word("malloc")
                    && matches!(self.nth(1), Ident | UpperIdent | TypeVar | LParen | Underscore) =>
            {
                (MallocExpr, |p| {
                    p.bump();
                    p.tuple_type();
                })
            }
            ObjectKw => return self.unsupported_group(UnknownExpr, "objects and classes"),
            _ => return self.application(),
        };
        self.node(kind, |p| p.nested(Nesting::Form, rule))
    }

    fn let_form(&mut self, header: fn(&mut Self)) {
        let start = self.range().start().into();
        let whole_before = self.error.is_none();
        let outer_margin = self.context.margin;
        self.context.margin = outer_margin.map(|outer| self.indentation().unwrap_or(outer));
        if !self.enclosed(InKw, header) && whole_before {
            self.context.unfinished_lets.push(start);
        }
        self.context.margin = outer_margin;
        self.sequence();
    }

    /// `let* x in` is short for `let* x = x in`.
    fn operator_binding(&mut self) {
        if self.at(Ident) && matches!(self.nth(1), InKw | BindingOp) {
            self.node(NamePat, Self::name);
        } else {
            self.binding();
        }
    }

    fn unsupported_let(&mut self, features: &str) {
        self.unsupported(features);
        self.let_form(|p| {
            let mut inner_lets = 0;
            loop {
                p.skip_balanced(|p| matches!(p.current(), LetKw | InKw | SemiSemi));
                match p.current() {
                    LetKw => inner_lets += 1,
                    InKw if inner_lets > 0 => inner_lets -= 1,
                    _ => break,
                }
                p.bump();
            }
        });
    }

    fn fun(&mut self) {
        let is_lambda = self.text() == "λ";
        self.bump();
        if !self.parameters() {
            self.expected("a parameter");
        }
        if self.eat(Colon) {
            self.applied_type();
        }
        let has_dot = is_lambda && self.eat(Dot);
        if !has_dot && !self.expect(Arrow) {
            self.eat(Eq);
        }
        self.sequence();
    }

    fn match_or_try(&mut self) {
        self.enclosed(WithKw, |p| _ = p.sequence());
        self.cases();
    }

    fn cases(&mut self) {
        self.eat(Bar);
        loop {
            self.node(Case, |p| {
                p.pattern();
                if p.at(WhenKw) {
                    p.node(Guard, |p| {
                        p.bump();
                        p.sequence();
                    });
                }
                if !p.expect(Arrow) {
                    p.skip_until(|p| !starts_simple_expression(p.current()) && !p.at(Eq));
                    p.eat(Arrow);
                }
                p.sequence();
            });
            if !self.eat(Bar) {
                break;
            }
        }
    }

    fn conditional(&mut self) {
        self.enclosed(ThenKw, |p| _ = p.sequence());
        self.expression();
        if self.eat(ElseKw) {
            self.expression();
        }
    }

    fn loop_form(&mut self, header: fn(&mut Self)) {
        self.enclosed(DoneKw, |p| {
            header(p);
            p.expect(DoKw);
            p.sequence();
        });
    }

    fn for_header(&mut self) {
        if !matches!(self.current(), Ident | Underscore) {
            self.expected("the name of the loop's counter");
        }
        self.pattern();
        self.expect(Eq);
        self.sequence();
        if !self.eat(ToKw) && !self.eat(DowntoKw) {
            self.expected("`to` or `downto`");
        }
        self.sequence();
    }

    fn keyword_with_argument(&mut self) {
        self.bump();
        self.simple_expression();
    }

    fn at_argument(&self) -> bool {
        starts_simple_expression(self.current())
            || matches!(self.current(), Tilde | Question)
            || (matches!(self.current(), FunKw | FunctionKw) && self.is_fl())
    }

    fn argument(&mut self) {
        match self.current() {
            FunKw | FunctionKw => self.operand(),
            Tilde | Question => self.node(LabelledExpr, |p| {
                p.unsupported("labelled and optional arguments");
                p.bump();
                if p.at(Ident) && p.nth(1) == Colon {
                    p.bump();
                    p.bump();
                }
                p.simple_expression();
            }),
            _ => self.simple_expression(),
        };
    }

    fn application(&mut self) -> Node {
        let is_constructor = self.at_constructor_expression() || self.at(Backtick);
        let head = self.selection();
        if head.kind == SelectExpr && self.at(ColonEq) {
            let fill = self.wrap(head);
            self.bump();
            self.nested(Nesting::Operator, Self::expression);
            return self.finish(fill, FillExpr);
        }
        if self.at(LeftArrow) {
            if !matches!(head.kind, FieldExpr | IndexExpr) {
                let error = SyntaxError::malformed(self.range(), "`<-` sets only a field or an element of an array");
                self.report(error.with_hint("a reference is set with `:=`; other variables never change"));
            }
            let assignment = self.wrap(head);
            self.bump();
            self.nested(Nesting::Operator, Self::expression);
            return self.finish(assignment, AssignExpr);
        }
        if !self.at_argument() {
            return head;
        }
        let call = self.wrap(head);
        self.argument();
        if is_constructor {
            self.refuse_second_argument(self.at_argument());
        }
        while self.at_argument() {
            self.argument();
        }
        self.finish(call, ApplyExpr)
    }

    /// `#1 pair`, or else a simple expression.
    fn selection(&mut self) -> Node {
        if !(self.at(Hash) && self.is_fl() && self.nth(1) == Int) {
            return self.simple_expression();
        }
        self.node(SelectExpr, |p| {
            p.bump();
            p.bump();
            p.nested(Nesting::Operator, Self::selection);
        })
    }

    fn at_constructor_expression(&mut self) -> bool {
        match self.after_modules() {
            0 => self.at_constructor(),
            ahead => self.nth(ahead) == UpperIdent,
        }
    }

    fn simple_expression(&mut self) -> Node {
        let mut left = self.prefixed_atom();
        for levels in 0.. {
            if self.at(Hash) && self.nth(1) == Ident && self.range().start() == self.previous().range.end() {
                self.unsupported("objects and classes");
                let call = self.wrap(left);
                self.bump();
                self.bump();
                left = self.finish(call, UnknownExpr);
            } else if self.at(Dot) {
                left = self.projection(left);
            } else {
                break;
            }
            self.check_depth(Nesting::Operator, levels);
        }
        left
    }

    fn projection(&mut self, left: Node) -> Node {
        let marker = self.wrap(left);
        self.bump();
        let closer = match self.current() {
            LParen => RParen,
            LBracket => RBracket,
            _ => {
                self.lower_path("the name of a field");
                return self.finish(marker, FieldExpr);
            }
        };
        self.nested(Nesting::Bracket, |p| p.enclosed(closer, |p| _ = p.sequence()));
        self.finish(marker, IndexExpr)
    }

    fn prefixed_atom(&mut self) -> Node {
        if !self.at(PrefixOp) {
            return self.atom();
        }
        self.node(PrefixExpr, |p| {
            p.bump();
            p.nested(Nesting::Operator, Self::prefixed_atom);
        })
    }

    fn atom(&mut self) -> Node {
        let elements = |closer| move |p: &mut Self| p.separated(closer, |p| _ = p.expression());
        match self.current() {
            kind if is_literal(kind) => self.node(LiteralExpr, Self::bump),
            Ident if self.at_fl_word("fold_") && self.nth(1) == LBrace => self.node(FoldExpr, |p| {
                p.bump();
                p.enclosed(RBrace, |p| _ = p.type_expression());
            }),
            _ if self.at_value_name() => self.node(NameExpr, Self::name),
            _ if self.at_constructor_expression() => self.node(ConstructorExpr, Self::constructor_name),
            UpperIdent => self.qualified(),
            Underscore => self.node(HoleExpr, Self::bump),
            LParen if self.nth(1) == ModuleKw => self.unsupported_group(UnknownExpr, "modules and functors"),
            LParen => self.bracketed(ParenExpr, RParen, Self::parenthesised),
            BeginKw => self.bracketed(ParenExpr, EndKw, |p| {
                if !p.at(EndKw) {
                    p.sequence();
                }
            }),
            LBracket => self.bracketed(ListExpr, RBracket, elements(RBracket)),
            LArray => self.bracketed(ArrayExpr, RArray, elements(RArray)),
            LBrace => self.bracketed(RecordExpr, RBrace, Self::record),
            Backtick => self.node(UnknownExpr, Self::constructor_name),
            NewKw => self.node(UnknownExpr, |p| {
                p.unsupported("objects and classes");
                p.bump();
                p.lower_path("a class");
            }),
            BadToken => self.node(UnknownExpr, Self::bump),
            _ => self.node(UnknownExpr, |p| p.expected("an expression")),
        }
    }

    /// `List.map`, or `List.(map f xs)`, which opens the module.
    fn qualified(&mut self) -> Node {
        let ahead = self.after_modules();
        let at_operator = self.nth(ahead) == LParen && super::is_operator(self.nth(ahead + 1));
        let opens = matches!(self.nth(ahead), LParen | LBracket | LArray | LBrace);
        if ahead == 0 || !opens || (at_operator && self.nth(ahead + 2) == RParen) {
            return self.node(NameExpr, |p| p.path("a name"));
        }
        self.node(OpenExpr, |p| {
            p.node(Path, |p| {
                (2..ahead).for_each(|_| p.bump());
                p.name();
            });
            p.bump();
            p.atom();
        })
    }

    fn parenthesised(&mut self) {
        if self.at(RParen) {
            return;
        }
        self.sequence();
        if self.eat(Colon) {
            self.type_expression();
        }
        if self.at(ColonGreater) {
            self.unsupported("coercions, as for objects,");
            self.bump();
            self.node(UnknownType, |p| _ = p.type_expression());
        }
    }

    fn record(&mut self) {
        let ahead = self.after_modules();
        if !(self.nth(ahead) == Ident && matches!(self.nth(ahead + 1), Eq | Semi | Colon | RBrace)) {
            self.simple_expression();
            self.expect(WithKw);
        }
        if self.at(RBrace) {
            self.expected("a field");
        }
        self.separated(RBrace, |p| {
            p.node(FieldInit, |p| {
                p.field_label();
                if p.eat(Eq) {
                    p.expression();
                }
            });
        });
    }
}
