//! Reads one top-level form at a time. The `(program` of the wrapper, and its `)`, are items of their own.
//!
//! A form that is closed is read whole, however it is indented. One that is not ends before the first line that starts
//! a list no further right than the form does.

use super::lexer::SchemeLexer;
use crate::SyntaxError;
use crate::SyntaxKind::*;
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::Nesting;
use crate::words::Scanner;

type Parser<'a> = crate::parser::Parser<'a, ()>;

const AT_START: ParserState = 0;
const IN_WRAPPER: ParserState = 1;
const PLAIN: ParserState = 2;

/// No form holds one of these, so a line that starts with one shows that a `)` is missing.
pub(super) const DEFINERS: [&str; 3] = ["define", "define-type", "assume"];

pub(super) struct Items<'text> {
    text: &'text str,
    /// What the last search for a `)` that failed has learnt, which spares later forms the same search.
    unclosed: Unclosed,
}

#[derive(Default)]
struct Unclosed {
    openers: Vec<usize>,
    /// The end of the last token that was searched.
    end: usize,
    examined: usize,
}

/// The column of the token at `start`, if it is the first on its line. `gap` is where the trivia before it begins.
fn indentation(text: &str, gap: usize, start: usize) -> Option<usize> {
    text[gap..start].rfind(['\n', '\r']).map(|line_end| text[gap + line_end + 1..start].chars().count())
}

impl<'text> Items<'text> {
    pub(super) fn new(text: &'text str) -> Self {
        Self { text, unclosed: Unclosed::default() }
    }

    /// The end of the list that opens at `opener`, if it is closed.
    fn closing(&mut self, scanner: &mut Scanner<'_, SchemeLexer>, opener: usize) -> Option<usize> {
        if self.unclosed.openers.binary_search(&opener).is_err() {
            let (mut openers, mut end) = (vec![opener], opener + 1);
            while let Some((kind, start, next_end)) = scanner.after(end) {
                let starts_line = kind == LParen && indentation(self.text, end, start).is_some();
                if starts_line && scanner.word_after(next_end).is_some_and(|(word, _)| DEFINERS.contains(&word)) {
                    break;
                }
                end = next_end;
                openers.extend((kind == LParen).then_some(start));
                if kind == RParen && openers.pop() == Some(opener) {
                    return Some(end);
                }
            }
            self.unclosed = Unclosed { openers, end, examined: scanner.examined };
        }
        scanner.examined = scanner.examined.max(self.unclosed.examined);
        None
    }

    fn form_end(
        &mut self,
        scanner: &mut Scanner<'_, SchemeLexer>,
        gap: usize,
        opener: usize,
        state: ParserState,
    ) -> usize {
        let limit = match self.closing(scanner, opener) {
            // The last `)` of the file is the wrapper's.
            Some(end) if state != IN_WRAPPER || scanner.after(end).is_some() => return end,
            Some(end) => end,
            None => self.unclosed.end,
        };
        let (column, mut end) = (indentation(self.text, gap, opener).unwrap_or(0), opener + 1);
        while let Some((kind, start, next_end)) = scanner.after(end).filter(|&(_, start, _)| start < limit) {
            if kind == LParen && indentation(self.text, end, start).is_some_and(|other| other <= column) {
                break;
            }
            end = next_end;
        }
        end
    }
}

impl ItemParser for Items<'_> {
    fn parse(&mut self, start: usize, state: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let mut scanner = Scanner::new(self.text, SchemeLexer, start);
        let inner_state = if state == AT_START { PLAIN } else { state };
        let (end, next_state) = match scanner.after(start) {
            None => (self.text.len(), PLAIN),
            Some((LParen, _, end)) if let (AT_START, Some(("program", end))) = (state, scanner.word_after(end)) => {
                (end, IN_WRAPPER)
            }
            Some((LParen, opener, _)) => (self.form_end(&mut scanner, start, opener, state), inner_state),
            Some((RParen, _, end)) if scanner.after(end).is_none() => (end, PLAIN),
            Some((_, _, end)) => (end, inner_state),
        };
        let mut lexer = SchemeLexer;
        let mut parser = Parser::new(&self.text[..end], start, &mut lexer, (), false);
        if (state == IN_WRAPPER) != (next_state == IN_WRAPPER) && !parser.at(Eof) {
            parser.node(SchemeWrapper, |parser| (0..2).for_each(|_| parser.bump()));
        } else if parser.at(RParen) {
            parser.report(SyntaxError::malformed(parser.range(), "this `)` closes nothing"));
            parser.skip_until(|_| false);
        } else {
            datum(&mut parser);
        }
        if next_state == IN_WRAPPER && scanner.after(end).is_none() {
            parser.report(SyntaxError::malformed(
                parser.previous().range,
                "a `)` is missing, so `(program` is not closed",
            ));
        }
        ParsedItem { syntax: parser.into_item_or_refusal(builder), examined: scanner.examined - start, next_state }
    }
}

fn datum(parser: &mut Parser<'_>) {
    if !parser.at(LParen) {
        return parser.bump();
    }
    parser.node(SchemeList, |parser| {
        parser.nested(Nesting::Bracket, |parser| {
            parser.enclosed(RParen, |parser| {
                while !matches!(parser.current(), RParen | Eof) {
                    datum(parser);
                }
            })
        });
    });
}
