//! Interprets Core directly, with a stack of values and a stack of unfinished work in place of native recursion.

use std::convert::Infallible;

use cutaway_lowering::Linked;
use cutaway_lowering::asm::Object;
use cutaway_lowering::core_ir::{ExprId, ExprKind, Lambda, LocalId, Statement};

use super::image::{Image, LoadedUnit};
use super::slots::operand;
use super::work::Work;
use crate::object::{Header, Kind, Store};
use crate::system::{Run, Site, Stop, System, site_in};
use crate::word::{self, Word};

/// A closure that has this in place of code is a partial application: a function, then the arguments so far.
const PARTIAL: Word = 0;
/// With this it is a continuation: the interpreter's registers, then copies of its two stacks.
const CONTINUATION: Word = 1;

pub(crate) fn run(program: &Linked<'_>, system: &mut System<'_>) -> Run<Infallible> {
    let (mut image, mut objects) = (Image::default(), Vec::new());
    let first = image.load(program, &mut system.heap, &mut objects)?;
    system.start()?;
    run_schedule(&image, &mut objects, system, first, &mut |_| {})?;
    Err(Stop::Exit(0))
}

/// Runs the image's schedule from `first` up to a gap. `arrive` is told of each place in it, also of the gap.
pub(crate) fn run_schedule<'a>(
    image: &'a Image<'a>,
    objects: &'a mut [Word],
    system: &'a mut System<'_>,
    first: usize,
    arrive: &mut dyn FnMut(usize),
) -> Run<()> {
    let (values, work) = Default::default();
    let mut interpreter =
        Interpreter { image, objects, system, values, work, unit: 0, base: 0, place: first, site: None };
    loop {
        arrive(interpreter.place);
        let Some(initializer) = image.schedule[interpreter.place] else { return Ok(()) };
        let outcome = interpreter.initialize(interpreter.objects[initializer.closure]);
        outcome.map_err(|stop| interpreter.system.stop_at(interpreter.site, stop))?;
        interpreter.place += 1;
    }
}

struct Interpreter<'a, 'console> {
    image: &'a Image<'a>,
    /// The objects that the image refers to by number.
    objects: &'a mut [Word],
    system: &'a mut System<'console>,
    /// Each frame's slots, then the operands evaluated so far.
    values: Vec<Word>,
    work: Vec<Work>,
    unit: usize,
    /// Where the current frame starts in `values`.
    base: usize,
    /// Where the running initializer stands in the schedule.
    place: usize,
    /// The expression last worked on.
    site: Site,
}

