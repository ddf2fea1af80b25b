//! Keeps a deep input or a fault of ours from ending the process.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::thread::{self, JoinHandle};

use cutaway_ide::{Code, Diagnostic, STACK_BYTES, TextRange};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Interrupted {
    Cancelled,
    Panicked(String),
}

impl Interrupted {
    pub(crate) fn into_message(self) -> String {
        match self {
            Self::Cancelled => "the work was cancelled".to_owned(),
            Self::Panicked(message) => message,
        }
    }
}

pub(crate) fn spawn_with_large_stack<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<JoinHandle<T>> {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK_BYTES).spawn(work)
}

/// Each panic is reported as an `internal-error` where it is caught. `RUST_BACKTRACE` brings Rust's own report back.
pub(crate) fn silence_panics() {
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|_| {}));
    }
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    format!("Cutaway failed here, which is no fault of the program: {}", cause.unwrap_or("unknown cause"))
}

pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Interrupted> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        if cutaway_ide::is_cancellation(&*panic) {
            Interrupted::Cancelled
        } else {
            Interrupted::Panicked(describe(&*panic))
        }
    })
}

pub(crate) fn internal_error(message: String) -> Diagnostic {
    Diagnostic::error(Code::InternalError, TextRange::default(), message)
}
