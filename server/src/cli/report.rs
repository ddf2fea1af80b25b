//! Writes diagnostics: drawn for people, a line each, or as JSON.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::Range;

use clap::ValueEnum;
use codespan_reporting::diagnostic::{self as drawn, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use cutaway_ide::{Diagnostic, Encoding, NotCompilable, ParsedFile, TextRange, TextSize};
use serde::Serialize;

use super::input::Input;
use super::{SOURCE_ERRORS, SUCCESS, Stop};
use crate::guard;

/// A longer line is not drawn: it would bury the message.
const LONGEST_DRAWN_LINE: u32 = 1000;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum Format {
    /// With the source drawn
    #[default]
    Human,
    /// file:line:column: severity[code]: message
    Short,
    /// One object a line
    Json,
}

#[derive(Serialize)]
struct JsonDiagnostic<'a> {
    file: &'a str,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    span: [u32; 4],
    related: Vec<JsonRelated<'a>>,
    suspects: Vec<[u32; 4]>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct JsonRelated<'a> {
    span: [u32; 4],
    message: &'a str,
}

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) name: &'a str,
    pub(super) parsed: &'a ParsedFile,
}

pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

impl Source<'_> {
    /// Lines and columns from 1, counting characters.
    pub(super) fn span(self, range: TextRange) -> [u32; 4] {
        let position =
            |offset: TextSize| self.parsed.lines().position(self.parsed.text(), offset, Encoding::Characters);
        let (start, end) = (position(range.start()), position(range.end()));
        [start.line + 1, start.column + 1, end.line + 1, end.column + 1]
    }

    pub(super) fn write(
        self,
        out: &mut dyn Write,
        diagnostic: &Diagnostic,
        format: Format,
        colour: bool,
    ) -> io::Result<()> {
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        let (code, message, span) = (diagnostic.code.name(), &diagnostic.message, self.span(diagnostic.range));
        match format {
            Format::Human if self.is_drawable(diagnostic.range) => out.write_all(&self.draw(diagnostic, colour)?),
            Format::Human | Format::Short => {
                writeln!(out, "{}:{}:{}: {severity}[{code}]: {message}", self.name, span[0], span[1])
            }
            Format::Json => {
                let related = diagnostic
                    .related
                    .iter()
                    .chain(&diagnostic.suspects)
                    .map(|it| JsonRelated { span: self.span(it.range), message: &it.message });
                let suspects =
                    [span].into_iter().chain(diagnostic.suspects.iter().map(|it| self.span(it.range))).collect();
                let (related, notes) = (related.collect(), &diagnostic.notes);
                let json = JsonDiagnostic { file: self.name, severity, code, message, span, related, suspects, notes };
                writeln!(out, "{}", serde_json::to_string(&json)?)
            }
        }
    }

    fn is_drawable(self, range: TextRange) -> bool {
        let [first, _, last, _] = self.span(range);
        let is_short = |line: u32| {
            u32::from(self.parsed.lines().line_range(self.parsed.text(), line - 1).len()) <= LONGEST_DRAWN_LINE
        };
        !self.parsed.is_too_large() && is_short(first) && is_short(last)
    }

    fn draw(self, diagnostic: &Diagnostic, colour: bool) -> io::Result<Vec<u8>> {
        let primary =
            Label::primary((), diagnostic.range).with_message(diagnostic.label.as_deref().unwrap_or_default());
        let related = diagnostic.related.iter().filter(|related| self.is_drawable(related.range));
        let related = related.map(|related| Label::secondary((), related.range).with_message(&related.message));
        let drawing = if diagnostic.is_error() { drawn::Diagnostic::error() } else { drawn::Diagnostic::warning() }
            .with_code(diagnostic.code.name())
            .with_message(&diagnostic.message)
            .with_labels([primary].into_iter().chain(related).collect())
            .with_notes(diagnostic.notes.clone());
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &term::Config::default(), &self, &drawing).map_err(io::Error::other)?;
        Ok(buffer.into_inner())
    }
}

/// Uses our own line index, in which a lone CR ends a line.
impl<'a> Files<'a> for Source<'a> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.name)
    }

    fn source(&self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.parsed.text())
    }

    fn line_index(&self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.parsed.lines().position(self.parsed.text(), TextSize::new(offset as u32), Encoding::Utf8).line as usize)
    }

    fn line_range(&self, (): (), line: usize) -> Result<Range<usize>, files::Error> {
        let start_of = |line: usize| self.parsed.lines().line_range(self.parsed.text(), line as u32).start().into();
        Ok(start_of(line)..start_of(line + 1))
    }
}

impl Input {
    pub(super) fn source(&self) -> Source<'_> {
        Source { name: &self.name, parsed: self.document.parsed() }
    }

    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        guard::catch(|| self.document.snapshot().diagnostics())
            .unwrap_or_else(|cause| vec![guard::internal_error(cause.into_message())])
    }

    /// Draws the errors on standard error, and gives the status that they call for.
    pub(super) fn report_errors(&self, diagnostics: &[Diagnostic]) -> Result<u8, Stop> {
        let (mut out, colour) = (BufWriter::new(io::stderr().lock()), wants_colour(&io::stderr()));
        let mut status = SUCCESS;
        for error in diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
            self.source().write(&mut out, error, Format::Human, colour)?;
            status = SOURCE_ERRORS;
        }
        out.flush()?;
        Ok(status)
    }

    /// When one function is asked for, the errors elsewhere are beside the point.
    pub(super) fn report_cause(&self, cause: NotCompilable, whole_file: bool) -> Result<u8, Stop> {
        match cause {
            NotCompilable::Refused(reason) => Err(Stop::Refused(format!("{}: {reason}", self.name))),
            NotCompilable::Error(error) if !whole_file || error.code == cutaway_ide::Code::TooLarge => {
                self.report_errors(&[*error])
            }
            _ => match self.report_errors(&self.diagnostics())? {
                SUCCESS => {
                    self.report_errors(&[guard::internal_error("this file checks, but cannot be compiled".to_owned())])
                }
                status => Ok(status),
            },
        }
    }
}
