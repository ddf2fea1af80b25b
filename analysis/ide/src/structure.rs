//! The shape of a file: its outline, what can be folded, and how a selection grows.

use cutaway_semantics::{NameKind, Snapshot};
use cutaway_syntax::{Encoding, ParsedFile, SyntaxKind, TextRange, TextSize};

/// Clients walk these trees by recursion, and JSON parsers limit depth.
const MAX_DEPTH: usize = 24;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: NameKind,
    pub name_range: TextRange,
    /// The whole definition.
    pub range: TextRange,
    pub children: Vec<Symbol>,
}

pub fn symbols(snapshot: &Snapshot) -> Vec<Symbol> {
    let (mut outermost, mut open): (Vec<Symbol>, Vec<Symbol>) = Default::default();
    let mut close = |open: &mut Vec<Symbol>| {
        let closed = open.pop();
        open.last_mut().map_or(&mut outermost, |parent| &mut parent.children).extend(closed);
    };
    for (item, start) in snapshot.placed_items() {
        let listed = snapshot.definitions(item).into_iter().filter(|it| !it.name.is_empty()).filter_map(|it| {
            let (name_range, range) = (it.range + start, it.extent?.cover(it.range) + start);
            Some(Symbol { name: it.name.into(), kind: it.kind, name_range, range, children: Vec::new() })
        });
        let mut listed: Vec<_> = listed.collect();
        listed.sort_by_key(|symbol| (symbol.range.start(), std::cmp::Reverse(symbol.range.end())));
        for symbol in listed {
            while open.len() >= MAX_DEPTH || open.last().is_some_and(|last| !last.range.contains_range(symbol.range)) {
                close(&mut open);
            }
            open.push(symbol);
        }
    }
    while !open.is_empty() {
        close(&mut open);
    }
    outermost
}

/// The symbols whose names have the characters of `query` in order, whatever their case, each with its parent's name.
pub fn search_symbols(snapshot: &Snapshot, query: &str) -> Vec<(Symbol, Option<String>)> {
    let (query, mut found) = (query.to_lowercase(), Vec::new());
    let mut waiting: Vec<_> = symbols(snapshot).into_iter().rev().map(|symbol| (symbol, None)).collect();
    while let Some((mut symbol, parent)) = waiting.pop() {
        waiting.extend(symbol.children.drain(..).rev().map(|child| (child, Some(symbol.name.clone()))));
        let name = symbol.name.to_lowercase();
        let mut rest = name.chars();
        if query.chars().all(|wanted| rest.any(|character| character == wanted)) {
            found.push((symbol, parent));
        }
    }
    found
}

/// Lines, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fold {
    pub first: u32,
    pub last: u32,
    pub is_comment: bool,
}

/// At most one starts on each line, and any two are apart or nested.
pub fn folds(snapshot: &Snapshot) -> Vec<Fold> {
    let parsed = snapshot.parsed();
    let line = |offset: TextSize| parsed.lines().position(parsed.text(), offset, Encoding::Utf8).line;
    let fold = |range: TextRange, is_comment| Fold { first: line(range.start()), last: line(range.end()), is_comment };
    let (mut folds, mut comments) = (Vec::new(), Vec::<Fold>::new());
    for (index, (item, start)) in snapshot.placed_items().enumerate() {
        folds.extend(snapshot.definitions(item).iter().filter_map(|it| Some(fold(it.extent? + start, false))));
        for element in parsed.item(index).root().descendants_with_tokens().skip(1) {
            let range = element.text_range() + start;
            if element.kind() == SyntaxKind::Comment && starts_line(parsed, range.start()) {
                let comment = fold(range, true);
                match comments
                    .last_mut()
                    .filter(|above| above.last + 1 == comment.first && comment.first == comment.last)
                {
                    Some(above) => above.last = comment.last,
                    None => comments.push(comment),
                }
            } else if element.as_node().is_some_and(|node| !node.kind().is_chain()) {
                folds.push(fold(range, false));
            }
        }
    }
    folds.extend(comments);
    folds.retain(|fold| fold.first < fold.last);
    folds.sort_by_key(|fold| (fold.first, std::cmp::Reverse(fold.last)));
    folds.dedup_by_key(|fold| fold.first);
    // A construct that starts on the line where another ends takes that line.
    let mut open: Vec<usize> = Vec::new();
    for index in 0..folds.len() {
        while let Some(outer) = open.pop_if(|outer| folds[*outer].last < folds[index].last) {
            folds[outer].last = folds[outer].last.min(folds[index].first - 1);
        }
        open.push(index);
    }
    folds.retain(|fold| fold.first < fold.last);
    folds
}

fn starts_line(parsed: &ParsedFile, offset: TextSize) -> bool {
    let before = parsed.text()[..offset.into()].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// Ever larger ranges around `offset`, ending with the file.
pub fn selections(snapshot: &Snapshot, offset: TextSize) -> Vec<TextRange> {
    let parsed = snapshot.parsed();
    let touching = parsed.item_at(offset).into_iter().chain(parsed.item_at(offset + TextSize::new(1)));
    let tokens = touching.filter(|&index| parsed.item_range(index).contains_inclusive(offset)).flat_map(|index| {
        let start = parsed.item_range(index).start();
        parsed.item(index).root().token_at_offset(offset - start).map(move |token| (token, start))
    });
    let rank = |text: &str| (!text.trim().is_empty(), text.starts_with(char::is_alphanumeric));
    let mut ranges = Vec::new();
    if let Some((token, start)) = tokens.max_by_key(|(token, _)| rank(token.text())) {
        let nodes = token.parent_ancestors().filter(|node| node.kind() != SyntaxKind::Item).map(|it| it.text_range());
        let own = (token.kind() != SyntaxKind::Whitespace).then(|| token.text_range());
        ranges.extend(own.into_iter().chain(nodes).map(|range| range + start));
    }
    ranges.dedup();
    ranges.truncate(2 * MAX_DEPTH);
    ranges.push(TextRange::up_to(TextSize::of(parsed.text())));
    ranges.dedup();
    ranges
}
