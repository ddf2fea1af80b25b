//! Bytecode's tokens. A line of a listing that is not code is a single token.

use logos::Logos;

use super::listing::{Region, classify};
use crate::SyntaxKind;
use crate::parser::{Lexed, Lexer};
use crate::stray::stray;

#[derive(Logos, Clone, Copy)]
enum Shape {
    #[regex(r"[ \t\x0C\u{A0}\u{202F}\u{2009}\u{FEFF}]+")]
    Space,
    #[regex(r"\r\n|\r|\n")]
    LineEnd,
    #[regex(r";|//")]
    CommentStart,
    #[regex(r"\.?[\p{L}_$][\p{L}0-9_$.']*")]
    Word,
    #[regex(r"[+\-−]?[0-9][A-Za-z0-9_.]*")]
    Number,
    #[regex(r"[{}:,#]")]
    Mark,
}

pub(super) struct BytecodeLexer {
    /// Each region so far, with the offset at which it began.
    regions: Vec<(usize, Region)>,
    line_start: usize,
    /// Where the line ends, once its first token has been read.
    line_end: Option<usize>,
    /// A line with nothing but trivia ends in trivia too.
    line_has_code: bool,
    in_braces: bool,
    in_string: bool,
}

impl BytecodeLexer {
    /// `start` is the start of a line.
    pub(super) fn new(start: usize, region: Region) -> Self {
        Self {
            regions: vec![(start, region)],
            line_start: start,
            line_end: None,
            line_has_code: false,
            in_braces: false,
            in_string: false,
        }
    }

    pub(super) fn region_at(&self, offset: usize) -> Region {
        self.regions.iter().rfind(|(start, _)| *start <= offset).map_or(Region::Bare, |&(_, region)| region)
    }

    /// Looks at a new line, and takes it as one token unless it is code.
    fn whole_line(&mut self, text: &str, start: usize) -> Option<(SyntaxKind, usize)> {
        let line = text[start..].split(['\n', '\r']).next().unwrap_or_default();
        self.line_end = Some(start + line.len());
        if self.in_braces && line.starts_with('}') {
            return None;
        }
        let before = self.region_at(start);
        let (kind, length, region) = classify(line.trim_end(), start - self.line_start > 2, before)?;
        self.in_braces = false;
        if region != before {
            self.regions.push((start + length, region));
        }
        Some((kind, length)).filter(|_| length > 0)
    }
}

impl Lexer for BytecodeLexer {
    fn token(&mut self, text: &str, start: usize) -> Lexed {
        let rest = &text[start..];
        let mut lexer = Shape::lexer(rest);
        let mut error = None;
        let (kind, length) = match (lexer.next().and_then(Result::ok), lexer.span().end) {
            (Some(Shape::Space), length) => (SyntaxKind::Whitespace, length),
            (Some(Shape::LineEnd), length) => {
                (self.line_start, self.line_end, self.in_string) = (start + length, None, false);
                let ends_code = std::mem::take(&mut self.line_has_code);
                (if ends_code { SyntaxKind::JbcLineEnd } else { SyntaxKind::Whitespace }, length)
            }
            (Some(Shape::CommentStart), _) => (SyntaxKind::Comment, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            _ if self.line_end.is_none()
                && let Some(line) = self.whole_line(text, start) =>
            {
                line
            }
            (Some(Shape::Word), length) => (SyntaxKind::Ident, length),
            (Some(Shape::Number), length) => (SyntaxKind::Int, length),
            (Some(Shape::Mark), length) => {
                (SyntaxKind::from_text(lexer.slice()).unwrap_or(SyntaxKind::BadToken), length)
            }
            (None, _) => {
                self.in_string ^= rest.starts_with('"');
                // An operand that names a member may have any mark, so only those with a plain form are wrong here.
                let is_suspect = !self.in_string && !rest.as_bytes()[0].is_ascii();
                error = is_suspect.then(|| stray(text, start)).filter(|it| it.replacement.is_some()).map(Box::new);
                (SyntaxKind::BadToken, error.as_ref().map_or(rest.ceil_char_boundary(1), |it| it.range.len().into()))
            }
        };
        self.line_has_code |= !kind.is_trivia() && kind != SyntaxKind::JbcLineEnd;
        self.in_braces = kind == SyntaxKind::LBrace || (self.in_braces && kind != SyntaxKind::RBrace);
        let end = start + length;
        // One character past the token, or past the line that was classified, decides it.
        Lexed { kind, end, examined: self.line_end.unwrap_or_default().max(end) + char::MAX.len_utf8(), error }
    }
}
