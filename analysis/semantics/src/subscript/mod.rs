//! Subscript, the typed stack language.

mod checker;
mod completion;
mod describe;
mod display;
mod elaborate;
mod flow;
mod steps;
mod typed;
mod types;

use cutaway_syntax::subscript::{GRAMMAR, ast};
use cutaway_syntax::{AstNode, Grammar, ItemSyntax, ParsedFile, TextRange, TextSize};
use smol_str::SmolStr;

use self::checker::{check, undecided_inputs};
use self::typed::{Kind, Origin};
use crate::cursor::{Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::language::{Compiler, Elaborator, FrontEnd, OwnView, identifiers};
use crate::names::{Definition, NameKind};
use crate::program::Elaborated;
use crate::scope::{Declared, Namespace};
use crate::{Description, Diagnostic, Fix, Function, Hint, Site, ViewInfo};

pub(crate) struct Subscript;

impl FrontEnd for Subscript {
    fn grammar(&self) -> Grammar {
        GRAMMAR
    }

    fn declared(&self, syntax: &ItemSyntax) -> Vec<Declared> {
        let (namespace, name) = match syntax.root().last_child().and_then(ast::Command::cast) {
            Some(ast::Command::Def(def)) => (Namespace::Value, def.name()),
            Some(ast::Command::Type(alias)) => (Namespace::Type, alias.name()),
            _ => return Vec::new(),
        };
        Vec::from_iter(name.and_then(|name| name.token()).map(|name| Declared { namespace, name: name.text().into() }))
    }

    fn mentions(&self, syntax: &ItemSyntax) -> Vec<SmolStr> {
        identifiers(syntax)
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        // This checks the whole file in order, which every other query relies on.
        flow::solution(db, item.file(db));
        !check(db, item).diagnostics.is_empty() || !undecided_inputs(db, item).is_empty()
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        [check(db, item).diagnostics.clone(), undecided_inputs(db, item)].concat()
    }

    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        let site = |origin: Origin| match origin {
            Origin::Here(range) => Some(Site { item, range }),
            Origin::Earlier(item) => Some(Site { item, range: check(db, item).definition()?.name_range }),
        };
        check(db, item).references.iter().filter_map(|&(range, origin)| Some((range, site(origin)?))).collect()
    }

    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        let (checked, text) = (check(db, item), item.source(db).syntax.root().to_string());
        let mut definitions = Vec::new();
        for command in typed::walk(&checked.commands) {
            let (kind, defined) = match &command.kind {
                Kind::Def(defined) => (NameKind::Variable, defined),
                Kind::Type(defined) => (NameKind::Type, defined),
                _ => continue,
            };
            let (name, range) = (defined.name.clone(), defined.name_range);
            definitions.push(Definition { name, range, kind, extent: Some(command.range) });
        }
        // The other names that the item defines are those of its `mu`s.
        let known: rustc_hash::FxHashSet<_> = definitions.iter().map(|definition| definition.range).collect();
        let own = checked.references.iter().filter(|(range, origin)| matches!(origin, Origin::Here(it) if it == range));
        let bound =
            |range: TextRange| Definition { name: text[range].into(), range, kind: NameKind::Type, extent: None };
        definitions.extend(own.map(|&(range, _)| range).filter(|range| !known.contains(range)).map(bound));
        definitions
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
    }

    fn documentation(&self, file: &ParsedFile, item: usize, range: TextRange) -> Option<String> {
        describe::documentation(file, item, range)
    }

    fn hints(&self, db: &dyn Db, item: Item) -> Vec<Hint> {
        describe::hints(db, item)
    }

    fn refactorings(&self, db: &dyn Db, item: Item, range: TextRange) -> Vec<Fix> {
        Vec::from_iter(describe::write_annotation(db, item, range))
    }

    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function> {
        describe::functions(db, item)
    }

    fn has_code(&self, db: &dyn Db, item: Item) -> bool {
        let checked = check(db, item);
        checked.changes_stack || checked.commands.iter().any(|it| !matches!(it.kind, Kind::Type(_) | Kind::Skip))
    }

    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        check(db, item).changes_stack
            || check(db, item).commands.iter().any(|command| matches!(command.kind, Kind::App(_) | Kind::Ifz(_)))
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::Core(self)
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        describe::types(db, file)
    }

    fn views(&self) -> &'static [OwnView] {
        const STEPS: ViewInfo = ViewInfo {
            name: "steps",
            title: "Steps",
            summary: "the run, a command at a time",
            language: "cutaway-ir",
            action: None,
        };
        &[OwnView { info: STEPS, show: |db, file, _| Ok(steps::show(db, file)) }]
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        completion::completions(db, cursor)
    }
}

impl Elaborator for Subscript {
    fn elaborate(&self, db: &dyn Db, item: Item) -> Option<Elaborated> {
        elaborate::item(db, item)
    }

    fn epilogue(&self, db: &dyn Db, file: File) -> Option<(Item, Elaborated)> {
        elaborate::print_stack(db, file)
    }
}
