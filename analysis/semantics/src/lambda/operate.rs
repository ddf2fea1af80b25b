//! What the operators do to their operands, for every way of evaluating.

use cutaway_lowering::primitive::Primitive;

use super::term::Operator;

/// As much of an evaluated operand as an operator looks at.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Int(i64),
    Bool(bool),
    Tuple(u32),
    Function,
    /// A free variable, or what waits for one.
    Unknown,
}

pub(super) enum Outcome {
    Int(i64),
    Bool(bool),
    /// The operand at this index.
    Branch(usize),
    /// The field at this index of the tuple, from 0.
    Field(usize),
    Overflow(String),
    /// An operand is of the wrong kind.
    Misuse(String),
    /// An operand is unknown.
    Stuck,
}

/// How many operands, from the left, are evaluated before the operator does anything.
pub(super) fn strict_operands(operator: Operator) -> usize {
    match operator {
        Operator::Tuple(_) => 0,
        Operator::If | Operator::IfPositive => 1,
        _ => operator.arity(),
    }
}

/// In the words that compiled code uses.
pub(super) fn misuse(found: Operand, wanted: &str) -> String {
    let found = match found {
        Operand::Int(_) => "an integer",
        Operand::Bool(_) => "a Boolean",
        Operand::Tuple(_) => "a tuple",
        Operand::Function => "a function",
        Operand::Unknown => "a free variable",
    };
    format!("this needs {wanted}, but is given {found}")
}

/// `operands` are the strict ones. A tuple and `cwcc` are the evaluator's own affair.
pub(super) fn operate(operator: Operator, operands: &[Operand]) -> Outcome {
    let arithmetic = |result: Option<i64>| match result {
        Some(result) => Outcome::Int(result),
        None => Outcome::Overflow(format!(
            "integer overflow: the result of {} does not fit 63 bits",
            operator.sign().unwrap_or_default()
        )),
    };
    match (operator, operands) {
        (Operator::Add, &[Operand::Int(a), Operand::Int(b)]) => arithmetic(Primitive::CheckedAdd.on_integers(a, b)),
        (Operator::Subtract, &[Operand::Int(a), Operand::Int(b)]) => {
            arithmetic(Primitive::CheckedSub.on_integers(a, b))
        }
        (Operator::Multiply, &[Operand::Int(a), Operand::Int(b)]) => {
            arithmetic(Primitive::CheckedMul.on_integers(a, b))
        }
        (Operator::IsZero, &[Operand::Int(number)]) => Outcome::Bool(number == 0),
        (Operator::If, &[Operand::Bool(truth)]) => Outcome::Branch(if truth { 1 } else { 2 }),
        (Operator::IfPositive, &[Operand::Int(number)]) => Outcome::Branch(if number > 0 { 1 } else { 2 }),
        (Operator::Field(field), &[Operand::Tuple(width)]) if field <= width => Outcome::Field(field as usize - 1),
        (Operator::Tuple(_) | Operator::Cwcc, _) | (Operator::If | Operator::Field(_), [Operand::Unknown]) => {
            Outcome::Stuck
        }
        (Operator::If, &[found]) => Outcome::Misuse(misuse(found, "a Boolean")),
        (Operator::Field(field), &[found]) => {
            Outcome::Misuse(misuse(found, &format!("a tuple of {} or more fields", field.max(2))))
        }
        _ => match operands.iter().find(|it| !matches!(it, Operand::Int(_) | Operand::Unknown)) {
            Some(&found) => Outcome::Misuse(misuse(found, "an integer")),
            None => Outcome::Stuck,
        },
    }
}
