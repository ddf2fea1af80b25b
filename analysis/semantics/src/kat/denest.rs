//! The code action that turns a loop that ends in another loop into one loop.

use cutaway_syntax::kat::ast;
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxNode, TextRange};

use crate::Fix;

/// For the innermost such loop around `range`.
pub(super) fn denest(root: &SyntaxNode, range: TextRange) -> Option<Fix> {
    let around = root.covering_element(range.intersect(root.text_range())?);
    let after = root.token_at_offset(range.start()).right_biased().filter(|_| range.is_empty());
    let places = after.into_iter().flat_map(|token| token.parent_ancestors()).chain(around.ancestors());
    let (outer, text) =
        places.filter_map(ast::WhileExpr::cast).find_map(|outer| Some((outer.clone(), denested(&outer)?)))?;
    // As a branch, the new `if` would take the `else` that follows it.
    let is_branch = matches!(outer.syntax().parent()?.kind(), SyntaxKind::IfExpr | SyntaxKind::WhileExpr);
    let comments = outer.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    let lost = comments.filter(|it| it.kind() == SyntaxKind::Comment && !text.contains(it.text()));
    let lost: String = lost.map(|comment| format!("{}\n", comment.text())).collect();
    let text = if is_branch { format!("{lost}{{ {text} }}") } else { lost + &text };
    Some(Fix { title: "Denest loop".to_owned(), edits: vec![(outer.range(), text)] })
}

fn without_brackets(expr: ast::Expr) -> Option<ast::Expr> {
    if let ast::Expr::Paren(paren) = expr { without_brackets(paren.inner()?) } else { Some(expr) }
}

/// The text, in brackets unless it is of a kind that holds together as an operand.
fn operand(expr: &ast::Expr, is_condition: bool) -> String {
    match expr {
        ast::Expr::Name(_) | ast::Expr::Literal(_) | ast::Expr::Paren(_) => expr.syntax().to_string(),
        ast::Expr::Not(_) | ast::Expr::And(_) | ast::Expr::Or(_) if is_condition => expr.syntax().to_string(),
        _ if is_condition => format!("({})", expr.syntax()),
        _ => format!("{{ {} }}", expr.syntax()),
    }
}

fn denested(outer: &ast::WhileExpr) -> Option<String> {
    let ast::Expr::Sequence(body) = without_brackets(outer.body()?)? else { return None };
    let mut steps: Vec<_> = body.operands().collect();
    let ast::Expr::While(inner) = without_brackets(steps.pop()?)? else { return None };
    let start = body.range().start();
    let p = body.syntax().text().slice(TextRange::new(start, steps.last()?.range().end()) - start).to_string();
    let p_alone = if let [only] = &steps[..] { operand(only, false) } else { format!("{{ {p} }}") };
    let (b, c, q) =
        (operand(&outer.condition()?, true), operand(&inner.condition()?, true), operand(&inner.body()?, false));
    Some(format!("if {b} then {{ {p}; while {b} or {c} do {{ if {c} then {q} else {p_alone} }} }}"))
}
