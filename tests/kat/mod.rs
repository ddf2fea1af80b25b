//! Kleene algebra with tests: verdicts and counterexamples of generated claims, against lists of all short runs.

mod runs;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::runs::{Expr, MOST_ACTIONS, Run};
use crate::support::shapes::repeated;
use crate::support::{diagnostics, on_text, setting};

/// Every run that the message's counterexample stands for, and whether the left side is said to have them.
fn counterexamples(message: &str) -> (Vec<Run>, bool) {
    let parts = message.split('`').nth(1).unwrap().split(['[', ']']).skip(1).filter(|part| *part != " ");
    let mut runs = vec![Vec::new()];
    for (index, part) in parts.enumerate().filter(|(index, part)| index % 2 == 0 || !part.is_empty()) {
        let fits = |atom: &u8| {
            part.split_whitespace().all(|it| (atom >> u8::from(it.ends_with('c')) & 1 == 0) == it.starts_with('~'))
        };
        let choices: Vec<u8> =
            if index % 2 == 0 { (0..4).filter(fits).collect() } else { vec![u8::from(part == " q ")] };
        runs = runs.iter().flat_map(|run| choices.iter().map(move |&next| [&run[..], &[next]].concat())).collect();
    }
    (runs, message.starts_with("the left"))
}

#[test]
fn verdicts_agree_with_all_short_runs_and_counterexamples_replay() {
    let mut random = ChaCha8Rng::seed_from_u64(setting("CUTAWAY_SEED", 1));
    let mut counts = [0; 2];
    for round in 0..setting("CUTAWAY_CASES", 40) {
        let assumptions: Vec<_> = (0..round % 6).map(|_| Expr::assumption(&mut random)).collect();
        let claims: Vec<_> = (0..30).map(|index| (Expr::similar_pair(&mut random), index % 3 == 0)).collect();
        let mut text = "tests b c actions p q".to_owned();
        text.extend(assumptions.iter().map(|assumption| format!(" assume {assumption} = 0")));
        text.extend(
            claims.iter().map(|([a, b], is_below)| format!("\ncheck {a} {} {b}", if *is_below { "<=" } else { "=" })),
        );
        let found = diagnostics("kat", &text);
        let is_allowed = |run: &Run| {
            let mut parts =
                (0..run.len()).step_by(2).flat_map(|from| (from..run.len()).step_by(2).map(move |to| &run[from..=to]));
            !parts.any(|part| assumptions.iter().any(|assumption| assumption.has(part)))
        };
        let allowed: Vec<_> = runs::all().into_iter().filter(is_allowed).collect();
        for (line, ([left, right], is_below)) in (2..).zip(&claims) {
            let differs = |run: &&Run| left.has(run) != right.has(run) && (!is_below || left.has(run));
            let shortest = allowed.iter().find(differs).map(Vec::len);
            let error = found.iter().find(|error| error["span"][0] == line);
            counts[usize::from(error.is_some())] += 1;
            let Some(error) = error else {
                assert_eq!(shortest, None, "line {line} of\n{text}");
                continue;
            };
            let (runs, is_on_left) = counterexamples(error["message"].as_str().unwrap());
            let replays = |run: &Run| is_allowed(run) && differs(&run) && left.has(run) == is_on_left;
            assert!(!runs.is_empty() && runs.iter().all(replays), "{error} for\n{text}");
            assert_eq!(
                shortest,
                Some(runs[0].len()).filter(|length| length / 2 <= MOST_ACTIONS),
                "{error} for\n{text}"
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?} claims hold and fail");
}

/// The fuel stands in for a limit on time: trying the atoms one by one would pass it.
#[test]
fn a_hundred_tests_are_no_obstacle() {
    let declared =
        format!("tests {} actions p {}\n", repeated(101, |n| format!("b{n} ")), repeated(100, |n| format!("p{n} ")));
    let pairs = |order: fn(usize) -> usize| repeated(50, |n| format!("(b{} or b{}); ", order(n), order(n) + 50));
    let keeps = repeated(100, |n| format!("assume b{n}; p; ~b{n} = 0 assume ~b{n}; p; b{n} = 0\n"));
    let passes_on = repeated(100, |n| format!("assume b{n}; p; ~b{} = 0\n", n + 1));
    let branches = |test: &str| repeated(100, |n| format!("if {test}b{n} then p{n}; "));
    let cases = [
        (format!("check {} p = {} p", pairs(|n| n), pairs(|n| 51 - n)), "holds\n"),
        (format!("check {} p = {} p", branches(""), branches("(b101 or ~b101) and ")), "holds\n"),
        (format!("check {} p = 0", repeated(100, |n| format!("b{n}; "))), "fails\n"),
        (format!("{keeps} check b7; p*; b8 = b7; b8; p* check b7; p = p; b8"), "holds\nfails\n"),
        (format!("{keeps} let all = {} 1 check all; p* = p*; all", repeated(40, |n| format!("b{n} and "))), "holds\n"),
        (format!("{passes_on} check b1; {0} ~b21 = 0 check b1; {0} ~b22 = 0", "p; ".repeat(20)), "holds\nfails\n"),
    ];
    for (claims, verdicts) in cases {
        assert_eq!(on_text("run --fuel 20000000", "kat", &(declared.clone() + &claims)).stdout, verdicts, "{claims}");
    }
}

#[test]
fn a_claim_past_its_budget_is_undecided() {
    let far = format!("(p + q)*; p{}", "; (p + q)".repeat(24));
    let output = on_text("run --fuel 100000", "kat", &format!("actions p q\ncheck p = p\ncheck {far} <= (p + q)*"));
    assert_eq!((output.status, &*output.stdout), (3, "holds\n"));
    assert!(output.stderr.starts_with("<stdin>:3:1: run-time error: out of fuel"), "{output:?}");
    assert_eq!(on_text("show asm", "kat", "actions p").status, 2);
}
