//! What a language tells the editor features about an item. Ranges count from the start of that item.

use cutaway_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::{Item, NameKind};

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

/// One word that stands for both sides of `word = word`, as in `{ x }`. Renaming one side must spell out the other.
pub(crate) struct Pun {
    pub(crate) word: TextRange,
    /// Whether the left side is a field, and not a variable that is defined there.
    pub(crate) is_field: bool,
    /// Where the annotation of `{ x : t }` ends.
    pub(crate) annotation_end: Option<TextSize>,
}

/// A new name for what is written at some places of an item.
pub(crate) struct Renaming<'a> {
    pub(crate) old: &'a str,
    pub(crate) new: &'a str,
    pub(crate) kind: NameKind,
    /// Of its definition, if that is in the item.
    pub(crate) definition: Option<TextRange>,
}

impl Renaming<'_> {
    /// In the order of `ranges`.
    pub(crate) fn edits(&self, ranges: &[TextRange], puns: &[Pun]) -> Vec<(TextRange, String)> {
        let puns: FxHashMap<_, _> = puns.iter().map(|pun| (pun.word, pun)).collect();
        let mut edits = Vec::new();
        for &range in ranges {
            let Some(pun) = puns.get(&range) else {
                edits.push((range, self.new.to_owned()));
                continue;
            };
            let is_left = if pun.is_field { self.kind == NameKind::Field } else { self.definition == Some(range) };
            let (left, right) = if is_left { (self.new, self.old) } else { (self.old, self.new) };
            match pun.annotation_end {
                Some(end) => {
                    edits.push((range, format!("{left} = ({right}")));
                    edits.push((TextRange::empty(end), ")".to_owned()));
                }
                None => edits.push((range, format!("{left} = {right}"))),
            }
        }
        edits
    }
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
