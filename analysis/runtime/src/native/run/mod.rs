//! Runs native code on x86-64: starts each initializer, and answers its requests until it returns.

mod code;
mod collect;
mod heap;
mod region;
mod reservation;
mod stack;
mod switch;

use std::sync::atomic::AtomicBool;

use cutaway_lowering::Linked;
use cutaway_lowering::asm::mangle;
use cutaway_lowering::primitive::Primitive;

use self::code::{CodeSpace, Request};
use self::collect::{Need, Roots};
use self::heap::{Heap, starts_old};
use self::reservation::Reservation;
use self::stack::{Frames, Stack};
use self::switch::{ARGUMENTS, FRAME_POINTER, RESULTS, STACK_POINTER};
use super::Compiler;
use super::abi::{Cell, RAISED, Service, Target};
use super::catalog::Continuations;
use super::compile::{compile, failure, host_isa};
use super::emit::{has_shortcut, remember, shortcut};
use super::ir::Entry;
use crate::primitives::{MAX_OPERANDS, float_function, float_function_of_two};
use crate::system::{Run, Site, Stop, System};
use crate::word::{self, Word};
use crate::{Console, Options, RunError};

pub(super) fn run(program: &Linked<'_>, options: &Options, console: Console<'_>) -> Result<u8, RunError> {
    let never = AtomicBool::new(false);
    let prepared = host_isa().and_then(|isa| {
        let compiler = Compiler::new(program, Some(options), isa)?;
        let reserved = Reservation::wanted(options).fitted();
        Ok((
            Heap::new(&compiler.statics, reserved.live_words)?,
            Stack::new(reserved.stack_words())?,
            CodeSpace::new(&compiler.statics, reserved.code_bytes)?,
            compiler,
        ))
    });
    let (heap, stack, code, compiler) = match prepared {
        Ok(parts) => parts,
        Err(stop) => return System::new(crate::heap::Heap::new(0), options, console, &never).finish(stop),
    };
    let mut host = Host { system: System::new(heap, options, console, &never), stack, code, compiler };
    let Err(stop) = host.run(program);
    host.system.finish(stop)
}

/// Whether the system grants all that a run may need: memory to execute, and the addresses for the whole heap.
pub(super) fn has_room(options: &Options) -> bool {
    code::may_execute() && Reservation::wanted(options).is_granted()
}

struct Host<'a, 'p> {
    system: System<'a, Heap>,
    stack: Stack,
    code: CodeSpace,
    compiler: Compiler<'p>,
}

impl Host<'_, '_> {
    fn run(&mut self, program: &Linked<'_>) -> Run<std::convert::Infallible> {
        self.prepare();
        let mut next = 0;
        while let Some(initializer) = program.initializers.get(next) {
            let entry = Entry::Section(self.compiler.catalog.section(&mangle::code(initializer))?);
            let result =
                self.call(entry, self.system.heap.native(word::pointer(self.compiler.statics.finishes[next])))?;
            // A continuation that was stored may lead back to an earlier initializer, so it says which is next.
            next = match self.compiler.catalog.continuations {
                Continuations::Stack => next + 1,
                Continuations::Heap => self.system.heap.read(result) as usize,
            };
        }
        Err(Stop::Exit(0))
    }

    fn prepare(&mut self) {
        let (statics, fuel) = (&self.compiler.statics, self.system.fuel_left());
        self.system.arguments = word::pointer(statics.arguments);
        let heap = &mut self.system.heap;
        for entry in statics.entries() {
            heap.region.words_mut()[statics.word_of(entry)] = self.code.address(entry, statics);
        }
        *heap.cell(Cell::StackLimit) = self.stack.limit();
        *heap.cell(Cell::Fuel) = fuel.unwrap_or(0);
        *heap.cell(Cell::Handler) = heap.native(word::pointer(statics.uncaught));
    }

    fn call(&mut self, entry: Entry, argument: Word) -> Run<Word> {
        let heap = &mut self.system.heap;
        *heap.register(STACK_POINTER) =
            self.stack.start(self.code.finish(), self.code.address(entry, &self.compiler.statics));
        *heap.register(FRAME_POINTER) = 0;
        *heap.register(ARGUMENTS[0]) = *heap.cell(Cell::HeapTop);
        *heap.register(ARGUMENTS[1]) = argument;
        loop {
            let heap = &mut self.system.heap;
            switch::resume(heap.region.words_mut(), self.stack.region.words_mut());
            let top = *heap.register(STACK_POINTER);
            match self.code.request(*self.stack.at(top)).ok_or_else(|| failure("it made an unknown request"))? {
                Request::Service(service, site) => self.serve(service).map_err(|stop| self.stop_at(site, stop))?,
                Request::Compile(entry) => *self.stack.at(top) = self.compile(entry)?,
                Request::Finish => break,
            }
        }
        let heap = &mut self.system.heap;
        *heap.cell(Cell::HeapTop) = *heap.register(RESULTS[1]);
        match *heap.register(RESULTS[0]) {
            RAISED => {
                let (exception, site) = (*heap.cell(Cell::Exception), *heap.cell(Cell::RaisedAt));
                let exception = heap.read(exception);
                self.system.note_raise(self.compiler.sites.site(site));
                Err(self.system.stop_at(None, Stop::Uncaught(exception)))
            }
            result => Ok(result),
        }
    }

