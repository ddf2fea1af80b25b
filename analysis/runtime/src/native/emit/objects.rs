//! Each kind of step, and the ones that read or change an object.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cutaway_lowering::primitive::Primitive::{self, *};

use super::Emitter;
use super::builder::{KIND_AND_TAG_MASK, KIND_MASK};
use crate::native::abi::{Cell, DESCRIPTOR_NOTE, FIRST_FIELD, HEADER};
use crate::native::ir::{DataId, Operand, Operation, Step};
use crate::native::statics::Static;
use crate::object::{Header, Kind, TAG_SHIFT};
use crate::system::Run;

impl Emitter<'_, '_> {
    /// Writes the first of `steps`, which is the step `index` of its block. Without a result it gives `()`.
    pub(super) fn step(&mut self, steps: &[Step], index: usize) -> Run<Option<clif::Value>> {
        let step = &steps[0];
        let result = match step.operation {
            Operation::Allocate(object) => Some(self.allocate(Header::of(object, step.operands.len())?, steps, index)),
            Operation::Box => Some(self.allocate(Header::new(Kind::Float, 0, 1)?, steps, index)),
            Operation::HasTag(tag) => Some(self.has_tag(step.operands[0], Header::new(Kind::Block, tag, 0)?)),
            _ => self.compute(step, index),
        };
        let (Some(value), Some(condition), true) = (step.result, result, step.operation.is_test()) else {
            return Ok(result);
        };
        self.conditions.insert(value, condition);
        let number = self.out.cursor().ins().uextend(I64, condition);
        Ok(Some(self.tagged(number)))
    }

    /// A test gives Cranelift's own kind of truth value.
    fn compute(&mut self, step: &Step, index: usize) -> Option<clif::Value> {
        let operands = self.operands(&step.operands);
        match step.operation {
            Operation::Primitive(access @ (BlockGet | BlockSet | StringGet | StringSet)) => {
                let length = self.length(operands[0]);
                let is_outside = self.out.cursor().ins().icmp(IntCC::UnsignedGreaterThanOrEqual, operands[1], length);
                self.fail_if(is_outside, access, &operands);
                return self.access(access, &step.operands, &operands);
            }
            Operation::Within(access) => return self.access(access, &step.operands, &operands),
            Operation::Primitive(BlockLength | StringLength) => return Some(self.length(operands[0])),
            Operation::Primitive(Tag) => return Some(self.tag(operands[0])),
            Operation::Primitive(IsFunction) => return Some(self.is_function(operands[0])),
            Operation::Primitive(primitive) => {
                return Some(self.primitive(primitive, &step.operands, &operands, index));
            }
            Operation::Below => {
                return Some(self.out.cursor().ins().icmp(IntCC::UnsignedLessThan, operands[0], operands[1]));
            }
            Operation::IsString(data) => return Some(self.is_string(operands[0], data)),
            Operation::Unbox => return Some(self.out.load_as(F64, operands[0], FIRST_FIELD)),
            Operation::Field(field) => return Some(self.out.load(operands[0], field_offset(field))),
            Operation::Global(data) => {
                let (memory, offset) = (self.out.memory(), self.offset_of(Static::Data(data)));
                return Some(self.out.load(memory, offset));
            }
            Operation::Handler => return Some(self.out.cell(Cell::Handler)),
            Operation::SetField(field) => {
                self.store_field(step.operands[1], operands[1], operands[0], field_offset(field))
            }
            Operation::SetGlobal(data) => {
                let (memory, offset) = (self.out.memory(), self.offset_of(Static::Data(data)));
                self.out.store(operands[0], memory, offset);
            }
            Operation::SetHandler => self.out.set_cell(Cell::Handler, operands[0]),
            Operation::NoteCall => self.note_call(operands.first().copied()),
            Operation::NoteRaise => {
                let site = if self.origin.site.is_some() { self.site() } else { self.out.cell(Cell::LibraryCall) };
                self.out.set_cell(Cell::RaisedAt, site);
            }
            Operation::Allocate(_) | Operation::Box | Operation::HasTag(_) => {}
        }
        None
    }

    fn site(&mut self) -> clif::Value {
        let number = self.sites.number(self.origin.site);
        self.out.constant(number as i64)
    }

