//! Opens and closes frames, token by token. Each anchor and indent is the one that the formatter gives the construct.

use super::{FlIndenter, LOOSEST, Previous, Role, is_continuation, kind_of, operator_level, starts_statement};
use crate::SyntaxKind::{self, *};
use crate::format::frames::Frame;
use crate::format::indent::Token;

impl FlIndenter {
    pub(super) fn read(&mut self, token: Token<'_>) {
        let is_glued = self.step(token);
        let is_unit = token.kind == RParen && self.previous.kind == LParen;
        self.previous =
            Previous { kind: kind_of(token), line: token.line, end_column: token.end_column(), is_glued, is_unit };
    }

    /// Tells whether the next token is part of the same atom.
    fn step(&mut self, token: Token<'_>) -> bool {
        let role = self.top().role;
        match kind_of(token) {
            // `( and* )` is a name.
            AndKw if self.previous.kind == LParen => _ = self.atom(token),
            SemiSemi => self.end_item(),
            _ if self.starts_declaration(token) => {
                self.end_item();
                self.frames.top_mut().take_atom(token);
                self.frames.push(Frame::aligned(Role::Declaration, token.column, token.column + 2));
            }
            kind if is_continuation(kind) => self.go_on(token),
            Semi => self.semicolon(),
            Arrow if matches!(role, Role::FunHead | Role::Pattern { .. }) => self.start_body(),
            Dot if role == Role::FunHead && self.previous.kind != UpperIdent => self.start_body(),
            Dot => return true,
            Eq | Colon | WhenKw | OfKw | ColonEq | LeftArrow => self.divide(token),
            Minus | MinusDot | Plus | PlusDot if !self.is_complete() => {
                self.atom(token);
                return true;
            }
            PrefixOp | Backtick | Tilde | Question | Hash => {
                self.atom(token);
                return true;
            }
            RecKw | NonrecKw => {}
            _ => match operator_level(token) {
                Some(level) => self.frames.top_mut().take_operator(level),
                None => self.operand(token),
            },
        }
        false
    }

    fn end_item(&mut self) {
        let column = self.items_column();
        self.frames.return_to(self.items_depth());
        self.frames.top_mut().separate();
        self.frames.top_mut().indent = column;
        self.has_effects = false;
    }

    fn semicolon(&mut self) {
        self.frames.return_to(self.sequence_depth());
        self.frames.top_mut().separate();
        self.has_effects |= !matches!(self.top().role, Role::Bracket { closer: RBracket | RBrace | RArray, .. });
    }

    /// Gives the column that the atom counts as having.
    fn atom(&mut self, token: Token<'_>) -> u32 {
        if self.previous.is_glued {
            return token.column;
        }
        let frame = self.frames.top_mut();
        match frame.role {
            Role::Pattern { .. } if frame.is_empty && !matches!(self.previous.kind, Bar | WhenKw) => {
                frame.role = Role::Pattern { is_bare: !token.starts_line };
            }
            Role::Bracket { column, .. } if frame.is_empty && frame.is_aligned && !token.starts_line => {
                frame.anchor = column;
            }
            _ => {}
        }
        frame.take_atom(token)
    }

