//! The command line: its arguments and exit statuses.

mod commands;
mod input;
mod report;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand};
use cutaway_ide::Language;
use cutaway_lowering::{Passes, Stage};

const SUCCESS: u8 = 0;
pub(crate) const SOURCE_ERRORS: u8 = 1;
pub(crate) const WRONG_CALL: u8 = 2;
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
    Run(RunOptions),
    /// Print a program at one stage of the compiler
    Show {
        /// core, cps, closure, hoist, lowered or asm
        stage: Stage,
        /// Show only this top-level function
        #[arg(long, value_name = "NAME")]
        function: Option<String>,
        #[command(flatten)]
        compiler: CompilerOptions,
        #[command(flatten)]
        source: SourceOptions,
    },
    /// Explain a diagnostic code, such as type-mismatch
    Explain { code: String },
    /// Serve an editor over standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

#[derive(Args)]
struct LanguageOption {
    /// The language, when the file's extension does not tell: fl or ocaml
    #[arg(long, value_parser = language)]
    language: Option<Language>,
}

#[derive(Args)]
struct SourceOptions {
    #[command(flatten)]
    language: LanguageOption,
    /// The source file; `-` is standard input
    file: PathBuf,
}

#[derive(Args)]
struct CompilerOptions {
    /// The passes to run: shrink, or none for the textbook translation
    #[arg(long, value_name = "PASSES", default_value = "shrink")]
    opt: Passes,
}

#[derive(Args)]
struct RunOptions {
    /// The stage to execute: core, cps, closure, hoist, lowered or asm
    #[arg(long, value_name = "STAGE", default_value = "asm")]
    via: Stage,
    /// Stop after this many steps
    #[arg(long, value_name = "STEPS")]
    fuel: Option<u64>,
    /// The most memory that the program's data may take, such as 64M
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = size)]
    heap: u64,
    /// Print counts of instructions and allocation to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    compiler: CompilerOptions,
    #[command(flatten)]
    source: SourceOptions,
    /// The program's own arguments
    #[arg(value_name = "ARG", trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<String>,
}

fn language(name: &str) -> Result<Language, String> {
    let names = || Language::all().map(Language::id).collect::<Vec<_>>().join(", ");
    Language::from_name(name).ok_or_else(|| format!("the languages are {}", names()))
}

fn size(text: &str) -> Result<u64, String> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = text[digits.len()..].to_ascii_uppercase();
    let shift = ["", "K", "M", "G"]
        .iter()
        .position(|&prefix| ["", "B", "IB"].iter().any(|end| unit == format!("{prefix}{end}")));
    let bytes = digits.parse::<u64>().ok().zip(shift).and_then(|(count, shift)| count.checked_mul(1 << (10 * shift)));
    bytes
        .filter(|&bytes| bytes > 0)
        .ok_or_else(|| "a size is a number of bytes above 0, perhaps with K, M or G".to_owned())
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
    let _ = writeln!(io::stderr(), "error: {message}");
}

/// Gives the exit status.
pub(crate) fn main() -> u8 {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => commands::execute(arguments.command),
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
