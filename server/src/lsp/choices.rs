//! The request `cutaway/viewChoices`: the stages and passes that a document's views can have, each explained in a line.

use cutaway_ide::{Language, NATIVE, ViewInfo};
use cutaway_lowering::Stage;
use cutaway_runtime::Processor;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::TextDocumentIdentifier;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ChoicesParams {
    pub(super) text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub(super) struct Choices {
    stages: Vec<StageChoice>,
    passes: &'static [PassChoice],
    /// The processors whose native code can be shown, with the default first.
    targets: Vec<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct StageChoice {
    name: &'static str,
    title: &'static str,
    summary: &'static str,
    /// A view that is the language's own: no pass changes it.
    own: bool,
    /// Whether it cannot show one item alone.
    whole_file: bool,
}

#[derive(Serialize)]
struct PassChoice {
    name: &'static str,
    summary: &'static str,
    /// Whether it runs in a view that names no passes.
    default: bool,
}

const PASSES: &[PassChoice] = &[
    PassChoice {
        name: "shrink",
        summary: "folds constants, drops dead code, inlines what is used once",
        default: true,
    },
    PassChoice { name: "lift", summary: "passes free variables as arguments, in place of a closure", default: false },
    PassChoice { name: "inline", summary: "copies small functions into their callers", default: false },
];

const NATIVE_CODE: StageChoice = StageChoice {
    name: NATIVE,
    title: "Native code",
    summary: "what a real processor runs",
    own: false,
    whole_file: false,
};

pub(super) fn choices(language: Language) -> Choices {
    let stages = language.stages();
    // The passes work on terms, which a language that starts at assembly never has.
    let passes = if stages.contains(&Stage::Cps) { PASSES } else { &[] };
    let native = language.has_native_code().then_some(NATIVE_CODE);
    let mut targets = if native.is_some() { Processor::ALL.to_vec() } else { Vec::new() };
    targets.sort_by_key(|&processor| processor != Processor::default());
    Choices {
        stages: stages.iter().copied().map(stage).chain(native).chain(language.own_views().map(own_view)).collect(),
        passes,
        targets: targets.into_iter().map(Processor::name).collect(),
    }
}

fn stage(stage: Stage) -> StageChoice {
    let (title, summary) = match stage {
        Stage::Core => ("Core", "no sugar and no types"),
        Stage::Cps => ("CPS", "no call returns; each is given its continuation"),
        Stage::Closure => ("Closure conversion", "no function has free variables"),
        Stage::Packed => ("Packed", "each function takes one argument, a tuple"),
        Stage::Hoist => ("Hoisting", "every function is at the top level"),
        Stage::Lowered => ("Lowered", "every operand is a variable"),
        Stage::Ssa => ("SSA", "assembly that assigns each register once"),
        Stage::Asm => ("Assembly", "what the machine runs"),
    };
    StageChoice { name: stage.name(), title, summary, own: false, whole_file: false }
}

fn own_view(ViewInfo { name, title, summary, action, .. }: ViewInfo) -> StageChoice {
    StageChoice { name, title, summary, own: true, whole_file: action.is_none() }
}
