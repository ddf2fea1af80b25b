//! Puts a copy of each small function in place of every call of it. This is the only pass that reads other units.

mod template;

use std::mem::take;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use self::template::Template;
use super::{cps, shrink};
use crate::core_ir::Unit;
use crate::pipeline::with_strategy;
use crate::term::{Atom, BodyId, Exit, FunctionId, Kind, Module, Statement, Var};
use crate::{Passes, Root, deeper};

/// How long a chain of small functions, each in a unit of its own, is followed.
pub const INLINE_DEPTH: usize = 4;

/// Whether the unit is small enough to be worth reading.
pub fn may_be_inlined(unit: &Unit) -> bool {
    !unit.functions.is_empty() && unit.exprs.len() <= 128
}

pub(crate) fn inline(module: &mut Module, callees: &[&Unit], passes: Passes) {
    let units = callees.iter().flat_map(|&unit| unit.functions.iter().map(move |(name, _)| (name, unit))).collect();
    Callees { units, passes, templates: FxHashMap::default() }.inline_into(module, INLINE_DEPTH);
}

struct Callees<'a> {
    units: FxHashMap<&'a SmolStr, &'a Unit>,
    passes: Passes,
    templates: FxHashMap<(SmolStr, usize), Option<Rc<Template>>>,
}

impl Callees<'_> {
    fn inline_into(&mut self, module: &mut Module, depth: usize) {
        let functions = module.top_level.iter().filter(|&&id| module.functions[id].symbol.root == Root::Function);
        let own = functions.map(|&id| (module.functions[id].symbol.owner.clone(), Template::new(module, id, false)));
        let own = own.map(|(name, template)| (name, template.map(Rc::new))).collect();
        let mut inliner = Inliner { module, callees: self, depth, own, local: FxHashMap::default() };
        for root in inliner.module.top_level.clone() {
            inliner.body(inliner.module.functions[root].body);
        }
        shrink::tidy(module);
    }

    /// A global function of another unit, with its own calls inlined first.
    fn template(&mut self, name: &SmolStr, depth: usize) -> Option<Rc<Template>> {
        if let Some(known) = self.templates.get(&(name.clone(), depth)) {
            return known.clone();
        }
        let mut module = cps::convert(&with_strategy(self.units.get(name)?, self.passes));
        module.top_level.retain(|&id| module.functions[id].symbol.belongs_to(name));
        self.inline_into(&mut module, depth);
        let template = Template::new(&module, *module.top_level.first()?, true).map(Rc::new);
        self.templates.insert((name.clone(), depth), template.clone());
        template
    }
}

struct Inliner<'a, 'units> {
    module: &'a mut Module,
    callees: &'a mut Callees<'units>,
    depth: usize,
    /// The module's global functions, as they were at first.
    own: FxHashMap<SmolStr, Option<Rc<Template>>>,
    local: FxHashMap<Var, Rc<Template>>,
}

impl Inliner<'_, '_> {
    /// A copy is not searched again, and a function is measured after its own calls are inlined. So the work is linear.
    fn body(&mut self, id: BodyId) {
        let mut body = take(&mut self.module.bodies[id]);
        for statement in &body.statements {
            if let Statement::Define(group) = statement {
                group.iter().for_each(|&function| self.function(function));
            }
        }
        body.exit.branches().for_each(|branch| deeper(|| self.body(branch)));
        if let Exit::Call(call) = &body.exit
            && let Some(template) = self.template(&call.callee)
        {
            let copy = template.instantiate(self.module, call, body.range);
            body.statements.extend(copy.statements);
            (body.exit, body.range) = (copy.exit, copy.range);
        }
        self.module.bodies[id] = body;
    }

    fn function(&mut self, id: FunctionId) {
        deeper(|| self.body(self.module.functions[id].body));
        if self.module.functions[id].kind == Kind::Function
            && let Some(template) = Template::new(self.module, id, false)
        {
            self.local.insert(self.module.functions[id].name, Rc::new(template));
        }
    }

    fn template(&mut self, callee: &Atom) -> Option<Rc<Template>> {
        match callee {
            Atom::Var(name) => self.local.get(name).cloned(),
            Atom::Function(symbol) if symbol.root == Root::Function => match self.own.get(&symbol.owner) {
                Some(own) => own.clone(),
                None => self.callees.template(&symbol.owner, self.depth.checked_sub(1)?),
            },
            _ => None,
        }
    }
}
