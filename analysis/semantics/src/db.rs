//! The salsa database and its inputs. Each document has a database of its own, so closing it frees everything, and
//! an edit cancels no other document's work.

use std::sync::{Arc, Mutex, OnceLock};

use cutaway_lowering::Strategy;
use cutaway_syntax::ItemSyntax;
use salsa::Durability;
use smol_str::SmolStr;

use crate::ledger::Ledger;
use crate::library::Module;
use crate::scope::Declared;
use crate::types::FieldLists;
use crate::{Language, Patience, Scoping};

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// A module of the library, which is loaded when it is first needed.
    fn library_file(&self, module: Module) -> File;

    fn ledger(&self) -> &Ledger;

    /// It never changes once a question has been asked, so a query may read it freely.
    fn patience(&self) -> Patience;

    /// What overrides the file's own choice. It never changes either.
    fn scoping(&self) -> Option<Scoping>;

    /// What a language's own views follow, in place of their own order of evaluation. It never changes either.
    fn view_strategy(&self) -> Option<Strategy>;

    fn field_lists(&self) -> &FieldLists;
}

/// The document, or a module of the library.
#[salsa::input(debug)]
pub struct File {
    /// Changes only when an item comes, goes, or declares other names.
    pub(crate) outline: Vec<(Item, Arc<[Declared]>)>,
}

/// A top-level item. Its identity survives edits, both to it and around it.
#[salsa::input(debug)]
#[derive(PartialOrd, Ord)]
pub struct Item {
    #[returns(copy)]
    pub(crate) home: Home,
    pub(crate) source: ItemSource,
}

/// The file that an item is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Document(File, Language),
    Library(Module),
}

#[derive(Debug, Clone)]
pub struct ItemSource {
    pub(crate) syntax: ItemSyntax,
    /// Every word in the item that might name something outside it, sorted.
    pub(crate) mentions: Box<[SmolStr]>,
}

impl Item {
    pub(crate) fn file(self, db: &dyn Db) -> File {
        match self.home(db) {
            Home::Document(file, _) => file,
            Home::Library(module) => db.library_file(module),
        }
    }

    pub(crate) fn language(self, db: &dyn Db) -> Language {
        match self.home(db) {
            Home::Document(_, language) => language,
            Home::Library(_) => Language::FL,
        }
    }

    pub(crate) fn module(self, db: &dyn Db) -> Option<Module> {
        match self.home(db) {
            Home::Document(..) => None,
            Home::Library(module) => Some(module),
        }
    }
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    library_files: Arc<[OnceLock<File>]>,
    ledger: Arc<Ledger>,
    field_lists: Arc<FieldLists>,
    pub(crate) patience: Patience,
    pub(crate) scoping: Option<Scoping>,
    pub(crate) view_strategy: Option<Strategy>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn scoping(&self) -> Option<Scoping> {
        self.scoping
    }

    fn view_strategy(&self) -> Option<Strategy> {
        self.view_strategy
    }

    fn field_lists(&self) -> &FieldLists {
        &self.field_lists
    }

    fn patience(&self) -> Patience {
        self.patience
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn library_file(&self, module: Module) -> File {
        *self.library_files[module.index()].get_or_init(|| {
            let outline = module.outlines().iter().map(|(source, declared)| {
                let item = Item::builder(Home::Library(module), source.clone());
                (item.durability(Durability::NEVER_CHANGE).new(self), Arc::clone(declared))
            });
            File::builder(outline.collect()).durability(Durability::NEVER_CHANGE).new(self)
        })
    }
}

impl Database {
    pub(crate) fn new(log: Option<QueryLog>) -> Self {
        let on_event = log.map(|log| Box::new(move |event: salsa::Event| log.record(&event)) as Box<_>);
        let library_files = Module::all().map(|_| OnceLock::new()).collect();
        let (ledger, field_lists, patience, scoping) = Default::default();
        let storage = salsa::Storage::new(on_event);
        Self { storage, library_files, ledger, field_lists, patience, scoping, view_strategy: None }
    }
}

/// The names of the queries that have run, for tests of incrementality.
#[doc(hidden)]
#[derive(Clone, Default)]
pub struct QueryLog(Arc<Mutex<Vec<String>>>);

impl QueryLog {
    fn record(&self, event: &salsa::Event) {
        if let (salsa::EventKind::WillExecute { database_key }, Ok(mut names)) = (&event.kind, self.0.lock()) {
            names.extend(format!("{database_key:?}").split('(').next().map(str::to_owned));
        }
    }

    /// Those since the last call.
    pub fn take(&self) -> Vec<String> {
        self.0.lock().map(|mut names| std::mem::take(&mut *names)).unwrap_or_default()
    }
}
