//! Writes in the type that was inferred for a name.

use cutaway_syntax::{SyntaxKind, TextRange};

use super::rewrite::{Rewriter, error_count};
use crate::Fix;
use crate::fl::describe::Finished;
use crate::fl::display::Printer;
use crate::fl::hir::{self, Binding, Expr, Pat, PatId};
use crate::fl::inference::Inferred;
use crate::fl::weak::WeakVariables;
use crate::types::{Table, Ty};

/// In bytes. A longer type is cut short, and then does not parse.
const LONGEST_TYPE: usize = 4_000;

impl Rewriter<'_> {
    /// On a function's name, it annotates each parameter and the result.
    pub(super) fn annotate(&self, range: TextRange) -> Option<Fix> {
        let Inferred { body, pat_types, expr_types, .. } = self.inferred;
        let is_name = |pat: PatId| matches!(body.pats[pat].kind, Pat::Bind(_));
        let (name, _) = body.pats.iter().find(|&(id, pat)| is_name(id) && pat.range.contains_range(range))?;
        let finished = Finished::new(self.db, self.item);
        let mut printer = finished.printer(range.start());
        printer.set_limit(LONGEST_TYPE);
        let mut edits = Vec::new();
        let mut write = |ty: &Ty, range: TextRange, in_parentheses: bool| {
            let ty = printer.print(*ty);
            let has_unknown = ty.split([' ', '(', ')', ',']).any(|word| word == "_");
            edits.extend(in_parentheses.then(|| (TextRange::empty(range.start()), "(".to_owned())));
            let touches_next = self.text[range.end().into()..].starts_with('=');
            let close = if in_parentheses {
                ")"
            } else if touches_next {
                " "
            } else {
                ""
            };
            edits.push((TextRange::empty(range.end()), format!(" : {ty}{close}")));
            (!has_unknown).then_some(())
        };
        let name_range = body.pats[name].range;
        match self.bindings().find(|binding| binding.pattern == name) {
            Some(binding) => {
                let node = self.node(binding.range, &[SyntaxKind::Binding])?;
                match (&body.exprs[binding.value].kind, node.children().find(|it| it.kind() == SyntaxKind::Parameters))
                {
                    (Expr::Fun { parameters, body: result }, Some(written)) => {
                        for &parameter in parameters.iter().filter(|&&parameter| is_name(parameter)) {
                            write(pat_types.get(parameter)?, body.pats[parameter].range, true)?;
                        }
                        if !matches!(body.exprs[*result].kind, Expr::Annotated { .. }) {
                            write(expr_types.get(*result)?, written.text_range(), false)?;
                        }
                    }
                    (_, None) if binding.annotation.is_none() => write(pat_types.get(name)?, name_range, false)?,
                    _ => return None,
                }
            }
            None if body.annotation_of(body.sole_binder(name)?).is_some() => return None,
            None => write(pat_types.get(name)?, name_range, true)?,
        }
        // Clients need not keep the order of two insertions at one place.
        edits.dedup_by(|(range, text), (earlier, joined)| {
            *joined += if range == earlier { text } else { "" };
            range == earlier
        });
        let after = self.checked(&edits).filter(|_| error_count(self.inferred) == 0)?;
        let title = "Add the inferred annotation".to_owned();
        (self.item_types(&after) == self.item_types(self.inferred)).then_some(Fix { title, edits })
    }

    fn bindings(&self) -> impl Iterator<Item = &Binding> {
        let body = &self.inferred.body;
        let top = if let hir::Item::Let(group) = &body.item { Some(group) } else { None };
        let local = body.exprs.values().filter_map(|expr| match &expr.kind {
            Expr::Let { bindings, .. } => Some(bindings),
            _ => None,
        });
        top.into_iter().chain(local).flat_map(|group| &group.list)
    }

    /// As text without the names that annotations give to variables, which is all that may differ.
    fn item_types(&self, inferred: &Inferred) -> Vec<String> {
        let (mut table, mut weak) = (Table::inside_item(), WeakVariables::default());
        let schemes = inferred.signature.values.iter().map(|value| &value.scheme).chain(inferred.result.as_deref());
        let types: Vec<_> = schemes.map(|scheme| weak.instantiate(self.db, None, &mut table, scheme, false)).collect();
        let mut printer = Printer::new(self.db, &table, usize::MAX);
        types.into_iter().map(|ty| printer.print(ty)).collect()
    }
}
