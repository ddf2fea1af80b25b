//! What the ranking needs to know of an item, in terms that no language owns.

use std::hash::Hash;

use cutaway_syntax::TextRange;

/// The model knows these by their positions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Literal,
    Name,
    /// An operator, applied.
    Operation,
    Application,
    BareConstructor,
    Construction,
    Tuple,
    EmptyList,
    List,
    Let,
    Function,
    Match,
    If,
    IfWithoutElse,
    Sequence,
    Other,
}

/// The outermost shape of a type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Variable,
    Int,
    Float,
    Text,
    Bool,
    Unit,
    List,
    Tuple,
    Function,
    Other,
}

/// Where a name comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Parameter,
    Let,
    Pattern,
    /// It is the definition's own.
    Recursion,
    File,
    Library,
    Primitive,
}

/// An item's expressions. The name of an application is that of its function, which is its first child.
pub(crate) trait ExprTree {
    type Expr: Copy + Eq + Hash;

    fn roots(&self) -> &[Self::Expr];
    fn expr_count(&self) -> usize;
    fn range(&self, expr: Self::Expr) -> TextRange;
    fn children(&self, expr: Self::Expr) -> Vec<Self::Expr>;
    fn parent(&self, expr: Self::Expr) -> Option<Self::Expr>;
    fn form(&self, expr: Self::Expr) -> Form;
    fn class(&self, expr: Self::Expr) -> Option<Class>;
    fn origin(&self, expr: Self::Expr) -> Option<Origin>;
    /// The expressions that are nothing but this one's name.
    fn uses_of_name(&self, expr: Self::Expr) -> Vec<Self::Expr>;
    /// The value of the `let` that binds this name.
    fn local_definition(&self, name: Self::Expr) -> Option<Self::Expr>;
    fn unused_variables(&self) -> Vec<TextRange>;

    /// Starting with `expr` itself.
    fn ancestors(&self, expr: Self::Expr) -> impl Iterator<Item = Self::Expr> {
        std::iter::successors(Some(expr), |&expr| self.parent(expr))
    }

    /// Starting with `expr` itself.
    fn descendants(&self, expr: Self::Expr) -> impl Iterator<Item = Self::Expr> {
        let mut waiting = vec![expr];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(self.children(next));
            Some(next)
        })
    }

    fn size(&self, expr: Self::Expr) -> usize {
        self.descendants(expr).count()
    }

    /// The innermost expression around `range`.
    fn around(&self, range: TextRange) -> Option<Self::Expr> {
        let holds = |&expr: &Self::Expr| self.range(expr).contains_range(range);
        let root = self.roots().iter().copied().find(holds).or(self.roots().first().copied());
        std::iter::successors(root, |&expr| self.children(expr).into_iter().find(holds)).last()
    }
}
