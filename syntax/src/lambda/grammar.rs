//! The grammar of the lambda calculus.

use super::LEXER;
use super::extent::{Extent, extent};
use crate::SyntaxKind::{self, *};
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::{Nesting, Node};
use crate::{SyntaxError, int_value};

/// Its context is the text, up to the item's end.
type Parser<'a> = crate::parser::Parser<'a, &'a str>;

pub(super) struct Items<'text> {
    pub(super) text: &'text str,
}

impl ItemParser for Items<'_> {
    fn parse(&mut self, start: usize, _: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let (Extent { end, examined }, mut lexer) = (extent(self.text, start), LEXER);
        let text = &self.text[..end];
        let mut parser = Parser::new(text, start, &mut lexer, text, false);
        if !parser.at(Eof) {
            item(&mut parser);
        }
        ParsedItem { syntax: parser.into_item_or_refusal(builder), examined: examined - start, next_state: 0 }
    }
}

fn item(parser: &mut Parser<'_>) {
    let names = (0..).take_while(|&ahead| parser.nth(ahead) == Ident).count();
    let is_definition = names > 0 && parser.nth(names) == Eq;
    parser.node(Binding, |parser| {
        if is_definition {
            definition(parser);
        } else {
            term(parser);
        }
        while parser.eat(Eq) {
            term(parser);
        }
    });
    if !parser.at(Eof) {
        parser.expected("the end of the term");
        parser.skip_until(|_| false);
    }
}

fn definition(parser: &mut Parser<'_>) {
    name(parser, "a name to define");
    let count = parser.at(Ident).then(|| {
        let parameters = parser.start();
        let count = names(parser);
        parser.finish(parameters, Parameters);
        count
    });
    if parser.expect(Eq) {
        parser.nested_by(Nesting::Form, count.unwrap_or(0), term);
    }
}

fn name(parser: &mut Parser<'_>, what: &str) {
    if parser.at(Ident) {
        parser.node(Name, Parser::bump);
    } else {
        parser.expected(what);
    }
}

fn names(parser: &mut Parser<'_>) -> u32 {
    std::iter::from_fn(|| parser.at(Ident).then(|| parser.node(Name, Parser::bump))).count() as u32
}

fn term(parser: &mut Parser<'_>) {
    chain(parser, &[Plus, Minus], |parser| chain(parser, &[Star], application));
}

fn chain(parser: &mut Parser<'_>, operators: &[SyntaxKind], operand: fn(&mut Parser<'_>) -> Node) -> Node {
    let (mut left, mut depth) = (operand(parser), 0);
    while operators.contains(&parser.current()) {
        let marker = parser.wrap(left);
        parser.bump();
        operand(parser);
        left = parser.finish(marker, BinaryExpr);
        depth += 1;
        parser.check_depth(Nesting::Operator, depth);
    }
    left
}

fn starts_argument(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Int | Hash | LParen | Backslash | FunKw | LetKw)
}

fn application(parser: &mut Parser<'_>) -> Node {
    let first = if matches!(parser.current(), Plus | Minus | Star) { prefixed(parser) } else { argument(parser) };
    if !starts_argument(parser.current()) {
        return first;
    }
    let marker = parser.wrap(first);
    while starts_argument(parser.current()) {
        argument(parser);
    }
    parser.finish(marker, ApplyExpr)
}

/// `-1` is a number unless another operand follows, so that a negative result can be read back.
fn prefixed(parser: &mut Parser<'_>) -> Node {
    let touches_digit = parser.context[parser.range().end().into()..].starts_with(|it: char| it.is_ascii_digit());
    if parser.at(Minus) && touches_digit && !starts_argument(parser.nth(2)) {
        return parser.node(LiteralExpr, |parser| {
            parser.bump();
            integer(parser, "-");
        });
    }
    parser.node(PrefixExpr, |parser| {
        parser.bump();
        for _ in 0..2 {
            if !starts_argument(parser.current()) {
                let error = parser.expectation("an operand");
                parser.report(error.with_hint("an operator that starts a term takes two operands, as in `- n 1`"));
            }
            argument(parser);
        }
    })
}

