//! Binding, reading and assigning variables, under either scoping.

use cutaway_lowering::core_ir::{self as core, ExprKind, Global, LocalId, Statement};
use cutaway_lowering::primitive::Primitive;
use smol_str::{SmolStr, format_smolstr};

use super::calls::header;
use super::{FRAMES, Translator, VALUES, unit_name};
use crate::db::{Db, Item};
use crate::scheme::Dialect;
use crate::scheme::file::{is_dynamic, links, usage};
use crate::scheme::hir::{ExprId, Name, Target, VariableId};
use crate::scheme::library::Operation;
use crate::scheme::read::body;
use crate::scope::Namespace;

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// With the number of its parameters, if it is known to be a procedure.
    Plain(LocalId, Option<usize>),
    Slot(LocalId),
}

/// Of a definition that is a closed function of Core.
#[salsa::tracked(returns(copy))]
pub(super) fn global_arity(db: &dyn Db, item: Item) -> Option<usize> {
    let body = body(db, item);
    let value = body.value.filter(|&it| body.name.is_some() && body.is_lambda(it) && !is_dynamic(db, item))?;
    let arity = header(body, body.erased(value), Dialect::of(db, item) == Dialect::Kernel).0.len().max(1);
    (!usage(db, item.file(db)).assigned.contains(&item)).then_some(arity)
}

