//! The comments of a view: what each step does, in the names of the source.

use cutaway_lowering::asm::{Data, Object};
use cutaway_lowering::quote;

use crate::native::catalog::Catalog;
use crate::native::compile::Processor;
use crate::native::emit::Position;
use crate::native::ir::{Block, Callee, Entry, Exit, Function, Operand, Operation, Origin, Step};

/// A longer string is called by its label, and a longer list of operands is cut.
const MAX_QUOTED_BYTES: usize = 24;
const MAX_LISTED: usize = 8;

pub(super) struct Describer<'r> {
    pub(super) catalog: &'r Catalog<'r>,
    pub(super) function: &'r Function<'r>,
    pub(super) names: Vec<String>,
    pub(super) uses: Vec<u32>,
}

impl Describer<'_> {
    /// Where the arguments arrive. The first register has the heap's top.
    pub(super) fn parameters(&self, processor: Processor) -> String {
        let mut registers = processor.argument_registers().iter().skip(1);
        let places = self.function.blocks[0].parameters.iter().map(|&parameter| {
            format!(
                "{} {}",
                self.names[parameter],
                registers.next().map_or("on the stack".into(), |it| format!("in {it}"))
            )
        });
        Vec::from_iter(places).join(", ")
    }

    pub(super) fn origin(&self, position: Position) -> Origin {
        let block = &self.function.blocks[position.block];
        block.steps.get(position.step).map_or(block.origin, |step| step.origin)
    }

    pub(super) fn describe(&self, position: Position) -> String {
        let block = &self.function.blocks[position.block];
        match (position.chore, block.steps.get(position.step)) {
            (Some(chore), _) => chore.to_owned(),
            (None, Some(step)) => self.step(step),
            (None, None) => self.exit(block),
        }
    }

    fn step(&self, step: &Step) -> String {
        let operand = |index: usize| self.operand(step.operands[index]);
        let applied = |name: &str| format!("{name}({})", self.list(&step.operands));
        let value = match step.operation {
            Operation::Primitive(primitive) | Operation::Within(primitive) => match primitive.infix() {
                Some(operator) => format!("{} {operator} {}", operand(0), operand(1)),
                None => applied(primitive.name()),
            },
            Operation::Below => format!("0 <= {} < {}", operand(0), operand(1)),
            Operation::HasTag(tag) => format!("tag({}) == {tag}", operand(0)),
            Operation::IsString(data) => format!("equal({}, {})", operand(0), self.operand(Operand::Data(data))),
            Operation::Box => return applied("box"),
            Operation::Unbox => return applied("unbox"),
            Operation::Allocate(Object::Block { tag: 0 }) => applied("block"),
            Operation::Allocate(Object::Block { tag }) => applied(&format!("block{tag}")),
            Operation::Allocate(Object::Closure | Object::Continuation) => applied("closure"),
            Operation::Field(index) => format!("{}[{index}]", operand(0)),
            Operation::SetField(index) => return format!("{}[{index}] = {}", operand(0), operand(1)),
            Operation::Global(data) => self.catalog.data[data].label.to_owned(),
            Operation::SetGlobal(data) => return format!("define {} = {}", self.catalog.data[data].label, operand(0)),
            Operation::Handler => "the handler".to_owned(),
            Operation::SetHandler => return format!("the handler = {}", operand(0)),
            Operation::NoteCall | Operation::NoteRaise => return "note the place, for an error".to_owned(),
        };
        match step.result.filter(|&result| !step.operation.is_test() && self.uses[result] > 0) {
            Some(result) if self.names[result] != value => format!("{} = {value}", self.names[result]),
            _ if step.operation.is_test() => format!("{value}?"),
            _ => value,
        }
    }

    fn exit(&self, block: &Block) -> String {
        match (block.exit, block.operands.split_last()) {
            (Exit::Call(Callee::Known(entry), _), _) => {
                format!("{}({})", self.catalog.name(entry), self.list(&block.operands))
            }
            (Exit::Call(Callee::Closure(_), _), Some((&closure, arguments))) => {
                format!("{}({})", self.operand(closure), self.list(arguments))
            }
            (Exit::Branch(_), Some((&test, _))) => {
                let step = block.steps.iter().rfind(|step| step.result == test.as_value() && step.operation.is_test());
                step.map_or_else(|| format!("{} != 0?", self.operand(test)), |step| self.step(step))
            }
            (Exit::Return, _) => format!("return {}", self.list(&block.operands)),
            (Exit::Raise, _) => format!("raise {}", self.list(&block.operands)),
            _ => String::new(),
        }
    }

    fn list(&self, operands: &[Operand]) -> String {
        let listed = operands.iter().take(MAX_LISTED).map(|&operand| self.operand(operand));
        Vec::from_iter(listed.chain((operands.len() > MAX_LISTED).then(|| "…".to_owned()))).join(", ")
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => self.names[value].clone(),
            Operand::Int(value) => value.to_string(),
            Operand::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Operand::Code(section) => self.catalog.name(Entry::Section(section)),
            Operand::Data(data) => match self.catalog.data[data].data {
                Data::String(bytes) if bytes.len() <= MAX_QUOTED_BYTES => quote(bytes),
                Data::Float(bits) => self.operand(Operand::Float(*bits)),
                _ => self.catalog.data[data].label.to_owned(),
            },
        }
    }
}
