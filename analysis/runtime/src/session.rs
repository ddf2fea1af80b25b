//! A run that goes on from one program to the next, for a toplevel: one heap, and globals that stay defined.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use cutaway_lowering::Program;

use crate::heap::Heap;
use crate::interpret::core::run_schedule;
use crate::interpret::image::Image;
use crate::system::{Run, Stop, System};
use crate::word::Word;
use crate::{Console, Options, RunError};

/// Interprets Core. Units are numbered through all of its programs, in [`Cut`] and in a failure's site.
///
/// A closure may refer to any earlier code, so code is kept until the process ends.
pub struct Session {
    options: Options,
    image: Image<'static>,
    objects: Vec<Word>,
    /// The heap, and the block of arguments in it, once a program has been loaded.
    memory: Option<(Heap, Word)>,
    started: Instant,
    unit_count: usize,
}

/// A program that did not run to its end.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cut {
    /// The last unit that began to be initialised. Those after it never will.
    pub unit: usize,
    pub cause: CutCause,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CutCause {
    Error(RunError),
    Exit(u8),
    /// It called a continuation of an earlier program, and the rest of that one ran in its place.
    Diverted,
}

impl Session {
    pub fn new(options: Options) -> Self {
        let (image, objects) = Default::default();
        Self { options, image, objects, memory: None, started: Instant::now(), unit_count: 0 }
    }

    /// Adds a program at the stage `core`, and runs its initializers. Setting `interrupt` ends that with an error.
    pub fn run(&mut self, program: Program, console: Console<'_>, interrupt: &AtomicBool) -> Result<(), Cut> {
        let first_unit = self.unit_count;
        self.unit_count += program.units.len();
        let linked = Box::leak(Box::new(Box::leak(Box::new(program)).link()));
        linked.units.iter_mut().filter_map(|unit| unit.index.as_mut()).for_each(|index| *index += first_unit);

        let mut system = System::new(Heap::new(self.options.heap_bytes), &self.options, console, interrupt);
        system.started = self.started;
        let first = self.image.schedule.len();
        // The furthest place in this program's part of the schedule that was reached, and whether control is still there.
        let (mut reached, mut is_here) = (first, true);
        let outcome: Run<()> = (|| {
            match self.memory.take() {
                Some(memory) => (system.heap, system.arguments) = memory,
                None => system.start()?,
            }
            system.heap.without_collecting(|heap| self.image.load(linked, heap, &mut self.objects))?;
            run_schedule(&self.image, &mut self.objects, &mut system, first, &mut |place| {
                is_here = place >= first;
                reached = reached.max(place);
            })
        })();
        let has_ended = outcome.is_ok();
        let result = system.finish(outcome.err().unwrap_or(Stop::Exit(0)));
        self.memory = Some((system.heap, system.arguments));

        let cause = match result {
            Ok(_) if has_ended && is_here => return Ok(()),
            Ok(_) if has_ended => CutCause::Diverted,
            Ok(status) => CutCause::Exit(status),
            Err(error) => CutCause::Error(error),
        };
        let mut rest = self.image.schedule[reached..].iter_mut();
        let unit = rest.next().map_or(Some(first_unit), |running| running.and_then(|running| running.unit));
        // A continuation that the program left behind must not lead into the part that is given up.
        rest.for_each(|initializer| *initializer = None);
        Err(Cut { unit: unit.unwrap_or(self.unit_count), cause })
    }
}
