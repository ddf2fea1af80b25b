//! Draws diagnostics with their source.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use codespan_reporting::diagnostic::{self as drawn, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use cutaway_ide::{Diagnostic, Encoding, LineIndex, ParsedFile, TextRange, TextSize};

use super::printable;
use super::report::Source;

/// A longer line is not drawn: it would bury the message.
const LONGEST_DRAWN_LINE: u32 = 1000;

/// A source as it is drawn: with a picture in the place of each control character.
pub(super) struct Canvas<'a> {
    parsed: &'a ParsedFile,
    name: Cow<'a, str>,
    text: Cow<'a, str>,
    lines: Cow<'a, LineIndex>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(Source { name, parsed }: Source<'a>) -> Self {
        let text = printable::source(parsed.text());
        let lines = match &text {
            Cow::Borrowed(_) => Cow::Borrowed(parsed.lines()),
            Cow::Owned(text) => Cow::Owned(LineIndex::new(text)),
        };
        Self { parsed, name: printable::line(name), text, lines }
    }

    pub(super) fn can_draw(&self, range: TextRange) -> bool {
        let text = self.parsed.text();
        let is_on_short_line = |offset: TextSize| {
            let line = self.parsed.lines().position(text, offset, Encoding::Utf8).line;
            u32::from(self.parsed.lines().line_range(text, line).len()) <= LONGEST_DRAWN_LINE
        };
        !self.parsed.is_too_large() && is_on_short_line(range.start()) && is_on_short_line(range.end())
    }

    pub(super) fn draw(&self, diagnostic: &Diagnostic, colour: bool) -> io::Result<Vec<u8>> {
        let label = printable::line(diagnostic.label.as_deref().unwrap_or_default());
        let mut labels = vec![Label::primary((), self.place(diagnostic.range)).with_message(label)];
        for related in diagnostic.related.iter().filter(|related| self.can_draw(related.range)) {
            labels
                .push(Label::secondary((), self.place(related.range)).with_message(printable::line(&related.message)));
        }
        let drawing = if diagnostic.is_error() { drawn::Diagnostic::error() } else { drawn::Diagnostic::warning() }
            .with_code(diagnostic.code.name())
            .with_message(printable::line(&diagnostic.message))
            .with_labels(labels)
            .with_notes(diagnostic.notes.iter().map(|note| printable::text(note).into_owned()).collect());
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &term::Config::default(), self, &drawing).map_err(io::Error::other)?;
        Ok(buffer.into_inner())
    }

    /// Where a range of the source is in the drawn text. A picture has more bytes than what it stands for.
    fn place(&self, range: TextRange) -> Range<usize> {
        if let Cow::Borrowed(_) = self.text {
            return range.into();
        }
        let moved = |offset: TextSize| {
            let position = self.parsed.lines().position(self.parsed.text(), offset, Encoding::Characters);
            usize::from(self.lines.offset(&self.text, position, Encoding::Characters))
        };
        moved(range.start())..moved(range.end())
    }
}

/// Uses our own line index, in which a lone CR ends a line.
impl<'a> Files<'a> for Canvas<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.text)
    }

    fn line_index(&self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.lines.position(&self.text, TextSize::new(offset as u32), Encoding::Utf8).line as usize)
    }

    fn line_range(&self, (): (), line: usize) -> Result<Range<usize>, files::Error> {
        let start_of = |line: usize| self.lines.line_range(&self.text, line as u32).start().into();
        Ok(start_of(line)..start_of(line + 1))
    }
}
