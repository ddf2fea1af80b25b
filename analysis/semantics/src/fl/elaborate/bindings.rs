//! `let` and `let rec`, local and at the top level.

use cutaway_lowering::core_ir::{self as core, ExprKind, Global, LocalId, Statement};
use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;

use super::{Elaborator, Place};
use crate::fl::hir::{BinderId, Binding, Bindings, Case, Expr, ExprId, Pat};
use crate::fl::recursion::{Allocation, Recursion, Size};

impl<'db> Elaborator<'db> {
    /// A chain of `let`s and `;`s as one flat sequence.
    pub(super) fn statements(&mut self, mut expr: ExprId) -> core::ExprId {
        let (mut statements, range) = (Vec::new(), self.body.exprs[expr].range);
        let result = loop {
            expr = match &self.body.exprs[expr].kind {
                Expr::Sequence(steps) => {
                    let (before, last) = (&steps[..steps.len() - 1], steps[steps.len() - 1]);
                    statements.extend(self.exprs(before).into_iter().map(Statement::Do));
                    last
                }
                Expr::LetException { variant, body } => {
                    let name = &self.body.binders[variant.name];
                    let text = self.string(&name.name, name.range);
                    let identity = self.call_library(("Runtime", "fresh_exception_name"), vec![text], name.range);
                    self.bind(variant.name, identity, &mut statements);
                    *body
                }
                Expr::Let { bindings, body } if bindings.is_recursive => {
                    self.recursive_bindings(&bindings.list, &mut statements);
                    *body
                }
                Expr::Let { bindings, body } if self.matches_tuple_at_once(bindings) => {
                    let binding = &bindings.list[0];
                    let case = Case { pattern: binding.pattern, guard: None, body: *body };
                    break self.match_expr(binding.value, &[case], self.body.exprs[expr].range);
                }
                Expr::Let { bindings, body } => {
                    let rest = self.simple_bindings(&bindings.list, &mut statements);
                    if !rest.is_empty() {
                        let whole = (bindings.list.len() == 1).then(|| self.body.exprs[expr].range);
                        break self.matching_bindings(rest, whole, &mut |this| this.expr(*body));
                    }
                    *body
                }
                _ => break self.expr(expr),
            };
        };
        self.sequence(statements, result, range)
    }

    /// Whether OCaml evaluates the right side as a `match` does its tuple: from the left.
    fn matches_tuple_at_once(&self, bindings: &Bindings) -> bool {
        self.dialect == Dialect::OCaml
            && self.body.reads_as_match(bindings)
            && matches!(self.body.exprs[self.body.bare(bindings.list[0].value)].kind, Expr::Tuple(_))
    }

    /// Gives the name its value, in a global if one has been set aside for it.
    fn bind(&mut self, binder: BinderId, value: core::ExprId, statements: &mut Vec<Statement>) {
        let name = &self.body.binders[binder];
        if let Some(Place::Global(global)) = self.places.get(binder) {
            let define = ExprKind::Define { name: global.name.clone(), value };
            statements.push(Statement::Do(self.add(define, name.range)));
        } else {
            let local = self.unit.local(name.name.clone());
            self.places.insert(binder, Place::Local(local));
            statements.push(Statement::Let(local, value));
        }
    }

    /// Binds what the source wrote after `let name =`, which a strategy may put off unless it is a value already.
    fn bind_right_side(&mut self, binder: BinderId, value: core::ExprId, statements: &mut Vec<Statement>) {
        self.bind(binder, value, statements);
        if !matches!(self.unit.exprs[value].kind, ExprKind::Constant(_) | ExprKind::Lambda(_)) {
            self.delay_operand(value);
            if let Some(&Place::Local(local)) = self.places.get(binder) {
                self.delay_variable(local);
            }
        }
    }

