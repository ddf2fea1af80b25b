//! Types in the editor: hovers and inlay hints.

use cutaway_semantics::{Definition, Hint, NameKind, Site, Snapshot};
use cutaway_syntax::{TextRange, TextSize};

use crate::navigation::definition_site;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    /// Code: the type as it is at this place.
    pub signature: String,
    /// More code, each part under a heading, such as the general type.
    pub details: Vec<(&'static str, String)>,
    /// Plain text: what an instruction does, or a comment from the source.
    pub documentation: Option<String>,
}

pub fn hover(snapshot: &Snapshot, offset: TextSize) -> Option<Hover> {
    snapshot.items_in(TextRange::empty(offset)).rev().find_map(|(item, start)| {
        let description = snapshot.describe(item, offset - start)?;
        let site = definition_site(snapshot, offset);
        let documentation = site.and_then(|site| snapshot.documentation(site));
        let documentation = description.explanation.or(documentation);
        let (signature, mut details) = (description.signature, description.details);
        let is_parameter =
            |it: &Definition| it.kind == NameKind::Parameter && Some(Site { item, range: it.range }) == site;
        let parameter = site
            .filter(|site| site.item == item)
            .and_then(|_| snapshot.definitions(item).into_iter().find(is_parameter));
        let strictness = site.zip(parameter).and_then(|(site, parameter)| snapshot.strictness(site, &parameter.name));
        details.extend(strictness.map(|strictness| ("Under lazy evaluation", strictness)));
        Some(Hover { range: description.range + start, signature, details, documentation })
    })
}

pub fn inlay_hints(snapshot: &Snapshot, range: TextRange) -> Vec<Hint> {
    (snapshot.items_in(range))
        .flat_map(|(item, start)| {
            snapshot.hints(item).into_iter().map(move |hint| Hint { offset: hint.offset + start, ..hint })
        })
        .filter(|hint| range.contains_inclusive(hint.offset))
        .collect()
}
