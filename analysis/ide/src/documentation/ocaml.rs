//! Reads the markup of OCaml's doc comments. It never fails: what is not markup is text.

use super::{Block, Inline, Style};

/// Braces that are nested deeper are text.
const MAX_DEPTH: usize = 16;

/// In bytes. A `[` or a backtick that is not closed by then is text, which keeps a comment full of them linear.
const LONGEST_CODE_SPAN: usize = 500;

/// Each tag, what it is shown as, and whether its first word is code.
const TAGS: [(&str, &str, bool); 11] = [
    ("@param", "Parameter", true),
    ("@raise", "Raises", true),
    ("@raises", "Raises", true),
    ("@return", "Returns", false),
    ("@returns", "Returns", false),
    ("@see", "See", false),
    ("@since", "Since", false),
    ("@before", "Before", false),
    ("@deprecated", "Deprecated", false),
    ("@author", "Author", false),
    ("@version", "Version", false),
];

/// What a reference may say that it leads to, as in `{!type:t}` and `{!List.val-map}`.
const REFERENCE_KINDS: [&str; 9] =
    ["val", "type", "module", "exception", "constructor", "const", "field", "recfield", "section"];

pub(super) fn parse(comment: &str) -> Vec<Block> {
    Reader { rest: comment, depth: 0, styles: Vec::new() }.blocks()
}

struct Reader<'a> {
    rest: &'a str,
    /// How many braces are open.
    depth: usize,
    /// Those that are in force.
    styles: Vec<Style>,
}

/// How a block other than a paragraph starts.
#[derive(Clone, Copy)]
enum Opening {
    Code,
    Verbatim,
    Heading,
    List { is_numbered: bool },
    Tag { title: &'static str, names_code: bool },
}

/// What follows `word`, if that stands by itself at the start of `text`.
fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.strip_prefix(word).filter(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
}

/// The marker of a list that is written an item a line.
fn bullet(text: &str) -> Option<&'static str> {
    ["- ", "+ "].into_iter().find(|bullet| text.starts_with(bullet))
}

