//! From a name to its definition, and to those of its types.

use cutaway_semantics::{Item, NameKind, Site, Snapshot, Source};
use cutaway_syntax::{TextRange, TextSize};

use crate::references::Definitions;

#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub source: Source,
    pub range: TextRange,
}

/// The name at `offset`, or else the name that ends there, with its definition.
pub(crate) fn name_at(snapshot: &Snapshot, offset: TextSize) -> Option<(TextRange, Site)> {
    snapshot.items_in(TextRange::empty(offset)).rev().find_map(|(item, start)| {
        let (references, offset) = (snapshot.references(item), offset - start);
        let touching = references.iter().filter(|(range, _)| range.contains_inclusive(offset));
        touching.min_by_key(|(range, _)| range.end() == offset).map(|&(range, site)| (range + start, site))
    })
}

pub(crate) fn definition_site(snapshot: &Snapshot, offset: TextSize) -> Option<Site> {
    name_at(snapshot, offset).map(|(_, site)| site)
}

fn target(snapshot: &Snapshot, site: Site) -> Target {
    let (source, item) = snapshot.locate(site.item);
    Target { source, range: site.range + item.start() }
}

pub fn definition(snapshot: &Snapshot, offset: TextSize) -> Option<Target> {
    definition_site(snapshot, offset).map(|site| target(snapshot, site))
}

pub fn type_definitions(snapshot: &Snapshot, offset: TextSize) -> Vec<Target> {
    let is_type = |site: &Site| Definitions::new(snapshot).kind(*site) == Some(NameKind::Type);
    if let Some(site) = definition_site(snapshot, offset).filter(is_type) {
        return vec![target(snapshot, site)];
    }
    let items = snapshot.items_in(TextRange::empty(offset)).rev();
    let sites = items.map(|(item, start)| snapshot.type_definitions(item, offset - start)).find(|it| !it.is_empty());
    sites.into_iter().flatten().map(|site| target(snapshot, site)).collect()
}

/// Why the name at `offset` has no definition, if that is because only the run can tell.
pub fn unknown_binding(snapshot: &Snapshot, offset: TextSize) -> Option<String> {
    let mut unknown = snapshot.items_in(TextRange::empty(offset)).flat_map(|it| unknown_in(snapshot, it));
    unknown.find(|(range, _)| range.contains_inclusive(offset)).map(|it| cannot_be_known(snapshot, it))
}

/// Why not all uses of the name at `offset` can be found, if they cannot.
pub fn doubt(snapshot: &Snapshot, offset: TextSize) -> Option<String> {
    unknown_binding(snapshot, offset)
        .or_else(|| doubt_about(snapshot, &snapshot.parsed().text()[name_at(snapshot, offset)?.0]))
}

pub(crate) fn doubt_about(snapshot: &Snapshot, name: &str) -> Option<String> {
    let users = snapshot.placed_items().filter(|&(item, _)| snapshot.mentions(item, name));
    let mut unknown = users.flat_map(|it| unknown_in(snapshot, it));
    unknown.find(|&(range, _)| &snapshot.parsed().text()[range] == name).map(|it| cannot_be_known(snapshot, it))
}

fn unknown_in(snapshot: &Snapshot, (item, start): (Item, TextSize)) -> impl Iterator<Item = (TextRange, &'static str)> {
    snapshot.unknown_bindings(item).into_iter().map(move |(range, why)| (range + start, why))
}

fn cannot_be_known(snapshot: &Snapshot, (range, why): (TextRange, &str)) -> String {
    let line = crate::rename::line_of(snapshot, range.start());
    format!("the binding of `{}` on line {line} cannot be known: {why}", &snapshot.parsed().text()[range])
}
