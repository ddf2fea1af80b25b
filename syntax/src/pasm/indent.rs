//! Indents pseudo-assembly, where no line depends on another.

use super::format::CODE_COLUMN;
use crate::ParsedFile;
use crate::SyntaxKind::*;
use crate::format::indent::{Guess, Indenter, Line, Token};

pub(super) fn indenter(_: &ParsedFile) -> Box<dyn Indenter> {
    Box::new(AssemblyIndenter)
}

struct AssemblyIndenter;

impl Indenter for AssemblyIndenter {
    fn take(&mut self, _: Token<'_>) {}

    fn guess(&self, _: bool) -> Option<Guess> {
        Some(Guess::likely(CODE_COLUMN))
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        let is_label = line.kind_at(1) == Some(Colon) && line.kind_at(2) != Some(Eq);
        Some(if is_label { 0 } else { CODE_COLUMN })
    }
}
