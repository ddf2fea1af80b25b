//! Checks an item again with a gap in the place of one expression, to see whether the error goes away.
//!
//! The expression itself is checked last, when the rest has said what it needs there. A clash then is a true account
//! of that place.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{Expected, Infer, Inferred};
use crate::Diagnostic;
use crate::blame::{Class, Outcome, Sketch, Verdict, is_type_error};
use crate::db::{Db, Item};
use crate::fl::hir::{BinderId, Body, Expr, ExprId, Literal, PatId};
use crate::library::Module;
use crate::scope::imports;
use crate::types::{Builtin, Head, Scheme, Shape, Table, Ty, TypeId};

#[derive(Default)]
pub(super) struct Trial {
    pub(super) gap: Option<ExprId>,
    /// Whether the expression is to be checked at the end.
    explains: bool,
    place: Option<Place>,
    pub(super) stand_in: Option<StandIn>,
    /// A pattern that is checked after those of the other cases, or after its `let`'s value.
    pub(super) last_pattern: Option<PatId>,
    /// The type of the gap in each use of the stand-in.
    gaps_in_uses: Vec<Ty>,
    verdict: Option<Verdict>,
}

/// What was in force at the gap.
struct Place {
    expected: Expected,
    locals: FxHashMap<SmolStr, BinderId>,
    opens: Vec<Option<Module>>,
}

/// An earlier item's value, as it would be with a gap in it.
pub(crate) struct StandIn {
    pub(super) item: Item,
    pub(super) index: u32,
    /// The type of the value, then that of the gap.
    scheme: Scheme,
    /// The type of what stands in the gap.
    found: Scheme,
}

pub(crate) fn sketch(table: &Table, mut ty: Ty) -> Sketch {
    let (class, mut width) = match table.expanded_shape(ty) {
        Shape::Variable { .. } => (Class::Variable, 0),
        Shape::Apply(Head::Arrow, _) => (Class::Function, 0),
        Shape::Apply(Head::Tuple, parts) => (Class::Tuple, parts.len()),
        Shape::Apply(Head::Named(TypeId::Builtin(builtin)), _) => match builtin {
            Builtin::Int => (Class::Int, 0),
            Builtin::Float => (Class::Float, 0),
            Builtin::String | Builtin::Char => (Class::Text, 0),
            Builtin::Bool => (Class::Bool, 0),
            Builtin::Unit => (Class::Unit, 0),
            Builtin::List => (Class::List, 0),
            _ => (Class::Other, 0),
        },
        Shape::Apply(..) => (Class::Other, 0),
    };
    while let Some(&[_, result]) = table.arguments_of(ty, Head::Arrow) {
        (ty, width) = (result, width + 1);
    }
    Sketch { class, width }
}

fn run(db: &dyn Db, item: Item, body: &Body, trial: Trial) -> (Inferred, Table, Trial) {
    let mut infer = Infer::new(db, item, imports(db, item), body, false);
    infer.trial = Some(Box::new(trial));
    infer.item();
    infer.explain_stand_in();
    (infer.out, infer.table, infer.trial.map(|trial| *trial).unwrap_or_default())
}

fn outcome((out, _, trial): (Inferred, Table, Trial)) -> Outcome {
    Outcome { errors: out.diagnostics.into_iter().filter(Diagnostic::is_error).collect(), verdict: trial.verdict }
}

pub(crate) fn with_gap(db: &dyn Db, item: Item, body: &Body, gap: ExprId) -> Outcome {
    outcome(run(db, item, body, Trial { gap: Some(gap), explains: true, ..Trial::default() }))
}

/// The errors when the other cases, or the value, have their say before this pattern.
pub(crate) fn with_pattern_last(db: &dyn Db, item: Item, body: &Body, pattern: PatId) -> Vec<Diagnostic> {
    outcome(run(db, item, body, Trial { last_pattern: Some(pattern), ..Trial::default() })).errors
}

/// For an item without errors. `None` if the gap leaves the value's type as it is.
pub(crate) fn stand_in(db: &dyn Db, item: Item, whole: &Inferred, index: u32, gap: ExprId) -> Option<StandIn> {
    let (out, table, trial) = run(db, item, &whole.body, Trial { gap: Some(gap), ..Trial::default() });
    let value = out.variables.get(out.exports.get(index as usize)?.1)?.ty;
    let scheme = Scheme::new(&table, &[value, trial.place?.expected.ty]);
    let found = Scheme::new(&whole.table, &[*whole.expr_types.get(gap)?]);
    (out.signature.values != whole.signature.values).then_some(StandIn { item, index, scheme, found })
}

