//! Slips: mistakes of form, where the text is read in one way and was plainly meant in another.
//!
//! Indentation and habits from other languages each propose readings of an item. One is believed only if the item
//! checks better when it is written that way. The errors that it removes then give way to one that names the slip.
//!
//! ```text
//! let f x =
//!   let y = x + 1      The next line is level with this `let`, and the item parses with an `in` here.
//!   y * 2              So that is the error, and not the end of the text, where the parser stopped.
//! ```

mod branches;
mod cases;
mod closers;
mod constants;
mod fields;
mod joiners;
mod keywords;
mod layout;
mod letter_case;
mod operators;
mod patterns;
mod statements;
mod trial;

use cutaway_syntax::{ItemSyntax, SyntaxError, SyntaxErrorKind, SyntaxKind, SyntaxNode, TextRange};

use self::layout::Layout;
use self::trial::{Judge, Outcome};
use super::inference::{Inferred, infer};
use crate::db::{Db, Item};
use crate::{Code, Diagnostic, Fix};

/// Each trial parses and checks the whole item, so a larger one keeps its plain errors.
const LARGEST_ITEM: usize = 64 << 10;
/// Each error is held against each token, so an item with more keeps them too.
const MOST_ERRORS: usize = 100;

type Edit = (TextRange, String);

#[derive(Clone)]
struct Slip {
    range: TextRange,
    message: String,
    related: Option<(TextRange, String)>,
    /// What to do, without a capital or a full stop.
    advice: String,
    /// In order. There are none if the slip is clear but what was meant is not.
    fix: Vec<Edit>,
    /// What to check in place of the fix, if there is none or it leaves several items.
    stand_in: Option<Vec<Edit>>,
}

/// Slips that are believed or doubted together.
type Reading = Vec<Slip>;

impl Slip {
    fn new(range: TextRange, message: impl Into<String>, advice: impl Into<String>, fix: Vec<Edit>) -> Self {
        Self { range, message: message.into(), related: None, advice: advice.into(), fix, stand_in: None }
    }

    fn with_related(self, range: TextRange, message: impl Into<String>) -> Self {
        Self { related: Some((range, message.into())), ..self }
    }

    fn tried_edits(&self) -> &[Edit] {
        self.stand_in.as_deref().unwrap_or(&self.fix)
    }

    /// `cause` is the diagnostic that it takes the place of, if there is one.
    fn into_diagnostic(self, cause: Option<&Diagnostic>) -> Diagnostic {
        let mut diagnostic = match cause {
            Some(cause) if cause.is_error() => Diagnostic::error(cause.code, self.range, self.message),
            _ => Diagnostic::warning(Code::MisleadingIndentation, self.range, self.message),
        };
        if let Some((range, message)) = self.related {
            diagnostic = diagnostic.with_related(range, message);
        }
        if !self.fix.is_empty() {
            diagnostic.fixes.push(Fix::advising(&self.advice, self.fix));
        }
        diagnostic.with_hint(self.advice)
    }
}

/// What the proposers of readings look at.
struct Evidence<'a> {
    text: &'a str,
    root: SyntaxNode,
    layout: Layout,
    inferred: &'a Inferred,
    /// The index of the token at which the parser failed.
    stuck_at: Option<usize>,
}

impl<'a> Evidence<'a> {
    fn new(text: &'a str, syntax: &ItemSyntax, inferred: &'a Inferred) -> Self {
        let layout = Layout::new(syntax);
        let broken = syntax.errors().iter().find(|error| error.kind == SyntaxErrorKind::Malformed);
        let stuck_at = broken.map(|error| layout.index_at(error.range.start()));
        Self { text, root: syntax.root(), layout, inferred, stuck_at }
    }

