//! Moves every function, closed by now, to the top level. Labels stay in the code whose variables they use.

use crate::Stage;
use crate::term::{FunctionId, Kind, Module, Statement};

pub(crate) fn hoist(module: &mut Module) {
    let is_hoisted = |&function: &FunctionId| module.functions[function].kind != Kind::Label;
    module.top_level = module.all_functions().filter(is_hoisted).collect();
    for body in module.bodies.values_mut() {
        body.statements.retain(|it| !matches!(it, Statement::Define(group) if group.iter().any(is_hoisted)));
    }
    module.stage = Stage::Hoist;
}
