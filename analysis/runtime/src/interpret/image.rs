//! Core that is ready to interpret. More can be loaded later, and sees the globals of what came before.

use cutaway_lowering::core_ir::{ExprId, ExprKind, Unit};
use cutaway_lowering::{Code, Linked, LinkedUnit};
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

use super::slots::Slots;
use super::static_constant;
use crate::heap::Heap;
use crate::object::Store;
use crate::system::Run;
use crate::word::Word;

/// An index into the words that [`Image::load`] allocates. Those of a late load may move, so they are kept as roots.
type ObjectId = usize;

pub(super) struct LoadedUnit<'a> {
    pub(super) linked: &'a LinkedUnit<'a>,
    pub(super) code: &'a Unit,
    pub(super) slots: Slots<'a>,
    /// For a constant its value, for a global its cell, and for a definition the cell that it fills.
    pub(super) statics: ArenaMap<ExprId, ObjectId>,
    /// The index in [`Image::procedures`] of the procedure with each body.
    pub(super) procedures: ArenaMap<ExprId, usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Initializer {
    pub(super) closure: ObjectId,
    /// As in [`LinkedUnit::index`].
    pub(crate) unit: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Image<'a> {
    pub(super) units: Vec<LoadedUnit<'a>>,
    /// A unit, and the index of a procedure in it.
    pub(super) procedures: Vec<(usize, usize)>,
    /// The initializers in the order in which they run, with a gap after those of each program.
    pub(crate) schedule: Vec<Option<Initializer>>,
    cells: FxHashMap<&'a str, ObjectId>,
}

impl<'a> Image<'a> {
    /// Gives the place in the schedule at which the program starts.
    pub(crate) fn load(&mut self, program: &'a Linked<'a>, heap: &mut Heap, objects: &mut Vec<Word>) -> Run<usize> {
        let mut keep = |word: Word| {
            objects.push(word);
            objects.len() - 1
        };
        let (first_unit, mut initializers) = (self.units.len(), FxHashMap::default());
        for linked in &program.units {
            let Code::Core(code) = linked.code() else { continue };
            let (statics, procedures) = Default::default();
            let mut unit = LoadedUnit { linked, code, slots: Slots::new(code), statics, procedures };
            for (index, procedure) in unit.slots.procedures.iter().enumerate() {
                unit.procedures.insert(procedure.body, self.procedures.len());
                self.procedures.push((self.units.len(), index));
            }
            for (name, lambda) in &code.functions {
                let closure = heap.bare_closure(unit.procedures[lambda.body])?;
                self.cells.insert(name, keep(heap.block(&[closure])?));
            }
            if let Some(body) = code.initializer {
                let closure = keep(heap.bare_closure(unit.procedures[body])?);
                initializers.insert(&code.name, Initializer { closure, unit: linked.index });
            }
            for expr in code.exprs.values() {
                if let ExprKind::Define { name, .. } = &expr.kind {
                    self.cells.insert(name, keep(heap.block(&[0])?));
                }
            }
            self.units.push(unit);
        }
        for unit in &mut self.units[first_unit..] {
            for (id, expr) in unit.code.exprs.iter() {
                // A global that is missing gets no cell, and is an error only if it is read.
                let object = match &expr.kind {
                    ExprKind::Constant(constant) => {
                        static_constant(heap, constant, unit.linked, expr.range).ok().map(&mut keep)
                    }
                    ExprKind::Global(global) => self.cells.get(global.name.as_str()).copied(),
                    ExprKind::Define { name, .. } => self.cells.get(name.as_str()).copied(),
                    _ => None,
                };
                unit.statics.extend(object.map(|object| (id, object)));
            }
        }
        let first = self.schedule.len();
        self.schedule.extend(program.initializers.iter().map(|symbol| Some(initializers[&symbol.owner])));
        self.schedule.push(None);
        Ok(first)
    }
}
