//! Verified bytecode to assembly. Local `n` is the register `Rln`, and the stack slot `n` from the bottom is `Rsn`.
//!
//! Where a stack type has `'a`, the depth is not known. Such a method keeps its values on the machine's stack, and
//! each instruction pops its operands into `Rs0`, `Rs1` and so on.

mod arithmetic;
mod emit;
mod result;

use cutaway_lowering::asm::{Condition, ENTRY, Instruction as Asm, Item, Label, Line, Register, Section, mangle};
use cutaway_lowering::{Root, Symbol};
use cutaway_syntax::jbc::header::JavaType;
use cutaway_syntax::jbc::opcode::{Binary, Kind, Opcode, Relation};
use smol_str::{SmolStr, format_smolstr};

use self::arithmetic::{MASK, SIGN};
use self::emit::{Emitter, NULL, SCRATCH};
use super::arguments::Value;
use super::effect::arity;
use super::method::{Instruction, Jump, Method};
use super::stack::{Rest, Stack};
use super::verify::Verified;

/// A deeper final stack is printed by a loop, which takes far less code.
const MAX_PRINTED_IN_LINE: u32 = 100;

/// The sections of a method without errors. With `start`, the first is a `main` that sets those locals and runs it.
pub(super) fn translate(
    method: &Method,
    verified: &Verified,
    name: &SmolStr,
    start: Option<&[(u16, Value)]>,
) -> Vec<Section> {
    let label = mangle::global(name);
    let uses_machine_stack = verified.frames.iter().flatten().any(|frame| frame.stack.rest != Rest::Empty);
    let mut translator = Translator { method, verified, out: Emitter::new(label.clone()), label, uses_machine_stack };
    let main = start.map(|values| Section::new(Symbol::default(), translator.main(values)));
    let body = translator.body();
    let mut code = translator.prologue(&body, start.unwrap_or_default());
    code.extend(body);
    let own = [code, translator.out.data()].into_iter().filter(|lines| !lines.is_empty());
    main.into_iter().chain(own.map(|lines| Section::new(Symbol::new(name, Root::Function), lines))).collect()
}

/// A `main` that refuses to run, as `run` would.
pub(super) fn refusal(reason: &str) -> Vec<Section> {
    let mut out = Emitter::new(ENTRY.into());
    out.label(ENTRY.into());
    out.end_with_refusal(reason);
    let code = out.take_lines().into_iter().map(|line| Line { source: None, ..line }).collect();
    [code, out.data()].map(|lines| Section::new(Symbol::default(), lines)).into()
}

fn local(number: u16) -> Register {
    format_smolstr!("Rl{number}")
}

fn slot(depth: usize) -> Register {
    format_smolstr!("Rs{depth}")
}

/// Where a caller leaves the first value of a local.
fn argument(local: u16) -> Register {
    format_smolstr!("Rarg{}", u32::from(local) + 1)
}

struct Translator<'a> {
    method: &'a Method,
    verified: &'a Verified,
    label: Label,
    uses_machine_stack: bool,
    out: Emitter,
}

