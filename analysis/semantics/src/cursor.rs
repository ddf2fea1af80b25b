//! A place where someone is typing, and what a language offers there. Ranges count from the start of the file.

use cutaway_syntax::{ParsedFile, SyntaxKind, SyntaxToken, TextRange, TextSize};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::Site;
use crate::db::{Db, File, Item};
use crate::scope::file_scope;

/// The longest list of completions.
pub(crate) const MAX_COMPLETIONS: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    Function,
    Constructor,
    Field,
    Type,
    Module,
    Keyword,
    Instruction,
    Label,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suggestion {
    /// What the typed letters are the start of.
    pub name: SmolStr,
    /// What is written: the name, with its module if it needs one.
    pub text: SmolStr,
    pub kind: CompletionKind,
    /// Code, such as its type.
    pub detail: Option<String>,
    /// Plain words on what it does.
    pub explanation: Option<String>,
    pub definition: Option<Site>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suggestions {
    /// What each of them replaces.
    pub range: TextRange,
    /// The best first.
    pub list: Vec<Suggestion>,
    /// Whether some were left out, so that a longer prefix may bring others.
    pub is_incomplete: bool,
}

/// The function that is being applied.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Call {
    pub label: String,
    /// In `label`.
    pub parameters: Vec<TextRange>,
    pub active: usize,
    pub definition: Option<Site>,
}

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub(crate) file: File,
    /// It has at least one item.
    pub(crate) parsed: &'a ParsedFile,
    pub(crate) offset: TextSize,
}

/// The word that is being typed.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    /// Its part before the cursor.
    pub(crate) prefix: &'a str,
    pub(crate) range: TextRange,
    /// Whether `prefix` is a whole keyword.
    is_keyword: bool,
}

impl Suggestion {
    pub(crate) fn new(name: impl Into<SmolStr>, kind: CompletionKind) -> Self {
        let name = name.into();
        Self { text: name.clone(), name, kind, detail: None, explanation: None, definition: None }
    }

    pub(crate) fn explained(name: &str, kind: CompletionKind, explanation: &str) -> Self {
        Self { explanation: Some(explanation.to_owned()), ..Self::new(name, kind) }
    }
}

impl<'a> Cursor<'a> {
    pub(crate) fn item(self, db: &dyn Db, index: usize) -> Item {
        file_scope(db, self.file).items()[index]
    }

    /// `None` in a number. A word that only starts at the cursor is not being typed, and stays.
    pub(crate) fn word(self, is_letter: impl Fn(char) -> bool) -> Option<Word<'a>> {
        let (before, after) = self.parsed.text().split_at(self.offset.into());
        let prefix = &before[before.trim_end_matches(&is_letter).len()..];
        let rest =
            if prefix.is_empty() { "" } else { &after[..after.len() - after.trim_start_matches(&is_letter).len()] };
        let range = TextRange::new(self.offset - TextSize::of(prefix), self.offset + TextSize::of(rest));
        if prefix.starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        let is_keyword = self.touched_token().is_some_and(|token| token.text() == prefix && is_keyword(&token));
        Some(Word { prefix, range, is_keyword })
    }

    /// Like [`Self::word`], for a language in which nothing is chosen after a dot. Editors ask at every dot, and would
    /// open a list after that of `\x.`
    pub(crate) fn word_unless_after_dot(self, is_letter: impl Fn(char) -> bool) -> Option<Word<'a>> {
        self.word(is_letter).filter(|word| !word.prefix.is_empty() || !self.follows_dot())
    }

    pub(crate) fn follows_dot(self) -> bool {
        self.parsed.text()[..self.offset.into()].ends_with('.')
    }

    /// The line up to `offset`.
    pub(crate) fn line_before(self, offset: TextSize) -> &'a str {
        last_line(&self.parsed.text()[..offset.into()])
    }

    /// The token of the character before the cursor.
    pub(crate) fn touched_token(self) -> Option<SyntaxToken> {
        self.token_ending_at(self.offset).map(|(_, token)| token)
    }

    /// The last token before `offset` that is not trivia, with the index of its item.
    pub(crate) fn token_before(self, mut offset: TextSize) -> Option<(usize, SyntaxToken)> {
        loop {
            let (index, token) = self.token_ending_at(offset)?;
            if !token.kind().is_trivia() {
                return Some((index, token));
            }
            offset = self.parsed.item_range(index).start() + token.text_range().start();
        }
    }

    fn token_ending_at(self, offset: TextSize) -> Option<(usize, SyntaxToken)> {
        let index = self.parsed.item_at(offset)?;
        let end = offset - self.parsed.item_range(index).start();
        let last_byte = TextRange::new(end.checked_sub(1.into())?, end);
        Some((index, self.parsed.item(index).root().covering_element(last_byte).into_token()?))
    }
}

impl Word<'_> {
    /// Whether the name starts with the prefix, in either case.
    pub(crate) fn starts(self, name: &str) -> bool {
        name.get(..self.prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(self.prefix))
    }

    /// The first candidate of each name that it starts: enough to fill a list, and the one that it spells out.
    pub(crate) fn shortlist<'n, T>(
        self,
        candidates: impl Iterator<Item = T>,
        name_of: impl Fn(&T) -> &'n str,
    ) -> impl Iterator<Item = T> {
        let mut seen = FxHashSet::default();
        candidates.filter(move |candidate| {
            let name = name_of(candidate);
            let has_room = seen.len() <= MAX_COMPLETIONS || name == self.prefix;
            has_room && self.starts(name) && seen.insert(name)
        })
    }

    /// The first of those that it starts. A finished word leads them, so that accepting the list changes nothing.
    pub(crate) fn suggest(self, all: impl IntoIterator<Item = Suggestion>) -> Suggestions {
        let mut list: Vec<_> = all.into_iter().filter(|suggestion| self.starts(&suggestion.name)).collect();
        match list.iter().position(|suggestion| suggestion.text == self.prefix) {
            Some(finished) => list[..=finished].rotate_right(1),
            None if self.is_keyword && !list.is_empty() => {
                list.insert(0, Suggestion::new(self.prefix, CompletionKind::Keyword));
            }
            None => {}
        }
        let is_incomplete = list.len() > MAX_COMPLETIONS;
        list.truncate(MAX_COMPLETIONS);
        Suggestions { range: self.range, list, is_incomplete }
    }
}

/// Whether it is a word that the lexer did not take for a name.
fn is_keyword(token: &SyntaxToken) -> bool {
    let is_name = matches!(token.kind(), SyntaxKind::Ident | SyntaxKind::BadToken);
    !is_name && token.text().starts_with(|first: char| first.is_ascii_lowercase())
}

pub(crate) fn last_line(text: &str) -> &str {
    text.rsplit(['\n', '\r']).next().unwrap_or_default()
}
