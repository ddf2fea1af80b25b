//! The code at `main`, which runs each unit's initializer in turn, and the static closures of global functions.

use smol_str::format_smolstr;

use super::{Assembly, Convention, Data, ENTRY, Instruction, Item, Label, Line, Register, Section, mangle};
use crate::Symbol;
use crate::passes::ssa;
use crate::primitive::Primitive;

pub(crate) fn startup<'a>(
    initializers: impl Iterator<Item = &'a Symbol>,
    function_values: impl Iterator<Item = &'a Symbol>,
    convention: Convention,
) -> Assembly {
    let closure_of = |code: &Label| format_smolstr!("{code}.closure");
    let label = |label: &Label, comment| Line::new(Item::Label(label.clone()), comment, None);
    let instruction = |instruction, comment| Line::new(Item::Instruction(instruction), comment, None);

    // A slot stands only in copies, so its value goes through a register.
    let is_ssa = convention == Convention::Slots;
    let through = |place: &Register| if is_ssa { Register::new_static("Rtmp") } else { place.clone() };
    let copy = |to, from| is_ssa.then(|| instruction(Instruction::Copy { to, from }, ""));
    let pass_closure = |place: Register, code: &Label| {
        let load = instruction(Instruction::Address { to: through(&place), label: closure_of(code) }, "");
        [load].into_iter().chain(copy(place.clone(), through(&place)))
    };

    let uncaught = format_smolstr!("{ENTRY}.uncaught");
    let mut code = vec![label(&ENTRY.into(), "the run starts here")];
    code.extend(pass_closure(convention.handler(), &uncaught));
    let mut closures = vec![(closure_of(&uncaught), uncaught.clone())];
    for (number, initializer) in (1..).zip(initializers) {
        let next = format_smolstr!("{ENTRY}.k{number}");
        code.extend(pass_closure(convention.continuation(), &next));
        code.extend([instruction(Instruction::Jump(mangle::code(initializer)), ""), label(&next, "")]);
        closures.push((closure_of(&next), next));
    }
    let status = Register::new_static("R0");
    code.extend([
        instruction(Instruction::Integer { to: status.clone(), value: 0 }, ""),
        instruction(Instruction::Call { to: None, primitive: Primitive::Exit, operands: vec![status] }, ""),
        label(&uncaught, "the handler outside every try"),
    ]);
    let exception = convention.argument(0);
    code.extend(copy(through(&exception), exception.clone()));
    code.push(instruction(Instruction::Abort(through(&exception)), ""));

    closures.extend(function_values.map(|symbol| (mangle::closure(symbol), mangle::code(symbol))));
    let data = closures.into_iter().map(|(label, code)| Line::new(Item::Data(label, Data::Closure(code)), "", None));
    let mut sections = vec![Section::new(Symbol::default(), code)];
    if is_ssa {
        sections = ssa::convert_compiled(sections, &Default::default(), ENTRY);
    }
    sections.push(Section::new(Symbol::default(), data.collect()));
    Assembly { sections, is_ssa, ..Assembly::default() }
}