    fn note_call(&mut self, closure: Option<clif::Value>) {
        let site = self.site();
        let Some(closure) = closure else { return self.out.set_cell(Cell::LibraryCall, site) };
        let descriptor = self.out.load(closure, FIRST_FIELD);
        let offset = self.out.load(descriptor, DESCRIPTOR_NOTE as i32 * 8);
        let memory = self.out.memory();
        let cell = self.out.cursor().ins().iadd(memory, offset);
        self.out.store(site, cell, 0);
    }

    fn access(&mut self, access: Primitive, given: &[Operand], operands: &[clif::Value]) -> Option<clif::Value> {
        let (object, index) = (operands[0], operands[1]);
        let is_string = matches!(access, StringGet | StringSet);
        let offset = if is_string { self.untagged(index) } else { self.out.cursor().ins().ishl_imm_u(index, 2) };
        let element = self.out.cursor().ins().iadd(object, offset);
        match access {
            BlockGet => return Some(self.out.load(element, FIRST_FIELD)),
            StringGet => {
                let byte = self.out.load_as(I8, element, FIRST_FIELD);
                let byte = self.out.cursor().ins().uextend(I64, byte);
                return Some(self.tagged(byte));
            }
            BlockSet => self.store_field(given[2], operands[2], element, FIRST_FIELD),
            _ => {
                let value = self.untagged(operands[2]);
                let byte = self.out.cursor().ins().ireduce(I8, value);
                self.out.store(byte, element, FIRST_FIELD);
            }
        }
        None
    }

    fn length(&mut self, object: clif::Value) -> clif::Value {
        let size = self.out.size_of(object);
        self.tagged(size)
    }

    fn tag(&mut self, object: clif::Value) -> clif::Value {
        let header = self.out.load(object, HEADER);
        let mut cursor = self.out.cursor();
        let kind = cursor.ins().band_imm_s(header, KIND_MASK);
        let tag = cursor.ins().band_imm_s(header, KIND_AND_TAG_MASK);
        let tag = cursor.ins().ushr_imm_u(tag, i64::from(TAG_SHIFT));
        // Only a block has a tag, and only its kind is 0.
        let number = cursor.ins().isub(tag, kind);
        self.tagged(number)
    }

    fn has_tag(&mut self, object: Operand, empty: Header) -> clif::Value {
        let object = self.operand(object);
        let header = self.out.load(object, HEADER);
        let found = self.out.cursor().ins().band_imm_s(header, KIND_AND_TAG_MASK);
        self.out.cursor().ins().icmp_imm_s(IntCC::Equal, found, empty.0 as i64)
    }

    /// For an integer, gives a block that is always there, so that the caller can read its header without a branch.
    fn some_object(&mut self, value: clif::Value) -> clif::Value {
        let (memory, block) = (self.out.memory(), i64::from(self.offset_of(Static::Arguments) - FIRST_FIELD));
        let mut cursor = self.out.cursor();
        let (is_pointer, block) = (cursor.ins().band_imm_s(value, 1), cursor.ins().iadd_imm_s(memory, block));
        cursor.ins().select(is_pointer, value, block)
    }

    fn is_function(&mut self, value: clif::Value) -> clif::Value {
        let object = self.some_object(value);
        let header = self.out.load(object, HEADER);
        self.out.is_kind(header, Kind::Closure)
    }

    /// Compares the headers and then whole words, since a string is padded with zeros. This may read a little past a
    /// shorter object, which is still inside the run's memory.
    fn is_string(&mut self, value: clif::Value, data: DataId) -> clif::Value {
        let (object, mut difference) = (self.some_object(value), None);
        for (offset, &expected) in (HEADER..).step_by(8).zip(self.statics.object(self.statics.data[data])) {
            let found = self.out.load(object, offset);
            let here = self.out.cursor().ins().bxor_imm_s(found, expected as i64);
            difference = Some(difference.map_or(here, |before| self.out.cursor().ins().bor(before, here)));
        }
        let difference = difference.unwrap_or(object);
        self.out.cursor().ins().icmp_imm_s(IntCC::Equal, difference, 0)
    }
}

fn field_offset(field: u32) -> i32 {
    FIRST_FIELD + field as i32 * 8
}
