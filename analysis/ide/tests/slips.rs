//! Slips of form: each gets one diagnostic that names it, and the fix that was meant or none. `⏎` is a line end.

use cutaway_ide::{Action, Diagnostic, Document, Fix, Language, Severity, TextRange, TextSize};

fn open(text: &str) -> Document {
    Document::new(Language::from_name("ocaml").unwrap(), text.to_owned())
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    open(text).snapshot().diagnostics()
}

fn applied(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    for (range, new) in fix.edits.iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(*range), new);
    }
    text
}

/// The text after each fix for the diagnostic.
fn mended(text: &str, diagnostic: &Diagnostic) -> Vec<String> {
    let actions = cutaway_ide::code_actions(&open(text).snapshot(), diagnostic.range);
    let fixed = |action| match action {
        Action::Fix(own, fix) if *own == *diagnostic => Some(applied(text, &fix)),
        _ => None,
    };
    actions.into_iter().filter_map(fixed).collect()
}

/// Each case is a text, the part that its only diagnostic marks, and the text after the first fix, which has none.
#[track_caller]
fn check(severity: Severity, words: &str, cases: &[(&str, &str, &str)]) {
    for line_end in ["\n", "\r\n"] {
        for (wrong, marked, right) in cases {
            let wrong = wrong.replace('⏎', line_end);
            let right = right.replace('⏎', line_end);
            let found = diagnostics(&wrong);
            let [only] = &found[..] else { panic!("{wrong}\n{found:#?}") };
            assert_eq!((only.severity, &wrong[only.range]), (severity, *marked), "{wrong}\n{only:#?}");
            assert!(format!("{} {}", only.message, only.notes.join(" ")).contains(words), "{wrong}\n{only:#?}");
            assert_eq!(mended(&wrong, only).first(), Some(&right), "{wrong}");
            assert_eq!(diagnostics(&right), [], "{right}");
        }
    }
}

#[track_caller]
fn check_errors(words: &str, cases: &[(&str, &str, &str)]) {
    check(Severity::Error, words, cases);
}

#[test]
fn a_missing_semicolon() {
    let cases = [
        ("let () =⏎  print_string \"a\"⏎  print_int 1", "\"a\"", "let () =⏎  print_string \"a\";⏎  print_int 1"),
        ("let f r =⏎  r := 1 (* one *)⏎  r := 2", "1", "let f r =⏎  r := 1; (* one *)⏎  r := 2"),
        ("let f a =⏎\ta.(0) <- 7⏎\ta.(1) <- 2", "7", "let f a =⏎\ta.(0) <- 7;⏎\ta.(1) <- 2"),
        ("let f x =⏎  incr x⏎  if true then decr x", "x", "let f x =⏎  incr x;⏎  if true then decr x"),
        ("let f () =⏎  while true do () done⏎  exit 1", "done", "let f () =⏎  while true do () done;⏎  exit 1"),
        ("let l = [⏎  1⏎  2⏎]", "1", "let l = [⏎  1;⏎  2⏎]"),
        ("type p = {⏎  x : int⏎  y : bool⏎}", "int", "type p = {⏎  x : int;⏎  y : bool⏎}"),
        ("print_int 1⏎print_int 2", "1", "print_int 1;⏎print_int 2"),
        (
            "let f x : int =⏎  print_int 0⏎  let y = x in⏎  y⏎let z = f 1 + 1",
            "0",
            "let f x : int =⏎  print_int 0;⏎  let y = x in⏎  y⏎let z = f 1 + 1",
        ),
    ];
    check_errors("`;` is missing", &cases);
    let accepted = ("let f x =⏎  failwith \"a\"⏎  print_int x", "\"a\"", "let f x =⏎  failwith \"a\";⏎  print_int x");
    check(Severity::Warning, "`;` is missing", &[accepted]);
}

