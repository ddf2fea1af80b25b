//! Preservation, progress, framing and agreement with the assembly, on generated programs and their mutants.

use cutaway_ide::{Code, Document, Language};
use cutaway_lowering::{Passes, Stage};
use cutaway_runtime::{Console, Options, RunError};

use super::generator::{CONSTRUCTS, Generator};

fn open(text: &str) -> Document {
    Document::new(Language::from_extension("subs").unwrap(), text.to_owned())
}

fn final_type(text: &str) -> String {
    let snapshot = open(text).snapshot();
    assert_eq!(snapshot.diagnostics(), [], "{text}");
    snapshot.types().pop().unwrap().replacen("- : ", "", 1)
}

/// The final stack or the error.
fn run_assembly(text: &str) -> Result<String, String> {
    let program = open(text).snapshot().link(Stage::Asm, Passes::default(), "a.subs").unwrap().program;
    let options = Options { fuel: Some(1_000_000), heap_bytes: 16 << 20, arguments: Vec::new() };
    let mut output = Vec::new();
    let console = Console { input: &mut std::io::empty(), output: &mut output, errors: &mut std::io::sink() };
    match cutaway_runtime::run(&program, &options, console).result {
        Ok(_) => Ok(String::from_utf8(output).unwrap().trim_end().to_owned()),
        Err(RunError::Failed { message, .. }) => Err(message),
        Err(other) => panic!("{other:?}"),
    }
}

/// A line of `steps`: the values from the top, their type, and the commands left.
fn configuration(line: &str) -> (Vec<&str>, &str, &str) {
    let (stack, rest) = line.split_once("[] : ").unwrap();
    let (ty, commands) = rest.split_once(" |").unwrap();
    let (mut values, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, character) in stack.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0 && stack[at..].starts_with(" :: ") {
            values.push(&stack[start..at]);
            start = at + " :: ".len();
        }
    }
    (values, ty, commands)
}

/// Tells whether the run came to its end, so that results could be compared.
fn assert_safe(text: &str) -> bool {
    let (expected, steps) = (final_type(text), cutaway_ide::own_view(&open(text).snapshot(), "steps").unwrap().text);
    for line in steps.lines().take(200).filter(|line| !line.starts_with('%') && !line.contains('…')) {
        // A configuration is itself a program: one that pushes the values, and goes on.
        let (mut values, ty, commands) = configuration(line);
        values.reverse();
        assert_eq!(final_type(&values.join(" ")), ty, "{text}\n{line}");
        assert_eq!(final_type(&(values.join(" ") + commands)), expected, "{text}\n{line}");
    }

    let (last, result) = (steps.lines().last().unwrap(), run_assembly(text));
    if let Some(message) = last.strip_prefix("% run-time error: ") {
        assert!(result.is_err_and(|error| error.contains(message)), "{text}");
        return false;
    }
    if last.starts_with("% stopped") || last.contains('…') {
        return false;
    }
    assert!(last.ends_with(" |"), "{text}\n{last}");
    let shown =
        |value: &str| if value.starts_with('{') { "<block>" } else { value.split(' ').next().unwrap() }.to_owned();
    let values: String = configuration(last).0.into_iter().map(|value| shown(value) + " :: ").collect();
    assert_eq!(result, Ok(format!("{values}[]")), "{text}");

    let on_more = format!("7 {{ }}_<> {text}");
    assert_eq!(run_assembly(&on_more), Ok(format!("{values}<block> :: 7 :: []")), "{text}");
    assert_eq!(final_type(&on_more), format!("{}(<> -> <>) :: int :: <>", expected.strip_suffix("<>").unwrap()));
    true
}

#[test]
fn well_typed_programs_are_accepted_and_safe() {
    let (mut generator, mut compared) = (Generator::new(1), 0);
    for _ in 0..100 {
        let (words, expected) = generator.program();
        assert_eq!(final_type(&words.join(" ")), expected, "{}", words.join(" "));
        compared += usize::from(assert_safe(&words.join(" ")));
    }
    assert_eq!(generator.reached, CONSTRUCTS.iter().copied().collect());
    assert!(compared > 60, "only {compared} runs ended");
}

#[test]
fn mutants_that_are_accepted_are_safe() {
    let (mut generator, mut accepted) = (Generator::new(2), 0);
    for _ in 0..400 {
        let (mut words, _) = generator.program();
        let [here, there] = [(); 2].map(|()| generator.below(words.len()));
        match generator.below(4) {
            0 => drop(words.remove(here)),
            1 => words.swap(here, there),
            2 => words.insert(here, words[there].clone()),
            _ => words.iter_mut().skip(here).filter(|word| word.starts_with("}_")).for_each(|word| word.truncate(1)),
        }
        if open(&words.join(" ")).snapshot().diagnostics().is_empty() {
            accepted += 1;
            assert_safe(&words.join(" "));
        }
    }
    assert!((50..350).contains(&accepted), "{accepted} were accepted");
}

#[test]
fn the_fix_for_a_dropped_fold_or_unfold_leaves_no_error() {
    let (mut generator, mut fixed) = (Generator::new(3), Vec::new());
    for _ in 0..150 {
        let (words, _) = generator.program();
        for dropped in (0..words.len()).filter(|&index| words[index].contains("fold")) {
            let mut document = open(&[&words[..dropped], &words[dropped + 1..]].concat().join(" "));
            let diagnostics = document.snapshot().diagnostics();
            let [error] = &diagnostics[..] else { continue };
            if matches!(error.code, Code::MissingFold | Code::MissingUnfold) {
                error.fixes[0].edits.iter().for_each(|(range, text)| document.edit(*range, text));
                assert_eq!(document.snapshot().diagnostics(), [], "{}", document.parsed().text());
                fixed.push(error.code);
            }
        }
    }
    assert!(fixed.contains(&Code::MissingFold) && fixed.contains(&Code::MissingUnfold));
}
