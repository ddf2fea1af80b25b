//! The diagnostics of assembly: its labels, the registers that it reads, and the rules of SSA.

use cutaway_lowering::asm::checks::{SsaFault, UnsetRead, ssa_faults, unset_reads};
use cutaway_lowering::asm::{Instruction, Layout};
use cutaway_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::read::{Listing, Mention, Role};
use crate::{Code, Diagnostic};

/// The first definition of each label.
pub(super) fn labels(listing: &Listing) -> FxHashMap<&str, &Mention> {
    let definitions = listing.mentions.iter().filter(|it| matches!(it.role, Role::CodeLabel | Role::DataLabel));
    definitions.rev().map(|mention| (mention.name.as_str(), mention)).collect()
}

pub(super) fn check(listing: &Listing) -> Vec<Diagnostic> {
    let labels = labels(listing);
    let label_errors = listing.mentions.iter().filter_map(|mention| label_error(mention, &labels));
    let mut diagnostics: Vec<_> = listing.errors.iter().cloned().chain(label_errors).collect();
    // Without a line that could not be read, the flow of control is not what the writer means.
    if !listing.errors.is_empty() {
        return diagnostics;
    }
    let layout = Layout::new([&listing.assembly]);
    let checker = Checker { listing, layout: &layout };
    let first_phi = layout.instructions.iter().position(|(it, ..)| matches!(it, Instruction::Phi { .. }));
    if let Some(first_phi) = first_phi {
        let knows_edges = diagnostics.is_empty();
        let faults =
            ssa_faults(&layout).into_iter().filter(|it| knows_edges || !matches!(it, SsaFault::PhiArity { .. }));
        diagnostics.extend(faults.map(|fault| checker.ssa_error(fault, first_phi)));
    }
    diagnostics.extend(unset_reads(&layout).into_iter().map(|read| checker.unset_warning(read)));
    diagnostics
}

fn label_error(mention: &Mention, labels: &FxHashMap<&str, &Mention>) -> Option<Diagnostic> {
    let Mention { name, range, role } = mention;
    match (role, labels.get(name.as_str())) {
        (Role::CodeLabel | Role::DataLabel, Some(first)) if first.range != *range => Some(
            Diagnostic::error(Code::DuplicateLabel, *range, format!("`{name}` labels two lines"))
                .with_related(first.range, "the first one"),
        ),
        (Role::Target, Some(data)) if data.role == Role::DataLabel => Some(
            Diagnostic::error(Code::UnknownLabel, *range, format!("`{name}` labels data, where code is needed"))
                .with_related(data.range, "the data"),
        ),
        (Role::Target | Role::Address, None) => {
            let error = Diagnostic::error(Code::UnknownLabel, *range, format!("no line has the label `{name}`"));
            Some(match (role, name.chars().next()) {
                (Role::Target, Some('R')) => {
                    error.with_hint(format!("to jump to a register's value, write `jmp *{name}`"))
                }
                (Role::Address, Some('r')) => error.with_hint("the name of a register starts with a capital `R`"),
                _ => error,
            })
        }
        _ => None,
    }
}

struct Checker<'a> {
    listing: &'a Listing,
    layout: &'a Layout<'a>,
}

impl Checker<'_> {
    fn range(&self, instruction: usize) -> TextRange {
        self.layout.instructions[instruction].1.source.unwrap_or_default()
    }

    /// Where the instruction names the register in that role.
    fn place(&self, instruction: usize, register: &str, role: Role) -> TextRange {
        let (range, mentions) = (self.range(instruction), &self.listing.mentions);
        let from = mentions.partition_point(|mention| mention.range.start() < range.start());
        let mut inside = mentions[from..].iter().take_while(|mention| range.contains_range(mention.range));
        inside.find(|mention| mention.role == role && mention.name == register).map_or(range, |mention| mention.range)
    }

    fn ssa_error(&self, fault: SsaFault, first_phi: usize) -> Diagnostic {
        match fault {
            SsaFault::AssignedAgain { first, again } => {
                let name = self.layout.instructions[again].0.written().map_or("", |name| name.as_str());
                let message = format!("`{name}` is assigned twice, in a file that uses `phi`");
                Diagnostic::error(Code::NotSsa, self.place(again, name, Role::Written), message)
                    .with_related(self.place(first, name, Role::Written), "first assigned here")
                    .with_related(self.range(first_phi), "this puts the file in SSA form")
                    .with_hint("give each assignment a register of its own")
            }
            SsaFault::LatePhi(phi) => {
                Diagnostic::error(Code::NotSsa, self.range(phi), "a `phi` must come first in its block")
                    .with_related(self.range(phi - 1), "this comes before it")
            }
            SsaFault::PhiArity { phi, predecessors, listed } => {
                let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
                let message = format!(
                    "this `phi` has {}, but its block has {}",
                    counted(self.layout.instructions[phi].0.read().len(), "operand"),
                    counted(predecessors, "predecessor"),
                );
                (1..).zip(listed).fold(
                    Diagnostic::error(Code::PhiArity, self.range(phi), message),
                    |error, (n, last)| {
                        error.with_related(self.range(last), format!("operand {n} is for the path from here"))
                    },
                )
            }
        }
    }

    fn unset_warning(&self, read: UnsetRead) -> Diagnostic {
        let name = self.layout.registers[read.register];
        let message = match read.is_set_somewhere {
            true => format!("some path reads `{name}` here before anything is assigned to it"),
            false => format!("`{name}` is never assigned"),
        };
        Diagnostic::warning(Code::UnassignedRegister, self.place(read.instruction, name, Role::Read), message)
    }
}
