//! Hovers as Markdown or plain text. Whatever comes from the source stays text.

use cutaway_ide::Hover;
use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

pub(super) fn hover(hover: &Hover, language: &str, kind: MarkupKind) -> MarkupContent {
    let is_markdown = kind == MarkupKind::Markdown;
    let code = |code: &str| if is_markdown { fenced(code, language) } else { code.to_owned() };
    let details = hover.details.iter().map(|(heading, detail)| format!("{heading}:\n{}", code(detail)));
    let documentation = hover.documentation.iter().map(|text| if is_markdown { escaped(text) } else { text.clone() });
    let parts: Vec<_> = [code(&hover.signature)].into_iter().chain(details).chain(documentation).collect();
    MarkupContent { kind, value: parts.join("\n\n") }
}

fn fenced(code: &str, language: &str) -> String {
    let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(3.max(longest_run + 1));
    format!("{fence}{language}\n{code}\n{fence}")
}

/// Lets through only code between a pair of backticks on one line, in which Markdown interprets nothing.
fn escaped(text: &str) -> String {
    let line = |line: &str| {
        let pieces: Vec<_> = line.split('`').collect();
        let has_code = pieces.len() % 2 == 1 && !line.contains("``");
        let pieces = pieces
            .iter()
            .enumerate()
            .map(|(index, piece)| if has_code && index % 2 == 1 { (*piece).to_owned() } else { plain(piece) });
        pieces.collect::<Vec<_>>().join(if has_code { "`" } else { "\\`" })
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

fn plain(text: &str) -> String {
    let mut escaped = String::new();
    for (index, character) in text.char_indices() {
        // The last three keep an address from becoming a link.
        let is_special = "\\*_[]<>#|~&$!".contains(character)
            || ("-+=".contains(character) && index == 0)
            || character == '@'
            || text[index..].starts_with("://")
            || (character == '.' && text[..index].ends_with("www"));
        escaped.extend(is_special.then_some('\\').into_iter().chain([character]));
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_cannot_become_markup() {
        assert_eq!(escaped("# ![a](http://b) <i> `[c]`"), "\\# \\!\\[a\\](http\\://b) \\<i\\> `[c]`");
        assert_eq!(escaped("``` `[c]"), "\\`\\`\\` \\`\\[c\\]");
        assert_eq!(fenced("a ``` b", "fl"), "````fl\na ``` b\n````");
    }
}
