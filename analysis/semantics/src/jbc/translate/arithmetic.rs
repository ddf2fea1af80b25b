//! The JVM's 32-bit arithmetic on the machine's 64-bit words. A register always holds an `int` with its sign extended.

use cutaway_lowering::asm::{Operator, Register};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::jbc::opcode::{Binary, Narrow};

use super::emit::{Emitter, SCRATCH, SECOND_SCRATCH};

/// A method that wraps sets these once, at its start.
pub(super) const SIGN: Register = Register::new_static("Rsign");
pub(super) const MASK: Register = Register::new_static("Rmask");

impl Emitter {
    pub(super) fn set_wrapping_constants(&mut self) {
        self.integer(&SIGN, 1_i64 << 31);
        self.integer(&MASK, u32::MAX);
    }

    /// Keeps the bits of `mask`, and makes the highest of them, `sign`, count negatively.
    fn extend_sign(&mut self, value: &Register, mask: &Register, sign: &Register) {
        self.compute(value, value, Operator::Add, sign);
        self.compute(value, value, Operator::And, mask);
        self.compute(value, value, Operator::Subtract, sign);
    }

    /// Leaves the result in `left`, and may change `right`.
    pub(super) fn binary(&mut self, left: &Register, operator: Binary, right: &Register) {
        match operator {
            Binary::Add => self.compute(left, left, Operator::Add, right),
            Binary::Subtract => self.compute(left, left, Operator::Subtract, right),
            Binary::Multiply => self.compute(left, left, Operator::Multiply, right),
            Binary::Divide => self.compute(left, left, Operator::Divide, right),
            Binary::And => self.compute(left, left, Operator::And, right),
            Binary::Or => self.compute(left, left, Operator::Or, right),
            Binary::Xor => self.compute(left, left, Operator::Xor, right),
            Binary::Remainder => {
                self.compute(&SCRATCH, left, Operator::Divide, right);
                self.compute(&SCRATCH, &SCRATCH, Operator::Multiply, right);
                self.compute(left, left, Operator::Subtract, &SCRATCH);
            }
            Binary::ShiftLeft => self.shift(left, Primitive::IntShiftLeft, right),
            Binary::ShiftRight => self.shift(left, Primitive::IntShiftRightSigned, right),
            Binary::ShiftRightUnsigned => {
                self.compute(left, left, Operator::And, &MASK);
                self.shift(left, Primitive::IntShiftRightSigned, right);
            }
        }
        if !matches!(operator, Binary::And | Binary::Or | Binary::Xor | Binary::Remainder | Binary::ShiftRight) {
            self.extend_sign(left, &MASK, &SIGN);
        }
    }

    fn shift(&mut self, value: &Register, direction: Primitive, count: &Register) {
        self.integer(&SCRATCH, 31);
        self.compute(count, count, Operator::And, &SCRATCH);
        self.call(Some(value), direction, &[value, count]);
    }

    pub(super) fn negate(&mut self, value: &Register) {
        self.integer(&SCRATCH, -1);
        self.binary(value, Binary::Multiply, &SCRATCH);
    }

    pub(super) fn narrow(&mut self, value: &Register, to: Narrow) {
        let (least, greatest) = to.values().into_inner();
        self.integer(&SCRATCH, greatest - least);
        if least == 0 {
            self.compute(value, value, Operator::And, &SCRATCH);
        } else {
            self.integer(&SECOND_SCRATCH, -least);
            self.extend_sign(value, &SCRATCH, &SECOND_SCRATCH);
        }
    }
}
