//! Questions about a function's graph as a whole, and changes to it, that several passes need.

use smallvec::SmallVec;

use super::ir::{Block, BlockId, Exit, Function, Operand, Value};

/// For each value, the parameters that it is an argument of.
pub(super) struct Receivers(Vec<Vec<Value>>);

impl Receivers {
    pub(super) fn of(&self, value: Value) -> impl Iterator<Item = Value> {
        self.0[value].iter().copied()
    }

    /// Whether each value is one of these, or a parameter that one of them can get to.
    pub(super) fn reached_from(&self, values: impl IntoIterator<Item = Value>) -> Vec<bool> {
        let (mut is_reached, mut waiting) = (vec![false; self.0.len()], Vec::from_iter(values));
        while let Some(value) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[value], true) {
                waiting.extend(self.of(value));
            }
        }
        is_reached
    }
}

impl Function<'_> {
    pub(super) fn receivers(&self) -> Receivers {
        let mut receivers = vec![Vec::new(); self.variables.len()];
        for block in &self.blocks {
            let Exit::Jump(target) = block.exit else { continue };
            for (argument, &parameter) in block.operands.iter().zip(&self.blocks[target].parameters) {
                argument.as_value().into_iter().for_each(|value| receivers[value].push(parameter));
            }
        }
        Receivers(receivers)
    }

    /// The blocks that jump to each block.
    pub(super) fn jumps(&self) -> Vec<SmallVec<[BlockId; 2]>> {
        let mut predecessors = self.predecessors();
        predecessors.iter_mut().for_each(|it| it.retain(|from| matches!(self.blocks[*from].exit, Exit::Jump(_))));
        predecessors
    }

    pub(super) fn replace_values(&mut self, replacements: &[Option<Operand>]) {
        self.blocks.iter_mut().flat_map(Block::all_operands_mut).for_each(|it| *it = it.replaced(replacements));
    }

    /// Drops the other parameters with their arguments. The entry and the block after a call keep theirs.
    pub(super) fn retain_parameters(&mut self, is_kept: impl Fn(Value) -> bool) {
        for (id, jumps) in self.jumps().into_iter().enumerate().filter(|(_, jumps)| !jumps.is_empty()) {
            let parameters = std::mem::take(&mut self.blocks[id].parameters);
            for from in jumps {
                let mut parameters = parameters.iter();
                self.blocks[from].operands.retain(|_| parameters.next().is_some_and(|&it| is_kept(it)));
            }
            self.blocks[id].parameters = parameters.into_iter().filter(|&it| is_kept(it)).collect();
        }
    }

    pub(super) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.variables.len()];
        self.blocks.iter().flat_map(Block::used_values).for_each(|value| counts[value] += 1);
        counts
    }

    /// Ascending.
    pub(super) fn predecessors(&self) -> Vec<SmallVec<[BlockId; 2]>> {
        let mut predecessors = vec![SmallVec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            block.exit.successors().into_iter().for_each(|successor| predecessors[successor].push(id));
        }
        predecessors
    }

    /// Drops the blocks that cannot be reached, and numbers the rest so that only a loop's jump back goes down.
    pub(super) fn sort_blocks(&mut self) {
        let (mut is_seen, mut finished) = (vec![false; self.blocks.len()], Vec::new());
        let mut path = vec![(0, self.blocks[0].exit.successors())];
        while let Some((block, successors)) = path.last_mut() {
            match successors.pop() {
                Some(next) if std::mem::replace(&mut is_seen[next], true) => {}
                Some(next) => path.push((next, self.blocks[next].exit.successors())),
                None => {
                    finished.push(*block);
                    path.pop();
                }
            }
        }
        let mut numbers = vec![0; self.blocks.len()];
        finished.iter().rev().enumerate().for_each(|(number, &block)| numbers[block] = number);
        self.blocks = finished.iter().rev().map(|&block| std::mem::take(&mut self.blocks[block])).collect();
        self.blocks.iter_mut().flat_map(|block| block.exit.successors_mut()).for_each(|it| *it = numbers[*it]);
    }
}
