//! The views that follow `--strategy`, against the runs under that strategy.

use expect_test::expect;

use super::reference::Term;
use super::{assert_agree, generator, lines_of};
use crate::support::{generated, on_text};

const STRATEGIES: [&str; 3] = ["value", "name", "need"];

fn under_each_strategy(view: &str, term: &str) -> String {
    STRATEGIES.map(|strategy| on_text(&format!("show {view} --strategy {strategy}"), "lambda", term).stdout).join("\n")
}

fn lines_under(strategy: &str, command: &str, sources: &[String]) -> Vec<String> {
    lines_of(&format!("{command} --strategy {strategy}"), sources)
}

fn paragraphs(lines: &[String]) -> impl Iterator<Item = &[String]> {
    lines.split(String::is_empty)
}

#[test]
fn steps_differ_in_when_an_argument_is_reduced() {
    expect![[r#"
        (\x. \y. x + x) (1 + 2) (3 * 4)
        (\x. \y. x + x) 3 (3 * 4)
        (\y. 3 + 3) (3 * 4)
        (\y. 3 + 3) 12
        3 + 3
        6

        (\x. \y. x + x) (1 + 2) (3 * 4)
        (\y. 1 + 2 + (1 + 2)) (3 * 4)
        1 + 2 + (1 + 2)
        3 + (1 + 2)
        3 + 3
        6

        (\x. \y. x + x) (1 + 2) (3 * 4)
        let x = 1 + 2 in (\y. x + x) (3 * 4)
        let x = 1 + 2 in x + x
        let x = 3 in x + x
        3 + 3
        6
    "#]]
    .assert_eq(&under_each_strategy("steps", "(\\x. \\y. x + x) (1 + 2) (3 * 4)"));
}

#[test]
fn derivations_differ_in_how_often_an_argument_is_evaluated() {
    expect![[r#"
        {} ⊢ let x = 1 + 2 in x * x ⇓ 9  -- let
        ├─ {} ⊢ 1 + 2 ⇓ 3  -- op
        │  ├─ {} ⊢ 1 ⇓ 1  -- const
        │  └─ {} ⊢ 2 ⇓ 2  -- const
        └─ {x = 3} ⊢ x * x ⇓ 9  -- op
           ├─ {x = 3} ⊢ x ⇓ 3  -- var
           └─ {x = 3} ⊢ x ⇓ 3  -- var

        {} ⊢ let x = 1 + 2 in x * x ⇓ 9  -- let
        └─ {x = delay⟨1 + 2, {}⟩} ⊢ x * x ⇓ 9  -- op
           ├─ {x = delay⟨1 + 2, {}⟩} ⊢ x ⇓ 3  -- force
           │  └─ {} ⊢ 1 + 2 ⇓ 3  -- op
           │     ├─ {} ⊢ 1 ⇓ 1  -- const
           │     └─ {} ⊢ 2 ⇓ 2  -- const
           └─ {x = delay⟨1 + 2, {}⟩} ⊢ x ⇓ 3  -- force
              └─ {} ⊢ 1 + 2 ⇓ 3  -- op
                 ├─ {} ⊢ 1 ⇓ 1  -- const
                 └─ {} ⊢ 2 ⇓ 2  -- const

        {} ⊢ let x = 1 + 2 in x * x ⇓ 9  -- let
        └─ {x = delay⟨1 + 2, {}⟩} ⊢ x * x ⇓ 9  -- op
           ├─ {x = delay⟨1 + 2, {}⟩} ⊢ x ⇓ 3  -- force
           │  └─ {} ⊢ 1 + 2 ⇓ 3  -- op
           │     ├─ {} ⊢ 1 ⇓ 1  -- const
           │     └─ {} ⊢ 2 ⇓ 2  -- const
           └─ {x = 3} ⊢ x ⇓ 3  -- var
    "#]]
    .assert_eq(&under_each_strategy("derivation", "let x = 1 + 2 in x * x"));
}

#[test]
fn only_call_by_value_loops_on_an_unused_argument() {
    for view in ["steps", "derivation"] {
        for strategy in STRATEGIES {
            let command = format!("show {view} --strategy {strategy}");
            let shown = on_text(&command, "lambda", "(\\x. 7) ((\\x. x x) (\\x. x x))").stdout;
            assert_eq!(shown.contains("-- stopped after"), strategy == "value", "{command}");
        }
    }
}

#[test]
fn every_step_keeps_the_value_and_the_last_is_it() {
    let sources = generated(150, |random| generator::integer(random, 4, &[], false));
    for strategy in STRATEGIES {
        let values = lines_under(strategy, "run", &sources);
        let steps = lines_under(strategy, "show steps", &sources);
        let mut expected = Vec::new();
        for (steps, value) in paragraphs(&steps).zip(&values) {
            assert_eq!(steps.last(), Some(value), "{strategy}: {steps:#?}");
            expected.extend(std::iter::repeat_n(value.clone(), steps.len()));
        }
        assert_eq!(lines_under(strategy, "run", &steps), expected, "{strategy}");

        let derivations = lines_under(strategy, "show derivation", &sources);
        for (derivation, value) in paragraphs(&derivations).zip(&values) {
            assert!(derivation[0].contains(&format!("⇓ {value}  --")), "{strategy}: {derivation:#?}");
        }
    }
}

#[test]
fn open_terms_stop_where_a_run_does() {
    // A term with a simple type has a value under every strategy.
    let terms = generated(2_000, |random| generator::pure(random, 16).to_string());
    let types = lines_of("types", &terms);
    let typed = terms.into_iter().zip(types).filter(|(_, ty)| !ty.contains("untypable"));
    let sources: Vec<_> = typed.map(|(term, _)| term).collect();
    assert!(sources.len() > 100);
    for strategy in STRATEGIES {
        let values: Vec<_> = lines_under(strategy, "run", &sources).iter().map(|value| Term::read(value)).collect();
        let steps = lines_under(strategy, "show steps", &sources);
        let last: Vec<_> = paragraphs(&steps).map(|steps| steps.last().unwrap().clone()).collect();
        assert_agree(&sources, &last, &values);
    }
}

#[test]
fn the_cps_term_by_name_gives_what_call_by_name_does() {
    let mut sources = generated(300, |random| generator::integer(random, 4, &[], true));
    sources.push("(\\x. 7) ((\\x. x x) (\\x. x x))".to_owned());
    let translated = lines_of("show cps-term --strategy name", &sources);
    let finished: Vec<_> = translated.iter().map(|term| format!("({term}) (\\x. x)")).collect();
    assert_eq!(lines_of("run --strategy value --fuel 10000000", &finished), lines_of("run --strategy name", &sources));
    assert_eq!(lines_of("show cps-term --strategy need", &sources)[1..], translated);
}

#[test]
fn what_has_no_next_step_says_why() {
    for (term, ending) in [
        ("(\\f. f 2) 1", "-- run-time error: this needs a function, but is given an integer\n"),
        ("1 + (\\x. x)", "-- run-time error: this needs an integer, but is given a function\n"),
        ("1 + cwcc (\\k. k 2)", "since a continuation is no term; `run` gives the value\n"),
    ] {
        for strategy in STRATEGIES {
            let shown = on_text(&format!("show steps --strategy {strategy}"), "lambda", term).stdout;
            assert!(shown.ends_with(ending), "{strategy}: {shown}");
        }
    }
}
