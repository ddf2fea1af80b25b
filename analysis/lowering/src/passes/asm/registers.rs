//! Chooses a register for each variable, and orders moves that are meant to happen at once.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use crate::asm::Register;
use crate::names::{Namer, plain_word};
use crate::passes::name;

/// Holds code that is about to be stored or jumped to.
pub(super) const CODE: Register = Register::new_static("Rcode");
/// Holds a value from one instruction to the next few.
pub(super) const SCRATCH: Register = Register::new_static("Rtmp");

/// Registers go by name, so a variable keeps its register in each continuation that it is copied to.
pub(super) struct Registers {
    chosen: FxHashMap<SmolStr, Register>,
    namer: Namer,
}

impl Registers {
    pub(super) fn new() -> Self {
        let fixed = [name::CONTINUATION, name::CLOSURE, name::CODE];
        Self {
            chosen: fixed.iter().map(|&name| (name.into(), format_smolstr!("R{name}"))).collect(),
            namer: Namer::avoiding(fixed.into_iter().chain(["handler", "tmp"])),
        }
    }

    pub(super) fn of(&mut self, name: &SmolStr) -> Register {
        let register = self.chosen.entry(name.clone()).or_insert_with(|| {
            let mut word = plain_word(name);
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            if stem != word && matches!(stem, "arg" | "minus") {
                word.push('_');
            }
            format_smolstr!("R{}", self.namer.fresh(&word))
        });
        register.clone()
    }
}

/// The register that never holds anything but this integer.
pub(super) fn for_integer(value: i64) -> Register {
    format_smolstr!("R{}{}", if value < 0 { "minus" } else { "" }, value.unsigned_abs())
}

/// Orders `(to, from)` moves so that none overwrites what another has yet to read. A cycle goes through [`SCRATCH`].
pub(super) fn sequence(mut moves: Vec<(Register, Register)>) -> Vec<(Register, Register)> {
    moves.retain(|(to, from)| to != from);
    let mut sources: FxHashMap<&Register, &Register> = moves.iter().map(|(to, from)| (to, from)).collect();
    let mut readers: FxHashMap<&Register, usize> = FxHashMap::default();
    moves.iter().for_each(|(_, from)| *readers.entry(from).or_default() += 1);

    let mut ordered = Vec::new();
    for (first, _) in &moves {
        // Each move may free its source to be written next.
        let mut to = first;
        while readers.get(to).is_none_or(|&count| count == 0)
            && let Some(from) = sources.remove(to)
        {
            ordered.push((to.clone(), from.clone()));
            readers.entry(from).and_modify(|count| *count -= 1);
            to = from;
        }
    }
    for (first, _) in &moves {
        if sources.contains_key(first) {
            ordered.push((SCRATCH, first.clone()));
        }
        let mut to = first;
        while let Some(from) = sources.remove(to) {
            ordered.push((to.clone(), if from == first { SCRATCH } else { from.clone() }));
            to = from;
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_assignment_of_four_registers_happens_at_once() {
        let names = ["Ra", "Rb", "Rc", "Rd"].map(Register::new_static);
        for choice in 0..256 {
            let source = |to: usize| (choice >> (2 * to)) & 3;
            let mut values: FxHashMap<Register, usize> = names.iter().cloned().zip(0..).collect();
            for (to, from) in sequence((0..4).map(|to| (names[to].clone(), names[source(to)].clone())).collect()) {
                values.insert(to, values[&from]);
            }
            assert_eq!(names.each_ref().map(|name| values[name]), [0, 1, 2, 3].map(source));
        }
    }
}
