//! A stretch of memory at a fixed address. The system gives it pages only as they are touched.

use memmap2::{MmapMut, MmapOptions};

use crate::system::{Run, Stop};
use crate::word::Word;

pub(super) struct Region(MmapMut);

impl Region {
    pub(super) fn new(words: usize) -> Run<Self> {
        map(words * 8).map(Self)
    }

    /// Asks for large pages from this word on. They make a growing heap or stack much cheaper, and a small one dearer.
    pub(super) fn prefer_large_pages(&self, words: std::ops::Range<usize>) {
        #[cfg(target_os = "linux")]
        let _ = self.0.advise_range(memmap2::Advice::HugePage, words.start * 8, words.len() * 8);
    }

    #[inline]
    pub(super) fn words(&self) -> &[Word] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline]
    pub(super) fn words_mut(&mut self) -> &mut [Word] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    #[inline]
    pub(super) fn address(&self, index: usize) -> Word {
        self.0.as_ptr().addr() as Word + index as Word * 8
    }

    /// The word that an address is in, so a pointer gives its object's first field.
    #[inline]
    pub(super) fn index(&self, address: Word) -> usize {
        (address.wrapping_sub(self.address(0)) / 8) as usize
    }
}

pub(super) fn map(bytes: usize) -> Run<MmapMut> {
    let mapped = MmapOptions::new().len(bytes).no_reserve_swap().map_anon();
    mapped
        .map_err(|error| Stop::Message(format!("cannot reserve memory for native code; use --via asm: {error}").into()))
}
