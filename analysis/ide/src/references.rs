//! From a name to all the places that mean the same.

use cutaway_semantics::{Definition, Item, NameKind, Site, Snapshot, Source};
use cutaway_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::navigation::name_at;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub is_definition: bool,
}

/// In the order of the file.
pub fn references(snapshot: &Snapshot, offset: TextSize) -> Vec<Reference> {
    let Some((range, site)) = name_at(snapshot, offset) else { return Vec::new() };
    let in_item = |(item, start, ranges): (Item, TextSize, Vec<TextRange>)| {
        ranges
            .into_iter()
            .map(move |range| Reference { range: range + start, is_definition: Site { item, range } == site })
    };
    uses(snapshot, range, site).into_iter().flat_map(in_item).collect()
}

/// Each item of the document that names `site`, with its start and the places in it. `written` is one of them.
pub(crate) fn uses(snapshot: &Snapshot, written: TextRange, site: Site) -> Vec<(Item, TextSize, Vec<TextRange>)> {
    let name = Definitions::new(snapshot).get(site).map(|definition| definition.name.clone());
    let names = [name.as_deref().unwrap_or_default(), &snapshot.parsed().text()[written]];
    let may_use = |item: Item| item == site.item || names.iter().any(|name| snapshot.mentions(item, name));
    let in_item = |(item, start): (Item, TextSize)| {
        let mut ranges: Vec<_> =
            snapshot.references(item).into_iter().filter(|it| it.1 == site).map(|it| it.0).collect();
        ranges.sort_unstable_by_key(|range| range.start());
        ranges.dedup();
        (!ranges.is_empty()).then_some((item, start, ranges))
    };
    snapshot.placed_items().filter(|&(item, _)| may_use(item)).filter_map(in_item).collect()
}

/// Looks up what is defined at a site, reading each item once.
pub(crate) struct Definitions<'a> {
    snapshot: &'a Snapshot,
    by_item: FxHashMap<Item, FxHashMap<TextRange, Definition>>,
}

impl<'a> Definitions<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, by_item: FxHashMap::default() }
    }

    pub(crate) fn get(&mut self, site: Site) -> Option<&Definition> {
        let read = || self.snapshot.definitions(site.item).into_iter().map(|it| (it.range, it)).collect();
        self.by_item.entry(site.item).or_insert_with(read).get(&site.range)
    }

    pub(crate) fn kind(&mut self, site: Site) -> Option<NameKind> {
        self.get(site).map(|definition| definition.kind)
    }
}

/// A name, coloured by what it means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NameToken {
    pub range: TextRange,
    pub kind: NameKind,
    pub is_definition: bool,
    pub is_library: bool,
}

/// Those of the items that `range` touches: in order, each on one line, and none over another.
pub fn name_tokens(snapshot: &Snapshot, range: TextRange) -> Vec<NameToken> {
    let (mut definitions, mut tokens) = (Definitions::new(snapshot), Vec::new());
    for (item, start) in snapshot.items_in(range) {
        for (range, site) in snapshot.references(item) {
            let text = &snapshot.parsed().text()[range + start];
            let Some(kind) = definitions.kind(site).filter(|_| snapshot.language().is_name(text)) else { continue };
            let is_library = site.item != item && matches!(snapshot.locate(site.item).0, Source::Library { .. });
            tokens.push(NameToken {
                range: range + start,
                kind,
                is_definition: site == Site { item, range },
                is_library,
            });
        }
    }
    tokens.sort_by_key(|token| token.range.start());
    tokens.dedup_by(|later, earlier| later.range.start() < earlier.range.end());
    tokens
}
