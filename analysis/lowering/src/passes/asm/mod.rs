//! Lowered terms to pseudo-assembly: one section for each function, and a few instructions for each statement.

mod control;
mod registers;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use text_size::TextRange;

use self::registers::{CODE, Registers, SCRATCH};
use crate::asm::{
    Assembly, Convention, Data, Index, Instruction, Item, Label, Line, Object, Operator, Register, Section, is_slot,
    mangle,
};
use crate::cancellation::checkpoint;
use crate::core_ir::Constant;
use crate::names::Namer;
use crate::passes::ssa;
use crate::primitive::Primitive;
use crate::term::{Atom, Function, FunctionId, Kind, Let, LiteralId, Module, Operation, Var};
use crate::{Root, Symbol};

/// With slots, the code is in SSA form too.
pub(crate) fn generate(module: &Module, convention: Convention) -> Assembly {
    let (mut sections, mut imports) = (Vec::new(), IndexSet::new());
    for family in module.families() {
        let mut generator = Generator::new(module, family, convention, &mut imports);
        let functions = family.iter().map(|&function| &module.functions[function]);
        let mut code: Vec<_> = functions.clone().map(|function| generator.section(function)).collect();
        if convention == Convention::Slots {
            let entries = functions.filter(|function| function.kind != Kind::Join).map(|it| mangle::code(&it.symbol));
            code = ssa::convert_compiled(code, &entries.collect(), &mangle::code(generator.root));
        }
        sections.extend(code);
        if generator.root.root == Root::Initializer {
            for (name, range) in &module.globals {
                generator.add_data(mangle::global(name), Data::Words(vec![0]), *range);
            }
        }
        if !generator.data.is_empty() {
            sections.push(Section { symbol: generator.root.clone(), inputs: Vec::new(), lines: generator.data });
        }
    }
    let (imports, is_ssa) = (imports.into_iter().collect(), convention == Convention::Slots);
    Assembly { sections, imports, is_ssa, ..Assembly::default() }
}

/// Generates one top-level function and the code that was hoisted out of it.
struct Generator<'a> {
    module: &'a Module,
    root: &'a Symbol,
    convention: Convention,
    by_name: FxHashMap<Var, &'a Function>,
    by_symbol: FxHashMap<&'a Symbol, &'a Function>,
    imports: &'a mut IndexSet<Label>,
    registers: Registers,
    labels: Namer,
    /// Temporaries that only name a constant. Each is loaded where it is used, often straight into its destination.
    constants: FxHashMap<Var, &'a Atom>,
    literals: FxHashMap<LiteralId, Label>,
    data: Vec<Line>,
    data_labels: FxHashSet<Label>,
    lines: Vec<Line>,
    /// The source of the lines being written.
    range: TextRange,
}

impl<'a> Generator<'a> {
    fn new(
        module: &'a Module,
        family: &[FunctionId],
        convention: Convention,
        imports: &'a mut IndexSet<Label>,
    ) -> Self {
        let functions = family.iter().flat_map(|&function| module.functions_in(function));
        let functions: Vec<_> = functions.map(|function| &module.functions[function]).collect();
        Self {
            module,
            root: &functions[0].symbol,
            convention,
            by_name: functions.iter().map(|&function| (function.name, function)).collect(),
            by_symbol: functions.iter().map(|&function| (&function.symbol, function)).collect(),
            imports,
            registers: Registers::new(),
            labels: Namer::for_labels(functions.iter().map(|function| function.symbol.inner.clone())),
            constants: FxHashMap::default(),
            literals: FxHashMap::default(),
            data: Vec::new(),
            data_labels: FxHashSet::default(),
            lines: Vec::new(),
            range: TextRange::default(),
        }
    }

    fn statement(&mut self, binding: &'a Let) {
        checkpoint();
        self.range = binding.range;
        let operands = binding.operands.as_slice();
        let to = binding.result.map_or(SCRATCH, |result| self.register(result));
        match &binding.operation {
            Operation::Copy | Operation::Capture => match binding.result {
                Some(result) if self.module.variables[result].is_temporary => {
                    self.constants.insert(result, &operands[0]);
                }
                _ => self.assign(to, &operands[0]),
            },
            Operation::Primitive(primitive) => self.primitive(binding.result.map(|_| to), *primitive, operands),
            Operation::Block { tag, label, .. } => {
                let comment = label.as_ref().map(|label| format_smolstr!("build {label}")).unwrap_or_default();
                self.allocate(to, Object::Block { tag: *tag }, operands, comment);
            }
            Operation::Closure { is_continuation } => {
                let (object, comment) = match is_continuation {
                    true => (Object::Continuation, "what to do next: its code, then what it needs"),
                    false => (Object::Closure, "a function: its code, then its free variables"),
                };
                self.allocate(to, object, operands, comment.into());
            }
            Operation::Field(index) => {
                let object = self.operand(&operands[0]);
                self.emit(Instruction::LoadField { to, object, index: Index::Fixed(*index) });
            }
            Operation::SetField(index) => {
                let (object, from) = (self.operand(&operands[0]), self.operand(&operands[1]));
                self.emit(Instruction::StoreField { object, index: Index::Fixed(*index), from });
            }
            Operation::SetGlobal(name) => {
                let from = self.operand(&operands[0]);
                self.emit(Instruction::Address { to: SCRATCH, label: mangle::global(name) });
                self.emit(Instruction::Store { address: SCRATCH, from }).comment = format_smolstr!("define {name}");
            }
            Operation::GetHandler => drop(self.emit(Instruction::Copy { to, from: self.convention.handler() })),
            Operation::SetHandler => self.assign(self.convention.handler(), &operands[0]),
        }
    }

