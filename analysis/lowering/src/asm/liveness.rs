//! Which registers may still be read at each instruction. The collector takes its roots from this.

use rustc_hash::FxHashSet;

use super::{Flow, Layout};

/// Bounds work that can otherwise grow with registers times blocks.
pub(super) fn budget(layout: &Layout<'_>) -> usize {
    32 * (layout.instructions.len() + 10_000)
}

pub struct Liveness<'a> {
    layout: &'a Layout<'a>,
    flow: Flow,
    live_out: Vec<Vec<usize>>,
    /// The registers that the work ran out on. Any of them may be live anywhere.
    pub undecided: Vec<usize>,
}

impl<'a> Liveness<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let flow = Flow::new(layout);
        let live_out = vec![Vec::new(); flow.predecessors.len()];
        let mut liveness = Self { layout, flow, live_out, undecided: Vec::new() };
        liveness.propagate();
        liveness
    }

    /// The registers, apart from the undecided ones, that some path from this instruction reads before it writes them.
    pub fn live_before(&self, index: usize) -> FxHashSet<usize> {
        self.live_in_block(self.flow.block_of(index), index)
    }

    /// The same, once the instruction is done.
    pub fn live_after(&self, index: usize) -> FxHashSet<usize> {
        self.live_in_block(self.flow.block_of(index), index + 1)
    }

    fn live_in_block(&self, block: usize, index: usize) -> FxHashSet<usize> {
        let mut live: FxHashSet<usize> = self.live_out[block].iter().copied().collect();
        for (instruction, ..) in self.layout.instructions[index..self.flow.instructions(block).end].iter().rev() {
            if let Some(register) = instruction.written() {
                live.remove(&self.layout.register(register));
            }
            live.extend(instruction.read_in_place().into_iter().map(|register| self.layout.register(register)));
        }
        live
    }

    /// Follows each register backwards from its readers, as far as its writers.
    fn propagate(&mut self) {
        let predecessors = &self.flow.predecessors;
        let mut last_written = vec![usize::MAX; predecessors.len()];
        let mut budget = budget(self.layout);
        for (register, accesses) in self.flow.accesses(self.layout).into_iter().enumerate() {
            accesses.writers.iter().for_each(|&block| last_written[block] = register);
            let mut live_in: Vec<usize> = accesses.exposed.iter().map(|&(block, _)| block).collect();
            let mut leaves = |block: usize, live_in: &mut Vec<usize>| {
                if self.live_out[block].last() != Some(&register) {
                    self.live_out[block].push(register);
                    live_in.extend((last_written[block] != register).then_some(block));
                }
            };
            accesses.on_leaving.iter().for_each(|&(block, _)| leaves(block, &mut live_in));
            while let Some(block) = live_in.pop() {
                if budget == 0 {
                    self.undecided.push(register);
                    break;
                }
                budget = budget.saturating_sub(predecessors[block].len());
                predecessors[block].iter().for_each(|&before| leaves(before, &mut live_in));
            }
        }
    }
}
