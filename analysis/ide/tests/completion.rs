//! Completion and signature help on small texts, in which `$0` is the cursor.

use cutaway_ide::{Completions, Document, Language, TextRange, TextSize};
use cutaway_semantics::QueryLog;
use expect_test::{Expect, expect};

fn fixture(language: &str, text: &str) -> (Document, TextSize) {
    let cursor = TextSize::new(text.find("$0").unwrap() as u32);
    (Document::new(Language::from_name(language).unwrap(), text.replace("$0", "")), cursor)
}

fn complete(language: &str, text: &str) -> Completions {
    let (document, cursor) = fixture(language, text);
    cutaway_ide::completions(&document.snapshot(), cursor)
}

fn labels(language: &str, text: &str) -> Vec<String> {
    complete(language, text).items.into_iter().map(|item| item.label).collect()
}

/// Each text with the start of its list. A final `…` stands for any more.
#[track_caller]
fn check(language: &str, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, expected)| {
        let found = labels(language, text).join(" ");
        let is_right =
            expected.strip_suffix('…').map_or(found == expected, |start| format!("{found} ").starts_with(start));
        (!is_right).then(|| format!("{text:?}: expected {expected:?}, found {found:.120}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn check_first(language: &str, text: &str, expected: Expect) {
    let item = complete(language, text).items.remove(0);
    expected.assert_eq(&format!("{:?} {} | {:?} | {:?}", item.kind, item.label, item.detail, item.documentation));
}

#[test]
fn only_names_in_scope_are_offered_and_the_nearest_first() {
    check(
        "fl",
        &[
            ("let zed = 1\nlet f zip = let zoo = 2 in z$0\nlet zulu = 3", "zoo zip zed"),
            ("let zed = z$0", ""),
            ("let rec zed x = z$0 and zip y = y", "zip zed"),
            ("let f x = (let zed = 1 in zed) + z$0", ""),
            ("let f = function Some zed -> 1 | zip when z$0 -> 2", "zip"),
            ("let () = for zed = 1 to z$0 do () done", ""),
            ("let () = for zed = 1 to 2 do z$0 done", "zed"),
            ("let f () = let exception Zed in raise Z$0", "Zed"),
            ("let a = rev_app$0\nopen List", ""),
            ("open List\nlet a = rev_app$0", "rev_append"),
            ("let a = List.(rev_app$0)", "rev_append"),
            ("let a = let open Random in Stat$0", "State"),
            ("let a = Runt$0", ""),
            ("let zed = 1;;z$0", "zed"),
            ("open Li$0", "List"),
        ],
    );
    check("ocaml", &[("let a = cwc$0", ""), ("let a = mall$0", "")]);
    for module in ["List", "Hashtbl", "Buffer", "Printf"] {
        assert!(labels("fl", &format!("let a = {module}.$0")).iter().all(|label| !label.starts_with('_')));
    }
    check_first("fl", "let zed = 1\nlet zed = 'c'\nlet a = z$0", expect![[r#"Variable zed | Some("char") | None"#]]);
    assert_eq!(labels("fl", "let zed = 1\nlet zed = 'c'\nlet a zed = z$0"), ["zed"]);
}

#[test]
fn what_fits_the_expected_type_comes_first() {
    let names = "let z_int = 1\nlet z_make () = 2\nlet z_any () = raise Exit\nlet z_text = \"\"\n";
    check(
        "fl",
        &[
            (&format!("{names}let a = 1 + z_$0"), "z_int z_make z_any z_text"),
            (&format!("{names}let a = print_string z_$0"), "z_text z_any z_make z_int"),
            ("type t = A | B of int\ntype u = C\nlet f (x : t) = match x with $0", "A B …"),
            ("let f (x : (int, int) Either.t) = match x with | $0", "Either.Left Either.Right …"),
            ("let f (x : int option list) = match x with [] -> 0 | $0 :: _ -> 1", "None Some …"),
        ],
    );
}

#[test]
fn half_typed_code_is_completed() {
    check(
        "fl",
        &[
            ("let f x = x + $0", "x …"),
            ("let f x = x + $0\nlet g = 1", "x …"),
            ("let f x =\n  let y = x + 1 in\n  succ ($0\n\nlet g = 1", "y x …"),
            ("let f zed =\n  let y = [1; z$0", "zed"),
            ("let f zed = if z$0", "zed"),
            ("let a = List.rev_$0", "rev_append rev_map …"),
            ("let a = Option.So$0", "Some some"),
            ("let f (l : bool) = match l with | $0", "false true …"),
            ("let f x = match x wi$0", "with"),
            ("type t = A\nexce$0", "exception"),
            ("exte$0", "external"),
        ],
    );
    assert!(labels("fl", "let a = List.$0").contains(&"map".to_owned()));
    assert!(labels("fl", "$0").contains(&"let".to_owned()));
}

#[test]
fn fields_and_types() {
    let with_types = |text: &str| format!("type p = {{ x : int; y : int }}\ntype 'a q = {{ z : 'a }}\n{text}");
    let cases = [
        ("let f (r : p) = r.$0", "x y"),
        ("let f r = r.$0", "z x y contents"),
        ("let f (r : int) = r.$0", ""),
        ("let r = { x = 1; $0 }", "y"),
        ("let r = { $0; y = 1 }", "x"),
        ("let r : p = { $0", "x y"),
        ("let f (r : p) = { r with $0 }", "x y"),
        ("let f (r : p) = match r with { y; $0 } -> 1", "x"),
        ("let f (b : Buffer.t) = b.$0", ""),
        ("let f (r : $0", "q p int …"),
        ("type tree = Node of tr$0", "tree"),
        ("let f (r : int Queue.$0) = r", "t"),
    ];
    for (text, expected) in cases {
        check("fl", &[(&with_types(text), expected)]);
    }
    check_first("fl", &with_types("let f (r : char q) = r.$0"), expect![[r#"Field z | Some("char") | None"#]]);
}

#[test]
fn nothing_is_offered_in_text_or_for_a_new_name() {
    let texts = [
        "let a = 1 (* pr$0 *)",
        "(* pr$0",
        "let a = \"pr$0\"",
        "let a = \"pr$0",
        "let a = 'p$0'",
        "let a = 1$0",
        "let a = 1.$0",
        "let pr$0",
        "let f pr$0 = 1",
        "let f = fun $0",
        "let f x = match x with Some s$0",
        "type pr$0",
        "type t = A$0",
        "type t = A | E$0",
        "type t = { pr$0",
        "exception E$0",
    ];
    check("fl", &texts.map(|text| (text, "")));
}

#[test]
fn an_item_has_its_type_comment_and_range() {
    check_first(
        "fl",
        "(** Itself. *)\nlet zed x = x\nlet a = z$0",
        expect![[r#"Function zed | Some("'a -> 'a") | Some("Itself.")"#]],
    );
    assert_eq!(complete("fl", "let a = List.m$0ap").range, TextRange::new(13.into(), 16.into()));
}

#[test]
fn a_long_list_is_cut_and_checks_no_item_again() {
    let text: String = (0..6_000).map(|index| format!("let f{index} = {index}\n")).collect();
    let (log, text) = (QueryLog::default(), text + "let a = f1");
    let document = Document::with_query_log(Language::FL, text.clone(), Some(log.clone()));
    document.snapshot().diagnostics();
    log.take();
    let list = cutaway_ide::completions(&document.snapshot(), TextSize::of(&text));
    assert!(list.is_incomplete && list.items.len() <= 500);
    assert_eq!(list.items[0].label, "f1");
    assert!(!log.take().contains(&"infer".to_owned()));
    assert!(!complete("fl", "let zed = 1\nlet a = z$0").is_incomplete);
}

#[test]
fn the_other_languages() {
    check(
        "subscript",
        &[
            ("1 /zed def { 2 /zip def z$0 } 3 /zoo def", "zip zed"),
            ("1 /zed def { 2 /zip def $0", "zip zed app …"),
            ("{ 2 /zip def } z$0", ""),
            ("1 /zed $0", "def"),
            ("1 /a$0", ""),
            ("1 % a$0", ""),
            ("type T = int\n{ }_{ $0", "T int mu"),
            ("un$0", "unfold"),
        ],
    );
    check(
        "pasm",
        &[
            ("main: Ra = 1\n j$0", "jmp jeq jg"),
            ("main: Ra = 1\nx: data 1\n jmp $0", "main"),
            ("main: Ra = 1\n jeq Ra, $0", "Ra"),
            ("main: Ra = 1\n jeq Ra, Ra, $0", "main"),
            ("main: Ra = 1\n Rb = Ra $0", "and or xor"),
            ("main: Ra = 1\n Rb = Ra + R$0", "Ra Rb"),
            ("main: Ra = 1 // j$0", ""),
        ],
    );
    check(
        "jbc",
        &[
            ("top: nop\niconst_m$0", "iconst_m1"),
            ("top: nop\nifeq $0\nend: return", "top end"),
            ("top: nop\nbipush $0", ""),
            ("nop ; i$0", ""),
        ],
    );
    check_first(
        "jbc",
        "iload_2$0",
        expect![[r#"Instruction iload_2 | Some("iload_2") | Some("Pushes the int in local 2.")"#]],
    );
}

#[test]
fn signature_help_marks_the_argument_being_written() {
    let defined = "(** Doc. *)\nlet f g (a, b) c = g (a + b) ^ c\ntype t = C of int * char\nlet x = ";
    let cases = [
        ("f $0", "f : «(int -> string)» -> int * int -> string -> string"),
        ("f string_of_int $0\nlet y = 1", "f : (int -> string) -> «int * int» -> string -> string"),
        ("f string_of_int (1, $0", "f : (int -> string) -> «int * int» -> string -> string"),
        ("f string$0_of_int (1, 2)", "f : «(int -> string)» -> int * int -> string -> string"),
        ("f string_of_int (succ $0", "succ : «int» -> int"),
        ("List.map succ $0", "List.map : ('a -> 'b) -> «'a list» -> 'b list"),
        ("C (1, $0)", "C : int * «char» -> t"),
        ("let g a b = a + b in g 1 $0", "g : int -> «int» -> int"),
        ("succ 1 $0", ""),
        ("succ$0 1", ""),
        ("succ (* $0 *) 1", ""),
        ("1 + $0", ""),
    ];
    for (text, expected) in cases {
        let (document, cursor) = fixture("fl", &format!("{defined}{text}"));
        let shown = cutaway_ide::signature_help(&document.snapshot(), cursor).map(|mut help| {
            assert_eq!(help.documentation.as_deref() == Some("Doc."), help.label.starts_with("f :"));
            help.label.insert(help.parameters[help.active].end().into(), '»');
            help.label.insert(help.parameters[help.active].start().into(), '«');
            help.label
        });
        assert_eq!(shown.unwrap_or_default(), expected, "{text}");
    }
}

#[test]
fn every_offset_of_every_prefix_gets_an_answer() {
    let programs = [
        ("fl", "type r = {a: int}\nlet f (r:r) = function\n| Some x -> {r with a = r.a} (* é *)\nlet _ = f _;; 1"),
        ("fl", "exception E of int\nlet rec g = λx. List.(hd [x, \"s\"]) and r = ref []\r\nopen Fun"),
        ("subscript", "type T = mu X. X :: <> -> <>\n{ /x def x }_{ T :: ◇ } /f def % c\nf app"),
        ("pasm", "m: Ra = 1 // é\n jg Ra, Ra, m\nd: string \"a\""),
        ("jbc", "a: iload_0 ; é\n tableswitch {\n 1: a\n default: a\n }\n goto a"),
    ];
    for (language, program) in programs {
        let mut document = Document::new(Language::from_name(language).unwrap(), String::new());
        for (start, letter) in program.char_indices() {
            document.edit(TextRange::empty(TextSize::new(start as u32)), letter.encode_utf8(&mut [0; 4]));
            let (snapshot, text) = (document.snapshot(), document.parsed().text());
            for offset in (0..=text.len()).filter(|&it| text.is_char_boundary(it)).map(|it| TextSize::new(it as u32)) {
                let range = cutaway_ide::completions(&snapshot, offset).range;
                assert!(range.contains_inclusive(offset) && !text[range].contains(' '), "{text:?} at {offset:?}");
                let help = cutaway_ide::signature_help(&snapshot, offset);
                assert!(help.is_none_or(|help| help.active < help.parameters.len()));
                cutaway_ide::code_actions(&snapshot, TextRange::empty(offset));
            }
        }
    }
}
