//! Generates well-typed Subscript programs, keeping its own account of their types.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(super) const CONSTRUCTS: &[&str] = &[
    "skip",
    "integer",
    "+",
    "-",
    "*",
    "div",
    "mod",
    "annotated",
    "inferred",
    "widened",
    "app",
    "ifz",
    "def",
    "name",
    "fold",
    "unfold",
    "type",
];

/// Stacks have their top last.
#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Block(Vec<Type>, Vec<Type>),
    /// `mu X. int`
    Boxed,
    /// `mu X. X :: <> -> int :: <>`
    SelfTaking,
}

impl Type {
    fn unfolded(&self) -> Option<Self> {
        match self {
            Self::Boxed => Some(Self::Int),
            Self::SelfTaking => Some(Self::Block(vec![Self::SelfTaking], vec![Self::Int])),
            _ => None,
        }
    }

    fn atom(&self) -> String {
        match self {
            Self::Int => "int".to_owned(),
            Self::Block(input, output) => format!("({} -> {})", stack_text(input), stack_text(output)),
            Self::Boxed => "(mu X. int)".to_owned(),
            Self::SelfTaking => "(mu X. X :: <> -> int :: <>)".to_owned(),
        }
    }
}

fn stack_text(stack: &[Type]) -> String {
    stack.iter().rev().map(|ty| ty.atom() + " :: ").collect::<String>() + "<>"
}

pub(super) struct Generator {
    random: ChaCha8Rng,
    pub(super) reached: BTreeSet<&'static str>,
    /// Each is a command, or a block's start or end.
    words: Vec<String>,
    /// The latest is last.
    names: Vec<(String, Type)>,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        Self { random: ChaCha8Rng::seed_from_u64(seed), reached: BTreeSet::new(), words: Vec::new(), names: Vec::new() }
    }

    /// The words of a program, and the type of its final stack.
    pub(super) fn program(&mut self) -> (Vec<String>, String) {
        self.names.clear();
        self.emit("type", "type Boxed = mu X. int");
        let mut stack = Vec::new();
        (0..8).for_each(|_| self.command(&mut stack, 2));
        (std::mem::take(&mut self.words), stack_text(&stack))
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn emit(&mut self, construct: &'static str, word: impl Into<String>) {
        self.reached.insert(construct);
        self.words.push(word.into());
    }

    fn ty(&mut self, depth: usize) -> Type {
        match self.below(7) {
            0 => Type::Boxed,
            1 if depth > 0 => Type::SelfTaking,
            2 | 3 if depth > 0 => Type::Block(self.types(depth - 1), self.types(depth - 1)),
            _ => Type::Int,
        }
    }

    fn types(&mut self, depth: usize) -> Vec<Type> {
        (0..self.below(3)).map(|_| self.ty(depth)).collect()
    }

    /// There are few names, so that they often shadow each other.
    fn define(&mut self, ty: Type) {
        let name = format!("v{}", self.below(4));
        self.emit("def", format!("/{name} def"));
        self.names.push((name, ty));
    }

    fn value(&mut self, ty: &Type, depth: usize) {
        let name = format!("v{}", self.below(4));
        if self.names.iter().rfind(|(known, _)| *known == name).is_some_and(|(_, known)| known == ty) {
            return self.emit("name", name);
        }
        match (ty, ty.unfolded()) {
            (_, Some(unfolded)) => {
                self.value(&unfolded, depth);
                self.emit(
                    "fold",
                    format!("fold_{{ {} }}", if *ty == Type::Boxed { "Boxed".into() } else { ty.atom() }),
                );
            }
            (Type::Block(input, output), _) => self.block(input, output, depth.saturating_sub(1)),
            _ => {
                let value = self.below(7) as i64 - 1;
                self.emit("integer", value.to_string());
            }
        }
    }

    fn block(&mut self, input: &[Type], output: &[Type], depth: usize) {
        let (outer_names, mut stack) = (self.names.len(), input.to_vec());
        let is_inferred = matches!(input, [] | [Type::Int]) && self.below(2) == 0;
        self.words.push("{".to_owned());
        if is_inferred && !input.is_empty() {
            self.words.extend(["0", "+"].map(str::to_owned));
        }
        (0..self.below(2 * depth + 1)).for_each(|_| self.command(&mut stack, depth));
        while !output.starts_with(&stack) {
            self.define(stack.pop().unwrap());
        }
        output[stack.len()..].iter().for_each(|ty| self.value(ty, depth));
        self.names.truncate(outer_names);
        if is_inferred {
            self.emit("inferred", "}");
        } else {
            self.emit("annotated", format!("}}_{{ {} }}", stack_text(input)));
        }
    }

    fn command(&mut self, stack: &mut Vec<Type>, depth: usize) {
        match (self.below(9), stack.last().cloned()) {
            (0, _) => self.emit("skip", "skip"),
            (1 | 2, Some(_)) => self.define(stack.pop().unwrap()),
            (3..=5, Some(Type::Int)) => {
                self.value(&Type::Int, depth);
                let operator = ["+", "-", "*", "div", "mod"][self.below(5)];
                self.emit(operator, operator);
            }
            (3..=5, Some(top @ (Type::Boxed | Type::SelfTaking))) => {
                self.emit("unfold", "unfold");
                *stack.last_mut().unwrap() = top.unfolded().unwrap();
            }
            (3..=5, Some(Type::Block(input, output))) => {
                stack.pop();
                self.emit("def", "/callee def");
                input.iter().for_each(|ty| self.value(ty, 0));
                self.emit("name", "callee");
                self.emit("app", "app");
                stack.extend(output);
            }
            (choice @ (6 | 7), _) => {
                let taken = self.below(stack.len().min(3) + 1);
                let input = stack.split_off(stack.len() - taken);
                let is_widened = choice == 7 && taken > 0 && self.below(3) == 0;
                let output = if is_widened { input.clone() } else { self.types(depth) };
                let block = Type::Block(input, output.clone());
                if is_widened {
                    self.value(&Type::Int, depth);
                    self.emit("widened", "{ }");
                } else if choice == 7 {
                    self.value(&Type::Int, depth);
                    self.value(&block, depth);
                }
                self.value(&block, depth);
                let word = if choice == 7 { "ifz" } else { "app" };
                self.emit(word, word);
                stack.extend(output);
            }
            _ => {
                let ty = self.ty(depth);
                self.value(&ty, depth);
                stack.push(ty);
            }
        }
    }
}
