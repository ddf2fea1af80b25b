//! The request `cutaway/view`, and the output of "Run" for editors that have no terminal for it.

use std::io::Cursor;
use std::sync::atomic::AtomicBool;

use cutaway_ide::{
    Evaluation, Halt, LineIndex, NATIVE, NotCompilable, Selection, Snapshot, TextSize, ViewError, ViewKind,
};
use cutaway_lowering::cancellation::checkpoint;
use cutaway_lowering::{Passes, Stage};
use cutaway_runtime::{Console, Options, RunError};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Position, Range, TextDocumentIdentifier};

use super::convert::{self, Text};
use crate::views::Wanted;

/// "Run" outside a terminal may have no way to be stopped by hand, so it has these bounds.
const RUN_FUEL: u64 = 200_000_000;
const RUN_HEAP_BYTES: u64 = 256 << 20;
const RUN_OUTPUT_BYTES: usize = 4 << 20;
const TOO_LONG: &str = "\nthe output is too long\n";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ViewParams {
    pub(super) text_document: TextDocumentIdentifier,
    pub(super) position: Option<Position>,
    pub(super) stage: String,
    /// As `--opt` takes them.
    pub(super) passes: Option<String>,
    /// As `--target` takes it.
    pub(super) target: Option<String>,
}

#[derive(Serialize)]
pub(super) struct ViewResult {
    pub(super) text: String,
    pub(super) language: &'static str,
    map: Vec<Mapping>,
    /// Parts of `text` to draw the eye to, such as redexes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    marks: Vec<Range>,
    /// The function or item whose code this is. A view of the whole file has none, nor has one without code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) range: Option<Range>,
}

#[derive(Serialize)]
struct Mapping {
    source: Range,
    view: Range,
}

/// From the names that the client gives. An `Err` says which is unknown.
pub(super) fn wanted(stage: &str, passes: Option<&str>, target: Option<&str>) -> Result<Wanted, String> {
    Ok(Wanted {
        kind: stage.parse()?,
        passes: passes.map(str::parse).transpose()?.unwrap_or_default(),
        processor: target.map(str::parse).transpose()?.unwrap_or_default(),
    })
}

/// Where there is no code to show, the view is a comment that says why.
pub(super) fn view(
    snapshot: &Snapshot,
    source: Text<'_>,
    name: &str,
    position: Option<Position>,
    wanted: Wanted,
) -> ViewResult {
    let (kind, passes) = (wanted.kind, wanted.passes.with_strategy(snapshot.strategy()));
    let show = |selection: Selection<'_>| Wanted { passes, ..wanted }.view(snapshot, selection);
    let comment = |heading: &str, error: &ViewError| match error {
        ViewError::NotCompilable(NotCompilable::Error(at)) => {
            format!(
                "// {heading}: there is an error on line {}.\n// {error}\n",
                source.position(at.range.start()).line + 1
            )
        }
        _ => format!("// {heading}: {error}.\n"),
    };
    let (preface, view) = match show(position.map_or(Selection::File { name }, |at| Selection::At(source.offset(at)))) {
        Ok(view) => (String::new(), view),
        Err(error @ ViewError::NotCompilable(NotCompilable::Error(_) | NotCompilable::UsesBrokenDefinition))
            if position.is_none() && matches!(kind, ViewKind::Stage(_) | ViewKind::Own(NATIVE)) =>
        {
            (comment("Some definitions are left out", &error) + "\n", show(Selection::Items).unwrap_or_default())
        }
        Err(error) => (comment("No code to show", &error), cutaway_ide::View::default()),
    };
    let preface_is_empty = preface.is_empty();
    let (shift, text) = (TextSize::of(&preface), preface + &view.text);
    let lines = LineIndex::new(&text);
    let in_view = |offset: TextSize| convert::position(lines.position(&text, offset + shift, source.encoding));
    let map = view.map.iter().map(|&(from, to)| {
        checkpoint();
        Mapping { source: source.range(from), view: Range::new(in_view(to.start()), in_view(to.end())) }
    });
    let marks = view.marks.iter().map(|mark| Range::new(in_view(mark.start()), in_view(mark.end()))).collect();
    let own = snapshot.language().own_views().find(|own| kind == ViewKind::Own(own.name));
    let language = match (kind, own) {
        (ViewKind::Stage(stage), _) if Stage::ASSEMBLY.contains(&stage) => "pasm",
        (ViewKind::Own(NATIVE), _) => "cutaway-native",
        (_, Some(own)) if preface_is_empty => own.language,
        _ => "cutaway-ir",
    };
    let range = position
        .filter(|_| own.is_none_or(|own| own.action.is_some()) && !view.text.is_empty())
        .and_then(|at| cutaway_ide::shown_range(snapshot, source.offset(at)));
    ViewResult { map: map.collect(), marks, language, text, range: range.map(|range| source.range(range)) }
}

/// The program to run, or else all that there is to say: why it cannot run, or the output of a run that needs no code.
pub(super) fn link(snapshot: &Snapshot, name: &str) -> Result<cutaway_lowering::Program, String> {
    let (mut output, interrupt) = (bounded_stream(), &AtomicBool::new(false));
    let fuel = Some(RUN_FUEL / 10);
    let evaluation = Evaluation { strategy: None, fuel, heap_bytes: RUN_HEAP_BYTES, interrupt, output: &mut output };
    if let Some(result) = snapshot.evaluate(evaluation) {
        return Err(match result {
            Ok(()) => written(&output),
            Err(Halt::NotRunnable(cause)) => cannot_run(cause),
            Err(Halt::Failed { message, .. }) => written(&output) + &failed(&message),
            Err(Halt::OutputClosed) => written(&output) + TOO_LONG,
        });
    }
    let linked = snapshot.link_for(
        Some(Default::default()),
        Stage::Asm,
        Passes::default().with_strategy(snapshot.strategy()),
        name,
    );
    linked.map(|linked| linked.program).map_err(cannot_run)
}

fn cannot_run(cause: NotCompilable) -> String {
    format!("The program cannot run: {}.\n", ViewError::from(cause))
}

pub(super) fn failed(message: &str) -> String {
    format!("\nrun-time error: {message}\n")
}

fn bounded_stream() -> Cursor<Box<[u8]>> {
    Cursor::new(vec![0; RUN_OUTPUT_BYTES].into_boxed_slice())
}

fn written(stream: &Cursor<Box<[u8]>>) -> String {
    String::from_utf8_lossy(&stream.get_ref()[..stream.position() as usize]).into_owned()
}

/// What the program prints, with no input. `interrupt` is the flag of the job's checkpoints.
pub(super) fn output(program: &cutaway_lowering::Program, name: &str, interrupt: &AtomicBool) -> String {
    let options = Options { fuel: Some(RUN_FUEL), heap_bytes: RUN_HEAP_BYTES, arguments: vec![name.to_owned()] };
    let [mut output, mut errors] = [bounded_stream(), bounded_stream()];
    let console = Console { input: &mut std::io::empty(), output: &mut output, errors: &mut errors };
    let outcome = cutaway_runtime::run_until(program, &options, console, interrupt);
    // What an interrupted run has printed is not the program's output.
    checkpoint();
    let ending = match outcome.result {
        Ok(0) => String::new(),
        Ok(status) => format!("\nexit status {status}\n"),
        Err(RunError::Failed { message, .. }) => failed(&message),
        Err(RunError::OutputClosed) => TOO_LONG.to_owned(),
    };
    written(&output) + &written(&errors) + &ending
}
