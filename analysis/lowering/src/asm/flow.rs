//! The basic blocks of laid-out assembly, and the edges between them.

use std::ops::Range;

use super::{Instruction, Layout};

/// Blocks are numbered in the order of the text. The last is empty, and stands for the end of the code. One more, the
/// hub, stands between the indirect jumps and the labels whose address is taken, which keeps the edges linear.
pub struct Flow {
    /// The first instruction of each block but the hub.
    starts: Vec<usize>,
    /// Ascending, each once.
    pub predecessors: Vec<Vec<usize>>,
}

impl Flow {
    pub fn new(layout: &Layout<'_>) -> Self {
        let mut starts: Vec<usize> = layout.labels.values().copied().chain([0, layout.instructions.len()]).collect();
        for (index, (instruction, ..)) in layout.instructions.iter().enumerate() {
            if instruction.target().is_some() || !instruction.falls_through() {
                starts.push(index + 1);
            }
        }
        starts.sort_unstable();
        starts.dedup();
        let mut flow = Self { predecessors: vec![Vec::new(); starts.len() + 1], starts };
        for block in 0..flow.hub() - 1 {
            let last = layout.instructions[flow.instructions(block).end - 1].0;
            let next = last.falls_through().then_some(block + 1);
            let unknown = matches!(last, Instruction::JumpIndirect(_)).then_some(flow.hub());
            let target = last.target().and_then(|label| flow.block_at(layout, label));
            [next, unknown, target].into_iter().flatten().for_each(|successor| flow.add_edge(block, successor));
        }
        for label in &layout.taken_labels {
            flow.block_at(layout, label).into_iter().for_each(|block| flow.add_edge(flow.hub(), block));
        }
        flow
    }

    fn add_edge(&mut self, from: usize, to: usize) {
        if self.predecessors[to].last() != Some(&from) {
            self.predecessors[to].push(from);
        }
    }

    pub(crate) fn hub(&self) -> usize {
        self.starts.len()
    }

    /// Every block but the hub.
    pub(crate) fn blocks(&self) -> Range<usize> {
        0..self.hub()
    }

    pub fn instructions(&self, block: usize) -> Range<usize> {
        let start = |block: usize| self.starts[block.min(self.hub() - 1)];
        start(block)..start(block + 1)
    }

    pub fn block_of(&self, instruction: usize) -> usize {
        self.starts.partition_point(|&start| start <= instruction) - 1
    }

    pub fn block_at(&self, layout: &Layout<'_>, label: &str) -> Option<usize> {
        layout.labels.get(label).map(|&index| self.block_of(index))
    }

    pub(crate) fn is_taken(&self, block: usize) -> bool {
        self.predecessors[block].last() == Some(&self.hub())
    }

    pub(crate) fn successors(&self) -> Vec<Vec<usize>> {
        let mut successors = vec![Vec::new(); self.predecessors.len()];
        for (block, predecessors) in self.predecessors.iter().enumerate() {
            predecessors.iter().for_each(|&before| successors[before].push(block));
        }
        successors
    }

    /// How many operands a `phi` in `block` needs.
    pub(crate) fn source_count(&self, block: usize) -> usize {
        let indirect = if self.is_taken(block) { self.predecessors[self.hub()].len() } else { 0 };
        self.predecessors[block].len() - usize::from(self.is_taken(block)) + indirect
    }

    /// The block that each operand of a `phi` in `block` belongs to. Any indirect jump may lead to a taken label.
    pub(crate) fn sources(&self, block: usize) -> Vec<usize> {
        let mut sources = self.predecessors[block].clone();
        if sources.pop_if(|last| *last == self.hub()).is_some() {
            sources.extend(&self.predecessors[self.hub()]);
            sources.sort_unstable();
        }
        sources
    }

    /// `given`, and then further blocks until every block can be reached from one: first those that nothing leads to.
    pub(crate) fn roots(&self, given: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (successors, mut is_reached) = (self.successors(), vec![false; self.predecessors.len()]);
        let all = 0..self.predecessors.len();
        let orphans = all.clone().filter(|&block| self.predecessors[block].is_empty());
        let mut roots = Vec::new();
        for (root, is_given) in given.into_iter().map(|it| (it, true)).chain(orphans.chain(all).map(|it| (it, false))) {
            let mut waiting = Vec::from_iter((is_given || !is_reached[root]).then_some(root));
            roots.extend(&waiting);
            while let Some(block) = waiting.pop() {
                if !std::mem::replace(&mut is_reached[block], true) {
                    waiting.extend(&successors[block]);
                }
            }
        }
        roots
    }

    /// Where each register is read and written.
    pub(crate) fn accesses(&self, layout: &Layout<'_>) -> Vec<Accesses> {
        let mut all = vec![Accesses::default(); layout.registers.len()];
        for block in self.blocks() {
            for index in self.instructions(block) {
                let instruction = layout.instructions[index].0;
                for register in instruction.read_in_place() {
                    let Accesses { exposed, writers, .. } = &mut all[layout.register(register)];
                    if writers.last() != Some(&block) && exposed.last().is_none_or(|&(last, _)| last != block) {
                        exposed.push((block, index));
                    }
                }
                if let Instruction::Phi { from, .. } = instruction
                    && from.len() == self.source_count(block)
                {
                    for (register, source) in from.iter().zip(self.sources(block)) {
                        all[layout.register(register)].on_leaving.push((source, index));
                    }
                }
                if let Some(register) = instruction.written() {
                    all[layout.register(register)].writers.push(block);
                }
            }
        }
        all
    }
}

#[derive(Clone, Default)]
pub(crate) struct Accesses {
    /// The blocks that read the register before they write it, each with the first instruction that does.
    pub(crate) exposed: Vec<(usize, usize)>,
    /// The blocks at whose end a `phi` reads it, each with that `phi`.
    pub(crate) on_leaving: Vec<(usize, usize)>,
    /// A block for each assignment.
    pub(crate) writers: Vec<usize>,
}
