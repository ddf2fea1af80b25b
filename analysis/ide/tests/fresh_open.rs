//! After any edits, in any language, the answers are those of a fresh open. `CUTAWAY_SEED` and `CUTAWAY_CASES` give
//! other edits and more.

use std::path::Path;

use cutaway_ide::{Document, Language, Selection, Snapshot, TextRange, TextSize};
use cutaway_lowering::{Passes, Stage};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

const LINES: &[&str] = &[
    "let a = 1\n",
    "let a = \"s\"\n",
    "let f x = (x, a)\n",
    "let rec f n = if n = 0 then a else f (n - 1)\n",
    "let g = f a\n",
    "let r = ref []\n",
    "let s = r\n",
    "let () = r := [a]\n",
    "let () = s := [A]\n",
    "type t = A | B of t\n",
    "type 'a t = { x : 'a; y : u }\n",
    "type u = t list\n",
    "type t = int\n",
    "let v : t = a\n",
    "let w = v\n",
    "let g = w + 1\n",
    "exception A\n",
    "let h = function A -> 1 | B (y : t) -> _\n",
    "let k p = try p.x with A -> { p with y = [] }.x\n",
    "(** Doc. *)\n",
    "open List\n",
    "module List = struct end\n",
    "let length = length !r\n",
    ";; let a, g = g, a in g\n",
];

/// A program that is right as it stands, and whose verdict and types rest on the order of its lines.
const ORDERED: &[&str] = &[
    "type t = A\n",
    "let r = ref []\n",
    "let s = ref []\n",
    "let a = [A]\n",
    "type u = t list\n",
    "let b : u = a\n",
    "let () = s := [r]\n",
    "let () = r := b\n",
    "let c = !s\n",
];

const PIECES: &[&str] =
    &["", "", " ", "\n", "a", "(", ")", "\"", "(*", "*)", " in ", "let ", " and ", "|", "1", ";", "é", "."];

/// Everything that can be asked, as text. Of the places in the file, one in `stride` is asked about.
fn answers(snapshot: &Snapshot, stride: usize) -> Vec<String> {
    let text = snapshot.parsed().text();
    let mut answers = vec![
        format!("{:?}", snapshot.diagnostics()),
        format!("{:?}", snapshot.types()),
        format!("{:?}", cutaway_ide::lenses(snapshot)),
        format!("{:?}", cutaway_ide::inlay_hints(snapshot, TextRange::up_to(TextSize::of(text)))),
        format!("{:?}", cutaway_ide::view(snapshot, Selection::Items, Stage::Asm, Passes::default())),
    ];
    for offset in text.char_indices().step_by(stride).map(|(offset, _)| TextSize::new(offset as u32)) {
        let target = cutaway_ide::definition(snapshot, offset).map(|target| target.range);
        answers.push(format!(
            "{:?} {target:?} {:?}",
            cutaway_ide::hover(snapshot, offset),
            cutaway_ide::code_actions(snapshot, TextRange::empty(offset))
        ));
    }
    answers
}

#[derive(Debug, Clone)]
enum Edit {
    /// Puts the text in the place of so many bytes.
    Type(Index, usize, String),
    /// Puts the text in the place of so many lines.
    Replace(Index, usize, String),
    /// Cuts so many lines, and then pastes them.
    Move(Index, usize, Index),
    Duplicate(Index, usize, Index),
    /// Writes each of two lines over the other.
    Swap(Index, Index),
    /// The same, in one change that covers both.
    SwapAtOnce(Index, Index),
}

fn lines_at(document: &Document, first: Index, count: usize) -> TextRange {
    let parsed = document.parsed();
    let first = first.index(parsed.lines().line_count() as usize);
    let start_of = |line: usize| parsed.lines().line_range(parsed.text(), line as u32).start();
    TextRange::new(start_of(first), start_of(first + count))
}

fn text_at(document: &Document, range: TextRange) -> String {
    document.parsed().text()[range].to_owned()
}

/// Two lines, in the order of the file. `None` if they are the same.
fn two_lines(document: &Document, one: Index, other: Index) -> Option<[TextRange; 2]> {
    let mut lines = [one, other].map(|line| lines_at(document, line, 1));
    lines.sort_by_key(|line| line.start());
    (lines[0] != lines[1]).then_some(lines)
}

