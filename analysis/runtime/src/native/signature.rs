//! What native code needs to know of each operation: who carries it out, and what it takes and gives.

use cutaway_lowering::primitive::Primitive::{self, *};

use super::ir::{Operation, Step};
use crate::primitives::{float_function, float_function_of_two};

/// Whether its operands are floats that are not boxed.
pub(super) fn takes_floats(primitive: Primitive) -> bool {
    matches!(primitive, FloatEqual | FloatNotEqual | FloatLess | FloatLessEqual | FloatGreater | FloatGreaterEqual)
        || primitive == IntOfFloat
        || (primitive != FloatOfInt && gives_float(primitive))
}

pub(super) fn gives_float(primitive: Primitive) -> bool {
    matches!(primitive, FloatAdd | FloatSub | FloatMul | FloatDiv | FloatOfInt)
        || float_function(primitive).is_some()
        || float_function_of_two(primitive).is_some()
}

/// Whether the runtime allocates its result, and so may collect.
pub(super) fn allocates(primitive: Primitive) -> bool {
    matches!(primitive, FormatFloat | ParseFloat | BlockMake | StringMake | Clock | FloatMulAdd)
}

impl Step {
    /// Whether it need not run when nothing uses its result.
    pub(super) fn is_removable(&self) -> bool {
        // Only a comparison of two cyclic values can go on for ever.
        let has_literal = self.operands.iter().any(|operand| operand.as_value().is_none());
        self.operation.is_removable()
            || (has_literal && matches!(self.operation, Operation::Primitive(Compare | ComparePartial)))
    }
}

impl Operation {
    /// Whether the same operands always give the same result, unless a global is set in between.
    pub(super) fn is_repeatable(self) -> bool {
        match self {
            Self::Primitive(primitive) => {
                primitive.is_test()
                    || takes_floats(primitive)
                    || matches!(
                        primitive,
                        IntAdd | IntSub | IntMul | IntAnd | IntOr | IntXor | Tag | BlockLength | StringLength
                    )
            }
            _ => matches!(self, Self::Below | Self::HasTag(_) | Self::Unbox | Self::Global(_)),
        }
    }

    fn is_removable(self) -> bool {
        match self {
            // These two end the run if the index is outside.
            Self::Primitive(BlockGet | StringGet) => false,
            Self::Primitive(primitive) | Self::Within(primitive) => primitive.is_removable(),
            Self::SetField(_) | Self::SetGlobal(_) | Self::SetHandler | Self::NoteCall | Self::NoteRaise => false,
            _ => true,
        }
    }

    /// Whether its result is always 0 or 1.
    pub(super) fn is_test(self) -> bool {
        match self {
            Self::Primitive(primitive) => primitive.is_test(),
            _ => matches!(self, Self::Below | Self::HasTag(_) | Self::IsString(_)),
        }
    }

    /// Whether its result may be an object that the collector moves.
    pub(super) fn may_give_pointer(self) -> bool {
        match self {
            Self::Primitive(primitive) | Self::Within(primitive) => {
                matches!(primitive, BlockGet | Arguments) || allocates(primitive)
            }
            _ => matches!(self, Self::Box | Self::Allocate(_) | Self::Field(_) | Self::Global(_) | Self::Handler),
        }
    }
}
