//! What a toplevel says about each item that it is given, as code to run after that item.

use cutaway_lowering::core_ir::{self as core, ExprKind, Global, Statement};
use cutaway_syntax::TextRange;
use smol_str::format_smolstr;

use super::{Elaborator, globals};
use crate::db::{Db, File, Item};
use crate::fl::describe;
use crate::fl::display::{Printer, constructor_declaration, type_declaration};
use crate::fl::hir::{self, Pat};
use crate::fl::inference::infer;
use crate::fl::weak::WeakVariables;
use crate::program::Elaborated;
use crate::scope::nameless_item_name;
use crate::types::{Scheme, Table, Ty, TypeId};

/// The units that run and answer each of the file's last items, in order.
pub(crate) fn answered(db: &dyn Db, file: File, items: &[Item]) -> Option<Vec<(Item, Elaborated)>> {
    // The whole file's lines, so that two weak variables never go by one name.
    let mut headings = describe::types(db, file);
    let count: usize = items.iter().map(|&item| values_of(db, item).len()).sum();
    let mut headings = headings.drain(headings.len() - count..);
    let mut units = Vec::new();
    for &item in items {
        let mut out = Elaborator::new(db, item);
        let mut lines = out.declaration_lines(item);
        if let Some(line) = out.discarded_value() {
            lines.push(line);
        } else {
            units.push((item, super::item(db, item)?));
        }
        for (global, scheme) in values_of(db, item) {
            let mut table = Table::inside_item();
            let ty = WeakVariables::default().instantiate(db, None, &mut table, scheme, false);
            let value = out.add(ExprKind::Global(global), TextRange::default());
            lines.push(out.value_line(&headings.next()?, &table, ty, value));
        }
        if let Some(last) = lines.pop() {
            let lines = lines.into_iter().map(Statement::Do).collect();
            out.unit.initializer = Some(out.sequence(lines, last, TextRange::default()));
            out.unit.name = format_smolstr!("top.answer{}", units.len());
            units.push((item, out.finish()?));
        }
    }
    Some(units)
}

/// One for each line that the item has in [`describe::types`].
fn values_of(db: &dyn Db, item: Item) -> Vec<(Global, &Scheme)> {
    let inferred = infer(db, item);
    let named = globals(db, item).iter().cloned().zip(inferred.signature.values.iter().map(|value| &value.scheme));
    let result = inferred.result.as_deref();
    named
        .chain(result.map(|scheme| (Global { name: nameless_item_name(db, item).clone(), arity: None }, scheme)))
        .collect()
}

impl Elaborator<'_> {
    fn declaration_lines(&mut self, item: Item) -> Vec<core::ExprId> {
        let (db, signature) = (self.db, &self.inferred.signature);
        let types = (0..signature.types.len() as u32).map(|index| {
            let text = type_declaration(db, TypeId::Declared(item, index));
            if index == 0 { text } else { text.replacen("type", "and", 1) }
        });
        let exception = signature.exception.iter().map(|it| format!("exception {}", constructor_declaration(db, it)));
        types.chain(exception).map(|text| self.print_text(&format!("{text}\n"))).collect()
    }

    /// `let _ = e` is answered as `e` is. It has no global, so the answer itself evaluates it.
    fn discarded_value(&mut self) -> Option<core::ExprId> {
        let inferred = self.inferred;
        let hir::Item::Let(bindings) = &inferred.body.item else { return None };
        let [binding] = &bindings.list[..] else { return None };
        let is_wildcard = matches!(inferred.body.pats[binding.pattern].kind, Pat::Wildcard);
        let &ty = inferred.expr_types.get(binding.value).filter(|_| is_wildcard)?;
        let heading = format!("- : {}", Printer::new(self.db, &inferred.table, usize::MAX).print(ty));
        let value = self.expr(binding.value);
        Some(self.value_line(&heading, &inferred.table, ty, value))
    }

    fn value_line(&mut self, heading: &str, table: &Table, ty: Ty, value: core::ExprId) -> core::ExprId {
        let (mut statements, range) = (Vec::new(), TextRange::default());
        let value = self.name("value", value, &mut statements);
        statements.push(Statement::Do(self.print_text(&format!("{heading} = "))));
        let value = self.local(value, range);
        let printing = self.print_value(table, ty, value, range);
        self.sequence(statements, printing, range)
    }

    fn print_text(&mut self, text: &str) -> core::ExprId {
        let text = self.string(text, TextRange::default());
        self.call_library(("Stdlib", "print_string"), vec![text], TextRange::default())
    }
}
