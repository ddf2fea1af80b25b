//! Terms in continuation-passing style: the language of the stages from `cps` to `lowered`.
//!
//! The stages differ only in what their validator allows. Everything lives in arenas, so no drop is recursive.

use indexmap::IndexMap;
use la_arena::{Arena, Idx};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::core_ir::Constant;
use crate::primitive::Primitive;
use crate::{Stage, Symbol};

pub type Var = Idx<Variable>;
pub type FunctionId = Idx<Function>;
pub type BodyId = Idx<Body>;
pub type LiteralId = Idx<Literal>;

/// One unit. Its arenas may hold entries that `top_level` no longer reaches.
#[derive(Debug, Clone, PartialEq)]
pub struct Module {
    pub stage: Stage,
    /// The global functions and the initializer; once hoisted, each is followed by the code that arose inside it.
    pub top_level: Vec<FunctionId>,
    pub functions: Arena<Function>,
    pub bodies: Arena<Body>,
    pub variables: Arena<Variable>,
    pub literals: Arena<Literal>,
    /// The global values that the initializer sets.
    pub globals: Vec<(SmolStr, TextRange)>,
    /// The arity of each global function that is mentioned.
    pub(crate) arities: IndexMap<SmolStr, usize>,
    /// `shrink` ran out of rounds while its own rewriting still exposed redexes.
    pub(crate) partly_shrunk: bool,
    /// The inner functions that the source uses as values, which here go through their curried wrappers.
    pub(crate) wrapped: FxHashSet<Var>,
}

/// Each variable is bound once.
#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: SmolStr,
    /// Made up by a pass, not named in Core.
    pub is_temporary: bool,
}

