//! `cutaway fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use cutaway_ide::{Code, Diagnostic, Encoding};
use cutaway_syntax::SyntaxErrorKind;

use super::compiler::warn_of_no_effect;
use super::input::{Input, cause, source_files};
use super::replace::replace;
use super::{LanguageOption, SOURCE_ERRORS, SUCCESS, Stop, WRONG_CALL, complain, printable};

const WOULD_CHANGE: u8 = 1;

#[derive(Args)]
pub(super) struct FmtOptions {
    /// Write nothing, list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    language: LanguageOption,
    /// Files or folders; `-` formats standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub(super) fn fmt(options: &FmtOptions) -> Result<u8, Stop> {
    if options.language.scoping.is_some() {
        warn_of_no_effect("--scoping", "formatting");
    }
    let mut status = SUCCESS;
    for file in options.paths.iter().flat_map(|path| source_files(path)) {
        status = status.max(match file.map_err(Stop::Refused).and_then(|file| format_file(&file, options)) {
            Err(Stop::Refused(message)) => {
                complain(&message);
                WRONG_CALL
            }
            outcome => outcome?,
        });
    }
    Ok(status)
}

fn format_file(path: &Path, options: &FmtOptions) -> Result<u8, Stop> {
    let input = Input::read(path, options.language.language).map_err(Stop::Refused)?;
    let (name, parsed) = (&input.name, input.document.parsed());
    if parsed.is_too_large() {
        return input.report_errors(&input.diagnostics());
    }
    let status = report_unparsed(&input)?;
    let text = parsed.formatted();
    let is_changed = text != parsed.text();
    let refused = |why: &str| Stop::Refused(format!("cannot write {name}: {why}"));
    let bytes = || input.encoding.encode(&text).ok_or_else(|| refused("it would read differently; save it as UTF-8"));
    if options.check && is_changed {
        // The status still tells, when nobody reads the list.
        return match writeln!(io::stdout(), "{}", printable::line(name)) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(WOULD_CHANGE),
        };
    } else if !options.check && path == Path::new("-") {
        io::stdout().write_all(&bytes()?)?;
        io::stdout().flush()?;
    } else if is_changed {
        replace(path, &bytes()?).map_err(|error| refused(&cause(&error)))?;
    }
    Ok(status)
}

/// Only a limit is an error: an editor drops the output of a formatter that fails, and half-typed code is usual.
fn report_unparsed(input: &Input) -> Result<u8, Stop> {
    let parsed = input.document.parsed();
    let mut errors = (0..parsed.item_count()).flat_map(|index| {
        parsed.item(index).errors().iter().map(move |error| (error, error.range + parsed.item_range(index).start()))
    });
    if let Some((error, range)) = errors.clone().find(|(error, _)| error.kind == SyntaxErrorKind::TooDeep) {
        input.report_errors(&[Diagnostic::error(Code::TooDeep, range, error.message.clone())])?;
        return Ok(SOURCE_ERRORS);
    }
    if let Some((error, range)) = errors.next() {
        let line = parsed.lines().position(parsed.text(), range.start(), Encoding::Utf8).line + 1;
        let warning =
            format!("{}:{line}: warning: what does not parse is left as it is: {}", input.name, error.message);
        let _ = writeln!(io::stderr(), "{}", printable::line(&warning));
    }
    Ok(SUCCESS)
}
