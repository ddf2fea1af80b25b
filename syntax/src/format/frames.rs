//! The constructs that are open at a place in unfinished code, for indenting a language of operators and brackets.

use super::indent::Token;
use crate::SyntaxKind;

/// How far out a closing token looks, which keeps a text of stray ones linear.
const MOST_SEARCHED: usize = 256;

/// One open construct, with the expression that has been read in it so far.
pub(crate) struct Frame<Role> {
    pub(crate) role: Role,
    /// The column of its own keywords and its closing bracket.
    pub(crate) anchor: u32,
    /// The column of a statement or an element in it.
    pub(crate) indent: u32,
    /// Whether content that starts beside the opener stays there, as after `(`. Otherwise, as after `=`, the formatter
    /// moves content of several lines to a line of its own, so it counts as standing at `indent`.
    pub(crate) is_aligned: bool,
    pub(crate) is_empty: bool,
    /// Whether its first token started a line.
    pub(crate) starts_line: bool,
    /// The operators whose right side is open, the loosest first.
    chains: Vec<Chain>,
    /// `None` where one must follow.
    pub(crate) operand: Option<Operand>,
}

/// Operators of one level, which line up.
struct Chain {
    level: u8,
    column: u32,
}

/// An atom, or a function with its arguments so far.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub(crate) column: u32,
    pub(crate) head: SyntaxKind,
    pub(crate) has_arguments: bool,
    /// The line on which the last atom started, and whether it was the first there.
    pub(crate) last_line: u32,
    pub(crate) last_starts_line: bool,
}

impl<Role> Frame<Role> {
    /// A frame whose content the formatter would move to `indent`.
    pub(crate) fn indented(role: Role, anchor: u32, indent: u32) -> Self {
        Self {
            role,
            anchor,
            indent,
            is_aligned: false,
            is_empty: true,
            starts_line: false,
            chains: Vec::new(),
            operand: None,
        }
    }

    /// A frame whose content lines up with its first token.
    pub(crate) fn aligned(role: Role, anchor: u32, indent: u32) -> Self {
        Self { is_aligned: true, ..Self::indented(role, anchor, indent) }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.operand.is_some()
    }

    pub(crate) fn has_operator(&self) -> bool {
        !self.chains.is_empty()
    }

    /// Reads the first token of an atom, and gives the column that it counts as having.
    pub(crate) fn take_atom(&mut self, token: Token<'_>) -> u32 {
        if let Some(operand) = &mut self.operand {
            operand.has_arguments = true;
            operand.last_line = token.line;
            operand.last_starts_line = token.starts_line;
            return token.column;
        }
        if self.is_empty {
            self.starts_line = token.starts_line;
        }
        let mut column = token.column;
        if !self.has_operator() {
            if token.starts_line || (self.is_aligned && self.is_empty) {
                self.indent = column;
            } else if !self.is_aligned {
                column = self.indent;
            }
        }
        self.is_empty = false;
        self.operand = Some(Operand {
            column,
            head: token.kind,
            has_arguments: false,
            last_line: token.line,
            last_starts_line: token.starts_line,
        });
        column
    }

    /// A higher `level` binds more tightly.
    pub(crate) fn take_operator(&mut self, level: u8) {
        let column = self.operator_column(level);
        self.chains.retain(|chain| chain.level < level);
        self.chains.push(Chain { level, column });
        self.operand = None;
    }

    /// Ends a statement or an element.
    pub(crate) fn separate(&mut self) {
        self.chains.clear();
        self.operand = None;
    }

    /// Where the left side of such an operator starts.
    pub(crate) fn operator_column(&self, level: u8) -> u32 {
        match self.chains.iter().find(|chain| chain.level >= level) {
            Some(chain) => chain.column,
            None => self.operand.map_or(self.operand_column(), |operand| operand.column),
        }
    }

    /// Where the operand that must follow starts.
    pub(crate) fn operand_column(&self) -> u32 {
        self.chains.last().map_or(self.indent, |chain| chain.column)
    }
}

/// The outermost frame is the file's, and is never closed.
pub(crate) struct Frames<Role> {
    all: Vec<Frame<Role>>,
}

impl<Role: Copy> Frames<Role> {
    pub(crate) fn new(role: Role) -> Self {
        Self { all: vec![Frame::indented(role, 0, 0)] }
    }

    pub(crate) fn top(&self) -> &Frame<Role> {
        &self.all[self.all.len() - 1]
    }

    pub(crate) fn top_mut(&mut self) -> &mut Frame<Role> {
        let last = self.all.len() - 1;
        &mut self.all[last]
    }

    pub(crate) fn get(&self, depth: usize) -> &Frame<Role> {
        &self.all[depth]
    }

    /// The frames with their depths, from the innermost.
    pub(crate) fn outward(&self) -> impl Iterator<Item = (usize, &Frame<Role>)> {
        self.all.iter().enumerate().rev().take(MOST_SEARCHED)
    }

    pub(crate) fn push(&mut self, frame: Frame<Role>) {
        self.all.push(frame);
    }

    /// Closes the frames inside the one at `depth`.
    pub(crate) fn return_to(&mut self, depth: usize) {
        self.all.truncate(depth + 1);
    }

    pub(crate) fn close(&mut self, depth: usize) {
        self.return_to(depth.saturating_sub(1));
    }

    /// Puts the next part of a construct in place of the frame at `depth`.
    pub(crate) fn replace(&mut self, depth: usize, frame: Frame<Role>) {
        self.return_to(depth);
        *self.top_mut() = frame;
    }

    pub(crate) fn replace_top(&mut self, frame: Frame<Role>) {
        *self.top_mut() = frame;
    }

    pub(crate) fn innermost(&self, accepts: impl Fn(Role) -> bool) -> Option<usize> {
        self.outward().find(|(_, frame)| accepts(frame.role)).map(|(depth, _)| depth)
    }

    /// The frame that `token` goes on with. That is the innermost, unless its author lined it up with another.
    pub(crate) fn owner(&self, token: Token<'_>, accepts: impl Fn(Role) -> bool) -> Option<usize> {
        if token.starts_line {
            let lined_up = self.outward().find(|(_, frame)| accepts(frame.role) && frame.anchor == token.column);
            if let Some((depth, _)) = lined_up {
                return Some(depth);
            }
        }
        self.innermost(accepts)
    }
}
