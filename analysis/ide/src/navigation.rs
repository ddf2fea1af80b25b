//! From a name to its definition, and to those of its types.

use cutaway_semantics::{NameKind, Site, Snapshot, Source};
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
