//! Bytecode's grammar. An item is a method, the line that declares a class, or all the code before either.
//!
//! Each line is parsed on its own and may have an error of its own.

use super::int_value;
use super::lexer::BytecodeLexer;
use super::listing::Region;
use super::opcode::{Kind, Opcode};
use crate::SyntaxError;
use crate::SyntaxKind::*;
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};

/// Its context holds the errors of the lines so far.
type Parser<'a> = crate::parser::Parser<'a, Vec<SyntaxError>>;

pub(super) struct Items<'text> {
    pub(super) text: &'text str,
}

impl ItemParser for Items<'_> {
    fn parse(&mut self, start: usize, state: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let mut lexer = BytecodeLexer::new(start, Region::ALL[usize::from(state)]);
        let mut parser = Parser::new(self.text, start, &mut lexer, Vec::new(), false);
        item(&mut parser);
        let (examined, errors) = (parser.examined, std::mem::take(&mut parser.context));
        let mut syntax = parser.into_item(builder);
        let origin = crate::range(start, start).start();
        syntax.errors = (!errors.is_empty()).then(|| errors.into_iter().map(|it| it.relative_to(origin)).collect());
        let region = lexer.region_at(start + usize::from(syntax.green.text_len()));
        ParsedItem { syntax, examined: examined - start, next_state: region as ParserState }
    }
}

fn item(parser: &mut Parser<'_>) {
    match parser.current() {
        JbcClassLine => {
            parser.node(JbcClass, Parser::bump);
            return end_line(parser);
        }
        JbcStrayLine => return stray_code(parser),
        JbcMethodLine => {
            parser.node(JbcHeader, Parser::bump);
            end_line(parser);
        }
        _ => {}
    }
    while !at_item_end(parser) {
        line(parser);
        end_line(parser);
    }
}

fn at_item_end(parser: &Parser<'_>) -> bool {
    matches!(parser.current(), Eof | JbcClassLine | JbcMethodLine | JbcStrayLine)
}

fn at_line_end(parser: &Parser<'_>) -> bool {
    parser.at(JbcLineEnd) || at_item_end(parser)
}

fn stray_code(parser: &mut Parser<'_>) {
    let error = SyntaxError::malformed(parser.range(), "this instruction is outside any method's code");
    parser.context.push(error.with_hint("a method starts with a line such as `static int f(int);`"));
    parser.skip_until(|parser| !matches!(parser.current(), JbcStrayLine | JbcLineEnd));
}

fn end_line(parser: &mut Parser<'_>) {
    if !at_line_end(parser) {
        expected(parser, "the end of the line");
        parser.skip_until(at_line_end);
    }
    parser.eat(JbcLineEnd);
    if let Some(error) = parser.error.take() {
        error.add_to(&mut parser.context);
    }
}

fn expected(parser: &mut Parser<'_>, what: &str) {
    if at_line_end(parser) {
        let mut previous = parser.previous();
        if previous.kind == JbcLineEnd {
            previous.range = crate::TextRange::empty(previous.range.start());
        }
        parser.report(SyntaxError::malformed(previous.range, format!("expected {what} after this")));
    } else {
        parser.expected(what);
    }
}

fn line(parser: &mut Parser<'_>) {
    while matches!(parser.current(), Ident | Int) && parser.nth(1) == Colon {
        parser.node(JbcLabel, |parser| {
            label(parser);
            parser.bump();
        });
    }
    match parser.current() {
        JbcHandlersLine => _ = parser.node(JbcHandlers, Parser::bump),
        Ident if parser.text() == ".locals" => _ = parser.node(JbcLocals, locals),
        _ if at_line_end(parser) => {}
        _ => _ = parser.node(JbcInstruction, instruction),
    }
}

fn locals(parser: &mut Parser<'_>) {
    parser.bump();
    while !at_line_end(parser) {
        if Kind::from_name(parser.text()).is_none() {
            parser.expected("`int` or `ref`");
        }
        parser.bump();
        parser.eat(Comma);
    }
}

fn instruction(parser: &mut Parser<'_>) {
    let Some(opcode) = Opcode::from_mnemonic(parser.text()) else {
        parser.expected("an instruction");
        return parser.skip_until(at_line_end);
    };
    parser.bump();
    match opcode {
        Opcode::Constant(None) => integer(parser),
        Opcode::PoolConstant if at_line_end(parser) || is_digits(parser.text()) => integer(parser),
        // What follows names a class, a member or an entry of the constant pool.
        Opcode::PoolConstant | Opcode::New | Opcode::Unsupported => {
            while !at_line_end(parser) {
                parser.bump();
            }
        }
        Opcode::Load(_, None) | Opcode::Store(_, None) => local(parser),
        Opcode::Increment => {
            local(parser);
            parser.eat(Comma);
            integer(parser);
        }
        Opcode::If(..) | Opcode::IfCompare(..) | Opcode::Goto => target(parser),
        Opcode::Switch => cases(parser),
        _ => {}
    }
}

fn is_digits(text: &str) -> bool {
    let digits = text.trim_start_matches(['+', '-', '−']);
    digits.starts_with(|first: char| first.is_ascii_digit()) && !digits.contains('.')
}

fn number(parser: &mut Parser<'_>, what: &str, fits: fn(i32) -> bool) {
    if !parser.at(Int) || !int_value(parser.text()).is_some_and(fits) {
        expected(parser, what);
    }
    parser.eat(Int);
}

fn integer(parser: &mut Parser<'_>) {
    number(parser, "a decimal integer of 32 bits", |_| true);
}

fn local(parser: &mut Parser<'_>) {
    number(parser, "the number of a local (0 to 65535)", |number| u16::try_from(number).is_ok());
}

fn label(parser: &mut Parser<'_>) {
    if !parser.eat(Ident) {
        number(parser, "a label", |_| true);
    }
}

fn target(parser: &mut Parser<'_>) {
    parser.node(JbcTarget, label);
}

/// `{ 1: one, default: other }`, on any number of lines.
fn cases(parser: &mut Parser<'_>) {
    let opener = parser.range();
    if !parser.eat(LBrace) {
        return expected(parser, "`{` and the cases");
    }
    let mut has_default = false;
    loop {
        // The line's end is left to the caller when the cases stop without their `}`.
        let ahead = usize::from(matches!(parser.current(), JbcLineEnd | Comma));
        let ahead = ahead + usize::from(parser.at(Comma) && parser.nth(1) == JbcLineEnd);
        let is_case = matches!(parser.nth(ahead), Int | Ident) && parser.nth(ahead + 1) == Colon;
        if !is_case && parser.nth(ahead) != RBrace {
            let error = SyntaxError::malformed(opener, "this `{` needs cases such as `1: label`, and then its `}`");
            return parser.report(error);
        }
        (0..ahead).for_each(|_| parser.bump());
        if parser.eat(RBrace) {
            break;
        }
        parser.node(JbcCase, |parser| {
            if parser.text() == "default" {
                has_default = true;
                parser.bump();
            } else if parser.at(Ident) {
                parser.expected("an integer or `default`");
                parser.bump();
            } else {
                integer(parser);
            }
            parser.bump();
            target(parser);
        });
    }
    if !has_default {
        parser.report(SyntaxError::malformed(opener, "this switch needs a case `default: label`"));
    }
}
