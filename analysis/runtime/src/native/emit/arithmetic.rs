//! The primitives on integers and floats. An integer is kept doubled, so sums, comparisons and wrapping come free.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cutaway_lowering::primitive::Primitive::{self, *};

use super::Emitter;
use crate::native::ir::Operand;

impl Emitter<'_, '_> {
    pub(super) fn tagged(&mut self, number: clif::Value) -> clif::Value {
        self.out.cursor().ins().ishl_imm_u(number, 1)
    }

    pub(super) fn untagged(&mut self, integer: clif::Value) -> clif::Value {
        match self.out.as_constant(integer) {
            Some(known) => self.out.constant(known >> 1),
            None => self.out.cursor().ins().sshr_imm_u(integer, 1),
        }
    }

    /// What takes more than a few instructions is left to the runtime.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        given: &[Operand],
        operands: &[clif::Value],
        index: usize,
    ) -> clif::Value {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let mut cursor = self.out.cursor();
        match primitive {
            _ if let Some(condition) = integer_test(primitive) => cursor.ins().icmp(condition, a, b),
            _ if let Some(condition) = float_test(primitive) => cursor.ins().fcmp(condition, a, b),
            IsInt => {
                let low_bit = cursor.ins().band_imm_s(a, 1);
                cursor.ins().icmp_imm_s(IntCC::Equal, low_bit, 0)
            }
            IntAdd => cursor.ins().iadd(a, b),
            IntSub => cursor.ins().isub(a, b),
            IntAnd => cursor.ins().band(a, b),
            IntOr => cursor.ins().bor(a, b),
            IntXor => cursor.ins().bxor(a, b),
            IntMul => {
                let (a, b) = self.factors(given, a, b);
                match self.out.as_constant(b) {
                    Some(factor) if factor.count_ones() == 1 => {
                        self.out.cursor().ins().ishl_imm_u(a, i64::from(factor.trailing_zeros()))
                    }
                    _ => self.out.cursor().ins().imul(a, b),
                }
            }
            IntShiftLeft | IntShiftRight | IntShiftRightSigned => self.shift(primitive, a, b),
            IntDiv | IntRem | CheckedDiv => self.divide(primitive, a, b, given[1]),
            CheckedAdd | CheckedSub => self.checked_sum(primitive, a, b),
            CheckedMul => {
                let (left, right) = self.factors(given, a, b);
                let mut cursor = self.out.cursor();
                let (low, high) = (cursor.ins().imul(left, right), cursor.ins().smulhi(left, right));
                let sign = cursor.ins().sshr_imm_u(low, 63);
                let overflows = cursor.ins().icmp(IntCC::NotEqual, high, sign);
                self.fail_if(overflows, primitive, operands);
                low
            }
            Compare | ComparePartial => self.compare(primitive, a, b, index),
            FloatAdd => cursor.ins().fadd(a, b),
            FloatSub => cursor.ins().fsub(a, b),
            FloatMul => cursor.ins().fmul(a, b),
            FloatDiv => cursor.ins().fdiv(a, b),
            FloatNegate => cursor.ins().fneg(a),
            FloatAbs => cursor.ins().fabs(a),
            FloatSqrt => cursor.ins().sqrt(a),
            FloatOfInt => {
                let number = self.untagged(a);
                self.out.cursor().ins().fcvt_from_sint(F64, number)
            }
            IntOfFloat => {
                let (size, limit) = (cursor.ins().fabs(a), cursor.ins().f64const(-(i64::MIN as f64)));
                let fits = cursor.ins().fcmp(FloatCC::LessThan, size, limit);
                let (number, zero) = (cursor.ins().fcvt_to_sint_sat(I64, a), cursor.ins().iconst(I64, 0));
                let number = cursor.ins().select(fits, number, zero);
                self.tagged(number)
            }
            _ => self.serve_primitive(primitive, operands, index),
        }
    }

    /// One factor is halved: a constant, if there is one.
    fn factors(&mut self, given: &[Operand], a: clif::Value, b: clif::Value) -> (clif::Value, clif::Value) {
        if matches!(given[0], Operand::Int(_)) { (b, self.untagged(a)) } else { (a, self.untagged(b)) }
    }

    fn shift(&mut self, primitive: Primitive, a: clif::Value, b: clif::Value) -> clif::Value {
        let count = self.untagged(b);
        let mut cursor = self.out.cursor();
        let shifted = match primitive {
            IntShiftLeft => return cursor.ins().ishl(a, count),
            IntShiftRight => cursor.ins().ushr(a, count),
            _ => cursor.ins().sshr(a, count),
        };
        cursor.ins().band_imm_s(shifted, !1)
    }

    /// A doubled divisor is never -1, so the processor's division cannot overflow.
    fn divide(&mut self, primitive: Primitive, a: clif::Value, b: clif::Value, divisor: Operand) -> clif::Value {
        if let Operand::Int(divisor @ 2..) = divisor {
            let quotient = self.quotient(a, divisor);
            if primitive != IntRem {
                return self.tagged(quotient);
            }
            let multiple = self.out.cursor().ins().imul(quotient, b);
            return self.out.cursor().ins().isub(a, multiple);
        }
        let is_zero = self.out.cursor().ins().icmp_imm_s(IntCC::Equal, b, 0);
        self.fail_if(is_zero, primitive, &[a, b]);
        if primitive == IntRem {
            return self.out.cursor().ins().srem(a, b);
        }
        let quotient = self.out.cursor().ins().sdiv(a, b);
        if primitive == CheckedDiv {
            let overflows = self.out.cursor().ins().icmp_imm_s(IntCC::Equal, quotient, 1 << 62);
            self.fail_if(overflows, primitive, &[a, b]);
        }
        self.tagged(quotient)
    }

    /// Divides by a constant of at least 2 without a division, as Granlund and Montgomery do. The result is not doubled.
    fn quotient(&mut self, integer: clif::Value, divisor: i64) -> clif::Value {
        let bits = i64::from((divisor - 1).ilog2() + 1);
        let mut cursor = self.out.cursor();
        let sign = cursor.ins().sshr_imm_u(integer, 63);
        if divisor.count_ones() == 1 {
            let toward_zero = cursor.ins().ushr_imm_u(sign, 63 - bits);
            let rounded = cursor.ins().iadd(integer, toward_zero);
            return cursor.ins().sshr_imm_u(rounded, bits + 1);
        }
        let reciprocal = cursor.ins().iconst(I64, ((1_i128 << (62 + bits)) / i128::from(divisor) + 1) as i64);
        let high = cursor.ins().smulhi(integer, reciprocal);
        let floor = cursor.ins().sshr_imm_u(high, bits - 1);
        cursor.ins().isub(floor, sign)
    }

    /// A sum has overflowed if its sign differs from that of both its terms.
    fn checked_sum(&mut self, primitive: Primitive, a: clif::Value, b: clif::Value) -> clif::Value {
        let mut cursor = self.out.cursor();
        let result = if primitive == CheckedAdd { cursor.ins().iadd(a, b) } else { cursor.ins().isub(a, b) };
        let (sum, term) = if primitive == CheckedAdd { (result, a) } else { (a, result) };
        let (from_first, from_second) = (cursor.ins().bxor(sum, term), cursor.ins().bxor(sum, b));
        let from_both = cursor.ins().band(from_first, from_second);
        let overflows = cursor.ins().icmp_imm_s(IntCC::SignedLessThan, from_both, 0);
        self.fail_if(overflows, primitive, &[a, b]);
        result
    }

    /// Two integers are compared here, and anything else by the runtime.
    fn compare(&mut self, primitive: Primitive, a: clif::Value, b: clif::Value, index: usize) -> clif::Value {
        let (objects, integers, done) = (self.out.new_block(), self.out.new_block(), self.out.new_block());
        let mut cursor = self.out.cursor();
        let either = cursor.ins().bor(a, b);
        let has_pointer = cursor.ins().band_imm_s(either, 1);
        cursor.ins().brif(has_pointer, objects, &[], integers, &[]);

        self.out.switch_to(integers);
        let mut cursor = self.out.cursor();
        let above = cursor.ins().icmp(IntCC::SignedGreaterThan, a, b);
        let below = cursor.ins().icmp(IntCC::SignedLessThan, a, b);
        let order = cursor.ins().isub(above, below);
        let order = cursor.ins().sextend(I64, order);
        let order = self.tagged(order);
        self.out.jump(done, &[order]);

        self.out.switch_to(objects);
        let order = self.serve_primitive(primitive, &[a, b], index);
        self.out.jump(done, &[order]);
        self.out.switch_to(done);
        self.out.new_parameter(done, I64)
    }
}

fn integer_test(primitive: Primitive) -> Option<IntCC> {
    Some(match primitive {
        Same => IntCC::Equal,
        NotSame => IntCC::NotEqual,
        IntLess => IntCC::SignedLessThan,
        IntLessEqual => IntCC::SignedLessThanOrEqual,
        IntGreater => IntCC::SignedGreaterThan,
        IntGreaterEqual => IntCC::SignedGreaterThanOrEqual,
        _ => return None,
    })
}

fn float_test(primitive: Primitive) -> Option<FloatCC> {
    Some(match primitive {
        FloatEqual => FloatCC::Equal,
        FloatNotEqual => FloatCC::NotEqual,
        FloatLess => FloatCC::LessThan,
        FloatLessEqual => FloatCC::LessThanOrEqual,
        FloatGreater => FloatCC::GreaterThan,
        FloatGreaterEqual => FloatCC::GreaterThanOrEqual,
        _ => return None,
    })
}
