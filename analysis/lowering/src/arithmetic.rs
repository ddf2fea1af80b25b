//! What the passes know about primitives. Constant folding and the runtime share the integer arithmetic.

use crate::primitive::Primitive::{self, *};

/// Keeps the low 63 bits and extends their sign.
#[inline]
pub fn wrap(value: i64) -> i64 {
    (value << 1) >> 1
}

impl Primitive {
    /// The result on two integers. `None` if it ends the run, or if this is no operation on two integers.
    #[inline]
    pub fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        let fitting = |result: Option<i64>| result.filter(|&result| wrap(result) == result);
        Some(wrap(match self {
            CheckedAdd => fitting(a.checked_add(b))?,
            CheckedSub => fitting(a.checked_sub(b))?,
            CheckedMul => fitting(a.checked_mul(b))?,
            CheckedDiv => fitting(a.checked_div(b))?,
            IntAdd => a.wrapping_add(b),
            IntSub => a.wrapping_sub(b),
            IntMul => a.wrapping_mul(b),
            IntDiv => a.checked_div(b)?,
            IntRem => a.checked_rem(b)?,
            IntAnd => a & b,
            IntOr => a | b,
            IntXor => a ^ b,
            IntShiftLeft => a << (b & 63),
            IntShiftRight => (a & i64::MAX) >> (b & 63),
            IntShiftRightSigned => a >> (b & 63),
            Same => (a == b).into(),
            NotSame => (a != b).into(),
            IntLess => (a < b).into(),
            IntLessEqual => (a <= b).into(),
            IntGreater => (a > b).into(),
            IntGreaterEqual => (a >= b).into(),
            _ => return None,
        }))
    }

    /// Gives `true` or `false`, so a conditional can branch on it directly.
    pub fn is_test(self) -> bool {
        matches!(self, Same | NotSame | IsInt | IsFunction | IntLess | IntLessEqual | IntGreater | IntGreaterEqual)
            || matches!(
                self,
                FloatEqual | FloatNotEqual | FloatLess | FloatLessEqual | FloatGreater | FloatGreaterEqual
            )
    }

    /// Is called only for its effect, and gives `()`.
    pub(crate) fn gives_unit(self) -> bool {
        matches!(self, BlockSet | StringSet | StringBlit | Write | Flush | Exit)
    }

    /// Has no effect and always ends, so it need not run when nothing uses its result.
    pub fn is_removable(self) -> bool {
        !self.gives_unit()
            && !matches!(self, IntDiv | IntRem | BlockMake | StringMake | Compare | ComparePartial | ReadByte)
            && !matches!(self, CheckedAdd | CheckedSub | CheckedMul | CheckedDiv)
    }
}