#[test]
fn a_statement_after_a_definition() {
    let cases = [
        ("let x = 1⏎print_int x", "print_int x", "let x = 1⏎let () = print_int x"),
        ("let x = 1⏎x + 1", "x + 1", "let x = 1⏎;; x + 1"),
        ("let f x = print_int x;⏎f 1", "f 1", "let f x = print_int x⏎let () = f 1"),
        ("type t = A⏎print_int 1", "print_int 1", "type t = A⏎let () = print_int 1"),
        ("let x = 1⏎if x > 0 then exit x;;", "if x > 0 then exit x;;", "let x = 1⏎let () = if x > 0 then exit x;;"),
        (
            "let id x = x⏎print_int (id 1)⏎let y = id 'a'",
            "print_int (id 1)",
            "let id x = x⏎let () = print_int (id 1)⏎let y = id 'a'",
        ),
        (
            "let a = 1⏎let x = 1 in⏎let y = 2 in⏎print_int (x + y)",
            "let",
            "let a = 1⏎let () = let x = 1 in⏎let y = 2 in⏎print_int (x + y)",
        ),
    ];
    check_errors("before it", &cases);
    check_errors("remove the `in`", &[("let a = 1 in⏎let b = 2", "in", "let a = 1⏎let b = 2")]);
}

#[test]
fn a_missing_closer() {
    let cases = [
        ("let f x =⏎  let y = x⏎  y * 2⏎let z = f 1", "let", "let f x =⏎  let y = x in⏎  y * 2⏎let z = f 1"),
        ("let f x =⏎  let y = 1;⏎  y + x", "let", "let f x =⏎  let y = 1 in⏎  y + x"),
        ("let f = fun _ -> let y = 1⏎                 y", "let", "let f = fun _ -> let y = 1 in⏎                 y"),
        (
            "let f n =⏎  while n do⏎    exit 1;⏎⏎let g = 1",
            "while",
            "let f n =⏎  while n do⏎    exit 1;⏎  done⏎⏎let g = 1",
        ),
        ("let f n =⏎  while n do⏎    exit 1⏎  exit 2", "while", "let f n =⏎  while n do⏎    exit 1⏎  done;⏎  exit 2"),
        (
            "let f n =⏎  while n do⏎    for j = 1 to 2 do⏎      exit j;⏎    exit 0⏎  done",
            "for",
            "let f n =⏎  while n do⏎    for j = 1 to 2 do⏎      exit j⏎    done;⏎    exit 0⏎  done",
        ),
        ("let f n =⏎  if n then begin⏎    1⏎  else 0", "begin", "let f n =⏎  if n then begin⏎    1⏎  end⏎  else 0"),
        ("let f n =⏎  print_int (n + 1;⏎  exit 0", "(", "let f n =⏎  print_int (n + 1);⏎  exit 0"),
        ("let f n = if (n > 1 then 1 else 2", "(", "let f n = if (n > 1) then 1 else 2"),
        ("let f n = print_int (abs n; print_newline ()", "(", "let f n = print_int (abs n); print_newline ()"),
        ("let l = [ 1; 2⏎let y = 2", "[", "let l = [ 1; 2 ]⏎let y = 2"),
    ];
    check_errors("has no `", &cases);
}

#[test]
fn a_missing_word_between_the_parts_of_a_form() {
    let cases = [
        ("let f n =⏎  for i = 1 to n⏎    exit i⏎  done", "for", "let f n =⏎  for i = 1 to n do⏎    exit i⏎  done"),
        ("let f n =⏎  if n > 0⏎    n⏎  else 0", "if", "let f n =⏎  if n > 0 then⏎    n⏎  else 0"),
        ("let f n =⏎  match n⏎  | _ -> 0", "match", "let f n =⏎  match n with⏎  | _ -> 0"),
        ("let f = function⏎  0 -> 1⏎  n -> n", "n", "let f = function⏎  0 -> 1⏎  | n -> n"),
    ];
    check_errors("add the `", &cases);
}

#[test]
fn a_match_that_takes_an_outer_case() {
    let outer = "let f a b =⏎  match a with⏎  | [] ->";
    let text = |inner: &str, last: &str| format!("{outer}{inner}⏎  | {last} -> 3");
    for (severity, last) in [(Severity::Error, "_ :: _"), (Severity::Warning, "_")] {
        for (inner, enclosed) in [
            (
                "⏎    match b with⏎    | true -> 1⏎    | false -> 2",
                "⏎    (match b with⏎    | true -> 1⏎    | false -> 2)",
            ),
            (" match b with true -> 1 | false -> 2", " (match b with true -> 1 | false -> 2)"),
            (" try b () with Exit -> 1", " (try b () with Exit -> 1)"),
        ] {
            check(severity, "inner", &[(&text(inner, last), &format!("{last} -> 3"), &text(enclosed, last))]);
        }
    }
    let unused = text(" match b with⏎  | _ -> 2", "_");
    check(Severity::Warning, "inner", &[(&unused, "_ -> 3", &text(" (match b with⏎  | _ -> 2)", "_"))]);
    let level = text(" match b with⏎  | true -> 1⏎  | false -> 2", "_ :: _");
    check_errors("inner", &[(&level, "_ :: _ -> 3", &text(" (match b with⏎  | true -> 1⏎  | false -> 2)", "_ :: _"))]);
}

