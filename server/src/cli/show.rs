//! `cutaway show`.

use std::io::{self, Write};

use clap::Args;
use cutaway_ide::{Code, Diagnostic, Selection, TextRange, ViewError};
use cutaway_lowering::Stage;

use super::{CompilerOptions, SUCCESS, SourceOptions, Stop};

#[derive(Args)]
pub(super) struct ShowOptions {
    /// core, cps, closure, hoist, lowered or asm
    stage: Stage,
    /// Show only this top-level function
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    #[command(flatten)]
    compiler: CompilerOptions,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn show(options: &ShowOptions) -> Result<u8, Stop> {
    let (input, function) = (&*options.source.read()?, options.function.as_deref());
    let selection = function.map_or(Selection::File { name: &input.name }, Selection::Named);
    match cutaway_ide::view(&input.document.snapshot(), selection, options.stage, options.compiler.passes()) {
        Ok(view) => Ok(io::stdout().write_all(view.text.as_bytes()).map(|()| SUCCESS)?),
        Err(ViewError::NotCompilable(cause)) => input.report_cause(cause, function.is_none()),
        Err(ViewError::NoSuchFunction) => {
            Err(Stop::Refused(format!("{} has no top-level function `{}`", input.name, function.unwrap_or_default())))
        }
        Err(error @ ViewError::TooLarge) => {
            input.report_errors(&[Diagnostic::error(Code::TooLarge, TextRange::default(), error.to_string())])
        }
    }
}
