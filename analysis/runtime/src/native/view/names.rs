//! A name for each value of a function, from the register that it came from.

use cutaway_lowering::asm::Item;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::native::catalog::Catalog;
use crate::native::ir::Function;

/// The second value of a name is `x'`, and the third `x'2`: inlining brings together the names of several functions.
pub(super) fn names_of_values(function: &Function<'_>, uses: &[u32], catalog: &Catalog<'_>) -> Vec<String> {
    let (mut names, mut counts) = (vec![String::new(); function.variables.len()], FxHashMap::default());
    let mut registers = FxHashMap::default();
    let (receivers, mut inherited) = (function.receivers(), FxHashMap::default());
    for value in function.blocks.iter().flat_map(|block| block.defined_values()) {
        let variable = function.variables[value];
        let (name, owner) = variable.register.split_once('.').unwrap_or((variable.register, ""));
        let registers = registers.entry(owner).or_insert_with(|| registers_of(owner, catalog));
        let name = without_version(name, registers).strip_prefix(['R', '@']).unwrap_or("_");
        // A variable keeps its name from block to block.
        let number = inherited.get(&(value, name)).copied().unwrap_or_else(|| {
            let count = counts.entry((name, variable.is_unboxed)).or_insert(0);
            std::mem::replace(count, *count + usize::from(uses[value] > 0))
        });
        receivers.of(value).for_each(|parameter| _ = inherited.entry((parameter, name)).or_insert(number));
        names[value] = match number {
            0 => name.to_owned(),
            1 => format!("{name}'"),
            _ => format!("{name}'{number}"),
        };
    }
    names
}

/// `ssa` numbers a register that is assigned more than once, from 1.
fn without_version<'a>(name: &'a str, registers: &FxHashSet<&str>) -> &'a str {
    let is_numbered = |stem: &&str| ["1", "2"].iter().all(|it| registers.contains(&*format!("{stem}_{it}")));
    let stem = name.trim_end_matches(|it: char| it.is_ascii_digit()).strip_suffix('_');
    stem.filter(is_numbered).unwrap_or(name)
}

/// Those of a top-level function, without the `.owner` that ends each.
fn registers_of<'a>(owner: &str, catalog: &Catalog<'a>) -> FxHashSet<&'a str> {
    let sections = catalog.section(owner).map_or(&[][..], |root| catalog.families[catalog.code[root].family].sections);
    let written = sections.iter().flat_map(|section| &section.lines).filter_map(|line| match &line.item {
        Item::Instruction(instruction) => instruction.written()?.split('.').next(),
        _ => None,
    });
    written.collect()
}
