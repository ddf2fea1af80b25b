//! A list pattern with the wrong marks. It has a type of its own, so the error shows somewhere else.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::SyntaxNode;

use super::{Evidence, Reading, Slip, together_and_apart};

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    if evidence.stuck_at.is_some() {
        return Vec::new();
    }
    let lists = evidence.root.descendants().filter(|node| node.kind() == ListPat && node.children().count() == 1);
    together_and_apart(lists.filter_map(|list| slip(evidence, &list)).collect())
}

fn slip(evidence: &Evidence<'_>, list: &SyntaxNode) -> Option<Slip> {
    let range = list.text_range();
    let element = list.first_child()?;
    match element.kind() {
        ConsPat => {
            let inner = &evidence.text[element.text_range()];
            let is_whole_case = list.parent()?.kind() == Case;
            let meant = if is_whole_case { inner.to_owned() } else { format!("({inner})") };
            let message = "with its brackets, this matches a list of one element that is itself a list";
            Some(Slip::new(range, message, "leave out the square brackets", vec![(range, meant)]))
        }
        TuplePat => {
            let commas = element.children_with_tokens().filter(|child| child.kind() == Comma);
            let fix = commas.map(|comma| (comma.text_range(), ";".to_owned())).collect();
            let message = "with its `,`, this matches a list of one element that is a tuple";
            Some(Slip::new(range, message, "separate the elements with `;`", fix))
        }
        _ => None,
    }
}
