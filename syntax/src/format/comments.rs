//! Keeps each comment beside what it is about.
//!
//! A comment stays on its own line or after its token, and a line that ended after it still does. That is not enough:
//! `2; 3; (* three *)` seems to be about both. So a group with a comment keeps its author's line breaks too, on
//! whichever side of a separator or a bracket they were.
//!
//! Comments count for nothing when a line is measured, and every break that is kept is one that a second run finds
//! again, so that run changes nothing.

use std::ops::Range;

use super::layout::Join;
use super::{Piece, Pieces, is_closing_bracket, is_opening_bracket};
use crate::SyntaxKind::*;

/// How many closing brackets and separators may stand between a group and the comment that ends its line.
const MOST_CLOSERS: usize = 8;

/// What lies between two tokens.
#[derive(Clone)]
pub(super) struct Seam {
    pub(super) join: Join,
    /// The indentation of a comment that starts a line, and of a token that one pushes to the next.
    pub(super) comment_indent: i8,
    /// The token after the seam is the piece that follows them.
    pub(super) comments: Range<usize>,
    /// Whether a comment within a line is about the token after it, so that a break goes before the comment.
    pub(super) comments_lead: bool,
}

impl Seam {
    fn token(&self, pieces: &Pieces<'_>) -> Piece {
        pieces.all[self.comments.end]
    }

    fn has_line_end(&self, pieces: &Pieces<'_>) -> bool {
        pieces.all[self.comments.start..=self.comments.end].iter().any(|piece| piece.line_ends > 0)
    }

    /// Whether a comment stands just before the token, on its line.
    fn ends_in_comment(&self, pieces: &Pieces<'_>) -> bool {
        !self.comments.is_empty() && self.token(pieces).line_ends == 0
    }

    fn break_at(&mut self, indent: i8) {
        self.join = Join::Hard(indent);
        self.comment_indent = indent;
    }

    fn moves_break_before_comments(&self, pieces: &Pieces<'_>) -> bool {
        self.comments_lead && !self.comments.is_empty() && self.join.indent().is_some() && !self.has_line_end(pieces)
    }

    pub(super) fn join_before_comment(&self, index: usize, pieces: &Pieces<'_>) -> Join {
        if index == 0 || pieces.all[index].line_ends > 0 {
            Join::Hard(self.comment_indent)
        } else if index == self.comments.start && self.moves_break_before_comments(pieces) {
            self.join
        } else {
            Join::Space
        }
    }

    pub(super) fn join_before_token(&self, pieces: &Pieces<'_>) -> Join {
        let starts_line = self.token(pieces).line_ends > 0;
        match self.join {
            join if self.comments.is_empty() => join,
            Join::Line(own) | Join::Hard(own) if starts_line => Join::Hard(own),
            _ if starts_line => Join::Hard(self.comment_indent),
            Join::Tight if pieces.space_before(self.comments.end).is_empty() => Join::Tight,
            Join::Tight => Join::Space,
            _ if self.comments.start == 0 || self.has_line_end(pieces) => Join::Space,
            _ if self.moves_break_before_comments(pieces) => Join::Space,
            join => join,
        }
    }
}

/// A group that has just been closed.
pub(super) struct Group<'a> {
    pub(super) pieces: &'a Pieces<'a>,
    pub(super) range: Range<usize>,
    /// Its own, and not those of the groups in it.
    pub(super) seams: &'a mut [Seam],
}

