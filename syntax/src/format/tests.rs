//! Formats the project's own programs, also scrambled, and checks that the guard has nothing to do.

use std::path::{Path, PathBuf};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{Gap, Pieces, apply, edits, guard};
use crate::fl::Dialect;
use crate::{
    Grammar, ParsedFile, STACK_BYTES, SyntaxKind, TextRange, TextSize, jbc, kat, lambda, pasm, scheme, subscript,
};

const FL_SPACES: &[&str] = &[" ", " ", "   ", "\n ", "\n\n\n\t"];
const FL_COMMENTS: &[&str] =
    &[" (* a *) ", " (* b *)\n ", "\n (* c *)\n ", "\n\n (* d *) ", " (* e\n f *) ", " (**)", "\n "];

fn files_under(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

fn programs() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = ["examples", "tests/programs", "tests/checker", "analysis/semantics/library"];
    let mut paths: Vec<_> = folders.iter().flat_map(|folder| files_under(&root.join(folder))).collect();
    paths.retain(|path| language(path).is_some());
    paths.sort();
    assert!(paths.len() > 100);
    let read = |path: &Path| crate::decode(&std::fs::read(path).unwrap()).unwrap();
    paths.iter().map(|path| (path.clone(), read(path))).collect()
}

/// The grammar, the spaces that may stand for one, and the comments that may.
fn language(path: &Path) -> Option<(Grammar, &[&str], &[&str])> {
    Some(match path.extension()?.to_str()? {
        "fl" => (Dialect::Fl.grammar(), FL_SPACES, FL_COMMENTS),
        "ml" => (Dialect::OCaml.grammar(), FL_SPACES, FL_COMMENTS),
        "subs" => (subscript::GRAMMAR, FL_SPACES, &[" % a\n", "\n % b\n\n "]),
        "pasm" => (pasm::GRAMMAR, &[" ", " \t "], &[" "]),
        "jbc" => (jbc::GRAMMAR, &[" ", " \t "], &[" "]),
        "lam" => (lambda::GRAMMAR, &[" ", "\n ", " \t "], &[" -- a\n ", "\n-- b\n\n ", "\n "]),
        "schr" | "xsp" | "flk" => (scheme::GRAMMAR, FL_SPACES, &[" ; a\n", "\n ; b\n\n ", "\n "]),
        "kat" => (kat::GRAMMAR, FL_SPACES, &[" -- a\n", "\n -- b\n\n ", "\n "]),
        _ => return None,
    })
}

fn texts<'file>(pieces: &Pieces<'file>) -> Vec<&'file str> {
    (0..pieces.all.len()).map(|index| pieces.text(index)).collect()
}

#[track_caller]
fn check(grammar: Grammar, text: &str, name: &str) -> String {
    let file = ParsedFile::new(grammar, text.to_owned());
    let pieces = Pieces::new(&file);
    let formatted = file.formatted();
    let unguarded = apply(text, &edits(&pieces, &(grammar.formatter)(&pieces)));
    assert!(formatted == unguarded, "the guard fired on {name}");
    let again = ParsedFile::new(grammar, formatted.clone());
    assert!(texts(&pieces) == texts(&Pieces::new(&again)), "the tokens of {name} changed");
    check_comments(&pieces, &Pieces::new(&again), name);
    if let Some((range, _)) = again.formatting().first() {
        let at = usize::from(range.start());
        let before = &formatted[formatted.floor_char_boundary(at.saturating_sub(200))..at];
        let after = &formatted[at..formatted.floor_char_boundary(at + 80)];
        panic!("{name} changes again at $0:\n{before}$0{after}");
    }
    formatted
}

/// The pieces are in the same order, so it is enough that no line end beside a comment came or went.
#[track_caller]
fn check_comments(old: &Pieces<'_>, new: &Pieces<'_>, name: &str) {
    let starts_line = |pieces: &Pieces<'_>, index: usize| pieces.all.get(index).is_none_or(|it| it.line_ends > 0);
    for index in (1..old.all.len()).filter(|&index| old.all[index].kind == SyntaxKind::Comment) {
        let place = || format!("{name}, at comment {}", old.text(index));
        let ends_line = starts_line(old, index + 1);
        if ends_line {
            assert!(starts_line(new, index + 1), "{}", place());
        }
        if ends_line || starts_line(old, index) {
            assert_eq!(starts_line(old, index), starts_line(new, index), "{}", place());
        }
    }
}

/// Puts one of `fillers` in one of every `rarity` gaps within the items that parse. Gaps at comments stay.
fn scrambled(file: &ParsedFile, fillers: &[&str], rarity: u32, random: &mut TestRng) -> String {
    let pieces = Pieces::new(file);
    let whole_items = pieces.items.iter().enumerate().filter(|(index, _)| file.item(*index).errors().is_empty());
    let mut edits = Vec::new();
    for index in whole_items.flat_map(|(_, item)| item.clone().skip(1)) {
        let is_at_comment = pieces.all[index - 1].kind.is_trivia() || pieces.all[index].kind.is_trivia();
        let is_fixed = pieces.all[index].line_ends > 0 && !fillers.concat().contains('\n');
        if !is_at_comment && !is_fixed && random.next_u32().is_multiple_of(rarity) {
            edits.push((pieces.space_before(index), fillers[random.next_u32() as usize % fillers.len()].to_owned()));
        }
    }
    apply(file.text(), &edits)
}

