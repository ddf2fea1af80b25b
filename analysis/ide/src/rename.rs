//! Renaming. No language's rules of scope are repeated here: the renamed text is checked afresh, and refused unless
//! every name in it means what it meant before.

use cutaway_semantics::{Code, Document, NameKind, Site, Snapshot, Source};
use cutaway_syntax::{Encoding, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::navigation::{doubt, doubt_about, name_at};
use crate::references::{Definitions, uses};

/// The name at `offset`, or why it cannot be renamed.
pub fn renameable(snapshot: &Snapshot, offset: TextSize) -> Result<TextRange, String> {
    target(snapshot, offset).map(|(range, ..)| range)
}

fn target(snapshot: &Snapshot, offset: TextSize) -> Result<(TextRange, Site, NameKind), String> {
    doubt(snapshot, offset).map_or(Ok(()), Err)?;
    let (range, site) = name_at(snapshot, offset).ok_or("there is no name of this file's here")?;
    let name = &snapshot.parsed().text()[range];
    match Definitions::new(snapshot).kind(site) {
        _ if matches!(snapshot.locate(site.item).0, Source::Library { .. }) => {
            Err(format!("`{name}` is the library's"))
        }
        Some(kind) if kind != NameKind::TypeParameter && snapshot.language().is_name(name) => Ok((range, site, kind)),
        _ => Err(format!("`{name}` is not a plain name, and cannot be renamed")),
    }
}

/// The edits, in the order of the file.
pub fn rename(snapshot: &Snapshot, offset: TextSize, new: &str) -> Result<Vec<(TextRange, String)>, String> {
    let (range, site, kind) = target(snapshot, offset)?;
    let (text, old) = (snapshot.parsed().text(), &snapshot.parsed().text()[range]);
    if !snapshot.language().is_name(new) {
        return Err(format!("`{new}` is not a name"));
    }
    refuse_unreadable_uses(snapshot, old)?;
    let mut edits = Vec::new();
    for (item, start, mut ranges) in uses(snapshot, range, site) {
        // Another name for the same thing, as after `exception E = F`, stays.
        ranges.retain(|&range| &text[range + start] == old && old != new);
        let own = snapshot.rename_edits(item, &ranges, site, kind, old, new)?;
        edits.extend(own.into_iter().map(|(range, text)| (range + start, text)));
    }

    let (mut changed, mut copied) = (String::new(), 0);
    for (range, replacement) in &edits {
        changed.extend([&text[copied..range.start().into()], replacement]);
        copied = range.end().into();
    }
    let after = Document::new(snapshot.language(), changed + &text[copied..]);
    doubt_about(&after.snapshot(), new).map_or(Ok(()), Err)?;
    compare(snapshot, &after.snapshot(), new).map(|()| edits)
}

/// The parser skips parts of a broken item, and a use may hide there.
fn refuse_unreadable_uses(snapshot: &Snapshot, name: &str) -> Result<(), String> {
    let parsed = snapshot.parsed();
    for (index, (item, start)) in
        snapshot.placed_items().enumerate().filter(|(it, _)| !parsed.item(*it).errors().is_empty())
    {
        let known: FxHashSet<TextRange> = snapshot.references(item).into_iter().map(|(range, _)| range).collect();
        let mut tokens = parsed.item(index).root().descendants_with_tokens().filter_map(|it| it.into_token());
        if let Some(token) = tokens.find(|token| token.text() == name && !known.contains(&token.text_range())) {
            let line = line_of(snapshot, token.text_range().start() + start);
            return Err(format!("the `{name}` on line {line} is in code that cannot be read; mend that first"));
        }
    }
    Ok(())
}

fn compare(before: &Snapshot, after: &Snapshot, new: &str) -> Result<(), String> {
    let errors = |snapshot: &Snapshot| Vec::from_iter(snapshot.diagnostics().into_iter().filter(|it| it.is_error()));
    let (old_errors, new_errors) = (errors(before), errors(after));
    let is_same = |index: usize| old_errors.get(index).is_some_and(|old| old.code == new_errors[index].code);
    let new_error = (0..new_errors.len()).find(|&index| !is_same(index)).map(|index| &new_errors[index]);
    let (old_meanings, new_meanings) = (meanings(before), meanings(after));
    if new_error.is_some_and(|error| error.code == Code::SyntaxError) || new_meanings.len() < old_meanings.len() {
        return Err(format!("`{new}` cannot be the name of this"));
    }
    let changed =
        (0..new_meanings.len()).find(|&it| old_meanings.get(it).is_none_or(|old| old.1 != new_meanings[it].1));
    match (changed.map(|index| line_of(after, new_meanings[index].0)), new_error) {
        (Some(line), _) => Err(format!("the `{new}` on line {line} would then mean something else")),
        (None, Some(error)) => {
            Err(format!("line {} would get an error: {}", line_of(after, error.range.start()), error.message))
        }
        (None, None) => Ok(()),
    }
}

/// The place of each name in the file, with a number for what it means, in the order of first use.
fn meanings(snapshot: &Snapshot) -> Vec<(TextSize, usize)> {
    let (mut numbers, mut meanings, mut definitions) = (FxHashMap::default(), Vec::new(), Definitions::new(snapshot));
    for (item, start) in snapshot.placed_items() {
        let mut references = snapshot.references(item);
        // Where one word has two meanings, they come in the order that they have once it is spelt out.
        references.sort_by_key(|&(range, site)| {
            let is_field = definitions.kind(site) == Some(NameKind::Field);
            let is_definition = site == Site { item, range };
            (range.start(), !is_field, !is_definition)
        });
        for (range, site) in references {
            let next = numbers.len();
            meanings.push((range.start() + start, *numbers.entry(site).or_insert(next)));
        }
    }
    meanings
}

pub(crate) fn line_of(snapshot: &Snapshot, offset: TextSize) -> u32 {
    snapshot.parsed().lines().position(snapshot.parsed().text(), offset, Encoding::Utf8).line + 1
}
