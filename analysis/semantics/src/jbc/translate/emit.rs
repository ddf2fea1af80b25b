//! Writes lines of assembly, each with the source that it comes from.

use cutaway_lowering::asm::{Condition, Data, Instruction, Item, Label, Line, Object, Operator, Register};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::TextRange;
use smol_str::{SmolStr, format_smolstr};

/// These hold nothing from one bytecode to the next.
pub(super) const SCRATCH: Register = Register::new_static("Rt");
pub(super) const SECOND_SCRATCH: Register = Register::new_static("Ru");

/// A static string, by the end of its label and its text.
pub(super) type Text<'a> = (&'static str, &'a str);

/// `null` is the address of its own name. So it differs from every integer and object, and is easy to print.
pub(super) const NULL: Text<'_> = ("null", "null");

pub(super) struct Emitter {
    /// The start of every label.
    prefix: Label,
    lines: Vec<Line>,
    texts: Vec<(&'static str, SmolStr)>,
    fresh_labels: usize,
    /// For the next line alone.
    comment: SmolStr,
    source: TextRange,
}

impl Emitter {
    pub(super) fn new(prefix: Label) -> Self {
        let (comment, source) = Default::default();
        Self { prefix, lines: Vec::new(), texts: Vec::new(), fresh_labels: 0, comment, source }
    }

    /// Says what the lines from here on are for.
    pub(super) fn explain(&mut self, source: TextRange, comment: impl Into<SmolStr>) {
        (self.source, self.comment) = (source, comment.into());
    }

    pub(super) fn take_lines(&mut self) -> Vec<Line> {
        std::mem::take(&mut self.lines)
    }

    /// The strings that the lines so far use.
    pub(super) fn data(&self) -> Vec<Line> {
        let item =
            |(name, text): &(&str, SmolStr)| Item::Data(self.own_label(name), Data::String(text.as_bytes().into()));
        self.texts.iter().map(|text| Line::new(item(text), "", None)).collect()
    }

    /// The `$` keeps it apart from the labels of the source.
    fn own_label(&self, name: &str) -> Label {
        format_smolstr!("{}.${name}", self.prefix)
    }

    pub(super) fn fresh_label(&mut self, stem: &str) -> Label {
        self.fresh_labels += 1;
        self.own_label(&format!("{stem}{}", self.fresh_labels))
    }

    pub(super) fn label(&mut self, label: Label) {
        self.lines.push(Line::new(Item::Label(label), std::mem::take(&mut self.comment), Some(self.source)));
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.lines.push(Line::new(
            Item::Instruction(instruction),
            std::mem::take(&mut self.comment),
            Some(self.source),
        ));
    }

    pub(super) fn integer(&mut self, to: &Register, value: impl Into<i64>) {
        self.emit(Instruction::Integer { to: to.clone(), value: value.into() });
    }

    pub(super) fn text(&mut self, to: &Register, (name, text): Text<'_>) {
        if self.texts.iter().all(|(known, _)| *known != name) {
            self.texts.push((name, text.into()));
        }
        self.emit(Instruction::Address { to: to.clone(), label: self.own_label(name) });
    }

    pub(super) fn object(&mut self, to: &Register) {
        self.emit(Instruction::Allocate { to: to.clone(), object: Object::Block { tag: 0 }, fields: 1 });
    }

    pub(super) fn copy(&mut self, to: &Register, from: &Register) {
        self.emit(Instruction::Copy { to: to.clone(), from: from.clone() });
    }

    pub(super) fn compute(&mut self, to: &Register, left: &Register, operator: Operator, right: &Register) {
        self.emit(Instruction::Arithmetic { to: to.clone(), left: left.clone(), operator, right: right.clone() });
    }

    pub(super) fn call(&mut self, to: Option<&Register>, primitive: Primitive, operands: &[&Register]) {
        let operands = operands.iter().map(|&operand| operand.clone()).collect();
        self.emit(Instruction::Call { to: to.cloned(), primitive, operands });
    }

    pub(super) fn jump_if(&mut self, left: &Register, condition: Condition, right: &Register, target: &Label) {
        self.emit(Instruction::JumpIf { condition, left: left.clone(), right: right.clone(), target: target.clone() });
    }
}
