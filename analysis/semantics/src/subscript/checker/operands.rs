//! Taking values from the stack, and what is said when they are missing or of the wrong type.

use cutaway_syntax::TextRange;

use super::solver::Clash;
use super::{Checker, too_large};
use crate::scope::{Namespace, file_scope};
use crate::subscript::display::{self, Printer, READABLE, WHOLE};
use crate::subscript::types::{Solution, Term, Ty};
use crate::{Code, Diagnostic, Fix};

/// How many commands back a quick fix looks for the place where a value was on top.
const FIX_LOOKBACK: usize = 256;

pub(super) struct Operand {
    pub(super) ty: Ty,
    /// The stack that it was the top of.
    stack: Ty,
    /// How many values were above it.
    depth: usize,
}

impl Operand {
    fn place(&self) -> String {
        match self.depth {
            0 => "on top of the stack".to_owned(),
            1 => "under the top of the stack".to_owned(),
            depth => format!("{depth} below the top of the stack"),
        }
    }
}

impl Checker<'_> {
    pub(super) fn within_limit(&mut self, ty: Ty) -> Ty {
        if !ty.is_too_large() {
            return ty;
        }
        self.diagnostics.push(too_large(self.current.range));
        Ty::unknown()
    }

    pub(super) fn push(&mut self, ty: Ty) {
        let ty = self.within_limit(ty);
        self.frame.stack = Ty::stack([ty], self.frame.stack.clone());
    }

    /// After an error that hides what a command does to the stack.
    pub(super) fn lose_stack(&mut self) {
        let lost = std::mem::replace(&mut self.frame.stack, Ty::unknown());
        self.solver.abandon(&lost, true);
        // The block may have needed more input than it has taken so far.
        if let Term::Variable(rest) = *self.solver.split(&lost).1.term() {
            self.solver.bind(rest, Ty::unknown());
        }
    }

    pub(super) fn take<const COUNT: usize>(&mut self) -> [Operand; COUNT] {
        let needed = self.current.taken + COUNT;
        std::array::from_fn(|_| self.pop(needed))
    }

    /// `needed` is how many values the command takes in all, as far as is known.
    pub(super) fn pop(&mut self, needed: usize) -> Operand {
        let mut stack = self.solver.head(&self.frame.stack);
        if let (&Term::Variable(rest), Some(opener)) = (stack.term(), self.frame.opener) {
            let input = self.solver.fresh();
            self.inferred_inputs.push((input.clone(), opener));
            stack = Ty::stack([input], self.solver.fresh());
            self.solver.bind(rest, stack.clone());
        }
        let ty = match stack.term() {
            Term::Push(top, rest) => {
                self.frame.stack = rest.clone();
                top.clone()
            }
            Term::Empty => self.underflow(needed),
            _ => Ty::unknown(),
        };
        self.current.taken += 1;
        Operand { ty, stack, depth: self.current.taken - 1 }
    }

    fn underflow(&mut self, needed: usize) -> Ty {
        if std::mem::replace(&mut self.current.has_underflowed, true) {
            return Ty::unknown();
        }
        let values = if needed == 1 { "a value".to_owned() } else { format!("{needed} values") };
        let found = if self.current.taken == 0 { "is empty".to_owned() } else { format!("has {}", self.current.taken) };
        let message = format!("`{}` needs {values}, but the stack {found}", self.current.word);
        let mut error = Diagnostic::error(Code::StackUnderflow, self.current.range, message);
        if let Some((_, before)) = self.frame.history.last() {
            error = error.with_note(format!("the stack here: {}", display::stack(&self.solver, before, READABLE)));
        }
        if let Some(annotation) = self.frame.annotation {
            error = error.with_related(annotation, "the block sees only this much of the stack");
            // The annotation may be what is wrong, so the block's users cannot rely on what it leaves.
            self.frame.stack = Ty::unknown();
        }
        self.diagnostics.push(error);
        Ty::unknown()
    }

    pub(super) fn expect(&mut self, operand: &Operand, expected: &Ty) {
        let Err(clash) = self.solver.unify(expected, &operand.ty) else { return };
        let (expected, found) = (self.solver.head(expected), self.solver.head(&operand.ty));
        if expected.unfolded().is_some_and(|unfolded| self.solver.unify(&unfolded, &found).is_ok()) {
            self.missing_fold(operand, &expected);
        } else if let Some(unfolded) = found.unfolded().filter(|it| self.solver.unify(it, &expected).is_ok()) {
            self.missing_unfold(operand, &unfolded, 1);
        } else if clash == Clash::Infinite {
            let message = format!("the value {} would need a type that contains itself", operand.place());
            let error = Diagnostic::error(Code::InfiniteType, self.current.range, message);
            self.diagnostics.push(error.with_hint("give the block a `mu` type, and use `fold` and `unfold`"));
        } else {
            self.mismatch(operand, &format!("`{}`", self.show(&expected)));
        }
        self.solver.abandon(&expected, false);
        self.solver.abandon(&found, false);
    }

    pub(super) fn mismatch(&mut self, operand: &Operand, expected: &str) {
        let (word, place, found) = (self.current.word, operand.place(), self.show(&operand.ty));
        let message = format!("`{word}` needs {expected} {place}, but finds `{found}`");
        self.diagnostics.push(Diagnostic::error(Code::TypeMismatch, self.current.range, message));
    }

    pub(super) fn annotation_needed(&mut self, operand: &Operand) {
        let (word, place) = (self.current.word, operand.place());
        let message = format!("`{word}` must know the type of the value {place}, and nothing before it decides that");
        let error = Diagnostic::error(Code::AnnotationNeeded, self.current.range, message);
        self.diagnostics.push(error.with_hint("write the input after the block that takes this value: `{ … }_{ … }`"));
        self.solver.abandon(&operand.ty, false);
    }

    fn missing_fold(&mut self, operand: &Operand, expected: &Ty) {
        let message = format!("the value {} must be folded before `{}`", operand.place(), self.current.word);
        let mut error = Diagnostic::error(Code::MissingFold, self.current.range, message)
            .with_note(format!("expected: {}", self.show(expected)))
            .with_note(format!("   found: {}", self.show(&operand.ty)));
        let mut fold = Printer::new(&self.solver, WHOLE);
        fold.fold(expected);
        error.fixes.extend(fold.into_source().map(|fold| self.insertion(operand, "fold", &fold)));
        self.diagnostics.push(error);
    }

    pub(super) fn missing_unfold(&mut self, operand: &Operand, unfolded: &Ty, times: usize) {
        let message = format!("the value {} must be unfolded before `{}`", operand.place(), self.current.word);
        let mut error = Diagnostic::error(Code::MissingUnfold, self.current.range, message)
            .with_note(format!("its type is recursive: {}", self.show(&operand.ty)))
            .with_note(format!("unfolded, it is: {}", self.show(unfolded)));
        error.fixes.push(self.insertion(operand, "unfold", &vec!["unfold"; times].join(" ")));
        self.diagnostics.push(error);
    }

    /// Puts `commands` where the operand was last on top. If it never was, the values above it are set aside.
    fn insertion(&self, operand: &Operand, word: &str, commands: &str) -> Fix {
        let mut recent = self.frame.history.iter().rev().take(FIX_LOOKBACK);
        let on_top = recent.find(|(_, stack)| self.solver.head(stack).address() == operand.stack.address());
        let (offset, text) = match on_top {
            Some(&(offset, _)) if operand.depth > 0 => (offset, format!(" {commands} ")),
            _ => {
                let names: Vec<_> = self.unused_names().take(operand.depth).collect();
                let set_aside: String = names.iter().map(|name| format!("/{name} def ")).collect();
                let put_back: String = names.iter().rev().map(|name| format!("{name} ")).collect();
                (self.current.range.start(), format!(" {set_aside}{commands} {put_back}"))
            }
        };
        let root = self.item.source(self.db).syntax.root();
        let is_spaced = |token: Option<cutaway_syntax::SyntaxToken>, edge: fn(TextRange) -> _| {
            token.is_some_and(|token| token.kind().is_trivia() && edge(token.text_range()) == offset)
        };
        let around = root.token_at_offset(offset);
        let text = if is_spaced(around.clone().left_biased(), TextRange::end) { text.trim_start() } else { &text };
        let text = if is_spaced(around.right_biased(), TextRange::start) { text.trim_end() } else { text };
        Fix { title: format!("Insert `{word}`"), edits: vec![(TextRange::empty(offset), text.to_owned())] }
    }

    fn unused_names(&self) -> impl Iterator<Item = String> {
        (1..).map(|number| format!("top{number}")).filter(|name| {
            let in_item = self.item.source(self.db).mentions.iter().any(|mention| mention == name);
            !in_item && file_scope(self.db, self.item.file(self.db)).last(Namespace::Value, name).is_none()
        })
    }
}
