//! Writes the cases of a `match` or a `function` that has none yet.

use cutaway_syntax::SyntaxKind::{Bar, Case, FunctionExpr, FunctionKw, MatchExpr, WithKw};
use cutaway_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize};

use super::rewrite::Rewriter;
use crate::Fix;
use crate::fl::hir::Pat;

/// Lets the item parse, so that the type of its pattern can be found.
const STAND_IN: &str = " _ -> _";

impl Rewriter<'_> {
    /// With a cursor, only if that is on the match.
    pub(super) fn fill_empty_match(&self, cursor: Option<TextRange>) -> Option<Fix> {
        let (node, replaced) = self.root.descendants().find_map(|node| Some((node.clone(), place_of_cases(&node)?)))?;
        let start = node.text_range().start();
        if cursor.is_some_and(|cursor| cursor.intersect(TextRange::new(start, replaced.end())).is_none()) {
            return None;
        }

        let syntax = self.parsed(&[(replaced, STAND_IN.to_owned())])?;
        let inferred = self.draft(syntax).infer(self.db, |_| {});
        let mended = Rewriter { inferred: &inferred, root: self.root.clone(), ..*self };
        let wildcard = TextRange::at(replaced.start() + TextSize::of(' '), TextSize::of('_'));
        let mut pats = inferred.body.pats.iter();
        let (pat, _) = pats.find(|(_, pat)| matches!(pat.kind, Pat::Wildcard) && pat.range == wildcard)?;
        let patterns = mended.patterns_for(*inferred.pat_types.get(pat)?)?;
        let edits = vec![(replaced, self.new_cases(&patterns, start))];
        mended.checked(&edits)?;
        Some(Fix { title: "Add the missing cases".to_owned(), edits })
    }
}

/// If the node has no cases: the place after its `with` or `function`, with a lone `|` that stands there.
fn place_of_cases(node: &SyntaxNode) -> Option<TextRange> {
    if !matches!(node.kind(), MatchExpr | FunctionExpr) {
        return None;
    }
    let has_text = |case: SyntaxNode| case.descendants_with_tokens().any(|it| it.as_token().is_some_and(is_code));
    if node.children().filter(|child| child.kind() == Case).any(has_text) {
        return None;
    }
    let tokens: Vec<_> = node.children_with_tokens().filter_map(|child| child.into_token()).collect();
    let keyword = tokens.iter().position(|token| matches!(token.kind(), WithKw | FunctionKw))?;
    let start = tokens[keyword].text_range().end();
    let mut rest = tokens[keyword + 1..].iter().filter(|token| !token.text().trim().is_empty());
    let bar = rest.next().filter(|token| token.kind() == Bar);
    Some(TextRange::new(start, bar.map_or(start, |bar| bar.text_range().end())))
}

fn is_code(token: &SyntaxToken) -> bool {
    !token.kind().is_trivia()
}
