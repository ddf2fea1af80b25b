//! Native code for the usual cases of the runtime's busiest primitives. A request costs more than their work.
//!
//! A shortcut is called just as its service is. It asks for that service itself when the case is not a usual one.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC, IntCC::*};
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind};
use cranelift_codegen::isa::TargetIsa;
use cutaway_lowering::primitive::Primitive::{self, *};

use super::Emitted;
use super::builder::{Builder, KEEPS_REGISTERS, KIND_AND_TAG_MASK, KIND_MASK};
use crate::native::abi::{Cell, FIRST_FIELD, HEADER, Service, Target, integer};
use crate::object::{Kind, SIZE_SHIFT};
use crate::primitives::murmur;

/// The most bytes or fields that a shortcut fills or copies. Beyond that, the request is the smaller part.
const MAX_LENGTH: i64 = 256;
/// The most blocks that a comparison can be inside of.
const MAX_DEPTH: u32 = 32;
/// The next field of one block and of the other, and how many are left.
const PENDING_BYTES: i64 = 24;

/// A comparison of cyclic values must spend fuel, if there is any.
pub(in crate::native) fn has_shortcut(primitive: Primitive, is_metered: bool) -> bool {
    matches!(primitive, StringMake | BlockMake | StringBlit | Hash)
        || (matches!(primitive, Compare | ComparePartial) && !is_metered)
}

pub(in crate::native) fn shortcut(primitive: Primitive, isa: &dyn TargetIsa) -> Emitted {
    let (mut out, operands) = Builder::new(isa, KEEPS_REGISTERS, primitive.arity());
    let (unusual, done) = (out.new_cold_block(), out.new_block());
    let result = out.new_parameter(done, I64);
    let mut writer = Shortcut { out, unusual, done };
    match (primitive, &operands[..]) {
        (StringMake, &[length]) => writer.make(Kind::String, length, None),
        (BlockMake, &[length, value]) => writer.make(Kind::Block, length, Some(value)),
        (StringBlit, &[from, start, to, to_start, length]) => writer.blit([from, to], [start, to_start], length),
        (Hash, &[value]) => writer.hash(value),
        (Compare | ComparePartial, &[a, b]) => writer.compare(a, b, primitive == Compare),
        _ => writer.out.jump(unusual, &[]),
    }
    let mut out = writer.out;
    out.switch_to(done);
    out.set_cell(Cell::Result, result);
    out.cursor().ins().return_(&[]);
    out.switch_to(unusual);
    out.call(Target::Service(Service::Primitive(primitive, operands.len()), None), &operands);
    out.cursor().ins().return_(&[]);
    out.into()
}

struct Shortcut {
    out: Builder,
    unusual: clif::Block,
    /// Takes the result.
    done: clif::Block,
}

impl Shortcut {
    fn test(&mut self, a: clif::Value, relation: IntCC, b: clif::Value) -> clif::Value {
        self.out.cursor().ins().icmp(relation, a, b)
    }

    fn is(&mut self, a: clif::Value, relation: IntCC, b: i64) -> clif::Value {
        self.out.cursor().ins().icmp_imm_s(relation, a, b)
    }

    fn plus(&mut self, a: clif::Value, b: i64) -> clif::Value {
        self.out.cursor().ins().iadd_imm_s(a, b)
    }

    fn give_up_if(&mut self, condition: clif::Value) {
        self.out.jump_if(condition, self.unusual, &[]);
    }

    /// Goes on in a new block that others can jump to, and gives its parameters.
    fn start_loop<const N: usize>(&mut self, first: [clif::Value; N]) -> (clif::Block, [clif::Value; N]) {
        let block = self.out.new_block();
        let parameters = first.map(|it| self.out.new_parameter(block, self.out.function.dfg.value_type(it)));
        self.out.jump(block, &first);
        self.out.switch_to(block);
        (block, parameters)
    }

