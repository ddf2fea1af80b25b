//! Lowering as queries, and the linking of a file's items with the library items that they reach.

use std::sync::Arc;

use cutaway_lowering::core_ir::{Constant, ExprKind, Unit};
use cutaway_lowering::{Location, Lowered, Passes, Program, ProgramUnit, Stage, Strategy};
use cutaway_syntax::Encoding;
use rustc_hash::FxHashSet;

use crate::db::{Db, Item};
use crate::{Diagnostic, Snapshot, Source};

#[derive(Debug, PartialEq)]
pub(crate) struct Elaborated {
    pub(crate) unit: Unit,
    /// The library items whose globals it names.
    pub(crate) uses: Vec<Item>,
}

/// Why there is no code.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NotCompilable {
    Error(Box<Diagnostic>),
    /// The item is right as far as can be told, but uses a definition that is not.
    UsesBrokenDefinition,
}

/// A whole program, with the item that each of its units came from.
pub struct Linked {
    pub program: Program,
    pub items: Vec<Item>,
}

#[salsa::tracked]
pub(crate) fn elaborate(db: &dyn Db, item: Item) -> Option<Elaborated> {
    item.language(db).front_end().elaborate(db, item)
}

/// The item's Core, with what the strategy of `passes` puts off.
fn core_for(db: &dyn Db, item: Item, passes: Passes) -> Option<&Elaborated> {
    let with_delays =
        (passes.strategy() != Strategy::Value).then(|| item.language(db).front_end().with_delays(db, item));
    with_delays.flatten().or_else(|| elaborate(db, item).as_ref())
}

#[salsa::tracked(no_eq, returns(clone))]
fn lower(db: &dyn Db, item: Item, stage: Stage, passes: Passes) -> Option<Arc<Lowered>> {
    let elaborated = core_for(db, item, passes)?;
    Some(Arc::new(cutaway_lowering::lower(&elaborated.unit, stage, passes)))
}

impl Snapshot {
    /// The code of one item, or `None` if it has none, like a type definition.
    pub fn lowered(&self, item: Item, stage: Stage, passes: Passes) -> Result<Option<Arc<Lowered>>, NotCompilable> {
        if let Some(error) = self.item_diagnostics(item).into_iter().find(Diagnostic::is_error) {
            return Err(NotCompilable::Error(Box::new(error)));
        }
        let unit = &core_for(self.db(), item, passes).ok_or(NotCompilable::UsesBrokenDefinition)?.unit;
        let is_empty = unit.functions.is_empty() && unit.initializer.is_none();
        Ok(if is_empty { None } else { lower(self.db(), item, stage, passes) })
    }

    /// The file with all that it needs of the library. `file_name` is what `Match_failure` and `assert` report.
    pub fn link(&self, stage: Stage, passes: Passes, file_name: &str) -> Result<Linked, NotCompilable> {
        if let Some(error) = self.diagnostics().into_iter().find(Diagnostic::is_error) {
            return Err(NotCompilable::Error(Box::new(error)));
        }
        let own: Vec<Item> = self.items().collect();
        let (mut order, mut seen) = (Vec::new(), own.iter().copied().collect());
        let epilogue = self.language().front_end().epilogue(self.db(), self.file());
        let elaborated = own.iter().filter_map(|&item| core_for(self.db(), item, passes));
        for code in elaborated.chain(epilogue.iter().map(|(_, code)| code)) {
            self.add_library_items(code, &mut seen, &mut order);
        }
        let library_items = order.len();
        order.extend(own);

        let mut linked = Linked { program: Program { units: Vec::new() }, items: Vec::new() };
        for (index, item) in order.into_iter().enumerate() {
            if let Some(code) = self.lowered(item, stage, passes)? {
                let (is_library, locations) = (index < library_items, self.locations(item, file_name));
                linked.program.units.push(ProgramUnit { code, is_library, locations });
                linked.items.push(item);
            }
        }
        if let Some((item, code)) = epilogue {
            let code = Arc::new(cutaway_lowering::lower(&code.unit, stage, passes));
            linked.program.units.push(ProgramUnit { code, is_library: true, locations: Vec::new() });
            linked.items.push(item);
        }
        Ok(linked)
    }

    /// Adds each after those that it uses, which is the order to initialise them in.
    pub(crate) fn add_library_items(&self, user: &Elaborated, seen: &mut FxHashSet<Item>, order: &mut Vec<Item>) {
        for &used in &user.uses {
            if seen.insert(used) {
                elaborate(self.db(), used).iter().for_each(|code| self.add_library_items(code, seen, order));
                order.push(used);
            }
        }
    }

    pub(crate) fn locations(&self, item: Item, file_name: &str) -> Vec<(cutaway_syntax::TextRange, Location)> {
        let (source, item_range) = self.locate(item);
        let (parsed, file) = match source {
            Source::Document => (self.parsed(), file_name.to_owned()),
            Source::Library { module, parsed } => (parsed, format!("{module}.fl")),
        };
        (elaborate(self.db(), item).iter().flat_map(|elaborated| elaborated.unit.exprs.values()))
            .filter(|expr| expr.kind == ExprKind::Constant(Constant::Location))
            .map(|expr| {
                let at =
                    parsed.lines().position(parsed.text(), item_range.start() + expr.range.start(), Encoding::Utf8);
                (expr.range, Location { file: file.clone(), line: at.line + 1, column: at.column })
            })
            .collect()
    }
}
