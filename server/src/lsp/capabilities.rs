//! What the server offers a client.

use cutaway_ide::Encoding;
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::convert::{APPLY_EDIT, RUN, SHOW_VIEW};
use super::{completion, formatting, navigation};

pub(super) fn offered_to(client: Abilities) -> ServerCapabilities {
    let position_encoding = match client.encoding() {
        Encoding::Utf8 => PositionEncodingKind::UTF8,
        _ => PositionEncodingKind::UTF16,
    };
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..TextDocumentSyncOptions::default()
    };
    let mut commands = vec![SHOW_VIEW.to_owned(), RUN.to_owned()];
    if client.applies_edits && !client.takes_action_literals {
        commands.push(APPLY_EDIT.to_owned());
    }
    let rename = match client.prepares_renames {
        true => {
            OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() })
        }
        false => OneOf::Left(true),
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: Some(position_encoding),
        text_document_sync: Some(sync.into()),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..ExecuteCommandOptions::default() }),
        type_definition_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(rename),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(navigation::token_options().into()),
        completion_provider: Some(completion::completion_options()),
        signature_help_provider: Some(completion::signature_help_options()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(formatting::on_type_options()),
        ..ServerCapabilities::default()
    }
}