    fn operand(&mut self, token: Token<'_>) {
        let kind = kind_of(token);
        if self.is_complete() {
            self.supply_missing_separator(token);
        }
        if matches!(kind, LParen | Underscore) && self.top().is_empty {
            self.has_effects |= self.top().role == Role::LetHead { is_local: false };
        }
        let hanging = self.hanging_anchor(token);
        let follows_operator = !self.is_complete() && (self.top().has_operator() || self.previous.kind == ColonEq);
        if kind == IfKw && self.previous.kind == ElseKw && self.top().role == Role::Tail && !token.starts_line {
            let anchor = self.top().anchor;
            return self.frames.replace_top(Frame::aligned(Role::Condition, anchor, anchor + 2));
        }
        let is_local = !self.top().role.holds_items();
        let column = self.atom(token);
        let anchor = hanging.unwrap_or(column);
        let bracket = |closer| Role::Bracket { closer, column: token.column };
        let frame = match kind {
            LetKw => Frame::aligned(Role::LetHead { is_local }, column, column + 4),
            FunKw if follows_operator && hanging.is_some() => Frame::indented(Role::FunHead, anchor, anchor),
            FunKw => Frame::indented(Role::FunHead, anchor, anchor + 2),
            FunctionKw => cases(hanging.map_or(column, |anchor| anchor + 2)),
            MatchKw => Frame::aligned(Role::Subject, column, column + 2),
            TryKw => Frame::indented(Role::Subject, column, column + 2),
            IfKw => Frame::aligned(Role::Condition, column, column + 2),
            WhileKw | ForKw => Frame::aligned(Role::LoopHead, column, column + 2),
            BeginKw => Frame::indented(bracket(EndKw), anchor, anchor + 2),
            StructKw | SigKw | ObjectKw => Frame::indented(Role::Structure, token.indent, token.indent + 2),
            _ => {
                let Some(closer) = closer_of(kind) else { return };
                // This anchor holds if the bracket ends its line.
                let anchor = hanging.filter(|_| self.previous.kind != LParen).unwrap_or(token.indent);
                Frame::aligned(bracket(closer), anchor, anchor + 2)
            }
        };
        self.frames.push(frame);
    }

    /// Reads on as if the `;`, `in` or `;;` that the indentation asks for were there.
    fn supply_missing_separator(&mut self, token: Token<'_>) {
        let kind = kind_of(token);
        if kind == LetKw && (!token.starts_line || token.column <= self.items_column()) {
            return self.end_item();
        }
        let is_outdented = token.column <= self.frames.get(self.sequence_depth()).indent;
        let is_in_header = matches!(self.top().role, Role::LetHead { .. } | Role::FunHead);
        if !token.starts_line || is_in_header || !(is_outdented || starts_statement(kind)) {
            return;
        }
        let is_definition = |frame: &Frame<Role>| matches!(frame.role, Role::LetValue { .. } | Role::Declaration);
        let ended = self.frames.outward().find(|(_, frame)| is_definition(frame) && frame.anchor == token.column);
        if let Some((depth, _)) = ended {
            self.frames.close(depth);
        }
        self.semicolon();
    }

    /// For a function, a block or a bracket that goes on with the line of what it is in: the anchor of that.
    fn hanging_anchor(&self, token: Token<'_>) -> Option<u32> {
        let frame = self.top();
        let is_function = matches!(token.kind, FunKw | FunctionKw);
        let anchor = match (frame.role, frame.operand) {
            _ if token.starts_line => return None,
            (_, Some(call)) if is_function => call.column,
            (_, Some(_)) => return None,
            _ if frame.has_operator() => frame.operand_column(),
            _ if !frame.is_empty => return None,
            (Role::Bracket { closer: RParen, .. }, _) if is_function => {
                let (_, around) = self.frames.outward().nth(1)?;
                around.operand.filter(|call| call.has_arguments && !call.last_starts_line)?.column
            }
            _ if frame.is_aligned => return None,
            (Role::Outcome { is_bare: false } | Role::Bracket { .. } | Role::LoopBody | Role::Subject, _) => {
                frame.indent
            }
            _ => frame.anchor,
        };
        Some(anchor.max(token.indent))
    }

    /// At the `->` of a function or a case.
    fn start_body(&mut self) {
        let frame = self.top();
        let body = match frame.role {
            Role::Pattern { is_bare } => Frame::indented(Role::Outcome { is_bare }, frame.anchor, frame.anchor + 2),
            _ => Frame::indented(Role::Scope, frame.anchor, frame.indent),
        };
        self.frames.replace_top(body);
    }

