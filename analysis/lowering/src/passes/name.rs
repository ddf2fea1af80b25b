//! Gives each variable a name that is unique within its top-level function, and each inner function a symbol.
//!
//! It runs after `shrink`, so that the numbers have no gaps. Every function calls its own continuation `k`: no
//! function can see another's.

use crate::names::{Namer, plain_word};
use crate::term::{FunctionId, Module, Var};

/// The names that later passes give to a function's continuation, to its closure, and to code fetched from a closure.
pub(crate) const CONTINUATION: &str = "k";
pub(crate) const CLOSURE: &str = "self";
pub(crate) const CODE: &str = "code";

pub(crate) fn name(module: &mut Module) {
    for root in module.top_level.clone() {
        name_variables(module, root);
        let mut labels = Namer::for_labels([]);
        for inner in module.functions_in(root).into_iter().skip(1) {
            let word = plain_word(&module.variables[module.functions[inner].name].name);
            module.functions[inner].symbol = module.functions[root].symbol.child(labels.fresh(&word));
        }
    }
}

fn name_variables(module: &mut Module, root: FunctionId) {
    let mut variables = bound_in(module, root);
    // The source's names choose first.
    variables.sort_by_key(|&var| module.variables[var].is_temporary);
    let mut namer = Namer::avoiding([CONTINUATION, CLOSURE, CODE]);
    for var in variables {
        let variable = &mut module.variables[var];
        variable.name =
            if variable.is_temporary { namer.numbered(&variable.name) } else { namer.fresh(&variable.name) };
    }
}

/// The variables that `function` and the code inside it bind, continuation parameters and closures aside.
pub(crate) fn bound_in(module: &Module, function: FunctionId) -> Vec<Var> {
    let mut variables = module.functions[function].parameters.clone();
    for body in module.bodies_in(function) {
        variables.extend(module.bodies[body].lets().filter_map(|binding| binding.result));
        for inner in module.bodies[body].definitions() {
            variables.push(module.functions[inner].name);
            variables.extend(&module.functions[inner].parameters);
        }
    }
    variables
}
