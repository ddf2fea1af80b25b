//! Names every constant operand, so that each statement works on variables alone, as an instruction does.

use std::mem::take;

use text_size::TextRange;

use super::name::bound_in;
use crate::Stage;
use crate::names::Namer;
use crate::term::{Atom, BodyId, Exit, Module, Operation, Statement};

pub(crate) fn lower(module: &mut Module) {
    for family in module.families().map(<[_]>::to_vec).collect::<Vec<_>>() {
        let variables = family.iter().flat_map(|&function| bound_in(module, function));
        let mut namer = Namer::avoiding(variables.map(|var| module.variables[var].name.clone()));
        for body in family.iter().flat_map(|&function| module.bodies_in(function)).collect::<Vec<_>>() {
            lower_body(module, body, &mut namer);
        }
    }
    module.stage = Stage::Lowered;
}

fn lower_body(module: &mut Module, id: BodyId, namer: &mut Namer) {
    let mut body = take(&mut module.bodies[id]);
    let mut name = |atom: &mut Atom, range: TextRange, output: &mut Vec<Statement>| {
        if atom.as_var().is_none() {
            let var = module.temporary(namer.numbered("c"));
            let constant = std::mem::replace(atom, Atom::Var(var));
            output.push(Statement::new(Some(var), Operation::Copy, vec![constant], range));
        }
    };
    for mut statement in take(&mut body.statements) {
        if let Statement::Let(binding) = &mut statement
            && binding.operation != Operation::Copy
        {
            binding.operands.iter_mut().for_each(|atom| name(atom, binding.range, &mut body.statements));
        }
        body.statements.push(statement);
    }
    // A callee is a place to jump to, not an operand.
    let callees = usize::from(matches!(body.exit, Exit::Call(_)));
    body.exit.atoms_mut().into_iter().skip(callees).for_each(|atom| name(atom, body.range, &mut body.statements));
    module.bodies[id] = body;
}
