//! Keeps flat closures small in the rare function where thousands of variables are live across thousands of calls.
//!
//! Copying them all into each continuation would be quadratic. Instead the nest of continuations is cut into bands,
//! and a variable that is used two or more bands below its definition travels in a block, a bundle, made on entering
//! the next band. Bundles link back as in a Fenwick tree, so a few loads reach any of them. They are immutable, so a
//! continuation can still be entered twice.

use std::mem::take;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use text_size::TextRange;

use crate::term::{Atom, BodyId, FunctionId, Module, Operation, Statement, Var};
use crate::{captures, deeper};

const LEVELS_PER_BAND: usize = 4;
/// The fields of a bundle: the previous bundle, an earlier one, and then its variables.
const PREVIOUS: u32 = 0;
const EARLIER: u32 = 1;
const FIRST_VARIABLE: u32 = 2;

/// Gives whether it was.
pub(crate) fn bundle_if_crowded(module: &mut Module) -> bool {
    if !captures::exceed(module, 50_000 + 4 * module.variables.len()) {
        return false;
    }
    let mut bundler = Bundler { module, bands: FxHashMap::default(), bundles: Vec::new() };
    for root in bundler.module.top_level.clone() {
        bundler.function(root, 0);
    }
    true
}

struct Bundler<'a> {
    module: &'a mut Module,
    /// The band in which each variable that can travel as a value is defined.
    bands: FxHashMap<Var, usize>,
    /// On the way to the current code. `bundles[n]` is made on entering band `n + 1` and holds variables of band `n`.
    bundles: Vec<(Var, IndexSet<Var>)>,
}

/// The statements of one body, with the bundles that they have loaded so far.
#[derive(Default)]
struct Output {
    statements: Vec<Statement>,
    loaded: FxHashMap<usize, Var>,
    range: TextRange,
}

impl Bundler<'_> {
    fn function(&mut self, id: FunctionId, level: usize) {
        let function = self.module.functions[id].clone();
        self.bands.extend(function.parameters.iter().map(|&parameter| (parameter, level / LEVELS_PER_BAND)));
        if level == 0 || !level.is_multiple_of(LEVELS_PER_BAND) {
            return self.body(function.body, level);
        }
        let mut entry = Output { range: function.range, ..Output::default() };
        let band = self.bundles.len() + 1;
        let links = [band - 1, earlier(band)].map(|linked| match linked {
            0 => Atom::labelled(0, "()"),
            _ => Atom::Var(self.reach(linked, &mut entry)),
        });
        let bundle = self.module.temporary("bundle");
        self.bundles.push((bundle, IndexSet::new()));
        self.body(function.body, level);
        let variables = self.bundles.pop().into_iter().flat_map(|(_, variables)| variables).map(Atom::Var);
        let block = Operation::Block { tag: 0, label: None, mutable: false };
        let fields = links.into_iter().chain(variables).collect();
        entry.statements.push(Statement::new(Some(bundle), block, fields, function.range));
        self.module.bodies[function.body].statements.splice(0..0, entry.statements);
    }

    fn body(&mut self, id: BodyId, level: usize) {
        let mut body = take(&mut self.module.bodies[id]);
        let (mut output, band) = (Output::default(), self.bundles.len());
        for mut statement in take(&mut body.statements) {
            match &mut statement {
                Statement::Let(binding) => {
                    output.range = binding.range;
                    binding.operands.iter_mut().for_each(|atom| self.fetch(atom, &mut output));
                    let value = binding.result.filter(|_| binding.operation != Operation::Capture);
                    self.bands.extend(value.map(|result| (result, band)));
                }
                Statement::Define(group) => {
                    let functions = group.iter().map(|&function| &self.module.functions[function]);
                    let values = functions.filter(|it| it.continuation.is_some() && it.parameters.len() == 1);
                    self.bands.extend(values.map(|function| (function.name, band)));
                    group.iter().for_each(|&function| deeper(|| self.function(function, level + 1)));
                }
            }
            output.statements.push(statement);
        }
        output.range = body.range;
        body.exit.atoms_mut().into_iter().for_each(|atom| self.fetch(atom, &mut output));
        body.exit.branches().for_each(|branch| deeper(|| self.body(branch, level)));
        body.statements = output.statements;
        self.module.bodies[id] = body;
    }

    fn fetch(&mut self, atom: &mut Atom, output: &mut Output) {
        let Some(var) = atom.as_var() else { return };
        let Some(&band) = self.bands.get(&var).filter(|&&band| band + 2 <= self.bundles.len()) else { return };
        let index = FIRST_VARIABLE + self.bundles[band].1.insert_full(var).0 as u32;
        let bundle = self.reach(band + 1, output);
        let copy = self.module.variables.alloc(self.module.variables[var].clone());
        output.load(copy, bundle, index);
        *atom = Atom::Var(copy);
    }

    /// The bundle that was made on entering the band `wanted`.
    fn reach(&mut self, wanted: usize, output: &mut Output) -> Var {
        let mut band = self.bundles.len();
        let mut bundle = self.bundles[band - 1].0;
        while band > wanted {
            let (link, next) = if earlier(band) >= wanted { (EARLIER, earlier(band)) } else { (PREVIOUS, band - 1) };
            if !output.loaded.contains_key(&next) {
                let linked = self.module.temporary("bundle");
                output.load(linked, bundle, link);
                output.loaded.insert(next, linked);
            }
            (band, bundle) = (next, output.loaded[&next]);
        }
        bundle
    }
}

impl Output {
    fn load(&mut self, result: Var, block: Var, index: u32) {
        self.statements.push(Statement::new(Some(result), Operation::Field(index), vec![Atom::Var(block)], self.range));
    }
}

fn earlier(band: usize) -> usize {
    band & (band - 1)
}
