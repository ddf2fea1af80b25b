//! Does away with each object that is only read and written in its own function: its fields become plain values.
//! So a local `ref` stays in a register, and a pair that is taken apart at once is never made.

use std::collections::BTreeMap;
use std::mem::take;

use crate::native::ir::{Exit, Function, Operand, Operands, Operation, Value};
use crate::native::liveness::Liveness;
use crate::system::Run;

const MAX_FIELDS: usize = 16;
/// Doing away with an object can free those that it held.
const MAX_NESTING: usize = 3;

/// The blocks must be sorted. Gives whether there were any.
pub(super) fn replace_local_objects(function: &mut Function<'_>) -> Run<bool> {
    for depth in 0..MAX_NESTING {
        let sizes = local_objects(function);
        if sizes.iter().all(Option::is_none) {
            return Ok(depth > 0);
        }
        replace(function, &sizes)?;
        super::flow::tidy(function);
        super::dead::remove_unused(function);
    }
    Ok(true)
}

/// The number of fields of each value that is such an object.
fn local_objects(function: &Function<'_>) -> Vec<Option<usize>> {
    let mut sizes = vec![None; function.variables.len()];
    for step in
        function.steps().filter(|it| matches!(it.operation, Operation::Allocate(_)) && it.operands.len() <= MAX_FIELDS)
    {
        step.result.into_iter().for_each(|object| sizes[object] = Some(step.operands.len()));
    }
    for step in function.steps() {
        for (position, object) in step.operands.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_value()?))) {
            sizes[object] = sizes[object].filter(|&size| {
                matches!(step.operation, Operation::Field(index) | Operation::SetField(index) if position == 0 && (index as usize) < size)
            });
        }
    }
    function
        .blocks
        .iter()
        .flat_map(|block| &block.operands)
        .filter_map(|it| it.as_value())
        .for_each(|it| sizes[it] = None);
    sizes
}

fn replace(function: &mut Function<'_>, sizes: &[Option<usize>]) -> Run<()> {
    let liveness = Liveness::new(function)?;
    let objects_in = |block: usize| liveness.live_in[block].iter().filter_map(|&object| Some((object, sizes[object]?)));
    let mut reads = Vec::new();
    let mut at_ends: Vec<BTreeMap<Value, Operands>> = Vec::new();
    for id in 0..function.blocks.len() {
        let mut fields = BTreeMap::new();
        for (object, size) in objects_in(id) {
            if let [only] = liveness.predecessors[id][..] {
                fields.insert(object, at_ends[only][&object].clone());
            } else {
                let parameters =
                    Vec::from_iter((0..size).map(|_| function.new_value(function.variables[object].register)));
                fields.insert(object, parameters.iter().copied().map(Operand::Value).collect());
                function.blocks[id].parameters.extend(parameters);
            }
        }
        let block = &mut function.blocks[id];
        for step in take(&mut block.steps) {
            let accessed = step.operands.first().and_then(|object| fields.get_mut(&object.as_value()?));
            match (step.operation, step.result, accessed) {
                (Operation::Field(index), Some(result), Some(fields)) => reads.push((result, fields[index as usize])),
                (Operation::SetField(index), _, Some(fields)) => fields[index as usize] = step.operands[1],
                (_, Some(object), _) if sizes[object].is_some() => _ = fields.insert(object, step.operands),
                _ => block.steps.push(step),
            }
        }
        if let Exit::Jump(target) = block.exit
            && liveness.predecessors[target].len() > 1
        {
            block.operands.extend(objects_in(target).flat_map(|(object, _)| fields[&object].iter().copied()));
        }
        at_ends.push(fields);
    }
    let mut replacements = vec![None; function.variables.len()];
    reads.into_iter().for_each(|(result, field)| replacements[result] = Some(field));
    function.replace_values(&replacements);
    Ok(())
}
