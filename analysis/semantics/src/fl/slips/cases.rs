//! A `match` that goes on further than it is indented, and so takes an outer one's case or the next statement.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::{SyntaxNode, TextSize};

use super::layout::Layout;
use super::{Evidence, Reading, Slip, together_and_apart};
use crate::{Code, Diagnostic};

/// All are indices of tokens.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    keyword: usize,
    /// The `|` or the `;` before which it was meant to end.
    end: usize,
}

/// A `match`, `try` or `function` that is open at the place being read, to judge by indentation.
struct Open {
    keyword: usize,
    /// Where the parser ends it. Those that end together have no bracket between them.
    end: TextSize,
    /// The column of its bars, or else of its keyword.
    column: u32,
}

fn has_cases(node: &SyntaxNode) -> bool {
    matches!(node.kind(), MatchExpr | TryExpr | FunctionExpr)
}

fn cases(node: &SyntaxNode) -> impl Iterator<Item = SyntaxNode> + use<> {
    node.children().filter(|child| child.kind() == Case)
}

pub(super) fn overruns(layout: &Layout, root: &SyntaxNode) -> Vec<Overrun> {
    let keywords = layout.tokens.iter().filter(|token| matches!(token.kind, MatchKw | TryKw | FunctionKw)).count();
    let has_step = layout.tokens.windows(2).any(|pair| pair[0].kind == Semi && pair[1].starts_line);
    let mut overruns = Vec::new();
    if keywords > 1 || (keywords == 1 && has_step) {
        visit(layout, root, &mut Vec::new(), &mut overruns);
    }
    overruns
}

fn visit(layout: &Layout, node: &SyntaxNode, open: &mut Vec<Open>, overruns: &mut Vec<Overrun>) {
    if !has_cases(node) {
        node.children().for_each(|child| visit(layout, &child, open, overruns));
        return;
    }
    let keyword = layout.index_at(node.text_range().start());
    let outside = open.len();
    open.push(Open { keyword, end: node.text_range().end(), column: layout.tokens[keyword].column });
    let mut is_first = true;
    for child in node.children() {
        if child.kind() == Case && !child.text_range().is_empty() {
            let pattern = layout.index_at(child.text_range().start());
            read_bar(layout, pattern, is_first, open, overruns);
            is_first = false;
        }
        visit(layout, &child, open, overruns);
    }
    if open.len() > outside {
        overruns.extend(taken_statement(layout, node, keyword));
    }
    open.truncate(outside);
}

/// Notes the column of the case that starts at `pattern`, and closes each `match` that it is outside of.
fn read_bar(layout: &Layout, pattern: usize, is_first: bool, open: &mut Vec<Open>, overruns: &mut Vec<Overrun>) {
    let has_bar = layout.kind_before(pattern) == Bar;
    let start = layout.tokens[pattern - usize::from(has_bar)];
    if !start.starts_line {
        return;
    }
    // A first case without a bar stands where its pattern would with one.
    let column = if has_bar { start.column } else { start.column.saturating_sub(2) };
    let mut left = None;
    while let [.., outer, inner] = &open[..]
        && !is_first
        && outer.end == inner.end
        && column < inner.column
        && column <= outer.column
        && column <= layout.tokens[inner.keyword].indentation
    {
        left = open.pop();
    }
    overruns.extend(left.map(|left| Overrun { keyword: left.keyword, end: pattern - 1 }));
    if let Some(owner) = open.last_mut() {
        owner.column = column;
    }
}

/// A step of the last case that stands back under the keyword.
fn taken_statement(layout: &Layout, node: &SyntaxNode, keyword: usize) -> Option<Overrun> {
    let start = layout.tokens[keyword];
    let body = cases(node).last()?.last_child()?;
    if body.kind() != SequenceExpr
        || !start.starts_line
        || layout.token_at(body.text_range().start()).column <= start.column
    {
        return None;
    }
    let mut steps = body.children().map(|step| layout.index_at(step.text_range().start()));
    let step = steps.find(|&step| layout.tokens[step].starts_line && layout.tokens[step].column <= start.column)?;
    Some(Overrun { keyword, end: step - 1 })
}

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    if evidence.stuck_at.is_some() {
        return Vec::new();
    }
    let overruns = overruns(&evidence.layout, &evidence.root);
    let mut readings = together_and_apart(overruns.into_iter().map(|overrun| slip(evidence, overrun)).collect());
    readings.extend(at_faulty_pattern(evidence).map(|overrun| vec![slip(evidence, overrun)]));
    readings
}

/// Where all the bars are level, the only sign is a pattern of the wrong type, or one that is of no use to the inner
/// `match` while the outer lacks a case.
fn at_faulty_pattern(evidence: &Evidence<'_>) -> Option<Overrun> {
    let diagnostics = &evidence.inferred.diagnostics;
    let unused = || diagnostics.iter().find(|diagnostic| diagnostic.code == Code::UnusedCase);
    let fault = evidence.errors().next().or_else(unused)?;
    let error = fault.range.intersect(evidence.root.text_range())?;
    let case = evidence.root.covering_element(error).ancestors().find(|node| node.kind() == Case)?;
    let inner = case.parent()?;
    let outer = inner.ancestors().skip(1).find(has_cases)?;
    let is_of_outer =
        |it: &Diagnostic| it.code == Code::NonExhaustiveMatch && it.range.start() == outer.text_range().start();
    if !fault.is_error() && !diagnostics.iter().any(is_of_outer) {
        return None;
    }
    let is_in_pattern = case.first_child()?.text_range().contains_range(error);
    if !is_in_pattern || cases(&inner).next()? == case || outer.text_range().end() != inner.text_range().end() {
        return None;
    }
    let layout = &evidence.layout;
    Some(Overrun {
        keyword: layout.index_at(inner.text_range().start()),
        end: layout.index_at(case.text_range().start()) - 1,
    })
}

fn slip(evidence: &Evidence<'_>, Overrun { keyword, end }: Overrun) -> Slip {
    let layout = &evidence.layout;
    let word = evidence.word(keyword);
    let message = match layout.kind(end) {
        Bar => format!("this case belongs to the inner `{word}`, and not to the one around that"),
        _ => format!("this is a part of the last case of the `{word}` above, and runs only in that case"),
    };
    let fix = vec![layout.before(keyword, "("), layout.after(end - 1, ")")];
    Slip::new(layout.rest_of_line(end + 1), message, format!("put that `{word}` in parentheses"), fix)
        .with_related(layout.range(keyword), format!("a `{word}` goes on as far as it can, however it is indented"))
}