    #[cold]
    fn stop_at(&mut self, site: Site, stop: Stop) -> Stop {
        // A shortcut's request has the site of the call of that shortcut.
        let frame = *self.system.heap.register(FRAME_POINTER);
        let site = site.or_else(|| match self.code.request(*self.stack.at(frame + 8))? {
            Request::Service(_, site) => site,
            _ => None,
        });
        self.system.library_call = self.compiler.sites.site(*self.system.heap.cell(Cell::LibraryCall));
        self.system.stop_at(site, stop)
    }

    /// Gives the address of the entry's code.
    #[cold]
    fn compile(&mut self, entry: Entry) -> Run<Word> {
        let (code, _) = self.compiler.compile(entry)?;

        let Compiler { statics, isa, context, is_metered, .. } = &mut self.compiler;
        let isa = &**isa;
        for &(_, target) in &code.references {
            let helper = match target {
                Some(Target::Remember) => Target::Remember,
                Some(Target::Service(Service::Primitive(it, _), _)) if has_shortcut(it, *is_metered) => {
                    Target::Shortcut(it)
                }
                _ => continue,
            };
            if !self.code.has(helper) {
                let emitted = if let Target::Shortcut(it) = helper { shortcut(it, isa) } else { remember(isa) };
                self.code.add(helper, compile(emitted, isa, context)?, statics)?;
            }
        }
        self.code.add(Target::Entry(entry), code, statics)?;
        let address = self.code.address(entry, statics);
        self.system.heap.region.words_mut()[statics.word_of(entry)] = address;
        Ok(address)
    }

    #[inline]
    fn serve(&mut self, service: Service) -> Run<()> {
        match service {
            Service::Primitive(primitive, count) => {
                let (registers, mut operands) =
                    (&self.system.heap.region.words()[Cell::Registers as usize..], [0; MAX_OPERANDS]);
                for (operand, register) in operands.iter_mut().zip(ARGUMENTS) {
                    *operand = registers[register];
                }
                *self.system.heap.cell(Cell::Result) = self.primitive(primitive, &mut operands[..count])?;
            }
            Service::Collect(words) => {
                self.collect(Need { young: words, old: 0 }, &mut [])?;
                self.system.heap.take_young(words)?;
            }
            Service::EmptyLog => self.system.heap.empty_log(),
            Service::StackIsFull => return Err(Stop::HeapFull),
            Service::OutOfFuel => {
                return self.system.spend(self.system.fuel_left().unwrap_or(0) + 1).and(Err(Stop::OutOfFuel));
            }
        }
        Ok(())
    }

    #[inline]
    fn primitive(&mut self, primitive: Primitive, operands: &mut [Word]) -> Run<Word> {
        let float = |index: usize| f64::from_bits(operands[index]);
        if let Some(function) = float_function(primitive) {
            return Ok(function(float(0)).to_bits());
        }
        if let Some(function) = float_function_of_two(primitive) {
            return Ok(function(float(0), float(1)).to_bits());
        }
        loop {
            let mut given = [0; MAX_OPERANDS];
            given.iter_mut().zip(&*operands).for_each(|(given, &operand)| *given = self.system.heap.read(operand));
            match self.system.primitive(primitive, &given[..operands.len()]) {
                Err(Stop::NeedSpace(words)) if starts_old(words) => {
                    self.collect(Need { young: 0, old: words }, operands)?
                }
                Err(Stop::NeedSpace(words)) => self.collect(Need { young: words, old: 0 }, operands)?,
                // Native code may not ask for anything again for a long time, so what is due cannot wait.
                Ok(result) if primitive == Primitive::Flush => return self.system.terminal.tick().map(|()| result),
                result => return result.map(|result| self.system.heap.native(result)),
            }
        }
    }

    fn collect(&mut self, need: Need, operands: &mut [Word]) -> Run<()> {
        let heap = &mut self.system.heap;
        let (stack_pointer, frame_pointer) = (*heap.register(STACK_POINTER), *heap.register(FRAME_POINTER));
        let frames = Frames { stack: &mut self.stack, roots: &self.code.roots, stack_pointer, frame_pointer };
        heap.collect(Roots { frames, operands }, need)
    }
}
