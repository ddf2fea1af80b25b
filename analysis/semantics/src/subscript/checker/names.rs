//! The names in scope, and the meaning of written types.

use cutaway_syntax::subscript::ast;
use cutaway_syntax::{AstNode, SyntaxToken, TextRange};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Checker;
use crate::scope::{Namespace, imports};
use crate::subscript::flow::defined_type;
use crate::subscript::typed::{Definition, Origin};
use crate::subscript::types::{Term, Ty};
use crate::{Code, Diagnostic};

#[derive(Clone)]
enum Meaning {
    Known(Ty),
    /// The variable of a `mu` that has so many others around it.
    Recursive(u32),
}

/// The names that the item itself has defined so far.
#[derive(Default)]
pub(super) struct Scope {
    names: FxHashMap<(Namespace, SmolStr), Vec<(TextRange, Meaning)>>,
    order: Vec<(Namespace, SmolStr)>,
    open_mus: u32,
}

impl Checker<'_> {
    /// Runs `inside`, and then forgets what it defined.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.order.len();
        let result = inside(self);
        for key in self.scope.order.drain(outer..) {
            self.scope.names.get_mut(&key).map(Vec::pop);
        }
        result
    }

    fn declare(&mut self, namespace: Namespace, name: &ast::Name, meaning: Meaning) -> SmolStr {
        let text = name.token().map(|token| SmolStr::new(token.text())).unwrap_or_default();
        self.scope.names.entry((namespace, text.clone())).or_default().push((name.range(), meaning));
        self.scope.order.push((namespace, text.clone()));
        self.references.push((name.range(), Origin::Here(name.range())));
        text
    }

    pub(super) fn define(&mut self, namespace: Namespace, name: &ast::Name, ty: Ty) -> Definition {
        Definition { name: self.declare(namespace, name, Meaning::Known(ty.clone())), name_range: name.range(), ty }
    }

    /// Reports a name that is not defined.
    pub(super) fn look_up(&mut self, namespace: Namespace, token: &SyntaxToken) -> Option<(Origin, Ty)> {
        let name = SmolStr::new(token.text());
        let (origin, ty) = match self.scope.names.get(&(namespace, name.clone())).and_then(|all| all.last()) {
            Some((range, Meaning::Known(ty))) => (Origin::Here(*range), ty.clone()),
            Some((range, Meaning::Recursive(depth))) => {
                (Origin::Here(*range), Ty::new(Term::Bound(name, self.scope.open_mus - depth - 1)))
            }
            None => match imports(self.db, self.item).get(&name).find(|import| import.namespace == namespace) {
                Some(import) => (Origin::Earlier(import.item), defined_type(self.db, import.item)),
                None => {
                    self.diagnostics.push(unbound(namespace, token));
                    return None;
                }
            },
        };
        self.references.push((token.text_range(), origin));
        Some((origin, ty))
    }

    pub(super) fn written_type(&mut self, written: Option<ast::Type>) -> Ty {
        let ty = match written {
            Some(ast::Type::Named(named)) => match named.token() {
                Some(token) if token.text() == "int" => Ty::new(Term::Int),
                token => token.and_then(|it| self.look_up(Namespace::Type, &it)).map_or_else(Ty::unknown, |it| it.1),
            },
            Some(ast::Type::Paren(paren)) => self.written_type(paren.inner()),
            Some(ast::Type::Arrow(arrow)) => {
                Ty::new(Term::Arrow(self.written_stack(arrow.input()), self.written_stack(arrow.output())))
            }
            Some(ast::Type::Mu(mu)) => self.scoped(|this| {
                let Some(name) = mu.name() else { return Ty::unknown() };
                let name = this.declare(Namespace::Type, &name, Meaning::Recursive(this.scope.open_mus));
                this.scope.open_mus += 1;
                let body = this.written_type(mu.body());
                this.scope.open_mus -= 1;
                Ty::new(Term::Mu(name, body))
            }),
            Some(ast::Type::Unknown(_)) | None => Ty::unknown(),
        };
        self.within_limit(ty)
    }

    pub(super) fn written_stack(&mut self, written: Option<ast::StackType>) -> Ty {
        let Some(written) = written else { return Ty::unknown() };
        let values: Vec<_> = written.elements().map(|element| self.written_type(Some(element))).collect();
        if written.is_ended() { Ty::stack(values, Ty::new(Term::Empty)) } else { Ty::unknown() }
    }
}

fn unbound(namespace: Namespace, token: &SyntaxToken) -> Diagnostic {
    let (name, what) = (token.text(), if namespace == Namespace::Type { "the type " } else { "" });
    let hint = match (namespace, name) {
        (Namespace::Type, _) => "a type is named by `type` before its use, or by a `mu` around it",
        (_, "fold") => "`fold` is written with its type, as in `fold_{ mu X. X :: <> -> <> }`",
        _ => "a name is known from its `def` to the end of the block around that",
    };
    Diagnostic::error(Code::UnboundName, token.text_range(), format!("{what}`{name}` is not defined here"))
        .with_hint(hint)
}
