//! Indents unfinished Subscript, as [`super::format`] will once it is whole.

use crate::ParsedFile;
use crate::SyntaxKind::*;
use crate::format::frames::{Frame, Frames};
use crate::format::indent::{Guess, Indenter, Line, Token};

pub(super) fn indenter(_: &ParsedFile) -> Box<dyn Indenter> {
    Box::new(SubscriptIndenter { blocks: Frames::new(Role::File), is_in_command: false })
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    File,
    /// `column` is that of its `{`.
    Block {
        column: u32,
    },
}

struct SubscriptIndenter {
    blocks: Frames<Role>,
    /// Whether the last token needs another, as the `=` of a type does.
    is_in_command: bool,
}

impl SubscriptIndenter {
    fn owner(&self, brace: Token<'_>) -> Option<usize> {
        self.blocks.owner(brace, |role| role != Role::File)
    }

    fn next_column(&self, is_in_command: bool) -> u32 {
        let block = self.blocks.top();
        if block.role == Role::File && !is_in_command { 0 } else { block.anchor + 2 }
    }
}

impl Indenter for SubscriptIndenter {
    fn take(&mut self, token: Token<'_>) {
        let block = self.blocks.top_mut();
        // A block that starts beside its `{` is lined up with that.
        if let Role::Block { column } = block.role
            && block.is_empty
            && !token.starts_line
        {
            block.anchor = column;
        }
        block.is_empty = false;
        let anchor = block.anchor.max(token.indent);
        match token.kind {
            LBrace => self.blocks.push(Frame::indented(Role::Block { column: token.column }, anchor, anchor + 2)),
            RBrace if let Some(depth) = self.owner(token) => self.blocks.close(depth),
            _ => {}
        }
        self.is_in_command = matches!(token.kind, TypeKw | Eq | Arrow | ColonColon | Dot | LParen | SubsSlash);
    }

    fn guess(&self, _: bool) -> Option<Guess> {
        Some(Guess::certain(self.next_column(self.is_in_command)))
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        match line.first().kind {
            RBrace => Some(self.blocks.get(self.owner(line.first())?).anchor),
            Eq | Arrow | ColonColon | RParen | SubsDef => Some(self.next_column(true)),
            _ => Some(self.next_column(self.is_in_command)),
        }
    }
}
