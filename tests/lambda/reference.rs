//! The textbook normaliser, which substitutes in trees of names, with a reader for what Cutaway prints.

use std::collections::HashSet;
use std::fmt;

#[derive(Debug, Clone)]
pub(crate) enum Term {
    Variable(String),
    Lambda(String, Box<Term>),
    Apply(Box<Term>, Box<Term>),
}

use Term::*;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Variable(name) => f.write_str(name),
            Lambda(name, body) => write!(f, "(\\{name}. {body})"),
            Apply(function, argument) => write!(f, "({function} {argument})"),
        }
    }
}

impl Term {
    pub(crate) fn read(text: &str) -> Self {
        fn term<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Term {
            let mut parts = Vec::new();
            while let Some(token) = tokens.next().filter(|&token| token != ")") {
                match token.strip_prefix('\\') {
                    Some(name) => {
                        parts.push(Lambda(name.trim_end_matches('.').to_owned(), term(tokens).into()));
                        break;
                    }
                    None => parts.push(if token == "(" { term(tokens) } else { Variable(token.to_owned()) }),
                }
            }
            parts.into_iter().reduce(|function, argument| Apply(function.into(), argument.into())).unwrap()
        }
        term(&mut text.replace('(', " ( ").replace(')', " ) ").split_whitespace())
    }

    /// The same for all terms that differ only in the names of their binders.
    pub(crate) fn nameless(&self, bound: &mut Vec<String>) -> String {
        match self {
            Variable(name) => bound.iter().rposition(|it| it == name).map_or(name.clone(), |level| level.to_string()),
            Apply(function, argument) => format!("({} {})", function.nameless(bound), argument.nameless(bound)),
            Lambda(name, body) => {
                bound.push(name.clone());
                let text = format!("\\{}", body.nameless(bound));
                bound.pop();
                text
            }
        }
    }

    fn free(&self) -> HashSet<&str> {
        match self {
            Variable(name) => HashSet::from([name.as_str()]),
            Apply(function, argument) => function.free().into_iter().chain(argument.free()).collect(),
            Lambda(name, body) => body.free().into_iter().filter(|it| it != name).collect(),
        }
    }

    fn size(&self) -> usize {
        match self {
            Variable(_) => 1,
            Lambda(_, body) => 1 + body.size(),
            Apply(function, argument) => 1 + function.size() + argument.size(),
        }
    }

    fn substitute(&mut self, variable: &str, value: &Term, free: &HashSet<&str>) {
        match self {
            Variable(name) if name == variable => *self = value.clone(),
            Apply(function, argument) => {
                [function, argument].into_iter().for_each(|it| it.substitute(variable, value, free))
            }
            Lambda(name, body) if name != variable => {
                if free.contains(name.as_str()) {
                    let (mut new, taken) = (name.clone(), body.free());
                    while free.contains(new.as_str()) || taken.contains(new.as_str()) || new == variable {
                        new.push('\'');
                    }
                    body.substitute(name, &Variable(new.clone()), &HashSet::from([new.as_str()]));
                    *name = new;
                }
                body.substitute(variable, value, free);
            }
            _ => {}
        }
    }

    /// Reduces in normal order, to the end or only until the head is no redex. `None` when `fuel` runs out.
    pub(crate) fn reduced(self, is_weak: bool, fuel: &mut usize) -> Option<Self> {
        let (mut head, mut arguments) = (self, Vec::new());
        loop {
            head = match head {
                Apply(function, argument) => {
                    arguments.push(*argument);
                    *function
                }
                Lambda(name, mut body) if let Some(argument) = arguments.pop() => {
                    body.substitute(&name, &argument, &argument.free());
                    *fuel = fuel.checked_sub(body.size())?;
                    *body
                }
                Lambda(name, body) if !is_weak => return Some(Lambda(name, body.reduced(false, fuel)?.into())),
                _ => {
                    return arguments.into_iter().rev().try_fold(head, |function, argument| {
                        Some(Apply(
                            function.into(),
                            if is_weak { argument } else { argument.reduced(false, fuel)? }.into(),
                        ))
                    });
                }
            };
        }
    }
}
