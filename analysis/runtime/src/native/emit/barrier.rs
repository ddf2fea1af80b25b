//! The write barrier. A minor collection does not look at old objects, so it needs a log of those fields of theirs
//! that may point to young ones.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_codegen::isa::TargetIsa;

use super::builder::{Builder, KEEPS_REGISTERS};
use super::{Emitted, Emitter};
use crate::native::abi::{Cell, Service, Target};
use crate::native::ir::Operand;

impl Emitter<'_, '_> {
    pub(super) fn store_field(&mut self, operand: Operand, value: clif::Value, object: clif::Value, offset: i32) {
        if self.may_move(operand) {
            self.as_chore("might the value be young? then tell the collector", |it| it.barrier(value, object, offset));
        }
        self.out.store(value, object, offset);
    }

    fn barrier(&mut self, value: clif::Value, object: clif::Value, offset: i32) {
        let limit = self.out.cell(Cell::HeapLimit);
        let (is_old, usual) =
            (self.out.cursor().ins().icmp(IntCC::SignedLessThanOrEqual, value, limit), self.out.new_block());
        self.out.jump_if(is_old, usual, &[]);
        // A field that holds a young object is in the log already.
        let replaced = self.out.load(object, offset);
        let low_bit = self.out.cursor().ins().band_imm_s(replaced, 1);
        let if_pointer = self.out.cursor().ins().imul(replaced, low_bit);
        let is_logged = self.out.cursor().ins().icmp(IntCC::SignedGreaterThan, if_pointer, limit);
        self.out.jump_if(is_logged, usual, &[]);
        self.out.function.layout.set_cold(self.out.current);
        let address = self.out.cursor().ins().iadd_imm_s(object, i64::from(offset));
        self.out.call(Target::Remember, &[address, value]);
        self.out.jump(usual, &[]);
        self.out.switch_to(usual);
    }
}

/// The code of [`Target::Remember`].
pub(in crate::native) fn remember(isa: &dyn TargetIsa) -> Emitted {
    let (mut out, parameters) = Builder::new(isa, KEEPS_REGISTERS, 2);
    let (address, value, done) = (parameters[0], parameters[1], out.new_block());

    let limit = out.cell(Cell::HeapLimit);
    let is_in_young_object = out.cursor().ins().icmp(IntCC::SignedGreaterThanOrEqual, address, limit);
    out.jump_if(is_in_young_object, done, &[]);
    let low_bit = out.cursor().ins().band_imm_s(value, 1);
    let is_integer = out.cursor().ins().icmp_imm_s(IntCC::Equal, low_bit, 0);
    out.jump_if(is_integer, done, &[]);

    let top = out.cell(Cell::LogTop);
    out.store(address, top, 0);
    let top = out.cursor().ins().iadd_imm_s(top, 8);
    out.set_cell(Cell::LogTop, top);
    let end = out.cell(Cell::LogEnd);
    let has_room = out.cursor().ins().icmp(IntCC::NotEqual, top, end);
    out.jump_if(has_room, done, &[]);
    out.call(Target::Service(Service::EmptyLog, None), &[]);
    out.jump(done, &[]);

    out.switch_to(done);
    out.cursor().ins().return_(&[]);
    out.into()
}
