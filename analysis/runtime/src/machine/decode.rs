//! Decodes assembly, once, into the operations that the machine's loop runs.

use cutaway_lowering::LinkedUnit;
use cutaway_lowering::asm::{Condition, Data, Index, Instruction, Layout, Line, Object, Purpose};
use cutaway_lowering::cancellation::checkpoint;
use rustc_hash::FxHashMap;

use super::fuse::fuse;
use super::op::{Field, Id, Op};
use crate::heap::Heap;
use crate::object::{Header, Store};
use crate::primitives::MAX_OPERANDS;
use crate::system::{Run, Site, Stop, site_in};
use crate::word::{self, Word};

pub(super) struct Decoded {
    pub(super) ops: Vec<Op>,
    pub(super) sites: Vec<Site>,
    /// The operands of each call into the runtime.
    pub(super) calls: Vec<Vec<Id>>,
    pub(super) fields: Vec<Field>,
    /// The registers of the text, and one more for results that nothing receives.
    pub(super) register_count: usize,
}

pub(super) fn decode(layout: &Layout<'_>, units: &[LinkedUnit<'_>], heap: &mut Heap) -> Run<Decoded> {
    let site = |line: &Line, part: usize| site_in(&units[part], line.source?);
    let sites = layout.instructions.iter().map(|&(_, line, part)| site(line, part)).chain([None]).collect();
    let decoded = Decoded {
        ops: Vec::new(),
        sites,
        calls: Vec::new(),
        fields: Vec::new(),
        register_count: layout.registers.len() + 1,
    };
    let mut decoder = Decoder { layout, data: FxHashMap::default(), decoded };
    for &(label, data, part) in &layout.data {
        let object = match data {
            Data::Words(words) => heap.block(&words.iter().map(|&word| word as Word).collect::<Vec<_>>()),
            Data::Located(location) => heap.new_location(Some(location)),
            Data::Closure(code) => heap.bare_closure(decoder.target(code)? as usize),
            Data::String(bytes) => heap.new_string(bytes),
            Data::Float(bits) => heap.new_float(f64::from_bits(*bits)),
            Data::Location(range) => heap.new_location(units[part].location(*range)),
        };
        decoder.data.insert(label, object?);
    }
    for (index, &(instruction, line, _)) in layout.instructions.iter().enumerate() {
        checkpoint();
        let op = decoder.op(instruction)?;
        let sites = &decoder.decoded.sites;
        decoder.decoded.ops.push(match (op, line.purpose) {
            (Op::JumpIndirect { code }, Some(Purpose::Raise)) => Op::Raise { code },
            _ if sites[index].is_none() => op,
            (Op::JumpIndirect { code }, Some(Purpose::Call)) => Op::CallUnknown { code },
            (Op::Jump { target }, Some(Purpose::Call)) if sites[target as usize].is_none() => {
                Op::CallLibrary { target }
            }
            _ => op,
        });
    }
    decoder.decoded.ops.push(Op::End);
    decoder.decoded.fields = fuse(&mut decoder.decoded.ops);
    Ok(decoder.decoded)
}

struct Decoder<'a> {
    layout: &'a Layout<'a>,
    data: FxHashMap<&'a str, Word>,
    decoded: Decoded,
}

impl Decoder<'_> {
    fn target(&self, label: &str) -> Run<Id> {
        self.layout.labels.get(label).map(|&index| index as Id).ok_or_else(|| Stop::undefined(label))
    }

    fn op(&mut self, instruction: &Instruction) -> Run<Op> {
        let id = |register: &str| self.layout.register(register) as Id;
        Ok(match instruction {
            Instruction::Integer { to, value } => Op::Constant { to: id(to), value: *value as Word },
            Instruction::Address { to, label } => {
                let code = || self.target(label).map(|target| word::code(target as usize));
                Op::Constant { to: id(to), value: self.data.get(label.as_str()).copied().map_or_else(code, Ok)? }
            }
            Instruction::Copy { to, from } => Op::Copy { to: id(to), from: id(from) },
            Instruction::Load { to, address } => Op::Load { to: id(to), address: id(address) },
            Instruction::Store { address, from } => Op::Store { address: id(address), from: id(from) },
            Instruction::LoadField { to, object, index } => match index {
                &Index::Fixed(index) => Op::LoadField { to: id(to), object: id(object), index },
                Index::Register(index) => Op::LoadIndexed { to: id(to), object: id(object), index: id(index) },
            },
            Instruction::StoreField { object, index, from } => match index {
                &Index::Fixed(index) => Op::StoreField { object: id(object), index, from: id(from) },
                Index::Register(index) => Op::StoreIndexed { object: id(object), index: id(index), from: id(from) },
            },
            Instruction::Arithmetic { to, left, operator, right } => {
                Op::Arithmetic { to: id(to), left: id(left), operator: *operator, right: id(right) }
            }
            Instruction::Wrap { to, from } => Op::Wrap { to: id(to), from: id(from) },
            &Instruction::Allocate { ref to, object, fields } => Op::Allocate {
                to: id(to),
                header: Header::of(object, fields as usize)?,
                is_closure: object == Object::Closure,
            },
            &Instruction::Call { ref to, primitive, ref operands } => {
                if operands.len() != primitive.arity() || operands.len() > MAX_OPERANDS {
                    return Err(Stop::WRONG_OPERANDS);
                }
                let operands: Vec<Id> = operands.iter().map(|operand| id(operand)).collect();
                let (a, b) = (operands[0], *operands.get(1).unwrap_or(&operands[0]));
                let to = to.as_deref().map_or(self.layout.registers.len() as Id, id);
                self.decoded.calls.push(operands);
                Op::Call { to, primitive, a, b, call: self.decoded.calls.len() as u32 - 1 }
            }
            Instruction::Jump(label) => Op::Jump { target: self.target(label)? },
            Instruction::JumpIndirect(code) => Op::JumpIndirect { code: id(code) },
            Instruction::JumpIf { condition, left, right, target } => {
                let (left, right, target) = (id(left), id(right), self.target(target)?);
                match condition {
                    Condition::Equal => Op::JumpIfEqual { left, right, target },
                    Condition::Greater => Op::JumpIfGreater { left, right, target },
                }
            }
            Instruction::Abort(exception) => Op::Abort { exception: id(exception) },
            Instruction::Push(from) => Op::Push { from: id(from) },
            Instruction::Pop(to) => Op::Pop { to: id(to) },
            Instruction::Halt(result) => Op::Halt { result: id(result) },
            Instruction::Phi { .. } => return Err(Stop::Fault("a `phi` is not at the start of its block")),
        })
    }
}
