//! Hovers.

use cutaway_semantics::{NameKind, Site, Snapshot};
use cutaway_syntax::{TextRange, TextSize};

use crate::navigation::definition_site;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    /// Code: the type as it is at this place.
    pub signature: String,
    /// More code, each part under a heading, such as the general type.
    pub details: Vec<(&'static str, String)>,
    /// What an instruction does, or a comment from the source, for [`render_documentation`](crate::render_documentation).
    pub documentation: Option<String>,
}

pub fn hover(snapshot: &Snapshot, offset: TextSize) -> Option<Hover> {
    snapshot.items_in(TextRange::empty(offset)).rev().find_map(|(item, start)| {
        let description = snapshot.describe(item, offset - start)?;
        let site = definition_site(snapshot, offset);
        let documentation = site.and_then(|site| snapshot.documentation(site));
        let documentation = description.explanation.or(documentation);
        let mut details = description.details;
        if let Some(strictness) = site.filter(|site| site.item == item).and_then(|site| strictness(snapshot, site)) {
            details.push(("Under lazy evaluation", strictness));
        }
        Some(Hover { range: description.range + start, signature: description.signature, details, documentation })
    })
}

/// Of the parameter that is defined at `site`. Under call by value every argument is evaluated, so it tells nothing.
fn strictness(snapshot: &Snapshot, site: Site) -> Option<String> {
    if !snapshot.may_run_lazily() {
        return None;
    }
    let mut definitions = snapshot.definitions(site.item).into_iter();
    let parameter = definitions.find(|it| it.kind == NameKind::Parameter && it.range == site.range)?;
    snapshot.strictness(site, &parameter.name)
}
