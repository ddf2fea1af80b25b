//! The view `steps`: the small-step run, as `stack : its type | commands left` on each line.
//!
//! The lines read as if `def` substituted its value into the commands after it. The machine keeps environments
//! instead and substitutes while printing, so that a step costs no more than its line.

use std::rc::Rc;

use super::checker::check;
use super::display::Printer;
use super::flow::{Settled, solution};
use super::typed::{Block, Command, Kind, Operator};
use super::types::{Term, Ty};
use crate::db::{Db, File, Item};
use crate::scope::file_scope;
use crate::{Site, ViewLine};

const MAX_STEPS: usize = 1_000;
/// How many bytes each of a line's three parts may take.
const ROOM: usize = 1_000;

#[derive(Clone)]
enum Value<'db> {
    Int(i64),
    Closure(Item, &'db Block, Environment<'db>),
    /// Folding does nothing at run time. It is kept here so that each value has one type.
    Folded(&'db Ty, Rc<Value<'db>>),
}

#[derive(Clone, Default)]
struct Environment<'db>(Option<Rc<(&'db str, Value<'db>, Environment<'db>)>>);

impl<'db> Environment<'db> {
    fn get(&self, wanted: &str) -> Option<&Value<'db>> {
        let mut bindings = std::iter::successors(self.0.as_deref(), |(_, _, outer)| outer.0.as_deref());
        bindings.find(|(name, ..)| *name == wanted).map(|(_, value, _)| value)
    }
}

impl Value<'_> {
    fn ty(&self) -> Ty {
        match self {
            Self::Int(_) => Ty::new(Term::Int),
            Self::Closure(_, block, _) => block.ty.clone(),
            Self::Folded(ty, _) => (*ty).clone(),
        }
    }
}

/// A block that is running, or the program.
struct Frame<'db> {
    /// The next is last.
    commands: Vec<(Item, &'db Command)>,
    environment: Environment<'db>,
}

struct Machine<'db> {
    /// The top is last.
    stack: Vec<Value<'db>>,
    /// Each has commands left.
    frames: Vec<Frame<'db>>,
}

/// Why a run ends early.
enum Halt {
    Failed(String),
    /// No rule applies, which the checker rules out.
    Stuck,
}

pub(super) fn show(db: &dyn Db, file: File) -> Vec<ViewLine> {
    let (items, solution) = (file_scope(db, file).items(), solution(db, file));
    let mut machine = Machine { stack: Vec::new(), frames: Vec::new() };
    let program = items.iter().flat_map(|&item| check(db, item).commands.iter().map(move |command| (item, command)));
    machine.enter(program, Environment::default());

    let mut lines = Vec::new();
    loop {
        let next = machine.frames.last().and_then(|frame| frame.commands.last());
        let site = next.map(|&(item, command)| Site { item, range: command.range });
        lines.push(ViewLine::new(machine.line(solution), site));
        let ending = match site {
            None => return lines,
            Some(_) if lines.len() > MAX_STEPS => "stopped after 1,000 steps".to_owned(),
            Some(_) => match machine.step() {
                Ok(()) => continue,
                Err(Halt::Failed(message)) => format!("run-time error: {message}"),
                Err(Halt::Stuck) => "internal-error: the run is stuck".to_owned(),
            },
        };
        lines.push(ViewLine::new(format!("% {ending}"), site));
        return lines;
    }
}

/// Types are printed in full, so naming one is no step.
fn is_step(command: &Command) -> bool {
    !matches!(command.kind, Kind::Type(_))
}

impl<'db> Machine<'db> {
    fn enter(
        &mut self,
        commands: impl DoubleEndedIterator<Item = (Item, &'db Command)>,
        environment: Environment<'db>,
    ) {
        let commands: Vec<_> = commands.rev().filter(|(_, command)| is_step(command)).collect();
        if !commands.is_empty() {
            self.frames.push(Frame { commands, environment });
        }
    }

    fn pop(&mut self) -> Result<Value<'db>, Halt> {
        self.stack.pop().ok_or(Halt::Stuck)
    }

    fn pop_int(&mut self) -> Result<i64, Halt> {
        if let Value::Int(value) = self.pop()? { Ok(value) } else { Err(Halt::Stuck) }
    }

