//! What kind of name the grammar allows at a word.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::fl::ast;
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

pub(super) enum Place {
    Expression,
    Pattern,
    Type,
    Module,
    /// After the dot of `record.`
    Projection,
    /// A field's name in this record expression or pattern.
    Label(SyntaxNode),
    /// No name fits, but a keyword may.
    Keyword,
}

/// `word` stands for what is being typed, which starts with `prefix`. `None` where a new name is being bound.
pub(super) fn place(word: &SyntaxToken, previous: Option<SyntaxKind>, prefix: &str) -> Option<Place> {
    if previous == Some(OpenKw) {
        return Some(Place::Module);
    }
    let is_capital = prefix.starts_with(|first: char| first.is_ascii_uppercase());
    let owner = word.parent_ancestors().find(|node| !matches!(node.kind(), Name | Path))?;
    let parent = owner.parent().map(|parent| parent.kind());
    Some(match owner.kind() {
        NameExpr => Place::Expression,
        FieldExpr => Place::Projection,
        FieldInit | FieldPat => Place::Label(owner.parent()?),
        OpenItem | OpenExpr => Place::Module,
        ConstructorPat | ExceptionItem => Place::Pattern,
        // `type t = A` declares a constructor.
        NamedType if is_capital && parent == Some(TypeDecl) && previous == Some(Eq) => return None,
        NamedType => Place::Type,
        NamePat => {
            let whole =
                owner.ancestors().find(|node| ast::Pat::cast(node.clone()).is_none() && node.kind() != FieldPat)?;
            (is_capital || whole.kind() == Case).then_some(Place::Pattern)?
        }
        Error if !prefix.is_empty() && !previous.is_some_and(is_before_name) => Place::Keyword,
        _ => return None,
    })
}

fn is_before_name(kind: SyntaxKind) -> bool {
    matches!(kind, Bar | Dot | LetKw | RecKw | AndKw | BindingOp | FunKw | ForKw | AsKw | TypeKw | ExceptionKw)
}

/// The modules written before the word, as in `Random.State.`
pub(super) fn qualifier(word: &SyntaxToken) -> Option<std::string::String> {
    let path = ast::Path::cast(word.parent()?.parent()?)?;
    let modules: Vec<_> = path.modules().map(|module| module.text().to_owned()).collect();
    (!modules.is_empty()).then(|| modules.join("."))
}

/// The types that the item itself has brought into scope at the word, the nearest first.
pub(super) fn own_types(word: &SyntaxToken) -> Vec<SyntaxToken> {
    let names_in = |node: SyntaxNode| node.children().filter_map(ast::Name::cast).filter_map(|name| name.token());
    let binders = word.parent_ancestors().flat_map(|node| match node.kind() {
        MuType | ForallType => vec![node],
        TypeItem if ast::TypeItem::cast(node.clone()).is_some_and(|it| !it.is_nonrec()) => node.children().collect(),
        _ => (node.children().filter(|child| child.kind() == Parameters).flat_map(|list| list.children()))
            .filter(|it| it.kind() == AbstractTypes && it.text_range().end() <= word.text_range().start())
            .collect(),
    });
    binders.flat_map(names_in).filter(|name| name.kind() != TypeVar).collect()
}
