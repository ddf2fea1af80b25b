//! The grammar of pseudo-assembly. Each line stands alone, so each may have an error of its own.

use super::lexer::{self, int_value};
use crate::SyntaxKind::{self, *};
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::{Token, quote};
use crate::stray::stray;
use crate::{ItemSyntax, SyntaxError, fl};

pub(super) struct Lines<'text> {
    pub(super) text: &'text str,
}

impl ItemParser for Lines<'_> {
    fn parse(&mut self, start: usize, _: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let mut line = Line { text: self.text, tokens: Vec::new(), significant: Vec::new(), position: 0, built: 0 };
        let (mut errors, mut offset) = (Vec::new(), start);
        builder.start_item();
        for text in self.text[start..].split_inclusive(['\n', '\r']) {
            let content = text.trim_end_matches(['\n', '\r']);
            line.lex(offset, offset + content.len());
            if let Some(error) = line.parse(builder) {
                error.relative_to(crate::range(start, start).start()).add_to(&mut errors);
            }
            if content.len() < text.len() {
                builder.token(Whitespace, &text[content.len()..]);
            }
            offset += text.len();
        }
        let syntax = ItemSyntax { green: builder.finish_item(), errors: (!errors.is_empty()).then(|| errors.into()) };
        ParsedItem { syntax, examined: self.text.len() - start, next_state: 0 }
    }
}

type Parsed<T = ()> = Result<T, Box<SyntaxError>>;

struct Line<'text> {
    text: &'text str,
    tokens: Vec<Token>,
    /// The indices of the tokens that are not trivia, and how many of those have been taken.
    significant: Vec<usize>,
    position: usize,
    /// How many tokens are in the tree.
    built: usize,
}

impl<'text> Line<'text> {
    fn lex(&mut self, mut offset: usize, end: usize) {
        self.tokens.clear();
        self.significant.clear();
        (self.position, self.built) = (0, 0);
        while offset < end {
            let (kind, length) = lexer::token(&self.text[offset..end]);
            self.significant.extend((!kind.is_trivia()).then_some(self.tokens.len()));
            self.tokens.push(Token { kind, range: crate::range(offset, offset + length) });
            offset += length;
        }
    }

    fn parse(&mut self, builder: &mut TreeBuilder) -> Option<SyntaxError> {
        while matches!(self.nth(0), Ident | PasmRegister) && self.nth(1) == Colon && self.nth(2) != Eq {
            self.take_as(Ident);
            self.position += 1;
            self.build(PasmLabel, self.position - 2, builder);
        }
        let (first, mut error) = (self.position, None);
        if self.nth(0) != Eof {
            let kind =
                self.statement(first > 0).and_then(|kind| self.expect(Eof, "the end of the line").map(|()| kind));
            self.position = self.significant.len();
            self.build(*kind.as_ref().unwrap_or(&Error), first, builder);
            error = kind.err().map(|error| *error);
        }
        self.add_tokens(self.tokens.len(), builder);
        error
    }

    /// Makes a node of the significant tokens from `first` that have been taken.
    fn build(&mut self, kind: SyntaxKind, first: usize, builder: &mut TreeBuilder) {
        self.add_tokens(self.significant[first], builder);
        builder.start_node(kind);
        self.add_tokens(self.significant[self.position - 1] + 1, builder);
        builder.finish_node();
    }

    fn add_tokens(&mut self, end: usize, builder: &mut TreeBuilder) {
        self.tokens[self.built..end].iter().for_each(|token| builder.token(token.kind, &self.text[token.range]));
        self.built = end;
    }

