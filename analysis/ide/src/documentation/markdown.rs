//! Writes documentation as Markdown.

use cutaway_semantics::Language;

use super::{Block, Inline, Style, list};

pub(super) fn blocks(all: &[Block], language: Language) -> String {
    let block = |block: &Block| match block {
        Block::Paragraph(text) => inlines(text),
        Block::Heading(text) => format!("### {}", inlines(text).replace('\n', " ")),
        Block::Code(code) => fenced(code, language.fence()),
        Block::Verbatim(text) => fenced(text, "text"),
        Block::List { is_numbered, items } => list(*is_numbered, items.iter().map(|item| blocks(item, language))),
    };
    all.iter().map(block).collect::<Vec<_>>().join("\n\n")
}

fn inlines(all: &[Inline]) -> String {
    let mut written = String::new();
    for inline in all {
        match inline {
            Inline::Text(text) => written += &text.split('\n').map(escaped).collect::<Vec<_>>().join("\n"),
            Inline::Code(code) | Inline::Quoted(code) => {
                // Backticks that touch would count as one run, and end neither span.
                if written.ends_with('`') {
                    written.push(' ');
                }
                written += &code_span(code);
            }
            Inline::Style(Style::Bold) => written += "**",
            Inline::Style(Style::Italic) => written += "*",
        }
    }
    written
}

fn longest_backtick_run(code: &str) -> usize {
    code.split(|character| character != '`').map(str::len).max().unwrap_or_default()
}

pub(super) fn fenced(code: &str, language: &str) -> String {
    let fence = "`".repeat(3.max(longest_backtick_run(code) + 1));
    format!("{fence}{language}\n{code}\n{fence}")
}

fn code_span(code: &str) -> String {
    match longest_backtick_run(code) {
        0 => format!("`{code}`"),
        longest => format!("{0} {code} {0}", "`".repeat(longest + 1)),
    }
}

/// Lets through only code between a pair of backticks on one line, in which Markdown interprets nothing.
pub(super) fn text_with_code(text: &str) -> String {
    let line = |line: &str| {
        if line.matches('`').count() % 2 == 1 || line.contains("``") {
            return escaped(line);
        }
        let piece = |(index, piece): (usize, &str)| if index % 2 == 1 { piece.to_owned() } else { escaped(piece) };
        line.split('`').enumerate().map(piece).collect::<Vec<_>>().join("`")
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

fn escaped(line: &str) -> String {
    let mut escaped = String::new();
    for (index, character) in line.char_indices() {
        let is_special = "\\`*_[]<>#|~&$!".contains(character) || ("-+=".contains(character) && index == 0);
        let makes_address = character == '@'
            || line[index..].starts_with("://")
            || (character == '.' && line.as_bytes()[index.saturating_sub(3)..index].eq_ignore_ascii_case(b"www"));
        if is_special || makes_address {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
