//! Where a line starts, given the constructs that are open before it.
//!
//! Diagnostics read indentation as evidence of what was meant. So a line that its author lined up with an outer
//! construct stays, and a statement whose `;` or `in` is missing is not made to look like an argument.

use super::{FlIndenter, LOOSEST, Role, is_continuation, kind_of, operator_level, starts_statement};
use crate::SyntaxKind::*;
use crate::format::frames::{Frame, Operand};
use crate::format::indent::{Guess, Line, Token};
use crate::format::layout::WIDTH;

impl FlIndenter {
    pub(super) fn next_line(&self, follows_blank: bool) -> Guess {
        let frame = self.top();
        match frame.role {
            Role::Pattern { .. } if frame.is_complete() || matches!(self.previous.kind, WithKw | FunctionKw) => {
                return Guess::certain(frame.anchor);
            }
            Role::FunHead => return Guess::certain(frame.anchor + 4),
            _ => {}
        }
        let Some(operand) = frame.operand else { return Guess::certain(frame.operand_column()) };
        if let Role::LetHead { .. } = frame.role {
            return Guess::certain(frame.anchor + 4);
        }
        if self.awaits_argument(operand) && !follows_blank {
            return Guess::likely(operand.column + 2);
        }
        let awaited = self.frames.outward().find_map(|(_, frame)| awaited_token(frame, follows_blank));
        awaited.unwrap_or(Guess::likely(0))
    }

    pub(super) fn place_line(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        let frame = self.top();
        match kind_of(first) {
            BadToken => None,
            // An attribute that is not closed yet.
            LBracket if line.tokens.get(1).is_some_and(|next| next.text.starts_with('@')) => None,
            SemiSemi => Some(self.items_column()),
            _ if self.starts_declaration(first) => Some(self.items_column()),
            // After a `;`, it is far more often the start of `incr` or `insert`.
            InKw if line.is_growing && !self.is_complete() => None,
            kind if is_continuation(kind) => self.place_continuation(first),
            LetKw => self.place_let(line),
            Semi => self.place_separator(self.sequence_depth()),
            Comma => self.place_separator(self.frames.outward().next()?.0),
            WhenKw => Some(frame.anchor + 4),
            Eq | Colon | Arrow if self.is_in_header() => Some(frame.anchor + 2),
            _ if !self.is_complete() => Some(self.place_operand(line)),
            ColonEq | LeftArrow | OfKw | Colon | Dot => Some(frame.operator_column(LOOSEST) + 2),
            _ => match operator_level(first) {
                Some(level) => Some(frame.operator_column(level)),
                None if matches!(frame.role, Role::LetHead { .. } | Role::FunHead) => Some(frame.anchor + 4),
                None => self.place_after_operand(line),
            },
        }
    }

    /// Whether it is a name such as `List.iter`, alone on its line or after an operator.
    fn awaits_argument(&self, call: Operand) -> bool {
        let is_qualified = call.head == UpperIdent && self.previous.kind == Ident;
        is_qualified && !call.has_arguments && (call.last_starts_line || self.top().has_operator())
    }

    fn is_in_header(&self) -> bool {
        matches!(self.top().role, Role::LetHead { .. } | Role::FunHead | Role::Pattern { .. } | Role::Declaration)
    }

    fn place_continuation(&self, first: Token<'_>) -> Option<u32> {
        if let Some(depth) = self.owner(first) {
            return Some(self.frames.get(depth).anchor);
        }
        if first.kind != Bar {
            return None;
        }
        if self.is_in_bracketed_pattern() {
            return Some(self.top().operator_column(LOOSEST));
        }
        let depth = self.frames.innermost(|role| role == Role::Declaration)?;
        Some(self.frames.get(depth).anchor + 2)
    }

    /// A `;` or `,` that leads its line stands under the opening bracket.
    fn place_separator(&self, depth: usize) -> Option<u32> {
        let frame = self.frames.get(depth);
        match frame.role {
            Role::Bracket { closer: RArray, .. } => Some(frame.anchor + 1),
            Role::Bracket { closer: RParen | RBracket | RBrace, .. } => Some(frame.anchor),
            _ => None,
        }
    }

    fn place_operand(&self, line: &Line<'_>) -> u32 {
        let frame = self.top();
        // The first constructor of a type leaves room for the bars of the others.
        let is_constructor = line.first().kind == UpperIdent && line.kind_at(1) != Some(Dot);
        if frame.role == Role::Declaration && self.previous.kind == Eq && is_constructor {
            return frame.anchor + 4;
        }
        if frame.role == Role::FunHead { frame.anchor + 4 } else { frame.operand_column() }
    }

