//! Programs over the tests `b`, `c` and the actions `p`, `q`, and the runs that they have, by the definition.

use std::fmt;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

pub(super) const MOST_ACTIONS: usize = 3;

/// Atoms and actions in turn. An atom has a bit for each test.
pub(super) type Run = Vec<u8>;

#[derive(Clone)]
pub(super) enum Expr {
    Constant(bool),
    Test(u8),
    Action(u8),
    Not(Box<Expr>),
    Star(Box<Expr>),
    /// By its operator: `;`, `+`, `and` or `or`.
    Binary(&'static str, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    While(Box<[Expr; 2]>),
}

use Expr::*;

/// The shortest first.
pub(super) fn all() -> Vec<Run> {
    let longer = |runs: &Vec<Run>| {
        Some(runs.iter().flat_map(|run| (0..8).map(move |next| [&run[..], &[next / 4, next % 4]].concat())).collect())
    };
    std::iter::successors(Some((0..4).map(|atom| vec![atom]).collect()), longer)
        .take(MOST_ACTIONS + 1)
        .flatten()
        .collect()
}

fn sequence(first: Expr, second: Expr) -> Expr {
    Binary(";", [first, second].into())
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant(truth) => write!(f, "{}", u8::from(*truth)),
            Test(test) => f.write_str(["b", "c"][usize::from(*test)]),
            Action(action) => f.write_str(["p", "q"][usize::from(*action)]),
            Not(test) => write!(f, "~{test}"),
            Star(body) => write!(f, "{body}*"),
            Binary(operator, parts) => write!(f, "({} {operator} {})", parts[0], parts[1]),
            If(parts) => write!(f, "{{if {} then {} else {}}}", parts[0], parts[1], parts[2]),
            While(parts) => write!(f, "{{while {} do {}}}", parts[0], parts[1]),
        }
    }
}

impl Expr {
    pub(super) fn has(&self, run: &[u8]) -> bool {
        let cuts = |from: usize| (from..run.len()).step_by(2).map(|at| (&run[..=at], &run[at..]));
        match self {
            Constant(truth) => *truth && run.len() == 1,
            Test(test) => run.len() == 1 && run[0] >> test & 1 == 1,
            Action(action) => run.len() == 3 && run[1] == *action,
            Not(test) => run.len() == 1 && !test.has(run),
            Star(body) => run.len() == 1 || cuts(2).any(|(first, rest)| body.has(first) && self.has(rest)),
            Binary("+" | "or", parts) => parts.iter().any(|part| part.has(run)),
            Binary(_, parts) => cuts(0).any(|(first, rest)| parts[0].has(first) && parts[1].has(rest)),
            If(parts) => parts[if parts[0].has(&run[..1]) { 1 } else { 2 }].has(run),
            While(parts) if parts[0].has(&run[..1]) => {
                cuts(2).any(|(first, rest)| parts[1].has(first) && self.has(rest))
            }
            While(_) => run.len() == 1,
        }
    }

    fn test(random: &mut ChaCha8Rng) -> Self {
        match random.random_range(0..12) {
            0 => Constant(random.random()),
            1..=3 => Not(Self::test(random).into()),
            kind @ (4 | 5) => Binary(["and", "or"][kind - 4], [Self::test(random), Self::test(random)].into()),
            _ => Test(random.random_range(0..2)),
        }
    }

    fn program(random: &mut ChaCha8Rng, depth: u32) -> Self {
        let kind = random.random_range(if depth == 0 { 0..3 } else { 1..9 });
        let (test, action) = (Self::test(random), Action(random.random_range(0..2)));
        let mut part = || Self::program(random, depth - 1);
        match kind {
            0 => test,
            1 | 2 => action,
            3 => Star(part().into()),
            4 => Binary("+", [part(), part()].into()),
            5 => If([test, part(), part()].into()),
            6 => While([test, part()].into()),
            _ => sequence(part(), part()),
        }
    }

    pub(super) fn assumption(random: &mut ChaCha8Rng) -> Self {
        let body = sequence(Action(random.random_range(0..2)), Self::program(random, 1));
        sequence(
            Self::test(random),
            if random.random() { body } else { sequence(Self::program(random, 0), Self::test(random)) },
        )
    }

    /// A program, and the same after laws and now and then a mistake, so that they differ late or not at all.
    pub(super) fn similar_pair(random: &mut ChaCha8Rng) -> [Self; 2] {
        let program = Self::program(random, 3);
        [program.rewritten(random), program]
    }

    fn rewritten(&self, random: &mut ChaCha8Rng) -> Self {
        let (is_mistake, uses_law) = (random.random_bool(0.2), random.random());
        let mut again = |part: &Self| part.rewritten(random);
        match self {
            _ if is_mistake => Self::program(random, 1),
            Star(body) if uses_law => Binary("+", [Constant(true), sequence(self.clone(), again(body))].into()),
            Star(body) => Star(again(body).into()),
            Binary("+", parts) => Binary("+", [again(&parts[1]), again(&parts[0])].into()),
            Binary(";", parts) if let Binary("+", first) = &parts[0] => {
                Binary("+", first.clone().map(|first| sequence(first, again(&parts[1]))).into())
            }
            Binary(";", parts) => sequence(again(&parts[0]), again(&parts[1])),
            If(parts) => If([Not(parts[0].clone().into()), again(&parts[2]), again(&parts[1])].into()),
            While(parts) if uses_law => {
                If([parts[0].clone(), sequence(again(&parts[1]), self.clone()), Constant(true)].into())
            }
            While(parts) => While([parts[0].clone(), again(&parts[1])].into()),
            _ => self.clone(),
        }
    }
}
