//! From checked Subscript to Core. The stack exists only here, at compile time: its slots become variables.
//!
//! A block is a function of its inputs, the deepest first, or of `()` if it has none. It gives `()`, its one output,
//! or a tuple of them. Between items, which are compiled apart, the stack is a list in a global.

use cutaway_lowering::core_ir::{Constant, ExprId, ExprKind, Global, Lambda, LocalId, Statement};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::TextRange;
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::checker::check;
use super::flow::{progress_after, solution};
use super::typed::{Arity, Block, Command, Kind, Operator, Origin};
use super::types::{Solution, Term};
use crate::core_builder::CoreBuilder;
use crate::db::{Db, File, Item};

use crate::program::Elaborated;
use crate::scope::{Namespace, file_scope, global_name, library_item, nameless_item_name, previous_item};

/// The library module that compiled Subscript calls.
const LIBRARY: &str = "RuntimeSubscript";

/// What a slot of the stack holds. Reading it has no effect.
#[derive(Clone)]
enum Slot {
    Int(i64),
    Local(LocalId),
    Global(Global),
}

/// The code of one block, or of the item's initializer.
#[derive(Default)]
struct Body {
    statements: Vec<Statement>,
    /// The top is last.
    slots: Vec<Slot>,
    /// For the initializer, the list of what earlier items left under `slots`.
    under: Option<Slot>,
}

struct Elaborator<'db> {
    db: &'db dyn Db,
    item: Item,
    core: CoreBuilder<'db>,
    /// By the range of the name in its `def`.
    names: FxHashMap<TextRange, Slot>,
    body: Body,
}

/// Also the name of the item's definition, and of its outermost block.
#[salsa::tracked(returns(clone))]
pub(super) fn unit_name(db: &dyn Db, item: Item) -> SmolStr {
    match check(db, item).commands.last().map(|command| &command.kind) {
        Some(Kind::Def(definition)) => global_name(db, item, Namespace::Value, &definition.name),
        _ => nameless_item_name(db, item).clone(),
    }
}

fn input_count(db: &dyn Db, item: Item, block: &Block) -> Option<usize> {
    let (inputs, under) = solution(db, item.file(db)).split(&block.input);
    (!matches!(under.term(), Term::Unknown)).then_some(inputs.len())
}

/// The item's outermost block, which is closed and so a global function, or else the value that it defines.
#[salsa::tracked(returns(clone))]
fn global(db: &dyn Db, item: Item) -> Option<Global> {
    let mut arity = None;
    for command in &check(db, item).commands {
        if let Kind::Block(block) = &command.kind {
            arity = Some(input_count(db, item, block)?.max(1) as u32);
        }
    }
    Some(Global { name: unit_name(db, item), arity })
}

fn stack_name(db: &dyn Db, holder: Item) -> SmolStr {
    format_smolstr!("{}/stack", unit_name(db, holder))
}

fn stack_left_by(db: &dyn Db, item: Option<Item>) -> Slot {
    let holder = item.and_then(|item| progress_after(db, item).stack_holder);
    holder.map_or(Slot::Int(0), |holder| Slot::Global(Global { name: stack_name(db, holder), arity: None }))
}

pub(super) fn item(db: &dyn Db, item: Item) -> Option<Elaborated> {
    let (checked, mut out) = (check(db, item), Elaborator::new(db, item, unit_name(db, item)));
    out.body.under = Some(stack_left_by(db, previous_item(db, item)));
    checked.commands.iter().try_for_each(|command| out.top_level_command(command))?;
    if checked.changes_stack {
        let mut stack = out.body.under.clone()?;
        for slot in std::mem::take(&mut out.body.slots) {
            let fields = out.read_all(&[slot, stack]);
            let cell = out.core.add(ExprKind::Block { tag: 0, label: Some("::".into()), mutable: false, fields });
            stack = out.name("stack", cell);
        }
        out.define(stack_name(db, item), &stack);
    }
    if !out.body.statements.is_empty() {
        let result = out.core.unit_value();
        out.core.unit.initializer = Some(out.close_body(Body::default(), result));
    }
    Some(out.core.finish())
}

