//! Converts between offsets and lines with columns.
//!
//! The `line-index` crate does not end a line at a lone CR, as LSP does, and cannot follow an edit.

use std::sync::OnceLock;

use rowan::{TextRange, TextSize};

/// In bytes. No more than a few times this is read to find a column, though a line may be megabytes long.
const STRIDE: usize = 512;

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Characters,
}

/// A line and a column, both from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Where the lines of a text start. Each method takes that same text.
#[derive(Debug, Clone)]
pub struct LineIndex {
    starts: Vec<u32>,
    is_ascii: bool,
    /// For each encoding, the width of the text up to each multiple of [`STRIDE`]. Made when a long line needs it.
    widths: [OnceLock<Vec<u32>>; 3],
}

impl Encoding {
    fn width(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Characters => 1,
        }
    }

    /// A character counts at its first byte, so `bytes` may be cut anywhere.
    fn measure(self, bytes: &[u8]) -> u32 {
        let characters = || bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        (match self {
            Self::Utf8 => bytes.len(),
            Self::Utf16 => characters() + bytes.iter().filter(|&&byte| byte >= 0xF0).count(),
            Self::Characters => characters(),
        }) as u32
    }
}

fn starts_line(text: &[u8], offset: usize) -> bool {
    offset == 0 || text[offset - 1] == b'\n' || (text[offset - 1] == b'\r' && text.get(offset) != Some(&b'\n'))
}

fn line_starts(text: &str, first: usize, last: usize) -> impl Iterator<Item = u32> {
    (first..=last).filter(|&offset| starts_line(text.as_bytes(), offset)).map(|offset| offset as u32)
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        Self {
            starts: line_starts(text, 0, text.len()).collect(),
            is_ascii: text.is_ascii(),
            widths: Default::default(),
        }
    }

    /// Follows an edit that replaced `old` by `inserted` bytes, giving `text`.
    pub(crate) fn edit(&mut self, text: &str, old: TextRange, inserted: usize) {
        let (start, end) = (u32::from(old.start()), u32::from(old.end()));
        let new_end = start as usize + inserted;
        let first = self.starts.partition_point(|&offset| offset < start);
        let after = self.starts.partition_point(|&offset| offset <= end);
        for offset in &mut self.starts[after..] {
            *offset = *offset - end + new_end as u32;
        }
        self.starts.splice(first..after, line_starts(text, start as usize, new_end));
        self.is_ascii &= text[start as usize..new_end].is_ascii();
        self.widths = Default::default();
    }

    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The line without its end. A line past the last is empty, at the end of the text.
    pub fn line_range(&self, text: &str, line: u32) -> TextRange {
        let start_of = |line: usize| self.starts.get(line).map_or(text.len(), |&start| start as usize);
        let start = start_of(line as usize);
        let content = text[start..start_of(line as usize + 1)].trim_end_matches(['\r', '\n']);
        crate::range(start, start + content.len())
    }

    pub fn position(&self, text: &str, offset: TextSize, encoding: Encoding) -> Position {
        let offset = text.floor_char_boundary(offset.into());
        let line = self.starts.partition_point(|&start| start as usize <= offset) - 1;
        let start = self.starts[line] as usize;
        let column = match offset - start {
            length if self.is_ascii => length as u32,
            ..STRIDE => encoding.measure(&text.as_bytes()[start..offset]),
            _ => self.width_before(text, offset, encoding) - self.width_before(text, start, encoding),
        };
        Position { line: line as u32, column }
    }

    /// A position past the end of its line or inside a character moves back to the nearest valid one.
    pub fn offset(&self, text: &str, position: Position, encoding: Encoding) -> TextSize {
        let line = self.line_range(text, position.line);
        if self.is_ascii {
            return line.start() + line.len().min(position.column.into());
        }
        let (mut start, end, mut column) = (usize::from(line.start()), usize::from(line.end()), 0);
        if position.column as usize >= STRIDE && end - start >= STRIDE {
            let before_line = self.width_before(text, start, encoding);
            let wanted = before_line.saturating_add(position.column);
            let stride = self.widths(text, encoding).partition_point(|&width| width <= wanted) - 1;
            start = text.floor_char_boundary(stride * STRIDE).clamp(start, end);
            column = self.width_before(text, start, encoding) - before_line;
        }
        let past = text[start..end].char_indices().find(|&(_, character)| {
            column += encoding.width(character);
            column > position.column
        });
        past.map_or(line.end(), |(index, _)| TextSize::new((start + index) as u32))
    }

    fn widths(&self, text: &str, encoding: Encoding) -> &[u32] {
        self.widths[encoding as usize].get_or_init(|| {
            let sums = text.as_bytes().chunks(STRIDE).scan(0, |sum, chunk| {
                *sum += encoding.measure(chunk);
                Some(*sum)
            });
            std::iter::once(0).chain(sums).collect()
        })
    }

    fn width_before(&self, text: &str, offset: usize, encoding: Encoding) -> u32 {
        let stride = offset / STRIDE;
        self.widths(text, encoding)[stride] + encoding.measure(&text.as_bytes()[stride * STRIDE..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let text = "a\nb\r\nc\rd";
        let lines = LineIndex::new(text);
        assert_eq!(lines.line_count(), 4);
        assert_eq!(lines.position(text, 7.into(), Encoding::Utf16), Position { line: 3, column: 0 });
        assert_eq!(lines.offset(text, Position { line: 1, column: 9 }, Encoding::Utf16), 3.into());
        assert_eq!(lines.offset(text, Position { line: 9, column: 0 }, Encoding::Utf16), 8.into());
    }

    #[test]
    fn columns_follow_the_encoding() {
        let text = "é😀x";
        let lines = LineIndex::new(text);
        for (encoding, column) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Characters, 2)] {
            assert_eq!(lines.position(text, 6.into(), encoding), Position { line: 0, column });
            assert_eq!(lines.offset(text, Position { line: 0, column }, encoding), 6.into());
        }
        assert_eq!(lines.offset(text, Position { line: 0, column: 2 }, Encoding::Utf16), 2.into());
    }

    #[test]
    fn columns_on_a_long_line_follow_the_encoding_and_edits() {
        let mut text = format!("é\n{}\r\n😀", "é😀x→y".repeat(STRIDE));
        let mut lines = LineIndex::new(&text);
        for _ in 0..2 {
            let line = lines.line_range(&text, 1);
            for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Characters] {
                let mut column = 0;
                for (index, character) in text[line].char_indices() {
                    let offset = line.start() + TextSize::new(index as u32);
                    assert_eq!(lines.position(&text, offset, encoding), Position { line: 1, column });
                    for _ in 0..encoding.width(character) {
                        assert_eq!(lines.offset(&text, Position { line: 1, column }, encoding), offset);
                        column += 1;
                    }
                }
                for column in [column, column + 1, u32::MAX] {
                    assert_eq!(lines.offset(&text, Position { line: 1, column }, encoding), line.end());
                }
            }
            text.insert(3, '😀');
            lines.edit(&text, crate::range(3, 3), 4);
        }
    }
}
