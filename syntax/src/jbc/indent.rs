//! Indents bytecode that people write. What `javap` printed stays as it is.

use super::format::{CASE_COLUMN, CODE_COLUMN, is_listing};
use crate::ParsedFile;
use crate::SyntaxKind::*;
use crate::format::indent::{Guess, Indenter, Line, Token};

pub(super) fn indenter(file: &ParsedFile) -> Box<dyn Indenter> {
    Box::new(BytecodeIndenter { is_listing: is_listing(file), is_in_switch: false })
}

struct BytecodeIndenter {
    is_listing: bool,
    is_in_switch: bool,
}

impl Indenter for BytecodeIndenter {
    fn take(&mut self, token: Token<'_>) {
        match token.kind {
            LBrace => self.is_in_switch = true,
            RBrace | JbcMethodLine => self.is_in_switch = false,
            _ => {}
        }
    }

    fn guess(&self, _: bool) -> Option<Guess> {
        if self.is_listing {
            return None;
        }
        Some(Guess::likely(if self.is_in_switch { CASE_COLUMN } else { CODE_COLUMN }))
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        match first.kind {
            _ if self.is_listing => None,
            JbcMethodLine => Some(0),
            RBrace => Some(CODE_COLUMN),
            _ if self.is_in_switch => Some(CASE_COLUMN),
            _ if first.text == ".locals" || line.kind_at(1) == Some(Colon) => Some(0),
            _ => Some(CODE_COLUMN),
        }
    }
}
