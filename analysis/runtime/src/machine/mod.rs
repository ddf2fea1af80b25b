//! The machine that executes pseudo-assembly.

mod decode;
mod fuse;
mod memory;
mod op;

use std::cell::LazyCell;
use std::convert::Infallible;

use cutaway_lowering::arithmetic::wrap;
use cutaway_lowering::asm::{Layout, Liveness, Operator};
use cutaway_lowering::{Code, Linked};
use rustc_hash::FxHashMap;

use self::decode::{Decoded, decode};
use self::memory::Memory;
use self::op::Op;
use crate::object::Store;
use crate::primitives::MAX_OPERANDS;
use crate::system::{Run, Stop, System};
use crate::terminal::Channel;
use crate::word::{self, Word};

pub(crate) fn run(program: &Linked<'_>, system: &mut System<'_>) -> Run<Infallible> {
    let assemblies =
        program.units.iter().filter_map(|unit| if let Code::Asm(it) = unit.code() { Some(it) } else { None });
    let assemblies: Vec<_> = assemblies.map(|assembly| assembly.without_phi()).collect();
    let layout = Layout::new(assemblies.iter().map(AsRef::as_ref));
    let code = decode(&layout, &program.units, &mut system.heap)?;
    system.start()?;

    let mut registers = vec![0; code.register_count];
    let (entry, mut memory) = (layout.start(), Memory::new(system.heap.limit()));
    let mut position = Position { pc: entry, counted_to: entry };
    // A short run never collects, and so never needs to know which registers are live.
    let liveness = LazyCell::new(|| Liveness::new(&layout));
    let mut roots_at: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    loop {
        let stop;
        (position, stop) = execute(&code, &mut registers, &mut memory, system, position);
        let outcome = match stop {
            Stop::NeedSpace(words) => {
                let roots = roots_at.entry(position.pc).or_insert_with(|| {
                    let mut live = liveness.live_before(position.pc);
                    live.extend(&liveness.undecided);
                    live.into_iter().collect()
                });
                collect(system, words, &mut registers, roots, &mut memory)
            }
            stop => Err(stop),
        };
        if let Err(stop) = outcome {
            let stop = system.spend(position.uncounted()).err().unwrap_or(stop);
            return Err(system.stop_at(code.sites[position.pc], stop));
        }
    }
}

/// Clears the dead registers too, so that none is left pointing into the old half.
fn collect(
    system: &mut System<'_>,
    needed: usize,
    registers: &mut [Word],
    live: &[usize],
    memory: &mut Memory,
) -> Run<()> {
    system.heed_interrupt()?;
    let mut roots: Vec<Word> = live.iter().map(|&register| registers[register]).collect();
    system.heap.collect(needed, roots.iter_mut().chain(memory.roots()))?;
    registers.fill(0);
    live.iter().zip(roots).for_each(|(&register, moved)| registers[register] = moved);
    Ok(())
}

/// Steps are counted a run of instructions at a time: at each jump taken, and before anything that can be observed.
#[derive(Clone, Copy)]
struct Position {
    pc: usize,
    /// The instructions from here to `pc` have not been counted yet.
    counted_to: usize,
}

impl Position {
    #[inline]
    fn uncounted(self) -> u64 {
        (self.pc + 1 - self.counted_to) as u64
    }
}

