//! Types as text: for hovers, and for `cutaway types`.

use std::borrow::Cow;

use cutaway_syntax::{TextRange, TextSize};

use super::display::{Printer, READABLE, constructor_declaration, qualified, type_declaration, value_name};
use super::hir::{self, BinderId, Expr, Pat, PathId};
use super::inference::{Inferred, infer};
use super::resolve::Resolution;
use super::signature::{declaration, signature};
use super::weak::WeakVariables;
use crate::Description;
use crate::db::{Db, File, Item};
use crate::scope::file_scope;
use crate::types::{Head, Scheme, Table, Ty};

pub(super) fn types(db: &dyn Db, file: File) -> Vec<String> {
    let (mut table, mut weak) = (Table::inside_item(), WeakVariables::default());
    let mut lines = Vec::new();
    for &item in file_scope(db, file).items() {
        let inferred = infer(db, item);
        let values =
            inferred.signature.values.iter().map(|value| (format!("val {}", value_name(&value.name)), &value.scheme));
        for (head, scheme) in values.chain(inferred.result.as_deref().map(|scheme| ("-".to_owned(), scheme))) {
            lines.push((head, weak.instantiate(db, None, &mut table, scheme, true)));
        }
    }
    let mut printer = Printer::new(db, &table, usize::MAX);
    let line = |(head, ty): (String, Ty)| {
        printer.forget_names();
        format!("{head} : {}", printer.print(ty))
    };
    lines.into_iter().map(line).collect()
}

/// An item's types as they stand at the end of the file, when later items have settled its weak variables.
pub(super) struct Finished<'db> {
    db: &'db dyn Db,
    inferred: &'db Inferred,
    table: Cow<'db, Table>,
}

impl<'db> Finished<'db> {
    pub(super) fn new(db: &'db dyn Db, item: Item) -> Self {
        let inferred = infer(db, item);
        let (mut table, mut known) = (Cow::Borrowed(&inferred.table), WeakVariables::default());
        for &(weak, variable) in &inferred.weak {
            let settled = known.import(db, None, table.to_mut(), weak);
            let _ = table.to_mut().unify(variable, settled);
        }
        Self { db, inferred, table }
    }

