//! An environment machine for the three strategies, and normalisation by evaluation on top of call by need.
//!
//! It keeps its own stack and heap, so a deep term or a long run costs memory, which is bounded, and no real stack.

mod heap;
mod read_back;

use cutaway_lowering::Strategy;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::heap::{Cell, Code, Frame, Heap, Int, NIL, Ref, reserve};
use self::read_back::Task;
use super::operate::{Operand, Outcome, misuse, operate, strict_operands};
use super::predefined::unfolded;
use super::term::{At, Meaning, Node, Operator, Term};
use crate::Site;
use crate::db::Db;
use crate::meter::{Exhausted, Meter};

/// Why a term has no result.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Failure {
    Exhausted(Exhausted),
    Error(String, Site),
    UsesBrokenDefinition,
}

impl From<Exhausted> for Failure {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

#[derive(Clone, Copy)]
enum Control {
    Evaluate(Code, Ref),
    /// A value or a thunk.
    Enter(Ref),
    Return(Ref),
}

struct Machine<'a, 'db> {
    db: &'db dyn Db,
    meter: &'a mut Meter<'db>,
    /// Without one, it finds the normal form.
    strategy: Option<Strategy>,
    /// The term, then each definition that has been needed.
    code: Term,
    /// The place of each of those, and the thunk that its uses share.
    definitions: FxHashMap<Meaning, (Code, Ref)>,
    heap: Heap,
    frames: Vec<Frame>,
    tasks: Vec<Task>,
    result: Vec<Node>,
}

/// The normal form of the term or, under a strategy, its value.
pub(super) fn evaluate<'db>(
    db: &'db dyn Db,
    term: &Term,
    strategy: Option<Strategy>,
    meter: &mut Meter<'db>,
    heap_bytes: u64,
) -> Result<Term, Failure> {
    let (definitions, frames, tasks, result) = Default::default();
    let (code, heap) = (term.clone(), Heap::new(heap_bytes));
    let mut machine = Machine { db, meter, strategy, code, definitions, heap, frames, tasks, result };
    let value = machine.run(Control::Evaluate(0, NIL))?;
    machine.read_back(value)?;
    Ok(Term::new(machine.result, Vec::new()))
}