#[test]
fn a_step_in_the_wrong_branch() {
    let outside = (
        "let f c =⏎  if c then⏎    exit 1;⏎    exit 2;⏎  exit 3",
        "exit 2;",
        "let f c =⏎  if c then begin⏎    exit 1;⏎    exit 2⏎  end;⏎  exit 3",
    );
    check(Severity::Warning, "outside the `if`", &[outside]);
    let inside = (
        "let f g =⏎  try g () with Exit -> ();⏎  exit 3",
        "exit 3",
        "let f g =⏎  (try g () with Exit -> ());⏎  exit 3",
    );
    check(Severity::Warning, "last case", &[inside]);
    let before_else = [
        ("let f c = if c then exit 1; else exit 3", ";", "let f c = if c then exit 1 else exit 3"),
        ("let f c =⏎  if c then exit 1; 2⏎else 3", ";", "let f c =⏎  if c then begin exit 1; 2 end⏎else 3"),
        ("let f c = if c then exit 1; 2 else 3", ";", "let f c = if c then begin exit 1; 2 end else 3"),
    ];
    check_errors("ends the `if`", &before_else);
}

#[test]
fn careless_indentation_of_correct_code_is_let_be() {
    for text in [
        "let f l =⏎  List.fold_left (+)⏎  0 l",
        "let f l =⏎  List.iter print_int⏎  l",
        "let f g x =⏎  g⏎  x",
        "let f l =⏎  List.map succ⏎  (List.rev l)",
        "let main () =⏎print_int 1;⏎print_int 2",
        "let r = ref⏎0",
        "let f a b = match a with⏎  | [] -> 1⏎  | _ -> match b with⏎  | None -> 1⏎  | Some _ -> 2",
        "let f c =⏎  if c then exit 1;⏎  exit 2",
        "let f p =⏎  match p with (a, b) -> exit a;⏎  exit b",
        "let a = 1⏎  let b = 2⏎    let c = a + b",
    ] {
        assert_eq!(diagnostics(&text.replace('⏎', "\n")), [], "{text}");
    }
}

#[test]
fn operators_of_other_languages() {
    let together = [
        ("let f x = x*-2", "*-", "let f x = x * -2"),
        ("let x=-1", "=-", "let x = -1"),
        ("let f r = 1+!r", "+!", "let f r = 1 + !r"),
        ("let f x = if x<-1 then 1 else 2", "<-", "let f x = if x < -1 then 1 else 2"),
    ];
    check_errors("run together", &together);
    let negations = [
        ("let f a b = if !(a < b) then 1 else 2", "!", "let f a b = if not (a < b) then 1 else 2"),
        ("let f l = !List.mem 1 l", "!", "let f l = not (List.mem 1 l)"),
        ("let f (b : bool) = string_of_bool !b", "!", "let f (b : bool) = string_of_bool (not b)"),
    ];
    check_errors("`not`", &negations);
    let foreign = [
        ("let f a b = a =/= b", "=/=", "let f a b = a <> b"),
        ("let f a b = a /= b", "/=", "let f a b = a <> b"),
        ("let f a = a%2", "%", "let f a = a mod 2"),
        ("let f = fun x => x", "=>", "let f = fun x -> x"),
        ("let f a = a => 1", "=>", "let f a = a >= 1"),
        ("let f r = r += 1", "+=", "let f r = r := !r + 1"),
        ("let f a = if a then 1 elif a then 2 else 3", "elif", "let f a = if a then 1 else if a then 2 else 3"),
        ("let f a = if a and a then 1 else 2", "and", "let f a = if a && a then 1 else 2"),
    ];
    check_errors("write `", &foreign);
    let powers = [
        ("let f x = x ^ 2", "^", "let f x = x * x"),
        ("let f (x : int) = 10 / x ^ 2", "^", "let f (x : int) = 10 / (x * x)"),
        ("let f (x : float) = x ^ 2", "^", "let f (x : float) = x ** 2.0"),
    ];
    check_errors("power", &powers);
}

