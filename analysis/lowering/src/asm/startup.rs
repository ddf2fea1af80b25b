//! The code at `main`, which runs each unit's initializer in turn, and the static closures of global functions.

use smol_str::format_smolstr;

use super::{
    Assembly, CONTINUATION, Data, ENTRY, HANDLER, Instruction, Item, Label, Line, Register, Section, argument, mangle,
};
use crate::Symbol;
use crate::primitive::Primitive;

pub(crate) fn startup<'a>(
    initializers: impl Iterator<Item = &'a Symbol>,
    function_values: impl Iterator<Item = &'a Symbol>,
) -> Assembly {
    let closure_of = |code: &Label| format_smolstr!("{code}.closure");
    let label = |label: &Label, comment| Line::new(Item::Label(label.clone()), comment, None);
    let instruction = |instruction, comment| Line::new(Item::Instruction(instruction), comment, None);

    let uncaught = format_smolstr!("{ENTRY}.uncaught");
    let mut code = vec![
        label(&ENTRY.into(), "the run starts here"),
        instruction(Instruction::Address { to: HANDLER, label: closure_of(&uncaught) }, ""),
    ];
    let mut closures = vec![(closure_of(&uncaught), uncaught.clone())];
    for (number, initializer) in (1..).zip(initializers) {
        let next = format_smolstr!("{ENTRY}.k{number}");
        code.extend([
            instruction(Instruction::Address { to: CONTINUATION, label: closure_of(&next) }, ""),
            instruction(Instruction::Jump(mangle::code(initializer)), ""),
            label(&next, ""),
        ]);
        closures.push((closure_of(&next), next));
    }
    let status = Register::new_static("R0");
    code.extend([
        instruction(Instruction::Integer { to: status.clone(), value: 0 }, ""),
        instruction(Instruction::Call { to: None, primitive: Primitive::Exit, operands: vec![status] }, ""),
        label(&uncaught, "the handler outside every try"),
        instruction(Instruction::Abort(argument(0)), ""),
    ]);

    closures.extend(function_values.map(|symbol| (mangle::closure(symbol), mangle::code(symbol))));
    let data = closures.into_iter().map(|(label, code)| Line::new(Item::Data(label, Data::Closure(code)), "", None));
    let section = |lines| Section { symbol: Symbol::default(), inputs: Vec::new(), lines };
    Assembly { sections: vec![section(code), section(data.collect())], imports: Vec::new() }
}
