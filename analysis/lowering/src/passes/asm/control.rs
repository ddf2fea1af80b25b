//! The control flow of a function's assembly: its entry, branches, jumps, calls and returns.

use smol_str::{SmolStr, format_smolstr};
use text_size::TextRange;

use super::Generator;
use super::registers::{self, CODE, SCRATCH};
use crate::asm::{
    Condition, Convention, Index, Instruction, Item, Label, Line, Purpose, Register, Section, mangle, moves,
};
use crate::passes::name;
use crate::primitive::Primitive;
use crate::term::{Atom, BodyId, Call, Exit, Function, Kind, Operation, Statement};

/// A body that is still to be written.
struct Pending {
    label: Option<(Label, TextRange)>,
    body: BodyId,
}

impl<'a> Generator<'a> {
    pub(super) fn section(&mut self, function: &'a Function) -> Section {
        self.range = function.range;
        let what = match function.kind {
            Kind::Function => "function",
            Kind::Continuation => "continuation",
            Kind::Join | Kind::Label => "join point",
        };
        let names: Vec<_> = function.parameters.iter().map(|&it| self.module.variables[it].name.as_str()).collect();
        let comment =
            if names.is_empty() { SmolStr::default() } else { format_smolstr!("{what} of {}", names.join(", ")) };
        self.label(mangle::code(&function.symbol), comment);

        let convention = self.convention;
        let mut inputs = vec![convention.closure(), convention.continuation(), convention.handler()];
        for (index, &parameter) in function.parameters.iter().enumerate() {
            let to = self.register(parameter);
            if function.kind == Kind::Join {
                inputs.push(to);
            } else {
                inputs.push(convention.argument(index));
                self.emit(Instruction::Copy { to, from: convention.argument(index) });
            }
        }
        if convention == Convention::Slots {
            let received =
                [(function.closure, convention.closure()), (function.continuation, convention.continuation())];
            for (var, from) in received.into_iter().filter_map(|(var, slot)| Some((var?, slot))) {
                let to = self.register(var);
                self.emit(Instruction::Copy { to, from });
            }
        }
        // A loop comes back after the parameters and the free variables have been fetched.
        let fetches = self.module.bodies[function.body].statements.iter().take_while(|statement| {
            matches!(statement, Statement::Let(it)
                if matches!(it.operation, Operation::Field(1..)) && it.operands[0].as_var() == function.closure)
        });
        let loop_start = self.lines.len() + if function.closure.is_some() { fetches.count() } else { 0 };

        let mut loop_label = None;
        let mut pending = vec![Pending { label: None, body: function.body }];
        while let Some(next) = pending.pop() {
            self.body(next, function, &mut loop_label, &mut pending);
        }
        if let Some(label) = loop_label {
            self.lines.insert(loop_start, Line::new(Item::Label(label), "", Some(function.range)));
        }
        Section { symbol: function.symbol.clone(), inputs, lines: std::mem::take(&mut self.lines) }
    }

    fn body(&mut self, next: Pending, function: &Function, loop_label: &mut Option<Label>, pending: &mut Vec<Pending>) {
        if let Some((label, range)) = next.label {
            if self.lines.last().is_some_and(|last| last.item == Item::Instruction(Instruction::Jump(label.clone()))) {
                self.lines.pop();
            }
            self.range = range;
            self.label(label, SmolStr::default());
        }
        let body = &self.module.bodies[next.body];
        body.lets().for_each(|binding| self.statement(binding));
        for label in body.definitions().map(|label| &self.module.functions[label]) {
            pending.push(Pending { label: Some((mangle::code(&label.symbol), label.range)), body: label.body });
        }
        self.range = body.range;
        match &body.exit {
            Exit::Call(call) if self.repeats(function, call) => {
                let label = loop_label.get_or_insert_with(|| self.new_label("loop")).clone();
                self.jump(function, label, call).comment = "a tail call of itself is a loop".into();
            }
            Exit::Call(call) => self.call(call),
            Exit::If { test, operands, then_branch, else_branch } => {
                self.branch(*test, operands, [*then_branch, *else_branch], pending);
            }
            Exit::Raise { exception, again } => {
                self.assign(self.convention.argument(0), exception);
                let handler = Convention::Registers.closure();
                self.emit(Instruction::Copy { to: handler.clone(), from: self.convention.handler() });
                if self.convention == Convention::Slots {
                    self.emit(Instruction::Copy { to: self.convention.closure(), from: handler.clone() });
                }
                self.emit(Instruction::LoadField { to: CODE, object: handler, index: Index::Fixed(0) });
                let line = self.emit(Instruction::JumpIndirect(CODE));
                line.comment = if *again { "raise again" } else { "raise" }.into();
                line.purpose = (!again).then_some(Purpose::Raise);
            }
        }
    }