impl<'a> Reader<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn eat_word(&mut self, word: &str) -> bool {
        after_word(self.rest, word).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// The text before `end`, or all of it, and passes both.
    fn until(&mut self, end: &str) -> &'a str {
        let (before, after) = self.rest.split_once(end).unwrap_or((self.rest, ""));
        self.rest = after;
        before
    }

    fn at_end(&self) -> bool {
        self.rest.is_empty() || (self.depth > 0 && self.rest.starts_with('}'))
    }

    /// Reads what is inside a brace that has been passed, and then its partner.
    fn braced<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let inside = read(self);
        self.depth -= 1;
        self.eat("}");
        inside
    }

    /// The block that starts `text`, with what follows its opening.
    fn opening(&self, text: &'a str) -> Option<(Opening, &'a str)> {
        if text.starts_with('@') {
            let tag = |&(tag, title, names_code)| Some((Opening::Tag { title, names_code }, after_word(text, tag)?));
            return TAGS.iter().find_map(tag);
        }
        let inside = text.strip_prefix('{').filter(|_| self.depth < MAX_DEPTH)?;
        let after_language = inside.strip_prefix('@').map(|it| it.trim_start_matches(char::is_alphanumeric));
        if let Some(code) = after_language.unwrap_or(inside).strip_prefix('[') {
            return Some((Opening::Code, code));
        }
        if let Some(verbatim) = after_word(inside, "v") {
            return Some((Opening::Verbatim, verbatim));
        }
        for (word, is_numbered) in [("ul", false), ("ol", true)] {
            if let Some(items) = inside.strip_prefix(word).filter(|items| items.trim_start().starts_with('{')) {
                return Some((Opening::List { is_numbered }, items));
            }
        }
        let mut title = inside.strip_prefix(|level: char| level.is_ascii_digit())?;
        if let Some(label) = title.strip_prefix(':') {
            title = label.trim_start_matches(|letter: char| letter.is_alphanumeric() || "_-".contains(letter));
        }
        Some((Opening::Heading, after_word(title, "")?))
    }

    fn blocks(&mut self) -> Vec<Block> {
        let mut blocks = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            if self.at_end() {
                return blocks;
            }
            blocks.push(self.block());
        }
    }

    fn block(&mut self) -> Block {
        if let Some(bullet) = bullet(self.rest) {
            let mut items = Vec::new();
            while self.eat(bullet) {
                items.push(vec![Block::Paragraph(self.paragraph())]);
                self.rest = self.rest.trim_start();
            }
            return Block::List { is_numbered: bullet == "+ ", items };
        }
        let Some((opening, rest)) = self.opening(self.rest) else { return Block::Paragraph(self.paragraph()) };
        self.rest = rest;
        match opening {
            Opening::Code => Block::Code(unindented(self.until("]}"))),
            Opening::Verbatim => Block::Verbatim(unindented(self.until("v}"))),
            Opening::Heading => Block::Heading(self.braced(Self::paragraph)),
            Opening::List { is_numbered } => Block::List { is_numbered, items: self.braced(Self::items) },
            Opening::Tag { title, names_code } => Block::Paragraph(self.tag(title, names_code)),
        }
    }

    fn items(&mut self) -> Vec<Vec<Block>> {
        let mut items = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            if !self.eat("{-") && !self.eat("{li") {
                return items;
            }
            items.push(self.braced(Self::blocks));
        }
    }

    fn tag(&mut self, title: &str, names_code: bool) -> Vec<Inline> {
        let mut line = vec![Inline::Style(Style::Bold), Inline::Text(title.to_owned()), Inline::Style(Style::Bold)];
        push_text(&mut line, " ");
        self.rest = self.rest.trim_start();
        let name = self.rest.split(|it: char| it.is_whitespace() || "[{}".contains(it)).next().unwrap_or_default();
        if names_code && !name.is_empty() {
            self.eat(name);
            line.push(Inline::Code(name.to_owned()));
            push_text(&mut line, ":");
        }
        self.inlines(&mut line);
        // It has no description.
        line.pop_if(|last| matches!(last, Inline::Text(text) if text == ":" || text == " "));
        line
    }

    fn paragraph(&mut self) -> Vec<Inline> {
        let mut line = Vec::new();
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        self.inlines(&mut line);
        line
    }

    /// Up to a blank line, another block, or a brace that closes.
    fn inlines(&mut self, line: &mut Vec<Inline>) {
        // A tag is one only at the start of a word.
        while !self.at_end() && (self.rest.starts_with('@') || self.opening(self.rest).is_none()) {
            let next = self.rest.trim_start();
            let space = &self.rest[..self.rest.len() - next.len()];
            if space.is_empty() {
                self.inline(line);
                continue;
            }
            let line_ends = space.matches('\n').count();
            if line_ends > 1 || (line_ends == 1 && bullet(next).is_some()) || self.opening(next).is_some() {
                return;
            }
            self.rest = next;
            if !self.at_end() {
                push_text(line, if line_ends == 1 { "\n" } else { " " });
            }
        }
    }

    fn inline(&mut self, line: &mut Vec<Inline>) {
        if let Some(code) = self.code_span() {
            return line.push(code);
        }
        if self.rest.starts_with('{') && self.depth < MAX_DEPTH {
            return self.markup(line);
        }
        if self.rest.strip_prefix('\\').is_some_and(|rest| rest.starts_with(['{', '}', '[', ']', '@'])) {
            self.eat("\\");
        }
        let (character, rest) = self.rest.split_at(self.rest.ceil_char_boundary(1));
        push_text(line, character);
        self.rest = rest;
    }

    fn code_span(&mut self) -> Option<Inline> {
        let near = &self.rest[..self.rest.floor_char_boundary(LONGEST_CODE_SPAN)];
        let is_quoted = near.starts_with('`');
        let end = if is_quoted { near[1..].find('`')? + 1 } else { closing_bracket(near)? };
        let code = near[1..end].lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let code = match (is_quoted, code.trim().is_empty()) {
            (true, true) => return None,
            (true, false) => Inline::Quoted(code),
            // Whoever writes `[]` means the empty list.
            (false, true) => Inline::Code("[]".to_owned()),
            (false, false) => Inline::Code(code.replace("\\[", "[").replace("\\]", "]")),
        };
        self.rest = &self.rest[end + 1..];
        Some(code)
    }

    /// At a `{` that starts no block.
    fn markup(&mut self, line: &mut Vec<Inline>) {
        if self.eat_word("{b") {
            self.styled(Style::Bold, line);
        } else if self.eat_word("{i") || self.eat_word("{e") {
            self.styled(Style::Italic, line);
        } else if self.eat_word("{C") || self.eat_word("{L") || self.eat_word("{R") {
            self.braced(|reader| reader.inlines(line));
        } else if let Some(script) = ["{^", "{_"].into_iter().find(|script| self.eat(script)) {
            push_text(line, &script[1..]);
            self.rest = self.rest.trim_start();
            self.braced(|reader| reader.inlines(line));
        } else if self.eat("{!") {
            match reference_name(self.until("}")) {
                name if name.is_empty() => push_text(line, "{!}"),
                name => line.push(Inline::Code(name)),
            }
        } else if self.eat("{:") {
            push_words(line, self.until("}"));
        } else if self.eat("{{!") {
            self.until("}");
            self.rest = self.rest.trim_start();
            self.braced(|reader| reader.inlines(line));
        } else if self.eat("{{:") {
            let address = self.until("}");
            self.rest = self.rest.trim_start();
            self.braced(|reader| reader.inlines(line));
            push_text(line, " (");
            push_words(line, address);
            push_text(line, ")");
        } else {
            self.literal_braces(line);
        }
    }

    fn styled(&mut self, style: Style, line: &mut Vec<Inline>) {
        if self.styles.contains(&style) {
            return self.braced(|reader| reader.inlines(line));
        }
        line.push(Inline::Style(style));
        let opened = line.len();
        self.styles.push(style);
        self.braced(|reader| reader.inlines(line));
        self.styles.pop();
        if line.len() == opened {
            line.pop();
        } else {
            line.push(Inline::Style(style));
        }
    }

    /// Such as those of a record, whose `}` must not close the markup around them.
    fn literal_braces(&mut self, line: &mut Vec<Inline>) {
        let start = self.rest;
        self.eat("{");
        push_text(line, "{");
        self.braced(|reader| reader.inlines(line));
        if let Some(inside) = start[..start.len() - self.rest.len()].strip_suffix('}') {
            push_text(line, if inside.ends_with(char::is_whitespace) { " }" } else { "}" });
        }
    }
}

