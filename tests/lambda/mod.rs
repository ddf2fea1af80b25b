//! The lambda calculus: generated terms against a substituting normaliser, and the views against the runs.

mod claims;
mod generator;
mod reference;
mod strategies;

use expect_test::expect;

use self::reference::Term;
use crate::support::{STAGES, diagnostics, generated, on_text};

/// What the command prints for the lines, which it must accept.
fn lines_of(command: &str, lines: &[String]) -> Vec<String> {
    let output = on_text(command, "lambda", &lines.join("\n"));
    assert_eq!(output.status, 0, "{command}: {}", output.stderr);
    output.stdout.lines().map(str::to_owned).collect()
}

/// The terms that have a result, and those results.
fn reducible(count: u64, size: usize, is_weak: bool) -> (Vec<String>, Vec<Term>) {
    let terms = generated(count, |random| generator::pure(random, size)).into_iter();
    let (sources, results): (Vec<_>, _) =
        terms.filter_map(|term| Some((term.to_string(), term.reduced(is_weak, &mut 5_000)?))).unzip();
    assert!(sources.len() as u64 > count / 2);
    (sources, results)
}

fn assert_agree(sources: &[String], found: &[String], expected: &[Term]) {
    assert_eq!(found.len(), expected.len());
    for ((source, found), expected) in sources.iter().zip(found).zip(expected) {
        assert_eq!(
            Term::read(found).nameless(&mut Vec::new()),
            expected.nameless(&mut Vec::new()),
            "{source} gives {found}"
        );
    }
}

#[test]
fn normal_forms_are_those_of_substitution_and_read_back() {
    let (sources, expected) = reducible(3_000, 16, false);
    let found = lines_of("run", &sources);
    assert_agree(&sources, &found, &expected);
    assert!(found.iter().filter(|line| line.contains("''")).count() > 5, "few binders needed new names");
    assert_eq!(lines_of("run", &found), found);
    let steps = lines_of("show steps", &sources);
    let last: Vec<_> = steps.split(String::is_empty).map(|steps| steps.last().unwrap().clone()).collect();
    assert_agree(&sources, &last, &expected);
}

#[test]
fn call_by_name_stops_where_substitution_does() {
    let (sources, expected) = reducible(1_000, 16, true);
    assert_agree(&sources, &lines_of("run --strategy name", &sources), &expected);
}

#[test]
fn terms_with_constants_print_as_they_read() {
    // Under a lambda nothing is evaluated, and under free variables nothing can be.
    let sources = generated(500, |random| format!("\\u. {}", generator::integer(random, 4, &["u", "v"], false)));
    for command in ["run --strategy value", "run"] {
        let printed = lines_of(command, &sources);
        assert_eq!(lines_of(command, &printed), printed);
        let claims = sources.iter().zip(&printed).map(|(source, printed)| format!("{source} = {printed}\n"));
        assert_eq!(diagnostics("lambda", &String::from_iter(claims)), [] as [serde_json::Value; 0]);
    }
}

#[test]
fn compiled_terms_give_what_each_strategy_does() {
    let sources = generated(100, |random| generator::integer(random, 5, &[], true));
    for strategy in ["value", "name", "need"] {
        let expected = lines_of(&format!("run --strategy {strategy}"), &sources);
        for stage in STAGES {
            assert_eq!(
                lines_of(&format!("run --strategy {strategy} --via {stage} --heap 64K"), &sources),
                expected,
                "{stage}"
            );
        }
    }
}

#[test]
fn sk_and_cps_keep_the_result() {
    let finished = |terms: Vec<String>| Vec::from_iter(terms.iter().map(|term| format!("({term}) (\\x. x)")));
    let sources = generated(300, |random| generator::integer(random, 4, &[], false));
    let expected = lines_of("run", &sources);
    assert_eq!(lines_of("run", &lines_of("show sk", &sources)), expected);
    assert_eq!(lines_of("run", &finished(lines_of("show cps-term", &sources))), expected);
    let derivations = lines_of("show derivation", &sources);
    for (derivation, value) in derivations.split(String::is_empty).zip(&expected) {
        assert!(derivation[0].contains(&format!("⇓ {value}  --")), "{derivation:#?}");
    }

    let jumping = generated(300, |random| generator::integer(random, 4, &[], true));
    let translated = finished(lines_of("show cps-term", &jumping));
    assert_eq!(lines_of("run --strategy value", &translated), lines_of("run --strategy value", &jumping));

    let (sources, expected) = reducible(500, 7, false);
    assert_agree(&sources, &lines_of("run", &lines_of("show sk", &sources)), &expected);
}

#[test]
fn the_typed_view_checks_as_fl() {
    let mut sources = generated(300, |random| generator::pure(random, 16).to_string());
    sources.extend(generated(100, |random| generator::integer(random, 3, &["α", "Ω", "u", "_", "mod"], true)));
    let program = lines_of("show typed", &sources).join("\n");
    assert_eq!(program.matches("\nlet ").count(), sources.len());
    assert_eq!(diagnostics("fl", &program), [] as [serde_json::Value; 0]);
}

