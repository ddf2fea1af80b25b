//! What a line of assembly does, in words, and which registers are live around it.

use cutaway_lowering::asm::{Condition, Data, Index, Instruction, Item, Layout, Liveness, Object, Operator, is_slot};
use cutaway_syntax::TextSize;

use super::read::Listing;
use crate::Description;

/// The most registers that one list names.
const MAX_LISTED: usize = 40;

pub(super) fn describe(listing: &Listing, offset: TextSize) -> Option<Description> {
    let mut lines = listing.assembly.sections.iter().flat_map(|section| &section.lines);
    let line = lines.find(|line| line.source.is_some_and(|range| range.contains_inclusive(offset)))?;
    let layout = Layout::new([&listing.assembly]);
    let liveness = Liveness::new(&layout);
    let (signature, explanation, details) = match &line.item {
        Item::Data(label, data) => (format!("{label}:"), explain_data(data).to_owned(), Vec::new()),
        Item::Label(label) => {
            let live = listed(&layout, liveness.live_before(layout.labels[label.as_str()]));
            (format!("{label}:"), "A label: the address of the next instruction.".to_owned(), vec![("Live here", live)])
        }
        Item::Instruction(instruction) => {
            let index = layout.instructions.iter().position(|&(_, other, _)| std::ptr::eq(line, other))?;
            let (before, after) = (liveness.live_before(index), liveness.live_after(index));
            let live = vec![("Live before", listed(&layout, before)), ("Live after", listed(&layout, after))];
            (instruction.to_string(), explain(instruction), live)
        }
    };
    // A list that may lack something would mislead.
    let details = if liveness.undecided.is_empty() && listing.errors.is_empty() { details } else { Vec::new() };
    Some(Description { range: line.source?, signature, details, explanation: Some(explanation) })
}

/// Each label of code, with the registers that are live there.
pub(super) fn label_types(listing: &Listing) -> Vec<String> {
    let layout = Layout::new([&listing.assembly]);
    let liveness = Liveness::new(&layout);
    let more = if liveness.undecided.is_empty() { "" } else { ", perhaps more" };
    let lines = listing.assembly.sections.iter().flat_map(|section| &section.lines);
    let labels = lines.filter_map(|line| if let Item::Label(label) = &line.item { Some(label.as_str()) } else { None });
    labels
        .map(|label| format!("{label}: {}{more}", listed(&layout, liveness.live_before(layout.labels[label]))))
        .collect()
}

/// In the order in which the file first names them.
fn listed(layout: &Layout<'_>, registers: impl IntoIterator<Item = usize>) -> String {
    let mut registers = Vec::from_iter(registers);
    registers.sort_unstable();
    let names: Vec<_> = registers.iter().take(MAX_LISTED).map(|&register| layout.registers[register]).collect();
    match registers.len() - names.len() {
        0 if names.is_empty() => "none".to_owned(),
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

fn explain(instruction: &Instruction) -> String {
    let field = |index: &Index, object: &str| match index {
        Index::Fixed(index) => format!("word {index} of the object that {object} points to"),
        Index::Register(index) => format!("the word that {index} numbers, of the object that {object} points to"),
    };
    match instruction {
        Instruction::Integer { to, value } => format!("Loads the constant {value} into {to}."),
        Instruction::Address { to, label } => format!("Loads the address of {label} into {to}."),
        Instruction::Copy { to, from } if is_slot(to) => {
            format!("Leaves {from} in the slot {to}, for other code to take.")
        }
        Instruction::Copy { to, from } if is_slot(from) => {
            format!("Takes what was left in the slot {from}, into {to}.")
        }
        Instruction::Copy { to, from } => format!("Copies {from} into {to}."),
        Instruction::Load { to, address } => format!("Loads the word at the address in {address} into {to}."),
        Instruction::Store { address, from } => format!("Stores {from} at the address in {address}."),
        Instruction::LoadField { to, object, index } => format!("Loads {} into {to}.", field(index, object)),
        Instruction::StoreField { object, index, from } => format!("Stores {from} in {}.", field(index, object)),
        Instruction::Arithmetic { to, left, operator, right } => {
            let result = match operator {
                Operator::Add => format!("{left} plus {right}, on 64 bits"),
                Operator::Subtract => format!("{left} minus {right}, on 64 bits"),
                Operator::Multiply => format!("{left} times {right}, on 64 bits"),
                Operator::Divide => {
                    format!("{left} divided by {right}, rounded toward zero. A zero divisor ends the run")
                }
                Operator::And => format!("the bits that are set in both {left} and {right}"),
                Operator::Or => format!("the bits that are set in {left} or in {right}"),
                Operator::Xor => format!("the bits in which {left} and {right} differ"),
            };
            format!("Sets {to} to {result}.")
        }
        Instruction::Wrap { to, from } => {
            format!("Sets {to} to {from} cut to 63 bits, the size of the source's integers.")
        }
        Instruction::Allocate { to, object, fields } => {
            let what = match object {
                Object::Block { tag } => format!("block with tag {tag}"),
                Object::Closure => "closure of a function".to_owned(),
                Object::Continuation => "closure of a continuation".to_owned(),
            };
            format!(
                "Allocates a {what}, of size {fields} and filled with 0, and points {to} at it. The collector may run first."
            )
        }
        Instruction::Call { to, primitive, .. } => {
            let result = to.as_ref().map(|to| format!(" Its result goes to {to}.")).unwrap_or_default();
            format!("Calls the runtime's primitive {}.{result} No other register changes.", primitive.name())
        }
        Instruction::Jump(label) => format!("Jumps to {label}."),
        Instruction::JumpIndirect(register) => format!("Jumps to the address in {register}."),
        Instruction::JumpIf { condition, left, right, target } => {
            let holds = if *condition == Condition::Equal { "equals" } else { "is greater than" };
            format!("A conditional jump: goes to {target} if {left} {holds} {right}, and else to the next line.")
        }
        Instruction::Abort(exception) => format!("Ends the run, with {exception} as an uncaught exception."),
        Instruction::Push(from) => format!("Pushes {from} on the stack."),
        Instruction::Pop(to) => format!("Pops the top of the stack into {to}. An empty stack ends the run."),
        Instruction::Halt(result) => format!("Prints {result} and ends the run."),
        Instruction::Phi { to, .. } => format!(
            "Sets {to} to the operand of the path that was taken. There is one for each predecessor, in the order of \
             the file, and all the phis of a block choose at once."
        ),
    }
}

fn explain_data(data: &Data) -> &'static str {
    match data {
        Data::Words(_) => "Words of static memory. The label is the address of the first.",
        Data::Closure(_) => "A static closure: the address of its code, and no free variables.",
        Data::String(_) => "A static string.",
        Data::Float(_) => "A static float.",
        Data::Location(_) | Data::Located(_) => "A static block of a file's name, a line and a column.",
    }
}
