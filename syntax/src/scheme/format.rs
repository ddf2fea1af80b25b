//! The layout of s-expressions: a body is indented by two, and other parts line up under the first. A list that its
//! author broke over lines stays broken.

use rowan::{GreenNodeData, NodeOrToken};

use super::spelling;
use crate::ParsedFile;
use crate::SyntaxKind::*;
use crate::format::layout::{Anchor, Join, Layout};
use crate::format::{Gap, Pieces, kind_of, parts};

pub(super) const WRAPPER_INDENT: i8 = 2;

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    let mut layout = Layout::new(pieces).keeping_comment_spacing();
    let starts_in_wrapper = pieces.first_item > 0 && is_wrapped(pieces.file);
    let mut indent = if starts_in_wrapper { WRAPPER_INDENT } else { 0 };
    for index in 0..pieces.items.len() {
        let first = parts(&pieces.item(index).green).next();
        let is_wrapper = first.is_some_and(|first| kind_of(first.kind()) == SchemeWrapper);
        let closes_wrapper = is_wrapper && indent > 0;
        if layout.start_item(index) {
            layout.join(if closes_wrapper { Join::Tight } else { Join::Hard(indent) });
            first.into_iter().for_each(|first| lay_out(first, pieces, &mut layout));
        }
        if is_wrapper {
            indent = if closes_wrapper { 0 } else { WRAPPER_INDENT };
        }
    }
    layout.finish()
}

/// Whether the file's forms stand in `(program …)`.
pub(super) fn is_wrapped(file: &ParsedFile) -> bool {
    file.item_count() > 0 && parts(&file.item(0).green).any(|part| kind_of(part.kind()) == SchemeWrapper)
}

/// How far the operands stand from the `(`, if they are beside the head. A long head would push them too far right.
fn hang(head: &str) -> Option<usize> {
    Some(head.chars().count() + 2).filter(|&width| width <= 14)
}

/// How far a list's lines are indented from its `(`. `head` is its first part, unless that is a list.
pub(super) fn list_indent(head: Option<&str>) -> i8 {
    match head {
        None => 1,
        Some(head) if header_length(head).is_some() => 2,
        Some(head) => hang(head).unwrap_or(2) as i8,
    }
}

/// How many parts after the keyword stay on its line, for a form whose other parts are a body.
fn header_length(keyword: &str) -> Option<usize> {
    match &*spelling(keyword) {
        "begin" => Some(0),
        "define" | "define-type" | "assume" | "lambda" | "plambda" | "proc" | "rec" | "let" | "letrec" | "tagcase"
        | "the" | "recof" | "poly" | "generic" => Some(1),
        "with" | "one" => Some(2),
        _ => None,
    }
}

fn lay_out(datum: NodeOrToken<&GreenNodeData, &rowan::GreenTokenData>, pieces: &Pieces<'_>, layout: &mut Layout<'_>) {
    let NodeOrToken::Node(list) = datum else { return layout.token() };
    let all: Vec<_> = parts(list).collect();
    let head = all.get(1).and_then(|head| head.into_token()).map(|head| head.text());
    let is_definition = matches!(head, Some("define" | "assume")) && all.len() == 6;
    let header = head.and_then(header_length).map(|length| length + usize::from(is_definition));
    let is_flat = all.iter().all(|part| part.into_token().is_some());
    let hang = head.and_then(hang);
    // After a comment on the head, the operands stand under it.
    let after_head = layout.neighbours().1.and_then(|opener| pieces.all.get(opener + 2));
    let has_commented_head = header.is_none() && after_head.is_some_and(|piece| piece.kind == Comment);
    let indent = if has_commented_head { 1 } else { list_indent(head) };
    layout.open(Anchor::Column);
    for (index, &part) in all.iter().enumerate() {
        let starts_line = layout.neighbours().1.is_some_and(|next| pieces.all[next].line_ends > 0);
        match index {
            0 => {}
            _ if index == 1 || kind_of(part.kind()) == RParen => layout.join(Join::Tight),
            _ if index < 2 + header.unwrap_or(usize::from(hang.is_some())) => {
                layout.join_with_comments_at(Join::Space, indent)
            }
            _ if is_flat && header.is_none() => layout.join(Join::Fill(indent)),
            _ => layout.join(if starts_line { Join::Hard(indent) } else { Join::Line(indent) }),
        }
        lay_out(part, pieces, layout);
    }
    layout.close();
}
