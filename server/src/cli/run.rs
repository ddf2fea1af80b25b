//! `cutaway run`.

use std::io::{self, Write};
use std::str::FromStr;
use std::sync::atomic::AtomicBool;

use clap::Args;
use cutaway_ide::{Evaluation, Halt, Item, Language, NATIVE, Snapshot, Start, TextRange};
use cutaway_lowering::{Passes, Stage, Strategy};
use cutaway_runtime::{Console, Options, RUNS_NATIVE_CODE, RunError, Stats, run_native, run_until, suits_native_code};

use super::compiler::{CompilerOptions, warn_of_no_effect};
use super::input::Input;
use super::report::{Source, report_failure};
use super::{RUN_TIME_ERROR, SUCCESS, SourceOptions, Stop};

#[derive(Args)]
pub(super) struct RunOptions {
    /// The stage to execute: core, cps, closure, packed, hoist, lowered, ssa, asm or native. The default is a
    /// language's own evaluator, or else native where that can do what is asked, or else asm
    #[arg(long, value_name = "STAGE")]
    via: Option<Via>,
    /// The label of assembly, or the method of bytecode, to call with the arguments
    #[arg(long, value_name = "NAME", visible_alias = "function")]
    entry: Option<String>,
    /// Stop after this many steps
    #[arg(long, value_name = "STEPS")]
    fuel: Option<u64>,
    /// The most memory that the program's data may take, such as 64M. The default is 1G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    heap: Option<u64>,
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

/// What executes a program.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Via {
    Stage(Stage),
    Native,
    /// Native code, unless the program is so large that compiling it would take longer than most runs.
    NativeIfSmall,
}

impl FromStr for Via {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        if name == NATIVE {
            Ok(Self::Native)
        } else {
            name.parse().map(Self::Stage).map_err(|it| format!("{it}, {NATIVE}"))
        }
    }
}

impl RunOptions {
    fn via(&self, snapshot: &Snapshot) -> Result<Via, Stop> {
        let counts_steps = self.stats || self.fuel.is_some();
        let refuse = |reason: &str| Err(Stop::Refused(format!("{reason}; use --via asm")));
        match self.via {
            Some(Via::Native) if self.stats => refuse("native code keeps no counts for --stats"),
            Some(Via::Native) if !RUNS_NATIVE_CODE => refuse("native code runs only on x86-64, under Linux or macOS"),
            Some(via) => Ok(via),
            None if RUNS_NATIVE_CODE && snapshot.language().has_native_code() && !counts_steps => {
                Ok(Via::NativeIfSmall)
            }
            None => Ok(Via::Stage(Stage::Asm)),
        }
    }

