//! The warning `redefined-name`. `Y F = F (Y F)` looks like a claim about `Y`, but it defines `Y` anew.

use cutaway_syntax::TextRange;

use super::predefined::predefined;
use super::read::body;
use crate::db::{Db, Item};
use crate::scope::{file_scope, imports};
use crate::{Code, Diagnostic, Fix, Related};

pub(super) fn warning(db: &dyn Db, item: Item) -> Option<Diagnostic> {
    let own = body(db, item);
    let (name, range) = own.name.as_ref()?;
    let earlier = imports(db, item).get(name).next().map(|import| import.item);
    // To shadow a predefined name is usual, but no one who means to define `S` writes `S K K = …`.
    let applies_predefined = predefined(name).is_some() && own.parameters.iter().any(|it| predefined(it).is_some());
    if !own.errors.is_empty() || (earlier.is_none() && !applies_predefined) {
        return None;
    }

    let message = format!("this defines `{name}` again, and claims nothing about the earlier `{name}`");
    let left_side = [std::slice::from_ref(name), &own.parameters].concat().join(" ");
    let mut warning = Diagnostic::warning(Code::RedefinedName, *range, message)
        .with_label(format!("from the next item on, `{name}` means this"))
        .with_hint(format!("to claim that the sides are equal, give the claim a name: `claim = {left_side} = …`"))
        .with_hint("to define something new, choose another name");
    if let Some(earlier) = earlier
        && let Some((_, range)) = body(db, earlier).name
    {
        warning.related.push(Related { range, message: "the earlier definition".to_owned(), item: Some(earlier) });
    }
    Some(warning)
}

/// Turns the definition into a claim. There is no fix if a later item uses it, since that would change its meaning.
pub(super) fn as_claim(db: &dyn Db, item: Item) -> Option<Fix> {
    let items = file_scope(db, item.file(db)).items();
    let is_used = items.iter().any(|&other| body(db, other).uses(item));
    if is_used {
        return None;
    }
    let is_taken =
        |name: &str| items.iter().any(|it| it.source(db).mentions.binary_search_by(|it| it.as_str().cmp(name)).is_ok());
    let numbered = (2..).map(|number| format!("claim{number}"));
    let name = std::iter::once("claim".to_owned()).chain(numbered).find(|name| !is_taken(name))?;
    let start = TextRange::empty(body(db, item).range.start());
    Some(Fix { title: format!("Make this a claim, named `{name}`"), edits: vec![(start, format!("{name} = "))] })
}
