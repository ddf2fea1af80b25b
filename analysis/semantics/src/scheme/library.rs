//! The procedures that every dialect has, and their types.

use super::hir::{Shape, Type};
use super::probability::Probability;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub(super) enum Operation {
    Add, Subtract, Multiply, Divide, Remainder, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
    Not, And, Or, SameSymbol, Pair, First, Second, Cons, Car, Cdr, Null, IsNull, Cell, Get, Put, Print, Cwcc, ClosureRef,
}

use Operation::*;

pub(super) const LIBRARY: &[(&str, Operation, &str)] = &[
    ("+", Add, "The sum. Applied directly, it takes any number of operands."),
    ("-", Subtract, "The difference."),
    ("*", Multiply, "The product. Applied directly, it takes any number of operands."),
    ("/", Divide, "The quotient, rounded toward zero."),
    ("%", Remainder, "The remainder, with the sign of the first operand."),
    ("=", Equal, "Whether two integers are equal."),
    ("!=", NotEqual, "Whether two integers differ."),
    ("<", Less, "Whether the first is the smaller."),
    ("<=", LessEqual, "Whether the first is at most the second."),
    (">", Greater, "Whether the first is the larger."),
    (">=", GreaterEqual, "Whether the first is at least the second."),
    ("not", Not, "The other Boolean."),
    ("and", And, "Whether both are true. Both are evaluated."),
    ("or", Or, "Whether either is true. Both are evaluated."),
    ("sym=?", SameSymbol, "Whether two symbols are the same."),
    ("pair", Pair, "A pair of two values."),
    ("fst", First, "The first of a pair."),
    ("snd", Second, "The second of a pair."),
    ("cons", Cons, "A list with one more element in front."),
    ("car", Car, "The first element. The empty list is a run-time error."),
    ("cdr", Cdr, "All but the first element. The empty list is a run-time error."),
    ("null", Null, "Gives the empty list."),
    ("null?", IsNull, "Whether a list is empty."),
    ("cell", Cell, "A new mutable cell."),
    ("cell-ref", Get, "What a cell holds."),
    ("^", Get, "What a cell holds."),
    ("cell-set!", Put, "Puts a value in a cell."),
    (":=", Put, "Puts a value in a cell."),
    ("print", Print, "Prints a value and a line end."),
    ("cwcc", Cwcc, "Calls a procedure with the rest of the run."),
];

impl Operation {
    pub(super) fn named(name: &str) -> Option<Self> {
        LIBRARY.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    pub(super) fn takes_any_number(self) -> bool {
        matches!(self, Add | Multiply)
    }

    /// How many type variables it has, its parameters, and its result. `a` is `Bound(1)` if there is a `b` too.
    pub(super) fn signature(self) -> (usize, Vec<Type>, Type) {
        let [unit, bool, int, sym] =
            ["unit", "bool", "int", "sym"].map(|name| move || Type(Shape::Base(name), Vec::new()));
        let [last, first] = [0, 1].map(|index| move || Type(Shape::Bound(index), Vec::new()));
        let (list, cell) = (|| Type(Shape::List, vec![last()]), || Type(Shape::Cell, vec![last()]));
        let pair = || Type(Shape::Pair, vec![first(), last()]);
        let procedure =
            |parameter: Type, result: Type| Type(Shape::Procedure(Probability::Certain), vec![parameter, result]);
        match self {
            Add | Subtract | Multiply | Divide | Remainder => (0, vec![int(), int()], int()),
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => (0, vec![int(), int()], bool()),
            Not => (0, vec![bool()], bool()),
            And | Or => (0, vec![bool(), bool()], bool()),
            SameSymbol => (0, vec![sym(), sym()], bool()),
            Pair => (2, vec![first(), last()], pair()),
            First => (2, vec![pair()], first()),
            Second => (2, vec![pair()], last()),
            Cons => (1, vec![last(), list()], list()),
            Car => (1, vec![list()], last()),
            Cdr => (1, vec![list()], list()),
            Null => (1, Vec::new(), list()),
            IsNull => (1, vec![list()], bool()),
            Cell => (1, vec![last()], cell()),
            Get => (1, vec![cell()], last()),
            Put => (1, vec![cell(), last()], unit()),
            Print => (1, vec![last()], unit()),
            Cwcc => (2, vec![procedure(procedure(first(), last()), first())], first()),
            ClosureRef => (2, vec![first(), int()], last()),
        }
    }

    pub(super) fn ty(self) -> Type {
        let (count, mut parts, result) = self.signature();
        parts.push(result);
        let procedure = Type(Shape::Procedure(Probability::Certain), parts);
        if count == 0 {
            procedure
        } else {
            Type(Shape::Poly(["a".into(), "b".into()][..count].into()), vec![procedure])
        }
    }
}
