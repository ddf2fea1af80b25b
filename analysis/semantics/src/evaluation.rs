//! Runs that need no compiler, such as finding a normal form or deciding a claim, and how much work they may take.

use std::io::Write;
use std::sync::atomic::AtomicBool;

use cutaway_lowering::Strategy;

use crate::db::{Db, File};
use crate::{Diagnostic, NotCompilable, Site, Snapshot};

/// How long a check may work on a question that need not have a quick answer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Patience {
    /// Someone is typing, and waits for the answer.
    #[default]
    Editor,
    /// A command, perhaps with a bound on its steps.
    Command { fuel: Option<u64> },
}

/// What such a run is given.
pub struct Evaluation<'a> {
    /// Without one, the language's own way.
    pub strategy: Option<Strategy>,
    pub fuel: Option<u64>,
    pub heap_bytes: u64,
    /// Ends the run soon after it is set.
    pub interrupt: &'a AtomicBool,
    pub output: &'a mut dyn Write,
}

/// Why such a run ended early.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Halt {
    NotRunnable(NotCompilable),
    Failed {
        message: String,
        site: Option<Site>,
    },
    /// Nobody reads the output any more.
    OutputClosed,
}

pub(crate) trait Evaluator {
    /// Called only for a file whose errors are all false claims.
    fn evaluate(&self, db: &dyn Db, file: File, evaluation: Evaluation<'_>) -> Result<(), Halt>;

    /// Fails at the first undecided claim, for a language whose run does not decide its claims itself.
    fn require_verdicts(&self, _db: &dyn Db, _file: File) -> Result<(), Halt> {
        Ok(())
    }
}

impl Evaluation<'_> {
    pub(crate) fn print(&mut self, line: &str) -> Result<(), Halt> {
        writeln!(self.output, "{line}").and_then(|()| self.output.flush()).map_err(|_| Halt::OutputClosed)
    }
}

impl Snapshot {
    /// Runs the file in its language's own way. `None` if that way is to compile it. A false claim does not stop the
    /// run, so the caller reports [`Self::diagnostics`] afterwards.
    pub fn evaluate(&self, evaluation: Evaluation<'_>) -> Option<Result<(), Halt>> {
        let evaluator = self.language().front_end().evaluator()?;
        Some(match self.diagnostics().into_iter().find(Diagnostic::hides_meaning) {
            Some(error) => Err(Halt::NotRunnable(NotCompilable::Error(Box::new(error)))),
            None => evaluator.evaluate(self.db(), self.file(), evaluation).and_then(|()| self.require_verdicts()),
        })
    }

    /// A run has not succeeded while a claim is undecided. [`Self::evaluate`] ends with this, and so must a compiled run.
    pub fn require_verdicts(&self) -> Result<(), Halt> {
        match self.language().front_end().evaluator() {
            Some(evaluator) => evaluator.require_verdicts(self.db(), self.file()),
            None => Ok(()),
        }
    }
}