    /// At a mark that divides a construct in two, and is an operator elsewhere.
    fn divide(&mut self, token: Token<'_>) {
        let frame = self.top();
        let role = frame.role;
        let anchor = frame.anchor;
        let start = frame.operator_column(LOOSEST);
        self.has_effects |= matches!(token.kind, ColonEq | LeftArrow);
        match (role, token.kind) {
            (Role::LetHead { is_local }, Eq) => {
                self.frames.replace_top(Frame::indented(Role::LetValue { is_local }, anchor, anchor + 2));
            }
            (Role::LetHead { .. }, Colon) => self.frames.replace_top(Frame::indented(role, anchor, anchor + 4)),
            (Role::Declaration, Eq | Colon) | (Role::Bracket { closer: RParen, .. }, Colon) => {
                self.frames.replace_top(Frame::indented(role, anchor, anchor + 2));
            }
            (Role::Pattern { .. }, WhenKw) => self.frames.replace_top(Frame::aligned(role, anchor, anchor + 4)),
            (Role::Bracket { closer: RBrace, .. }, Eq | Colon) | (_, OfKw | ColonEq | LeftArrow) => {
                self.frames.push(Frame::indented(Role::Tail, start, start + 2));
            }
            _ => self.frames.top_mut().take_operator(operator_level(token).unwrap_or(LOOSEST)),
        }
    }

    /// At a token that closes a construct or starts its next part.
    fn go_on(&mut self, token: Token<'_>) {
        let Some(depth) = self.owner(token) else { return self.go_on_without_owner(token) };
        let frame = self.frames.get(depth);
        let anchor = frame.anchor;
        let next = match (frame.role, kind_of(token)) {
            (Role::LetValue { is_local }, AndKw) => Frame::aligned(Role::LetHead { is_local }, anchor, anchor + 4),
            (Role::Declaration, AndKw) => Frame::aligned(Role::Declaration, anchor, anchor + 2),
            (Role::Variants { .. }, _) => variants(token, anchor),
            (_, Bar) if token.starts_line => cases(token.column),
            (Role::Bracket { .. }, WithKw) => Frame::indented(frame.role, anchor, anchor + 2),
            (_, Bar | WithKw) => cases(anchor),
            (_, InKw) => Frame::indented(Role::Scope, anchor, anchor),
            (_, ThenKw) => Frame::indented(Role::Then, anchor, anchor + 2),
            (_, ElseKw) => Frame::indented(Role::Tail, anchor, anchor + 2),
            (_, DoKw) => Frame::indented(Role::LoopBody, anchor, anchor + 2),
            _ => return self.frames.close(depth),
        };
        // A run of `let … in` needs only one frame.
        let extends_scope = next.role == Role::Scope && self.frames.get(depth - 1).role == Role::Scope;
        self.frames.replace(depth - usize::from(extends_scope), next);
    }

    fn go_on_without_owner(&mut self, token: Token<'_>) {
        if token.kind != Bar {
            return;
        }
        if self.is_in_bracketed_pattern() {
            self.frames.top_mut().take_operator(LOOSEST);
        } else if let Some(depth) = self.frames.innermost(|role| role == Role::Declaration) {
            self.frames.return_to(depth);
            self.frames.push(variants(token, self.top().anchor + 2));
        }
    }
}

fn cases(bar: u32) -> Frame<Role> {
    Frame::aligned(Role::Pattern { is_bare: false }, bar, bar + 2)
}

fn variants(bar: Token<'_>, usual_column: u32) -> Frame<Role> {
    let column = if bar.starts_line { bar.column } else { usual_column };
    Frame::aligned(Role::Variants { has_bar_lines: bar.starts_line }, column, column + 2)
}

fn closer_of(opener: SyntaxKind) -> Option<SyntaxKind> {
    match opener {
        LParen => Some(RParen),
        LBracket => Some(RBracket),
        LBrace => Some(RBrace),
        LArray => Some(RArray),
        _ => None,
    }
}
