//! Each feature on a small text, in which `$0` is the cursor.

use cutaway_ide::{Action, Command, Document, Language, Selection, Source, TextRange, TextSize};
use cutaway_lowering::{Passes, Stage};
use expect_test::{Expect, expect};

fn fixture(text: &str) -> (Document, TextSize) {
    let cursor = TextSize::new(text.find("$0").unwrap_or_default() as u32);
    (Document::new(Language::FL, text.replace("$0", "")), cursor)
}

fn check_hover(text: &str, expected: Expect) {
    let (document, cursor) = fixture(text);
    let lines = cutaway_ide::hover(&document.snapshot(), cursor).into_iter().flat_map(|hover| {
        let details = hover.details.into_iter().map(|(heading, code)| format!("{heading}: {code}"));
        [hover.signature].into_iter().chain(details).chain(hover.documentation)
    });
    expected.assert_eq(&lines.collect::<Vec<_>>().join(" | "));
}

fn check_hints(text: &str, expected: Expect) {
    let mut hinted = text.to_owned();
    for hint in cutaway_ide::inlay_hints(&fixture(text).0.snapshot(), TextRange::up_to(TextSize::of(text))).iter().rev()
    {
        hinted.insert_str(hint.offset.into(), &hint.label);
    }
    expected.assert_eq(&hinted);
}

/// `expected` is the text from the definition on.
fn check_definition(text: &str, expected: &str) {
    let (document, cursor) = fixture(text);
    let target = cutaway_ide::definition(&document.snapshot(), cursor).unwrap();
    let parsed = if let Source::Library { parsed, .. } = target.source { parsed } else { document.parsed() };
    assert!(parsed.text()[target.range.start().into()..].starts_with(expected), "{text}");
}

fn check_view(text: &str, stage: Stage, expected: Expect) {
    let (document, cursor) = fixture(text);
    expected.assert_eq(
        &cutaway_ide::view(&document.snapshot(), Selection::At(cursor), stage, Passes::default()).unwrap().text,
    );
}

#[test]
fn hover_shows_the_instance_and_the_general_type() {
    check_hover(
        "(** Itself. *)\nlet id x = x\nlet n = i$0d 1",
        expect!["id : int -> int | General type: id : 'a -> 'a | Itself."],
    );
    check_hover("let n = let id x = x in i$0d 1", expect!["id : int -> int | General type: id : 'a -> 'a"]);
    check_hover(
        "List.re$0v [1]",
        expect![
            "List.rev : int list -> int list | General type: List.rev : 'a list -> 'a list | The same elements in the opposite order."
        ],
    );
}

#[test]
fn hover_names_variables_as_the_definition_does() {
    check_hover("let second x $0y = y", expect!["y : 'b"]);
    check_hover("let $0r = ref []\nlet () = r := [1]", expect!["r : int list ref"]);
}

#[test]
fn hover_works_on_more_than_values() {
    check_hover(
        "type 'a t = A of 'a * int (** An A. *) | B\nlet x = $0A (true, 1)",
        expect!["A of 'a * int | Type here: bool t | Constructor of: type 'a t = A of 'a * int | B | An A."],
    );
    check_hover(
        "type t = { mutable a : int }\nlet f r = r.$0a",
        expect!["a : int | Field of: type t = { mutable a : int }"],
    );
    check_hover("let f x = $0if x then [1.] else []", expect!["float list"]);
    check_hover("let f x = x (* a $0comment *) + 1", expect![""]);
}

#[test]
fn a_comment_belongs_to_one_definition() {
    check_hover("let $0a = 1\n(** About b. *)\nlet b = 2", expect!["a : int"]);
    check_hover("let $0a = 1\n(** About a. *)\n\nlet b = 2", expect!["a : int | About a."]);
    check_hover("let a = 1 (** About a. *)\nlet $0b = 2", expect!["b : int"]);
}

#[test]
fn hover_works_in_broken_code() {
    check_hover("let f x =\n  let $0y = x + 1 in\n  (y +\nlet g = 1", expect!["y : int"]);
}

#[test]
fn hints_write_in_the_missing_annotations() {
    check_hints(
        "let f x (y : int) () = let z = [x] in (z, y) let n : int = 1",
        expect!["let f (x : 'a) (y : int) () : 'a list * int = let z : 'a list = [x] in (z, y) let n : int = 1"],
    );
}

