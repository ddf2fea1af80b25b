//! Types as text, in the ASCII forms. What an error hides, or nothing determines, prints as `_`.

use super::types::{Solution, Term, Ty};

/// How many bytes of a type a hint shows.
pub(super) const BRIEF: usize = 100;
/// The same for a hover or a message.
pub(super) const READABLE: usize = 1_000;
/// The same for `types`, and for text that goes into the source.
pub(super) const WHOLE: usize = 4 << 20;

/// Writes until it has used its room, and then `…`.
pub(super) struct Printer<'a> {
    solution: &'a dyn Solution,
    text: String,
    room: usize,
    is_full: bool,
    has_gaps: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(solution: &'a dyn Solution, room: usize) -> Self {
        Self { solution, text: String::new(), room, is_full: false, has_gaps: false }
    }

    pub(super) fn is_full(&self) -> bool {
        self.is_full
    }

    pub(super) fn finish(self) -> String {
        self.text
    }

    /// The text, if it is fit to stand in a program.
    pub(super) fn into_source(self) -> Option<String> {
        (!self.is_full && !self.has_gaps).then_some(self.text)
    }

    pub(super) fn write(&mut self, text: &str) {
        if !self.is_full {
            self.is_full = self.text.len() >= self.room;
            self.text += if self.is_full { "…" } else { text };
        }
    }

    fn gap(&mut self) {
        self.has_gaps = true;
        self.write("_");
    }

    pub(super) fn value(&mut self, ty: &Ty) {
        match self.solution.head(ty).term() {
            _ if self.is_full => {}
            Term::Int => self.write("int"),
            Term::Bound(name, _) => self.write(name),
            Term::Mu(name, body) => {
                self.write(&format!("mu {name}. "));
                self.value(body);
            }
            Term::Arrow(input, output) => {
                self.stack(input);
                self.write(" -> ");
                self.stack(output);
            }
            _ => self.gap(),
        }
    }

    pub(super) fn stack(&mut self, stack: &Ty) {
        let mut rest = self.solution.head(stack);
        while let (Term::Push(top, under), false) = (rest.term(), self.is_full) {
            if matches!(self.solution.head(top).term(), Term::Arrow(..) | Term::Mu(..)) {
                self.write("(");
                self.value(top);
                self.write(")");
            } else {
                self.value(top);
            }
            self.write(" :: ");
            rest = self.solution.head(under);
        }
        // A block that nothing has widened has the shortest input.
        if matches!(rest.term(), Term::Unknown) { self.gap() } else { self.write("<>") }
    }

    /// What follows a block's `}`.
    pub(super) fn annotation(&mut self, input: &Ty) {
        if matches!(self.solution.head(input).term(), Term::Empty | Term::Variable(_)) {
            return self.write("_<>");
        }
        self.write("_{ ");
        self.stack(input);
        self.write(" }");
    }

    pub(super) fn fold(&mut self, ty: &Ty) {
        self.write("fold_{ ");
        self.value(ty);
        self.write(" }");
    }
}

pub(super) fn value(solution: &dyn Solution, ty: &Ty, room: usize) -> String {
    let mut printer = Printer::new(solution, room);
    printer.value(ty);
    printer.finish()
}

pub(super) fn stack(solution: &dyn Solution, stack: &Ty, room: usize) -> String {
    let mut printer = Printer::new(solution, room);
    printer.stack(stack);
    printer.finish()
}
