//! Runs each stage of the compiler pipeline.

mod outcome;

use cutaway_lowering::Program;
pub use outcome::{Console, Options, Outcome, RunError, Stats};

pub fn run(_program: &Program, _options: &Options, _console: Console<'_>) -> Outcome {
    let result = Err(RunError::Failed { message: "the runtime is not built yet".into(), site: None });
    Outcome { result, stats: Stats::default() }
}