    /// Names variables as the type of the top-level definition around `offset` does.
    pub(super) fn printer(&self, offset: TextSize) -> Printer<'_> {
        let mut printer = Printer::new(self.db, &self.table, READABLE);
        let outermost = match &self.inferred.body.item {
            hir::Item::Let(bindings) => {
                let binding = bindings.list.get(bindings.list.partition_point(|it| it.range.end() < offset));
                binding.filter(|it| it.range.contains_inclusive(offset)).map(|it| it.value)
            }
            hir::Item::Expr(expr) => Some(*expr),
            _ => None,
        };
        if let Some(&ty) = outermost.and_then(|expr| self.inferred.expr_types.get(expr)) {
            printer.print(ty);
        }
        printer
    }

    pub(super) fn is_unknown(&self, ty: Ty) -> bool {
        self.table.is_unknown(ty)
    }

    fn print(&self, ty: Ty, offset: TextSize) -> String {
        self.printer(offset).print(ty)
    }

    fn print_scheme(&self, scheme: &Scheme) -> String {
        let mut table = Table::inside_item();
        let ty = WeakVariables::default().instantiate(self.db, None, &mut table, scheme, true);
        Printer::new(self.db, &table, READABLE).print(ty)
    }

    /// The type of the expression or pattern that the path is the head of.
    fn type_at_path(&self, path: PathId) -> Option<Ty> {
        let Inferred { body, expr_types, pat_types, .. } = self.inferred;
        let in_expr = body.exprs.iter().find(|(_, expr)| match expr.kind {
            Expr::Name(head) | Expr::Construct { constructor: head, .. } | Expr::Field { field: head, .. } => {
                head == path
            }
            _ => false,
        });
        let in_pat = || {
            body.pats
                .iter()
                .find(|(_, pat)| matches!(pat.kind, Pat::Construct { constructor, .. } if constructor == path))
        };
        in_expr.map_or_else(|| pat_types.get(in_pat()?.0), |(expr, _)| expr_types.get(expr)).copied()
    }

    /// `here` is its type at a use.
    fn name(&self, resolution: Resolution, here: Option<Ty>, range: TextRange) -> Option<Description> {
        let (db, inferred) = (self.db, self.inferred);
        let here_text = here.map(|ty| self.print(ty, range.start()));
        let value = |name: String, general: String, is_general_here: bool| match here_text.clone() {
            Some(here) if here != general && !is_general_here => {
                (format!("{name} : {here}"), vec![("General type", format!("{name} : {general}"))])
            }
            here => (format!("{name} : {}", here.unwrap_or(general)), Vec::new()),
        };
        let (signature, details) = match resolution {
            Resolution::Local(binder) => match inferred.local_exceptions.get(&binder) {
                Some(exception) => (format!("exception {}", constructor_declaration(db, exception)), Vec::new()),
                None => {
                    let variable = inferred.variables.get(binder)?;
                    let name = value_name(&inferred.body.binders[binder].name);
                    value(name, self.print(variable.ty, range.start()), !variable.is_generalized)
                }
            },
            Resolution::Value(item, index) => {
                let found = &signature(db, item).values[index as usize];
                value(qualified(item.module(db), &found.name), self.print_scheme(&found.scheme), false)
            }
            Resolution::Exception(_) => {
                (format!("exception {}", constructor_declaration(db, resolution.constructor(db)?)), Vec::new())
            }
            Resolution::Constructor(id, _) => {
                let here = here_text.map(|here| ("Type here", here));
                let details = here.into_iter().chain([("Constructor of", type_declaration(db, id))]);
                (constructor_declaration(db, resolution.constructor(db)?), details.collect())
            }
            Resolution::Field(id, index) => {
                let field = &declaration(db, id).fields()[index as usize];
                let ty = here_text.unwrap_or_else(|| {
                    let mut table = Table::inside_item();
                    let types = field.scheme.instantiate_with(&mut table, true, &mut |table, _| table.variable());
                    Printer::new(db, &table, READABLE).print(types[1])
                });
                (format!("{} : {ty}", field.name), vec![("Field of", type_declaration(db, id))])
            }
            Resolution::Fold => return self.folding("fold", here?, range),
            Resolution::Unfold => return self.folding("unfold", here?, range),
            Resolution::Type(id) => (type_declaration(db, id), Vec::new()),
            Resolution::Module(module) => (format!("module {}", module.name()), Vec::new()),
        };
        Some(Description { explanation: None, range, signature, details })
    }

    fn folding(&self, name: &str, ty: Ty, range: TextRange) -> Option<Description> {
        let &[before, after] = self.table.arguments_of(ty, Head::Arrow)? else { return None };
        let mut printer = self.printer(range.start());
        let signature = format!("{name} : {}", printer.print(ty));
        Some(Description {
            explanation: None,
            range,
            signature,
            details: vec![("Before", printer.print(before)), ("After", printer.print(after))],
        })
    }

    fn binder(&self, binder: BinderId) -> Option<Description> {
        let exported = self.inferred.exports.iter().find(|&&(_, exported)| exported == binder);
        let resolution = exported.map_or(Resolution::Local(binder), |&(resolution, _)| resolution);
        self.name(resolution, None, self.inferred.body.binders[binder].range)
    }
}

pub(super) fn describe(db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
    let finished = Finished::new(db, item);
    let Inferred { body, resolutions, expr_types, pat_types, .. } = finished.inferred;
    // Just past a name counts as on it, unless another name starts there.
    for holds in [TextRange::contains, TextRange::contains_inclusive] {
        let is_here = |range: TextRange| !range.is_empty() && holds(range, offset);
        if let Some((binder, _)) = body.binders.iter().find(|(_, binder)| is_here(binder.range)) {
            return finished.binder(binder);
        }
        if let Some((id, path)) = body.paths.iter().rev().find(|(_, path)| is_here(path.range)) {
            return finished.name(*resolutions.get(id)?, finished.type_at_path(id), path.range);
        }
    }

    let mut folds = body.exprs.iter().filter(|(_, expr)| matches!(expr.kind, Expr::FoldAt(_)));
    if let Some((fold, expr)) = folds.find(|(_, expr)| expr.range.contains(offset)) {
        return finished.folding("fold", *expr_types.get(fold)?, expr.range);
    }

    let root = item.source(db).syntax.root();
    let mut tokens = root.text_range().contains_inclusive(offset).then(|| root.token_at_offset(offset))?;
    let token = tokens.by_ref().filter(|token| !token.kind().is_trivia()).last()?.text_range();
    let exprs = expr_types.iter().map(|(expr, &ty)| (body.exprs[expr].range, ty));
    let pats = pat_types.iter().map(|(pat, &ty)| (body.pats[pat].range, ty));
    let (range, ty) =
        exprs.chain(pats).filter(|(range, _)| range.contains_range(token)).min_by_key(|(range, _)| range.len())?;
    let signature = finished.print(ty, offset);
    (!finished.table.is_unknown(ty)).then(|| Description { explanation: None, range, signature, details: Vec::new() })
}
