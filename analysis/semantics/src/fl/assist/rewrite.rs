//! Tries an edit of an item before it is offered.

use cutaway_syntax::{ItemSyntax, ParsedFile, SyntaxKind, SyntaxNode, TextRange};

use super::draft::Draft;
use crate::db::{Db, Item};
use crate::fl::dialect;
use crate::fl::inference::{Inferred, infer};
use crate::scope::file_scope;

pub(super) struct Rewriter<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) item: Item,
    pub(super) inferred: &'a Inferred,
    pub(super) root: SyntaxNode,
    /// The item's, and perhaps what follows it.
    pub(super) text: &'a str,
}

impl<'a> Rewriter<'a> {
    /// `None` if the item does not parse, as its tree is then a guess.
    pub(super) fn new(db: &'a dyn Db, item: Item, text: &'a str) -> Option<Self> {
        item.source(db).syntax.errors().is_empty().then(|| Self::of_any(db, item, text))
    }

    /// For an edit that mends a syntax error.
    pub(super) fn of_any(db: &'a dyn Db, item: Item, text: &'a str) -> Self {
        Self { db, item, inferred: infer(db, item), root: item.source(db).syntax.root(), text }
    }

    pub(super) fn draft(&self, syntax: ItemSyntax) -> Draft {
        let position = file_scope(self.db, self.item.file(self.db)).position(self.item).unwrap_or_default();
        Draft::new(self.db, self.item, position, syntax)
    }

    /// The item after `edits`, which are in order, if it parses and has no more errors than before, holes apart.
    pub(super) fn checked(&self, edits: &[(TextRange, String)]) -> Option<Inferred> {
        let inferred = self.draft(self.parsed(edits)?).infer(self.db, |_| {});
        (error_count(&inferred) <= error_count(self.inferred)).then_some(inferred)
    }

    /// The item after `edits`, which are in order, if it parses.
    pub(super) fn parsed(&self, edits: &[(TextRange, String)]) -> Option<ItemSyntax> {
        let end = edits.last()?.0.end().max(self.root.text_range().end());
        let text = edited(&self.text[..end.into()], edits);
        let parsed = ParsedFile::new(dialect(self.db, self.item).grammar(), text);
        // A broken item takes in the trivia after it, which is now an item of its own.
        let is_one = (1..parsed.item_count()).all(|index| parsed.item(index).root().first_child().is_none());
        let is_whole = (0..parsed.item_count()).all(|index| parsed.item(index).errors().is_empty());
        (parsed.item_count() > 0 && is_one && is_whole).then(|| parsed.item(0).clone())
    }

    /// The smallest node of one of these kinds around `range`.
    pub(super) fn node(&self, range: TextRange, kinds: &[SyntaxKind]) -> Option<SyntaxNode> {
        self.root.covering_element(range).ancestors().find(|node| kinds.contains(&node.kind()))
    }

    pub(super) fn line_end(&self) -> &'static str {
        line_end(self.text)
    }
}

/// The edits must be in order.
pub(in crate::fl) fn edited(text: &str, edits: &[(TextRange, String)]) -> String {
    let mut result = String::new();
    let mut copied = 0;
    for (range, replacement) in edits {
        result.extend([&text[copied..range.start().into()], replacement]);
        copied = range.end().into();
    }
    result + &text[copied..]
}

/// The first in the text.
pub(in crate::fl) fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|index| &text.as_bytes()[index..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

pub(super) fn error_count(inferred: &Inferred) -> usize {
    inferred.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
}
