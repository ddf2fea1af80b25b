//! Questions about one version of a document.
//!
//! Every answer first checks the file's items in order. That keeps queries from nesting as deep as the chain of
//! definitions is long. A method unwinds with `salsa::Cancelled` when its snapshot is cancelled.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use cutaway_lowering::cancellation::checkpoint;
use cutaway_syntax::{ParsedFile, TextRange, TextSize};
use salsa::Database as _;

use crate::cursor::{Call, Cursor, Suggestions};
use crate::db::{Database, Db, File, Home, Item};
use crate::facts::Renaming;
use crate::language::FrontEnd;
use crate::names::{Definition, NameKind};
use crate::scope::file_scope;
use crate::{Code, Description, Diagnostic, Fix, Function, Hint, Language, NotCompilable, Site, ViewLine};

pub struct Snapshot {
    // Dropped before `db`, whose drop lets a waiting edit go on and change the text in place.
    parsed: Arc<ParsedFile>,
    db: Database,
    home: Home,
    file: File,
    /// Salsa forgets a cancellation when its outermost query returns, so one that comes just before that is kept here.
    is_cancelled: Arc<AtomicBool>,
}

/// The text that an item is in.
#[derive(Debug, Clone, Copy)]
pub enum Source {
    Document,
    Library { module: &'static str, parsed: &'static ParsedFile },
}

/// Cancels the work on a snapshot, from any thread.
pub struct Canceller(salsa::CancellationToken, Arc<AtomicBool>);

impl Canceller {
    pub fn cancel(&self) {
        self.1.store(true, Ordering::SeqCst);
        self.0.cancel();
    }
}

/// The items that may have diagnostics.
#[salsa::tracked]
fn check_file(db: &dyn Db, file: File) -> Vec<Item> {
    let outline = file.outline(db);
    let Some(front_end) = outline.first().map(|(item, _)| item.language(db).front_end()) else { return Vec::new() };
    outline.iter().map(|(item, _)| *item).filter(|&item| front_end.check(db, item)).collect()
}

impl Snapshot {
    pub(crate) fn new(parsed: Arc<ParsedFile>, db: Database, home: Home, file: File) -> Self {
        Self { parsed, db, home, file, is_cancelled: Arc::default() }
    }

    /// For long work that asks nothing of the snapshot, which an edit would otherwise wait for.
    pub fn unwind_if_cancelled(&self) {
        checkpoint();
        if self.is_cancelled.load(Ordering::SeqCst) {
            self.db.cancellation_token().cancel();
        }
        self.db.unwind_if_revision_cancelled();
    }

