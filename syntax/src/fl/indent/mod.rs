//! Indents unfinished FL and OCaml as [`super::format`] will once it is whole. [`read`] follows which constructs are
//! open, and [`place`] puts a line among them.

mod place;
mod read;

use super::grammar::precedence;
use super::lexer::FlLexer;
use crate::ParsedFile;
use crate::SyntaxKind::{self, *};
use crate::format::frames::{Frame, Frames};
use crate::format::indent::{Guess, Indenter, Line, Token};
use crate::parser::Lexer;

/// The levels of the operators that are not in [`precedence`].
const LOOSEST: u8 = 0;
const COMMA: u8 = 2;

pub(super) fn indenter(_: &ParsedFile) -> Box<dyn Indenter> {
    Box::new(FlIndenter { frames: Frames::new(Role::File), previous: Previous::default(), has_effects: false })
}

/// The part of a construct that is being read.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    File,
    /// `struct … end`, `sig … end` or `object … end`.
    Structure,
    /// From `let` or `and` to `=`.
    LetHead {
        is_local: bool,
    },
    /// From there to `in`, or to the next item.
    LetValue {
        is_local: bool,
    },
    /// Any other item.
    Declaration,
    /// The constructors of a type, anchored at their bars.
    Variants {
        has_bar_lines: bool,
    },
    FunHead,
    /// What follows `in` or a function's `->`, and runs as far as it can.
    Scope,
    /// From `match` or `try` to `with`.
    Subject,
    /// The two sides of a case, anchored at its bar. A bare one has no bar, and is on the line of its keyword.
    Pattern {
        is_bare: bool,
    },
    Outcome {
        is_bare: bool,
    },
    Condition,
    Then,
    /// What follows `else`, `:=`, `of` or a field's `=`, and ends at a `;`.
    Tail,
    LoopHead,
    LoopBody,
    /// `column` is the opener's own.
    Bracket {
        closer: SyntaxKind,
        column: u32,
    },
}

impl Role {
    fn holds_items(self) -> bool {
        matches!(self, Self::File | Self::Structure)
    }

    fn ends_at_semicolon(self) -> bool {
        matches!(self, Self::Then | Self::Tail)
    }

    /// Whether some token must close it before the next item.
    fn needs_closer(self) -> bool {
        matches!(self, Self::LetValue { is_local: true } | Self::Subject | Self::Condition)
            || matches!(self, Self::LoopHead | Self::LoopBody | Self::Bracket { .. })
    }

