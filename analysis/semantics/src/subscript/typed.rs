//! Commands once they are checked: names resolved, and each with the stack before and after it.

use cutaway_syntax::TextRange;
use smol_str::SmolStr;

use super::types::Ty;
use crate::Item;

#[derive(Debug)]
pub(super) struct Command {
    pub(super) kind: Kind,
    pub(super) range: TextRange,
    pub(super) before: Ty,
    pub(super) after: Ty,
}

#[derive(Debug)]
pub(super) enum Kind {
    Skip,
    Int(i64),
    Arithmetic(Operator),
    Block(Block),
    App(Arity),
    Ifz(Arity),
    Def(Definition),
    Name(SmolStr, Origin),
    Fold(Ty),
    Unfold,
    Type(Definition),
    /// An error hides what it does.
    Broken,
}

#[derive(Debug)]
pub(super) struct Block {
    pub(super) body: Vec<Command>,
    pub(super) input: Ty,
    pub(super) ty: Ty,
    /// Whether an annotation could be written after it.
    pub(super) is_inferred: bool,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: SmolStr,
    pub(super) name_range: TextRange,
    pub(super) ty: Ty,
}

/// Where a name was defined.
#[derive(Debug, Clone, Copy)]
pub(super) enum Origin {
    /// In the same item, by the name at this range.
    Here(TextRange),
    Earlier(Item),
}

/// How many values a block takes and leaves.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arity {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    pub(super) fn spelling(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "div",
            Self::Remainder => "mod",
        }
    }
}

/// Every command, each before those inside it.
pub(super) fn walk(commands: &[Command]) -> impl Iterator<Item = &Command> {
    let mut open = vec![commands.iter()];
    std::iter::from_fn(move || {
        loop {
            let Some(command) = open.last_mut()?.next() else {
                open.pop();
                continue;
            };
            if let Kind::Block(block) = &command.kind {
                open.push(block.body.iter());
            }
            return Some(command);
        }
    })
}
