//! The verifier: it finds the most specific frame at every point, as the least fixed point of the instructions' effects.

use std::collections::BTreeSet;

use super::effect::{Fault, Frame};
use super::locals::Joiner;
use super::method::{Method, method_of};
use super::report;
use super::stack::{Stack, Stacks};
use crate::Diagnostic;
use crate::db::{Db, Item};

/// The steps allowed to any method, and those added for each instruction and jump. Only loops that lose one fact
/// about their frame on each of thousands of rounds come near this.
const BASE_WORK: usize = 4_000_000;
const WORK_PER_EDGE: usize = 64;

#[derive(Debug)]
pub(super) struct Verified {
    pub(super) stacks: Stacks,
    /// The frame at each point that some path reaches. A method that is skipped has no points.
    pub(super) frames: Vec<Option<Frame>>,
    /// The stack that each instruction leaves.
    pub(super) after: Vec<Option<Stack>>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

#[salsa::tracked(no_eq)]
pub(super) fn verified(db: &dyn Db, item: Item) -> Verified {
    let method = method_of(db, item);
    let skipped = |cause: Diagnostic| Verified {
        stacks: Stacks::new(),
        frames: Vec::new(),
        after: Vec::new(),
        diagnostics: method.errors.iter().cloned().chain([cause]).collect(),
    };
    if let Some(warning) = &method.unsupported {
        return skipped(warning.clone());
    }
    let Some((mut verified, faults)) = solve(method) else { return skipped(report::too_much_work(method)) };
    verified.diagnostics = report::diagnostics(method, &verified, &faults);
    verified
}

/// `None` if it takes more work than the method's size allows.
fn solve(method: &Method) -> Option<(Verified, Vec<Option<Fault>>)> {
    let (points, order) = (method.end() + 1, reverse_postorder(method));
    let (mut rank, mut ways_in) = (vec![0; points], vec![0_usize; points]);
    ways_in[0] = 1;
    for (position, &point) in order.iter().enumerate() {
        rank[point] = position;
        method.successors(point).for_each(|next| ways_in[next] += 1);
    }
    let (mut work, budget) = (0, BASE_WORK + WORK_PER_EDGE * ways_in.iter().sum::<usize>());

    let (mut stacks, mut joiner) = (Stacks::new(), Joiner::default());
    let (mut frames, mut after, mut faults) = (vec![None; points], vec![None; method.end()], vec![None; method.end()]);
    frames[0] = Some(Frame::at_start(method));
    // Sweeping on before going back lets a loop's head hear from all its back edges at once.
    let (mut pending, mut position) = (BTreeSet::from([0]), 0);
    while let Some(&next) = pending.range(position..).next().or(pending.first()) {
        pending.remove(&next);
        position = next;
        let point = order[position];
        let (Some(instruction), Some(mut frame)) = (method.instructions.get(point), frames[point].clone()) else {
            continue;
        };
        // A fault stays even if its own lost stack comes round a loop and hides it.
        faults[point] = frame.step(method, instruction, &mut stacks).or(faults[point]);
        after[point] = Some(frame.stack);
        for successor in method.successors(point) {
            work += 1;
            frames[successor] = match &frames[successor] {
                Some(old) if ways_in[successor] > 1 => {
                    let stack = stacks.join(old.stack, frame.stack);
                    let locals = joiner.join(&old.locals, &frame.locals);
                    if stack == old.stack && locals.is_same(&old.locals) {
                        continue;
                    }
                    Some(Frame { stack, locals })
                }
                _ => Some(frame.clone()),
            };
            pending.insert(rank[successor]);
        }
        if work + joiner.work() > budget {
            return None;
        }
    }
    Some((Verified { stacks, frames, after, diagnostics: Vec::new() }, faults))
}

/// The reachable points, each before those that it leads to except round a loop.
fn reverse_postorder(method: &Method) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; method.end() + 1]);
    let mut path = vec![(0, method.successors(0))];
    seen[0] = true;
    while let Some((point, successors)) = path.last_mut() {
        if let Some(next) = successors.find(|&next| !seen[next]) {
            seen[next] = true;
            path.push((next, method.successors(next)));
        } else {
            order.push(*point);
            path.pop();
        }
    }
    order.reverse();
    order
}