fn push_text(line: &mut Vec<Inline>, text: &str) {
    match line.last_mut() {
        Some(Inline::Text(last)) => *last += text,
        _ => line.push(Inline::Text(text.to_owned())),
    }
}

fn push_words(line: &mut Vec<Inline>, text: &str) {
    push_text(line, &text.split_whitespace().collect::<Vec<_>>().join(" "));
}

/// Where the `[` that starts `text` is closed.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (index, character) in text.strip_prefix('[')?.char_indices() {
        let is_escaped = text[..=index].ends_with('\\');
        match character {
            '[' if !is_escaped => depth += 1,
            ']' if !is_escaped && depth == 0 => return Some(index + 1),
            ']' if !is_escaped => depth -= 1,
            _ => {}
        }
    }
    None
}

fn reference_name(reference: &str) -> String {
    let without_kind = |part| match str::split_once(part, [':', '-']) {
        Some((kind, name)) if REFERENCE_KINDS.contains(&kind) => name,
        _ => part,
    };
    let words = reference.split_whitespace().collect::<Vec<_>>().join(" ");
    words.split('.').map(without_kind).collect::<Vec<_>>().join(".")
}

/// Without blank lines at its ends, or the indentation that all its lines share.
fn unindented(code: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let lines: Vec<_> = code.trim_end().lines().collect();
    // The first line starts after the opening brace, so its indentation tells nothing.
    let later = lines.iter().skip(1).filter(|line| !line.trim().is_empty());
    let shared = later.map(|line| indentation(line)).min().unwrap_or(0);
    let mut unindented: Vec<_> = lines.iter().map(|line| &line[indentation(line).min(shared)..]).collect();
    if let Some(first) = unindented.first_mut() {
        *first = first.trim_start();
    }
    unindented.join("\n").trim_start_matches('\n').to_owned()
}