    fn statement(&mut self, has_label: bool) -> Parsed<SyntaxKind> {
        match self.nth(0) {
            PasmRegister if self.nth(1) == LBracket => {
                self.field()?;
                self.assigned_register().map(|()| PasmStoreField)
            }
            PasmRegister => {
                self.position += 1;
                self.expect(Eq, "`=`")?;
                self.right_side()
            }
            PasmSlot => {
                self.position += 1;
                self.assigned_register().map(|()| PasmMove)
            }
            Star => {
                self.position += 1;
                self.register()?;
                self.assigned_register().map(|()| PasmStore)
            }
            _ => match self.word() {
                "push" | "pop" | "halt" | "abort" => {
                    self.take_as(PasmMnemonic);
                    self.register().map(|()| PasmUnary)
                }
                "jmp" => {
                    self.take_as(PasmMnemonic);
                    if self.eat(Star) { self.register() } else { self.label() }.map(|()| PasmJump)
                }
                "jg" | "jeq" => {
                    self.take_as(PasmMnemonic);
                    (0..2).try_for_each(|_| self.register().and_then(|()| self.expect(Comma, "`,`")))?;
                    self.label().map(|()| PasmBranch)
                }
                "call" => self.call(),
                "data" | "closure" | "string" | "float" | "location" if has_label => self.data().map(|()| PasmData),
                "data" | "closure" | "string" | "float" | "location" => {
                    Err(self.error("data needs a label on its line"))
                }
                _ => Err(self.expected("an instruction", Some(INSTRUCTIONS))),
            },
        }
    }

    fn right_side(&mut self) -> Parsed<SyntaxKind> {
        let is_alone = self.nth(1) == Eof;
        match (self.nth(0), self.word()) {
            (Int | Minus, _) => self.integer().map(|()| PasmConstant),
            (Ident | PasmRegister | PasmSlot, _) if is_alone => {
                self.position += 1;
                Ok(PasmMove)
            }
            (Star, _) => {
                self.position += 1;
                self.register().map(|()| PasmLoad)
            }
            (PasmRegister, _) if self.nth(1) == LBracket => self.field().map(|()| PasmLoadField),
            (PasmRegister, _) => {
                self.position += 1;
                if !matches!(self.nth(0), Plus | Minus | Star | InfixOp) && !matches!(self.word(), "and" | "or" | "xor")
                {
                    return Err(self.expected("one of `+ - * / and or xor`", None));
                }
                self.take_as(PasmMnemonic);
                self.register().map(|()| PasmArithmetic)
            }
            (_, "phi" | "φ" | "ϕ") => {
                self.take_as(PasmMnemonic);
                self.registers().map(|()| PasmPhi)
            }
            (_, "wrap") => {
                self.take_as(PasmMnemonic);
                self.register().map(|()| PasmUnary)
            }
            (_, "alloc") => {
                self.take_as(PasmMnemonic);
                self.count()?;
                self.expect(Comma, "`,` and the block's tag")?;
                if !matches!(self.word(), "closure" | "cont") {
                    return self.count().map(|()| PasmAllocate);
                }
                self.take_as(PasmMnemonic);
                Ok(PasmAllocate)
            }
            (_, "call") => self.call(),
            _ => Err(self.expected("a constant, a register or an operation", None)),
        }
    }

    fn call(&mut self) -> Parsed<SyntaxKind> {
        self.take_as(PasmMnemonic);
        if self.nth(0) != Ident || self.nth(1) != LParen {
            let hint = "`call` is for the runtime's primitives; to call a label, push a return address and `jmp` to it";
            return Err(self.expected("a primitive and its operands", Some(hint)));
        }
        self.take_as(PasmMnemonic);
        self.registers().map(|()| PasmCall)
    }

    fn data(&mut self) -> Parsed {
        let directive = self.word();
        self.take_as(PasmMnemonic);
        match directive {
            "data" => self.separated(Self::integer),
            "closure" => self.label(),
            "string" => self.string(),
            "float" => {
                self.eat(Minus);
                if self.word().parse::<f64>().is_err() {
                    return Err(self.expected("a float", None));
                }
                self.take_as(Float);
                Ok(())
            }
            _ => {
                self.string()?;
                (0..2).try_for_each(|_| self.expect(Comma, "`,`").and_then(|()| self.count()))
            }
        }
    }

