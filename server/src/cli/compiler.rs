//! The flags that steer the compiler, and the warning for a flag that a command accepts but has no use for.

use std::io::{self, IsTerminal, Write};

use clap::Args;
use cutaway_ide::{Language, Snapshot};
use cutaway_lowering::{Passes, Stage, Strategy};

#[derive(Args)]
pub(super) struct CompilerOptions {
    /// The passes to run, with commas between: shrink (the default), lift, inline; or none for the textbook translation
    #[arg(long, value_name = "PASSES")]
    opt: Option<Passes>,
    /// When arguments and the right sides of `let` are evaluated: value (the default), name or need
    #[arg(long)]
    pub(super) strategy: Option<Strategy>,
}

impl CompilerOptions {
    pub(super) fn passes(&self, snapshot: &Snapshot) -> Passes {
        self.opt.unwrap_or_default().with_strategy(self.strategy.unwrap_or_else(|| snapshot.strategy()))
    }

    pub(super) fn warn_of_passes(&self, subject: &str) {
        if self.opt.is_some() {
            warn_of_no_effect("--opt", subject);
        }
    }

    pub(super) fn warn_of_strategy(&self, subject: &str) {
        if self.strategy.is_some() {
            warn_of_no_effect("--strategy", subject);
        }
    }

    /// Both flags work on terms, which a language that starts at assembly, or computes nothing, never has.
    pub(super) fn warn_without_terms(&self, language: Language) {
        if !language.stages().contains(&Stage::Cps) {
            let subject = format!("a .{} file", language.extension());
            self.warn_of_passes(&subject);
            self.warn_of_strategy(&subject);
        }
    }
}

/// Only a person is told. A script may pass one set of flags for every file, and take any message for a failure.
pub(super) fn warn_of_no_effect(flag: &str, subject: &str) {
    if io::stderr().is_terminal() {
        let _ = writeln!(io::stderr(), "warning: {flag} has no effect on {subject}");
    }
}
