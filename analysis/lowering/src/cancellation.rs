//! Lets another thread stop long work that has no way to fail, such as a pass or a printer.
//!
//! Work that is stopped unwinds, as a salsa query does. So a [`checkpoint`] belongs only where nothing shared is
//! half changed.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// What stopped work unwinds with.
#[derive(Debug)]
pub struct Cancelled;

/// Puts back the flag of the work around, however the work within ends.
struct OuterFlag(Option<Arc<AtomicBool>>);

impl Drop for OuterFlag {
    fn drop(&mut self) {
        FLAG.set(self.0.take());
    }
}

/// Once `flag` is set, `work` unwinds at its next [`checkpoint`]. Only the innermost flag counts.
pub fn until<T>(flag: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
    let _outer = OuterFlag(FLAG.replace(Some(Arc::clone(flag))));
    work()
}

/// Does nothing outside [`until`].
#[inline]
pub fn checkpoint() {
    if FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new(Cancelled));
    }
}
