//! Seeded random programs must do at every stage what they do in Core, on a heap that collects often.

use cutaway_lowering::{Passes, Stage};
use cutaway_runtime::Options;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{LIBRARY, check_with, heap_of, support, transcript};

/// The names in scope. Every expression is an integer; a function takes and gives integers.
#[derive(Clone, Default)]
struct Scope {
    integers: Vec<String>,
    functions: Vec<(String, usize)>,
    /// Only those that a jump from here may go to.
    labels: Vec<(String, usize)>,
}

impl Scope {
    fn with(&self, integers: &[String]) -> Self {
        Self { integers: [&self.integers[..], integers].concat(), ..self.clone() }
    }

    fn inside(&self) -> Self {
        Self { labels: Vec::new(), ..self.clone() }
    }
}

struct Generator {
    random: ChaCha8Rng,
    names: usize,
}

impl Generator {
    fn names(&mut self, count: usize) -> Vec<String> {
        self.names += count;
        (self.names - count..self.names).map(|number| format!("v{number}")).collect()
    }

    fn operands(&mut self, count: usize, scope: &Scope, depth: usize) -> String {
        (0..count).map(|_| self.integer(&scope.inside(), depth)).collect::<Vec<_>>().join(" ")
    }

    fn lambda(&mut self, arity: usize, scope: &Scope, depth: usize) -> String {
        let parameters = self.names(arity);
        format!("({}) {}", parameters.join(" "), self.operands(1, &scope.with(&parameters), depth))
    }

    fn function(&mut self, arity: usize, scope: &Scope, depth: usize) -> String {
        match (scope.functions.choose(&mut self.random), self.random.random_range(0..5)) {
            (Some((name, own)), 0..3) if *own == arity => name.clone(),
            (Some((name, own)), 0..3) if *own > arity => {
                format!("({name} {})", self.operands(own - arity, scope, depth))
            }
            (_, 3) => format!("(opaque {})", self.function(arity, scope, depth)),
            _ => format!("(fn {})", self.lambda(arity, scope, depth)),
        }
    }

    fn integer(&mut self, scope: &Scope, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let name = scope.integers.choose(&mut self.random).filter(|_| self.random.random_bool(0.7));
            return name.cloned().unwrap_or_else(|| self.random.random_range(0..3).to_string());
        };
        let (count, names) = (self.random.random_range(1..4), self.names(3));
        let [a, b, c] = &names[..] else { unreachable!() };
        let (first, mut extended) = (self.operands(1, scope, depth), scope.clone());
        match self.random.random_range(0..15) {
            0 | 1 => {
                let operators = ["+", "-", "=", "<", "%not_same", "%int_less_equal", "%int_greater_equal", "%int_xor"];
                format!("({} {first} {})", operators.choose(&mut self.random).unwrap(), self.operands(1, scope, depth))
            }
            2 | 3 => format!("(if {first} {} {})", self.integer(scope, depth), self.integer(scope, depth)),
            4 => format!("(seq (let {a} {first}) {})", self.integer(&scope.with(&names[..1]), depth)),
            5 => format!("(seq (print {first}) {})", self.integer(scope, depth)),
            6 | 7 => format!("({} {})", self.function(count, scope, depth), self.operands(count, scope, depth)),
            8 => {
                extended.functions.push((a.clone(), count));
                format!("(seq (let {a} {}) {})", self.function(count, scope, depth), self.integer(&extended, depth + 1))
            }
            9 => {
                extended.labels.push((a.clone(), count - 1));
                let (parameters, target) = (&names[1..count], self.integer(&scope.with(&names[1..count]), depth));
                format!("(join {a} ({}) {target} {})", parameters.join(" "), self.integer(&extended, depth))
            }
            10 => {
                let (step, exit) = (self.operands(1, &scope.with(&names[1..]), depth), self.integer(scope, depth));
                format!(
                    "(join {a} ({b} {c}) (if (< {b} 2) (jump {a} (+ {b} 1) {step}) (+ {c} {first})) (if 1 (jump {a} 0 0) {exit}))"
                )
            }
            11 => format!(
                "(try (if {first} (raise {}) 7) {a} {})",
                self.operands(1, scope, depth),
                self.integer(&scope.with(&names[..1]), depth)
            ),
            12 => format!("(field {} (block 0 {first} {}))", count % 2, self.operands(1, scope, depth)),
            13 => {
                let (base, other) = (self.operands(1, &scope.with(&names[1..]), depth), self.names(2));
                let [g, n] = &other[..] else { unreachable!() };
                format!(
                    "(seq (rec ({a} ({b} {c}) (if (< {b} 1) {base} ({g} (- {b} 1)))) ({g} ({n}) (+ 1 ({a} {n} {first})))) ({g} 1))"
                )
            }
            _ => match scope.labels.choose(&mut self.random) {
                Some((label, arity)) => format!("(jump {label} {})", self.operands(*arity, scope, depth)),
                None => format!("(if {first} 1 (raise 9))"),
            },
        }
    }

    fn program(&mut self) -> String {
        let (mut source, mut scope) = ("(fun opaque (f) f)".to_owned(), Scope::default());
        for (arity, name) in (1..).zip(self.names(3)) {
            source += &format!("(fun {name} {})\n", self.lambda(arity, &scope, 2));
            scope.functions.push((name, arity));
            source += &format!("(do (print (try {} error (- error 100))))\n", self.integer(&scope, 4));
        }
        source
    }
}

#[test]
fn every_stage_agrees_with_core() {
    for seed in 0..300 {
        let source = Generator { random: ChaCha8Rng::seed_from_u64(seed), names: 0 }.program();
        let core = support::program(&format!("{LIBRARY}{source}"), Stage::Core, Passes::NONE);
        let expected = transcript(&source, &core, &Options::default());
        assert!(!expected.contains(char::is_alphabetic), "seed {seed}: {expected}");
        check_with(&heap_of(16 << 10), &source, &expected);
    }
}