#[test]
fn the_projects_programs_keep_their_tokens_and_settle_in_one_run() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    for (path, text) in programs() {
        let Some((grammar, spaces, comments)) = language(&path) else { continue };
        let (name, file) = (path.display().to_string(), ParsedFile::new(grammar, text));
        check(grammar, file.text(), &name);
        for (fillers, rarity) in [(spaces, 1), (comments, 2), (comments, 9), (comments, 40)] {
            check(grammar, &scrambled(&file, fillers, rarity, &mut random), &name);
        }
    }
}

#[test]
fn a_range_is_formatted_as_in_the_whole_file_and_nothing_else_is() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    for (path, text) in programs() {
        let Some((grammar, spaces, _)) = language(&path) else { continue };
        let file = ParsedFile::new(grammar, scrambled(&ParsedFile::new(grammar, text), spaces, 3, &mut random));
        let whole = file.formatting();
        assert_eq!(file.formatting_of(TextRange::up_to(TextSize::of(file.text()))), whole, "{}", path.display());
        for _ in 0..3 {
            let first = random.next_u32() % file.lines().line_count();
            let line_start = |line| file.lines().line_range(file.text(), line).start();
            let selection = TextRange::new(line_start(first), line_start(first + 1 + random.next_u32() % 12));
            let edits = file.formatting_of(selection);
            assert!(edits.iter().all(|(range, _)| selection.contains_range(*range)), "{}", path.display());
            assert!(edits.is_sorted_by(|(left, _), (right, _)| left.end() <= right.start()), "{}", path.display());
            // An edit at either end may reach another line.
            let is_inner = |range: TextRange| selection.start() < range.start() && range.end() < selection.end();
            let pieces = Pieces::new(&file);
            let last_start = pieces.all.iter().map(|it| it.range.start()).take_while(|&it| it < selection.end()).last();
            for edit in whole.iter().filter(|(range, _)| is_inner(*range) && Some(range.end()) <= last_start) {
                assert!(edits.contains(edit), "{}: {edit:?} in {:?}", path.display(), &file.text()[selection]);
            }
        }
    }
}

#[test]
fn the_guard_leaves_an_item_whose_tokens_would_fuse() {
    let file = ParsedFile::new(Dialect::Fl.grammar(), "let a  = - -1\nlet b  = 2\n".to_owned());
    let pieces = Pieces::new(&file);
    let mut gaps = (file.grammar().formatter)(&pieces);
    gaps[4] = Some(Gap::default());
    assert_eq!(apply(file.text(), &guard::safe_edits(&pieces, gaps)), "let a  = - -1\nlet b = 2\n");
}

#[test]
fn deep_and_long_input_gives_output_in_proportion() {
    let nested = |open: &str, close: &str| format!("let x = {}1{}", open.repeat(9_990), close.repeat(9_990));
    let texts = [
        nested("(", ")"),
        nested("f (", ")"),
        nested("[1; ", "]"),
        nested("1 + ", ""),
        nested("1 :: ", ""),
        nested("let y = ", " in y"),
        nested("if a then b else ", ""),
        nested("match a with A -> 0 | B -> ", ""),
        format!("let x = [{}]", "1;".repeat(100_000)),
    ];
    let all = move || {
        for text in texts {
            let formatted = check(Dialect::Fl.grammar(), &text, &text[..30]);
            assert!(formatted != text && formatted.len() < 25 * text.len(), "{}", &text[..30]);
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(all).unwrap().join().unwrap();
}

#[test]
fn damaged_programs_keep_their_broken_items_and_settle_in_one_run() {
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    for (path, text) in programs() {
        let Some((grammar, ..)) = language(&path) else { continue };
        for _ in 0..12 {
            let mut text = text.clone();
            for _ in 0..3 {
                let start = text.floor_char_boundary(random.next_u32() as usize % (text.len() + 1));
                let end = text.ceil_char_boundary(start + random.next_u32() as usize % 8);
                let inserted = ["", "", "\n", "\nlet ", "(", "\"", "(*", ";;", "}", "\r"];
                text.replace_range(start..end, inserted[random.next_u32() as usize % inserted.len()]);
            }
            let file = ParsedFile::new(grammar, text);
            let again = ParsedFile::new(grammar, file.formatted());
            assert!(visible(again.text()) == visible(file.text()), "{}", file.text());
            assert_eq!(again.formatting(), [], "{}", again.text());
            let is_line_based = path.extension().is_some_and(|it| it == "pasm" || it == "jbc");
            for index in (0..file.item_count()).filter(|&it| !is_line_based && !file.item(it).errors().is_empty()) {
                assert!(again.text().contains(&file.text()[file.item_range(index)]), "{}", file.text());
            }
        }
    }
}
