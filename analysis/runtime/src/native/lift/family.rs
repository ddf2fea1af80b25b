//! The control flow of one family of sections.

use std::collections::BTreeSet;

use cutaway_lowering::asm::{Flow, Instruction, Layout, Line, Register, is_slot};

use crate::native::catalog::Catalog;
use crate::native::ir::SectionId;

/// A block of the family's [`Flow`].
pub(super) type Paragraph = usize;

pub(super) struct FamilyFlow<'a> {
    pub(super) layout: Layout<'a>,
    pub(super) flow: Flow,
    first: SectionId,
    /// Where each section starts.
    starts: Vec<Paragraph>,
    /// For each section, the registers that it needs from others. Only a join point has any.
    borrowed: std::cell::OnceCell<Vec<BTreeSet<usize>>>,
}

impl<'a> FamilyFlow<'a> {
    pub(super) fn new(catalog: &Catalog<'a>, family: usize) -> Self {
        let family = &catalog.families[family];
        let layout = Layout::of_sections([family.sections]);
        let flow = Flow::new(&layout);
        let starts = family.ids.clone().filter_map(|id| flow.block_at(&layout, catalog.code[id].label)).collect();
        Self { layout, flow, first: family.ids.start, starts, borrowed: Default::default() }
    }

    pub(super) fn start_of(&self, section: SectionId) -> Paragraph {
        self.starts[section - self.first]
    }

    pub(super) fn section_of(&self, paragraph: Paragraph) -> SectionId {
        self.first + self.starts.partition_point(|&start| start <= paragraph) - 1
    }

    pub(super) fn instructions(&self, paragraph: Paragraph) -> impl Iterator<Item = (&'a Instruction, &'a Line)> {
        self.layout.instructions[self.flow.instructions(paragraph)]
            .iter()
            .map(|&(instruction, line, _)| (instruction, line))
    }

    /// The register that each `phi` sets, with its operands.
    pub(super) fn phis(&self, paragraph: Paragraph) -> impl Iterator<Item = (&'a str, &'a [Register])> {
        self.instructions(paragraph).map_while(|(instruction, _)| match instruction {
            Instruction::Phi { to, from } => Some((to.as_str(), from.as_slice())),
            _ => None,
        })
    }

    /// The register that each `phi` of `to` takes on the way from `from`.
    pub(super) fn carried(&self, from: Paragraph, to: Paragraph) -> impl Iterator<Item = &'a str> {
        let edge = self.flow.predecessors[to].partition_point(|&before| before < from);
        self.phis(to).filter_map(move |(_, operands)| Some(operands.get(edge)?.as_str()))
    }

    /// The registers that other sections set, and that the section needs other than through a `phi` at its start.
    pub(super) fn borrowed(&self, section: SectionId) -> impl Iterator<Item = &'a str> {
        let registers = &self.borrowed.get_or_init(|| self.find_borrowed())[section - self.first];
        registers.iter().map(|&register| self.layout.registers[register])
    }

    /// Follows each use of a register back through the jumps between sections, as far as the one that sets it.
    fn find_borrowed(&self) -> Vec<BTreeSet<usize>> {
        let index_of = |paragraph: Paragraph| self.section_of(paragraph) - self.first;
        let (mut homes, mut needs) = (vec![None; self.layout.registers.len()], Vec::new());
        for (index, (instruction, ..)) in self.layout.instructions.iter().enumerate() {
            let paragraph = self.flow.block_of(index);
            instruction
                .written()
                .into_iter()
                .for_each(|it| homes[self.layout.register(it)] = Some(index_of(paragraph)));
            let is_phi = matches!(instruction, Instruction::Phi { .. });
            for (edge, register) in instruction.read().into_iter().enumerate().filter(|(_, it)| !is_slot(it)) {
                let reader = if is_phi { self.flow.predecessors[paragraph][edge] } else { paragraph };
                needs.push((index_of(reader), self.layout.register(register)));
            }
        }
        let mut borrowed = vec![BTreeSet::new(); self.starts.len()];
        while let Some((section, register)) = needs.pop() {
            if homes[register].is_some_and(|home| home != section) && borrowed[section].insert(register) {
                needs.extend(self.flow.predecessors[self.starts[section]].iter().map(|&it| (index_of(it), register)));
            }
        }
        borrowed
    }
}
