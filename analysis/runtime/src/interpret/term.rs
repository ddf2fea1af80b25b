//! Interprets the stages from `cps` to `lowered`.
//!
//! No call returns, so one slot for each variable is enough. In `cps` the interpreter builds and opens closures
//! itself; from `closure` on, the term does.

use std::convert::Infallible;

use cutaway_lowering::asm::Object;
use cutaway_lowering::captures::{self, Shape, Shapes};
use cutaway_lowering::term::{
    Atom, BodyId, Call, Exit, Function, FunctionId, Kind, Let, LiteralId, Module, Operation, Statement, Var,
};
use cutaway_lowering::{Code, Linked, LinkedUnit, Stage, Symbol};
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use text_size::TextRange;

use super::static_constant;
use crate::object::{self, Header, Store};
use crate::system::{Run, Site, Stop, System, site_in};
use crate::word::{self, Word};

// The two continuations that no unit defines, as indexes into `Image::code`.
const FINISHED: usize = 0;
const UNCAUGHT: usize = 1;

pub(crate) fn run(program: &Linked<'_>, system: &mut System<'_>) -> Run<Infallible> {
    let image = Image::load(program, system)?;
    let handler = system.heap.bare_closure(UNCAUGHT)?;
    let is_packed = program.stage == Some(Stage::Packed);
    // Each initializer's continuation knows which one comes next, since it may be entered again from a later one.
    let finished = (1..=program.initializers.len())
        .map(|next| {
            let continuation = system.heap.object(Object::Continuation, &[word::code(FINISHED), next as Word])?;
            if is_packed { system.heap.block(&[continuation]) } else { Ok(continuation) }
        })
        .collect::<Run<Vec<_>>>()?;
    system.start()?;
    let mut interpreter = Interpreter {
        image: &image,
        system,
        slots: vec![0; image.slot_count],
        in_use: Vec::new(),
        is_in_use: vec![false; image.slot_count],
        handler,
        is_packed,
        next_initializer: 0,
        operands: Vec::new(),
        unit: &image.units[0],
        range: TextRange::default(),
    };
    while let Some(initializer) = program.initializers.get(interpreter.next_initializer) {
        let outcome = interpreter.initialize(initializer, finished[interpreter.next_initializer]);
        outcome.map_err(|stop| interpreter.system.stop_at(interpreter.site(), stop))?;
    }
    Err(Stop::Exit(0))
}

struct LoadedUnit<'a> {
    linked: &'a LinkedUnit<'a>,
    module: &'a Module,
    first_slot: usize,
    literals: ArenaMap<LiteralId, Word>,
    /// What a closure of each inner function holds. Empty after `cps`.
    shapes: Shapes,
    /// The continuations that are entered by a plain jump, with the variables as they are.
    labels: ArenaMap<Var, &'a Function>,
}

#[derive(Default)]
struct Image<'a> {
    units: Vec<LoadedUnit<'a>>,
    /// Each function with its unit.
    code: Vec<Option<(usize, &'a Function)>>,
    /// The index in `code` and the static closure of each function.
    symbols: FxHashMap<&'a Symbol, (usize, Word)>,
    cells: FxHashMap<&'a str, Word>,
    slot_count: usize,
}

impl<'a> Image<'a> {
    fn load(program: &'a Linked<'a>, system: &mut System<'_>) -> Run<Self> {
        let (mut image, heap) = (Self { code: vec![None; 2], ..Self::default() }, &mut system.heap);
        for linked in &program.units {
            let Code::Term(module) = linked.code() else { continue };
            let shapes = if module.stage == Stage::Cps { captures::shapes(module) } else { Shapes::default() };
            let (literals, labels) = Default::default();
            let mut unit = LoadedUnit { linked, module, first_slot: image.slot_count, literals, shapes, labels };
            for (id, literal) in module.literals.iter() {
                unit.literals.insert(id, static_constant(heap, &literal.constant, linked, literal.range)?);
            }
            for (name, _) in &module.globals {
                image.cells.insert(name, heap.block(&[0])?);
            }
            for function in module.all_functions().map(|function| &module.functions[function]) {
                let shape = unit.shapes.get(function.name);
                if function.kind == Kind::Label || matches!(shape, Some(Shape::Label | Shape::Join(_))) {
                    unit.labels.insert(function.name, function);
                } else {
                    image.symbols.insert(&function.symbol, (image.code.len(), heap.bare_closure(image.code.len())?));
                    image.code.push(Some((image.units.len(), function)));
                }
            }
            image.slot_count += module.variables.len();
            image.units.push(unit);
        }
        Ok(image)
    }

