//! The grammar of Kleene algebra with tests. An item runs from its keyword to the next one's.

use super::LEXER;
use crate::SyntaxKind::{self, *};
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::{Nesting, Node};
use crate::words::Scanner;

type Parser<'a> = crate::parser::Parser<'a, ()>;

/// The operators that join a list of operands, the loosest first.
const LEVELS: [(SyntaxKind, SyntaxKind); 4] =
    [(Plus, KatChoice), (Semi, KatSequence), (KatOr, KatDisjunction), (AndKw, KatConjunction)];

pub(super) struct Items<'text> {
    pub(super) text: &'text str,
}

impl ItemParser for Items<'_> {
    fn parse(&mut self, start: usize, _: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let (mut lexer, mut scanner) = (LEXER, Scanner::new(self.text, LEXER, start));
        let mut end = scanner.after(start).map_or(self.text.len(), |(.., end)| end);
        while let Some((kind, _, next_end)) = scanner.after(end)
            && !matches!(kind, KatTests | KatActions | LetKw | KatAssume | KatCheck)
        {
            end = next_end;
        }
        let mut parser = Parser::new(&self.text[..end], start, &mut lexer, (), false);
        item(&mut parser);
        ParsedItem { syntax: parser.into_item_or_refusal(builder), examined: scanner.examined - start, next_state: 0 }
    }
}

fn item(parser: &mut Parser<'_>) {
    let keyword = parser.current();
    let kind = match keyword {
        Eof => return,
        KatTests | KatActions => KatDeclaration,
        LetKw => LetItem,
        KatAssume => KatAssumption,
        KatCheck => KatClaim,
        _ => {
            parser.expected("`tests`, `actions`, `let`, `assume` or `check`");
            return parser.skip_until(|_| false);
        }
    };
    parser.node(kind, |parser| {
        parser.bump();
        match kind {
            KatDeclaration => {
                name(parser);
                while !parser.at(Eof) && name(parser) {}
            }
            LetItem => {
                name(parser);
                parser.expect(Eq);
                expression(parser);
            }
            KatAssumption => assumption(parser),
            _ => {
                expression(parser);
                if !parser.eat(Eq) && !parser.eat(KatBelow) {
                    parser.expected("`=` or `<=`");
                }
                expression(parser);
            }
        }
    });
    if !parser.at(Eof) {
        let error = parser.expectation("an operator or the next item");
        parser.report(error);
        parser.skip_until(|_| false);
    }
}

fn name(parser: &mut Parser<'_>) -> bool {
    let found = parser.at(Ident);
    if found {
        parser.node(Name, Parser::bump);
    } else {
        parser.expected("a name");
    }
    found
}

fn assumption(parser: &mut Parser<'_>) {
    expression(parser);
    if parser.eat(Eq) && matches!(parser.text(), "0" | "fail") {
        parser.bump();
    } else {
        let error = parser.expectation(if parser.previous().kind == Eq { "`0`" } else { "`= 0`" });
        parser.report(error.with_hint("an assumption says what never happens: `{b} p {c}` is `b; p; ~c = 0`"));
    }
}

fn expression(parser: &mut Parser<'_>) {
    list(parser, 0);
    if parser.at(Ident) {
        let error = parser.expectation("an operator");
        parser.report(error.with_hint("a sequence needs its `;`, as in `p; q`"));
    }
}

fn list(parser: &mut Parser<'_>, level: usize) -> Node {
    let Some(&(operator, kind)) = LEVELS.get(level) else { return operand(parser) };
    let first = list(parser, level + 1);
    if !parser.at(operator) {
        return first;
    }
    let marker = parser.wrap(first);
    while parser.eat(operator) {
        list(parser, level + 1);
    }
    parser.finish(marker, kind)
}

fn operand(parser: &mut Parser<'_>) -> Node {
    let (mut inner, mut depth) = (atom(parser), 0);
    while parser.at(Star) {
        let marker = parser.wrap(inner);
        parser.bump();
        inner = parser.finish(marker, KatStar);
        depth += 1;
        parser.check_depth(Nesting::Operator, depth);
    }
    inner
}

fn atom(parser: &mut Parser<'_>) -> Node {
    match parser.current() {
        Ident => parser.node(NameExpr, Parser::bump),
        TrueKw | FalseKw => parser.node(LiteralExpr, Parser::bump),
        Int if matches!(parser.text(), "0" | "1") => parser.node(LiteralExpr, Parser::bump),
        opener @ (LParen | LBrace) => parser.node(ParenExpr, |parser| {
            let closer = if opener == LParen { RParen } else { RBrace };
            parser.nested(Nesting::Bracket, |parser| parser.enclosed(closer, expression));
        }),
        Tilde | KatNot => parser.node(PrefixExpr, |parser| {
            parser.bump();
            parser.nested(Nesting::Operator, atom);
        }),
        IfKw => parser.node(IfExpr, |parser| {
            parser.nested(Nesting::Form, |parser| {
                guarded(parser, ThenKw);
                if parser.eat(ElseKw) {
                    operand(parser);
                }
            });
        }),
        WhileKw => parser.node(WhileExpr, |parser| parser.nested(Nesting::Form, |parser| guarded(parser, DoKw))),
        _ => parser.node(UnknownExpr, |parser| parser.expected("a test or a program")),
    }
}

/// A keyword, a condition, `middle` and one operand.
fn guarded(parser: &mut Parser<'_>, middle: SyntaxKind) {
    parser.bump();
    expression(parser);
    parser.expect(middle);
    operand(parser);
}
