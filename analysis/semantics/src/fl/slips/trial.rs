//! Checks an item as a reading would have it, and decides whether that is better than what is written.

use cutaway_syntax::{ParsedFile, SyntaxErrorKind, TextRange, TextSize};

use super::{Edit, Reading};
use crate::db::{Db, Item};
use crate::fl::assist::{Draft, edited};
use crate::fl::dialect;
use crate::fl::inference::Inferred;
use crate::scope::file_scope;
use crate::{Code, Diagnostic};

/// How much text is parsed for all the trials of one item.
const BYTES_TRIED: usize = 256 << 10;
const MOST_TRIALS: usize = 64;

/// The diagnostics of an item under some edits, with ranges in the text as it is written.
pub(super) struct Outcome {
    /// Whether it has a syntax error.
    pub(super) is_broken: bool,
    diagnostics: Vec<Diagnostic>,
}

impl Outcome {
    pub(super) fn as_written(inferred: &Inferred, is_broken: bool) -> Self {
        Self { is_broken, diagnostics: inferred.diagnostics.clone() }
    }

    pub(super) fn has(&self, diagnostic: &Diagnostic) -> bool {
        self.diagnostics.iter().any(|own| own.code == diagnostic.code && own.range == diagnostic.range)
    }

    pub(super) fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    fn count(&self, codes: &[Code]) -> usize {
        self.diagnostics.iter().filter(|diagnostic| codes.contains(&diagnostic.code)).count()
    }

    /// The error that best stands for those that `better` no longer has.
    pub(super) fn cause_removed_by(&self, better: &Self) -> Option<&Diagnostic> {
        let removed = self.diagnostics.iter().filter(|own| own.is_error() && !better.has(own));
        removed.min_by_key(|error| match error.code {
            Code::SyntaxError => 0,
            Code::TypeMismatch => 1,
            _ => 2,
        })
    }

    fn improves_on(&self, before: &Self) -> bool {
        let has_no_more = |codes: &[Code]| self.count(codes) <= before.count(codes);
        if self.is_broken || before.is_broken {
            return !self.is_broken;
        }
        if before.error_count() > 0 {
            // A call that is cut short of its arguments checks, but was not meant.
            return self.error_count() < before.error_count() && has_no_more(&[Code::PartialApplication]);
        }
        self.error_count() == 0
            && has_no_more(&[Code::PartialApplication, Code::DiscardedValue])
            && has_no_more(&[Code::NonExhaustiveMatch, Code::UnusedCase])
    }

    fn faults(&self) -> usize {
        self.error_count() + self.count(&[Code::PartialApplication, Code::DiscardedValue])
    }

    /// Whether the edits change the case of a name's letters, and it is still not defined.
    fn lacks_recased_name(&self, text: &str, edits: &[Edit]) -> bool {
        let recased = edits.iter().filter(|(range, new)| new.eq_ignore_ascii_case(&text[*range]));
        let mut unbound = self.diagnostics.iter().filter(|diagnostic| diagnostic.code == Code::UnboundName);
        unbound.any(|name| recased.clone().any(|(range, _)| name.range.contains_range(*range)))
    }
}

pub(super) struct Judge<'a> {
    db: &'a dyn Db,
    item: Item,
    text: &'a str,
    /// Those of the readings believed so far, which every trial includes.
    believed: Vec<Edit>,
    trials_left: usize,
}

impl<'a> Judge<'a> {
    pub(super) fn new(db: &'a dyn Db, item: Item, text: &'a str) -> Self {
        let trials_left = (BYTES_TRIED / text.len().max(1)).min(MOST_TRIALS);
        Self { db, item, text, believed: Vec::new(), trials_left }
    }

    /// Takes out and believes the reading that improves most on `before`. Of equals, the first wins.
    pub(super) fn best(&mut self, readings: &mut Vec<Reading>, before: &Outcome) -> Option<(Reading, Outcome)> {
        let mut best: Option<(usize, Outcome)> = None;
        for (index, reading) in readings.iter().enumerate() {
            let edits = edits_of(reading);
            let Some(outcome) = self.outcome(&edits) else { continue };
            if !outcome.improves_on(before) || outcome.lacks_recased_name(self.text, &edits) {
                continue;
            }
            let faults = outcome.faults();
            if best.as_ref().is_none_or(|(_, best)| faults < best.faults()) {
                best = Some((index, outcome));
            }
            if faults == 0 {
                break;
            }
        }
        let (index, outcome) = best?;
        let reading = readings.remove(index);
        self.believed.extend(edits_of(&reading));
        let was_faulty = before.is_broken || before.error_count() > 0;
        if was_faulty && outcome.error_count() == 0 {
            // The others were guesses at the same error.
            readings.clear();
        }
        Some((reading, outcome))
    }

    /// `None` if the edits touch one that is believed, or the trials are used up.
    pub(super) fn outcome(&mut self, edits: &[Edit]) -> Option<Outcome> {
        let touches = |(range, _): &Edit| self.believed.iter().any(|(other, _)| range.intersect(*other).is_some());
        if edits.iter().any(touches) {
            return None;
        }
        self.trials_left = self.trials_left.checked_sub(1)?;
        let mut edits = [&self.believed, edits].concat();
        edits.sort_by_key(|(range, _)| (range.start(), range.end()));
        let parsed = ParsedFile::new(dialect(self.db, self.item).grammar(), edited(self.text, &edits));
        let mut errors = (0..parsed.item_count()).flat_map(|index| parsed.item(index).errors());
        if errors.any(|error| error.kind != SyntaxErrorKind::Unsupported) {
            return Some(Outcome { is_broken: true, diagnostics: Vec::new() });
        }

        let position = file_scope(self.db, self.item.file(self.db)).position(self.item)?;
        let mut diagnostics = Vec::new();
        for index in 0..parsed.item_count() {
            let syntax = parsed.item(index);
            // What an edit splits off comes after the item, and sees it.
            let draft = Draft::new(self.db, self.item, position + u32::from(index > 0), syntax.clone());
            let start = parsed.item_range(index).start();
            let unsupported = syntax.errors().iter().map(Diagnostic::from);
            for mut diagnostic in draft.infer(self.db, |_| {}).diagnostics.into_iter().chain(unsupported) {
                diagnostic.range = as_written(diagnostic.range + start, &edits);
                diagnostics.push(diagnostic);
            }
        }
        Some(Outcome { is_broken: false, diagnostics })
    }
}

fn edits_of(reading: &Reading) -> Vec<Edit> {
    reading.iter().flat_map(|slip| slip.tried_edits()).cloned().collect()
}

/// The range before `edits` that corresponds to one after them. A part of new text stands for all that it replaced.
fn as_written(range: TextRange, edits: &[Edit]) -> TextRange {
    let before_edits = |offset: TextSize, is_end: bool| {
        let mut old_end = TextSize::default();
        let mut new_end = TextSize::default();
        for (old, text) in edits {
            let new = TextRange::at(new_end + (old.start() - old_end), TextSize::of(text));
            if offset <= new.start() {
                break;
            }
            if offset < new.end() {
                return if is_end { old.end() } else { old.start() };
            }
            old_end = old.end();
            new_end = new.end();
        }
        old_end + (offset - new_end)
    };
    TextRange::new(before_edits(range.start(), false), before_edits(range.end(), true))
}
