//! An edit runs few queries again. `fresh_open.rs` tests that the answers are right.

use cutaway_ide::{Document, Language, Selection, TextRange, TextSize};
use cutaway_lowering::{Passes, Stage};
use cutaway_semantics::QueryLog;

struct Session {
    document: Document,
    log: QueryLog,
}

impl Session {
    fn open(text: String) -> Self {
        let log = QueryLog::default();
        let mut session = Self { document: Document::with_query_log(Language::FL, text, Some(log.clone())), log };
        session.replace("", "");
        session
    }

    /// 10,000 lines of functions, each calling the one before.
    fn chain(first: &str) -> Self {
        let function = |index: usize| {
            format!("let f{} x =\n  let y = x + {index} in\n  if y < 10 then f{index} y\n  else y * 2\n", index + 1)
        };
        // Trying quick fixes infers the library's operators, once for the document. This error gets that done.
        let mistake = "let mistake = 1 + true\n";
        let mut session = Self::open(format!("{mistake}{first}\n{}", (0..2500).map(function).collect::<String>()));
        session.replace(mistake, "");
        session
    }

    /// Gives the place of the edit.
    fn edit(&mut self, old: &str, new: &str) -> TextSize {
        let start = TextSize::new(self.document.parsed().text().find(old).unwrap() as u32);
        self.document.edit(TextRange::at(start, TextSize::of(old)), new);
        start
    }

    /// Edits, asks what an editor would, and counts the items that are inferred and lowered.
    fn replace(&mut self, old: &str, new: &str) -> (usize, usize) {
        let start = self.edit(old, new);
        let snapshot = self.document.snapshot();
        snapshot.diagnostics();
        cutaway_ide::lenses(&snapshot);
        cutaway_ide::inlay_hints(&snapshot, TextRange::at(start, 1.into()));
        cutaway_ide::hover(&snapshot, start);
        self.counts()
    }

    fn counts(&self) -> (usize, usize) {
        let names = self.log.take();
        let count = |query: &str| names.iter().filter(|name| *name == query).count();
        (count("infer"), count("lower"))
    }

    fn view(&self, name: &str) -> (usize, usize) {
        cutaway_ide::view(&self.document.snapshot(), Selection::Named(name), Stage::Asm, Passes::default()).unwrap();
        self.counts()
    }
}

#[test]
fn an_edit_inside_a_body_infers_one_item_and_lowers_none() {
    let mut session = Session::chain("let f0 x = x + 0");
    assert_eq!(session.replace("x + 1200 in", "x + 7 in"), (1, 0));
    assert_eq!(session.replace("x + 5 in", "x + true in"), (1, 0));
    assert_eq!(session.replace("x + 9 in", "(x + in"), (1, 0));
}

#[test]
fn a_new_definition_infers_only_itself_and_those_that_it_shadows_for() {
    let mut session = Session::chain("let f0 x = x + 0");
    assert_eq!(session.replace("let f1 x", "let extra = 1\nlet f1 x"), (1, 0));
    assert_eq!(session.replace("let f8 x", "let f7 z = z\nlet f8 x"), (2, 0));
}

#[test]
fn an_edit_asks_nothing_of_the_items_that_it_does_not_reach() {
    let mut session = Session::chain("let f0 x = x + 0");
    for place in ["x + 3 in", "x + 2400 in"] {
        let start = TextSize::new(session.document.parsed().text().find(place).unwrap() as u32);
        session.document.edit(TextRange::at(start, 1.into()), "z");
        assert!(!session.document.snapshot().diagnostics().is_empty());
        let queries = session.log.take();
        assert!(queries.len() < 10, "{queries:?}");
    }
}

#[test]
fn a_changed_signature_reaches_only_its_users() {
    assert_eq!(Session::chain("let f0 x = x + 0").replace("x = x + 0", "x = x"), (2, 0));
}

#[test]
fn a_changed_type_reaches_those_that_look_into_it_without_naming_it() {
    let mut session = Session::chain("let f0 x = x + 0\ntype t = int\nlet v : t = f0 1\nlet w = v\nlet u = w + 1");
    let start = TextSize::new(session.document.parsed().text().find("int").unwrap() as u32);
    session.document.edit(TextRange::at(start, 3.into()), "char");
    assert_eq!(session.document.snapshot().diagnostics().len(), 2);
    let queries = session.log.take();
    assert!(queries.len() < 100, "{queries:?}");
}

#[test]
fn a_weak_variable_reaches_only_those_that_meet_it() {
    let mut session = Session::chain("let f0 x = x + 0\nlet r = ref []\nlet () = r := [1]");
    session.replace("let f2400 x", "let g () = List.hd !r + 1\nlet f2400 x");
    assert_eq!(session.replace("r := [1]", "r := [2]"), (1, 0));
    assert_eq!(session.replace("r := [2]", "r := ['a']"), (2, 0));
    assert_eq!(session.document.snapshot().diagnostics().len(), 1);
}

#[test]
fn a_moved_type_reaches_only_those_that_its_place_matters_to() {
    let mut session = Session::chain("let f0 x = x + 0\ntype t = A\nlet r = ref []\nlet a = [A]\nlet () = r := a");
    session.edit("type t = A\n", "");
    session.edit("let a =", "type t = A\nlet a =");
    assert_eq!(session.document.snapshot().diagnostics().len(), 1);
    let queries = session.log.take();
    assert!(queries.len() < 100, "{queries:?}");
}

#[test]
fn a_view_is_lowered_again_only_when_its_own_function_changes() {
    let mut session = Session::chain("let f0 x = x + 0");
    assert_eq!(session.view("f9"), (0, 1));
    session.replace("x + 7 in", "x + 70 in");
    assert_eq!(session.view("f9"), (0, 0));
    session.replace("x + 8 in", "x + 80 in");
    assert_eq!(session.view("f9"), (0, 1));
}