fn integer(parser: &mut Parser<'_>, sign: &str) {
    if !parser.text().bytes().all(|byte| byte.is_ascii_digit()) {
        parser.report(SyntaxError::malformed(parser.range(), "an integer is written with digits alone"));
    } else if int_value(&format!("{sign}{}", parser.text())).is_none() {
        parser.report(SyntaxError::malformed(parser.range(), "this integer does not fit 63 bits"));
    }
    parser.bump();
}

fn argument(parser: &mut Parser<'_>) -> Node {
    match parser.current() {
        Ident => parser.node(NameExpr, Parser::bump),
        Int => parser.node(LiteralExpr, |parser| integer(parser, "")),
        Hash if matches!(parser.text(), "#t" | "#f") => parser.node(LiteralExpr, Parser::bump),
        Hash => parser.node(SelectExpr, selection),
        LParen => parenthesised(parser),
        Backslash | FunKw => parser.node(FunExpr, lambda),
        LetKw => parser.node(LetExpr, |parser| parser.nested(Nesting::Form, bindings)),
        _ => parser.node(UnknownExpr, |parser| {
            let error = parser.expectation("a term");
            let goes_on = "an item goes on only over lines that are indented";
            parser.report(if parser.at(Eof) { error.with_hint(goes_on) } else { error });
        }),
    }
}

fn selection(parser: &mut Parser<'_>) {
    if !parser.text()[1..].parse::<u32>().is_ok_and(|field| field > 0) {
        parser.expected("`#t`, `#f`, or `#` and the number of a field, from 1");
    }
    parser.bump();
    parser.nested(Nesting::Operator, argument);
}

fn parenthesised(parser: &mut Parser<'_>) -> Node {
    let (marker, mut kind) = (parser.start(), ParenExpr);
    parser.nested(Nesting::Bracket, |parser| {
        parser.enclosed(RParen, |parser| {
            term(parser);
            while parser.eat(Comma) {
                kind = TupleExpr;
                term(parser);
            }
        })
    });
    parser.finish(marker, kind)
}

fn lambda(parser: &mut Parser<'_>) {
    let is_dotted = parser.at(Backslash);
    parser.bump();
    name(parser, "a name for the parameter");
    let count = if is_dotted { 1 + names(parser) } else { 1 };
    if is_dotted && parser.at(Colon) {
        if count > 1 {
            let message = "a type belongs to one parameter, so each needs a lambda of its own";
            parser.report(SyntaxError::malformed(parser.range(), message));
        }
        parser.bump();
        ty(parser);
    }
    if is_dotted {
        parser.expect(Dot);
    }
    parser.nested_by(Nesting::Form, count, term);
}

fn bindings(parser: &mut Parser<'_>) {
    parser.bump();
    parser.node(Binding, definition);
    while parser.eat(Semi) && !parser.at(InKw) {
        parser.node(Binding, definition);
    }
    if parser.eat(InKw) {
        term(parser);
    } else {
        parser.expected("`;` or `in`");
    }
}

fn ty(parser: &mut Parser<'_>) {
    let mut left = type_atom(parser);
    if parser.at(Star) {
        let marker = parser.wrap(left);
        while parser.eat(Star) {
            type_atom(parser);
        }
        left = parser.finish(marker, TupleType);
    }
    if parser.at(Arrow) {
        let marker = parser.wrap(left);
        parser.bump();
        parser.nested(Nesting::Operator, ty);
        parser.finish(marker, ArrowType);
    }
}

fn type_atom(parser: &mut Parser<'_>) -> Node {
    match parser.current() {
        LParen => parser.node(ParenType, |parser| {
            parser.nested(Nesting::Bracket, |parser| parser.enclosed(RParen, ty));
        }),
        Ident | LambdaBullet => parser.node(NamedType, Parser::bump),
        _ => parser.node(UnknownType, |parser| parser.expected("a type")),
    }
}
