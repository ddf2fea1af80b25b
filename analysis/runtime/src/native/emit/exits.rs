//! The ends of blocks: jumps, branches, calls and returns.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_codegen::isa::CallConv;

use super::Emitter;
use crate::native::abi::{Cell, FIRST_FIELD, RAISED, Target};
use crate::native::ir::{Block, BlockId, Callee, Exit, Resume};

impl Emitter<'_, '_> {
    pub(super) fn exit(&mut self, id: BlockId, block: &Block) {
        if matches!(block.exit, Exit::Call(_, Some(_))) {
            self.as_chore("is there room on the stack?", Self::check_stack);
        }
        let operands = self.operands(&block.operands);
        match block.exit {
            Exit::Jump(start) if start <= id => self.repeat(&self.loops[&start].clone(), operands),
            Exit::Jump(target) => self.arrive(target, operands),
            Exit::Branch(targets) => {
                let condition = block.operands[0].as_value().and_then(|value| self.conditions.get(&value).copied());
                let [yes, no] = targets.map(|target| match self.function.blocks[target].exit {
                    Exit::Raise | Exit::Stopped => self.out.new_cold_block(),
                    _ => self.out.new_block(),
                });
                self.out.cursor().ins().brif(condition.unwrap_or(operands[0]), yes, &[], no, &[]);
                for (branch, target) in [yes, no].into_iter().zip(targets) {
                    self.out.switch_to(branch);
                    self.arrive(target, Vec::new());
                }
            }
            Exit::Call(callee, None) => _ = self.call(callee, &operands, true),
            Exit::Call(callee, Some(resume)) => {
                self.keep_needed_from(block.steps.len() + 1);
                self.save(|_, _| true);
                let call = self.call(callee, &operands, false);
                self.record_roots(call);
                self.as_chore("did it raise an exception?", |it| it.resume(call, resume));
            }
            Exit::Return => self.leave(operands[0]),
            Exit::Raise => {
                self.out.set_cell(Cell::Exception, operands[0]);
                let raised = self.out.constant(RAISED as i64);
                self.leave(raised);
            }
            Exit::Stopped => self.never_reached(),
        }
    }

    fn call(&mut self, callee: Callee, operands: &[clif::Value], is_tail: bool) -> clif::Inst {
        let arguments = [&[self.state.heap_top], operands].concat();
        match callee {
            Callee::Known(entry) => {
                let function = self.out.import(Target::Entry(entry), arguments.len());
                let mut cursor = self.out.cursor();
                if is_tail {
                    cursor.ins().return_call(function, &arguments)
                } else {
                    cursor.ins().call(function, &arguments)
                }
            }
            Callee::Closure(count) => {
                let descriptor = self.out.load(operands[operands.len() - 1], FIRST_FIELD);
                let code = self.out.load(descriptor, 8 * (count as i32 - 1));
                let signature = self.out.signature(CallConv::Tail, arguments.len());
                let mut cursor = self.out.cursor();
                if is_tail {
                    cursor.ins().return_call_indirect(signature, code, &arguments)
                } else {
                    cursor.ins().call_indirect(signature, code, &arguments)
                }
            }
        }
    }

    fn resume(&mut self, call: clif::Inst, Resume { returned, raised }: Resume) {
        let results = self.out.function.dfg.inst_results(call);
        let result = results[0];
        self.state.heap_top = results[1];
        let has_raised = self.out.cursor().ins().icmp_imm_s(IntCC::Equal, result, RAISED as i64);
        let usual = self.out.rarely(has_raised, &[]);
        match raised {
            Some(handler) => {
                let exception = self.out.cell(Cell::Exception);
                self.arrive(handler, vec![exception]);
            }
            None => self.leave(result),
        }
        self.out.switch_to(usual);
        self.arrive(returned, vec![result]);
    }

    fn leave(&mut self, result: clif::Value) {
        let heap_top = self.state.heap_top;
        self.out.cursor().ins().return_(&[result, heap_top]);
    }
}
