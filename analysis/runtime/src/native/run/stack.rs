//! Native code's own stack. It is as large as the heap, where the machine keeps its continuations.

use rustc_hash::FxHashMap;

use super::region::Region;
use crate::native::compile::{FrameRoots, MAX_FRAME_BYTES};
use crate::system::Run;
use crate::word::Word;

/// Room past the limit: for the frame that finds it passed, or one that passed no check and its callee's, and a signal.
const SLACK_WORDS: usize = 3 * MAX_FRAME_BYTES as usize / 8;
/// A stack that stays shallower than this touches only small pages.
const SHALLOW_WORDS: usize = 1 << 16;

pub(super) struct Stack {
    pub(super) region: Region,
}

/// The frames of a run that is waiting for a service.
pub(super) struct Frames<'r> {
    pub(super) stack: &'r mut Stack,
    pub(super) roots: &'r FxHashMap<Word, FrameRoots>,
    pub(super) stack_pointer: Word,
    pub(super) frame_pointer: Word,
}

impl Stack {
    pub(super) fn new(words: usize) -> Run<Self> {
        let region = Region::new(SLACK_WORDS + words.next_multiple_of(2))?;
        region.prefer_large_pages(0..region.words().len() - SHALLOW_WORDS);
        Ok(Self { region })
    }

    pub(super) fn limit(&self) -> Word {
        self.region.address(SLACK_WORDS)
    }

    /// Empties the stack and pushes these addresses. Gives the stack pointer.
    pub(super) fn start(&mut self, returns_to: Word, code: Word) -> Word {
        let top = self.region.words().len() - 2;
        self.region.words_mut()[top..].copy_from_slice(&[code, returns_to]);
        self.region.address(top)
    }

    #[inline]
    pub(super) fn at(&mut self, address: Word) -> &mut Word {
        let index = self.region.index(address);
        &mut self.region.words_mut()[index]
    }
}

impl Frames<'_> {
    pub(super) fn words(&self) -> usize {
        self.stack.region.words().len() - self.stack.region.index(self.stack_pointer)
    }

    /// Each frame starts with its caller's frame pointer and the address to return to. The outermost has 0 for the first.
    pub(super) fn each_root(&mut self, mut visit: impl FnMut(&mut Word)) {
        let (mut returns_to, mut frame_pointer) = (*self.stack.at(self.stack_pointer), self.frame_pointer);
        // A deep stack is mostly one call over and over.
        let mut known: (Word, &[u32]) = (0, &[]);
        while frame_pointer != 0 {
            if known.0 != returns_to {
                known = (returns_to, self.roots.get(&returns_to).map_or(&[], |roots| roots));
            }
            let frame = self.stack.region.index(frame_pointer);
            let words = self.stack.region.words_mut();
            known.1.iter().for_each(|&below| visit(&mut words[frame - below as usize]));
            (frame_pointer, returns_to) = (words[frame], words[frame + 1]);
        }
    }
}
