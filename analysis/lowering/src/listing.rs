//! The text of a view with its source map, and the writer that every printer fills it through.

use std::fmt::{self, Write};

use text_size::{TextRange, TextSize};

use crate::cancellation::checkpoint;

pub const MAX_VIEW_BYTES: usize = 64 << 20;
/// Deeper lines are indented no further, which keeps a listing linear in its code.
const MAX_DEPTH: usize = 24;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Listing {
    pub text: String,
    /// One entry for each line that comes from source, in the order of the text.
    pub map: Vec<Mapping>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mapping {
    /// An index into [`Program::units`](crate::Program::units); 0 when one unit is shown alone.
    pub unit: usize,
    /// Counts from the start of that unit's item.
    pub source: TextRange,
    /// The line, without its indentation.
    pub view: TextRange,
}

/// The listing would pass 64 MiB.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLarge;

#[derive(Default)]
pub(crate) struct Writer {
    listing: Listing,
    /// The unit that new lines come from.
    pub(crate) unit: usize,
    open_line: Option<(TextSize, Option<TextRange>)>,
}

impl Writer {
    /// Ends the current line and starts another.
    pub(crate) fn line(&mut self, depth: usize, source: impl Into<Option<TextRange>>) -> &mut Self {
        checkpoint();
        self.end_line();
        if !self.is_full() {
            self.listing.text.extend(std::iter::repeat_n("  ", depth.min(MAX_DEPTH)));
            self.open_line = Some((TextSize::of(&self.listing.text), source.into()));
        }
        self
    }

    pub(crate) fn put(&mut self, text: impl fmt::Display) -> &mut Self {
        if !self.is_full() {
            write!(self.listing.text, "{text}").expect("a string takes any text");
        }
        self
    }

    /// Sets what follows apart with one empty line.
    pub(crate) fn paragraph(&mut self) {
        self.end_line();
        if !self.listing.text.is_empty() && !self.listing.text.ends_with("\n\n") {
            self.put('\n');
        }
    }

    pub(crate) fn end_line(&mut self) {
        let Some((start, source)) = self.open_line.take() else { return };
        if let Some(source) = source {
            let view = TextRange::new(start, TextSize::of(&self.listing.text));
            self.listing.map.push(Mapping { unit: self.unit, source, view });
        }
        self.put('\n');
    }

    pub(crate) fn finish(mut self) -> Result<Listing, TooLarge> {
        self.end_line();
        if self.is_full() { Err(TooLarge) } else { Ok(self.listing) }
    }

    fn is_full(&self) -> bool {
        self.listing.text.len() > MAX_VIEW_BYTES
    }
}
