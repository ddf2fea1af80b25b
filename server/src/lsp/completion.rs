//! Completion and signature help in LSP's types.

use cutaway_ide::{Completion, CompletionKind, Completions, Language, SignatureHelp, TextFormat, TextSize};
use tower_lsp::lsp_types as lsp;

use super::convert::Text;
use super::markdown::documentation;

pub(super) fn completion_options() -> lsp::CompletionOptions {
    lsp::CompletionOptions { trigger_characters: Some(vec![".".to_owned()]), ..lsp::CompletionOptions::default() }
}

pub(super) fn signature_help_options() -> lsp::SignatureHelpOptions {
    let trigger_characters = Some([" ", "(", ","].map(str::to_owned).into());
    lsp::SignatureHelpOptions { trigger_characters, ..lsp::SignatureHelpOptions::default() }
}

pub(super) fn completion_list(
    text: Text<'_>,
    completions: Completions,
    language: Language,
    format: TextFormat,
) -> lsp::CompletionList {
    let range = text.range(completions.range);
    let item = |(rank, completion): (usize, Completion)| lsp::CompletionItem {
        kind: Some(kind(completion.kind)),
        detail: completion.detail,
        documentation: completion.documentation.map(|text| documentation(&text, language, format)),
        sort_text: Some(format!("{rank:04}")),
        filter_text: Some(completion.name),
        text_edit: Some(lsp::TextEdit::new(range, completion.label.clone()).into()),
        label: completion.label,
        ..lsp::CompletionItem::default()
    };
    let items: Vec<_> = completions.items.into_iter().enumerate().map(item).collect();
    // Left to filter a list by itself, an editor would keep loose matches, and miss that the word has been finished.
    lsp::CompletionList { is_incomplete: !items.is_empty(), items }
}

/// Parameters are given by their offsets, since their text alone cannot tell one `int` from another.
pub(super) fn signature_help(help: SignatureHelp, language: Language, format: TextFormat) -> lsp::SignatureHelp {
    let column = |offset: TextSize| help.label[..offset.into()].encode_utf16().count() as u32;
    let parameters = help.parameters.iter().map(|range| lsp::ParameterInformation {
        label: lsp::ParameterLabel::LabelOffsets([column(range.start()), column(range.end())]),
        documentation: None,
    });
    let (parameters, active_parameter) = (Some(parameters.collect()), Some(help.active as u32));
    let documentation = help.documentation.map(|text| documentation(&text, language, format));
    let signature = lsp::SignatureInformation { label: help.label, documentation, parameters, active_parameter };
    lsp::SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter }
}

fn kind(kind: CompletionKind) -> lsp::CompletionItemKind {
    match kind {
        CompletionKind::Variable => lsp::CompletionItemKind::VARIABLE,
        CompletionKind::Function => lsp::CompletionItemKind::FUNCTION,
        CompletionKind::Constructor => lsp::CompletionItemKind::CONSTRUCTOR,
        CompletionKind::Field => lsp::CompletionItemKind::FIELD,
        CompletionKind::Type => lsp::CompletionItemKind::TYPE_PARAMETER,
        CompletionKind::Module => lsp::CompletionItemKind::MODULE,
        CompletionKind::Keyword | CompletionKind::Instruction => lsp::CompletionItemKind::KEYWORD,
        CompletionKind::Label => lsp::CompletionItemKind::REFERENCE,
    }
}
