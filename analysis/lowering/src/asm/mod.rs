//! Pseudo-assembly: the text that `show asm` prints and the machine executes, as data.

mod layout;
mod liveness;
pub(crate) mod mangle;
pub(crate) mod startup;

pub use layout::Layout;
pub use liveness::Liveness;
use smol_str::{SmolStr, format_smolstr};
use text_size::TextRange;

use crate::Symbol;
use crate::primitive::Primitive;

/// A word that starts with `R`.
pub type Register = SmolStr;
/// A word that does not start with `R`.
pub type Label = SmolStr;

/// Where a run starts.
pub const ENTRY: &str = "main";

// The registers of the calling convention.
pub(crate) const CLOSURE: Register = Register::new_static("Rself");
pub(crate) const CONTINUATION: Register = Register::new_static("Rk");
pub(crate) const HANDLER: Register = Register::new_static("Rhandler");

/// The register for the argument at `index`, from 0.
pub(crate) fn argument(index: usize) -> Register {
    format_smolstr!("Rarg{}", index + 1)
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Assembly {
    pub sections: Vec<Section>,
    /// The labels that it uses and that other units, or linking, define.
    pub(crate) imports: Vec<Label>,
}

/// The code of one function or continuation, or a run of data. Control never falls out of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// The code, or the code that the data belongs to.
    pub symbol: Symbol,
    /// The registers that a jump to its start must have set.
    pub inputs: Vec<Register>,
    pub lines: Vec<Line>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub item: Item,
    /// Empty for none.
    pub comment: SmolStr,
    pub source: Option<TextRange>,
    pub purpose: Option<Purpose>,
}

/// Why a jump is made. It changes nothing but the position that a run-time error reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Call,
    Raise,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Label(Label),
    Instruction(Instruction),
    Data(Label, Data),
}

/// A static object. Its label stands for the address of its first word.
#[derive(Debug, Clone, PartialEq)]
pub enum Data {
    /// A block of one word, 0 at first, that holds a global.
    Cell,
    /// A closure of this code with no free variables.
    Closure(Label),
    String(Box<[u8]>),
    /// The bits of an `f64`.
    Float(u64),
    /// The block `(file, line, column)` for this range of the unit.
    Location(TextRange),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Instruction {
    Integer {
        to: Register,
        value: i64,
    },
    Address {
        to: Register,
        label: Label,
    },
    Copy {
        to: Register,
        from: Register,
    },
    Load {
        to: Register,
        address: Register,
    },
    Store {
        address: Register,
        from: Register,
    },
    LoadField {
        to: Register,
        object: Register,
        index: Index,
    },
    StoreField {
        object: Register,
        index: Index,
        from: Register,
    },
    Arithmetic {
        to: Register,
        left: Register,
        operator: Operator,
        right: Register,
    },
    /// Wraps a word to a 63-bit integer.
    Wrap {
        to: Register,
        from: Register,
    },
    Allocate {
        to: Register,
        object: Object,
        fields: u32,
    },
    /// A call into the runtime, which comes back and changes no other register.
    Call {
        to: Option<Register>,
        primitive: Primitive,
        operands: Vec<Register>,
    },
    Jump(Label),
    JumpIndirect(Register),
    JumpIf {
        condition: Condition,
        left: Register,
        right: Register,
        target: Label,
    },
    /// Ends the run, reporting the exception in the register as uncaught.
    Abort(Register),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Index {
    Fixed(u32),
    Register(Register),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Xor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Greater,
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Object {
    Block { tag: u32 },
    Closure,
    Continuation,
}

impl Line {
    pub(crate) fn new(item: Item, comment: impl Into<SmolStr>, source: Option<TextRange>) -> Self {
        Self { item, comment: comment.into(), source, purpose: None }
    }
}

impl Item {
    pub(crate) fn defined_label(&self) -> Option<&Label> {
        match self {
            Self::Label(label) | Self::Data(label, _) => Some(label),
            Self::Instruction(_) => None,
        }
    }

    /// The label whose address becomes a value here.
    pub(crate) fn taken_label(&self) -> Option<&Label> {
        match self {
            Self::Instruction(Instruction::Address { label, .. }) | Self::Data(_, Data::Closure(label)) => Some(label),
            _ => None,
        }
    }

    pub(crate) fn used_label(&self) -> Option<&Label> {
        let target = if let Self::Instruction(instruction) = self { instruction.target() } else { None };
        target.or(self.taken_label())
    }
}

impl Instruction {
    pub(crate) fn written(&self) -> Option<&Register> {
        match self {
            Self::Integer { to, .. }
            | Self::Address { to, .. }
            | Self::Copy { to, .. }
            | Self::Load { to, .. }
            | Self::LoadField { to, .. }
            | Self::Arithmetic { to, .. }
            | Self::Wrap { to, .. }
            | Self::Allocate { to, .. } => Some(to),
            Self::Call { to, .. } => to.as_ref(),
            _ => None,
        }
    }

    pub(crate) fn read(&self) -> Vec<&Register> {
        match self {
            Self::Integer { .. } | Self::Address { .. } | Self::Allocate { .. } | Self::Jump(_) => Vec::new(),
            Self::Copy { from, .. } | Self::Wrap { from, .. } | Self::JumpIndirect(from) | Self::Abort(from) => {
                vec![from]
            }
            Self::Load { address, .. } => vec![address],
            Self::Store { address, from } => vec![address, from],
            Self::LoadField { object, index, .. } => [object].into_iter().chain(index.register()).collect(),
            Self::StoreField { object, index, from } => [object, from].into_iter().chain(index.register()).collect(),
            Self::Arithmetic { left, right, .. } | Self::JumpIf { left, right, .. } => vec![left, right],
            Self::Call { operands, .. } => operands.iter().collect(),
        }
    }

    pub(crate) fn target(&self) -> Option<&Label> {
        if let Self::Jump(target) | Self::JumpIf { target, .. } = self { Some(target) } else { None }
    }

    pub(crate) fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_) | Self::JumpIndirect(_) | Self::Abort(_) | Self::Call { primitive: Primitive::Exit, .. }
        )
    }
}

impl Index {
    fn register(&self) -> Option<&Register> {
        if let Self::Register(register) = self { Some(register) } else { None }
    }
}
