//! The entries that no section of the program has.

use crate::native::catalog::Catalog;
use crate::native::ir::{Callee, Entry, Exit, Function, Operand, Operands, Operation, Origin, Resume, SectionId, Step};

fn with_parameters<'a>(names: impl IntoIterator<Item = &'a str>) -> (Function<'a>, Vec<Operand>) {
    let mut function = Function::default();
    let parameters: Vec<_> = names.into_iter().map(|name| function.new_value(name)).collect();
    function.new_block(parameters.iter().copied());
    (function, parameters.into_iter().map(Operand::Value).collect())
}

/// Gives the first argument to the section, and the rest to the closure that it returns. Inlining then does away with
/// the closures between the arguments of a curried function.
pub(super) fn applied<'a>(catalog: &Catalog<'a>, section: SectionId, count: usize) -> Function<'a> {
    let (mut function, inputs) = with_parameters(["Rx1", "Rx2", "Rx3", "Rx4"].into_iter().take(count).chain(["Rself"]));
    let origin = catalog.origin(section, catalog.code[section].section.lines[0].source);
    let partial = function.new_value("Rpartial");
    let mut returned = function.new_block([partial]);
    let first = Exit::Call(Callee::Known(Entry::Section(section)), Some(Resume { returned, raised: None }));
    let closure = catalog.takes_closure(section).then_some(inputs[count]);
    function.blocks[0].end(first, [inputs[0]].into_iter().chain(closure), origin);
    for (index, &argument) in inputs[..count].iter().enumerate().skip(1) {
        let (block, closure) = (returned, Operand::Value(function.blocks[returned].parameters[0]));
        let resume = (index + 1 < count).then(|| {
            let partial = function.new_value("Rpartial");
            returned = function.new_block([partial]);
            Resume { returned, raised: None }
        });
        function.blocks[block].end(Exit::Call(Callee::Closure(1), resume), [argument, closure], origin);
    }
    Function { origin, ..function }
}

pub(super) fn finish<'a>() -> Function<'a> {
    let (mut function, inputs) = with_parameters(["", ""]);
    let (next, operands) = (function.new_value(""), Operands::from_elem(inputs[1], 1));
    let origin = Origin::default();
    function.blocks[0].steps.push(Step { result: Some(next), operation: Operation::Field(1), operands, origin });
    function.blocks[0].end(Exit::Return, [Operand::Value(next)], origin);
    function
}

pub(super) fn uncaught<'a>() -> Function<'a> {
    let (mut function, inputs) = with_parameters([""]);
    function.blocks[0].end(Exit::Raise, inputs, Origin::default());
    function
}
