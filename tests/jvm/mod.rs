//! Bytecode against a JDK. `CUTAWAY_SEED` is the first seed, and `CUTAWAY_CASES` how many methods to generate.

mod command_line;
mod generator;
mod jdk;
mod mutant;

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::generator::{Method, generate};
use self::jdk::{Compiled, METHODS_IN_CLASS};
use crate::support::{cutaway_with_input, diagnostics, setting};

const DEFAULT_CASES: u64 = 60;
const MUTANTS_OF_METHOD: usize = 25;

/// What the default number of methods must have between them.
const MNEMONICS: &str = "aconst_null bipush sipush ldc iinc iinc_w dup iadd isub imul idiv irem iand ior ixor ishl ishr \
                         iushr ineg i2b i2c i2s ifeq ifne iflt ifle ifgt ifge if_icmpeq if_icmpne if_icmplt if_icmple \
                         if_icmpgt if_icmpge if_acmpeq if_acmpne ifnull ifnonnull goto tableswitch lookupswitch astore";

fn methods() -> Vec<Method> {
    let first = setting("CUTAWAY_SEED", 0);
    (0..setting("CUTAWAY_CASES", DEFAULT_CASES)).map(|offset| generate(first.wrapping_add(offset))).collect()
}

/// Asserts that the method gives `expected`, which is a value or the name of an exception, at both stages.
fn assert_runs_to(expected: &str, listing: &str, name: &str, arguments: &[String]) {
    for stage in ["asm", "ssa"] {
        let mut command = vec!["run", "--via", stage, "--function", name, "--language", "jbc", "-"];
        command.extend(arguments.iter().map(String::as_str));
        let output = cutaway_with_input(&command, listing.as_bytes());
        let agrees = match expected {
            "ArithmeticException" => output.status == 3 && output.stderr.to_lowercase().contains("by zero"),
            value => output.status == 0 && output.stdout == format!("{value}\n"),
        };
        assert!(agrees, "{listing}\n{command:?}\nJava gives {expected}, and Cutaway {output:?}");
    }
}

#[test]
#[ignore = "needs a JDK and libasm-java"]
fn compiled_methods_verify_and_return_what_java_returns() {
    let methods = methods();
    let compiled = Compiled::new(&methods);
    let styles = [compiled.listings(&["-c"]), compiled.listings(&["-c", "-p", "-l"]), compiled.listings(&["-v"])];
    for listings in &styles {
        // Each constructor calls `Object`'s.
        let found = diagnostics("jbc", &listings.concat().replace('\n', "\r\n"));
        assert_eq!(found.len(), listings.len(), "{found:?}");
        assert!(found.iter().all(|it| it["code"] == "unsupported" && it["severity"] == "warning"), "{found:?}");
    }

    let calls: Vec<_> = (methods.iter().enumerate())
        .flat_map(|(index, method)| method.calls.iter().map(move |call| (index / METHODS_IN_CLASS, &method.name, call)))
        .collect();
    let request = |(class, name, call): &(_, _, &Vec<String>)| format!("call C{class} {name} {}", call.join(" "));
    let answers = compiled.ask(&calls.iter().map(request).collect::<Vec<_>>());
    for (&(class, name, call), expected) in calls.iter().zip(&answers) {
        assert_runs_to(expected, &styles[class % styles.len()][class], name, call);
    }

    let failures = answers.iter().filter(|answer| *answer == "ArithmeticException").count();
    println!("{} methods, {} calls, of which {failures} divide by zero", methods.len(), calls.len());
    if methods.len() as u64 >= DEFAULT_CASES {
        let used: BTreeSet<_> = styles[0].iter().flat_map(|listing| listing.split_whitespace()).collect();
        let missed: Vec<_> = MNEMONICS.split_whitespace().filter(|mnemonic| !used.contains(mnemonic)).collect();
        assert!(missed.is_empty(), "never generated: {missed:?}");
        assert!(failures * 3 < calls.len(), "too many calls divide by zero");
    }
}

#[test]
#[ignore = "needs a JDK and libasm-java"]
fn mutants_get_the_verdict_of_the_jvm() {
    let methods = methods();
    let compiled = Compiled::new(&methods);
    let originals: Vec<_> = compiled.listings(&["-c"]).iter().flat_map(|listing| mutant::methods_of(listing)).collect();
    assert_eq!(originals.len(), methods.len());
    let mut random = ChaCha8Rng::seed_from_u64(setting("CUTAWAY_SEED", 0));
    let (mut mutants, mut requests) = (Vec::new(), Vec::new());
    for (original, method) in originals.iter().zip(&methods) {
        for _ in 0..MUTANTS_OF_METHOD {
            let mut code = original.clone();
            (0..random.random_range(1..3)).for_each(|_| code.mutate(&mut random));
            let call = code.has_no_loop().then_some(&method.calls[1]);
            requests.push(format!("verify {}", code.text("|")));
            requests.extend(call.map(|call| format!("again {}", call.join(" "))));
            mutants.push((code.text("\n") + "\n", call));
        }
    }

    let (mut answers, mut ours) = (compiled.ask(&requests).into_iter(), Vec::new());
    for batch in mutants.chunks(500) {
        let text: String = batch.iter().map(|(text, _)| text.as_str()).collect();
        let (mut found, mut last_line) = (diagnostics("jbc", &text).into_iter().peekable(), 0);
        for (text, _) in batch {
            last_line += text.lines().count() as u64;
            let in_method = std::iter::from_fn(|| found.next_if(|it| it["span"][0].as_u64().unwrap() <= last_line));
            ours.push(in_method.map(|it| it["code"].as_str().unwrap().to_owned()).collect::<BTreeSet<_>>());
        }
    }

    let (mut accepted, mut refused, mut by_join_rule, mut run) = (0, 0, 0, 0);
    for ((text, call), codes) in mutants.iter().zip(&ours) {
        let (verdict, result) = (answers.next().unwrap(), call.map(|call| (call, answers.next().unwrap())));
        assert_eq!(codes.is_empty(), verdict == "accepted", "{text}\nThe JVM has {verdict} it. Cutaway says {codes:?}");
        let verifier_codes = ["stack-differs-at-join", "stack-underflow", "type-mismatch", "unassigned-local"];
        assert!(codes.iter().all(|code| verifier_codes.contains(&code.as_str())), "{text}\n{codes:?}");
        match codes.len() {
            0 => accepted += 1,
            1 if codes.contains("stack-differs-at-join") => by_join_rule += 1,
            _ => refused += 1,
        }
        if let Some((call, expected)) = result.filter(|_| codes.is_empty()) {
            assert_runs_to(&expected, text, "m", call);
            run += 1;
        }
    }
    println!("{accepted} accepted, of which {run} were run; {refused} refused; {by_join_rule} only warned about");
    if methods.len() as u64 >= DEFAULT_CASES {
        assert!(accepted.min(refused) * 8 > mutants.len(), "both verdicts must be common");
        assert!(by_join_rule.min(run) * 100 > mutants.len(), "too few meet the join rule, or are run");
    }
}
