//! Runs each stage of the compiler pipeline.
//!
//! Three engines, for Core, for terms and for assembly, share one heap, one set of primitives and one console.

mod heap;
mod interpret;
mod machine;
mod native;
mod object;
mod outcome;
mod primitives;
mod session;
mod system;
mod terminal;
mod word;

use std::sync::atomic::AtomicBool;

use cutaway_lowering::{Program, Stage};
pub use native::{Processor, RUNS_NATIVE_CODE, run_native, show_native, suits_native_code};
pub use outcome::{Console, Options, Outcome, RunError, Stats};
pub use session::{Cut, CutCause, Session};

use crate::heap::Heap;
use crate::system::{Stop, System};

pub fn run(program: &Program, options: &Options, console: Console<'_>) -> Outcome {
    run_until(program, options, console, &AtomicBool::new(false))
}

/// Like [`run`], but ends with an error soon after `interrupt` is set.
pub fn run_until(program: &Program, options: &Options, console: Console<'_>, interrupt: &AtomicBool) -> Outcome {
    let linked = program.link();
    let mut system = System::new(Heap::new(options.heap_bytes), options, console, interrupt);
    let Err(stop) = match linked.stage {
        None => Err(Stop::Exit(0)),
        Some(stage) if linked.units.iter().any(|unit| unit.code().stage() != stage) => {
            Err(Stop::Fault("the units of this program are at different stages"))
        }
        Some(Stage::Core) => interpret::core::run(&linked, &mut system),
        Some(Stage::Ssa | Stage::Asm) => machine::run(&linked, &mut system),
        Some(_) => interpret::term::run(&linked, &mut system),
    };
    Outcome { result: system.finish(stop), stats: system.stats(linked.code_size() as u64) }
}
