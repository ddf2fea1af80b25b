//! The view `typed`: a term as FL, at the one type that equals its own functions. Free variables become parameters,
//! and so do constants and operators, for which that type has no room.

use cutaway_syntax::MAX_NESTING;
use cutaway_syntax::fl::is_keyword;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{begin_paragraph, show_each};
use crate::db::{Db, File, Item};
use crate::lambda::print::Printer;
use crate::lambda::term::{At, Node, Operator, Term};
use crate::language::Shown;
use crate::{Code, Diagnostic, NotCompilable, ViewLine};

pub(super) fn show(db: &dyn Db, file: File, item: Option<Item>) -> Shown {
    let (mut count, mut top_level) = (0, Names::default());
    show_each(db, (file, item), |subject, lines| {
        if lines.is_empty() {
            lines.push(ViewLine::new("type u = mu X. X -> X".to_owned(), None));
        }
        begin_paragraph(lines);
        count += 1;
        let name = top_level.add(&subject.name.map_or_else(|| format!("term{count}"), str::to_owned));
        let (term, (names, spellings, parameters, out)) = (&subject.term, Default::default());
        let mut writer = Writer { term, printer: Printer::new(term), names, spellings, parameters, out };
        writer.write(0, 0)?;
        let parameters: String = writer.parameters.values().map(|name| format!(" ({name} : u)")).collect();
        let text = [format!("let {name}{parameters} : u ="), format!("  {}", writer.out)];
        lines.extend(text.map(|line| ViewLine::new(line, subject.site)));
        Ok(())
    })
}

/// Names that FL accepts, each given once.
#[derive(Default)]
struct Names(FxHashSet<String>);

impl Names {
    fn add(&mut self, wanted: &str) -> String {
        let plain = |letter: char| if letter.is_ascii_alphanumeric() || letter == '\'' { letter } else { '_' };
        let mut name: String = wanted.chars().map(plain).collect();
        if !name.starts_with(|first: char| first.is_ascii_lowercase()) {
            name.insert_str(0, "v_");
        }
        while is_keyword(&name) || matches!(&*name, "fold" | "fold_" | "unfold") || self.0.contains(&name) {
            name += &format!("_{}", self.0.len());
        }
        self.0.insert(name.clone());
        name
    }
}

struct Writer<'a> {
    term: &'a Term,
    printer: Printer<'a>,
    names: Names,
    /// What FL calls each name of a binder, and each free variable or constant.
    spellings: FxHashMap<String, String>,
    parameters: IndexMap<String, String>,
    out: String,
}

impl Writer<'_> {
    fn variable(&mut self, at: At) {
        let name = self.printer.name(at);
        self.out += self.spellings.entry(name.to_owned()).or_insert_with(|| self.names.add(name));
    }

    fn parameter(&mut self, at: At) {
        let (key, wanted) = match &self.term.nodes[at] {
            Node::Free(name) => (name.to_string(), name.to_string()),
            &Node::Int(number) => {
                (number.to_string(), format!("{}{}", if number < 0 { "minus" } else { "int" }, number.abs()))
            }
            Node::Operator(Operator::Tuple(width)) => (format!("#,{width}"), format!("tuple{width}")),
            Node::Operator(Operator::Field(field)) => (format!("#{field}"), format!("field{field}")),
            Node::Operator(operator) => (format!("#{operator:?}"), format!("{operator:?}_op").to_lowercase()),
            node => (format!("#{node:?}"), format!("{}_value", *node == Node::Bool(true))),
        };
        self.out += self.parameters.entry(key).or_insert_with(|| self.names.add(&wanted));
    }

    fn lambda(&mut self, binder: At, body: At, depth: u32) -> Result<(), NotCompilable> {
        self.out += "fold_{u} (fun (";
        self.variable(binder);
        self.out += " : u) -> ";
        self.write(body, depth + 1)?;
        self.out += ")";
        Ok(())
    }

    fn argument(&mut self, at: At, depth: u32) -> Result<(), NotCompilable> {
        let is_leaf = self.term.nodes[at].arity() == 0;
        self.out += if is_leaf { " " } else { " (" };
        self.write(at, depth + 1)?;
        self.out += if is_leaf { "" } else { ")" };
        Ok(())
    }

    /// `depth` counts the parentheses that are open.
    fn write(&mut self, at: At, depth: u32) -> Result<(), NotCompilable> {
        let (term, node) = (self.term, &self.term.nodes[at]);
        if depth + node.arity() as u32 + 2 > MAX_NESTING {
            let message = "as FL, this term would be nested more than 10,000 deep";
            return Err(NotCompilable::Error(Box::new(Diagnostic::error(Code::TooDeep, Default::default(), message))));
        }
        match node {
            Node::Bound(_) => self.variable(at),
            Node::Lambda(_) => self.lambda(at, at + 1, depth)?,
            Node::Apply => {
                self.out += "unfold";
                term.children(at).try_for_each(|child| self.argument(child, depth))?;
            }
            Node::Let(_) => {
                self.out += "unfold (";
                self.lambda(at, term.second(at), depth + 1)?;
                self.out += ")";
                self.argument(at + 1, depth)?;
            }
            _ => {
                let arity = node.arity();
                self.out.extend((0..arity).map(|index| if index + 1 < arity { "unfold (" } else { "unfold " }));
                self.parameter(at);
                for (index, operand) in term.children(at).enumerate() {
                    self.argument(operand, depth + arity as u32)?;
                    self.out += if index + 1 < arity { ")" } else { "" };
                }
            }
        }
        Ok(())
    }
}
