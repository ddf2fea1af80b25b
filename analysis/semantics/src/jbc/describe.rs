//! What the editor and `types` say about verified bytecode.

use cutaway_syntax::jbc::opcode::{Binary, Kind, Narrow, Opcode, Relation};
use cutaway_syntax::{TextRange, TextSize};

use super::locals::Locals;
use super::method::{Instruction, Method, method_of};
use super::stack::Stack;
use super::verify::{Verified, verified};
use crate::db::{Db, Item};
use crate::{Description, Hint, HintKind, Site};

/// How many elements of a stack a hint or a message shows.
pub(super) const BRIEF: u32 = 12;
/// How many elements or locals a hover shows.
const READABLE: u32 = 64;
/// `types` prints whole stacks while they have no more elements than this in all.
const WHOLE_STACKS: u64 = 4_000_000;

fn show(verified: &Verified, stack: Option<Stack>, limit: u32) -> String {
    stack.map_or_else(|| "unreachable".to_owned(), |stack| verified.stacks.show(stack, limit))
}

pub(super) fn types(db: &dyn Db, items: &[Item]) -> Vec<String> {
    let frames = items.iter().flat_map(|&item| verified(db, item).frames.iter().flatten());
    let limit = if frames.map(|it| u64::from(it.stack.known)).sum::<u64>() > WHOLE_STACKS { BRIEF } else { u32::MAX };
    let is_listing = items.iter().any(|&item| method_of(db, item).header.is_some());
    let mut lines = Vec::new();
    for (index, &item) in items.iter().enumerate() {
        let (method, verified) = (method_of(db, item), verified(db, item));
        if method.end() == 0 && (is_listing || index > 0) || verified.frames.is_empty() {
            continue;
        }
        lines.extend(method.header.as_ref().map(|header| format!("{}:", header.signature())));
        let stacks = verified.frames.iter().map(|frame| frame.as_ref().map(|frame| frame.stack));
        lines.extend(stacks.enumerate().map(|(point, stack)| format!("{point}: {}", show(verified, stack, limit))));
    }
    lines
}

/// The stack that each instruction leaves.
pub(super) fn hints(db: &dyn Db, item: Item) -> Vec<Hint> {
    let verified = verified(db, item);
    let hint = |(instruction, &stack): (&Instruction, _)| Hint {
        offset: instruction.range.end(),
        label: format!(" : {}", show(verified, stack, BRIEF)),
        kind: HintKind::Stack,
    };
    method_of(db, item).instructions.iter().zip(&verified.after).map(hint).collect()
}

pub(super) fn references(db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
    let method = method_of(db, item);
    let jumps = method.instructions.iter().flat_map(|instruction| &instruction.jumps);
    let uses = jumps.filter_map(|jump| Some((jump.range, jump.target?.1)));
    let definitions = method.labels.iter().map(|label| (label.range, label.range));
    definitions.chain(uses).map(|(range, target)| (range, Site { item, range: target })).collect()
}

pub(super) fn describe(db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
    let (method, verified) = (method_of(db, item), verified(db, item));
    let at_point = |point: usize, range, signature| {
        let frame = verified.frames.get(point)?.as_ref();
        let mut details = vec![("Stack before", show(verified, frame.map(|frame| frame.stack), READABLE))];
        details.extend(frame.and_then(|frame| locals(&frame.locals)).map(|text| ("Locals before", text)));
        Some(Description { range, signature, details, explanation: None })
    };
    if let Some(header) = method.header.as_ref().filter(|header| header.range.contains_inclusive(offset)) {
        return at_point(0, header.range, header.signature());
    }
    if let Some(label) = method.labels.iter().find(|label| label.range.contains_inclusive(offset)) {
        return at_point(label.point, label.range, format!("{}:", label.name));
    }
    let point = method.instructions.iter().position(|instruction| instruction.range.contains_inclusive(offset))?;
    let instruction = &method.instructions[point];
    let (signature, meaning) = (instruction.text().to_string(), meaning(method, instruction)?);
    let explanation = Some(format!("{}{}.", meaning[..1].to_uppercase(), &meaning[1..]));
    let without_types =
        Description { range: instruction.range, signature: signature.clone(), details: Vec::new(), explanation };
    let Some(mut description) = at_point(point, instruction.range, signature) else { return Some(without_types) };
    description.details.insert(1, ("Stack after", show(verified, verified.after[point], READABLE)));
    Some(Description { explanation: without_types.explanation, ..description })
}