#[test]
fn the_names_in_a_pattern_get_hints() {
    check_hints("let (a, b) = (1, 'c')", expect!["let ((a : int), (b : char)) = (1, 'c')"]);
    check_hints(
        "let f (x, (y : int), _) = let p, (q, r) = (x + y, (\"\", ())) in p",
        expect![[
            r#"let f ((x : int), (y : int), _) : int = let (p : int), ((q : string), (r : unit)) = (x + y, ("", ())) in p"#
        ]],
    );
    check_hints(
        "type t = { w : int; h : bool }\nlet f { w; h = tall } = let { w : int; _ } = { w; h = tall } in w",
        expect![[r#"
            type t = { w : int; h : bool }
            let f { w : int; h = (tall : bool) } : int = let { w : int; _ } = { w; h = tall } in w"#]],
    );
    check_hints(
        "let ((a, b) : int * int) = (1, 2) let (c, d) = missing",
        expect!["let ((a, b) : int * int) = (1, 2) let (c, d) = missing"],
    );
}

#[test]
fn a_long_hint_keeps_its_shape_and_has_the_whole_type_as_its_tooltip() {
    let shown = |language: &str, text: &str| {
        let document = Document::new(Language::from_name(language).unwrap(), text.to_owned());
        let all = TextRange::up_to(TextSize::of(text));
        let hints = cutaway_ide::inlay_hints_with_tooltips(&document.snapshot(), all);
        assert!(hints.iter().all(|(hint, _)| hint.label.chars().count() <= 43), "{hints:?}");
        let line = |(hint, whole): (cutaway_ide::Hint, Option<String>)| {
            Some(format!("{}\n  {:.90}\n", hint.label.trim(), whole?))
        };
        hints.into_iter().filter_map(line).collect::<String>()
    };
    let doubled = "let d x = (x, x)\nlet big = d (d (d (d (d (d (d (d (d (d 1)))))))))";
    let texts = [
        ("ml", "let short = [(1, \"\")]"),
        ("ml", "let f = fun a b c d e f g -> (a + b + c + d + e + f + g) > 0"),
        ("ml", "let l = [(1, \"\", 2.0, true, 'c', \"\", 2.0, ())]"),
        ("ml", "let fold = List.fold_left2"),
        ("ml", "let f table = Hashtbl.replace table (1, \"\", 'c') [Some (1.0, \"\")]"),
        ("ml", "type a_type_with_a_name_that_goes_on_and_on_and_on = A\nlet a = A"),
        ("ml", doubled),
        ("schr", "(define f (lambda (g a b c) (if (g (list a) (list b) (list (+ c 1))) \"\" \"\")))"),
    ];
    expect![[r#"
        : int -> int -> int -> int -> … -> bool
          int -> int -> int -> int -> int -> int -> int -> bool
        : (int * string * float * bool * …) list
          (int * string * float * bool * char * string * float * unit) list
        : ('a -> 'b -> … -> 'a) -> 'a -> … -> 'a
          ('a -> 'b -> 'c -> 'a) -> 'a -> 'b list -> 'c list -> 'a
        : (int * …, … list) Hashtbl.t)
          (int * string * char, (float * string) option list) Hashtbl.t
        : a_type_with_a_name_that_goes_on_and_o…
          a_type_with_a_name_that_goes_on_and_on_and_on
        : ((((…) * (…))))
          (((((((((int * int) * (int * int)) * ((int * int) * (int * int))) * (((int * int) * (int *
        : (generic (a b) (-> … string))
          (generic (a b) (-> ((-> ((listof a) (listof b) (listof int)) bool) a b int) string))
        : (-> ((listof a) … (listof int)) bool)
          (-> ((listof a) (listof b) (listof int)) bool)
    "#]]
    .assert_eq(&texts.map(|(language, text)| shown(language, text)).concat());
}

#[test]
fn a_file_that_does_something_can_be_run() {
    let has_lens = |text: &str| {
        cutaway_ide::lenses(&fixture(text).0.snapshot()).iter().any(|&(_, _, command)| command == Command::Run)
    };
    for text in [
        "let main = print_endline \"hi\"",
        "let () = ()",
        "let _ = 1 + 1",
        "let greet name = print_string name; 0\nlet status = greet \"you\"",
        "let n = print_int 1; 2",
        "let (a, b) = (read_line (), 1)",
        "let a = 1 and all = List.map (Printf.printf \"%d\") [1]",
        "let main = for i = 1 to 3 do ignore i done",
        "let checked = (assert (1 = 1), 2)",
        "let status : int = exit 1",
    ] {
        assert!(has_lens(text), "{text}");
    }
    for text in [
        "let main () = print_endline \"hi\"",
        "let n = 1 + 2 let r = ref [n] let nothing = () let (a, b) = (1, 2)",
        "let rec fact n = if n = 0 then 1 else n * fact (n - 1)\nlet big = fact 10",
        "let show = List.iter print_int let say = print_string let later = lazy (print_int 1)",
        "let table : (int, int) Hashtbl.t = Hashtbl.create 8 let text = Printf.sprintf \"%d\" 1",
        "type t = A\nlet",
    ] {
        assert!(!has_lens(text), "{text}");
    }
}

#[test]
fn definition_respects_shadowing() {
    check_definition("let a = 1 let a = 2 let b = $0a let a = 3", "a = 2");
    check_definition("let f x = let x = x$0 + 1 in x", "x = let");
    check_definition("type t = A | B let f = function $0B -> 1", "B let");
    check_definition("let length = 1 open List let n = $0length []", "length ");
}

#[test]
fn a_quick_fix_mends_its_error() {
    for text in ["let s = $0“a b”", "let c = $0‘a’", "let () = print_int 1$0;\nlet x = 2"] {
        let (mut document, cursor) = fixture(text);
        let actions = cutaway_ide::code_actions(&document.snapshot(), TextRange::empty(cursor));
        let Action::Fix(_, fix) = &actions[0] else { panic!("no fix for {text}") };
        fix.edits.iter().rev().for_each(|(range, text)| document.edit(*range, text));
        assert_eq!(document.snapshot().diagnostics(), []);
    }
}

#[test]
fn fact_reads_well() {
    let fact = "let rec $0fact n = if n <= 1 then 1 else n * fact (n - 1)";
    check_view(
        fact,
        Stage::Cps,
        expect![[r#"
        let fact(n, k) =
          if n <= 1 then
            k(1)
          else
            let t1 = n - 1 in
            let cont fact.k1(r1) =
              let t2 = n * r1 in
              k(t2)
            in
            fact(t1, fact.k1)
    "#]],
    );
    check_view(
        fact,
        Stage::Asm,
        expect![[r#"
        fact:                           // function of n
            Rn = Rarg1
            R1 = 1
            jg Rn, R1, fact.else1
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = 1
            jmp *Rcode                  // return
        fact.else1:
            R1 = 1
            Rt1 = Rn - R1
            Rt1 = wrap Rt1
            Rk1 = alloc 3, cont         // what to do next: its code, then what it needs
            Rcode = fact.k1
            Rk1[0] = Rcode
            Rk1[1] = Rn
            Rk1[2] = Rk
            Rarg1 = Rt1
            Rk = Rk1
            jmp fact                    // call

        fact.k1:                        // continuation of r1
            Rr1 = Rarg1
            Rn = Rself[1]
            Rk = Rself[2]
            Rt2 = Rn * Rr1
            Rt2 = wrap Rt2
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Rt2
            jmp *Rcode                  // return
    "#]],
    );
}

#[test]
fn map_reads_well() {
    let map = "let rec $0map f l = match l with [] -> [] | x :: rest -> f x :: map f rest";
    check_view(
        map,
        Stage::Cps,
        expect![[r#"
        let map(f, l, k) =
          if l == [] then
            k([])
          else
            let x = l[0] in
            let rest = l[1] in
            let cont map.k1(r1) =
              let cont map.k2(r2) =
                let t1 = r1 :: r2 in
                k(t1)
              in
              map(f, rest, map.k2)
            in
            f(x, map.k1)
    "#]],
    );
    check_view(
        map,
        Stage::Asm,
        expect![[r#"
        map:                            // function of f, l
            Rf = Rarg1
            Rl = Rarg2
            R0 = 0                      // []
            jeq Rl, R0, map.then1
            Rx = Rl[0]
            Rrest = Rl[1]
            Rk1 = alloc 4, cont         // what to do next: its code, then what it needs
            Rcode = map.k1
            Rk1[0] = Rcode
            Rk1[1] = Rf
            Rk1[2] = Rk
            Rk1[3] = Rrest
            Rcode = Rf[0]
            Rself = Rf
            Rarg1 = Rx
            Rk = Rk1
            jmp *Rcode                  // call
        map.then1:
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = 0                   // []
            jmp *Rcode                  // return

        map.k1:                         // continuation of r1
            Rr1 = Rarg1
            Rf = Rself[1]
            Rk = Rself[2]
            Rrest = Rself[3]
            Rk2 = alloc 3, cont         // what to do next: its code, then what it needs
            Rcode = map.k2
            Rk2[0] = Rcode
            Rk2[1] = Rk
            Rk2[2] = Rr1
            Rarg1 = Rf
            Rarg2 = Rrest
            Rk = Rk2
            jmp map                     // call

        map.k2:                         // continuation of r2
            Rr2 = Rarg1
            Rk = Rself[1]
            Rr1 = Rself[2]
            Rt1 = alloc 2, 0            // build ::
            Rt1[0] = Rr1
            Rt1[1] = Rr2
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Rt1
            jmp *Rcode                  // return
    "#]],
    );
}
