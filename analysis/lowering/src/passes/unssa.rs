//! Out of static single assignment: each `phi` becomes a copy on every edge that leads to it.
//!
//! The copies of one edge happen at once. An edge from a conditional jump gets a block of its own, since the other way
//! out may still need the old values.

use rustc_hash::FxHashMap;
use text_size::TextRange;

use crate::asm::{Assembly, Flow, Instruction, Item, Label, Layout, Line, Register, Section, moves};
use crate::names::Namer;

pub(crate) fn convert(assembly: &Assembly) -> Assembly {
    let layout = Layout::new([assembly]);
    let flow = Flow::new(&layout);
    let labels = assembly.lines().filter_map(|line| line.item.defined_label()).chain(&assembly.imports).cloned();
    let mut registers = Namer::avoiding(layout.registers.iter().copied());
    let spare = registers.fresh("Rswap");
    let (labels, edits) = (Namer::avoiding(labels), FxHashMap::default());
    let mut planner = Planner { layout: &layout, flow: &flow, labels, registers, spare, edits };
    flow.blocks().for_each(|block| planner.block(block));
    Assembly { sections: planner.apply(assembly), imports: assembly.imports.clone(), is_ssa: false, ..*assembly }
}

/// What happens around one instruction.
#[derive(Default)]
struct Edit {
    before: Vec<Line>,
    replacement: Option<Instruction>,
    after: Vec<Line>,
    /// A block for its edge, to be put at the next place that control does not fall into.
    detour: Vec<Line>,
}

struct Planner<'a> {
    layout: &'a Layout<'a>,
    flow: &'a Flow,
    labels: Namer,
    registers: Namer,
    spare: Register,
    edits: FxHashMap<usize, Edit>,
}

impl Planner<'_> {
    fn block(&mut self, block: usize) {
        let phis = self.flow.instructions(block).map_while(|index| match self.layout.instructions[index].0 {
            Instruction::Phi { to, from } => Some((index, to.clone(), from)),
            _ => None,
        });
        let mut phis: Vec<_> = phis.collect();
        let Some(&(first, ..)) = phis.first() else { return };
        if self.flow.is_taken(block) {
            // An indirect jump has no edge to put copies on. It fills registers that only this block reads.
            for (index, to, _) in &mut phis {
                let incoming = self.registers.fresh(&format!("{to}_in"));
                let copy = Instruction::Copy { to: std::mem::replace(to, incoming.clone()), from: incoming };
                self.edits.entry(*index).or_default().replacement = Some(copy);
            }
        }
        let source = self.layout.instructions[first].1.source;
        for (edge, before) in self.flow.sources(block).into_iter().enumerate() {
            let copies = phis.iter().filter_map(|(_, to, from)| Some((to.clone(), from.get(edge)?.clone())));
            let copies = moves::sequence(copies.collect(), &self.spare).into_iter();
            let copies: Vec<_> = copies.map(|(to, from)| line(Instruction::Copy { to, from }, source)).collect();
            self.edge(before, block, copies);
        }
    }

    fn edge(&mut self, from: usize, to: usize, copies: Vec<Line>) {
        let index = self.flow.instructions(from).end - 1;
        let (last, Line { source, .. }, _) = self.layout.instructions[index];
        let edit = self.edits.entry(index).or_default();
        if !last.falls_through() {
            return edit.before.extend(copies);
        }
        if from + 1 == to {
            edit.after.clone_from(&copies);
        }
        if let Instruction::JumpIf { condition, left, right, target } = last.clone()
            && self.flow.block_at(self.layout, &target) == Some(to)
            && !copies.is_empty()
        {
            let detour = self.labels.numbered(&format!("{target}.edge"));
            edit.detour.push(Line::new(Item::Label(detour.clone()), "the copies of one edge", *source));
            edit.detour.extend(copies.into_iter().chain([line(Instruction::Jump(target), *source)]));
            edit.replacement = Some(Instruction::JumpIf { condition, left, right, target: detour });
        }
    }

    fn apply(mut self, assembly: &Assembly) -> Vec<Section> {
        let (mut sections, mut detours, mut indices) = (Vec::new(), Vec::new(), 0..);
        for section in &assembly.sections {
            let mut lines = Vec::with_capacity(section.lines.len());
            for old in &section.lines {
                let Item::Instruction(instruction) = &old.item else {
                    lines.push(old.clone());
                    continue;
                };
                let edit = indices.next().and_then(|index| self.edits.remove(&index)).unwrap_or_default();
                let is_phi = matches!(instruction, Instruction::Phi { .. });
                let kept = edit.replacement.or_else(|| (!is_phi).then(|| instruction.clone()));
                lines.extend(edit.before);
                lines.extend(kept.map(|kept| Line { item: Item::Instruction(kept), ..old.clone() }));
                lines.extend(edit.after);
                detours.extend(edit.detour);
                if !instruction.falls_through() {
                    lines.append(&mut detours);
                }
            }
            sections.push(Section { symbol: section.symbol.clone(), inputs: section.inputs.clone(), lines });
        }
        if let Some(last) = sections.last_mut().filter(|_| !detours.is_empty()) {
            let end: Label = self.labels.fresh("end");
            last.lines.push(line(Instruction::Jump(end.clone()), detours[0].source));
            last.lines.extend(detours.into_iter().chain([Line::new(Item::Label(end), "", None)]));
        }
        sections
    }
}

fn line(instruction: Instruction, source: Option<TextRange>) -> Line {
    Line::new(Item::Instruction(instruction), "", source)
}
