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
        "type stream = mu S$0",
    ];
    check("fl", &texts.map(|text| (text, "")));
}

#[test]
fn a_finished_word_comes_first() {
    let many: String = (0..600).map(|index| format!("ab{index} = 1\n")).collect();
    let cases = [
        ("ml", "let f x =\n  let y = x in$0", "in"),
        ("ml", "let inner = 1\nlet f (x : int) =\n  let y = succ 1 + abs in$0\n  y", "in"),
        ("ml", "let thence = 1\nlet f x = if x then$0", "then"),
        ("ml", "let f x = for i = 1 to x do$0", "do"),
        ("ml", "let done_count = 0\nlet f x = while x do\n  print_int 1;\n  done$0", "done"),
        ("ml", "let ending = 0\nlet f x = begin x;\n  end$0", "end"),
        ("ml", "let f = let exception E of int in$0", "in"),
        ("ml", "let f = fun$0", "fun"),
        ("ml", "let value = 1\nlet f = val$0", "val"),
        ("ml", "let n = \"\"\nlet next = 1\nlet a = 1 + n$0", "n"),
        ("ml", "type t = { ab : int; a : int }\nlet f r = r.a$0", "a"),
        ("ml", "let a = List.fold_left$0", "fold_left"),
        ("ml", "type t = Nodes | Node\nlet a = Node$0", "Node"),
        ("lam", "inc = 1\nf = let a = 1 in$0", "in"),
        ("lam", "a = 1\nab = 2\nf = a$0", "a"),
        ("lam", &format!("a = 1\n{many}f = a$0"), "a"),
        ("kat", "tests b\nactions p pq\ncheck p = p$0", "p"),
        ("kat", "tests b\nactions skipper\ncheck 1 = skip$0", "skip"),
        ("subs", "1 /apple def { } app$0", "app"),
        ("subs", "1 /a def 2 /ab def a$0", "a"),
        ("pasm", "main: Ra = 1\n Rab = 2\n halt Ra$0", "Ra"),
        ("pasm", "top: Ra = 1\ntop2: jmp top$0", "top"),
        ("jbc", "top2: nop\ntop: goto top$0", "top"),
        ("schr", "(define f 1)\n(define fn 2)\nf$0", "f"),
        ("schr", "(define iffy 1)\n(if$0)", "if"),
        ("xsp", "(define lists int 1)\n(list$0)", "list"),
        ("flk", "(define letter 1)\n(let$0)", "let"),
    ];
    for (language, text, expected) in cases {
        assert_eq!(labels(language, text).first().map(String::as_str), Some(expected), "{text:.80}");
    }
    // An editor may show the list of an earlier letter until the next one arrives.
    assert!(labels("ml", "let f x = while x do\n  print_int 1;\n  d$0").contains(&"done".to_owned()));
}

#[test]
fn only_the_dot_of_a_field_or_a_module_opens_a_list() {
    let operators = ["+.", "-.", "*.", "/.", "+. 1.", "+. 1.5e", "+. ~-."].map(|it| format!("let f x = x {it}$0"));
    for text in &operators {
        check("ml", &[(text, "")]);
    }
    check(
        "fl",
        &[("let f : 'a.$0", ""), ("let f = λx.$0", ""), ("let f = function 'a'..$0", ""), ("type t = mu X.$0", "")],
    );
    check("lam", &[("id = \\x.$0", ""), ("id = \\x. $0", "x …")]);
    check("subs", &[("type T = mu X.$0", "")]);
    check("schr", &[("(assume g (-> 0.$0", "")]);
    check("ml", &[("let f x = x +. $0", "x …"), ("let a = List.$0", "append …")]);
}

#[test]
fn no_language_offers_a_list_for_a_new_name() {
    let patterns =
        ["function h :: t$0", "function Some f$0", "fun (a, t$0", "function x as t$0", "for t$0", "let rec t$0"];
    for pattern in patterns {
        check("ml", &[(&format!("let g = {pattern}"), "")]);
    }
    check("ml", &[("let f (b : bool) = match b with t$0", "true"), ("let f = ) fun t$0", "")]);
    check("lam", &[("one = 1\nf = let a = 1; o$0", ""), ("one = 1\no$0 = 2", ""), ("one = 1\nf = \\x o$0", "")]);
    let forms = [
        "(define c$0)",
        "(lambda (c$0))",
        "(lambda (a c$0",
        "(let ((a 1) (c$0)))",
        "(letrec ((c$0",
        "(record (a 1) (c$0))",
        "(with (c$0))",
        "(symbol c$0)",
    ];
    check("schr", &forms.map(|text| (text, "")));
    check("xsp", &[("(lambda ((c$0)))", ""), ("(tagcase x (a c$0))", ""), ("(lambda ((a boo$0)))", "bool …")]);
    check(
        "flk",
        &[("(proc c$0)", ""), ("(let ((a cd$0)))", "cdr"), ("(lambda (a) (cd$0))", "cdr"), ("(let () (cd$0))", "cdr")],
    );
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
        (
            "Printf.printf \"%d %s\" $0",
            "Printf.printf : (int -> string -> unit, out_channel, unit) format -> «int» -> string -> unit",
        ),
        (
            "Printf.sprintf \"%d %s\" 1 $0",
            "Printf.sprintf : (int -> string -> string, unit, string) format -> int -> «string» -> string",
        ),
        (
            "print_int 1; Printf.fprintf stdout \"%f%c\" $0; ()",
            "Printf.fprintf : out_channel -> (float -> char -> unit, out_channel, unit) format -> «float» -> char -> unit",
        ),
        (
            "if true then Printf.printf \"%d %s\" $0",
            "Printf.printf : (int -> string -> unit, out_channel, unit) format -> «int» -> string -> unit",
        ),
        ("Printf.printf \"%d\" 1 $0", ""),
        ("List.hd [succ] $0", "List.hd : (int -> int) list -> «int» -> int"),
        ("failwith \"\" $0", ""),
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
