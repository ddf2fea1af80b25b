//! The lambda calculus, with integers, Booleans and tuples.

mod actions;
mod completion;
mod describe;
mod display;
mod elaborate;
mod machine;
mod operate;
mod order;
mod predefined;
mod print;
mod read;
mod redefinition;
mod results;
mod rewrite;
mod term;
mod typing;
mod views;

use std::sync::Arc;

use cutaway_syntax::lambda::{GRAMMAR, ast};
use cutaway_syntax::{AstNode, Grammar, ItemSyntax, ParsedFile, TextRange, TextSize};
use smol_str::SmolStr;

use self::read::body;
use self::term::{Meaning, Node};
use self::typing::{typed, typing};
use crate::cursor::{Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::evaluation::Evaluator;
use crate::language::{Compiler, Elaborator, FrontEnd, OwnView, identifiers};
use crate::ledger::Interface;
use crate::names::{Definition, NameKind};
use crate::program::Elaborated;
use crate::prose::comment_above;
use crate::scope::{Declared, Namespace, file_scope};
use crate::{Code, Description, Diagnostic, Evaluation, Fix, Function, Halt, Hint, Site};

pub(crate) struct Lambda;

fn defined_name(syntax: &ItemSyntax) -> Option<ast::Name> {
    ast::Item::cast(syntax.root())?.binding()?.name()
}

impl FrontEnd for Lambda {
    fn grammar(&self) -> Grammar {
        GRAMMAR
    }

    fn declared(&self, syntax: &ItemSyntax) -> Vec<Declared> {
        let name = defined_name(syntax).and_then(|name| name.token());
        Vec::from_iter(name.map(|name| Declared { namespace: Namespace::Value, name: name.text().into() }))
    }

    fn mentions(&self, syntax: &ItemSyntax) -> Vec<SmolStr> {
        identifiers(syntax)
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        !typed(db, item).diagnostics.is_empty()
            || !body(db, item).errors.is_empty()
            || !body(db, item).claims().is_empty()
            || redefinition::warning(db, item).is_some()
    }

    fn has_interfaces(&self) -> bool {
        true
    }

    fn interface(&self, db: &dyn Db, item: Item) -> Option<Arc<dyn Interface>> {
        Some(typed(db, item).typing.clone())
    }

    fn type_nodes(&self, db: &dyn Db, item: Item) -> usize {
        typed(db, item).nodes
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        let mut all = body(db, item).errors.clone();
        all.extend(redefinition::warning(db, item));
        all.extend_from_slice(&typed(db, item).diagnostics);
        all.extend_from_slice(&results::verdicts(db, item).diagnostics);
        all
    }

    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        let mut found: Vec<_> =
            self.definitions(db, item).iter().map(|it| (it.range, Site { item, range: it.range })).collect();
        for side in &body(db, item).sides {
            let range_of = |at: usize| side.term.sites[at].range;
            found.extend(
                side.term.uses().map(|(at, binder)| (range_of(at), Site { item, range: side.binders[&binder] })),
            );
            for (at, node) in side.term.nodes.iter().enumerate() {
                if let Node::Defined(defined) = node
                    && let Meaning::Item(item) = defined.meaning
                {
                    found.extend(body(db, item).name.as_ref().map(|&(_, range)| (range_of(at), Site { item, range })));
                }
            }
        }
        found.sort_by_key(|(range, _)| range.start());
        found
    }

    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        let body = body(db, item);
        let own = body.name.clone().map(|(name, range)| Definition {
            name,
            range,
            kind: NameKind::Function,
            extent: Some(body.range),
        });
        let bound =
            body.sides.iter().flat_map(|side| side.binders.iter().map(|(&at, &range)| (&side.term.nodes[at], range)));
        let bound = bound.filter_map(|(node, range)| {
            let kind = if matches!(node, Node::Let(_)) { NameKind::Variable } else { NameKind::Parameter };
            Some(Definition { name: node.binder()?.name.clone(), range, kind, extent: None })
        });
        let mut all: Vec<_> = own.into_iter().chain(bound).collect();
        // Each claim has the item's parameters again.
        all.sort_by_key(|definition| definition.range.start());
        all.dedup_by_key(|definition| definition.range);
        all
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
    }

    fn documentation(&self, file: &ParsedFile, item: usize, range: TextRange) -> Option<String> {
        defined_name(file.item(item)).filter(|name| name.range() == range).and_then(|_| comment_above(file, item, "--"))
    }

    fn hints(&self, db: &dyn Db, item: Item) -> Vec<Hint> {
        describe::hints(db, item)
    }

    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function> {
        let (range, global) = (body(db, item).range, || Some(elaborate::unit_name(db, item)));
        Vec::from_iter(body(db, item).name.clone().map(|(name, name_range)| Function {
            name,
            name_range,
            range,
            global: global(),
        }))
    }

    fn has_code(&self, db: &dyn Db, item: Item) -> bool {
        !body(db, item).sides.is_empty()
    }

    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        self.has_code(db, item) && body(db, item).name.is_none()
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        let items = file_scope(db, file).items().iter().filter(|&&item| self.has_code(db, item));
        let name = |item: Item| body(db, item).name.as_ref().map_or("-", |(name, _)| name);
        items.map(|&item| format!("{} : {}", name(item), typing(db, item).text(usize::MAX))).collect()
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::Core(self)
    }

    fn evaluator(&self) -> Option<&dyn Evaluator> {
        Some(self)
    }

    fn refactorings(&self, db: &dyn Db, item: Item, range: TextRange) -> Vec<Fix> {
        actions::refactorings(db, item, range)
    }

    fn views(&self) -> &'static [OwnView] {
        views::VIEWS
    }

    fn view_follows_strategy(&self, name: &str) -> bool {
        views::FOLLOW_STRATEGY.contains(&name)
    }

    fn costly_fixes(&self, db: &dyn Db, item: Item, _: &str, code: Code, _: TextRange) -> Vec<Fix> {
        if code == Code::RedefinedName { Vec::from_iter(redefinition::as_claim(db, item)) } else { Vec::new() }
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        completion::completions(db, cursor)
    }
}

impl Elaborator for Lambda {
    fn is_typed(&self) -> bool {
        false
    }

    fn elaborate(&self, db: &dyn Db, item: Item) -> Option<Elaborated> {
        elaborate::item(db, item)
    }

    fn epilogue(&self, _: &dyn Db, _: File) -> Option<(Item, Elaborated)> {
        None
    }
}

impl Evaluator for Lambda {
    fn evaluate(&self, db: &dyn Db, file: File, evaluation: Evaluation<'_>) -> Result<(), Halt> {
        results::run(db, file, evaluation)
    }

    fn require_verdicts(&self, db: &dyn Db, file: File) -> Result<(), Halt> {
        results::require_verdicts(db, file)
    }
}
