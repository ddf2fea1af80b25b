//! Works out what can be known before the run: constants, tests already made, and which code a closure has.

use std::mem::take;

use cutaway_lowering::asm::{Data, Object};
use cutaway_lowering::primitive::Primitive::*;
use smallvec::smallvec;

use crate::native::catalog::Catalog;
use crate::native::ir::Operand::Int;
use crate::native::ir::Operation::Primitive;
use crate::native::ir::{Block, Callee, Entry, Exit, Function, Operand, Operands, Operation, SectionId, Step};

/// How many of the latest results are remembered along a path.
const MAX_FACTS: usize = 32;
/// A longer literal is compared by the runtime.
const MAX_COMPARED_BYTES: usize = 40;

/// The results of steps on the one path that leads here.
type Facts = Vec<(Operation, Operands, Operand)>;

struct Folder<'a, 'r> {
    catalog: &'r Catalog<'a>,
    replacements: Vec<Option<Operand>>,
    definitions: Vec<Option<(Operation, Operands)>>,
    facts: Facts,
}

/// The blocks must be sorted. Gives whether a branch has become a jump.
pub(super) fn fold(function: &mut Function<'_>, catalog: &Catalog<'_>) -> bool {
    let count = function.variables.len();
    let mut folder =
        Folder { catalog, replacements: vec![None; count], definitions: vec![None; count], facts: Vec::new() };
    let (mut inherited, mut has_decided) = (vec![Facts::new(); function.blocks.len()], false);
    for (id, block) in function.blocks.iter_mut().enumerate() {
        folder.facts = take(&mut inherited[id]);
        for step in take(&mut block.steps) {
            let kept = folder.step(step, block.steps.last());
            block.steps.extend(kept);
        }
        block.operands.iter_mut().for_each(|operand| *operand = operand.replaced(&folder.replacements));
        has_decided |= folder.exit(block);
        if let Exit::Branch(targets) = block.exit {
            for (target, outcome) in targets.into_iter().zip([1, 0]) {
                inherited[target] = folder.facts.clone();
                let tests = inherited[target].iter_mut().filter(|it| it.0.is_test() && it.2 == block.operands[0]);
                tests.for_each(|fact| fact.2 = Int(outcome));
            }
        }
    }
    has_decided
}

impl Folder<'_, '_> {
    /// Gives the step unless it is not needed.
    fn step(&mut self, mut step: Step, previous: Option<&Step>) -> Option<Step> {
        step.operands.iter_mut().for_each(|operand| *operand = operand.replaced(&self.replacements));
        if let (Operation::NoteCall, Some(section)) =
            (step.operation, step.operands.first().and_then(|&it| self.code_of(it)))
        {
            step.operands.clear();
            return (!self.catalog.is_users(section)).then_some(step);
        }
        if let Some(cheaper) = self.cheaper(&step, previous) {
            (step.operation, step.operands) = cheaper;
        }
        if matches!(step.operation, Operation::SetGlobal(_)) {
            self.facts.clear();
        }
        let Some(result) = step.result else { return Some(step) };
        self.replacements[result] =
            self.known(step.operation, &step.operands).or_else(|| self.fact(step.operation, &step.operands));
        if self.replacements[result].is_some() {
            return None;
        }
        if step.operation.is_repeatable() {
            self.facts.drain(..self.facts.len().saturating_sub(MAX_FACTS));
            self.facts.push((step.operation, step.operands.clone(), Operand::Value(result)));
        }
        self.definitions[result] = Some((step.operation, step.operands.clone()));
        Some(step)
    }

    fn definition(&self, operand: Operand) -> Option<(Operation, &[Operand])> {
        self.definitions[operand.as_value()?].as_ref().map(|(operation, operands)| (*operation, &operands[..]))
    }

    fn fact(&self, operation: Operation, operands: &[Operand]) -> Option<Operand> {
        self.facts.iter().rfind(|fact| fact.0 == operation && fact.1[..] == *operands).map(|fact| fact.2)
    }

    fn data(&self, operand: Operand) -> Option<&Data> {
        if let Operand::Data(data) = operand { Some(self.catalog.data[data].data) } else { None }
    }

    fn is_object(&self, operand: Operand) -> bool {
        self.data(operand).is_some()
            || matches!(self.definition(operand), Some((Operation::Allocate(_) | Operation::Box, _)))
    }

    fn code_of(&self, closure: Operand) -> Option<SectionId> {
        match (closure, self.definition(closure)) {
            (Operand::Data(data), _) => self.catalog.code_in(data),
            (_, Some((Operation::Allocate(_), &[Operand::Code(section), ..]))) => Some(section),
            _ => None,
        }
    }

