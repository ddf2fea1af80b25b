//! Runs the source files beside this one. Adding a test takes no Rust: a file says what it expects in comments.
//!
//! - `! CODE` is a diagnostic that starts on that line, and `! CODE: TEXT` one whose message has `TEXT`. There may be
//!   no others.
//! - `: LINE` is a line of `types`.
//! - `> LINE` is the next line of the program's output, at every stage.

use crate::support::{cutaway, diagnostics, files_in, stages_of};

/// The comments that start with `mark`, each with its line from 1.
fn expectations(text: &str, mark: char) -> Vec<(u64, &str)> {
    let on_line = |(number, line): (u64, &'_ str)| {
        let starts = ["(* ", "% ", "// ", "-- ", ";; "].map(|opener| format!("{opener}{mark} "));
        let found =
            starts.iter().flat_map(|start| line.match_indices(start.as_str()).map(|(at, start)| at + start.len()));
        found.map(|at| (number, at)).collect::<Vec<_>>()
    };
    let lines: Vec<_> = text.lines().collect();
    let places = (1..).zip(lines.iter().copied()).flat_map(on_line);
    places.map(|(number, at)| (number, lines[number as usize - 1][at..].split(" *)").next().unwrap())).collect()
}

#[test]
fn every_file_gets_what_its_comments_say() {
    let mut faults = Vec::new();
    for path in files_in("tests/checker").iter().filter(|path| !path.ends_with("mod.rs")) {
        let (name, text) = (path.to_str().unwrap(), std::fs::read_to_string(path).unwrap());
        let mut found = diagnostics(path.extension().unwrap().to_str().unwrap(), &text);
        for (line, expected) in expectations(&text, '!') {
            let (code, part) = expected.split_once(": ").unwrap_or((expected, ""));
            match found.iter().position(|it| {
                it["span"][0] == line && it["code"] == code && it["message"].as_str().unwrap().contains(part)
            }) {
                Some(index) => _ = found.remove(index),
                None => faults.push(format!("{name}:{line}: no {expected}")),
            }
        }
        faults.extend(
            found.iter().map(|it| format!("{name}:{}: unexpected {}: {}", it["span"][0], it["code"], it["message"])),
        );

        let types = cutaway(&["types", name]).stdout;
        let absent =
            expectations(&text, ':').into_iter().filter(|(_, expected)| !types.lines().any(|line| line == *expected));
        faults.extend(absent.map(|(line, expected)| format!("{name}:{line}: no `{expected}` in\n{types}")));

        let expected: String = expectations(&text, '>').iter().map(|(_, line)| format!("{line}\n")).collect();
        let stages = stages_of(name.rsplit('.').next().unwrap());
        for stage in stages.iter().filter(|_| !expected.is_empty()) {
            let output = cutaway(&["run", "--via", stage, name]);
            if (output.status, &output.stdout) != (0, &expected) {
                faults.push(format!("{name} at {stage}: {output:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
