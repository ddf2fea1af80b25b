//! The objects of a heap: a header, then the object's words. A pointer goes to the first of those.

use cutaway_lowering::Location;
use cutaway_lowering::asm::Object;

use crate::system::{Run, Stop};
use crate::word::{self, Word};

pub(crate) const NO_SUCH_FIELD: Stop = Stop::Fault("this value has no such field");
pub(crate) const UNFILLED_LOCATION: Stop = Stop::Fault("a location was not filled in");
const WILD: Stop = Stop::Fault("wild address: there is no such word of memory");

/// From the lowest bit: 2 for the kind, 26 for a block's tag, 34 for the size. The top two are clear, which tells a
/// header from the forwarding pointer that the collector puts in its place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header(pub(crate) Word);

pub(crate) const TAG_SHIFT: u32 = 2;
pub(crate) const SIZE_SHIFT: u32 = 28;
const MAX_TAG: u32 = (1 << (SIZE_SHIFT - TAG_SHIFT)) - 1;
const MAX_SIZE: usize = (1 << (62 - SIZE_SHIFT)) - 1;
/// Set in the kinds whose words are not values.
const RAW: Word = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Block = 0,
    Closure = 1,
    String = 2,
    Float = 3,
}

impl Header {
    /// `size` counts bytes for a string, else words.
    #[inline]
    pub(crate) fn new(kind: Kind, tag: u32, size: usize) -> Run<Self> {
        if size > MAX_SIZE {
            return Err(Stop::HeapFull);
        }
        if tag > MAX_TAG {
            return Err(Stop::Fault("a block's tag is too large"));
        }
        Ok(Self(kind as Word | Word::from(tag) << TAG_SHIFT | (size as Word) << SIZE_SHIFT))
    }

    pub(crate) fn of(object: Object, fields: usize) -> Run<Self> {
        match object {
            Object::Block { tag } => Self::new(Kind::Block, tag, fields),
            Object::Closure | Object::Continuation => Self::new(Kind::Closure, 0, fields),
        }
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        [Kind::Block, Kind::Closure, Kind::String, Kind::Float][(self.0 & 3) as usize]
    }

    #[inline]
    pub(crate) fn tag(self) -> u32 {
        (self.0 >> TAG_SHIFT) as u32 & MAX_TAG
    }

    #[inline]
    pub(crate) fn size(self) -> usize {
        (self.0 >> SIZE_SHIFT) as usize
    }

    /// The words that the object takes, this one included.
    #[inline]
    pub(crate) fn footprint(self) -> usize {
        1 + if self.kind() == Kind::String { self.size().div_ceil(8) } else { self.size() }
    }

    #[inline]
    pub(crate) fn holds_values(self) -> bool {
        self.0 & RAW == 0
    }
}

/// The words in each of the two halves of a heap of this many bytes.
pub(crate) fn half_of(bytes: u64) -> usize {
    usize::try_from(bytes / 16).unwrap_or(usize::MAX).min(MAX_SIZE)
}

/// What the primitives need of a heap. Values come and go as [`word`] describes them, however the heap keeps them.
/// Allocation never collects: it fails with [`Stop::NeedSpace`].
pub(crate) trait Store {
    /// The memory that addresses count in.
    fn words(&self) -> &[Word];

    fn words_mut(&mut self) -> &mut [Word];

    /// The most words that may be live.
    fn limit(&self) -> usize;

    /// Makes sure that the next `words` words can be allocated.
    fn reserve(&mut self, words: usize) -> Run<()>;

    /// An object whose words are all 0.
    fn allocate(&mut self, header: Header) -> Run<Word>;

    fn block(&mut self, fields: &[Word]) -> Run<Word>;

    fn filled_block(&mut self, length: usize, value: Word) -> Run<Word>;

    /// The header of the object that `value` points to, if it points to one.
    fn header(&self, value: Word) -> Option<Header>;

    fn field(&self, object: Word, index: Word) -> Run<Word>;

    fn set_field(&mut self, object: Word, index: Word, value: Word) -> Run<()>;

    /// A heap that is nearly full counts as full, or the run would do little but collect.
    fn require_room(&self, live: usize, needed: usize) -> Run<()> {
        if live + needed.max(self.limit() / 16) > self.limit() { Err(Stop::HeapFull) } else { Ok(()) }
    }

    #[inline]
    fn size_of(&self, value: Word, kind: Kind) -> Run<usize> {
        match self.header(value) {
            Some(header) if header.kind() == kind => Ok(header.size()),
            _ => Err(Stop::Fault(match kind {
                Kind::Block => "this value is not a block",
                Kind::Closure => "this value is not a function",
                Kind::String => "this value is not a string",
                Kind::Float => "this value is not a float",
            })),
        }
    }

    /// The values in a block.
    fn values(&self, block: Word) -> Run<impl ExactSizeIterator<Item = Word>> {
        let size = self.size_of(block, Kind::Block)?;
        Ok((0..size).map(move |index| self.field(block, index as Word).unwrap_or(0)))
    }

    #[inline]
    fn float(&self, value: Word) -> Run<f64> {
        self.size_of(value, Kind::Float)?;
        self.words().get(word::address(value)).map(|&bits| f64::from_bits(bits)).ok_or(WILD)
    }

    #[inline]
    fn new_float(&mut self, value: f64) -> Run<Word> {
        let pointer = self.allocate(Header::new(Kind::Float, 0, 1)?)?;
        self.words_mut()[word::address(pointer)] = value.to_bits();
        Ok(pointer)
    }

    #[inline]
    fn bytes(&self, string: Word) -> Run<&[u8]> {
        let size = self.size_of(string, Kind::String)?;
        Ok(&bytemuck::cast_slice(self.words())[word::address(string) * 8..][..size])
    }

    /// All of the memory, in which a string starts at eight times its address.
    #[inline]
    fn all_bytes_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(self.words_mut())
    }

    fn new_string(&mut self, bytes: &[u8]) -> Run<Word> {
        let string = self.allocate(Header::new(Kind::String, 0, bytes.len())?)?;
        self.all_bytes_mut()[word::address(string) * 8..][..bytes.len()].copy_from_slice(bytes);
        Ok(string)
    }

    fn new_location(&mut self, location: Option<&Location>) -> Run<Word> {
        let location = location.ok_or(UNFILLED_LOCATION)?;
        let file = self.new_string(location.file.as_bytes())?;
        self.block(&[file, location.line.into(), location.column.into()])
    }
}
