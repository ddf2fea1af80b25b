//! Several steps after `then` or `else`, of which only the first is in the branch.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::{SyntaxNode, TextRange};

use super::layout::{Layout, Token, is_closer, is_opener};
use super::{Evidence, Reading, Slip, together_and_apart};

/// All are indices of tokens.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    /// The `then` or `else`.
    keyword: usize,
    /// The start of the first step that is outside the branch.
    step: usize,
    /// The last token that was meant to be inside it.
    last: usize,
}

pub(super) fn overruns(layout: &Layout, root: &SyntaxNode) -> Vec<Overrun> {
    let has_branch = layout.tokens.iter().any(|token| token.kind == ThenKw);
    if !has_branch || !layout.tokens.windows(2).any(|pair| pair[0].kind == Semi && pair[1].starts_line) {
        return Vec::new();
    }
    let ifs = root.descendants().filter(|node| node.kind() == IfExpr);
    let steps = ifs.filter(|node| node.parent().is_some_and(|parent| parent.kind() == SequenceExpr));
    steps.filter_map(|step| overrun(layout, &step)).collect()
}

/// `conditional` is a step of a sequence.
fn overrun(layout: &Layout, conditional: &SyntaxNode) -> Option<Overrun> {
    let step = layout.index_at(conditional.next_sibling()?.text_range().start());
    let column = layout.tokens[step].column;
    let last_branch = |node: &SyntaxNode| node.last_child().filter(|_| node.kind() == IfExpr);
    let mut branches = std::iter::successors(last_branch(conditional), last_branch);
    let branch = branches.find(|branch| layout.token_at(branch.text_range().start()).column == column)?;
    let keyword = layout.index_at(branch.text_range().start()).checked_sub(1)?;
    if !layout.tokens[step].starts_line || column <= layout.tokens[keyword].indentation {
        return None;
    }

    let is_indented = |token: &Token| !token.starts_line || token.column >= column;
    let mut last = None;
    for later in std::iter::successors(conditional.next_sibling(), SyntaxNode::next_sibling) {
        let first_token = layout.index_at(later.text_range().start());
        let last_token = layout.tokens.partition_point(|token| token.range.end() <= later.text_range().end()) - 1;
        if first_token > last_token || !layout.tokens[first_token..=last_token].iter().all(is_indented) {
            break;
        }
        last = Some(last_token);
    }
    Some(Overrun { keyword, step, last: last? })
}

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    if let Some(stuck) = evidence.stuck_at {
        return before_else(evidence, stuck).unwrap_or_default();
    }
    let slip = |Overrun { keyword, step, last }| {
        let word = evidence.word(keyword);
        let message =
            format!("this is outside the `if`, so it runs whichever branch is taken: `{word}` takes only one step");
        enclosing(evidence, keyword, last, evidence.layout.rest_of_line(step), &message)
            .with_related(evidence.layout.range(step - 1), "this `;` ends the `if`")
    };
    together_and_apart(overruns(&evidence.layout, &evidence.root).into_iter().map(slip).collect())
}

/// For an `else` that the parser could give to no `if`.
fn before_else(evidence: &Evidence<'_>, stuck: usize) -> Option<Vec<Reading>> {
    let layout = &evidence.layout;
    if layout.kind(stuck) != ElseKw {
        return None;
    }
    let mut semicolons = Vec::new();
    let mut brackets = 0_u32;
    let mut keyword = stuck;
    // A `then` that is indented past the `else` is an inner one, unless all are.
    let outermost =
        layout.tokens[..stuck].iter().filter(|token| token.kind == ThenKw).map(|token| token.indentation).min()?;
    let margin = outermost.max(layout.tokens[stuck].indentation);
    while brackets > 0 || layout.kind(keyword) != ThenKw || layout.tokens[keyword].indentation > margin {
        keyword = keyword.checked_sub(1)?;
        match layout.kind(keyword) {
            kind if is_closer(kind) => brackets += 1,
            kind if is_opener(kind) => brackets = brackets.checked_sub(1)?,
            Semi if brackets == 0 => semicolons.push(keyword),
            _ => {}
        }
    }
    let range = layout.range(*semicolons.last()?);
    let message = "this `;` ends the `if`, which leaves its `else` without one";
    let mut slips = Vec::new();
    if layout.kind_before(stuck) == Semi {
        slips.push(Slip::new(
            layout.range(stuck - 1),
            message,
            "remove the `;`",
            vec![(layout.range(stuck - 1), "".into())],
        ));
    }
    slips.push(enclosing(evidence, keyword, stuck - 1, range, message));
    Some(slips.into_iter().map(|slip| vec![slip.with_related(layout.range(stuck), "the `else`")]).collect())
}

fn enclosing(evidence: &Evidence<'_>, keyword: usize, last: usize, range: TextRange, message: &str) -> Slip {
    let layout = &evidence.layout;
    let fix = vec![layout.after(keyword, " begin"), layout.closing(evidence.text, keyword, last, "end")];
    Slip::new(range, message, "enclose the branch's steps in `begin … end`", fix)
}
