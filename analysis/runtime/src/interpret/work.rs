//! What the Core interpreter still has to do, and how a continuation keeps that in the heap.

use cutaway_lowering::core_ir::ExprId;

use crate::word::Word;

#[derive(Clone, Copy)]
pub(super) enum Work {
    /// Goes on with an expression, of which `done` operands or statements have been evaluated.
    Continue { expr: ExprId, done: u32 },
    /// Applies the top value to the `count` values under it, the first of them topmost.
    Apply { count: u32, at: ExprId },
    /// Ends a `Try` whose body has given a value. A raise cuts the values back to `height` instead.
    Handle { expr: ExprId, height: usize },
    /// Leaves the current frame for the caller's.
    Return { unit: u32, base: usize },
}

impl Work {
    /// Two integers, which the collector leaves alone. The variant is in the low two bits of the first.
    pub(super) fn to_words(self) -> [Word; 2] {
        let (variant, index, number) = match self {
            Self::Continue { expr, done } => (0, expr.into_raw().into(), done.into()),
            Self::Apply { count, at } => (1, at.into_raw().into(), count.into()),
            Self::Handle { expr, height } => (2, expr.into_raw().into(), height as Word),
            Self::Return { unit, base } => (3, unit, base as Word),
        };
        [Word::from(index) << 2 | variant, number]
    }

    pub(super) fn from_words([first, number]: [Word; 2]) -> Self {
        let index = (first >> 2) as u32;
        let expr = ExprId::from_raw(index.into());
        match first & 3 {
            0 => Self::Continue { expr, done: number as u32 },
            1 => Self::Apply { count: number as u32, at: expr },
            2 => Self::Handle { expr, height: number as usize },
            _ => Self::Return { unit: index, base: number as usize },
        }
    }
}
