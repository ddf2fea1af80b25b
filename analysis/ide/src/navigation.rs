//! From a name to its definition.

use cutaway_semantics::{Site, Snapshot, Source};
use cutaway_syntax::{TextRange, TextSize};

#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub source: Source,
    pub range: TextRange,
}

/// The definition of the name at `offset`, or else of the name that ends there.
pub(crate) fn definition_site(snapshot: &Snapshot, offset: TextSize) -> Option<Site> {
    snapshot.items_in(TextRange::empty(offset)).rev().find_map(|(item, start)| {
        let (references, offset) = (snapshot.references(item), offset - start);
        let touching = references.iter().filter(|(range, _)| range.contains_inclusive(offset));
        touching.min_by_key(|(range, _)| range.end() == offset).map(|&(_, site)| site)
    })
}

pub fn definition(snapshot: &Snapshot, offset: TextSize) -> Option<Target> {
    let site = definition_site(snapshot, offset)?;
    let (source, item) = snapshot.locate(site.item);
    Some(Target { source, range: site.range + item.start() })
}
