//! Calls of the runtime, and the checks that lead to them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, TrapCode};
use cutaway_lowering::primitive::Primitive;

use super::Emitter;
use crate::native::abi::{Cell, Service, Target};
use crate::native::signature::{allocates, gives_float};

impl Emitter<'_, '_> {
    fn serve(&mut self, service: Service, operands: &[clif::Value]) -> clif::Inst {
        self.out.call(Target::Service(service, self.origin.site), operands)
    }

    /// Every pointer that is still needed must be in a slot.
    pub(super) fn serve_and_collect(&mut self, service: Service, operands: &[clif::Value]) {
        let call = self.serve(service, operands);
        self.record_roots(call);
        self.state.heap_top = self.out.cell(Cell::HeapTop);
    }

    /// Has the runtime carry out the primitive of the step `index`.
    pub(super) fn serve_primitive(
        &mut self,
        primitive: Primitive,
        operands: &[clif::Value],
        index: usize,
    ) -> clif::Value {
        let service = Service::Primitive(primitive, operands.len());
        if gives_float(primitive) {
            let bits = operands.iter().map(|&float| self.out.cursor().ins().bitcast(I64, MemFlagsData::new(), float));
            let bits = Vec::from_iter(bits);
            self.serve(service, &bits);
            let memory = self.out.memory();
            return self.out.load_as(F64, memory, Cell::Result.offset());
        }
        if allocates(primitive) {
            self.keep_needed_from(index + 1);
            self.save(|emitter, value| emitter.may_be_pointer[value]);
            self.out.set_cell(Cell::HeapTop, self.state.heap_top);
            self.serve_and_collect(service, operands);
        } else {
            self.serve(service, operands);
        }
        self.out.cell(Cell::Result)
    }

    /// The service must be one that ends the run.
    fn stop_if(&mut self, condition: clif::Value, service: Service, operands: &[clif::Value]) {
        let usual = self.out.rarely(condition, &[]);
        self.serve(service, operands);
        self.never_reached();
        self.out.switch_to(usual);
    }

    /// Leaves a primitive that is about to fail to the runtime, so that the error is the one that every engine gives.
    pub(super) fn fail_if(&mut self, condition: clif::Value, primitive: Primitive, operands: &[clif::Value]) {
        self.stop_if(condition, Service::Primitive(primitive, operands.len()), operands);
    }

    pub(super) fn never_reached(&mut self) {
        self.out.cursor().ins().trap(TrapCode::unwrap_user(1));
    }

    /// Only a function that calls can deepen the stack by more than its own frame, for which there is always room.
    pub(super) fn check_stack(&mut self) {
        if !std::mem::replace(&mut self.state.is_stack_checked, true) {
            let (top, limit) = (self.out.cursor().ins().get_stack_pointer(I64), self.out.cell(Cell::StackLimit));
            let is_full = self.out.cursor().ins().icmp(IntCC::UnsignedLessThan, top, limit);
            self.stop_if(is_full, Service::StackIsFull, &[]);
        }
    }

    pub(super) fn spend_fuel(&mut self) {
        let fuel = self.out.cell(Cell::Fuel);
        let is_spent = self.out.cursor().ins().icmp_imm_s(IntCC::Equal, fuel, 0);
        self.stop_if(is_spent, Service::OutOfFuel, &[]);
        let left = self.out.cursor().ins().iadd_imm_s(fuel, -1);
        self.out.set_cell(Cell::Fuel, left);
    }
}
