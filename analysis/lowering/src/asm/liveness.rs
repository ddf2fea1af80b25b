//! Which registers may still be read at each instruction. The collector takes its roots from this.

use rustc_hash::FxHashSet;

use super::{Instruction, Layout};

/// Bounds the work, which can otherwise grow with registers times blocks.
const STEPS_PER_INSTRUCTION: usize = 32;

pub struct Liveness<'a> {
    layout: &'a Layout<'a>,
    /// The first instruction of each basic block, then the end of the code.
    starts: Vec<usize>,
    live_out: Vec<Vec<usize>>,
    /// The registers that the work ran out on. Any of them may be live anywhere.
    pub undecided: Vec<usize>,
}

impl<'a> Liveness<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let mut starts: Vec<usize> = layout.labels.values().copied().chain([0, layout.instructions.len()]).collect();
        for (index, (instruction, ..)) in layout.instructions.iter().enumerate() {
            if instruction.target().is_some() || !instruction.falls_through() {
                starts.push(index + 1);
            }
        }
        starts.sort_unstable();
        starts.dedup();
        // One block more, which has no instructions, stands between indirect jumps and their possible targets.
        let live_out = vec![Vec::new(); starts.len() + 1];
        let mut liveness = Self { layout, starts, live_out, undecided: Vec::new() };
        liveness.propagate();
        liveness
    }

    /// The registers, apart from the undecided ones, that some path from this instruction reads before it writes them.
    pub fn live_before(&self, index: usize) -> FxHashSet<usize> {
        let block = self.block_of(index);
        let mut live: FxHashSet<usize> = self.live_out[block].iter().copied().collect();
        let end = self.starts.get(block + 1).map_or(index, |&end| end);
        for (instruction, ..) in self.layout.instructions[index..end].iter().rev() {
            if let Some(register) = instruction.written() {
                live.remove(&self.layout.register(register));
            }
            live.extend(instruction.read().into_iter().map(|register| self.layout.register(register)));
        }
        live
    }

    fn block_of(&self, index: usize) -> usize {
        self.starts.partition_point(|&start| start <= index) - 1
    }

    fn predecessors(&self) -> Vec<Vec<usize>> {
        let indirect = self.starts.len();
        let mut predecessors = vec![Vec::new(); indirect + 1];
        let block_at = |label: &str| self.layout.labels.get(label).map(|&index| self.block_of(index));
        for (block, &end) in self.starts[1..].iter().enumerate() {
            let last = self.layout.instructions[end - 1].0;
            let next = last.falls_through().then_some(block + 1);
            let unknown = matches!(last, Instruction::JumpIndirect(_)).then_some(indirect);
            for successor in [next, unknown, last.target().and_then(|label| block_at(label))].into_iter().flatten() {
                predecessors[successor].push(block);
            }
        }
        for block in self.layout.taken_labels.iter().filter_map(|label| block_at(label)) {
            predecessors[block].push(indirect);
        }
        predecessors
    }

    /// For each register, the blocks that read it before writing it, and the blocks that write it.
    fn readers_and_writers(&self) -> Vec<(Vec<usize>, Vec<usize>)> {
        let mut blocks = vec![(Vec::new(), Vec::new()); self.layout.registers.len()];
        for (block, bounds) in self.starts.windows(2).enumerate() {
            for (instruction, ..) in &self.layout.instructions[bounds[0]..bounds[1]] {
                for register in instruction.read() {
                    let (readers, writers) = &mut blocks[self.layout.register(register)];
                    if writers.last() != Some(&block) && readers.last() != Some(&block) {
                        readers.push(block);
                    }
                }
                if let Some(register) = instruction.written() {
                    blocks[self.layout.register(register)].1.push(block);
                }
            }
        }
        blocks
    }

    /// Follows each register backwards from its readers, as far as its writers.
    fn propagate(&mut self) {
        let predecessors = self.predecessors();
        let mut last_written = vec![usize::MAX; predecessors.len()];
        let mut budget = STEPS_PER_INSTRUCTION * (self.layout.instructions.len() + 10_000);
        for (register, (mut live_in, writers)) in self.readers_and_writers().into_iter().enumerate() {
            writers.iter().for_each(|&block| last_written[block] = register);
            while let Some(block) = live_in.pop() {
                if budget == 0 {
                    self.undecided.push(register);
                    break;
                }
                budget = budget.saturating_sub(predecessors[block].len());
                for &before in &predecessors[block] {
                    if self.live_out[before].last() != Some(&register) {
                        self.live_out[before].push(register);
                        live_in.extend((last_written[before] != register).then_some(before));
                    }
                }
            }
        }
    }
}
