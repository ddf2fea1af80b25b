//! Copies that are meant to happen at once.

use rustc_hash::FxHashMap;

use super::Register;

/// Orders `(to, from)` moves so that none overwrites what another has yet to read. A cycle goes through `spare`.
pub(crate) fn sequence(mut moves: Vec<(Register, Register)>, spare: &Register) -> Vec<(Register, Register)> {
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
            ordered.push((spare.clone(), first.clone()));
        }
        let mut to = first;
        while let Some(from) = sources.remove(to) {
            ordered.push((to.clone(), if from == first { spare.clone() } else { from.clone() }));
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
            for (to, from) in
                sequence((0..4).map(|to| (names[to].clone(), names[source(to)].clone())).collect(), &"Rtmp".into())
            {
                values.insert(to, values[&from]);
            }
            assert_eq!(names.each_ref().map(|name| values[name]), [0, 1, 2, 3].map(source));
        }
    }
}
