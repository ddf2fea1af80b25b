//! Expressions, other than functions, bindings and matches.

use cutaway_lowering::core_ir::{self as core, ExprKind, Statement};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;

use super::{Elaborator, Place, exception_name};
use crate::fl::hir::{BinderId, Expr, ExprId, PatId, PathId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::declaration;

/// A longer literal is built element by element, so that few values are live at once.
const SHORT_LITERAL: usize = 16;

impl Elaborator<'_> {
    pub(super) fn exprs(&mut self, exprs: &[ExprId]) -> Vec<core::ExprId> {
        exprs.iter().map(|&expr| self.expr(expr)).collect()
    }

    pub(super) fn expr(&mut self, expr: ExprId) -> core::ExprId {
        let range = self.body.exprs[expr].range;
        self.form(expr, range).unwrap_or_else(|| self.broken(range))
    }

    fn form(&mut self, expr: ExprId, range: TextRange) -> Option<core::ExprId> {
        Some(match &self.body.exprs[expr].kind {
            Expr::Unknown(_) | Expr::Hole => return None,
            Expr::Literal(literal) if self.inferred.rare_formats.contains(&expr) => {
                let format = self.literal(literal, range);
                self.call_library(("RuntimeRareConversion", "enable"), vec![format], range)
            }
            Expr::Literal(literal) => self.literal(literal, range),
            Expr::Name(_) | Expr::FoldAt(_) if self.external(expr).is_some() => self.apply(expr, &[], range),
            Expr::FoldAt(_) => return None,
            // Comparison and hashing see masked fields too, and accept an integer anywhere.
            Expr::Malloc(_) => {
                let fields =
                    (0..self.tuple_width(expr)?).map(|_| self.labelled_int(0, Some("_".into()), range)).collect();
                self.block(0, None, fields, range)
            }
            Expr::Select { field, tuple, value: None } => {
                let block = self.expr(*tuple);
                self.add(ExprKind::Field { block, index: field.checked_sub(1)? }, range)
            }
            Expr::Select { field, tuple, value: Some(value) } => {
                let (mut statements, old) = (Vec::new(), self.expr(*tuple));
                let old = self.name("tuple", old, &mut statements);
                let fields = (0..self.tuple_width(expr)?).map(|index| {
                    if index + 1 == *field { self.expr(*value) } else { self.field_of(old, index, range) }
                });
                let fields = fields.collect();
                let filled = self.block(0, None, fields, range);
                self.sequence(statements, filled, range)
            }
            Expr::Name(path) => match *self.inferred.resolutions.get(*path)? {
                Resolution::Local(binder) => self.variable(binder, range),

                Resolution::Value(item, index) => self.global(item, index, range),
                _ => return None,
            },
            Expr::Construct { constructor, argument } => self.construct(*constructor, *argument, range)?,
            Expr::Tuple(parts) => {
                let parts = self.exprs(parts);
                self.in_order(parts, range, |this, parts| this.block(0, None, parts, range))
            }
            Expr::List(elements) => {
                let elements = self.exprs(elements);
                self.list(elements, range)
            }
            Expr::Array(elements) => {
                let elements = self.exprs(elements);
                self.array(elements, range)
            }
            Expr::Record { base, fields } => self.record(*base, fields, range)?,
            Expr::Field { record, field } => {
                let (block, index) = (self.expr(*record), self.field_index(*field)?);
                self.add(ExprKind::Field { block, index }, range)
            }
            Expr::SetField { record, field, value } => {
                let (operands, index) = (self.exprs(&[*record, *value]), self.field_index(*field)?);
                self.in_order(operands, range, |this, it| {
                    this.add(ExprKind::SetField { block: it[0], index, value: it[1] }, range)
                })
            }
            Expr::Apply { function, arguments } => self.apply(*function, arguments, range),
            Expr::Sequence(_) | Expr::Let { .. } | Expr::LetException { .. } => self.statements(expr),
            Expr::Open { body: inner, .. } | Expr::Annotated { inner, .. } => self.expr(*inner),
            Expr::Fun { .. } | Expr::Function(_) => {
                let lambda = self.lambda(expr)?;
                self.add(ExprKind::Lambda(lambda), range)
            }
            Expr::Match { scrutinee, cases } => self.match_expr(*scrutinee, cases, range),
            Expr::Try { body, cases } => self.try_expr(*body, cases, range),
            Expr::If { condition, then_branch, else_branch } => {
                let (condition, then_branch) = (self.expr(*condition), self.expr(*then_branch));
                let else_branch = match else_branch {
                    Some(branch) => self.expr(*branch),
                    None => self.unit_value(range),
                };
                self.branch(condition, then_branch, else_branch, range)
            }
            Expr::While { condition, body } => self.while_loop(*condition, *body, range),
            Expr::For { counter, first, last, is_downward, body } => {
                self.for_loop(*counter, [*first, *last], *is_downward, *body, range)
            }
            Expr::Assert(condition) => {
                let failure = self.raise_located("Assert_failure", range);
                let (condition, success) = (self.expr(*condition), self.unit_value(range));
                self.branch(condition, success, failure, range)
            }
            Expr::Lazy(body) => {
                let body = self.expr(*body);
                self.delay(body, range)
            }
        })
    }

    /// As in OCaml, a constant, a variable or a function is not delayed.
    pub(super) fn delay(&mut self, body: core::ExprId, range: TextRange) -> core::ExprId {
        if let ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Lambda(_) =
            self.unit.exprs[body].kind
            && !self.is_delayed_variable(&self.unit.exprs[body].kind)
        {
            return self.call_library(("Lazy", "from_val"), vec![body], range);
        }
        let parameters = vec![self.unit.local("_")];
        let thunk = self.add(ExprKind::Lambda(core::Lambda { parameters, body, range }), range);
        self.call_library(("Runtime", "make_lazy"), vec![thunk], range)
    }

    pub(super) fn variable(&mut self, binder: BinderId, range: TextRange) -> core::ExprId {
        match self.places.get(binder).cloned() {
            _ if self.unborn.contains(&binder) => self.unit_value(range),
            Some(Place::Local(local)) => self.local(local, range),
            Some(Place::Global(global)) => self.add(ExprKind::Global(global), range),
            None => self.broken(range),
        }
    }

    fn construct(&mut self, path: PathId, argument: Option<ExprId>, range: TextRange) -> Option<core::ExprId> {
        let resolution = *self.inferred.resolutions.get(path)?;
        let (constructor, identity) = match resolution {
            Resolution::Local(binder) => {
                (self.inferred.local_exceptions.get(&binder)?, Some(self.variable(binder, range)))
            }
            Resolution::Exception(item) => {
                (resolution.constructor(self.db)?, Some(self.string(exception_name(self.db, item), range)))
            }
            _ => (resolution.constructor(self.db)?, None),
        };
        let mut fields = Vec::from_iter(identity);
        fields.extend(self.exprs(&self.body.argument_exprs(argument, constructor.arity())));
        Some(if fields.is_empty() {
            self.labelled_int(constructor.tag.into(), Some(constructor.name.clone()), range)
        } else {
            self.in_order(fields, range, |this, fields| {
                this.block(constructor.tag, Some(&constructor.name), fields, range)
            })
        })
    }

    pub(super) fn list(&mut self, mut elements: Vec<core::ExprId>, range: TextRange) -> core::ExprId {
        let empty = self.labelled_int(0, Some("[]".into()), range);
        if elements.len() <= SHORT_LITERAL {
            return self.in_order(elements, range, |this, elements| {
                elements.into_iter().rfold(empty, |tail, head| this.block(0, Some("::"), vec![head, tail], range))
            });
        }
        let from_the_left = self.dialect == Dialect::Fl && !elements.iter().all(|element| self.inert.contains(element));
        if !from_the_left {
            elements.reverse();
        }
        let mut statements = Vec::new();
        let mut list = elements.into_iter().fold(empty, |tail, head| {
            let range = self.unit.exprs[head].range;
            let longer = self.block(0, Some("::"), vec![head, tail], range);
            let local = self.name("list", longer, &mut statements);
            self.local(local, range)
        });
        if from_the_left {
            list = self.call_library(("List", "rev"), vec![list], range);
        }
        self.sequence(statements, list, range)
    }

    pub(super) fn array(&mut self, elements: Vec<core::ExprId>, range: TextRange) -> core::ExprId {
        if elements.is_empty() {
            let operands = [self.int(0, range), self.unit_value(range)];
            return self.primitive(Primitive::BlockMake, operands, range);
        }
        if elements.len() > SHORT_LITERAL {
            let list = self.list(elements, range);
            return self.call_library(("Array", "of_list"), vec![list], range);
        }
        self.in_order(elements, range, |this, elements| this.mutable_block(0, Some("array"), elements, range))
    }

    fn tuple_width(&self, expr: ExprId) -> Option<u32> {
        Some(self.inferred.table.tuple(*self.inferred.expr_types.get(expr)?)?.1.len() as u32)
    }

    fn field_index(&self, path: PathId) -> Option<u32> {
        if let Resolution::Field(_, index) = self.inferred.resolutions.get(path)? { Some(*index) } else { None }
    }

    fn record(&mut self, base: Option<ExprId>, fields: &[(PathId, ExprId)], range: TextRange) -> Option<core::ExprId> {
        let &Resolution::Field(id, _) = self.inferred.resolutions.get(fields[0].0)? else { return None };
        let declaration = declaration(self.db, id);
        let mut statements = Vec::new();
        let base = base.map(|base| self.expr(base)).map(|base| self.name("record", base, &mut statements));
        let mut values = vec![None; declaration.fields().len()];
        let is_in_order = fields.is_sorted_by_key(|&(path, _)| self.field_index(path));
        for &(path, value) in fields {
            let mut value = self.expr(value);
            // FL goes by the order in the source, OCaml by that of the declaration.
            if self.dialect == Dialect::Fl && !is_in_order {
                self.evaluate(&mut value, &mut statements);
            }
            values[self.field_index(path)? as usize] = Some(value);
        }
        let values = (0..).zip(values).map(|(index, value)| value.or_else(|| Some(self.field_of(base?, index, range))));
        let values = values.collect::<Option<_>>()?;
        let (label, mutable) =
            (Some(declaration.name.clone()), declaration.fields().iter().any(|field| field.is_mutable));
        let record = self.in_order(values, range, |this, fields| {
            this.add(ExprKind::Block { tag: 0, label, mutable, fields }, range)
        });
        Some(self.sequence(statements, record, range))
    }

    fn while_loop(&mut self, condition: ExprId, body: ExprId, range: TextRange) -> core::ExprId {
        let label = self.unit.local("while");
        let (condition, body, again) = (self.expr(condition), self.expr(body), self.jump(label, Vec::new(), range));
        let (round, done) = (self.sequence(vec![Statement::Do(body)], again, range), self.unit_value(range));
        let (target, body) = (self.branch(condition, round, done, range), self.jump(label, Vec::new(), range));
        self.add(ExprKind::Join { label, parameters: Vec::new(), target, body }, range)
    }

    /// Stops on reaching the last value, not on passing it, since the step past `max_int` wraps.
    fn for_loop(
        &mut self,
        counter: PatId,
        bounds: [ExprId; 2],
        is_downward: bool,
        body: ExprId,
        range: TextRange,
    ) -> core::ExprId {
        let mut statements = Vec::new();
        let [first, last] = [("first", bounds[0]), ("last", bounds[1])].map(|(hint, bound)| {
            let bound = self.expr(bound);
            self.name(hint, bound, &mut statements)
        });
        let (label, counter) = (self.unit.local("for"), self.parameter(counter));
        let (is_empty, step) = if is_downward {
            (Primitive::IntLess, Primitive::IntSub)
        } else {
            (Primitive::IntGreater, Primitive::IntAdd)
        };
        let body = self.expr(body);

        let operands = [self.local(counter, range), self.int(1, range)];
        let next = self.primitive(step, operands, range);
        let operands = [self.local(counter, range), self.local(last, range)];
        let is_last = self.primitive(Primitive::Same, operands, range);
        let (done, again) = (self.unit_value(range), self.jump(label, vec![next], range));
        let rest = self.branch(is_last, done, again, range);
        let target = self.sequence(vec![Statement::Do(body)], rest, range);

        let operands = [self.local(first, range), self.local(last, range)];
        let is_empty = self.primitive(is_empty, operands, range);
        let (done, first) = (self.unit_value(range), self.local(first, range));
        let start = self.jump(label, vec![first], range);
        let body = self.branch(is_empty, done, start, range);
        let whole = self.add(ExprKind::Join { label, parameters: vec![counter], target, body }, range);
        self.sequence(statements, whole, range)
    }
}
