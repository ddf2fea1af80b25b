//! Random terms with few names, so that they are full of shadowing and of free variables.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::reference::Term;

/// Some are the names that the printer and the views would pick for themselves.
const NAMES: &[&str] = &["x", "y", "x'", "k", "f", "j", "fold", "then"];

pub(super) fn pure(random: &mut ChaCha8Rng, size: usize) -> Term {
    let name = NAMES[..random.random_range(2..=NAMES.len())].choose(random).unwrap().to_string();
    match random.random_range(0..5) {
        _ if size <= 1 => Term::Variable(name),
        0 | 1 => Term::Lambda(name, pure(random, size - 1).into()),
        kind => {
            let left = random.random_range(1..size);
            let function = if kind == 2 { Term::Lambda(name, pure(random, left).into()) } else { pure(random, left) };
            Term::Apply(function.into(), pure(random, size - left).into())
        }
    }
}

/// A closed term whose value is an integer under every strategy. `ints` are the variables that hold one.
pub(super) fn integer(random: &mut ChaCha8Rng, depth: u32, ints: &[&str], jumps: bool) -> String {
    let name = *NAMES.choose(random).unwrap();
    if depth == 0 {
        return ints
            .choose(random)
            .filter(|_| random.random_bool(0.7))
            .map_or(random.random_range(0..4).to_string(), |it| it.to_string());
    }
    let (kind, inner) = (random.random_range(0..if jumps { 12 } else { 10 }), [ints, &[name]].concat());
    let [a, b, c] = [ints, &inner, ints].map(|scope| {
        let depth = random.random_range(0..depth);
        integer(random, depth, scope, jumps)
    });
    match kind {
        0 => format!("({a} + {c})"),
        1 => format!("(- {a} {c})"),
        2 => format!("(if (iszero {a}) {c} 2 * 3)"),
        3 => format!("((\\{name}. {b}) {a})"),
        4 => format!("(let {name} = {a} in {b})"),
        5 => format!("(#2 (#t, {a}, {c}))"),
        6 => format!("((\\g. g (g {a})) (fn {name} {b}))"),
        7 => format!("(S K K (K {a} {c}))"),
        8 => format!("(ifp {a} {c} (-1))"),
        9 => format!("((\\g. g {a} 5 {c}) ifp)"),
        10 => format!("(cwcc (\\out. {a} + out {c}))"),
        _ => format!("(cwcc (\\out. (\\{name}. {b}) (out {a})))"),
    }
}
