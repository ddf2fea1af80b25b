//! The last value of a `.fl` file prints as it does in OCaml's toplevel.

use super::agreement::{assert_none, first_different_line};
use super::ocaml::{self, text_of};
use crate::support::cutaway;

const DECLARATIONS: &str = "\
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree | Empty | Pair of ('a * 'a)
type ('a, 'b) entry = { key : 'a; mutable values : 'b list }
type ring = { label : int; mutable next : ring option }
type 'a nested = Flat of 'a | Deeper of ('a * 'a) nested
exception Oops of int * string
;;
";

const VALUES: &[(&str, &str)] = &[
    ("(1, -2, true, (), 'c', '\\n', '\\'', '\\200')", "(1, -2, true, (), 'c', '\\n', '\\'', '\\200')"),
    (r#"["a\n"; "\"'\\"; "é\001"]"#, r#"["a\n"; "\"'\\"; "é\001"]"#),
    ("[1.; -0.5; 0.1 +. 0.2; 1e100; nan; infinity]", "[1.; -0.5; 0.300000000000000044; 1e+100; nan; infinity]"),
    ("(Some (-1), Some (-0.), Some (Some [1]), None)", "(Some (-1), Some (-0.), Some (Some [1]), None)"),
    ("([|1|], [||], [], ref (-3), [(1, 2)])", "([|1|], [||], [], {contents = -3}, [(1, 2)])"),
    ("(succ, stdout, Hashtbl.create 1, Buffer.create 1)", "(<fun>, <abstr>, <abstr>, <abstr>)"),
    ("Some (Bytes.of_string \"a\")", "Some (Bytes.of_string \"a\")"),
    ("Node (Leaf, -1, Node (Empty, 2, Pair (3, 4)))", "Node (Leaf, -1, Node (Empty, 2, Pair (3, 4)))"),
    ("{ values = [Ok 1; Error 'e']; key = 2. }", "{key = 2.; values = [Ok 1; Error 'e']}"),
    ("Deeper (Deeper (Flat ((1, 2), (3, 4))))", "Deeper (Deeper (Flat ((1, 2), (3, 4))))"),
    ("let l = lazy (Some (1 + 1)) in ignore (Lazy.force l); (Some l, lazy (1 + 1))", "(Some (lazy (Some 2)), <lazy>)"),
    (
        "[Not_found; Exit; Queue.Empty; Oops (-1, \"x\")]",
        "[Not_found; Stdlib.Exit; Stdlib.Queue.Empty; Oops (-1, \"x\")]",
    ),
    ("(Some (Failure \"x\"), Match_failure (\"f\", 1, 2))", "(Some (Failure \"x\"), Match_failure (\"f\", 1, 2))"),
    ("let shared = [1] in (shared, shared)", "([1], [1])"),
    (
        "let last = { label = 3; next = None } in let second = { label = 2; next = Some last } in \
         last.next <- Some second; { label = 1; next = Some second }",
        "{label = 1; next = Some {label = 2; next = Some {label = 3; next = Some <cycle>}}}",
    ),
];

/// Gives each expression to `print`, in a file with this name, and compares what comes back.
fn check_values(file_name: &str, print: impl Fn(&std::path::Path) -> String) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let program = folder.path().join(file_name);
    let differences = VALUES.iter().filter_map(|(expression, expected)| {
        std::fs::write(&program, format!("{DECLARATIONS}{expression}")).expect("the folder is writable");
        first_different_line(&format!("{expected}\n"), &print(&program)).map(|line| format!("{expression}: {line}"))
    });
    assert_none(&differences.collect::<Vec<_>>());
}

#[test]
fn values_print_as_recorded() {
    check_values("value.fl", |program| {
        let output = cutaway(&["run", text_of(program)]);
        if output.status == 0 { output.stdout } else { output.stderr }
    });
}

#[test]
#[ignore = "needs OCaml"]
fn the_recorded_values_are_what_ocaml_prints() {
    check_values("value.ml", |program| ocaml::last_value(program) + "\n");
}
