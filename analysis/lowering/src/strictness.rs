//! Whether a lazy run evaluates a parameter always, maybe or never.
//!
//! Between a variable's binder and each use lie steps that weaken the use: a branch, an argument, the right side of a
//! `let`, the body of a function. A use is as strong as the weakest of those, and a variable as its strongest use. A
//! function's body counts as much as its calls do. All start at *never*, which gives the least fixed point.

use std::collections::VecDeque;

use la_arena::ArenaMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core_ir::{ExprId, ExprKind, Lambda, LocalId, Statement, Unit};
use crate::deeper;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strictness {
    #[default]
    Never,
    Maybe,
    /// In every call that returns.
    Always,
}

use Strictness::{Always, Maybe, Never};

/// Of the variables of one unit.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Demands(ArenaMap<LocalId, Strictness>);

impl Demands {
    pub fn of(&self, variable: LocalId) -> Strictness {
        self.0.get(variable).copied().unwrap_or_default()
    }
}

/// For each unit. A global function that none of them has is taken to treat its arguments as `missing`.
pub fn analyse(units: &[&Unit], missing: Strictness) -> Vec<Demands> {
    let defined = units
        .iter()
        .enumerate()
        .flat_map(|(index, unit)| unit.functions.iter().map(move |(name, it)| (&**name, (index, it))));
    let (functions, mut demands) = (defined.collect(), vec![Demands::default(); units.len()]);
    let mut callers = vec![FxHashSet::default(); units.len()];
    let (mut queue, mut is_queued) = (VecDeque::from_iter(0..units.len()), vec![true; units.len()]);
    while let Some(index) = queue.pop_front() {
        let (unit, (depths, known)) = (units[index], Default::default());
        let (demands, callers) = (&mut demands[..], &mut callers[..]);
        let mut walker =
            Walker { unit, index, functions: &functions, missing, demands, callers, depths, known, has_changed: false };
        let rounds = (0..).take_while(|_| walker.unit_round()).count();
        is_queued[index] = false;
        for &caller in callers[index].iter().filter(|&&caller| rounds > 0 && caller != index) {
            queue.extend((!std::mem::replace(&mut is_queued[caller], true)).then_some(caller));
        }
    }
    demands
}

/// How many weakening steps lead to a place, and the numbers of the last that say *never* and *maybe*.
#[derive(Clone, Copy, Default)]
struct Path {
    depth: u32,
    last_never: u32,
    last_maybe: u32,
}

impl Path {
    fn then(self, step: Strictness) -> Self {
        let depth = self.depth + 1;
        match step {
            Never => Self { depth, last_never: depth, ..self },
            Maybe => Self { depth, last_maybe: depth, ..self },
            Always => self,
        }
    }
}

struct Walker<'a, 'unit> {
    unit: &'unit Unit,
    index: usize,
    functions: &'a FxHashMap<&'unit str, (usize, &'unit Lambda)>,
    missing: Strictness,
    demands: &'a mut [Demands],
    callers: &'a mut [FxHashSet<usize>],
    /// That of the path to each binder.
    depths: ArenaMap<LocalId, u32>,
    /// The variables that name a lambda.
    known: ArenaMap<LocalId, &'unit Lambda>,
    has_changed: bool,
}

impl<'unit> Walker<'_, 'unit> {
    /// Tells whether anything was learnt.
    fn unit_round(&mut self) -> bool {
        self.unit.functions.iter().for_each(|(_, lambda)| self.lambda(lambda, Path::default()));
        self.unit.initializer.into_iter().for_each(|body| self.visit(body, Path::default()));
        std::mem::take(&mut self.has_changed)
    }

    fn demand(&self, variable: LocalId) -> Strictness {
        self.demands[self.index].of(variable)
    }

    fn mention(&mut self, variable: LocalId, path: Path) {
        let depth = self.depths.get(variable).copied().unwrap_or_default();
        let steps = [(path.last_never, Never), (path.last_maybe, Maybe)];
        let strength = steps.into_iter().find(|&(step, _)| step > depth).map_or(Always, |(_, strength)| strength);
        if strength > self.demand(variable) {
            self.demands[self.index].0.insert(variable, strength);
            self.has_changed = true;
        }
    }

    fn lambda(&mut self, lambda: &'unit Lambda, path: Path) {
        for &parameter in &lambda.parameters {
            self.depths.insert(parameter, path.depth);
            // One that is not delayed is forced on entry.
            if !self.unit.delayed.variables.contains(&parameter) {
                self.mention(parameter, path);
            }
        }
        self.visit(lambda.body, path);
    }

    /// An operand that, if it is delayed, is evaluated only as far as `need` says.
    fn operand(&mut self, operand: ExprId, path: Path, need: Strictness) {
        self.visit(operand, if self.unit.delayed.operands.contains(&operand) { path.then(need) } else { path });
    }

