//! Writes a function as Cranelift's instructions, block by block.

mod allocation;
mod arithmetic;
mod barrier;
mod builder;
mod exits;
mod objects;
mod places;
mod services;
mod shortcuts;

use cranelift_codegen::ir::{self as clif, SourceLoc, StackSlotData, StackSlotKind};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cutaway_lowering::cancellation::checkpoint;
use rustc_hash::FxHashMap;

pub(super) use self::barrier::remember;
use self::builder::Builder;
pub(super) use self::builder::{Targets, target_named};

use self::places::{Arrival, LoopStart, State};
pub(super) use self::shortcuts::{has_shortcut, shortcut};
use super::TOO_LARGE;
use super::abi::Cell;
use super::ir::{BlockId, Function, Operand, Origin, Value};
use super::liveness::Liveness;
use super::sites::Sites;
use super::statics::{Static, Statics};
use crate::system::Run;

/// The most live values, summed over all calls.
const MAX_WORK: usize = 1 << 23;

/// A step of a block, or its exit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub(super) block: BlockId,
    pub(super) step: usize,
    /// Work that the step needs and the source does not show, as a view explains it.
    pub(super) chore: Option<&'static str>,
}

pub(super) struct Emitted {
    pub(super) function: clif::Function,
    pub(super) targets: Targets,
    /// What each of Cranelift's source locations stands for.
    pub(super) positions: Vec<Position>,
    pub(super) statics: ShownStatics,
}

/// The word that stands for each thing in a view. Its true place would change with every edit to the program.
pub(super) type ShownStatics = FxHashMap<Static, usize>;

/// Code of the runtime's, which no view shows.
impl From<Builder> for Emitted {
    fn from(out: Builder) -> Self {
        Self { function: out.function, targets: out.targets, positions: Vec::new(), statics: Default::default() }
    }
}

/// What is the same for all the functions of a program.
pub(super) struct Surroundings<'r> {
    pub(super) isa: &'r dyn TargetIsa,
    pub(super) statics: &'r Statics,
    pub(super) sites: &'r mut Sites,
    /// Whether each call and each turn of a loop spends a step of fuel.
    pub(super) is_metered: bool,
    /// Whether the code is for a view.
    pub(super) is_shown: bool,
}

struct Emitter<'a, 'r> {
    out: Builder,
    function: &'r Function<'a>,
    statics: &'r Statics,
    sites: &'r mut Sites,
    is_metered: bool,
    shown_statics: Option<ShownStatics>,
    liveness: &'r Liveness,
    may_be_pointer: Vec<bool>,
    frame: clif::StackSlot,
    slot_count: u32,
    work: usize,
    state: State,
    floats: Vec<Option<clif::Value>>,
    arrivals: Vec<Vec<Arrival>>,
    loops: FxHashMap<BlockId, LoopStart>,
    positions: Vec<Position>,
    origin: Origin,
    /// These three are about the current block.
    last_uses: FxHashMap<Value, usize>,
    conditions: FxHashMap<Value, clif::Value>,
    /// The words above the heap's top that have been taken for the next objects.
    reserved: usize,
}

/// The function's blocks must be sorted.
pub(super) fn emit(function: &Function<'_>, surroundings: Surroundings<'_>) -> Run<Emitted> {
    let Surroundings { isa, statics, sites, is_metered, is_shown } = surroundings;
    let (mut out, parameters) = Builder::new(isa, CallConv::Tail, 1 + function.blocks[0].parameters.len());
    let frame = out.function.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3));
    let (places, loops, positions, origin, last_uses, conditions) = Default::default();
    let mut emitter = Emitter {
        out,
        function,
        statics,
        sites,
        is_metered,
        shown_statics: is_shown.then(ShownStatics::default),
        liveness: &Liveness::new(function)?,
        may_be_pointer: possible_pointers(function),
        frame,
        slot_count: 0,
        work: 0,
        state: State { places, heap_top: parameters[0], is_stack_checked: false },
        floats: vec![None; function.variables.len()],
        arrivals: function.blocks.iter().map(|_| Vec::new()).collect(),
        loops,
        positions,
        origin,
        last_uses,
        conditions,
        reserved: 0,
    };
    emitter.arrive(0, parameters[1..].to_vec());
    (0..function.blocks.len()).try_for_each(|id| emitter.block(id))?;
    let Emitter { mut out, slot_count, positions, shown_statics, .. } = emitter;
    out.function.sized_stack_slots[frame].size = slot_count * 8;
    Ok(Emitted { function: out.function, targets: out.targets, positions, statics: shown_statics.unwrap_or_default() })
}

