//! Formats some lines of a file as formatting the whole would, laying out only the items around them.

use std::ops::Range;

use rowan::{TextRange, TextSize};

use super::{Edit, Gap, Pieces, guard};
use crate::{Encoding, ParsedFile};

impl ParsedFile {
    /// The edits that format the lines that `range` touches, in ascending order. No other line changes, and none is
    /// joined to them. Like any walk of a tree, it needs [`crate::STACK_BYTES`].
    pub fn formatting_of(&self, range: TextRange) -> Vec<(TextRange, String)> {
        let selection = self.whole_lines(range);
        let Some(items) = self.items_around(selection) else { return self.formatting() };
        let pieces = Pieces::of_items(self, items);
        let all_gaps = (self.grammar().formatter)(&pieces);
        let gaps = all_gaps
            .iter()
            .enumerate()
            .map(|(index, gap)| gap.filter(|&gap| is_selected(&pieces, index, gap, selection)));
        let mut edits: Vec<_> = guard::safe_edits(&pieces, gaps.collect())
            .into_iter()
            .filter_map(|edit| self.confined(edit, selection))
            .collect();
        if let Some(spaces) = trailing_spaces(&pieces, &all_gaps, selection)
            && edits.last().is_none_or(|(last, _)| last.end() <= spaces.start())
        {
            edits.push((spaces, String::new()));
        }
        edits
    }

    fn line_at(&self, offset: TextSize) -> u32 {
        self.lines().position(self.text(), offset, Encoding::Utf8).line
    }

    fn line_start(&self, line: u32) -> TextSize {
        self.lines().line_range(self.text(), line).start()
    }

    /// With the last line's end. A selection that stops at the start of a line leaves that line out.
    fn whole_lines(&self, range: TextRange) -> TextRange {
        let last_line = self.line_at(range.end());
        let stops_before_line = !range.is_empty() && range.end() == self.line_start(last_line);
        let end = if stops_before_line { range.end() } else { self.line_start(last_line + 1) };
        TextRange::new(self.line_start(self.line_at(range.start())), end)
    }

    /// The selected items, and one more at each end. Before them come those that share a line with them, since such
    /// an item decides the next one's column.
    fn items_around(&self, selection: TextRange) -> Option<Range<usize>> {
        let starts_line = |&index: &usize| {
            let trivia = TextRange::at(self.item_range(index).start(), self.item(index).leading_trivia_length());
            self.text()[trivia].contains(['\r', '\n'])
        };
        let first = (0..=self.item_at(selection.start())?).rfind(starts_line).unwrap_or(0);
        let last = self.item_at(selection.end())?;
        Some(first.saturating_sub(1)..self.item_count().min(last + 2))
    }

    /// Of the white space that reaches into the selection from above, only the indentation may change.
    fn confined(&self, (range, new): Edit, selection: TextRange) -> Option<Edit> {
        if selection.contains_range(range) {
            return Some((range, new));
        }
        if !selection.contains(range.end()) {
            return None;
        }
        let old = TextRange::new(self.line_start(self.line_at(range.end())), range.end());
        let indentation = new.rsplit(['\r', '\n']).next()?;
        (self.text()[old] != *indentation).then(|| (old, indentation.to_owned()))
    }
}

fn is_selected(pieces: &Pieces<'_>, index: usize, gap: Gap, selection: TextRange) -> bool {
    let space = pieces.space_before(index);
    let joins_line_above = space.start() < selection.start() && gap.line_ends == 0 && index > 0;
    selection.contains(space.end()) && !joins_line_above
}

/// The spaces that end the last selected line with code, unless that line is to stay as it is.
fn trailing_spaces(pieces: &Pieces<'_>, gaps: &[Option<Gap>], selection: TextRange) -> Option<TextRange> {
    let last = pieces.all.iter().rposition(|piece| piece.range.start() < selection.end())?;
    let space = pieces.space_before(last + 1);
    let length = pieces.file.text()[space].find(['\r', '\n']).filter(|&length| length > 0)?;
    let is_formatted = gaps[last].is_some() && gaps.get(last + 1).is_none_or(Option::is_some);
    let spaces = TextRange::at(space.start(), TextSize::new(length as u32));
    (is_formatted && selection.contains_range(spaces)).then_some(spaces)
}
