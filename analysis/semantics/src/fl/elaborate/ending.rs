//! What runs when a program ends: FL's printing of its result, and the functions given to `at_exit`.

use cutaway_lowering::core_ir::{self as core, ExprKind, Statement};
use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;

use super::Elaborator;
use super::result::print_result;
use crate::db::{Db, File, Item};
use crate::program::Elaborated;
use crate::scope::file_scope;

/// The first item that names `at_exit`. A program without one pays nothing for it.
#[salsa::tracked(returns(copy))]
pub(super) fn first_at_exit(db: &dyn Db, file: File) -> Option<Item> {
    let mentions = |item: &Item| item.source(db).mentions.binary_search_by(|name| name.as_str().cmp("at_exit")).is_ok();
    file_scope(db, file).items().iter().copied().find(mentions)
}

pub(crate) fn epilogue(db: &dyn Db, file: File, dialect: Dialect) -> Option<(Item, Elaborated)> {
    let (printing, registrar) = ((dialect == Dialect::Fl).then(|| print_result(db, file)), first_at_exit(db, file));
    let (item, mut out) = printing.flatten().or_else(|| registrar.map(|item| (item, Elaborator::new(db, item))))?;
    if registrar.is_some() {
        let (before, range) = (out.unit.initializer.map(Statement::Do), TextRange::default());
        let last = out.do_at_exit(range);
        out.unit.initializer = Some(out.sequence(before.into_iter().collect(), last, range));
    }
    out.unit.name = "Top.print".into();
    Some((item, out.finish()?))
}

impl Elaborator<'_> {
    fn do_at_exit(&mut self, range: TextRange) -> core::ExprId {
        let unit = self.unit_value(range);
        self.call_library(("Stdlib", "do_at_exit"), vec![unit], range)
    }

    /// Runs `body`, and the functions given to `at_exit` if an exception leaves it.
    pub(super) fn with_at_exit(&mut self, body: core::ExprId) -> core::ExprId {
        let (value, error, range) = (self.unit.local("value"), self.unit.local("error"), self.unit.exprs[body].range);
        let (on_value, exception) = (self.local(value, range), self.local(error, range));
        let (before, again) = (self.do_at_exit(range), self.add(ExprKind::Raise { exception, again: true }, range));
        let handler = self.sequence(vec![Statement::Do(before)], again, range);
        self.add(ExprKind::Try { body, value, on_value, exception: error, handler }, range)
    }
}
