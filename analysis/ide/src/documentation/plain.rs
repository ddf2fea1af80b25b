//! Writes documentation as plain text.

use super::{Block, Inline, list};

pub(super) fn blocks(all: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Paragraph(inlines) | Block::Heading(inlines) => inlines.iter().map(inline).collect(),
        Block::Code(code) | Block::Verbatim(code) => format!("  {}", code.replace('\n', "\n  ")),
        Block::List { is_numbered, items } => list(*is_numbered, items.iter().map(|item| blocks(item))),
    };
    all.iter().map(block).collect::<Vec<String>>().join("\n\n")
}

fn inline(inline: &Inline) -> String {
    match inline {
        Inline::Text(text) | Inline::Code(text) => text.clone(),
        Inline::Quoted(code) => format!("`{code}`"),
        Inline::Style(_) => String::new(),
    }
}