#[test]
fn keywords_and_capitals() {
    let keywords = [
        ("let val = 3", "val", "let val_ = 3"),
        ("let open = 1", "open", "let open_ = 1"),
        ("let f start end = begin end - start end", "end", "let f start end_ = begin end_ - start end"),
        ("let f () = let new = 1 in new + 1", "new", "let f () = let new_ = 1 in new_ + 1"),
        ("let f done = while !done do done := false done", "done", "let f done_ = while !done_ do done_ := false done"),
        ("let f type = type + 1", "type", "let f type_ = type_ + 1"),
        ("type r = { type : int }", "type", "type r = { type_ : int }"),
    ];
    check_errors("keyword", &keywords);
    let capitals = [
        ("type color = red | green", "red", "type color = Red | Green"),
        ("type t = int | string", "int", "type t = Int of int | String of string"),
        ("type Color = Red", "Color", "type color = Red"),
        ("type p = { Name : String }", "Name", "type p = { name : string }"),
        ("exception oops", "oops", "exception Oops"),
        ("let X = 1", "X", "let x = 1"),
        ("let Add a b = a + b", "Add", "let add a b = a + b"),
        ("let b = True", "True", "let b = true"),
        ("let f = function some y -> y | None -> 0", "some", "let f = function Some y -> y | None -> 0"),
        ("let () = printf.printf \"a\"", "printf", "let () = Printf.printf \"a\""),
        ("let n = list.length []", "list", "let n = List.length []"),
    ];
    check_errors("write `", &capitals);
}

#[test]
fn commas_and_brackets() {
    let fields = [
        ("type p = { x : int, y : int }", ",", "type p = { x : int; y : int }"),
        ("type p = {x:int; y:int}⏎let a = { x = 1, y = 2 }", ",", "type p = {x:int; y:int}⏎let a = { x = 1; y = 2 }"),
        ("type p = {x:int; y:int}⏎let f {x, y} = x + y", ",", "type p = {x:int; y:int}⏎let f {x; y} = x + y"),
    ];
    check_errors("fields", &fields);
    let patterns = [
        (
            "let rec f = function [] -> 0 | [h :: t] -> h + f t",
            "[h :: t]",
            "let rec f = function [] -> 0 | h :: t -> h + f t",
        ),
        (
            "let n = match [1] with [a, b] -> a + b | _ -> 0",
            "[a, b]",
            "let n = match [1] with [a; b] -> a + b | _ -> 0",
        ),
    ];
    check_errors("one element", &patterns);
}

#[test]
fn a_name_in_a_pattern_that_hides_later_cases() {
    let comparisons = [
        (
            "let zero = 0⏎let f = function zero -> 1 | 1 -> 2 | _ -> 3",
            "1",
            "let zero = 0⏎let f = function zero' when zero' = zero -> 1 | 1 -> 2 | _ -> 3",
        ),
        (
            "let f x = function x :: _ -> 1 | _ :: _ -> 2 | [] -> 3",
            "_ :: _",
            "let f x = function x' :: _ when x' = x -> 1 | _ :: _ -> 2 | [] -> 3",
        ),
    ];
    check(Severity::Warning, "when", &comparisons);
    let constructor =
        ("let f = function none -> 0 | Some y -> y", "Some y", "let f = function None -> 0 | Some y -> y");
    check(Severity::Warning, "constructor", &[constructor]);
}

#[test]
fn no_fix_changes_what_was_meant() {
    for (text, forbidden) in [
        ("let f (x : int) (n : int) = x ^ n", ""),
        ("let f n = 2 ^ n", ""),
        ("let f x = if x then else 2", ""),
        ("let f x =\n  let y = succ x", ""),
        ("let f = function Red -> 0", ""),
        ("let f l1 = l2", ""),
        ("let f a b = a <=> b", ""),
        ("let f (x : int) = x := 1", ""),
        ("let f (n : int) = !n + 1", "ref"),
        ("let f () = let x = true in x := false; if !x then 1 else 2", "not"),
        ("let f (s : int) (n : int) : float = s / n", "(s / n)"),
        ("let f a = !a && true\nlet y = f true", "ref"),
        ("let half = 1 /. 2", "/ 2"),
        ("let f (n : int) = n * 1.5", "int_of_float"),
        ("let () = print_int (sqrt 2.0)", "int_of_float"),
    ] {
        let fixed = mended(text, &diagnostics(text)[0]);
        assert!(fixed.iter().all(|fixed| !fixed.contains(forbidden)), "{text}: {fixed:?}");
    }
}