pub(crate) fn with_stand_in(db: &dyn Db, item: Item, body: &Body, stand_in: StandIn) -> Outcome {
    outcome(run(db, item, body, Trial { stand_in: Some(stand_in), ..Trial::default() }))
}

impl Infer<'_> {
    /// No `let` inside the item may generalise the gap or the variables that it uses, or what their uses need of them
    /// would be lost.
    pub(super) fn leave_gap(&mut self, gap: ExprId, expected: Expected) {
        let range = self.body.exprs[gap].range;
        let used = self.body.paths.values().filter(|path| range.contains_range(path.range));
        let variables = used.filter_map(|path| self.out.variables.get(*self.locals.get(&path.name)?));
        let types: Vec<Ty> = variables.filter(|variable| !variable.is_generalized).map(|it| it.ty).collect();
        for ty in types.into_iter().chain([expected.ty]) {
            self.table.at_level(1, |table| table.keep_monomorphic(ty));
        }
        let place = Place { expected, locals: self.locals.clone(), opens: self.resolver.local_opens.clone() };
        if let Some(trial) = &mut self.trial {
            trial.place = Some(place);
        }
    }

    /// Called just before a top-level definition is generalised.
    pub(super) fn fill_gap(&mut self) {
        let Some(trial) = self.trial.as_mut().filter(|trial| trial.explains && trial.place.is_some()) else { return };
        let (Some(gap), Some(Place { expected, locals, opens })) = (trial.gap.take(), trial.place.take()) else {
            return;
        };
        let outside =
            (std::mem::replace(&mut self.locals, locals), std::mem::replace(&mut self.resolver.local_opens, opens));
        let earlier = std::mem::take(&mut self.out.diagnostics);

        let needed = sketch(&self.table, expected.ty);
        // What a string or a constructor is depends on the type that is needed.
        let is_format = matches!(self.body.exprs[gap].kind, Expr::Literal(Literal::String(_)))
            && self.table.arguments_of(expected.ty, Builtin::Format).is_some();
        let ty = if is_format { expected.ty } else { self.table.variable() };
        self.check(gap, ty.into());
        let ty = self.out.expr_types.get(gap).copied().unwrap_or(ty);
        self.out.diagnostics.retain(Diagnostic::is_error);
        let (found, errors_inside) = (sketch(&self.table, ty), self.out.diagnostics.len());
        // Without its function, a format literal passes for a string, and the clash would be of the trial's making.
        let takes_format = self
            .table
            .arguments_of(ty, Head::Arrow)
            .is_some_and(|it| self.table.arguments_of(it[0], Builtin::Format).is_some());
        if errors_inside == 0 && !takes_format {
            self.expect_expr(gap, ty, expected);
        }
        let error = std::mem::replace(&mut self.out.diagnostics, earlier).into_iter().next();
        self.conclude(error.map(|error| Verdict { found, needed, errors_inside, error }));
        (self.locals, self.resolver.local_opens) = outside;
    }

    fn conclude(&mut self, verdict: Option<Verdict>) {
        if let Some(trial) = &mut self.trial {
            trial.verdict = verdict.filter(|it| is_type_error(&it.error));
        }
    }

    /// The type of an earlier item's value, if the trial has another for it.
    pub(super) fn stood_in_for(&mut self, item: Item, index: u32) -> Option<Ty> {
        let trial = self.trial.as_mut()?;
        let stand_in = trial.stand_in.as_ref().filter(|it| (it.item, it.index) == (item, index))?;
        let types = stand_in.scheme.instantiate(&mut self.table);
        trial.gaps_in_uses.push(types[1]);
        Some(types[0])
    }

    fn explain_stand_in(&mut self) {
        let Some(trial) = &mut self.trial else { return };
        let Some(stand_in) = trial.stand_in.take() else { return };
        let found = stand_in.found.instantiate(&mut self.table)[0];
        let mut gaps = std::mem::take(&mut trial.gaps_in_uses).into_iter();
        let Some(needed) = gaps.find(|&gap| !self.table.can_unify(found, gap)) else { return };
        let sketches = [found, needed].map(|ty| sketch(&self.table, ty));
        let earlier = std::mem::take(&mut self.out.diagnostics);
        self.expect_at(Default::default(), "this expression has type", found, needed.into());
        let error = std::mem::replace(&mut self.out.diagnostics, earlier).pop();
        self.conclude(error.map(|error| Verdict { found: sketches[0], needed: sketches[1], errors_inside: 0, error }));
    }
}