    fn place_let(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        let count = |kind| line.tokens.iter().filter(|&&token| kind_of(token) == kind).count();
        let has_own_in = count(InKw) >= count(LetKw);
        let is_in_margin = first.indent == self.items_column();
        if !self.is_complete() {
            // Its author has left the definition above unfinished, or ended it with a `;` too many.
            let starts_item = is_in_margin && !has_own_in && (first.follows_blank || self.previous.kind == Semi);
            return if starts_item { None } else { Some(self.top().operand_column()) };
        }
        let is_enclosed = self.frames.innermost(Role::needs_closer) > Some(self.items_depth());
        match (is_enclosed, has_own_in) {
            // Something is left open, but no `;` leads here, so the next definition has begun.
            (true, false) if first.follows_blank => Some(self.items_column()),
            (true, _) => self.place_statement(first),
            (false, true) if is_in_margin && first.follows_blank => None,
            (false, true) => Some(self.statement_column()),
            (false, false) => Some(self.items_column()),
        }
    }

    /// The line starts an operand, and so does the end of the line above.
    fn place_after_operand(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        let call = self.top().operand?;
        if starts_statement(first.kind) {
            return self.place_statement(first);
        }
        if !first.follows_blank && self.is_argument(call, line) {
            return Some(call.column + 2);
        }
        let is_indented_by_hand = first.indent > self.frames.get(self.sequence_depth()).indent
            && first.indent != self.next_line(first.follows_blank).code;
        if is_indented_by_hand { None } else { self.place_statement(first) }
    }

    fn is_argument(&self, call: Operand, line: &Line<'_>) -> bool {
        if !matches!(call.head, Ident | UpperIdent | LParen | PrefixOp | AssertKw | LazyKw) {
            return false;
        }
        let touching = line.tokens.windows(2).take_while(|pair| pair[0].end() == pair[1].offset).count();
        let word_width = line.tokens[touching].end_column().saturating_sub(line.first().column);
        let would_overflow = u64::from(self.previous.end_column + 1 + word_width) > WIDTH;
        let is_call = call.has_arguments || matches!(call.head, Ident | UpperIdent);
        let is_broken_already = is_call && (call.last_starts_line || call.last_line < self.previous.line);
        let could_be_statement = matches!(line.first().kind, Ident | UpperIdent | BeginKw) || self.previous.is_unit;
        would_overflow || is_broken_already || self.awaits_argument(call) || !could_be_statement
    }

    /// A statement that lacks the `;`, `in` or `;;` before it.
    fn place_statement(&self, first: Token<'_>) -> Option<u32> {
        let column = self.statement_column();
        if first.indent > column {
            return Some(column);
        }
        if first.indent != self.next_line(first.follows_blank).code {
            return None;
        }
        let is_under_local_let = self
            .frames
            .outward()
            .any(|(_, frame)| frame.role == Role::LetValue { is_local: true } && frame.anchor == first.indent);
        let is_own_item = first.indent == self.items_column() && (first.follows_blank || !self.may_be_sequence());
        if is_under_local_let || is_own_item { None } else { Some(column) }
    }

    /// Whether the item looks as if it is run for its effects, so that a further statement is likely to be its own.
    fn may_be_sequence(&self) -> bool {
        let frame = self.top();
        let is_step = |call: Operand| call.has_arguments || matches!(call.head, ForKw | WhileKw);
        self.has_effects || (frame.operand.is_some_and(is_step) && !frame.has_operator())
    }

    fn statement_column(&self) -> u32 {
        let frame = self.frames.get(self.sequence_depth());
        match frame.role {
            Role::LetValue { .. } if !frame.starts_line => frame.anchor,
            Role::Declaration | Role::Variants { .. } => self.items_column(),
            _ => frame.indent,
        }
    }
}

/// Where the token goes that most likely follows a complete expression in `frame`, if that is one of the frame's own.
fn awaited_token(frame: &Frame<Role>, follows_blank: bool) -> Option<Guess> {
    match frame.role {
        Role::Then | Role::Outcome { is_bare: false } | Role::Variants { has_bar_lines: true } if !follows_blank => {
            Some(Guess::likely(frame.anchor))
        }
        Role::Structure => Some(Guess::likely(frame.anchor + 2)),
        Role::LoopBody | Role::Bracket { closer: EndKw, .. } => {
            Some(Guess { code: frame.anchor, comment: Some(frame.indent) })
        }
        Role::Bracket { .. } => Some(Guess::certain(frame.indent)),
        role if role.needs_closer() => Some(Guess::likely(frame.anchor)),
        _ => None,
    }
}