    /// For a file that was run in its language's own way.
    fn warn_of_idle_flags(&self, language: Language) {
        let subject = format!("a .{} file", language.extension());
        if !language.stages().is_empty() {
            self.compiler.warn_of_passes("a run without --via, which compiles nothing");
        } else if self.heap.is_some() {
            warn_of_no_effect("--heap", &subject);
        }
        if !self.arguments.is_empty() {
            warn_of_no_effect("an argument", &subject);
        }
    }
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

pub(super) fn run(options: &RunOptions) -> Result<u8, Stop> {
    cutaway_semantics::preload_library();
    let input = &*options.source.read(options.fuel)?;
    let arguments = [input.name.clone()].into_iter().chain(options.arguments.iter().cloned()).collect();
    let heap_bytes = options.heap.unwrap_or(Options::default().heap_bytes);
    let limits = Options { fuel: options.fuel, heap_bytes, arguments };
    let interrupt = &AtomicBool::new(false);
    let needs_code = options.via.is_some() || options.entry.is_some() || options.stats;
    let language = input.document.snapshot().language();
    if !needs_code && let Some(status) = evaluate(input, options.compiler.strategy, &limits, interrupt)? {
        options.compiler.warn_without_terms(language);
        options.warn_of_idle_flags(language);
        return Ok(status);
    }
    let (entry, via) = (options.entry.as_deref(), options.via(&input.document.snapshot())?);
    let passes = options.compiler.passes(&input.document.snapshot());
    let (status, stats) = execute(input, entry, via, passes, &limits, interrupt)?;
    // A call that was refused has ended above, in its one line.
    options.compiler.warn_without_terms(language);
    if let Some(stats) = stats.filter(|_| options.stats) {
        writeln!(io::stderr(), "{stats}")?;
    }
    Ok(status)
}

/// Runs the file without compiling it, if its language can, and gives the exit status.
pub(super) fn evaluate(
    input: &Input,
    strategy: Option<Strategy>,
    limits: &Options,
    interrupt: &AtomicBool,
) -> Result<Option<u8>, Stop> {
    let (snapshot, output) = (input.document.snapshot(), &mut io::stdout().lock());
    let evaluation = Evaluation { strategy, fuel: limits.fuel, heap_bytes: limits.heap_bytes, interrupt, output };
    let Some(result) = snapshot.evaluate(evaluation) else { return Ok(None) };
    conclude(input, &snapshot, result).map(Some)
}

/// Reports how the run ended, and the claims that are false. Gives the exit status.
fn conclude(input: &Input, snapshot: &Snapshot, result: Result<(), Halt>) -> Result<u8, Stop> {
    match result {
        Ok(()) => input.report_errors(&input.diagnostics()),
        Err(Halt::OutputClosed) => Ok(SUCCESS),
        Err(Halt::NotRunnable(cause)) => input.report_cause(cause, true),
        Err(Halt::Failed { message, site }) => {
            input.report_errors(&input.diagnostics())?;
            fail(input, snapshot, site.map(|it| (it.item, it.range)), &message)
        }
    }
}

fn fail(input: &Input, snapshot: &Snapshot, site: Option<(Item, TextRange)>, message: &str) -> Result<u8, Stop> {
    let place = site.map(|(item, range)| place(input, snapshot, item, range));
    report_failure(place.as_ref().unwrap_or(&input.name), message)?;
    Ok(RUN_TIME_ERROR)
}

/// Compiles and runs the file, and reports what goes wrong. Gives the exit status and the counts of a run.
pub(super) fn execute(
    input: &Input,
    entry: Option<&str>,
    via: Via,
    passes: Passes,
    limits: &Options,
    interrupt: &AtomicBool,
) -> Result<(u8, Option<Stats>), Stop> {
    let snapshot = input.document.snapshot();
    let start = Start { entry, arguments: limits.arguments.get(1..).unwrap_or_default() };
    let stage =
        if let Via::Stage(stage) = via { Ok(stage) } else { snapshot.require_native_code().map(|()| Stage::Ssa) };
    let linked = match stage.and_then(|stage| snapshot.link_for(Some(start), stage, passes, &input.name)) {
        Ok(linked) => linked,
        Err(cause) => return Ok((input.report_cause(cause, true)?, None)),
    };
    let is_native = via == Via::Native || (via == Via::NativeIfSmall && suits_native_code(&linked.program, limits));
    let outcome = with_console(|console| match is_native {
        true => run_native(&linked.program, limits, console),
        false => run_until(&linked.program, limits, console, interrupt),
    });
    let status = match outcome.result {
        Ok(status) => match snapshot.require_verdicts() {
            Ok(()) => status,
            undecided => conclude(input, &snapshot, undecided)?,
        },
        Err(RunError::OutputClosed) => SUCCESS,
        Err(RunError::Failed { message, site }) => {
            fail(input, &snapshot, site.map(|(unit, range)| (linked.items[unit], range)), &message)?
        }
    };
    Ok((status, Some(outcome.stats)))
}

pub(super) fn with_console<T>(run: impl FnOnce(Console<'_>) -> T) -> T {
    run(Console { input: &mut io::stdin().lock(), output: &mut io::stdout().lock(), errors: &mut io::stderr() })
}

/// `file:line:column` for a range of an item.
fn place(input: &Input, snapshot: &Snapshot, item: Item, range: TextRange) -> String {
    let (home, item_range) = snapshot.locate(item);
    let (name, parsed) = match home {
        cutaway_ide::Source::Document => (input.name.clone(), snapshot.parsed()),
        cutaway_ide::Source::Library { module, parsed } => (format!("{module}.fl"), parsed),
    };
    let [line, column, ..] = Source { name: &name, parsed }.span(range + item_range.start());
    format!("{name}:{line}:{column}")
}
