//! Turns source names into labels. Different names give different labels, whatever else the program holds.
//!
//! `$` starts an escape, and no escape is the start of another: `x'` is `x$prime`, and `fact/2` is `fact$2`.

use std::fmt::Write;

use smol_str::format_smolstr;

use super::{ENTRY, Label};
use crate::Symbol;

const RESERVED: &str =
    "abort alloc and call closure cont data float halt jeq jg jmp location or phi pop push string wrap xor";

const ESCAPES: [(char, &str); 19] = [
    ('\'', "prime"),
    ('!', "bang"),
    ('#', "hash"),
    ('$', "dollar"),
    ('%', "percent"),
    ('&', "amp"),
    ('*', "star"),
    ('+', "plus"),
    ('-', "minus"),
    ('.', "dot"),
    ('/', "slash"),
    (':', "colon"),
    ('<', "less"),
    ('=', "equal"),
    ('>', "greater"),
    ('?', "query"),
    ('@', "at"),
    ('^', "caret"),
    ('|', "bar"),
];

pub fn global(name: &str) -> Label {
    let mut label = match name.chars().next() {
        Some('R') => "$",
        Some('0'..='9') | None => "$_",
        _ => "",
    }
    .to_owned();
    // Only a module's dot stays: any other could be taken for the one in `fact.k1`.
    let module_dot = name.find('.').filter(|_| is_capitalised(name));
    for (at, character) in name.char_indices() {
        let rest = &name[at + character.len_utf8()..];
        if character.is_ascii_alphanumeric() || character == '_' || Some(at) == module_dot {
            label.push(character);
        } else if character == '/' && rest.starts_with(|next: char| next.is_ascii_digit()) {
            label.push('$');
        } else if let Some((_, word)) = ESCAPES.iter().find(|(escaped, _)| *escaped == character) {
            label.extend(["$", word]);
        } else {
            write!(label, "$u{:x}_", u32::from(character)).expect("a string takes any text");
        }
    }
    if name == ENTRY || RESERVED.split(' ').any(|word| word == name) {
        label.push('$');
    }
    label.into()
}

pub fn code(symbol: &Symbol) -> Label {
    with_suffix(&symbol.owner, &symbol.suffix())
}

/// The static closure of closed code.
pub(crate) fn closure(symbol: &Symbol) -> Label {
    with_suffix(&symbol.owner, &(symbol.suffix() + ".closure"))
}

fn with_suffix(owner: &str, suffix: &str) -> Label {
    // What belongs to a global called `List` must differ from the members of the module `List`.
    let looks_like_module = !suffix.is_empty() && is_capitalised(owner) && !owner.contains('.');
    format_smolstr!("{}{}{suffix}", global(owner), if looks_like_module { "$" } else { "" })
}

fn is_capitalised(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
}

pub(crate) fn is_word(word: &str) -> bool {
    word.starts_with(|first: char| !first.is_ascii_digit())
        && word.chars().all(|character| character.is_ascii_alphanumeric() || "_.$".contains(character))
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::Root;

    #[test]
    fn labels_stay_readable() {
        let labels = ["List.map", "Stdlib.@", "fact/2", "x'", "main", "Random.int", "λ"].map(global);
        assert_eq!(labels, ["List.map", "Stdlib.$at", "fact$2", "x$prime", "main$", "$Random.int", "$u3bb_"]);
    }

    #[test]
    fn awkward_names_never_share_a_label() {
        let names =
            "f f.k1 f.init f.closure List List.k1 List.init List.k1.k1 main main$ R $R 2 /2 $2 / f' f$prime jmp";
        let mut seen = FxHashSet::from_iter([Label::from(ENTRY)]);
        for name in names.split(' ') {
            for root in [Root::Function, Root::Curried, Root::Initializer] {
                let symbol = Symbol::new(&name.into(), root);
                for label in [code(&symbol), closure(&symbol), code(&symbol.child("k1".into()))] {
                    assert!(is_word(&label) && !label.starts_with('R'), "{label}");
                    assert!(seen.insert(label.clone()), "{label}");
                }
            }
        }
    }
}
