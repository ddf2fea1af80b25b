//! Assembly to static single assignment: each assignment gets a register of its own, and `phi`s merge them.

mod dominators;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;
use text_size::TextRange;

use self::values::{Value, Values};
use crate::asm::{Assembly, Flow, Instruction, Item, Label, Layout, Line, Register, Section, is_slot};
use crate::cancellation::checkpoint;
use crate::names::Namer;

/// For any program without `phi`.
pub(crate) fn convert(assembly: &Assembly) -> Assembly {
    let layout = Layout::new([assembly]);
    Assembly::new(Rewriter::new(&layout, &Flow::new(&layout), "").sections(assembly))
}

/// For one function's code, in which no register is live at `entries`, nor after an indirect jump. Every register ends
/// in `owner`, so that no other function's code assigns it too.
pub(crate) fn convert_compiled(sections: Vec<Section>, entries: &FxHashSet<Label>, owner: &str) -> Vec<Section> {
    let assembly = Assembly::new(sections);
    let layout = Layout::new([&assembly]);
    let mut flow = Flow::new(&layout);
    let closed: Vec<_> = entries.iter().filter_map(|entry| flow.block_at(&layout, entry)).chain([flow.hub()]).collect();
    closed.into_iter().for_each(|block| flow.predecessors[block].clear());
    let mut sections = Rewriter::new(&layout, &flow, &format!(".{owner}")).sections(&assembly);
    for section in &mut sections {
        let is_entry = section.lines[0].item.defined_label().is_some_and(|label| entries.contains(label));
        section.inputs.retain(|_| is_entry);
    }
    sections
}

struct Rewriter<'a> {
    layout: &'a Layout<'a>,
    flow: &'a Flow,
    values: Values,
    names: FxHashMap<Value, Register>,
    /// The label and the register of the one indirect jump that all go through, if registers must be merged for them.
    dispatch: Option<(Label, Register)>,
}

impl<'a> Rewriter<'a> {
    fn new(layout: &'a Layout<'a>, flow: &'a Flow, suffix: &str) -> Self {
        let values = Values::new(layout, flow);
        let mut namer = Namer::avoiding(layout.registers.iter().copied());
        let names = name_values(layout, flow, &values, &mut namer, suffix);
        let merges = |block: usize| !values.phis_at[block].is_empty() && (block == flow.hub() || flow.is_taken(block));
        let dispatch = (flow.predecessors[flow.hub()].len() > 1 && (0..=flow.hub()).any(merges)).then(|| {
            let labels = layout.labels.keys().copied().chain(layout.data.iter().map(|&(label, ..)| label));
            (Namer::avoiding(labels).fresh("dispatch"), namer.fresh("Rtarget"))
        });
        Self { layout, flow, values, names, dispatch }
    }

    fn sections(&self, assembly: &Assembly) -> Vec<Section> {
        let mut indices = 0..;
        let rewrite = |section: &Section| {
            let mut lines = Vec::with_capacity(section.lines.len());
            for line in &section.lines {
                checkpoint();
                match line.item {
                    Item::Instruction(_) => self.instruction(indices.next().unwrap_or_default(), &mut lines),
                    _ => lines.push(line.clone()),
                }
            }
            Section { symbol: section.symbol.clone(), inputs: section.inputs.clone(), lines }
        };
        assembly.sections.iter().map(rewrite).collect()
    }

    fn instruction(&self, index: usize, lines: &mut Vec<Line>) {
        let (instruction, line, _) = self.layout.instructions[index];
        let block = self.flow.block_of(index);
        if self.flow.instructions(block).start == index {
            let source = lines.last().filter(|last| matches!(last.item, Item::Label(_))).unwrap_or(line).source;
            self.phis(block, source, lines);
        }
        let mut instruction = instruction.clone();
        for (register, value) in instruction.read_mut().into_iter().zip(&self.values.reads[index]) {
            self.rename(register, *value);
        }
        instruction.written_mut().into_iter().for_each(|register| self.rename(register, Value::Written(index)));
        match (&instruction, &self.dispatch) {
            (Instruction::JumpIndirect(_), Some((label, target))) => {
                lines.push(Line { item: Item::Instruction(Instruction::Jump(label.clone())), ..line.clone() });
                if self.flow.predecessors[self.flow.hub()].last() == Some(&block) {
                    self.dispatch(label, target, line.source, lines);
                }
            }
            _ => lines.push(Line { item: Item::Instruction(instruction), ..line.clone() }),
        }
    }

    fn rename(&self, register: &mut Register, value: Value) {
        if !is_slot(register) {
            *register = self.names[&value].clone();
        }
    }

    fn phis(&self, block: usize, source: Option<TextRange>, lines: &mut Vec<Line>) {
        // The hub stands just after the last indirect jump. If there is none, nothing comes from it.
        let last_indirect = self.flow.predecessors[self.flow.hub()].last().copied();
        let place = |before: usize| if before == self.flow.hub() { last_indirect } else { Some(before) };
        let edges = self.flow.predecessors[block].iter().enumerate();
        let mut edges: Vec<_> = edges.filter_map(|(edge, &before)| Some((place(before)?, edge))).collect();
        edges.sort_unstable();
        for &phi in &self.values.phis_at[block] {
            let from = edges.iter().map(|&(_, edge)| self.names[&self.values.phis[phi].operands[edge]].clone());
            let phi = Instruction::Phi { to: self.names[&Value::Phi(phi)].clone(), from: from.collect() };
            lines.push(Line::new(Item::Instruction(phi), "", source));
        }
    }

    fn dispatch(&self, label: &Label, target: &Register, source: Option<TextRange>, lines: &mut Vec<Line>) {
        let comment = "every indirect jump goes through here, so that their registers merge once";
        lines.push(Line::new(Item::Label(label.clone()), comment, source));
        let jumps = self.flow.predecessors[self.flow.hub()].iter().map(|&block| self.flow.instructions(block).end - 1);
        let from = jumps.map(|jump| self.names[&self.values.reads[jump][0]].clone()).collect();
        lines.push(Line::new(Item::Instruction(Instruction::Phi { to: target.clone(), from }), "", source));
        self.phis(self.flow.hub(), source, lines);
        lines.push(Line::new(Item::Instruction(Instruction::JumpIndirect(target.clone())), "", source));
    }
}

/// A register with one version keeps its name. Several are numbered in the order of the text, and 0 is never assigned.
fn name_values(
    layout: &Layout<'_>,
    flow: &Flow,
    values: &Values,
    namer: &mut Namer,
    suffix: &str,
) -> FxHashMap<Value, Register> {
    let mut versions = vec![Vec::new(); layout.registers.len()];
    for block in 0..=flow.hub() {
        values.phis_at[block].iter().for_each(|&phi| versions[values.phis[phi].register].push(Value::Phi(phi)));
        for index in flow.instructions(block) {
            let written = layout.instructions[index].0.written();
            written.into_iter().for_each(|register| versions[layout.register(register)].push(Value::Written(index)));
        }
    }
    let mut names = FxHashMap::default();
    for (register, versions) in versions.into_iter().enumerate() {
        let name = layout.registers[register];
        let unset = if versions.is_empty() { name.into() } else { namer.fresh(&format!("{name}_0")) };
        names.insert(Value::Unset(register), format_smolstr!("{unset}{suffix}"));
        for &version in &versions {
            let numbered = if versions.len() == 1 { name.into() } else { namer.numbered(&format!("{name}_")) };
            names.insert(version, format_smolstr!("{numbered}{suffix}"));
        }
    }
    names
}
