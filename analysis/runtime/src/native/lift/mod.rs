//! Reads `ssa` into functions.
//!
//! When continuations are on the stack, each is known where it is used: it is the function's own, or one that the
//! function made. So the lifter follows them as it reads, builds none, and turns them back into calls and returns.

mod control;
mod family;
mod synthetic;

use std::rc::Rc;

use cutaway_lowering::asm::{Index, Instruction, Object, Operator};
use cutaway_lowering::cancellation::checkpoint;
use cutaway_lowering::primitive::Primitive;
use rustc_hash::FxHashMap;

use self::family::{FamilyFlow, Paragraph};
use super::catalog::{CONTINUATION, Catalog, Continuations, HANDLER};
use super::ir::{BlockId, Entry, Function, Operand, Operands, Operation, Origin, SectionId, Step};
use super::signature::{gives_float, takes_floats};
use crate::system::{Run, Stop};

const NOT_COMPILED: Stop = Stop::Fault("only compiled code has a native form; this needs the machine");

#[derive(Default)]
pub(super) struct Lifter<'a> {
    families: FxHashMap<usize, Rc<FamilyFlow<'a>>>,
}

impl<'a> Lifter<'a> {
    pub(super) fn lift(&mut self, catalog: &Catalog<'a>, entry: Entry) -> Run<Function<'a>> {
        let section = match entry {
            Entry::Section(section) => section,
            Entry::Applied(section, count) => return Ok(synthetic::applied(catalog, section, count)),
            Entry::Finish => return Ok(synthetic::finish()),
            Entry::Uncaught => return Ok(synthetic::uncaught()),
        };
        let index = catalog.code[section].family;
        let family = self.families.entry(index).or_insert_with(|| Rc::new(FamilyFlow::new(catalog, index))).clone();
        let (function, registers, frames, blocks, waiting, building) = Default::default();
        let origin = catalog.origin(section, catalog.code[section].section.lines[0].source);
        let mut reader = Reader {
            catalog,
            family: &family,
            section,
            function,
            registers,
            frames,
            blocks,
            waiting,
            building,
            current: 0,
            origin,
        };
        reader.read()?;
        Ok(Function { origin, ..reader.function })
    }
}

/// What a register holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Held {
    Operand(Operand),
    /// The function's own continuation.
    Caller,
    /// The handler in force where the function was called.
    OuterHandler,
    /// One that the function has made.
    Continuation(SectionId),
}

/// A paragraph that has been reached and is still to be read.
struct Waiting<'a> {
    paragraph: Paragraph,
    block: BlockId,
    /// What the slots hold there.
    slots: Vec<(&'a str, Held)>,
}

/// An object between its `alloc` and the store of its last field.
struct Building<'a> {
    register: &'a str,
    object: Object,
    size: usize,
    fields: Vec<Held>,
}

struct Reader<'a, 'r> {
    catalog: &'r Catalog<'a>,
    family: &'r FamilyFlow<'a>,
    section: SectionId,
    function: Function<'a>,
    registers: FxHashMap<&'a str, Held>,
    /// The fields of each continuation on the stack.
    frames: FxHashMap<SectionId, Vec<Held>>,
    /// The block of each paragraph reached, and which of its `phi`s are parameters there.
    blocks: FxHashMap<Paragraph, (BlockId, Vec<bool>)>,
    waiting: Vec<Waiting<'a>>,
    building: Option<Building<'a>>,
    current: BlockId,
    origin: Origin,
}

