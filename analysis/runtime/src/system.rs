//! What the engines share in a run: the heap, the console, the fuel, and the ways in which it can end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use cutaway_lowering::{LinkedUnit, quote};
use text_size::TextRange;

use crate::heap::Heap;
use crate::object::Store;
use crate::primitives::float_literal;
use crate::terminal::Terminal;
use crate::word::{self, Word};
use crate::{Console, Options, RunError, Stats};

/// The fuel, the console and an interrupt are attended to after each slice of this many steps.
const SLICE: u64 = 1 << 18;
/// The most arguments of an uncaught exception, and bytes of each string among them, that its report shows.
const MAX_SHOWN: usize = 4096;

pub(crate) type Run<T> = Result<T, Stop>;

/// Why a step did not complete.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The step has changed nothing. Collect, leaving room for this many words, and take it again.
    NeedSpace(usize),
    Exit(u8),
    Uncaught(Word),
    HeapFull,
    OutOfFuel,
    OutputClosed,
    Fault(&'static str),
    Message(Box<str>),
}

impl Stop {
    pub(crate) const NOT_A_FUNCTION: Stop = Stop::Fault("this value is not a function");
    pub(crate) const WRONG_OPERANDS: Stop = Stop::Fault("a primitive is given the wrong number of operands");
    pub(crate) const DIVISION_BY_ZERO: Stop = Stop::Fault("division by zero");

    pub(crate) fn undefined(name: impl std::fmt::Display) -> Self {
        Self::Message(format!("`{name}` is not defined in this program").into())
    }
}

/// A place in the user's own units. Code of the library has none.
pub(crate) type Site = Option<(usize, TextRange)>;

pub(crate) fn site_in(unit: &LinkedUnit<'_>, range: TextRange) -> Site {
    unit.index.filter(|_| unit.is_users).map(|index| (index, range))
}

fn shown(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(MAX_SHOWN)]
}

pub(crate) struct System<'a, H = Heap> {
    pub(crate) heap: H,
    pub(crate) terminal: Terminal<'a>,
    options: &'a Options,
    interrupt: &'a AtomicBool,
    /// The static block of the program's arguments.
    pub(crate) arguments: Word,
    pub(crate) started: Instant,
    steps: u64,
    slice_end: u64,
    /// The last call that the user's code made into the library. It takes the blame for what goes wrong there.
    pub(crate) library_call: Site,
    raised_at: Site,
    stopped_at: Site,
}

impl System<'_> {
    /// Called once the engine has allocated its static objects.
    pub(crate) fn start(&mut self) -> Run<()> {
        let strings = self.options.arguments.iter().map(|argument| self.heap.new_string(argument.as_bytes()));
        let strings = strings.collect::<Run<Vec<_>>>()?;
        self.arguments = self.heap.block(&strings)?;
        self.heap.seal()
    }

    pub(crate) fn stats(&self, code_size: u64) -> Stats {
        Stats {
            instructions: self.steps,
            code_size,
            words_allocated: self.heap.words_allocated(),
            closure_words: self.heap.closure_words,
            collections: self.heap.collections,
        }
    }
}

impl<'a, H: Store> System<'a, H> {
    pub(crate) fn new<'console: 'a>(
        heap: H,
        options: &'a Options,
        console: Console<'console>,
        interrupt: &'a AtomicBool,
    ) -> Self {
        let console = Console { input: console.input, output: console.output, errors: console.errors };
        Self {
            heap,
            terminal: Terminal::new(console),
            options,
            interrupt,
            arguments: 0,
            started: Instant::now(),
            steps: 0,
            slice_end: 0,
            library_call: None,
            raised_at: None,
            stopped_at: None,
        }
    }

