//! Finds which assignment each read sees, and the `phi`s that are needed where several may meet.

use super::dominators::Dominators;
use crate::asm::{Flow, Layout, is_slot};

/// One version of a register.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// The register, as it is before any assignment.
    Unset(usize),
    /// What the instruction of this index writes.
    Written(usize),
    Phi(usize),
}

pub(super) struct Phi {
    pub(super) register: usize,
    /// One for each of [`Flow::predecessors`].
    pub(super) operands: Vec<Value>,
    pub(super) is_read: bool,
}

pub(super) struct Values {
    /// What each instruction reads, in the order of its operands.
    pub(super) reads: Vec<Vec<Value>>,
    pub(super) phis: Vec<Phi>,
    /// The `phi`s of each block that something reads.
    pub(super) phis_at: Vec<Vec<usize>>,
}

impl Values {
    pub(super) fn new(layout: &Layout<'_>, flow: &Flow) -> Self {
        let successors = flow.successors();
        let roots = flow.roots([flow.block_of(layout.start())]);
        let dominators = Dominators::new(&flow.predecessors, &successors, &roots);
        let mut values = Self {
            reads: vec![Vec::new(); layout.instructions.len()],
            phis: Vec::new(),
            phis_at: vec![Vec::new(); flow.predecessors.len()],
        };
        values.place_phis(layout, flow, &dominators);
        values.resolve(layout, flow, &successors, &dominators);
        values.drop_unread_phis();
        values
    }

    /// At the iterated dominance frontier of each register's assignments.
    fn place_phis(&mut self, layout: &Layout<'_>, flow: &Flow, dominators: &Dominators) {
        for (register, accesses) in flow.accesses(layout).into_iter().enumerate() {
            let is_settled = |&(reader, _): &(usize, usize)| matches!(accesses.writers[..], [only] if dominators.strictly_dominates(only, reader));
            if is_slot(layout.registers[register]) || accesses.exposed.iter().all(is_settled) {
                continue;
            }
            let mut waiting = accesses.writers;
            waiting.dedup();
            while let Some(block) = waiting.pop() {
                for &join in &dominators.frontiers[block] {
                    if self.phis_at[join].last().is_none_or(|&phi| self.phis[phi].register != register) {
                        self.phis_at[join].push(self.phis.len());
                        let operands = vec![Value::Unset(register); flow.predecessors[join].len()];
                        self.phis.push(Phi { register, operands, is_read: false });
                        waiting.push(join);
                    }
                }
            }
        }
    }

    fn resolve(&mut self, layout: &Layout<'_>, flow: &Flow, successors: &[Vec<usize>], dominators: &Dominators) {
        let mut current: Vec<Value> = (0..layout.registers.len()).map(Value::Unset).collect();
        // The values that were replaced, and how many there were on entering each open block.
        let (mut replaced, mut marks) = (Vec::new(), Vec::new());
        for (block, is_entering) in dominators.walk() {
            if !is_entering {
                let mark = marks.pop().unwrap_or_default();
                replaced.drain(mark..).rev().for_each(|(register, value)| current[register] = value);
                continue;
            }
            marks.push(replaced.len());
            for &phi in &self.phis_at[block] {
                let register = self.phis[phi].register;
                replaced.push((register, std::mem::replace(&mut current[register], Value::Phi(phi))));
            }
            for index in flow.instructions(block) {
                let instruction = layout.instructions[index].0;
                self.reads[index] = instruction.read().iter().map(|name| current[layout.register(name)]).collect();
                if let Some(register) = instruction.written().filter(|it| !is_slot(it)).map(|it| layout.register(it)) {
                    replaced.push((register, std::mem::replace(&mut current[register], Value::Written(index))));
                }
            }
            for &next in &successors[block] {
                let edge = flow.predecessors[next].partition_point(|&before| before < block);
                for &phi in &self.phis_at[next] {
                    self.phis[phi].operands[edge] = current[self.phis[phi].register];
                }
            }
        }
    }

    fn drop_unread_phis(&mut self) {
        let mut waiting: Vec<Value> = self.reads.iter().flatten().copied().collect();
        while let Some(value) = waiting.pop() {
            if let Value::Phi(phi) = value
                && !std::mem::replace(&mut self.phis[phi].is_read, true)
            {
                waiting.extend(&self.phis[phi].operands);
            }
        }
        self.phis_at.iter_mut().for_each(|phis| phis.retain(|&phi| self.phis[phi].is_read));
    }
}
