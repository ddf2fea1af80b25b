//! Stands in for the proof that masks are sound. Generated programs, and mutants of them, go to the checker; an
//! interpreter that knows which fields are filled runs those that it accepts.

use std::collections::BTreeSet;
use std::fmt;

use cutaway_ide::{Document, Language};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::on_text;

const WIDTH: usize = 3;
const ALL: u8 = (1 << WIDTH) - 1;

/// An expression of a tuple of integers. Fields count from 0, and a mask is a set of bits.
#[derive(Clone, Debug)]
enum Tuple {
    Malloc,
    Full(i64),
    Variable(usize),
    Fill(usize, Box<Tuple>, Box<Number>),
    /// Passes it through a form that has a mask written in it.
    Through(Via, u8, Box<Tuple>),
    Choose(Choice, bool, Box<Tuple>, Box<Tuple>),
    Let(Box<Tuple>, Box<Tuple>),
    /// Stores the second in a reference to the first, through an alias of the one mask, and reads it back.
    Overwrite(u8, u8, Box<Tuple>, Box<Tuple>),
}

#[derive(Clone, Copy, Debug)]
enum Via {
    Annotation,
    Parameter,
    List,
    Folding,
}

#[derive(Clone, Copy, Debug)]
enum Choice {
    If,
    Match,
    Elements,
}

#[derive(Clone, Debug)]
enum Number {
    Constant(i64),
    Select(usize, Tuple),
    Pattern(usize, Tuple),
    /// Reads the field in a function for the first mask, which is used as one for the second.
    Callback(usize, u8, u8, Tuple),
}

struct Masked(u8);

impl fmt::Display for Masked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields: Vec<_> =
            (0..WIDTH).filter(|field| self.0 >> field & 1 == 1).map(|field| (field + 1).to_string()).collect();
        write!(f, "((int * int * int) \\ {{{}}})", fields.join(", "))
    }
}

type Value = [Option<i64>; WIDTH];

impl Tuple {
    fn text(&self, depth: usize) -> String {
        match self {
            Self::Malloc => "(malloc int * int * int)".to_owned(),
            Self::Full(n) => format!("({n}, {}, {})", n + 1, n + 2),
            Self::Variable(index) => format!("t{index}"),
            Self::Fill(field, tuple, value) => {
                format!("(#{} {} := {})", field + 1, tuple.text(depth), value.text(depth))
            }
            Self::Through(via, mask, tuple) => match (via, Masked(*mask), tuple.text(depth)) {
                (Via::Annotation, ty, tuple) => format!("({tuple} : {ty})"),
                (Via::Parameter, ty, tuple) => format!("((fun (p : {ty}) -> p) {tuple})"),
                (Via::List, ty, tuple) => format!("(let l = [{tuple}] in List.hd (l : {ty} list))"),
                (Via::Folding, ty, tuple) => format!("(unfold (fold_{{mu X. {ty}}} {tuple}))"),
            },
            Self::Choose(choice, first, a, b) => match (choice, a.text(depth), b.text(depth)) {
                (Choice::If, a, b) => format!("(if {first} then {a} else {b})"),
                (Choice::Match, a, b) => format!("(match {first} with true -> {a} | false -> {b})"),
                (Choice::Elements, a, b) => format!("(List.nth [{a}; {b}] {})", u8::from(!first)),
            },
            Self::Let(value, body) => format!("(let t{depth} = {} in {})", value.text(depth), body.text(depth + 1)),
            Self::Overwrite(own, alias, old, new) => {
                let (own, alias, old, new) = (Masked(*own), Masked(*alias), old.text(depth), new.text(depth));
                format!("(let r = ref ({old} : {own}) in (r : {alias} ref) := {new}; !r)")
            }
        }
    }

