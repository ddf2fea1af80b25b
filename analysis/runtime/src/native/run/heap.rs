//! The heap of a native run. In one region lie the static data, the write barrier's log, two halves for old objects,
//! and last the nursery.

use std::ops::Range;

use super::region::Region;
use crate::native::abi::{Cell, integer};
use crate::native::statics::Statics;
use crate::object::{Header, Kind, NO_SUCH_FIELD, Store};
use crate::system::{Run, Stop};
use crate::word::{self, Word};

/// About the size of the region, in times the most that may be live.
pub(super) const SPAN: usize = 5;
const LOG_WORDS: usize = 1 << 12;
/// An object of the runtime's that is larger than this starts out old.
const MAX_YOUNG_WORDS: usize = 1 << 10;
/// Between two spaces, so that a pointer to an empty object, which is one past its header, is in no other.
const GAP_WORDS: usize = 1 << 9;
/// A space that stays smaller than this touches only small pages.
const SMALL_WORDS: usize = 1 << 15;

pub(super) struct Heap {
    pub(super) region: Region,
    /// The most words that may be live.
    pub(super) limit: usize,
    pub(super) static_roots: Range<usize>,
    log_start: usize,
    /// The fields that have been taken out of the log.
    pub(super) remembered: Vec<usize>,
    /// The old objects, and the start of the other half.
    pub(super) old: Range<usize>,
    pub(super) spare: usize,
    /// A major collection is due when the old objects take more words than this.
    pub(super) old_allowance: usize,
    /// It always ends at the same word.
    pub(super) nursery: Range<usize>,
}

impl Heap {
    pub(super) fn new(statics: &Statics, limit: usize) -> Run<Self> {
        let log_start = statics.words.len();
        // A half may have to take in a full nursery when it is at the limit itself.
        let (first_half, half_words) = (log_start + LOG_WORDS + GAP_WORDS, 2 * limit + GAP_WORDS);
        let end = first_half + 2 * half_words + limit;
        let mut region = Region::new(end + GAP_WORDS)?;
        region.prefer_large_pages(
            first_half + SMALL_WORDS..(end.saturating_sub(SMALL_WORDS)).max(first_half + SMALL_WORDS),
        );
        let base = region.address(0);
        let words = region.words_mut();
        words[..log_start].copy_from_slice(&statics.words);
        statics.offsets.iter().for_each(|&index| words[index] += base);
        let mut heap = Self {
            region,
            limit,
            static_roots: statics.roots.clone(),
            log_start,
            remembered: Vec::new(),
            old: first_half..first_half,
            spare: first_half + half_words,
            old_allowance: 0,
            nursery: end..end,
        };
        heap.point(Cell::LogTop, log_start);
        heap.point(Cell::LogEnd, log_start + LOG_WORDS);
        heap.plan_major_collection(0);
        heap.renew_nursery(0, 0);
        Ok(heap)
    }

    #[inline]
    pub(super) fn cell(&mut self, cell: Cell) -> &mut Word {
        &mut self.region.words_mut()[cell as usize]
    }

    #[inline]
    pub(super) fn register(&mut self, number: usize) -> &mut Word {
        &mut self.region.words_mut()[Cell::Registers as usize + number]
    }

    pub(super) fn point(&mut self, cell: Cell, index: usize) {
        *self.cell(cell) = self.region.address(index);
    }

    fn index_in(&self, cell: Cell) -> usize {
        self.region.index(self.region.words()[cell as usize])
    }

    /// A native value as the primitives take it.
    #[inline]
    pub(super) fn read(&self, value: Word) -> Word {
        if value & 1 == 0 { (value as i64 >> 1) as Word } else { word::pointer(self.region.index(value)) }
    }

    #[inline]
    pub(super) fn native(&self, value: Word) -> Word {
        if word::is_pointer(value) { self.region.address(word::address(value)) + 1 } else { integer(value as i64) }
    }

    pub(super) fn empty_log(&mut self) {
        let logged = &self.region.words()[self.log_start..self.index_in(Cell::LogTop)];
        // A field is logged again each time that it goes from old to young, so a loop could fill any memory.
        if self.remembered.len() + logged.len() > self.remembered.capacity() {
            self.remembered.sort_unstable();
            self.remembered.dedup();
            self.remembered.reserve(self.remembered.len() + logged.len());
        }
        self.remembered.extend(logged.iter().map(|&address| self.region.index(address)));
        self.point(Cell::LogTop, self.log_start);
    }

    /// Takes words from the nursery, and gives the first.
    pub(super) fn take_young(&mut self, words: usize) -> Run<usize> {
        self.reserve(words)?;
        let start = self.index_in(Cell::HeapTop) - words;
        self.point(Cell::HeapTop, start);
        Ok(start)
    }

    /// An object with every word set to this native value.
    fn filled(&mut self, header: Header, value: Word) -> Run<Word> {
        let words = header.footprint();
        let holds_young = value & 1 == 1 && self.region.index(value) >= self.nursery.start;
        let start = if !starts_old(words) {
            self.take_young(words)?
        } else if holds_young || self.old.len() + words > self.old_allowance {
            return Err(Stop::NeedSpace(words));
        } else {
            self.old.end += words;
            self.old.end - words
        };
        let object = &mut self.region.words_mut()[start..][..words];
        object[0] = header.0;
        object[1..].fill(value);
        Ok(word::pointer(start + 1))
    }

    #[inline]
    fn field_index(&self, object: Word, index: Word) -> Run<usize> {
        let header = self.header(object).filter(|header| header.holds_values() && index < header.size() as Word);
        header.map(|_| word::address(object) + index as usize).ok_or(NO_SUCH_FIELD)
    }
}

pub(super) fn starts_old(words: usize) -> bool {
    words > MAX_YOUNG_WORDS
}

impl Store for Heap {
    #[inline]
    fn words(&self) -> &[Word] {
        self.region.words()
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [Word] {
        self.region.words_mut()
    }

    fn limit(&self) -> usize {
        self.limit
    }

    fn reserve(&mut self, words: usize) -> Run<()> {
        if self.index_in(Cell::HeapTop) - self.nursery.start < words { Err(Stop::NeedSpace(words)) } else { Ok(()) }
    }

    fn allocate(&mut self, header: Header) -> Run<Word> {
        self.filled(header, 0)
    }

    fn block(&mut self, fields: &[Word]) -> Run<Word> {
        let block = self.filled_block(fields.len(), 0)?;
        (0..).zip(fields).try_for_each(|(index, &field)| self.set_field(block, index, field))?;
        Ok(block)
    }

    fn filled_block(&mut self, length: usize, value: Word) -> Run<Word> {
        self.filled(Header::new(Kind::Block, 0, length)?, self.native(value))
    }

    #[inline]
    fn header(&self, value: Word) -> Option<Header> {
        word::is_pointer(value).then(|| Header(self.words()[word::address(value) - 1]))
    }

    #[inline]
    fn field(&self, object: Word, index: Word) -> Run<Word> {
        Ok(self.read(self.words()[self.field_index(object, index)?]))
    }

    fn set_field(&mut self, object: Word, index: Word, value: Word) -> Run<()> {
        let (field, value) = (self.field_index(object, index)?, self.native(value));
        if field < self.nursery.start {
            self.remembered.push(field);
        }
        self.words_mut()[field] = value;
        Ok(())
    }
}