impl Emitter<'_, '_> {
    fn block(&mut self, id: BlockId) -> Run<()> {
        let block = &self.function.blocks[id];
        self.out.location = SourceLoc::default();
        self.origin = block.steps.first().map_or(block.origin, |step| step.origin);
        let arrivals = std::mem::take(&mut self.arrivals[id]);
        let mut arguments = self.merge(arrivals);
        if self.liveness.starts_loop(id) {
            arguments = self.start_loop(id, arguments);
        }
        block.parameters.iter().zip(arguments).for_each(|(&parameter, argument)| self.define(parameter, argument));
        if self.is_metered && (id == 0 || self.liveness.starts_loop(id)) {
            self.spend_fuel();
        }
        self.last_uses = self.liveness.last_uses(self.function, id);
        self.conditions.clear();
        for (index, step) in block.steps.iter().enumerate() {
            checkpoint();
            self.move_to(Position { block: id, step: index, chore: None }, step.origin)?;
            let result = self.step(&block.steps[index..], index)?;
            if let Some(value) = step.result.filter(|value| self.last_uses.contains_key(value)) {
                let result = result.unwrap_or_else(|| self.out.constant(0));
                self.define(value, result);
            }
        }
        self.move_to(Position { block: id, step: block.steps.len(), chore: None }, block.origin)?;
        self.exit(id, block);
        Ok(())
    }

    fn move_to(&mut self, position: Position, origin: Origin) -> Run<()> {
        self.out.location = SourceLoc::new(self.positions.len() as u32);
        self.positions.push(position);
        self.origin = origin;
        if self.work > MAX_WORK { Err(TOO_LARGE) } else { Ok(()) }
    }

    /// What `write` adds is explained in a view by `chore`.
    fn as_chore(&mut self, chore: &'static str, write: impl FnOnce(&mut Self)) {
        let step = self.out.location;
        if let Some(&position) = self.positions.get(step.bits() as usize) {
            self.out.location = SourceLoc::new(self.positions.len() as u32);
            self.positions.push(Position { chore: Some(chore), ..position });
        }
        write(self);
        self.out.location = step;
    }

    /// From the start of a run's memory, in bytes.
    fn offset_of(&mut self, which: Static) -> i32 {
        let Some(shown) = &mut self.shown_statics else { return self.statics.first_word(which) as i32 * 8 };
        let next = Cell::Handler as usize + 2 * (1 + shown.len());
        *shown.entry(which).or_insert(next) as i32 * 8
    }

    /// Static objects never move, so they do not count.
    fn may_move(&self, operand: Operand) -> bool {
        operand.as_value().is_some_and(|value| self.may_be_pointer[value])
    }
}

/// A parameter may be a pointer if any of its arguments may.
fn possible_pointers(function: &Function<'_>) -> Vec<bool> {
    let results = function.steps().filter(|step| step.operation.may_give_pointer()).filter_map(|step| step.result);
    let from_outside = function.blocks.iter().zip(function.jumps()).filter(|(_, jumps)| jumps.is_empty());
    function
        .receivers()
        .reached_from(results.chain(from_outside.flat_map(|(block, _)| block.parameters.iter().copied())))
}
