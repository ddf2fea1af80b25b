//! Gives every function one parameter: a tuple of its arguments, its continuation and its closure.
//!
//! The closure comes last, so a direct call of closed code can leave it out. Labels are not functions, and stay.

use std::mem::take;

use super::name::bound_in;
use crate::Stage;
use crate::names::Namer;
use crate::term::{Atom, Exit, Kind, Module, Operation, Statement};

pub(crate) fn pack(module: &mut Module) {
    let labels = module.functions.values().filter(|function| function.kind == Kind::Label);
    let labels: rustc_hash::FxHashSet<_> = labels.map(|label| label.name).collect();
    for root in module.top_level.clone() {
        let mut namer = Namer::avoiding(bound_in(module, root).into_iter().map(|it| module.variables[it].name.clone()));
        let received = namer.fresh("args");
        for id in module.functions_in(root) {
            if module.functions[id].kind == Kind::Label {
                continue;
            }
            let tuple = module.temporary(received.clone());
            let function = &mut module.functions[id];
            let parameters = std::mem::replace(&mut function.parameters, vec![tuple]);
            let inputs = parameters.into_iter().chain(function.continuation.take()).chain(function.closure.take());
            let fetches = (0..).zip(inputs).map(|(index, input)| {
                Statement::new(Some(input), Operation::Field(index), vec![Atom::Var(tuple)], function.range)
            });
            module.bodies[function.body].statements.splice(..0, fetches);
        }
        for id in module.bodies_in(root) {
            let mut body = take(&mut module.bodies[id]);
            if let Exit::Call(call) = &mut body.exit
                && call.callee.as_var().is_none_or(|callee| !labels.contains(&callee))
            {
                let tuple = module.temporary(namer.numbered("args"));
                let arguments = std::mem::replace(&mut call.arguments, vec![Atom::Var(tuple)]);
                let fields = arguments.into_iter().chain(call.continuation.take()).chain(call.closure.take()).collect();
                let operation = Operation::Block { tag: 0, label: Some("tuple".into()), mutable: false };
                body.statements.push(Statement::new(Some(tuple), operation, fields, body.range));
            }
            module.bodies[id] = body;
        }
    }
    module.stage = Stage::Packed;
}