    /// The result of a step that need not run.
    fn known(&self, operation: Operation, operands: &[Operand]) -> Option<Operand> {
        let made_by = operands.first().and_then(|&first| self.definition(first));
        Some(match (operation, operands, made_by) {
            (Primitive(primitive), &[Int(a), Int(b)], _) => Int(primitive.on_integers(a, b)?),
            (Operation::Below, &[Int(index), Int(length)], _) => Int((0..length).contains(&index).into()),
            (Primitive(test @ (Same | NotSame)), &[object, Int(_)], _) if self.is_object(object) => {
                Int((test == NotSame).into())
            }
            (Primitive(Same), &[test, Int(1)], Some((made_by, _))) if made_by.is_test() => test,
            (Primitive(IsInt), &[Int(_)], _) => Int(1),
            (Primitive(IsInt), &[object], _) if self.is_object(object) => Int(0),
            (Primitive(Tag), _, Some((Operation::Allocate(Object::Block { tag }), _))) => Int(tag.into()),
            (Operation::HasTag(wanted), _, Some((Operation::Allocate(Object::Block { tag }), _))) => {
                Int((tag == wanted).into())
            }
            (Primitive(FloatOfInt), &[Int(number)], _) => Operand::Float((number as f64).to_bits()),
            (Operation::Unbox, _, Some((Operation::Box, &[float]))) => float,
            (Operation::Box, _, Some((Operation::Unbox, &[boxed]))) => boxed,
            (Operation::Unbox, &[literal], _) if let Data::Float(bits) = self.data(literal)? => Operand::Float(*bits),
            // A closure never changes, except that one of a recursive group starts with 0 in place of the others.
            (
                Operation::Field(index),
                _,
                Some((Operation::Allocate(Object::Closure | Object::Continuation), fields)),
            ) => *fields.get(index as usize).filter(|&&field| field != Int(0))?,
            _ => return None,
        })
    }

    /// A step that gives the same with less work.
    fn cheaper(&self, step: &Step, previous: Option<&Step>) -> Option<(Operation, Operands)> {
        let made_by = step.operands.first().and_then(|&first| self.definition(first));
        Some(match (step.operation, &step.operands[..], made_by) {
            (Primitive(Same), &[_, Int(tag)], Some((Primitive(Tag), &[object]))) => {
                (Operation::HasTag(tag.try_into().ok()?), smallvec![object])
            }
            // Nothing may come between, since it could change the string.
            (
                Primitive(Same),
                &[order, Int(0)],
                Some((Primitive(Compare | ComparePartial), &[other, literal @ Operand::Data(data)])),
            ) if previous?.result == order.as_value()
                && matches!(self.data(literal)?, Data::String(bytes) if bytes.len() <= MAX_COMPARED_BYTES) =>
            {
                (Operation::IsString(data), smallvec![other])
            }
            (Primitive(IntGreater), &[length, index @ Int(0..)], Some((Primitive(BlockLength | StringLength), _))) => {
                (Operation::Below, smallvec![index, length])
            }
            (Primitive(access @ (BlockGet | BlockSet | StringGet | StringSet)), &[object, index, ..], _) => {
                let measure = if matches!(access, BlockGet | BlockSet) { BlockLength } else { StringLength };
                let length = self.fact(Primitive(measure), &[object])?;
                self.fact(Operation::Below, &[index, length]).filter(|&is_inside| is_inside == Int(1))?;
                (Operation::Within(access), step.operands.clone())
            }
            _ => return None,
        })
    }

    /// Gives whether a branch has become a jump.
    fn exit(&self, block: &mut Block) -> bool {
        while let Exit::Branch([yes, no]) = block.exit {
            (block.exit, block.operands[0]) = match (block.operands[0], self.definition(block.operands[0])) {
                (Int(test), _) => {
                    block.end(Exit::Jump(if test == 0 { no } else { yes }), [], block.origin);
                    return true;
                }
                (_, Some((Primitive(Same), &[test, Int(0)]))) => (Exit::Branch([no, yes]), test),
                (_, Some((Primitive(NotSame), &[test, Int(0)]))) => (block.exit, test),
                _ => break,
            };
        }
        if let Exit::Call(Callee::Closure(1), resume) = block.exit
            && let Some(section) = block.operands.last().and_then(|&closure| self.code_of(closure))
        {
            block.exit = Exit::Call(Callee::Known(Entry::Section(section)), resume);
            block.operands.truncate(self.catalog.inputs(section).len());
        }
        false
    }
}
