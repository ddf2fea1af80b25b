//! Formatting. A language's formatter chooses only the white space before each token, so no token or comment can be
//! lost, and [`guard`] drops whatever would parse differently.

mod comments;
pub(crate) mod frames;
mod guard;
pub(crate) mod indent;
pub(crate) mod layout;
pub(crate) mod lines;
mod pieces;
mod range;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
mod typing;

use rowan::TextRange;

pub(crate) use self::pieces::{Piece, Pieces, kind_of, parts};
use crate::{ParsedFile, SyntaxKind};

/// The white space before a token.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Gap {
    pub(crate) line_ends: u8,
    pub(crate) spaces: u32,
}

/// Gives the gap before each piece, or `None` to leave it as it is.
pub(crate) type Formatter = fn(&Pieces<'_>) -> Vec<Option<Gap>>;

type Edit = (TextRange, String);

impl ParsedFile {
    /// The edits that format the file, in ascending order. Like any walk of a tree, it needs [`crate::STACK_BYTES`].
    pub fn formatting(&self) -> Vec<(TextRange, String)> {
        if self.is_too_large() {
            return Vec::new();
        }
        let pieces = Pieces::new(self);
        guard::safe_edits(&pieces, (self.grammar().formatter)(&pieces))
    }

    /// The text with the edits of [`Self::formatting`] made.
    pub fn formatted(&self) -> String {
        apply(self.text(), &self.formatting())
    }
}

/// Whether this is a `#!` line or a line directive, which counts only in column 1 and runs to the end of its line.
fn is_directive(kind: SyntaxKind, text: &str) -> bool {
    kind == SyntaxKind::Comment && text.starts_with('#')
}

fn is_opening_bracket(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::LParen | SyntaxKind::LBracket | SyntaxKind::LBrace | SyntaxKind::LArray)
}

fn is_closing_bracket(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::RParen | SyntaxKind::RBracket | SyntaxKind::RBrace | SyntaxKind::RArray)
}

fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (range, replacement) in edits {
        result.push_str(&text[copied..range.start().into()]);
        result.push_str(replacement);
        copied = range.end().into();
    }
    result + &text[copied..]
}

fn first_line_end(text: &str) -> Option<&str> {
    let rest = &text[text.find(['\r', '\n'])?..];
    Some(&rest[..if rest.starts_with("\r\n") { 2 } else { 1 }])
}

fn edits(pieces: &Pieces<'_>, gaps: &[Option<Gap>]) -> Vec<Edit> {
    let text = pieces.file.text();
    let usual_line_end = first_line_end(text).unwrap_or("\n");
    let last_gap = match gaps.last() {
        Some(last) => last.map(|_| Gap { line_ends: 1, spaces: 0 }),
        None => Some(Gap::default()),
    };
    let (mut edits, mut new) = (Vec::new(), String::new());
    for (index, gap) in gaps.iter().chain([&last_gap]).enumerate() {
        let Some(gap) = gap else { continue };
        let range = pieces.space_before(index);
        let old = &text[range];
        new.clear();
        if gap.line_ends > 0 && index > 0 && gaps[index - 1].is_none() {
            // A line that is left as it is keeps its trailing spaces too.
            new.push_str(&old[..old.find(['\r', '\n']).unwrap_or(0)]);
        }
        new.extend(std::iter::repeat_n(first_line_end(old).unwrap_or(usual_line_end), gap.line_ends.into()));
        new.extend(std::iter::repeat_n(' ', gap.spaces as usize));
        if new != old {
            edits.push((range, new.clone()));
        }
    }
    edits
}