    fn symbol(&self, symbol: &Symbol) -> Run<(usize, Word)> {
        self.symbols.get(symbol).copied().ok_or_else(|| Stop::undefined(symbol))
    }

    fn cell(&self, name: &str) -> Run<Word> {
        self.cells.get(name).copied().ok_or_else(|| Stop::undefined(name))
    }
}

struct Interpreter<'a, 'console> {
    image: &'a Image<'a>,
    system: &'a mut System<'console>,
    slots: Vec<Word>,
    /// The slots set since the last call. The others are dead, or hold a static closure.
    in_use: Vec<usize>,
    is_in_use: Vec<bool>,
    handler: Word,
    /// Whether code takes one tuple, which a raise must then build too.
    is_packed: bool,
    next_initializer: usize,
    operands: Vec<Word>,
    unit: &'a LoadedUnit<'a>,
    range: TextRange,
}

impl<'a> Interpreter<'a, '_> {
    fn site(&self) -> Site {
        site_in(self.unit.linked, self.range)
    }

    fn initialize(&mut self, initializer: &Symbol, finished: Word) -> Run<()> {
        self.operands = vec![finished];
        let mut next = self.enter(word::code(self.image.symbol(initializer)?.0), 0)?;
        while let Some(body) = next {
            let body = &self.unit.module.bodies[body];
            for statement in &body.statements {
                self.system.spend(1)?;
                while let Err(stop) = self.statement(statement) {
                    let Stop::NeedSpace(words) = stop else { return Err(stop) };
                    self.collect(words)?;
                }
            }
            self.range = body.range;
            self.system.spend(1)?;
            next = loop {
                match self.exit(&body.exit) {
                    Err(Stop::NeedSpace(words)) => self.collect(words)?,
                    outcome => break outcome?,
                }
            };
        }
        Ok(())
    }

    fn collect(&mut self, needed: usize) -> Run<()> {
        let mut roots: Vec<Word> = self.in_use.iter().map(|&slot| self.slots[slot]).collect();
        self.system.heap.collect(needed, roots.iter_mut().chain([&mut self.handler]))?;
        self.in_use.iter().zip(roots).for_each(|(&slot, moved)| self.slots[slot] = moved);
        Ok(())
    }

    fn slot(&self, var: Var) -> usize {
        self.unit.first_slot + u32::from(var.into_raw()) as usize
    }

    fn set(&mut self, var: Var, value: Word) {
        let slot = self.slot(var);
        self.slots[slot] = value;
        if !std::mem::replace(&mut self.is_in_use[slot], true) {
            self.in_use.push(slot);
        }
    }

    fn atom(&self, atom: &Atom) -> Run<Word> {
        Ok(match atom {
            Atom::Var(var) => self.slots[self.slot(*var)],
            Atom::Int { value, .. } => *value as Word,
            Atom::Literal(literal) => self.unit.literals[*literal],
            Atom::Global(name) => self.system.heap.field(self.image.cell(name)?, 0)?,
            Atom::Function(symbol) => self.image.symbol(symbol)?.1,
            Atom::Code(symbol) => word::code(self.image.symbol(symbol)?.0),
        })
    }

    fn load_operands<'atoms>(&mut self, atoms: impl IntoIterator<Item = &'atoms Atom>) -> Run<()> {
        self.operands.clear();
        atoms.into_iter().try_for_each(|atom| self.atom(atom).map(|value| self.operands.push(value)))
    }

    fn statement(&mut self, statement: &Statement) -> Run<()> {
        match statement {
            Statement::Let(binding) => self.binding(binding),
            Statement::Define(group) => self.define(group),
        }
    }

    fn binding(&mut self, binding: &Let) -> Run<()> {
        self.range = binding.range;
        self.load_operands(&binding.operands)?;
        let (operands, heap) = (self.operands.as_slice(), &mut self.system.heap);
        let value = match binding.operation {
            Operation::Copy | Operation::Capture => operands[0],
            Operation::Primitive(primitive) => self.system.primitive(primitive, operands)?,
            Operation::Block { tag, .. } => heap.object(Object::Block { tag }, operands)?,
            Operation::Closure { is_continuation: true } => heap.object(Object::Continuation, operands)?,
            Operation::Closure { is_continuation: false } => heap.object(Object::Closure, operands)?,
            Operation::Field(index) => heap.field(operands[0], index.into())?,
            Operation::SetField(index) => heap.set_field(operands[0], index.into(), operands[1]).map(|()| 0)?,
            Operation::SetGlobal(ref name) => heap.set_field(self.image.cell(name)?, 0, operands[0]).map(|()| 0)?,
            Operation::GetHandler => self.handler,
            Operation::SetHandler => std::mem::replace(&mut self.handler, operands[0]),
        };
        binding.result.into_iter().for_each(|result| self.set(result, value));
        Ok(())
    }

    /// Makes the closures of a group in `cps`: all of them first, since each may hold the others.
    fn define(&mut self, group: &[FunctionId]) -> Run<()> {
        let unit = self.unit;
        let functions = || group.iter().map(|&function| &unit.module.functions[function]);
        for function in functions() {
            self.range = function.range;
            match unit.shapes.get(function.name) {
                Some(Shape::Closed) => self.set(function.name, self.image.symbol(&function.symbol)?.1),
                Some(Shape::Closure(free)) => {
                    let header = Header::of(Object::Closure, 1 + free.len())?;
                    let closure = self.system.heap.allocate(header)?;
                    if function.kind == Kind::Function {
                        self.system.heap.closure_words += header.footprint() as u64;
                    }
                    self.set(function.name, closure);
                }
                _ => {}
            }
        }
        for function in functions() {
            let Some(Shape::Closure(free)) = unit.shapes.get(function.name) else { continue };
            let closure = self.slots[self.slot(function.name)];
            self.system.heap.set_field(closure, 0, word::code(self.image.symbol(&function.symbol)?.0))?;
            for (index, &var) in (1..).zip(free) {
                self.system.heap.set_field(closure, index, self.slots[self.slot(var)])?;
            }
        }
        Ok(())
    }

    /// The body to go on with, or `None` when the initializer has finished.
    fn exit(&mut self, exit: &Exit) -> Run<Option<BodyId>> {
        match exit {
            Exit::Call(call) => self.call(call),
            Exit::If { test, operands, then_branch, else_branch } => {
                self.load_operands(operands)?;
                Ok(Some(if self.system.primitive(*test, &self.operands)? != 0 { *then_branch } else { *else_branch }))
            }
            Exit::Raise { exception, again } => {
                if !again {
                    self.system.note_raise(self.site());
                }
                self.load_operands([exception])?;
                if self.is_packed {
                    self.operands[0] = self.system.heap.block(&[self.operands[0], self.handler])?;
                }
                self.enter(self.system.heap.field(self.handler, 0)?, self.handler)
            }
        }
    }

    fn call(&mut self, call: &Call) -> Run<Option<BodyId>> {
        self.load_operands(call.arguments.iter().chain(&call.continuation))?;
        if let Some(label) = call.callee.as_var().and_then(|name| self.unit.labels.get(name)) {
            return self.bind_operands(label).map(Some);
        }
        let callee = self.atom(&call.callee)?;
        let (code, closure) = match &call.closure {
            Some(closure) => (callee, self.atom(closure)?),
            None if self.unit.module.stage != Stage::Cps => (callee, 0),
            None => (self.system.heap.fields(callee, object::Kind::Closure)?.first().copied().unwrap_or(0), callee),
        };
        self.enter(code, closure)
    }

    /// Goes to `code` with `operands`, leaving every variable behind.
    fn enter(&mut self, code: Word, closure: Word) -> Run<Option<BodyId>> {
        let index = word::code_index(code);
        let Some((unit, function)) = *self.image.code.get(index).ok_or(Stop::NOT_A_FUNCTION)? else {
            let (heap, first) = (&self.system.heap, self.operands[0]);
            let (value, closure) =
                if self.is_packed { (heap.field(first, 0)?, heap.field(first, 1)?) } else { (first, closure) };
            if index == UNCAUGHT {
                return Err(Stop::Uncaught(value));
            }
            self.next_initializer = self.system.heap.field(closure, 1)? as usize;
            return Ok(None);
        };
        let unit = &self.image.units[unit];
        if function.kind == Kind::Function && !unit.linked.is_users {
            self.system.library_call = self.site().or(self.system.library_call);
        }
        (self.unit, self.range) = (unit, function.range);
        self.in_use.drain(..).for_each(|slot| self.is_in_use[slot] = false);
        function.closure.into_iter().for_each(|own| self.set(own, closure));
        if let Some(Shape::Closure(free)) = unit.shapes.get(function.name) {
            self.set(function.name, closure);
            for (index, &var) in (1..).zip(free) {
                self.set(var, self.system.heap.field(closure, index)?);
            }
        }
        self.bind_operands(function).map(Some)
    }

    fn bind_operands(&mut self, function: &Function) -> Run<BodyId> {
        if self.operands.len() != function.parameters.len() + usize::from(function.continuation.is_some()) {
            return Err(Stop::Fault("a function is given the wrong number of arguments"));
        }
        for (index, &input) in function.parameters.iter().chain(&function.continuation).enumerate() {
            self.set(input, self.operands[index]);
        }
        Ok(function.body)
    }
}
