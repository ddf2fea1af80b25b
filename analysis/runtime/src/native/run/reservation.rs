//! The addresses that a run reserves at its start. A limit such as `ulimit -v` counts them, touched or not.

use super::{code, heap, region};
use crate::Options;
use crate::object::half_of;

/// The stack's size, in times the most that may be live in the heap.
const STACK_SPAN: usize = 2;
/// What the compiler and the collector need meanwhile.
const WORKING_BYTES: usize = 64 << 20;
const LEAST: Reservation = Reservation { live_words: 1 << 18, code_bytes: 16 << 20 };

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Reservation {
    /// The most that may be live in the heap.
    pub(super) live_words: usize,
    pub(super) code_bytes: usize,
}

impl Reservation {
    pub(super) fn wanted(options: &Options) -> Self {
        Self { live_words: half_of(options.heap_bytes), code_bytes: code::MAX_BYTES }
    }

    pub(super) fn stack_words(self) -> usize {
        STACK_SPAN * self.live_words
    }

    pub(super) fn is_granted(self) -> bool {
        let words = heap::SPAN * self.live_words + self.stack_words();
        region::map(8 * words + self.code_bytes + WORKING_BYTES).is_ok()
    }

    /// As much of it as the system grants. With less, the heap is full sooner, as it would be on the machine.
    pub(super) fn fitted(mut self) -> Self {
        let reduced = |size: usize, least: usize| (size - size / 4).max(least).min(size);
        while !self.is_granted() {
            let smaller = Self {
                live_words: reduced(self.live_words, LEAST.live_words),
                code_bytes: reduced(self.code_bytes, LEAST.code_bytes),
            };
            if smaller == self {
                break;
            }
            self = smaller;
        }
        self
    }
}
