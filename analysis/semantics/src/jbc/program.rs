//! Puts translated methods together as programs. Their source ranges count from the start of the file.

use cutaway_lowering::asm::{Assembly, Section};
use cutaway_syntax::TextSize;
use rustc_hash::FxHashMap;

use super::arguments::{Value, bind};
use super::members::{Member, choose, members};
use super::method::method_of;
use super::translate::{refusal, translate};
use super::verify::verified;
use crate::db::{Db, File, Item};
use crate::scope::file_scope;

type Start<'db> = (&'db Member, Vec<(u16, Value)>);

/// One method with a `main` that calls it, or why the call is wrong.
pub(super) fn call(db: &dyn Db, file: File, name: Option<&str>, arguments: &[String]) -> Result<Assembly, String> {
    let (member, values) = start(db, file, name, arguments)?;
    Ok(Assembly::new(placed(db, member, Some(&values), &item_starts(db, file))))
}

/// Every method that is not skipped, with a `main` that does what a run without arguments does.
pub(super) fn whole_file(db: &dyn Db, file: File) -> Assembly {
    let (start, starts) = (start(db, file, None, &[]), item_starts(db, file));
    let mut sections = start.as_ref().err().map(|reason| refusal(reason)).unwrap_or_default();
    for member in members(db, file).iter().filter(|member| method_of(db, member.item).unsupported.is_none()) {
        let values = start.as_ref().ok().filter(|(entry, _)| entry.item == member.item).map(|(_, values)| &values[..]);
        sections.extend(placed(db, member, values, &starts));
    }
    Assembly::new(sections)
}

fn start<'db>(db: &'db dyn Db, file: File, name: Option<&str>, arguments: &[String]) -> Result<Start<'db>, String> {
    let member = choose(db, members(db, file), name)?;
    Ok((member, bind(method_of(db, member.item), arguments)?))
}

fn item_starts(db: &dyn Db, file: File) -> FxHashMap<Item, TextSize> {
    let mut end = TextSize::default();
    let with_start = |&item: &Item| {
        let start = end;
        end += item.source(db).syntax.root().text_range().len();
        (item, start)
    };
    file_scope(db, file).items().iter().map(with_start).collect()
}

fn placed(
    db: &dyn Db,
    member: &Member,
    values: Option<&[(u16, Value)]>,
    starts: &FxHashMap<Item, TextSize>,
) -> Vec<Section> {
    let mut sections = translate(method_of(db, member.item), verified(db, member.item), &member.global, values);
    let sources = sections.iter_mut().flat_map(|section| &mut section.lines).flat_map(|line| &mut line.source);
    sources.for_each(|source| *source += starts[&member.item]);
    sections
}
