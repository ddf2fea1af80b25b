//! What one instruction does to the types of the stack and the locals.

use cutaway_syntax::jbc::header::JavaType;
use cutaway_syntax::jbc::opcode::Kind::{self, Int, Ref};
use cutaway_syntax::jbc::opcode::Opcode;
use smallvec::SmallVec;

use super::locals::{Holds, Locals};
use super::method::{Instruction, Method};
use super::stack::{Rest, Stack, Stacks};

#[derive(Debug, Clone)]
pub(super) struct Frame {
    pub(super) stack: Stack,
    pub(super) locals: Locals,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Fault {
    Underflow(Stack),
    WrongOperands(Stack),
    /// The local is used at this kind, but may hold something else.
    WrongLocal(Kind, Holds),
    UndeclaredLocal,
    WrongReturn,
}

/// The kinds that an instruction takes, from the top, and the one that it gives. A shuffle has no fixed kinds.
pub(super) fn signature(opcode: Opcode) -> (&'static [Kind], Option<Kind>) {
    let several = |kind, count| if kind == Int { &[Int, Int][..count] } else { &[Ref, Ref][..count] };
    match opcode {
        Opcode::Constant(_) | Opcode::PoolConstant => (&[], Some(Int)),
        Opcode::Null | Opcode::New => (&[], Some(Ref)),
        Opcode::Load(kind, _) => (&[], Some(kind)),
        Opcode::Store(kind, _) | Opcode::If(kind, _) | Opcode::Return(Some(kind)) => (several(kind, 1), None),
        Opcode::IfCompare(kind, _) => (several(kind, 2), None),
        Opcode::Binary(_) => (&[Int, Int], Some(Int)),
        Opcode::Negate | Opcode::Narrow(_) => (&[Int], Some(Int)),
        Opcode::Switch => (&[Int], None),
        Opcode::Nop
        | Opcode::Increment
        | Opcode::Shuffle { .. }
        | Opcode::Goto
        | Opcode::Return(None)
        | Opcode::Unsupported => (&[], None),
    }
}

/// How many values an instruction takes, and how many it gives.
pub(super) fn arity(opcode: Opcode) -> (usize, usize) {
    match (opcode, signature(opcode)) {
        (Opcode::Shuffle { takes, gives }, _) => (takes, gives.len()),
        (_, (takes, gives)) => (takes.len(), gives.iter().len()),
    }
}

impl Frame {
    pub(super) fn at_start(method: &Method) -> Self {
        let mut locals = Locals::unset();
        for (first, ty) in method.parameter_slots() {
            for local in (first..=u16::MAX).take(ty.slots()) {
                locals.set(local, ty.kind().map_or(Holds::OTHER, Holds::of));
            }
        }
        for (local, (kind, _)) in (0..=u16::MAX).zip(method.fixed_locals.iter().flatten()) {
            locals.set(local, kind.map_or(Holds::NOTHING, Holds::of));
        }
        Self { stack: Stack::EMPTY, locals }
    }

    /// Goes past the instruction. After a fault it goes on as if the instruction had got what it needs.
    pub(super) fn step(&mut self, method: &Method, instruction: &Instruction, stacks: &mut Stacks) -> Option<Fault> {
        let Some(opcode) = instruction.opcode else {
            self.stack = Stack::LOST;
            return None;
        };
        let on_stack = self.step_stack(opcode, stacks);
        let otherwise = match opcode {
            Opcode::Load(kind, _) => self.use_local(method, instruction.local, kind, true),
            Opcode::Increment => self.use_local(method, instruction.local, Int, true),
            Opcode::Store(kind, _) => self.use_local(method, instruction.local, kind, false),
            Opcode::Return(kind) => {
                let fits =
                    |result: JavaType| if kind.is_some() { result.kind() == kind } else { result == JavaType::Void };
                method.header.as_ref().filter(|header| !fits(header.declaration.result)).map(|_| Fault::WrongReturn)
            }
            _ => None,
        };
        on_stack.or(otherwise)
    }

    fn step_stack(&mut self, opcode: Opcode, stacks: &mut Stacks) -> Option<Fault> {
        let (before, (expected, result), (count, _)) = (self.stack, signature(opcode), arity(opcode));
        let mut taken = SmallVec::<[Kind; 4]>::new();
        while taken.len() < count
            && let Some((kind, below)) = stacks.pop(self.stack)
        {
            taken.push(kind);
            self.stack = below;
        }
        if taken.len() < count {
            self.stack = Stack::LOST;
        } else if let Opcode::Shuffle { gives, .. } = opcode {
            self.stack = gives.iter().fold(self.stack, |stack, index| stacks.push(stack, taken[count - 1 - index]));
        }
        if let Some(kind) = result {
            self.stack = stacks.push(self.stack, kind);
        }
        if taken.len() < count && before.rest != Rest::Lost {
            return Some(Fault::Underflow(before));
        }
        taken.iter().zip(expected).any(|(found, expected)| found != expected).then_some(Fault::WrongOperands(before))
    }

    fn use_local(&mut self, method: &Method, local: u16, kind: Kind, reads: bool) -> Option<Fault> {
        let (holds, wanted) = (self.locals.get(local), Holds::of(kind));
        let is_wrong = match method.fixed_locals.as_ref().map(|fixed| fixed.get(usize::from(local))) {
            Some(None) => return Some(Fault::UndeclaredLocal),
            Some(Some((fixed, _))) => fixed.is_some_and(|fixed| fixed != kind),
            None => {
                self.locals.set(local, wanted);
                reads && holds != wanted
            }
        };
        is_wrong.then_some(Fault::WrongLocal(kind, holds))
    }
}