    /// `None` if it reads a field that was never filled.
    fn run(&self, scope: &mut Vec<Value>) -> Option<Value> {
        match self {
            Self::Malloc => Some([None; WIDTH]),
            Self::Full(n) => Some([0, 1, 2].map(|offset| Some(n + offset))),
            Self::Variable(index) => Some(scope[*index]),
            Self::Fill(field, tuple, value) => {
                let mut filled = tuple.run(scope)?;
                filled[*field] = Some(value.run(scope)?);
                Some(filled)
            }
            Self::Through(_, _, tuple) => tuple.run(scope),
            Self::Choose(Choice::Elements, first, a, b) => Some([a.run(scope)?, b.run(scope)?][usize::from(!first)]),
            Self::Choose(_, first, a, b) => if *first { a } else { b }.run(scope),
            Self::Let(value, body) => {
                let value = value.run(scope)?;
                scope.push(value);
                let result = body.run(scope);
                scope.pop();
                result
            }
            Self::Overwrite(_, _, old, new) => old.run(scope).and(new.run(scope)),
        }
    }
}

impl Number {
    fn text(&self, depth: usize) -> String {
        match self {
            Self::Constant(n) => n.to_string(),
            Self::Select(field, tuple) => format!("(#{} {})", field + 1, tuple.text(depth)),
            Self::Pattern(field, tuple) => {
                let parts: Vec<_> = (0..WIDTH).map(|index| if index == *field { "n" } else { "_" }).collect();
                format!("(let ({}) = {} in n)", parts.join(", "), tuple.text(depth))
            }
            Self::Callback(field, own, used, tuple) => {
                let (own, used) = (Masked(*own), Masked(*used));
                format!("(let f (p : {own}) = #{} p in (f : {used} -> int) {})", field + 1, tuple.text(depth))
            }
        }
    }

    fn run(&self, scope: &mut Vec<Value>) -> Option<i64> {
        match self {
            Self::Constant(n) => Some(*n),
            Self::Select(field, tuple) | Self::Pattern(field, tuple) | Self::Callback(field, _, _, tuple) => {
                tuple.run(scope)?[*field]
            }
        }
    }
}

struct Generator {
    random: ChaCha8Rng,
    /// The masks of the variables in scope.
    scope: Vec<u8>,
    /// Counts down the choices of masks and fields. The one at which it reaches zero is made blindly.
    until_mutation: i64,
    reached: BTreeSet<String>,
}

impl Generator {
    fn mutated<T>(&mut self, right: T, wrong: T) -> T {
        self.until_mutation -= 1;
        if self.until_mutation == 0 { wrong } else { right }
    }

    fn wider(&mut self, mask: u8) -> u8 {
        let (more, blind) =
            (self.random.random_range(0..=ALL) & self.random.random_range(0..=ALL), self.random.random_range(0..=ALL));
        self.mutated(mask | more, blind)
    }

    fn note(&mut self, construct: &impl fmt::Debug) {
        let text = format!("{construct:?}");
        let words =
            text.split(['(', ',']).take(if text.starts_with("Through") || text.starts_with("Choose") { 2 } else { 1 });
        self.reached.insert(words.collect());
    }

