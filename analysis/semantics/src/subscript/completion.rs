//! Completion of Subscript's names, types and commands.

use cutaway_syntax::subscript::ast;
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken, TextSize};
use rustc_hash::FxHashSet;

use super::checker::check;
use super::display::{self, READABLE};
use super::flow::solution;
use super::typed::{Command, Definition, Kind};
use super::types::Term;
use crate::cursor::Cursor;
use crate::db::Db;
use crate::scope::{Namespace, declarations_before};
use crate::{CompletionKind, Site, Suggestion, Suggestions};

const COMMANDS: &[(&str, &str)] = &[
    ("app", "Runs the block on top of the stack."),
    ("ifz", "Runs one of two blocks, by whether an integer is 0."),
    ("div", "Divides two integers."),
    ("mod", "The remainder of two integers."),
    ("skip", "Does nothing."),
    ("fold_", "Gives the value on top a recursive type, which follows in braces."),
    ("unfold", "Unrolls the recursive type of the value on top."),
    ("type", "Names a type."),
];
const TYPE_WORDS: &[(&str, &str)] = &[("int", "The type of integers."), ("mu", "Starts a recursive type.")];
const DEF: &[(&str, &str)] = &[("def", "Pops the value on top, and gives it the name.")];

pub(super) fn completions(db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
    use SyntaxKind::*;
    let word = cursor.word_unless_after_dot(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '_' | '\''))?;
    if cursor.touched_token().is_some_and(|token| token.kind() == Comment) {
        return None;
    }
    let keywords = |words: &'static [(&str, &str)]| {
        words.iter().map(|(name, explanation)| Suggestion::explained(name, CompletionKind::Keyword, explanation))
    };
    let Some((index, previous)) = cursor.token_before(word.range.start()) else {
        return Some(word.suggest(keywords(COMMANDS)));
    };
    let is_in = |kinds: &[SyntaxKind]| previous.parent_ancestors().take(2).any(|node| kinds.contains(&node.kind()));
    let namespace = match previous.kind() {
        SubsSlash | TypeKw | SubsMu => return None,
        Ident if previous.text() == "mu" && is_in(&[SubsMuType, NamedType]) => return None,
        Ident if is_in(&[DefCommand]) => return Some(word.suggest(keywords(DEF))),
        Eq | ColonColon | Arrow | Dot | LParen => Namespace::Type,
        LBrace if previous.parent().is_some_and(|node| node.kind() != BlockCommand) => Namespace::Type,
        _ => Namespace::Value,
    };

    let (item, solution) = (cursor.item(db, index), solution(db, cursor.file));
    let bound = previous.parent_ancestors().filter(|node| node.kind() == SubsMuType && namespace == Namespace::Type);
    let bound = bound.filter_map(|mu| mu.children().find_map(ast::Name::cast)?.token());
    let bound: Vec<_> = bound.map(|name| Suggestion::new(name.text(), CompletionKind::Type)).collect();
    let own = own_definitions(&check(db, item).commands, &previous, namespace).into_iter().rev().map(|it| (item, it));
    let earlier = declarations_before(db, cursor.file, index as u32).filter(|(_, it)| it.namespace == namespace);
    let earlier = word
        .shortlist(earlier, |&(_, declared)| &declared.name)
        .filter_map(|(item, _)| Some((item, check(db, item).definition()?)));
    let suggest = |(item, definition): (_, &Definition)| {
        let kind = match definition.ty.term() {
            _ if namespace == Namespace::Type => CompletionKind::Type,
            Term::Arrow(..) => CompletionKind::Function,
            _ => CompletionKind::Variable,
        };
        Suggestion {
            detail: Some(display::value(solution, &definition.ty, READABLE)),
            definition: Some(Site { item, range: definition.name_range }),
            ..Suggestion::new(definition.name.clone(), kind)
        }
    };
    let defined = own.chain(earlier).filter(|(_, definition)| word.starts(&definition.name)).map(suggest);
    let keywords = keywords(if namespace == Namespace::Type { TYPE_WORDS } else { COMMANDS });
    let mut seen = FxHashSet::default();
    Some(word.suggest(bound.into_iter().chain(defined).chain(keywords).filter(|it| seen.insert(it.name.clone()))))
}

/// Those of the item that are in scope after `previous`, in order.
fn own_definitions<'a>(
    mut commands: &'a [Command],
    previous: &SyntaxToken,
    namespace: Namespace,
) -> Vec<&'a Definition> {
    let offset = previous.text_range().end();
    let is_closed = |block: &SyntaxNode| {
        block.children_with_tokens().any(|it| it.kind() == SyntaxKind::RBrace && it.text_range().end() <= offset)
    };
    let blocks = previous.parent_ancestors().filter(|it| it.kind() == SyntaxKind::BlockCommand && !is_closed(it));
    let open: FxHashSet<TextSize> = blocks.map(|block| block.text_range().start()).collect();
    // A type does not see its own name.
    let unfinished = previous.parent_ancestors().find(|it| it.kind() == SyntaxKind::TypeCommand);
    let end = unfinished.map_or(offset, |command| command.text_range().start());
    let mut definitions = Vec::new();
    while let Some((command, rest)) = commands.split_first().filter(|(first, _)| first.range.start() < end) {
        commands = rest;
        match &command.kind {
            Kind::Block(block) if open.contains(&command.range.start()) => commands = &block.body,
            Kind::Def(definition) if namespace == Namespace::Value => definitions.push(definition),
            Kind::Type(definition) if namespace == Namespace::Type => definitions.push(definition),
            _ => {}
        }
    }
    definitions
}
