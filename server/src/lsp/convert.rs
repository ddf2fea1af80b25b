//! Between the analysis's plain types and LSP's.

use cutaway_ide::{Action, Code, Command, Diagnostic, Encoding, Fix, Hint, ParsedFile, Position, TextRange, TextSize};
use serde_json::json;
use tower_lsp::lsp_types as lsp;

pub(super) const SHOW_VIEW: &str = "cutaway.showView";
pub(super) const RUN: &str = "cutaway.run";
pub(super) const APPLY_EDIT: &str = "cutaway.applyEdit";

/// A text, with the way that the client counts its columns.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub(super) parsed: &'a ParsedFile,
    pub(super) encoding: Encoding,
}

pub(super) fn position(position: Position) -> lsp::Position {
    lsp::Position::new(position.line, position.column)
}

impl Text<'_> {
    pub(super) fn offset(self, position: lsp::Position) -> TextSize {
        self.parsed.lines().offset(
            self.parsed.text(),
            Position { line: position.line, column: position.character },
            self.encoding,
        )
    }

    pub(super) fn text_range(self, range: lsp::Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub(super) fn position(self, offset: TextSize) -> lsp::Position {
        position(self.parsed.lines().position(self.parsed.text(), offset, self.encoding))
    }

    pub(super) fn range(self, range: TextRange) -> lsp::Range {
        lsp::Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(super) fn diagnostic(self, uri: &lsp::Url, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let related =
            diagnostic.related.iter().chain(&diagnostic.suspects).map(|related| lsp::DiagnosticRelatedInformation {
                location: lsp::Location::new(uri.clone(), self.range(related.range)),
                message: related.message.clone(),
            });
        let is_unused = matches!(diagnostic.code, Code::UnusedVariable | Code::UnusedCase);
        lsp::Diagnostic {
            tags: is_unused.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            range: self.range(diagnostic.range),
            related_information: Some(Vec::from_iter(related)).filter(|related| !related.is_empty()),
            ..unplaced(diagnostic)
        }
    }

    pub(super) fn hint(self, hint: Hint, tooltip: Option<String>) -> lsp::InlayHint {
        let is_claim = hint.kind == cutaway_ide::HintKind::Claim;
        lsp::InlayHint {
            position: self.position(hint.offset),
            label: hint.label.into(),
            kind: (!is_claim).then_some(lsp::InlayHintKind::TYPE),
            text_edits: None,
            tooltip: tooltip.map(Into::into),
            padding_left: is_claim.then_some(true),
            padding_right: None,
            data: None,
        }
    }

    pub(super) fn command(self, uri: &lsp::Url, title: &str, command: Command) -> lsp::Command {
        let (name, arguments) = match command {
            Command::Show(stage, offset) => {
                (SHOW_VIEW, vec![json!(uri), json!(self.position(offset)), json!(stage.name())])
            }
            Command::ShowOwn(name, offset) => (SHOW_VIEW, vec![json!(uri), json!(self.position(offset)), json!(name)]),
            Command::Run => (RUN, vec![json!(uri)]),
        };
        lsp::Command::new(title.to_owned(), name.to_owned(), Some(arguments))
    }

    pub(super) fn action(self, uri: &lsp::Url, action: Action) -> lsp::CodeAction {
        match action {
            Action::Command(title, command) => lsp::CodeAction {
                title: title.to_owned(),
                command: Some(self.command(uri, title, command)),
                ..lsp::CodeAction::default()
            },
            Action::Fix(diagnostic, fix) => lsp::CodeAction {
                diagnostics: Some(vec![self.diagnostic(uri, &diagnostic)]),
                ..self.rewrite(uri, fix, lsp::CodeActionKind::QUICKFIX)
            },
            Action::Refactor(fix) => self.rewrite(uri, fix, lsp::CodeActionKind::REFACTOR_REWRITE),
        }
    }

    fn rewrite(self, uri: &lsp::Url, fix: Fix, kind: lsp::CodeActionKind) -> lsp::CodeAction {
        let edits = fix.edits.into_iter().map(|(range, text)| lsp::TextEdit::new(self.range(range), text));
        lsp::CodeAction {
            title: fix.title,
            kind: Some(kind),
            edit: Some(lsp::WorkspaceEdit::new([(uri.clone(), edits.collect())].into())),
            ..lsp::CodeAction::default()
        }
    }
}

/// The diagnostic, at the start of its file.
pub(super) fn unplaced(diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let lines: Vec<&str> = [&diagnostic.message].into_iter().chain(&diagnostic.notes).map(String::as_str).collect();
    lsp::Diagnostic {
        severity: Some(if diagnostic.is_error() {
            lsp::DiagnosticSeverity::ERROR
        } else {
            lsp::DiagnosticSeverity::WARNING
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("cutaway".to_owned()),
        message: lines.join("\n"),
        ..lsp::Diagnostic::default()
    }
}
