//! Programs with arbitrary flow of control, through both conversions, against an interpreter that runs `phi` itself.

use std::collections::{HashMap, HashSet};

use cutaway_ide::{Document, Language, Selection};
use cutaway_lowering::{Passes, Stage};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::setting;

/// Every block counts down `Rfuel`, so the program ends. Jumps, direct or not, go anywhere.
fn generate(seed: u64) -> String {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let blocks = random.random_range(2..8);
    let register = |random: &mut ChaCha8Rng| ["Ra", "Rb", "Rc", "Rd"][random.random_range(0..4)];
    let mut text = "Ra = 1\nRb = 2\nRc = 3\nR0 = 0\nR1 = 1\nRfuel = 40\n".to_owned();
    for block in 0..blocks {
        text += &format!("b{block}:\nRfuel = Rfuel - R1\njg R0, Rfuel, out\n");
        for _ in 0..random.random_range(0..4) {
            let [to, a, b] = [(); 3].map(|()| register(random));
            text += &match ["+", "-", "xor", "copy", "copy"][random.random_range(0..5)] {
                "copy" => format!("{to} = {a}\n"),
                operator => format!("{to} = {a} {operator} {b}\n"),
            };
        }
        let target = random.random_range(0..blocks);
        text += &match random.random_range(0..6) {
            0 => format!("jmp b{target}\n"),
            1 => format!("Rcode = b{target}\njmp *Rcode\n"),
            2 => String::new(),
            _ => format!("jg {}, {}, b{target}\n", register(random), register(random)),
        };
    }
    text + "out:\nR9 = 9\nRa = Ra * R9\nRa = Ra + Rb\nRa = Ra * R9\nRa = Ra + Rc\nRa = Ra * R9\nRa = Ra + Rd\nhalt Ra\n"
}

fn words(text: &str) -> Vec<Vec<&str>> {
    let code = text.lines().map(|line| line.split("//").next().unwrap());
    let lines = code.map(|line| line.split([' ', ',', '(', ')']).filter(|word| !word.is_empty()).collect::<Vec<_>>());
    lines.filter(|words| !words.is_empty()).collect()
}

/// Straight from the specification. Each label must have a line of its own.
fn interpret(text: &str) -> i64 {
    let (mut code, mut labels) = (Vec::new(), HashMap::new());
    for line in words(text) {
        match line[0].strip_suffix(':') {
            Some(label) => _ = labels.insert(label, code.len()),
            None => code.push(line),
        }
    }
    let is_taken =
        |at: usize| code.iter().any(|it| matches!(it[..], [_, "=", label] if labels.get(label) == Some(&at)));
    let leads_to = |from: usize, to: usize| match code[from][..] {
        ["jmp", target] if target.starts_with('*') => is_taken(to),
        ["jmp", target] => labels[target] == to,
        ["jg", _, _, target] => labels[target] == to || from + 1 == to,
        ["halt", _] => false,
        _ => from + 1 == to,
    };
    let (mut registers, mut previous, mut at) = (HashMap::new(), 0, 0);
    loop {
        let value = |word: &str| {
            let constant = word.parse().ok().or(labels.get(word).map(|&at| at as i64));
            constant.or(registers.get(word).copied()).unwrap_or(0i64)
        };
        let (mut assigned, mut next) = (Vec::new(), at + 1);
        match code[at][..] {
            [_, "=", "phi", ..] => {
                let edge = (0..previous).filter(|&from| leads_to(from, at)).count();
                let phis = code[at..].iter().take_while(|line| line.get(2) == Some(&"phi"));
                assigned.extend(phis.map(|phi| (phi[0], value(phi[3 + edge]))));
                next = at + assigned.len();
            }
            [to, "=", from] => assigned.push((to, value(from))),
            [to, "=", a, "+", b] => assigned.push((to, value(a).wrapping_add(value(b)))),
            [to, "=", a, "-", b] => assigned.push((to, value(a).wrapping_sub(value(b)))),
            [to, "=", a, "*", b] => assigned.push((to, value(a).wrapping_mul(value(b)))),
            [to, "=", a, "xor", b] => assigned.push((to, value(a) ^ value(b))),
            ["jmp", target] => next = value(target.trim_start_matches('*')) as usize,
            ["jg", a, b, target] if value(a) > value(b) => next = labels[target],
            ["jg", ..] => {}
            ["halt", result] => return value(result),
            ref other => panic!("{other:?}"),
        }
        previous = at + assigned.len().max(1) - 1;
        registers.extend(assigned);
        at = next;
    }
}

/// Reads every copy's source in place of its destination, which is what makes `phi`s swap and lose copies.
fn without_copies(ssa: &str) -> String {
    let lines = words(ssa);
    let is_copy = |line: &Vec<&str>| matches!(line[..], [_, "=", from] if from.starts_with('R'));
    let sources: HashMap<_, _> = lines.iter().filter(|line| is_copy(line)).map(|line| (line[0], line[2])).collect();
    let replaced = |line: &str| {
        let Some((to, right)) = line.split_once(" = phi(") else { return line.to_owned() };
        let operands = right.trim_end_matches(')').split(", ").map(|it| sources.get(it).copied().unwrap_or(it));
        format!("{to} = phi({})", operands.collect::<Vec<_>>().join(", "))
    };
    ssa.lines().map(|line| replaced(line) + "\n").collect()
}

fn show(stage: Stage, text: &str) -> String {
    let document = Document::new(Language::from_name("pasm").unwrap(), text.to_owned());
    let view = cutaway_ide::view(&document.snapshot(), Selection::File { name: "a" }, stage, Passes::default());
    view.unwrap_or_else(|error| panic!("{error} in\n{text}")).text
}

#[test]
fn both_conversions_keep_the_result() {
    let (first, cases, mut dispatches) = (setting("CUTAWAY_SEED", 0), setting("CUTAWAY_CASES", 400), 0);
    for seed in first..first + cases {
        let source = generate(seed);
        let (expected, ssa) = (interpret(&source), show(Stage::Ssa, &source));
        let assigned: Vec<_> =
            words(&ssa).into_iter().filter(|line| line.get(1) == Some(&"=")).map(|it| it[0]).collect();
        assert_eq!(assigned.len(), assigned.iter().collect::<HashSet<_>>().len(), "seed {seed}\n{ssa}");
        dispatches += u64::from(ssa.contains("dispatch"));
        for ssa in [without_copies(&ssa), ssa] {
            assert_eq!(interpret(&ssa), expected, "seed {seed}\n{ssa}");
            let back = show(Stage::Asm, &ssa);
            assert!(!back.contains("phi") && interpret(&back) == expected, "seed {seed}\n{ssa}\n{back}");
        }
    }
    assert!(dispatches * 20 > cases, "only {dispatches} programs had indirect jumps to merge");
}
