//! Cuts a full answer down to what the client can take.

use std::cmp::Reverse;

use serde_json::json;
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::convert::APPLY_EDIT;

impl Abilities {
    pub(super) fn fit_diagnostic(self, mut diagnostic: Diagnostic) -> Diagnostic {
        if !self.shows_related_places {
            diagnostic.related_information = None;
        }
        if !self.fades_unused_code {
            diagnostic.tags = None;
        }
        diagnostic
    }

    /// A client that takes only commands gets an edit as a command that asks it to make the edit, if it can be asked.
    pub(super) fn fit_action(self, mut action: CodeAction, uri: &Url, version: i32) -> Option<CodeActionOrCommand> {
        if self.takes_action_literals {
            action.diagnostics =
                action.diagnostics.map(|all| all.into_iter().map(|it| self.fit_diagnostic(it)).collect());
            return Some(action.into());
        }
        if let Some(command) = action.command {
            return Some(command.into());
        }
        if !self.applies_edits {
            return None;
        }
        let edits = action.edit?.changes?.remove(uri)?;
        let arguments = vec![json!(uri), json!(version), json!(edits)];
        Some(Command::new(action.title, APPLY_EDIT.to_owned(), Some(arguments)).into())
    }

    pub(super) fn fit_completions(self, mut list: CompletionList) -> CompletionList {
        if !self.takes_any_completion_kind {
            for item in &mut list.items {
                item.kind = item.kind.map(early_completion_kind);
            }
        }
        list
    }

    pub(super) fn fit_signature_help(self, mut help: SignatureHelp) -> SignatureHelp {
        for signature in &mut help.signatures {
            if !self.takes_active_parameter_of_signature {
                signature.active_parameter = None;
            }
            if !self.takes_label_offsets {
                spell_out_parameters(signature);
            }
        }
        help
    }

    /// Keeps the longest, in their order.
    pub(super) fn fit_folds(self, mut folds: Vec<FoldingRange>) -> Vec<FoldingRange> {
        if let Some(limit) = self.max_folds.filter(|&limit| limit < folds.len()) {
            folds.sort_by_key(|fold| Reverse(fold.end_line - fold.start_line));
            folds.truncate(limit);
            folds.sort_by_key(|fold| fold.start_line);
        }
        folds
    }

    pub(super) fn fit_outline(self, mut outline: DocumentSymbolResponse) -> DocumentSymbolResponse {
        if !self.takes_any_document_symbol_kind {
            match &mut outline {
                DocumentSymbolResponse::Flat(symbols) => use_early_kinds(symbols),
                DocumentSymbolResponse::Nested(symbols) => use_early_kinds_within(symbols),
            }
        }
        outline
    }

    pub(super) fn fit_workspace_symbols(self, mut symbols: Vec<SymbolInformation>) -> Vec<SymbolInformation> {
        if !self.takes_any_workspace_symbol_kind {
            use_early_kinds(&mut symbols);
        }
        symbols
    }
}

fn spell_out_parameters(signature: &mut SignatureInformation) {
    let units = Vec::from_iter(signature.label.encode_utf16());
    for parameter in signature.parameters.iter_mut().flatten() {
        if let ParameterLabel::LabelOffsets([start, end]) = parameter.label {
            parameter.label = ParameterLabel::Simple(String::from_utf16_lossy(&units[start as usize..end as usize]));
        }
    }
}

/// The nearest kind in LSP's first version.
fn early_completion_kind(kind: CompletionItemKind) -> CompletionItemKind {
    match kind {
        CompletionItemKind::TYPE_PARAMETER => CompletionItemKind::CLASS,
        _ => kind,
    }
}

/// The nearest kind in LSP's first version.
fn early_symbol_kind(kind: SymbolKind) -> SymbolKind {
    match kind {
        SymbolKind::STRUCT | SymbolKind::TYPE_PARAMETER => SymbolKind::CLASS,
        SymbolKind::ENUM_MEMBER => SymbolKind::CONSTRUCTOR,
        SymbolKind::KEY => SymbolKind::CONSTANT,
        _ => kind,
    }
}

fn use_early_kinds(symbols: &mut [SymbolInformation]) {
    for symbol in symbols {
        symbol.kind = early_symbol_kind(symbol.kind);
    }
}

fn use_early_kinds_within(symbols: &mut [DocumentSymbol]) {
    for symbol in symbols {
        symbol.kind = early_symbol_kind(symbol.kind);
        use_early_kinds_within(symbol.children.as_deref_mut().unwrap_or_default());
    }
}
