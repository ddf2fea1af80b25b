//! The heap and its copying collector.
//!
//! Static objects come first and keep their addresses; the rest is allocated by bumping a pointer through zeroed
//! memory. An object is a header, then its words, and a pointer goes to the first of those. Allocation never collects:
//! it fails with [`Stop::NeedSpace`], and the engine, which knows its roots, collects and tries again.

use cutaway_lowering::asm::Object;

use crate::object::{Header, Kind, NO_SUCH_FIELD, Store, half_of};
use crate::system::{Run, Stop};
use crate::word::{self, Word};

/// The least room that a collection leaves, if the limit allows. It is small enough to stay in the cache.
const NURSERY_WORDS: usize = 1 << 15;
/// After a collection there is room for this many times what it had to visit.
const GROWTH: usize = 2;

const CORRUPT: Stop = Stop::Fault("the heap is corrupt");

pub(crate) struct Heap {
    memory: Vec<Word>,
    /// The other half, kept between collections.
    spare: Vec<Word>,
    /// Where the static objects end, once they are sealed.
    statics: Option<usize>,
    top: usize,
    /// The most words in one half, beyond the static objects.
    limit: usize,
    /// `top` just after the last collection.
    last_top: usize,
    allocated_earlier: u64,
    pub(crate) closure_words: u64,
    pub(crate) collections: u64,
}

impl Heap {
    /// Until [`Heap::seal`], all that is allocated is static.
    pub(crate) fn new(bytes: u64) -> Self {
        Self {
            memory: Vec::new(),
            spare: Vec::new(),
            statics: None,
            top: 0,
            limit: half_of(bytes),
            last_top: 0,
            allocated_earlier: 0,
            closure_words: 0,
            collections: 0,
        }
    }

    pub(crate) fn seal(&mut self) -> Run<()> {
        (self.statics, self.last_top) = (Some(self.top), self.top);
        self.extend_to(self.top + self.limit.min(NURSERY_WORDS.max(self.top)))
    }

    /// Lets `fill` allocate in a sealed heap, which grows if need be. The objects may move at the next collection.
    pub(crate) fn without_collecting<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> T {
        let statics = self.statics.take();
        let result = fill(self);
        self.statics = statics;
        result
    }

    pub(crate) fn words_allocated(&self) -> u64 {
        self.statics.map_or(0, |_| self.allocated_earlier + (self.top - self.last_top) as u64)
    }

    fn extend_to(&mut self, words: usize) -> Run<()> {
        self.memory.try_reserve_exact(words.saturating_sub(self.memory.len())).map_err(|_| Stop::HeapFull)?;
        self.memory.resize(words, 0);
        Ok(())
    }

    #[cold]
    fn run_short(&mut self, words: usize) -> Run<()> {
        if self.statics.is_some() { Err(Stop::NeedSpace(words)) } else { self.extend_to(2 * self.top + words) }
    }

    /// The words of the block or closure that has just been allocated with this header.
    #[inline]
    pub(crate) fn newest(&mut self, header: Header) -> &mut [Word] {
        &mut self.memory[self.top - header.size()..self.top]
    }

    pub(crate) fn object(&mut self, object: Object, fields: &[Word]) -> Run<Word> {
        let pointer = self.allocate(Header::of(object, fields.len())?)?;
        self.memory[word::address(pointer)..self.top].copy_from_slice(fields);
        if object == Object::Closure {
            self.closure_words += 1 + fields.len() as u64;
        }
        Ok(pointer)
    }

    /// A closure of nothing but code. It is meant to be static, so it does not count as closure words.
    pub(crate) fn bare_closure(&mut self, code: usize) -> Run<Word> {
        self.object(Object::Continuation, &[word::code(code)])
    }

    #[inline]
    fn field_address(&self, object: Word, index: Word) -> Run<usize> {
        let address = word::address(object);
        match self.memory.get(address.wrapping_sub(1)).map(|&header| Header(header)) {
            Some(header) if header.holds_values() && index < header.size() as Word => Ok(address + index as usize),
            _ => Err(NO_SUCH_FIELD),
        }
    }

    pub(crate) fn fields(&self, object: Word, kind: Kind) -> Run<&[Word]> {
        let size = self.size_of(object, kind)?;
        Ok(&self.memory[word::address(object)..][..size])
    }

    /// Any word that has been allocated, whatever object it belongs to.
    #[inline]
    pub(crate) fn word_at(&mut self, pointer: Word) -> Option<&mut Word> {
        self.memory[..self.top].get_mut(word::address(pointer))
    }

