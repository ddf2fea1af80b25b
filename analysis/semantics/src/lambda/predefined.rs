//! The names that need no definition, and the terms that names stand for.

use std::borrow::Cow;

use super::read::body;
use super::term::{Meaning, Node, Operator, Term};
use crate::Site;
use crate::db::Db;

pub(super) const PREDEFINED: [(&str, Meaning, &str); 6] = [
    ("iszero", Meaning::Curried(Operator::IsZero), "Whether an integer is 0."),
    ("if", Meaning::Curried(Operator::If), "`if c a b` is `a` when `c` is `#t`, and `b` when it is `#f`."),
    ("ifp", Meaning::Curried(Operator::IfPositive), "`ifp n a b` is `a` when `n` is above 0, and else `b`."),
    ("cwcc", Meaning::Curried(Operator::Cwcc), "Calls a function with the rest of the run. It needs a strategy."),
    ("S", Meaning::S, "The combinator that shares an argument between two functions."),
    ("K", Meaning::K, "The combinator that makes a constant function."),
];

pub(super) fn predefined(name: &str) -> Option<Meaning> {
    PREDEFINED.iter().find(|it| it.0 == name).map(|it| it.1)
}

/// The function that takes the operands one at a time.
pub(super) fn curried(operator: Operator) -> Vec<Node> {
    let names: &[&str] = match operator {
        Operator::If => &["c", "a", "b"],
        Operator::IfPositive => &["n", "a", "b"],
        Operator::IsZero => &["n"],
        Operator::Cwcc => &["f"],
        _ => &["a", "b", "c"],
    };
    let lambdas = (0..operator.arity()).map(|index| Node::lambda(names.get(index).unwrap_or(&"x")));
    lambdas.chain([Node::Operator(operator)]).chain((0..operator.arity() as u32).rev().map(Node::Bound)).collect()
}

/// The term behind a name that is used at `site`. `None` for a definition that cannot be read.
pub(super) fn unfolded(db: &dyn Db, meaning: Meaning, site: Site) -> Option<Cow<'_, Term>> {
    use Node::{Apply, Bound};
    let [x, y, z] = ["x", "y", "z"].map(Node::lambda);
    let nodes = match meaning {
        Meaning::Item(item) => return body(db, item).term().map(Cow::Borrowed),
        Meaning::S => vec![x, y, z, Apply, Apply, Bound(2), Bound(0), Apply, Bound(1), Bound(0)],
        Meaning::K => vec![x, y, Bound(1)],
        Meaning::Curried(operator) => curried(operator),
    };
    let sites = vec![site; nodes.len()];
    Some(Cow::Owned(Term::new(nodes, sites)))
}
