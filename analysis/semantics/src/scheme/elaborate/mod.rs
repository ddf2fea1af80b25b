//! From any of the dialects to Core, with values as `RuntimeScheme` describes them.
//!
//! A variable that can change, or be read too early, is a *slot*: a block with a function that reads it. That serves
//! every strategy alike, since the function may put off its work.

mod calls;
mod names;
mod operations;

use cutaway_lowering::core_ir::{self as core, ExprKind, Global, LocalId, Statement};
use cutaway_lowering::deeper;
use la_arena::ArenaMap;
use smol_str::{SmolStr, format_smolstr};

use self::names::Place;
use super::Dialect;
use super::file::{Usage, is_dynamic, usage};
use super::hir::{Body, Expr, ExprId, Kind, Role, VariableId};
use super::read::body;
use crate::core_builder::CoreBuilder;
use crate::db::{Db, File, Item};
use crate::program::Elaborated;
use crate::scope::{file_scope, nameless_item_name};

const VALUES: &str = "RuntimeScheme";
const FRAMES: &str = "RuntimeFrames";

/// The constructors of `RuntimeScheme.block`.
#[derive(Debug, Clone, Copy)]
#[rustfmt::skip]
enum Tag { Bool, Null = 2, Symbol, Pair, Cons, Cell, One, Record, Closure, Procedure }

/// A name that could be taken for one of the library's, or of our own making, gets a mark that no name has.
#[salsa::tracked(returns(clone))]
pub(super) fn unit_name(db: &dyn Db, item: Item) -> SmolStr {
    match &body(db, item).name {
        Some((name, _)) if body(db, item).role == Role::TypeDefinition => format_smolstr!("{name}#type"),
        Some((name, _)) if name.contains('.') => format_smolstr!("#{name}"),
        Some((name, _)) => name.clone(),
        None => nameless_item_name(db, item).clone(),
    }
}

struct Translator<'db> {
    db: &'db dyn Db,
    item: Item,
    body: &'db Body,
    usage: &'db Usage,
    is_untyped: bool,
    out: CoreBuilder<'db>,
    places: ArenaMap<VariableId, Place>,
    /// Under dynamic scope, the variable that holds the frames.
    frames: Option<LocalId>,
}

pub(super) fn item(db: &dyn Db, item: Item) -> Elaborated {
    let (body, name, is_untyped) = (body(db, item), unit_name(db, item), Dialect::of(db, item) == Dialect::Kernel);
    let (usage, out) = (usage(db, item.file(db)), CoreBuilder::new(db, name.clone()));
    let mut this = Translator { db, item, body, usage, is_untyped, out, places: ArenaMap::default(), frames: None };
    let (Some(value), mut statements) = (body.value, Vec::new()) else { return this.out.finish() };
    this.out.range = body.range;
    if names::global_arity(db, item).is_some() {
        let function = this.function(body.erased(value));
        this.out.unit.functions.push((name.clone(), core::Lambda { range: body.range, ..function }));
    } else {
        if is_dynamic(db, item) {
            let outermost = this.out.labelled(0, "Outermost");
            this.frames = Some(this.out.name("frames", outermost, &mut statements));
        }
        let mut value = this.expr(value);
        if usage.assigned.contains(&item) {
            let named = this.out.name("value", value, &mut statements);
            value = this.slot_of(named);
        }
        statements.push(Statement::Do(this.out.add(ExprKind::Define { name, value })));
    }
    if usage.used_early.contains(&item) {
        let (name, value) = (this.ready_flag(item), this.out.labelled(1, "true"));
        statements.push(Statement::Do(this.out.add(ExprKind::Define { name, value })));
    }
    if !statements.is_empty() {
        let result = this.out.unit_value();
        this.out.unit.initializer = Some(this.out.sequence(statements, result));
    }
    this.out.finish()
}

pub(super) fn print_result(db: &dyn Db, file: File) -> Option<(Item, Elaborated)> {
    let last = *file_scope(db, file).items().iter().rfind(|&&item| body(db, item).role == Role::Expression)?;
    let mut out = CoreBuilder::new(db, "Top.print".into());
    let value = out.add(ExprKind::Global(Global { name: unit_name(db, last), arity: None }));
    out.unit.initializer = Some(out.call_library((VALUES, "print"), vec![value]));
    Some((last, out.finish()))
}

