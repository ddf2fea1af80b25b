//! Code lenses and code actions.

use cutaway_lowering::Stage;
use cutaway_semantics::{Diagnostic, Fix, Snapshot};
use cutaway_syntax::{TextRange, TextSize};

use crate::NATIVE;

/// How many diagnostics in a selection get the fixes that each cost a check of their item.
const FULLY_FIXED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command {
    /// Opens the view of the function at the offset.
    Show(Stage, TextSize),
    Run,
    /// Opens a view that only some languages have, of the item at the offset.
    ShowOwn(&'static str, TextSize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Action {
    Command(&'static str, Command),
    Fix(Box<Diagnostic>, Fix),
    Refactor(Fix),
}

fn has_terms(snapshot: &Snapshot) -> bool {
    snapshot.language().stages().contains(&Stage::Cps)
}

/// Each lens with its place and title.
pub fn lenses(snapshot: &Snapshot) -> Vec<(TextRange, &'static str, Command)> {
    let mut lenses = Vec::from_iter(snapshot.is_runnable().then_some((TextRange::default(), "Run", Command::Run)));
    for (item, start) in snapshot.items_in(TextRange::up_to(TextSize::of(snapshot.parsed().text()))) {
        for name in snapshot.functions(item).into_iter().map(|function| function.name_range + start) {
            let stages =
                [("Assembly", Stage::Asm), if has_terms(snapshot) { ("CPS", Stage::Cps) } else { ("SSA", Stage::Ssa) }];
            lenses.extend(stages.map(|(title, stage)| (name, title, Command::Show(stage, name.start()))));
            let native = (name, "Native code", Command::ShowOwn(NATIVE, name.start()));
            lenses.extend(snapshot.language().has_native_code().then_some(native));
        }
    }
    lenses
}

/// The end of an item that does not parse, if the cursor is in the blank after it, where its writer would go on.
fn unfinished_end(snapshot: &Snapshot, cursor: TextRange) -> Option<TextRange> {
    let parsed = snapshot.parsed();
    let (before, after) = parsed.text().split_at_checked(cursor.start().into())?;
    let end = TextSize::of(before.trim_end());
    let is_in_blank = cursor.is_empty() && !after.starts_with(|next: char| next.is_alphanumeric() || next == '_');
    let is_unfinished = !parsed.item(parsed.item_at(end)?).errors().is_empty();
    (is_in_blank && is_unfinished).then_some(TextRange::empty(end))
}

pub fn code_actions(snapshot: &Snapshot, range: TextRange) -> Vec<Action> {
    let mut actions = Vec::new();
    let diagnostics = (snapshot.items_in(range))
        .flat_map(|(item, _)| snapshot.item_diagnostics(item).into_iter().map(move |diagnostic| (item, diagnostic)));
    let touched = diagnostics.filter(|(_, diagnostic)| diagnostic.range.intersect(range).is_some());
    for (index, (item, diagnostic)) in touched.enumerate() {
        let fixes = if index < FULLY_FIXED { snapshot.fixes(item, &diagnostic) } else { diagnostic.fixes.clone() };
        actions.extend(fixes.into_iter().map(|fix| Action::Fix(Box::new(diagnostic.clone()), fix)));
    }
    let typed = unfinished_end(snapshot, range).unwrap_or(range);
    for (item, start) in snapshot.items_in(typed) {
        let within_item = TextRange::new(typed.start().max(start), typed.end().max(start)) - start;
        for mut rewrite in snapshot.refactorings(item, within_item) {
            rewrite.edits.iter_mut().for_each(|(range, _)| *range += start);
            let is_offered = actions.iter().any(|action| matches!(action, Action::Fix(_, fix) if *fix == rewrite));
            if !is_offered {
                actions.push(Action::Refactor(rewrite));
            }
        }
    }
    if crate::view::item_with_code(snapshot, range.start()).is_some() {
        for view in snapshot.language().own_views() {
            actions.extend(view.action.map(|title| Action::Command(title, Command::ShowOwn(view.name, range.start()))));
        }
        let earlier: &[_] = match has_terms(snapshot) {
            true => &[("Show CPS", Stage::Cps), ("Show closure conversion", Stage::Closure)],
            false => &[("Show SSA", Stage::Ssa)],
        };
        let stages = earlier.iter().chain(&[("Show assembly", Stage::Asm)]);
        actions.extend(stages.map(|&(title, stage)| Action::Command(title, Command::Show(stage, range.start()))));
        let native = Action::Command("Show native code", Command::ShowOwn(NATIVE, range.start()));
        actions.extend(snapshot.language().has_native_code().then_some(native));
    }
    actions
}
