//! Checks one item, by running its commands on a stack of types.

mod commands;
mod names;
mod operands;
mod solver;

use cutaway_syntax::subscript::ast;
use cutaway_syntax::{AstNode, TextRange, TextSize};
use rustc_hash::FxHashSet;

use self::names::Scope;
use self::solver::{Exporter, Solver};
use super::display::{self, READABLE};
use super::flow::{solution, stack_left_by};
use super::typed::{Command, Definition, Kind, Origin};
use super::types::{Solution, Term, Ty, Variable};
use crate::db::{Db, Item};
use crate::scope::previous_item;
use crate::{Code, Diagnostic};

/// Its types may hold variables that later items settle.
#[derive(Debug)]
pub(super) struct Checked {
    pub(super) commands: Vec<Command>,
    /// The stack that it leaves.
    pub(super) stack: Ty,
    pub(super) changes_stack: bool,
    pub(super) settlements: Vec<(Variable, Ty)>,
    pub(super) references: Vec<(TextRange, Origin)>,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The inputs of its blocks that are still undecided, each with its block's `{`.
    open_inputs: Vec<(Ty, TextRange)>,
}

impl Checked {
    /// The `def` or `type` that later items see.
    pub(super) fn definition(&self) -> Option<&Definition> {
        match &self.commands.last()?.kind {
            Kind::Def(definition) | Kind::Type(definition) => Some(definition),
            _ => None,
        }
    }
}

struct Checker<'db> {
    db: &'db dyn Db,
    item: Item,
    solver: Solver<'db>,
    scope: Scope,
    frame: Frame,
    current: Current,
    references: Vec<(TextRange, Origin)>,
    diagnostics: Vec<Diagnostic>,
    inferred_inputs: Vec<(Ty, TextRange)>,
}

/// The block that is being checked, or the top level.
struct Frame {
    stack: Ty,
    /// The `{`, which the top level lacks.
    opener: Option<TextRange>,
    annotation: Option<TextRange>,
    /// The places between its commands so far, each with the stack there.
    history: Vec<(TextSize, Ty)>,
}

/// The command that is being checked.
#[derive(Default)]
struct Current {
    range: TextRange,
    /// For messages.
    word: &'static str,
    taken: usize,
    has_underflowed: bool,
}

#[salsa::tracked(no_eq)]
pub(super) fn check(db: &dyn Db, item: Item) -> Checked {
    let (syntax, previous) = (&item.source(db).syntax, previous_item(db, item));
    let start = stack_left_by(db, previous);
    let mut checker = Checker {
        db,
        item,
        solver: Solver::new(db, previous),
        scope: Scope::default(),
        frame: Frame { stack: start.clone(), opener: None, annotation: None, history: Vec::new() },
        current: Current::default(),
        references: Vec::new(),
        diagnostics: Vec::new(),
        inferred_inputs: Vec::new(),
    };
    let written = ast::Item::cast(syntax.root()).into_iter().flat_map(|root| root.commands());
    let commands = checker.sequence(written, TextSize::default());
    if let Some(error) = syntax.errors().first() {
        // From a syntax error on, what was meant is a guess.
        checker.diagnostics.retain(|diagnostic| diagnostic.range.end() < error.range.start());
        checker.diagnostics.extend(syntax.errors().iter().map(Diagnostic::from));
        for (input, _) in std::mem::take(&mut checker.inferred_inputs) {
            checker.solver.abandon(&input, false);
        }
        if commands.is_empty() {
            checker.lose_stack();
        }
    }
    checker.finish(commands, &start)
}

impl Checker<'_> {
    fn show(&self, ty: &Ty) -> String {
        display::value(&self.solver, ty, READABLE)
    }

    fn finish(self, commands: Vec<Command>, start: &Ty) -> Checked {
        let mut checked = Checked {
            commands,
            changes_stack: self.frame.stack.address() != start.address(),
            stack: self.frame.stack,
            settlements: self.solver.settlements(),
            references: self.references,
            diagnostics: self.diagnostics,
            open_inputs: self.inferred_inputs,
        };
        // What later items see goes first, so that the numbers of its variables depend on nothing else.
        let mut exporter = Exporter::new(self.solver, self.item);
        if let Some(Command { kind: Kind::Def(definition), .. }) = checked.commands.last_mut() {
            exporter.export(&mut definition.ty);
        }
        exporter.export(&mut checked.stack);
        checked.settlements.iter_mut().for_each(|(_, ty)| exporter.export(ty));
        export_commands(&mut exporter, &mut checked.commands);
        checked.open_inputs.retain_mut(|(input, _)| {
            exporter.export(input);
            matches!(input.term(), Term::Variable(_))
        });
        if let (true, Some(last)) = (exporter.met_too_large, checked.commands.last()) {
            checked.diagnostics.push(too_large(last.range));
        }
        checked
    }
}

fn export_commands(exporter: &mut Exporter<'_>, commands: &mut [Command]) {
    for command in commands {
        exporter.export(&mut command.before);
        exporter.export(&mut command.after);
        match &mut command.kind {
            Kind::Def(definition) => exporter.export(&mut definition.ty),
            Kind::Block(block) => {
                export_commands(exporter, &mut block.body);
                exporter.export(&mut block.input);
                exporter.export(&mut block.ty);
            }
            _ => {}
        }
    }
}

fn too_large(range: TextRange) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, range, "a type here has more than 1,000,000 parts")
}

/// An error for each of the item's blocks with an input that nothing in the whole file decides.
pub(super) fn undecided_inputs(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    let inputs = &check(db, item).open_inputs;
    let (mut variables, mut blocks) = (FxHashSet::default(), FxHashSet::default());
    // A variable that several blocks share is reported once, by the item that owns it.
    let undecided = inputs.iter().filter(|(input, opener)| match *solution(db, item.file(db)).head(input).term() {
        Term::Variable(variable) => {
            variable.owner == Some(item) && variables.insert(variable) && blocks.insert(*opener)
        }
        _ => false,
    });
    let error = |&(_, opener): &(Ty, TextRange)| {
        Diagnostic::error(Code::AnnotationNeeded, opener, "nothing decides the type of a value that this block takes")
            .with_hint("use the block, or write its input after it, as in `{ … }_{ int :: <> }`")
    };
    undecided.map(error).collect()
}