impl Translator<'_> {
    fn block(&mut self, tag: Tag, fields: Vec<core::ExprId>) -> core::ExprId {
        let label = Some(format_smolstr!("{tag:?}"));
        self.out.add(ExprKind::Block { tag: tag as u32, label, mutable: matches!(tag, Tag::Cell), fields })
    }

    fn field(&mut self, block: core::ExprId, index: u32) -> core::ExprId {
        self.out.add(ExprKind::Field { block, index })
    }

    fn constant(&mut self, name: &str) -> core::ExprId {
        self.out.library_value((VALUES, name), None)
    }

    /// A run-time error about a name.
    fn fail(&mut self, how: &str, name: &str) -> core::ExprId {
        let name = self.out.string(name);
        self.out.call_library((VALUES, how), vec![name])
    }

    fn exprs(&mut self, exprs: &[ExprId]) -> Vec<core::ExprId> {
        exprs.iter().map(|&expr| self.expr(expr)).collect()
    }

    fn at<T>(&mut self, expr: ExprId, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.out.range, self.body.exprs[expr].range);
        let built = deeper(|| build(self));
        self.out.range = outer;
        built
    }

    fn expr(&mut self, expr: ExprId) -> core::ExprId {
        self.at(expr, |this| {
            let (frames, mut statements) = (this.frames, Vec::new());
            let result = this.form(expr, &mut statements);
            this.frames = frames;
            this.out.sequence(statements, result)
        })
    }

    fn form(&mut self, expr: ExprId, before: &mut Vec<Statement>) -> core::ExprId {
        let Expr { kind, parts, .. } = &self.body.exprs[expr];
        match kind {
            Kind::Missing | Kind::Unit => return self.constant("unit_value"),
            &Kind::Bool(truth) => return self.constant(if truth { "true_value" } else { "false_value" }),
            &Kind::Int(number) => return self.out.int(number),
            Kind::String(text) => return self.out.string(text),
            Kind::Symbol(name) => {
                let name = self.out.string(name);
                return self.block(Tag::Symbol, vec![name]);
            }
            Kind::Name(name) => return self.read(name, before),
            Kind::Set(name) => return self.assign(name, parts[0], before),
            Kind::UpEnv(name, candidates) => return self.up_env(expr, name, candidates, before),
            &Kind::Primitive(operation) => return self.operation_as_value(operation),
            Kind::Lambda(parameters) if self.frames.is_some() => return self.dynamic_procedure(parameters, parts[0]),
            Kind::Lambda(_) => {
                let lambda = self.function(expr);
                return self.out.add(ExprKind::Lambda(lambda));
            }
            Kind::Call(_) => return self.call(expr, before),
            Kind::CallClosure => return self.call_closure(parts, before),
            Kind::If => {
                let (test, branches) = (self.condition(parts[0]), self.exprs(&parts[1..]));
                return self.out.branch(test, branches[0], branches[1]);
            }
            Kind::List => {
                // Named first, so that a long list is not a deep expression.
                let named: Vec<_> =
                    self.exprs(parts).into_iter().map(|value| self.out.name("element", value, before)).collect();
                return named.into_iter().rfold(self.constant("null_value"), |rest, element| {
                    let fields = [element, self.out.name("rest", rest, before)].map(|it| self.out.local(it));
                    self.block(Tag::Cons, fields.into())
                });
            }
            Kind::Record(names) => {
                let fields: Vec<_> = names
                    .iter()
                    .zip(parts)
                    .flat_map(|(name, &part)| [self.out.string(name), self.expr(part)])
                    .collect();
                return if fields.is_empty() { self.empty_record() } else { self.block(Tag::Record, fields) };
            }
            Kind::Select(field) => {
                let arguments = vec![self.expr(parts[0]), self.out.string(field)];
                return self.out.call_library((VALUES, "select"), arguments);
            }
            Kind::One(_, written, tag) => {
                let fields = vec![self.out.string(tag), self.expr(parts[0]), self.out.string(written)];
                return self.block(Tag::One, fields);
            }
            Kind::TagCase(cases) => return self.tagcase(cases, parts, before),
            Kind::Closure => {
                let fields = self.exprs(parts);
                return self.block(Tag::Closure, fields);
            }
            Kind::Let(variables) => self.bind_all(variables, parts, before),
            Kind::LetRec(variables) => self.bind_recursively(variables, parts, before),
            Kind::With(variables) => {
                let record = self.expr(parts[0]);
                let record = self.out.name("record", record, before);
                for &variable in variables {
                    let name = &self.body.variables[variable].name;
                    let arguments = vec![self.out.local(record), self.out.string(name)];
                    let value = self.out.call_library((VALUES, "select"), arguments);
                    self.places.insert(variable, Place::Plain(self.out.name(name, value, before), None));
                }
            }
            Kind::Begin => before.extend(self.exprs(&parts[..parts.len() - 1]).into_iter().map(Statement::Do)),
            Kind::The(_) | Kind::TypeLambda(_) | Kind::Project(_) => {}
        }
        self.expr(parts[parts.len() - 1])
    }

    /// A block cannot be empty, and a name without a value is no field.
    fn empty_record(&mut self) -> core::ExprId {
        let filler = self.out.int(0);
        self.block(Tag::Record, vec![filler])
    }

    fn tagcase(
        &mut self,
        cases: &[(SmolStr, cutaway_syntax::TextRange, VariableId)],
        parts: &[ExprId],
        before: &mut Vec<Statement>,
    ) -> core::ExprId {
        let subject = self.expr(parts[0]);
        let subject = self.out.name("subject", subject, before);
        let [tag, content] = [(0, "tag"), (1, "content")].map(|(index, hint)| {
            let block = self.out.local(subject);
            let value = self.field(block, index);
            self.out.name(hint, value, before)
        });
        self.places.extend(cases.iter().map(|case| (case.2, Place::Plain(content, None))));
        let mut branches = self.exprs(&parts[1..]);
        let last = branches.pop().unwrap_or_else(|| self.constant("unit_value"));
        branches.into_iter().zip(cases).rfold(last, |otherwise, (branch, case)| {
            let (found, wanted) = (self.out.local(tag), self.out.string(&case.0));
            let test = self.same_text(found, wanted);
            self.out.branch(test, branch, otherwise)
        })
    }
}
