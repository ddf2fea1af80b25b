//! What a language hands over, and the list of languages. Features are written once, over this interface.

use std::fmt;
use std::sync::Arc;

use cutaway_lowering::asm::Assembly;
use cutaway_lowering::{Stage, Strategy};
use cutaway_syntax::{Grammar, ItemSyntax, ParsedFile, SyntaxKind, TextRange, TextSize};
use smol_str::SmolStr;

use crate::cursor::{Call, Cursor, Suggestions};
use crate::db::{Db, File, Item, ItemSource};
use crate::evaluation::Evaluator;
use crate::facts::Pun;
use crate::ledger::Interface;
use crate::names::Definition;
use crate::program::Elaborated;
use crate::scope::{Declared, imports};
use crate::{Code, Description, Diagnostic, Fix, Function, Hint, NotCompilable, Site, Start, ViewInfo, ViewLine};
use crate::{fl, jbc, kat, lambda, pasm, scheme, subscript};

/// Ranges and offsets count from the start of the item.
pub(crate) trait FrontEnd: Sync {
    fn grammar(&self) -> Grammar;

    /// The names that the item gives to later items. They are also how it is recognised after an edit.
    fn declared(&self, _syntax: &ItemSyntax) -> Vec<Declared> {
        Vec::new()
    }

    /// The words that may name something in an earlier item, in any order. Too many do no harm.
    fn mentions(&self, _syntax: &ItemSyntax) -> Vec<SmolStr> {
        Vec::new()
    }

    /// Checks the item, and tells whether it may have diagnostics. Without interfaces, every edit asks this of every
    /// item before any question is answered, so slow work belongs in [`Self::diagnostics`].
    fn check(&self, db: &dyn Db, item: Item) -> bool;

    /// Whether items learn of each other only through [`Self::interface`], so that the ledger can pass edits on.
    fn has_interfaces(&self) -> bool {
        false
    }

    fn interface(&self, _db: &dyn Db, _item: Item) -> Option<Arc<dyn Interface>> {
        None
    }

    /// How many nodes of types are kept for the item, for the ledger to bound.
    fn type_nodes(&self, _db: &dyn Db, _item: Item) -> usize {
        0
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic>;

    /// Each use or definition of a name in the item, with its definition.
    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)>;

    /// Every name that the item defines, local ones too.
    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition>;

    /// Where the types are defined that make up the type of what stands at `offset`.
    fn type_definitions(&self, _db: &dyn Db, _item: Item, _offset: TextSize) -> Vec<Site> {
        Vec::new()
    }

    /// The words that have two meanings at once.
    fn puns(&self, _db: &dyn Db, _item: Item) -> Vec<Pun> {
        Vec::new()
    }

    /// Whether the text can be a name that is no operator.
    fn is_name(&self, text: &str) -> bool {
        let is_letter = |character: char| character.is_alphanumeric() || character == '_';
        text.contains(is_letter) && text.chars().all(|character| is_letter(character) || "'.$@".contains(character))
    }

    /// Each use of a name whose binding is not known before the run, with why not.
    fn unknown_bindings(&self, _db: &dyn Db, _item: Item) -> Vec<(TextRange, &'static str)> {
        Vec::new()
    }

    /// The strategy that the file asks for.
    fn strategy(&self, _db: &dyn Db, _file: File) -> Option<Strategy> {
        None
    }