/// A float, a string or a location: one static object, however often its atom is copied.
#[derive(Debug, Clone, PartialEq)]
pub struct Literal {
    pub constant: Constant,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Function {
    /// Stands for an inner function in `cps`, and for a label in every stage.
    pub name: Var,
    pub symbol: Symbol,
    pub kind: Kind,
    /// Receives the function's own closure, if it has free variables to fetch from it.
    pub closure: Option<Var>,
    pub parameters: Vec<Var>,
    /// Present exactly for [`Kind::Function`], until `packed` puts it in the tuple.
    pub continuation: Option<Var>,
    pub body: BodyId,
    pub range: TextRange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Function,
    /// In `cps`, any continuation. Later, one that escapes and so needs a closure.
    Continuation,
    /// A continuation that is only jumped to, but from other code too. Its free variables have become parameters.
    Join,
    /// A continuation that is only jumped to from the code around it, whose variables it sees.
    Label,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Body {
    pub statements: Vec<Statement>,
    pub exit: Exit,
    /// The source of `exit`.
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Let(Let),
    /// Mutually recursive functions, or one continuation.
    Define(Vec<FunctionId>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Let {
    pub result: Option<Var>,
    pub operation: Operation,
    pub operands: Vec<Atom>,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Operation {
    Copy,
    Primitive(Primitive),
    Block {
        tag: u32,
        label: Option<SmolStr>,
        mutable: bool,
    },
    /// `(code, free variables…)`
    Closure {
        is_continuation: bool,
    },
    Field(u32),
    /// `(block, value)`
    SetField(u32),
    SetGlobal(SmolStr),
    /// In `cps`, makes a continuation a value that other functions may jump to. Later, every continuation is one.
    Capture,
    /// Gives the continuation that `raise` goes to.
    GetHandler,
    SetHandler,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Exit {
    Call(Call),
    If { test: Primitive, operands: Vec<Atom>, then_branch: BodyId, else_branch: BodyId },
    Raise { exception: Atom, again: bool },
}

/// A call, or without `continuation` a return or a jump. None of them comes back.
#[derive(Debug, Clone, PartialEq)]
pub struct Call {
    pub callee: Atom,
    pub closure: Option<Atom>,
    pub arguments: Vec<Atom>,
    pub continuation: Option<Atom>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Atom {
    Var(Var),
    Int {
        value: i64,
        label: Option<SmolStr>,
    },
    Literal(LiteralId),
    /// The value of a global that is not a known function.
    Global(SmolStr),
    /// A closed function as a value: a static closure.
    Function(Symbol),
    /// The address of code.
    Code(Symbol),
}

impl Atom {
    pub(crate) fn labelled(value: i64, label: &'static str) -> Self {
        Self::Int { value, label: Some(SmolStr::new_static(label)) }
    }

    pub(crate) fn boolean(value: bool) -> Self {
        Self::labelled(value.into(), if value { "true" } else { "false" })
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Self::Var(var) = self { Some(*var) } else { None }
    }

    pub(crate) fn as_int(&self) -> Option<i64> {
        if let Self::Int { value, .. } = self { Some(*value) } else { None }
    }
}

/// Stands in a body until its real exit is known.
impl Default for Exit {
    fn default() -> Self {
        Self::Raise { exception: Atom::labelled(0, "()"), again: false }
    }
}

impl Exit {
    pub(crate) fn jump(target: Var, arguments: Vec<Atom>) -> Self {
        Self::Call(Call { callee: Atom::Var(target), closure: None, arguments, continuation: None })
    }

    pub(crate) fn callee(&self) -> Option<&Atom> {
        if let Self::Call(call) = self { Some(&call.callee) } else { None }
    }

    /// Every atom but the callee.
    pub(crate) fn operands(&self) -> Vec<&Atom> {
        match self {
            Self::Call(call) => call.closure.iter().chain(&call.arguments).chain(&call.continuation).collect(),
            Self::If { operands, .. } => operands.iter().collect(),
            Self::Raise { exception, .. } => vec![exception],
        }
    }

    /// Every atom, the callee included.
    pub(crate) fn atoms_mut(&mut self) -> Vec<&mut Atom> {
        match self {
            Self::Call(Call { callee, closure, arguments, continuation }) => {
                [callee].into_iter().chain(closure).chain(arguments).chain(continuation).collect()
            }
            Self::If { operands, .. } => operands.iter_mut().collect(),
            Self::Raise { exception, .. } => vec![exception],
        }
    }

    pub(crate) fn branches(&self) -> impl DoubleEndedIterator<Item = BodyId> + use<> {
        let branches = match *self {
            Self::If { then_branch, else_branch, .. } => Some([then_branch, else_branch]),
            _ => None,
        };
        branches.into_iter().flatten()
    }
}

impl Statement {
    pub(crate) fn new(result: Option<Var>, operation: Operation, operands: Vec<Atom>, range: TextRange) -> Self {
        Self::Let(Let { result, operation, operands, range })
    }
}

impl Body {
    pub(crate) fn lets(&self) -> impl Iterator<Item = &Let> {
        self.statements.iter().filter_map(|statement| if let Statement::Let(it) = statement { Some(it) } else { None })
    }

    pub(crate) fn definitions(&self) -> impl DoubleEndedIterator<Item = FunctionId> {
        let groups = self.statements.iter().filter_map(|it| if let Statement::Define(g) = it { Some(g) } else { None });
        groups.flatten().copied()
    }

    /// Every atom but the callee of the exit.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Atom> {
        self.lets().flat_map(|it| &it.operands).chain(self.exit.operands())
    }
}

impl Function {
    /// Every variable that a call binds, in the order in which they are written.
    pub fn inputs(&self) -> impl Iterator<Item = Var> {
        self.closure.into_iter().chain(self.parameters.iter().copied()).chain(self.continuation)
    }
}

impl Module {
    pub(crate) fn temporary(&mut self, name: impl Into<SmolStr>) -> Var {
        self.variables.alloc(Variable { name: name.into(), is_temporary: true })
    }

    /// The body of `function` and all that is nested in it, outer ones first.
    pub(crate) fn bodies_in(&self, function: FunctionId) -> Vec<BodyId> {
        let (mut found, mut waiting) = (Vec::new(), vec![self.functions[function].body]);
        while let Some(id) = waiting.pop() {
            found.push(id);
            waiting.extend(self.bodies[id].exit.branches().rev());
            waiting.extend(self.bodies[id].definitions().rev().map(|inner| self.functions[inner].body));
        }
        found
    }

    /// `function` and those nested in it, outer ones first.
    pub(crate) fn functions_in(&self, function: FunctionId) -> Vec<FunctionId> {
        let inner = self.bodies_in(function).into_iter().flat_map(|body| self.bodies[body].definitions());
        [function].into_iter().chain(inner).collect()
    }

    pub fn all_functions(&self) -> impl Iterator<Item = FunctionId> {
        self.top_level.iter().flat_map(|&function| self.functions_in(function))
    }

    pub(crate) fn all_bodies(&self) -> impl Iterator<Item = &Body> {
        self.top_level.iter().flat_map(|&function| self.bodies_in(function)).map(|body| &self.bodies[body])
    }

    /// The top level in runs: a root, then the code that was hoisted out of it.
    pub(crate) fn families(&self) -> impl Iterator<Item = &[FunctionId]> {
        self.top_level.chunk_by(|_, &next| !self.functions[next].symbol.is_root())
    }
}
