//! A missing `do`, `then` or `with` at the end of a line, or a missing `|` at the start of one.

use cutaway_syntax::SyntaxKind::{self, *};

use super::layout::{Layout, ends_expression};
use super::{Evidence, Reading, Slip, together_and_apart};

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    if evidence.stuck_at.is_none() {
        return Vec::new();
    }
    let layout = &evidence.layout;
    let words = layout.indices().filter_map(|keyword| missing_word(evidence, keyword)).collect();
    let bars = layout.indices().filter(|&line| lacks_bar(layout, line)).map(|line| {
        let fix = vec![layout.before(line, "| ")];
        Slip::new(layout.range(line), "a `|` is missing before this case", "add the `|`", fix)
    });
    [together_and_apart(words), together_and_apart(bars.collect())].concat()
}

/// The kinds of the tokens on the line, from this one on.
fn line_from(layout: &Layout, token: usize) -> impl Iterator<Item = SyntaxKind> {
    let line = layout.tokens[token].line_start;
    layout.tokens[token..].iter().take_while(move |token| token.line_start == line).map(|token| token.kind)
}

fn missing_word(evidence: &Evidence<'_>, keyword: usize) -> Option<Slip> {
    let layout = &evidence.layout;
    let (kind, word) = match layout.kind(keyword) {
        ForKw | WhileKw => (DoKw, "do"),
        IfKw => (ThenKw, "then"),
        MatchKw => (WithKw, "with"),
        _ => return None,
    };
    if line_from(layout, keyword).any(|other| other == kind) {
        return None;
    }
    let last = keyword + line_from(layout, keyword).count() - 1;
    if !ends_expression(layout.kind(last)) || layout.kind(last + 1) == kind {
        return None;
    }
    let message = format!("this `{}` has no `{word}`", evidence.word(keyword));
    Some(Slip::new(
        layout.range(keyword),
        message,
        format!("add the `{word}`"),
        vec![layout.after(last, &format!(" {word}"))],
    ))
}

/// Whether a line starts here that has a pattern and an arrow, straight after an expression.
fn lacks_bar(layout: &Layout, line: usize) -> bool {
    if !layout.tokens[line].starts_line || !ends_expression(layout.kind_before(line)) {
        return false;
    }
    let mut marks =
        line_from(layout, line).filter(|kind| matches!(kind, Arrow | Bar | FunKw | FunctionKw | WithKw | Colon | OfKw));
    layout.kind(line) != Arrow && marks.next() == Some(Arrow)
}
