//! Type terms and Hindley-Milner's operations on them, for any language that infers types.
//!
//! A [`Table`] is the mutable graph of one item's inference. A [`Scheme`] is a type copied out of it, which can be
//! compared and passed between items.

mod fields;
mod masks;
mod recursive;
mod scheme;
mod table;
mod unify;
mod variance;

pub(crate) use fields::{FieldLists, Fields};
pub(crate) use masks::Mask;
pub(crate) use recursive::MuName;
pub(crate) use scheme::{Scheme, Types, Weak};
pub(crate) use table::{Shape, Table, Ty};
pub(crate) use unify::Clash;
pub(crate) use variance::Variance;

use crate::Item;

/// The most nodes that a type may have when it is written out.
pub(crate) const MAX_TYPE_NODES: u32 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// The parameter, then the result.
    Arrow,
    Tuple,
    Named(TypeId),
    /// An abbreviation's arguments, then what it stands for. It is kept so that types print as they were written.
    Alias(TypeId),
    /// A tuple whose mask is not empty.
    Masked(Mask),
    /// `mu X. T`, with `T` as its argument.
    Mu(MuName),
    /// The variable of the `mu` that is so many further out.
    Bound(u32),
    /// The result, the variable for its reliability, then any number of parameters.
    Procedure,
    /// A record that is known by its fields alone.
    Record(Fields),
    Cell,
    Symbol,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TypeId {
    Builtin(Builtin),
    /// By its place among the item's type declarations.
    Declared(Item, u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Int,
    Char,
    String,
    Bytes,
    Float,
    Bool,
    Unit,
    Exn,
    List,
    Array,
    Option,
    Lazy,
    Format,
    Int32,
    Int64,
}

impl From<Builtin> for Head {
    fn from(builtin: Builtin) -> Self {
        Self::Named(TypeId::Builtin(builtin))
    }
}

impl Head {
    /// Whether they differ at most in how they were written.
    fn matches(self, other: Self) -> bool {
        match (self, other) {
            (Self::Mu(_), Self::Mu(_)) => true,
            (Self::Record(a), Self::Record(b)) => a.set == b.set,
            _ => self == other,
        }
    }

    /// Whether a value of the type only ever gives out values of this argument. `named` knows that of named types.
    pub(crate) fn is_covariant(self, argument: usize, named: &dyn Fn(TypeId, usize) -> bool) -> bool {
        match self {
            Self::Arrow => argument == 1,
            Self::Procedure => argument < 2,
            Self::Tuple | Self::Masked(_) | Self::Record(_) => true,
            Self::Mu(_) | Self::Bound(_) | Self::Cell | Self::Symbol => false,
            Self::Named(id) | Self::Alias(id) => named(id, argument),
        }
    }
}

/// `a` to `z`, then `a1`, and so on.
pub(crate) fn variable_name(number: usize) -> String {
    let (round, letter) = (number / 26, char::from(b'a' + (number % 26) as u8));
    if round == 0 { letter.to_string() } else { format!("{letter}{round}") }
}
