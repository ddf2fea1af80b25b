//! Subtyping, as the greatest relation that the rules allow. Each pair of nodes is compared once, breadth first, so
//! the time is polynomial and the path to a failure is a shortest one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_STEPS;
use super::types::{Ty, Types};
use crate::db::Db;
use crate::scheme::READABLE;
use crate::scheme::hir::Shape;

/// The steps to the part that fails, and what is wrong there.
pub(super) struct Failure(pub(super) Vec<String>, pub(super) String);

/// With `trusts`, probabilities are not compared.
pub(super) fn check(db: &dyn Db, types: &mut Types, sub: Ty, sup: Ty, trusts: bool) -> Result<(), Failure> {
    let (mut pairs, mut seen, mut next) = (vec![(sub, sup, 0, String::new())], FxHashSet::default(), 0);
    while let Some(&(sub, sup, ..)) = pairs.get(next).filter(|_| types.steps <= MAX_STEPS) {
        match premises(db, types, sub, sup, trusts) {
            Ok(premises) => {
                types.steps += 1 + premises.len();
                pairs.extend(
                    premises
                        .into_iter()
                        .filter(|it| seen.insert((it.0, it.1)))
                        .map(|(sub, sup, step)| (sub, sup, next, step)),
                );
            }
            Err(reason) => {
                let way = std::iter::successors(Some(next), |&at| Some(pairs[at].2)).take_while(|&at| at > 0);
                let steps: Vec<_> = way.map(|at| pairs[at].3.clone()).collect();
                return Err(Failure(steps.into_iter().rev().collect(), reason));
            }
        }
        next += 1;
    }
    Ok(())
}

fn premises(db: &dyn Db, types: &mut Types, sub: Ty, sup: Ty, trusts: bool) -> Result<Vec<(Ty, Ty, String)>, String> {
    let unfolded = [sub, sup].map(|ty| types.unfolded(db, ty));
    let [(lower, below), (upper, above)] = unfolded.map(|ty| types.node(ty).clone());
    let texts = |types: &Types| [sub, sup].map(|ty| types.text(ty, READABLE));
    Ok(match (&lower, &upper) {
        _ if unfolded[0] == unfolded[1] || lower == Shape::Unknown || upper == Shape::Unknown => Vec::new(),
        (Shape::Procedure(found), Shape::Procedure(needed)) if below.len() == above.len() => {
            if found < needed && !trusts {
                let how_much = if found.to_string() == needed.to_string() { ", past the fourth place" } else { "" };
                return Err(format!(
                    "a procedure of reliability {found} is less reliable than one of {needed}{how_much}"
                ));
            }
            let last = below.len() - 1;
            let arguments = (0..last).map(|at| (above[at], below[at], format!("argument {}", at + 1)));
            arguments.chain([(below[last], above[last], "the result".to_owned())]).collect()
        }
        (Shape::Record(offered), Shape::Record(needed)) | (Shape::OneOf(needed), Shape::OneOf(offered)) => {
            let (is_record, places) =
                (matches!(lower, Shape::Record(_)), FxHashMap::from_iter(offered.iter().zip(0..)));
            let what = if is_record { "field" } else { "tag" };
            let premise = |(at, name): (usize, &smol_str::SmolStr)| match places.get(name) {
                Some(&place) if is_record => Ok((below[place], above[at], format!("field `{name}`"))),
                Some(&place) => Ok((below[at], above[place], format!("tag `{name}`"))),
                None => Err(format!("`{}` has no {what} `{name}`", texts(types)[usize::from(!is_record)])),
            };
            needed.iter().enumerate().map(premise).collect::<Result<_, _>>()?
        }
        (Shape::Pair, Shape::Pair) => {
            vec![(below[0], above[0], "the first part".into()), (below[1], above[1], "the second part".into())]
        }
        (Shape::List, Shape::List) => vec![(below[0], above[0], "the elements".into())],
        (Shape::Cell, Shape::Cell) => {
            vec![(below[0], above[0], "what the cell gives".into()), (above[0], below[0], "what the cell takes".into())]
        }
        (Shape::Poly(names), Shape::Poly(others)) if names.len() == others.len() => {
            // The least numbers that will do, so that a `poly` inside a `recof` comes back to the same pair.
            let first = types.unused_number(unfolded[0]).max(types.unused_number(unfolded[1]));
            let variables: Vec<_> = (first..)
                .zip(names.iter())
                .map(|(number, name)| types.add(Shape::Variable(number, name.clone()), Vec::new()))
                .collect();
            vec![(types.opened(below[0], &variables), types.opened(above[0], &variables), "the body".into())]
        }
        _ => return Err(format!("`{}` is not a subtype of `{}`", texts(types)[0], texts(types)[1])),
    })
}