    /// Asks a short question of each item, on two threads, so that its answer is at hand. Much of a small program's
    /// time goes into the library items that it reaches.
    pub(crate) fn in_parallel(&self, items: &[Item], ask: &(dyn Fn(&dyn Db, Item) + Sync)) {
        const WORTH_A_THREAD: usize = 8;
        let next = &AtomicUsize::new(0);
        let work = move |db: &dyn Db| {
            while let Some(&item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
                ask(db, item);
            }
        };
        std::thread::scope(|scope| {
            let (db, thread) = (self.db.clone(), std::thread::Builder::new());
            let helper = (items.len() >= WORTH_A_THREAD).then(|| thread.spawn_scoped(scope, move || work(&db)));
            // Whatever stops the helper stops this thread too, when it asks the same question.
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(self.db())));
            helper.into_iter().flatten().for_each(|helper| _ = helper.join());
            result.unwrap_or_else(|cause| std::panic::resume_unwind(cause));
        });
    }

    pub(crate) fn db(&self) -> &dyn Db {
        self.unwind_if_cancelled();
        match self.ledger_front_end() {
            // While the database is attached, salsa remembers a cancellation from one item to the next.
            Some(front_end) => salsa::attach(&self.db, || self.db.ledger().settle(&self.db, self.file, front_end)),
            None => _ = check_file(&self.db, self.file),
        }
        &self.db
    }

    fn ledger_front_end(&self) -> Option<&'static dyn FrontEnd> {
        let Home::Document(_, language) = self.home else { return None };
        Some(language.front_end()).filter(|front_end| front_end.has_interfaces())
    }

    /// The ledger gives up at the item where a file's types pass their limit. From there on no item has an interface,
    /// so whatever a front end said of one would be wrong.
    fn is_checked(&self, item: Item) -> bool {
        let Some(first_unchecked) = self.db().ledger().overflow() else { return true };
        let scope = file_scope(&self.db, self.file);
        scope.position(item) < scope.position(first_unchecked)
    }

    /// The empty answer for an item that is not checked.
    fn ask<T: Default>(&self, item: Item, question: impl FnOnce(&dyn FrontEnd, &dyn Db) -> T) -> T {
        if self.is_checked(item) { question(self.front_end(item), &self.db) } else { T::default() }
    }

    fn overflow_error(&self) -> Option<Diagnostic> {
        let item = self.db.ledger().overflow()?;
        let message = "the types of this file pass 16,000,000 parts in all here, so the rest is not checked";
        Some(Diagnostic::error(Code::TooLarge, TextRange::empty(self.locate(item).1.end()), message))
    }

    pub(crate) fn file(&self) -> File {
        self.file
    }

    fn front_end(&self, item: Item) -> &'static dyn FrontEnd {
        item.language(&self.db).front_end()
    }

    pub fn canceller(&self) -> Canceller {
        Canceller(self.db.cancellation_token(), Arc::clone(&self.is_cancelled))
    }

    pub fn language(&self) -> Language {
        match self.home {
            Home::Document(_, language) => language,
            Home::Library(_) => Language::FL,
        }
    }

    pub fn parsed(&self) -> &ParsedFile {
        &self.parsed
    }

    pub fn items(&self) -> impl Iterator<Item = Item> {
        self.file.outline(&self.db).iter().map(|(item, _)| *item)
    }

    /// Every item, with its start.
    pub fn placed_items(&self) -> impl Iterator<Item = (Item, TextSize)> {
        self.items().enumerate().map(|(index, item)| (item, self.parsed.item_range(index).start()))
    }

    /// The items that `range` touches, each with its start. An item's text begins with the trivia before it.
    pub fn items_in(&self, range: TextRange) -> impl DoubleEndedIterator<Item = (Item, TextSize)> {
        let first = self.parsed.item_at(range.start()).unwrap_or_default();
        let after = self.parsed.item_at(range.end() + TextSize::new(1)).map_or(0, |last| last + 1);
        (first..after).map(|index| (self.file.outline(&self.db)[index].0, self.parsed.item_range(index).start()))
    }

    pub fn locate(&self, item: Item) -> (Source, TextRange) {
        let (source, parsed, index) = self.find(item);
        (source, parsed.item_range(index))
    }

    fn find(&self, item: Item) -> (Source, &ParsedFile, usize) {
        let index = file_scope(&self.db, item.file(&self.db)).position(item).unwrap_or_default() as usize;
        match item.module(&self.db) {
            Some(module) if self.home != Home::Library(module) => {
                (Source::Library { module: module.name(), parsed: module.parsed() }, module.parsed(), index)
            }
            _ => (Source::Document, &self.parsed, index),
        }
    }

    /// All of the file's, in source order and with ranges in the file.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        if self.parsed.is_too_large() {
            let message = match self.parsed.text().len() > cutaway_syntax::MAX_FILE_BYTES {
                true => "this file is larger than 16 MiB",
                false => {
                    "this file has too many parts to check: the limits are 400,000 top-level items, 4,000,000 tokens of Subscript or bytecode, and 6,000,000 of lambda terms or s-expressions"
                }
            };
            return vec![Diagnostic::error(Code::TooLarge, TextRange::default(), message)];
        }
        let faulty = match self.ledger_front_end() {
            Some(_) => self.db().ledger().faulty_items(&self.db, self.file),
            None => check_file(&self.db, self.file).clone(),
        };
        let overflow = self.overflow_error();
        let mut all: Vec<_> = faulty.into_iter().flat_map(|item| self.item_diagnostics(item)).chain(overflow).collect();
        // An error may be put in an earlier item.
        all.sort_by_key(|diagnostic| diagnostic.range.start());
        all
    }

    pub fn item_diagnostics(&self, item: Item) -> Vec<Diagnostic> {
        if !self.is_checked(item) {
            return Vec::from_iter(self.overflow_error());
        }
        let diagnostics = self.front_end(item).diagnostics(&self.db, item);
        let start = self.locate(item).1.start();
        let mut placed: Vec<_> =
            diagnostics.into_iter().map(|it| it.placed_at(start, |other| self.locate(other).1.start())).collect();
        placed.sort_by_key(|diagnostic| diagnostic.range.start());
        placed
    }

    /// The lines of `cutaway types`.
    pub fn types(&self) -> Vec<String> {
        self.language().front_end().types(self.db(), self.file)
    }

    /// Each use or definition of a name in the item, with its definition.
    pub fn references(&self, item: Item) -> Vec<(TextRange, Site)> {
        self.ask(item, |front_end, db| front_end.references(db, item))
    }

    /// Whether the item may use a name that another item defines.
    pub fn mentions(&self, item: Item, name: &str) -> bool {
        item.source(&self.db).mentions.binary_search_by(|mentioned| mentioned.as_str().cmp(name)).is_ok()
    }

    pub fn definitions(&self, item: Item) -> Vec<Definition> {
        self.front_end(item).definitions(self.db(), item)
    }

    pub fn type_definitions(&self, item: Item, offset: TextSize) -> Vec<Site> {
        self.ask(item, |front_end, db| front_end.type_definitions(db, item, offset))
    }

    /// What to write at each of `ranges` to turn the name `old` into `new`, or why that cannot be done. A few places
    /// need more, which only [`Self::rename_edits`] gives.
    pub fn renamed(
        &self,
        item: Item,
        ranges: &[TextRange],
        kind: NameKind,
        old: &str,
        new: &str,
    ) -> Result<Vec<String>, String> {
        let edits = self.edits_for(item, ranges, &Renaming { old, new, kind, definition: None })?;
        Ok(edits.into_iter().filter(|(range, _)| !range.is_empty()).map(|(_, text)| text).collect())
    }

    /// The edits that turn the name `old` of `definition` into `new` at `ranges`, or why that cannot be done.
    pub fn rename_edits(
        &self,
        item: Item,
        ranges: &[TextRange],
        definition: Site,
        kind: NameKind,
        old: &str,
        new: &str,
    ) -> Result<Vec<(TextRange, String)>, String> {
        let definition = (definition.item == item).then_some(definition.range);
        self.edits_for(item, ranges, &Renaming { old, new, kind, definition })
    }

    fn edits_for(
        &self,
        item: Item,
        ranges: &[TextRange],
        renaming: &Renaming<'_>,
    ) -> Result<Vec<(TextRange, String)>, String> {
        if self.db().ledger().overflow().is_some() {
            return Err("this file is too large to check to its end, so some uses of the name are not known".to_owned());
        }
        let front_end = self.front_end(item);
        match [renaming.old, renaming.new].into_iter().find(|name| front_end.is_special(name)) {
            Some(name) => Err(format!("the name `{name}` has a meaning of its own")),
            None => Ok(renaming.edits(ranges, &front_end.puns(self.db(), item))),
        }
    }

    /// Each use of a name in the item whose binding is not known before the run, with why not.
    pub fn unknown_bindings(&self, item: Item) -> Vec<(TextRange, &'static str)> {
        self.front_end(item).unknown_bindings(self.db(), item)
    }

    /// The strategy that the file asks for, or else call by value.
    pub fn strategy(&self) -> cutaway_lowering::Strategy {
        self.language().front_end().strategy(self.db(), self.file).unwrap_or(cutaway_lowering::Strategy::Value)
    }

    pub fn describe(&self, item: Item, offset: TextSize) -> Option<Description> {
        self.ask(item, |front_end, db| front_end.describe(db, item, offset))
    }

    pub fn documentation(&self, definition: Site) -> Option<String> {
        let (_, parsed, index) = self.find(definition.item);

        self.front_end(definition.item).documentation(parsed, index, definition.range)
    }

    pub fn hints(&self, item: Item) -> Vec<Hint> {
        self.ask(item, |front_end, db| front_end.hints(db, item))
    }

    pub fn refactorings(&self, item: Item, range: TextRange) -> Vec<Fix> {
        self.ask(item, |front_end, db| front_end.refactorings(db, item, range))
    }

    /// One of [`Language::views`], or `None` if there is none of that name.
    pub fn own_view(&self, name: &str) -> Option<Result<Vec<ViewLine>, NotCompilable>> {
        self.own_view_of(name, None)
    }

    /// Like [`Self::own_view`], but of one item if the view can show one.
    pub fn own_view_of(&self, name: &str, item: Option<Item>) -> Option<Result<Vec<ViewLine>, NotCompilable>> {
        let view = self.language().front_end().views().iter().find(|view| view.info.name == name)?;
        let item = item.filter(|_| view.info.action.is_some());
        let diagnostics = item.map_or_else(|| self.diagnostics(), |item| self.item_diagnostics(item));
        Some(match diagnostics.into_iter().find(Diagnostic::hides_meaning) {
            Some(error) => Err(NotCompilable::Error(Box::new(error))),
            None => (view.show)(self.db(), self.file, item),
        })
    }

    pub fn functions(&self, item: Item) -> Vec<Function> {
        self.front_end(item).functions(self.db(), item)
    }

    /// Whether the item computes anything, unlike the definition of a type.
    pub fn has_code(&self, item: Item) -> bool {
        self.front_end(item).has_code(self.db(), item)
    }

    pub fn is_runnable(&self) -> bool {
        self.items().any(|item| self.front_end(item).is_runnable(self.db(), item))
    }

    /// `offset` and the answer's range are in the file.
    pub fn completions(&self, offset: TextSize) -> Option<Suggestions> {
        self.language().front_end().completions(self.db(), self.cursor(offset)?)
    }

    /// The function that is being applied at an offset in the file.
    pub fn call(&self, offset: TextSize) -> Option<Call> {
        self.language().front_end().call(self.db(), self.cursor(offset)?)
    }

    fn cursor(&self, offset: TextSize) -> Option<Cursor<'_>> {
        let (item, _) = self.items_in(TextRange::empty(offset)).next()?;
        let is_valid = self.is_checked(item) && self.parsed.text().is_char_boundary(offset.into());
        is_valid.then_some(Cursor { file: self.file, parsed: &self.parsed, offset })
    }

    /// All the fixes for one of [`Self::item_diagnostics`], with ranges in the file.
    pub fn fixes(&self, item: Item, diagnostic: &Diagnostic) -> Vec<Fix> {
        let start = self.locate(item).1.start();
        let Some(range) = diagnostic.range.checked_sub(start) else { return Vec::new() };
        let text = &self.parsed.text()[start.into()..];
        let mut costly = self.front_end(item).costly_fixes(self.db(), item, text, diagnostic.code, range);
        costly.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|(range, _)| *range += start);
        [diagnostic.fixes.clone(), costly].concat()
    }
}
