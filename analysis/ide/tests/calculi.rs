//! The editor's features in the lambda calculus and in Kleene algebra with tests, at a `$0` cursor.

use cutaway_ide::{Action, Code, Document, Language, Selection, TextRange, TextSize};
use cutaway_semantics::QueryLog;
use expect_test::expect;

fn open(language: &str, text: &str) -> (Document, TextSize) {
    let cursor = TextSize::new(text.find("$0").unwrap_or_default() as u32);
    (Document::new(Language::from_name(language).unwrap(), text.replace("$0", "")), cursor)
}

fn hover(language: &str, text: &str) -> String {
    let (document, cursor) = open(language, text);
    let hover = cutaway_ide::hover(&document.snapshot(), cursor).unwrap();
    let details = hover.details.iter().map(|(heading, code)| format!("{heading}: {code}"));
    Vec::from_iter([hover.signature].into_iter().chain(details).chain(hover.documentation)).join("\n") + "\n"
}

/// The text after the action, or nothing if it is not offered.
fn applied(language: &str, title: &str, text: &str) -> String {
    let (mut document, cursor) = open(language, text);
    let actions = cutaway_ide::code_actions(&document.snapshot(), TextRange::empty(cursor));
    let mut fixes = actions.into_iter().filter_map(|it| if let Action::Refactor(fix) = it { Some(fix) } else { None });
    let Some(fix) = fixes.find(|fix| fix.title.starts_with(title)) else { return String::new() };
    fix.edits.iter().rev().for_each(|(range, new)| document.edit(*range, new));
    assert_eq!(document.snapshot().diagnostics(), [], "{}", document.parsed().text());
    document.parsed().text().to_owned()
}

fn completed(language: &str, text: &str) -> String {
    let (document, cursor) = open(language, text);
    let list = cutaway_ide::completions(&document.snapshot(), cursor).items;
    Vec::from_iter(list.iter().take(4).map(|it| it.name.to_string())).join(" ")
}

