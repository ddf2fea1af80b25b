//! Chooses a register for each variable.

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
