//! Where each live value is: in a register, in a slot of the frame, or both.
//!
//! The collector moves objects, and finds them through the slots. So a value that outlives a call is saved to a slot
//! before it, and is loaded again when it is next needed. Floats that are not boxed are left to Cranelift.

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, UserStackMapEntry};

use super::Emitter;
use crate::native::abi::{FIRST_FIELD, integer};
use crate::native::ir::{BlockId, Operand, Value};
use crate::native::statics::Static;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Place {
    pub(super) held: Option<clif::Value>,
    pub(super) slot: Option<u32>,
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) places: BTreeMap<Value, Place>,
    pub(super) heap_top: clif::Value,
    pub(super) is_stack_checked: bool,
}

/// A jump that waits until every other way into its block is known.
pub(super) struct Arrival {
    pub(super) from: clif::Block,
    pub(super) state: State,
    pub(super) arguments: Vec<clif::Value>,
}

/// The start of a loop, and where it expects each value. Those that are held are its block's last parameters.
#[derive(Clone)]
pub(super) struct LoopStart {
    block: clif::Block,
    state: State,
}

impl Emitter<'_, '_> {
    pub(super) fn define(&mut self, value: Value, held: clif::Value) {
        if self.function.variables[value].is_unboxed {
            self.floats[value] = Some(held);
        } else {
            self.state.places.insert(value, Place { held: Some(held), slot: None });
        }
    }

    pub(super) fn operand(&mut self, operand: Operand) -> clif::Value {
        let offset = match operand {
            Operand::Value(value) => return self.fetch(value),
            Operand::Int(value) => return self.out.constant(integer(value) as i64),
            Operand::Float(bits) => return self.out.cursor().ins().f64const(f64::from_bits(bits)),
            Operand::Data(data) => self.offset_of(Static::Data(data)) - FIRST_FIELD,
            Operand::Code(section) => self.offset_of(Static::Descriptor(section)),
        };
        let memory = self.out.memory();
        self.out.cursor().ins().iadd_imm_s(memory, i64::from(offset))
    }

    pub(super) fn operands(&mut self, operands: &[Operand]) -> Vec<clif::Value> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    pub(super) fn fetch(&mut self, value: Value) -> clif::Value {
        if let Some(float) = self.floats[value] {
            return float;
        }
        let Place { held, slot } = self.state.places.get(&value).copied().unwrap_or_default();
        let held = match (held, slot) {
            (Some(held), _) => return held,
            (None, Some(slot)) => self.out.cursor().ins().stack_load(I64, I64, self.frame, slot as i32 * 8),
            // Only a path that no run takes reads a value that is not set.
            (None, None) if self.function.variables[value].is_unboxed => return self.operand(Operand::Float(0)),
            (None, None) => self.out.constant(0),
        };
        self.state.places.insert(value, Place { held: Some(held), slot });
        held
    }

    /// Forgets the values that no step from `first` on needs.
    pub(super) fn keep_needed_from(&mut self, first: usize) {
        self.state.places.retain(|value, _| self.last_uses.get(value).is_some_and(|&last| last >= first));
    }

    /// Moves the chosen values from their registers to the lowest free slots.
    pub(super) fn save(&mut self, is_chosen: impl Fn(&Self, Value) -> bool) {
        let mut is_taken = vec![false; self.slot_count as usize + self.state.places.len()];
        self.state.places.values().filter_map(|place| place.slot).for_each(|slot| is_taken[slot as usize] = true);
        let mut free = (0..).filter(|&slot| !is_taken[slot as usize]);
        let chosen = Vec::from_iter(
            self.state.places.iter().map(|(&it, &place)| (it, place)).filter(|it| is_chosen(self, it.0)),
        );
        for (value, place) in chosen {
            let slot = place.slot.or_else(|| free.next());
            if let (Place { held: Some(held), slot: None }, Some(slot)) = (place, slot) {
                self.store_in_slot(held, slot);
            }
            self.state.places.insert(value, Place { held: None, slot });
        }
    }

    fn store_in_slot(&mut self, held: clif::Value, slot: u32) {
        self.slot_count = self.slot_count.max(slot + 1);
        self.out.cursor().ins().stack_store(I64, held, self.frame, slot as i32 * 8);
    }

    /// Tells the collector which slots may hold pointers during a call.
    pub(super) fn record_roots(&mut self, call: clif::Inst) {
        self.work += self.state.places.len();
        for (&value, place) in &self.state.places {
            if let Some(slot) = place.slot.filter(|_| self.may_be_pointer[value]) {
                let entry = UserStackMapEntry { ty: I64, slot: self.frame, offset: slot * 8 };
                self.out.function.dfg.append_user_stack_map_entry(call, entry);
            }
        }
    }

