//! The view `steps`: reduction by substitution, with each redex marked.

use cutaway_lowering::{MAX_VIEW_BYTES, Strategy};

use super::{Subject, begin_paragraph, show_each};
use crate::db::{Db, File, Item};
use crate::lambda::order::{Next, Step, next};
use crate::lambda::print::Printer;
use crate::lambda::rewrite::{Contraction, contracted, replaced, shared, too_large};
use crate::language::Shown;
use crate::meter::{Meter, grouped};
use crate::{Patience, ViewLine};

pub(super) fn show(db: &dyn Db, file: File, item: Option<Item>) -> Shown {
    let (most_steps, most_bytes) = match db.patience() {
        Patience::Editor => (1_000, 1 << 20),
        Patience::Command { .. } => (10_000, MAX_VIEW_BYTES),
    };
    let strategy = db.view_strategy();
    let mut meter = Meter::new(db, u64::MAX);
    show_each(db, (file, item), |Subject { mut term, site, .. }, lines| {
        begin_paragraph(lines);
        let mut steps = 0;
        let mut bytes = 0;
        let ending = loop {
            _ = meter.spend(term.nodes.len());
            let next = next(&term, strategy);
            let marked = match next {
                Next::Step(step) => Some(step.redex()),
                Next::Misuse(at, _) => Some(at),
                Next::Finished | Next::Capture => None,
            };
            let (text, mark) = Printer::new(&term).marked_text(0, marked, most_bytes);
            bytes += text.len();
            lines.push(ViewLine { text, site: marked.map(|at| term.sites[at]).or(site), mark });
            term = match next {
                _ if bytes > MAX_VIEW_BYTES => return Err(too_large()),
                Next::Finished => return Ok(()),
                Next::Capture => break why_no_capture(strategy).to_owned(),
                Next::Misuse(_, message) => break format!("run-time error: {message}"),
                Next::Step(_) if steps == most_steps || bytes > most_bytes => {
                    break format!("stopped after {} steps", grouped(steps));
                }
                Next::Step(Step::Share { redex, host }) => shared(&term, redex, host),
                Next::Step(Step::Contract(at)) => match contracted(&term, at).expect("a step is at a redex") {
                    Contraction::To(new) => replaced(&term, at, &new),
                    Contraction::Error(message) => break format!("run-time error: {message}"),
                    Contraction::TooLarge => return Err(too_large()),
                },
            };
            steps += 1;
        };
        lines.push(ViewLine::new(format!("-- {ending}"), site));
        Ok(())
    })
}

fn why_no_capture(strategy: Option<Strategy>) -> &'static str {
    match strategy {
        None => "`cwcc` has no reduction: it needs an order of evaluation",
        Some(_) => "the steps of `cwcc` cannot be shown, since a continuation is no term; `run` gives the value",
    }
}
