//! Completion of the names in scope.

use cutaway_syntax::lambda::ast;
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken, is_name_letter};
use rustc_hash::FxHashSet;

use super::display::READABLE;
use super::predefined::PREDEFINED;
use super::read::body;
use super::typing::typing;
use crate::cursor::Cursor;
use crate::db::Db;
use crate::scope::declarations_before;
use crate::{CompletionKind, Site, Suggestion, Suggestions};

const KEYWORDS: [(&str, &str); 3] = [
    ("let", "Names terms, one after another: `let x = a; y = b in c`."),
    ("in", "Ends the bindings of a `let`."),
    ("fn", "`fn x e` is `\\x. e`."),
];

pub(super) fn completions(db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
    let word = cursor.word_unless_after_dot(is_name_letter)?;
    if cursor.touched_token().is_some_and(|token| matches!(token.kind(), SyntaxKind::Comment | SyntaxKind::Hash)) {
        return None;
    }
    let is_being_bound = cursor.touched_token().and_then(|token| token.parent()).and_then(ast::Name::cast).is_some();
    if is_being_bound {
        return None;
    }
    let starts_item = cursor.line_before(word.range.start()).is_empty();
    let (position, locals) = match cursor.token_before(word.range.start()) {
        None => (0, Vec::new()),
        Some((index, _)) if starts_item => (index + 1, Vec::new()),
        // After the `;` of a `let` comes a new name, or `in`.
        Some((_, previous)) if previous.kind() == SyntaxKind::Semi => return None,
        Some((_, previous)) if is_before_new_name(&previous) => return None,
        Some((_, previous)) if is_before_type(&previous) => {
            return Some(word.suggest(["o", "int", "bool"].map(|name| Suggestion::new(name, CompletionKind::Type))));
        }
        Some((index, previous)) => {
            (index, previous.parent_ancestors().flat_map(|node| bound_after(&node, &previous)).collect())
        }
    };
    let locals =
        locals.into_iter().filter_map(|name| Some(Suggestion::new(name.token()?.text(), CompletionKind::Variable)));
    let earlier =
        word.shortlist(declarations_before(db, cursor.file, position as u32), |&(_, declared)| &declared.name);
    let defined = earlier.map(|(item, declared)| Suggestion {
        detail: Some(typing(db, item).text(READABLE)),
        definition: body(db, item).name.as_ref().map(|&(_, range)| Site { item, range }),
        ..Suggestion::new(declared.name.clone(), CompletionKind::Function)
    });
    let predefined = PREDEFINED.map(|(name, _, help)| Suggestion::explained(name, CompletionKind::Function, help));
    let keywords = KEYWORDS.map(|(name, help)| Suggestion::explained(name, CompletionKind::Keyword, help));
    let mut seen = FxHashSet::default();
    Some(
        word.suggest(locals.chain(defined).chain(predefined).chain(keywords).filter(|it| seen.insert(it.name.clone()))),
    )
}

fn is_before_new_name(previous: &SyntaxToken) -> bool {
    use SyntaxKind::*;
    let follows_fn =
        |name: &SyntaxNode| name.parent().and_then(|it| it.first_token()).is_some_and(|it| it.kind() == FunKw);
    matches!(previous.kind(), Backslash | FunKw | LetKw)
        || previous.parent().is_some_and(|it| it.kind() == Name && !follows_fn(&it))
}

fn is_before_type(previous: &SyntaxToken) -> bool {
    previous.kind() == SyntaxKind::Colon || previous.parent().and_then(ast::Type::cast).is_some()
}

/// The names that `node` binds for what follows `previous`, the innermost first.
fn bound_after(node: &SyntaxNode, previous: &SyntaxToken) -> Vec<ast::Name> {
    let is_passed = |name: &ast::Name| name.range().end() <= previous.text_range().end();
    let mut names: Vec<_> = if let Some(lambda) = ast::FunExpr::cast(node.clone()) {
        lambda.names().filter(is_passed).collect()
    } else if let Some(form) = ast::LetExpr::cast(node.clone()) {
        let done = form.bindings().filter(|binding| binding.range().end() <= previous.text_range().start());
        done.filter_map(|binding| binding.name()).collect()
    } else {
        let parameters = ast::Binding::cast(node.clone()).and_then(|binding| binding.parameters());
        parameters.into_iter().flat_map(|parameters| parameters.names()).collect()
    };
    names.reverse();
    names
}
