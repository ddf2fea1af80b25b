//! What a run is given, and what it gives back.

use std::fmt;
use std::io::{BufRead, Write};

use text_size::TextRange;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    /// The most steps that the run may take.
    pub fuel: Option<u64>,
    /// The most memory that the heap may take, both of the collector's halves together.
    pub heap_bytes: u64,
    /// The program's name, then its arguments.
    pub arguments: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { fuel: None, heap_bytes: 1 << 30, arguments: Vec::new() }
    }
}

pub struct Console<'a> {
    pub input: &'a mut dyn BufRead,
    pub output: &'a mut dyn Write,
    pub errors: &'a mut dyn Write,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcome {
    /// `Ok` holds the exit status.
    pub result: Result<u8, RunError>,
    pub stats: Stats,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RunError {
    /// `site` is the index of a unit of the program, and a range in that unit's item.
    Failed { message: String, site: Option<(usize, TextRange)> },
    /// Nobody reads the output any more.
    OutputClosed,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Stats {
    /// The steps taken, which is what fuel bounds.
    pub instructions: u64,
    /// Instructions of assembly, or nodes of an earlier stage.
    pub code_size: u64,
    /// Headers included.
    pub words_allocated: u64,
    /// The part of `words_allocated` that went to closures of source functions, not of continuations.
    pub closure_words: u64,
    pub collections: u64,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "instructions: {}", self.instructions)?;
        writeln!(f, "code size: {}", self.code_size)?;
        writeln!(f, "words allocated: {}", self.words_allocated)?;
        writeln!(f, "closure words: {}", self.closure_words)?;
        write!(f, "collections: {}", self.collections)
    }
}
