//! Allocates by moving the heap's top down. Objects that are made one after another share one check for room.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::Emitter;
use crate::native::abi::{Cell, HEADER, Service};
use crate::native::ir::{Operation, Step};
use crate::native::signature::allocates;
use crate::object::Header;

/// One check covers no more than this, unless a single object is larger. So a small heap is not full too soon.
const MAX_SHARED_WORDS: usize = 64;

fn words_of(step: &Step) -> usize {
    if matches!(step.operation, Operation::Allocate(_) | Operation::Box) { 1 + step.operands.len() } else { 0 }
}

impl Emitter<'_, '_> {
    /// Makes the object of the first of `steps`, which is the step `index` of its block.
    pub(super) fn allocate(&mut self, header: Header, steps: &[Step], index: usize) -> clif::Value {
        if self.reserved == 0 {
            let mut words = words_of(&steps[0]);
            let may_collect = |step: &Step| matches!(step.operation, Operation::Primitive(it) if allocates(it));
            for step in steps[1..].iter().take_while(|step| !may_collect(step)) {
                if words + words_of(step) > MAX_SHARED_WORDS {
                    break;
                }
                words += words_of(step);
            }
            self.as_chore("is there room in the heap?", |it| it.reserve(words, index));
        }
        self.reserved -= words_of(&steps[0]);
        let (top, start) = (self.state.heap_top, self.reserved as i32 * 8);
        let header = self.out.constant(header.0 as i64);
        self.out.store(header, top, start);
        for (offset, &field) in (start + 8..).step_by(8).zip(&steps[0].operands) {
            let field = self.operand(field);
            self.out.store(field, top, offset);
        }
        self.out.cursor().ins().iadd_imm_s(top, i64::from(start - HEADER))
    }

    fn reserve(&mut self, words: usize, index: usize) {
        self.keep_needed_from(index);
        let held = self.state.places.iter().filter_map(|(&value, place)| Some((value, place.held?)));
        let (pointers, mut arguments): (Vec<_>, Vec<_>) = held.filter(|&(value, _)| self.may_be_pointer[value]).unzip();
        let (old_top, limit) = (self.state.heap_top, self.out.cell(Cell::HeapLimit));
        let top = self.out.cursor().ins().iadd_imm_s(old_top, -8 * words as i64);
        let is_full = self.out.cursor().ins().icmp(IntCC::UnsignedLessThan, top, limit);
        arguments.push(top);
        let usual = self.out.rarely(is_full, &arguments);

        // Only the path that collects pays for the slots.
        let before = self.state.clone();
        self.save(|emitter, value| emitter.may_be_pointer[value]);
        self.serve_and_collect(Service::Collect(words), &[]);
        let mut moved = Vec::from_iter(pointers.iter().map(|&value| self.fetch(value)));
        moved.push(self.state.heap_top);
        self.out.jump(usual, &moved);

        self.out.switch_to(usual);
        self.state = before;
        for value in pointers {
            self.state.places.entry(value).or_default().held = Some(self.out.new_parameter(usual, I64));
        }
        self.state.heap_top = self.out.new_parameter(usual, I64);
        self.reserved = words;
    }
}
