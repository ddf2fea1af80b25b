//! Prints Core in a notation close to ML.

use la_arena::ArenaMap;
use smol_str::SmolStr;
use text_size::TextRange;

use super::{block_notation, constant, primitive_notation};
use crate::core_ir::{Constant, ExprId, ExprKind, Lambda, LocalId, Statement, Unit};
use crate::deeper;
use crate::listing::Writer;
use crate::names::Namer;

pub(crate) fn print(unit: &Unit, only: Option<&str>, out: &mut Writer) {
    let mut printer = Printer { unit, out, names: ArenaMap::default(), namer: Namer::default() };
    for (name, lambda) in unit.functions.iter().filter(|(name, _)| only.is_none_or(|only| name == only)) {
        printer.start_item(lambda.range).put(format_args!("let {name}"));
        printer.definition(lambda, 0);
    }
    if let Some(body) = unit.initializer.filter(|_| only.is_none()) {
        printer.start_item(unit.exprs[body].range).put(format_args!("init {} =", unit.name));
        printer.block(body, 1);
    }
}

struct Printer<'a> {
    unit: &'a Unit,
    out: &'a mut Writer,
    names: ArenaMap<LocalId, SmolStr>,
    namer: Namer,
}

impl Printer<'_> {
    fn start_item(&mut self, range: TextRange) -> &mut Writer {
        self.namer = Namer::default();
        self.out.paragraph();
        self.out.line(0, range)
    }

    fn name(&mut self, local: LocalId) -> SmolStr {
        self.names.entry(local).or_insert_with(|| self.namer.fresh(&self.unit.locals[local].name)).clone()
    }

    fn names(&mut self, locals: &[LocalId], separator: &str) -> String {
        locals.iter().map(|&local| self.name(local)).collect::<Vec<_>>().join(separator)
    }

    /// What follows a function's name.
    fn definition(&mut self, lambda: &Lambda, depth: usize) {
        let parameters = self.names(&lambda.parameters, " ");
        self.out.put(format_args!(" {parameters} ="));
        self.block(lambda.body, depth + 1);
    }

    /// Prints `id` on lines of its own.
    fn block(&mut self, id: ExprId, depth: usize) {
        let (expr, range) = (&self.unit.exprs[id].kind, self.unit.exprs[id].range);
        deeper(|| match expr {
            ExprKind::Sequence { statements, result } => {
                statements.iter().for_each(|statement| self.statement(statement, depth));
                self.block(*result, depth);
            }
            ExprKind::If { .. } => self.conditional(id, "if ", depth),
            ExprKind::Lambda(lambda) => {
                let parameters = self.names(&lambda.parameters, " ");
                self.out.line(depth, range).put(format_args!("fun {parameters} ->"));
                self.block(lambda.body, depth + 1);
            }
            ExprKind::Join { label, parameters, target, body } => {
                let (label, parameters) = (self.name(*label), self.names(parameters, ", "));
                self.out.line(depth, range).put(format_args!("join {label}({parameters}) ="));
                self.block(*target, depth + 1);
                self.out.line(depth, range).put("in");
                self.block(*body, depth);
            }
            &ExprKind::Try { body, value, on_value, exception, handler } => {
                self.out.line(depth, range).put("try");
                self.block(body, depth + 1);
                for (keyword, local, branch) in
                    [("with value", value, on_value), ("with exception", exception, handler)]
                {
                    let name = self.name(local);
                    self.out.line(depth, self.unit.exprs[branch].range).put(format_args!("{keyword} {name} ->"));
                    self.block(branch, depth + 1);
                }
            }
            _ => {
                self.out.line(depth, range);
                self.inline(id, depth);
            }
        })
    }

    fn conditional(&mut self, mut id: ExprId, mut keyword: &str, depth: usize) {
        let mut range = self.unit.exprs[id].range;
        while let ExprKind::If { condition, then_branch, else_branch } = self.unit.exprs[id].kind {
            self.out.line(depth, self.unit.exprs[condition].range).put(keyword);
            self.inline(condition, depth);
            self.out.put(" then");
            self.block(then_branch, depth + 1);
            (id, keyword, range) = (else_branch, "else if ", self.unit.exprs[else_branch].range);
        }
        self.out.line(depth, range).put("else");
        self.block(id, depth + 1);
    }

    fn statement(&mut self, statement: &Statement, depth: usize) {
        match statement {
            &Statement::Let(local, value) => {
                let (name, range) = (self.name(local), self.unit.exprs[value].range);
                self.out.line(depth, range).put(format_args!("let {name} ="));
                if self.needs_lines(value) {
                    self.block(value, depth + 1);
                    self.out.line(depth, range).put("in");
                } else {
                    self.out.put(' ');
                    self.inline(value, depth);
                    self.out.put(" in");
                }
            }
            Statement::Functions(group) => {
                for (position, (local, lambda)) in group.iter().enumerate() {
                    let (keyword, name) = (if position == 0 { "let rec" } else { "and" }, self.name(*local));
                    self.out.line(depth, lambda.range).put(format_args!("{keyword} {name}"));
                    self.definition(lambda, depth);
                }
                if let Some((_, last)) = group.last() {
                    self.out.line(depth, last.range).put("in");
                }
            }
            &Statement::Do(effect) => {
                self.out.line(depth, self.unit.exprs[effect].range);
                self.inline(effect, depth);
                self.out.put(';');
            }
        }
    }

    fn needs_lines(&self, id: ExprId) -> bool {
        use ExprKind::*;
        matches!(self.unit.exprs[id].kind, Sequence { .. } | If { .. } | Lambda(_) | Join { .. } | Try { .. })
    }

    /// Prints `id` on the current line, as far as it can stand there.
    fn inline(&mut self, id: ExprId, depth: usize) {
        deeper(|| match &self.unit.exprs[id].kind {
            ExprKind::Constant(value) => drop(self.out.put(constant(value))),
            ExprKind::Local(local) => {
                let name = self.name(*local);
                self.out.put(name);
            }
            ExprKind::Global(global) => drop(self.out.put(&global.name)),
            ExprKind::Apply { function, arguments } => {
                self.operand(*function, false, depth);
                self.list(" ", arguments, " ", "", depth);
            }
            ExprKind::Primitive { primitive, operands } => {
                let (before, between, after) = primitive_notation(*primitive);
                self.list(&before, operands, &between, after, depth);
            }
            ExprKind::Block { tag, label, fields, .. } => {
                let (before, between, after) = block_notation(*tag, label.as_deref(), fields.len());
                self.list(&before, fields, between, after, depth);
            }
            &ExprKind::Field { block, index } => {
                self.operand(block, false, depth);
                self.out.put(format_args!("[{index}]"));
            }
            &ExprKind::SetField { block, index, value } => {
                self.operand(block, false, depth);
                self.out.put(format_args!("[{index}] <- "));
                self.inline(value, depth);
            }
            ExprKind::Jump { label, arguments } => {
                let before = format!("jump {}(", self.name(*label));
                self.list(&before, arguments, ", ", ")", depth);
            }
            &ExprKind::Raise { exception, again } => {
                self.list(if again { "reraise " } else { "raise " }, &[exception], "", "", depth);
            }
            &ExprKind::WithContinuation { receiver } => self.list("cwcc ", &[receiver], "", "", depth),
            ExprKind::Define { name, value } => {
                self.out.put(format_args!("define {name} = "));
                self.inline(*value, depth);
            }
            _ => {
                self.out.put('(');
                self.block(id, depth + 1);
                self.out.line(depth, self.unit.exprs[id].range).put(')');
            }
        })
    }

    fn list(&mut self, before: &str, items: &[ExprId], between: &str, after: &str, depth: usize) {
        self.out.put(before);
        for (position, &item) in items.iter().enumerate() {
            self.out.put(if position == 0 { "" } else { between });
            // Only a list in brackets sets its items apart well enough without parentheses.
            if after.is_empty() { self.operand(item, between.len() > 1, depth) } else { self.inline(item, depth) }
        }
        self.out.put(after);
    }

    /// Prints `id` beside an infix operator, or else as tightly as an argument.
    fn operand(&mut self, id: ExprId, beside_operator: bool, depth: usize) {
        let stands_alone = match &self.unit.exprs[id].kind {
            ExprKind::Constant(Constant::Int { value, .. }) => *value >= 0,
            ExprKind::Constant(Constant::Float(bits)) => f64::from_bits(*bits).is_sign_positive(),
            ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Field { .. } => true,
            ExprKind::Apply { .. } => beside_operator,
            ExprKind::Primitive { primitive, .. } => beside_operator && primitive.infix().is_none(),
            _ => self.needs_lines(id),
        };
        self.out.put(if stands_alone { "" } else { "(" });
        self.inline(id, depth);
        self.out.put(if stands_alone { "" } else { ")" });
    }
}
