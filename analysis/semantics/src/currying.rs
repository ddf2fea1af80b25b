//! Core as the source wrote it, for a compilation without `shrink`.
//!
//! Front ends make one lambda of a function and the function that is its body, which spares a closure. The textbook
//! translation has that closure, so here the two are taken apart again:
//!
//! ```text
//! let adder x y = x + y    becomes    let adder x = fun y -> x + y
//! ```

use cutaway_lowering::Strategy;
use cutaway_lowering::core_ir::{ExprKind, Global, Lambda, Statement, Unit};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::Diagnostic;
use crate::db::{Db, Item};
use crate::program::{Elaborated, merged_core};

/// The Core of one of the user's items, with each function taking the parameters that it was written with.
#[salsa::tracked]
pub(crate) fn as_written(db: &dyn Db, item: Item, strategy: Strategy) -> Option<Elaborated> {
    let merged = merged_core(db, item, strategy)?;
    let mut arities = FxHashMap::from_iter(function_arities(merged, strategy));
    for used in item.language(db).elaborator()?.used_items(db, item) {
        arities.extend(written_arities(db, used, strategy).iter().cloned());
    }

    let mut unit = merged.unit.clone();
    let split = |unit: &mut Unit, lambda: &mut Lambda| {
        for start in inner_starts(merged, lambda, strategy).into_iter().rev() {
            let parameters = lambda.parameters.split_off(start);
            let range = merged.inner_functions[&parameters[0]];
            lambda.body = unit.add(ExprKind::Lambda(Lambda { parameters, body: lambda.body, range }), range);
        }
    };
    let mut functions = std::mem::take(&mut unit.functions);
    for (_, lambda) in &mut functions {
        split(&mut unit, lambda);
    }
    unit.functions = functions;
    for (id, expr) in merged.unit.exprs.iter() {
        let mut kind = expr.kind.clone();
        match &mut kind {
            ExprKind::Lambda(lambda) => split(&mut unit, lambda),
            ExprKind::Global(Global { name, arity: Some(arity) }) if let Some(&written) = arities.get(name) => {
                *arity = written;
            }
            ExprKind::Sequence { statements, .. } => {
                for statement in statements {
                    if let Statement::Functions(group) = statement {
                        group.iter_mut().for_each(|(_, lambda)| split(&mut unit, lambda));
                    }
                }
            }
            _ => continue,
        }
        unit.exprs[id].kind = kind;
    }
    Some(Elaborated { unit, uses: merged.uses.clone(), inner_functions: FxHashMap::default() })
}

/// A query of its own, so that an edit of a body does not reach its callers.
#[salsa::tracked]
fn written_arities(db: &dyn Db, item: Item, strategy: Strategy) -> Vec<(SmolStr, u32)> {
    let has_errors = item.language(db).front_end().diagnostics(db, item).iter().any(Diagnostic::hides_meaning);
    if has_errors {
        return Vec::new();
    }
    merged_core(db, item, strategy).map_or_else(Vec::new, |merged| function_arities(merged, strategy))
}

fn function_arities(merged: &Elaborated, strategy: Strategy) -> Vec<(SmolStr, u32)> {
    let arity = |lambda: &Lambda| match inner_starts(merged, lambda, strategy).first() {
        Some(&start) => start as u32,
        None => lambda.parameters.len() as u32,
    };
    merged.unit.functions.iter().map(|(name, lambda)| (name.clone(), arity(lambda))).collect()
}

/// The places among the lambda's parameters at which an inner function begins.
fn inner_starts(merged: &Elaborated, lambda: &Lambda, strategy: Strategy) -> Vec<usize> {
    let mut starts = Vec::new();
    for (index, parameter) in lambda.parameters.iter().enumerate() {
        if merged.inner_functions.contains_key(parameter) {
            starts.push(index);
        }
        // A lazy run forces this one when its lambda has all its arguments. A split would bring that forward.
        if strategy != Strategy::Value && !merged.unit.delayed.variables.contains(parameter) {
            break;
        }
    }
    starts
}
