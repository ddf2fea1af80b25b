//! Makes the two tests of an index one: as an unsigned number, a negative index is past the end too.

use cutaway_lowering::primitive::Primitive::{BlockLength, IntGreater, StringLength};

use crate::native::ir::{Block, BlockId, Exit, Function, Operand, Operation};

pub(super) fn join_checks(function: &mut Function<'_>) {
    for id in 0..function.blocks.len() {
        let Some(([Operand::Int(0), index], [failure, next])) = branch_on_greater(&function.blocks[id]) else {
            continue;
        };
        let second = &function.blocks[next];
        let Some(([length, same], [_, other_failure])) = branch_on_greater(second) else { continue };
        let measures = matches!(&second.steps[..], [step, _] if step.result == length.as_value()
            && matches!(step.operation, Operation::Primitive(BlockLength | StringLength)));
        if measures
            && same == index
            && jump_of(function, failure).is_some_and(|it| jump_of(function, other_failure) == Some(it))
        {
            let test = &mut function.blocks[next].steps[1];
            (test.operation, test.operands) = (Operation::Below, [index, length].into_iter().collect());
            let origin = function.blocks[id].origin;
            function.blocks[id].end(Exit::Jump(next), [], origin);
        }
    }
}

/// The operands of the comparison that ends the block, and where it leads.
fn branch_on_greater(block: &Block) -> Option<([Operand; 2], [BlockId; 2])> {
    let (Exit::Branch(targets), Some(test)) = (block.exit, block.steps.last()) else { return None };
    let is_it = test.operation == Operation::Primitive(IntGreater) && test.result == block.operands[0].as_value();
    is_it.then(|| ([test.operands[0], test.operands[1]], targets))
}

/// Where a block goes that does nothing else.
fn jump_of(function: &Function<'_>, id: BlockId) -> Option<BlockId> {
    let block = &function.blocks[id];
    if let (Exit::Jump(target), true) = (block.exit, block.steps.is_empty() && block.operands.is_empty()) {
        Some(target)
    } else {
        None
    }
}