    /// Whether the name means something of itself, which renaming would give or take away.
    fn is_special(&self, _name: &str) -> bool {
        false
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description>;

    /// The doc comment of the definition at `range` in the item of that index. It may stand in the next one's trivia.
    fn documentation(&self, _file: &ParsedFile, _item: usize, _range: TextRange) -> Option<String> {
        None
    }

    fn hints(&self, _db: &dyn Db, _item: Item) -> Vec<Hint> {
        Vec::new()
    }

    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function>;

    fn has_code(&self, db: &dyn Db, item: Item) -> bool;

    /// Whether running the item does more than define names.
    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool;

    /// The lines that `cutaway types` prints.
    fn types(&self, db: &dyn Db, file: File) -> Vec<String>;

    fn compiler(&self) -> Compiler<'_>;

    /// What `run` does when no stage is asked for. Without one, it compiles the file.
    fn evaluator(&self) -> Option<&dyn Evaluator> {
        None
    }

    /// The rewrites on offer at `range` that mend no error.
    fn refactorings(&self, _db: &dyn Db, _item: Item, _range: TextRange) -> Vec<Fix> {
        Vec::new()
    }

    /// The views that the language has besides the compiler's stages.
    fn views(&self) -> &'static [OwnView] {
        &[]
    }

    /// Whether the view of that name reads [`Db::view_strategy`].
    fn view_follows_strategy(&self, _name: &str) -> bool {
        false
    }

    /// `None` where nothing should be offered, as in a comment.
    fn completions(&self, _db: &dyn Db, _cursor: Cursor<'_>) -> Option<Suggestions> {
        None
    }

    fn call(&self, _db: &dyn Db, _cursor: Cursor<'_>) -> Option<Call> {
        None
    }

    /// The fixes that cost too much to come with every diagnostic. `text` is the file's, from the item on.
    fn costly_fixes(&self, _db: &dyn Db, _item: Item, _text: &str, _code: Code, _range: TextRange) -> Vec<Fix> {
        Vec::new()
    }
}

/// The [`FrontEnd::mentions`] of a language whose names are all plain.
pub(crate) fn identifiers(syntax: &ItemSyntax) -> Vec<SmolStr> {
    let mut words = Vec::new();
    syntax.for_each_token(|kind, text| words.extend((kind == SyntaxKind::Ident).then(|| text.into())));
    words
}

/// Where a language joins the pipeline.
pub(crate) enum Compiler<'a> {
    Core(&'a dyn Elaborator),
    Assembly(&'a dyn Assembler),
    /// Its files compute nothing.
    None,
}

pub(crate) trait Elaborator {
    /// The Core of an item without errors, or `None` if it uses something that has them.
    fn elaborate(&self, db: &dyn Db, item: Item) -> Option<Elaborated>;

    /// The code that prints the program's result after all items have run, with the item that gave the result.
    fn epilogue(&self, db: &dyn Db, file: File) -> Option<(Item, Elaborated)>;

    /// The items of its own file whose globals the item may name.
    fn used_items(&self, db: &dyn Db, item: Item) -> Vec<Item> {
        imports(db, item).items().collect()
    }

    /// Whether a program without errors uses every value as what it is. Native code relies on that.
    fn is_typed(&self) -> bool {
        true
    }

    /// The item's Core with marks on what call by name or by need may put off. Without it, nothing is.
    fn with_delays<'db>(&self, _db: &'db dyn Db, _item: Item) -> Option<&'db Elaborated> {
        None
    }
}

/// Called only where there are no errors.
pub(crate) trait Assembler {
    /// The item's own code, if it has any.
    fn item(&self, db: &dyn Db, item: Item) -> Option<Assembly>;

