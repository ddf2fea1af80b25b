//! Checks assembly: its words are well formed, its labels defined, and its registers set before they are read.

use rustc_hash::FxHashSet;

use super::{Verdict, primitive_arity};
use crate::asm::mangle::is_word;
use crate::asm::{Assembly, Instruction, Item, Layout, Liveness, checks, is_slot};

pub(crate) fn validate(assembly: &Assembly) -> Verdict {
    let items = || assembly.lines().map(|line| &line.item);
    let mut labels = FxHashSet::default();
    for label in items().filter_map(Item::defined_label) {
        require!(is_word(label) && !label.starts_with('R'), "`{label}` cannot be a label");
        require!(labels.insert(label), "`{label}` is defined twice");
    }
    labels.extend(&assembly.imports);
    for label in items().filter_map(Item::used_label) {
        require!(labels.contains(label), "`{label}` is not defined");
    }

    let layout = Layout::new([assembly]);
    for register in &layout.registers {
        let is_register = is_word(register) && register.starts_with('R');
        require!(is_register || (assembly.is_ssa && is_slot(register)), "`{register}` cannot be a register");
    }
    require!(assembly.is_ssa || !assembly.has_phi(), "a `phi` is left");
    if let Some(fault) = assembly.is_ssa.then(|| checks::ssa_faults(&layout).into_iter().next()).flatten() {
        return Err(format!("{fault:?}"));
    }
    for (instruction, ..) in &layout.instructions {
        if let Instruction::Call { primitive, operands, .. } = instruction {
            primitive_arity(*primitive, operands.len())?;
        }
    }

    let liveness = Liveness::new(&layout);
    // In SSA a join point reads registers of the code that jumps to it, which is checked from that code's entry.
    let is_entry = |inputs: &[_]| !assembly.is_ssa || !inputs.is_empty();
    for section in assembly.sections.iter().filter(|it| it.lines.iter().any(|it| !matches!(it.item, Item::Data(..)))) {
        let (Item::Label(entry), Item::Instruction(last)) =
            (&section.lines[0].item, &section.lines[section.lines.len() - 1].item)
        else {
            return Err(format!("`{}` must start with a label and end with an instruction", section.symbol));
        };
        require!(!last.falls_through(), "control falls out of `{entry}`");
        let inputs: FxHashSet<&str> = section.inputs.iter().map(|input| input.as_str()).collect();
        for register in
            liveness.live_before(layout.labels[entry.as_str()]).into_iter().filter(|_| is_entry(&section.inputs))
        {
            let register = layout.registers[register];
            require!(inputs.contains(register), "some path from `{entry}` reads `{register}` before it is set");
        }
    }
    Ok(())
}