    fn visit(&mut self, expr: ExprId, path: Path) {
        let maybe = path.then(Maybe);
        deeper(|| match &self.unit.exprs[expr].kind {
            ExprKind::Constant(_) | ExprKind::Global(_) => {}
            &ExprKind::Local(local) => self.mention(local, if self.known.contains_idx(local) { maybe } else { path }),
            ExprKind::Lambda(lambda) => self.lambda(lambda, maybe),
            ExprKind::Apply { function, arguments } => self.call(*function, arguments, path),
            ExprKind::Sequence { statements, result } => self.sequence(statements, *result, path),
            &ExprKind::If { condition, then_branch, else_branch } => {
                self.visit(condition, path);
                [then_branch, else_branch].into_iter().for_each(|branch| self.visit(branch, maybe));
            }
            ExprKind::Primitive { operands: parts, .. } | ExprKind::Block { fields: parts, .. } => {
                parts.iter().for_each(|&part| self.visit(part, path));
            }
            &ExprKind::SetField { block, value, .. } => {
                [block, value].into_iter().for_each(|part| self.visit(part, path))
            }
            &(ExprKind::Field { block: part, .. }
            | ExprKind::Raise { exception: part, .. }
            | ExprKind::WithContinuation { receiver: part }
            | ExprKind::Define { value: part, .. }) => self.visit(part, path),
            &ExprKind::Join { label, target, body, .. } => {
                self.depths.insert(label, path.depth);
                self.visit(body, path);
                self.visit(target, path.then(self.demand(label)));
            }
            ExprKind::Jump { label, arguments } => {
                self.mention(*label, path);
                arguments.iter().for_each(|&argument| self.visit(argument, path));
            }
            // An exception may cut the body short, and the call still returns.
            &ExprKind::Try { body, on_value, handler, .. } => {
                [body, on_value, handler].into_iter().for_each(|part| self.visit(part, maybe))
            }
        });
    }

    fn call(&mut self, function: ExprId, arguments: &[ExprId], path: Path) {
        let kind = &self.unit.exprs[function].kind;
        let callee = match kind {
            ExprKind::Lambda(lambda) => Some((self.index, lambda)),
            &ExprKind::Local(local) => self.known.get(local).map(|&lambda| (self.index, lambda)),
            ExprKind::Global(global) => self.functions.get(&*global.name).copied(),
            _ => None,
        };
        // A function that lacks arguments escapes.
        let most = if callee.is_some_and(|(_, it)| it.parameters.len() > arguments.len()) { Maybe } else { Always };
        match kind {
            ExprKind::Lambda(lambda) => self.lambda(lambda, path.then(most)),
            &ExprKind::Local(local) => self.mention(local, path.then(most)),
            _ => self.visit(function, path),
        }
        callee.into_iter().for_each(|(unit, _)| _ = self.callers[unit].insert(self.index));
        let is_missing = callee.is_none() && matches!(kind, ExprKind::Global(global) if global.arity.is_some());
        for (position, &argument) in arguments.iter().enumerate() {
            let parameter =
                callee.and_then(|(unit, lambda)| Some(self.demands[unit].of(*lambda.parameters.get(position)?)));
            self.operand(argument, path, parameter.unwrap_or(if is_missing { self.missing } else { Maybe }).min(most));
        }
    }

    /// From the end, so that a variable's uses are known before its right side is reached.
    fn sequence(&mut self, statements: &'unit [Statement], result: ExprId, path: Path) {
        for statement in statements {
            for (variable, lambda) in self.bound_by(statement) {
                self.depths.insert(variable, path.depth);
                self.known.extend(lambda.map(|lambda| (variable, lambda)));
            }
        }
        self.visit(result, path);
        for statement in statements.iter().rev() {
            match *statement {
                Statement::Do(effect) if let ExprKind::Lambda(lambda) = &self.unit.exprs[effect].kind => {
                    self.lambda(lambda, path.then(Never))
                }
                Statement::Do(effect) => self.visit(effect, path),
                Statement::Let(variable, value) if !self.known.contains_idx(variable) => {
                    let is_delayed = self.unit.delayed.variables.contains(&variable);
                    self.operand(value, path, if is_delayed { self.demand(variable) } else { Always });
                }
                _ => {
                    for (variable, lambda) in self.bound_by(statement) {
                        lambda.into_iter().for_each(|lambda| self.lambda(lambda, path.then(self.demand(variable))));
                    }
                }
            }
        }
    }

    fn bound_by(&self, statement: &'unit Statement) -> Vec<(LocalId, Option<&'unit Lambda>)> {
        match statement {
            &Statement::Let(variable, value) if let ExprKind::Lambda(lambda) = &self.unit.exprs[value].kind => {
                vec![(variable, Some(lambda))]
            }
            &Statement::Let(variable, _) => vec![(variable, None)],
            Statement::Functions(group) => group.iter().map(|(variable, lambda)| (*variable, Some(lambda))).collect(),
            Statement::Do(_) => Vec::new(),
        }
    }
}
