//! Generates Java methods that always end, and that `javac` compiles to the supported instructions alone.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const EDGES: &[i32] = &[0, 1, -1, 2, 3, 5, 31, 32, 33, 127, 128, -129, 32767, 65535, 100_000, i32::MAX, i32::MIN];
const OPERATORS: &[&str] = &["+", "-", "*", "&", "|", "^", "<<", ">>", ">>>"];
const RELATIONS: &[&str] = &["==", "!=", "<", "<=", ">", ">="];

/// A method `int name(int a, [long w,] int b, Object p)`.
pub(super) struct Method {
    pub name: String,
    pub source: String,
    /// The arguments of each call, as `run` takes them.
    pub calls: Vec<Vec<String>>,
}

struct Generator {
    random: ChaCha8Rng,
    /// The `int`s in scope that may be assigned, and the counters of loops, which may not.
    variables: Vec<String>,
    counters: Vec<String>,
    references: Vec<String>,
    names: usize,
}

pub(super) fn generate(seed: u64) -> Method {
    let mut generator = Generator {
        random: ChaCha8Rng::seed_from_u64(seed),
        variables: vec!["a".into(), "b".into()],
        counters: Vec::new(),
        references: vec!["p".into()],
        names: 0,
    };
    let (is_static, has_wide) = (generator.random.random_bool(0.7), generator.random.random_bool(0.3));
    generator.references.extend((!is_static).then(|| "this".into()));
    let body: String = (0..4).map(|_| generator.statement(2)).collect();
    let result = generator.variables.iter().fold("0".to_owned(), |sum, name| format!("({sum}) * 31 + {name}"));
    let (name, modifier) = (format!("m{seed}"), if is_static { "static" } else { "" });
    let wide = if has_wide { generator.pick(&["long w, ", "double w, "]) } else { "" };
    let source = format!("{modifier} int {name}(int a, {wide}int b, Object p) {{\n{body}return {result};\n}}\n");
    let call = |reference: &str| {
        let [a, b] = [generator.integer(), generator.integer()].map(|value| value.to_string());
        [a].into_iter().chain(has_wide.then(|| "7".into())).chain([b, reference.into()]).collect()
    };
    Method { name, source, calls: ["null", "new"].map(call).into() }
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).unwrap()
    }

    fn integer(&mut self) -> i32 {
        match self.random.random_range(0..3) {
            0 => self.pick(EDGES),
            1 => self.random.random_range(-6..7),
            _ => self.random.random(),
        }
    }

    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn variable(&mut self) -> String {
        self.variables.choose(&mut self.random).unwrap().clone()
    }

    fn expression(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.random.random_range(0..if depth == 0 { 4 } else { 16 }) {
            0 => format!("({})", self.integer()),
            1 if !self.counters.is_empty() => self.counters.choose(&mut self.random).unwrap().clone(),
            1..=3 => self.variable(),
            4..=8 => format!("({} {} {})", self.expression(below), self.pick(OPERATORS), self.expression(below)),
            9 => {
                let (left, right) = (self.expression(below), self.expression(below));
                format!("({left} {} ({right}{}))", self.pick(&["/", "%"]), self.pick(&["", " | 1"]))
            }
            10 => format!("({} {})", self.pick(&["-", "~"]), self.expression(below)),
            11 | 12 => format!("((int) ({}) {})", self.pick(&["byte", "char", "short"]), self.expression(below)),
            13 => format!("({} ? {} : {})", self.condition(below), self.expression(below), self.expression(below)),
            14 => format!("({} = {})", self.variable(), self.expression(below)),
            _ => format!("({}{})", self.variable(), self.pick(&["++", "--"])),
        }
    }

    fn reference(&mut self) -> String {
        self.references.choose(&mut self.random).unwrap().clone()
    }

    /// Never a constant, which would make code unreachable.
    fn condition(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.random.random_range(0..if depth == 0 { 5 } else { 8 }) {
            0 | 1 => format!("{} {} {}", self.variable(), self.pick(RELATIONS), self.expression(below)),
            2 => format!("{} % 3 {} 0", self.variable(), self.pick(RELATIONS)),
            3 => format!("{} {} null", self.reference(), self.pick(&["==", "!="])),
            4 => format!("{} {} {}", self.reference(), self.pick(&["==", "!="]), self.reference()),
            5 => format!("!({})", self.condition(below)),
            _ => format!("({} {} {})", self.condition(below), self.pick(&["&&", "||"]), self.condition(below)),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        let (variables, references) = (self.variables.len(), self.references.len());
        let body: String = (0..self.random.random_range(1..3)).map(|_| self.statement(depth)).collect();
        self.variables.truncate(variables);
        self.references.truncate(references);
        format!("{{\n{body}}}\n")
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.random.random_range(0..if depth == 0 { 6 } else { 13 }) {
            0 => {
                let (name, value) = (self.fresh(), self.expression(2));
                self.variables.push(name.clone());
                format!("int {name} = {value};\n")
            }
            1 => {
                let name = self.fresh();
                let text = format!("Object {name} = {} ? {} : null;\n", self.condition(0), self.reference());
                self.references.push(name);
                text
            }
            2 => format!("{} += {};\n", self.variable(), self.pick(&[1, -7, 1000, -30000])),
            3 if !self.counters.is_empty() => {
                format!("if ({}) {};\n", self.condition(1), self.pick(&["break", "continue"]))
            }
            3..=5 => format!("{} {}= {};\n", self.variable(), self.pick(OPERATORS), self.expression(3)),
            6 => format!("if ({} && {}) return {};\n", self.condition(1), self.condition(0), self.expression(2)),
            7 | 8 => format!("if ({}) {} else {}", self.condition(2), self.block(depth - 1), self.block(depth - 1)),
            9 | 10 => self.repetition(depth - 1),
            _ => self.switch(depth - 1),
        }
    }

    fn repetition(&mut self, depth: u32) -> String {
        let (counter, rounds) = (self.fresh(), self.random.random_range(1..9));
        self.counters.push(counter.clone());
        let body = self.block(depth);
        self.counters.pop();
        if self.random.random_bool(0.5) {
            format!("for (int {counter} = 0; {counter} < {rounds}; {counter}++) {body}")
        } else {
            format!("{{ int {counter} = {rounds}; do {body} while (--{counter} > 0); }}\n")
        }
    }

    /// Close keys give a `tableswitch`, and distant ones a `lookupswitch`.
    fn switch(&mut self, depth: u32) -> String {
        let stride = self.pick(&[1, 1000]);
        let mut text = format!("switch ({} % 3 * {stride}) {{\n", self.expression(1));
        for key in -1..self.random.random_range(1..4) {
            text +=
                &format!("case {}: {}{}", key * stride, self.block(depth), self.pick(&["break;\n", "break;\n", ""]));
        }
        if self.random.random_bool(0.6) {
            text += &format!("default: {}", self.block(depth));
        }
        text + "}\n"
    }
}