    fn step(&mut self) -> Result<(), Halt> {
        let mut frame = self.frames.pop().ok_or(Halt::Stuck)?;
        let (item, command) = frame.commands.pop().ok_or(Halt::Stuck)?;
        if let Kind::Def(definition) = &command.kind {
            frame.environment = Environment(Some(Rc::new((&definition.name, self.pop()?, frame.environment))));
        }
        let environment = frame.environment.clone();
        if !frame.commands.is_empty() {
            self.frames.push(frame);
        }
        let pushed = match &command.kind {
            Kind::Skip | Kind::Def(_) | Kind::Type(_) => return Ok(()),
            Kind::Int(value) => Value::Int(*value),
            Kind::Name(name, _) => environment.get(name).ok_or(Halt::Stuck)?.clone(),
            Kind::Block(block) => Value::Closure(item, block, environment),
            Kind::Arithmetic(operator) => {
                let (right, left) = (self.pop_int()?, self.pop_int()?);
                Value::Int(calculate(*operator, left, right)?)
            }
            Kind::Fold(ty) => Value::Folded(ty, Rc::new(self.pop()?)),
            Kind::Unfold => match self.pop()? {
                Value::Folded(_, inner) => Rc::unwrap_or_clone(inner),
                _ => return Err(Halt::Stuck),
            },
            Kind::App(_) => return self.pop().and_then(|block| self.run(block)),
            Kind::Ifz(_) => {
                let (upper, lower, tested) = (self.pop()?, self.pop()?, self.pop_int()?);
                return self.run(if tested == 0 { lower } else { upper });
            }
            Kind::Broken => return Err(Halt::Stuck),
        };
        self.stack.push(pushed);
        Ok(())
    }

    fn run(&mut self, block: Value<'db>) -> Result<(), Halt> {
        let Value::Closure(item, block, environment) = block else { return Err(Halt::Stuck) };
        self.enter(block.body.iter().map(|command| (item, command)), environment);
        Ok(())
    }

    fn line(&self, solution: &Settled) -> String {
        let [mut values, mut ty, mut rest] = [(); 3].map(|()| Printer::new(solution, ROOM));
        for value in self.stack.iter().rev() {
            print_value(&mut values, value);
            values.write(" :: ");
        }
        values.write("[]");
        ty.stack(&Ty::stack(self.stack.iter().rev().map(Value::ty), Ty::new(Term::Empty)));
        for frame in self.frames.iter().rev() {
            let commands = frame.commands.iter().rev().map(|&(_, command)| command);
            print_commands(&mut rest, commands, &frame.environment, &mut Vec::new());
        }
        format!("{} : {} |{}", values.finish(), ty.finish(), rest.finish())
    }
}

fn calculate(operator: Operator, left: i64, right: i64) -> Result<i64, Halt> {
    let exact = match operator {
        Operator::Divide | Operator::Remainder if right == 0 => {
            return Err(Halt::Failed("division by zero".to_owned()));
        }
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
    };
    exact.filter(|result| (-(1 << 62)..1 << 62).contains(result)).ok_or_else(|| {
        Halt::Failed(format!("integer overflow: the result of {} does not fit 63 bits", operator.spelling()))
    })
}

/// As the commands that would push it.
fn print_value(out: &mut Printer<'_>, value: &Value<'_>) {
    match value {
        Value::Int(value) => out.write(&value.to_string()),
        Value::Closure(_, block, environment) => print_block(out, block, environment, &mut Vec::new()),
        Value::Folded(ty, inner) => {
            print_value(out, inner);
            out.write(" ");
            out.fold(ty);
        }
    }
}

fn print_block<'db>(
    out: &mut Printer<'_>,
    block: &'db Block,
    environment: &Environment<'_>,
    hidden: &mut Vec<&'db str>,
) {
    let outer = hidden.len();
    out.write("{");
    print_commands(out, block.body.iter(), environment, hidden);
    out.write(" }");
    out.annotation(&block.input);
    hidden.truncate(outer);
}

/// `hidden` has the names whose `def` has been printed but has not run, which are not to be replaced.
fn print_commands<'db>(
    out: &mut Printer<'_>,
    commands: impl Iterator<Item = &'db Command>,
    environment: &Environment<'_>,
    hidden: &mut Vec<&'db str>,
) {
    for command in commands.filter(|command| is_step(command)) {
        out.write(" ");
        match &command.kind {
            _ if out.is_full() => return,
            Kind::Skip | Kind::Type(_) | Kind::Broken => out.write("skip"),
            Kind::Int(value) => out.write(&value.to_string()),
            Kind::Arithmetic(operator) => out.write(operator.spelling()),
            Kind::Block(block) => print_block(out, block, environment, hidden),
            Kind::App(_) => out.write("app"),
            Kind::Ifz(_) => out.write("ifz"),
            Kind::Fold(ty) => out.fold(ty),
            Kind::Unfold => out.write("unfold"),
            Kind::Def(definition) => {
                hidden.push(&definition.name);
                out.write(&format!("/{} def", definition.name));
            }
            Kind::Name(name, _) => match environment.get(name).filter(|_| !hidden.contains(&name.as_str())) {
                Some(value) => print_value(out, value),
                None => out.write(name),
            },
        }
    }
}
