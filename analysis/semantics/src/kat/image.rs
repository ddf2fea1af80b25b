//! The atoms that may follow an action under Hoare triples, all at once. This takes the elimination of quantifiers,
//! which BDDs can do and a SAT solver cannot.

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use rustc_hash::FxHashMap;

use super::formulas::{FALSE, Formula, Formulas, Gate, TRUE};
use crate::meter::Exhausted;

/// Past this many nodes in one BDD, the caller lists the cases instead.
const MAX_NODES: usize = 200_000;
const MAX_TESTS: usize = 20_000;

/// If the first formula holds before the action, the second may not hold after it.
pub(super) type Ban = (Formula, Formula);

/// Why there is no image: it is too large, or else the whole decision must stop.
type NoImage = Option<Exhausted>;

/// A test has two variables side by side: its value before the action, then after it.
#[derive(Clone, Copy)]
enum Time {
    Before,
    After,
}

/// The atoms that may follow some atom of the region. Equal sets of atoms give the very same formula.
pub(super) fn image(formulas: &mut Formulas<'_>, region: Formula, bans: &[Ban]) -> Result<Option<Formula>, Exhausted> {
    if formulas.test_count > MAX_TESTS {
        return Ok(None);
    }
    let variables = BddVariableSet::new_anonymous(2 * formulas.test_count as u16);
    let found = Imager { formulas, variables }.image(region, bans);
    found.map(Some).or_else(|stop| stop.map_or(Ok(None), Err))
}

struct Imager<'a, 'db> {
    formulas: &'a mut Formulas<'db>,
    variables: BddVariableSet,
}

impl Imager<'_, '_> {
    fn image(&mut self, region: Formula, bans: &[Ban]) -> Result<Formula, NoImage> {
        let mut relation = self.diagram(region, Time::Before)?;
        for &(before, after) in bans {
            let (before, after) = (self.diagram(before, Time::Before)?, self.diagram(after, Time::After)?);
            let banned = self.and(&before, &after)?;
            relation = self.and(&relation, &banned.not())?;
        }
        let mut earlier = Vec::from_iter(relation.support_set().into_iter().filter(|it| it.to_index() % 2 == 0));
        earlier.sort_unstable();
        for variable in earlier {
            let [without, with] = [false, true].map(|value| relation.var_restrict(variable, value).not());
            relation = self.and(&without, &with)?.not();
        }
        Ok(self.formula(&relation))
    }

    fn and(&mut self, a: &Bdd, b: &Bdd) -> Result<Bdd, NoImage> {
        let both = Bdd::binary_op_with_limit(MAX_NODES, a, b, op_function::and);
        self.formulas.meter.spend(both.as_ref().map_or(MAX_NODES, Bdd::size) + a.size() + b.size())?;
        both.ok_or(None)
    }

    fn diagram(&mut self, formula: Formula, time: Time) -> Result<Bdd, NoImage> {
        let (mut built, mut nodes) = (FxHashMap::<usize, Bdd>::default(), 0);
        let signed = |built: &FxHashMap<usize, Bdd>, part: Formula| match part.is_negated() {
            true => built[&part.gate()].not(),
            false => built[&part.gate()].clone(),
        };
        for gate in self.formulas.gates_of(formula, |_| false) {
            let diagram = match self.formulas.gate(gate) {
                Gate::False => self.variables.mk_false(),
                Gate::Test(test) => self.variables.mk_var(BddVariable::from_index(2 * test as usize + time as usize)),
                Gate::And(a, b) => self.and(&signed(&built, a), &signed(&built, b))?,
            };
            nodes += diagram.size();
            if nodes > 50 * MAX_NODES {
                return Err(None);
            }
            built.insert(gate, diagram);
        }
        Ok(signed(&built, formula))
    }

    /// A diagram lists each node after its children, and its two leaves first.
    fn formula(&mut self, diagram: &Bdd) -> Formula {
        let mut built = vec![FALSE, TRUE];
        for node in diagram.pointers().skip(2) {
            let test = self.formulas.test(diagram.var_of(node).to_index() as u32 / 2);
            let with = self.formulas.and(test, built[diagram.high_link_of(node).to_index()]);
            let without = self.formulas.and(!test, built[diagram.low_link_of(node).to_index()]);
            built.push(self.formulas.or(with, without));
        }
        built[diagram.root_pointer().to_index()]
    }
}
