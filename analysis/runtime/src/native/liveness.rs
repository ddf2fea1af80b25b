//! Which values of a function are live where, and what its loops hold.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::native::TOO_LARGE;
use crate::native::ir::{BlockId, Exit, Function, Value};
use crate::system::Run;

/// The most live values, summed over all blocks. Time and memory grow with this.
const MAX_LIVE: usize = 1 << 22;

pub(super) struct Liveness {
    pub(super) predecessors: Vec<SmallVec<[BlockId; 2]>>,
    /// Ascending, and without the block's own parameters.
    pub(super) live_in: Vec<Vec<Value>>,
}

impl Liveness {
    pub(super) fn new(function: &Function<'_>) -> Run<Self> {
        let (mut homes, mut uses) = (vec![0; function.variables.len()], Vec::new());
        for (id, block) in function.blocks.iter().enumerate() {
            block.defined_values().for_each(|value| homes[value] = id);
            uses.extend(block.used_values().map(|value| (value, id)));
        }
        uses.sort_unstable();
        let predecessors = function.predecessors();
        let (mut live_in, mut total) = (vec![Vec::new(); function.blocks.len()], 0);
        let mut waiting = Vec::new();
        for (value, block) in uses {
            waiting.push(block);
            while let Some(block) = waiting.pop() {
                if block != homes[value] && live_in[block].last() != Some(&value) {
                    live_in[block].push(value);
                    waiting.extend(&predecessors[block]);
                    total += 1;
                }
            }
            if total > MAX_LIVE {
                return Err(TOO_LARGE);
            }
        }
        Ok(Self { predecessors, live_in })
    }

    /// The last step of the block that needs each value. The exit counts as a step, and what follows it as another.
    pub(super) fn last_uses(&self, function: &Function<'_>, id: BlockId) -> FxHashMap<Value, usize> {
        let block = &function.blocks[id];
        let mut last_uses = FxHashMap::default();
        for (index, operands) in block.steps.iter().map(|step| &step.operands).chain([&block.operands]).enumerate() {
            last_uses.extend(operands.iter().filter_map(|operand| Some((operand.as_value()?, index))));
        }
        for successor in block.exit.successors() {
            last_uses.extend(self.live_in[successor].iter().map(|&value| (value, block.steps.len() + 1)));
        }
        last_uses
    }

    pub(super) fn starts_loop(&self, block: BlockId) -> bool {
        self.predecessors[block].last().is_some_and(|&last| last >= block)
    }

    /// The values that should stay in registers round a loop: those that it uses, unless it makes a call.
    pub(super) fn kept_in_loop(&self, function: &Function<'_>, start: BlockId) -> FxHashSet<Value> {
        let mut body = FxHashSet::from_iter([start]);
        let mut waiting = Vec::from_iter(self.predecessors[start].iter().copied().filter(|&block| block > start));
        while let Some(block) = waiting.pop() {
            if block > start && body.insert(block) {
                waiting.extend(&self.predecessors[block]);
            }
        }
        let blocks = || body.iter().map(|&block| &function.blocks[block]);
        if blocks().any(|block| matches!(block.exit, Exit::Call(..))) {
            return FxHashSet::default();
        }
        blocks().flat_map(|block| block.used_values()).collect()
    }
}