/// Runs until an instruction does not complete, and gives the position of that instruction.
fn execute(
    code: &Decoded,
    registers: &mut [Word],
    memory: &mut Memory,
    system: &mut System<'_>,
    mut at: Position,
) -> (Position, Stop) {
    let ops = code.ops.as_slice();
    macro_rules! register {
        ($id:expr) => {
            registers[$id as usize]
        };
    }
    macro_rules! attempt {
        ($result:expr) => {
            match $result {
                Ok(value) => value,
                Err(stop) => return (at, stop),
            }
        };
    }
    macro_rules! count_steps {
        () => {
            let steps = at.uncounted();
            at.counted_to = at.pc + 1;
            attempt!(system.spend(steps));
        };
    }
    macro_rules! jump {
        ($target:expr) => {{
            count_steps!();
            at = Position { pc: $target as usize, counted_to: $target as usize };
            continue;
        }};
    }
    let code_at = |value: Word| Some(word::code_index(value)).filter(|&it| it < ops.len());
    let target_of = |value: Word| code_at(value).ok_or(Stop::NOT_A_FUNCTION);
    let wrapped = |value: Word| wrap(value as i64) as Word;

    loop {
        match ops[at.pc] {
            Op::Constant { to, value } => register!(to) = value,
            Op::Copy { to, from } => register!(to) = register!(from),
            Op::Load { to, address } => register!(to) = attempt!(memory.load(&mut system.heap, register!(address))),
            Op::Store { address, from } => {
                attempt!(memory.store(&mut system.heap, register!(address), register!(from)))
            }
            Op::LoadField { to, object, index } => {
                register!(to) = attempt!(system.heap.field(register!(object), index.into()));
            }
            Op::StoreField { object, index, from } => {
                attempt!(system.heap.set_field(register!(object), index.into(), register!(from)));
            }
            Op::LoadIndexed { to, object, index } => {
                register!(to) = attempt!(system.heap.field(register!(object), register!(index)));
            }
            Op::StoreIndexed { object, index, from } => {
                attempt!(system.heap.set_field(register!(object), register!(index), register!(from)));
            }
            Op::Arithmetic { to, left, operator, right } => {
                register!(to) = attempt!(arithmetic(register!(left), operator, register!(right)));
            }
            Op::Wrap { to, from } => register!(to) = wrapped(register!(from)),
            Op::Allocate { to, header, is_closure } => {
                register!(to) = attempt!(system.heap.allocate(header));
                if is_closure {
                    system.heap.closure_words += header.footprint() as u64;
                }
            }
            Op::Call { to, primitive, a, b, call } => {
                register!(to) = attempt!(match system.quick_primitive(primitive, register!(a), register!(b)) {
                    Some(result) => result,
                    None => {
                        count_steps!();
                        let (sources, mut operands) = (&code.calls[call as usize], [0; MAX_OPERANDS]);
                        operands.iter_mut().zip(sources).for_each(|(operand, &source)| *operand = register!(source));
                        system.primitive(primitive, &operands[..sources.len()])
                    }
                });
            }
            Op::Jump { target } => jump!(target),
            Op::JumpIndirect { code } => {
                let target = attempt!(code_at(register!(code)).ok_or_else(|| wild_jump(register!(code))));
                jump!(target)
            }
            Op::JumpIfEqual { left, right, target } => {
                if register!(left) == register!(right) {
                    jump!(target)
                }
            }
            Op::JumpIfGreater { left, right, target } => {
                if register!(left) as i64 > register!(right) as i64 {
                    jump!(target)
                }
            }
            Op::Abort { exception } => return (at, Stop::Uncaught(register!(exception))),
            Op::Push { from } => attempt!(memory.push(register!(from))),
            Op::Pop { to } => register!(to) = attempt!(memory.pop()),
            Op::Halt { result } => {
                count_steps!();
                attempt!(system.terminal.write(Channel::Output, format!("{}\n", register!(result) as i64).as_bytes()));
                return (at, Stop::Exit(0));
            }
            Op::End => return (at, Stop::Exit(0)),

            Op::CallLibrary { target } => {
                system.library_call = code.sites[at.pc];
                jump!(target)
            }
            Op::CallUnknown { code: callee } => {
                let target = attempt!(target_of(register!(callee)));
                if code.sites[target].is_none() {
                    system.library_call = code.sites[at.pc];
                }
                jump!(target)
            }
            Op::Raise { code: handler } => {
                let target = attempt!(target_of(register!(handler)));
                system.note_raise(code.sites[at.pc]);
                jump!(target)
            }

            Op::AddWrap { to, left, right } => {
                register!(to) = wrapped(register!(left).wrapping_add(register!(right)));
                at.pc += 1;
            }
            Op::SubtractWrap { to, left, right } => {
                register!(to) = wrapped(register!(left).wrapping_sub(register!(right)));
                at.pc += 1;
            }
            Op::MultiplyWrap { to, left, right } => {
                register!(to) = wrapped(register!(left).wrapping_mul(register!(right)));
                at.pc += 1;
            }
            Op::ConstantAddWrap { constant, value, to, left, addend } => {
                register!(constant) = value as Word;
                register!(to) = wrapped(register!(left).wrapping_add(addend as Word));
                at.pc += 2;
            }
            Op::ConstantJumpIfGreater { constant, value, left, right, target } => {
                register!(constant) = value;
                at.pc += 1;
                if register!(left) as i64 > register!(right) as i64 {
                    jump!(target)
                }
            }
            Op::CopyJump { to, from, target } => {
                register!(to) = register!(from);
                at.pc += 1;
                jump!(target)
            }
            Op::CopyCopyJump { to, from, target } => {
                register!(to[0]) = register!(from[0]);
                register!(to[1]) = register!(from[1]);
                at.pc += 2;
                jump!(target)
            }
            Op::Build { to, header, is_closure, first, skipped } => {
                register!(to) = attempt!(system.heap.allocate(header));
                for (word, &(from, constant)) in
                    system.heap.newest(header).iter_mut().zip(&code.fields[first as usize..])
                {
                    *word = constant.unwrap_or(register!(from));
                    register!(from) = *word;
                }
                if is_closure {
                    system.heap.closure_words += header.footprint() as u64;
                }
                at.pc += skipped as usize;
            }
            Op::LoadPair { to, object, index } => {
                let object = register!(object);
                register!(to[0]) = attempt!(system.heap.field(object, index.into()));
                at.pc += 1;
                register!(to[1]) = attempt!(system.heap.field(object, Word::from(index) + 1));
            }
            Op::CopyCopy { to, from } => {
                register!(to[0]) = register!(from[0]);
                register!(to[1]) = register!(from[1]);
                at.pc += 1;
            }
            Op::ConstantStoreField { constant, value, object, index } => {
                register!(constant) = value;
                at.pc += 1;
                attempt!(system.heap.set_field(register!(object), index.into(), value));
            }
            Op::ConstantJumpIfEqual { constant, value, left, target } => {
                register!(constant) = value;
                at.pc += 1;
                if register!(left) == value {
                    jump!(target)
                }
            }
        }
        at.pc += 1;
    }
}

#[cold]
fn wild_jump(target: Word) -> Stop {
    Stop::Message(format!("wild jump: {} is not the address of an instruction", target as i64).into())
}

#[inline]
fn arithmetic(left: Word, operator: Operator, right: Word) -> Run<Word> {
    Ok(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide if right == 0 => return Err(Stop::DIVISION_BY_ZERO),
        Operator::Divide => (left as i64).wrapping_div(right as i64) as Word,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
    })
}