impl Translator<'_> {
    fn main(&mut self, values: &[(u16, Value)]) -> Vec<Line> {
        self.out.explain(self.method.head_range(), "");
        self.out.label(ENTRY.into());
        values.iter().for_each(|&(number, value)| self.load(&argument(number), value));
        self.out.emit(Asm::Jump(self.label.clone()));
        self.out.take_lines()
    }

    fn load(&mut self, to: &Register, value: Value) {
        match value {
            Value::Int(value) => self.out.integer(to, value),
            Value::Null => self.out.text(to, NULL),
            Value::Object => self.out.object(to),
        }
    }

    fn prologue(&mut self, body: &[Line], given: &[(u16, Value)]) -> Vec<Line> {
        let (method, source) = (self.method, self.method.head_range());
        self.out.explain(source, method.header.as_ref().map(|header| header.signature()).unwrap_or_default());
        self.out.label(self.label.clone());
        for (number, _) in method.parameter_slots().filter(|(_, ty)| ty.kind().is_some()) {
            self.out.copy(&local(number), &argument(number));
        }
        for (number, &(kind, range)) in (0..=u16::MAX).zip(method.fixed_locals.iter().flatten()) {
            self.out.explain(range, "");
            match kind {
                _ if usize::from(number) < given.len() => self.out.copy(&local(number), &argument(number)),
                Some(Kind::Ref) => self.load(&local(number), Value::Object),
                _ => self.load(&local(number), Value::Int(0)),
            }
        }
        let wraps = |line: &Line| matches!(&line.item, Item::Instruction(it) if it.read().contains(&&MASK));
        if body.iter().any(wraps) {
            self.out.explain(source, format!("((x + {SIGN}) and {MASK}) - {SIGN} wraps x to 32 bits"));
            self.out.set_wrapping_constants();
        }
        if self.uses_machine_stack && self.verified.frames[method.end()].is_some() {
            self.out.explain(source, "marks the bottom of the stack");
            self.out.mark_bottom();
        }
        self.out.take_lines()
    }

    fn body(&mut self) -> Vec<Line> {
        let (method, frames) = (self.method, &self.verified.frames);
        let mut is_target = vec![false; frames.len()];
        let reached = method.instructions.iter().zip(frames).filter(|(_, frame)| frame.is_some());
        reached.flat_map(|(it, _)| &it.jumps).flat_map(|jump| jump.target).for_each(|(to, _)| is_target[to] = true);

        for (point, frame) in frames.iter().enumerate() {
            let Some(frame) = frame else { continue };
            if is_target[point] {
                self.out.explain(method.label_at(point).map_or(method.range_of(point), |label| label.range), "");
                self.out.label(self.label_of(point));
            }
            match method.instructions.get(point) {
                Some(instruction) => self.instruction(instruction, frame.stack),
                None => self.end(frame.stack),
            }
        }
        self.out.take_lines()
    }

    fn label_of(&self, point: usize) -> Label {
        match self.method.label_at(point).map(|label| &label.name) {
            Some(name) if name.parse::<u32>().is_ok() => format_smolstr!("{}.{name}", self.label),
            Some(name) => format_smolstr!("{}.{}", self.label, mangle::global(name)),
            None => format_smolstr!("{}.{point}", self.label),
        }
    }

    fn target(&self, jump: &Jump) -> Label {
        self.label_of(jump.target.expect("a method without errors has all its labels").0)
    }

    fn end(&mut self, stack: Stack) {
        self.out.explain(self.method.range_of(self.method.end()), "the end: prints the stack");
        if self.uses_machine_stack {
            return self.out.end_with_machine_stack();
        }
        if stack.known > MAX_PRINTED_IN_LINE {
            self.out.mark_bottom();
            (0..stack.known as usize).for_each(|depth| self.out.emit(Asm::Push(slot(depth))));
            return self.out.end_with_machine_stack();
        }
        let slots = (0..stack.known as usize).rev().map(slot);
        self.out.end_with_registers(slots.zip(self.verified.stacks.elements(stack)));
    }

    fn instruction(&mut self, instruction: &Instruction, stack: Stack) {
        let opcode = instruction.opcode.expect("a method without errors has all its opcodes");
        let (takes, gives) = arity(opcode);
        self.out.explain(instruction.range, instruction.text());
        if self.uses_machine_stack {
            (0..takes).rev().for_each(|depth| self.out.emit(Asm::Pop(slot(depth))));
            self.operate(instruction, opcode, 0);
            (0..gives).for_each(|depth| self.out.emit(Asm::Push(slot(depth))));
        } else {
            self.operate(instruction, opcode, stack.known as usize - takes);
        }
    }

    /// The operands are in the slots from `base` up, and so are the results.
    fn operate(&mut self, instruction: &Instruction, opcode: Opcode, base: usize) {
        let (first, second, variable) = (&slot(base), &slot(base + 1), &local(instruction.local));
        match opcode {
            Opcode::Nop => {}
            Opcode::Constant(_) | Opcode::PoolConstant => self.load(first, Value::Int(instruction.constant)),
            Opcode::Null => self.load(first, Value::Null),
            Opcode::New => self.load(first, Value::Object),
            Opcode::Load(..) => self.out.copy(first, variable),
            Opcode::Store(..) => self.out.copy(variable, first),
            Opcode::Increment => {
                self.out.integer(&SCRATCH, instruction.constant);
                self.out.binary(variable, Binary::Add, &SCRATCH);
            }
            Opcode::Binary(operator) => self.out.binary(first, operator, second),
            Opcode::Negate => self.out.negate(first),
            Opcode::Narrow(to) => self.out.narrow(first, to),
            Opcode::Shuffle { takes, gives } => self.shuffle(base, takes, gives),
            Opcode::If(kind, relation) => {
                self.load(&SCRATCH, if kind == Kind::Int { Value::Int(0) } else { Value::Null });
                self.branch(first, relation, &SCRATCH, &instruction.jumps[0]);
            }
            Opcode::IfCompare(_, relation) => self.branch(first, relation, second, &instruction.jumps[0]),
            Opcode::Goto | Opcode::Switch => self.select(first, &instruction.jumps),
            Opcode::Return(None) => self.out.exit(0),
            Opcode::Return(Some(kind)) => {
                if let Some(JavaType::Narrow(to)) = self.method.header.as_ref().map(|it| it.declaration.result) {
                    self.out.narrow(first, to);
                }
                self.out.end_with_value(first, kind);
            }
            Opcode::Unsupported => unreachable!("such a method is skipped"),
        }
    }

    /// Fills the slots from the top down, so that a value which is overwritten mostly has a copy above.
    fn shuffle(&mut self, base: usize, takes: usize, gives: &[usize]) {
        let mut holders: Vec<_> = (base..base + takes).map(slot).collect();
        for (place, &value) in gives.iter().enumerate().rev().filter(|&(place, &value)| place != value) {
            let to = slot(base + place);
            if holders.get(place) == Some(&to) && gives[..place].contains(&place) {
                self.out.copy(&SCRATCH, &to);
                holders[place] = SCRATCH;
            }
            self.out.copy(&to, &holders[value]);
            holders[value] = to;
        }
    }

    /// The machine tests only `>` and `=`, so their negations jump over a jump.
    fn branch(&mut self, a: &Register, relation: Relation, b: &Register, jump: &Jump) {
        let (left, condition, right) = match relation {
            Relation::Equal | Relation::NotEqual => (a, Condition::Equal, b),
            Relation::Greater | Relation::LessEqual => (a, Condition::Greater, b),
            Relation::Less | Relation::GreaterEqual => (b, Condition::Greater, a),
        };
        let target = self.target(jump);
        if matches!(relation, Relation::Equal | Relation::Greater | Relation::Less) {
            return self.out.jump_if(left, condition, right, &target);
        }
        let otherwise = self.out.fresh_label("else");
        self.out.jump_if(left, condition, right, &otherwise);
        self.out.emit(Asm::Jump(target));
        self.out.label(otherwise);
    }

    /// Takes the jump whose key is `value`, or else the one without a key.
    fn select(&mut self, value: &Register, jumps: &[Jump]) {
        for (key, jump) in jumps.iter().filter_map(|jump| Some((jump.key?, jump))) {
            self.out.integer(&SCRATCH, key);
            self.branch(value, Relation::Equal, &SCRATCH, jump);
        }
        for jump in jumps.iter().filter(|jump| jump.key.is_none()) {
            self.out.emit(Asm::Jump(self.target(jump)));
        }
    }
}