pub(super) fn print_stack(db: &dyn Db, file: File) -> Option<(Item, Elaborated)> {
    let last = file_scope(db, file).items().last().copied();
    // An empty file has no item to attribute the code to.
    let owner = last.or_else(|| library_item(db, LIBRARY, Namespace::Value, "print_stack"))?;
    let mut out = Elaborator::new(db, owner, "Top.print".into());
    let stack = out.read(&stack_left_by(db, last));
    out.core.unit.initializer = Some(out.core.call_library((LIBRARY, "print_stack"), vec![stack]));
    Some((owner, out.core.finish()))
}

impl<'db> Elaborator<'db> {
    fn new(db: &'db dyn Db, item: Item, name: SmolStr) -> Self {
        Self { db, item, core: CoreBuilder::new(db, name), names: FxHashMap::default(), body: Body::default() }
    }

    fn read(&mut self, slot: &Slot) -> ExprId {
        self.core.add(match slot {
            Slot::Int(value) => ExprKind::Constant(Constant::Int { value: *value, label: None }),
            Slot::Local(local) => ExprKind::Local(*local),
            Slot::Global(global) => ExprKind::Global(global.clone()),
        })
    }

    fn read_all(&mut self, slots: &[Slot]) -> Vec<ExprId> {
        slots.iter().map(|slot| self.read(slot)).collect()
    }

    fn name(&mut self, hint: &str, value: ExprId) -> Slot {
        Slot::Local(self.core.name(hint, value, &mut self.body.statements))
    }

    fn field(&mut self, hint: &str, of: &Slot, index: usize) -> Slot {
        let block = self.read(of);
        let field = self.core.add(ExprKind::Field { block, index: index as u32 });
        self.name(hint, field)
    }

    fn define(&mut self, name: SmolStr, slot: &Slot) {
        let value = self.read(slot);
        let definition = self.core.add(ExprKind::Define { name, value });
        self.body.statements.push(Statement::Do(definition));
    }

    /// Ends the present body with `result`, and goes on with `outer`.
    fn close_body(&mut self, outer: Body, result: ExprId) -> ExprId {
        let statements = std::mem::replace(&mut self.body, outer).statements;
        self.core.sequence(statements, result)
    }

    fn pop(&mut self) -> Option<Slot> {
        self.body.slots.pop().or_else(|| {
            let list = self.body.under.clone()?;
            let top = self.field("s", &list, 0);
            self.body.under = Some(self.field("stack", &list, 1));
            Some(top)
        })
    }

    /// The deepest comes first.
    fn pop_many(&mut self, count: usize) -> Option<Vec<Slot>> {
        let mut slots = (0..count).map(|_| self.pop()).collect::<Option<Vec<_>>>()?;
        slots.reverse();
        Some(slots)
    }

    fn apply(&mut self, function: &Slot, arguments: &[Slot]) -> ExprId {
        let function = self.read(function);
        let arguments = if arguments.is_empty() { vec![self.core.unit_value()] } else { self.read_all(arguments) };
        self.core.add(ExprKind::Apply { function, arguments })
    }

    fn top_level_command(&mut self, command: &Command) -> Option<()> {
        self.core.range = command.range;
        match &command.kind {
            Kind::Block(block) => {
                let (global, lambda) = (global(self.db, self.item)?, self.lambda(block)?);
                self.core.unit.functions.push((global.name.clone(), lambda));
                self.body.slots.push(Slot::Global(global));
            }
            Kind::Def(_) => {
                let value = self.pop()?;
                // After a block, the value is that block, which has the name already.
                if self.core.unit.functions.is_empty() {
                    self.define(self.core.unit.name.clone(), &value);
                }
            }
            _ => self.command(command)?,
        }
        Some(())
    }

