//! The answers to LSP's requests about names and about the shape of a file.

use cutaway_ide::{NameKind, Snapshot, Symbol, TextRange};
use tower_lsp::lsp_types::*;

use super::convert::Text;

/// Each kind of name as a semantic token and as a symbol. A token's type is its index here.
const KINDS: [(NameKind, SemanticTokenType, SymbolKind); 8] = [
    (NameKind::Variable, SemanticTokenType::VARIABLE, SymbolKind::VARIABLE),
    (NameKind::Parameter, SemanticTokenType::PARAMETER, SymbolKind::VARIABLE),
    (NameKind::Function, SemanticTokenType::FUNCTION, SymbolKind::FUNCTION),
    (NameKind::Type, SemanticTokenType::TYPE, SymbolKind::STRUCT),
    (NameKind::TypeParameter, SemanticTokenType::TYPE_PARAMETER, SymbolKind::TYPE_PARAMETER),
    (NameKind::Constructor, SemanticTokenType::ENUM_MEMBER, SymbolKind::ENUM_MEMBER),
    (NameKind::Field, SemanticTokenType::PROPERTY, SymbolKind::FIELD),
    (NameKind::Label, SemanticTokenType::new("label"), SymbolKind::KEY),
];

fn index_of(kind: NameKind) -> usize {
    KINDS.iter().position(|(known, ..)| *known == kind).unwrap_or_default()
}

pub(super) fn token_options() -> SemanticTokensOptions {
    let legend = SemanticTokensLegend {
        token_types: KINDS.map(|(_, token, _)| token).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY],
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    SemanticTokensOptions { legend, range: Some(true), full, ..SemanticTokensOptions::default() }
}

pub(super) fn tokens(snapshot: &Snapshot, text: Text<'_>, range: Option<Range>) -> SemanticTokens {
    let whole = TextRange::up_to(cutaway_ide::TextSize::of(text.parsed.text()));
    let (range, mut previous) = (range.map_or(whole, |range| text.text_range(range)), Position::default());
    let names = cutaway_ide::name_tokens(snapshot, range).into_iter().filter(|it| it.range.intersect(range).is_some());
    let data = names.map(|token| {
        let Range { start, end } = text.range(token.range);
        let before = std::mem::replace(&mut previous, start);
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type: index_of(token.kind) as u32,
            token_modifiers_bitset: u32::from(token.is_definition) | u32::from(token.is_library) << 1,
        }
    });
    SemanticTokens { result_id: None, data: data.collect() }
}

pub(super) fn highlights(snapshot: &Snapshot, text: Text<'_>, position: Position) -> Vec<DocumentHighlight> {
    let highlight = |found: cutaway_ide::Reference| DocumentHighlight {
        range: text.range(found.range),
        kind: Some(if found.is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    cutaway_ide::references(snapshot, text.offset(position)).into_iter().map(highlight).collect()
}

#[expect(deprecated, reason = "the type has a deprecated field, which must be given")]
pub(super) fn nested_symbol(text: Text<'_>, symbol: Symbol) -> DocumentSymbol {
    let children: Vec<_> = symbol.children.into_iter().map(|child| nested_symbol(text, child)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: None,
        kind: KINDS[index_of(symbol.kind)].2,
        tags: None,
        deprecated: None,
        range: text.range(symbol.range),
        selection_range: text.range(symbol.name_range),
        children: (!children.is_empty()).then_some(children),
    }
}

#[expect(deprecated, reason = "the type has a deprecated field, which must be given")]
pub(super) fn flat_symbols(snapshot: &Snapshot, text: Text<'_>, uri: &Url, query: &str) -> Vec<SymbolInformation> {
    let information = |(symbol, container_name): (Symbol, _)| SymbolInformation {
        name: symbol.name,
        kind: KINDS[index_of(symbol.kind)].2,
        tags: None,
        deprecated: None,
        location: Location::new(uri.clone(), text.range(symbol.range)),
        container_name,
    };
    cutaway_ide::search_symbols(snapshot, query).into_iter().map(information).collect()
}

pub(super) fn folds(snapshot: &Snapshot) -> Vec<FoldingRange> {
    let range = |fold: cutaway_ide::Fold| FoldingRange {
        start_line: fold.first,
        end_line: fold.last,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    };
    cutaway_ide::folds(snapshot).into_iter().map(range).collect()
}

pub(super) fn selection(snapshot: &Snapshot, text: Text<'_>, position: Position) -> SelectionRange {
    let ranges = cutaway_ide::selections(snapshot, text.offset(position)).into_iter().rev();
    let inside =
        |parent: Option<_>, range| Some(SelectionRange { range: text.range(range), parent: parent.map(Box::new) });
    ranges.fold(None, inside).unwrap_or_default()
}

pub(super) fn edits(text: Text<'_>, edits: Vec<(TextRange, String)>) -> Vec<TextEdit> {
    edits.into_iter().map(|(range, new)| TextEdit::new(text.range(range), new)).collect()
}
