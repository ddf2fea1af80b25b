//! A missing `in`, `done`, `end` or closing bracket, which belongs where the indentation comes back.

use cutaway_syntax::SyntaxKind::{self, *};
use cutaway_syntax::TextRange;

use super::layout::{Token, ends_expression, is_closer, starts_statement};
use super::{Evidence, Reading, Slip};

/// How many places before the end of its block are tried for a bracket.
const EARLIER_PLACES: usize = 12;

/// An opener that its block does not close.
#[derive(Clone, Copy, PartialEq)]
struct Unclosed {
    opener: usize,
    /// The first token after its block.
    end: usize,
}

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    let Some(stuck) = evidence.stuck_at else { return Vec::new() };
    let mut readings = Vec::from_iter(needless_in(evidence));
    let mut singles = Vec::new();
    // A `let` in the middle of a line may have its body under it, or under the start of the line.
    for margin in [|opener: Token| opener.indentation, |opener: Token| opener.column] {
        let unclosed = unclosed(evidence, margin);
        if unclosed.len() > 1 {
            readings.push(unclosed.iter().filter_map(|&found| missing(evidence, found, "")).collect());
        }
        for found in unclosed {
            // The parser could not have failed before the place of the closer.
            let is_cut_short = found.opener < stuck && stuck < found.end && stuck < evidence.layout.last();
            let cut_short = Unclosed { end: stuck, ..found };
            let ends = if is_cut_short { vec![found, cut_short] } else { vec![found] };
            for found in ends {
                if !singles.contains(&found) {
                    singles.push(found);
                }
            }
        }
    }
    for &found in &singles {
        readings.extend(missing(evidence, found, "").map(|slip| vec![slip]));
        let is_block = matches!(closer_of(evidence, found.opener), Some((DoneKw | EndKw, _)));
        if is_block && starts_statement(evidence.layout.kind(found.end)) {
            readings.extend(missing(evidence, found, ";").map(|slip| vec![slip]));
        }
    }
    for found in singles.into_iter().filter(|found| matches!(evidence.layout.kind(found.opener), LParen | LBracket)) {
        let earlier =
            (found.opener + 2..found.end).rev().filter(|&end| ends_expression(evidence.layout.kind_before(end)));
        let slips = earlier.take(EARLIER_PLACES).filter_map(|end| missing(evidence, Unclosed { end, ..found }, ""));
        readings.extend(slips.map(|slip| vec![slip]));
    }
    readings
}

fn closer_of(evidence: &Evidence<'_>, opener: usize) -> Option<(SyntaxKind, &'static str)> {
    Some(match evidence.layout.kind(opener) {
        LParen => (RParen, ")"),
        LBracket => (RBracket, "]"),
        LArray => (RArray, "|]"),
        LBrace => (RBrace, "}"),
        BeginKw => (EndKw, "end"),
        ForKw | WhileKw => (DoneKw, "done"),
        LetKw if opener > 0 || !evidence.is_definition() => (InKw, "in"),
        BindingOp if evidence.word(opener).starts_with("let") => (InKw, "in"),
        _ => return None,
    })
}

/// Inner ones first. A block ends at the first line that starts at or before `margin` of its opener.
fn unclosed(evidence: &Evidence<'_>, margin: fn(Token) -> u32) -> Vec<Unclosed> {
    let layout = &evidence.layout;
    // For each kind of closer, how many more are needed than there are.
    let mut lacking = rustc_hash::FxHashMap::<SyntaxKind, i32>::default();
    for index in layout.indices() {
        match closer_of(evidence, index) {
            Some((closer, _)) => *lacking.entry(closer).or_default() += 1,
            None => *lacking.entry(layout.kind(index)).or_default() -= 1,
        }
    }

    let mut unclosed = Vec::new();
    // Where to go on after each token, so that an inner block is passed over whole.
    let mut next = Vec::from_iter(1..=layout.tokens.len());
    for opener in layout.indices().rev() {
        let Some((closer, _)) = closer_of(evidence, opener) else { continue };
        let margin = margin(layout.tokens[opener]);
        let is_in_case = layout.kind(layout.tokens[opener].line_start) == Bar;
        let is_outside = |token: &Token| {
            let starts_anew =
                (starts_statement(token.kind) || (token.kind == Bar && is_in_case)) && token.column == margin;
            lacking[&closer] > 0 && token.starts_line && (token.column < margin || starts_anew)
        };
        let mut end = opener + 1;
        while let Some(token) = layout.tokens.get(end)
            && !is_outside(token)
            && !is_closer(token.kind)
            && !matches!(token.kind, InKw | SemiSemi)
        {
            end = next[end];
        }
        let is_closed = layout.tokens.get(end).is_some_and(|token| token.kind == closer && !is_outside(token));
        next[opener] = end + usize::from(is_closed);
        if !is_closed && lacking[&closer] > 0 {
            unclosed.push(Unclosed { opener, end });
        }
    }
    unclosed
}

/// `suffix` is written after the closer.
fn missing(evidence: &Evidence<'_>, Unclosed { opener, end }: Unclosed, suffix: &str) -> Option<Slip> {
    let layout = &evidence.layout;
    let (closer, word) = closer_of(evidence, opener)?;
    let mut last = end - 1;
    // A `;` before the next statement separates that from the whole block.
    if layout.kind(last) == Semi && starts_statement(layout.kind(end)) && closer != InKw {
        last -= 1;
    }
    if last == opener && !matches!(closer, RParen | RBracket) {
        return None;
    }
    let edit = match closer {
        DoneKw | EndKw => layout.closing(evidence.text, opener, last, &format!("{word}{suffix}")),
        InKw if layout.kind(last) == Semi => {
            let range = TextRange::new(layout.range(last - 1).end(), layout.range(last).end());
            (range, format!("{} in", evidence.text[range].trim_end_matches([';', ' '])))
        }
        InKw => layout.after(last, " in"),
        _ if last > opener && evidence.text[layout.range(opener).end().into()..].starts_with(' ') => {
            layout.after(last, &format!(" {word}"))
        }
        _ => layout.after(last, word),
    };
    let message = format!("this `{}` has no `{word}`", evidence.word(opener));
    let slip = Slip::new(layout.range(opener), message, format!("add the `{word}`"), vec![edit]);
    Some(slip.with_related(layout.range(last), format!("the `{word}` seems to belong after this")))
}

/// `let x = 1 in` as a whole item, with the next definition under it.
fn needless_in(evidence: &Evidence<'_>) -> Option<Reading> {
    let layout = &evidence.layout;
    let last = layout.last();
    if layout.kind(0) != LetKw || layout.kind(last) != InKw || evidence.is_definition() {
        return None;
    }
    let range = TextRange::new(layout.range(last - 1).end(), layout.range(last).end());
    let kept = evidence.text[range].trim_end_matches("in").trim_end().to_owned();
    let message = "no expression follows this `in`; a definition for the rest of the file is written without one";
    Some(vec![Slip::new(layout.range(last), message, "remove the `in`", vec![(range, kept)])])
}