    fn word(&self, token: usize) -> &'a str {
        &self.text[self.layout.range(token)]
    }

    fn is_definition(&self) -> bool {
        self.root.first_child().is_some_and(|item| item.kind() != SyntaxKind::ExprItem)
    }

    fn errors(&self) -> impl Iterator<Item = &'a Diagnostic> + use<'a> {
        self.inferred.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    /// Whether the token is a name that is not defined, or a part of one.
    fn is_unbound(&self, token: usize) -> bool {
        let range = self.layout.range(token);
        self.errors().any(|error| error.code == Code::UnboundName && error.range.contains_range(range))
    }

    /// The likeliest first.
    fn readings(&self) -> Vec<Reading> {
        let mut readings = Vec::new();
        if self.errors().next().is_some() {
            readings.extend(keywords::readings(self));
            readings.extend(fields::readings(self));
            readings.extend(operators::readings(self));
            readings.extend(letter_case::readings(self));
            readings.extend(patterns::readings(self));
        }
        readings.extend(joiners::readings(self));
        readings.extend(statements::readings(self));
        readings.extend(cases::readings(self));
        readings.extend(branches::readings(self));
        readings.extend(closers::readings(self));
        readings.retain(|reading| !reading.is_empty());
        readings
    }
}

/// The reading of all the slips, and then of each alone.
fn together_and_apart(slips: Vec<Slip>) -> Vec<Reading> {
    let mut readings = vec![slips.clone()];
    if slips.len() > 1 {
        readings.extend(slips.into_iter().map(|slip| vec![slip]));
    }
    readings
}

/// What an item's indentation says against its tree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    None,
    /// Something may be in the wrong branch or `match`.
    Nesting,
    /// A part may be read as more of the one before it, which would make the item's type wrong too.
    RunOn,
}

/// Asked of every item, so it checks nothing.
pub(super) fn doubt(syntax: &ItemSyntax) -> Doubt {
    let root = syntax.root();
    if usize::from(root.text_range().len()) > LARGEST_ITEM {
        return Doubt::None;
    }
    let layout = Layout::new(syntax);
    // An item that fails within a line is being typed there, and the rest of it has been read rightly.
    let fails_at_new_line = |error: &SyntaxError| {
        let token = layout.index_at(error.range.start());
        token < layout.last() && layout.tokens[token].starts_line
    };
    let lacks_closer = syntax.errors().iter().any(fails_at_new_line) && !layout.is_balanced();
    if lacks_closer || !statements::breaks(&layout).is_empty() {
        return Doubt::RunOn;
    }
    let is_misnested = !cases::overruns(&layout, &root).is_empty() || !branches::overruns(&layout, &root).is_empty();
    if is_misnested { Doubt::Nesting } else { Doubt::None }
}

/// The item's diagnostics, if it has a slip.
#[salsa::tracked]
pub(super) fn with_slips(db: &dyn Db, item: Item) -> Option<Vec<Diagnostic>> {
    let syntax = &item.source(db).syntax;
    let is_explained = |error: &SyntaxError| error.replacement.is_some() || error.kind == SyntaxErrorKind::TooDeep;
    if usize::from(syntax.root().text_range().len()) > LARGEST_ITEM || syntax.errors().iter().any(is_explained) {
        return None;
    }
    let text = syntax.root().to_string();
    let evidence = Evidence::new(&text, syntax, infer(db, item));
    if evidence.errors().count() > MOST_ERRORS {
        return None;
    }
    let mut judge = Judge::new(db, item, &text);
    let mut outcome = Outcome::as_written(evidence.inferred, evidence.stuck_at.is_some());

    let mut readings = evidence.readings();
    if outcome.is_broken && judge.outcome(&[]).is_some_and(|alone| !alone.is_broken) {
        // It parses alone, so the fault is in where it stands.
        readings = statements::readings_of_misplaced(&evidence);
    }
    let mut named = Vec::new();
    while let Some((reading, better)) = judge.best(&mut readings, &outcome) {
        let cause = outcome.cause_removed_by(&better);
        named.extend(reading.into_iter().map(|slip| slip.into_diagnostic(cause)));
        outcome = better;
    }
    if named.is_empty() {
        return constants::with_advice(&evidence, &mut judge);
    }
    named.extend(evidence.inferred.diagnostics.iter().filter(|old| outcome.has(old)).cloned());
    Some(named)
}
