//! What evaluating an expression does besides giving its value.
//!
//! The two questions err in opposite ways. Code is inert only if that is certain, and runnable if it may well be.

use indexmap::IndexSet;

use super::coverage::is_irrefutable;
use super::hir::{self, Binding, Expr, ExprId, Literal};
use super::inference::{Inferred, infer};
use super::pattern::Patterns;
use super::resolve::Resolution;
use super::signature::signature;
use crate::db::{Db, Item};
use crate::library::Module;
use crate::types::{Builtin, Head};

/// The primitives through which a program meets the world.
const INPUT_AND_OUTPUT: [&str; 4] = ["write", "flush", "read_byte", "exit"];

/// A call that leads to more definitions than this is taken to print.
const MOST_FOLLOWED: usize = 500;

/// The library's functions that always return, and change nothing.
const TOTAL: &str = "+ - * ~- ~+ +. -. *. /. ** ~-. ~+. land lor lxor lsl lsr asr succ pred abs not && || == != ^ \
    fst snd ref ! ignore float float_of_int int_of_float truncate sqrt string_of_int string_of_float string_of_bool \
    String.length Array.length Char.code";
/// These raise on a function, and need not end on a cyclic value.
const COMPARISONS: [&str; 9] = ["=", "<>", "<", ">", "<=", ">=", "compare", "min", "max"];
const SCALARS: [Builtin; 5] = [Builtin::Int, Builtin::Float, Builtin::Char, Builtin::String, Builtin::Bool];

/// Whether running the item does more than define functions and constants.
pub(super) fn is_runnable(db: &dyn Db, item: Item) -> bool {
    let inferred = infer(db, item);
    let body = &inferred.body;
    let bindings = match &body.item {
        hir::Item::Expr(_) => return true,
        hir::Item::Let(bindings) => &bindings.list,
        _ => return false,
    };
    if bindings.iter().any(|binding| binds_nothing(inferred, binding)) {
        return true;
    }
    let mut evaluated: Vec<_> = bindings.iter().map(|binding| binding.value).collect();
    let mut makes_call = false;
    while let Some(expr) = evaluated.pop() {
        let kind = &body.exprs[expr].kind;
        match kind {
            Expr::Fun { .. } | Expr::Function(_) | Expr::Lazy(_) => continue,
            Expr::Assert(_) => return true,
            Expr::Apply { .. } => makes_call |= !has_type(inferred, expr, Head::Arrow),
            _ => {}
        }
        kind.for_each_child(|child| evaluated.push(child));
    }
    let is_unit = |binding: &Binding| has_type(inferred, binding.value, Builtin::Unit.into());
    let does_steps = |binding: &Binding| is_unit(binding) && !is_inert(db, inferred, binding.value);
    bindings.iter().any(does_steps) || (makes_call && reaches_input_or_output(db, item))
}

fn binds_nothing(inferred: &Inferred, binding: &Binding) -> bool {
    let mut binders = Vec::new();
    inferred.body.binders_of(binding.pattern, &mut binders);
    binders.is_empty() && !matches!(inferred.body.pats[binding.pattern].kind, hir::Pat::Unknown(_))
}

fn has_type(inferred: &Inferred, expr: ExprId, head: Head) -> bool {
    inferred.expr_types.get(expr).is_some_and(|&ty| inferred.table.arguments_of(ty, head).is_some())
}

fn reaches_input_or_output(db: &dyn Db, item: Item) -> bool {
    let mut reached = IndexSet::from([item]);
    let mut next = 0;
    while let Some(&user) = reached.get_index(next) {
        for &resolution in infer(db, user).resolutions.values() {
            let Resolution::Value(used, index) = resolution else { continue };
            match signature(db, used).values[index as usize].primitive.as_deref() {
                Some(primitive) if INPUT_AND_OUTPUT.contains(&primitive) => return true,
                Some(_) => {}
                None => _ = reached.insert(used),
            }
        }
        if reached.len() > MOST_FOLLOWED {
            return true;
        }
        next += 1;
    }
    false
}

/// Whether evaluating the expression is sure to end, raise nothing and change nothing.
fn is_inert(db: &dyn Db, inferred: &Inferred, expr: ExprId) -> bool {
    let kind = &inferred.body.exprs[expr].kind;
    let parts_are = || {
        let mut all = true;
        kind.for_each_child(|child| all = all && is_inert(db, inferred, child));
        all
    };
    match kind {
        Expr::Literal(_) | Expr::Name(_) | Expr::Fun { .. } | Expr::Function(_) | Expr::Lazy(_) => true,
        Expr::Construct { .. } | Expr::Tuple(_) | Expr::List(_) | Expr::Array(_) | Expr::Record { .. } => parts_are(),
        Expr::Field { .. } | Expr::Annotated { .. } | Expr::Open { .. } | Expr::If { .. } => parts_are(),
        Expr::Let { bindings, body } => {
            bindings.list.iter().all(|binding| is_inert_binding(db, inferred, binding)) && is_inert(db, inferred, *body)
        }
        Expr::Apply { function, arguments } => is_total_call(db, inferred, *function, arguments) && parts_are(),
        _ => false,
    }
}

/// Whether its right side is inert, and its pattern cannot fail or force anything.
pub(super) fn is_inert_binding(db: &dyn Db, inferred: &Inferred, binding: &Binding) -> bool {
    let body = &inferred.body;
    let written = body.pats[binding.pattern].range;
    let forces =
        || body.pats.values().any(|it| matches!(it.kind, hir::Pat::Lazy(_)) && written.contains_range(it.range));
    let cannot_fail = || {
        let pattern = Patterns { db, body, inferred }.pattern(binding.pattern);
        pattern.is_some_and(|pattern| is_irrefutable(db, &pattern))
    };
    let is_name = body.sole_binder(binding.pattern).is_some();
    (is_name || (cannot_fail() && !forces())) && is_inert(db, inferred, binding.value)
}

fn is_total_call(db: &dyn Db, inferred: &Inferred, function: ExprId, arguments: &[ExprId]) -> bool {
    let body = &inferred.body;
    let Expr::Name(path) = body.exprs[function].kind else { return false };
    let Some(&Resolution::Value(item, index)) = inferred.resolutions.get(path) else { return false };
    let Some(module) = item.module(db) else { return false };
    let own_name = &signature(db, item).values[index as usize].name;
    let name = if module == Module::STDLIB { own_name.to_string() } else { format!("{}.{own_name}", module.name()) };
    match (name.as_str(), arguments) {
        ("/" | "mod", &[_, divisor]) => matches!(body.exprs[divisor].kind, Expr::Literal(Literal::Int(1..))),
        // A further argument would call the function that these give.
        ("fst" | "snd" | "!", [_, _, ..]) => false,
        (name, &[left, _]) if COMPARISONS.contains(&name) => {
            SCALARS.into_iter().any(|scalar| has_type(inferred, left, scalar.into()))
        }
        (name, _) => TOTAL.split(' ').any(|total| total == name),
    }
}
