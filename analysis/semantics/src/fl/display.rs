//! Prints types and declarations as OCaml does.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::signature::{Constructor, Definition, declaration, is_abstract};
use crate::db::Db;
use crate::library::Module;
use crate::types::{Head, Shape, Table, Ty, TypeId};

/// How many bytes of a type a message or a hover shows.
pub(crate) const READABLE: usize = 400;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anywhere,
    BeforeArrow,
    Operand,
}

/// Keeps the names of variables the same over all the types that it prints.
pub(crate) struct Printer<'a> {
    db: &'a dyn Db,
    table: &'a Table,
    limit: usize,
    names: FxHashMap<Ty, SmolStr>,
    /// Names from annotations, which other variables avoid.
    taken: FxHashSet<SmolStr>,
    visited: FxHashSet<Ty>,
    letters: u32,
    weak_names: FxHashMap<Ty, SmolStr>,
    /// The different types that have been printed under each name.
    namesakes: FxHashMap<SmolStr, Vec<TypeId>>,
    /// The variables of the `mu`s around the place being printed.
    bound: Vec<String>,
    out: String,
}

/// A value's name as it is written on its own: an operator has parentheses.
pub(crate) fn value_name(name: &str) -> String {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic() || "_([".contains(first))
        && !name.contains(|character: char| "$&*+-/<=>@^|".contains(character))
        && !matches!(name, "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or");
    if is_word { name.to_owned() } else { format!("( {name} )") }
}

/// The name with its module, if a program needs that.
pub(crate) fn qualified(module: Option<Module>, name: &str) -> String {
    match module.filter(|&module| module != Module::STDLIB) {
        Some(module) => format!("{}.{}", module.name(), value_name(name)),
        None => value_name(name),
    }
}

pub(crate) fn type_name(db: &dyn Db, id: TypeId) -> String {
    let module = if let TypeId::Declared(item, _) = id { item.module(db) } else { None };
    qualified(module, &declaration(db, id).name)
}

impl<'a> Printer<'a> {
    /// A type longer than `limit` bytes ends in `…`.
    pub(crate) fn new(db: &'a dyn Db, table: &'a Table, limit: usize) -> Self {
        Self {
            db,
            table,
            limit,
            names: FxHashMap::default(),
            taken: FxHashSet::default(),
            visited: FxHashSet::default(),
            letters: 0,
            weak_names: FxHashMap::default(),
            namesakes: FxHashMap::default(),
            bound: Vec::new(),
            out: String::new(),
        }
    }

    /// Starts again from `'a`. Weak variables keep their names.
    pub(crate) fn forget_names(&mut self) {
        let weak_names = std::mem::take(&mut self.weak_names);
        *self = Self { weak_names, ..Self::new(self.db, self.table, self.limit) };
    }

    pub(crate) fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
    }

    /// Whether two different types have been printed under one name, the second with `/2`.
    pub(crate) fn met_namesakes(&self) -> bool {
        self.namesakes.values().any(|types| types.len() > 1)
    }

    pub(crate) fn print(&mut self, ty: Ty) -> String {
        self.print_at(ty, Place::Anywhere)
    }

    /// As it stands before an arrow.
    pub(crate) fn parameter(&mut self, ty: Ty) -> String {
        self.print_at(ty, Place::BeforeArrow)
    }

    fn print_at(&mut self, ty: Ty, place: Place) -> String {
        self.reserve_names(ty);
        self.write(ty, place);
        let mut text = std::mem::take(&mut self.out);
        if text.len() > self.limit {
            text.truncate(text[..self.limit].rfind(' ').map_or(self.limit, |space| space + 1));
            text.push('…');
        }
        text
    }

    /// Keeps the names that annotations gave to variables of `ty` from being used for others.
    pub(crate) fn reserve_names(&mut self, ty: Ty) {
        let ty = self.table.find(ty);
        if !self.visited.insert(ty) {
            return;
        }
        match self.table.shape(ty) {
            Shape::Variable { name: Some(name), .. } if self.taken.insert(name.into()) => {
                self.names.insert(ty, name.into());
            }
            Shape::Variable { .. } => {}
            Shape::Apply(_, arguments) => arguments.iter().for_each(|&argument| self.reserve_names(argument)),
        }
    }

    fn variable(&mut self, ty: Ty) -> SmolStr {
        if self.table.is_weak(ty) {
            let number = self.weak_names.len() + 1;
            return self.weak_names.entry(ty).or_insert_with(|| format_smolstr!("'_weak{number}")).clone();
        }
        while !self.names.contains_key(&ty) {
            let name = format_smolstr!("'{}", crate::types::variable_name(self.letters as usize));
            self.letters += 1;
            if self.taken.insert(name.clone()) {
                self.names.insert(ty, name);
            }
        }
        self.names[&ty].clone()
    }

    fn write(&mut self, ty: Ty, place: Place) {
        if self.out.len() > self.limit {
            return;
        }
        match self.table.shape(ty) {
            Shape::Variable { unknown: true, .. } => self.out.push('_'),
            Shape::Variable { .. } => {
                let name = self.variable(self.table.find(ty));
                self.out += &name;
            }
            Shape::Apply(Head::Arrow, parts) => self.parenthesised(place > Place::Anywhere, |printer| {
                printer.write(parts[0], Place::BeforeArrow);
                printer.out += " -> ";
                printer.write(parts[1], Place::Anywhere);
            }),
            Shape::Apply(Head::Tuple, parts) => {
                self.parenthesised(place > Place::BeforeArrow, |printer| printer.list(parts, " * ", Place::Operand));
            }
            Shape::Apply(Head::Masked(mask), parts) => self.parenthesised(place > Place::BeforeArrow, |printer| {
                printer.parenthesised(true, |printer| printer.list(parts, " * ", Place::Operand));
                printer.out +=
                    &format!(" \\ {{{}}}", mask.fields().map(|field| field.to_string()).collect::<Vec<_>>().join(", "));
            }),
            Shape::Apply(Head::Mu(name), parts) => self.parenthesised(place > Place::Anywhere, |printer| {
                let numbered = (1..).map(|number| format!("{}{number}", name.0));
                let name = [(*name.0).to_owned()]
                    .into_iter()
                    .chain(numbered)
                    .find(|name| !printer.bound.contains(name))
                    .unwrap_or_default();
                printer.out += &format!("mu {name}. ");
                printer.bound.push(name);
                printer.write(parts[0], Place::Anywhere);
                printer.bound.pop();
            }),
            Shape::Apply(Head::Bound(index), _) => {
                self.out += self.bound.iter().nth_back(index as usize).map_or("_", String::as_str)
            }
            Shape::Apply(Head::Procedure | Head::Record(_) | Head::Cell | Head::Symbol, _) => {
                unreachable!("FL has no such type")
            }
            Shape::Apply(Head::Named(id), arguments) => self.named(id, arguments),
            Shape::Apply(Head::Alias(id), arguments) => self.named(id, &arguments[..arguments.len() - 1]),
        }
    }

    fn parenthesised(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.out += if needed { "(" } else { "" };
        inside(self);
        self.out += if needed { ")" } else { "" };
    }

    fn list(&mut self, types: &[Ty], separator: &str, place: Place) {
        for (index, &ty) in types.iter().enumerate() {
            self.out += if index > 0 { separator } else { "" };
            self.write(ty, place);
        }
    }

    fn named(&mut self, id: TypeId, arguments: &[Ty]) {
        match arguments {
            [] => {}
            [only] => self.write(*only, Place::Operand),
            _ => self.parenthesised(true, |printer| printer.list(arguments, ", ", Place::Anywhere)),
        }
        self.out += if arguments.is_empty() { "" } else { " " };
        let name = type_name(self.db, id);
        self.out += &name;
        let namesakes = self.namesakes.entry(name.into()).or_default();
        let index = namesakes.iter().position(|&other| other == id).unwrap_or(namesakes.len());
        if index == namesakes.len() {
            namesakes.push(id);
        }
        if index > 0 {
            self.out += &format!("/{}", index + 1);
        }
    }

    /// The types of a constructor's arguments, as after its `of`.
    pub(crate) fn arguments(&mut self, arguments: &[Ty]) -> String {
        arguments.iter().map(|&argument| self.print_at(argument, Place::Operand)).collect::<Vec<_>>().join(" * ")
    }
}

