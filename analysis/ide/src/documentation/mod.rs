//! Documentation as Markdown or as plain text.
//!
//! Only code, emphasis, headings and lists become markup. All else from the source stays text, so a comment cannot
//! bring a link, an image or HTML into the editor.

mod markdown;
mod ocaml;
mod plain;

use cutaway_semantics::Language;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextFormat {
    Markdown,
    Plain,
}

enum Block {
    Paragraph(Vec<Inline>),
    Heading(Vec<Inline>),
    /// In the language of the comment.
    Code(String),
    Verbatim(String),
    List {
        is_numbered: bool,
        items: Vec<Vec<Block>>,
    },
}

/// Two `Text`s are never neighbours, since escaping must see all of an address.
enum Inline {
    Text(String),
    Code(String),
    /// Code that its author put between backticks, which plain text keeps.
    Quoted(String),
    /// Starts or ends a style.
    Style(Style),
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Bold,
    Italic,
}

/// The `documentation` of a hover, a completion or signature help.
pub fn render_documentation(documentation: &str, language: Language, format: TextFormat) -> String {
    match (format, language.has_doc_markup()) {
        (TextFormat::Markdown, true) => markdown::blocks(&ocaml::parse(documentation), language),
        (TextFormat::Markdown, false) => markdown::text_with_code(documentation),
        (TextFormat::Plain, true) => plain::blocks(&ocaml::parse(documentation)),
        (TextFormat::Plain, false) => documentation.to_owned(),
    }
}

/// A block of code, such as a signature.
pub fn render_code(code: &str, language: Language, format: TextFormat) -> String {
    match format {
        TextFormat::Markdown => markdown::fenced(code, language.fence()),
        TextFormat::Plain => code.to_owned(),
    }
}

/// Both formats write a list alike: each item after its marker, with its other lines indented as far.
fn list(is_numbered: bool, items: impl Iterator<Item = String>) -> String {
    let item = |(number, text): (usize, String)| {
        let marker = if is_numbered { format!("{number}. ") } else { "- ".to_owned() };
        let new_line = format!("\n{}", " ".repeat(marker.len()));
        let indented = marker + &text.replace('\n', &new_line);
        indented.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    };
    (1..).zip(items).map(item).collect::<Vec<_>>().join("\n")
}
