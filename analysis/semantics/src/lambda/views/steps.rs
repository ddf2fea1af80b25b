//! The view `steps`: normal-order reduction by substitution, with each redex marked.

use cutaway_lowering::MAX_VIEW_BYTES;

use super::{Subject, begin_paragraph, show_each};
use crate::db::{Db, File, Item};
use crate::lambda::print::Printer;
use crate::lambda::rewrite::{Contraction, contracted, replaced, too_large};
use crate::lambda::term::{Node, Operator};
use crate::language::Shown;
use crate::meter::{Meter, grouped};
use crate::{Patience, ViewLine};

pub(super) fn show(db: &dyn Db, file: File, item: Option<Item>) -> Shown {
    let (most_steps, most_bytes) = match db.patience() {
        Patience::Editor => (1_000, 1 << 20),
        Patience::Command { .. } => (10_000, MAX_VIEW_BYTES),
    };
    let mut meter = Meter::new(db, u64::MAX);
    show_each(db, (file, item), |Subject { mut term, site, .. }, lines| {
        begin_paragraph(lines);
        let (mut steps, mut bytes) = (0, 0);
        let ending = loop {
            _ = meter.spend(term.nodes.len());
            let redex = (0..term.nodes.len()).find_map(|at| Some((at, contracted(&term, at)?)));
            let at = redex.as_ref().map(|&(at, _)| at);
            let (text, mark) = Printer::new(&term).marked_text(0, at, most_bytes);
            bytes += text.len();
            lines.push(ViewLine { text, site: at.map(|at| term.sites[at]).or(site), mark });
            term = match redex {
                _ if bytes > MAX_VIEW_BYTES => return Err(too_large()),
                None if term.nodes.contains(&Node::Operator(Operator::Cwcc)) => {
                    break "`cwcc` has no reduction: it needs an order of evaluation".to_owned();
                }
                None => return Ok(()),
                Some(_) if steps == most_steps || bytes > most_bytes => {
                    break format!("stopped after {} steps", grouped(steps));
                }
                Some((at, Contraction::To(new))) => replaced(&term, at, &new),
                Some((_, Contraction::Error(message))) => break format!("run-time error: {message}"),
                Some((_, Contraction::TooLarge)) => return Err(too_large()),
            };
            steps += 1;
        };
        lines.push(ViewLine::new(format!("-- {ending}"), site));
        Ok(())
    })
}
