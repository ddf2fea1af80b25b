//! Cutaway's one binary: the command line and the language server, both thin shells over the same analysis.

mod cli;
mod guard;
mod lsp;
mod memory;
mod views;

use std::process::ExitCode;

/// A check makes millions of small allocations, on which the system's allocator spends a third of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    memory::restart_if_capped();
    guard::silence_panics();
    match guard::catch(cli::main) {
        Ok(status) => ExitCode::from(status),
        Err(panic) => {
            eprintln!("error[internal-error]: {}", panic.into_message());
            ExitCode::from(cli::SOURCE_ERRORS)
        }
    }
}
