//! Evaluates phrases. Those accepted so far are one document, which gives their types, and one session of the runtime,
//! which keeps their values. Only a new phrase's items are ever run.

use std::io;
use std::sync::atomic::AtomicBool;

use cutaway_ide::{Diagnostic, Document, Encoding, Item, Language, Source, TextRange, TextSize};
use cutaway_runtime::{Cut, CutCause, Options, RunError, Session};
use cutaway_semantics::Linked;
use cutaway_syntax::FileEncoding;

use crate::cli::input::Input;
use crate::cli::report::{Format, report_failure, wants_colour};
use crate::cli::run::with_console;
use crate::cli::{SUCCESS, Stop};
use crate::guard;

const NAME: &str = "<repl>";

pub(super) struct Phrases {
    input: Input,
    session: Session,
    /// For each unit of the session, where its item starts in the document. Those of the library have no place there.
    unit_starts: Vec<Option<TextSize>>,
    /// The library items that the session has.
    library: Vec<Item>,
}

impl Phrases {
    pub(super) fn new() -> Self {
        Self {
            input: Input {
                name: NAME.to_owned(),
                document: Document::new(Language::FL, String::new()),
                encoding: FileEncoding::Utf8 { has_mark: false },
            },
            session: Session::new(Options { arguments: vec![NAME.to_owned()], ..Options::default() }),
            unit_starts: Vec::new(),
            library: Vec::new(),
        }
    }

    /// `line` is where the phrase starts in the input, from 0. Gives the exit status, if the phrase ends the session.
    pub(super) fn evaluate(&mut self, phrase: &str, line: u32, interrupt: &AtomicBool) -> Result<Option<u8>, Stop> {
        // Blank lines stand for commands and refused phrases, so that messages count lines as the input does.
        let parsed = self.input.document.parsed();
        let last_line = parsed.lines().position(parsed.text(), self.end(), Encoding::Utf8).line;
        self.replace_from(self.end(), &"\n".repeat(line.saturating_sub(last_line) as usize));
        let start = self.end();
        self.replace_from(start, phrase.trim_end());

        let Some(linked) = self.compile(start)? else {
            self.replace_from(start, "");
            return Ok(None);
        };
        let (first_unit, snapshot) = (self.unit_starts.len(), self.input.document.snapshot());
        self.unit_starts.extend(linked.items.iter().map(|&item| match snapshot.locate(item) {
            (Source::Document, range) => Some(range.start()),
            (Source::Library { .. }, _) => None,
        }));
        drop(snapshot);

        let outcome = with_console(|console| self.session.run(linked.program, console, interrupt));
        let finished = outcome.as_ref().err().map_or(linked.items.len(), |cut| cut.unit - first_unit);
        let units = linked.items[..finished].iter().zip(&self.unit_starts[first_unit..]);
        self.library.extend(units.filter(|(_, start)| start.is_none()).map(|(&item, _)| item));
        if let Err(Cut { cause, .. }) = outcome {
            match cause {
                CutCause::Exit(status) => return Ok(Some(status)),
                CutCause::Error(RunError::OutputClosed) => return Ok(Some(SUCCESS)),
                CutCause::Error(RunError::Failed { message, site }) => self.report_failure(&message, site)?,
                CutCause::Diverted => {}
            }
            if let Some(&item) = linked.items.get(finished) {
                self.give_up_from(item, start, first_unit + finished);
            }
        }
        if !self.input.document.parsed().text().ends_with(";;") {
            self.replace_from(self.end(), " ;;");
        }
        Ok(None)
    }

    /// Reports the diagnostics of the phrase at `start`, and gives its code if none is an error.
    fn compile(&self, start: TextSize) -> Result<Option<Linked>, Stop> {
        let mut diagnostics = self.input.diagnostics();
        diagnostics.retain(|diagnostic| diagnostic.is_error() || diagnostic.range.start() >= start);
        self.input.source().write(&mut io::stderr(), &diagnostics, Format::Human, wants_colour(&io::stderr()))?;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Ok(None);
        }
        match guard::catch(|| self.input.document.snapshot().link_phrase(start, &self.library, NAME)) {
            Ok(Ok(linked)) => return Ok(Some(linked)),
            Ok(Err(cause)) => self.input.report_cause(cause, true)?,
            Err(panic) => self.input.report_errors(&[guard::internal_error(panic.into_message())])?,
        };
        Ok(None)
    }

    fn report_failure(&self, message: &str, site: Option<(usize, TextRange)>) -> io::Result<()> {
        // An empty range is in the code that prints an answer.
        let range = site.and_then(|(unit, range)| Some(range + self.unit_starts[unit].filter(|_| !range.is_empty())?));
        let place =
            range.map(|range| self.input.source().span(range)).map(|[line, column, ..]| format!(":{line}:{column}"));
        report_failure(&format!("{NAME}{}", place.unwrap_or_default()), message)
    }

    /// Takes back the names of an item that did not finish, and the items after it. The item itself stays, as an
    /// expression: what it stored before it failed has settled the types of those references for good.
    fn give_up_from(&mut self, item: Item, phrase_start: TextSize, unit: usize) {
        let snapshot = self.input.document.snapshot();
        let ((source, range), definition) = (snapshot.locate(item), snapshot.let_definition(item));
        drop(snapshot);
        match (source, definition) {
            (Source::Library { .. }, _) => self.replace_from(phrase_start, ""),
            (Source::Document, None) => self.replace_from(range.end(), ""),
            (Source::Document, Some(definition)) => {
                self.replace_from(definition.end(), " in ()");
                if range.start() > phrase_start {
                    const SEPARATOR: &str = ";;";
                    self.input.document.edit(TextRange::empty(range.start()), SEPARATOR);
                    self.unit_starts[unit] = Some(range.start() + TextSize::of(SEPARATOR));
                }
            }
        }
    }

    fn end(&self) -> TextSize {
        TextSize::of(self.input.document.parsed().text())
    }

    fn replace_from(&mut self, start: TextSize, text: &str) {
        self.input.document.edit(TextRange::new(start, self.end()), text);
    }
}
