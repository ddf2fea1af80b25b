//! Notation pasted from a handout into an `.ml` file. Cutaway reads it, and OCaml does not.

use cutaway_syntax::fl::spelling;
use cutaway_syntax::{ItemSyntax, SyntaxKind, SyntaxToken};

use crate::{Code, Diagnostic};

/// For one item. A file of other data may have one at every character.
const MOST_REPORTED: usize = 1_000;

fn is_notation(kind: SyntaxKind, text: &str) -> bool {
    use SyntaxKind::*;
    // An editor may send the byte-order mark of the file, which is its encoding and not its text.
    !text.trim_start_matches('\u{FEFF}').is_ascii() && !matches!(kind, Comment | Attribute | String | Char | BadToken)
}

pub(in crate::fl) fn handout_notation(syntax: &ItemSyntax) -> Vec<Diagnostic> {
    let mut has_any = false;
    syntax.for_each_token(|kind, text| has_any |= is_notation(kind, text));
    if !has_any {
        return Vec::new();
    }
    let root = syntax.root();
    let text = root.to_string();
    let tokens = root.descendants_with_tokens().filter_map(|element| element.into_token());
    let found = tokens.filter(|token| is_notation(token.kind(), token.text()));
    found.take(MOST_REPORTED).map(|token| warning(&token, &text)).collect()
}

fn warning(token: &SyntaxToken, text: &str) -> Diagnostic {
    let range = token.text_range();
    if token.kind() == SyntaxKind::Whitespace {
        let plain = token.text().replace('\u{FEFF}', "").replace(|character: char| !character.is_ascii(), " ");
        let plain = if plain.is_empty() { " ".to_owned() } else { plain };
        let message = "OCaml itself refuses this white space, which is a no-break space or its like";
        return Diagnostic::warning(Code::HandoutNotation, range, message)
            .with_fix("write plain spaces", vec![(range, plain)]);
    }
    let plain = spelling(token.text());
    let before = gap(text[..range.start().into()].chars().next_back(), &plain);
    let after = gap(text[range.end().into()..].chars().next(), &plain);
    let mut edits = vec![(range, format!("{before}{plain}{after}"))];
    // `λx. e` is `fun x -> e`.
    let siblings = token.parent().filter(|_| token.kind() == SyntaxKind::FunKw);
    let dot = siblings.and_then(|fun| fun.children_with_tokens().find(|child| child.kind() == SyntaxKind::Dot));
    if let Some(dot) = dot.map(|dot| dot.text_range()) {
        let before = gap(text[..dot.start().into()].chars().next_back(), "->");
        let after = gap(text[dot.end().into()..].chars().next(), "->");
        edits.push((dot, format!("{before}->{after}")));
    }
    let message = format!("OCaml itself refuses `{}`, though Cutaway reads it as `{plain}`", token.text());
    Diagnostic::warning(Code::HandoutNotation, range, message).with_fix(&format!("write `{plain}`"), edits)
}

/// The space that keeps `plain` from joining its neighbour, as in `(*` or `funx`.
fn gap(neighbour: Option<char>, plain: &str) -> &'static str {
    let Some(neighbour) = neighbour.filter(|neighbour| !neighbour.is_whitespace()) else { return "" };
    let is_sign = plain == "-" && (neighbour.is_alphanumeric() || neighbour == '(');
    let is_word_in_brackets = plain.starts_with(char::is_alphabetic) && "([".contains(neighbour);
    if is_sign || is_word_in_brackets { "" } else { " " }
}
