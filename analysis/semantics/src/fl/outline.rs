//! The names that an FL item declares and mentions, from its syntax alone.

use cutaway_syntax::fl::{ast, spelling};
use cutaway_syntax::{AstNode, ItemSyntax, SyntaxErrorKind, SyntaxKind};
use smol_str::{SmolStr, format_smolstr};

use super::desugar::name_text;
use crate::scope::{Declared, Namespace};

pub(super) fn declared(syntax: &ItemSyntax) -> Vec<Declared> {
    let mut declared = Vec::new();
    let mut declare = |namespace: Namespace, name: Option<ast::Name>| {
        declared.extend(name.map(|name| Declared { namespace, name: name_text(&name) }));
    };
    match ast::Item::in_root(&syntax.root()) {
        Some(ast::Item::Let(item)) => {
            let patterns = item.bindings().filter_map(|binding| binding.pattern());
            for node in patterns.flat_map(|pattern| pattern.syntax().descendants()) {
                let name = match ast::Pat::cast(node.clone()) {
                    Some(ast::Pat::Name(pattern)) => pattern.name(),
                    Some(ast::Pat::Alias(alias)) => alias.name(),
                    _ => ast::FieldPat::cast(node).filter(|it| it.pattern().is_none()).and_then(|it| it.path()?.name()),
                };
                declare(Namespace::Value, name);
            }
        }
        Some(ast::Item::Type(item)) => {
            for declaration in item.declarations() {
                declare(Namespace::Type, declaration.name());
                declaration.variants().for_each(|variant| declare(Namespace::Constructor, variant.name()));
                declaration.fields().for_each(|field| declare(Namespace::Field, field.name()));
            }
        }
        Some(ast::Item::Exception(item)) => declare(Namespace::Exception, item.variant().and_then(|it| it.name())),
        Some(ast::Item::External(item)) => declare(Namespace::Value, item.name()),
        Some(ast::Item::Open(item)) => declared.extend(item.module().and_then(|path| {
            let outer: String = path.modules().map(|module| format!("{}.", module.text())).collect();
            Some(Declared { namespace: Namespace::Open, name: format_smolstr!("{outer}{}", name_text(&path.name()?)) })
        })),
        Some(ast::Item::Unsupported(item)) => match item.keyword().map(|keyword| keyword.kind()) {
            Some(SyntaxKind::ModuleKw) => declare(Namespace::Module, item.name()),
            // A class or an `include` brings names that we cannot know, as an unknown module that is opened would.
            _ => declared.push(Declared { namespace: Namespace::Open, name: SmolStr::default() }),
        },
        Some(ast::Item::Expr(_)) | None => {}
    }
    if syntax.errors().iter().any(|error| error.kind == SyntaxErrorKind::Malformed) {
        declared.extend(meant_by_broken_type(syntax));
    }
    declared
}

/// The names that a broken declaration seems to give, each in the case of letter that it needs. They have no meaning
/// yet, but their uses are not reported.
fn meant_by_broken_type(syntax: &ItemSyntax) -> Vec<Declared> {
    use SyntaxKind::*;
    let mut tokens = Vec::new();
    syntax.for_each_token(|kind, text| {
        if !kind.is_trivia() {
            tokens.push((kind, SmolStr::new(text)));
        }
    });
    if !matches!(tokens.first(), Some((TypeKw | ExceptionKw, _))) {
        return Vec::new();
    }
    tokens.push((Eof, SmolStr::default()));
    let meant = |window: &[(SyntaxKind, SmolStr)]| {
        let [(before, _), (Ident | UpperIdent, word), (after, _)] = window else { return None };
        let (first, rest) = word.split_at_checked(1)?;
        let (namespace, first) = match (before, after) {
            (Eq | Bar | ExceptionKw, _) => (Namespace::Constructor, first.to_ascii_uppercase()),
            (_, Colon) => (Namespace::Field, first.to_ascii_lowercase()),
            (_, Eq) => (Namespace::Type, first.to_ascii_lowercase()),
            _ => return None,
        };
        Some(Declared { namespace, name: format_smolstr!("{first}{rest}") })
    };
    tokens.windows(3).filter_map(meant).collect()
}

pub(super) fn mentions(syntax: &ItemSyntax) -> Vec<SmolStr> {
    use SyntaxKind::*;
    let mut mentions = Vec::with_capacity(16);
    syntax.for_each_token(|kind, text| match kind {
        Ident | UpperIdent | InfixOp | PrefixOp | BindingOp | Eq | Star | ColonEq | ColonColon | TrueKw | FalseKw => {
            mentions.push(spelling(text).into());
        }
        Plus | PlusDot | Minus | MinusDot => {
            let name = spelling(text);
            mentions.extend([format_smolstr!("~{name}"), name.into()]);
        }
        _ => {}
    });
    mentions
}