    /// Writes a branch that does not come back.
    fn when(&mut self, condition: clif::Value, write: impl FnOnce(&mut Self)) {
        let (yes, no) = (self.out.new_block(), self.out.new_block());
        self.out.cursor().ins().brif(condition, yes, &[], no, &[]);
        self.out.switch_to(yes);
        write(self);
        self.out.switch_to(no);
    }

    /// Gives the plain number.
    fn short_length(&mut self, length: clif::Value) -> clif::Value {
        let is_long = self.is(length, UnsignedGreaterThan, integer(MAX_LENGTH) as i64);
        self.give_up_if(is_long);
        self.out.cursor().ins().ushr_imm_u(length, 1)
    }

    fn make(&mut self, kind: Kind, length: clif::Value, filling: Option<clif::Value>) {
        let size = self.short_length(length);
        let (end, limit, zero) = (self.out.cell(Cell::HeapTop), self.out.cell(Cell::HeapLimit), self.out.constant(0));
        let bytes = if kind == Kind::String { self.plus(size, 7) } else { self.out.cursor().ins().ishl_imm_u(size, 3) };
        let bytes = self.out.cursor().ins().band_imm_s(bytes, !7);
        let first = self.out.cursor().ins().isub(end, bytes);
        let is_full = self.test(first, UnsignedLessThanOrEqual, limit);
        self.give_up_if(is_full);
        let header = self.out.cursor().ins().ishl_imm_u(size, i64::from(SIZE_SHIFT));
        let (header, top, object) = (self.plus(header, kind as i64), self.plus(first, -8), self.plus(first, 1));
        self.out.store(header, top, 0);
        self.out.set_cell(Cell::HeapTop, top);
        let (again, [field]) = self.start_loop([first]);
        let is_filled = self.test(field, Equal, end);
        self.out.jump_if(is_filled, self.done, &[object]);
        self.out.store(filling.unwrap_or(zero), field, 0);
        let next = self.plus(field, 8);
        self.out.jump(again, &[next]);
    }

    fn blit(&mut self, strings: [clif::Value; 2], starts: [clif::Value; 2], length: clif::Value) {
        let (length, may_overlap) = (self.short_length(length), self.test(strings[0], Equal, strings[1]));
        self.give_up_if(may_overlap);
        let [from, to] = [0, 1].map(|side| {
            // A negative start becomes a huge one.
            let (start, size) = (self.out.cursor().ins().ushr_imm_u(starts[side], 1), self.out.size_of(strings[side]));
            let end = self.out.cursor().ins().iadd(start, length);
            let is_outside = self.test(end, UnsignedGreaterThan, size);
            self.give_up_if(is_outside);
            self.out.cursor().ins().iadd(strings[side], start)
        });
        let mut left = length;
        for unit in [I64, I8] {
            let (again, [count]) = self.start_loop([left]);
            let has_more = self.is(count, UnsignedGreaterThanOrEqual, unit.bytes().into());
            self.when(has_more, |this| {
                let rest = this.plus(count, -i64::from(unit.bytes()));
                let mut cursor = this.out.cursor();
                let (source, target) = (cursor.ins().iadd(from, rest), cursor.ins().iadd(to, rest));
                let unaligned = MemFlagsData::new().with_notrap();
                let copied = cursor.ins().load(unit, unaligned, source, FIRST_FIELD);
                cursor.ins().store(unaligned, copied, target, FIRST_FIELD);
                this.out.jump(again, &[rest]);
            });
            left = count;
        }
        self.out.jump(self.done, &[left]);
    }

