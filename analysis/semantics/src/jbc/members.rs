//! The methods of a file, and the names by which a run picks one.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::method::method_of;
use crate::db::{Db, File, Item};
use crate::scope::file_scope;

/// The most methods that a message lists.
const MAX_LISTED: usize = 8;

#[derive(Debug, PartialEq)]
pub(super) struct Member {
    pub(super) item: Item,
    /// Unique in the file: the second `f` is `f/2`.
    pub(super) global: SmolStr,
    /// `p.Sums.sum(int, int)`, or as much of that as the file says.
    full_name: String,
}

/// The items that have code, in order.
#[salsa::tracked]
pub(super) fn members(db: &dyn Db, file: File) -> Vec<Member> {
    let (mut members, mut class, mut counts) = (Vec::new(), String::new(), FxHashMap::default());
    for &item in file_scope(db, file).items() {
        let method = method_of(db, item);
        class = method.declared_class.as_ref().map_or(class, |name| format!("{name}."));
        if method.end() > 0 {
            let name = method.name();
            let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
            let global = if count == 1 { name.into() } else { format_smolstr!("{name}/{count}") };
            let signature = method.header.as_ref().map_or_else(|| name.to_owned(), |header| header.signature());
            members.push(Member { item, global, full_name: format!("{class}{signature}") });
        }
    }
    members
}

pub(super) fn member(db: &dyn Db, item: Item) -> Option<&Member> {
    let (scope, members) = (file_scope(db, item.file(db)), members(db, item.file(db)));
    members.get(members.binary_search_by_key(&scope.position(item), |member| scope.position(member.item)).ok()?)
}

/// The method that runs when none is named.
#[salsa::tracked]
pub(super) fn default_entry(db: &dyn Db, file: File) -> Option<Item> {
    choose(db, members(db, file), None).ok().map(|member| member.item)
}

impl Member {
    /// The name may leave out the parameters, and any number of qualifiers from the front.
    fn is_called(&self, wanted: &str) -> bool {
        let [(name, parameters), (wanted_name, wanted_parameters)] =
            [self.full_name.as_str(), wanted].map(|text| text.split_once('(').unwrap_or((text, "")));
        let has_name =
            name.strip_suffix(wanted_name.trim()).is_some_and(|front| front.is_empty() || front.ends_with('.'));
        has_name && (wanted_parameters.is_empty() || parameters.replace(' ', "") == wanted_parameters.replace(' ', ""))
    }
}

/// The method that a run starts at. Without a name, that is the only one that can run.
pub(super) fn choose<'a>(db: &dyn Db, members: &'a [Member], name: Option<&str>) -> Result<&'a Member, String> {
    let can_run = |member: &&Member| method_of(db, member.item).unsupported.is_none();
    let mut found: Vec<_> = members.iter().filter(|member| name.is_none_or(|name| member.is_called(name))).collect();
    if name.is_none() && found.iter().any(can_run) {
        found.retain(can_run);
    }
    match (&found[..], name) {
        ([], None) => Err("there is no code to run".to_owned()),
        ([], Some(name)) => Err(format!("there is no method `{name}` with code among: {}", list(members))),
        ([member], _) => match &method_of(db, member.item).unsupported {
            Some(warning) => Err(warning.message.clone()),
            None => Ok(member),
        },
        (_, Some(name)) => Err(format!("`{name}` may be any of these, so name one in full: {}", list(found))),
        (_, None) => Err(format!("choose a method with `--function`: {}", list(found))),
    }
}

fn list<'a>(members: impl IntoIterator<Item = &'a Member>) -> String {
    let mut names = members.into_iter().map(|member| member.full_name.as_str());
    let mut listed: Vec<_> = names.by_ref().take(MAX_LISTED).collect();
    listed.extend(names.next().map(|_| "…"));
    listed.join(", ")
}