    fn tuple(&mut self, size: u32) -> (Tuple, u8) {
        let (tuple, mask) = match self.random.random_range(if size == 0 { 0..3 } else { 2..10 }) {
            0 => (Tuple::Malloc, ALL),
            2 if !self.scope.is_empty() => {
                let index = self.random.random_range(0..self.scope.len());
                (Tuple::Variable(index), self.scope[index])
            }
            1 | 2 => (Tuple::Full(self.random.random_range(1..90)), 0),
            3..=5 => {
                let (field, (tuple, mask)) = (self.random.random_range(0..WIDTH), self.tuple(size - 1));
                let filled = self.mutated(field, (field + 1) % WIDTH);
                (Tuple::Fill(filled, tuple.into(), self.number(size - 1).into()), mask & !(1 << field))
            }
            6 => {
                let (tuple, mask) = self.tuple(size - 1);
                let (via, mask) = (
                    [Via::Annotation, Via::Parameter, Via::List, Via::Folding][self.random.random_range(0..4)],
                    self.wider(mask),
                );
                (Tuple::Through(via, mask, tuple.into()), mask)
            }
            7 => {
                let ((a, first), (b, second)) = (self.tuple(size - 1), self.tuple(size - 1));
                let choice = [Choice::If, Choice::Match, Choice::Elements][self.random.random_range(0..3)];
                (Tuple::Choose(choice, self.random.random(), a.into(), b.into()), self.mutated(first | second, first))
            }
            8 => {
                let (value, mask) = self.tuple(size - 1);
                self.scope.push(mask);
                let (body, mask) = self.tuple(size - 1);
                self.scope.pop();
                (Tuple::Let(value.into(), body.into()), mask)
            }
            _ => {
                let ((old, first), (new, second)) = (self.tuple(size - 1), self.tuple(size - 1));
                let own = self.mutated(first | second, first);
                (Tuple::Overwrite(own, first | second, old.into(), new.into()), own)
            }
        };
        self.note(&tuple);
        (tuple, mask)
    }

    fn number(&mut self, size: u32) -> Number {
        let ((tuple, mask), blind) = (self.tuple(size), self.random.random_range(0..WIDTH));
        let readable = (0..WIDTH).map(|step| (blind + step) % WIDTH).find(|field| mask >> field & 1 == 0);
        let number = match (self.mutated(readable, Some(blind)), self.random.random_range(0..3)) {
            (None, _) => Number::Constant(self.random.random_range(100..200)),
            (Some(field), 0) => Number::Select(field, tuple),
            (Some(field), 1) => Number::Pattern(field, tuple),
            (Some(field), _) => Number::Callback(field, self.wider(mask) & !(1 << field), mask, tuple),
        };
        self.note(&number);
        number
    }
}

fn is_accepted(text: &str) -> bool {
    !Document::new(Language::FL, text.to_owned())
        .snapshot()
        .diagnostics()
        .iter()
        .any(|diagnostic| diagnostic.is_error())
}

fn generate(seed: u64, until_mutation: i64) -> (Number, BTreeSet<String>) {
    let mut generator = Generator {
        random: ChaCha8Rng::seed_from_u64(seed),
        scope: Vec::new(),
        until_mutation,
        reached: BTreeSet::new(),
    };
    (generator.number(3), generator.reached)
}

#[test]
fn well_typed_programs_are_accepted_and_read_only_filled_fields() {
    let (mut reached, mut programs, mut results) = (BTreeSet::new(), String::new(), String::new());
    for seed in 0..400 {
        let (program, constructs) = generate(seed, -1);
        let text = program.text(0);
        assert!(is_accepted(&text), "{text}");
        results += &format!("{} ", program.run(&mut Vec::new()).unwrap_or_else(|| panic!("{text}")));
        programs += &format!("let () = print_int {text}; print_char ' '\n");
        reached.extend(constructs);
    }
    assert_eq!(reached.len(), 17, "{reached:?}");
    assert_eq!(on_text("run", "fl", &programs).stdout, results);
}

#[test]
fn a_mutant_that_is_still_accepted_is_still_safe() {
    let (mut accepted, mut unsafe_mutants) = (0, 0);
    for (seed, until_mutation) in (0..500).flat_map(|seed| (1..=8).map(move |until| (seed, until))) {
        let program = generate(seed, until_mutation).0;
        let (is_accepted, is_safe) = (is_accepted(&program.text(0)), program.run(&mut Vec::new()).is_some());
        assert!(is_safe || !is_accepted, "{}", program.text(0));
        accepted += u32::from(is_accepted);
        unsafe_mutants += u32::from(!is_safe);
    }
    assert!(accepted > 500 && unsafe_mutants > 100, "{accepted} accepted, {unsafe_mutants} unsafe");
}
