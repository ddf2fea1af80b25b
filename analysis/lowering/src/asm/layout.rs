//! Lays assemblies out one after another, and numbers their instructions and registers.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Assembly, Convention, Data, ENTRY, Instruction, Item, Line, Section, harness};

#[derive(Default)]
pub struct Layout<'a> {
    /// Each with its line and the index of its assembly.
    pub instructions: Vec<(&'a Instruction, &'a Line, usize)>,
    /// Each with its label and the index of its assembly.
    pub data: Vec<(&'a str, &'a Data, usize)>,
    /// The index of the instruction that follows each label of code.
    pub labels: FxHashMap<&'a str, usize>,
    pub registers: IndexSet<&'a str, FxBuildHasher>,
    /// The labels that become values, and so may be the target of any indirect jump.
    pub(super) taken_labels: Vec<&'a str>,
}

impl<'a> Layout<'a> {
    pub fn new(assemblies: impl IntoIterator<Item = &'a Assembly>) -> Self {
        Self::of_sections(assemblies.into_iter().map(|assembly| assembly.sections.as_slice()))
    }

    /// Like [`Layout::new`], for parts of assemblies.
    pub fn of_sections(parts: impl IntoIterator<Item = &'a [Section]>) -> Self {
        let mut layout = Self::default();
        let mut only_direct = FxHashSet::default();
        for (part, sections) in parts.into_iter().enumerate() {
            // An indirect jump passes one argument, so it never enters code that takes two.
            let second = [Convention::Registers, Convention::Slots].map(|convention| convention.argument(1));
            let uncurried = sections.iter().filter(|it| it.inputs.iter().any(|input| second.contains(input)));
            only_direct.extend(uncurried.filter_map(|it| Some(it.lines.first()?.item.defined_label()?.as_str())));
            for line in sections.iter().flat_map(|section| &section.lines) {
                layout.taken_labels.extend(line.item.taken_label().map(|label| label.as_str()));
                match &line.item {
                    Item::Label(label) => drop(layout.labels.insert(label, layout.instructions.len())),
                    Item::Data(label, data) => layout.data.push((label, data, part)),
                    Item::Instruction(instruction) => {
                        let registers = instruction.read().into_iter().chain(instruction.written());
                        layout.registers.extend(registers.map(|register| register.as_str()));
                        layout.instructions.push((instruction, line, part));
                    }
                }
            }
        }
        layout.taken_labels.retain(|label| !only_direct.contains(label));
        layout
    }

    /// The index of the instruction that a run starts at.
    pub fn start(&self) -> usize {
        [harness::START, ENTRY].iter().find_map(|label| self.labels.get(label).copied()).unwrap_or(0)
    }

    /// The number of a register that some instruction mentions.
    pub fn register(&self, name: &str) -> usize {
        self.registers.get_index_of(name).expect("every register of every instruction was numbered")
    }
}