fn apply(document: &mut Document, edit: &Edit) {
    match *edit {
        Edit::Type(place, length, ref typed) => {
            let text = document.parsed().text();
            let start = place.index(text.len() + 1);
            let [start, end] = [start, start + length].map(|at| TextSize::new(text.floor_char_boundary(at) as u32));
            document.edit(TextRange::new(start, end), typed);
        }
        Edit::Replace(first, count, ref text) => document.edit(lines_at(document, first, count), text),
        Edit::Move(first, count, to) | Edit::Duplicate(first, count, to) => {
            let lines = lines_at(document, first, count);
            let text = text_at(document, lines);
            if let Edit::Move(..) = edit {
                document.edit(lines, "");
            }
            document.edit(lines_at(document, to, 0), &text);
        }
        Edit::Swap(one, other) => {
            let Some([upper, lower]) = two_lines(document, one, other) else { return };
            let lower_text = text_at(document, lower);
            document.edit(lower, &text_at(document, upper));
            document.edit(upper, &lower_text);
        }
        Edit::SwapAtOnce(one, other) => {
            let Some([upper, lower]) = two_lines(document, one, other) else { return };
            let between = TextRange::new(upper.end(), lower.start());
            let swapped = [lower, between, upper].map(|range| text_at(document, range)).concat();
            document.edit(upper.cover(lower), &swapped);
        }
    }
}

fn edits(lines: Vec<String>) -> impl Strategy<Value = Edit> {
    let place = any::<Index>;
    let count = || prop_oneof![3 => Just(1_usize), 1 => 2..5_usize];
    prop_oneof![
        2 => (place(), 0..3_usize, select(PIECES)).prop_map(|(at, length, text)| Edit::Type(at, length, text.into())),
        2 => (place(), 0..3_usize, select(lines)).prop_map(|(at, count, text)| Edit::Replace(at, count, text)),
        4 => (place(), count(), place()).prop_map(|(from, count, to)| Edit::Move(from, count, to)),
        1 => (place(), count(), place()).prop_map(|(from, count, to)| Edit::Duplicate(from, count, to)),
        1 => (place(), place()).prop_map(|(one, other)| Edit::Swap(one, other)),
        1 => (place(), place()).prop_map(|(one, other)| Edit::SwapAtOnce(one, other)),
    ]
}

fn setting(name: &str) -> Option<u32> {
    std::env::var(name).ok().map(|text| text.parse().unwrap())
}

/// Edits each text in batches, as they come in one message or faster than answers. New lines come from `lines`.
fn check(language: Language, texts: impl Strategy<Value = String>, lines: Vec<String>, cases: u32, stride: usize) {
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(setting("CUTAWAY_SEED").unwrap_or(2).into()),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::with_cases(setting("CUTAWAY_CASES").unwrap_or(cases))
    };
    let batch = prop_oneof![1..2_usize, 2..4_usize]
        .prop_flat_map(move |size| prop::collection::vec(edits(lines.clone()), size));
    let result = TestRunner::new(config).run(&(texts, prop::collection::vec(batch, 1..5)), |(text, batches)| {
        let mut document = Document::new(language, text);
        answers(&document.snapshot(), stride);
        for batch in batches {
            let before = document.parsed().text().to_owned();
            batch.iter().for_each(|edit| apply(&mut document, edit));
            let after = document.parsed().text();
            let fresh = answers(&Document::new(language, after.to_owned()).snapshot(), stride);
            for (edited, fresh) in answers(&document.snapshot(), stride).into_iter().zip(fresh) {
                prop_assert_eq!(edited, fresh, "from\n{}\nto\n{}", before, after);
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{}: {failure}", language.id()));
}

fn owned(lines: &[&str]) -> Vec<String> {
    lines.iter().map(|&line| line.to_owned()).collect()
}

#[test]
fn definitions_that_shadow_and_settle_each_other() {
    let texts = prop::collection::vec(select(LINES), 0..20).prop_map(|lines| lines.concat());
    check(Language::FL, texts, owned(LINES), 400, 5);
}

#[test]
fn weak_variables_and_the_types_that_they_become() {
    let ocaml = Language::from_extension("ml").unwrap();
    check(ocaml, Just(ORDERED.concat()), owned(ORDERED), 200, 23);
}

#[test]
fn every_move_of_one_line() {
    let start_of = |lines: &[&str], line: usize| TextSize::of(&lines[..line].concat());
    for from in 0..ORDERED.len() {
        let mut others = ORDERED.to_vec();
        let moved = others.remove(from);
        for to in 0..ORDERED.len() {
            let mut document = Document::new(Language::FL, ORDERED.concat());
            assert!(document.snapshot().diagnostics().is_empty());
            document.edit(TextRange::at(start_of(ORDERED, from), TextSize::of(moved)), "");
            document.edit(TextRange::empty(start_of(&others, to)), moved);
            let text = document.parsed().text();
            let fresh = Document::new(Language::FL, text.to_owned());
            assert_eq!(answers(&document.snapshot(), text.len()), answers(&fresh.snapshot(), text.len()), "{text}");
        }
    }
}

/// The examples and the checker's tests that are in the language.
fn samples(language: Language) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries = ["examples", "tests/checker"].into_iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == language.extension()));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn programs_in_every_language() {
    for language in Language::all() {
        let texts = samples(language);
        let lines = texts.iter().flat_map(|text| text.split_inclusive('\n')).map(str::to_owned).collect();
        check(language, select(texts), lines, 25, 97);
    }
}
