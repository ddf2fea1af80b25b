//! Lowering as queries, and the linking of a file's items with the library items that they reach.

use std::sync::Arc;

use cutaway_lowering::core_ir::{Constant, ExprKind, LocalId, Unit};
use cutaway_lowering::{
    INLINE_DEPTH, Location, Lowered, Passes, Program, ProgramUnit, Stage, Strategy, may_be_inlined,
};
use cutaway_syntax::{Encoding, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::currying::as_written;
use crate::db::{Db, Item};
use crate::language::Compiler;
use crate::{Code, Diagnostic, Snapshot, Source};

#[derive(Debug, PartialEq)]
pub(crate) struct Elaborated {
    pub(crate) unit: Unit,
    /// The library items whose globals it names.
    pub(crate) uses: Vec<Item>,
    /// Where a lambda has taken in a function that was written as its body: the first parameter of that, and its source.
    pub(crate) inner_functions: FxHashMap<LocalId, TextRange>,
}

/// Why there is no code.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NotCompilable {
    Error(Box<Diagnostic>),
    /// The item is right as far as can be told, but uses a definition that is not.
    UsesBrokenDefinition,
    /// The source may be right, but what was asked of it is not.
    Refused(String),
}

/// How a run begins.
#[derive(Debug, Clone, Copy, Default)]
pub struct Start<'a> {
    /// The label or method to call, in a language that has those.
    pub entry: Option<&'a str>,
    pub arguments: &'a [String],
}

/// A whole program, with the item that each of its units came from.
pub struct Linked {
    pub program: Program,
    pub items: Vec<Item>,
}

#[salsa::tracked]
pub(crate) fn elaborate(db: &dyn Db, item: Item) -> Option<Elaborated> {
    item.language(db).elaborator()?.elaborate(db, item)
}

/// The item's Core, with marks on what a lazy run puts off.
pub(crate) fn lazy_core(db: &dyn Db, item: Item) -> Option<&Elaborated> {
    item.language(db).elaborator()?.with_delays(db, item).or_else(|| elaborate(db, item).as_ref())
}

/// The item's Core, with what the strategy puts off.
pub(crate) fn merged_core(db: &dyn Db, item: Item, strategy: Strategy) -> Option<&Elaborated> {
    if strategy == Strategy::Value { elaborate(db, item).as_ref() } else { lazy_core(db, item) }
}

/// The Core that `passes` start from. The library's functions are always merged.
fn core_for(db: &dyn Db, item: Item, passes: Passes) -> Option<&Elaborated> {
    if passes.shrinks() || item.module(db).is_some() {
        merged_core(db, item, passes.strategy())
    } else {
        as_written(db, item, passes.strategy()).as_ref()
    }
}

#[salsa::tracked(no_eq, returns(clone))]
fn lower(db: &dyn Db, item: Item, stage: Stage, passes: Passes) -> Option<Arc<Lowered>> {
    if let Compiler::Assembly(assembler) = item.language(db).front_end().compiler() {
        return Some(Arc::new(Lowered::from_assembly(&assembler.item(db, item)?, stage)));
    }
    let passes = if item.module(db).is_some() { passes.for_library() } else { passes };
    let callees = if passes.reads_callees() { small_callees(db, item, passes) } else { Vec::new() };
    Some(Arc::new(cutaway_lowering::lower_among(&core_for(db, item, passes)?.unit, &callees, stage, passes)))
}

/// The small units without errors that the item reaches through other such units.
fn small_callees(db: &dyn Db, item: Item, passes: Passes) -> Vec<&Unit> {
    let (mut seen, mut users, mut units) = (FxHashSet::from_iter([item]), vec![item], Vec::new());
    for _ in 0..INLINE_DEPTH {
        for user in std::mem::take(&mut users) {
            let in_library = core_for(db, user, passes).into_iter().flat_map(|code| code.uses.iter().copied());
            let own = user.language(db).elaborator().into_iter().flat_map(|it| it.used_items(db, user));
            for used in own.chain(in_library).filter(|&used| seen.insert(used)) {
                let is_right = !used.language(db).front_end().diagnostics(db, used).iter().any(Diagnostic::is_error);
                let code = is_right.then(|| core_for(db, used, passes)).flatten();
                if let Some(code) = code.filter(|code| may_be_inlined(&code.unit)) {
                    users.push(used);
                    units.push(&code.unit);
                }
            }
        }
    }
    units
}