#[test]
fn a_binder_keeps_its_name_unless_it_would_capture() {
    let sources =
        ["(\\x. \\y. x) y", "\\x. \\x. x", "(\\x. \\y. y) y", "(\\f. \\if. f if) (\\c. if c 1 2)", "-3 - (0 - x)"];
    expect![[r#"
        \y'. y
        \x. \x. x
        \y. y
        \if'. if if' 1 2
        (-3) - (0 - x)"#]]
    .assert_eq(&lines_of("run", &sources.map(String::from)).join("\n"));
}

#[test]
fn the_views_of_a_small_term() {
    let views = ["steps", "derivation", "sk", "cps-term", "typed"];
    let shown = views.map(|view| on_text(&format!("show {view}"), "lambda", "first x y = x\nfirst a b\n").stdout);
    expect![[r#"
        (\x. \y. x) a b
        (\y. a) b
        a

        {} ⊢ (\x. \y. x) a b ⇓ a  -- app
        ├─ {} ⊢ (\x. \y. x) a ⇓ ⟨\y. x, {x = a}⟩  -- app
        │  ├─ {} ⊢ \x. \y. x ⇓ ⟨\x. \y. x, {}⟩  -- abs
        │  ├─ {} ⊢ a ⇓ a  -- free
        │  └─ {x = a} ⊢ \y. x ⇓ ⟨\y. x, {x = a}⟩  -- abs
        ├─ {} ⊢ b ⇓ b  -- free
        └─ {y = b, x = a} ⊢ x ⇓ a  -- var

        S (K K) (S K K) a b

        \k. (\k. k b) ((\k. (\k. k a) ((\k. k (\j. \x. (\k. k (\j. \y. (\k. k x) j)) j)) (\f. f k))) (\f. f k))

        type u = mu X. X -> X

        let term1 (a : u) (b : u) : u =
          unfold (unfold (fold_{u} (fun (x : u) -> fold_{u} (fun (y : u) -> x))) a) b
    "#]]
    .assert_eq(&shown.join("\n"));
}

#[test]
fn each_misuse_is_a_run_time_error_with_its_place() {
    let misuses = [
        ("1 2", "needs a function, but is given an integer"),
        ("(1, 2) 2", "needs a function, but is given a tuple"),
        ("cwcc #t", "needs a function, but is given a Boolean"),
        ("1 + (\\x. x)", "needs an integer, but is given a function"),
        ("iszero #f", "needs an integer, but is given a Boolean"),
        ("if 1 2 3", "needs a Boolean, but is given an integer"),
        ("if (1, 2) 2 3", "needs a Boolean, but is given a tuple"),
        ("#3 (1, 2)", "needs a tuple of 3 or more fields, but is given a tuple"),
        ("#1 #t", "needs a tuple of 2 or more fields, but is given a Boolean"),
        ("2305843009213693952 * 2", "integer overflow"),
    ];
    for (term, message) in misuses {
        for how in ["--strategy value", "--strategy need", "--via core", "--via cps", "--via asm"] {
            let output = on_text(&format!("run {how}"), "lambda", &format!("7\nlet r = {term} in r"));
            let is_right = output.stderr.starts_with("<stdin>:2:9: run-time error:") && output.stderr.contains(message);
            assert!(is_right && (output.status, &*output.stdout) == (3, "7\n"), "{term} {how}: {output:?}");
        }
    }
}

#[test]
fn a_term_without_a_result_ends_at_a_bound() {
    let (loops, grows) = ("(\\x. x x) (\\x. x x)", "(\\x. f (x x)) (\\x. f (x x))");
    for (command, term, message) in [
        ("run --fuel 1000000 --heap 1M", loops, "out of fuel"),
        ("run --heap 4M", grows, "out of memory"),
        ("run --strategy value --heap 4M", grows, "out of memory"),
        ("run", "cwcc (\\k. 1)", "--strategy"),
    ] {
        let output = on_text(command, "lambda", term);
        assert!(output.status == 3 && output.stderr.contains(message), "{command}: {output:?}");
    }
    assert!(on_text("show steps", "lambda", loops).stdout.ends_with("-- stopped after 10,000 steps\n"));
    assert!(on_text("show derivation", "lambda", loops).stdout.ends_with("-- stopped after 1,000 judgments\n"));
    let output = on_text("show sk", "lambda", &format!("{}x", "\\x. ".repeat(30)));
    assert!(output.status == 1 && output.stderr.contains("too-large"), "{output:?}");
}

#[test]
fn a_deep_normal_form_needs_no_stack() {
    let output = on_text(
        "run",
        "lambda",
        "ten s z = s (s (s (s (s (s (s (s (s (s z)))))))))\n\\s. ten (ten (ten (ten (ten (ten s)))))",
    );
    assert_eq!(output.stdout.matches("s (").count(), 999_999);
}
