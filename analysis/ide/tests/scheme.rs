//! The editor's features in the Scheme family, at a `$0` cursor.

use cutaway_ide::{Document, Language, TextRange, TextSize};
use cutaway_semantics::QueryLog;

fn open(language: &str, text: &str) -> (Document, TextSize) {
    let cursor = TextSize::new(text.find("$0").unwrap_or_default() as u32);
    (Document::new(Language::from_name(language).unwrap(), text.replace("$0", "")), cursor)
}

#[test]
fn a_hover_gives_the_bound_and_the_strictness() {
    for (language, text, expected) in [
        ("schr", "(assume g (-> 0.7 (int) int) (lambda (n) n)) $0(g (g 1))", "(g (g 1)) : int % 0.49"),
        ("schr", "(define f (lambda (c a$0) (if c a 0)))", "a : int"),
        ("flk", "; cutaway: strategy=need\n(define f (lambda (c a$0) (if c a 0)))", "a|a M  (maybe evaluated)"),
        ("flk", "; cutaway: strategy=value\n(define f (lambda (c a$0) (if c a 0)))", "a"),
        ("flk", "(define g (lambda (y) 0))\n(define f (lambda (x$0) (g (+ x 1))))", "x|x N  (never evaluated)"),
        ("flk", "(define f (lambda (c a) (if c$0 1 0)))", "c|c A  (always evaluated)"),
        ("fl", "let g y = 0\nlet f x$0 = g (x + 1)", "x : int"),
    ] {
        let (document, cursor) = open(language, text);
        let hover = cutaway_ide::hover(&document.snapshot(), cursor).unwrap();
        assert_eq!(
            Vec::from_iter([hover.signature].into_iter().chain(hover.details.into_iter().map(|it| it.1))).join("|"),
            expected
        );
    }
}

#[test]
fn navigation_follows_up_env_and_does_not_guess_under_dynamic_scope() {
    let (document, cursor) = open("flk", "(let ((x 1)) (let ((x 2)) (up-env 1 $0x)))");
    assert_eq!(cutaway_ide::definition(&document.snapshot(), cursor).unwrap().range.start(), 7.into());
    assert_eq!(cutaway_ide::rename(&document.snapshot(), cursor, "outer-x?").unwrap().len(), 2);

    let dynamic = |text: &str| open("flk", &format!("; cutaway: scoping=dynamic\n{text}"));
    let (document, cursor) = dynamic("(let ((x 1)) (lambda (y) (+ $0x y)))");
    assert!(cutaway_ide::definition(&document.snapshot(), cursor).is_none());
    assert!(cutaway_ide::unknown_binding(&document.snapshot(), cursor).unwrap().contains("cannot be known"));
    for (text, new, is_known) in [
        ("(let (($0x 1)) (lambda (y) x))", "z", false),
        ("(lambda ($0y) (+ y 1))", "z", true),
        ("(lambda () (not #t)) (lambda ($0y) y)", "not", false),
    ] {
        let (document, cursor) = dynamic(text);
        assert_eq!(cutaway_ide::rename(&document.snapshot(), cursor, new).is_ok(), is_known, "{text}");
    }
}

#[test]
fn a_type_error_is_ranked_and_a_call_gets_help() {
    let text = "(define f (lambda (n) (begin (not n) (+ n 1) (* n 2) (- n 3))))";
    let errors = open("schr", text).0.snapshot().diagnostics();
    // The unifier fails at the second use of `n`. Only the ranking finds the first.
    let mut suspects = errors[0].suspects.iter().map(|it| it.range).chain([errors[0].range]);
    assert!(suspects.any(|range| TextRange::new(29.into(), 36.into()).contains_range(range)), "{errors:?}");

    let (document, cursor) = open("schr", "(define f (lambda (l n) (+ n (car l))))\n(let ((fine 1)) (f (list 1) f$0");
    let help = cutaway_ide::signature_help(&document.snapshot(), cursor).unwrap();
    assert_eq!((&help.label[help.parameters[0]], help.parameters.len(), help.active), ("(listof int)", 2, 1));
    let offered = cutaway_ide::completions(&document.snapshot(), cursor).items;
    assert_eq!(Vec::from_iter(offered.iter().map(|it| &*it.name)), ["f", "fine", "fst"]);
}

#[test]
fn an_edit_in_10_000_lines_checks_one_group_again() {
    let plain =
        |n: usize| format!("(define f{n} (lambda (x) (g{n} (f{} 1))))\n(define g{n} (lambda (x) (f{n} x)))\n", n - 1);
    let typed = |n: usize| format!("(define f{n} (-> (int) int)\n  (lambda ((x int)) (f{} 1)))\n", n - 1);
    let cases: [(_, _, &dyn Fn(usize) -> String, _); 2] = [
        ("schr", "(define f0 (lambda (x) (+ x 1)))\n", &plain, "infer_group"),
        ("xsp", "(define f0 (-> (int) int) (lambda ((x int)) x))\n", &typed, "check_item"),
    ];
    for (language, first, item, query) in cases {
        let (text, log) = (first.to_owned() + &String::from_iter((1..=5_000).map(item)), QueryLog::default());
        let mut document =
            Document::with_query_log(Language::from_name(language).unwrap(), text.clone(), Some(log.clone()));
        assert_eq!(document.snapshot().diagnostics(), []);
        log.take();
        document.edit(TextRange::empty(TextSize::new(text.find("(f2499 1)").unwrap() as u32 + 8)), "23");
        assert_eq!(document.snapshot().diagnostics(), []);
        assert_eq!(log.take().iter().filter(|name| *name == query).count(), 1, "{language}");
    }
}
