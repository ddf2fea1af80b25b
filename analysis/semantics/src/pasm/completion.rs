//! Completion of mnemonics, labels and registers. A half-typed line has no tree, so its words tell what may follow.

use cutaway_syntax::SyntaxKind;
use rustc_hash::FxHashSet;

use super::read::{Listing, Role};
use crate::cursor::Cursor;
use crate::{CompletionKind, Suggestion, Suggestions};

/// Each with its form and what it does.
type Mnemonics = &'static [(&'static str, &'static str, &'static str)];

const INSTRUCTIONS: Mnemonics = &[
    ("jmp", "jmp label", "Jumps to a label, or with `*Ri` to the address in a register."),
    ("jeq", "jeq Ri, Rj, label", "Jumps if Ri equals Rj."),
    ("jg", "jg Ri, Rj, label", "Jumps if Ri is greater than Rj."),
    ("push", "push Ri", "Pushes Ri on the stack."),
    ("pop", "pop Ri", "Pops the top of the stack into Ri."),
    ("halt", "halt Ri", "Prints Ri and ends the run."),
    ("abort", "abort Ri", "Ends the run, with Ri as an uncaught exception."),
    ("call", "call name(Rj, …)", "Calls a primitive of the runtime."),
];
const DATA: Mnemonics = &[
    ("data", "data 1, 2, …", "Words of static memory."),
    ("closure", "closure label", "A static closure, with no free variables."),
    ("string", "string \"…\"", "A static string."),
    ("float", "float 1.5", "A static float."),
    ("location", "location \"file\", line, column", "A static block of a file's name, a line and a column."),
];
const OPERATIONS: Mnemonics = &[
    ("phi", "Ri = phi(Rj, Rk, …)", "The operand of the path that was taken."),
    ("wrap", "Ri = wrap Rj", "Rj cut to 63 bits."),
    ("alloc", "Ri = alloc N, TAG", "A new block of N words, filled with 0."),
    ("call", "Ri = call name(Rj, …)", "The result of a primitive of the runtime."),
];
const OPERATORS: Mnemonics = &[
    ("and", "Ri = Rj and Rk", "The bits that are set in both."),
    ("or", "Ri = Rj or Rk", "The bits that are set in either."),
    ("xor", "Ri = Rj xor Rk", "The bits in which they differ."),
];
const REGISTERS: &[Role] = &[Role::Written, Role::Read];

pub(super) fn completions(listing: &Listing, cursor: Cursor<'_>) -> Option<Suggestions> {
    let is_letter = |letter: char| letter.is_alphanumeric() || "_.$'@".contains(letter);
    let word = cursor.word(is_letter)?;
    let line = cursor.line_before(word.range.start());
    let is_comment = cursor.touched_token().is_some_and(|token| token.kind() == SyntaxKind::Comment);
    let defines_label = cursor.parsed.text()[word.range.end().into()..].starts_with(':');
    if is_comment || defines_label || line.contains('"') {
        return None;
    }
    let statement = line.rsplit(':').next()?.trim();
    let words: Vec<_> = statement.split(|it| !is_letter(it)).filter(|word| !word.is_empty()).collect();
    let follows_word = statement.ends_with(is_letter);
    let (mnemonics, roles): (&[Mnemonics], &[Role]) = match words[..] {
        [] if statement.is_empty() && line.contains(':') => (&[INSTRUCTIONS, DATA], REGISTERS),
        [] if statement.is_empty() => (&[INSTRUCTIONS], REGISTERS),
        ["jmp" | "closure"] if follows_word => (&[], &[Role::CodeLabel]),
        ["jg" | "jeq", _, _] if !follows_word => (&[], &[Role::CodeLabel]),
        [target] if target.starts_with('R') && statement.ends_with('=') && !statement.starts_with('*') => {
            (&[OPERATIONS], &[Role::Written, Role::Read, Role::CodeLabel, Role::DataLabel])
        }
        [_, left] if left.starts_with('R') && follows_word && statement.contains('=') => (&[OPERATORS], &[]),
        ["data" | "float" | "location", ..] | [_, "alloc", ..] => return None,
        [.., "push" | "pop" | "halt" | "abort" | "jg" | "jeq" | "wrap" | "and" | "or" | "xor"] => (&[], REGISTERS),
        _ if follows_word => return None,
        _ => (&[], REGISTERS),
    };

    let mnemonics = mnemonics.iter().copied().flatten().map(|&(name, form, explanation)| Suggestion {
        detail: Some(form.to_owned()),
        ..Suggestion::explained(name, CompletionKind::Instruction, explanation)
    });
    let mut mentions: Vec<_> = (listing.mentions.iter())
        .filter(|it| roles.contains(&it.role) && it.range != word.range && word.starts(&it.name))
        .collect();
    mentions.sort_by_key(|it| u32::from(it.range.start()).abs_diff(cursor.offset.into()));
    let mut seen = FxHashSet::default();
    let names = mentions.into_iter().filter(|it| seen.insert(&it.name)).map(|mention| {
        let kind = if REGISTERS.contains(&mention.role) { CompletionKind::Variable } else { CompletionKind::Label };
        Suggestion::new(mention.name.clone(), kind)
    });
    Some(word.suggest(mnemonics.chain(names)))
}
