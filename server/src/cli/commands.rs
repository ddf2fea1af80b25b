//! Picks the command, and does the small ones.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use cutaway_ide::{Code, Diagnostic};

use super::input::{Input, source_files};
use super::report::{Format, wants_colour};
use super::{Command, LanguageOption, SOURCE_ERRORS, SUCCESS, Stop, WRONG_CALL, complain, printable};

pub(super) fn execute(command: Command) -> Result<u8, Stop> {
    match command {
        Command::Check { format, language, paths } => check(&paths, &language, format),
        Command::Types { source } => types(&*source.read(None)?),
        Command::Run(options) => super::run::run(&options),
        Command::Show(options) => super::show::show(&options),
        Command::Fmt(options) => super::fmt::fmt(&options),
        Command::Explain { code } => explain(&code),
        Command::Repl => super::repl::repl(),
        Command::Lsp { stdio: _, client_process_id } => crate::lsp::serve(client_process_id)
            .map_err(|error| Stop::Refused(format!("cannot start the server: {error}"))),
    }
}

fn check(paths: &[PathBuf], options: &LanguageOption, format: Format) -> Result<u8, Stop> {
    let (mut out, colour) = (BufWriter::new(io::stdout().lock()), wants_colour(&io::stdout()));
    let mut status = SUCCESS;
    let mut files = paths.iter().flat_map(|path| source_files(path)).peekable();
    while let Some(file) = files.next() {
        let input = match file.and_then(|file| Input::read(&file, options.language)?.for_command(None, options.scoping))
        {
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
        let written = input.source().write(&mut out, &diagnostics, format, colour);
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
    input.document.snapshot().types().iter().try_for_each(|line| writeln!(out, "{}", printable::text(line)))?;
    out.flush()?;
    input.report_errors(&input.diagnostics())
}

fn explain(name: &str) -> Result<u8, Stop> {
    let Some(code) = Code::ALL.iter().find(|code| code.name() == name) else {
        let names: Vec<_> = Code::ALL.iter().map(|code| code.name()).collect();
        return Err(Stop::Refused(format!("there is no code `{name}`; the codes are {}", names.join(", "))));
    };
    io::stdout().write_all(code.explanation().as_bytes())?;
    Ok(SUCCESS)
}
