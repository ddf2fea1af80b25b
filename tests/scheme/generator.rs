//! Random well-typed programs, in a notation that each dialect and standard Scheme are read off from.
//!
//! `(@ f a)` is a call, `<x int>` a parameter, and `[int]` a type that only SCHEME/XSP writes.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

const INT: &str = "int";
const BOOL: &str = "bool";
const LIST: &str = "(listof int)";
const CELL: &str = "(cellof int)";
const STEP: &str = "(-> (int) int)";

pub(super) struct Generator<'a> {
    pub(super) random: &'a mut ChaCha8Rng,
    pub(super) scope: Vec<(String, &'static str)>,
    /// Whether to print, assign and jump.
    pub(super) has_effects: bool,
    /// Whether to use what only FLK! has.
    pub(super) is_kernel: bool,
}

impl Generator<'_> {
    fn under(&mut self, name: &str, bound: &'static str, ty: &'static str, depth: u32) -> String {
        self.scope.push((name.to_owned(), bound));
        let body = self.expr(ty, depth);
        self.scope.pop();
        body
    }

    pub(super) fn expr(&mut self, ty: &'static str, depth: u32) -> String {
        let is_visible =
            |at: &usize| self.scope[*at].1 == ty && self.scope[at + 1..].iter().all(|it| it.0 != self.scope[*at].0);
        let known = Vec::from_iter((0..self.scope.len()).filter(is_visible))
            .choose(self.random)
            .map(|&at| self.scope[at].0.clone());
        let (name, other) = (
            *["x", "y", "z'"].choose(self.random).unwrap(),
            *[INT, INT, BOOL, LIST, CELL, STEP].choose(self.random).unwrap(),
        );
        let (kind, number, depth) = (
            if depth == 0 { 99 } else { self.random.random_range(0..16) },
            self.random.random_range(-3..9),
            depth.saturating_sub(1),
        );
        match (kind, ty) {
            (0, _) => format!("(if {} {} {})", self.expr(BOOL, depth), self.expr(ty, depth), self.expr(ty, depth)),
            (1, _) => format!("(let (({name} {})) {})", self.expr(other, depth), self.under(name, other, ty, depth)),
            (2, _) => format!(
                "(@ (lambda (<{name} {other}> <w int>) {}) {} {})",
                self.under(name, other, ty, depth),
                self.expr(other, depth),
                self.expr(INT, depth)
            ),
            (3, _) if self.has_effects => format!(
                "(begin (@ print {}) {})",
                self.expr([INT, BOOL, LIST][name.len() * depth as usize % 3], depth),
                self.expr(ty, depth)
            ),
            (4, _) if self.has_effects => {
                format!("(begin (@ := {} {}) {})", self.expr(CELL, depth), self.expr(INT, depth), self.expr(ty, depth))
            }
            (5, _) => format!("(@ snd (@ pair {} {}))", self.expr(other, depth), self.expr(ty, depth)),
            (6, INT) if self.has_effects => {
                format!("(cwcc (lambda (<{name} {STEP}>) {}))", self.under(name, STEP, INT, depth))
            }
            (7 | 8, INT) => format!("(@ {} {})", self.expr(STEP, depth), self.expr(INT, depth)),
            (9, INT) => format!(
                "(@ % (@ {} {} {}) 97)",
                ["+", "-", "*"].choose(self.random).unwrap(),
                self.expr(INT, depth),
                self.expr(INT, depth)
            ),
            (10, INT) => format!("(@ ^ {})", self.expr(CELL, depth)),
            (11, INT) => format!(
                "(letrec ((sum [(-> ({LIST}) int)] (lambda (<l {LIST}>) (if (@ null? l) {} (@ + (@ car l) (@ sum (@ cdr l))))))) (@ sum {}))",
                self.expr(INT, depth),
                self.expr(LIST, depth)
            ),
            (12, INT) if self.is_kernel => format!(
                "(let ((v {})) (let ((v {})) (begin (set! v (@ + v 1)) (@ - v (up-env 1 v)))))",
                self.expr(INT, depth),
                self.expr(INT, depth)
            ),
            (6..=9, BOOL) => format!(
                "(@ {} {} {})",
                ["<", "=", ">=", "!="].choose(self.random).unwrap(),
                self.expr(INT, depth),
                self.expr(INT, depth)
            ),
            (10, BOOL) => format!("(@ and (@ not {}) {})", self.expr(BOOL, depth), self.expr(BOOL, depth)),
            (6..=10, LIST) => format!("(@ cons {} {})", self.expr(INT, depth), self.expr(LIST, depth)),
            (13.., _) if let Some(known) = known => known,
            (_, INT) => known.unwrap_or(number.to_string()),
            (_, BOOL) => if number % 2 == 0 { "#t" } else { "#f" }.to_owned(),
            (_, LIST) => format!("(@ list {number} 1)"),
            (_, CELL) => format!("(@ cell {})", self.expr(INT, depth)),
            _ => format!("(lambda (<{name} int>) {})", self.under(name, INT, INT, depth)),
        }
    }

    pub(super) fn program(&mut self, count: usize) -> String {
        let mut text = String::new();
        for index in 0..count {
            let ty = [STEP, INT, CELL][index % 3];
            text += &format!("(define d{index} [{ty}] {})\n(@ print {})\n", self.expr(ty, 4), self.expr(INT, 5));
            self.scope.push((format!("d{index}"), ty));
        }
        text + "0\n"
    }
}

/// For a dialect's extension, or `scm`.
pub(super) fn written(text: &str, language: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some(at) = rest.match_indices(['<', '[']).map(|it| it.0).find(|&at| !rest[at..].starts_with("< ")) {
        let is_parameter = rest[at..].starts_with('<');
        let end = at
            + rest[at..].match_indices(['>', ']']).map(|it| it.0).find(|&it| !rest[..at + it].ends_with('-')).unwrap();
        out += &rest[..at];
        out += &match (is_parameter, language == "xsp") {
            (true, true) => format!("({})", &rest[at + 1..end]),
            (true, false) => rest[at + 1..end].split(' ').next().unwrap().to_owned(),
            (false, true) => rest[at + 1..end].to_owned(),
            (false, false) => String::new(),
        };
        rest = &rest[end + 1..];
    }
    let text = out + rest;
    if language == "scm" { text.replace("z'", "z2").replace("(@ ", "(in-order ") } else { text.replace("(@ ", "(") }
}
