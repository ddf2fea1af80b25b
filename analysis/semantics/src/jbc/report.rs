//! Puts the verifier's findings into words.

use cutaway_syntax::TextRange;
use cutaway_syntax::jbc::header::JavaType;
use cutaway_syntax::jbc::opcode::{Kind, Opcode};
use rustc_hash::FxHashMap;

use super::describe::BRIEF;
use super::effect::{Fault, arity, signature};
use super::locals::Holds;
use super::method::{Instruction, Method};
use super::stack::{Rest, Stack};
use super::verify::Verified;
use crate::{Code, Diagnostic};

pub(super) fn diagnostics(method: &Method, verified: &Verified, faults: &[Option<Fault>]) -> Vec<Diagnostic> {
    let mut stores = FxHashMap::default();
    for instruction in &method.instructions {
        if let Some(Opcode::Store(kind, _)) = instruction.opcode {
            stores.entry((instruction.local, kind.name())).or_insert(instruction.range);
        }
    }
    let reporter = Reporter { method, verified, stores };
    let faults = method.instructions.iter().zip(faults).filter_map(|(it, fault)| reporter.fault(it, (*fault)?));
    method.errors.iter().cloned().chain(faults).chain(reporter.joins()).chain(reporter.missing_return()).collect()
}

pub(super) fn too_much_work(method: &Method) -> Diagnostic {
    let range = method.head_range();
    Diagnostic::error(Code::TooLarge, range, "the types in this code take too many rounds of its loops to settle")
        .with_hint("make each loop leave the stack as it found it")
}

struct Reporter<'a> {
    method: &'a Method,
    verified: &'a Verified,
    /// The first store to each local, for the name of each kind.
    stores: FxHashMap<(u16, &'static str), TextRange>,
}

