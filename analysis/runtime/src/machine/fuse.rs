//! Lets one operation do the work of a common run of instructions.
//!
//! It skips the rest of the run, whose operations stay where they are. So addresses and step counts remain those of
//! the text, and a jump into the middle of a run still finds its own.

use cutaway_lowering::asm::Operator;

use super::op::{Field, Op};

/// Gives the fields of every [`Op::Build`].
pub(super) fn fuse(ops: &mut [Op]) -> Vec<Field> {
    let mut fields = Vec::new();
    for index in 0..ops.len() {
        ops[index] = build(&ops[index..], &mut fields).or_else(|| short_run(&ops[index..])).unwrap_or(ops[index]);
    }
    fields
}

fn build(ops: &[Op], fields: &mut Vec<Field>) -> Option<Op> {
    let Op::Allocate { to, header, is_closure } = ops[0] else { return None };
    let (mut own, mut rest) = (Vec::new(), &ops[1..]);
    while own.len() < header.size() {
        let constant = if let Op::Constant { to, value } = rest[0] { Some((to, value)) } else { None };
        let [Op::StoreField { object, index, from }, later @ ..] = &rest[usize::from(constant.is_some())..] else {
            return None;
        };
        if *object != to || *index as usize != own.len() || constant.is_some_and(|(it, _)| it != *from || it == to) {
            return None;
        }
        own.push((*from, constant.map(|(_, value)| value)));
        rest = later;
    }
    let first = fields.len() as u32;
    fields.extend(own);
    Some(Op::Build { to, header, is_closure, first, skipped: (ops.len() - rest.len() - 1) as u32 })
}

fn short_run(ops: &[Op]) -> Option<Op> {
    Some(match *ops {
        [Op::Arithmetic { to, left, operator, right }, Op::Wrap { to: wrapped, from }, ..]
            if to == from && to == wrapped =>
        {
            match operator {
                Operator::Add => Op::AddWrap { to, left, right },
                Operator::Subtract => Op::SubtractWrap { to, left, right },
                Operator::Multiply => Op::MultiplyWrap { to, left, right },
                _ => return None,
            }
        }
        [Op::Copy { to, from }, Op::Copy { to: then_to, from: then_from }, Op::Jump { target }, ..] => {
            Op::CopyCopyJump { to: [to, then_to], from: [from, then_from], target }
        }
        [Op::Copy { to, from }, Op::Copy { to: then_to, from: then_from }, ..] => {
            Op::CopyCopy { to: [to, then_to], from: [from, then_from] }
        }
        [Op::Copy { to, from }, Op::Jump { target }, ..] => Op::CopyJump { to, from, target },
        [Op::LoadField { to, object, index }, Op::LoadField { to: then_to, object: same, index: next }, ..]
            if same == object && to != object && index.checked_add(1) == Some(next) =>
        {
            Op::LoadPair { to: [to, then_to], object, index }
        }
        [Op::Constant { to, value }, Op::StoreField { object, index, from }, ..] if from == to => {
            Op::ConstantStoreField { constant: to, value, object, index }
        }
        [Op::Constant { to, value }, Op::JumpIfEqual { left, right, target }, ..] if right == to => {
            Op::ConstantJumpIfEqual { constant: to, value, left, target }
        }
        [Op::Constant { to, value }, Op::JumpIfGreater { left, right, target }, ..] => {
            Op::ConstantJumpIfGreater { constant: to, value, left, right, target }
        }
        [Op::Constant { to: constant, value }, Op::Arithmetic { .. }, ..] => {
            let value = i32::try_from(value as i64).ok()?;
            let (to, left, addend) = match short_run(&ops[1..])? {
                Op::AddWrap { to, left, right } if right == constant => (to, left, value),
                Op::SubtractWrap { to, left, right } if right == constant => (to, left, value.checked_neg()?),
                _ => return None,
            };
            Op::ConstantAddWrap { constant, value, to, left, addend }
        }
        _ => return None,
    })
}
