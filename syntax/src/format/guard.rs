//! Parses the formatted text again, and leaves as it was any item whose tokens or tree would change.

use std::ops::Range;

use rowan::{GreenNodeData, NodeOrToken, TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::pieces::{Pieces, is_space, kind_of};
use super::{Edit, Gap, apply, edits};
use crate::{ItemSyntax, ParsedFile};

/// Each attempt parses all the items again, because where a broken item ends depends on the text after it.
const ATTEMPTS: usize = 4;

pub(super) fn safe_edits(pieces: &Pieces<'_>, mut gaps: Vec<Option<Gap>>) -> Vec<Edit> {
    for _ in 0..ATTEMPTS {
        let edits = edits(pieces, &gaps);
        if edits.is_empty() {
            break;
        }
        let changed = changed_items(pieces.file, &edits);
        if changed.is_empty() {
            return edits;
        }
        // An item that was left alone, and changed all the same, did so through the next one that was not.
        let (mut changed, mut is_due) = (changed.into_iter().peekable(), false);
        for (index, item) in pieces.items.iter().enumerate() {
            while changed.next_if(|&changed| changed <= pieces.first_item + index).is_some() {
                is_due = true;
            }
            if is_due && gaps[item.clone()].iter().any(Option::is_some) {
                gaps[item.clone()].fill(None);
                is_due = false;
            }
        }
    }
    Vec::new()
}

fn changed_items(old: &ParsedFile, edits: &[Edit]) -> Vec<usize> {
    let mut new = old.clone();
    // Only what lies between the first and the last edit is parsed again.
    let splice = new.edit(TextRange::up_to(TextSize::of(old.text())), &apply(old.text(), edits));
    let new_items: FxHashMap<_, _> = placed_items(&new, splice.new).collect();
    let is_kept =
        |place, index| new_items.get(&place).is_some_and(|&found| same_item(old.item(index), new.item(found)));
    placed_items(old, splice.old).filter(|&(place, index)| !is_kept(place, index)).map(|(_, index)| index).collect()
}

/// The index of each item that is not blank, after a place that formatting keeps: the visible characters before it.
fn placed_items(file: &ParsedFile, items: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    let mut place = 0;
    items.filter_map(move |index| {
        let text = &file.text()[file.item_range(index)];
        let visible = text.chars().filter(|&it| !it.is_whitespace() && it != '\u{FEFF}').count();
        place += visible;
        (visible > 0).then_some((place - visible, index))
    })
}

fn same_item(old: &ItemSyntax, new: &ItemSyntax) -> bool {
    old.errors().len() == new.errors().len() && same_tree(&old.green, &new.green)
}

fn same_tree(old: &GreenNodeData, new: &GreenNodeData) -> bool {
    let [mut olds, mut news] = [old, new].map(|node| node.children().filter(|it| !is_space(kind_of(it.kind()))));
    loop {
        match (olds.next(), news.next()) {
            (None, None) => return old.kind() == new.kind(),
            (Some(NodeOrToken::Token(old)), Some(NodeOrToken::Token(new))) if old == new => {}
            (Some(NodeOrToken::Node(old)), Some(NodeOrToken::Node(new))) if same_tree(old, new) => {}
            _ => return false,
        }
    }
}