    #[cfg_attr(not(all(target_arch = "x86_64", unix)), allow(dead_code, reason = "only a native run asks"))]
    pub(crate) fn fuel_left(&self) -> Option<u64> {
        self.options.fuel.map(|fuel| fuel.saturating_sub(self.steps))
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Run<()> {
        self.steps += steps;
        if self.steps > self.slice_end { self.end_slice() } else { Ok(()) }
    }

    #[cold]
    fn end_slice(&mut self) -> Run<()> {
        let fuel = self.options.fuel.unwrap_or(u64::MAX);
        if self.steps > fuel {
            self.steps = fuel;
            return Err(Stop::OutOfFuel);
        }
        self.heed_interrupt()?;
        self.slice_end = fuel.min(self.steps + SLICE);
        self.terminal.tick()
    }

    /// A slice bounds the steps between two looks, not their time. So each step whose work grows with its data looks too.
    #[inline]
    pub(crate) fn heed_interrupt(&self) -> Run<()> {
        if self.interrupt.load(Ordering::Relaxed) { Err(Stop::Fault("interrupted")) } else { Ok(()) }
    }

    pub(crate) fn note_raise(&mut self, site: Site) {
        self.raised_at = site.or(self.library_call);
    }

    /// Records where the run was when `stop` ended it.
    pub(crate) fn stop_at(&mut self, site: Site, stop: Stop) -> Stop {
        self.stopped_at = if matches!(stop, Stop::Uncaught(_)) { self.raised_at } else { site.or(self.library_call) };
        stop
    }

    pub(crate) fn finish(&mut self, stop: Stop) -> Result<u8, RunError> {
        // Output that was lost matters unless the program has a failure of its own to report.
        let stop = match (stop, self.terminal.flush()) {
            (Stop::Exit(_), Err(lost)) => lost,
            (stop, _) => stop,
        };
        let failed = |message| Err(RunError::Failed { message, site: self.stopped_at });
        match stop {
            Stop::Exit(status) => Ok(status),
            Stop::OutputClosed => Err(RunError::OutputClosed),
            Stop::Uncaught(exception) => failed(
                self.fatal_message(exception)
                    .unwrap_or_else(|| format!("uncaught exception {}", self.exception(exception))),
            ),
            Stop::HeapFull | Stop::NeedSpace(_) => failed("out of memory: the heap is full".to_owned()),
            Stop::OutOfFuel => failed(format!("out of fuel after {} steps", self.steps)),
            Stop::Fault(message) => failed(message.to_owned()),
            Stop::Message(message) => failed(message.into()),
        }
    }

    /// A language without exceptions reports its run-time errors with the library's `Runtime.Fatal`.
    fn fatal_message(&self, exception: Word) -> Option<String> {
        let [name, message] = self.shown_values(exception)?[..] else { return None };
        let text = |string: Word| String::from_utf8(shown(self.heap.bytes(string).ok()?).to_vec()).ok();
        text(message).filter(|_| text(name).as_deref() == Some("Runtime.Fatal"))
    }

    fn shown_values(&self, block: Word) -> Option<Vec<Word>> {
        Some(self.heap.values(block).ok()?.take(1 + MAX_SHOWN).collect())
    }

    fn exception(&self, exception: Word) -> String {
        let values = self.shown_values(exception).unwrap_or_default();
        let [name, ref arguments @ ..] = values[..] else {
            return self.argument(exception);
        };
        let Ok(name) = self.heap.bytes(name) else { return "_".to_owned() };
        let name = String::from_utf8_lossy(shown(name)).into_owned();
        let arguments = match (name.as_str(), arguments) {
            ("Stdlib.Match_failure" | "Stdlib.Assert_failure" | "Match_failure" | "Assert_failure", &[tuple]) => {
                self.shown_values(tuple).unwrap_or(vec![tuple])
            }
            _ => arguments.to_vec(),
        };
        let name = name.strip_prefix("Stdlib.").unwrap_or(&name).split('/').next().unwrap_or_default();
        let arguments: Vec<_> = arguments.iter().take(MAX_SHOWN).map(|&argument| self.argument(argument)).collect();
        if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
    }

    fn argument(&self, value: Word) -> String {
        if word::is_int(value) {
            (value as i64).to_string()
        } else if let Ok(bytes) = self.heap.bytes(value) {
            let cut = if bytes.len() > MAX_SHOWN { "..." } else { "" };
            quote(shown(bytes)) + cut
        } else {
            self.heap.float(value).map_or_else(|_| "_".to_owned(), float_literal)
        }
    }
}
