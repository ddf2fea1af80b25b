//! The grammar of one FL item. A rule always leaves its node, empty if need be, so that children keep their places.

mod expressions;
mod items;
mod patterns;
mod types;

pub(super) use self::expressions::precedence;
pub(super) use self::items::starts_item as is_item_keyword;
use super::Dialect;
use crate::SyntaxKind::{self, *};
use crate::parser::{Nesting, Node, Parser};

pub(super) type FlParser<'a> = Parser<'a, Context>;

pub(super) struct Context {
    dialect: Dialect,
    /// The offsets of the `let`s that had not reached their `in` at the first error.
    pub(super) unfinished_lets: Vec<usize>,
    /// Whether the item has turned out to be an expression.
    pub(super) is_expression: bool,
    /// Set while a broken item is read tolerantly: the indentation of the definition that is being read. A `let` that
    /// is indented further and follows an expression is its next step, and lacks a `;`.
    pub(super) margin: Option<usize>,
}

impl Context {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self { dialect, unfinished_lets: Vec::new(), is_expression: false, margin: None }
    }
}

fn is_operator(kind: SyntaxKind) -> bool {
    matches!(kind, InfixOp | PrefixOp | BindingOp | Eq | Star | Plus | PlusDot | Minus | MinusDot | ColonEq)
}

fn is_literal(kind: SyntaxKind) -> bool {
    matches!(kind, Int | SizedInt | Float | Char | String)
}

impl FlParser<'_> {
    fn is_fl(&self) -> bool {
        self.context.dialect == Dialect::Fl
    }

    /// At a word that only FL gives a meaning to.
    fn at_fl_word(&self, word: &str) -> bool {
        self.at(Ident) && self.is_fl() && super::spelling(self.text()) == word
    }

    /// At `x` or `( + )`.
    fn at_value_name(&mut self) -> bool {
        self.at(Ident) || (self.at(LParen) && is_operator(self.nth(1)) && self.nth(2) == RParen)
    }

    /// At `Some`, `true` or `(::)`.
    fn at_constructor(&mut self) -> bool {
        matches!(self.current(), UpperIdent | TrueKw | FalseKw)
            || (self.at(LParen) && self.nth(1) == ColonColon && self.nth(2) == RParen)
    }

    /// One token, or an operator with its parentheses.
    fn name(&mut self) {
        self.node(Name, |p| {
            if p.eat(LParen) {
                p.bump();
            }
            p.bump();
        });
    }

    fn expect_name(&mut self, kind: SyntaxKind, what: &str) {
        if self.at(kind) || (kind == Ident && self.at_value_name()) { self.name() } else { self.expected(what) }
    }

    /// How many tokens ahead the modules of a path end, as in `List.map`.
    fn after_modules(&mut self) -> usize {
        let mut ahead = 0;
        while self.nth(ahead) == UpperIdent && self.nth(ahead + 1) == Dot {
            ahead += 2;
        }
        ahead
    }

    fn path(&mut self, what: &str) {
        self.node(Path, |p| {
            for _ in 0..p.after_modules() {
                p.bump();
            }
            if p.at_value_name() || p.at_constructor() { p.name() } else { p.expected(what) }
        });
    }

    /// The path of a field or a type, which ends in a name in lower case.
    fn lower_path(&mut self, what: &str) {
        let ahead = self.after_modules();
        if self.nth(ahead) == Ident { self.path(what) } else { self.expected(what) }
    }

    /// `name` or `name : type`, in a record expression or pattern.
    fn field_label(&mut self) {
        self.lower_path("the name of a field");
        if self.eat(Colon) {
            self.type_expression();
        }
    }

    fn bracketed(&mut self, kind: SyntaxKind, closer: SyntaxKind, inside: impl FnOnce(&mut Self)) -> Node {
        self.node(kind, |p| {
            p.nested(Nesting::Bracket, |p| p.enclosed(closer, inside));
        })
    }

    /// Elements with `;` between them, and perhaps after the last.
    fn separated(&mut self, closer: SyntaxKind, element: impl Fn(&mut Self)) {
        while !self.at(closer) && !self.at(Eof) {
            element(self);
            if !self.eat(Semi) {
                break;
            }
        }
    }

    /// Continues `first` as a flat node of kind `kind`, if `separator` follows it.
    fn chain(&mut self, first: Node, separator: SyntaxKind, kind: SyntaxKind, element: impl Fn(&mut Self)) -> Node {
        if !self.at(separator) {
            return first;
        }
        let marker = self.wrap(first);
        while self.eat(separator) {
            element(self);
        }
        self.finish(marker, kind)
    }

    /// Skips what is not supported, up to a token outside all brackets that `stop` accepts or that closes one.
    fn skip_balanced(&mut self, stop: impl Fn(&Self) -> bool) {
        let mut depth = 0_u32;
        while !self.at(Eof) && (depth > 0 || !stop(self)) {
            match self.current() {
                LParen | LBracket | LBrace | LArray | BeginKw | StructKw | SigKw | ObjectKw => depth += 1,
                RParen | RBracket | RBrace | RArray | EndKw if depth == 0 => return,
                RParen | RBracket | RBrace | RArray | EndKw => depth -= 1,
                _ => {}
            }
            self.bump();
        }
        if depth > 0 {
            self.expected("`end` or a closing bracket");
        }
    }

    /// A node for an unsupported feature that runs from the current bracket to its partner.
    fn unsupported_group(&mut self, kind: SyntaxKind, features: &str) -> Node {
        self.unsupported(features);
        let start = self.range();
        self.node(kind, |p| p.skip_balanced(|p| p.range() != start))
    }
}
