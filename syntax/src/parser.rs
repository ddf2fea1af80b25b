//! The machinery of the recursive-descent parsers: tokens on demand, markers, errors and the nesting limit.

use rowan::TextRange;

use crate::builder::TreeBuilder;

use crate::{ItemSyntax, MAX_NESTING, SyntaxError, SyntaxErrorKind, SyntaxKind};

/// Bounds the height of a tree whose brackets, operators and forms are each within the limit.
const MAX_HEIGHT: u32 = 6 * MAX_NESTING;

pub(crate) trait Lexer {
    /// The token at `start`, which is before the end of `text`.
    fn token(&mut self, text: &str, start: usize) -> Lexed;
}

pub(crate) struct Lexed {
    pub(crate) kind: SyntaxKind,
    pub(crate) end: usize,
    /// The offset up to which the text decided this token.
    pub(crate) examined: usize,
    pub(crate) error: Option<Box<SyntaxError>>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
}

/// The ways to nest, each counted on its own: `(fun x -> (fun y -> …))` is two deep, not four.
#[derive(Clone, Copy)]
pub(crate) enum Nesting {
    Bracket,
    Operator,
    Form,
}

enum Event {
    /// `wrapper` is a later `Start` whose node turned out to begin here too.
    Start {
        kind: Option<SyntaxKind>,
        wrapper: Option<u32>,
    },
    Token,
    Finish,
}

/// A node that has been started.
pub(crate) struct Marker(u32);

/// A node that has been finished.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    event: u32,
    pub(crate) kind: SyntaxKind,
}

pub(crate) struct Parser<'a, Context> {
    /// The language's own state.
    pub(crate) context: Context,
    text: &'a str,
    lexer: &'a mut dyn Lexer,
    start: usize,
    lexed_to: usize,
    pub(crate) examined: usize,
    /// Every token lexed so far, and the indices of those that are not trivia.
    tokens: Vec<Token>,
    significant: Vec<u32>,
    position: usize,
    current: SyntaxKind,
    token_errors: Vec<SyntaxError>,
    events: Vec<Event>,
    depths: [u32; 3],
    /// The closing tokens that unfinished constructs wait for, at which skipping stops.
    awaited: Vec<u32>,
    /// The first error. Later ones in the same item are mostly its echoes.
    pub(crate) error: Option<SyntaxError>,
    unsupported: Vec<SyntaxError>,
    stop_at_error: bool,
    stopped: bool,
}

impl<'a, Context> Parser<'a, Context> {
    pub(crate) fn new(
        text: &'a str,
        start: usize,
        lexer: &'a mut dyn Lexer,
        context: Context,
        stop_at_error: bool,
    ) -> Self {
        let mut parser = Self {
            context,
            text,
            lexer,
            start,
            lexed_to: start,
            examined: start,
            tokens: Vec::with_capacity(128),
            significant: Vec::with_capacity(64),
            position: 0,
            current: SyntaxKind::Eof,
            token_errors: Vec::new(),
            events: Vec::with_capacity(192),
            depths: [0; 3],
            awaited: vec![0; SyntaxKind::ALL.len()],
            error: None,
            unsupported: Vec::new(),
            stop_at_error,
            stopped: false,
        };
        parser.current = parser.nth(0);
        parser
    }

    pub(crate) fn current(&self) -> SyntaxKind {
        self.current
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current == kind
    }

    pub(crate) fn nth(&mut self, ahead: usize) -> SyntaxKind {
        while self.significant.len() <= self.position + ahead && !self.stopped {
            if self.lexed_to == self.text.len() {
                self.examined = self.examined.max(self.lexed_to);
                return SyntaxKind::Eof;
            }
            let lexed = self.lexer.token(self.text, self.lexed_to);
            if !lexed.kind.is_trivia() {
                self.significant.push(self.tokens.len() as u32);
            }
            self.tokens.push(Token { kind: lexed.kind, range: crate::range(self.lexed_to, lexed.end) });
            self.token_errors.extend(lexed.error.map(|error| *error));
            self.lexed_to = lexed.end;
            self.examined = self.examined.max(lexed.examined);
        }
        if self.stopped { SyntaxKind::Eof } else { self.significant_token(self.position + ahead).kind }
    }

    fn significant_token(&self, index: usize) -> Token {
        match self.significant.get(index) {
            Some(&token) => self.tokens[token as usize],
            None => Token { kind: SyntaxKind::Eof, range: crate::range(self.lexed_to, self.lexed_to) },
        }
    }

    pub(crate) fn range(&self) -> TextRange {
        self.significant_token(self.position).range
    }

