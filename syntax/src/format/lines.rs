//! Formats a language of labels and instructions line by line. No line is joined or split.

use super::{Gap, Piece, Pieces};
use crate::SyntaxKind;

pub(crate) struct LineStyle {
    /// The kind of a label's node. A label starts in the first column.
    pub(crate) label: SyntaxKind,
    /// Where an instruction starts, also after a label that leaves room.
    pub(crate) code_column: u32,
    /// The indentation of a line that starts with this piece, if it is not an instruction's.
    pub(crate) other_indent: fn(Piece) -> Option<u32>,
    pub(crate) is_tight: fn(Piece, Piece) -> bool,
}

impl LineStyle {
    pub(crate) fn format(&self, pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
        let file = pieces.file;
        let items = pieces.first_item..pieces.first_item + pieces.items.len();
        let errors_of =
            |index| file.item(index).errors().iter().map(move |it| it.range + file.item_range(index).start());
        let mut errors: Vec<_> = items.flat_map(errors_of).map(|range| range.start()).collect();
        errors.sort_unstable();

        let mut gaps = Vec::with_capacity(pieces.all.len());
        // Where the comment starts that ends the line above, if it follows code or goes on with one that does.
        let mut trailing_column = None;
        for line in pieces.all.chunk_by(|_, next| next.line_ends == 0) {
            let range = line[0].range.cover(line[line.len() - 1].range);
            let next_error = errors.get(errors.partition_point(|&error| error < range.start()));
            if next_error.is_some_and(|&error| error <= range.end())
                || line.iter().any(|piece| piece.kind == SyntaxKind::BadToken)
            {
                gaps.resize(gaps.len() + line.len(), None);
                trailing_column = None;
            } else if let Some(spaces) = trailing_column.filter(|_| pieces.is_under_comment(gaps.len())) {
                gaps.push(Some(Gap { line_ends: 1, spaces }));
            } else {
                let last_column = self.format_line(pieces, line, &mut gaps);
                trailing_column = Some(last_column).filter(|_| line.len() > 1);
            }
        }
        gaps
    }

    /// Gives the column of the last piece.
    fn format_line(&self, pieces: &Pieces<'_>, line: &[Piece], gaps: &mut Vec<Option<Gap>>) -> u32 {
        let mut column = 0;
        let mut start = 0;
        for (place, &piece) in line.iter().enumerate() {
            let index = gaps.len();
            let spaces = match place.checked_sub(1).map(|before| line[before]) {
                None => self.indent(pieces, index),
                Some(_) if piece.kind == SyntaxKind::Comment => pieces.spaces_before_comment(index),
                Some(before) if before.parent == self.label && piece.parent != self.label => {
                    self.code_column.saturating_sub(column).max(1)
                }
                Some(before) => u32::from(!(self.is_tight)(before, piece)),
            };
            start = column + spaces;
            column = start + pieces.text(index).chars().count() as u32;
            gaps.push(Some(Gap { line_ends: if index == 0 { 0 } else { piece.line_ends }, spaces }));
        }
        start
    }

    /// A comment in the first column stays there.
    fn indent(&self, pieces: &Pieces<'_>, index: usize) -> u32 {
        let (piece, space) = (pieces.all[index], &pieces.file.text()[pieces.space_before(index)]);
        let is_in_margin = space.is_empty() || space.ends_with(['\r', '\n']);
        match piece.kind {
            SyntaxKind::Comment if is_in_margin => 0,
            _ if piece.parent == self.label => 0,
            _ => (self.other_indent)(piece).unwrap_or(self.code_column),
        }
    }
}
