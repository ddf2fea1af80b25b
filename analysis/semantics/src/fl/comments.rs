//! Finds the doc comment of a definition.

use cutaway_syntax::{ParsedFile, SyntaxKind, SyntaxToken, TextRange};

use crate::Language;

pub(super) fn documentation(file: &ParsedFile, item: usize, name: TextRange) -> Option<String> {
    let root = file.item(item).root();
    let node = root
        .covering_element(name.intersect(root.text_range())?)
        .ancestors()
        .find(|it| it.kind() == SyntaxKind::Name)?;
    let mut owner = node.parent()?;
    if owner.kind() == SyntaxKind::NamePat {
        owner = owner.parent().filter(|parent| parent.kind() == SyntaxKind::Binding)?;
    }
    let is_member = match owner.kind() {
        SyntaxKind::FieldDecl => true,
        SyntaxKind::VariantDecl => owner.parent()?.kind() == SyntaxKind::TypeDecl,
        SyntaxKind::Binding | SyntaxKind::TypeDecl | SyntaxKind::ExternalItem => false,
        _ => return None,
    };
    let tokens: Vec<_> = root.descendants_with_tokens().filter_map(|element| element.into_token()).collect();
    let next_root = (item + 1 < file.item_count()).then(|| file.item(item + 1).root());
    let of_next =
        next_root.iter().flat_map(|root| root.children_with_tokens().map_while(|element| element.into_token()));

    // As in OCaml, a constructor's or a field's comment follows it.
    let is_keyword = |token: &SyntaxToken| {
        use SyntaxKind::*;
        matches!(token.kind(), LetKw | RecKw | AndKw | TypeKw | NonrecKw | ExceptionKw | Whitespace)
    };
    let before = tokens.iter().rev().skip_while(|token| token.text_range().start() >= owner.text_range().start());
    let mut before = before.take_while(|token| !has_blank_line(token)).skip_while(|token| is_keyword(token));
    let ends_earlier_line = |comment: &&SyntaxToken| {
        let start = file.item_range(item).start();
        item > 0 && !file.text()[TextRange::at(start, comment.text_range().start())].contains(['\n', '\r'])
    };
    if let (false, Some(comment)) = (is_member, before.next().filter(|it| !ends_earlier_line(it)).and_then(doc_text)) {
        return Some(comment);
    }

    let after = tokens.iter().cloned().skip_while(|token| token.text_range().start() < owner.text_range().end());
    let is_filler =
        |token: &SyntaxToken| matches!(token.kind(), SyntaxKind::Whitespace | SyntaxKind::Semi | SyntaxKind::SemiSemi);
    let mut starts_line = false;
    let mut after = after.chain(of_next).take_while(|token| !has_blank_line(token)).skip_while(|token| {
        starts_line |= is_filler(token) && token.text().contains(['\n', '\r']);
        is_filler(token)
    });
    let comment = doc_text(&after.next()?)?;
    // On a line of its own it belongs to what follows, unless a blank line comes between.
    let is_followed = after.next().is_some() && next_root.as_ref().is_none_or(|root| root.first_child().is_some());

    (!starts_line || !is_followed || is_member).then_some(comment)
}

fn has_blank_line(token: &SyntaxToken) -> bool {
    token.kind() == SyntaxKind::Whitespace && token.text().replace("\r\n", "\n").matches(['\n', '\r']).count() > 1
}

/// Without the indentation that all its lines share. The rest matters in a block of code.
fn doc_text(token: &SyntaxToken) -> Option<String> {
    let text = token.text().strip_prefix("(**")?.strip_suffix("*)").filter(|text| !text.starts_with('*'))?;
    let text = text.replace("\r\n", "\n");
    let lines: Vec<_> = text.split(['\n', '\r']).map(str::trim_end).collect();
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared = lines[1..].iter().filter(|line| !line.is_empty()).map(|line| indentation(line)).min().unwrap_or(0);
    let unindented: Vec<_> = lines.iter().map(|line| &line[indentation(line).min(shared)..]).collect();
    Some(unindented.join("\n").trim().to_owned())
}

impl Language {
    /// Whether its doc comments are written in OCaml's markup, such as `[code]` and `{b bold}`.
    pub fn has_doc_markup(self) -> bool {
        matches!(self.id(), "fl" | "ocaml")
    }
}