    /// Of an integer or a string, whose last bytes are padded with zeros.
    fn hash(&mut self, value: clif::Value) {
        let (start, low_bit) = (self.out.cursor().ins().iconst(I32, 0), self.out.cursor().ins().band_imm_s(value, 1));
        let is_integer = self.is(low_bit, Equal, 0);
        self.when(is_integer, |this| {
            let tagged = this.plus(value, 1);
            let mut cursor = this.out.cursor();
            let folded = [32, 63].into_iter().fold(tagged, |folded, shift| {
                let high = cursor.ins().sshr_imm_u(tagged, shift);
                cursor.ins().bxor(folded, high)
            });
            let data = cursor.ins().ireduce(I32, folded);
            let state = this.mix(start, data);
            this.finish_hash(state);
        });
        let header = self.out.load(value, HEADER);
        let is_string = self.out.is_kind(header, Kind::String);
        let is_other = self.is(is_string, Equal, 0);
        self.give_up_if(is_other);
        let size = self.out.size_of(value);
        let end = self.out.cursor().ins().iadd(value, size);
        let (again, [state, part]) = self.start_loop([start, value]);
        let has_more = self.test(part, UnsignedLessThan, end);
        self.when(has_more, |this| {
            let data = this.out.load_as(I32, part, FIRST_FIELD);
            let next = [this.mix(state, data), this.plus(part, 4)];
            this.out.jump(again, &next);
        });
        let size = self.out.cursor().ins().ireduce(I32, size);
        let state = self.out.cursor().ins().bxor(state, size);
        self.finish_hash(state);
    }

    fn times(&mut self, value: clif::Value, factor: u32) -> clif::Value {
        self.out.cursor().ins().imul_imm_u(value, i64::from(factor))
    }

    fn mix(&mut self, state: clif::Value, data: clif::Value) -> clif::Value {
        let data = self.times(data, murmur::DATA_FACTORS[0]);
        let data = self.out.cursor().ins().rotl_imm_u(data, 15);
        let data = self.times(data, murmur::DATA_FACTORS[1]);
        let state = self.out.cursor().ins().bxor(state, data);
        let state = self.out.cursor().ins().rotl_imm_u(state, 13);
        let state = self.times(state, 5);
        self.out.cursor().ins().iadd_imm_u(state, i64::from(murmur::STEP))
    }

    fn finish_hash(&mut self, mut state: clif::Value) {
        for (shift, factor) in murmur::LAST_ROUNDS {
            let high = self.out.cursor().ins().ushr_imm_u(state, i64::from(shift));
            let mixed = self.out.cursor().ins().bxor(state, high);
            state = self.times(mixed, factor);
        }
        let mut cursor = self.out.cursor();
        let hash = cursor.ins().band_imm_u(state, i64::from(murmur::KEPT_BITS));
        let hash = cursor.ins().uextend(I64, hash);
        let hash = cursor.ins().ishl_imm_u(hash, 1);
        self.out.jump(self.done, &[hash]);
    }

    /// Ends the comparison, unless the two are the same number.
    fn order_by(&mut self, a: clif::Value, less: IntCC, b: clif::Value) {
        let differ = self.test(a, NotEqual, b);
        self.when(differ, |this| {
            let is_less = this.test(a, less, b);
            this.order(is_less);
        });
    }

    fn order(&mut self, is_less: clif::Value) {
        let [before, after] = [-1, 1].map(|order| self.out.constant(integer(order) as i64));
        let order = self.out.cursor().ins().select(is_less, before, after);
        self.out.jump(self.done, &[order]);
    }

    /// It gives up on functions, NaN and deep values. Each block whose later fields wait has an entry in the frame.
    fn compare(&mut self, a: clif::Value, b: clif::Value, is_total: bool) {
        let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, MAX_DEPTH * PENDING_BYTES as u32, 3);
        let slot = self.out.function.create_sized_stack_slot(slot);
        let bottom = self.out.cursor().ins().stack_addr(I64, slot, 0);
        let (pair, [a, b, top]) = self.start_loop([a, b, bottom]);
        let equal = self.out.new_block();
        self.compare_leaves(a, b, is_total, equal);

