//! Indents unfinished terms, as [`super::format`] will once they are whole.
//!
//! Column 1 starts an item. Where a line could start one or go on with one, it never moves into or out of that column.

use crate::ParsedFile;
use crate::SyntaxKind::{self, *};
use crate::format::frames::{Frame, Frames};
use crate::format::indent::{Guess, Indenter, Line, Token};

pub(super) fn indenter(_: &ParsedFile) -> Box<dyn Indenter> {
    Box::new(LambdaIndenter { frames: Frames::new(Role::Binding) })
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// An item, or a definition in a `let`.
    Binding,
    Let,
    /// From `\` to `.`
    Parameters,
    /// The one name after `fn`.
    Parameter,
    Body,
    Parentheses,
}

struct LambdaIndenter {
    frames: Frames<Role>,
}

fn operator_level(kind: SyntaxKind) -> Option<u8> {
    match kind {
        Plus | Minus => Some(0),
        Star => Some(1),
        _ => None,
    }
}

impl LambdaIndenter {
    fn innermost(&self, wanted: Role) -> Option<usize> {
        self.frames.innermost(|role| role == wanted)
    }

    fn is_item_whole(&self) -> bool {
        let is_open = |role| !matches!(role, Role::Binding | Role::Body);
        self.frames.top().is_complete() && self.frames.innermost(is_open).is_none()
    }

    /// The column from which the body of a lambda that starts here is indented.
    fn lambda_anchor(&self, token: Token<'_>) -> u32 {
        let anchor_in = |frame: &Frame<Role>| match frame.operand {
            Some(call) if call.has_arguments => Some(call.column),
            _ if frame.has_operator() => Some(frame.operand_column()),
            _ if frame.role == Role::Parentheses => None,
            _ => Some(frame.anchor),
        };
        self.frames.outward().find_map(|(_, frame)| anchor_in(frame)).unwrap_or(0).max(token.indent)
    }

    fn operand(&mut self, token: Token<'_>) {
        if self.frames.top().role == Role::Let {
            self.frames.push(Frame::aligned(Role::Binding, token.column, token.column + 2));
        }
        let column = self.frames.top_mut().take_atom(token);
        match token.kind {
            LParen => self.frames.push(Frame::aligned(Role::Parentheses, token.column, token.column + 1)),
            LetKw => self.frames.push(Frame::aligned(Role::Let, column, column + 4)),
            Backslash | FunKw => {
                let anchor = self.lambda_anchor(token);
                let role = if token.kind == FunKw { Role::Parameter } else { Role::Parameters };
                self.frames.push(Frame::indented(role, anchor, anchor + 2));
            }
            _ => {}
        }
    }

    /// Where the operand that must follow starts, which is never in column 1 inside an item.
    fn operand_column(&self) -> u32 {
        let frame = self.frames.top();
        if frame.has_operator() { frame.operand_column() + 2 } else { frame.indent }
    }
}

impl Indenter for LambdaIndenter {
    fn take(&mut self, token: Token<'_>) {
        if token.starts_item {
            self.frames = Frames::new(Role::Binding);
        }
        let frame = self.frames.top();
        let body = Frame::indented(Role::Body, frame.anchor, frame.anchor + 2);
        let is_complete = frame.is_complete();
        let owner = match (frame.role, token.kind) {
            (Role::Parameter, _) | (Role::Parameters, Dot) => return self.frames.replace_top(body),
            (Role::Parameters, _) => return,
            (_, Eq) => self.innermost(Role::Binding),
            (_, Semi | InKw) => self.innermost(Role::Let),
            (_, Comma | RParen) => self.innermost(Role::Parentheses),
            (_, kind) => match operator_level(kind) {
                Some(level) if is_complete => return self.frames.top_mut().take_operator(level),
                _ => return self.operand(token),
            },
        };
        let Some(depth) = owner else { return };
        let anchor = self.frames.get(depth).anchor;
        match token.kind {
            Eq => self.frames.replace(depth, Frame::aligned(Role::Binding, anchor, anchor + 2)),
            InKw => self.frames.replace(depth, Frame::aligned(Role::Body, anchor, anchor + 2)),
            RParen => self.frames.close(depth),
            _ => {
                self.frames.return_to(depth);
                self.frames.top_mut().separate();
            }
        }
    }

    fn guess(&self, _: bool) -> Option<Guess> {
        Some(match self.frames.top().operand {
            None => Guess::certain(self.operand_column()),
            Some(_) if self.is_item_whole() => Guess::likely(0),
            Some(call) => Guess::likely(call.column + 2),
        })
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        let frame = self.frames.top();
        let anchor_of = |role| Some(self.frames.get(self.innermost(role)?).anchor);
        let names = line.tokens.iter().take_while(|token| token.kind == Ident).count();
        let is_definition = line.kind_at(names) == Some(Eq) && frame.role != Role::Let;
        match (first.kind, frame.operand) {
            (InKw, _) if line.is_growing && !frame.is_complete() => None,
            (InKw, _) => anchor_of(Role::Let),
            (Eq, _) => Some(anchor_of(Role::Binding)? + 2),
            (RParen | Comma, _) => anchor_of(Role::Parentheses),
            (Semi, _) => Some(anchor_of(Role::Let)? + 2),
            _ if first.indent == 0 && (self.is_item_whole() || is_definition || first.follows_blank) => None,
            (_, None) => Some(self.operand_column()),
            (kind, Some(call)) => match operator_level(kind) {
                Some(level) => Some(frame.operator_column(level) + 2),
                None => Some(call.column + 2),
            },
        }
    }
}
