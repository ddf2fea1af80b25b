//! The typing rule of each command.

use cutaway_syntax::subscript::{ast, int_value};
use cutaway_syntax::{AstNode, SyntaxKind, TextRange, TextSize};

use super::operands::Operand;
use super::{Checker, Current, Frame};
use crate::scope::Namespace;
use crate::subscript::typed::{Arity, Block, Command, Kind, Operator};
use crate::subscript::types::{Solution, Term, Ty};
use crate::{Code, Diagnostic};

impl Checker<'_> {
    pub(super) fn sequence(&mut self, written: impl Iterator<Item = ast::Command>, start: TextSize) -> Vec<Command> {
        self.frame.history.push((start, self.frame.stack.clone()));
        let check = |command: ast::Command| {
            let (range, before) = (command.range(), self.frame.stack.clone());
            self.current = Current { range, ..Current::default() };
            let kind = self.command(&command).unwrap_or(Kind::Broken);
            self.frame.history.push((range.end(), self.frame.stack.clone()));
            Command { kind, range, before, after: self.frame.stack.clone() }
        };
        written.map(check).collect()
    }

    /// `None` if an error hides what it does.
    fn command(&mut self, command: &ast::Command) -> Option<Kind> {
        match command {
            ast::Command::Int(int) => {
                self.push(Ty::new(Term::Int));
                int_value(int.token()?.text()).map(Kind::Int)
            }
            ast::Command::Name(name) => {
                let token = name.token()?;
                let Some((origin, ty)) = self.look_up(Namespace::Value, &token) else {
                    // It may be a misspelt command, with any effect.
                    self.lose_stack();
                    return None;
                };
                self.push(ty);
                Some(Kind::Name(token.text().into(), origin))
            }
            ast::Command::Builtin(builtin) => self.builtin(builtin.token()?.kind()),
            ast::Command::Block(block) => Some(self.block(block)),
            ast::Command::Def(def) => {
                let Some(name) = def.name() else {
                    self.lose_stack();
                    return None;
                };
                self.current.word = "def";
                let [value] = self.take();
                Some(Kind::Def(self.define(Namespace::Value, &name, value.ty)))
            }
            ast::Command::Fold(fold) => self.fold(fold),
            ast::Command::Type(alias) => {
                let ty = self.written_type(alias.ty());
                Some(Kind::Type(self.define(Namespace::Type, &alias.name()?, ty)))
            }
            ast::Command::Unknown(_) => {
                self.lose_stack();
                None
            }
        }
    }

    fn builtin(&mut self, token: SyntaxKind) -> Option<Kind> {
        let operator = match token {
            SyntaxKind::SubsApp => return self.app(),
            SyntaxKind::SubsIfz => return self.ifz(),
            SyntaxKind::SubsUnfold => return self.unfold(),
            SyntaxKind::Plus => Operator::Add,
            SyntaxKind::Minus => Operator::Subtract,
            SyntaxKind::Star => Operator::Multiply,
            SyntaxKind::SubsDiv => Operator::Divide,
            SyntaxKind::SubsMod => Operator::Remainder,
            _ => return Some(Kind::Skip),
        };
        self.current.word = operator.spelling();
        let int = Ty::new(Term::Int);
        self.take::<2>().iter().for_each(|operand| self.expect(operand, &int));
        self.push(int);
        Some(Kind::Arithmetic(operator))
    }

    fn block(&mut self, block: &ast::BlockCommand) -> Kind {
        let (opener, annotation) = (TextRange::at(block.range().start(), TextSize::of('{')), block.input());
        let input = match &annotation {
            Some(annotation) => self.written_stack(annotation.stack()),
            None => self.solver.fresh(),
        };
        let annotation = annotation.map(|annotation| annotation.range());
        let inner = Frame { stack: input.clone(), opener: Some(opener), annotation, history: Vec::new() };
        let outer = std::mem::replace(&mut self.frame, inner);
        let body = self.scoped(|this| this.sequence(block.commands(), opener.end()));
        let output = std::mem::replace(&mut self.frame, outer).stack;
        self.current.range = opener;
        let ty = self.within_limit(Ty::new(Term::Arrow(input.clone(), output)));
        self.push(ty.clone());
        Kind::Block(Block { body, input, ty, is_inferred: annotation.is_none() && block.is_closed() })
    }

    fn app(&mut self) -> Option<Kind> {
        self.current.word = "app";
        let [block] = self.take();
        let ty = self.as_block(&block);
        self.run(&block, &ty).map(Kind::App)
    }

    fn ifz(&mut self) -> Option<Kind> {
        self.current.word = "ifz";
        let [upper, lower, condition] = self.take();
        let (otherwise, mut on_zero) = (self.as_block(&upper), self.as_block(&lower));
        self.expect(&condition, &Ty::new(Term::Int));
        if self.solver.unify(&on_zero, &otherwise).is_err() {
            let (first, second) = (self.show(&on_zero), self.show(&otherwise));
            let message = format!("the blocks of `ifz` do not agree: on 0 it runs `{first}`, and otherwise `{second}`");
            let error = Diagnostic::error(Code::BranchMismatch, self.current.range, message);
            let error = error.with_note("both must take the same stack, and leave the same stack");
            self.diagnostics.push(error.with_hint("an annotation, or an earlier use, fixes how much a block takes"));
            self.solver.abandon(&on_zero, false);
            self.solver.abandon(&otherwise, false);
            on_zero = Ty::unknown();
        } else if matches!(otherwise.term(), Term::Unknown) {
            on_zero = otherwise;
        }
        self.run(&lower, &on_zero).map(Kind::Ifz)
    }

    /// The operand's type, which is to be a block's: an arrow, a variable, or unknown after an error.
    fn as_block(&mut self, operand: &Operand) -> Ty {
        let found = self.solver.head(&operand.ty);
        let (mut core, mut layers) = (&found, 0);
        while let Term::Mu(_, body) = core.term() {
            (core, layers) = (body, layers + 1);
        }
        match core.term() {
            Term::Arrow(..) if layers > 0 => {
                let unfolded =
                    (0..layers).try_fold(found.clone(), |ty, _| ty.unfolded().filter(|it| !it.is_too_large()));
                let unfolded = unfolded.unwrap_or_else(Ty::unknown);
                self.missing_unfold(operand, &unfolded, layers);
                unfolded
            }
            Term::Arrow(..) | Term::Variable(_) | Term::Unknown => core.clone(),
            _ => {
                self.mismatch(operand, "a block");
                Ty::unknown()
            }
        }
    }

    /// Applies a block of type `ty` to the stack. That fixes how wide the block is.
    fn run(&mut self, block: &Operand, ty: &Ty) -> Option<Arity> {
        let ty = self.solver.head(ty);
        let Term::Arrow(input, output) = ty.term() else {
            if matches!(ty.term(), Term::Variable(_)) {
                self.annotation_needed(block);
            }
            self.lose_stack();
            return None;
        };
        let (inputs, under_inputs) = self.solver.split(input);
        if let Term::Variable(widening) = *under_inputs.term() {
            self.solver.bind(widening, Ty::new(Term::Empty));
        }
        let needed = self.current.taken + inputs.len();
        for expected in &inputs {
            let operand = self.pop(needed);
            self.expect(&operand, expected);
        }
        let (outputs, under_outputs) = self.solver.split(output);
        let is_known = [under_inputs, under_outputs].iter().all(|under| !matches!(under.term(), Term::Unknown));
        if !is_known {
            self.lose_stack();
        }
        let arity = Arity { inputs: inputs.len(), outputs: outputs.len() };
        self.frame.stack = Ty::stack(outputs, self.frame.stack.clone());
        is_known.then_some(arity)
    }

    fn fold(&mut self, fold: &ast::FoldCommand) -> Option<Kind> {
        self.current.word = "fold";
        let ty = self.written_type(fold.ty());
        let [value] = self.take();
        let Some(unfolded) = ty.unfolded() else {
            if !matches!(ty.term(), Term::Unknown) {
                let message = format!("`fold` needs a recursive type, but `{}` is not one", self.show(&ty));
                let range = fold.ty().map_or(fold.range(), |written| written.range());
                self.diagnostics.push(Diagnostic::error(Code::NotRecursiveType, range, message));
            }
            self.solver.abandon(&value.ty, false);
            self.push(Ty::unknown());
            return None;
        };
        let unfolded = self.within_limit(unfolded);
        self.expect(&value, &unfolded);
        self.push(ty.clone());
        Some(Kind::Fold(ty))
    }

    fn unfold(&mut self) -> Option<Kind> {
        self.current.word = "unfold";
        let [value] = self.take();
        let found = self.solver.head(&value.ty);
        match found.term() {
            Term::Mu(..) | Term::Unknown => {}
            Term::Variable(_) => self.annotation_needed(&value),
            _ => {
                let message = format!("`unfold` needs a value of a recursive type, but finds `{}`", self.show(&found));
                self.diagnostics.push(Diagnostic::error(Code::NotRecursiveType, self.current.range, message));
                self.solver.abandon(&found, false);
            }
        }
        self.push(found.unfolded().unwrap_or_else(Ty::unknown));
        Some(Kind::Unfold)
    }
}
