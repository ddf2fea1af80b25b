//! Core: the small untyped language that every front end elaborates to.
//!
//! Operands are evaluated from left to right; a front end that wants another order names them first.
//! A value is a 63-bit integer, a float, a byte string, a tagged block of values, or a function.
//! `false` and `()` are 0, and `true` is 1. An exception is a block whose first field is its name, a string.

use la_arena::{Arena, Idx};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::primitive::Primitive;

pub type ExprId = Idx<Expr>;
pub type LocalId = Idx<Local>;

/// The Core of one top-level item. Its ranges count from the start of that item.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Unit {
    /// Names the initializer's code. No two units of a program share it, but a global may.
    pub name: SmolStr,
    /// Closed functions, each a global.
    pub functions: Vec<(SmolStr, Lambda)>,
    /// Runs once, after those of earlier units. It sets the unit's other globals with [`ExprKind::Define`].
    pub initializer: Option<ExprId>,
    /// A tree: each expression has one parent.
    pub exprs: Arena<Expr>,
    /// Variables and join labels. Each is bound once.
    pub locals: Arena<Local>,
    pub delayed: Delayed,
}

/// What a [`Strategy`](crate::Strategy) other than by value puts off. A unit that lists nothing means the same under
/// all of them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Delayed {
    /// Parameters of lambdas, and variables of [`Statement::Let`], that are evaluated where they are read.
    pub variables: FxHashSet<LocalId>,
    /// Arguments, values of [`ExprKind::Define`], and right sides of those variables, that wait until then.
    pub operands: FxHashSet<ExprId>,
    /// Globals that stay plain values, and so may be read before they are set, when they are 0.
    pub flags: FxHashSet<SmolStr>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Local {
    /// The name in the source, or a hint for a temporary. It need not be unique.
    pub name: SmolStr,
}

/// A curried function of one or more parameters, which does nothing until it has them all.
#[derive(Debug, Clone, PartialEq)]
pub struct Lambda {
    pub parameters: Vec<LocalId>,
    pub body: ExprId,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq)]
pub enum ExprKind {
    Constant(Constant),
    Local(LocalId),
    Global(Global),
    Lambda(Lambda),
    /// Evaluates the function and every argument, then applies it to the arguments one after another.
    Apply {
        function: ExprId,
        arguments: Vec<ExprId>,
    },
    /// Flat, so that a long sequence is not a deep tree. Each statement sees those before it.
    Sequence {
        statements: Vec<Statement>,
        result: ExprId,
    },
    If {
        condition: ExprId,
        then_branch: ExprId,
        else_branch: ExprId,
    },
    Primitive {
        primitive: Primitive,
        operands: Vec<ExprId>,
    },
    /// Allocates. `label` is the constructor's name, for readers. Only a `mutable` block is ever written to.
    Block {
        tag: u32,
        label: Option<SmolStr>,
        mutable: bool,
        fields: Vec<ExprId>,
    },
    Field {
        block: ExprId,
        index: u32,
    },
    /// Gives `()`.
    SetField {
        block: ExprId,
        index: u32,
        value: ExprId,
    },
    /// Evaluates `body`, in which a jump to `label` goes on with `target`: a shared fallback or, when `target`
    /// jumps to it too, a loop.
    Join {
        label: LocalId,
        parameters: Vec<LocalId>,
        target: ExprId,
        body: ExprId,
    },
    /// Stands in tail position of its join's body or target: never inside a lambda or the body of a `Try`.
    Jump {
        label: LocalId,
        arguments: Vec<ExprId>,
    },
    /// `again` passes on an exception that no case of a handler matched, keeping the place where it began.
    Raise {
        exception: ExprId,
        again: bool,
    },
    /// Runs `body`. If that returns, `on_value` goes on with `value` bound, outside the handler. If it raises,
    /// `handler` goes on with `exception` bound. Both are in tail position.
    Try {
        body: ExprId,
        value: LocalId,
        on_value: ExprId,
        exception: LocalId,
        handler: ExprId,
    },
    /// Applies `receiver` to the rest of the run, as a function. Whenever that is called, its argument becomes the
    /// value of this expression, under the handlers that were in force here.
    WithContinuation {
        receiver: ExprId,
    },
    /// Sets a global value of this unit, and gives `()`. Stands only in the initializer, outside lambdas.
    Define {
        name: SmolStr,
        value: ExprId,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Let(LocalId, ExprId),
    /// Mutually recursive functions.
    Functions(Vec<(LocalId, Lambda)>),
    /// Evaluated for its effect.
    Do(ExprId),
}

/// A top-level name, unique in its program: `fact`, `List.map`, `Stdlib.@`, or `fact/2` for one that shadows `fact`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Global {
    pub name: SmolStr,
    /// The number of parameters, if it is among its unit's `functions`.
    pub arity: Option<u32>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Constant {
    /// `label` is how the source wrote it, when not as a number: `[]`, `true`, `'a'`.
    Int {
        value: i64,
        label: Option<SmolStr>,
    },
    /// The bits of an `f64`.
    Float(u64),
    String(Box<[u8]>),
    /// The block `(file, line, column)` for the start of this expression. A unit does not know where it stands, so
    /// linking fills it in.
    Location,
}

impl Unit {
    pub fn add(&mut self, kind: ExprKind, range: TextRange) -> ExprId {
        self.exprs.alloc(Expr { kind, range })
    }

    pub fn local(&mut self, name: impl Into<SmolStr>) -> LocalId {
        self.locals.alloc(Local { name: name.into() })
    }
}
