//! Calls one routine of hand-written assembly from outside.

use text_size::TextRange;

use super::{Assembly, Instruction, Item, Label, Line, Register, Section};
use crate::Symbol;

// No text can spell these names.
pub(super) const START: &str = "#start";
const RETURN: Label = Label::new_static("#return");
const VALUE: Register = Register::new_static("R#");

impl Assembly {
    /// A program that pushes `arguments` and a return address, jumps to `entry`, and prints what is on top of the
    /// stack when that returns. What goes wrong outside the routine is reported at `source`.
    pub fn entered_at(&self, entry: &Label, arguments: &[i64], source: TextRange) -> Self {
        let values = arguments.iter().map(|&value| Instruction::Integer { to: VALUE, value });
        let values = values.chain([Instruction::Address { to: VALUE, label: RETURN }]);
        let call = values.flat_map(|load| [load, Instruction::Push(VALUE)]).chain([Instruction::Jump(entry.clone())]);
        let items = ([Item::Label(START.into())].into_iter())
            .chain(call.map(Item::Instruction))
            .chain([Item::Label(RETURN)])
            .chain([Instruction::Pop(VALUE), Instruction::Halt(VALUE)].map(Item::Instruction));
        let lines = items.map(|item| Line::new(item, "", Some(source))).collect();

        // The call would be one more predecessor, for which no `phi` has an operand.
        let mut program = self.without_phi().into_owned();
        program.sections.insert(0, Section::new(Symbol::default(), lines));
        program
    }
}
