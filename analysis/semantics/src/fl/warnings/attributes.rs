//! `[@warning "-8"]` and its like, which turn a warning off or on again for an expression, a definition, or the rest of
//! the file.

use cutaway_syntax::{ItemSyntax, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

use crate::db::{Db, Item};
use crate::scope::{Declared, Namespace, file_scope};
use crate::{Code, Diagnostic};

/// One of our warnings, as OCaml's attributes know it.
struct Warning {
    code: Code,
    number: Option<u32>,
    name: &'static str,
    /// Of the set that it is in, besides `a` for all.
    letter: char,
}

const WARNINGS: [Warning; 7] = [
    Warning { code: Code::PartialApplication, number: Some(5), name: "ignored-partial-application", letter: 'f' },
    Warning { code: Code::NonExhaustiveMatch, number: Some(8), name: "partial-match", letter: 'p' },
    Warning { code: Code::DiscardedValue, number: Some(10), name: "non-unit-statement", letter: 's' },
    Warning { code: Code::UnusedCase, number: Some(11), name: "redundant-case", letter: 'u' },
    Warning { code: Code::UnusedArgument, number: Some(20), name: "ignored-extra-argument", letter: 'x' },
    Warning { code: Code::UnusedVariable, number: Some(26), name: "unused-var", letter: 'y' },
    Warning { code: Code::MisleadingIndentation, number: None, name: "misleading-indentation", letter: 'a' },
];

impl Warning {
    /// Whether a list such as `-a+8` or `-partial-match` turns it on or off, if it does either.
    fn setting_in(&self, list: &str) -> Option<bool> {
        list.rsplit(',').find_map(|part| self.setting_in_part(part.trim()))
    }

    fn setting_in_part(&self, part: &str) -> Option<bool> {
        let name = part.trim_start_matches(['+', '-', '@']);
        let is_name = name.len() > 5 && name.bytes().take(2).all(|byte| byte.is_ascii_lowercase());
        if is_name {
            return (name == self.name).then_some(!part.starts_with('-'));
        }
        let mut setting = None;
        let mut rest = part;
        while !rest.is_empty() {
            let unsigned = rest.strip_prefix(['+', '-', '@']).unwrap_or(rest);
            let first = unsigned.chars().next()?;
            let is_on = if unsigned.len() < rest.len() { !rest.starts_with('-') } else { first.is_uppercase() };
            let after_numbers =
                unsigned.trim_start_matches(|character: char| character.is_ascii_digit() || character == '.');
            let numbers = &unsigned[..unsigned.len() - after_numbers.len()];
            let is_meant = if numbers.is_empty() {
                ['a', self.letter].contains(&first.to_ascii_lowercase())
            } else {
                let (low, high) = numbers.split_once("..").unwrap_or((numbers, numbers));
                let span = low.parse().ok()?..=high.parse().ok()?;
                self.number.is_some_and(|number| span.contains(&number))
            };
            if is_meant {
                setting = Some(is_on);
            }
            rest = &unsigned[numbers.len().max(first.len_utf8())..];
        }
        setting
    }

    /// What an item declares when it sets this for the rest of the file.
    fn declared(&self) -> Declared {
        Declared { namespace: Namespace::Assumption, name: smol_str::format_smolstr!("warning {}", self.name) }
    }
}

/// How many `@`s a warning attribute has, and its list.
fn read(token: &SyntaxToken) -> Option<(usize, &str)> {
    if token.kind() != SyntaxKind::Attribute {
        return None;
    }
    let inside = token.text().strip_prefix('[')?.strip_suffix(']')?;
    let named = inside.trim_start_matches('@');
    let payload = named.trim_start().trim_start_matches("ocaml.").strip_prefix("warning")?;
    let list = payload.trim().strip_prefix('"')?.strip_suffix('"')?;
    Some((inside.len() - named.len(), list))
}

const FLOATING: usize = 3;
const ON_DEFINITION: usize = 2;

/// The item's own tokens, which are those before and after its definition.
fn outer_tokens(root: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    root.children_with_tokens().filter_map(|child| child.into_token())
}

/// What the last `[@@@warning]` among the tokens says of the warning.
fn floating_setting(tokens: impl Iterator<Item = SyntaxToken>, warning: &Warning) -> Option<bool> {
    let setting = |token: SyntaxToken| warning.setting_in(read(&token).filter(|&(marks, _)| marks == FLOATING)?.1);
    tokens.filter_map(setting).last()
}

/// A `[@@@warning]` is declared like a name, so that a later item finds it without reading those between.
pub(in crate::fl) fn declared_settings(syntax: &ItemSyntax) -> Vec<Declared> {
    let attributes = Vec::from_iter(outer_tokens(&syntax.root()).filter(|token| token.kind() == SyntaxKind::Attribute));
    let set = WARNINGS.iter().filter(|warning| floating_setting(attributes.iter().cloned(), warning).is_some());
    set.map(Warning::declared).collect()
}

/// Takes out of an item's diagnostics the warnings that are turned off where they stand.
pub(in crate::fl) fn drop_silenced(db: &dyn Db, item: Item, diagnostics: &mut Vec<Diagnostic>) {
    if diagnostics.iter().all(Diagnostic::is_error) {
        return;
    }
    let scope = file_scope(db, item.file(db));
    let Some(position) = scope.position(item) else { return };
    let root_at = |position: u32| Some(scope.items().get(position as usize)?.source(db).syntax.root());
    let root = item.source(db).syntax.root();
    let attached = attached(&root, root_at(position + 1));
    let before_definition = || root.children_with_tokens().map_while(|child| child.into_token());
    diagnostics.retain(|diagnostic| {
        let Some(warning) = WARNINGS.iter().find(|warning| warning.code == diagnostic.code) else { return true };
        let around = attached.iter().filter(|(range, _)| range.contains_range(diagnostic.range));
        let settings = around.filter_map(|(range, list)| Some((range.len(), warning.setting_in(list)?)));
        let innermost = settings.rev().min_by_key(|&(length, _)| length).map(|(_, is_on)| is_on);
        let in_earlier_item = || {
            let Declared { namespace, name } = warning.declared();
            let earlier = root_at(*scope.declared_before(namespace, &name, position).last()?)?;
            floating_setting(outer_tokens(&earlier), warning)
        };
        innermost.or_else(|| floating_setting(before_definition(), warning)).or_else(in_earlier_item).unwrap_or(true)
    });
}

/// The list of each `[@warning]` and `[@@warning]` of the item, with the range that it holds for. One after the item's
/// last token is a part of the next item.
fn attached(root: &SyntaxNode, next: Option<SyntaxNode>) -> Vec<(TextRange, String)> {
    let own = root.descendants_with_tokens().filter_map(|element| element.into_token());
    let trailing = next.iter().flat_map(|next| next.children_with_tokens().map_while(|child| child.into_token()));
    let mut attached = Vec::new();
    let mut before = None;
    for token in own.chain(trailing) {
        if !token.kind().is_trivia() {
            before = Some(token);
        } else if let Some((marks, list)) = read(&token)
            && marks < FLOATING
            && let Some(range) = before.as_ref().and_then(|before| reach(before, marks))
        {
            attached.push((range, list.to_owned()));
        }
    }
    attached
}

/// What an attribute just after the token is attached to.
fn reach(before: &SyntaxToken, marks: usize) -> Option<TextRange> {
    use SyntaxKind::*;
    let end = before.text_range().end();
    let ending_here = before.parent_ancestors().take_while(|node| node.text_range().end() == end);
    let node = match before.kind() {
        _ if marks == ON_DEFINITION => ending_here.filter(|node| matches!(node.kind(), Binding | ExprItem)).last()?,
        LetKw | AndKw => before.parent()?.children().find(|binding| binding.text_range().start() >= end)?,
        MatchKw | FunctionKw | FunKw | TryKw | IfKw | BeginKw | ForKw | WhileKw | LazyKw | AssertKw => {
            before.parent()?
        }
        _ => {
            let is_tight = |node: &SyntaxNode| {
                !node.kind().is_chain()
                    && !matches!(node.kind(), Binding | Case | FunExpr | IfExpr | TupleExpr | LetOperatorExpr)
            };
            ending_here.take_while(is_tight).last()?
        }
    };
    Some(node.text_range())
}
