//! What native code and its runtime agree on.
//!
//! An integer `n` is the word `2n`. A pointer is odd: one more than the address of the object's first field. A
//! closure's first field is the address of a descriptor, which is even, so the collector passes over it.
//!
//! A function takes the heap's top and then its arguments, and returns its result and the heap's new top.

use cutaway_lowering::primitive::Primitive;

use super::ir::{Entry, MAX_APPLIED};
use crate::system::Site;
use crate::word::Word;

/// From a pointer to its object's first field, and to its header.
pub(super) const FIRST_FIELD: i32 = -1;
pub(super) const HEADER: i32 = -9;

/// The result of a function that raises. No object has this address.
pub(super) const RAISED: Word = 3;

/// A descriptor has the code for each number of arguments, and then this word: the offset of the cell in which a
/// caller notes where it is. That is [`Cell::LibraryCall`] for code of the library, and else [`Cell::Ignored`].
pub(super) const DESCRIPTOR_NOTE: usize = MAX_APPLIED;
pub(super) const DESCRIPTOR_WORDS: usize = MAX_APPLIED + 1;

/// The first words of a run's memory, which one register always points to. The static data follows them.
#[derive(Debug, Clone, Copy)]
pub(super) enum Cell {
    /// Allocation runs down to here, and only young objects lie above.
    HeapLimit,
    StackLimit,
    /// Holds the heap's top only while the runtime may move it.
    HeapTop,
    /// The result of a service.
    Result,
    Exception,
    /// Sites by their number, with 0 for none.
    LibraryCall,
    RaisedAt,
    Ignored,
    Fuel,
    /// The log of old fields that have been given young values.
    LogTop,
    LogEnd,
    /// Where a request for a service jumps to.
    Runtime,
    RuntimeStack,
    /// Native code's registers while the runtime has the processor: 16 general ones and 16 for floats.
    Registers,
    /// The handler in force, when handlers are closures. It is the first of the static roots.
    Handler = Self::Registers as isize + 32,
}

impl Cell {
    pub(super) const fn offset(self) -> i32 {
        self as i32 * 8
    }
}

/// What native code asks of the runtime. The call keeps every register.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Service {
    /// With this many operands.
    Primitive(Primitive, usize),
    /// Make room for this many words.
    Collect(usize),
    EmptyLog,
    StackIsFull,
    OutOfFuel,
}

/// What a call by name leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Entry(Entry),
    Service(Service, Site),
    /// `(address, value)`: the write barrier's slow path, called before the store.
    Remember,
    /// Stands in for the service of this primitive.
    Shortcut(Primitive),
}

pub(super) fn integer(value: i64) -> Word {
    (value << 1) as Word
}

/// The offset of the pointer to the object whose first field is this word of memory.
pub(super) fn pointer_offset(index: usize) -> Word {
    index as Word * 8 + 1
}
