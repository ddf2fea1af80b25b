//! The item at the cursor, parsed as if more had been typed there.

use cutaway_syntax::{ItemSyntax, ParsedFile, SyntaxToken, TextRange, TextSize};

use crate::cursor::Cursor;
use crate::db::{Db, Item};
use crate::fl::desugar::desugar;
use crate::fl::hir::{self, Body};
use crate::fl::inference::{Inferred, infer_body};
use crate::fl::resolve::Resolver;
use crate::fl::{dialect, outline};
use crate::scope::{Imports, imports_at};

/// Its ranges count from its own start.
pub(in crate::fl) struct Draft {
    /// The item that it takes the place of.
    pub(super) item: Item,
    /// How many items of the file it sees.
    pub(super) position: u32,
    pub(super) syntax: ItemSyntax,
    /// Where the new text starts.
    pub(super) offset: TextSize,
    /// Whether it is the same as `item` up to `offset`.
    pub(super) continues_item: bool,
    imports: Imports,
}

impl Draft {
    /// An item ends with its last token, so what is typed after that may still belong to it.
    pub(super) fn at(db: &dyn Db, cursor: Cursor<'_>, replaced: TextRange, replacement: &str) -> Option<Self> {
        let parsed = cursor.parsed;
        let first = cursor.token_before(replaced.start()).map_or(0, |(index, _)| index);
        let start = parsed.item_range(first).start();
        let end = parsed.item_range(parsed.item_at(replaced.end() + TextSize::new(1))?).end();
        let [before, after] = [(start, replaced.start()), (replaced.end(), end)]
            .map(|(start, end)| &parsed.text()[TextRange::new(start, end)]);
        let grammar = dialect(db, cursor.item(db, first)).grammar();
        let changed = ParsedFile::new(grammar, [before, replacement, after].concat());
        let index = changed.item_at(TextSize::of(before) + TextSize::new((!replacement.is_empty()).into()))?;
        let position = first + usize::from(index > 0);
        let item = cursor.item(db, position.min(parsed.item_count() - 1));
        let offset = TextSize::of(before) - changed.item_range(index).start();
        let draft = Self::new(db, item, position as u32, changed.item(index).clone());
        Some(Self { offset, continues_item: index == 0, ..draft })
    }

    pub(in crate::fl) fn new(db: &dyn Db, item: Item, position: u32, syntax: ItemSyntax) -> Self {
        let mut mentions = outline::mentions(&syntax);
        mentions.sort_unstable();
        mentions.dedup();
        let imports = imports_at(db, item.file(db), position, &mentions);
        Self { item, position, syntax, offset: TextSize::default(), continues_item: true, imports }
    }

    pub(super) fn token(&self, range: TextRange) -> Option<SyntaxToken> {
        let root = self.syntax.root();
        root.text_range().contains_range(range).then(|| root.covering_element(range).into_token())?
    }

    pub(super) fn resolver<'a>(&'a self, db: &'a dyn Db) -> Resolver<'a> {
        Resolver::with_imports(db, self.item, &self.imports)
    }

    /// Checks it once `adjust` has changed it. Declarations are left out, as their types would pass for the item's.
    pub(in crate::fl) fn infer(&self, db: &dyn Db, adjust: impl FnOnce(&mut Body)) -> Inferred {
        let (mut body, diagnostics) = desugar(&self.syntax);
        if !matches!(body.item, hir::Item::Let(_) | hir::Item::Expr(_)) {
            return Inferred::default();
        }
        adjust(&mut body);
        infer_body(db, self.item, &self.imports, body, &diagnostics)
    }
}
