//! Simple types as text.

use cutaway_lowering::deeper;
use rustc_hash::FxHashMap;

use super::typing::Typing;
use crate::prose::elided;
use crate::types::{Builtin, Head, Shape, Table, Ty, TypeId, variable_name};

/// Stands for `o`, which like it has no operations.
pub(super) const BASE: Builtin = Builtin::Unit;

/// The bytes of a type in a hover or a message.
pub(super) const READABLE: usize = 600;

/// Names the variables of several types alike.
pub(super) struct TypeNames<'a> {
    table: &'a Table,
    numbers: FxHashMap<Ty, usize>,
}

impl<'a> TypeNames<'a> {
    pub(super) fn new(table: &'a Table) -> Self {
        Self { table, numbers: FxHashMap::default() }
    }

    pub(super) fn text(&mut self, ty: Ty, most: usize) -> String {
        let mut out = String::new();
        self.write(ty, &[], &mut out, most);
        elided(out, most)
    }

    /// `bracketed` are the heads that need parentheses here.
    fn write(&mut self, ty: Ty, bracketed: &[Head], out: &mut String, most: usize) {
        match self.table.shape(ty) {
            _ if out.len() > most => {}
            Shape::Variable { .. } => {
                let next = self.numbers.len();
                out.extend(["'", &variable_name(*self.numbers.entry(self.table.find(ty)).or_insert(next))]);
            }
            Shape::Apply(head, _) if bracketed.contains(&head) => {
                out.push('(');
                self.write(ty, &[], out, most);
                out.push(')');
            }
            Shape::Apply(Head::Arrow, &[parameter, result]) => deeper(|| {
                self.write(parameter, &[Head::Arrow], out, most);
                *out += " -> ";
                self.write(result, &[], out, most);
            }),
            Shape::Apply(Head::Tuple, fields) => {
                for (index, &field) in fields.iter().enumerate() {
                    *out += if index > 0 { " * " } else { "" };
                    deeper(|| self.write(field, &[Head::Arrow, Head::Tuple], out, most));
                }
            }
            Shape::Apply(Head::Named(TypeId::Builtin(Builtin::Int)), _) => *out += "int",
            Shape::Apply(Head::Named(TypeId::Builtin(Builtin::Bool)), _) => *out += "bool",
            Shape::Apply(..) => *out += "o",
        }
    }
}

impl Typing {
    pub(super) fn text(&self, most: usize) -> String {
        match self {
            Self::Typed(scheme, _) => {
                let mut table = Table::inside_item();
                let ty = scheme.instantiate(&mut table)[0];
                TypeNames::new(&table).text(ty, most)
            }
            Self::Untypable => "untypable".to_owned(),
            Self::TooLarge => "too-large".to_owned(),
            Self::Unknown => "_".to_owned(),
        }
    }
}
