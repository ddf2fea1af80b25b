//! Types each example a character at a time, and asks for every feature at each step.

use cutaway_ide::{Code, Document, Language, Selection, Snapshot, TextRange, TextSize};
use cutaway_lowering::{Passes, Stage};

use crate::support::files_in;

/// A panic here is what the server would report as `internal-error`.
fn ask_everything(snapshot: &Snapshot, cursor: TextSize) {
    let whole = TextRange::up_to(TextSize::of(snapshot.parsed().text()));
    assert!(snapshot.diagnostics().iter().all(|it| it.code != Code::InternalError && whole.contains_range(it.range)));
    _ = (snapshot.types(), cutaway_ide::lenses(snapshot), cutaway_ide::inlay_hints(snapshot, whole));
    _ = (cutaway_ide::symbols(snapshot), cutaway_ide::folds(snapshot), cutaway_ide::name_tokens(snapshot, whole));
    _ = (cutaway_ide::hover(snapshot, cursor), cutaway_ide::code_actions(snapshot, TextRange::empty(cursor)));
    _ = (cutaway_ide::definition(snapshot, cursor), cutaway_ide::type_definitions(snapshot, cursor));
    _ = (cutaway_ide::references(snapshot, cursor), cutaway_ide::selections(snapshot, cursor));
    _ = (cutaway_ide::completions(snapshot, cursor), cutaway_ide::signature_help(snapshot, cursor));
    _ = (cutaway_ide::rename(snapshot, cursor, "renamed"), snapshot.parsed().formatting());
    _ = cutaway_ide::view(snapshot, Selection::At(cursor), Stage::Ssa, Passes::default());
}

/// Each hint in `range`, with its distance from the start of that.
fn hints(snapshot: &Snapshot, range: TextRange) -> Vec<(TextSize, String)> {
    cutaway_ide::inlay_hints(snapshot, range).into_iter().map(|it| (it.offset - range.start(), it.label)).collect()
}

fn type_example(language: Language, text: &str) {
    // What follows the cursor must keep its hints too. In the other languages, code goes on from the code before it.
    let is_ml = ["fl", "ocaml"].contains(&language.id());
    let after = if is_ml { "\nlet unrelated (a, b) = let c = [a; 1] in (c, b)\n" } else { "" };
    let mut document = Document::new(language, after.to_owned());
    let following = |cursor: TextSize| TextRange::at(cursor + TextSize::of('\n'), TextSize::of(after.trim()));
    let hints_after = if is_ml { hints(&document.snapshot(), following(0.into())) } else { Vec::new() };
    let (mut finished, mut hints_before) = (TextRange::default(), Vec::new());
    for (offset, character) in text.char_indices() {
        let start = TextSize::new(offset as u32);
        document.edit(TextRange::empty(start), character.encode_utf8(&mut [0; 4]));
        let (snapshot, cursor) = (document.snapshot(), start + TextSize::of(character));
        ask_everything(&snapshot, cursor);

        let typed = &text[..cursor.into()];
        if !is_ml {
            continue;
        }
        assert_eq!(hints(&snapshot, following(cursor)), hints_after, "after\n{typed}");
        // A later item may settle a weak variable, and so rightly change a hint.
        let kept = hints(&snapshot, finished).into_iter().zip(&hints_before);
        let is_kept = |(now, before): ((_, String), &(_, String))| now == *before || before.1.contains("'_weak");
        assert!(kept.len() == hints_before.len() && kept.into_iter().all(is_kept), "before the end of\n{typed}");
        if ["\nlet ", "\ntype ", "\n;;"].iter().any(|opener| typed.ends_with(opener)) {
            finished = TextRange::up_to(TextSize::new(typed.rfind('\n').unwrap() as u32));
            hints_before = hints(&snapshot, finished);
        }
    }
    assert_eq!(document.snapshot().diagnostics(), []);
}

#[test]
fn no_step_fails_or_disturbs_the_hints_of_other_items() {
    std::thread::scope(|scope| {
        for path in files_in("examples") {
            let language = Language::from_extension(path.extension().unwrap().to_str().unwrap()).unwrap();
            let thread = std::thread::Builder::new().name(path.display().to_string()).stack_size(64 << 20);
            thread
                .spawn_scoped(scope, move || type_example(language, &std::fs::read_to_string(&path).unwrap()))
                .unwrap();
        }
    });
}
