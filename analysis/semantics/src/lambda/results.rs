//! What terms evaluate to: for `run`, and for the check of each claim.

use cutaway_syntax::TextRange;

use super::machine::{Failure, evaluate};
use super::print::text;
use super::read::body;
use super::term::Term;
use crate::db::{Db, File, Item};
use crate::meter::Meter;
use crate::scope::file_scope;
use crate::{Code, Diagnostic, Evaluation, Halt, NotCompilable, Patience, Site};

/// The bytes of a term that a message shows.
const SHOWN: usize = 300;

pub(super) fn run(db: &dyn Db, file: File, mut evaluation: Evaluation<'_>) -> Result<(), Halt> {
    let mut meter = Meter::new(db, evaluation.fuel.unwrap_or(u64::MAX)).until(evaluation.interrupt);
    for &item in file_scope(db, file).items() {
        let body = body(db, item);
        let Some(term) = body.term().filter(|_| body.name.is_none()) else { continue };
        match evaluate(db, term, evaluation.strategy, &mut meter, evaluation.heap_bytes) {
            Ok(result) => evaluation.print(&text(&result, usize::MAX))?,
            Err(Failure::Error(message, site)) => return Err(Halt::Failed { message, site: Some(site) }),
            Err(Failure::Exhausted(why)) => {
                let site = Some(Site { item, range: body.range });
                return Err(Halt::Failed { message: why.as_run_time_error(), site });
            }
            Err(Failure::UsesBrokenDefinition) => return Err(Halt::NotRunnable(NotCompilable::UsesBrokenDefinition)),
        }
    }
    Ok(())
}

pub(super) fn require_verdicts(db: &dyn Db, file: File) -> Result<(), Halt> {
    for &item in file_scope(db, file).items().iter().filter(|&&item| !body(db, item).claims().is_empty()) {
        if let Some((range, failure)) = &verdicts(db, item).first_undecided {
            let why = match failure {
                Failure::Exhausted(why) => why.as_run_time_error(),
                other => why_not(other),
            };
            let site = Some(Site { item, range: *range });
            return Err(Halt::Failed { message: format!("this claim is undecided: {why}"), site });
        }
    }
    Ok(())
}

/// Within a budget of steps, and of the memory that those can fill.
pub(super) fn normal_form(db: &dyn Db, term: &Term, steps: u64) -> Result<Term, Failure> {
    evaluate(db, term, None, &mut Meter::new(db, steps), 1 << 30)
}

pub(super) fn why_not(failure: &Failure) -> String {
    match failure {
        Failure::Exhausted(why) => why.to_string(),
        Failure::Error(message, _) => message.clone(),
        Failure::UsesBrokenDefinition => "it uses a definition that has an error".to_owned(),
    }
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Verdicts {
    /// The ranges of the claims that hold.
    pub(super) true_claims: Vec<TextRange>,
    pub(super) diagnostics: Vec<Diagnostic>,
    first_undecided: Option<(TextRange, Failure)>,
}

#[salsa::tracked]
pub(super) fn verdicts(db: &dyn Db, item: Item) -> Verdicts {
    let (body, mut verdicts) = (body(db, item), Verdicts::default());
    let Some(own) = body.sides.first().filter(|_| !body.claims().is_empty()) else { return verdicts };
    let steps = match db.patience() {
        Patience::Editor => 2_000_000,
        Patience::Command { fuel } => fuel.unwrap_or(200_000_000),
    };
    let expected = normal_form(db, &own.term, steps);
    for claim in body.claims() {
        let both =
            expected.as_ref().map_err(Failure::clone).and_then(|it| Ok((it, normal_form(db, &claim.term, steps)?)));
        match both {
            Ok((expected, found)) if found.is_renaming_of(expected) => verdicts.true_claims.push(claim.range),
            Ok((expected, found)) => verdicts.diagnostics.push(
                Diagnostic::error(Code::NotEquivalent, claim.range, "this claim is false: the normal forms differ")
                    .with_label("claimed to be the same")
                    .with_related(own.range, "the first term")
                    .with_note(format!("the first term is {}", text(expected, SHOWN)))
                    .with_note(format!("     this term is {}", text(&found, SHOWN))),
            ),
            Err(Failure::UsesBrokenDefinition) => {}
            Err(failure) => {
                let which = if expected.is_err() { "the first term" } else { "this term" };
                let message = format!("this claim is undecided: no normal form of {which} was found");
                verdicts
                    .diagnostics
                    .push(Diagnostic::warning(Code::Undecided, claim.range, message).with_note(why_not(&failure)));
                verdicts.first_undecided.get_or_insert((claim.range, failure));
            }
        }
    }
    verdicts
}
