//! Top-level items, and the bindings and declarations that local forms share with them.

use super::FlParser;
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

pub(in crate::fl) fn starts_item(kind: SyntaxKind) -> bool {
    matches!(kind, LetKw | TypeKw | ExceptionKw | OpenKw | ExternalKw | ModuleKw | IncludeKw | ClassKw)
}

impl FlParser<'_> {
    /// One item and the `;;` after it, or nothing at the end of the text.
    pub(in crate::fl) fn item(&mut self) {
        match self.current() {
            Eof | SemiSemi => {}
            LetKw if !matches!(self.nth(1), OpenKw | ModuleKw | ExceptionKw) => self.let_item(),
            TypeKw => _ = self.node(TypeItem, Self::type_declarations),
            ExceptionKw => _ = self.node(ExceptionItem, |p| p.exception_declaration(false)),
            OpenKw if self.nth(1) != StructKw => _ = self.node(OpenItem, Self::open),
            ExternalKw => _ = self.node(ExternalItem, Self::external),
            ModuleKw | IncludeKw | OpenKw => self.unsupported_item("modules and functors"),
            ClassKw => self.unsupported_item("objects and classes"),
            Hash if self.nth(1) == Ident => {
                self.report(SyntaxError::malformed(
                    self.range(),
                    "a `#` directive belongs to the toplevel, not a file",
                ));
                self.skip_until(|p| p.at(SemiSemi));
            }
            _ => {
                self.context.is_expression = true;
                self.node(ExprItem, |p| _ = p.sequence());
            }
        }
        // After an error, a keyword in the middle of a line is more likely the item's own than the start of the next.
        let is_own_keyword = self.error.is_some() && starts_item(self.current()) && self.indentation().is_none();
        if is_own_keyword || !(matches!(self.current(), Eof | SemiSemi) || starts_item(self.current())) {
            self.stray_token();
            self.skip_until(|p| p.at(SemiSemi));
        }
        self.eat(SemiSemi);
    }

    fn stray_token(&mut self) {
        let error = self.expectation("the end of this definition");
        let hint = match self.current() {
            RParen | RBracket | RBrace | RArray | EndKw | DoneKw => "nothing is open here for it to close",
            ElseKw => "a `;` ends an `if`; to put several steps after `then`, enclose them in `begin … end`",
            InKw => "every `let` before it already has its `in`",
            IfKw | MatchKw | ForKw | WhileKw | TryKw => "a new top-level expression needs `;;` before it",
            FunKw | FunctionKw => "as an argument, a function needs parentheses",
            _ => return self.report(error),
        };
        self.report(error.with_hint(hint));
    }

    fn let_item(&mut self) {
        let marker = self.start();
        self.bump();
        self.bindings();
        if !self.at(InKw) {
            self.finish(marker, LetItem);
            return;
        }
        self.context.is_expression = true;
        self.bump();
        self.sequence();
        let expression = self.finish(marker, LetExpr);
        let item = self.wrap(expression);
        self.finish(item, ExprItem);
    }

    pub(super) fn bindings(&mut self) {
        self.eat(RecKw);
        loop {
            self.node(Binding, Self::binding);
            if !self.eat(AndKw) {
                break;
            }
        }
    }

    pub(super) fn binding(&mut self) {
        if self.pattern().kind == NamePat {
            self.parameters();
        }
        if self.eat(Colon) {
            self.polymorphic_type();
        }
        if !self.eat(Eq) {
            self.expected("`=`");
            self.skip_until(|p| matches!(p.current(), Eq | Arrow | InKw | SemiSemi | LetKw));
            let _ = self.eat(Eq) || self.eat(Arrow);
        }
        self.sequence();
    }

    pub(super) fn open(&mut self) {
        self.bump();
        if self.text() == "!" {
            self.bump();
        }
        if self.at(UpperIdent) { self.path("a module") } else { self.expected("the name of a module") }
    }

    fn external(&mut self) {
        self.bump();
        self.expect_name(Ident, "a name");
        self.expect(Colon);
        self.type_expression();
        self.expect(Eq);
        if !self.at(String) {
            self.expected("the name of a primitive");
        }
        while self.at(String) {
            self.node(LiteralExpr, Self::bump);
        }
    }

    /// Keeps the name that the item declares, so that its uses are not reported too.
    fn unsupported_item(&mut self, features: &str) {
        self.unsupported(features);
        self.node(UnsupportedItem, |p| {
            let declares = p.at(ModuleKw) || p.at(ClassKw);
            p.bump();
            let _ = p.eat(RecKw) || p.eat(TypeKw);
            if declares && matches!(p.current(), UpperIdent | Ident) {
                p.name();
            }
            p.skip_balanced(|p| {
                p.at(SemiSemi) || (starts_item(p.current()) && !matches!(p.previous().kind, WithKw | AndKw))
            });
        });
    }

    pub(super) fn exception_declaration(&mut self, is_local: bool) {
        self.bump();
        self.node(VariantDecl, Self::variant);
        if !is_local && self.previous().kind == UpperIdent && self.eat(Eq) {
            self.constructor_name();
        }
    }

    fn type_declarations(&mut self) {
        self.bump();
        self.eat(NonrecKw);
        loop {
            self.node(TypeDecl, Self::type_declaration);
            if !self.eat(AndKw) {
                break;
            }
        }
    }

    fn type_declaration(&mut self) {
        self.node(TypeParameters, Self::type_parameters);
        self.expect_name(Ident, "the name of the type, in lower case");
        if self.text() == "+=" || (self.at(Eq) && self.nth(1) == DotDot) {
            return self.unsupported_rest_of_type("extensible variants");
        }
        if self.eat(Eq) && !self.type_members() {
            self.type_expression();
            if self.eat(Eq) && !self.type_members() {
                self.expected("constructors or fields");
            }
        }
        if self.at(ConstraintKw) {
            self.unsupported_rest_of_type("type constraints");
        }
    }

    /// The constructors or fields of a type. Tells whether there were any.
    fn type_members(&mut self) -> bool {
        if self.at(PrivateKw) {
            self.unsupported("private types");
            self.bump();
        }
        let first = usize::from(self.at(Bar));
        if matches!((self.nth(first), self.nth(first + 1)), (LBracket, RBracket) | (LParen, RParen)) {
            self.unsupported_rest_of_type("new definitions of `[]` and `()`");
        } else if self.at(LBrace) {
            self.field_declarations();
        } else if self.at(Bar) || (self.at_constructor() && self.nth(1) != Dot) {
            self.eat(Bar);
            loop {
                self.node(VariantDecl, Self::variant);
                if !self.eat(Bar) {
                    break;
                }
            }
        } else {
            return false;
        }
        true
    }

    fn unsupported_rest_of_type(&mut self, features: &str) {
        self.unsupported(features);
        self.node(UnknownType, |p| {
            p.skip_balanced(|p| matches!(p.current(), AndKw | SemiSemi) || starts_item(p.current()))
        });
    }

    fn type_parameters(&mut self) {
        let parameter = |p: &mut Self| {
            let _ = p.eat(Plus) || p.eat(Minus);
            if p.at(TypeVar) || p.at(Underscore) { p.name() } else { p.expected("a type parameter, such as `'a`") }
        };
        match self.current() {
            TypeVar | Underscore | Plus | Minus => parameter(self),
            LParen => {
                self.enclosed(RParen, |p| {
                    parameter(p);
                    while p.eat(Comma) {
                        parameter(p);
                    }
                });
            }
            _ => {}
        }
    }

    fn variant(&mut self) {
        if self.at_constructor() {
            self.name();
        } else {
            self.expected("a constructor, which starts with a capital letter");
        }
        if self.at(Colon) {
            self.unsupported("GADTs");
            self.bump();
            self.node(UnknownType, |p| _ = p.type_expression());
        } else if self.eat(OfKw) {
            if self.at(LBrace) {
                return self.field_declarations();
            }
            self.applied_type();
            while self.eat(Star) {
                self.applied_type();
            }
            if self.at(Arrow) {
                let error = SyntaxError::malformed(self.range(), "a constructor's argument cannot have a bare `->`");
                self.report(error.with_hint("put the function type in parentheses"));
            }
        }
    }

    fn field_declarations(&mut self) {
        self.enclosed(RBrace, |p| {
            if p.at(RBrace) {
                p.expected("a field");
            }
            p.separated(RBrace, |p| _ = p.node(FieldDecl, Self::field_declaration));
        });
    }

    fn field_declaration(&mut self) {
        self.eat(MutableKw);
        self.expect_name(Ident, "the name of a field, in lower case");
        self.expect(Colon);
        if self.at_forall() {
            self.unsupported("polymorphic fields");
            self.node(UnknownType, Self::polymorphic_type);
        } else {
            self.type_expression();
        }
    }
}