        let (size, other_size) = (self.out.size_of(a), self.out.size_of(b));
        self.order_by(size, UnsignedLessThan, other_size);
        let is_empty = self.is(size, Equal, 0);
        self.out.jump_if(is_empty, equal, &[]);
        let limit = self.plus(bottom, i64::from(MAX_DEPTH) * PENDING_BYTES);
        let is_deep = self.test(top, Equal, limit);
        self.give_up_if(is_deep);
        let (fields, [left, right, count, entry]) = self.start_loop([a, b, size, top]);
        let (x, y) = (self.out.load(left, FIRST_FIELD), self.out.load(right, FIRST_FIELD));
        let is_last = self.is(count, Equal, 1);
        self.out.jump_if(is_last, pair, &[x, y, entry]);
        for (offset, (value, step)) in [0, 8, 16].into_iter().zip([(left, 8), (right, 8), (count, -1)]) {
            let next = self.plus(value, step);
            self.out.store(next, entry, offset);
        }
        let above = self.plus(entry, PENDING_BYTES);
        self.out.jump(pair, &[x, y, above]);

        self.out.switch_to(equal);
        let (is_all, zero) = (self.test(top, Equal, bottom), self.out.constant(0));
        self.out.jump_if(is_all, self.done, &[zero]);
        let entry = self.plus(top, -PENDING_BYTES);
        let [left, right, count] = [0, 8, 16].map(|offset| self.out.load(entry, offset));
        self.out.jump(fields, &[left, right, count, entry]);
    }

    /// Goes on only if both are blocks, with the same tag.
    fn compare_leaves(&mut self, a: clif::Value, b: clif::Value, is_total: bool, equal: clif::Block) {
        if is_total {
            let is_same = self.test(a, Equal, b);
            self.out.jump_if(is_same, equal, &[]);
        }
        let [is_object, is_other_object] = [a, b].map(|it| self.out.cursor().ins().band_imm_s(it, 1));
        self.order_by(is_object, UnsignedLessThan, is_other_object);
        let are_integers = self.is(is_object, Equal, 0);
        self.when(are_integers, |this| {
            this.order_by(a, SignedLessThan, b);
            this.out.jump(equal, &[]);
        });
        let headers = [a, b].map(|it| self.out.load(it, HEADER));
        let [kind, other_kind] = headers.map(|it| self.out.cursor().ins().band_imm_s(it, KIND_MASK));
        self.order_by(kind, UnsignedLessThan, other_kind);
        let are_strings = self.out.is_kind(kind, Kind::String);
        self.when(are_strings, |this| this.compare_strings(a, b, equal));
        let are_floats = self.out.is_kind(kind, Kind::Float);
        self.when(are_floats, |this| {
            let [x, y] = [a, b].map(|it| this.out.load_as(F64, it, FIRST_FIELD));
            let [are_equal, has_nan, is_less] = [FloatCC::Equal, FloatCC::Unordered, FloatCC::LessThan]
                .map(|it| this.out.cursor().ins().fcmp(it, x, y));
            this.out.jump_if(are_equal, equal, &[]);
            this.give_up_if(has_nan);
            this.order(is_less);
        });
        let are_functions = self.out.is_kind(kind, Kind::Closure);
        self.give_up_if(are_functions);
        let [tag, other_tag] = headers.map(|it| self.out.cursor().ins().band_imm_s(it, KIND_AND_TAG_MASK));
        self.order_by(tag, UnsignedLessThan, other_tag);
    }

    /// A word at a time. The zeros that pad the shorter string put it first, or leave it to the sizes.
    fn compare_strings(&mut self, a: clif::Value, b: clif::Value, equal: clif::Block) {
        let (size, other_size, zero) = (self.out.size_of(a), self.out.size_of(b), self.out.constant(0));
        let common = self.out.cursor().ins().umin(size, other_size);
        let (again, [offset]) = self.start_loop([zero]);
        let has_more = self.test(offset, UnsignedLessThan, common);
        self.when(has_more, |this| {
            let [x, y] = [a, b].map(|string| {
                let part = this.out.cursor().ins().iadd(string, offset);
                let word = this.out.load(part, FIRST_FIELD);
                this.out.cursor().ins().bswap(word)
            });
            this.order_by(x, UnsignedLessThan, y);
            let next = this.plus(offset, 8);
            this.out.jump(again, &[next]);
        });
        self.order_by(size, UnsignedLessThan, other_size);
        self.out.jump(equal, &[]);
    }
}
