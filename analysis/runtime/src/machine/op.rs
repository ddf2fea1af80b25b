//! The operations that the machine's loop runs, one for each instruction.

use cutaway_lowering::asm::Operator;
use cutaway_lowering::primitive::Primitive;

use crate::object::Header;
use crate::word::Word;

/// A register's number, or an operation's index.
pub(super) type Id = u32;

#[derive(Debug, Clone, Copy)]
pub(super) enum Op {
    Constant {
        to: Id,
        value: Word,
    },
    Copy {
        to: Id,
        from: Id,
    },
    Load {
        to: Id,
        address: Id,
    },
    Store {
        address: Id,
        from: Id,
    },
    LoadField {
        to: Id,
        object: Id,
        index: u32,
    },
    StoreField {
        object: Id,
        index: u32,
        from: Id,
    },
    LoadIndexed {
        to: Id,
        object: Id,
        index: Id,
    },
    StoreIndexed {
        object: Id,
        index: Id,
        from: Id,
    },
    Arithmetic {
        to: Id,
        left: Id,
        operator: Operator,
        right: Id,
    },
    Wrap {
        to: Id,
        from: Id,
    },
    Allocate {
        to: Id,
        header: Header,
        is_closure: bool,
    },
    /// `call` indexes `Decoded::calls`; `a` and `b` repeat its first operands.
    Call {
        to: Id,
        primitive: Primitive,
        a: Id,
        b: Id,
        call: u32,
    },
    Jump {
        target: Id,
    },
    JumpIndirect {
        code: Id,
    },
    JumpIfEqual {
        left: Id,
        right: Id,
        target: Id,
    },
    JumpIfGreater {
        left: Id,
        right: Id,
        target: Id,
    },
    Abort {
        exception: Id,
    },
    Push {
        from: Id,
    },
    Pop {
        to: Id,
    },
    Halt {
        result: Id,
    },
    /// Stands after the last instruction.
    End,

    // Jumps that also leave a note of where they are, for the report of a run-time error.
    CallLibrary {
        target: Id,
    },
    CallUnknown {
        code: Id,
    },
    Raise {
        code: Id,
    },

    // Fused operations, named after their parts.
    AddWrap {
        to: Id,
        left: Id,
        right: Id,
    },
    SubtractWrap {
        to: Id,
        left: Id,
        right: Id,
    },
    MultiplyWrap {
        to: Id,
        left: Id,
        right: Id,
    },
    CopyCopy {
        to: [Id; 2],
        from: [Id; 2],
    },
    ConstantStoreField {
        constant: Id,
        value: Word,
        object: Id,
        index: u32,
    },
    ConstantJumpIfEqual {
        constant: Id,
        value: Word,
        left: Id,
        target: Id,
    },
    ConstantJumpIfGreater {
        constant: Id,
        value: Word,
        left: Id,
        right: Id,
        target: Id,
    },
    /// Adds `addend`, which is the constant or its negative.
    ConstantAddWrap {
        constant: Id,
        value: i32,
        to: Id,
        left: Id,
        addend: i32,
    },
    CopyJump {
        to: Id,
        from: Id,
        target: Id,
    },
    CopyCopyJump {
        to: [Id; 2],
        from: [Id; 2],
        target: Id,
    },
    /// An allocation, and the `skipped` instructions that fill it from `Decoded::fields`, starting at `first`.
    Build {
        to: Id,
        header: Header,
        is_closure: bool,
        first: u32,
        skipped: u32,
    },
    /// Loads of two neighbouring fields.
    LoadPair {
        to: [Id; 2],
        object: Id,
        index: u32,
    },
}

/// The register that a field is filled from, and the constant that is loaded into it first, if any.
pub(super) type Field = (Id, Option<Word>);
