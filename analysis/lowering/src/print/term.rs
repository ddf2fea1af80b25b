//! Prints the stages from `cps` to `lowered`.

use rustc_hash::FxHashMap;

use super::{block_notation, constant, primitive_notation};
use crate::listing::Writer;
use crate::primitive::Primitive;
use crate::term::{Atom, BodyId, Exit, Function, Kind, Let, Module, Operation, Statement, Var};
use crate::{Stage, Symbol, deeper};

pub(crate) fn print(module: &Module, only: Option<&str>, out: &mut Writer) {
    let functions = module.all_functions().map(|function| &module.functions[function]);
    let named_by_symbol =
        functions.filter(|it| it.kind == Kind::Label || (it.kind == Kind::Continuation && module.stage == Stage::Cps));
    let mut printer = Printer { module, out, symbols: named_by_symbol.map(|it| (it.name, &it.symbol)).collect() };
    for function in module.top_level.iter().map(|&function| &module.functions[function]) {
        if only.is_none_or(|only| function.symbol.belongs_to(only)) {
            printer.out.paragraph();
            printer.function("let", function, 0);
        }
    }
}

struct Printer<'a> {
    module: &'a Module,
    out: &'a mut Writer,
    /// The variables that are written as their code's symbol, which they keep down to the assembly.
    symbols: FxHashMap<Var, &'a Symbol>,
}

impl Printer<'_> {
    fn function(&mut self, keyword: &str, function: &Function, depth: usize) {
        let kind = match function.kind {
            Kind::Function => "",
            Kind::Continuation => " cont",
            Kind::Join => " join",
            Kind::Label => " label",
        };
        let is_variable = self.module.stage == Stage::Cps && !function.symbol.is_root();
        let name = if is_variable { self.variable(function.name) } else { function.symbol.to_string() };
        let inputs: Vec<_> = function.inputs().map(|input| self.variable(input)).collect();
        self.out.line(depth, function.range).put(format_args!("{keyword}{kind} {name}({}) =", inputs.join(", ")));
        self.body(function.body, depth + 1);
    }

    fn body(&mut self, id: BodyId, depth: usize) {
        let body = &self.module.bodies[id];
        for statement in &body.statements {
            match statement {
                Statement::Let(binding) => {
                    let text = match binding.result {
                        Some(result) => format!("let {} = {} in", self.variable(result), self.operation(binding)),
                        None => format!("{};", self.operation(binding)),
                    };
                    self.out.line(depth, binding.range).put(text);
                }
                Statement::Define(group) => {
                    for (position, &function) in group.iter().enumerate() {
                        let keyword = if position == 0 { "let" } else { "and" };
                        deeper(|| self.function(keyword, &self.module.functions[function], depth));
                    }
                    self.out.line(depth, group.last().map(|&last| self.module.functions[last].range)).put("in");
                }
            }
        }
        self.exit(id, "", depth);
    }

    fn exit(&mut self, id: BodyId, prefix: &str, depth: usize) {
        let body = &self.module.bodies[id];
        let text = match &body.exit {
            Exit::Call(call) => format!("{}({})", self.atom(&call.callee), self.atoms(body.exit.operands(), ", ")),
            Exit::Raise { exception, again } => {
                format!("{}raise {}", if *again { "re" } else { "" }, self.atom(exception))
            }
            Exit::If { test: Primitive::NotSame, operands, .. } if operands[1] == Atom::boolean(false) => {
                format!("if {} then", self.atom(&operands[0]))
            }
            Exit::If { test, operands, .. } => format!("if {} then", self.primitive(*test, operands)),
        };
        self.out.line(depth, body.range).put(prefix).put(text);
        let Exit::If { then_branch, else_branch, .. } = body.exit else { return };
        deeper(|| {
            self.body(then_branch, depth + 1);
            let otherwise = &self.module.bodies[else_branch];
            if otherwise.statements.is_empty() && matches!(otherwise.exit, Exit::If { .. }) {
                self.exit(else_branch, "else ", depth);
            } else {
                self.out.line(depth, body.range).put("else");
                self.body(else_branch, depth + 1);
            }
        });
    }

    fn operation(&self, binding: &Let) -> String {
        let operands = &binding.operands;
        let operand = |index: usize| self.atom(&operands[index]);
        match &binding.operation {
            Operation::Copy => operand(0),
            Operation::Primitive(primitive) => self.primitive(*primitive, operands),
            Operation::Block { tag, label, .. } => {
                let (before, between, after) = block_notation(*tag, label.as_deref(), operands.len());
                format!("{before}{}{after}", self.atoms(operands, between))
            }
            Operation::Closure { .. } => format!("closure({})", self.atoms(operands, ", ")),
            Operation::Field(index) => format!("{}[{index}]", operand(0)),
            Operation::SetField(index) => format!("{}[{index}] <- {}", operand(0), operand(1)),
            Operation::SetGlobal(name) => format!("define {name} = {}", operand(0)),
            Operation::Capture => format!("%capture({})", operand(0)),
            Operation::GetHandler => "%handler".to_owned(),
            Operation::SetHandler => format!("%handler <- {}", operand(0)),
        }
    }

    fn primitive(&self, primitive: Primitive, operands: &[Atom]) -> String {
        let (before, between, after) = primitive_notation(primitive);
        format!("{before}{}{after}", self.atoms(operands, &between))
    }

    fn atoms<'a>(&self, atoms: impl IntoIterator<Item = &'a Atom>, between: &str) -> String {
        atoms.into_iter().map(|atom| self.atom(atom)).collect::<Vec<_>>().join(between)
    }

    fn atom(&self, atom: &Atom) -> String {
        match atom {
            Atom::Var(var) => self.variable(*var),
            Atom::Int { label: Some(name), .. } | Atom::Global(name) => name.to_string(),
            Atom::Int { value, .. } => value.to_string(),
            Atom::Literal(literal) => constant(&self.module.literals[*literal].constant),
            Atom::Function(symbol) if self.module.stage != Stage::Cps => format!("{symbol}.closure"),
            Atom::Function(symbol) | Atom::Code(symbol) => symbol.to_string(),
        }
    }

    fn variable(&self, var: Var) -> String {
        self.symbols.get(&var).map_or_else(|| self.module.variables[var].name.to_string(), ToString::to_string)
    }
}