    pub(crate) fn text(&self) -> &'a str {
        &self.text[self.range()]
    }

    /// How much white space stands before the current token on its line, if nothing else does. It looks at nothing
    /// before the item.
    pub(crate) fn indentation(&self) -> Option<usize> {
        let before = &self.text[self.start..self.range().start().into()];
        let earlier_lines = before.trim_end_matches([' ', '\t']);
        let starts_file = self.start == 0 && earlier_lines.is_empty();
        if !starts_file && !earlier_lines.ends_with(['\n', '\r']) {
            return None;
        }
        Some(before.len() - earlier_lines.len())
    }

    pub(crate) fn previous(&self) -> Token {
        self.significant_token(self.position.saturating_sub(1))
    }

    /// The tokens taken so far, without trivia.
    pub(crate) fn taken(&self) -> impl Iterator<Item = Token> {
        (0..self.position).map(|index| self.significant_token(index))
    }

    pub(crate) fn bump(&mut self) {
        if self.at(SyntaxKind::Eof) {
            return;
        }
        let token_error = self.take_token_error();
        self.events.push(Event::Token);
        self.position += 1;
        if let Some(error) = token_error {
            self.report(error);
        }
        self.current = self.nth(0);
    }

    fn take_token_error(&mut self) -> Option<SyntaxError> {
        let due = self.token_errors.first()?.range.start() < self.range().end();
        due.then(|| self.token_errors.remove(0))
    }

    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    pub(crate) fn expect(&mut self, kind: SyntaxKind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("`{}`", kind.text().unwrap_or_default()));
        }
        found
    }

    pub(crate) fn expected(&mut self, what: &str) {
        let error = self.expectation(what);
        self.report(error);
    }

    /// The error for something missing here. If the next token is bad in itself, that says more.
    pub(crate) fn expectation(&mut self, what: &str) -> SyntaxError {
        if let Some(error) = self.take_token_error() {
            error
        } else if self.at(SyntaxKind::Eof) {
            let previous = self.previous().range;
            SyntaxError::malformed(previous, format!("expected {what} after {}", quote(&self.text[previous])))
        } else {
            SyntaxError::malformed(self.range(), format!("expected {what}, but found {}", quote(self.text())))
        }
    }

    pub(crate) fn report(&mut self, error: SyntaxError) {
        if self.error.is_none() {
            self.error = Some(error);
        }
        if self.stop_at_error {
            self.stop();
        }
    }

    /// From here on the input seems to have ended, so every rule returns.
    fn stop(&mut self) {
        self.stopped = true;
        self.current = SyntaxKind::Eof;
    }

    /// Names a feature that is left out, at the current token and once for each item.
    pub(crate) fn unsupported(&mut self, features: &str) {
        let message = format!("{features} are not supported");
        if self.unsupported.iter().all(|earlier| earlier.message != message) {
            self.unsupported.push(SyntaxError::new(SyntaxErrorKind::Unsupported, self.range(), message));
        }
    }

    /// Takes the current token, runs `inside`, and then takes `closer`, skipping to it if need be.
    /// Tells whether it was there.
    pub(crate) fn enclosed(&mut self, closer: SyntaxKind, inside: impl FnOnce(&mut Self)) -> bool {
        let opener = self.range();
        self.bump();
        self.awaited[closer as usize] += 1;
        inside(self);
        if !self.at(closer) {
            let closer_text = closer.text().unwrap_or_default();
            let mut error = self.expectation(&format!("`{closer_text}`"));
            if error.range != opener && error.message.starts_with("expected") {
                error.related = Some((opener, format!("this {} needs its `{closer_text}`", quote(&self.text[opener]))));
            }
            self.report(error);
            self.skip_until(|parser| {
                parser.awaited[parser.current as usize] > 0
                    || matches!(parser.current, SyntaxKind::SemiSemi | SyntaxKind::LetKw)
            });
        }
        self.awaited[closer as usize] -= 1;
        self.eat(closer)
    }

    pub(crate) fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        let skipped = self.start();
        let before = self.position;
        while !self.at(SyntaxKind::Eof) && !stop(self) {
            self.bump();
        }
        if self.position > before {
            self.finish(skipped, SyntaxKind::Error);
        }
    }

    pub(crate) fn nested<T>(&mut self, nesting: Nesting, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.nested_by(nesting, 1, inside)
    }

    pub(crate) fn nested_by<T>(&mut self, nesting: Nesting, levels: u32, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.depths[nesting as usize] += levels;
        self.check_depth(nesting, 0);
        let result = inside(self);
        self.depths[nesting as usize] -= levels;
        result
    }

    /// `more` counts the levels that a loop has built, as for `a + b + c`.
    pub(crate) fn check_depth(&mut self, nesting: Nesting, more: u32) {
        if self.depths[nesting as usize] + more > MAX_NESTING && !self.stopped {
            self.error = Some(too_deep(self.previous().range));
            self.stop();
        }
    }

    pub(crate) fn is_too_deep(&self) -> bool {
        self.error.as_ref().is_some_and(|error| error.kind == SyntaxErrorKind::TooDeep)
    }

    /// A marker that is never finished leaves no node.
    pub(crate) fn start(&mut self) -> Marker {
        self.events.push(Event::Start { kind: None, wrapper: None });
        Marker(self.events.len() as u32 - 1)
    }

    /// Starts a node around one that is finished.
    pub(crate) fn wrap(&mut self, node: Node) -> Marker {
        let marker = self.start();
        if let Event::Start { wrapper, .. } = &mut self.events[node.event as usize] {
            *wrapper = Some(marker.0);
        }
        marker
    }

    pub(crate) fn finish(&mut self, marker: Marker, kind: SyntaxKind) -> Node {
        self.events[marker.0 as usize] = Event::Start { kind: Some(kind), wrapper: None };
        self.events.push(Event::Finish);
        Node { event: marker.0, kind }
    }

    pub(crate) fn node(&mut self, kind: SyntaxKind, inside: impl FnOnce(&mut Self)) -> Node {
        let marker = self.start();
        inside(self);
        self.finish(marker, kind)
    }

    /// Like [`Self::into_item`], but an item that is too deep is one token, up to the end of the parser's text.
    pub(crate) fn into_item_or_refusal(self, builder: &mut TreeBuilder) -> ItemSyntax {
        match self.error.clone() {
            Some(error) if self.is_too_deep() => flat_item(self.text, self.start, self.text.len(), error),
            _ => self.into_item(builder),
        }
    }

    /// The tree of all that was taken. If that is nothing, it holds the trivia up to the end of the text.
    pub(crate) fn into_item(mut self, builder: &mut TreeBuilder) -> ItemSyntax {
        let mut tokens = self.tokens.iter().peekable();
        let mut add = |builder: &mut TreeBuilder, trivia: bool| {
            let token = tokens.next_if(|token| token.kind.is_trivia() == trivia);
            token.map(|token| builder.token(token.kind, &self.text[token.range])).is_some()
        };
        let (mut height, mut kinds, mut left) = (0, Vec::new(), self.position);
        builder.start_item();
        while add(builder, true) {}
        for index in 0..self.events.len() {
            match self.events[index] {
                Event::Start { .. } => {
                    let mut next = Some(index as u32);
                    while let Some(Event::Start { kind, wrapper }) = next.map(|next| &mut self.events[next as usize]) {
                        kinds.extend(kind.take());
                        next = wrapper.take();
                    }
                    // Trivia stays outside a node, and an empty node stays beside the token before it.
                    let starts_with_token = || {
                        let next = self.events[index..].iter().find(|event| !matches!(event, Event::Start { .. }));
                        matches!(next, Some(Event::Token))
                    };
                    if !kinds.is_empty() && left > 0 && starts_with_token() {
                        while add(builder, true) {}
                    }
                    height += kinds.len() as u32;
                    if height > MAX_HEIGHT {
                        let (text, start, first) = (self.text, self.start, self.significant_token(0).range);
                        return flat_item(text, start, self.previous().range.end().into(), too_deep(first));
                    }
                    kinds.drain(..).rev().for_each(|kind| builder.start_node(kind));
                }
                Event::Token => {
                    while add(builder, true) {}
                    add(builder, false);
                    left -= 1;
                }
                Event::Finish => {
                    height -= 1;
                    builder.finish_node();
                }
            }
        }
        let green = builder.finish_item();

        let start = crate::range(self.start, self.start).start();
        let last = self.previous().range;
        let mut errors = self.unsupported;
        errors.extend(self.error);
        for error in &mut errors {
            if error.range.end() > start + green.text_len() {
                error.range = last;
            }
        }
        let errors = (!errors.is_empty()).then(|| errors.into_iter().map(|error| error.relative_to(start)).collect());
        ItemSyntax { green, errors }
    }
}

/// An item that is refused as a whole, as one token.
pub(crate) fn flat_item(text: &str, start: usize, end: usize, error: SyntaxError) -> ItemSyntax {
    let token = rowan::GreenToken::new(rowan::SyntaxKind(SyntaxKind::BadToken as u16), &text[start..end]);
    ItemSyntax {
        green: rowan::GreenNode::new(rowan::SyntaxKind(SyntaxKind::Item as u16), [token.into()]),
        errors: Some([error.relative_to(crate::range(start, end).start())].into()),
    }
}

fn too_deep(range: TextRange) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::TooDeep, range, "this is nested more than 10,000 deep")
        .with_hint("name some of its parts at the top level")
}

/// A token's text for a message: one line, and not too long.
pub(crate) fn quote(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default().trim_end();
    let shown = &line[..line.floor_char_boundary(24)];
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}
