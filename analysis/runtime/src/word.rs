//! The 64-bit words that every engine computes with. The top two bits tell what a word is.
//!
//! | Top bits | Meaning |
//! |---|---|
//! | `00`, `11` | a 63-bit integer, as it is |
//! | `01` | 2^62 plus an address in the heap |
//! | `10` | 2^63 plus the number of a piece of code |

pub(crate) type Word = u64;

const POINTER: Word = 1 << 62;
const CODE: Word = 1 << 63;

#[inline]
pub(crate) fn is_int(word: Word) -> bool {
    word.wrapping_add(POINTER) < CODE
}

#[inline]
pub(crate) fn is_pointer(word: Word) -> bool {
    word >> 62 == 1
}

#[inline]
pub(crate) fn pointer(address: usize) -> Word {
    POINTER + address as Word
}

/// For a word that is not a pointer, this is past the end of any heap.
#[inline]
pub(crate) fn address(word: Word) -> usize {
    usize::try_from(word.wrapping_sub(POINTER)).unwrap_or(usize::MAX)
}

#[inline]
pub(crate) fn code(index: usize) -> Word {
    CODE + index as Word
}

/// For a word that is not code, this is past the end of any program.
#[inline]
pub(crate) fn code_index(word: Word) -> usize {
    usize::try_from(word.wrapping_sub(CODE)).unwrap_or(usize::MAX)
}