impl Snapshot {
    /// The code of one item, or `None` if it has none, like a type definition.
    pub fn lowered(&self, item: Item, stage: Stage, passes: Passes) -> Result<Option<Arc<Lowered>>, NotCompilable> {
        self.require(stage, self.item_diagnostics(item))?;
        if item.language(self.db()).elaborator().is_none() {
            return Ok(lower(self.db(), item, stage, passes));
        }
        let unit = &core_for(self.db(), item, passes).ok_or(NotCompilable::UsesBrokenDefinition)?.unit;
        self.require_compilable_size([unit])?;
        let is_empty = unit.functions.is_empty() && unit.initializer.is_none();
        Ok(if is_empty { None } else { lower(self.db(), item, stage, passes) })
    }

    /// Lowering takes about a kilobyte for each expression, and far more for each parameter of a curried function.
    fn require_compilable_size<'a>(&self, units: impl IntoIterator<Item = &'a Unit>) -> Result<(), NotCompilable> {
        let mut size = 0;
        for unit in units {
            let inner = unit
                .exprs
                .values()
                .filter_map(|it| if let ExprKind::Lambda(lambda) = &it.kind { Some(lambda) } else { None });
            let most_parameters =
                inner.chain(unit.functions.iter().map(|(_, lambda)| lambda)).map(|it| it.parameters.len()).max();
            size += unit.exprs.len();
            if size > 2_500_000 || most_parameters > Some(20_000) {
                let message = "this is too large to compile: the limits are 2,500,000 expressions, and 20,000 parameters of a function";
                return Err(NotCompilable::Error(Box::new(Diagnostic::error(
                    Code::TooLarge,
                    Default::default(),
                    message,
                ))));
            }
        }
        Ok(())
    }

    fn not_compiled(&self) -> NotCompilable {
        NotCompilable::Refused(format!("a .{} file is not compiled, so it has no stages", self.language().extension()))
    }

    /// Refuses a language that has no native code.
    pub fn require_native_code(&self) -> Result<(), NotCompilable> {
        let (language, extension) = (self.language(), self.language().extension());
        let reason = match language.front_end().compiler() {
            _ if language.has_native_code() => return Ok(()),
            Compiler::None => return Err(self.not_compiled()),
            Compiler::Core(_) => "it is untyped, so only the machine can catch a wrong use of a value",
            Compiler::Assembly(_) => "it is written for a machine, which catches a wild address",
        };
        Err(NotCompilable::Refused(format!("a .{extension} file has no stage `native`: {reason}")))
    }

    fn require(&self, stage: Stage, diagnostics: Vec<Diagnostic>) -> Result<(), NotCompilable> {
        let (extension, stages) = (self.language().extension(), self.language().stages());
        if stages.is_empty() {
            return Err(self.not_compiled());
        }
        if !stages.contains(&stage) {
            let names = stages.iter().map(|stage| stage.name()).collect::<Vec<_>>().join(", ");
            return Err(NotCompilable::Refused(format!(
                "a .{extension} file has no stage `{}`, only {names}",
                stage.name()
            )));
        }
        diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(()), |it| Err(NotCompilable::Error(Box::new(it))))
    }

    /// The file with all that it needs of the library. `file_name` is what `Match_failure` and `assert` report.
    pub fn link(&self, stage: Stage, passes: Passes, file_name: &str) -> Result<Linked, NotCompilable> {
        self.link_for(None, stage, passes, file_name)
    }

    /// Like [`Self::link`], for a run from `start` if there is one.
    pub fn link_for(
        &self,
        start: Option<Start<'_>>,
        stage: Stage,
        passes: Passes,
        file_name: &str,
    ) -> Result<Linked, NotCompilable> {
        self.require(stage, self.diagnostics())?;
        match self.language().front_end().compiler() {
            Compiler::Assembly(assembler) => {
                let assembly = assembler.program(self.db(), self.file(), start).map_err(NotCompilable::Refused)?;
                // The first item starts where the file does. An empty file has none, and no code either.
                let items: Vec<Item> = self.items().take(1).collect();
                let code = Arc::new(Lowered::from_assembly(&assembly, stage));
                let units =
                    items.iter().map(|_| ProgramUnit { code: code.clone(), is_library: false, locations: Vec::new() });
                Ok(Linked { program: Program { units: units.collect() }, items })
            }
            Compiler::None => Err(self.not_compiled()),
            Compiler::Core(_) if start.is_some_and(|start| start.entry.is_some()) => {
                let extension = self.language().extension();
                Err(NotCompilable::Refused(format!(
                    "a .{extension} file runs from its start, and has no entry to choose"
                )))
            }
            Compiler::Core(elaborator) => self.link_items(
                self.items().collect(),
                elaborator.epilogue(self.db(), self.file()),
                stage,
                passes,
                file_name,
            ),
        }
    }

    /// The items that can be compiled, in a language that has Core. The program may name what it lacks.
    pub fn link_compilable(&self, stage: Stage, passes: Passes) -> Result<Linked, NotCompilable> {
        let own = self.items().filter(|&item| self.lowered(item, stage, passes).is_ok());
        self.link_items(own.collect(), None, stage, passes, "")
    }

    fn link_items(
        &self,
        own: Vec<Item>,
        epilogue: Option<(Item, Elaborated)>,
        stage: Stage,
        passes: Passes,
        file_name: &str,
    ) -> Result<Linked, NotCompilable> {
        self.require_compilable_size(own.iter().filter_map(|&item| Some(&core_for(self.db(), item, passes)?.unit)))?;
        let (mut order, mut seen) = (Vec::new(), own.iter().copied().collect());

        let elaborated = own.iter().filter_map(|&item| core_for(self.db(), item, passes));
        for code in elaborated.chain(epilogue.iter().map(|(_, code)| code)) {
            self.add_library_items(code, &mut seen, &mut order);
        }
        self.in_parallel(&order, &|db, item| _ = lower(db, item, stage, passes));
        let library_items = order.len();
        order.extend(own);

        let mut linked = Linked { program: Program { units: Vec::new() }, items: Vec::new() };
        for (index, item) in order.into_iter().enumerate() {
            if let Some(code) = self.lowered(item, stage, passes)? {
                let (is_library, locations) = (index < library_items, self.locations(item, file_name));
                linked.program.units.push(ProgramUnit { code, is_library, locations });
                linked.items.push(item);
            }
        }
        if let Some((item, code)) = epilogue {
            let code = Arc::new(cutaway_lowering::lower(&code.unit, stage, passes.for_library()));
            linked.program.units.push(ProgramUnit { code, is_library: true, locations: Vec::new() });
            linked.items.push(item);
        }
        Ok(linked)
    }

    /// Adds each after those that it uses, which is the order to initialise them in.
    pub(crate) fn add_library_items(&self, user: &Elaborated, seen: &mut FxHashSet<Item>, order: &mut Vec<Item>) {
        for &used in &user.uses {
            if seen.insert(used) {
                elaborate(self.db(), used).iter().for_each(|code| self.add_library_items(code, seen, order));
                order.push(used);
            }
        }
    }

    pub(crate) fn locations(&self, item: Item, file_name: &str) -> Vec<(TextRange, Location)> {
        let (source, item_range) = self.locate(item);
        let (parsed, file) = match source {
            Source::Document => (self.parsed(), file_name.to_owned()),
            Source::Library { module, parsed } => (parsed, format!("{module}.fl")),
        };
        (elaborate(self.db(), item).iter().flat_map(|elaborated| elaborated.unit.exprs.values()))
            .filter(|expr| expr.kind == ExprKind::Constant(Constant::Location))
            .map(|expr| {
                let at =
                    parsed.lines().position(parsed.text(), item_range.start() + expr.range.start(), Encoding::Utf8);
                (expr.range, Location { file: file.clone(), line: at.line + 1, column: at.column })
            })
            .collect()
    }
}
