//! Which step comes next: in normal order, or under a strategy, which stops at a value and never enters a lambda.
//!
//! Call by need keeps its shared arguments in `let`s around the whole term. One is evaluated where it stands when its
//! variable is needed, and is substituted once it is a value:
//!
//! ```text
//! (\x. x + x) (1 + 2)  →  let x = 1 + 2 in x + x  →  let x = 3 in x + x  →  3 + 3
//! ```

use cutaway_lowering::Strategy;
use rustc_hash::FxHashSet;

use super::operate::{Operand, Outcome, misuse, strict_operands};
use super::rewrite::{beta_redex, operand, outcome};
use super::term::{At, Node, Operator, Term, Visit};

#[derive(Clone, Copy)]
pub(super) enum Step {
    Contract(At),
    /// Moves the argument of the redex into a `let` around `host`.
    Share {
        redex: At,
        host: At,
    },
}

pub(super) enum Next {
    Step(Step),
    Finished,
    Misuse(At, String),
    /// `cwcc` is to capture a continuation, which no term can stand for.
    Capture,
}

/// What the evaluation of a part comes to first.
enum Demand {
    Next(Next),
    /// The value of the variable with this index.
    Variable(u32),
}

impl Step {
    pub(super) fn redex(self) -> At {
        let (Self::Contract(redex) | Self::Share { redex, .. }) = self;
        redex
    }
}

pub(super) fn next(term: &Term, strategy: Option<Strategy>) -> Next {
    match strategy {
        None => in_normal_order(term),
        Some(Strategy::Need) => by_need(term),
        Some(strategy) => match demand(term, 0, strategy) {
            Demand::Next(next) => next,
            Demand::Variable(_) => unreachable!("outside every binder, no variable is bound"),
        },
    }
}

fn in_normal_order(term: &Term) -> Next {
    let is_redex = |at: At| match term.nodes[at] {
        Node::Operator(operator) => !matches!(outcome(term, at, operator), Outcome::Misuse(_) | Outcome::Stuck),
        _ => beta_redex(term, at).is_some(),
    };
    if let Some(at) = (0..term.nodes.len()).find(|&at| is_redex(at)) {
        return Next::Step(Step::Contract(at));
    }
    if term.nodes.contains(&Node::Operator(Operator::Cwcc)) { Next::Capture } else { Next::Finished }
}

fn by_need(term: &Term) -> Next {
    let mut shared = Vec::new();
    let mut host = 0;
    while let Node::Let(_) = term.nodes[host] {
        shared.push(host);
        host = term.second(host);
    }
    let used: FxHashSet<At> = term.uses().map(|(_, binder)| binder).collect();
    if let Some(&unused) = shared.iter().rfind(|binder| !used.contains(binder)) {
        return Next::Step(Step::Contract(unused));
    }

    // `shared` holds the `let`s that can be seen from `part`, which is the body or else the right side of `host`.
    let mut part = host;
    loop {
        match demand(term, part, Strategy::Need) {
            Demand::Variable(index) => {
                let place = shared.len() - 1 - index as usize;
                host = shared[place];
                part = host + 1;
                shared.truncate(place);
            }
            Demand::Next(Next::Finished) if part != host => return Next::Step(Step::Contract(host)),
            // The result is a value, into which what was never needed is written.
            Demand::Next(Next::Finished) if let Some(&last) = shared.last() => return Next::Step(Step::Contract(last)),
            Demand::Next(Next::Step(Step::Contract(redex))) if has_work_to_share(term, redex) => {
                return Next::Step(Step::Share { redex, host });
            }
            Demand::Next(next) => return next,
        }
    }
}

fn has_work_to_share(term: &Term, redex: At) -> bool {
    let Some((body, argument)) = beta_redex(term, redex) else { return false };
    let is_parameter = |visit: Visit| term.nodes[visit.at] == Node::Bound(visit.depth);
    !term.nodes[argument].is_free_to_copy() && term.walk(body).any(is_parameter)
}

/// Walks the places that the strategy evaluates, from the left. It keeps its own stack, since reduction makes terms deep.
fn demand(term: &Term, root: At, strategy: Strategy) -> Demand {
    let strict_children = |at: At| {
        let count = match term.nodes[at] {
            Node::Apply if strategy == Strategy::Value => 2,
            Node::Apply => 1,
            Node::Let(_) if strategy == Strategy::Value => 1,
            Node::Operator(Operator::Tuple(width)) => width as usize,
            Node::Operator(operator) => strict_operands(operator),
            _ => 0,
        };
        term.children(at).take(count)
    };
    let mut waiting = vec![(root, strict_children(root))];
    while let Some((at, children)) = waiting.last_mut() {
        let at = *at;
        if let Some(child) = children.next() {
            waiting.push((child, strict_children(child)));
        } else if let Some(demand) = own_demand(term, at) {
            return demand;
        } else {
            waiting.pop();
        }
    }
    Demand::Next(Next::Finished)
}

/// For a node whose strict children are values. `None` if it is a value too, or waits for a free variable.
fn own_demand(term: &Term, at: At) -> Option<Demand> {
    let next = match term.nodes[at] {
        Node::Bound(index) => return Some(Demand::Variable(index)),
        _ if beta_redex(term, at).is_some() => Next::Step(Step::Contract(at)),
        Node::Apply => match operand(term, at + 1) {
            Operand::Unknown => return None,
            found => Next::Misuse(at, misuse(found, "a function")),
        },
        Node::Operator(Operator::Cwcc) => Next::Capture,
        Node::Operator(operator) => match outcome(term, at, operator) {
            Outcome::Stuck => return None,
            Outcome::Misuse(message) => Next::Misuse(at, message),
            _ => Next::Step(Step::Contract(at)),
        },
        _ => return None,
    };
    Some(Demand::Next(next))
}