    /// All that a run from `start` needs, or why that start is wrong. Without one, all of the file, to be shown.
    /// Its ranges count from the start of the file.
    fn program(&self, db: &dyn Db, file: File, start: Option<Start<'_>>) -> Result<Assembly, String>;
}

pub(crate) struct OwnView {
    pub(crate) info: ViewInfo,
    /// Shows the item, or else the file, in which no error hides the meaning. It must bound its own work.
    pub(crate) show: fn(&dyn Db, File, Option<Item>) -> Shown,
}

pub(crate) type Shown = Result<Vec<ViewLine>, NotCompilable>;

struct Registration {
    id: &'static str,
    extension: &'static str,
    /// The id of the language whose grammar colours this one's code in a hover.
    fence: &'static str,
    front_end: &'static dyn FrontEnd,
}

static REGISTRY: &[Registration] = &[
    Registration { id: "fl", extension: "fl", fence: "fl", front_end: &fl::FL },
    Registration { id: "ocaml", extension: "ml", fence: "fl", front_end: &fl::OCAML },
    Registration { id: "subscript", extension: "subs", fence: "subscript", front_end: &subscript::Subscript },
    Registration { id: "pasm", extension: "pasm", fence: "pasm", front_end: &pasm::Pasm },
    Registration { id: "jbc", extension: "jbc", fence: "jbc", front_end: &jbc::Bytecode },
    Registration { id: "lambda", extension: "lam", fence: "lambda", front_end: &lambda::Lambda },
    Registration { id: "kat", extension: "kat", fence: "kat", front_end: &kat::Kat },
    Registration { id: "scheme-r", extension: "schr", fence: "scheme-r", front_end: &scheme::Dialect::Reconstructed },
    Registration { id: "scheme-xsp", extension: "xsp", fence: "scheme-xsp", front_end: &scheme::Dialect::Explicit },
    Registration { id: "flk", extension: "flk", fence: "flk", front_end: &scheme::Dialect::Kernel },
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Language(u8);

impl Language {
    pub const FL: Self = Self(0);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..REGISTRY.len() as u8).map(Self)
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::all().find(|language| language.extension().eq_ignore_ascii_case(extension))
    }

    /// By its LSP `languageId` or its extension.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|language| language.id().eq_ignore_ascii_case(name)).or_else(|| Self::from_extension(name))
    }

    pub fn id(self) -> &'static str {
        self.registration().id
    }

    /// Without the dot.
    pub fn extension(self) -> &'static str {
        self.registration().extension
    }

    /// What to write after the backticks of a code block in Markdown.
    pub fn fence(self) -> &'static str {
        self.registration().fence
    }

    /// The names of the views that it has besides the compiler's stages.
    pub fn views(self) -> impl Iterator<Item = &'static str> {
        self.own_views().map(|view| view.name)
    }

    /// Whether the text can be a name that is no operator.
    pub fn is_name(self, text: &str) -> bool {
        self.front_end().is_name(text)
    }

    /// Whether its files can be read under [`Scoping::Dynamic`](crate::Scoping).
    pub fn has_dynamic_scope(self) -> bool {
        self.id() == "flk"
    }

    pub fn own_views(self) -> impl Iterator<Item = ViewInfo> {
        self.front_end().views().iter().map(|view| view.info)
    }

    /// Whether a strategy changes what one of its own views shows.
    pub fn view_follows_strategy(self, name: &str) -> bool {
        self.front_end().view_follows_strategy(name)
    }

    /// The stages of the compiler that its programs go through.
    pub fn stages(self) -> &'static [Stage] {
        match self.front_end().compiler() {
            Compiler::Core(_) => Stage::ALL,
            Compiler::Assembly(_) => Stage::ASSEMBLY,
            Compiler::None => &[],
        }
    }

    /// Whether its programs go on from `ssa` to native code.
    pub fn has_native_code(self) -> bool {
        self.elaborator().is_some_and(Elaborator::is_typed)
    }

    pub(crate) fn elaborator(self) -> Option<&'static dyn Elaborator> {
        if let Compiler::Core(elaborator) = self.front_end().compiler() { Some(elaborator) } else { None }
    }

    pub(crate) fn front_end(self) -> &'static dyn FrontEnd {
        self.registration().front_end
    }

    pub(crate) fn outline(self, syntax: &ItemSyntax) -> (ItemSource, Arc<[Declared]>) {
        let mut mentions = self.front_end().mentions(syntax);
        mentions.sort_unstable();
        mentions.dedup();
        let source = ItemSource { syntax: syntax.clone(), mentions: mentions.into() };
        (source, self.front_end().declared(syntax).into())
    }

    fn registration(self) -> &'static Registration {
        &REGISTRY[usize::from(self.0)]
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.id())
    }
}
