//! Pseudo-assembly as a language of its own.

mod check;
mod completion;
mod describe;
mod read;

use cutaway_lowering::asm::Assembly;
use cutaway_syntax::pasm::GRAMMAR;
use cutaway_syntax::{Grammar, TextRange, TextSize};
use rustc_hash::FxHashMap;

use self::read::{Listing, Role};
use crate::cursor::{Cursor, Suggestions};
use crate::db::{Db, File, Item};
use crate::language::{Assembler, Compiler, FrontEnd};
use crate::names::{Definition, NameKind};
use crate::{Description, Diagnostic, Function, Site, Start};

pub(crate) struct Pasm;

#[salsa::tracked(no_eq)]
fn listing(db: &dyn Db, item: Item) -> Listing {
    read::read(&item.source(db).syntax)
}

#[salsa::tracked]
fn diagnostics(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    check::check(listing(db, item))
}

fn whole(db: &dyn Db, file: File) -> Option<&Listing> {
    file.outline(db).first().map(|&(item, _)| listing(db, item))
}

impl FrontEnd for Pasm {
    fn grammar(&self) -> Grammar {
        GRAMMAR
    }

    fn check(&self, db: &dyn Db, item: Item) -> bool {
        !diagnostics(db, item).is_empty()
    }

    fn diagnostics(&self, db: &dyn Db, item: Item) -> Vec<Diagnostic> {
        diagnostics(db, item).clone()
    }

    /// A register's first assignment counts as its definition.
    fn references(&self, db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
        let (labels, mentions) = (check::labels(listing(db, item)), &listing(db, item).mentions);
        let assignments = mentions.iter().rev().filter(|mention| mention.role == Role::Written);
        let registers: FxHashMap<_, _> = assignments.map(|mention| (mention.name.as_str(), mention)).collect();
        let references = mentions.iter().filter_map(|mention| {
            let defined = if matches!(mention.role, Role::Read | Role::Written) { &registers } else { &labels };
            Some((mention.range, Site { item, range: defined.get(mention.name.as_str())?.range }))
        });
        references.collect()
    }

    /// A label reaches to the last name before the next label.
    fn definitions(&self, db: &dyn Db, item: Item) -> Vec<Definition> {
        let (mut definitions, mut end): (Vec<_>, Option<TextRange>) = Default::default();
        for mention in listing(db, item).mentions.iter().rev() {
            let (kind, extent) = match mention.role {
                Role::CodeLabel | Role::DataLabel => (NameKind::Label, Some(end.take().unwrap_or(mention.range))),
                _ => {
                    end.get_or_insert(mention.range);
                    (NameKind::Variable, None)
                }
            };
            if extent.is_some() || mention.role == Role::Written {
                let extent = extent.map(|last| last.cover(mention.range));
                definitions.push(Definition { name: mention.name.clone(), range: mention.range, kind, extent });
            }
        }
        definitions
    }

    fn is_special(&self, name: &str) -> bool {
        name == cutaway_lowering::asm::ENTRY
    }

    fn describe(&self, db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
        describe::describe(listing(db, item), offset)
    }

    /// Registers are shared by all of a file, so it is converted as a whole, which its first name stands for.
    fn functions(&self, db: &dyn Db, item: Item) -> Vec<Function> {
        let (first, range) = (listing(db, item).mentions.first(), item.source(db).syntax.root().text_range());
        Vec::from_iter(first.map(|it| Function { name: it.name.clone(), name_range: it.range, range, global: None }))
    }

    fn has_code(&self, db: &dyn Db, item: Item) -> bool {
        !listing(db, item).mentions.is_empty()
    }

    /// A routine that begins by taking its arguments from the stack needs `--entry`.
    fn is_runnable(&self, db: &dyn Db, item: Item) -> bool {
        let layout = cutaway_lowering::asm::Layout::new([&listing(db, item).assembly]);
        let first = layout.instructions.get(layout.start());
        first.is_some_and(|(first, ..)| !matches!(first, cutaway_lowering::asm::Instruction::Pop(_)))
    }

    fn types(&self, db: &dyn Db, file: File) -> Vec<String> {
        whole(db, file).map(describe::label_types).unwrap_or_default()
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::Assembly(self)
    }

    fn completions(&self, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
        completion::completions(whole(db, cursor.file)?, cursor)
    }
}

impl Assembler for Pasm {
    fn item(&self, db: &dyn Db, item: Item) -> Option<Assembly> {
        Some(listing(db, item).assembly.clone())
    }

    fn program(&self, db: &dyn Db, file: File, start: Option<Start<'_>>) -> Result<Assembly, String> {
        let empty = Listing::default();
        let listing = whole(db, file).unwrap_or(&empty);
        let Some(Start { entry: Some(entry), arguments }) = start else { return Ok(listing.assembly.clone()) };
        let label = check::labels(listing).remove(entry).filter(|label| label.role == Role::CodeLabel);
        let label = label.ok_or_else(|| format!("no instruction has the label `{entry}`"))?;
        let integer =
            |text: &String| text.parse().map_err(|_| format!("the argument `{text}` is not an integer of 64 bits"));
        let arguments: Vec<i64> = arguments.iter().map(integer).collect::<Result<_, _>>()?;
        Ok(listing.assembly.entered_at(&label.name, &arguments, label.range))
    }
}
