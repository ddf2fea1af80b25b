//! A line that starts level with the statement before it, but is read as more of that one.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::SyntaxNode;

use super::layout::{Layout, ends_expression, is_closer, is_opener, starts_statement};
use super::{Evidence, Reading, Slip, together_and_apart};

/// Both are indices of tokens.
#[derive(Clone, Copy)]
pub(super) struct Break {
    line: usize,
    /// The start of the statement that the line is level with.
    statement: usize,
}

/// Arguments on lines of their own are no breaks, since they are indented past their function.
pub(super) fn breaks(layout: &Layout) -> Vec<Break> {
    let mut breaks = Vec::new();
    // The statements that are still open, each with the number of brackets around it.
    let mut open: Vec<(usize, u32)> = Vec::new();
    let mut brackets = 0_u32;
    let column = |&(start, _): &(usize, u32)| layout.tokens[start].column;
    for (index, token) in layout.tokens.iter().enumerate() {
        if is_closer(token.kind) {
            brackets = brackets.saturating_sub(1);
        }
        while open.last().is_some_and(|last| last.1 > brackets || column(last) > token.column) {
            open.pop();
        }
        let level_with = open.last().filter(|last| token.starts_line && column(last) == token.column);
        let before = layout.kind_before(index);
        let follows_definition = |statement: usize| statement == 0 && before == Semi && layout.kind(0) == LetKw;
        let introduces = matches!(before, Eof | Eq | Arrow | Semi | InKw | DoKw | ThenKw | ElseKw | TryKw | WithKw)
            || (is_opener(before) && !matches!(before, ForKw | WhileKw));
        match level_with {
            Some(&(statement, _))
                if starts_statement(token.kind) && (ends_expression(before) || follows_definition(statement)) =>
            {
                breaks.push(Break { line: index, statement });
            }
            _ if introduces && (starts_statement(token.kind) || index == 0) => open.push((index, brackets)),
            _ => {}
        }
        if is_opener(token.kind) {
            brackets += 1;
        }
    }
    breaks
}

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    let layout = &evidence.layout;
    let mut breaks = breaks(layout);
    if evidence.errors().next().is_none() {
        breaks.retain(|found| is_between_calls(layout, found.line));
    }
    let mut after_definition = Vec::new();
    let mut steps = Vec::new();
    for Break { line, statement } in breaks {
        if statement == 0 && evidence.is_definition() {
            after_definition.push(line);
        } else if layout.kind_before(line) != Semi {
            steps.push(line);
        }
    }
    if let Some(stuck) = evidence.stuck_at
        && layout.tokens[stuck].starts_line
        && ends_expression(layout.kind_before(stuck))
        && starts_statement(layout.kind(stuck))
        && !steps.contains(&stuck)
    {
        steps.push(stuck);
    }
    let mut readings = readings_after_definition(evidence, &after_definition);
    readings.extend(together_and_apart(steps.into_iter().map(|line| missing_semicolon(layout, line)).collect()));
    readings.extend(calls_as_arguments(evidence).map(|line| vec![missing_semicolon(layout, line)]));
    readings
}

/// The lines that look like calls of their own, however they are indented, but are arguments of a call with an error.
fn calls_as_arguments(evidence: &Evidence<'_>) -> impl Iterator<Item = usize> {
    let has_error = |call: &SyntaxNode| evidence.errors().any(|error| call.text_range().contains_range(error.range));
    let calls = evidence.root.descendants().filter(move |node| node.kind() == ApplyExpr && has_error(node));
    let arguments = calls.flat_map(|call| call.children().skip(1));
    let starts = arguments.map(|argument| evidence.layout.index_at(argument.text_range().start()));
    starts.filter(|&start| evidence.layout.tokens[start].starts_line && is_call(&evidence.layout, start))
}

fn is_call(layout: &Layout, line: usize) -> bool {
    let has_more = layout.tokens.get(line + 1).is_some_and(|next| !next.starts_line);
    matches!(layout.kind(line), Ident | UpperIdent) && has_more
}

/// Where the item checks as it is, a function above its arguments is only careless indentation.
fn is_between_calls(layout: &Layout, line: usize) -> bool {
    is_call(layout, line) && layout.kind_before(line) != Semi && ends_expression(layout.kind_before(line - 1))
}

fn missing_semicolon(layout: &Layout, line: usize) -> Slip {
    let fix = vec![layout.after(line - 1, ";")];
    Slip::new(layout.range(line - 1), "a `;` is missing at the end of this line", "add the `;`", fix)
        .with_related(layout.rest_of_line(line), "without it, this is read as more of the line before")
}

/// What may stand before a statement at the top level, with the pattern that asks as much of its type.
const INTRODUCTIONS: [(&str, &str); 2] = [("let () =", "()"), (";;", "_")];

fn readings_after_definition(evidence: &Evidence<'_>, lines: &[usize]) -> Vec<Reading> {
    let layout = &evidence.layout;
    let reading = |(introduction, pattern): (&str, &str)| {
        let mut slips: Reading = lines.iter().map(|&line| after_definition(layout, line, introduction)).collect();
        if layout.kind(0) == LetKw {
            // As one expression, the statements see the names that the definition gives.
            for (slip, &line) in slips.iter_mut().zip(lines) {
                let mut edits = slip.fix.clone();
                edits.pop();
                edits.push(layout.before(line, &format!("in let {pattern} = ")));
                if Some(&line) == lines.last() {
                    edits.push(layout.after(layout.last(), " in ()"));
                }
                slip.stand_in = Some(edits);
            }
        }
        slips
    };
    INTRODUCTIONS.map(reading).into()
}

fn after_definition(layout: &Layout, line: usize, introduction: &str) -> Slip {
    let mut fix = Vec::new();
    if layout.kind_before(line) == Semi {
        fix.push((layout.range(line - 1), std::string::String::new()));
    }
    fix.push(layout.before(line, &format!("{introduction} ")));
    let message = "this is read as more of the definition before it, since a new line does not end one";
    Slip::new(layout.rest_of_line(line), message, format!("put `{introduction}` before it"), fix)
}

/// For a `let … in` that follows a definition with no `;;` between them.
pub(super) fn readings_of_misplaced(evidence: &Evidence<'_>) -> Vec<Reading> {
    if evidence.is_definition() || evidence.stuck_at != Some(0) {
        return Vec::new();
    }
    let layout = &evidence.layout;
    let reading = |(introduction, pattern): (&str, &str)| {
        let range = layout.range(0);
        let message = "a `let` with `in` is an expression, which cannot follow a definition directly";
        let fix = vec![layout.before(0, &format!("{introduction} "))];
        let slip = Slip::new(range, message, format!("put `{introduction}` before it"), fix);
        vec![Slip { stand_in: Some(vec![layout.before(0, &format!("let {pattern} = "))]), ..slip }]
    };
    INTRODUCTIONS.map(reading).into()
}
