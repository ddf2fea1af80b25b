//! What must hold of every parser, on any input.

use std::hash::{DefaultHasher, Hasher};

use cutaway_syntax::{Grammar, ItemSyntax, LineIndex, ParsedFile, TextRange, TextSize};

/// Parses `bytes`, moves a piece of the text elsewhere by two edits, and checks the file at each step.
///
/// The places come from a hash of the input, so that any source file is a seed as it stands.
pub fn check(grammar: Grammar, bytes: &[u8]) {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    let mut below = |bound: usize| {
        hasher.write_u8(0);
        hasher.finish() as usize % bound
    };
    let text = String::from_utf8_lossy(bytes);
    let mut file = ParsedFile::new(grammar, text.to_string());
    check_items(&file);

    let start = text.floor_char_boundary(below(text.len() + 1));
    let end = text.ceil_char_boundary(start + below(8));
    edit(&mut file, grammar, start, end, "");
    let place = file.text().floor_char_boundary(below(file.text().len() + 1));
    edit(&mut file, grammar, place, place, &text[start..end]);
}

fn edit(file: &mut ParsedFile, grammar: Grammar, start: usize, end: usize, replacement: &str) {
    let (range, before) =
        (TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32)), file.text().to_owned());
    file.edit(range, replacement);
    let fresh = ParsedFile::new(grammar, file.text().to_owned());
    check_items(&fresh);
    assert!(items(file).eq(items(&fresh)), "{replacement:?} at {range:?} of {before:?} differs from a fresh parse");
    let lines = |index: &LineIndex| -> Vec<_> {
        (0..index.line_count()).map(|line| index.line_range(file.text(), line)).collect()
    };
    assert_eq!(lines(file.lines()), lines(fresh.lines()));
}

fn items(file: &ParsedFile) -> impl Iterator<Item = (TextRange, &ItemSyntax)> {
    (0..file.item_count()).map(|index| (file.item_range(index), file.item(index)))
}

fn check_items(file: &ParsedFile) {
    let mut printed = String::new();
    for (range, item) in items(file) {
        assert_eq!(usize::from(range.start()), printed.len());
        item.for_each_token(|_, text| printed.push_str(text));
        for error in item.errors() {
            for place in error.related.iter().map(|related| related.0).chain([error.range]) {
                let text = file.text()[range].get(std::ops::Range::<usize>::from(place));
                assert!(text.is_some(), "{error:?} is not within its item, in {:?}", file.text());
            }
        }
    }
    assert_eq!(printed, file.text());
}
