//! Passes floats from block to block without their boxes, so that a loop over floats allocates nothing.

use std::mem::take;

use cutaway_lowering::asm::Data;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::native::catalog::Catalog;
use crate::native::ir::{Exit, Function, Operand, Operation, Step, Value};

/// Unboxes each argument of such a parameter, and boxes it again where it is used. Folding then cancels most of both.
/// Gives whether there were any.
pub(super) fn unbox_parameters(function: &mut Function<'_>, catalog: &Catalog<'_>) -> bool {
    let is_chosen = chosen_parameters(function, catalog);
    let is_chosen = |value: Value| is_chosen.get(value) == Some(&true);
    let mut has_any = false;
    for id in 0..function.blocks.len() {
        let (mut block, mut boxes) = (function.blocks[id].clone(), FxHashMap::default());
        let exit =
            Step { result: None, operation: Operation::Box, operands: take(&mut block.operands), origin: block.origin };
        for mut step in take(&mut block.steps).into_iter().chain([exit]) {
            for operand in &mut step.operands {
                let Some(float) = operand.as_value().filter(|&value| is_chosen(value)) else { continue };
                *operand = Operand::Value(*boxes.entry(float).or_insert_with(|| {
                    let result = function.new_value(function.variables[float].register);
                    let operands = smallvec![Operand::Value(float)];
                    block.steps.push(Step {
                        result: Some(result),
                        operation: Operation::Box,
                        operands,
                        origin: step.origin,
                    });
                    result
                }));
            }
            block.steps.push(step);
        }
        block.operands = block.steps.pop().map(|exit| exit.operands).unwrap_or_default();
        if let Exit::Jump(target) = block.exit {
            for (argument, parameter) in block.operands.iter_mut().zip(function.blocks[target].parameters.clone()) {
                if is_chosen(parameter) {
                    let result = function.new_float(function.variables[parameter].register);
                    let operands = smallvec![std::mem::replace(argument, Operand::Value(result))];
                    block.steps.push(Step {
                        result: Some(result),
                        operation: Operation::Unbox,
                        operands,
                        origin: block.origin,
                    });
                    function.variables[parameter].is_unboxed = true;
                    has_any = true;
                }
            }
        }
        function.blocks[id] = block;
    }
    has_any
}

/// Those that get a box made in this function, directly or from another such parameter. Types see to it that their
/// other arguments are floats too, except that a value which is not set yet stands as an integer.
fn chosen_parameters(function: &Function<'_>, catalog: &Catalog<'_>) -> Vec<bool> {
    let receivers = function.receivers();
    let mut may_be_other = vec![false; function.variables.len()];
    for block in &function.blocks {
        let Exit::Jump(target) = block.exit else { continue };
        for (argument, &parameter) in block.operands.iter().zip(&function.blocks[target].parameters) {
            may_be_other[parameter] |= match *argument {
                Operand::Value(_) => false,
                Operand::Data(data) => !matches!(catalog.data[data].data, Data::Float(_)),
                _ => true,
            };
        }
    }
    let may_be_other = receivers.reached_from((0..may_be_other.len()).filter(|&value| may_be_other[value]));
    let boxes = function.steps().filter(|step| step.operation == Operation::Box).filter_map(|step| step.result);
    let gets_box = receivers.reached_from(boxes.flat_map(|it| receivers.of(it)));
    gets_box.into_iter().zip(may_be_other).map(|(gets_box, may_be_other)| gets_box && !may_be_other).collect()
}
