//! The code that prints a run's result and ends it. It is part of the assembly, so that a listing runs on its own.

use cutaway_lowering::asm::{Condition, Instruction, Register};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::jbc::opcode::Kind;

use super::emit::{Emitter, NULL, SCRATCH, SECOND_SCRATCH, Text};

const OBJECT: Text<'_> = ("object", "<object>");
const CONS: Text<'_> = ("cons", " :: ");
const NEWLINE: Text<'_> = ("newline", "\n");
/// Its address also marks the bottom of the machine's stack.
const BOTTOM: Text<'_> = ("bottom", "[]\n");

const VALUE: Register = Register::new_static("Rvalue");

impl Emitter {
    /// Writes the string in [`SCRATCH`].
    fn write(&mut self, channel: i32) {
        self.integer(&SECOND_SCRATCH, channel);
        self.call(None, Primitive::Write, &[&SECOND_SCRATCH, &SCRATCH]);
    }

    fn print_text(&mut self, text: Text<'_>) {
        self.text(&SCRATCH, text);
        self.write(1);
    }

    fn print_value(&mut self, value: &Register, kind: Kind) {
        if kind == Kind::Int {
            // The runtime formats only floats, and every `int` is one exactly.
            self.call(Some(&VALUE), Primitive::FloatOfInt, &[value]);
            self.integer(&SCRATCH, b'f');
            self.integer(&SECOND_SCRATCH, 0);
            self.call(Some(&SCRATCH), Primitive::FormatFloat, &[&SCRATCH, &SECOND_SCRATCH, &VALUE]);
        } else {
            let named = self.fresh_label("named");
            self.text(&SCRATCH, NULL);
            self.jump_if(value, Condition::Equal, &SCRATCH, &named);
            self.text(&SCRATCH, OBJECT);
            self.label(named);
        }
        self.write(1);
    }

    pub(super) fn exit(&mut self, status: i32) {
        self.integer(&SCRATCH, status);
        self.call(None, Primitive::Exit, &[&SCRATCH]);
    }

    pub(super) fn end_with_refusal(&mut self, reason: &str) {
        self.text(&SCRATCH, ("refusal", &format!("the bytecode was not run: {reason}\n")));
        self.write(2);
        self.exit(2);
    }

    pub(super) fn end_with_value(&mut self, value: &Register, kind: Kind) {
        if kind == Kind::Int {
            return self.emit(Instruction::Halt(value.clone()));
        }
        self.print_value(value, kind);
        self.print_text(NEWLINE);
        self.exit(0);
    }

    /// `slots` starts at the top.
    pub(super) fn end_with_registers(&mut self, slots: impl Iterator<Item = (Register, Kind)>) {
        for (slot, kind) in slots {
            self.print_value(&slot, kind);
            self.print_text(CONS);
        }
        self.print_text(BOTTOM);
        self.exit(0);
    }

    pub(super) fn mark_bottom(&mut self) {
        self.text(&SCRATCH, BOTTOM);
        self.emit(Instruction::Push(SCRATCH));
    }

    /// Neither the depth nor the types need be known.
    pub(super) fn end_with_machine_stack(&mut self) {
        let [next, reference, printed, bottom] = ["print", "ref", "printed", "done"].map(|it| self.fresh_label(it));
        self.label(next.clone());
        self.emit(Instruction::Pop(VALUE));
        self.text(&SCRATCH, BOTTOM);
        self.jump_if(&VALUE, Condition::Equal, &SCRATCH, &bottom);
        self.call(Some(&SCRATCH), Primitive::IsInt, &[&VALUE]);
        self.integer(&SECOND_SCRATCH, 0);
        self.jump_if(&SCRATCH, Condition::Equal, &SECOND_SCRATCH, &reference);
        self.print_value(&VALUE, Kind::Int);
        self.emit(Instruction::Jump(printed.clone()));
        self.label(reference);
        self.print_value(&VALUE, Kind::Ref);
        self.label(printed);
        self.print_text(CONS);
        self.emit(Instruction::Jump(next));
        self.label(bottom);
        self.end_with_registers(std::iter::empty());
    }
}