    fn field(&mut self) -> Parsed {
        self.position += 2;
        if self.nth(0) == Int { self.count() } else { self.register() }?;
        self.expect(RBracket, "`]`")
    }

    fn assigned_register(&mut self) -> Parsed {
        self.expect(Eq, "`=`").and_then(|()| self.register())
    }

    fn registers(&mut self) -> Parsed {
        self.expect(LParen, "`(`")?;
        self.separated(Self::register)?;
        self.expect(RParen, "`,` or `)`")
    }

    fn separated(&mut self, part: fn(&mut Self) -> Parsed) -> Parsed {
        part(self)?;
        while self.eat(Comma) {
            part(self)?;
        }
        Ok(())
    }

    fn register(&mut self) -> Parsed {
        let hint = match self.nth(0) {
            PasmRegister => return self.expect(PasmRegister, "a register"),
            Int | Minus => Some("load the constant into a register first, as in `R1 = 1`"),
            Ident => Some("the name of a register starts with a capital `R`"),
            _ => None,
        };
        Err(self.expected("a register", hint))
    }

    fn label(&mut self) -> Parsed {
        if !matches!(self.nth(0), Ident | PasmRegister) {
            return Err(self.expected("a label", None));
        }
        self.take_as(Ident);
        Ok(())
    }

    fn integer(&mut self) -> Parsed {
        let is_negative = self.eat(Minus);
        if self.nth(0) == Int && int_value(self.word(), is_negative).is_none() {
            return Err(self.error("this is not an integer of 64 bits"));
        }
        self.expect(Int, "an integer")
    }

    fn count(&mut self) -> Parsed {
        if self.nth(0) == Int && int_value(self.word(), false).is_none_or(|count| u32::try_from(count).is_err()) {
            return Err(self.error("this is not an integer from 0 to 4294967295"));
        }
        self.expect(Int, "an integer from 0")
    }

    fn string(&mut self) -> Parsed {
        if let Some(Err(fault)) = (self.nth(0) == String).then(|| fl::literal::string(self.word())) {
            return Err(self.error(&fault));
        }
        self.expect(String, "a string")
    }

    fn token(&self, ahead: usize) -> Option<Token> {
        self.significant.get(self.position + ahead).map(|&index| self.tokens[index])
    }

    fn nth(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).map_or(Eof, |token| token.kind)
    }

    fn word(&self) -> &'text str {
        self.token(0).map_or("", |token| &self.text[token.range])
    }

    fn take_as(&mut self, kind: SyntaxKind) {
        self.tokens[self.significant[self.position]].kind = kind;
        self.position += 1;
    }

    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.nth(0) == kind;
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, kind: SyntaxKind, what: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what, None)) }
    }

    /// At the current token, or at the last if the line has ended.
    fn error(&self, message: &str) -> Box<SyntaxError> {
        let index = self.significant[self.position.min(self.significant.len() - 1)];
        Box::new(SyntaxError::malformed(self.tokens[index].range, message))
    }

    fn expected(&self, what: &str, hint: Option<&str>) -> Box<SyntaxError> {
        let mut error = match self.token(0) {
            None => self.error(&format!("expected {what}, but the line ends")),
            Some(Token { kind: BadToken, .. }) if self.word().starts_with('"') => {
                return self.error("this string does not end on its line");
            }
            Some(Token { kind: BadToken, range }) => {
                let error = stray(self.text, range.start().into());
                let is_comment = matches!(self.word(), ";" | "#" | "%");
                return Box::new(if is_comment { error.with_hint("a comment starts with `//`") } else { error });
            }
            Some(_) => self.error(&format!("expected {what}, but found {}", quote(self.word()))),
        };
        error.hint = hint.map(str::to_owned);
        error
    }
}

const INSTRUCTIONS: &str = "a line assigns a register, whose name starts with `R`, or is one of `push pop jmp jg jeq halt`; a label ends in `:`";
