//! `cutaway repl`, fed through a pipe.

use crate::support::{Output, STAGES, cutaway, cutaway_with_input};

fn repl(input: &str) -> Output {
    cutaway_with_input(&["repl"], input.as_bytes())
}

/// Lines that start with `# ` are the input, and those with `! ` are parts of standard error, in order. The others
/// are the whole output.
#[track_caller]
fn transcript(text: &str) {
    let lines = || text.trim().lines().map(str::trim_start);
    let input: String = lines().filter_map(|line| Some(format!("{}\n", line.strip_prefix("# ")?))).collect();
    let expected: String =
        lines().filter(|line| !line.starts_with(['#', '!'])).map(|line| format!("{line}\n")).collect();
    let output = repl(&input);
    assert_eq!((output.status, &output.stdout), (0, &expected), "{}", output.stderr);
    let mut rest = output.stderr.as_str();
    for part in lines().filter_map(|line| line.strip_prefix("! ")) {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in\n{}", output.stderr)).1;
    }
    assert_eq!(output.stderr.is_empty(), !lines().any(|line| line.starts_with('!')), "{}", output.stderr);
}

#[test]
fn answers_are_those_of_ocamls_toplevel() {
    transcript(
        r#"# let x = 1
        val x : int = 1
        # x + 2;;
        - : int = 3
        # let (a, b) = ("a", [1.5]) let ( +! ) p q = p + q
        val a : string = "a"
        val b : float list = [1.5]
        val ( +! ) : int -> int -> int = <fun>
        # type 'a t = Leaf | Node of 'a t * 'a and u = { n : int }
        type 'a t = Leaf | Node of 'a t * 'a
        and u = { n : int }
        # let _ = Node (Leaf, { n = x })
        - : u t = Node (Leaf, {n = 1})
        # exception E of int
        exception E of int
        # let () = print_endline "hi"
        hi
        # print_string "a";; let x = E x;;
        a- : unit = ()
        val x : exn = E 1"#,
    );
}

#[test]
fn a_phrase_ends_at_two_semicolons_or_with_a_whole_line() {
    transcript(
        r#"# let rec length = function
        #   | [] -> 0
        #   | _ :: rest -> 1 + length rest;; (* done *)
        val length : 'a list -> int = <fun>
        # (* a comment;;
        # let of two lines *)
        # length [1;
        # 2];;
        - : int = 2
        # (1 + 2
        # );;
        - : int = 3
        # "a;;
        # b";;
        - : string = "a;;\nb"
        # 1 + ) 2
        ! syntax-error
        # (1 + ;;
        ! syntax-error
        # let run = 4
        val run : int = 4
        # run;;
        - : int = 4
        # 5 +
        # run
        - : int = 9"#,
    );
}

#[test]
fn state_persists_and_no_effect_is_repeated() {
    transcript(
        r#"# let count = print_endline "made"; ref 0
        made
        val count : int ref = {contents = 0}
        # let next () = incr count; !count
        val next : unit -> int = <fun>
        # let count = next ()
        val count : int = 1
        # List.length (List.init 200000 string_of_int)
        - : int = 200000
        # (next (), count)
        - : int * int = (2, 1)"#,
    );
}

#[test]
fn a_phrase_with_an_error_changes_nothing() {
    transcript(
        r#"# let x = 1 let r = ref []
        val x : int = 1
        val r : '_weak1 list ref = {contents = []}
        # let x = print_string "no"; r := [1] let y = 1 + true
        ! type-mismatch
        ! <repl>:2:
        # r := ["a"]; x
        - : int = 1"#,
    );
}

#[test]
fn a_failure_defines_nothing_but_its_effects_keep_their_types() {
    transcript(
        r#"# let x = 1 let r = ref []
        val x : int = 1
        val r : '_weak1 list ref = {contents = []}
        # let y = 2 let x = r := [5]; 1 / 0 let z = 3
        val y : int = 2
        ! <repl>:2:29: run-time error: uncaught exception Division_by_zero
        # let x = List.hd []
        ! <repl>:3:9: run-time error: uncaught exception Failure("hd")
        # (x, y, r)
        - : int * int * int list ref = (1, 2, {contents = [5]})
        # z
        ! unbound-name"#,
    );
}

#[test]
fn a_continuation_finishes_its_own_phrase_in_place_of_the_new_one() {
    transcript(
        r#"# let again = ref (fun (_ : int) -> ())
        val again : (int -> unit) ref = {contents = <fun>}
        # 1 + cwcc (fun k -> again := k; 1)
        - : int = 2
        # let lost = !again 10
        - : int = 11
        # lost
        ! unbound-name"#,
    );
}

#[test]
fn quit_and_exit_end_the_session() {
    assert_eq!(repl("quit\n1\n").stdout, "");
    let output = repl("read_line ()\ntext\nexit 7\n1\n");
    assert_eq!((output.status, output.stdout.as_str()), (7, "- : string = \"text\"\n"));
}

#[test]
fn commands_work_on_a_loaded_file() {
    let folder = tempfile::tempdir().unwrap();
    let [single, several] =
        [("one.fl", "(1, true)\n"), ("two.ml", "let n = 2\nlet () = print_int n; exit 1\n")].map(|(name, text)| {
            std::fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name).display().to_string()
        });
    transcript(&format!(
        "# run
        ! no file is loaded
        # load {single}
        # load {single}.absent.fl
        ! cannot read
        # list
        (1, true)
        # type
        int * bool
        # run
        (1, true)
        # show nothing
        ! unknown stage
        # load {several}
        # run
        # type
        2val n : int"
    ));
    for stage in STAGES {
        assert_eq!(repl(&format!("load {several}\nshow {stage}")).stdout, cutaway(&["show", stage, &several]).stdout);
    }
    assert!(repl("help").stdout.contains("show STAGE"));
}

#[test]
#[cfg(unix)]
fn an_interrupt_stops_only_the_phrase() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let mut command = Command::new(crate::support::BINARY);
    let mut child =
        command.arg("repl").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let input = "let n = 1\nlet n = print_endline \"looping\"; while true do () done\nn\n";
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "looping"));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(lines.collect::<Vec<_>>(), ["- : int = 1"]);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("run-time error: interrupted"));
}
