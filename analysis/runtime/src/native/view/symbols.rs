//! Puts names in place of the addresses that only a run knows.

use super::disassemble::{Line, number};
use crate::native::abi::{Cell, Service, Target};
use crate::native::catalog::Catalog;
use crate::native::compile::{MachineCode, Processor};
use crate::native::ir::Entry;
use crate::native::statics::Static;

const CELLS: [(Cell, &str); 8] = [
    (Cell::HeapLimit, "heap_limit"),
    (Cell::StackLimit, "stack_limit"),
    (Cell::HeapTop, "heap_top"),
    (Cell::Result, "result"),
    (Cell::Exception, "exception"),
    (Cell::LibraryCall, "called_at"),
    (Cell::RaisedAt, "raised_at"),
    (Cell::Handler, "handler"),
];

/// Marks a label as assembly marks one that is a word of its own.
pub(super) fn unlike_a_register(label: &str) -> String {
    const NAMED: &str = "rax rbx rcx rdx rsi rdi rsp rbp rip eax ebx ecx edx esi edi al bl cl dl sp ra xzr wzr zero";
    const NUMBERED: &str = "r xmm x w d a s t fa fs ft";
    let stem = label.trim_end_matches(|it: char| it.is_ascii_digit());
    let is_register = if stem == label { NAMED } else { NUMBERED }.split(' ').any(|it| it == stem);
    format!("{label}{}", if is_register { "$" } else { "" })
}

pub(super) struct Symbols<'r> {
    pub(super) catalog: &'r Catalog<'r>,
    pub(super) code: &'r MachineCode,
    pub(super) processor: Processor,
}

impl Symbols<'_> {
    pub(super) fn name_addresses(&self, lines: &mut [Line]) {
        for &(place, target) in &self.code.references {
            let after = lines.partition_point(|line| line.offset <= place);
            if let Some(line) = lines[..after].last_mut().filter(|line| place < line.offset + line.size) {
                line.operands.truncate(line.operands.rfind(' ').map_or(0, |space| space + 1));
                line.operands += &target.map_or("runtime.memory".to_owned(), |target| self.target(target));
            }
        }
        let Some(register) = self.processor.memory_register() else { return };
        // Each use of the register is through a copy of its own.
        let mut copies = Vec::<String>::new();
        for line in lines {
            let mentions = |copy: &String| line.operands.split(|c: char| !c.is_alphanumeric()).any(|word| word == copy);
            let used = Vec::from_iter(copies.extract_if(.., |copy| line.label.is_some() || mentions(copy)));
            if let Some(named) =
                used.iter().filter(|_| line.label.is_none()).find_map(|base| self.with_name(line, base))
            {
                line.operands = named;
            }
            let copy = line.operands.strip_suffix(register).and_then(|rest| rest.strip_suffix(", "));
            copies.extend(copy.filter(|_| line.mnemonic == "mov").map(str::to_owned));
        }
    }

    /// The operands with a name for an offset from `base`, if they have one.
    fn with_name(&self, line: &Line, base: &str) -> Option<String> {
        let separator = match self.processor {
            Processor::X86_64 if line.mnemonic == "add" && !line.operands.contains('[') => ", ",
            Processor::X86_64 => " + ",
            _ => ", #",
        };
        let operands = line.operands.replace(&format!("[{base}]"), &format!("[{base}{separator}0]"));
        let (before, after) = operands.split_once(&format!("{base}{separator}"))?;
        let (offset, rest) = after.split_at(after.find(']').unwrap_or(after.len()));
        let name = self.at(number(offset)?).filter(|_| before.ends_with('[') || line.mnemonic == "add")?;
        Some(format!("{before}{base}{separator}{name}{rest}"))
    }

    /// What lies at this offset in a run's memory.
    fn at(&self, offset: i64) -> Option<String> {
        if let Some((_, name)) = CELLS.iter().find(|(cell, _)| i64::from(cell.offset()) == offset) {
            return Some(format!("runtime.{name}"));
        }
        let (which, word) = self.code.statics.iter().find(|(_, word)| **word as i64 == offset / 8)?;
        let name = match *which {
            Static::Data(data) => unlike_a_register(self.catalog.data[data].label),
            Static::Descriptor(section) => format!("{}.descriptor", self.catalog.name(Entry::Section(section))),
            Static::Arguments => "runtime.some_block".to_owned(),
        };
        Some(match offset - *word as i64 * 8 {
            0 => name,
            excess => format!("{name}+{excess}"),
        })
    }

    fn target(&self, target: Target) -> String {
        let service = match target {
            Target::Entry(entry) => return unlike_a_register(&self.catalog.name(entry)),
            Target::Service(Service::Primitive(primitive, _), _) | Target::Shortcut(primitive) => primitive.name(),
            Target::Service(Service::Collect(_), _) => "collect",
            Target::Service(Service::EmptyLog, _) => "empty_log",
            Target::Service(Service::StackIsFull, _) => "stack_is_full",
            Target::Service(Service::OutOfFuel, _) => "out_of_fuel",
            Target::Remember => "remember",
        };
        format!("runtime.{service}")
    }
}
