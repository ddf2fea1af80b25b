//! Procedures and calls. In FLK! each takes one argument, so a call applies before it evaluates the next one.

use cutaway_lowering::core_ir::{self as core, ExprKind, LocalId, Statement};

use super::names::{Place, global_arity};
use super::{FRAMES, Tag, Translator, VALUES};
use crate::scheme::hir::{Body, ExprId, Kind, Target, VariableId};

/// The parameters of a lambda and its body. In FLK!, those of the lambdas that it is made of, too.
fn all_parameters(body: &Body, mut expr: ExprId, is_curried: bool) -> (Vec<VariableId>, ExprId) {
    let mut all = Vec::new();
    while let Kind::Lambda(parameters) = &body.exprs[expr].kind {
        all.extend(parameters);
        expr = body.exprs[expr].parts[0];
        if !is_curried {
            break;
        }
    }
    (all, expr)
}

/// The parameters of one function of Core, those that are left for the next, and the body. One that is assigned is
/// the last, because its slot belongs to the call that gives it.
pub(super) fn header(body: &Body, lambda: ExprId, is_curried: bool) -> (Vec<VariableId>, Vec<VariableId>, ExprId) {
    let (mut own, inner) = all_parameters(body, lambda, is_curried);
    let rest = own.split_off(own.iter().position(|&it| body.variables[it].is_assigned).map_or(own.len(), |at| at + 1));
    (own, rest, inner)
}

impl Translator<'_> {
    pub(super) fn function(&mut self, lambda: ExprId) -> core::Lambda {
        let (own, rest, inner) = header(self.body, lambda, self.is_untyped);
        self.at(lambda, |this| this.function_of(&own, &rest, inner))
    }

    fn function_of(&mut self, own: &[VariableId], rest: &[VariableId], inner: ExprId) -> core::Lambda {
        let (mut before, variables) = (Vec::new(), &self.body.variables);
        let mut parameters: Vec<_> = own.iter().map(|&it| self.out.delayed_variable(&variables[it].name)).collect();
        own.iter().zip(&parameters).for_each(|(&variable, &local)| self.bind(variable, local, None, &mut before));
        if self.is_untyped {
            for (&variable, &local) in own.iter().zip(&parameters).skip(1) {
                self.out.inner_functions.insert(local, variables[variable].range.cover(self.body.exprs[inner].range));
            }
        }
        parameters.extend(own.is_empty().then(|| self.out.delayed_variable("()")));
        let result = if rest.is_empty() {
            self.expr(inner)
        } else {
            let next = cutaway_lowering::deeper(|| self.function_of(&rest[..1], &rest[1..], inner));
            self.out.add(ExprKind::Lambda(next))
        };
        let body = self.out.sequence(before, result);
        self.out.lambda(parameters, body)
    }

    /// A `RuntimeFrames.procedure` for each parameter, around code that takes the frames.
    pub(super) fn dynamic_procedure(&mut self, parameters: &[VariableId], body: ExprId) -> core::ExprId {
        let ((further, body), frames) = (all_parameters(self.body, body, true), self.out.unit.local("frames"));
        self.frames = Some(frames);
        let code = self.expr(body);
        let code = self.out.add(ExprKind::Lambda(self.out.lambda(vec![frames], code)));
        parameters.iter().chain(&further).rev().enumerate().fold(code, |body, (depth, &parameter)| {
            let fields =
                vec![self.out.string(&self.body.variables[parameter].name), self.out.int((depth > 0).into()), body];
            self.block(Tag::Procedure, fields)
        })
    }

    pub(super) fn call(&mut self, call: ExprId, before: &mut Vec<Statement>) -> core::ExprId {
        let (&function, arguments) = self.body.exprs[call].parts.split_first().expect("a call has an operator");
        if let Some(operation) = self.direct_operation(call) {
            return self.operation_call(operation, arguments, before);
        }
        let known = match &self.body.exprs[function].kind {
            _ if !self.is_untyped => Some(usize::MAX),
            _ if self.frames.is_some() => None,
            Kind::Lambda(_) => Some(header(self.body, function, true).0.len()),
            Kind::Name(name) if let Target::Defined(item) = name.target => global_arity(self.db, item),
            Kind::Name(name)
                if let Target::Local(it) = name.target
                    && let Place::Plain(_, arity) = self.places[it] =>
            {
                arity
            }
            _ => None,
        };
        // Its checks come first, so that the call names a function directly.
        let is_name = matches!(self.body.exprs[function].kind, Kind::Name(_));
        let mut callee =
            if is_name { self.at(function, |this| this.form(function, before)) } else { self.expr(function) };
        let (direct, further) = arguments.split_at(known.unwrap_or(0).min(arguments.len()));
        if known.is_some() {
            let mut operands: Vec<_> = self.exprs(direct).into_iter().map(|operand| self.out.delay(operand)).collect();
            operands.extend(arguments.is_empty().then(|| self.nothing()));
            callee = self.out.apply(callee, operands);
        }
        let mut further: Vec<_> = further.iter().map(|&it| Argument::Source(it)).collect();
        further.extend((arguments.is_empty() && known.is_none()).then_some(Argument::Unit));
        self.apply_in_turn(callee, &further, before)
    }

    fn nothing(&mut self) -> core::ExprId {
        if self.is_untyped { self.constant("unit_value") } else { self.out.unit_value() }
    }

    pub(super) fn call_closure(&mut self, parts: &[ExprId], before: &mut Vec<Statement>) -> core::ExprId {
        let closure = self.expr(parts[0]);
        let closure = self.out.name("closure", closure, before);
        let operand = self.out.local(closure);
        let code = self.out.call_library((VALUES, "closure_code"), vec![operand]);
        let arguments = [Argument::Named(closure)].into_iter().chain(parts[1..].iter().map(|&it| Argument::Source(it)));
        self.apply_in_turn(code, &Vec::from_iter(arguments), before)
    }

    /// For a callee that may be anything.
    pub(super) fn apply_in_turn(
        &mut self,
        mut callee: core::ExprId,
        arguments: &[Argument],
        before: &mut Vec<Statement>,
    ) -> core::ExprId {
        let mut kept_frames = self.frames;
        for (at, argument) in arguments.iter().enumerate() {
            let function = self.out.name("f", callee, before);
            let argument = match *argument {
                Argument::Source(expr) => self.delayed("argument", expr, before),
                Argument::Named(local) => local,
                Argument::Unit => {
                    let nothing = self.nothing();
                    self.out.name("argument", nothing, before)
                }
            };
            callee = self.out.local(function);
            let Some((caller, frames)) = self.frames.zip(kept_frames) else {
                let argument = self.out.local(argument);
                let argument = self.out.delay(argument);
                let call = self.out.apply(callee, vec![argument]);
                callee = self.out.if_function(function, call, (VALUES, "not_a_procedure"));
                continue;
            };
            let mut operands = vec![callee, self.out.local(frames), self.slot_of(argument)];
            if at + 1 == arguments.len() {
                return self.out.call_library((FRAMES, "call_last"), operands);
            }
            operands.push(self.out.local(caller));
            let both = self.out.call_library((FRAMES, "call_more"), operands);
            let both = self.out.name("both", both, before);
            let [result, frames] = [0, 1].map(|index| {
                let block = self.out.local(both);
                self.field(block, index)
            });
            (callee, kept_frames) = (result, Some(self.out.name("frames", frames, before)));
        }
        callee
    }
}

pub(super) enum Argument {
    Source(ExprId),
    Named(LocalId),
    Unit,
}
