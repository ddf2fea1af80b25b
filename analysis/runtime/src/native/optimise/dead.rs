//! Removes the steps and parameters whose values nothing needs.

use crate::native::ir::{Exit, Function, Operand, Operation, Value};

/// The blocks must be sorted.
pub(super) fn remove_unused(function: &mut Function<'_>) {
    let values = |operands: &[Operand]| Vec::from_iter(operands.iter().filter_map(|operand| operand.as_value()));
    let (mut sources, mut waiting) = (vec![Vec::<Value>::new(); function.variables.len()], Vec::new());
    let objects = function.steps().filter(|step| matches!(step.operation, Operation::Allocate(_)));
    let is_object = function.receivers().reached_from(objects.filter_map(|step| step.result));
    for (id, block) in function.blocks.iter().enumerate() {
        for step in &block.steps {
            match step.result {
                Some(result) if step.is_removable() => sources[result] = values(&step.operands),
                _ => waiting.extend(values(&step.operands)),
            }
        }
        if let Exit::Jump(target) = block.exit {
            let parameters = function.blocks[target].parameters.iter();
            parameters.zip(&block.operands).for_each(|(&it, argument)| sources[it].extend(argument.as_value()));
            // A loop that piles up objects must fill the heap and end, as on the machine, even if none is ever read.
            waiting.extend(values(&block.operands).into_iter().filter(|&it| target <= id && is_object[it]));
        } else {
            waiting.extend(values(&block.operands));
        }
    }
    let mut is_needed = vec![false; function.variables.len()];
    while let Some(value) = waiting.pop() {
        is_needed[value] = true;
        waiting.append(&mut sources[value]);
    }
    for block in &mut function.blocks {
        block.steps.retain(|step| !step.is_removable() || step.result.is_some_and(|result| is_needed[result]));
    }
    function.retain_parameters(|parameter| is_needed[parameter]);
}
