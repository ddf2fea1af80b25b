//! `cutaway show`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;

use clap::Args;
use cutaway_ide::{Code, Diagnostic, Language, NATIVE, Selection, TextRange, ViewError, ViewKind};
use cutaway_runtime::Processor;

use super::compiler::CompilerOptions;
use super::{SUCCESS, SourceOptions, Stop, printable};
use crate::views::Wanted;

#[derive(Args)]
pub(super) struct ShowOptions {
    /// core, cps, closure, packed, hoist, lowered, ssa, asm or native; or a view that is the language's own, such as steps
    stage: ViewKind,
    /// Show only this top-level function
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// The processor whose native code is shown: x86_64, aarch64 or riscv64. The default is this computer's
    #[arg(long, value_name = "PROCESSOR")]
    target: Option<Processor>,
    #[command(flatten)]
    compiler: CompilerOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl ShowOptions {
    fn warn_of_idle_flags(&self, language: Language) {
        match self.stage {
            ViewKind::Stage(_) | ViewKind::Own(NATIVE) => self.compiler.warn_without_terms(language),
            ViewKind::Own(name) => {
                let subject = format!("the view `{name}` of a .{} file", language.extension());
                self.compiler.warn_of_passes(&subject);
                if !language.view_follows_strategy(name) {
                    self.compiler.warn_of_strategy(&subject);
                }
            }
        }
    }
}

pub(super) fn show(options: &ShowOptions) -> Result<u8, Stop> {
    let input = ManuallyDrop::into_inner(options.source.read(None)?);
    let input = &*input.with_view_strategy(options.compiler.strategy).kept_to_the_end();
    let function = options.function.as_deref();
    let selection = function.map_or(Selection::File { name: &input.name }, Selection::Named);
    let snapshot = input.document.snapshot();
    let is_of_whole_file =
        |name: &str| snapshot.language().own_views().any(|it| it.name == name && it.action.is_none());
    if let ViewKind::Own(name) = options.stage
        && function.is_some()
        && is_of_whole_file(name)
    {
        return Err(Stop::Refused(format!("`{name}` is a view of the whole file; leave out --function")));
    }
    if options.target.is_some() && options.stage != ViewKind::Own(NATIVE) {
        return Err(Stop::Refused("only the stage `native` has a --target".to_owned()));
    }
    let (passes, processor) = (options.compiler.passes(&snapshot), options.target.unwrap_or_default());
    match (Wanted { kind: options.stage, passes, processor }).view(&snapshot, selection) {
        Ok(view) => {
            options.warn_of_idle_flags(snapshot.language());
            io::stdout().write_all(printable::text(&view.text).as_bytes())?;
            Ok(SUCCESS)
        }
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