    fn primitive(&mut self, result: Option<Register>, primitive: Primitive, operands: &'a [Atom]) {
        let operands: Vec<_> = operands.iter().map(|operand| self.operand(operand)).collect();
        let operand = |index: usize| operands[index].clone();
        let to = result.clone().unwrap_or(SCRATCH);
        let operator = match primitive {
            Primitive::IntAdd => Operator::Add,
            Primitive::IntSub => Operator::Subtract,
            Primitive::IntMul => Operator::Multiply,
            Primitive::IntDiv => Operator::Divide,
            Primitive::IntAnd => Operator::And,
            Primitive::IntOr => Operator::Or,
            Primitive::IntXor => Operator::Xor,
            _ => {
                let index = || Index::Register(operand(1));
                self.emit(match primitive {
                    Primitive::BlockGet => Instruction::LoadField { to, object: operand(0), index: index() },
                    Primitive::BlockSet => {
                        Instruction::StoreField { object: operand(0), index: index(), from: operand(2) }
                    }
                    _ => Instruction::Call { to: result, primitive, operands },
                });
                return;
            }
        };
        self.emit(Instruction::Arithmetic { to: to.clone(), left: operand(0), operator, right: operand(1) });
        if !matches!(operator, Operator::And | Operator::Or | Operator::Xor) {
            self.emit(Instruction::Wrap { to: to.clone(), from: to });
        }
    }

    fn allocate(&mut self, to: Register, object: Object, fields: &'a [Atom], comment: SmolStr) {
        self.emit(Instruction::Allocate { to: to.clone(), object, fields: fields.len() as u32 }).comment = comment;
        for (index, field) in (0..).zip(fields) {
            let from = self.operand(field);
            self.emit(Instruction::StoreField { object: to.clone(), index: Index::Fixed(index), from });
        }
    }

    fn register(&mut self, var: Var) -> Register {
        self.registers.of(&self.module.variables[var].name)
    }

    /// The constant behind a temporary, else the atom itself.
    fn resolve(&self, atom: &'a Atom) -> &'a Atom {
        atom.as_var().and_then(|var| self.constants.get(&var).copied()).unwrap_or(atom)
    }

    /// A register that holds `atom`.
    fn operand(&mut self, atom: &'a Atom) -> Register {
        let register = match (self.resolve(atom), atom) {
            (Atom::Int { value, .. }, _) => registers::for_integer(*value),
            (Atom::Code(_), _) => CODE,
            (_, Atom::Var(var)) => self.register(*var),
            _ => SCRATCH,
        };
        self.assign(register.clone(), atom);
        register
    }

    fn assign(&mut self, to: Register, atom: &'a Atom) {
        if is_slot(&to) {
            let from = self.operand(atom);
            self.emit(Instruction::Copy { to, from });
            return;
        }
        let label = match self.resolve(atom) {
            Atom::Var(var) => {
                let from = self.register(*var);
                if from != to {
                    self.emit(Instruction::Copy { to, from });
                }
                return;
            }
            Atom::Int { value, label } => {
                self.emit(Instruction::Integer { to, value: *value }).comment = label.clone().unwrap_or_default();
                return;
            }
            Atom::Global(name) => {
                self.imports.insert(mangle::global(name));
                self.emit(Instruction::Address { to: to.clone(), label: mangle::global(name) });
                self.emit(Instruction::Load { to: to.clone(), address: to });
                return;
            }
            Atom::Code(symbol) => self.code_label(symbol),
            Atom::Function(symbol) => self.static_closure(symbol),
            Atom::Literal(literal) => self.literal(*literal),
        };
        self.emit(Instruction::Address { to, label });
    }

    fn code_label(&mut self, symbol: &Symbol) -> Label {
        let label = mangle::code(symbol);
        if symbol.is_root() {
            self.imports.insert(label.clone());
        }
        label
    }

    fn static_closure(&mut self, symbol: &Symbol) -> Label {
        let label = mangle::closure(symbol);
        if symbol.is_root() {
            self.imports.insert(label.clone());
        } else {
            self.add_data(label.clone(), Data::Closure(mangle::code(symbol)), self.by_symbol[symbol].range);
        }
        label
    }

    fn literal(&mut self, id: LiteralId) -> Label {
        if let Some(label) = self.literals.get(&id) {
            return label.clone();
        }
        let literal = &self.module.literals[id];
        let (stem, data) = match &literal.constant {
            Constant::String(bytes) => ("string", Data::String(bytes.clone())),
            Constant::Float(bits) => ("float", Data::Float(*bits)),
            Constant::Location => ("location", Data::Location(literal.range)),
            Constant::Int { .. } => unreachable!("an integer is an atom of its own"),
        };
        let label = self.new_label(stem);
        self.literals.insert(id, label.clone());
        self.add_data(label.clone(), data, literal.range);
        label
    }

    fn new_label(&mut self, stem: &str) -> Label {
        mangle::code(&self.root.child(self.labels.numbered(stem)))
    }

    fn add_data(&mut self, label: Label, data: Data, range: TextRange) {
        if self.data_labels.insert(label.clone()) {
            self.data.push(Line::new(Item::Data(label, data), "", Some(range)));
        }
    }

    fn emit(&mut self, instruction: Instruction) -> &mut Line {
        self.lines.push_mut(Line::new(Item::Instruction(instruction), "", Some(self.range)))
    }
}