fn locals(locals: &Locals) -> Option<String> {
    let mut assigned = locals.assigned().map(|(local, holds)| format!("{local}: {holds}"));
    let mut lines: Vec<_> = assigned.by_ref().take(READABLE as usize).collect();
    lines.extend(assigned.next().map(|_| "…".to_owned()));
    (!lines.is_empty()).then(|| lines.join("\n"))
}

pub(super) fn meaning(method: &Method, instruction: &Instruction) -> Option<String> {
    let Instruction { constant, local, .. } = instruction;
    let nothing = |kind| if kind == Kind::Int { "0" } else { "null" };
    Some(match instruction.opcode? {
        Opcode::Nop => "does nothing".to_owned(),
        Opcode::Constant(_) | Opcode::PoolConstant => format!("pushes {constant}"),
        Opcode::Null => "pushes null".to_owned(),
        Opcode::New => "pushes a fresh object".to_owned(),
        Opcode::Load(kind, _) => format!("pushes the {} in local {local}", kind.name()),
        Opcode::Store(kind, _) => format!("pops the {} on top into local {local}", kind.name()),
        Opcode::Increment => format!("adds {constant} to local {local}"),
        Opcode::Binary(operator) => format!("pops b, then a, and pushes {}", result(operator)),
        Opcode::Negate => "pops a, and pushes -a, wrapped to 32 bits".to_owned(),
        Opcode::Narrow(Narrow::Byte) => "keeps the low 8 bits of the top, and extends their sign".to_owned(),
        Opcode::Narrow(Narrow::Short) => "keeps the low 16 bits of the top, and extends their sign".to_owned(),
        Opcode::Narrow(Narrow::Char) => "keeps the low 16 bits of the top".to_owned(),
        Opcode::Narrow(Narrow::Boolean) => "keeps the lowest bit of the top".to_owned(),
        Opcode::Shuffle { takes, gives } => {
            let name = |index: usize| ["x :: ", "y :: ", "z :: ", "w :: "][takes - 1 - index];
            let before: String = (0..takes).rev().map(name).collect();
            format!("turns {before}… into {}…", gives.iter().rev().map(|&index| name(index)).collect::<String>())
        }
        Opcode::If(kind, relation) => format!("pops a, and jumps if a {} {}", symbol(relation), nothing(kind)),
        Opcode::IfCompare(Kind::Int, relation) => format!("pops b, then a, and jumps if a {} b", symbol(relation)),
        Opcode::IfCompare(Kind::Ref, relation) => {
            let same = if relation == Relation::Equal { "the same" } else { "not the same" };
            format!("pops two references, and jumps if they are {same} object")
        }
        Opcode::Goto => "jumps".to_owned(),
        Opcode::Switch => "pops an int, and jumps to its case, or else to the default".to_owned(),
        Opcode::Return(Some(kind)) => format!("returns the {} on top", kind.name()),
        Opcode::Return(None) if method.header.is_some() => "returns nothing".to_owned(),
        Opcode::Return(None) => "ends the run, printing nothing".to_owned(),
        Opcode::Unsupported => return None,
    })
}

fn result(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => "a + b, wrapped to 32 bits",
        Binary::Subtract => "a - b, wrapped to 32 bits",
        Binary::Multiply => "a * b, wrapped to 32 bits",
        Binary::Divide => "a / b, rounded toward zero; it fails if b is 0",
        Binary::Remainder => "a % b, which has the sign of a; it fails if b is 0",
        Binary::And => "a & b",
        Binary::Or => "a | b",
        Binary::Xor => "a ^ b",
        Binary::ShiftLeft => "a << (b & 31)",
        Binary::ShiftRight => "a >> (b & 31), copying the sign in",
        Binary::ShiftRightUnsigned => "a >>> (b & 31), shifting zeros in",
    }
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterEqual => ">=",
    }
}