impl<'a> Interpreter<'a, '_> {
    fn current(&self) -> &'a LoadedUnit<'a> {
        &self.image.units[self.unit]
    }

    fn initialize(&mut self, closure: Word) -> Run<()> {
        self.values = vec![closure];
        self.apply(0, None)?;
        while let Some(work) = self.work.pop() {
            self.system.spend(1)?;
            while let Err(stop) = self.step(work) {
                let Stop::NeedSpace(words) = stop else { return Err(stop) };
                self.system.heap.collect(words, self.values.iter_mut().chain(self.objects.iter_mut()))?;
            }
        }
        Ok(())
    }

    fn step(&mut self, work: Work) -> Run<()> {
        match work {
            Work::Continue { expr, done } => return self.advance(expr, done as usize),
            Work::Apply { count, at } => {
                self.site = site_in(self.current().linked, self.current().code.exprs[at].range);
                return self.apply(count as usize, Some(at));
            }
            Work::Handle { expr, .. } => {
                if let ExprKind::Try { value, on_value, .. } = self.current().code.exprs[expr].kind {
                    self.pop_into(value);
                    self.evaluate(on_value);
                }
            }
            Work::Return { unit, base } => {
                self.values.drain(self.base..self.values.len() - 1);
                (self.unit, self.base) = (unit as usize, base);
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, expr: ExprId) {
        self.work.push(Work::Continue { expr, done: 0 });
    }

    fn pop(&mut self) -> Word {
        self.values.pop().expect("each expression leaves a value")
    }

    fn pop_into(&mut self, local: LocalId) {
        let (value, slot) = (self.pop(), self.base + self.current().slots.of_binder[local]);
        self.values[slot] = value;
    }

    fn advance(&mut self, id: ExprId, done: usize) -> Run<()> {
        let unit = self.current();
        let kind = &unit.code.exprs[id].kind;
        self.site = site_in(unit.linked, unit.code.exprs[id].range);
        if let Some(next) = operand(kind, done) {
            self.work.push(match kind {
                ExprKind::Try { .. } => Work::Handle { expr: id, height: self.values.len() },
                _ => Work::Continue { expr: id, done: done as u32 + 1 },
            });
            self.evaluate(next);
            return Ok(());
        }
        if let ExprKind::Sequence { statements, result } = kind {
            return self.sequence(id, statements, *result, done);
        }
        let first = self.values.len() - done;
        let (operands, heap) = (&self.values[first..], &mut self.system.heap);
        let value = match kind {
            ExprKind::Constant(_) => {
                self.objects[*unit.statics.get(id).ok_or(Stop::Fault("a constant could not be loaded"))?]
            }
            ExprKind::Local(_) => self.values[self.base + unit.slots.of_use[id]],
            ExprKind::Global(global) => {
                heap.field(self.objects[*unit.statics.get(id).ok_or_else(|| Stop::undefined(&global.name))?], 0)?
            }
            ExprKind::Lambda(lambda) => {
                let closure = self.empty_closure(lambda)?;
                self.fill_closure(closure, lambda).map(|()| closure)?
            }
            ExprKind::Primitive { primitive, .. } => self.system.primitive(*primitive, operands)?,
            &ExprKind::Block { tag, .. } => heap.object(Object::Block { tag }, operands)?,
            &ExprKind::Field { index, .. } => heap.field(operands[0], index.into())?,
            &ExprKind::SetField { index, .. } => heap.set_field(operands[0], index.into(), operands[1]).map(|()| 0)?,
            ExprKind::Define { .. } => heap.set_field(self.objects[unit.statics[id]], 0, operands[0]).map(|()| 0)?,
            _ => return self.transfer(id, first),
        };
        self.values.truncate(first);
        self.values.push(value);
        Ok(())
    }

    /// Goes on elsewhere. The operands of `id` are the values from `first` on.
    fn transfer(&mut self, id: ExprId, first: usize) -> Run<()> {
        match self.current().code.exprs[id].kind {
            ExprKind::Apply { ref arguments, .. } => {
                self.values[first..].reverse();
                self.work.push(Work::Apply { count: arguments.len() as u32, at: id });
            }
            ExprKind::If { then_branch, else_branch, .. } => {
                let branch = if self.pop() != 0 { then_branch } else { else_branch };
                self.evaluate(branch);
            }
            ExprKind::Join { body, .. } => self.evaluate(body),
            ExprKind::Jump { label, .. } => {
                let (parameters, target) = self.current().slots.joins[label];
                parameters.iter().rev().for_each(|&parameter| self.pop_into(parameter));
                self.evaluate(target);
            }
            ExprKind::Raise { again, .. } => return self.raise(again),
            ExprKind::WithContinuation { .. } => {
                let continuation = self.capture(first)?;
                self.values.insert(first, continuation);
                self.work.push(Work::Apply { count: 1, at: id });
            }
            _ => unreachable!("every other expression gives a value where it stands"),
        }
        Ok(())
    }

    /// The rest of the run, which has the values below `height`. Its handlers are among its work.
    fn capture(&mut self, height: usize) -> Run<Word> {
        let mut fields = vec![CONTINUATION];
        fields.extend([self.place, self.unit, self.base, height].map(|register| register as Word));
        fields.extend(&self.values[..height]);
        fields.extend(self.work.iter().flat_map(|work| work.to_words()));
        self.system.heap.object(Object::Continuation, &fields)
    }

    /// Applies the continuation on top of the values to the one under it.
    fn resume(&mut self) -> Run<()> {
        let (continuation, argument) = (self.pop(), self.pop());
        let &[_, place, unit, base, height, ref stacks @ ..] = self.system.heap.fields(continuation, Kind::Closure)?
        else {
            return Err(Stop::NOT_A_FUNCTION);
        };
        let (values, work) = stacks.split_at_checked(height as usize).ok_or(Stop::NOT_A_FUNCTION)?;
        (self.place, self.unit, self.base) = (place as usize, unit as usize, base as usize);
        self.values = [values, &[argument]].concat();
        self.work = work.as_chunks().0.iter().copied().map(Work::from_words).collect();
        Ok(())
    }

    fn sequence(&mut self, id: ExprId, statements: &[Statement], result: ExprId, done: usize) -> Run<()> {
        // A collection repeats this step, so it makes its room before it takes the last statement's value.
        if let Some(Statement::Functions(group)) = statements.get(done) {
            self.system.heap.reserve(group.iter().map(|(_, lambda)| 2 + self.captures(lambda).len()).sum())?;
        }
        match done.checked_sub(1).map(|last| &statements[last]) {
            Some(&Statement::Let(local, _)) => self.pop_into(local),
            Some(Statement::Do(_)) => drop(self.pop()),
            _ => {}
        }
        let Some(statement) = statements.get(done) else {
            self.evaluate(result);
            return Ok(());
        };
        self.work.push(Work::Continue { expr: id, done: done as u32 + 1 });
        match statement {
            &Statement::Let(_, value) | &Statement::Do(value) => self.evaluate(value),
            Statement::Functions(group) => {
                for (local, lambda) in group {
                    let closure = self.empty_closure(lambda)?;
                    self.values.push(closure);
                    self.pop_into(*local);
                }
                for (local, lambda) in group {
                    self.fill_closure(self.values[self.base + self.current().slots.of_binder[*local]], lambda)?;
                }
            }
        }
        Ok(())
    }

    fn captures(&self, lambda: &Lambda) -> &'a [(usize, usize)] {
        let unit = self.current();
        &unit.slots.procedures[self.image.procedures[unit.procedures[lambda.body]].1].captures
    }

    fn empty_closure(&mut self, lambda: &Lambda) -> Run<Word> {
        let header = Header::of(Object::Closure, 1 + self.captures(lambda).len())?;
        let closure = self.system.heap.allocate(header)?;
        self.system.heap.closure_words += header.footprint() as u64;
        Ok(closure)
    }

    fn fill_closure(&mut self, closure: Word, lambda: &Lambda) -> Run<()> {
        let code = word::code(self.current().procedures[lambda.body]);
        let free = self.captures(lambda).iter().map(|&(slot, _)| self.values[self.base + slot]);
        (0..)
            .zip([code].into_iter().chain(free))
            .try_for_each(|(at, value)| self.system.heap.set_field(closure, at, value))
    }

    /// Carries out [`Work::Apply`].
    fn apply(&mut self, count: usize, at: Option<ExprId>) -> Run<()> {
        let heap = &mut self.system.heap;
        let (function, earlier) = match *heap.fields(self.values[self.values.len() - 1], Kind::Closure)? {
            [PARTIAL, function, ref earlier @ ..] => (function, earlier),
            [CONTINUATION, ..] => return self.resume(),
            _ => (self.values[self.values.len() - 1], &[][..]),
        };
        let closure = heap.fields(function, Kind::Closure)?;
        let procedure = closure.first().and_then(|&code| self.image.procedures.get(word::code_index(code)));
        let &(unit, index) = procedure.ok_or(Stop::NOT_A_FUNCTION)?;
        let procedure = &self.image.units[unit].slots.procedures[index];

        let missing = procedure.arity - earlier.len();
        let first = self.values.len() - 1 - count.min(missing);
        if count < missing {
            let given = self.values[first..].iter().rev().skip(1);
            let fields: Vec<Word> = [PARTIAL, function].iter().chain(earlier).chain(given).copied().collect();
            let partial = heap.object(Object::Closure, &fields)?;
            self.values.truncate(first);
            self.values.push(partial);
            return Ok(());
        }

        self.values.pop();
        self.values.extend(earlier.iter().rev());
        self.values[first..].reverse();
        if let Some(at) = at.filter(|_| count > missing) {
            self.work.push(Work::Apply { count: (count - missing) as u32, at });
        }
        if let Some(Work::Return { .. }) = self.work.last() {
            self.values.drain(self.base..first);
        } else {
            self.work.push(Work::Return { unit: self.unit as u32, base: self.base });
            self.base = first;
        }
        self.values.resize(self.base + procedure.frame_size, 0);
        for (&(_, slot), &value) in procedure.captures.iter().zip(&closure[1..]) {
            self.values[self.base + slot] = value;
        }
        if at.is_some() && !self.image.units[unit].linked.is_users {
            self.system.library_call = self.site.or(self.system.library_call);
        }
        self.check_stacks()?;
        self.unit = unit;
        self.evaluate(procedure.body);
        Ok(())
    }

    /// The stacks stand in for the continuations of later stages, so the heap's limit bounds them too.
    fn check_stacks(&mut self) -> Run<()> {
        const HEADROOM: usize = 1 << 10;
        let words = self.values.len() + self.work.len() * size_of::<Work>() / size_of::<Word>();
        let refused = self.values.try_reserve(HEADROOM).is_err() || self.work.try_reserve(HEADROOM).is_err();
        if refused || words > self.system.heap.limit() { Err(Stop::HeapFull) } else { Ok(()) }
    }

    fn raise(&mut self, again: bool) -> Run<()> {
        let raised = self.pop();
        if !again {
            self.system.note_raise(self.site);
        }
        while let Some(work) = self.work.pop() {
            match work {
                Work::Return { unit, base } => (self.unit, self.base) = (unit as usize, base),
                Work::Handle { expr, height }
                    if let ExprKind::Try { exception, handler, .. } = self.current().code.exprs[expr].kind =>
                {
                    self.values.truncate(height);
                    self.values.push(raised);
                    self.pop_into(exception);
                    self.evaluate(handler);
                    return Ok(());
                }
                _ => {}
            }
        }
        Err(Stop::Uncaught(raised))
    }
}