    fn branch(&mut self, test: Primitive, operands: &'a [Atom], branches: [BodyId; 2], pending: &mut Vec<Pending>) {
        // The condition, whether its operands change places, and whether it is the test's opposite.
        let comparison = match test {
            Primitive::Same => Some((Condition::Equal, false, false)),
            Primitive::NotSame => Some((Condition::Equal, false, true)),
            Primitive::IntGreater => Some((Condition::Greater, false, false)),
            Primitive::IntLessEqual => Some((Condition::Greater, false, true)),
            Primitive::IntLess => Some((Condition::Greater, true, false)),
            Primitive::IntGreaterEqual => Some((Condition::Greater, true, true)),
            _ => None,
        };
        let (condition, left, right, opposite) = if let Some((condition, swapped, opposite)) = comparison {
            let (a, b) = (self.operand(&operands[0]), self.operand(&operands[1]));
            if swapped { (condition, b, a, opposite) } else { (condition, a, b, opposite) }
        } else {
            self.primitive(Some(SCRATCH), test, operands);
            self.emit(Instruction::Integer { to: registers::for_integer(0), value: 0 }).comment = "false".into();
            (Condition::Equal, SCRATCH, registers::for_integer(0), true)
        };
        let (taken, other) = (branches[usize::from(opposite)], branches[usize::from(!opposite)]);
        let target = self.bare_jump(taken).unwrap_or_else(|| {
            let label = self.new_label(if opposite { "else" } else { "then" });
            pending.push(Pending { label: Some((label.clone(), self.range)), body: taken });
            label
        });
        self.emit(Instruction::JumpIf { condition, left, right, target });
        pending.push(Pending { label: None, body: other });
    }

    /// The label that `body` jumps to, if it does nothing else.
    fn bare_jump(&self, body: BodyId) -> Option<Label> {
        let body = &self.module.bodies[body];
        let Exit::Call(call) = &body.exit else { return None };
        let target = self.jump_target(call).filter(|_| body.statements.is_empty() && call.arguments.is_empty())?;
        Some(mangle::code(&target.symbol))
    }

    /// The label or join point that `call` goes to. Either takes its arguments in its parameters' own registers.
    fn jump_target(&self, call: &Call) -> Option<&'a Function> {
        let target = match &call.callee {
            Atom::Var(name) => self.by_name.get(name),
            Atom::Code(symbol) => self.by_symbol.get(symbol),
            _ => None,
        };
        target.copied().filter(|target| matches!(target.kind, Kind::Label | Kind::Join))
    }

    /// Whether `call` enters `function` again with the closure and the continuation that it has now.
    fn repeats(&self, function: &Function, call: &Call) -> bool {
        function.kind == Kind::Function
            && matches!(&call.callee, Atom::Code(symbol) if *symbol == function.symbol)
            && call.closure == function.closure.map(Atom::Var)
            && call.continuation == function.continuation.map(Atom::Var)
    }

    fn jump(&mut self, target: &Function, label: Label, call: &'a Call) -> &mut Line {
        let registers: Vec<_> = target.parameters.iter().map(|&parameter| self.register(parameter)).collect();
        self.assign_at_once(registers.into_iter().zip(&call.arguments).collect());
        self.emit(Instruction::Jump(label))
    }

    fn call(&mut self, call: &'a Call) {
        if let Some(target) = self.jump_target(call) {
            self.jump(target, mangle::code(&target.symbol), call);
            return;
        }
        let convention = self.convention;
        let mut moves: Vec<_> = call.closure.iter().map(|closure| (convention.closure(), closure)).collect();
        moves.extend(call.arguments.iter().enumerate().map(|(index, value)| (convention.argument(index), value)));
        moves.extend(call.continuation.iter().map(|continuation| (convention.continuation(), continuation)));
        self.assign_at_once(moves);

        let is_own_continuation =
            |atom: &Atom| atom.as_var().is_some_and(|var| self.module.variables[var].name == name::CONTINUATION);
        let comment = match (&call.continuation, &call.closure) {
            (Some(continuation), _) if is_own_continuation(continuation) => "tail call",
            (Some(_), _) => "call",
            (None, Some(closure)) if is_own_continuation(closure) => "return",
            (None, _) => "continue",
        };
        let jump = match &call.callee {
            Atom::Code(symbol) => Instruction::Jump(self.code_label(symbol)),
            code => Instruction::JumpIndirect(self.operand(code)),
        };
        let line = self.emit(jump);
        line.comment = comment.into();
        line.purpose = call.continuation.as_ref().map(|_| Purpose::Call);
    }

    fn assign_at_once(&mut self, moves: Vec<(Register, &'a Atom)>) {
        let (mut copies, mut loads) = (Vec::new(), Vec::new());
        for (to, atom) in moves {
            match self.resolve(atom) {
                Atom::Var(var) => copies.push((to, self.register(*var))),
                constant => loads.push((to, constant)),
            }
        }
        for (to, from) in moves::sequence(copies, &SCRATCH) {
            self.emit(Instruction::Copy { to, from });
        }
        for (to, constant) in loads {
            self.assign(to, constant);
        }
    }

    fn label(&mut self, label: Label, comment: SmolStr) {
        self.lines.push(Line::new(Item::Label(label), comment, Some(self.range)));
    }
}
