//! Straightens a function's graph of blocks.

use std::mem::take;

use cutaway_lowering::cancellation::checkpoint;

use crate::native::ir::{Exit, Function, Operand};

/// Leaves the blocks sorted, with no parameter that always gets one value, and no jump that could be a fall.
pub(super) fn tidy(function: &mut Function<'_>) {
    function.sort_blocks();
    while remove_constant_parameters(function) {}
    let predecessors = function.predecessors();
    for id in 0..function.blocks.len() {
        while let Exit::Jump(next) = function.blocks[id].exit
            && predecessors[next].len() == 1
        {
            let next = take(&mut function.blocks[next]);
            function.blocks[id].steps.extend(next.steps);
            function.blocks[id].end(next.exit, next.operands, next.origin);
        }
    }
    function.sort_blocks();
}

fn remove_constant_parameters(function: &mut Function<'_>) -> bool {
    checkpoint();
    let mut replacements: Vec<Option<Operand>> = vec![None; function.variables.len()];
    for (block, jumps) in function.blocks.iter().zip(function.jumps()) {
        for (index, &parameter) in block.parameters.iter().enumerate() {
            let arguments = jumps.iter().map(|&from| function.blocks[from].operands[index].replaced(&replacements));
            let mut others = arguments.filter(|&argument| argument != Operand::Value(parameter));
            let only = others.next().filter(|&first| others.all(|other| other == first));
            replacements[parameter] = only;
        }
    }
    let has_any = replacements.iter().any(Option::is_some);
    if has_any {
        function.retain_parameters(|parameter| replacements[parameter].is_none());
        function.replace_values(&replacements);
    }
    has_any
}

/// Where a block does nothing but branch on its parameter, each jump to it branches instead. So `a && b`, or a test
/// that was inlined, makes no truth value. Gives whether any did.
pub(super) fn thread_branches(function: &mut Function<'_>) -> bool {
    let (uses, mut has_changed) = (function.use_counts(), false);
    for (id, jumps) in function.jumps().into_iter().enumerate() {
        let block = &function.blocks[id];
        let (Exit::Branch(targets), &[test], true) = (block.exit, &block.parameters[..], block.steps.is_empty()) else {
            continue;
        };
        if block.operands[0] != Operand::Value(test) || uses[test] > 1 {
            continue;
        }
        let origin = block.origin;
        for from in jumps {
            let branches = targets.map(|target| {
                let branch = function.new_block([]);
                function.blocks[branch].end(Exit::Jump(target), [], origin);
                branch
            });
            function.blocks[from].exit = Exit::Branch(branches);
            has_changed = true;
        }
    }
    has_changed
}
