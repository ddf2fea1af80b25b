//! Makes `f x y` one call where `f` is not known, in place of a call for each argument with a closure between them.

use std::mem::take;

use crate::native::ir::{BlockId, Callee, Exit, Function, MAX_APPLIED, Operand, Operation, Resume, Step};

pub(super) fn fuse_applications(function: &mut Function<'_>) {
    let uses = function.use_counts();
    for id in 0..function.blocks.len() {
        while let Exit::Call(Callee::Closure(count @ ..MAX_APPLIED), Some(first)) = function.blocks[id].exit
            && applies_result(function, first, &uses)
        {
            let mut next = take(&mut function.blocks[first.returned]);
            let Exit::Call(_, resume) = next.exit else { break };
            next.steps.retain(|step| step.operation != Operation::NoteCall);
            let block = &mut function.blocks[id];
            block.steps.append(&mut next.steps);
            block.operands.insert(count, next.operands[0]);
            block.exit = Exit::Call(Callee::Closure(count + 1), resume);
        }
    }
    super::flow::tidy(function);
}

/// Whether the block after a call does nothing but apply its result, under the same handler.
fn applies_result(function: &Function<'_>, first: Resume, uses: &[u32]) -> bool {
    let next = &function.blocks[first.returned];
    let (Exit::Call(Callee::Closure(1), second), result) = (next.exit, next.parameters[0]) else { return false };
    let (notes, others): (Vec<&Step>, Vec<&Step>) =
        next.steps.iter().partition(|it| it.operation == Operation::NoteCall);
    let is_result = |operands: &[Operand]| operands.last() == Some(&Operand::Value(result));
    is_result(&next.operands)
        && notes.iter().all(|note| is_result(&note.operands))
        && uses[result] as usize == 1 + notes.len()
        && others.iter().all(|step| can_run_earlier(step))
        && match (first.raised, second.and_then(|second| second.raised)) {
            (Some(a), Some(b)) => handler_of(function, a).is_some_and(|it| handler_of(function, b) == Some(it)),
            (a, b) => a == b,
        }
}

/// A global may be a flag that the first call sets.
fn can_run_earlier(step: &Step) -> bool {
    let is_fixed = step.operation.is_repeatable() && !matches!(step.operation, Operation::Global(_));
    is_fixed || matches!(step.operation, Operation::Allocate(_) | Operation::Box)
}

/// Where a block hands its exception on to, and what else it passes.
fn handler_of(function: &Function<'_>, landing: BlockId) -> Option<(BlockId, Vec<Option<Operand>>)> {
    let block = &function.blocks[landing];
    let (Exit::Jump(handler), true) = (block.exit, block.steps.is_empty()) else { return None };
    let others = block.operands.iter().map(|&it| Some(it).filter(|it| it.as_value() != Some(block.parameters[0])));
    Some((handler, others.collect()))
}
