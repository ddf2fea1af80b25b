//! Finds out, for a module in `cps`, which functions need a closure and which variables each must carry.

use std::collections::BTreeSet;

use la_arena::ArenaMap;
use rustc_hash::FxHashSet;

use crate::deeper;
use crate::term::{Atom, BodyId, FunctionId, Kind, Module, Statement, Var};

/// A join that needs more gets a closure. All that jumps to a join carries its variables, which in a deep nest of
/// joins would be quadratic.
const MAX_JOIN_VARIABLES: usize = 12;

/// What an inner function or continuation needs at run time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    /// Nothing: it is only jumped to, from the code around it.
    Label,
    /// It is only jumped to, but from other code too, which must carry these variables for it.
    Join(Vec<Var>),
    /// It has no free variables, so one static closure serves.
    Closed,
    /// A closure that holds these variables.
    Closure(Vec<Var>),
}

/// The shape of each inner function, by its name.
pub type Shapes = ArenaMap<Var, Shape>;

pub fn shapes(module: &Module) -> Shapes {
    let mut search = Search::run(module, usize::MAX);
    let mut shapes = Shapes::default();
    // Reversed, each group comes after all those whose names it can see.
    while let Some(group) = search.groups.pop() {
        let names: FxHashSet<Var> = group.iter().map(|member| member.name).collect();
        let carried: Vec<_> = group.iter().map(|member| carried_variables(member, &shapes)).collect();
        let is_closed = carried.iter().flatten().all(|var| names.contains(var));
        for (member, carried) in group.iter().zip(carried) {
            let shape = match member.kind {
                Kind::Label => Shape::Label,
                Kind::Join if carried.len() <= MAX_JOIN_VARIABLES => Shape::Join(carried),
                _ if is_closed => Shape::Closed,
                _ => Shape::Closure(carried),
            };
            shapes.insert(member.name, shape);
        }
    }
    shapes
}

/// Whether the free variables of all closures number more than `limit` in all. Gives up counting there.
pub(crate) fn exceed(module: &Module, limit: usize) -> bool {
    Search::run(module, limit).budget == 0
}

fn carried_variables(member: &Member, shapes: &Shapes) -> Vec<Var> {
    let mut carried = Vec::new();
    for &var in &member.free {
        match shapes.get(var) {
            Some(Shape::Join(needed)) => carried.extend(needed),
            Some(Shape::Closed) => {}
            _ => carried.push(var),
        }
    }
    carried.retain(|&var| var != member.name);
    carried.sort_unstable();
    carried.dedup();
    carried
}

struct Member {
    name: Var,
    kind: Kind,
    free: Vec<Var>,
}

/// Walks each body backwards, so it has seen every use of a name when it comes to the definition.
struct Search<'a> {
    module: &'a Module,
    used_as_value: FxHashSet<Var>,
    used_from_other_code: FxHashSet<Var>,
    groups: Vec<Vec<Member>>,
    budget: usize,
}

impl<'a> Search<'a> {
    fn run(module: &'a Module, budget: usize) -> Self {
        let (used_as_value, used_from_other_code) = Default::default();
        let mut search = Self { module, used_as_value, used_from_other_code, groups: Vec::new(), budget };
        for &root in &module.top_level {
            search.free_in(module.functions[root].body);
        }
        search
    }

    fn free_in(&mut self, body: BodyId) -> BTreeSet<Var> {
        let body = &self.module.bodies[body];
        let mut free: BTreeSet<Var> = body.exit.callee().and_then(Atom::as_var).into_iter().collect();
        for branch in body.exit.branches() {
            merge(&mut free, deeper(|| self.free_in(branch)));
        }
        self.use_values(body.exit.operands(), &mut free);
        for statement in body.statements.iter().rev() {
            match statement {
                Statement::Let(binding) => {
                    if let Some(result) = binding.result {
                        free.remove(&result);
                    }
                    self.use_values(&binding.operands, &mut free);
                }
                Statement::Define(group) => {
                    let members: Vec<_> = group.iter().map(|&function| self.member(function, &mut free)).collect();
                    for member in &members {
                        free.remove(&member.name);
                    }
                    self.groups.push(members);
                }
            }
        }
        free
    }

    fn use_values(&mut self, atoms: impl IntoIterator<Item = &'a Atom>, free: &mut BTreeSet<Var>) {
        for var in atoms.into_iter().filter_map(Atom::as_var) {
            self.used_as_value.insert(var);
            free.insert(var);
        }
    }

    fn member(&mut self, function: FunctionId, outer: &mut BTreeSet<Var>) -> Member {
        let function = &self.module.functions[function];
        let mut free = deeper(|| self.free_in(function.body));
        for input in function.inputs() {
            free.remove(&input);
        }
        let kind = if function.kind == Kind::Function || self.used_as_value.contains(&function.name) {
            function.kind
        } else if self.used_from_other_code.contains(&function.name) {
            Kind::Join
        } else {
            Kind::Label
        };
        let mut member = Member { name: function.name, kind, free: Vec::new() };
        if kind != Kind::Label && self.budget > 0 {
            self.budget = self.budget.saturating_sub(free.len());
            self.used_from_other_code.extend(&free);
            member.free.extend(&free);
        }
        merge(outer, free);
        member
    }
}

/// Moves the smaller set into the larger, so that a long chain of merges stays cheap.
fn merge(into: &mut BTreeSet<Var>, mut other: BTreeSet<Var>) {
    if other.len() > into.len() {
        std::mem::swap(into, &mut other);
    }
    into.extend(other);
}
