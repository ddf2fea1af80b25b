//! Prints the value of an FL program's last expression. Core has no types, so the library's printer is given a
//! description of the type as data.

use cutaway_lowering::core_ir::{self as core, ExprKind, Global};
use cutaway_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::db::{Db, File, Item};
use crate::fl::hir;
use crate::fl::inference::infer;
use crate::fl::signature::{Definition, declaration, is_abstract, signature};
use crate::fl::weak::WeakVariables;
use crate::scope::{Namespace, file_scope, library_item, nameless_item_name};
use crate::types::{Builtin, Head, Scheme, Shape, Table, Ty, TypeId};

/// The item of that expression, and a unit that prints its value.
pub(super) fn print_result(db: &dyn Db, file: File) -> Option<(Item, Elaborator<'_>)> {
    let (item, expr) = file_scope(db, file).items().iter().rev().find_map(|&item| match infer(db, item).body.item {
        hir::Item::Expr(expr) => Some((item, expr)),
        _ => None,
    })?;
    let inferred = infer(db, item);
    let mut table = Table::inside_item();
    let ty = WeakVariables::default().instantiate(db, None, &mut table, inferred.result.as_ref()?, false);
    if table.arguments_of(ty, Builtin::Unit).is_some() {
        return None;
    }

    let (mut out, range) = (Elaborator::new(db, item), inferred.body.exprs[expr].range);
    let value = out.add(ExprKind::Global(Global { name: nameless_item_name(db, item).clone(), arity: None }), range);
    out.unit.initializer = Some(out.print_value(&table, ty, value, range));
    Some((item, out))
}

impl Elaborator<'_> {
    /// Prints a value of that type, and a line end.
    pub(super) fn print_value(&mut self, table: &Table, ty: Ty, value: core::ExprId, range: TextRange) -> core::ExprId {
        let mut describer = Describer { out: self, range, named: Vec::new(), indices: FxHashMap::default() };
        let shape = describer.shape(table, ty, &[]);
        let mut declarations = Vec::new();
        while let Some(&id) = describer.named.get(declarations.len()) {
            declarations.push(describer.declaration(id));
        }
        let declarations = self.array(declarations, range);
        self.call_library(("RuntimePrint", "print_value"), vec![declarations, shape, value], range)
    }
}

struct Describer<'a, 'db> {
    out: &'a mut Elaborator<'db>,
    range: TextRange,
    /// The declared types met so far, and the index of each.
    named: Vec<TypeId>,
    indices: FxHashMap<TypeId, usize>,
}

impl Describer<'_, '_> {
    /// Applies a constructor of `RuntimePrint`.
    fn build(&mut self, name: &str, fields: Vec<core::ExprId>) -> core::ExprId {
        let item = library_item(self.out.db, "RuntimePrint", Namespace::Constructor, name);
        let types = item.iter().flat_map(|&item| &signature(self.out.db, item).types);
        match types.flat_map(|declaration| declaration.constructors()).find(|constructor| constructor.name == name) {
            Some(found) if fields.is_empty() => self.out.labelled_int(found.tag.into(), Some(name.into()), self.range),
            Some(found) => self.out.block(found.tag, Some(name), fields, self.range),
            None => self.out.broken(self.range),
        }
    }

    fn shapes(&mut self, table: &Table, types: &[Ty], parameters: &[Ty]) -> core::ExprId {
        let shapes = types.iter().map(|&ty| self.shape(table, ty, parameters)).collect();
        self.out.list(shapes, self.range)
    }

    fn shape(&mut self, table: &Table, ty: Ty, parameters: &[Ty]) -> core::ExprId {
        let (name, fields) = match table.expanded_shape(ty) {
            Shape::Variable { .. } => match parameters.iter().position(|&parameter| parameter == table.expand(ty)) {
                Some(index) => ("Parameter", vec![self.out.int(index as i64, self.range)]),
                None => ("Poly", Vec::new()),
            },
            Shape::Apply(Head::Arrow | Head::Procedure, _) => ("Function", Vec::new()),
            Shape::Apply(Head::Record(_) | Head::Cell | Head::Symbol, _) => ("Abstract", Vec::new()),
            Shape::Apply(Head::Mu(_), body) => ("Mu", vec![self.shape(table, body[0], parameters)]),
            Shape::Apply(Head::Bound(index), _) => ("Bound", vec![self.out.int(index.into(), self.range)]),
            Shape::Apply(Head::Masked(mask), parts) => {
                let shape = |(field, &part): (u32, &Ty)| {
                    if mask.has(field) { self.build("Masked", Vec::new()) } else { self.shape(table, part, parameters) }
                };
                let shapes = (1..).zip(parts).map(shape).collect();
                ("Tuple", vec![self.out.list(shapes, self.range)])
            }
            Shape::Apply(Head::Tuple, parts) => ("Tuple", vec![self.shapes(table, parts, parameters)]),
            Shape::Apply(Head::Named(id) | Head::Alias(id), arguments) => match id {
                TypeId::Builtin(Builtin::Int) => ("Int", Vec::new()),
                TypeId::Builtin(Builtin::Char) => ("Char", Vec::new()),
                TypeId::Builtin(Builtin::String) => ("String", Vec::new()),
                TypeId::Builtin(Builtin::Bytes) => ("Bytes", Vec::new()),
                TypeId::Builtin(Builtin::Float) => ("Float", Vec::new()),
                TypeId::Builtin(builtin @ (Builtin::Int32 | Builtin::Int64)) => {
                    let name = if builtin == Builtin::Int32 { "int32_literal" } else { "int64_literal" };
                    ("Numeral", vec![self.out.library_value(("RuntimePrint", name), self.range)])
                }
                TypeId::Builtin(Builtin::Exn) => ("Exception", Vec::new()),
                TypeId::Builtin(Builtin::List) => ("List", vec![self.shape(table, arguments[0], parameters)]),
                TypeId::Builtin(Builtin::Array) => ("Array", vec![self.shape(table, arguments[0], parameters)]),
                TypeId::Builtin(Builtin::Lazy) => ("Lazy", vec![self.shape(table, arguments[0], parameters)]),
                _ if is_abstract(self.out.db, id) => ("Abstract", Vec::new()),
                _ => {
                    let index = *self.indices.entry(id).or_insert(self.named.len());
                    self.named.extend((index == self.named.len()).then_some(id));
                    ("Named", vec![self.out.int(index as i64, self.range), self.shapes(table, arguments, parameters)])
                }
            },
        };
        self.build(name, fields)
    }

    fn declaration(&mut self, id: TypeId) -> core::ExprId {
        let (kind, members): (_, Vec<(&str, &Scheme)>) = match &declaration(self.out.db, id).definition {
            Definition::Variant(constructors) => {
                ("Variant", constructors.iter().map(|it| (&*it.name, &it.scheme)).collect())
            }
            Definition::Record(fields) => ("Record", fields.iter().map(|it| (&*it.name, &it.scheme)).collect()),
            Definition::Abstract | Definition::Alias(_) => return self.out.broken(self.range),
        };
        let members = members.into_iter().map(|(name, scheme)| {
            let mut table = Table::inside_item();
            let types = scheme.instantiate(&mut table);
            let parameters = table.arguments_of(types[0], Head::Named(id)).unwrap_or_default();
            let shape = if kind == "Record" {
                self.shape(&table, types[1], parameters)
            } else {
                self.shapes(&table, &types[1..], parameters)
            };
            let name = self.out.string(name, self.range);
            self.out.block(0, None, vec![name, shape], self.range)
        });
        let members = members.collect();
        let members = self.out.list(members, self.range);
        self.build(kind, vec![members])
    }
}
