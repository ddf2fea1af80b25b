//! Gives each variable of a Core unit a slot in its function's frame, and finds what each lambda captures.

use cutaway_lowering::core_ir::{ExprId, ExprKind, Lambda, LocalId, Statement, Unit};
use cutaway_lowering::deeper;
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Slots<'a> {
    /// Where each variable is bound.
    pub(super) of_binder: ArenaMap<LocalId, usize>,
    /// Where each [`ExprKind::Local`] is read.
    pub(super) of_use: ArenaMap<ExprId, usize>,
    /// The parameters and the target of each join.
    pub(super) joins: ArenaMap<LocalId, (&'a [LocalId], ExprId)>,
    /// Every lambda, and the initializer.
    pub(super) procedures: Vec<Procedure>,
}

/// The parameters take the first slots.
pub(super) struct Procedure {
    pub(super) body: ExprId,
    pub(super) arity: usize,
    pub(super) frame_size: usize,
    /// For each free variable, its slot in the frame that makes the closure, and its slot in this one.
    pub(super) captures: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Frame {
    slots: FxHashMap<LocalId, usize>,
    free: Vec<(LocalId, usize)>,
}

impl Frame {
    fn slot_of(&mut self, local: LocalId) -> usize {
        let next = self.slots.len();
        *self.slots.entry(local).or_insert_with(|| {
            self.free.push((local, next));
            next
        })
    }
}

impl<'a> Slots<'a> {
    pub(super) fn new(unit: &'a Unit) -> Self {
        let mut slots = Self::default();
        unit.functions.iter().for_each(|(_, lambda)| slots.lambda(unit, lambda, &mut Frame::default()));
        if let Some(body) = unit.initializer {
            slots.procedure(unit, &[], body, &mut Frame::default());
        }
        slots
    }

    fn lambda(&mut self, unit: &'a Unit, lambda: &Lambda, outer: &mut Frame) {
        self.procedure(unit, &lambda.parameters, lambda.body, outer);
    }

    fn procedure(&mut self, unit: &'a Unit, parameters: &[LocalId], body: ExprId, outer: &mut Frame) {
        let mut frame = Frame::default();
        self.bind(parameters, &mut frame);
        self.visit(unit, &[body], &mut frame);
        let captures = frame.free.iter().map(|&(local, slot)| (outer.slot_of(local), slot)).collect();
        self.procedures.push(Procedure { body, arity: parameters.len(), frame_size: frame.slots.len(), captures });
    }

    fn bind(&mut self, locals: &[LocalId], frame: &mut Frame) {
        for &local in locals {
            self.of_binder.insert(local, frame.slots.len());
            frame.slots.insert(local, frame.slots.len());
        }
    }

    fn visit(&mut self, unit: &'a Unit, ids: &[ExprId], frame: &mut Frame) {
        for &id in ids {
            deeper(|| match &unit.exprs[id].kind {
                &ExprKind::Local(local) => drop(self.of_use.insert(id, frame.slot_of(local))),
                ExprKind::Lambda(lambda) => self.lambda(unit, lambda, frame),
                ExprKind::Sequence { statements, result } => {
                    statements.iter().for_each(|statement| self.statement(unit, statement, frame));
                    self.visit(unit, &[*result], frame);
                }
                &ExprKind::If { condition, then_branch, else_branch } => {
                    self.visit(unit, &[condition, then_branch, else_branch], frame);
                }
                ExprKind::Join { label, parameters, target, body } => {
                    self.joins.insert(*label, (parameters, *target));
                    self.bind(parameters, frame);
                    self.visit(unit, &[*target, *body], frame);
                }
                &ExprKind::Try { body, value, on_value, exception, handler } => {
                    self.bind(&[value, exception], frame);
                    self.visit(unit, &[body, on_value, handler], frame);
                }
                kind => (0..).map_while(|index| operand(kind, index)).for_each(|id| self.visit(unit, &[id], frame)),
            });
        }
    }

    fn statement(&mut self, unit: &'a Unit, statement: &Statement, frame: &mut Frame) {
        match statement {
            &Statement::Let(local, value) => {
                self.bind(&[local], frame);
                self.visit(unit, &[value], frame);
            }
            Statement::Functions(group) => {
                group.iter().for_each(|&(local, _)| self.bind(&[local], frame));
                group.iter().for_each(|(_, lambda)| self.lambda(unit, lambda, frame));
            }
            &Statement::Do(effect) => self.visit(unit, &[effect], frame),
        }
    }
}

/// The parts of an expression that are always evaluated before it does its own work, in order.
pub(super) fn operand(kind: &ExprKind, index: usize) -> Option<ExprId> {
    match *kind {
        ExprKind::Apply { function, ref arguments } => {
            index.checked_sub(1).map_or(Some(function), |index| arguments.get(index).copied())
        }
        ExprKind::Primitive { operands: ref all, .. }
        | ExprKind::Block { fields: ref all, .. }
        | ExprKind::Jump { arguments: ref all, .. } => all.get(index).copied(),
        ExprKind::SetField { block, value, .. } => [block, value].get(index).copied(),
        ExprKind::If { condition: only, .. }
        | ExprKind::Field { block: only, .. }
        | ExprKind::Raise { exception: only, .. }
        | ExprKind::WithContinuation { receiver: only }
        | ExprKind::Try { body: only, .. }
        | ExprKind::Define { value: only, .. } => (index == 0).then_some(only),
        _ => None,
    }
}
