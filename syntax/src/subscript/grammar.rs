//! Subscript's grammar, and where its items end.
//!
//! A program is one long sequence of commands, which is cut so that an edit checks little again. A `type` is an item
//! of its own. Any other item ends after a `def`, or after a block with the `fold`s and the `def` that follow it. So
//! an item has at most one definition, at its end, and at most one outermost block.

use super::lexer::SubscriptLexer;
use crate::SyntaxKind::*;
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::{Nesting, Node};

type Parser<'a> = crate::parser::Parser<'a, ()>;

pub(super) struct Items<'text> {
    pub(super) text: &'text str,
}

impl ItemParser for Items<'_> {
    fn parse(&mut self, start: usize, _: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let mut lexer = SubscriptLexer;
        let mut parser = Parser::new(self.text, start, &mut lexer, (), false);
        item(&mut parser);
        let examined = if parser.is_too_deep() { self.text.len() } else { parser.examined };
        ParsedItem { syntax: parser.into_item_or_refusal(builder), examined: examined - start, next_state: 0 }
    }
}

fn item(parser: &mut Parser<'_>) {
    if parser.at(TypeKw) {
        return command(parser);
    }
    while !matches!(parser.current(), Eof | TypeKw | SubsSlash | LBrace) {
        command(parser);
    }
    if parser.at(LBrace) {
        command(parser);
        while parser.at(SubsFold) {
            command(parser);
        }
    }
    if parser.at(SubsSlash) {
        command(parser);
    }
}

/// Takes at least one token.
fn command(parser: &mut Parser<'_>) {
    match parser.current() {
        Int => parser.node(IntCommand, Parser::bump),
        Ident => parser.node(NameCommand, Parser::bump),
        SubsSkip | Plus | Minus | Star | SubsDiv | SubsMod | SubsApp | SubsIfz | SubsUnfold => {
            parser.node(BuiltinCommand, Parser::bump)
        }
        LBrace => parser.node(BlockCommand, block),
        SubsSlash => parser.node(DefCommand, |parser| {
            parser.bump();
            name(parser, "a name to define");
            if !parser.eat(SubsDef) {
                parser.expected("`def`");
            }
        }),
        SubsFold => parser.node(FoldCommand, |parser| {
            parser.bump();
            in_braces(parser, "`{` and a recursive type", ty);
        }),
        TypeKw => parser.node(TypeCommand, |parser| {
            parser.bump();
            type_name(parser);
            parser.expect(Eq);
            ty(parser);
        }),
        _ => parser.node(UnknownCommand, |parser| {
            parser.expected(if parser.at(SubsDef) { "`/` and a name" } else { "a command" });
            parser.bump();
        }),
    };
}

fn name(parser: &mut Parser<'_>, what: &str) {
    if parser.at(Ident) {
        parser.node(Name, Parser::bump);
    } else {
        parser.expected(what);
    }
}

fn type_name(parser: &mut Parser<'_>) {
    if parser.at(Ident) && matches!(parser.text(), "int" | "mu") {
        parser.expected("a new name for the type");
        parser.bump();
    } else {
        name(parser, "a name for the type");
    }
}

fn block(parser: &mut Parser<'_>) {
    parser.nested(Nesting::Bracket, |parser| {
        parser.enclosed(RBrace, |parser| {
            while !matches!(parser.current(), RBrace | Eof) {
                command(parser);
            }
        })
    });
    if parser.at(Underscore) {
        parser.node(BlockInput, |parser| {
            parser.bump();
            if parser.at(SubsEmpty) {
                stack(parser, None);
            } else {
                in_braces(parser, "`<>`, or a stack type in braces", |parser| _ = stack(parser, None));
            }
        });
    }
}

fn in_braces(parser: &mut Parser<'_>, what: &str, inside: fn(&mut Parser<'_>)) {
    if parser.at(LBrace) {
        parser.enclosed(RBrace, inside);
    } else {
        parser.expected(what);
    }
}

fn at_mu(parser: &Parser<'_>) -> bool {
    parser.at(SubsMu) || (parser.at(Ident) && parser.text() == "mu")
}

fn ty(parser: &mut Parser<'_>) {
    if at_mu(parser) {
        parser.node(SubsMuType, |parser| {
            parser.bump();
            type_name(parser);
            parser.expect(Dot);
            parser.nested(Nesting::Form, ty);
        });
        return;
    }
    let first = (!parser.at(SubsEmpty)).then(|| atom(parser));
    if first.is_some() && !matches!(parser.current(), ColonColon | Arrow) {
        return;
    }
    let input = stack(parser, first);
    let arrow = parser.wrap(input);
    if parser.expect(Arrow) {
        stack(parser, None);
    }
    parser.finish(arrow, ArrowType);
}

/// `first` is its top, if that has been parsed already.
fn stack(parser: &mut Parser<'_>, mut first: Option<Node>) -> Node {
    let marker = match first {
        Some(first) => parser.wrap(first),
        None => parser.start(),
    };
    while first.is_some() || !parser.eat(SubsEmpty) {
        if first.take().is_none() {
            atom(parser);
        }
        if !parser.eat(ColonColon) {
            let error = parser.expectation("`::`");
            parser.report(error.with_hint("a stack type ends in `<>`, as in `int :: <>`"));
            break;
        }
    }
    parser.finish(marker, StackType)
}

fn atom(parser: &mut Parser<'_>) -> Node {
    match parser.current() {
        _ if at_mu(parser) => parser.node(UnknownType, |parser| {
            let error = parser.expectation("`(`");
            parser.report(error.with_hint("in a stack type, a `mu` type stands in parentheses"));
        }),
        Ident => parser.node(NamedType, Parser::bump),
        LParen => parser.node(ParenType, |parser| {
            parser.nested(Nesting::Bracket, |parser| parser.enclosed(RParen, ty));
        }),
        _ => parser.node(UnknownType, |parser| parser.expected("a type")),
    }
}
