//! The validators, one for each form of code. Each reports the first fault that it finds.

type Verdict = Result<(), String>;

/// Gives the fault described by the rest of the arguments unless the first holds.
macro_rules! require {
    ($holds:expr, $($fault:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($fault)+));
        }
    };
}

mod asm;
mod core;
mod term;

pub(crate) use self::asm::validate as asm;
pub(crate) use self::core::validate as core;
pub(crate) use self::term::validate as term;
use crate::primitive::Primitive;

fn primitive_arity(primitive: Primitive, operands: usize) -> Verdict {
    require!(operands == primitive.arity(), "`{}` is given {operands} operands", primitive.name());
    Ok(())
}