#[test]
fn a_hover_names_numerals_booleans_and_equal_definitions() {
    let prelude = "zero s z = z\n-- One more.\nsucc n s z = s (n s z)\none = succ zero\n";
    let places = [
        "t$0wo = succ one",
        "su$0cc zero",
        "f = \\y. (\\x. x) $0 K y",
        "f = (\\x$0. x + 1) w",
        "$0Y = \\f. (\\x. f (x x)) (\\x. f (x x))",
        "f = \\x. x x $0 zero",
    ];
    expect![[r#"
        two : ('a -> 'a) -> 'a -> 'a
        Normal form: \s. \z. s (s z)
        -- the Church numeral 2
        Free variables: -- none

        succ : (('a -> 'b) -> 'a -> 'a) -> ('a -> 'b) -> 'a -> 'b
        Normal form: \n. \s. \z. s (n s z)
        Free variables: -- none
        The whole term's normal form: \s. \z. s z
        -- the Church numeral 1; equal to one
        One more.

        (\x. x) K : 'a -> 'b -> 'a
        Normal form: \x. \y. x
        -- the Church Boolean true
        Free variables: -- none

        x : int

        Y : untypable
        Normal form: -- none was found: the budget of 1,000,000 steps ran out
        Free variables: -- none

        x x zero : untypable
        Normal form: x x (\s. \z. z)
        Free variables: x
    "#]]
    .assert_eq(&places.map(|place| hover("lam", &format!("{prelude}{place}"))).join("\n"));
}

#[test]
fn beta_and_eta_avoid_capture_and_keep_the_rest() {
    for (title, text, expected) in [
        ("Beta", "\\y. (\\x. \\y. x y)$0 y  a", "\\y. (\\y'. y y')  a"),
        ("Beta", "f ((\\x$0. x) a) -- c", "f a -- c"),
        ("Beta", "f((\\x$0. x) a)", "f(a)"),
        ("Beta", "2 * (\\x$0. x + x) 1", "2 * (1 + 1)"),
        ("Beta", "(\\f. \\x: o. f x) $0g", "\\x: o. g x"),
        ("Beta", "(\\x$0. x) a = a", "(a) = a"),
        ("Beta", "$0let a = 1; b = a in b", "let b = 1 in b"),
        ("Beta", "let a = 1; $0b = a in b", "let b = 1 in b"),
        ("Beta", "twice f x = f (f x)\nt$0wice x", "twice f x = f (f x)\n\\x'. x (x x')"),
        ("Beta", "f x = y\n\\y. $0f 1", ""),
        ("Beta", "y = 1\nf x = y\ny = 2\n$0f 1", ""),
        ("Beta", "f ((\\x$0. x) a) = f a", "f (a) = f a"),
        ("Eta", "(\\x$0. g x) y = g y", "(g) y = g y"),
        ("Eta", "g (\\x. f$0 y x)", "g (f y)"),
        ("Eta", "\\x. x$0 x", ""),
        ("Rename", "\\x. \\x'. (\\x. x$0) x x'", "\\x. \\x'. (\\x''. x'') x x'"),
    ] {
        assert_eq!(applied("lam", title, text), expected, "{text}");
    }
}

#[test]
fn a_denested_loop_is_equal_to_the_nested_one() {
    let declared = "tests a b c actions p q\n";
    let simple = applied("kat", "Denest", &format!("{declared}let l = $0while b do {{ p; while c do q }}"));
    assert!(simple.ends_with("= if b then { p; while b or c do { if c then q else p } }"), "{simple}");
    for nested in [
        "while a; b + c do (p; q*; { while ~a + $0b do if c then q })",
        "if a then while b do { $0p; -- why\n while c do q } else q",
        "(while b $0do { if a then p; while c and a do q* })*; q",
    ] {
        let plain = nested.replace("$0", "");
        assert!(applied("kat", "Denest", &format!("{declared}check {plain} = {nested}")).contains(" or "), "{nested}");
    }
    assert_eq!(applied("kat", "Denest", &format!("{declared}let l = $0while b do {{ while c do q; p }}")), "");
}

#[test]
fn names_are_completed_and_renamed_by_their_scopes() {
    assert_eq!(completed("lam", "one = 1\nf a = let b = 2; c = \\d. $0"), "d b a one");
    assert_eq!(completed("lam", "one = \\x. x\n$0"), "one iszero if ifp");
    assert_eq!(completed("lam", "one = \\$0"), "");
    assert_eq!(completed("kat", "tests b actions p\ncheck while $0"), "b p if while");
    assert_eq!(completed("kat", "tests b actions p\nch$0"), "check");
    let renamed = |language: &str, text: &str, new: &str| {
        let (document, cursor) = open(language, text);
        cutaway_ide::rename(&document.snapshot(), cursor, new).map(|edits| edits.len()).ok()
    };
    assert_eq!(renamed("lam", "f $0x = x (\\x. x) = x (\\y. y)", "z"), Some(3));
    assert_eq!(renamed("lam", "f $0x = x y", "y"), None);
    assert_eq!(renamed("lam", "$0f = 1\nif #t f f", "if"), None);
    assert_eq!(renamed("kat", "tests $0b c\ncheck b = b or b", "d"), Some(4));
    assert_eq!(renamed("kat", "tests $0b c\ncheck b = b or b", "c"), None);
}

#[test]
fn each_step_marks_its_redex() {
    let (document, cursor) = open("lam", "1\nf ((\\x. x + 1) 2)$0\n(");
    let view = cutaway_ide::own_view_of(&document.snapshot(), Selection::At(cursor), "steps").unwrap();
    assert_eq!(view.text, "f ((\\x. x + 1) 2)\nf (2 + 1)\nf 3\n");
    assert_eq!(Vec::from_iter(view.marks.iter().map(|&mark| &view.text[mark])), ["(\\x. x + 1) 2", "2 + 1"]);
    assert_eq!(&document.parsed().text()[view.map[1].0], "x + 1");
}

#[test]
fn an_edit_decides_only_the_claims_that_rest_on_it() {
    for (language, text, query) in [
        ("kat", "actions p q\nlet r = p\ncheck r = p\ncheck q = q\ncheck q* = q**", "verdict"),
        ("lam", "q = 1\nr = p\na = r = p\nb = q = 1\nc = q + q = 2", "verdicts"),
    ] {
        let log = QueryLog::default();
        let mut document =
            Document::with_query_log(Language::from_name(language).unwrap(), text.to_owned(), Some(log.clone()));
        let hints = cutaway_ide::inlay_hints(&document.snapshot(), TextRange::up_to(TextSize::of(text)));
        assert_eq!(hints.iter().filter(|hint| hint.label == "holds").count(), 3);
        log.take();
        document.edit(TextRange::at(TextSize::new(text.find("r = p").unwrap() as u32 + 4), 1.into()), "q");
        assert_eq!(Vec::from_iter(document.snapshot().diagnostics().iter().map(|it| it.code)), [Code::NotEquivalent]);
        assert_eq!(log.take().iter().filter(|name| *name == query).count(), 1, "{language}");
    }
}

#[test]
fn a_hard_claim_has_a_budget_and_can_be_cancelled_and_holds_up_no_hover() {
    let text = format!("actions p q\ncheck (p + q)*; p{} <= (p + q)*", "; (p + q)".repeat(30));
    let (document, _) = open("kat", &text);
    assert_eq!(Vec::from_iter(document.snapshot().diagnostics().iter().map(|it| it.code)), [Code::Undecided]);

    let patient = open("kat", &text).0.with_patience(cutaway_ide::Patience::Command { fuel: None });
    let snapshot = patient.snapshot();
    assert_eq!(cutaway_ide::hover(&snapshot, 8.into()).unwrap().signature, "p : action");
    let (canceller, worker) = (snapshot.canceller(), std::thread::spawn(move || snapshot.diagnostics()));
    while !worker.is_finished() {
        canceller.cancel();
        std::thread::yield_now();
    }
    assert!(cutaway_ide::is_cancellation(&*worker.join().unwrap_err()));
}
