//! The code and data of a program at the stage `ssa`, by label.

use std::ops::Range;

use cutaway_lowering::asm::{Data, ENTRY, Instruction, Item, Purpose, Section, is_slot};
use cutaway_lowering::{Code, Linked, LinkedUnit, Root};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use text_size::TextRange;

use super::ir::{DataId, Entry, Operand, Origin, SectionId};
use crate::system::{Run, Stop, site_in};

/// Where a program's continuations live.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Continuations {
    /// Each is entered at most once, and in turn, so calls and returns are the processor's own.
    Stack,
    /// They are closures, as in assembly, and every call is a tail call.
    Heap,
}

pub(super) struct CodeEntry<'a> {
    pub(super) label: &'a str,
    pub(super) section: &'a Section,
    pub(super) unit: &'a LinkedUnit<'a>,
    pub(super) family: usize,
}

pub(super) struct DataEntry<'a> {
    pub(super) label: &'a str,
    pub(super) data: &'a Data,
    /// That of its unit.
    initializer: Option<SectionId>,
    pub(super) unit: &'a LinkedUnit<'a>,
}

/// A top-level function or initializer, then the code that arose inside it.
pub(super) struct Family<'a> {
    pub(super) sections: &'a [Section],
    pub(super) ids: Range<SectionId>,
}

pub(super) struct Catalog<'a> {
    pub(super) code: Vec<CodeEntry<'a>>,
    pub(super) data: Vec<DataEntry<'a>>,
    pub(super) families: Vec<Family<'a>>,
    pub(super) continuations: Continuations,
    labels: FxHashMap<&'a str, Operand>,
    /// The inputs of each function that is called but not there. Its entry has the section of a caller.
    missing: FxHashMap<SectionId, Vec<&'a str>>,
}

impl<'a> Catalog<'a> {
    pub(super) fn new(program: &'a Linked<'a>) -> Self {
        let (code, data, families, labels, missing) = Default::default();
        let mut catalog = Self { code, data, families, labels, missing, continuations: Continuations::Stack };
        for unit in &program.units {
            let Code::Asm(assembly) = unit.code() else { continue };
            if assembly.stores_continuations() {
                catalog.continuations = Continuations::Heap;
            }
            let (first_section, first_data) = (catalog.code.len(), catalog.data.len());
            let is_same_family = |a: &Section, b: &Section| label_of(a).is_some() && !b.symbol.inner.is_empty();
            for sections in assembly.sections.chunk_by(is_same_family) {
                match label_of(&sections[0]) {
                    None => catalog.add_data(&sections[0], unit),
                    // The runtime does what the start-up code would.
                    Some(_) if unit.index.is_none() => {}
                    Some(_) => catalog.add_family(sections, unit),
                }
            }
            let initializer = (first_section..catalog.code.len())
                .find(|&it| catalog.code[it].section.symbol.root == Root::Initializer);
            catalog.data[first_data..].iter_mut().for_each(|entry| entry.initializer = initializer);
        }
        catalog
    }

    fn add_family(&mut self, sections: &'a [Section], unit: &'a LinkedUnit<'a>) {
        let first = self.code.len();
        for section in sections {
            let label = label_of(section).unwrap_or_default();
            self.labels.insert(label, Operand::Code(self.code.len()));
            self.code.push(CodeEntry { label, section, unit, family: self.families.len() });
        }
        self.families.push(Family { sections, ids: first..self.code.len() });
    }

    /// The closures of the start-up code are left out, as it is.
    fn add_data(&mut self, section: &'a Section, unit: &'a LinkedUnit<'a>) {
        for line in &section.lines {
            if let Item::Data(label, data) = &line.item
                && !matches!(data, Data::Closure(code) if code.split('.').next() == Some(ENTRY))
            {
                self.labels.insert(label, Operand::Data(self.data.len()));
                self.data.push(DataEntry { label, data, unit, initializer: None });
            }
        }
    }

    /// Adds whatever the user's code names that the program lacks, because its source has an error. Nothing is known
    /// of it, so such a program can be shown but not run.
    pub(super) fn add_missing(&mut self) {
        static UNKNOWN: Data = Data::Words(Vec::new());
        for id in 0..self.data.len() {
            if matches!(self.data[id].data, Data::Closure(_)) && self.code_in(id).is_none() {
                self.data[id].data = &UNKNOWN;
            }
        }
        for id in 0..self.code.len() {
            let CodeEntry { section, unit, family, .. } = self.code[id];
            let mut slots = Vec::new();
            for line in &section.lines {
                match &line.item {
                    Item::Instruction(Instruction::Copy { to, .. }) if is_slot(to) => slots.push(to.as_str()),
                    Item::Instruction(Instruction::Address { label, .. }) if self.address(label).is_err() => {
                        self.labels.insert(label, Operand::Data(self.data.len()));
                        self.data.push(DataEntry { label, data: &UNKNOWN, initializer: None, unit });
                    }
                    Item::Instruction(Instruction::Jump(label))
                        if line.purpose == Some(Purpose::Call) && self.address(label).is_err() =>
                    {
                        self.labels.insert(label, Operand::Code(self.code.len()));
                        slots.sort_by_key(|&slot| (slot == CONTINUATION, slot.len(), slot));
                        self.missing.insert(self.code.len(), std::mem::take(&mut slots));
                        self.code.push(CodeEntry { label, section, unit, family });
                    }
                    Item::Label(_) => slots.clear(),
                    _ => {}
                }
            }
        }
    }

