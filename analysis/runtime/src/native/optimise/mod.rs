//! Tunes a function before Cranelift sees it.

use std::rc::Rc;

use super::catalog::Catalog;
use super::ir::{Entry, Function};
use super::lift::Lifter;
use crate::system::Run;

#[derive(Default)]
pub(super) struct Optimiser<'a> {
    lifter: Lifter<'a>,
}

impl<'a> Optimiser<'a> {
    pub(super) fn optimised(&mut self, catalog: &Catalog<'a>, entry: Entry) -> Run<Rc<Function<'a>>> {
        let mut function = self.lifter.lift(catalog, entry)?;
        function.sort_blocks();
        Ok(Rc::new(function))
    }
}
