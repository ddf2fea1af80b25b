//! The Scheme family: SCHEME/R, SCHEME/XSP and FLK!. They share a reader, a library and a translation to Core.

mod describe;
mod elaborate;
mod explicit;
mod file;
mod hir;
mod library;
mod names;
mod probability;
mod read;
mod reconstruct;
mod views;

use cutaway_lowering::Strategy;
use cutaway_syntax::scheme::ast::{Datum, data};
use cutaway_syntax::scheme::{GRAMMAR, is_name, spelling};
use cutaway_syntax::{Grammar, ItemSyntax, ParsedFile, TextRange, TextSize};
use smol_str::SmolStr;

pub use self::file::Scoping;
use self::hir::{Role, Target};
use self::read::body;
use crate::cursor::{Call, Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::language::{Compiler, Elaborator, FrontEnd, OwnView, identifiers};
use crate::program::Elaborated;
use crate::prose::comment_above;
use crate::scope::{Declared, Namespace, file_scope};
use crate::{Code, Definition, Description, Diagnostic, Function, Hint, Site, strictness};

/// The bytes of a type in a hover or a message.
const READABLE: usize = 600;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Reconstructed,
    Explicit,
    Kernel,
}

impl Dialect {
    fn of(db: &dyn Db, item: Item) -> Self {
        match item.language(db).extension() {
            "schr" => Self::Reconstructed,
            "xsp" => Self::Explicit,
            _ => Self::Kernel,
        }
    }
}

fn wrong_count(wanted: usize, given: usize) -> String {
    format!("this takes {wanted} argument{}, but is given {given}", if wanted == 1 { "" } else { "s" })
}

/// The errors that need no types.
#[salsa::tracked]
fn plain_errors(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    let body = body(db, item);
    let circular = file::is_circular(db, item).then(|| match Dialect::of(db, item) {
        Dialect::Explicit => Diagnostic::error(
            Code::EmptyRecursiveType,
            body.range,
            "this type is nothing but itself: its name must stand under a constructor",
        ),
        _ => Diagnostic::error(
            Code::InfiniteType,
            body.range,
            "this type contains itself, which SCHEME/R does not allow",
        ),
    });
    body.errors.iter().chain(names::unbound(db, item)).cloned().chain(circular).collect()
}

fn header_errors(db: &dyn Db, item: Item) -> &[Diagnostic] {
    let errors = &file::header(db, item.file(db)).errors;
    if !errors.is_empty() && file_scope(db, item.file(db)).position(item) == Some(0) { errors } else { &[] }
}

impl FrontEnd for Dialect {
    fn grammar(&self) -> Grammar {
        GRAMMAR
    }

    fn declared(&self, syntax: &ItemSyntax) -> Vec<Declared> {
        let parts = data(&syntax.root()).next().and_then(|datum| datum.parts()).unwrap_or_default();
        let namespace = match parts.first().and_then(Datum::name).as_deref() {
            Some("define" | "assume") => Namespace::Value,
            Some("define-type") => Namespace::Type,
            _ => return Vec::new(),
        };
        // `(define (f x) …)` is an error, which should not spread to the uses of `f`.
        let name =
            parts.get(1).and_then(|name| name.parts().map_or(Some(name.clone()), |header| header.into_iter().next()));
        Vec::from_iter(name.as_ref().and_then(Datum::name).map(|name| Declared { namespace, name: name.into() }))
    }

    fn mentions(&self, syntax: &ItemSyntax) -> Vec<SmolStr> {
        identifiers(syntax).iter().map(|word| spelling(word).into()).collect()
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        let has_type_errors = match self {
            // This checks the whole file in order, which every other query relies on.
            Self::Reconstructed => reconstruct::settled(db, item.file(db)).is_faulty(item),
            Self::Explicit => !explicit::check_item(db, item).diagnostics.is_empty(),
            Self::Kernel => !header_errors(db, item).is_empty(),
        };
        has_type_errors || !plain_errors(db, item).is_empty()
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        let own = match self {
            // The types of a form whose parentheses are wrong say nothing.
            _ if !item.source(db).syntax.errors().is_empty() => Vec::new(),
            Self::Reconstructed => reconstruct::diagnostics(db, item),
            Self::Explicit => explicit::check_item(db, item).diagnostics.clone(),
            Self::Kernel => header_errors(db, item).to_vec(),
        };
        [plain_errors(db, item).clone(), own].concat()
    }

    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        names::references(db, item)
    }

    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        names::definitions(db, item)
    }

    fn type_definitions(&self, db: &dyn Db, item: Item, offset: TextSize) -> Vec<Site> {
        let subject = describe::subject_at(body(db, item), offset).filter(|_| *self == Self::Explicit);
        let named = subject.into_iter().flat_map(|(_, subject)| explicit::check_item(db, item).named_types(subject));
        named.filter_map(|home| names::site(db, item, Target::Defined(home))).collect()
    }

    fn is_name(&self, text: &str) -> bool {
        is_name(text)
    }

    fn is_special(&self, name: &str) -> bool {
        matches!(name, "define" | "define-type" | "assume" | "program" | "else")
    }

    fn unknown_bindings(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, &'static str)> {
        names::unknown_bindings(db, item)
    }

    fn strategy(&self, db: &dyn Db, file: File) -> Option<Strategy> {
        file::header(db, file).strategy
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
    }

    fn documentation(&self, file: &ParsedFile, item: usize, range: TextRange) -> Option<String> {
        let name = data(&file.item(item).root()).next()?.parts()?.get(1)?.range();
        comment_above(file, item, ";").filter(|_| name == range)
    }

    fn hints(&self, db: &dyn Db, item: Item) -> Vec<Hint> {
        describe::hints(db, item)
    }

    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function> {
        let (body, global) = (body(db, item), || Some(elaborate::unit_name(db, item)));
        let name = body.name.clone().filter(|_| body.value.is_some_and(|value| body.is_lambda(value)));
        Vec::from_iter(name.map(|(name, name_range)| Function {
            name,
            name_range,
            range: body.range,
            global: global(),
        }))
    }

    fn has_code(&self, db: &dyn Db, item: Item) -> bool {
        body(db, item).value.is_some()
    }

    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        body(db, item).role == Role::Expression
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        describe::types(db, file)
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::Core(self)
    }

    fn views(&self) -> &'static [OwnView] {
        if *self == Self::Kernel { views::KERNEL_VIEWS } else { &[strictness::VIEW] }
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        names::completions(*self, db, cursor)
    }

    fn call(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Call> {
        describe::call(db, cursor)
    }
}

impl Elaborator for Dialect {
    fn is_typed(&self) -> bool {
        *self != Self::Kernel
    }

    fn elaborate(&self, db: &dyn Db, item: Item) -> Option<Elaborated> {
        Some(elaborate::item(db, item))
    }

    fn epilogue(&self, db: &dyn Db, file: File) -> Option<(Item, Elaborated)> {
        elaborate::print_result(db, file)
    }

    fn used_items(&self, db: &dyn Db, item: Item) -> Vec<Item> {
        let body = body(db, item);
        let mut targets = Vec::new();
        for (expr, name) in body.names() {
            targets.push(name.target);
            if let hir::Kind::UpEnv(_, candidates) = &body.exprs[expr].kind {
                targets.extend(candidates.iter().map(|&(_, target)| target));
            }
        }
        targets.into_iter().filter_map(|it| if let Target::Defined(used) = it { Some(used) } else { None }).collect()
    }
}
