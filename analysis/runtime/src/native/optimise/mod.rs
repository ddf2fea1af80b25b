//! Tunes a function before Cranelift sees it. Cranelift knows nothing of closures, objects or boxes.
//!
//! What comes out depends only on the program, not on what has run, so a view shows the code that a run has.

mod bounds;
mod cells;
mod dead;
mod floats;
mod flow;
mod fold;
mod fuse;
mod inline;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Continuations};
use super::ir::{DataId, Entry, Exit, Function, Operand, Operation};
use super::lift::Lifter;
use crate::system::Run;

/// A larger function is mostly a table. It is only tidied.
const MAX_TUNED_SIZE: usize = 4000;
/// Each round inlines calls one level deeper. A curried function takes a round for each argument.
const INLINING_ROUNDS: usize = 10;

#[derive(Default)]
pub(super) struct Optimiser<'a> {
    lifter: Lifter<'a>,
    /// Each function with nothing inlined.
    plain: FxHashMap<Entry, Rc<Function<'a>>>,
    constants: FxHashMap<DataId, Option<Operand>>,
}

impl<'a> Optimiser<'a> {
    pub(super) fn optimised(&mut self, catalog: &Catalog<'a>, entry: Entry) -> Run<Function<'a>> {
        let mut function = Function::clone(&*self.plain(catalog, entry)?);
        if !is_tuned(&function, catalog, entry) {
            return Ok(function);
        }
        let mut budget = inline::BUDGET;
        for _ in 0..INLINING_ROUNDS {
            if !inline::inline(&mut function, catalog, &mut budget, |callee| self.plain(catalog, callee)) {
                break;
            }
            simplify(&mut function, catalog);
        }
        if cells::replace_local_objects(&mut function)? {
            simplify(&mut function, catalog);
        }
        if floats::unbox_parameters(&mut function, catalog) {
            simplify(&mut function, catalog);
        }
        if catalog.continuations == Continuations::Stack {
            fuse::fuse_applications(&mut function);
        }
        Ok(function)
    }

    fn plain(&mut self, catalog: &Catalog<'a>, entry: Entry) -> Run<Rc<Function<'a>>> {
        if let Some(function) = self.plain.get(&entry) {
            return Ok(function.clone());
        }
        let mut function = self.lifter.lift(catalog, entry)?;
        flow::tidy(&mut function);
        if is_tuned(&function, catalog, entry) {
            self.read_constants(&mut function, catalog)?;
            bounds::join_checks(&mut function);
            simplify(&mut function, catalog);
        }
        Ok(self.plain.entry(entry).or_insert(Rc::new(function)).clone())
    }

    /// Replaces each global that is defined as a literal by that literal.
    fn read_constants(&mut self, function: &mut Function<'a>, catalog: &Catalog<'a>) -> Run<()> {
        let mut replacements = vec![None; function.variables.len()];
        for step in function.steps() {
            if let (Operation::Global(global), Some(result)) = (step.operation, step.result) {
                replacements[result] = self.constant(catalog, global)?;
            }
        }
        function.replace_values(&replacements);
        Ok(())
    }

    fn constant(&mut self, catalog: &Catalog<'a>, global: DataId) -> Run<Option<Operand>> {
        if let Some(&known) = self.constants.get(&global) {
            return Ok(known);
        }
        let mut constant = None;
        if let Some(section) = catalog.short_initializer_of(global) {
            let mut initializer = self.lifter.lift(catalog, Entry::Section(section))?;
            flow::tidy(&mut initializer);
            if let [block] = &initializer.blocks[..]
                && block.exit != Exit::Raise
            {
                let definition = block.steps.iter().find(|step| step.operation == Operation::SetGlobal(global));
                // A global that becomes `true` may be a flag, which is read to learn whether it has been set.
                constant =
                    definition.map(|it| it.operands[0]).filter(|it| !matches!(it, Operand::Value(_) | Operand::Int(1)));
            }
        }
        Ok(*self.constants.entry(global).or_insert(constant))
    }
}

/// Code that was compiled without `shrink` is only tidied too, so that it shows the textbook translation.
fn is_tuned(function: &Function<'_>, catalog: &Catalog<'_>, entry: Entry) -> bool {
    let is_plain = matches!(entry, Entry::Section(section) if catalog.code[section].unit.is_plain());
    !is_plain && function.size() <= MAX_TUNED_SIZE
}

fn simplify(function: &mut Function<'_>, catalog: &Catalog<'_>) {
    /// Each turn can open the way for another, but nearly all is done in two.
    const MAX_TURNS: usize = 4;
    flow::tidy(function);
    for _ in 0..MAX_TURNS {
        let has_decided = fold::fold(function, catalog);
        dead::remove_unused(function);
        if !(flow::thread_branches(function) | has_decided) {
            break;
        }
        flow::tidy(function);
    }
}