    /// A section's code, or data.
    pub(super) fn address(&self, label: &str) -> Run<Operand> {
        self.labels.get(label).copied().ok_or_else(|| Stop::undefined(label))
    }

    pub(super) fn section(&self, label: &str) -> Run<SectionId> {
        if let Operand::Code(id) = self.address(label)? { Ok(id) } else { Err(Stop::NOT_A_FUNCTION) }
    }

    /// The code of a static closure.
    pub(super) fn code_in(&self, data: DataId) -> Option<SectionId> {
        if let Data::Closure(label) = self.data[data].data { self.section(label).ok() } else { None }
    }

    pub(super) fn is_users(&self, section: SectionId) -> bool {
        self.code[section].unit.is_users
    }

    /// Whether it belongs to the library's formatting of text.
    pub(super) fn is_formatting(&self, section: SectionId) -> bool {
        let owner = &self.code[section].section.symbol.owner;
        !self.is_users(section)
            && ["Printf.", "RuntimeFormat.", "RuntimeConversion."].iter().any(|module| owner.starts_with(module))
    }

    pub(super) fn is_inner(&self, section: SectionId) -> bool {
        !self.code[section].section.symbol.inner.is_empty() && !self.missing.contains_key(&section)
    }

    /// Whether it is the code of a function inside another, or of a curried function's wrapper.
    pub(super) fn is_local(&self, section: SectionId) -> bool {
        self.is_inner(section) || self.code[section].section.symbol.root == Root::Curried
    }

    /// A cheap test that saves lifting a function only to find it too large. A step takes only so many lines.
    pub(super) fn is_surely_larger(&self, section: SectionId, steps: usize) -> bool {
        self.code[section].section.lines.len() > 16 * steps || self.missing.contains_key(&section)
    }

    /// The code that defines a global, if it is short enough to be no more than literals.
    pub(super) fn short_initializer_of(&self, global: DataId) -> Option<SectionId> {
        const MAX_LINES: usize = 64;
        let section = self.data[global].initializer?;
        (self.code[section].section.lines.len() <= MAX_LINES).then_some(section)
    }

    pub(super) fn origin(&self, section: SectionId, range: Option<TextRange>) -> Origin {
        let site = range.and_then(|range| site_in(self.code[section].unit, range));
        Origin { site, shown: site }
    }

    /// The slots that a call of the section fills: its arguments in order, its continuation, and last its closure.
    pub(super) fn inputs(&self, section: SectionId) -> SmallVec<[&'a str; 4]> {
        let fetches = self.code[section].section.lines[1..].iter().map_while(|line| match &line.item {
            Item::Instruction(Instruction::Copy { from, .. }) if is_slot(from) && from != HANDLER => {
                Some(from.as_str())
            }
            _ => None,
        });
        let on_stack = self.continuations == Continuations::Stack;
        let mut inputs: SmallVec<[_; 4]> =
            self.missing.get(&section).map_or_else(|| fetches.collect(), |it| it[..].into());
        inputs.retain(|slot| *slot != HANDLER && !(on_stack && *slot == CONTINUATION));
        inputs.sort_by_key(|&slot| slot == CLOSURE);
        inputs
    }

    pub(super) fn takes_closure(&self, section: SectionId) -> bool {
        self.inputs(section).last() == Some(&CLOSURE)
    }

    pub(super) fn name(&self, entry: Entry) -> String {
        match entry {
            Entry::Section(section) => self.code[section].label.to_owned(),
            Entry::Applied(section, count) => format!("{}.apply{count}", self.code[section].label),
            Entry::Finish => "runtime.finish".to_owned(),
            Entry::Uncaught => "runtime.uncaught".to_owned(),
        }
    }
}

pub(super) const CLOSURE: &str = "@self";
pub(super) const CONTINUATION: &str = "@k";
pub(super) const HANDLER: &str = "@handler";

/// A section of data has none.
fn label_of(section: &Section) -> Option<&str> {
    if let Item::Label(label) = &section.lines.first()?.item { Some(label) } else { None }
}
