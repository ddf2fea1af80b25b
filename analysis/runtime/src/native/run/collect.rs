//! The collector of a native run: Cheney's copying, in two generations.
//!
//! A minor collection copies what is live in the nursery to the end of the old objects. A major one follows it when
//! those have grown enough, and copies them to the other half.

use std::ops::Range;

use super::heap::Heap;
use super::stack::Frames;
use crate::native::abi::Cell;
use crate::object::{Header, Store};
use crate::system::Run;
use crate::word::Word;

/// Small enough to stay in the processor's caches, and large enough that most objects die in it.
const NURSERY_WORDS: usize = 1 << 18;
/// The old objects may grow to this many times what was live, and always to this many words.
const GROWTH: usize = 3;
const MIN_OLD_WORDS: usize = 1 << 22;
/// Marks a header that has been replaced by its object's new pointer.
const FORWARDED: Word = 1 << 63;

/// What a collection must keep besides the static roots.
pub(super) struct Roots<'r> {
    pub(super) frames: Frames<'r>,
    pub(super) operands: &'r mut [Word],
}

/// The words that must be free after a collection.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub(super) young: usize,
    pub(super) old: usize,
}

impl Heap {
    pub(super) fn collect(&mut self, mut roots: Roots<'_>, need: Need) -> Run<()> {
        self.empty_log();
        self.old.end = self.copy(self.nursery.clone(), self.old.end, &mut roots);
        if self.old.len() + need.old + need.young > self.old_allowance {
            let start = std::mem::replace(&mut self.spare, self.old.start);
            self.old = start..self.copy(self.old.clone(), start, &mut roots);
            self.require_room(self.old.len(), need.old + need.young)?;
            self.plan_major_collection(need.old);
        }
        self.renew_nursery(need.young, roots.frames.words());
        Ok(())
    }

    pub(super) fn plan_major_collection(&mut self, needed: usize) {
        self.old_allowance = (GROWTH * self.old.len() + needed).max(MIN_OLD_WORDS).min(self.limit);
    }

    /// Every collection reads the whole stack. A nursery that grows with it keeps deep recursion linear.
    pub(super) fn renew_nursery(&mut self, needed: usize, stack_words: usize) {
        let words = NURSERY_WORDS.max(2 * stack_words).min(self.limit / 4).max(needed);
        self.nursery.start = self.nursery.end - words;
        self.point(Cell::HeapLimit, self.nursery.start);
        self.point(Cell::HeapTop, self.nursery.end);
    }

    /// Copies the live objects of `from` to the words from `to` on, and gives where they end.
    fn copy(&mut self, from: Range<usize>, to: usize, roots: &mut Roots<'_>) -> usize {
        let (base, lowest) = (self.region.address(0), self.region.address(from.start));
        let span = (from.len() as Word + 1) * 8;
        let mut copier = Copier { words: self.region.words_mut(), base, lowest, span, free: to };
        roots.operands.iter_mut().for_each(|root| *root = copier.moved(*root));
        roots.frames.each_root(|root| *root = copier.moved(*root));
        self.static_roots.clone().chain(self.remembered.drain(..)).for_each(|field| copier.update(field));
        let mut scanned = to;
        while scanned < copier.free {
            let header = Header(copier.words[scanned]);
            let end = scanned + header.footprint();
            if header.holds_values() {
                (scanned + 1..end).for_each(|field| copier.update(field));
            }
            scanned = end;
        }
        scanned
    }
}

struct Copier<'r> {
    words: &'r mut [Word],
    base: Word,
    /// The addresses of the objects that move.
    lowest: Word,
    span: Word,
    free: usize,
}

impl Copier<'_> {
    #[inline(always)]
    fn moves(&self, value: Word) -> bool {
        value & 1 == 1 && value.wrapping_sub(self.lowest) < self.span
    }

    #[inline(always)]
    fn update(&mut self, field: usize) {
        let value = self.words[field];
        if self.moves(value) {
            self.words[field] = self.forward(value);
        }
    }

    #[inline(always)]
    fn moved(&mut self, value: Word) -> Word {
        if self.moves(value) { self.forward(value) } else { value }
    }

    #[inline(always)]
    fn forward(&mut self, pointer: Word) -> Word {
        /// Most objects fit in this many words, which are copied at once. The next object overwrites the excess.
        const SHORT: usize = 6;
        let start = ((pointer - self.base) / 8) as usize - 1;
        let header = self.words[start];
        if header & FORWARDED != 0 {
            return header & !FORWARDED;
        }
        let words = Header(header).footprint();
        if words <= SHORT {
            self.words.copy_within(start..start + SHORT, self.free);
        } else {
            self.words.copy_within(start..start + words, self.free);
        }
        let copy = self.base + self.free as Word * 8 + 9;
        self.words[start] = copy | FORWARDED;
        self.free += words;
        copy
    }
}