    /// Copies what `roots` and the static objects reach, by Cheney's algorithm, and leaves room for `needed` words.
    pub(crate) fn collect<'a>(&mut self, needed: usize, roots: impl IntoIterator<Item = &'a mut Word>) -> Run<()> {
        if needed > self.limit {
            return Err(Stop::HeapFull);
        }
        let statics = self.statics.unwrap_or(self.top);
        let mut to = std::mem::take(&mut self.spare);
        to.clear();
        to.try_reserve_exact(self.top).map_err(|_| Stop::HeapFull)?;
        to.extend_from_slice(&self.memory[..statics]);
        let mut copier = Copier { from: &mut self.memory[..self.top], to, statics };
        let mut root_count = 0;
        for root in roots {
            *root = copier.forward(*root)?;
            root_count += 1;
        }
        let to = copier.scan()?;

        self.allocated_earlier = self.words_allocated();
        self.collections += 1;
        (self.top, self.last_top) = (to.len(), to.len());
        self.spare = std::mem::replace(&mut self.memory, to);
        let live = self.top - statics;
        self.require_room(live, needed)?;
        let room = needed + NURSERY_WORDS.max(GROWTH * (self.top + root_count));
        self.extend_to(statics + self.limit.min(live + room))
    }
}

impl Store for Heap {
    #[inline]
    fn words(&self) -> &[Word] {
        &self.memory
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [Word] {
        &mut self.memory
    }

    fn limit(&self) -> usize {
        self.limit
    }

    #[inline]
    fn reserve(&mut self, words: usize) -> Run<()> {
        if words <= self.memory.len() - self.top { Ok(()) } else { self.run_short(words) }
    }

    #[inline]
    fn allocate(&mut self, header: Header) -> Run<Word> {
        self.reserve(header.footprint())?;
        let start = self.top;
        self.memory[start] = header.0;
        self.top += header.footprint();
        Ok(word::pointer(start + 1))
    }

    fn block(&mut self, fields: &[Word]) -> Run<Word> {
        self.object(Object::Block { tag: 0 }, fields)
    }

    fn filled_block(&mut self, length: usize, value: Word) -> Run<Word> {
        let pointer = self.allocate(Header::new(Kind::Block, 0, length)?)?;
        self.memory[word::address(pointer)..self.top].fill(value);
        Ok(pointer)
    }

    #[inline]
    fn header(&self, value: Word) -> Option<Header> {
        let start = word::address(value).wrapping_sub(1);
        let header = Header(*self.memory.get(start)?);
        (start + header.footprint() <= self.top).then_some(header)
    }

    #[inline]
    fn field(&self, object: Word, index: Word) -> Run<Word> {
        self.memory.get(self.field_address(object, index)?).copied().ok_or(NO_SUCH_FIELD)
    }

    #[inline]
    fn set_field(&mut self, object: Word, index: Word, value: Word) -> Run<()> {
        let address = self.field_address(object, index)?;
        self.memory.get_mut(address).map(|field| *field = value).ok_or(NO_SUCH_FIELD)
    }
}

struct Copier<'a> {
    from: &'a mut [Word],
    to: Vec<Word>,
    statics: usize,
}

impl Copier<'_> {
    /// Where the object that `value` points to is from now on.
    #[inline]
    fn forward(&mut self, value: Word) -> Run<Word> {
        if !word::is_pointer(value) || word::address(value) <= self.statics {
            return Ok(value);
        }
        let start = word::address(value) - 1;
        let header = *self.from.get(start).ok_or(CORRUPT)?;
        if word::is_pointer(header) {
            return Ok(header);
        }
        let object = self.from.get(start..start + Header(header).footprint());
        let object = object.filter(|object| self.to.len() + object.len() <= self.from.len()).ok_or(CORRUPT)?;
        let moved = word::pointer(self.to.len() + 1);
        self.to.extend_from_slice(object);
        self.from[start] = moved;
        Ok(moved)
    }

    fn scan(mut self) -> Run<Vec<Word>> {
        let mut next = 0;
        while let Some(&header) = self.to.get(next) {
            let end = next + Header(header).footprint();
            if end > self.to.len() {
                return Err(CORRUPT);
            }
            if Header(header).holds_values() {
                for field in next + 1..end {
                    self.to[field] = self.forward(self.to[field])?;
                }
            }
            next = end;
        }
        Ok(self.to)
    }
}
