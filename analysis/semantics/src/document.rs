//! A text that is being edited. After each edit it tells the database which items changed, and no more.

use std::collections::VecDeque;
use std::sync::Arc;

use cutaway_lowering::Strategy;
use cutaway_syntax::{ParsedFile, Splice, TextRange};
use rustc_hash::FxHashMap;
use salsa::{Database as _, Durability, Setter};

use crate::db::{Database, Db, File, Home, Item, ItemSource};
use crate::library::Module;
use crate::scope::Declared;
use crate::{Language, Patience, QueryLog, Scoping, Snapshot};

pub struct Document {
    db: Database,
    home: Home,
    file: File,
    parsed: Arc<ParsedFile>,
    /// Items that have gone. Salsa never frees an input, so they are used again.
    spare_items: Vec<Item>,
}

impl Document {
    pub fn new(language: Language, text: String) -> Self {
        Self::with_query_log(language, text, None)
    }

    #[doc(hidden)]
    pub fn with_query_log(language: Language, text: String, log: Option<QueryLog>) -> Self {
        let db = Database::new(log);
        let file = File::new(&db, Vec::new());
        let parsed = Arc::new(ParsedFile::new(language.front_end().grammar(), text));
        let everything = Splice { old: 0..0, new: 0..parsed.item_count() };
        let mut document = Self { db, home: Home::Document(file, language), file, parsed, spare_items: Vec::new() };
        document.update_items(language, everything);
        document
    }

    /// A module of the library, in which its private names can be seen, if `text` is that module's.
    /// Once edited, it is an FL file like any other.
    pub fn library_module(name: &str, text: &str) -> Option<Self> {
        let module = Module::named(name).filter(|module| module.parsed().text() == text)?;
        let db = Database::new(None);
        let file = db.library_file(module);
        let parsed = Arc::new(module.parsed().clone());
        Some(Self { db, home: Home::Library(module), file, parsed, spare_items: Vec::new() })
    }

    /// For a new document, of which nothing has been asked yet.
    pub fn with_patience(mut self, patience: Patience) -> Self {
        self.db.patience = patience;
        self
    }

    /// Overrides the file's own choice. Like [`Self::with_patience`], it is for a new document.
    pub fn with_scoping(mut self, scoping: Option<Scoping>) -> Self {
        self.db.scoping = scoping;
        self
    }

    /// For the views of which [`Language::view_follows_strategy`]. Like [`Self::with_patience`], it is for a new document.
    pub fn with_view_strategy(mut self, strategy: Option<Strategy>) -> Self {
        self.db.view_strategy = strategy;
        self
    }

    pub fn parsed(&self) -> &ParsedFile {
        &self.parsed
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(Arc::clone(&self.parsed), self.db.clone(), self.home, self.file)
    }

    /// Cancels the work on every snapshot, and waits until they have all been dropped.
    pub fn cancel_snapshots(&mut self) {
        self.db.trigger_cancellation();
    }

    /// Replaces `range`, which must lie on character boundaries. It cancels the snapshots first.
    pub fn edit(&mut self, range: TextRange, replacement: &str) {
        self.cancel_snapshots();
        let splice = Arc::make_mut(&mut self.parsed).edit(range, replacement);
        match self.home {
            Home::Document(_, language) => self.update_items(language, splice),
            Home::Library(_) => *self = Self::new(Language::FL, self.parsed.text().to_owned()),
        }
    }

    fn update_items(&mut self, language: Language, splice: Splice) {
        let old = self.file.outline(&self.db)[splice.old.clone()].to_vec();
        let fresh: Vec<_> = splice.new.map(|index| language.outline(self.parsed.item(index))).collect();
        let (identities, gone) = self.recognise(&old, &fresh);
        self.spare_items.extend(gone);
        let new: Vec<_> = (fresh.into_iter().zip(identities))
            .map(|((source, declared), identity)| (self.store(identity, source), declared))
            .collect();
        if new != old {
            if language.front_end().has_interfaces() {
                let before = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
                let (old, new) = (&old[before..], &new[before..]);
                let after = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
                self.db.ledger().note_splice(&old[..old.len() - after], &new[..new.len() - after]);
            }
            let mut outline = self.file.set_outline(&mut self.db).to(Vec::new());
            outline.splice(splice.old, new);
            self.file.set_outline(&mut self.db).to(outline);
        }
    }

    /// Gives each fresh item the identity of an old one: one with the same text, else the same names, else any.
    /// The old items that are left over come second.
    fn recognise(
        &self,
        old: &[(Item, Arc<[Declared]>)],
        fresh: &[(ItemSource, Arc<[Declared]>)],
    ) -> (Vec<Option<Item>>, Vec<Item>) {
        let unchanged =
            |((item, _), (source, _)): &(&(Item, _), &(ItemSource, _))| item.source(&self.db).syntax == source.syntax;
        let before = old.iter().zip(fresh).take_while(unchanged).count();
        let after = old[before..].iter().rev().zip(fresh[before..].iter().rev()).take_while(unchanged).count();
        let (changed, old_after) = old[before..].split_at(old.len() - before - after);

        let mut by_names: FxHashMap<&[Declared], VecDeque<usize>> = FxHashMap::default();
        for (index, (_, declared)) in changed.iter().enumerate() {
            by_names.entry(declared).or_default().push_back(index);
        }
        let mut unclaimed: Vec<_> = changed.iter().map(|(item, _)| Some(*item)).collect();
        let same_names: Vec<_> = fresh[before..fresh.len() - after]
            .iter()
            .map(|(_, declared)| unclaimed[by_names.get_mut(&**declared)?.pop_front()?].take())
            .collect();
        let mut unclaimed = unclaimed.into_iter().flatten();
        let identities = (old[..before].iter().map(|(item, _)| Some(*item)))
            .chain(same_names.into_iter().map(|found| found.or_else(|| unclaimed.next())))
            .chain(old_after.iter().map(|(item, _)| Some(*item)))
            .collect();
        (identities, unclaimed.collect())
    }

    fn store(&mut self, identity: Option<Item>, source: ItemSource) -> Item {
        let Some(item) = identity.or_else(|| self.spare_items.pop()) else {
            return Item::builder(self.home, source).home_durability(Durability::NEVER_CHANGE).new(&self.db);
        };
        if item.source(&self.db).syntax != source.syntax {
            item.set_source(&mut self.db).to(source);
            self.db.ledger().note_edit(item);
        }
        item
    }
}
