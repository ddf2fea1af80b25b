//! The growth of lowering with the source.

use std::process::Command;

use crate::timing::{BINARY, time};

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

/// A source of that shape, with about `size` lines.
fn source(shape: &str, size: usize) -> String {
    match shape {
        "functions" => {
            let function = |n| format!("let rec f{n} l = match l with [] -> f{} l | x :: r -> x + f{n} r\n", n - 1);
            "let f0 _ = 0\n".to_owned() + &repeated(size, function)
        }
        "one body" => format!("let f g x =\n{}x", repeated(size, |n| format!("g (if x > {n} then x else {n});\n"))),
        "one match" => {
            format!("let f = function\n{}| _ -> 0", repeated(size, |n| format!("| ({n}, x) when x > 0 -> x\n")))
        }
        _ => format!("let f g = [\n{}]", repeated(size, |n| format!("g {n};\n"))),
    }
}

pub(crate) fn growth() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.fl");
    println!("{:12} {:6} {:>9} {:>9} {:>6}", "", "", "2,000", "20,000", "ratio");
    for (shape, stage) in
        ["functions", "one body", "one match", "one list"].iter().flat_map(|it| [(it, "asm"), (it, "ssa")])
    {
        let [small, large] = [2_000, 20_000].map(|size| {
            std::fs::write(&file, source(shape, size)).unwrap();
            time(Command::new(BINARY).args(["show", stage]).arg(&file)).0
        });
        println!("{shape:12} {stage:6} {small:8.3}s {large:8.3}s {:6.1}", large / small);
    }
}
