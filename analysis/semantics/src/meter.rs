//! Counts the steps of work that need not end, and stops it on a bound, an interrupt or an edit.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use cutaway_lowering::cancellation::checkpoint;

use crate::db::Db;

/// Cancellation is looked for after each slice of this many steps.
const SLICE: u64 = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exhausted {
    Steps(u64),
    Memory,
    Interrupted,
}

pub(crate) struct Meter<'a> {
    db: &'a dyn Db,
    interrupt: Option<&'a AtomicBool>,
    limit: u64,
    spent: u64,
    slice_end: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(db: &'a dyn Db, limit: u64) -> Self {
        Self { db, interrupt: None, limit, spent: 0, slice_end: 0 }
    }

    pub(crate) fn until(self, interrupt: &'a AtomicBool) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent += steps as u64;
        if self.spent > self.slice_end { self.end_slice() } else { Ok(()) }
    }

    #[cold]
    fn end_slice(&mut self) -> Result<(), Exhausted> {
        checkpoint();
        self.db.unwind_if_revision_cancelled();
        if self.spent > self.limit {
            return Err(Exhausted::Steps(self.limit));
        }
        if self.interrupt.is_some_and(|interrupt| interrupt.load(Ordering::Relaxed)) {
            return Err(Exhausted::Interrupted);
        }
        self.slice_end = self.limit.min(self.spent + SLICE);
        Ok(())
    }
}

impl Exhausted {
    /// In the words of the machine, for a run.
    pub(crate) fn as_run_time_error(self) -> String {
        match self {
            Self::Steps(steps) => format!("out of fuel after {steps} steps"),
            Self::Memory => "out of memory: the heap is full".to_owned(),
            Self::Interrupted => "interrupted".to_owned(),
        }
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(steps) => write!(f, "the budget of {} steps ran out", grouped(*steps)),
            Self::Memory => f.write_str("the budget of memory ran out"),
            Self::Interrupted => f.write_str("the work was interrupted"),
        }
    }
}

/// With commas between the thousands.
pub(crate) fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}