/// `C of int * int`
pub(crate) fn constructor_declaration(db: &dyn Db, constructor: &Constructor) -> String {
    let mut table = Table::inside_item();
    let types = constructor.scheme.instantiate_with(&mut table, true, &mut |table, _| table.variable());
    let mut printer = Printer::new(db, &table, READABLE);
    printer.print(types[0]);
    match &types[1..] {
        [] => value_name(&constructor.name),
        arguments => format!("{} of {}", value_name(&constructor.name), printer.arguments(arguments)),
    }
}

/// The whole declaration, from `type` on.
pub(crate) fn type_declaration(db: &dyn Db, id: TypeId) -> String {
    const MOST_MEMBERS: usize = 24;
    let declaration = declaration(db, id);
    let printed = |scheme: &crate::types::Scheme| -> (String, String) {
        let mut table = Table::inside_item();
        let types = scheme.instantiate_with(&mut table, true, &mut |table, _| table.variable());
        let body = match table.shape(types[0]) {
            Shape::Apply(Head::Alias(_), [.., expansion]) => *expansion,
            _ => types[types.len() - 1],
        };
        let mut printer = Printer::new(db, &table, READABLE);
        (printer.print(types[0]), printer.print(body))
    };
    let (head, members, [open, between, close]): (_, Vec<_>, _) = match &declaration.definition {
        Definition::Alias(scheme) => {
            let (head, body) = printed(scheme);
            return format!("type {head} = {body}");
        }
        Definition::Variant(constructors) => {
            let shown = constructors.iter().take(MOST_MEMBERS + 1).map(|it| constructor_declaration(db, it));
            (printed(&constructors[0].scheme).0, shown.collect(), ["", " | ", ""])
        }
        Definition::Record(fields) if !is_abstract(db, id) => {
            let shown = fields.iter().take(MOST_MEMBERS + 1).map(|field| {
                let prefix = if field.is_mutable { "mutable " } else { "" };
                format!("{prefix}{} : {}", field.name, printed(&field.scheme).1)
            });
            (printed(&fields[0].scheme).0, shown.collect(), ["{ ", "; ", " }"])
        }
        Definition::Abstract | Definition::Record(_) => {
            let mut table = Table::inside_item();
            let parameters: Vec<_> = declaration.variances.iter().map(|_| table.variable()).collect();
            let ty = table.apply(Head::Named(id), &parameters);
            return format!("type {}", Printer::new(db, &table, READABLE).print(ty));
        }
    };
    let elided = members.iter().enumerate().map(|(index, member)| if index < MOST_MEMBERS { member } else { "…" });
    let members: Vec<&str> = elided.collect();
    let one_line = format!("type {head} = {open}{}{close}", members.join(between));
    match between {
        _ if one_line.len() <= 72 => one_line,
        " | " => format!("type {head} =\n  | {}", members.join("\n  | ")),
        _ => format!("type {head} = {{\n  {};\n}}", members.join(";\n  ")),
    }
}
