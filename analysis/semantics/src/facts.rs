//! What a language tells the editor features about an item. Ranges count from the start of that item.

use cutaway_syntax::{TextRange, TextSize};
use smol_str::SmolStr;

use crate::Item;

/// A place in any item, of the document or of the library.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    pub item: Item,
    pub range: TextRange,
}

/// What stands at a place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Description {
    pub range: TextRange,
    /// Code, such as `id : int -> int`.
    pub signature: String,
    /// More code, each part under a heading in plain words.
    pub details: Vec<(&'static str, String)>,
    /// Plain words on what it does.
    pub explanation: Option<String>,
}

/// Text that the source could have said at an offset.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub label: String,
    pub kind: HintKind,
}

/// What a hint is about. Each kind can be switched off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HintKind {
    Parameter,
    Result,
    Let,
    Stack,
    /// That a claim holds.
    Claim,
}

/// Something that has code of its own to show.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Function {
    pub name: SmolStr,
    pub name_range: TextRange,
    pub range: TextRange,
    /// Its global in Core. Without one, its code is that of the whole item.
    pub global: Option<SmolStr>,
}

/// A line of a view that only one language has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ViewLine {
    pub text: String,
    /// The source that the line is about.
    pub site: Option<Site>,
    /// The part of `text` to draw the eye to, such as a redex.
    pub mark: Option<TextRange>,
}

impl ViewLine {
    pub(crate) fn new(text: String, site: Option<Site>) -> Self {
        Self { text, site, mark: None }
    }
}

/// A view that only one language has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ViewInfo {
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    /// The id of the language whose grammar colours it.
    pub language: &'static str,
    /// The title of the code action that shows it for one item. Without one, it is always of the whole file.
    pub action: Option<&'static str>,
}
