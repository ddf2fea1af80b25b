//! Where strings, comments and attributes end. Each can hold the others, and none has a limit on its length.

use rustc_hash::{FxHashMap, FxHashSet};

/// Remembers what is never closed. Without that, a file full of openers would be read to its end once for each.
///
/// Recovery lexes shorter copies of one text, which their lengths tell apart.
#[derive(Default)]
pub(super) struct Ends {
    /// The starts of comments and attributes that stay open, each with the text's length.
    left_open: FxHashSet<(usize, usize)>,
    /// By the text's length.
    closers: FxHashMap<usize, Closers>,
}

/// The last `|tag}` of each tag, in the text after `from`.
struct Closers {
    from: usize,
    last: FxHashMap<String, usize>,
}

/// The `{tag|` that opens a quoted string.
pub(super) struct QuotedOpener<'text> {
    tag: &'text str,
    end: usize,
}

impl Ends {
    /// Comments nest, and a `*)` in a string inside one does not close it.
    pub(super) fn comment(&mut self, text: &str, start: usize) -> Option<usize> {
        self.nested(text, start, b"(*", b"*)")
    }

    pub(super) fn attribute(&mut self, text: &str, start: usize) -> Option<usize> {
        self.nested(text, start, b"[", b"]")
    }

    fn nested(&mut self, text: &str, start: usize, opener: &[u8], closer: &[u8]) -> Option<usize> {
        if self.left_open.contains(&(start, text.len())) {
            return None;
        }
        let mut open = vec![start];
        let mut offset = start + opener.len();
        while offset < text.len() {
            let rest = &text.as_bytes()[offset..];
            if rest.starts_with(opener) {
                open.push(offset);
                offset += opener.len();
            } else if rest.starts_with(closer) {
                open.pop();
                offset += closer.len();
                if open.is_empty() {
                    return Some(offset);
                }
            } else {
                offset = self.after_piece(text, offset).unwrap_or(text.len());
            }
        }
        self.left_open.extend(open.into_iter().map(|start| (start, text.len())));
        None
    }

    /// The end of the piece at `offset` in which no bracket counts.
    fn after_piece(&mut self, text: &str, offset: usize) -> Option<usize> {
        match &text.as_bytes()[offset..] {
            [b'(', b'*', ..] => self.comment(text, offset),
            [b'"', ..] => string_end(text, offset),
            [b'{', ..] => match quoted_opener(text, after_extension_name(text, offset + 1)) {
                Some(opener) => self.quoted_string(text, &opener),
                None => Some(offset + 1),
            },
            [b'\'', b'\\', _, b'\'', ..] => Some(offset + 4),
            [b'\'', _, b'\'', ..] => Some(offset + 3),
            [first, ..] if first.is_ascii_alphabetic() => Some(word_end(text, offset)),
            _ => Some(offset + 1),
        }
    }

    pub(super) fn quoted_string(&mut self, text: &str, opener: &QuotedOpener<'_>) -> Option<usize> {
        let known = self.closers.get(&text.len()).filter(|closers| closers.from <= opener.end);
        if known.is_some_and(|closers| closers.last.get(opener.tag).is_none_or(|&last| last < opener.end)) {
            return None;
        }
        let closer = format!("|{}}}", opener.tag);
        let Some(index) = text[opener.end..].find(&closer) else {
            self.closers.insert(text.len(), Closers::after(text, opener.end));
            return None;
        };
        Some(opener.end + index + closer.len())
    }
}

impl Closers {
    fn after(text: &str, from: usize) -> Self {
        let mut last = FxHashMap::default();
        for (index, _) in text[from..].match_indices('|') {
            let bar = from + index;
            let end = tag_end(text, bar + 1);
            if text.as_bytes().get(end) == Some(&b'}') {
                last.insert(text[bar + 1..end].to_owned(), bar);
            }
        }
        Self { from, last }
    }
}

fn end_of(text: &str, start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start + text.as_bytes()[start..].iter().take_while(|&&byte| belongs(byte)).count()
}

pub(super) fn word_end(text: &str, start: usize) -> usize {
    end_of(text, start, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''))
}

pub(super) fn tag_end(text: &str, start: usize) -> usize {
    end_of(text, start, |byte| byte.is_ascii_lowercase() || byte == b'_')
}

/// Passes over the `%name ` of `{%name tag|`.
fn after_extension_name(text: &str, start: usize) -> usize {
    let name = end_of(text, start, |byte| byte == b'%');
    let name_end = end_of(text, name, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.'));
    if name == start || name_end == name {
        return start;
    }
    end_of(text, name_end, |byte| matches!(byte, b' ' | b'\t'))
}

/// `tag_start` is just after a `{`.
pub(super) fn quoted_opener(text: &str, tag_start: usize) -> Option<QuotedOpener<'_>> {
    let bar = tag_end(text, tag_start);
    if text.as_bytes().get(bar) != Some(&b'|') {
        return None;
    }
    Some(QuotedOpener { tag: &text[tag_start..bar], end: bar + 1 })
}

pub(super) fn string_end(text: &str, start: usize) -> Option<usize> {
    let mut offset = start + 1;
    loop {
        match text.as_bytes().get(offset)? {
            b'"' => return Some(offset + 1),
            b'\\' => offset += 2,
            _ => offset += 1,
        }
    }
}
