//! Marks what call by name and call by need put off: a program's own arguments and `let` right sides.
//!
//! Reading such a variable may run code. So it is not inert, and what looks at it twice, as a match does, takes a copy.

use cutaway_lowering::core_ir::{self as core, ExprKind, LocalId};

use super::{Elaborator, globals};
use crate::db::{Db, Item};
use crate::fl::hir::{Pat, PatId};
use crate::program::Elaborated;

/// The item's Core with those marks. `None` for the library, which stays strict.
#[salsa::tracked]
pub(crate) fn with_delays(db: &dyn Db, item: Item) -> Option<Elaborated> {
    if item.module(db).is_some() {
        return None;
    }
    Elaborator { delays: true, ..Elaborator::new(db, item) }.whole_item(item)
}

impl Elaborator<'_> {
    /// Passing it then does nothing, so it needs no place in the order of evaluation.
    pub(super) fn delay_operand(&mut self, operand: core::ExprId) {
        if self.delays {
            self.unit.delayed.operands.insert(operand);
            self.inert.insert(operand);
        }
    }

    pub(super) fn delay_variable(&mut self, local: LocalId) {
        if self.delays {
            self.unit.delayed.variables.insert(local);
        }
    }

    /// Any pattern but a name or `_` needs the value.
    pub(super) fn delay_parameter(&mut self, pat: PatId, local: LocalId) {
        match self.body.pats[pat].kind {
            Pat::Bind(_) | Pat::Wildcard => self.delay_variable(local),
            Pat::Annotated { inner, .. } => self.delay_parameter(inner, local),
            _ => {}
        }
    }

    /// A library function forces its arguments anyway. Evaluating them before the call keeps the dialect's order, and
    /// keeps the blame for a failure on this call and not on one inside an argument.
    pub(super) fn delay_arguments(&mut self, function: core::ExprId, arguments: &[core::ExprId]) {
        if !self.delays {
            return;
        }
        let strict = match &self.unit.exprs[function].kind {
            ExprKind::Global(global) if self.uses.iter().any(|&item| globals(self.db, item).contains(global)) => {
                global.arity.map(|arity| arity as usize).filter(|&arity| arity <= arguments.len())
            }
            _ => None,
        };
        arguments[strict.unwrap_or(0)..].iter().for_each(|&argument| self.delay_operand(argument));
    }

    /// Whether this is a variable whose value may still have to be computed.
    pub(super) fn is_delayed_variable(&self, kind: &ExprKind) -> bool {
        match kind {
            ExprKind::Local(local) => self.unit.delayed.variables.contains(local),
            ExprKind::Global(global) => self.delays && global.arity.is_none(),
            _ => false,
        }
    }
}
