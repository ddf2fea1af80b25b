//! Reads the jumps of `ssa`: branches, joins, calls, returns and raises.

use cutaway_lowering::asm::{Condition, Instruction, Purpose};
use cutaway_lowering::primitive::Primitive;

use super::family::Paragraph;
use super::{Held, NOT_COMPILED, Reader, Waiting};
use crate::native::catalog::{CLOSURE, CONTINUATION, HANDLER};
use crate::native::ir::{BlockId, Callee, Entry, Exit, Operand, Operands, Operation, Resume, SectionId, Value};
use crate::system::Run;

const ARGUMENT: &str = "@arg1";

impl<'a> Reader<'a, '_> {
    /// Makes the entry, which hands its parameters to a block that a tail call of the function itself can jump to.
    pub(super) fn begin(&mut self) -> Run<()> {
        let (family, start) = (self.family, self.family.start_of(self.section));
        let mut inputs = self.catalog.inputs(self.section).to_vec();
        let slot_count = inputs.len();
        if !self.is_on_stack() {
            inputs.extend(family.phis(start).map(|(register, _)| register).chain(family.borrowed(self.section)));
        }
        let [outer, inner] =
            [(); 2].map(|()| Vec::from_iter(inputs.iter().map(|&it| self.new_input(self.section, it))));
        self.function.new_block(outer.iter().copied());
        self.current = self.function.new_block(inner.iter().copied());
        self.function.blocks[0].end(Exit::Jump(self.current), outer.into_iter().map(Operand::Value), self.origin);
        self.registers.extend([(CONTINUATION, Held::Caller), (HANDLER, Held::OuterHandler)]);
        self.registers.extend(inputs.iter().copied().zip(inner.iter().map(|&it| Held::Operand(Operand::Value(it)))));
        if slot_count > 0 || self.is_on_stack() {
            self.waiting.push(Waiting { paragraph: start, block: self.current, slots: Vec::new() });
            return Ok(());
        }
        self.merge(start, Vec::from_iter(family.phis(start).map(|(register, _)| self.held(register))))
    }

    /// A parameter, called after the register that the section copies it to.
    fn new_input(&mut self, section: SectionId, input: &'a str) -> Value {
        let mut instructions = self.family.instructions(self.family.start_of(section)).take(16);
        let copy = instructions.find_map(|(instruction, _)| match instruction {
            Instruction::Copy { to, from } if from == input => Some(to.as_str()),
            _ => None,
        });
        self.function.new_value(copy.unwrap_or(input))
    }

    /// What a register holds that is known to hold a continuation.
    pub(super) fn continuation(&self, register: &str) -> Held {
        match self.held(register) {
            held @ Held::Operand(Operand::Data(data)) => self.catalog.code_in(data).map_or(held, Held::Continuation),
            held => held,
        }
    }

    /// Ends the current block if the instruction does, and gives whether it does.
    pub(super) fn exit(
        &mut self,
        from: Paragraph,
        instruction: &'a Instruction,
        purpose: Option<Purpose>,
    ) -> Run<bool> {
        let (flow, layout) = (&self.family.flow, &self.family.layout);
        match instruction {
            Instruction::JumpIf { condition, target, .. } => {
                let test = if *condition == Condition::Equal { Primitive::Same } else { Primitive::IntGreater };
                let test = self.compute("", Operation::Primitive(test), self.operands(instruction.read())?);
                let branches = [(); 2].map(|()| self.function.new_block([]));
                self.end(Exit::Branch(branches), [test]);
                for (branch, to) in
                    branches.into_iter().zip([flow.block_at(layout, target).ok_or(NOT_COMPILED)?, from + 1])
                {
                    self.current = branch;
                    self.jump(from, to)?;
                }
            }
            Instruction::Jump(label) if purpose == Some(Purpose::Call) => {
                self.call(Some(self.catalog.section(label)?))?
            }
            Instruction::Jump(label) => self.jump(from, flow.block_at(layout, label).ok_or(NOT_COMPILED)?)?,
            Instruction::JumpIndirect(_) if purpose == Some(Purpose::Call) => self.call(None)?,
            Instruction::JumpIndirect(_) => {
                if purpose == Some(Purpose::Raise) {
                    self.effect(Operation::NoteRaise, Operands::new());
                }
                self.resume()?;
            }
            Instruction::Call { primitive: Primitive::Exit, operands, .. } => {
                self.effect(Operation::Primitive(Primitive::Exit), self.operands(operands)?);
                self.end(Exit::Stopped, []);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn end(&mut self, exit: Exit, operands: impl IntoIterator<Item = Operand>) {
        self.function.blocks[self.current].end(exit, operands, self.origin);
    }

    pub(super) fn jump(&mut self, from: Paragraph, to: Paragraph) -> Run<()> {
        let (family, section) = (self.family, self.family.section_of(to));
        let is_start = family.start_of(section) == to;
        let inputs = if is_start { self.catalog.inputs(section) } else { Default::default() };
        if self.is_on_stack() && !inputs.is_empty() {
            return self.enter(section);
        }
        if !self.is_on_stack() && (section != self.section || !inputs.is_empty()) {
            let registers = inputs.iter().copied().chain(family.carried(from, to)).chain(family.borrowed(section));
            let operands = self.operands(registers)?;
            self.tail_call(Callee::Known(Entry::Section(section)), operands);
            return Ok(());
        }
        self.merge(to, family.carried(from, to).map(|register| self.held(register)).collect())
    }

    /// Jumps to a paragraph with what its `phi`s receive. One that receives a continuation always gets the same.
    fn merge(&mut self, to: Paragraph, received: Vec<Held>) -> Run<()> {
        if !self.blocks.contains_key(&to) {
            let (mut parameters, mut slots) = (Vec::new(), vec![(HANDLER, self.held(HANDLER))]);
            for ((register, _), &held) in self.family.phis(to).zip(&received) {
                let parameter = matches!(held, Held::Operand(_)).then(|| self.function.new_value(register));
                slots.push((register, parameter.map_or(held, |it| Held::Operand(Operand::Value(it)))));
                parameters.extend(parameter);
            }
            let block = self.function.new_block(parameters);
            self.blocks.insert(to, (block, received.iter().map(|it| matches!(it, Held::Operand(_))).collect()));
            self.waiting.push(Waiting { paragraph: to, block, slots });
        }
        let (block, is_parameter) = &self.blocks[&to];
        let arguments = received.into_iter().zip(is_parameter).filter(|(_, is_parameter)| **is_parameter);
        let arguments = arguments.map(|(held, _)| super::as_operand(held)).collect::<Run<Operands>>()?;
        self.end(Exit::Jump(*block), arguments);
        Ok(())
    }

    /// The slots of a continuation's arguments.
    fn arguments_of(&self, section: SectionId) -> Vec<&'a str> {
        self.catalog.inputs(section).into_iter().filter(|&slot| slot != CLOSURE).collect()
    }

    /// The block of a continuation on the stack, whose parameters are its arguments.
    fn block_of(&mut self, section: SectionId) -> BlockId {
        let paragraph = self.family.start_of(section);
        if let Some((block, _)) = self.blocks.get(&paragraph) {
            return *block;
        }
        let arguments = self.arguments_of(section);
        let parameters = Vec::from_iter(arguments.iter().map(|&slot| self.new_input(section, slot)));
        let mut slots = vec![(HANDLER, self.held(HANDLER)), (CLOSURE, Held::Continuation(section))];
        slots.extend(arguments.into_iter().zip(parameters.iter().map(|&it| Held::Operand(Operand::Value(it)))));
        let block = self.function.new_block(parameters);
        self.blocks.insert(paragraph, (block, Vec::new()));
        self.waiting.push(Waiting { paragraph, block, slots });
        block
    }

    fn enter(&mut self, continuation: SectionId) -> Run<()> {
        let (block, arguments) = (self.block_of(continuation), self.operands(self.arguments_of(continuation))?);
        self.end(Exit::Jump(block), arguments);
        Ok(())
    }

    /// Goes on with the continuation or the handler that the closure's slot holds.
    fn resume(&mut self) -> Run<()> {
        if !self.is_on_stack() {
            self.tail_call(Callee::Closure(1), self.operands([ARGUMENT, CLOSURE])?);
            return Ok(());
        }
        match self.continuation(CLOSURE) {
            Held::Caller => self.end(Exit::Return, [self.operand(ARGUMENT)?]),
            Held::OuterHandler => self.end(Exit::Raise, [self.operand(ARGUMENT)?]),
            Held::Continuation(section) => self.enter(section)?,
            Held::Operand(_) => return Err(NOT_COMPILED),
        }
        Ok(())
    }

    /// Calls a section, or else the closure in its slot.
    fn call(&mut self, known: Option<SectionId>) -> Run<()> {
        let (callee, operands) = match known {
            Some(section) => (Callee::Known(Entry::Section(section)), self.operands(self.catalog.inputs(section))?),
            None if self.is_on_stack() => (Callee::Closure(1), self.operands([ARGUMENT, CLOSURE])?),
            None => (Callee::Closure(1), self.operands([ARGUMENT, CONTINUATION, CLOSURE])?),
        };
        if self.origin.site.is_some() && known.is_none_or(|section| !self.catalog.is_users(section)) {
            self.effect(
                Operation::NoteCall,
                operands.last().filter(|_| known.is_none()).copied().into_iter().collect(),
            );
        }
        let Held::Continuation(continuation) = self.held(CONTINUATION) else {
            self.tail_call(callee, operands);
            return Ok(());
        };
        let mut landing = |section| {
            let block = self.block_of(section);
            self.function.new_landing(block, self.origin)
        };
        let returned = landing(continuation);
        let raised = if let Held::Continuation(handler) = self.held(HANDLER) { Some(handler) } else { None };
        let raised = raised.map(|handler| {
            let block = self.block_of(handler);
            self.function.new_landing(block, self.origin)
        });
        self.end(Exit::Call(callee, Some(Resume { returned, raised })), operands);
        Ok(())
    }

    fn tail_call(&mut self, callee: Callee, operands: Operands) {
        let is_own = callee == Callee::Known(Entry::Section(self.section));
        self.end(if is_own { Exit::Jump(1) } else { Exit::Call(callee, None) }, operands);
    }
}
