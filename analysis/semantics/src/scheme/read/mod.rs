//! From an item's s-expression to its [`Body`].

mod forms;
mod types;

use cutaway_syntax::TextRange;
use cutaway_syntax::scheme::ast::{Datum, data};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub(super) use self::forms::FORMS;
pub(super) use self::types::TYPE_WORDS;
use super::Dialect;
use super::file::{Links, links};
use super::hir::{Body, Name, Role, Target, Type, Variable, VariableId};
use super::library::Operation;
use crate::db::{Db, Item};
use crate::scope::Namespace;
use crate::{Code, Diagnostic, NameKind};

#[salsa::tracked]
pub(super) fn body(db: &dyn Db, item: Item) -> Body {
    let syntax = &item.source(db).syntax;
    let out = Body { errors: syntax.errors().iter().map(Diagnostic::from).collect(), ..Body::default() };
    let (dialect, links, is_whole) = (Dialect::of(db, item), links(db, item), syntax.errors().is_empty());
    let (scope, visible, type_scope) = Default::default();
    let mut reader =
        Reader { dialect, links, is_whole, out, scope, visible, type_scope, frames: 0, own_frames_from: 0 };
    data(&syntax.root()).take(1).for_each(|datum| reader.item(item, &datum));
    reader.out
}

struct Reader<'a> {
    dialect: Dialect,
    links: &'a Links,
    /// In an item that the reader could not finish, a form of the wrong shape is only an echo.
    is_whole: bool,
    out: Body,
    scope: Vec<VariableId>,
    visible: FxHashMap<SmolStr, Vec<VariableId>>,
    type_scope: Vec<VariableId>,
    frames: u32,
    /// The first frame that no call comes between.
    own_frames_from: u32,
}

impl Reader<'_> {
    fn error(&mut self, code: Code, range: TextRange, message: String) {
        if self.is_whole || code != Code::SyntaxError {
            self.out.errors.push(Diagnostic::error(code, range, message));
        }
    }

    fn malformed(&mut self, datum: &Datum, usage: &str) {
        self.error(Code::SyntaxError, datum.range(), format!("expected `{usage}`"));
    }

    fn item(&mut self, item: Item, datum: &Datum) {
        self.out.range = datum.range();
        let parts = datum.parts().unwrap_or_default();
        let (role, usage) = match (parts.first().and_then(Datum::name).as_deref(), self.dialect) {
            (Some("define"), Dialect::Explicit) => (Role::Definition, "(define NAME TYPE EXPRESSION)"),
            (Some("define"), _) => (Role::Definition, "(define NAME EXPRESSION)"),
            (Some("define-type" | "assume"), Dialect::Kernel) => {
                return self.error(Code::Unsupported, parts[0].range(), "FLK! has no types".into());
            }
            (Some("define-type"), _) => (Role::TypeDefinition, "(define-type NAME TYPE)"),
            (Some("assume"), _) => (Role::Assumption, "(assume NAME TYPE EXPRESSION)"),
            _ => return (self.out.role, self.out.value) = (Role::Expression, Some(self.expr(datum))),
        };
        self.out.role = role;
        self.out.name = parts.get(1).and_then(|name| Some((name.name()?.into(), name.range())));
        if let Some(name) = parts.get(1).and_then(Datum::parts).and_then(|header| header.into_iter().next()) {
            self.out.name = name.name().map(|word| (word.into(), name.range()));
            return self.malformed(datum, &usage.replace("EXPRESSION", "(lambda (…) BODY)"));
        }
        let has_type = usage.contains("TYPE");
        if self.out.name.is_none()
            || parts.len() != 2 + usize::from(has_type) + usize::from(role != Role::TypeDefinition)
        {
            self.malformed(datum, usage);
        }
        let namespace = if role == Role::TypeDefinition { Namespace::Type } else { Namespace::Value };
        if let Some((name, range)) =
            self.out.name.clone().filter(|(name, _)| self.links.get(namespace, name) != Some(item))
        {
            self.error(Code::DuplicateName, range, format!("`{name}` is defined twice"));
        }
        let written =
            parts.get(2).filter(|_| has_type && (parts.len() > 3 || role == Role::TypeDefinition || !self.is_whole));
        self.out.written = written.map(|ty| self.whole_type(ty, role == Role::Assumption));
        let value = parts.get(2 + usize::from(written.is_some()));
        self.out.value = value.filter(|_| role != Role::TypeDefinition).map(|value| self.expr(value));
    }

    fn word(&mut self, datum: &Datum) -> SmolStr {
        datum.name().map(SmolStr::from).unwrap_or_else(|| {
            self.error(Code::SyntaxError, datum.range(), "expected a name".to_owned());
            SmolStr::default()
        })
    }

    fn distinct(&mut self, names: &[Datum]) -> Vec<SmolStr> {
        let (words, mut seen) = (Vec::from_iter(names.iter().map(|name| self.word(name))), FxHashSet::default());
        // The parameters of FLK! are those of nested procedures.
        for (word, name) in words.iter().zip(names).filter(|(word, _)| !word.is_empty()) {
            if !seen.insert(word) && self.dialect != Dialect::Kernel {
                self.error(Code::DuplicateName, name.range(), format!("`{word}` comes twice here"));
            }
        }
        words
    }

    fn variable(
        &mut self,
        name: SmolStr,
        range: TextRange,
        kind: NameKind,
        scope: TextRange,
        written: Option<Type>,
    ) -> VariableId {
        self.out.variables.alloc(Variable { name, range, kind, scope, written, is_assigned: false, frame: 0 })
    }

    fn variables(&mut self, names: &[Datum], kind: NameKind, scope: TextRange) -> Vec<VariableId> {
        self.distinct(names)
            .into_iter()
            .zip(names)
            .map(|(word, name)| self.variable(word, name.range(), kind, scope, None))
            .collect()
    }

    /// Each variable has a frame of its own, unless they share one.
    fn with_variables<T>(&mut self, variables: &[VariableId], share: bool, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (depth, frames) = (self.scope.len(), self.frames);
        self.frames += u32::from(share);
        for &variable in variables {
            self.frames += u32::from(!share);
            self.out.variables[variable].frame = self.frames;
            self.visible.entry(self.out.variables[variable].name.clone()).or_default().push(variable);
            self.scope.push(variable);
        }
        let result = inside(self);
        for variable in self.scope.split_off(depth) {
            self.visible.get_mut(&self.out.variables[variable].name).and_then(Vec::pop);
        }
        self.frames = frames;
        result
    }

    /// What the name may mean, from the innermost, each with the most frames that may be skipped to find it.
    fn candidates(&self, name: &str) -> impl Iterator<Item = (u32, Target)> {
        let locals = self.visible.get(name).into_iter().flatten().rev();
        let outer = self
            .links
            .get(Namespace::Value, name)
            .map(Target::Defined)
            .or_else(|| Operation::named(name).map(Target::Library));
        locals
            .map(|&it| (self.frames - self.out.variables[it].frame, Target::Local(it)))
            .chain(outer.map(|it| (self.frames, it)))
    }

    fn name(&mut self, datum: &Datum, skipped: i64) -> Name {
        let text = self.word(datum);
        let found = self.candidates(&text).find(|&(most, _)| (0..=most.into()).contains(&skipped));
        let target = found.map_or(Target::Unbound, |(_, target)| target);
        let is_certain = match target {
            Target::Local(it) => self.out.variables[it].frame >= self.own_frames_from,
            _ => self.own_frames_from == 0,
        };
        Name { text, range: datum.range(), target, is_certain }
    }
}