impl Group<'_> {
    /// Whether there is a comment among its parts, or at the end of its last line.
    pub(super) fn has_comment(&self) -> bool {
        let all = &self.pieces.all;
        let holds_comment = |seam: &Seam| all[seam.comments.clone()].iter().any(|piece| piece.kind == Comment);
        if self.seams.iter().any(holds_comment) {
            return true;
        }
        let is_punctuation = |piece: &&Piece| is_closing_bracket(piece.kind) || matches!(piece.kind, Semi | Comma);
        let next = self.range.end + all[self.range.end..].iter().take(MOST_CLOSERS).take_while(is_punctuation).count();
        let is_trailing = all.get(next).is_some_and(|piece| piece.kind == Comment && piece.line_ends == 0);
        is_trailing && all.get(next + 1).is_none_or(|piece| piece.line_ends > 0)
    }

    /// `before` is the seam before the group's first token.
    pub(super) fn keep_lines(&mut self, before: Option<&mut Seam>) {
        let pieces = self.pieces;
        let Some(first) = self.seams.first() else { return };
        let before_first_part = if self.is_bracketed() { Some(first) } else { before.as_deref() };
        let comments_lead = before_first_part.is_some_and(|seam| seam.ends_in_comment(pieces));
        let is_block = self.is_bracketed() && first.has_line_end(pieces);
        let leads_with_separators = (0..self.seams.len()).any(|index| self.is_leading_separator(index));
        if self.is_bracketed() {
            self.place_brackets(is_block, leads_with_separators);
        }
        let mut separator_shift = if self.is_bracketed() { -2 } else { 0 };
        let follows_parenthesis = |seam: &&mut Seam| pieces.all[seam.comments.start.saturating_sub(1)].kind == LParen;
        if leads_with_separators && let Some(before) = before.filter(follows_parenthesis) {
            before.join = Join::Space;
            separator_shift = -2;
        }
        for index in 0..self.seams.len() {
            self.keep_side_of_separator(index, separator_shift);
            if comments_lead && self.break_after(index).is_some() {
                self.seams[index + 1].comments_lead = true;
            }
            let seam = &mut self.seams[index];
            if let Some(indent) = seam.join.indent().filter(|_| seam.has_line_end(pieces)) {
                seam.join = Join::Hard(indent);
            }
        }
    }

    /// Whether its first and last tokens are a pair of brackets, unlike those of `(f) (x)`.
    fn is_bracketed(&self) -> bool {
        let opens = |seam: &Seam| seam.comments.start == self.range.start + 1;
        let closer = self.seams.iter().find(|seam| is_closing_bracket(seam.token(self.pieces).kind));
        self.seams.first().is_some_and(opens)
            && is_opening_bracket(self.pieces.all[self.range.start].kind)
            && closer.is_some_and(|seam| seam.comments.end + 1 == self.range.end)
    }

    /// The indentation of the break that belongs after the token of a seam, if that token separates two parts.
    fn break_after(&self, index: usize) -> Option<i8> {
        let ends_list = |kind| is_closing_bracket(kind) || kind == InKw;
        let next = self.seams.get(index + 1).filter(|next| !ends_list(next.token(self.pieces).kind))?;
        next.join.indent().filter(|_| is_separator(self.seams[index].token(self.pieces)))
    }

    /// Whether the seam is before a `;` or a `,` that starts a line.
    fn is_leading_separator(&self, index: usize) -> bool {
        let seam = &self.seams[index];
        matches!(seam.token(self.pieces).kind, Semi | Comma)
            && seam.has_line_end(self.pieces)
            && self.break_after(index).is_some()
    }

    /// In a block, the opening bracket ends its line.
    fn place_brackets(&mut self, is_block: bool, leads_with_separators: bool) {
        let pieces = self.pieces;
        let [inner @ .., last] = &mut *self.seams else { return };
        let opener_width = pieces.text(self.range.start).len() as i8;
        let usual = inner.iter().rev().find_map(|seam| seam.join.indent()).unwrap_or(opener_width);
        let indent = match (is_block, leads_with_separators) {
            (true, _) => 2,
            (false, true) => usual.max(2),
            (false, false) => usual,
        };
        for seam in inner.iter_mut().filter(|seam| seam.join.indent().is_some()) {
            seam.join = seam.join.indented_by(indent);
            seam.comment_indent = indent;
        }
        match inner.first_mut() {
            Some(first) if is_block => first.break_at(indent),
            Some(first) if leads_with_separators => first.join = Join::Space,
            _ => {}
        }
        let is_pushed = !last.comments.is_empty();
        if last.token(pieces).line_ends > 0 && (is_block || leads_with_separators || is_pushed) {
            last.join = Join::Hard(0);
        }
        last.comment_indent = indent;
    }

    /// Moves the break to the side of a separator where its author put it. A `;` or `,` that starts a line is moved by
    /// `shift`, to stand under the opening bracket.
    fn keep_side_of_separator(&mut self, index: usize, shift: i8) {
        let pieces = self.pieces;
        let break_after = self.break_after(index);
        let [before, after, ..] = &mut self.seams[index..] else { return };
        let separator = before.token(pieces);
        let ends_line = !before.has_line_end(pieces) && after.has_line_end(pieces);
        match (before.join.indent(), break_after) {
            (None, Some(indent)) if before.has_line_end(pieces) => {
                let shift = match separator.kind {
                    Semi | Comma if indent >= 2 => -2,
                    Semi | Comma => shift,
                    _ => 0,
                };
                before.break_at(indent + shift);
                after.join = Join::Space;
            }
            (Some(indent), None) if is_separator(separator) && ends_line => {
                before.join = Join::Space;
                after.break_at(indent);
            }
            _ => {}
        }
    }
}

/// Whether it stands between two parts of a list or of a chain of operators.
fn is_separator(piece: Piece) -> bool {
    matches!(piece.kind, Semi | Comma)
        || matches!(piece.parent, BinaryExpr | ConsPat | TupleType | ArrowType)
        || matches!(piece.parent, KatChoice | KatConjunction | KatDisjunction)
        || (piece.kind == Star && piece.parent == VariantDecl)
}
