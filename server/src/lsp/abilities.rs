//! What the client can do. Where it describes a feature, a capability that it leaves out is one that it lacks. Where
//! it says nothing of the feature, it is taken for a script, which gets the usual answers.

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

/// Whether the client has the capability at the JSON pointer, or says nothing of the feature.
fn allows(feature: &Value, capability: &str) -> bool {
    let is_given = |value: &Value| value == true || value.is_object() || value.is_array();
    feature.is_null() || feature.pointer(capability).is_some_and(is_given)
}

impl Default for Abilities {
    fn default() -> Self {
        Self::of(&Value::Null)
    }
}

impl Abilities {
    /// From the parameters of `initialize`.
    pub(super) fn of(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        // Helix shows documents, but does not say so.
        let is_helix = params["clientInfo"]["name"] == "helix";
        let document = &capabilities["textDocument"];
        let diagnostics = &document["publishDiagnostics"];
        let hover = &document["hover"];
        let help = &document["signatureHelp"];
        let window = &capabilities["window"];
        let workspace = &capabilities["workspace"];
        Self {
            counts_bytes: lists(&capabilities["general"]["positionEncodings"], &json!("utf-8")),

            shows_related_places: allows(diagnostics, "/relatedInformation"),
            fades_unused_code: lists(&diagnostics["tagSupport"]["valueSet"], &json!(DiagnosticTag::UNNECESSARY)),
            takes_action_literals: allows(&document["codeAction"], "/codeActionLiteralSupport"),
            prepares_renames: allows(&document["rename"], "/prepareSupport"),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            max_folds: document["foldingRange"]["rangeLimit"].as_u64().and_then(|limit| limit.try_into().ok()),
            takes_label_offsets: allows(help, "/signatureInformation/parameterInformation/labelOffsetSupport"),
            takes_active_parameter_of_signature: allows(help, "/signatureInformation/activeParameterSupport"),

            hover_format: if hover.is_null() { TextFormat::Markdown } else { preferred(&hover["contentFormat"]) },
            completion_format: preferred(&document["completion"]["completionItem"]["documentationFormat"]),
            signature_format: preferred(&help["signatureInformation"]["documentationFormat"]),

            takes_any_completion_kind: allows(&document["completion"], "/completionItemKind/valueSet"),
            takes_any_document_symbol_kind: allows(&document["documentSymbol"], "/symbolKind/valueSet"),
            takes_any_workspace_symbol_kind: allows(&workspace["symbol"], "/symbolKind/valueSet"),

            shows_documents: allows(window, "/showDocument/support") || is_helix,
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
