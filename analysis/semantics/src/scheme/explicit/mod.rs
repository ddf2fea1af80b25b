//! SCHEME/XSP. Every definition has a written type, so each item is checked on its own.

mod check;
mod library;
mod subtype;
mod types;

use la_arena::ArenaMap;

use self::check::Checker;
use self::types::{Ty, Types};
use super::describe::{Subject, Typed};
use super::hir::{ExprId, Role, Shape, VariableId};
use super::probability::Probability;
use super::read::body;
use crate::db::{Db, Item};
use crate::{Code, Diagnostic};

/// Bounds the work on one item's types.
const MAX_STEPS: usize = 20_000_000;

#[derive(Default)]
pub(super) struct Checked {
    types: Types,
    exprs: ArenaMap<ExprId, (Ty, Probability)>,
    variables: ArenaMap<VariableId, (Ty, Probability)>,
    own: Option<(Ty, Probability)>,
    is_too_large: bool,
    pub(super) diagnostics: Vec<Diagnostic>,
}

#[salsa::tracked(no_eq)]
pub(super) fn check_item(db: &dyn Db, item: Item) -> Checked {
    let body = body(db, item);
    let mut checker = Checker { db, body, types: Types::default(), out: Checked::default() };
    let written = body.written.as_ref().map(|ty| checker.types.import(ty));
    if let Some(value) = body.value {
        let (found, bound) = checker.check(value, written);
        written.into_iter().for_each(|written| checker.require(value, written, body.role == Role::Assumption));
        checker.out.own = Some((written.unwrap_or(found), bound));
    }
    if checker.out.is_too_large || checker.types.steps > MAX_STEPS {
        checker.out.diagnostics = vec![Diagnostic::error(
            Code::TooLarge,
            body.range,
            "a type here has over 1,000,000 parts, or takes too long to compare",
        )];
    }
    Checked { types: checker.types, ..checker.out }
}

impl Checked {
    fn of(&self, subject: Subject) -> Option<&(Ty, Probability)> {
        match subject {
            Subject::Item => self.own.as_ref(),
            Subject::Variable(variable) => self.variables.get(variable),
            Subject::Expr(expr) => self.exprs.get(expr),
        }
    }

    pub(super) fn typed(&self, subject: Subject, most: usize) -> Option<Typed> {
        self.of(subject).map(|(ty, bound)| Typed { text: self.types.text(*ty, most), bound: bound.clone() })
    }

    /// The `define-type`s that its type names, the outermost first.
    pub(super) fn named_types(&self, subject: Subject) -> Vec<Item> {
        let (mut all, mut next) = (indexmap::IndexSet::<Ty>::from_iter(self.of(subject).map(|it| it.0)), 0);
        while let Some(&ty) = all.get_index(next) {
            all.extend(&self.types.node(ty).1);
            next += 1;
        }
        all.iter()
            .filter_map(|&ty| if let Shape::Defined(item, _) = self.types.node(ty).0 { Some(item) } else { None })
            .collect()
    }
}