impl Machine<'_, '_> {
    fn run(&mut self, mut control: Control) -> Result<Ref, Failure> {
        loop {
            let (Control::Evaluate(_, held) | Control::Enter(held) | Control::Return(held)) = &mut control;
            self.begin_step(held)?;
            control = match control {
                Control::Evaluate(code, env) => self.step_into(code, env)?,
                Control::Enter(cell) => self.enter(cell),
                Control::Return(value) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    /// Cells move only here, where all references but `held` are in the machine's fields.
    #[inline]
    fn begin_step(&mut self, held: &mut Ref) -> Result<(), Exhausted> {
        self.meter.spend(1)?;
        // Unlike a cell, a node of the result is not kept twice.
        let outside = self.frames.len() + self.tasks.len() + self.result.len() / 2;
        if self.heap.is_due(outside) { self.collect(outside, held) } else { Ok(()) }
    }

    #[cold]
    fn collect(&mut self, outside: usize, held: &mut Ref) -> Result<(), Exhausted> {
        self.heap.collect(outside, |mut forward| {
            forward(held);
            self.definitions.values_mut().for_each(|(_, thunk)| forward(thunk));
            self.frames.iter_mut().for_each(|frame| frame.visit(&mut forward));
            self.tasks.iter_mut().for_each(|task| forward(task.cell()));
        })?;
        // Only a list that is large already can outgrow the system's memory before the next collection.
        let room = self.heap.room(outside);
        let growth = |length: usize| (2 * room).min(2 * length);
        let more_frames = growth(self.frames.len());
        let more_tasks = growth(self.tasks.len());
        let more_nodes = growth(self.result.len());
        reserve(&mut self.frames, more_frames)?;
        reserve(&mut self.tasks, more_tasks)?;
        reserve(&mut self.result, more_nodes)
    }

    fn error(&self, message: String, code: Code) -> Failure {
        Failure::Error(message, self.code.sites[code as At])
    }

    fn second(&self, code: Code) -> Code {
        self.code.second(code as At) as Code
    }

    fn give(&mut self, cell: Cell) -> Control {
        Control::Return(self.heap.add(cell))
    }

    fn definition(&mut self, meaning: Meaning, used_at: Code) -> Result<(Code, Ref), Failure> {
        if let Some(&known) = self.definitions.get(&meaning) {
            return Ok(known);
        }
        let term = unfolded(self.db, meaning, self.code.sites[used_at as At]).ok_or(Failure::UsesBrokenDefinition)?;
        self.meter.spend(term.nodes.len())?;
        let code = self.code.append(&term) as Code;
        let loaded = (code, self.heap.add(Cell::Thunk { code, env: NIL }));
        self.definitions.insert(meaning, loaded);
        Ok(loaded)
    }

    #[inline]
    fn delay(&mut self, code: Code, env: Ref) -> Ref {
        match self.code.nodes[code as At] {
            Node::Bound(index) => self.heap.nth(env, index),
            Node::Lambda(_) => self.heap.add(Cell::Closure { lambda: code, env }),
            _ => self.heap.add(Cell::Thunk { code, env }),
        }
    }

    #[inline]
    fn enter(&mut self, cell: Ref) -> Control {
        let Cell::Thunk { code, env } = self.heap.get(cell) else { return Control::Return(cell) };
        // Under a strategy, `cwcc` may leave a thunk half done, so it stays whole.
        if self.strategy.is_none() {
            self.heap.set(cell, Cell::Busy);
        }
        if self.strategy != Some(Strategy::Name) {
            self.frames.push(Frame::Update(cell));
        }
        Control::Evaluate(code, env)
    }

    #[inline]
    fn step_into(&mut self, code: Code, env: Ref) -> Result<Control, Failure> {
        let is_by_value = self.strategy == Some(Strategy::Value);
        Ok(match &self.code.nodes[code as At] {
            &Node::Bound(index) => self.enter(self.heap.nth(env, index)),
            Node::Lambda(_) => self.give(Cell::Closure { lambda: code, env }),
            Node::Free(_) => self.give(Cell::Free(code)),
            &Node::Int(value) => self.give(Cell::Int(Int(value))),
            &Node::Bool(truth) => self.give(Cell::Bool(truth)),
            // A definition abbreviates its term. Only without `cwcc` can no one tell that its uses share the work.
            Node::Defined(defined) => match self.definition(defined.meaning, code)? {
                (_, thunk) if self.strategy.is_none() => Control::Enter(thunk),
                (code, _) => Control::Evaluate(code, NIL),
            },
            Node::Apply => {
                let frame = match is_by_value {
                    true => Frame::Argument { code, env },
                    false => Frame::ApplyTo { argument: self.delay(self.second(code), env), code },
                };
                self.frames.push(frame);
                Control::Evaluate(code + 1, env)
            }
            Node::Let(_) if is_by_value => {
                self.frames.push(Frame::Bind { code, env });
                Control::Evaluate(code + 1, env)
            }
            Node::Let(_) => {
                let value = self.delay(code + 1, env);
                Control::Evaluate(self.second(code), self.heap.cons(value, env))
            }
            Node::Operator(_) => self.operands(code, code + 1, env, NIL)?,
        })
    }

    #[inline]
    fn resume(&mut self, frame: Frame, value: Ref) -> Result<Control, Failure> {
        Ok(match frame {
            Frame::ApplyTo { argument, code } => self.apply(value, argument, code)?,
            Frame::Call { function, code } => self.apply(function, value, code)?,
            Frame::Argument { code, env } => {
                self.frames.push(Frame::Call { function: value, code });
                Control::Evaluate(self.second(code), env)
            }
            Frame::Bind { code, env } => Control::Evaluate(self.second(code), self.heap.cons(value, env)),
            Frame::Operand { operator, next, env, done } => {
                let done = self.heap.cons(value, done);
                self.operands(operator, next, env, done)?
            }
            Frame::Update(thunk) => {
                self.heap.set(thunk, self.heap.get(value));
                Control::Return(thunk)
            }
        })
    }

    #[inline]
    fn apply(&mut self, function: Ref, argument: Ref, code: Code) -> Result<Control, Failure> {
        match self.heap.get(function) {
            Cell::Closure { lambda, env } => Ok(Control::Evaluate(lambda + 1, self.heap.cons(argument, env))),
            Cell::Continuation(frames) => {
                let frame = |cell: Ref| if let Cell::Frame(frame) = self.heap.get(cell) { Some(frame) } else { None };
                if let Cell::Thunk { .. } = self.heap.get(argument) {
                    self.frames.push(Frame::Call { function, code });
                    return Ok(Control::Enter(argument));
                }
                self.frames = self.heap.list(frames).filter_map(frame).collect();
                self.frames.reverse();
                self.meter.spend(self.frames.len())?;
                Ok(Control::Return(argument))
            }
            _ => match self.operand(function) {
                found if self.strategy.is_some() && !matches!(found, Operand::Unknown) => {
                    Err(self.error(misuse(found, "a function"), code))
                }
                _ => Ok(self.give(Cell::Applied { function, argument })),
            },
        }
    }

    fn operator(&self, code: Code) -> Operator {
        let Node::Operator(operator) = self.code.nodes[code as At] else {
            unreachable!("only operators have operands")
        };
        operator
    }

    fn operand(&self, value: Ref) -> Operand {
        match self.heap.get(value) {
            Cell::Int(Int(number)) => Operand::Int(number),
            Cell::Bool(truth) => Operand::Bool(truth),
            Cell::Closure { .. } | Cell::Continuation(_) => Operand::Function,
            Cell::Operation { operator, .. } if let Operator::Tuple(width) = self.operator(operator) => {
                Operand::Tuple(width)
            }
            _ => Operand::Unknown,
        }
    }

    /// Goes on with the operator at `code`, whose operands before `next` are `done`.
    fn operands(&mut self, code: Code, next: Code, env: Ref, mut done: Ref) -> Result<Control, Failure> {
        let (operator, end) = (self.operator(code), self.code.end(code as At) as Code);
        let is_strict = match operator {
            Operator::Tuple(_) => self.strategy.is_some(),
            _ => strict_operands(operator) == operator.arity() || done == NIL,
        };
        if is_strict && next < end {
            self.frames.push(Frame::Operand { operator: code, next: self.code.end(next as At) as Code, env, done });
            return Ok(Control::Evaluate(next, env));
        }
        if operator == Operator::Cwcc {
            return self.capture(self.heap.nth(done, 0), code);
        }
        let strict = self.heap.list(done).take(strict_operands(operator));
        let mut operands: SmallVec<[Operand; 2]> = strict.map(|value| self.operand(value)).collect();
        operands.reverse();
        match operate(operator, &operands) {
            Outcome::Int(number) => return Ok(self.give(Cell::Int(Int(number)))),
            Outcome::Bool(truth) => return Ok(self.give(Cell::Bool(truth))),
            Outcome::Branch(1) => return Ok(Control::Evaluate(next, env)),
            Outcome::Branch(_) => return Ok(Control::Evaluate(self.code.end(next as At) as Code, env)),
            Outcome::Field(index)
                if let Cell::Operation { operator, operands } = self.heap.get(self.heap.nth(done, 0)) =>
            {
                let from_last = self.operator(operator).arity() - 1 - index;
                return Ok(Control::Enter(self.heap.nth(operands, from_last as u32)));
            }
            Outcome::Overflow(message) => return Err(self.error(message, code)),
            Outcome::Misuse(message) if self.strategy.is_some() => return Err(self.error(message, code)),
            _ => {}
        }
        let mut rest = next;
        while rest < end {
            self.meter.spend(1)?;
            let operand = self.delay(rest, env);
            (done, rest) = (self.heap.cons(operand, done), self.code.end(rest as At) as Code);
        }
        Ok(self.give(Cell::Operation { operator: code, operands: done }))
    }

    fn capture(&mut self, receiver: Ref, code: Code) -> Result<Control, Failure> {
        if self.strategy.is_none() {
            let message = "`cwcc` has no normal form: it needs an order of evaluation, from --strategy or --via";
            return Err(self.error(message.to_owned(), code));
        }
        self.meter.spend(self.frames.len())?;
        let frames = self.frames.iter().fold(NIL, |below, &frame| {
            let frame = self.heap.add(Cell::Frame(frame));
            self.heap.cons(frame, below)
        });
        let continuation = self.heap.add(Cell::Continuation(frames));
        self.apply(receiver, continuation, code)
    }
}