    /// Leaves the current block open. The block `to` ends it, once it knows where it wants each value.
    pub(super) fn arrive(&mut self, to: BlockId, arguments: Vec<clif::Value>) {
        let mut state = self.state.clone();
        state.places.retain(|value, _| self.liveness.live_in[to].binary_search(value).is_ok());
        self.arrivals[to].push(Arrival { from: self.out.current, state, arguments });
    }

    /// Goes on from all the ways into a block, and gives its arguments.
    pub(super) fn merge(&mut self, mut arrivals: Vec<Arrival>) -> Vec<clif::Value> {
        if arrivals.len() == 1 {
            let only = arrivals.remove(0);
            self.out.switch_to(only.from);
            self.state = only.state;
            return only.arguments;
        }
        let is_cold = arrivals.iter().all(|arrival| self.out.function.layout.is_cold(arrival.from));
        let block = if is_cold { self.out.new_cold_block() } else { self.out.new_block() };
        let types = Vec::from_iter(arrivals[0].arguments.iter().map(|&it| self.out.function.dfg.value_type(it)));
        let arguments = Vec::from_iter(types.into_iter().map(|of| self.out.new_parameter(block, of)));
        let mut state = State {
            places: BTreeMap::new(),
            heap_top: self.out.new_parameter(block, I64),
            is_stack_checked: arrivals.iter().all(|arrival| arrival.state.is_stack_checked),
        };
        let mut passed = Vec::new();
        arrivals.iter().flat_map(|it| it.state.places.keys()).for_each(|&it| _ = state.places.entry(it).or_default());
        for (&value, merged) in &mut state.places {
            let places = || arrivals.iter().map(|it| it.state.places.get(&value).copied().unwrap_or_default());
            merged.slot = common(places().map(|place| place.slot));
            merged.held = common(places().map(|place| place.held));
            if merged.held.is_none() && (merged.slot.is_none() || places().all(|place| place.held.is_some())) {
                merged.held = Some(self.out.new_parameter(block, I64));
                passed.push(value);
            }
        }
        for Arrival { from, state, mut arguments } in arrivals {
            self.out.switch_to(from);
            arguments.push(state.heap_top);
            self.state = state;
            arguments.extend(passed.iter().map(|&value| self.fetch(value)));
            self.out.jump(block, &arguments);
        }
        self.out.switch_to(block);
        self.state = state;
        arguments
    }

    /// Gives the loop's arguments as its body sees them.
    pub(super) fn start_loop(&mut self, id: BlockId, arguments: Vec<clif::Value>) -> Vec<clif::Value> {
        let kept = self.liveness.kept_in_loop(self.function, id);
        self.save(|_, value| !kept.contains(&value));
        let block = self.out.new_block();
        let types = self.function.blocks[id].parameters.iter();
        let types = types.map(|&parameter| if self.function.variables[parameter].is_unboxed { F64 } else { I64 });
        let parameters = Vec::from_iter(types.map(|of| self.out.new_parameter(block, of)));
        let mut state = State { heap_top: self.out.new_parameter(block, I64), ..self.state.clone() };
        for (_, place) in state.places.iter_mut().filter(|(value, _)| kept.contains(value)) {
            place.held = Some(self.out.new_parameter(block, I64));
        }
        let start = LoopStart { block, state };
        self.repeat(&start, arguments);
        self.out.switch_to(block);
        self.state = start.state.clone();
        self.loops.insert(id, start);
        parameters
    }

    /// Puts every value where the loop expects it, and jumps to its start.
    pub(super) fn repeat(&mut self, start: &LoopStart, mut arguments: Vec<clif::Value>) {
        if start.state.is_stack_checked {
            self.check_stack();
        }
        arguments.push(self.state.heap_top);
        let mut moved = Vec::new();
        for (&value, wanted) in &start.state.places {
            if wanted.held.is_some() {
                arguments.push(self.fetch(value));
            }
            if let Some(slot) =
                wanted.slot.filter(|_| self.state.places.get(&value).is_none_or(|it| it.slot != wanted.slot))
            {
                moved.push((self.fetch(value), slot));
            }
        }
        moved.into_iter().for_each(|(held, slot)| self.store_in_slot(held, slot));
        self.out.jump(start.block, &arguments);
    }
}

/// What all the items are, if they are the same.
fn common<T: PartialEq + Copy>(mut items: impl Iterator<Item = Option<T>>) -> Option<T> {
    let first = items.next()??;
    items.all(|item| item == Some(first)).then_some(first)
}
