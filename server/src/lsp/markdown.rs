//! Hovers and documentation, as Markdown or as plain text.

use cutaway_ide::{Hover, Language, TextFormat, render_code, render_documentation};
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind, TextDocumentClientCapabilities};

/// What the client shows in each place.
#[derive(Clone, Copy)]
pub(super) struct Formats {
    pub(super) hover: TextFormat,
    pub(super) completion: TextFormat,
    pub(super) signature_help: TextFormat,
}

impl Formats {
    pub(super) fn of(client: Option<&TextDocumentClientCapabilities>) -> Self {
        let hover = client.and_then(|it| it.hover.as_ref()?.content_format.as_deref());
        let item = client.and_then(|it| it.completion.as_ref()?.completion_item.as_ref());
        let signature = client.and_then(|it| it.signature_help.as_ref()?.signature_information.as_ref());
        // Hovers have been Markdown since before a client could say so.
        Self {
            hover: best(hover).unwrap_or(TextFormat::Markdown),
            completion: best(item.and_then(|it| it.documentation_format.as_deref())).unwrap_or(TextFormat::Plain),
            signature_help: best(signature.and_then(|it| it.documentation_format.as_deref()))
                .unwrap_or(TextFormat::Plain),
        }
    }
}

impl Default for Formats {
    fn default() -> Self {
        Self::of(None)
    }
}

fn best(offered: Option<&[MarkupKind]>) -> Option<TextFormat> {
    Some(if offered?.contains(&MarkupKind::Markdown) { TextFormat::Markdown } else { TextFormat::Plain })
}

pub(super) fn hover(hover: &Hover, language: Language, format: TextFormat) -> MarkupContent {
    let mut parts = vec![render_code(&hover.signature, language, format)];
    for (heading, detail) in &hover.details {
        parts.push(format!("{heading}:\n{}", render_code(detail, language, format)));
    }
    if let Some(text) = &hover.documentation {
        parts.push(render_documentation(text, language, format));
    }
    let kind = if format == TextFormat::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: parts.join("\n\n") }
}

pub(super) fn documentation(text: &str, language: Language, format: TextFormat) -> Documentation {
    let value = render_documentation(text, language, format);
    match format {
        TextFormat::Markdown => Documentation::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value }),
        TextFormat::Plain => Documentation::String(value),
    }
}