#[test]
fn each_of_several_slips_is_named() {
    let text = "let f x =\n  let y = x\n  let z = y\n  print_int z\n  print_int (y%2)\nlet a = f 1";
    let found = diagnostics(text);
    assert_eq!(Vec::from_iter(found.iter().map(|it| &text[it.range])), ["let", "let", "z", "%"], "{found:#?}");
}

/// Whether the text has one diagnostic more than `whole` had, with a fix that gives that back.
fn is_restored(broken: &Document, whole: &str, known: usize) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let found = broken.snapshot().diagnostics();
    let restores = |fix: &Fix| squeezed(&applied(broken.parsed().text(), fix)) == squeezed(whole);
    found.len() <= known + 1 && found.iter().filter_map(|it| it.fixes.first()).any(restores)
}

/// Takes each `in`, `done`, `end`, `;` and `)` that ends a line out of whole programs, one at a time. They are written
/// densely, and some hardly indented, so not every place can be found.
#[test]
fn a_word_taken_out_of_a_program_is_put_back() {
    let mut restored = 0;
    let mut misses = Vec::new();
    let paths = std::fs::read_dir("../../tests/programs/whole").unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "ml")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut document = open(&text);
        let known = document.snapshot().diagnostics().len();
        for (start, line_end) in
            [" in\n", " done\n", " end\n", ";\n", ")\n"].iter().flat_map(|it| text.match_indices(it))
        {
            let word = line_end.trim_end();
            let range = TextRange::at((start as u32).into(), TextSize::of(word));
            // Half of a `;;` or of a `*)` is no such word.
            if text[..start].ends_with([';', '*']) {
                continue;
            }
            document.edit(range, "");
            if is_restored(&document, &text, known) {
                restored += 1;
            } else if document.snapshot().diagnostics().iter().any(Diagnostic::is_error) {
                misses.push(format!("{}:{}: {word}", path.display(), text[..start].lines().count()));
            }
            document.edit(TextRange::empty(range.start()), word);
        }
    }
    println!("{restored} restored; missed:\n{}", misses.join("\n"));
    assert!(restored > 300 && misses.len() * 19 <= restored);
}

#[test]
fn notation_that_ocaml_refuses_is_rewritten() {
    let cases = [
        ("let f a = a≤ -1", "≤", "let f a = a <= -1"),
        ("let f a = a *(−1)", "−", "let f a = a *(-1)"),
        ("let f = (λx.x)", "λ", "let f = (fun x -> x)"),
        ("let f = (×)", "×", "let f = ( * )"),
        ("let f =\u{A0}1", "\u{A0}", "let f = 1"),
    ];
    check(Severity::Warning, "OCaml itself refuses", &cases);
    assert_eq!(Document::new(Language::FL, cases[0].0.to_owned()).snapshot().diagnostics(), []);
}

#[test]
fn a_comparison_as_a_statement_becomes_an_assignment() {
    let cases = [
        ("let f a = a.(0) = 1; a", "a.(0) = 1", "let f a = a.(0) <- 1; a"),
        ("let f r = !r = 1; r", "!r = 1", "let f r = r := 1; r"),
        ("let f r = r.contents = 1; r", "r.contents = 1", "let f r = r.contents <- 1; r"),
    ];
    check(Severity::Warning, "`=` compares", &cases);
}

#[test]
fn the_users_of_a_broken_type_get_no_errors() {
    for text in [
        "type p = { x : int, y : int }\nlet a = { x = 1; y = 2 }\nlet f p = p.y + p.x\nlet g { x; y } = x + y",
        "type t = A | b | C of int\nlet f = function A -> 1 | B -> 2 | C n -> n",
        "type t = Red | green\nlet f = function Red -> 1 | Green -> 2",
        "type Color = Red\nlet f (c : color) = c = Red",
        "exception oops\nlet f () = raise Oops",
    ] {
        assert_eq!(diagnostics(text).len(), 1, "{text}\n{:#?}", diagnostics(text));
    }
}