    /// Takes the leading bindings that need no match. Gives the rest.
    fn simple_bindings(&mut self, bindings: &'db [Binding], statements: &mut Vec<Statement>) -> &'db [Binding] {
        for (index, binding) in bindings.iter().enumerate() {
            let discards = match self.body.pats[binding.pattern].kind {
                Pat::Construct { constructor, .. } => self.body.paths[constructor].name == "()",
                Pat::Wildcard => true,
                _ => false,
            };
            let binder = self.body.sole_binder(binding.pattern);
            if binder.is_none() && !discards {
                return &bindings[index..];
            }
            if !self.define_global_function(binding) {
                let value = self.expr(binding.value);
                match binder {
                    Some(binder) => self.bind_right_side(binder, value, statements),
                    None => statements.push(Statement::Do(value)),
                }
            }
        }
        &[]
    }

    /// Binds them one after another, around what `inside` builds. A failure is at `whole`, or else at its pattern.
    fn matching_bindings(
        &mut self,
        bindings: &'db [Binding],
        whole: Option<TextRange>,
        inside: &mut dyn FnMut(&mut Self) -> core::ExprId,
    ) -> core::ExprId {
        let mut statements = Vec::new();
        let Some((first, rest)) = self.simple_bindings(bindings, &mut statements).split_first() else {
            let result = inside(self);
            return self.sequence(statements, result, self.unit.exprs[result].range);
        };
        let mut binders = Vec::new();
        self.body.binders_of(first.pattern, &mut binders);
        let globals: Vec<_> =
            binders.iter().filter_map(|&binder| Some((binder, self.places.remove(binder)?))).collect();
        let value = self.expr(first.value);
        let value = self.name("value", value, &mut statements);
        let range = self.body.pats[first.pattern].range;
        let result = self.destructure(&[(first.pattern, value, whole.unwrap_or(range))], &mut |this| {
            let mut definitions = Vec::new();
            for (binder, global) in &globals {
                let value = this.variable(*binder, range);
                this.places.insert(*binder, global.clone());
                this.bind(*binder, value, &mut definitions);
            }
            let result = this.matching_bindings(rest, None, inside);
            this.sequence(definitions, result, range)
        });
        self.sequence(statements, result, first.range)
    }

    /// Tells whether the binding is of a top-level function.
    fn define_global_function(&mut self, binding: &Binding) -> bool {
        let place = self.body.sole_binder(binding.pattern).and_then(|binder| self.places.get(binder));
        let Some(Place::Global(Global { name, arity: Some(_) })) = place.cloned() else { return false };
        let lambda = self.lambda(binding.value);
        self.unit.functions.extend(lambda.map(|lambda| (name, core::Lambda { range: binding.range, ..lambda })));
        true
    }

    pub(super) fn top_level_bindings(&mut self, bindings: &'db Bindings, globals: &[Global]) {
        for (&(_, binder), global) in self.inferred.exports.iter().zip(globals) {
            self.places.insert(binder, Place::Global(global.clone()));
        }
        let (mut statements, range) = (Vec::new(), bindings.list[0].range);
        let mut rest = &[][..];
        if bindings.is_recursive {
            self.recursive_bindings(&bindings.list, &mut statements);
        } else {
            rest = self.simple_bindings(&bindings.list, &mut statements);
        }
        let result = match statements.last() {
            _ if !rest.is_empty() => self.matching_bindings(rest, None, &mut |this| this.unit_value(range)),
            Some(&Statement::Do(last)) => {
                statements.pop();
                last
            }
            _ => return,
        };
        self.unit.initializer = Some(self.sequence(statements, result, range));
    }

    /// A value that is not a function first gets a stand-in, which the others may store but not inspect. Once they
    /// all exist, it is made equal to the real value.
    fn recursive_bindings(&mut self, bindings: &'db [Binding], statements: &mut Vec<Statement>) {
        let inferred = self.inferred;
        let recursion =
            Recursion { db: self.db, dialect: self.dialect, body: self.body, inferred, table: &inferred.table };
        let group: Vec<_> = bindings.iter().filter_map(|it| Some((self.body.sole_binder(it.pattern)?, it))).collect();
        let mut functions = Vec::new();
        let mut values = Vec::new();
        self.unborn.extend(group.iter().map(|&(binder, _)| binder));
        for &(binder, binding) in &group {
            if self.body.is_function(binding.value) {
                let local = (!self.places.contains_idx(binder)).then(|| self.parameter(binding.pattern));
                functions.push((local, binding));
            } else if let Some(Size::Allocated(allocation)) = recursion.size(binding.value) {
                let (cell, stand_in) = self.stand_in(allocation, binding.range, statements);
                self.bind(binder, stand_in, statements);
                values.push((cell, allocation, binding));
            } else {
                // The checker has seen that its value holds none of the group.
                let value = self.expr(binding.value);
                self.bind_right_side(binder, value, statements);
            }
        }
        for (binder, _) in &group {
            self.unborn.remove(binder);
        }
        let local_functions = functions.into_iter().filter_map(|(local, binding)| {
            self.define_global_function(binding);
            Some((local?, self.lambda(binding.value)?))
        });
        let local_functions: Vec<_> = local_functions.collect();
        statements.extend((!local_functions.is_empty()).then_some(Statement::Functions(local_functions)));
        for (cell, allocation, binding) in values {
            let (value, range) = (self.expr(binding.value), binding.range);
            let value = self.name("value", value, statements);
            let fields = match allocation {
                Allocation::Block { size, .. } => (0..size).map(|index| self.field_of(value, index, range)).collect(),
                Allocation::Function | Allocation::Lazy => vec![self.local(value, range)],
            };
            for (index, value) in (0..).zip(fields) {
                let block = self.local(cell, range);
                statements.push(Statement::Do(self.add(ExprKind::SetField { block, index, value }, range)));
            }
        }
    }

    /// The block to fill in later, and the stand-in: that block, or something that forwards to what it will hold.
    fn stand_in(
        &mut self,
        allocation: Allocation,
        range: TextRange,
        statements: &mut Vec<Statement>,
    ) -> (LocalId, core::ExprId) {
        let (tag, size) = if let Allocation::Block { tag, size } = allocation { (tag, size) } else { (0, 1) };
        let fields = (0..size).map(|_| self.unit_value(range)).collect();
        let cell = self.mutable_block(tag, None, fields, range);
        let cell = self.name("cell", cell, statements);
        let stand_in = match allocation {
            Allocation::Block { .. } => self.local(cell, range),
            Allocation::Function => {
                let parameter = self.unit.local("arg");
                let (function, arguments) = (self.field_of(cell, 0, range), vec![self.local(parameter, range)]);
                self.delay_variable(parameter);
                self.delay_operand(arguments[0]);
                let body = self.add(ExprKind::Apply { function, arguments }, range);
                self.add(ExprKind::Lambda(core::Lambda { parameters: vec![parameter], body, range }), range)
            }
            Allocation::Lazy => {
                let real = self.field_of(cell, 0, range);
                let forced = self.call_library(("Lazy", "force"), vec![real], range);
                self.delay(forced, range)
            }
        };
        (cell, stand_in)
    }
}
