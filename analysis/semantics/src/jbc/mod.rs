//! JVM bytecode: its verifier, and its translation to assembly.

mod arguments;
mod completion;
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

use cutaway_lowering::asm::Assembly;
use cutaway_syntax::jbc::GRAMMAR;
use cutaway_syntax::{Grammar, TextRange, TextSize};

use self::method::method_of;
use self::verify::verified;
use crate::cursor::{Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::language::{Assembler, Compiler, FrontEnd};
use crate::names::{Definition, NameKind};
use crate::scope::file_scope;
use crate::{Description, Diagnostic, Function, Hint, Site, Start};

pub(crate) struct Bytecode;

impl FrontEnd for Bytecode {
    fn grammar(&self) -> Grammar {
        GRAMMAR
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

    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        let method = method_of(db, item);
        let labels = method.labels.iter().map(|label| {
            // In a listing every line has a number, which would flood the outline.
            let extent = (!label.name.starts_with(|first: char| first.is_ascii_digit())).then_some(label.range);
            Definition { name: label.name.clone(), range: label.range, kind: NameKind::Label, extent }
        });
        let (name, range, extent) = (method.name().into(), method.head_range(), Some(method.range));
        labels
            .chain(method.header.is_some().then_some(Definition { name, range, kind: NameKind::Function, extent }))
            .collect()
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(db, item, offset)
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

    fn compiler(&self) -> Compiler<'_> {
        Compiler::Assembly(self)
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        describe::types(db, file_scope(db, file).items())
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        completion::completions(db, cursor)
    }
}

impl Assembler for Bytecode {
    fn item(&self, db: &dyn Db, item: Item) -> Option<Assembly> {
        let member = members::member(db, item).filter(|_| self.has_code(db, item))?;
        Some(Assembly::new(translate::translate(method_of(db, item), verified(db, item), &member.global, None)))
    }

    fn program(&self, db: &dyn Db, file: File, start: Option<Start<'_>>) -> Result<Assembly, String> {
        match start {
            Some(Start { entry, arguments }) => program::call(db, file, entry, arguments),
            None => Ok(program::whole_file(db, file)),
        }
    }
}
