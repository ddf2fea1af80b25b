//! Reads machine code back into instructions, with a label for each place that is jumped to or read.

use std::collections::{BTreeMap, BTreeSet};

use capstone::Capstone;
use capstone::arch::{BuildsCapstone, BuildsCapstoneSyntax, arm64, riscv, x86};
use cutaway_lowering::cancellation::checkpoint;

use crate::native::compile::{Processor, failure};
use crate::system::Run;

const LONGEST_INSTRUCTION: usize = 15;

#[derive(Default)]
pub(super) struct Line {
    pub(super) offset: usize,
    pub(super) size: usize,
    pub(super) label: Option<String>,
    pub(super) mnemonic: String,
    pub(super) operands: String,
}

/// A place in the function that an instruction names.
struct Reference {
    place: usize,
    is_jump: bool,
    /// The part of the operands that gives it.
    text: std::ops::Range<usize>,
}

pub(super) struct Disassembler {
    capstone: Capstone,
    processor: Processor,
}

impl Disassembler {
    pub(super) fn new(processor: Processor) -> Run<Self> {
        let capstone = match processor {
            Processor::X86_64 => {
                Capstone::new().x86().mode(x86::ArchMode::Mode64).syntax(x86::ArchSyntax::Intel).build()
            }
            Processor::Aarch64 => Capstone::new().arm64().mode(arm64::ArchMode::Arm).build(),
            Processor::Riscv64 => Capstone::new().riscv().mode(riscv::ArchMode::RiscV64).build(),
        };
        Ok(Self { capstone: capstone.map_err(failure)?, processor })
    }

    /// Constants lie among the instructions, so this follows the jumps, and reads only what they reach as code.
    /// `outside` has the places that the loader fills in.
    pub(super) fn lines(&self, bytes: &[u8], outside: &BTreeSet<usize>) -> Vec<Line> {
        let (mut lines, mut references, mut waiting) = (BTreeMap::new(), Vec::new(), vec![0]);
        while let Some(offset) = waiting.pop() {
            checkpoint();
            if offset >= bytes.len() || lines.contains_key(&offset) {
                continue;
            }
            let mut line = self.instruction(bytes, offset);
            let is_linked = outside.range(offset..offset + line.size).next().is_some();
            let reference = if is_linked && line.mnemonic != "auipc" { None } else { self.reference(&mut line, bytes) };
            if let Some(reference) = reference.filter(|_| !is_linked) {
                waiting.extend(reference.is_jump.then_some(reference.place));
                references.push((offset, reference));
            }
            if !["ret", "jmp", "ud2", "b", "br", "udf", "j", "jr", "tail", "unimp"].contains(&&*line.mnemonic) {
                waiting.push(offset + line.size);
            }
            lines.insert(offset, line);
        }
        let places = BTreeSet::from_iter(references.iter().map(|(_, reference)| reference.place));
        for (number, &place) in (1..).zip(&places) {
            let line = lines.entry(place).or_insert_with(|| constant(bytes, place));
            line.label = Some(format!(".L{number}"));
        }
        for (offset, Reference { place, text, .. }) in references {
            let label = lines[&place].label.clone().unwrap_or_default();
            lines.entry(offset).and_modify(|line| line.operands.replace_range(text, &label));
        }
        lines.into_values().collect()
    }

    fn instruction(&self, bytes: &[u8], offset: usize) -> Line {
        let window = &bytes[offset..bytes.len().min(offset + LONGEST_INSTRUCTION)];
        let decoded = self.capstone.disasm_count(window, offset as u64, 1).ok();
        let (size, mnemonic, operands) = match (decoded.as_ref().and_then(|it| it.first()), self.processor) {
            (Some(it), _) => (it.len(), it.mnemonic().unwrap_or_default(), it.op_str().unwrap_or_default().to_owned()),
            // The words that stop these processors are no instructions.
            (None, Processor::Aarch64) if window.get(2..4) == Some(&[0; 2]) => {
                (4, "udf", format!("#{:#x}", u16::from_le_bytes([window[0], window[1]])))
            }
            (None, Processor::Riscv64) if window.starts_with(&[0; 4]) => (4, "unimp", String::new()),
            (None, _) => (1, ".byte", format!("{:#x}", window[0])),
        };
        Line { offset, size, label: None, mnemonic: mnemonic.to_owned(), operands }
    }

    fn reference(&self, line: &mut Line, bytes: &[u8]) -> Option<Reference> {
        let (mnemonic, operands) = (&*line.mnemonic, &*line.operands);
        let last = operands.rfind(' ').map_or(0, |space| space + 1)..operands.len();
        let to_last = |from: usize, is_jump| {
            let place = from.checked_add_signed(number(&operands[last.clone()])? as isize)?;
            Some(Reference { place, is_jump, text: last.clone() })
        };
        match self.processor {
            Processor::X86_64 if mnemonic.starts_with('j') => to_last(0, true),
            Processor::X86_64 => {
                let start = operands.find("[rip + ")? + "[rip + ".len();
                let text = start..start + operands[start..].find(']')?;
                let place = line.offset + line.size + number(&operands[text.clone()])? as usize;
                Some(Reference { place, is_jump: false, text })
            }
            Processor::Aarch64 if ["b", "cbz", "cbnz", "tbz", "tbnz"].contains(&mnemonic.split('.').next()?) => {
                to_last(0, true)
            }
            Processor::Aarch64 if mnemonic == "ldr" && !operands.contains('[') => to_last(0, false),
            Processor::Riscv64 if mnemonic.starts_with('b') || mnemonic == "j" => to_last(line.offset, true),
            Processor::Riscv64 if mnemonic == "auipc" => self.join_halves(line, bytes),
            _ => None,
        }
    }

    /// RISC-V reaches a far place with `auipc` and one more instruction. Its assemblers write the two as one.
    fn join_halves(&self, line: &mut Line, bytes: &[u8]) -> Option<Reference> {
        let word = |offset: usize| Some(i32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?));
        let distance = (word(line.offset)? & !0xfff) + (word(line.offset + 4)? >> 20);
        let second = self.instruction(bytes, line.offset + 4);
        let register = format!("{}, ", second.operands.split(',').next()?);
        let (mnemonic, first_operand) = match &*second.mnemonic {
            "jalr" if word(second.offset)? >> 7 & 31 != 0 => ("call", ""),
            "jalr" | "jr" => ("tail", ""),
            "addi" | "mv" => ("lla", &*register),
            load => (load, &*register),
        };
        (line.size, line.mnemonic, line.operands) = (8, mnemonic.to_owned(), format!("{first_operand}0"));
        let place = line.offset.checked_add_signed(distance as isize)?;
        Some(Reference { place, is_jump: mnemonic == "tail", text: first_operand.len()..line.operands.len() })
    }
}

fn constant(bytes: &[u8], offset: usize) -> Line {
    let word = bytes.get(offset..).and_then(|rest| rest.first_chunk()).map_or(0, |&it| u64::from_le_bytes(it));
    Line { offset, size: 8, label: None, mnemonic: ".quad".to_owned(), operands: format!("{word:#x}") }
}

/// A number as Capstone writes one.
pub(super) fn number(text: &str) -> Option<i64> {
    let text = text.trim_start_matches('#');
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let size = digits.strip_prefix("0x").map_or_else(|| digits.parse(), |hex| i64::from_str_radix(hex, 16));
    Some(sign * size.ok()?)
}
