//! Writes diagnostics: drawn for people, a line each, or as JSON.

use std::cell::LazyCell;
use std::io::{self, BufWriter, IsTerminal, Write};

use clap::ValueEnum;
use cutaway_ide::{Diagnostic, Encoding, NotCompilable, ParsedFile, TextRange, TextSize};
use serde::Serialize;

use super::drawing::Canvas;
use super::input::Input;
use super::{SOURCE_ERRORS, SUCCESS, Stop, printable};
use crate::guard;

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

    pub(super) fn write<'d>(
        self,
        out: &mut dyn Write,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
        format: Format,
        colour: bool,
    ) -> io::Result<()> {
        let canvas = LazyCell::new(|| Canvas::new(self));
        for diagnostic in diagnostics {
            match format {
                Format::Human if canvas.can_draw(diagnostic.range) => {
                    out.write_all(&canvas.draw(diagnostic, colour)?)?
                }
                Format::Human | Format::Short => writeln!(out, "{}", printable::line(&self.short(diagnostic)))?,
                Format::Json => writeln!(out, "{}", printable::json(&self.json(diagnostic)?))?,
            }
        }
        Ok(())
    }

    fn short(self, diagnostic: &Diagnostic) -> String {
        let [line, column, ..] = self.span(diagnostic.range);
        let code = diagnostic.code.name();
        format!("{}:{line}:{column}: {}[{code}]: {}", self.name, severity(diagnostic), diagnostic.message)
    }

    fn json(self, diagnostic: &Diagnostic) -> serde_json::Result<String> {
        let span = self.span(diagnostic.range);
        let related = diagnostic.related.iter().chain(&diagnostic.suspects);
        serde_json::to_string(&JsonDiagnostic {
            file: self.name,
            severity: severity(diagnostic),
            code: diagnostic.code.name(),
            message: &diagnostic.message,
            span,
            related: related.map(|it| JsonRelated { span: self.span(it.range), message: &it.message }).collect(),
            suspects: [span].into_iter().chain(diagnostic.suspects.iter().map(|it| self.span(it.range))).collect(),
            notes: &diagnostic.notes,
        })
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

/// Tells of a run-time error at a file, or at a place in one.
pub(super) fn report_failure(place: &str, message: &str) -> io::Result<()> {
    writeln!(io::stderr(), "{}: run-time error: {}", printable::line(place), printable::text(message))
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
        let mut out = BufWriter::new(io::stderr().lock());
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        self.source().write(&mut out, errors, Format::Human, wants_colour(&io::stderr()))?;
        out.flush()?;
        Ok(if diagnostics.iter().any(Diagnostic::is_error) { SOURCE_ERRORS } else { SUCCESS })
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
