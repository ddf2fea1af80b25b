//! Cutaway's one binary: the command line and the language server, both thin shells over the same analysis.

mod cli;
mod guard;
mod lsp;
mod views;

use std::process::ExitCode;

/// A check makes millions of small allocations, on which the system's allocator spends a third of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    guard::silence_panics();
    match guard::spawn_with_large_stack("main", cli::main).map(std::thread::JoinHandle::join) {
        Ok(Ok(status)) => ExitCode::from(status),
        Ok(Err(panic)) => {
            eprintln!("error[internal-error]: {}", guard::describe(&*panic));
            ExitCode::from(cli::SOURCE_ERRORS)
        }
        Err(error) => {
            eprintln!("error: cannot reserve memory for a stack: {error}");
            ExitCode::from(cli::WRONG_CALL)
        }
    }
}