impl<'a> Reader<'a, '_> {
    fn is_on_stack(&self) -> bool {
        self.catalog.continuations == Continuations::Stack
    }

    fn read(&mut self) -> Run<()> {
        self.begin()?;
        while let Some(Waiting { paragraph, block, slots }) = self.waiting.pop() {
            self.current = block;
            self.registers.extend(slots);
            let mut has_ended = false;
            for (instruction, line) in self.family.instructions(paragraph) {
                checkpoint();
                self.origin = self.catalog.origin(self.section, line.source);
                has_ended = self.exit(paragraph, instruction, line.purpose)?;
                if !has_ended {
                    self.instruction(instruction)?;
                }
            }
            if !has_ended {
                self.jump(paragraph, paragraph + 1)?;
            }
        }
        Ok(())
    }

    /// A register that no path has set is read only on a path that no run takes.
    fn held(&self, register: &str) -> Held {
        self.registers.get(register).copied().unwrap_or(Held::Operand(Operand::Int(0)))
    }

    fn operand(&self, register: &str) -> Run<Operand> {
        as_operand(self.held(register))
    }

    fn operands(&self, registers: impl IntoIterator<Item = impl AsRef<str>>) -> Run<Operands> {
        registers.into_iter().map(|register| self.operand(register.as_ref())).collect()
    }

    fn instruction(&mut self, instruction: &'a Instruction) -> Run<()> {
        let to = instruction.written().map_or("", |register| register.as_str());
        let result = match instruction {
            Instruction::Phi { .. } => return Ok(()),
            Instruction::Integer { value, .. } => Operand::Int(*value),
            Instruction::Address { label, .. } => self.catalog.address(label)?,
            Instruction::Copy { from, .. } if !self.is_on_stack() && from == HANDLER => {
                self.compute(to, Operation::Handler, Operands::new())
            }
            Instruction::Copy { from, .. } if !self.is_on_stack() && to == HANDLER => {
                self.effect(Operation::SetHandler, self.operands([from])?)
            }
            // Native integers wrap by themselves.
            Instruction::Copy { from, .. } | Instruction::Wrap { from, .. } => {
                let is_continuation = self.is_on_stack() && (to == HANDLER || to == CONTINUATION);
                let held = if is_continuation { self.continuation(from) } else { self.held(from) };
                self.registers.insert(to, held);
                return Ok(());
            }
            Instruction::Load { address, .. } => {
                let Operand::Data(global) = self.operand(address)? else { return Err(NOT_COMPILED) };
                self.compute(to, Operation::Global(global), Operands::new())
            }
            Instruction::Store { address, from } => {
                let Operand::Data(global) = self.operand(address)? else { return Err(NOT_COMPILED) };
                self.effect(Operation::SetGlobal(global), self.operands([from])?)
            }
            &Instruction::LoadField { ref object, index: Index::Fixed(index), .. } => match self.held(object) {
                Held::Operand(_) => self.compute(to, Operation::Field(index), self.operands([object])?),
                Held::Continuation(section) if index > 0 => {
                    let field = self.frames.get(&section).and_then(|frame| frame.get(index as usize));
                    self.registers.insert(to, *field.ok_or(NOT_COMPILED)?);
                    return Ok(());
                }
                // The jump that follows goes by the continuation itself, not by its code.
                _ => Operand::Int(0),
            },
            Instruction::LoadField { .. } => {
                self.primitive(to, Primitive::BlockGet, self.operands(instruction.read())?)
            }
            Instruction::StoreField { index: Index::Register(_), .. } => {
                self.primitive(to, Primitive::BlockSet, self.operands(instruction.read())?)
            }
            Instruction::StoreField { index: Index::Fixed(index), from, .. } => {
                let field = self.held(from);
                if let Some(building) = &mut self.building {
                    building.fields.push(field);
                    return self.finish_object();
                }
                self.effect(Operation::SetField(*index), self.operands(instruction.read())?)
            }
            &Instruction::Allocate { object, fields, .. } => {
                self.building = Some(Building { register: to, object, size: fields as usize, fields: Vec::new() });
                return self.finish_object();
            }
            Instruction::Arithmetic { operator, .. } => {
                self.primitive(to, primitive_of(*operator), self.operands(instruction.read())?)
            }
            Instruction::Call { primitive, operands, .. } => self.primitive(to, *primitive, self.operands(operands)?),
            _ => return Err(NOT_COMPILED),
        };
        self.registers.insert(to, Held::Operand(result));
        Ok(())
    }

    fn finish_object(&mut self) -> Run<()> {
        let Some(Building { register, object, fields, .. }) = self.building.take_if(|it| it.fields.len() == it.size)
        else {
            return Ok(());
        };
        let held = match fields.first() {
            Some(&Held::Operand(Operand::Code(section))) if self.is_on_stack() && object == Object::Continuation => {
                self.frames.insert(section, fields);
                Held::Continuation(section)
            }
            _ => {
                let fields = fields.into_iter().map(as_operand).collect::<Run<_>>()?;
                Held::Operand(self.compute(register, Operation::Allocate(object), fields))
            }
        };
        self.registers.insert(register, held);
        Ok(())
    }

    /// Floats are unboxed for each operation and its result is boxed. Most of both cancel later.
    fn primitive(&mut self, to: &'a str, primitive: Primitive, mut operands: Operands) -> Operand {
        if takes_floats(primitive) {
            for operand in &mut operands {
                let name = operand.as_value().map_or("", |value| self.function.variables[value].register);
                let float = self.function.new_float(name);
                self.add(Some(float), Operation::Unbox, Operands::from_elem(*operand, 1));
                *operand = Operand::Value(float);
            }
        }
        if !gives_float(primitive) {
            return self.compute(to, Operation::Primitive(primitive), operands);
        }
        let float = self.function.new_float(to);
        self.add(Some(float), Operation::Primitive(primitive), operands);
        self.compute(to, Operation::Box, Operands::from_elem(Operand::Value(float), 1))
    }

    fn compute(&mut self, to: &'a str, operation: Operation, operands: Operands) -> Operand {
        let result = self.function.new_value(to);
        self.add(Some(result), operation, operands);
        Operand::Value(result)
    }

    /// Gives `()`.
    fn effect(&mut self, operation: Operation, operands: Operands) -> Operand {
        self.add(None, operation, operands);
        Operand::Int(0)
    }

    fn add(&mut self, result: Option<usize>, operation: Operation, operands: Operands) {
        self.function.blocks[self.current].steps.push(Step { result, operation, operands, origin: self.origin });
    }
}

fn as_operand(held: Held) -> Run<Operand> {
    if let Held::Operand(operand) = held { Ok(operand) } else { Err(NOT_COMPILED) }
}

fn primitive_of(operator: Operator) -> Primitive {
    match operator {
        Operator::Add => Primitive::IntAdd,
        Operator::Subtract => Primitive::IntSub,
        Operator::Multiply => Primitive::IntMul,
        Operator::Divide => Primitive::IntDiv,
        Operator::And => Primitive::IntAnd,
        Operator::Or => Primitive::IntOr,
        Operator::Xor => Primitive::IntXor,
    }
}
