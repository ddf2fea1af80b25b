//! Hovers and completion.

use cutaway_syntax::kat::ast;
use cutaway_syntax::{AstNode, SyntaxKind, TextSize, is_name_letter};
use rustc_hash::FxHashSet;

use super::claims::{Verdict, assumptions_before, diagnostic, verdict};
use super::read::{Role, Sort, statement, summary};
use crate::cursor::Cursor;
use crate::db::{Db, Item};
use crate::prose::{elided, excerpt};
use crate::scope::{Namespace, declarations_before};
use crate::{CompletionKind, Description, Site, Suggestion, Suggestions};

const ITEM_WORDS: &[(&str, &str)] = &[
    ("check", "Claims that two programs have the same runs or, with `<=`, that the second has all of the first's."),
    ("assume", "Rules out, for the rest of the file, every run that has a run of this program as a part."),
    ("let", "Names a test or a program."),
    ("tests", "Declares tests: conditions that may be true or false between any two actions."),
    ("actions", "Declares actions: steps that may change the value of any test."),
];
const OPERAND_WORDS: &[(&str, &str)] = &[
    ("if", "`if b then p else q` is `b; p + ~b; q`. A missing `else` is `skip`."),
    ("while", "`while b do p` is `(b; p)*; ~b`."),
    ("skip", "Does nothing, like the test `1`."),
    ("fail", "Has no run, like the test `0`."),
    ("not", "The test that is true where its operand is false."),
];
const JOINING_WORDS: &[(&str, &str)] = &[
    ("and", "The test that is true where both are."),
    ("or", "The test that is true where either is."),
    ("then", "Starts the branch for a true condition. It is one operand, so a sequence needs braces."),
    ("else", "Starts the branch for a false condition. It is one operand, so a sequence needs braces."),
    ("do", "Starts the body of a loop. It is one operand, so a sequence needs braces."),
];
const MARKS: &[(&str, &str)] = &[
    (";", "One after the other."),
    ("+", "Either one."),
    ("*", "Any number of times, or not at all."),
    ("~", "The test that is true where its operand is false."),
];

/// What the names of the item are.
pub(super) fn sort_of(db: &dyn Db, item: Item) -> &'static str {
    match summary(db, item) {
        (Role::Tests, _) | (_, Sort::Test) => "test",
        (Role::Actions, _) => "action",
        (_, Sort::Program) => "program",
        (_, Sort::Unknown) => "_",
    }
}

pub(super) fn describe(db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
    let own = statement(db, item);
    let names = own.names.iter().map(|(name, range)| (range, name, &item));
    let mut names = names.chain(own.uses.iter().map(|(range, name, item)| (range, name, item)));
    if let Some((&range, name, &home)) = names.find(|(range, ..)| range.contains_inclusive(offset)) {
        let value =
            statement(db, home).roots.first().map(|&(_, range)| home.source(db).syntax.root().text().slice(range));
        let details = Vec::from_iter(value.map(|value| ("Stands for", elided(value.to_string(), 600))));
        return Some(Description {
            range,
            signature: format!("{name} : {}", sort_of(db, home)),
            details,
            explanation: None,
        });
    }
    let root = item.source(db).syntax.root();
    let token = root.token_at_offset(offset.min(root.text_range().end())).filter(|it| !it.kind().is_trivia()).last()?;
    let node = token.parent()?;
    let signature = excerpt(&node.to_string(), 80);
    let explanation = match ast::KatClaim::cast(node) {
        Some(_) if *verdict(db, item) == Verdict::Holds => match assumptions_before(db, item).len() {
            0 => "This claim holds.".to_owned(),
            _ => "This claim holds, under the assumptions before it.".to_owned(),
        },
        Some(_) if matches!(verdict(db, item), Verdict::Fails { .. }) => {
            format!("This claim is false: {}.", diagnostic(db, item)?.message)
        }
        _ => [ITEM_WORDS, OPERAND_WORDS, JOINING_WORDS, MARKS]
            .concat()
            .iter()
            .find(|it| it.0 == token.text())?
            .1
            .to_owned(),
    };
    Some(Description { range: token.text_range(), signature, details: Vec::new(), explanation: Some(explanation) })
}

pub(super) fn completions(db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
    use SyntaxKind::*;
    let word = cursor.word(is_name_letter)?;
    if cursor.touched_token().is_some_and(|token| token.kind() == Comment) {
        return None;
    }
    let keywords = |words: &'static [(&str, &str)]| {
        words.iter().map(|(name, explanation)| Suggestion::explained(name, CompletionKind::Keyword, explanation))
    };
    let starts_line = cursor.line_before(word.range.start()).trim().is_empty();
    let Some((index, previous)) = cursor.token_before(word.range.start()) else {
        return Some(word.suggest(keywords(ITEM_WORDS)));
    };
    let is_declaring = previous.parent_ancestors().any(|node| node.kind() == KatDeclaration);
    match previous.kind() {
        _ if is_declaring => return starts_line.then(|| word.suggest(keywords(ITEM_WORDS))),
        LetKw => return None,
        Ident | Int | TrueKw | FalseKw | RParen | RBrace | Star => {
            return Some(
                word.suggest(keywords(if starts_line { ITEM_WORDS } else { &[] }).chain(keywords(JOINING_WORDS))),
            );
        }
        _ => {}
    }
    let mut seen = FxHashSet::default();
    let earlier = declarations_before(db, cursor.file, index as u32);
    let visible =
        earlier.filter(|(_, it)| it.namespace == Namespace::Value && word.starts(&it.name) && seen.insert(&it.name));
    let (fitting, others): (Vec<_>, Vec<_>) = visible.partition(|&(item, _)| {
        sort_of(db, item) == "test" || !matches!(previous.kind(), IfKw | WhileKw | Tilde | KatNot | AndKw | KatOr)
    });
    let names = fitting.into_iter().chain(others).map(|(item, declared)| Suggestion {
        detail: Some(sort_of(db, item).to_owned()),
        definition: statement(db, item).names.get(&declared.name).map(|&range| Site { item, range }),
        ..Suggestion::new(
            declared.name.clone(),
            if sort_of(db, item) == "test" { CompletionKind::Variable } else { CompletionKind::Function },
        )
    });
    Some(word.suggest(names.chain(keywords(OPERAND_WORDS))))
}
