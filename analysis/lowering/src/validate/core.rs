//! Checks what `core_ir` promises: a tree, well scoped, with jumps only in tail position.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Verdict, primitive_arity};
use crate::arithmetic::wrap;
use crate::core_ir::{Constant, ExprId, ExprKind, Lambda, LocalId, Statement, Unit};
use crate::deeper;

pub(crate) fn validate(unit: &Unit) -> Verdict {
    let (arities, seen, bound, scope) = Default::default();
    let mut checker = Checker { unit, arities, seen, bound, scope, may_define: false };
    for (name, lambda) in &unit.functions {
        let earlier = checker.arities.insert(name, Some(lambda.parameters.len() as u32));
        require!(earlier.is_none(), "`{name}` is defined twice");
    }
    unit.functions.iter().try_for_each(|(_, lambda)| checker.lambda(lambda))?;
    checker.may_define = true;
    unit.initializer.map_or(Ok(()), |body| checker.operand(body))
}

/// Identifies an expression that is not in tail position. All that is in tail position within it shares it.
type Region = ExprId;

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Value,
    Label { arity: usize, region: Region },
}

struct Checker<'a> {
    unit: &'a Unit,
    arities: FxHashMap<&'a str, Option<u32>>,
    seen: FxHashSet<ExprId>,
    bound: FxHashSet<LocalId>,
    scope: FxHashMap<LocalId, Meaning>,
    may_define: bool,
}

impl<'a> Checker<'a> {
    fn name(&self, local: LocalId) -> &'a str {
        &self.unit.locals[local].name
    }

    fn bind(&mut self, local: LocalId, meaning: Meaning) -> Verdict {
        require!(self.bound.insert(local), "`{}` is bound twice", self.name(local));
        self.scope.insert(local, meaning);
        Ok(())
    }

    fn with_values(&mut self, locals: &[LocalId], body: ExprId, region: Region) -> Verdict {
        locals.iter().try_for_each(|&local| self.bind(local, Meaning::Value))?;
        self.expr(body, region)?;
        self.unbind(locals);
        Ok(())
    }

    fn unbind(&mut self, locals: &[LocalId]) {
        for local in locals {
            self.scope.remove(local);
        }
    }

    fn lambda(&mut self, lambda: &Lambda) -> Verdict {
        require!(!lambda.parameters.is_empty(), "a function has no parameters");
        let outer = std::mem::replace(&mut self.may_define, false);
        self.with_values(&lambda.parameters, lambda.body, lambda.body)?;
        self.may_define = outer;
        Ok(())
    }

    fn operand(&mut self, id: ExprId) -> Verdict {
        self.expr(id, id)
    }

    fn operands(&mut self, ids: &[ExprId]) -> Verdict {
        ids.iter().try_for_each(|&id| self.operand(id))
    }

    fn global(&mut self, name: &'a str, arity: Option<u32>) -> Verdict {
        let is_consistent = *self.arities.entry(name).or_insert(arity) == arity && arity != Some(0);
        require!(is_consistent, "`{name}` is used with the wrong arity");
        Ok(())
    }

    fn expr(&mut self, id: ExprId, region: Region) -> Verdict {
        require!(self.seen.insert(id), "an expression has two parents");
        deeper(|| match &self.unit.exprs[id].kind {
            &ExprKind::Constant(Constant::Int { value, .. }) if wrap(value) != value => {
                Err(format!("{value} does not fit 63 bits"))
            }
            ExprKind::Constant(_) => Ok(()),
            ExprKind::Local(local) => {
                require!(self.scope.get(local) == Some(&Meaning::Value), "`{}` is not in scope", self.name(*local));
                Ok(())
            }
            ExprKind::Global(global) => self.global(&global.name, global.arity),
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::Apply { function, arguments } => {
                require!(!arguments.is_empty(), "an application has no arguments");
                self.operand(*function).and_then(|()| self.operands(arguments))
            }
            ExprKind::Sequence { statements, result } => self.sequence(statements, *result, region),
            &ExprKind::If { condition, then_branch, else_branch } => {
                self.operand(condition)?;
                self.expr(then_branch, region).and_then(|()| self.expr(else_branch, region))
            }
            ExprKind::Primitive { primitive, operands } => {
                primitive_arity(*primitive, operands.len()).and_then(|()| self.operands(operands))
            }
            ExprKind::Block { fields, .. } => self.operands(fields),
            &ExprKind::Field { block: operand, .. }
            | &ExprKind::Raise { exception: operand, .. }
            | &ExprKind::WithContinuation { receiver: operand } => self.operand(operand),
            &ExprKind::SetField { block, value, .. } => self.operands(&[block, value]),
            ExprKind::Join { label, parameters, target, body } => {
                self.bind(*label, Meaning::Label { arity: parameters.len(), region })?;
                self.with_values(parameters, *target, region)?;
                self.expr(*body, region).map(|()| self.unbind(&[*label]))
            }
            ExprKind::Jump { label, arguments } => {
                let name = self.name(*label);
                let Some(&Meaning::Label { arity, region: home }) = self.scope.get(label) else {
                    return Err(format!("the label `{name}` is not in scope"));
                };
                require!(home == region, "a jump to `{name}` is not in tail position");
                require!(arity == arguments.len(), "`{name}` is given {} arguments", arguments.len());
                self.operands(arguments)
            }
            &ExprKind::Try { body, value, on_value, exception, handler } => {
                self.operand(body)?;
                self.with_values(&[value], on_value, region)?;
                self.with_values(&[exception], handler, region)
            }
            ExprKind::Define { name, value } => {
                require!(self.may_define, "`{name}` is defined inside a function");
                self.global(name, None).and_then(|()| self.operand(*value))
            }
        })
    }

    fn sequence(&mut self, statements: &[Statement], result: ExprId, region: Region) -> Verdict {
        let mut locals = Vec::new();
        for statement in statements {
            match statement {
                &Statement::Let(local, value) => {
                    self.operand(value)?;
                    self.bind(local, Meaning::Value)?;
                    locals.push(local);
                }
                Statement::Functions(group) => {
                    locals.extend(group.iter().map(|(local, _)| local));
                    group.iter().try_for_each(|&(local, _)| self.bind(local, Meaning::Value))?;
                    group.iter().try_for_each(|(_, lambda)| self.lambda(lambda))?;
                }
                &Statement::Do(effect) => self.operand(effect)?,
            }
        }
        self.expr(result, region).map(|()| self.unbind(&locals))
    }
}
