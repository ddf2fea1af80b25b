//! What a language tells navigation about the names that an item defines.

use cutaway_syntax::TextRange;
use smol_str::SmolStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Variable,
    Parameter,
    Function,
    Type,
    TypeParameter,
    Constructor,
    Field,
    Label,
}

/// Its ranges count from the start of its item.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Definition {
    pub name: SmolStr,
    /// Of the name. It is the range of the [`Site`](crate::Site) that uses lead to.
    pub range: TextRange,
    pub kind: NameKind,
    /// Of the whole definition, if that belongs in the file's outline.
    pub extent: Option<TextRange>,
}
