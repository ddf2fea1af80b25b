//! JVM bytecode: its verifier, and its translation to assembly.

mod arguments;
mod describe;
mod effect;
mod locals;
mod members;
mod method;
mod program;
mod report;
mod stack;
mod translate;
mod verify;

use cutaway_syntax::jbc::GRAMMAR;
use cutaway_syntax::{Grammar, ItemSyntax, ParsedFile, TextRange, TextSize};
use smol_str::SmolStr;

use self::method::method_of;
use self::verify::verified;
use crate::db::{Db, File, Item};
use crate::language::FrontEnd;
use crate::program::Elaborated;
use crate::scope::{Declared, file_scope};
use crate::{Description, Diagnostic, Function, Hint, Site};

pub(crate) struct Bytecode;

impl FrontEnd for Bytecode {
    fn grammar(&self) -> Grammar {
        GRAMMAR
    }

    // No supported instruction names another method.
    fn declared(&self, _: &ItemSyntax) -> Vec<Declared> {
        Vec::new()
    }

    fn mentions(&self, _: &ItemSyntax) -> Vec<SmolStr> {
        Vec::new()
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        !verified(db, item).diagnostics.is_empty()
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        verified(db, item).diagnostics.clone()
    }

    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        describe::references(db, item)
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
    }

    fn documentation(&self, _: &ParsedFile, _: usize, _: TextRange) -> Option<String> {
        None
    }

    fn hints(&self, db: &dyn Db, item: Item) -> Vec<Hint> {
        describe::hints(db, item)
    }

    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function> {
        let method = method_of(db, item);
        let function = |member: &members::Member| Function {
            name: method.name().into(),
            name_range: method.head_range(),
            range: method.range,
            global: Some(member.global.clone()),
        };
        Vec::from_iter(members::member(db, item).filter(|_| self.has_code(db, item)).map(function))
    }

    fn has_code(&self, db: &dyn Db, item: Item) -> bool {
        method_of(db, item).end() > 0 && method_of(db, item).unsupported.is_none()
    }

    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        let method = method_of(db, item);
        *members::default_entry(db, item.file(db)) == Some(item) && arguments::bind(method, &[]).is_ok()
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        describe::types(db, file_scope(db, file).items())
    }

    fn elaborate(&self, _: &dyn Db, _: Item) -> Option<Elaborated> {
        None
    }

    fn epilogue(&self, _: &dyn Db, _: File) -> Option<(Item, Elaborated)> {
        None
    }
}
