//! Source text that knows how tightly it binds, so that it gets parentheses only where OCaml needs them.

use std::fmt;

/// From loosest to tightest. Patterns use the same scale, with `Alias` and `Or` at its foot.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence,
    Alias,
    Alternative,
    Assign,
    Comma,
    Or,
    And,
    Compare,
    Concatenate,
    Cons,
    Add,
    Multiply,
    Power,
    /// `-e`, and what opens with a keyword, which may likewise follow any operator.
    Prefix,
    Apply,
    /// `e.field` and `e.(i)`
    Access,
    Atom,
}

/// What the end of some code would take as its own, if that came next.
#[derive(Debug, Clone, Copy, Default)]
struct Appetite {
    /// Operators of this level or tighter.
    operators: Option<Level>,
    case: bool,
    else_branch: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Code {
    text: String,
    level: Level,
    appetite: Appetite,
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

pub(super) fn join(parts: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

impl Code {
    pub(super) fn new(level: Level, text: impl Into<String>) -> Self {
        Self { text: text.into(), level, appetite: Appetite::default() }
    }

    pub(super) fn atom(text: impl Into<String>) -> Self {
        Self::new(Level::Atom, text)
    }

    pub(super) fn number(text: &str) -> Self {
        Self::new(if text.starts_with('-') { Level::Prefix } else { Level::Atom }, text)
    }

    fn enclosed_if(self, needed: bool) -> Self {
        if needed { Self::atom(format!("({self})")) } else { self }
    }

    pub(super) fn at_least(self, level: Level) -> Self {
        let needed = self.level < level;
        self.enclosed_if(needed)
    }

    fn tighter_than(self, level: Level) -> Self {
        let needed = self.level <= level;
        self.enclosed_if(needed)
    }

    /// Makes it safe for an operator of this level to follow.
    fn ended_before(self, level: Level) -> Self {
        let needed = self.appetite.operators.is_some_and(|loosest| loosest <= level);
        self.enclosed_if(needed)
    }

    pub(super) fn infix(self, operator: &str, level: Level, right: Self) -> Self {
        use Level::{And, Assign, Concatenate, Cons, Or, Power, Sequence};
        let (left, right) = match level {
            Sequence | Assign | Or | And | Concatenate | Cons | Power => {
                (self.tighter_than(level), right.at_least(level))
            }
            _ => (self.at_least(level), right.tighter_than(level)),
        };
        Self { text: format!("{} {operator} {right}", left.ended_before(level)), level, appetite: right.appetite }
    }

    pub(super) fn then(self, next: Self) -> Self {
        self.infix(";", Level::Sequence, next)
    }

    pub(super) fn negated(self, sign: &str) -> Self {
        let operand = self.at_least(Level::Prefix);
        Self { text: format!("{sign} {operand}"), level: Level::Prefix, appetite: operand.appetite }
    }

    /// `!e` and its kin, which bind tighter than anything else.
    pub(super) fn prefixed(self, operator: &str) -> Self {
        let operand = self.at_least(Level::Atom);
        let gap = if operand.text.starts_with(['!', '~']) { " " } else { "" };
        Self::atom(format!("{operator}{gap}{operand}"))
    }

    pub(super) fn access(self, suffix: impl fmt::Display) -> Self {
        Self::new(Level::Access, format!("{}.{suffix}", self.at_least(Level::Access)))
    }

    pub(super) fn apply(self, arguments: impl IntoIterator<Item = Self>) -> Self {
        let parts = std::iter::once(self).chain(arguments).map(|part| part.at_least(Level::Access));
        Self::new(Level::Apply, join(parts, " "))
    }

    pub(super) fn call(function: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::atom(function).apply(arguments)
    }

    pub(super) fn construct(name: &str, arguments: Vec<Self>) -> Self {
        if arguments.is_empty() { Self::atom(name) } else { Self::call(name, [Self::tuple(arguments)]) }
    }

    /// A single part stands for itself.
    pub(super) fn tuple(mut parts: Vec<Self>) -> Self {
        let last = parts.pop().expect("a tuple has parts");
        if parts.is_empty() {
            return last;
        }
        let last = last.tighter_than(Level::Comma);
        let others = parts.into_iter().map(|part| part.tighter_than(Level::Comma).ended_before(Level::Comma));
        Self { text: format!("{}, {last}", join(others, ", ")), level: Level::Comma, appetite: last.appetite }
    }

    /// Fit to stand between the semicolons of a list, an array or a record.
    pub(super) fn element(self) -> Self {
        self.tighter_than(Level::Sequence).ended_before(Level::Sequence)
    }

    pub(super) fn bracketed(opening: &str, elements: Vec<Self>, closing: &str) -> Self {
        Self::atom(format!("{opening}{}{closing}", join(elements.into_iter().map(Self::element), "; ")))
    }

    /// `let … in` or `fun … ->`, then a body that reaches as far as it can.
    pub(super) fn under(self, opening: impl fmt::Display) -> Self {
        let appetite = Appetite { operators: Some(Level::Sequence), ..self.appetite };
        Self { text: format!("{opening} {self}"), level: Level::Prefix, appetite }
    }

    /// `match … with`, `try … with` or `function`, then cases, each a left side and a body.
    pub(super) fn cases(opening: &str, mut cases: Vec<(String, Self)>) -> Self {
        let (last_left, last_body) = cases.pop().expect("there is a case");
        let mut text = opening.to_owned();
        for (left, body) in cases {
            let needed = body.appetite.case;
            text += &format!("\n    | {left} -> {}", body.enclosed_if(needed));
        }
        let mut whole = last_body.under(format!("{text}\n    | {last_left} ->"));
        whole.appetite.case = true;
        whole
    }

    pub(super) fn conditional(condition: Self, then_branch: Self, else_branch: Option<Self>) -> Self {
        let then_branch = then_branch.tighter_than(Level::Sequence);
        let (opening, last) = match else_branch {
            Some(else_branch) => {
                let needed = then_branch.appetite.else_branch;
                let opening = format!("if {condition} then {} else", then_branch.enclosed_if(needed));
                (opening, else_branch.tighter_than(Level::Sequence))
            }
            None => {
                let appetite = Appetite { else_branch: true, ..then_branch.appetite };
                (format!("if {condition} then"), Self { appetite, ..then_branch })
            }
        };
        let appetite = Appetite { operators: last.appetite.operators.or(Some(Level::Assign)), ..last.appetite };
        Self { text: format!("{opening} {last}"), level: Level::Prefix, appetite }
    }
}
