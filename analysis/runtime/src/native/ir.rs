//! One function as a graph of blocks: the form in which `ssa` is tuned before Cranelift sees it.
//!
//! Only a jump passes arguments or leads to a block that has other predecessors.

use cutaway_lowering::asm::Object;
use cutaway_lowering::primitive::Primitive;
use smallvec::SmallVec;

use crate::system::Site;

pub(super) type Value = usize;
/// The first block is the entry, and nothing leads back to it.
pub(super) type BlockId = usize;
/// An index into the catalog's sections.
pub(super) type SectionId = usize;
/// An index into the catalog's data.
pub(super) type DataId = usize;
pub(super) type Operands = SmallVec<[Operand; 3]>;

/// The most arguments that a closure is given in one call. With the heap's top and the closure, they fit in registers.
pub(super) const MAX_APPLIED: usize = 4;

/// A piece of code that can be called. It takes its arguments, and then its closure if it reads one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Section(SectionId),
    /// Applies a closure of this section to two or more arguments, one after another.
    Applied(SectionId, usize),
    /// A continuation that returns its closure's second word to the runtime.
    Finish,
    /// The handler outside every `try`, when handlers are closures.
    Uncaught,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operand {
    Value(Value),
    Int(i64),
    /// The bits of a float that is not boxed.
    Float(u64),
    Data(DataId),
    /// The first word of a closure.
    Code(SectionId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    /// Its floats, given and returned, are not boxed, unless the runtime carries it out.
    Primitive(Primitive),
    /// An access to a block or a string whose index is known to be inside it.
    Within(Primitive),
    /// `(index, length)`: whether the index is at least 0 and less than the length.
    Below,
    HasTag(u32),
    /// Whether the operand is a string equal to this one.
    IsString(DataId),
    Box,
    Unbox,
    Allocate(Object),
    Field(u32),
    SetField(u32),
    Global(DataId),
    SetGlobal(DataId),
    Handler,
    SetHandler,
    /// The user's code calls the library. With an operand it calls that closure, which may be the library's.
    NoteCall,
    NoteRaise,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Origin {
    /// What a run-time error reports.
    pub(super) site: Site,
    /// What a view links to: for code of the library that has been inlined, its call.
    pub(super) shown: Site,
}

#[derive(Debug, Clone)]
pub(super) struct Step {
    pub(super) result: Option<Value>,
    pub(super) operation: Operation,
    pub(super) operands: Operands,
    pub(super) origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Callee {
    Known(Entry),
    /// The last operand, applied this many times.
    Closure(usize),
}

/// Where a call comes back to. Each block has one parameter: the result, or the exception.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Resume {
    pub(super) returned: BlockId,
    /// Without it, an exception leaves this function too.
    pub(super) raised: Option<BlockId>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Exit {
    Jump(BlockId),
    /// To the first block unless the operand is 0.
    Branch([BlockId; 2]),
    /// Without a place to resume, a tail call.
    Call(Callee, Option<Resume>),
    Return,
    Raise,
    /// The step before has ended the run.
    #[default]
    Stopped,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Block {
    pub(super) parameters: Vec<Value>,
    pub(super) steps: Vec<Step>,
    pub(super) exit: Exit,
    /// Those of `exit`, as is `origin`.
    pub(super) operands: Operands,
    pub(super) origin: Origin,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Variable<'a> {
    /// The register that it came from, or empty.
    pub(super) register: &'a str,
    pub(super) is_unboxed: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Function<'a> {
    pub(super) blocks: Vec<Block>,
    pub(super) variables: Vec<Variable<'a>>,
    pub(super) origin: Origin,
}

impl Operand {
    pub(super) fn as_value(self) -> Option<Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    /// Follows a table of what stands for each value, to its end.
    pub(super) fn replaced(mut self, replacements: &[Option<Self>]) -> Self {
        while let Some(next) = self.as_value().and_then(|value| replacements[value]) {
            self = next;
        }
        self
    }
}

impl Exit {
    pub(super) fn successors_mut(&mut self) -> impl Iterator<Item = &mut BlockId> {
        let successors = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch([yes, no]) => [Some(yes), Some(no)],
            Self::Call(_, Some(resume)) => [Some(&mut resume.returned), resume.raised.as_mut()],
            _ => [None, None],
        };
        successors.into_iter().flatten()
    }

    pub(super) fn successors(mut self) -> SmallVec<[BlockId; 2]> {
        self.successors_mut().map(|successor| *successor).collect()
    }
}

impl Block {
    pub(super) fn end(&mut self, exit: Exit, operands: impl IntoIterator<Item = Operand>, origin: Origin) {
        (self.exit, self.operands, self.origin) = (exit, operands.into_iter().collect(), origin);
    }

    pub(super) fn all_operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.steps.iter_mut().flat_map(|step| &mut step.operands).chain(&mut self.operands)
    }

    pub(super) fn defined_values(&self) -> impl Iterator<Item = Value> {
        self.parameters.iter().copied().chain(self.steps.iter().filter_map(|step| step.result))
    }

    pub(super) fn used_values(&self) -> impl Iterator<Item = Value> {
        self.steps.iter().flat_map(|step| &step.operands).chain(&self.operands).filter_map(|it| it.as_value())
    }
}

impl<'a> Function<'a> {
    pub(super) fn new_value(&mut self, register: &'a str) -> Value {
        self.variables.push(Variable { register, is_unboxed: false });
        self.variables.len() - 1
    }

    pub(super) fn new_float(&mut self, register: &'a str) -> Value {
        self.variables.push(Variable { register, is_unboxed: true });
        self.variables.len() - 1
    }

    pub(super) fn new_block(&mut self, parameters: impl IntoIterator<Item = Value>) -> BlockId {
        self.blocks.push(Block { parameters: parameters.into_iter().collect(), ..Block::default() });
        self.blocks.len() - 1
    }

    /// A block that hands its one parameter to `target`.
    pub(super) fn new_landing(&mut self, target: BlockId, origin: Origin) -> BlockId {
        let name = self.blocks[target].parameters.first().map_or("", |&it| self.variables[it].register);
        let value = self.new_value(name);
        let landing = self.new_block([value]);
        self.blocks[landing].end(Exit::Jump(target), [Operand::Value(value)], origin);
        landing
    }

    pub(super) fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.steps.len() + usize::from(!matches!(block.exit, Exit::Jump(_)))).sum()
    }

    /// The blocks must be sorted.
    pub(super) fn has_loop(&self) -> bool {
        self.blocks.iter().enumerate().any(|(id, block)| matches!(block.exit, Exit::Jump(target) if target <= id))
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = &Step> {
        self.blocks.iter().flat_map(|block| &block.steps)
    }
}