impl Translator<'_> {
    fn reader(&mut self, value: core::ExprId) -> core::ExprId {
        let parameter = self.out.unit.local("_");
        self.out.add(ExprKind::Lambda(self.out.lambda(vec![parameter], value)))
    }

    /// A slot that evaluates `value` at each read.
    fn slot(&mut self, value: core::ExprId) -> core::ExprId {
        let fields = vec![self.reader(value)];
        self.out.add(ExprKind::Block { tag: 0, label: Some("slot".into()), mutable: true, fields })
    }

    pub(super) fn slot_of(&mut self, variable: LocalId) -> core::ExprId {
        let value = self.out.local(variable);
        self.slot(value)
    }

    fn content(&mut self, slot: core::ExprId) -> core::ExprId {
        let (reader, nothing) = (self.field(slot, 0), self.out.unit_value());
        self.out.apply(reader, vec![nothing])
    }

    fn store(&mut self, block: core::ExprId, value: LocalId, before: &mut Vec<Statement>) {
        let value = self.out.local(value);
        let value = self.reader(value);
        before.push(Statement::Do(self.out.add(ExprKind::SetField { block, index: 0, value })));
    }

    /// A variable for an argument, which a lazy run evaluates where it is read.
    pub(super) fn delayed(&mut self, hint: &str, value: ExprId, before: &mut Vec<Statement>) -> LocalId {
        let (value, local) = (self.expr(value), self.out.delayed_variable(hint));
        before.push(Statement::Let(local, self.out.delay(value)));
        local
    }

    fn add_to_frames(
        &mut self,
        variable: VariableId,
        slot: core::ExprId,
        is_new_frame: bool,
        before: &mut Vec<Statement>,
    ) {
        let name = &self.body.variables[variable].name;
        let slot = self.out.name(name, slot, before);
        self.places.insert(variable, Place::Slot(slot));
        if let Some(frames) = self.frames {
            let fields = vec![self.out.string(name), self.out.local(slot), self.out.local(frames)];
            let frame =
                if is_new_frame { self.out.block(0, "Frame", fields) } else { self.out.block(1, "Also", fields) };
            self.frames = Some(self.out.name("frames", frame, before));
        }
    }

    pub(super) fn bind(
        &mut self,
        variable: VariableId,
        local: LocalId,
        arity: Option<usize>,
        before: &mut Vec<Statement>,
    ) {
        self.places.insert(variable, Place::Plain(local, arity));
        if self.frames.is_some() || self.body.variables[variable].is_assigned {
            let slot = self.slot_of(local);
            self.add_to_frames(variable, slot, true, before);
        }
    }

    fn arity(&self, value: ExprId) -> Option<usize> {
        self.body.is_lambda(value).then(|| header(self.body, self.body.erased(value), self.is_untyped).0.len())
    }

    pub(super) fn bind_all(&mut self, variables: &[VariableId], values: &[ExprId], before: &mut Vec<Statement>) {
        let locals: Vec<_> = variables
            .iter()
            .zip(values)
            .map(|(&it, &value)| self.delayed(&self.body.variables[it].name, value, before))
            .collect();
        (0..locals.len()).for_each(|at| self.bind(variables[at], locals[at], self.arity(values[at]), before));
    }

    pub(super) fn bind_recursively(
        &mut self,
        variables: &[VariableId],
        values: &[ExprId],
        before: &mut Vec<Statement>,
    ) {
        let (body, bindings) = (self.body, || variables.iter().copied().zip(values.iter().copied()));
        if self.frames.is_none()
            && bindings().all(|(it, value)| body.is_lambda(value) && !body.variables[it].is_assigned)
        {
            let locals: Vec<_> =
                variables.iter().map(|&it| self.out.unit.local(body.variables[it].name.clone())).collect();
            bindings()
                .zip(&locals)
                .for_each(|((it, value), &local)| _ = self.places.insert(it, Place::Plain(local, self.arity(value))));
            let group: Vec<_> = locals
                .into_iter()
                .zip(values)
                .map(|(local, &value)| (local, self.function(body.erased(value))))
                .collect();
            return before.extend((!group.is_empty()).then_some(Statement::Functions(group)));
        }
        for (at, &variable) in variables.iter().enumerate() {
            let failure = self.fail("too_early", &body.variables[variable].name);
            let slot = self.slot(failure);
            self.add_to_frames(variable, slot, at == 0, before);
        }
        for (variable, value) in bindings() {
            let (value, Place::Slot(slot) | Place::Plain(slot, _)) = (self.expr(value), self.places[variable]);
            let (value, slot) = (self.out.name("value", value, before), self.out.local(slot));
            self.store(slot, value, before);
        }
    }

    /// A global that is true once the definition has its value.
    pub(super) fn ready_flag(&mut self, item: Item) -> SmolStr {
        let name = format_smolstr!("{}#ready", unit_name(self.db, item));
        self.out.unit.delayed.flags.insert(name.clone());
        name
    }

    fn global(&mut self, item: Item, name: &str, before: &mut Vec<Statement>) -> core::ExprId {
        if self.usage.early_uses.contains(&(self.item, item)) {
            let flag = ExprKind::Global(Global { name: self.ready_flag(item), arity: None });
            let (test, nothing, failure) = (self.out.add(flag), self.out.unit_value(), self.fail("too_early", name));
            before.push(Statement::Do(self.out.branch(test, nothing, failure)));
        }
        let arity = global_arity(self.db, item).map(|arity| arity as u32);
        self.out.add(ExprKind::Global(Global { name: unit_name(self.db, item), arity }))
    }

    /// The slot of what static scope finds, if it has one, and else its value.
    fn locate(&mut self, target: Target, name: &str, before: &mut Vec<Statement>) -> (core::ExprId, bool) {
        match target {
            Target::Local(variable) => match self.places[variable] {
                Place::Plain(local, _) => (self.out.local(local), false),
                Place::Slot(local) => (self.out.local(local), true),
            },
            Target::Defined(item) => (self.global(item, name, before), self.usage.assigned.contains(&item)),
            Target::Library(operation) => (self.operation_as_value(operation), false),
            Target::Unbound => (self.fail("unbound", name), false),
        }
    }

    fn value_of(&mut self, target: Target, name: &str, before: &mut Vec<Statement>) -> core::ExprId {
        let (found, is_slot) = self.locate(target, name, before);
        if is_slot { self.content(found) } else { found }
    }

    /// The frames to search for the name, if it may be in one.
    pub(super) fn frames_with(&self, name: &str) -> Option<LocalId> {
        self.frames.filter(|_| self.usage.bound.contains(name))
    }

    fn outermost(&self, name: &str) -> Target {
        let defined = links(self.db, self.item).get(Namespace::Value, name).map(Target::Defined);
        defined.or(Operation::named(name).map(Target::Library)).unwrap_or(Target::Unbound)
    }

    /// Reads the name in the frames, or else outside them all.
    fn look_up(&mut self, frames: core::ExprId, name: &str) -> core::ExprId {
        let mut checks = Vec::new();
        let outer = self.value_of(self.outermost(name), name, &mut checks);
        let outer = self.out.sequence(checks, outer);
        let arguments = vec![frames, self.out.string(name), self.slot(outer)];
        let slot = self.out.call_library((FRAMES, "find"), arguments);
        self.content(slot)
    }

    pub(super) fn read(&mut self, name: &Name, before: &mut Vec<Statement>) -> core::ExprId {
        let Some(frames) = self.frames_with(&name.text) else { return self.value_of(name.target, &name.text, before) };
        let frames = self.out.local(frames);
        self.look_up(frames, &name.text)
    }

    pub(super) fn assign(&mut self, name: &Name, value: ExprId, before: &mut Vec<Statement>) -> core::ExprId {
        let (value, frames) = (self.expr(value), self.frames_with(&name.text));
        let (value, mut checks) = (self.out.name("value", value, before), Vec::new());
        let slot = match self.locate(
            if frames.is_some() { self.outermost(&name.text) } else { name.target },
            &name.text,
            &mut checks,
        ) {
            (slot, true) => slot,
            _ => self.fail("unbound", &name.text),
        };
        let mut slot = self.out.sequence(checks, slot);
        if let Some(frames) = frames {
            let arguments = vec![self.out.local(frames), self.out.string(&name.text), self.out.int(0)];
            let found = self.out.call_library((FRAMES, "find"), arguments);
            let found = self.out.name("slot", found, before);
            let [tested, found] = [found; 2].map(|it| self.out.local(it));
            let is_missing = self.out.primitive(Primitive::IsInt, [tested]);
            slot = self.out.branch(is_missing, slot, found);
        }
        self.store(slot, value, before);
        self.constant("unit_value")
    }

    pub(super) fn up_env(
        &mut self,
        expr: ExprId,
        name: &Name,
        candidates: &[(u32, Target)],
        before: &mut Vec<Statement>,
    ) -> core::ExprId {
        if self.frames.is_none() && self.body.literal_count(expr).is_some() {
            return self.value_of(name.target, &name.text, before);
        }
        let count = self.expr(self.body.exprs[expr].parts[0]);
        let count = self.out.name("count", count, before);
        let checked = self.out.local(count);
        before.push(Statement::Do(self.out.call_library((VALUES, "expect_int"), vec![checked])));
        if let Some(frames) = self.frames {
            let arguments = vec![self.out.local(frames), self.out.local(count), self.out.string(&name.text)];
            let frames = self.out.call_library((FRAMES, "skip"), arguments);
            return self.look_up(frames, &name.text);
        }
        let cases =
            [(-1, Target::Unbound)].into_iter().chain(candidates.iter().map(|&(most, target)| (most.into(), target)));
        cases.rfold(self.fail("unbound", &name.text), |further, (most, target)| {
            let (mut checks, operands) = (Vec::new(), [self.out.local(count), self.out.int(most)]);
            let (test, value) =
                (self.out.primitive(Primitive::IntLessEqual, operands), self.value_of(target, &name.text, &mut checks));
            let found = self.out.sequence(checks, value);
            self.out.branch(test, found, further)
        })
    }
}
