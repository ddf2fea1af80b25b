//! Indents unfinished Kleene algebra with tests, as [`super::format`] will once it is whole.

use crate::ParsedFile;
use crate::SyntaxKind::{self, *};
use crate::format::frames::{Frame, Frames};
use crate::format::indent::{Guess, Indenter, Line, Token};

const LOOSEST: u8 = 0;

pub(super) fn indenter(_: &ParsedFile) -> Box<dyn Indenter> {
    Box::new(KatIndenter { frames: Frames::new(Role::File) })
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    File,
    /// An item before its `=`, with its keyword.
    Left(SyntaxKind),
    Right,
    Condition,
    Then,
    /// The one operand after `else` or `do`.
    Body,
    Bracket(SyntaxKind),
}

struct KatIndenter {
    frames: Frames<Role>,
}

fn starts_item(kind: SyntaxKind) -> bool {
    matches!(kind, KatTests | KatActions | LetKw | KatAssume | KatCheck)
}

fn operator_level(kind: SyntaxKind) -> Option<u8> {
    [Plus, Semi, KatOr, AndKw].into_iter().position(|operator| operator == kind).map(|level| level as u8)
}

impl KatIndenter {
    /// The depth of the construct that `token` closes or goes on with.
    fn owner(&self, token: Token<'_>) -> Option<usize> {
        self.frames.owner(token, |role| match token.kind {
            ThenKw | DoKw => role == Role::Condition,
            ElseKw => role == Role::Then,
            kind => role == Role::Bracket(kind),
        })
    }

    /// The depth of the frame that an operator belongs to.
    fn list_depth(&self) -> usize {
        self.frames.innermost(|role| !matches!(role, Role::Then | Role::Body)).unwrap_or(0)
    }

    fn operand(&mut self, token: Token<'_>) {
        let around = self.frames.top();
        let outer_anchor = match around.role {
            Role::Then | Role::Body => around.anchor,
            _ if around.has_operator() => around.operand_column(),
            _ => 0,
        };
        let anchor = outer_anchor.max(token.indent);
        let column = self.frames.top_mut().take_atom(token);
        match token.kind {
            IfKw | WhileKw => self.frames.push(Frame::aligned(Role::Condition, column, column + 2)),
            LParen => self.frames.push(Frame::aligned(Role::Bracket(RParen), anchor, anchor + 2)),
            LBrace => self.frames.push(Frame::aligned(Role::Bracket(RBrace), anchor, anchor + 2)),
            _ => {}
        }
    }
}

impl Indenter for KatIndenter {
    fn take(&mut self, token: Token<'_>) {
        match token.kind {
            kind if starts_item(kind) => {
                self.frames.return_to(0);
                self.frames.push(Frame::aligned(Role::Left(kind), 0, 2));
            }
            Eq | KatBelow => {
                let Some(depth) = self.frames.innermost(|role| matches!(role, Role::Left(_))) else { return };
                let right = match self.frames.get(depth).role {
                    Role::Left(LetKw) => Frame::indented(Role::Right, 0, 2),
                    _ => Frame::aligned(Role::Right, 0, "check ".len() as u32),
                };
                self.frames.replace(depth, right);
            }
            ThenKw | ElseKw | DoKw | RParen | RBrace => {
                let Some(depth) = self.owner(token) else { return };
                let anchor = self.frames.get(depth).anchor;
                match token.kind {
                    ThenKw => self.frames.replace(depth, Frame::aligned(Role::Then, anchor, anchor + 2)),
                    ElseKw | DoKw => self.frames.replace(depth, Frame::aligned(Role::Body, anchor, anchor + 2)),
                    _ => self.frames.close(depth),
                }
            }
            Star => {}
            kind => match operator_level(kind) {
                Some(level) => {
                    self.frames.return_to(self.list_depth());
                    self.frames.top_mut().take_operator(level);
                }
                None => self.operand(token),
            },
        }
    }

    fn guess(&self, _: bool) -> Option<Guess> {
        if !self.frames.top().is_complete() {
            return Some(Guess::certain(self.frames.top().operand_column()));
        }
        let frame = self.frames.get(self.list_depth());
        Some(match frame.role {
            Role::Left(KatCheck) => Guess::certain(4),
            Role::Bracket(RBrace) => Guess { code: frame.anchor, comment: Some(frame.indent) },
            Role::Bracket(_) | Role::Condition | Role::Left(KatAssume) => Guess::likely(frame.indent),
            _ => Guess::likely(0),
        })
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        let frame = self.frames.top();
        let list = self.frames.get(self.list_depth());
        match first.kind {
            kind if starts_item(kind) => Some(0),
            ThenKw | ElseKw | DoKw | RParen | RBrace => Some(self.frames.get(self.owner(first)?).anchor),
            Eq if list.role == Role::Left(KatCheck) => Some(4),
            KatBelow => Some(3),
            Eq => Some(2),
            _ if !frame.is_complete() => Some(frame.operand_column()),
            _ if matches!(frame.role, Role::Left(KatTests | KatActions)) => Some(2),
            kind => match operator_level(kind) {
                Some(level) => Some(list.operator_column(level)),
                // An operand lacks the `;` before it, or a keyword is misspelt.
                None if first.indent == 0 => None,
                None => Some(list.operator_column(LOOSEST)),
            },
        }
    }
}