impl Reporter<'_> {
    fn show(&self, stack: Stack) -> String {
        self.verified.stacks.show(stack, BRIEF)
    }

    fn fault(&self, instruction: &Instruction, fault: Fault) -> Option<Diagnostic> {
        let Instruction { mnemonic, local, range, .. } = instruction;
        let opcode = instruction.opcode?;
        let error = |code, message: String| Diagnostic::error(code, *range, message);
        Some(match fault {
            Fault::Underflow(stack) => {
                let values = ["a value", "two values", "three values", "four values"][arity(opcode).0 - 1];
                let message = format!("`{mnemonic}` takes {values}, but the stack is `{}`", self.show(stack));
                let error = error(Code::StackUnderflow, message);
                match stack.rest {
                    Rest::Any => error.with_note("`'a` is where different stacks met, so it may be empty"),
                    Rest::Empty | Rest::Lost => error,
                }
            }
            Fault::WrongOperands(stack) => {
                let wanted = signature(opcode).0.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(" :: ");
                let message = format!("`{mnemonic}` needs `{wanted}` on top, but the stack is `{}`", self.show(stack));
                error(Code::TypeMismatch, message)
            }
            Fault::WrongLocal(kind, holds) => return self.wrong_local(instruction, kind, holds),
            Fault::UndeclaredLocal => {
                let count = self.method.fixed_locals.as_ref().map_or(0, Vec::len);
                error(Code::UnboundName, format!("there is no local {local}: `.locals` declares {count}"))
                    .with_note("locals count from 0")
            }
            Fault::WrongReturn => {
                let header = self.method.header.as_ref()?;
                let result = match header.declaration.result {
                    JavaType::Void => "nothing",
                    result => result.kind().map_or("a `long`, `float` or `double`", with_article),
                };
                let message = format!("`{mnemonic}` cannot end `{}`, which returns {result}", header.declaration.name);
                error(Code::TypeMismatch, message).with_related(header.range, "declared here")
            }
        })
    }

    fn wrong_local(&self, instruction: &Instruction, kind: Kind, holds: Holds) -> Option<Diagnostic> {
        let Instruction { mnemonic, local, range, .. } = instruction;
        let other = if kind == Kind::Int { Kind::Ref } else { Kind::Int };
        let store = |kind: Kind| self.stores.get(&(*local, kind.name())).copied();
        let (error, related) = if holds == Holds::NOTHING {
            // A line with a syntax error may be the store that is missing.
            if !self.method.errors.is_empty() {
                return None;
            }
            let store = store(kind).or(store(other));
            let fault = if store.is_some() { "some path comes here without setting it" } else { "nothing sets it" };
            let error = Diagnostic::error(Code::UnassignedLocal, *range, format!("local {local} is read, but {fault}"));
            let error = match self.method.header {
                None => error.with_hint("store to it first, or declare it with `.locals`, which gives it a value"),
                Some(_) => error,
            };
            (error, store.map(|range| (range, "not every path comes through this store")))
        } else {
            let found =
                if holds.includes(Holds::of(other)) { with_article(other) } else { "a `long`, `float` or `double`" };
            let paths = if holds.includes(Holds::of(kind)) { " on some path" } else { "" };
            let message =
                format!("`{mnemonic}` needs local {local} to be {}, but it is {found}{paths}", with_article(kind));
            let declared =
                self.method.fixed_locals.as_ref().map(|fixed| (fixed[usize::from(*local)].1, "declared here"));
            let stored = store(other).map(|range| (range, "it gets the other type here"));
            let parameter =
                self.method.header.as_ref().map(|header| (header.range, "the parameters are declared here"));
            (Diagnostic::error(Code::TypeMismatch, *range, message), declared.or(stored).or(parameter))
        };
        Some(related.into_iter().fold(error, |error, (range, message)| error.with_related(range, message)))
    }

    fn joins(&self) -> Vec<Diagnostic> {
        let Self { method, verified, .. } = self;
        // The first way into each point, from an instruction or from the start.
        let mut first_ways = vec![None; method.end() + 1];
        first_ways[0] = Some((None, Stack::EMPTY));
        let (mut warnings, mut is_reported) = (Vec::new(), vec![false; method.end() + 1]);
        for (from, stack) in verified.after.iter().enumerate() {
            let Some(stack) = stack.filter(|stack| stack.rest != Rest::Lost) else { continue };
            for point in method.successors(from) {
                let first = *first_ways[point].get_or_insert((Some(from), stack));
                if !is_reported[point] && !verified.stacks.are_equal(first.1, stack) {
                    is_reported[point] = true;
                    warnings.push(self.join(point, [first, (Some(from), stack)]));
                }
            }
        }
        warnings
    }

    fn join(&self, point: usize, ways: [(Option<usize>, Stack); 2]) -> Diagnostic {
        let [a, b] = ways.map(|(_, stack)| self.show(stack));
        let place = if point == self.method.end() { "at the end" } else { "here" };
        let message = format!("paths meet {place} with different stacks, `{a}` and `{b}`");
        let warning = Diagnostic::warning(Code::StackDiffersAtJoin, self.method.range_of(point), message)
            .with_note("only their common top can be used from here on, and a real JVM refuses the method");
        ways.into_iter().fold(warning, |warning, (from, stack)| {
            let way = if from.is_some() { "this path brings" } else { "the code starts with" };
            warning.with_related(self.method.range_of(from.unwrap_or(0)), format!("{way} `{}`", self.show(stack)))
        })
    }

    /// Bare code may run to its end, but a method may not. One without code is abstract or native.
    fn missing_return(&self) -> Option<Diagnostic> {
        let (header, last) = (self.method.header.as_ref()?, self.method.instructions.last()?);
        self.verified.frames[self.method.end()].as_ref().filter(|_| self.method.errors.is_empty())?;
        let message = format!("`{}` can run past its last instruction without returning", header.declaration.name);
        Some(Diagnostic::error(Code::TypeMismatch, last.range, message).with_related(header.range, "declared here"))
    }
}

fn with_article(kind: Kind) -> &'static str {
    if kind == Kind::Int { "an `int`" } else { "a `ref`" }
}
