//! What each command does.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use cutaway_ide::{Code, Diagnostic, Language, NotCompilable, Selection, Snapshot, TextRange, ViewError};
use cutaway_lowering::{Passes, Stage};
use cutaway_runtime::{Console, Options, RunError};

use super::input::{Input, source_files};
use super::report::{Format, Source, wants_colour};
use super::{Command, RUN_TIME_ERROR, RunOptions, SOURCE_ERRORS, SUCCESS, SourceOptions, Stop, WRONG_CALL, complain};
use crate::guard;

pub(super) fn execute(command: Command) -> Result<u8, Stop> {
    match command {
        Command::Check { format, language, paths } => check(&paths, language.language, format),
        Command::Types { source } => types(&*read(&source)?),
        Command::Run(options) => run(&*read(&options.source)?, &options),
        Command::Show { stage, function, compiler, source } => {
            show(&*read(&source)?, stage, function.as_deref(), compiler.opt)
        }
        Command::Explain { code } => explain(&code),
        Command::Lsp { stdio: _ } => {
            crate::lsp::serve().map_err(|error| Stop::Refused(format!("cannot start the server: {error}")))
        }
    }
}

fn read(source: &SourceOptions) -> Result<std::mem::ManuallyDrop<Input>, Stop> {
    Input::read(&source.file, source.language.language).map(Input::kept_to_the_end).map_err(Stop::Refused)
}

impl Input {
    fn source(&self) -> Source<'_> {
        Source { name: &self.name, parsed: self.document.parsed() }
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        guard::catch(|| self.document.snapshot().diagnostics())
            .unwrap_or_else(|cause| vec![guard::internal_error(cause.into_message())])
    }

    /// Draws the errors on standard error, and gives the status that they call for.
    fn report_errors(&self, diagnostics: &[Diagnostic]) -> Result<u8, Stop> {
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
    fn report_cause(&self, cause: NotCompilable, whole_file: bool) -> Result<u8, Stop> {
        match cause {
            NotCompilable::Error(error) if !whole_file => self.report_errors(&[*error]),
            _ => match self.report_errors(&self.diagnostics())? {
                SUCCESS => {
                    self.report_errors(&[guard::internal_error("this file checks, but cannot be compiled".to_owned())])
                }
                status => Ok(status),
            },
        }
    }
}

fn check(paths: &[PathBuf], language: Option<Language>, format: Format) -> Result<u8, Stop> {
    let (mut out, colour) = (BufWriter::new(io::stdout().lock()), wants_colour(&io::stdout()));
    let mut status = SUCCESS;
    let mut files = paths.iter().flat_map(|path| source_files(path)).peekable();
    while let Some(file) = files.next() {
        let input = match file.and_then(|file| Input::read(&file, language)) {
            Ok(input) => input,
            Err(message) => {
                complain(&message);
                status = WRONG_CALL;
                continue;
            }
        };
        let diagnostics = input.diagnostics();
        if diagnostics.iter().any(Diagnostic::is_error) {
            status = status.max(SOURCE_ERRORS);
        }
        let written = diagnostics.iter().try_for_each(|it| input.source().write(&mut out, it, format, colour));
        match written.and_then(|()| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
            other => other?,
        }
        if files.peek().is_none() {
            let _ = input.kept_to_the_end();
        }
    }
    Ok(status)
}

/// A file with errors still gets the types that it has.
fn types(input: &Input) -> Result<u8, Stop> {
    let mut out = BufWriter::new(io::stdout().lock());
    input.document.snapshot().types().iter().try_for_each(|line| writeln!(out, "{line}"))?;
    out.flush()?;
    input.report_errors(&input.diagnostics())
}

fn show(input: &Input, stage: Stage, function: Option<&str>, passes: Passes) -> Result<u8, Stop> {
    let selection = function.map_or(Selection::File { name: &input.name }, Selection::Named);
    match cutaway_ide::view(&input.document.snapshot(), selection, stage, passes) {
        Ok(view) => Ok(io::stdout().write_all(view.text.as_bytes()).map(|()| SUCCESS)?),
        Err(ViewError::NotCompilable(cause)) => input.report_cause(cause, function.is_none()),
        Err(ViewError::NoSuchFunction) => {
            Err(Stop::Refused(format!("{} has no top-level function `{}`", input.name, function.unwrap_or_default())))
        }
        Err(error @ ViewError::TooLarge) => {
            input.report_errors(&[Diagnostic::error(Code::TooLarge, TextRange::default(), error.to_string())])
        }
    }
}

fn run(input: &Input, options: &RunOptions) -> Result<u8, Stop> {
    let snapshot = input.document.snapshot();
    let linked = match snapshot.link(options.via, options.compiler.opt, &input.name) {
        Ok(linked) => linked,
        Err(cause) => return input.report_cause(cause, true),
    };
    let arguments = [input.name.clone()].into_iter().chain(options.arguments.iter().cloned()).collect();
    let limits = Options { fuel: options.fuel, heap_bytes: options.heap, arguments };
    let console =
        Console { input: &mut io::stdin().lock(), output: &mut io::stdout().lock(), errors: &mut io::stderr() };
    let outcome = cutaway_runtime::run(&linked.program, &limits, console);
    let status = match outcome.result {
        Ok(status) => status,
        Err(RunError::OutputClosed) => SUCCESS,
        Err(RunError::Failed { message, site }) => {
            let place = site.map(|(unit, range)| place(input, &snapshot, linked.items[unit], range));
            writeln!(io::stderr(), "{}: run-time error: {message}", place.as_ref().unwrap_or(&input.name))?;
            RUN_TIME_ERROR
        }
    };
    if options.stats {
        writeln!(io::stderr(), "{}", outcome.stats)?;
    }
    Ok(status)
}

/// `file:line:column` for a range of an item.
fn place(input: &Input, snapshot: &Snapshot, item: cutaway_ide::Item, range: TextRange) -> String {
    let (home, item_range) = snapshot.locate(item);
    let (name, parsed) = match home {
        cutaway_ide::Source::Document => (input.name.clone(), snapshot.parsed()),
        cutaway_ide::Source::Library { module, parsed } => (format!("{module}.fl"), parsed),
    };
    let [line, column, ..] = Source { name: &name, parsed }.span(range + item_range.start());
    format!("{name}:{line}:{column}")
}

fn explain(name: &str) -> Result<u8, Stop> {
    let Some(code) = Code::ALL.iter().find(|code| code.name() == name) else {
        let names: Vec<_> = Code::ALL.iter().map(|code| code.name()).collect();
        return Err(Stop::Refused(format!("there is no code `{name}`; the codes are {}", names.join(", "))));
    };
    io::stdout().write_all(code.explanation().as_bytes())?;
    Ok(SUCCESS)
}
