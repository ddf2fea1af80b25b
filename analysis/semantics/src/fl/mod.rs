//! FL and core OCaml: one front end for both.

mod assist;
mod blame;
mod comments;
mod coverage;
mod definitions;
mod describe;
mod desugar;
mod display;
mod effects;
mod elaborate;
mod hints;
mod hir;
mod inference;
mod mask_origin;
mod navigation;
mod outline;
mod pattern;
mod puns;
mod recursion;
mod resolve;
mod signature;
mod slips;
mod warnings;
mod weak;

use std::sync::Arc;

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{Grammar, ItemSyntax, ParsedFile, TextRange, TextSize};
use smol_str::SmolStr;

pub(crate) use self::elaborate::answered;
use self::inference::infer;
use crate::cursor::{Call, Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::facts::Pun;
use crate::language::{Compiler, Elaborator, FrontEnd};
use crate::ledger::Interface;
use crate::names::Definition;
use crate::program::Elaborated;
use crate::scope::Declared;
use crate::{Code, Description, Diagnostic, Fix, Function, Hint, Language, Site};

/// In a file with more faulty items than this, each keeps its plain errors.
const MAX_BLAMED: usize = 1_000;

pub(crate) struct Fl(Dialect);

pub(crate) static FL: Fl = Fl(Dialect::Fl);
pub(crate) static OCAML: Fl = Fl(Dialect::OCaml);

fn dialect(db: &dyn Db, item: Item) -> Dialect {
    if item.language(db) == Language::FL { Dialect::Fl } else { Dialect::OCaml }
}

#[salsa::tracked]
fn hole_diagnostics(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    infer(db, item).holes.iter().map(|hole| inference::describe_hole(db, item, hole)).collect()
}

/// The item's diagnostics, if a slip or a likelier place explains them better than inference does.
fn explained(db: &dyn Db, item: Item) -> Option<&Vec<Diagnostic>> {
    if db.ledger().faulty_count() > MAX_BLAMED {
        return None;
    }
    let inferred = infer(db, item);
    let has_error = inferred.diagnostics.iter().any(Diagnostic::is_error);
    let has_unused_case = inferred.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::UnusedCase);
    if (has_error || has_unused_case || inferred.may_mislead)
        && let Some(diagnostics) = slips::with_slips(db, item)
    {
        return Some(diagnostics);
    }
    if has_error { blame::blamed(db, item).as_ref() } else { None }
}

impl FrontEnd for Fl {
    fn grammar(&self) -> Grammar {
        self.0.grammar()
    }

    fn declared(&self, syntax: &ItemSyntax) -> Vec<Declared> {
        [outline::declared(syntax), warnings::declared_settings(syntax)].concat()
    }

    fn mentions(&self, syntax: &ItemSyntax) -> Vec<SmolStr> {
        outline::mentions(syntax)
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        let inferred = infer(db, item);
        !inferred.diagnostics.is_empty() || !inferred.holes.is_empty() || inferred.may_mislead
    }

    fn has_interfaces(&self) -> bool {
        true
    }

    fn interface(&self, db: &dyn Db, item: Item) -> Option<Arc<dyn Interface>> {
        Some(infer(db, item).signature.clone())
    }

    fn type_nodes(&self, db: &dyn Db, item: Item) -> usize {
        infer(db, item).table.len()
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        let inferred = infer(db, item);
        let holes = if inferred.holes.is_empty() { &[][..] } else { hole_diagnostics(db, item) };
        let own = explained(db, item).unwrap_or(&inferred.diagnostics);
        let mut diagnostics: Vec<_> = own.iter().chain(holes).cloned().collect();
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == Code::UninitializedField) {
            let read = inferred.masked_reads.iter().find(|read| read.range == diagnostic.range);
            diagnostic.related.extend(read.and_then(|&read| mask_origin::origin(db, item, read)));
        }
        warnings::drop_silenced(db, item, &mut diagnostics);
        diagnostics
    }

    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        navigation::references(db, item)
    }

    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        definitions::definitions(db, item)
    }

    fn type_definitions(&self, db: &dyn Db, item: Item, offset: TextSize) -> Vec<Site> {
        definitions::type_definitions(db, item, offset)
    }

    fn puns(&self, db: &dyn Db, item: Item) -> Vec<Pun> {
        puns::puns(&item.source(db).syntax.root())
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
    }

    fn documentation(&self, file: &ParsedFile, item: usize, range: TextRange) -> Option<String> {
        comments::documentation(file, item, range)
    }

    fn hints(&self, db: &dyn Db, item: Item) -> Vec<Hint> {
        hints::hints(db, item)
    }

    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function> {
        navigation::functions(db, item)
    }

    fn has_code(&self, db: &dyn Db, item: Item) -> bool {
        matches!(infer(db, item).body.item, hir::Item::Let(_) | hir::Item::Expr(_))
    }

    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        effects::is_runnable(db, item)
    }

    fn views(&self) -> &'static [crate::language::OwnView] {
        &[crate::strictness::VIEW]
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::Core(self)
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        describe::types(db, file)
    }

    fn refactorings(&self, db: &dyn Db, item: Item, range: TextRange) -> Vec<Fix> {
        assist::refactorings(db, item, range)
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        assist::completions(db, cursor)
    }

    fn call(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Call> {
        assist::call(db, cursor)
    }

    fn costly_fixes(&self, db: &dyn Db, item: Item, text: &str, code: Code, range: TextRange) -> Vec<Fix> {
        assist::fixes(db, item, text, code, range)
    }
}

impl Elaborator for Fl {
    fn elaborate(&self, db: &dyn Db, item: Item) -> Option<Elaborated> {
        elaborate::item(db, item)
    }

    fn epilogue(&self, db: &dyn Db, file: File) -> Option<(Item, Elaborated)> {
        elaborate::epilogue(db, file, self.0)
    }

    fn with_delays<'db>(&self, db: &'db dyn Db, item: Item) -> Option<&'db Elaborated> {
        elaborate::with_delays(db, item).as_ref()
    }
}
