//! Kleene algebra with tests.

mod automaton;
mod claims;
mod decide;
mod denest;
mod describe;
mod formulas;
mod image;
mod read;
mod search;

use cutaway_syntax::kat::{GRAMMAR, ast};
use cutaway_syntax::{AstNode, Grammar, ItemSyntax, ParsedFile, TextRange, TextSize};
use smol_str::SmolStr;

use self::claims::{ASSUMPTION, Verdict, verdict};
use self::describe::sort_of;
use self::read::{Role, statement};
use crate::cursor::{Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::evaluation::Evaluator;
use crate::language::{Compiler, FrontEnd, identifiers};
use crate::names::{Definition, NameKind};
use crate::prose::comment_above;
use crate::scope::{Declared, Namespace, file_scope};
use crate::{Description, Diagnostic, Evaluation, Fix, Function, Halt, Hint, HintKind, Site};

pub(crate) struct Kat;

impl FrontEnd for Kat {
    fn grammar(&self) -> Grammar {
        GRAMMAR
    }

    fn declared(&self, syntax: &ItemSyntax) -> Vec<Declared> {
        let value = |name: ast::Name| Declared { namespace: Namespace::Value, name: name.syntax().to_string().into() };
        match ast::Item::cast(syntax.root()).and_then(|item| item.statement()) {
            Some(ast::Statement::Declaration(it)) => it.names().map(value).collect(),
            Some(ast::Statement::Let(it)) => it.name().into_iter().map(value).collect(),
            Some(ast::Statement::Assumption(_)) => {
                vec![Declared { namespace: Namespace::Assumption, name: ASSUMPTION.into() }]
            }
            _ => Vec::new(),
        }
    }

    fn mentions(&self, syntax: &ItemSyntax) -> Vec<SmolStr> {
        identifiers(syntax)
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        statement(db, item).is_claim() || !statement(db, item).errors.is_empty()
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        statement(db, item).errors.iter().cloned().chain(claims::diagnostic(db, item)).collect()
    }

    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        let own = statement(db, item);
        let uses = (own.uses.iter()).filter_map(|(range, name, item)| {
            Some((*range, Site { item: *item, range: *statement(db, *item).names.get(name)? }))
        });
        own.names.values().map(|&range| (range, Site { item, range })).chain(uses).collect()
    }

    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        let own = statement(db, item);
        let kind = if sort_of(db, item) == "test" { NameKind::Variable } else { NameKind::Function };
        let extent = |name: TextRange| Some(if own.role == Role::Let { own.range } else { name });
        own.names
            .iter()
            .map(|(name, &range)| Definition { name: name.clone(), range, kind, extent: extent(range) })
            .collect()
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
    }

    fn documentation(&self, file: &ParsedFile, item: usize, _: TextRange) -> Option<String> {
        comment_above(file, item, "--")
    }

    fn hints(&self, db: &dyn Db, item: Item) -> Vec<Hint> {
        let holds = statement(db, item).is_claim() && *verdict(db, item) == Verdict::Holds;
        let offset = statement(db, item).range.end();
        Vec::from_iter(holds.then(|| Hint { offset, label: "holds".to_owned(), kind: HintKind::Claim }))
    }

    fn functions(&self, _: &dyn Db, _: Item) -> Vec<Function> {
        Vec::new()
    }

    fn has_code(&self, _: &dyn Db, _: Item) -> bool {
        false
    }

    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        statement(db, item).is_claim()
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        let lines =
            |&item: &Item| statement(db, item).names.keys().map(move |name| format!("{name} : {}", sort_of(db, item)));
        file_scope(db, file).items().iter().flat_map(lines).collect()
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::None
    }

    fn evaluator(&self) -> Option<&dyn Evaluator> {
        Some(self)
    }

    fn refactorings(&self, db: &dyn Db, item: Item, range: TextRange) -> Vec<Fix> {
        let syntax = &item.source(db).syntax;
        Vec::from_iter(syntax.errors().is_empty().then(|| denest::denest(&syntax.root(), range)).flatten())
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        describe::completions(db, cursor)
    }
}

impl Evaluator for Kat {
    fn evaluate(&self, db: &dyn Db, file: File, evaluation: Evaluation<'_>) -> Result<(), Halt> {
        claims::run(db, file, evaluation)
    }
}
