//! Hovers and documentation, as Markdown or as plain text.

use cutaway_ide::{Hover, Language, TextFormat, render_code, render_documentation};
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};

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
