//! What assembly can reach besides the heap: the stack, and words at small addresses for hand-written code.

use crate::heap::Heap;
use crate::system::{Run, Stop};
use crate::word::Word;

/// Addresses from 0 to just below this need no allocation.
const LOW_WORDS: Word = 1 << 16;

pub(super) struct Memory {
    stack: Vec<Word>,
    stack_limit: usize,
    /// Reading a word that was never written is a mistake worth reporting.
    low: Vec<Option<Word>>,
}

impl Memory {
    pub(super) fn new(stack_limit: usize) -> Self {
        Self { stack: Vec::new(), stack_limit, low: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, value: Word) -> Run<()> {
        if self.stack.len() >= self.stack_limit || self.stack.try_reserve(1).is_err() {
            return Err(Stop::Fault("out of memory: the stack is full"));
        }
        self.stack.push(value);
        Ok(())
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Run<Word> {
        self.stack.pop().ok_or(Stop::Fault("the stack is empty"))
    }

    #[inline]
    pub(super) fn load(&self, heap: &mut Heap, address: Word) -> Run<Word> {
        heap.word_at(address).map_or_else(|| self.load_low(address), |word| Ok(*word))
    }

    #[inline]
    pub(super) fn store(&mut self, heap: &mut Heap, address: Word, value: Word) -> Run<()> {
        let Some(word) = heap.word_at(address) else { return self.store_low(address, value) };
        *word = value;
        Ok(())
    }

    #[cold]
    fn load_low(&self, address: Word) -> Run<Word> {
        let unwritten = || Stop::Message(format!("wild address: nothing has been stored at {address}").into());
        self.low.get(low_index(address)?).copied().flatten().ok_or_else(unwritten)
    }

    #[cold]
    fn store_low(&mut self, address: Word, value: Word) -> Run<()> {
        let index = low_index(address)?;
        self.low.resize(self.low.len().max(index + 1), None);
        self.low[index] = Some(value);
        Ok(())
    }

    pub(super) fn roots(&mut self) -> impl Iterator<Item = &mut Word> {
        self.stack.iter_mut().chain(self.low.iter_mut().flatten())
    }
}

fn low_index(address: Word) -> Run<usize> {
    if address < LOW_WORDS {
        return Ok(address as usize);
    }
    Err(Stop::Message(format!("wild address: there is no word of memory at {}", address as i64).into()))
}
