//! Mistakes that only the flow of control shows. An instruction is named by its index in the [`Layout`].

use rustc_hash::FxHashSet;

use super::liveness::budget;
use super::{Flow, Instruction, Layout, is_slot};

/// The most predecessors that a fault lists.
const MAX_LISTED: usize = 8;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SsaFault {
    AssignedAgain {
        first: usize,
        again: usize,
    },
    /// Another kind of instruction comes before this `phi` in its block.
    LatePhi(usize),
    /// `listed` has the last instruction of each of the first few predecessors.
    PhiArity {
        phi: usize,
        predecessors: usize,
        listed: Vec<usize>,
    },
}

pub fn ssa_faults(layout: &Layout<'_>) -> Vec<SsaFault> {
    let (flow, mut faults) = (Flow::new(layout), Vec::new());
    let mut assigned_at = vec![None; layout.registers.len()];
    for block in flow.blocks() {
        let mut is_late = false;
        for index in flow.instructions(block) {
            let instruction = layout.instructions[index].0;
            match instruction {
                Instruction::Phi { .. } if is_late => faults.push(SsaFault::LatePhi(index)),
                Instruction::Phi { from, .. } if from.len() != flow.source_count(block) => {
                    let predecessors = flow.source_count(block);
                    let sources = if predecessors <= MAX_LISTED { flow.sources(block) } else { Vec::new() };
                    let listed = sources.into_iter().map(|source| flow.instructions(source).end - 1).collect();
                    faults.push(SsaFault::PhiArity { phi: index, predecessors, listed });
                }
                Instruction::Phi { .. } => {}
                _ => is_late = true,
            }
            if let Some(register) = instruction.written().filter(|register| !is_slot(register)) {
                let first = *assigned_at[layout.register(register)].get_or_insert(index);
                faults.extend((first != index).then_some(SsaFault::AssignedAgain { first, again: index }));
            }
        }
    }
    faults
}

/// A read of a register that some path has not set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UnsetRead {
    pub instruction: usize,
    pub register: usize,
    pub is_set_somewhere: bool,
}

/// Paths begin where a run does, and at code that nothing leads to, which `--entry` may start. They are not followed
/// through indirect jumps, most of which cannot go where they seem to: a false alarm is worse than a missed one.
pub fn unset_reads(layout: &Layout<'_>) -> Vec<UnsetRead> {
    let flow = Flow::new(layout);
    let start = flow.block_of(layout.start());
    let roots: FxHashSet<usize> = flow.roots([start, flow.hub()]).into_iter().filter(|&it| it != flow.hub()).collect();
    let (successors, mut budget, mut found) = (flow.successors(), budget(layout), Vec::new());
    for (register, accesses) in flow.accesses(layout).into_iter().enumerate() {
        let name = layout.registers[register];
        let is_set_somewhere = !accesses.writers.is_empty();
        let writers: FxHashSet<usize> = accesses.writers.into_iter().collect();
        let passes = |block: &usize| !writers.contains(block) && *block != flow.hub();
        let phi_reads = accesses.on_leaving.iter().filter(|(block, _)| passes(block));
        let reads: Vec<(usize, usize)> = accesses.exposed.iter().chain(phi_reads).copied().collect();

        let mut needs = FxHashSet::default();
        let mut waiting: Vec<usize> = reads.iter().map(|&(block, _)| block).collect();
        while let Some(block) = waiting.pop().filter(|_| budget > 0 && is_set_somewhere) {
            if needs.insert(block) {
                budget = budget.saturating_sub(flow.predecessors[block].len());
                waiting.extend(flow.predecessors[block].iter().filter(|before| passes(before)));
            }
        }
        // A compiled function that nothing calls still takes its arguments from a caller.
        let is_unset_at = |root: usize| root == start || !is_conventional(name);
        let mut unset = FxHashSet::default();
        waiting = needs.iter().copied().filter(|&block| roots.contains(&block) && is_unset_at(block)).collect();
        while let Some(block) = waiting.pop() {
            if unset.insert(block) && passes(&block) {
                waiting.extend(successors[block].iter().filter(|next| needs.contains(next)));
            }
        }
        let is_unset = |block: usize| match is_set_somewhere {
            true => unset.contains(&block),
            false => !is_conventional(name) || !has_callers_convention(layout),
        };
        let reads = reads.into_iter().filter(|&(block, _)| is_unset(block));
        found.extend(reads.map(|(_, instruction)| UnsetRead { instruction, register, is_set_somewhere }));
    }
    found.sort_by_key(|read| read.instruction);
    found.dedup();
    found
}

/// Whether compiled code passes something in this register or slot.
fn is_conventional(register: &str) -> bool {
    let is_argument = |name: &str| name.strip_prefix("arg").is_some_and(|number| number.parse::<u32>().is_ok());
    matches!(&register[1..], "self" | "k" | "handler") || is_argument(&register[1..])
}

/// Whether the text follows the compiler's convention for calls, as every listing of a program does.
fn has_callers_convention(layout: &Layout<'_>) -> bool {
    ["Rhandler", "@handler"].iter().any(|handler| layout.registers.contains(handler))
}
