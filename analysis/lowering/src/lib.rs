//! The compiler pipeline that every language shares: Core, CPS, closures, assembly.
//!
//! [`lower`] takes one unit to a stage, without looking at any other. A [`Program`] puts units together.

pub mod arithmetic;
pub mod asm;
pub mod cancellation;
pub mod captures;
pub mod core_ir;
mod listing;
mod names;
mod passes;
mod pipeline;
pub mod primitive;
mod print;
mod program;
mod stage;
pub mod strictness;
pub mod term;
mod validate;

pub use listing::{Listing, MAX_VIEW_BYTES, Mapping, TooLarge};
pub use names::{Root, Symbol};
pub use passes::inline::{INLINE_DEPTH, may_be_inlined};
pub use pipeline::{Code, Lowered, lower, lower_among};
pub use print::{quote, steers_terminal};
pub use program::{Linked, LinkedUnit, Location, Program, ProgramUnit};
pub use stage::{Passes, Stage, Strategy};

/// Runs one level of a recursion whose depth follows the input, growing the stack if need be. It is a
/// [checkpoint](cancellation::checkpoint) too.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    cancellation::checkpoint();
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
