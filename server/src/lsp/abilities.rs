//! What the client can do. A capability that is absent, or of a form that we do not know, is one that it lacks.

use cutaway_ide::{Encoding, TextFormat};
use serde_json::{Value, json};
use tower_lsp::lsp_types::DiagnosticTag;

#[derive(Clone, Copy)]
pub(super) struct Abilities {
    counts_bytes: bool,

    pub(super) shows_related_places: bool,
    pub(super) fades_unused_code: bool,
    pub(super) takes_action_literals: bool,
    pub(super) prepares_renames: bool,
    pub(super) nests_symbols: bool,
    pub(super) max_folds: Option<usize>,
    pub(super) takes_label_offsets: bool,
    pub(super) takes_active_parameter_of_signature: bool,

    pub(super) hover_format: TextFormat,
    pub(super) completion_format: TextFormat,
    pub(super) signature_format: TextFormat,

    /// A client that lists its kinds must cope with any other. One that does not knows only those of LSP's first version.
    pub(super) takes_any_completion_kind: bool,
    pub(super) takes_any_document_symbol_kind: bool,
    pub(super) takes_any_workspace_symbol_kind: bool,

    pub(super) shows_documents: bool,
    pub(super) shows_progress: bool,

    pub(super) applies_edits: bool,
    pub(super) answers_configuration: bool,
    pub(super) registers_configuration: bool,
    pub(super) refreshes_hints: bool,
    pub(super) refreshes_lenses: bool,
}

/// The client lists its formats with the one that it likes best first.
fn preferred(formats: &Value) -> TextFormat {
    let known = formats.as_array().into_iter().flatten().find_map(|format| match format.as_str()? {
        "markdown" => Some(TextFormat::Markdown),
        "plaintext" => Some(TextFormat::Plain),
        _ => None,
    });
    known.unwrap_or(TextFormat::Plain)
}

fn lists(list: &Value, element: &Value) -> bool {
    list.as_array().is_some_and(|list| list.contains(element))
}

impl Default for Abilities {
    fn default() -> Self {
        Self::of(&Value::Null)
    }
}

impl Abilities {
    pub(super) fn of(capabilities: &Value) -> Self {
        let document = &capabilities["textDocument"];
        let diagnostics = &document["publishDiagnostics"];
        let signatures = &document["signatureHelp"]["signatureInformation"];
        let window = &capabilities["window"];
        let workspace = &capabilities["workspace"];
        Self {
            counts_bytes: lists(&capabilities["general"]["positionEncodings"], &json!("utf-8")),

            shows_related_places: diagnostics["relatedInformation"] == true,
            fades_unused_code: lists(&diagnostics["tagSupport"]["valueSet"], &json!(DiagnosticTag::UNNECESSARY)),
            takes_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            prepares_renames: document["rename"]["prepareSupport"] == true,
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            max_folds: document["foldingRange"]["rangeLimit"].as_u64().and_then(|limit| limit.try_into().ok()),
            takes_label_offsets: signatures["parameterInformation"]["labelOffsetSupport"] == true,
            takes_active_parameter_of_signature: signatures["activeParameterSupport"] == true,

            hover_format: preferred(&document["hover"]["contentFormat"]),
            completion_format: preferred(&document["completion"]["completionItem"]["documentationFormat"]),
            signature_format: preferred(&signatures["documentationFormat"]),

            takes_any_completion_kind: document["completion"]["completionItemKind"]["valueSet"].is_array(),
            takes_any_document_symbol_kind: document["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            takes_any_workspace_symbol_kind: workspace["symbol"]["symbolKind"]["valueSet"].is_array(),

            shows_documents: window["showDocument"]["support"] == true,
            shows_progress: window["workDoneProgress"] == true,

            applies_edits: workspace["applyEdit"] == true,
            answers_configuration: workspace["configuration"] == true,
            registers_configuration: workspace["didChangeConfiguration"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            refreshes_lenses: workspace["codeLens"]["refreshSupport"] == true,
        }
    }

    pub(super) fn encoding(self) -> Encoding {
        if self.counts_bytes { Encoding::Utf8 } else { Encoding::Utf16 }
    }
}
