//! The command line: its arguments and exit statuses.

mod commands;
mod compiler;
mod drawing;
mod fmt;
pub(crate) mod input;
mod printable;
mod repl;
mod replace;
mod report;
mod run;
mod show;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand};
use cutaway_ide::{Language, Scoping};

use self::input::Input;
use crate::guard;

const SUCCESS: u8 = 0;
pub(crate) const SOURCE_ERRORS: u8 = 1;
const WRONG_CALL: u8 = 2;
const RUN_TIME_ERROR: u8 = 3;

/// Shows what a compiler sees: types, errors, CPS, closures and assembly.
#[derive(Parser)]
#[command(name = "cutaway", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report the errors and warnings in files, or in the source files under folders
    Check {
        #[arg(long, value_enum, default_value_t)]
        format: report::Format,
        #[command(flatten)]
        language: LanguageOption,
        /// Files or folders; `-` is standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Print the type of each top-level definition
    Types {
        #[command(flatten)]
        source: SourceOptions,
    },
    /// Run a program
    Run(run::RunOptions),
    /// Print a program at one stage of the compiler
    Show(show::ShowOptions),
    /// Format files, or the source files under folders, in place
    Fmt(fmt::FmtOptions),
    /// Explain a diagnostic code, such as type-mismatch
    Explain { code: String },
    /// Evaluate phrases of FL one by one, and inspect a file of any language
    Repl,
    /// Serve an editor over standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// The editor's process; the server ends when that does
        #[arg(long = "clientProcessId", value_name = "ID")]
        client_process_id: Option<u32>,
    },
}

#[derive(Args)]
struct LanguageOption {
    /// The language, when the file's extension does not tell: fl, ocaml, subscript, pasm, jbc, lambda, kat, scheme-r,
    /// scheme-xsp or flk
    #[arg(long, value_parser = language)]
    language: Option<Language>,
    /// For FLK!: static or dynamic, in place of what the file's first line says
    #[arg(long)]
    scoping: Option<Scoping>,
}

#[derive(Args)]
struct SourceOptions {
    #[command(flatten)]
    language: LanguageOption,
    /// The source file; `-` is standard input
    file: PathBuf,
}

impl SourceOptions {
    fn read(&self, fuel: Option<u64>) -> Result<ManuallyDrop<Input>, Stop> {
        let input = Input::read(&self.file, self.language.language).map_err(Stop::Refused)?;
        Ok(input.for_command(fuel, self.language.scoping).map_err(Stop::Refused)?.kept_to_the_end())
    }
}

fn language(name: &str) -> Result<Language, String> {
    let names = || Language::all().map(Language::id).collect::<Vec<_>>().join(", ");
    Language::from_name(name).ok_or_else(|| format!("the languages are {}", names()))
}

/// Why a command ended early.
enum Stop {
    /// A wrong call or an unreadable file, in one line.
    Refused(String),
    Output(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "error: {}", printable::line(message));
}

/// On a large stack, except for the server, which keeps all that it can get for its workers.
fn execute(command: Command) -> Result<u8, Stop> {
    if matches!(command, Command::Lsp { .. }) {
        return commands::execute(command);
    }
    match guard::spawn_with_large_stack("command", move || commands::execute(command)) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Stop::Refused(format!("cannot reserve memory for a stack: {error}"))),
    }
}

/// Gives the exit status.
pub(crate) fn main() -> u8 {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => execute(arguments.command),
        Err(error) if !error.use_stderr() => error.print().map(|()| SUCCESS).map_err(Stop::from),
        Err(error) if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            Err(Stop::Refused("a command is needed; `cutaway --help` lists them".to_owned()))
        }
        Err(error) => {
            let text = error.to_string();
            let lines = text.lines().take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            let words: Vec<_> = lines.flat_map(str::split_whitespace).skip(1).collect();
            Err(Stop::Refused(words.join(" ").replace(" tip:", ";")))
        }
    };
    match outcome {
        Ok(status) => return status,
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return SUCCESS,
        Err(Stop::Output(error)) => complain(&format!("cannot write the output: {error}")),
        Err(Stop::Refused(message)) => complain(&message),
    }
    WRONG_CALL
}
