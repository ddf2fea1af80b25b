//! The REPL's commands on a loaded file. They leave the definitions of its phrases alone.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use cutaway_ide::{Selection, ViewError};
use cutaway_lowering::{Passes, Stage};
use cutaway_runtime::Options;

use crate::cli::input::Input;
use crate::cli::run::{Via, evaluate, execute};
use crate::cli::{Stop, printable};
use crate::views::Wanted;

#[derive(Default)]
pub(super) struct LoadedFile(Option<Input>);

fn print_line(line: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", printable::text(line))
}

impl LoadedFile {
    fn input(&self) -> Result<&Input, Stop> {
        self.0.as_ref().ok_or_else(|| Stop::Refused("no file is loaded; use `load FILE`".to_owned()))
    }

    /// A file with errors is loaded all the same, so that it can be listed and its types read.
    pub(super) fn load(&mut self, path: &str) -> Result<(), Stop> {
        if path.is_empty() {
            return Err(Stop::Refused("`load` needs the name of a file".to_owned()));
        }
        let input = self.0.insert(Input::read(Path::new(path), None).map_err(Stop::Refused)?);
        input.report_errors(&input.diagnostics()).map(drop)
    }

    pub(super) fn list(&self) -> Result<(), Stop> {
        let text = self.input()?.document.parsed().text().replace("\r\n", "\n").replace('\r', "\n");
        Ok(print_line(text.trim_end())?)
    }

    pub(super) fn types(&self) -> Result<(), Stop> {
        let input = self.input()?;
        match &input.document.snapshot().types()[..] {
            [only] if let Some(bare) = only.strip_prefix("- : ") => print_line(bare)?,
            lines => lines.iter().try_for_each(|line| print_line(line))?,
        }
        input.report_errors(&input.diagnostics()).map(drop)
    }

    pub(super) fn run(&self, interrupt: &AtomicBool) -> Result<(), Stop> {
        let input = self.input()?;
        let options = Options { arguments: vec![input.name.clone()], ..Options::default() };
        if evaluate(input, None, &options, interrupt)?.is_none() {
            let passes = Passes::default().with_strategy(input.document.snapshot().strategy());
            execute(input, None, Via::Stage(Stage::Asm), passes, &options, interrupt)?;
        }
        Ok(())
    }

    pub(super) fn show(&self, stage: &str) -> Result<(), Stop> {
        let (kind, input) = (stage.parse().map_err(Stop::Refused)?, self.input()?);
        let selection = Selection::File { name: &input.name };
        let snapshot = input.document.snapshot();
        let passes = Passes::default().with_strategy(snapshot.strategy());
        match (Wanted { kind, passes, processor: Default::default() }).view(&snapshot, selection) {
            Ok(view) => Ok(io::stdout().write_all(printable::text(&view.text).as_bytes())?),
            Err(ViewError::NotCompilable(cause)) => input.report_cause(cause, true).map(drop),
            Err(error) => Err(Stop::Refused(error.to_string())),
        }
    }
}