    /// Whether a token of this kind closes it, or starts its next part.
    fn goes_on_with(self, kind: SyntaxKind) -> bool {
        match (self, kind) {
            (Self::Bracket { closer: RBrace, .. }, WithKw) => true,
            (Self::Bracket { closer, .. }, _) => closer == kind,
            // `let open List in` has no `=`.
            (Self::LetHead { is_local } | Self::LetValue { is_local }, InKw) => is_local,
            (Self::LetValue { .. } | Self::Declaration, AndKw) => true,
            (Self::Pattern { .. } | Self::Outcome { .. } | Self::Variants { .. }, Bar) => true,
            (Self::Structure, EndKw) | (Self::Subject, WithKw) => true,
            (Self::Condition, ThenKw) | (Self::Then, ElseKw) => true,
            (Self::LoopHead, DoKw) | (Self::LoopBody, DoneKw) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
struct Previous {
    kind: SyntaxKind,
    line: u32,
    end_column: u32,
    /// Whether the next token is part of the same atom, as after `List.` or `!`.
    is_glued: bool,
    /// Whether it ends `()`.
    is_unit: bool,
}

impl Default for Previous {
    fn default() -> Self {
        Self { kind: SemiSemi, line: 0, end_column: 0, is_glued: false, is_unit: false }
    }
}

struct FlIndenter {
    frames: Frames<Role>,
    previous: Previous,
    /// Whether the item is `let () = …`, or has a sequence or an assignment.
    has_effects: bool,
}

/// `let*` is a `let` here, and `and*` an `and`.
fn kind_of(token: Token<'_>) -> SyntaxKind {
    match token.kind {
        BindingOp if token.text.starts_with("let") => LetKw,
        BindingOp => AndKw,
        kind => kind,
    }
}

fn operator_level(token: Token<'_>) -> Option<u8> {
    match token.kind {
        Arrow | Bar | AsKw | ToKw | DowntoKw | ColonGreater | DotDot => Some(LOOSEST),
        Comma => Some(COMMA),
        kind => precedence(kind, token.text).map(|(level, _)| level),
    }
}

/// Whether it starts an expression that cannot be an argument.
fn starts_statement(kind: SyntaxKind) -> bool {
    matches!(kind, LetKw | IfKw | MatchKw | TryKw | WhileKw | ForKw | AssertKw)
}

fn is_continuation(kind: SyntaxKind) -> bool {
    matches!(kind, RParen | RBracket | RBrace | RArray | EndKw | DoneKw)
        || matches!(kind, InKw | AndKw | WithKw | ThenKw | ElseKw | DoKw | Bar)
}

impl FlIndenter {
    fn top(&self) -> &Frame<Role> {
        self.frames.top()
    }

    fn is_complete(&self) -> bool {
        self.top().is_complete() && !self.previous.is_glued
    }

    /// Whether this starts an item other than a `let`, unlike the keywords in `let open` and `| exception`.
    fn starts_declaration(&self, token: Token<'_>) -> bool {
        let is_keyword = matches!(token.kind, TypeKw | ExceptionKw | OpenKw | ExternalKw | ModuleKw | IncludeKw)
            || matches!(token.text, "class" | "val" | "method");
        let is_inner = matches!(self.previous.kind, LetKw | Bar | WithKw | FunctionKw | Colon | LParen)
            || matches!(self.previous.kind, ModuleKw | ClassKw | AndKw);
        is_keyword && !is_inner
    }

    /// The depth of the file or the structure that the item is in.
    fn items_depth(&self) -> usize {
        self.frames.innermost(Role::holds_items).unwrap_or(0)
    }

    fn items_column(&self) -> u32 {
        match self.items_depth() {
            0 => 0,
            depth => self.frames.get(depth).anchor + 2,
        }
    }

    /// The depth of the frame in which a `;` would start the next statement.
    fn sequence_depth(&self) -> usize {
        self.frames.innermost(|role| !role.ends_at_semicolon()).unwrap_or(0)
    }

    /// Whether a `|` here joins two patterns in brackets.
    fn is_in_bracketed_pattern(&self) -> bool {
        let is_bracket = |role| matches!(role, Role::Bracket { .. } | Role::Tail);
        let Some(depth) = self.frames.innermost(|role| !is_bracket(role)) else { return false };
        let around = self.frames.get(depth).role;
        let has_bracket = self.frames.innermost(|role| matches!(role, Role::Bracket { .. })) > Some(depth);
        has_bracket && matches!(around, Role::Pattern { .. } | Role::LetHead { .. } | Role::FunHead)
    }

    /// The depth of the construct that `token` closes or goes on with.
    fn owner(&self, token: Token<'_>) -> Option<usize> {
        let kind = kind_of(token);
        let accepts = |role: Role| role.goes_on_with(kind);
        match kind {
            Bar if self.is_in_bracketed_pattern() => None,
            // Before its first `->`, a `match` cannot have ended.
            Bar if matches!(self.top().role, Role::Pattern { .. }) => self.frames.innermost(accepts),
            InKw => {
                let starts_expression = |role| matches!(role, Role::LetHead { .. } | Role::LetValue { .. });
                self.frames.owner(token, accepts).or_else(|| self.frames.innermost(starts_expression))
            }
            _ => self.frames.owner(token, accepts),
        }
    }
}

impl Indenter for FlIndenter {
    fn take(&mut self, token: Token<'_>) {
        self.read(token);
    }

    fn guess(&self, follows_blank: bool) -> Option<Guess> {
        Some(self.next_line(follows_blank))
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        self.place_line(line)
    }

    fn is_unclosed(&self, token: Token<'_>) -> bool {
        let may_span_lines = token.kind == String || token.text.starts_with("(*");
        may_span_lines && FlLexer::default().token(token.text, 0).error.is_some()
    }
}
