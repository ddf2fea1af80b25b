//! Shortens a printed type and keeps its shape: its brackets stay paired, and a function keeps its result.

const GAP: &str = "…";

/// From the one that binds loosest.
const SEPARATORS: [&str; 5] = [", ", " -> ", " :: ", " * ", " "];

/// In characters. Rather than squeeze parts into less than this, some are left out.
const LEAST_ROOM: usize = 12;

/// At most `room` characters, or a lone `…`.
pub(crate) fn shortened(ty: &str, room: usize) -> String {
    if width(ty) <= room {
        return ty.to_owned();
    }
    for separator in SEPARATORS {
        let parts = split_outside_brackets(ty, separator);
        if parts.len() > 1 {
            return shortened_parts(&parts, separator, room);
        }
    }
    match bracketed(ty) {
        Some((open, inside, close)) if width(open) + width(close) < room => {
            format!("{open}{}{close}", shortened(inside, room - width(open) - width(close)))
        }
        None if room >= LEAST_ROOM => ty.chars().take(room - 1).chain(GAP.chars()).collect(),
        _ => GAP.to_owned(),
    }
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// As many of the first parts as there is room for, and the last if it is a result or the name of a type.
fn shortened_parts(parts: &[&str], separator: &str, room: usize) -> String {
    let last = parts[parts.len() - 1];
    // Of a type that was cut when it was printed, the last part is not the result.
    let keeps_last = matches!(separator, " -> " | " ") && !last.ends_with(GAP);
    let earlier = &parts[..parts.len() - usize::from(keeps_last)];
    for kept in (0..=earlier.len().min(room)).rev() {
        let mut shown = earlier[..kept].to_vec();
        if kept < earlier.len() {
            shown.push(GAP);
        }
        if keeps_last {
            shown.push(last);
        }
        let widths: Vec<_> = shown.iter().map(|part| width(part)).collect();
        let fits = |share: &usize| {
            let taken: usize = widths.iter().map(|width| width.min(share)).sum();
            taken + (shown.len() - 1) * separator.len() <= room
        };
        if let Some(share) = (LEAST_ROOM.min(room)..=room).rev().find(fits) {
            let parts: Vec<_> = shown.iter().map(|part| shortened(part, share)).collect();
            return parts.join(separator);
        }
    }
    GAP.to_owned()
}

fn split_outside_brackets<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (index, character) in text.char_indices() {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth -= 1,
            _ if depth == 0 && index >= start && text[index..].starts_with(separator) => {
                parts.push(&text[start..index]);
                start = index + separator.len();
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

/// What stands before, inside and after the brackets of `(a * b)` or `_{ a :: b }`.
fn bracketed(text: &str) -> Option<(&str, &str, &str)> {
    let rest = text[text.find(['(', '{'])? + 1..].trim_start();
    let open = &text[..text.len() - rest.len()];
    Some(match rest.strip_suffix([')', '}']).map(str::trim_end) {
        Some(inside) => (open, inside, &rest[inside.len()..]),
        // It was cut when it was printed.
        None => (open, rest, if open.contains('(') { ")" } else { "}" }),
    })
}
