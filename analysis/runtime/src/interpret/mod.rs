//! The interpreters of the stages before assembly, and the static objects that both set up.

pub(crate) mod core;
pub(crate) mod image;
mod slots;
pub(crate) mod term;
mod work;

use cutaway_lowering::LinkedUnit;
use cutaway_lowering::core_ir::Constant;
use text_size::TextRange;

use crate::heap::Heap;
use crate::object::Store;
use crate::system::Run;
use crate::word::Word;

fn static_constant(heap: &mut Heap, constant: &Constant, unit: &LinkedUnit<'_>, range: TextRange) -> Run<Word> {
    match constant {
        Constant::Int { value, .. } => Ok(*value as Word),
        Constant::Float(bits) => heap.new_float(f64::from_bits(*bits)),
        Constant::String(bytes) => heap.new_string(bytes),
        Constant::Location => heap.new_location(unit.location(range)),
    }
}
