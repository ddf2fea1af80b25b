//! Copies functions into their callers: small ones, and larger ones where a closure may then vanish.

use std::rc::Rc;

use crate::native::catalog::Catalog;
use crate::native::ir::{BlockId, Callee, Entry, Exit, Function, Operand, Operation, Resume};
use crate::system::Run;

/// All of these count steps. This is the most that one function may take in.
pub(super) const BUDGET: usize = 1200;
const SMALL: usize = 24;
/// For the library's printing, which nearly every program needs once and few need often.
const TINY: usize = 6;
/// A function that is given a closure whose code is known, or that is itself a local one.
const WITH_CLOSURE: usize = 100;
/// The code of a closure that is made here only to be called once.
const ONLY_USE: usize = 400;

/// Gives whether anything was inlined. The blocks are left unsorted.
pub(super) fn inline<'a>(
    function: &mut Function<'a>,
    catalog: &Catalog<'a>,
    budget: &mut usize,
    mut code_of: impl FnMut(Entry) -> Run<Rc<Function<'a>>>,
) -> bool {
    let mut is_closure = vec![false; function.variables.len()];
    for step in function.steps().filter(|step| matches!(step.operation, Operation::Allocate(_))) {
        step.result.into_iter().for_each(|it| is_closure[it] = matches!(step.operands.first(), Some(Operand::Code(_))));
    }
    let (uses, budget_before) = (function.use_counts(), *budget);
    for id in 0..function.blocks.len() {
        let block = &function.blocks[id];
        let Exit::Call(Callee::Known(entry @ Entry::Section(section)), resume) = block.exit else { continue };
        let is_known_closure = |operand: &Operand| match *operand {
            Operand::Value(value) => is_closure[value],
            Operand::Data(data) => catalog.code_in(data).is_some(),
            _ => false,
        };
        let own_closure = block.operands.last().and_then(|it| it.as_value()).filter(|_| catalog.takes_closure(section));
        let limit = match own_closure {
            Some(closure) if is_closure[closure] && uses[closure] == 1 => ONLY_USE,
            _ if catalog.is_formatting(section) => TINY,
            _ if catalog.is_local(section) || block.operands.iter().any(is_known_closure) => WITH_CLOSURE,
            _ => SMALL,
        };
        if catalog.is_surely_larger(section, limit) {
            continue;
        }
        // If there is no code for it, that matters only when it is called.
        let Ok(callee) = code_of(entry) else { continue };
        let is_recursive =
            callee.blocks.iter().any(|it| matches!(it.exit, Exit::Call(Callee::Known(other), _) if other == entry));
        // Much of what a program takes from the library runs only briefly, and compiling it twice is a loss.
        let is_own_work = limit == SMALL && !catalog.is_users(section) && !is_leaf(&callee);
        if !is_recursive
            && !is_own_work
            && callee.size() <= limit.min(*budget)
            && callee.blocks[0].parameters.len() == block.operands.len()
        {
            *budget -= callee.size().max(1).min(*budget);
            splice(function, id, &callee, resume);
        }
    }
    *budget < budget_before
}

/// Whether it has no loop, and no call that comes back.
fn is_leaf(function: &Function<'_>) -> bool {
    !function.has_loop() && !function.blocks.iter().any(|block| matches!(block.exit, Exit::Call(_, Some(_))))
}

fn splice<'a>(function: &mut Function<'a>, caller: BlockId, callee: &Function<'a>, resume: Option<Resume>) {
    let (first_value, first_block) = (function.variables.len(), function.blocks.len());
    let shown = function.blocks[caller].origin.shown;
    function.variables.extend(&callee.variables);
    function.blocks.extend(callee.blocks.iter().cloned());
    function.blocks[caller].exit = Exit::Jump(first_block);
    for id in first_block..first_block + callee.blocks.len() {
        let block = &mut function.blocks[id];
        block
            .parameters
            .iter_mut()
            .chain(block.steps.iter_mut().flat_map(|it| &mut it.result))
            .for_each(|it| *it += first_value);
        for operand in block.all_operands_mut() {
            *operand = operand.as_value().map_or(*operand, |value| Operand::Value(value + first_value));
        }
        block.exit.successors_mut().for_each(|successor| *successor += first_block);
        for origin in block.steps.iter_mut().map(|step| &mut step.origin).chain([&mut block.origin]) {
            origin.shown = origin.shown.or(shown);
        }
        let Some(Resume { returned, raised }) = resume else { continue };
        let (exit, origin) = (block.exit, block.origin);
        function.blocks[id].exit = match exit {
            Exit::Return => Exit::Jump(returned),
            Exit::Raise => raised.map_or(exit, Exit::Jump),
            Exit::Call(inner, own) => {
                let returned = own.map_or_else(|| function.new_landing(returned, origin), |own| own.returned);
                let raised = own.and_then(|own| own.raised).or_else(|| Some(function.new_landing(raised?, origin)));
                Exit::Call(inner, Some(Resume { returned, raised }))
            }
            _ => exit,
        };
    }
}