    fn command(&mut self, command: &Command) -> Option<()> {
        self.core.range = command.range;
        let pushed = match &command.kind {
            Kind::Broken => return None,
            Kind::Skip | Kind::Fold(_) | Kind::Unfold | Kind::Type(_) => return Some(()),
            Kind::Int(value) => Slot::Int(*value),
            Kind::Name(_, Origin::Here(range)) => self.names.get(range)?.clone(),
            Kind::Name(_, Origin::Earlier(item)) => Slot::Global(global(self.db, *item)?),
            Kind::Arithmetic(operator) => {
                let operands = self.pop_many(2)?;
                let operands = self.read_all(&operands);
                let result = self.core.add(ExprKind::Primitive { primitive: primitive(*operator), operands });
                self.name("s", result)
            }
            Kind::Block(block) => {
                let lambda = self.lambda(block)?;
                let lambda = self.core.add(ExprKind::Lambda(lambda));
                self.name("block", lambda)
            }
            Kind::Def(definition) => {
                let slot = self.pop()?;
                // The first name that the program gives to a slot is the one that the views show.
                if let Slot::Local(local) = slot
                    && matches!(&*self.core.unit.locals[local].name, "s" | "block")
                {
                    self.core.unit.locals[local].name = definition.name.clone();
                }
                self.names.insert(definition.name_range, slot);
                return Some(());
            }
            Kind::App(arity) | Kind::Ifz(arity) => {
                let call = self.call(command, *arity)?;
                self.push_results(call, arity.outputs);
                return Some(());
            }
        };
        self.body.slots.push(pushed);
        Some(())
    }

    /// Takes the operands of an `app` or an `ifz`.
    fn call(&mut self, command: &Command, arity: Arity) -> Option<ExprId> {
        self.core.range = command.range;
        let top = self.pop()?;
        if matches!(command.kind, Kind::App(_)) {
            let arguments = self.pop_many(arity.inputs)?;
            return Some(self.apply(&top, &arguments));
        }
        let (lower, tested, arguments) = (self.pop()?, self.pop()?, self.pop_many(arity.inputs)?);
        let operands = self.read_all(&[tested, Slot::Int(0)]);
        let condition = self.core.add(ExprKind::Primitive { primitive: Primitive::Same, operands });
        let (then_branch, else_branch) = (self.apply(&lower, &arguments), self.apply(&top, &arguments));
        Some(self.core.add(ExprKind::If { condition, then_branch, else_branch }))
    }

    fn push_results(&mut self, call: ExprId, count: usize) {
        let slots = match count {
            0 => return self.body.statements.push(Statement::Do(call)),
            1 => vec![self.name("s", call)],
            _ => {
                let results = self.name("results", call);
                (0..count).map(|index| self.field("s", &results, index)).collect()
            }
        };
        self.body.slots.extend(slots);
    }

    fn lambda(&mut self, block: &Block) -> Option<Lambda> {
        let range = self.core.range;
        let mut parameters: Vec<_> =
            (0..input_count(self.db, self.item, block)?).map(|_| self.core.unit.local("s")).collect();
        let slots = parameters.iter().copied().map(Slot::Local).collect();
        if parameters.is_empty() {
            parameters.push(self.core.unit.local("_"));
        }
        let outer = std::mem::replace(&mut self.body, Body { slots, ..Body::default() });
        let result = self.block_result(&block.body)?;
        self.core.range = range;
        Some(Lambda { parameters, body: self.close_body(outer, result), range })
    }

    fn block_result(&mut self, commands: &[Command]) -> Option<ExprId> {
        for (index, command) in commands.iter().enumerate() {
            let (Kind::App(arity) | Kind::Ifz(arity), true) = (&command.kind, index + 1 == commands.len()) else {
                self.command(command)?;
                continue;
            };
            let call = self.call(command, *arity)?;
            // With nothing under its results this is a tail call, so that a loop runs in constant space.
            if self.body.slots.is_empty() {
                return Some(call);
            }
            self.push_results(call, arity.outputs);
        }
        Some(match &std::mem::take(&mut self.body.slots)[..] {
            [] => self.core.unit_value(),
            [only] => self.read(only),
            all => {
                let fields = self.read_all(all);
                self.core.add(ExprKind::Block { tag: 0, label: None, mutable: false, fields })
            }
        })
    }
}

fn primitive(operator: Operator) -> Primitive {
    match operator {
        Operator::Add => Primitive::CheckedAdd,
        Operator::Subtract => Primitive::CheckedSub,
        Operator::Multiply => Primitive::CheckedMul,
        Operator::Divide => Primitive::CheckedDiv,
        Operator::Remainder => Primitive::IntRem,
    }
}
