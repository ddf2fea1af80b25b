//! `cutaway show`.

use std::io::{self, Write};

use clap::Args;
use cutaway_ide::{Code, Diagnostic, Selection, TextRange, ViewError, ViewKind};

use super::{CompilerOptions, SUCCESS, SourceOptions, Stop};

#[derive(Args)]
pub(super) struct ShowOptions {
    /// core, cps, closure, packed, hoist, lowered, ssa or asm; or a view that is the language's own, such as steps
    stage: ViewKind,
    /// Show only this top-level function
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    #[command(flatten)]
    compiler: CompilerOptions,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn show(options: &ShowOptions) -> Result<u8, Stop> {
    let (input, function) = (&*options.source.read(None)?, options.function.as_deref());
    let selection = function.map_or(Selection::File { name: &input.name }, Selection::Named);
    let snapshot = input.document.snapshot();
    let is_of_whole_file =
        |name: &str| snapshot.language().own_views().any(|it| it.name == name && it.action.is_none());
    let view = match options.stage {
        ViewKind::Stage(stage) => cutaway_ide::view(&snapshot, selection, stage, options.compiler.passes(&snapshot)),
        ViewKind::Own(name) if function.is_some() && is_of_whole_file(name) => {
            return Err(Stop::Refused(format!("`{name}` is a view of the whole file; leave out --function")));
        }
        ViewKind::Own(name) => cutaway_ide::own_view_of(&snapshot, selection, name),
    };
    match view {
        Ok(view) => Ok(io::stdout().write_all(view.text.as_bytes()).map(|()| SUCCESS)?),
        Err(ViewError::NotCompilable(cause)) => input.report_cause(cause, function.is_none()),
        Err(ViewError::NoSuchFunction) => {
            Err(Stop::Refused(format!("{} has no top-level function `{}`", input.name, function.unwrap_or_default())))
        }
        Err(error @ ViewError::NoSuchView(_)) => Err(Stop::Refused(format!("{}: {error}", input.name))),
        Err(error @ ViewError::TooLarge) => {
            input.report_errors(&[Diagnostic::error(Code::TooLarge, TextRange::default(), error.to_string())])
        }
    }
}
