//! SCHEME/R's part in placing a type error: its trials, and its expressions in the ranking's terms.

use cutaway_syntax::TextRange;
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

use super::infer::Inference;
use super::{Member, infer, infer_group};
use crate::blame::{Class, ExprTree, Form, Inquiry, Origin, Outcome, Sketch, Verdict, is_type_error};
use crate::db::{Db, Item};
use crate::scheme::file::{leader, members};
use crate::scheme::hir::{Body, ExprId, Kind, Target};
use crate::scheme::library::Operation;
use crate::scheme::read::body;
use crate::types::{Builtin, Head, Shape, Table, Ty, TypeId};
use crate::{Code, Diagnostic, NameKind};

/// A wrong count of arguments stays on its call.
#[salsa::tracked]
pub(super) fn blamed(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    let (leader, body) = (leader(db, item), body(db, item));
    let group = infer_group(db, leader);
    let Some(member) = group.members.get(&item) else { return Vec::new() };
    let may_move = body.errors.is_empty()
        && member.diagnostics.first().is_some_and(|it| is_type_error(it) && it.code != Code::ArityMismatch);
    let parents = || body.exprs.iter().flat_map(|(id, expr)| expr.parts.iter().map(move |&part| (part, id))).collect();
    let tree = may_move.then(|| Tree { item, body, member, table: &group.table, parents: parents() });
    let Some(mut inquiry) = tree.and_then(|tree| Inquiry::new(tree, &member.diagnostics)) else {
        return member.diagnostics.clone();
    };
    inquiry.search(members(db, leader).iter().map(|&it| self::body(db, it).exprs.len()).sum(), |_, gap| {
        let (mut group, verdict) = infer(db, leader, Some((item, gap)));
        Outcome { errors: group.members.remove(&item).unwrap_or_default().diagnostics, verdict }
    });
    inquiry.ranked(item, &member.diagnostics, |_| None)
}

fn sketch(table: &Table, ty: Ty) -> Sketch {
    let (class, width) = match table.shape(ty) {
        Shape::Variable { .. } => (Class::Variable, 0),
        Shape::Apply(Head::Procedure, parts) => (Class::Function, parts.len() - 2),
        Shape::Apply(Head::Tuple, _) => (Class::Tuple, 2),
        Shape::Apply(Head::Named(TypeId::Builtin(Builtin::Int)), _) => (Class::Int, 0),
        Shape::Apply(Head::Named(TypeId::Builtin(Builtin::Bool)), _) => (Class::Bool, 0),
        Shape::Apply(Head::Named(TypeId::Builtin(Builtin::Unit)), _) => (Class::Unit, 0),
        Shape::Apply(Head::Named(TypeId::Builtin(Builtin::List)), _) => (Class::List, 0),
        Shape::Apply(Head::Named(_) | Head::Symbol, _) => (Class::Text, 0),
        Shape::Apply(..) => (Class::Other, 0),
    };
    Sketch { class, width }
}

impl Inference<'_> {
    /// Checks the expression of the gap last, when the rest has said what it needs there.
    pub(super) fn fill_gap(&mut self, members: &mut FxHashMap<Item, Member>) -> Option<Verdict> {
        let (item, gap, Some(expected)) = self.gap.take()? else { return None };
        (self.item, self.body) = (item, body(self.db, item));
        self.member.variables = members.get(&item)?.variables.clone();
        let (needed, (ty, _)) = (sketch(&self.table, expected), self.infer(gap));
        let (found, errors_inside) = (sketch(&self.table, ty), self.member.diagnostics.len());
        self.expect(self.body.exprs[gap].range, ty, expected);
        let error = std::mem::take(&mut self.member).diagnostics.into_iter().next()?;
        Some(Verdict { found, needed, errors_inside, error })
    }
}

struct Tree<'a> {
    item: Item,
    body: &'a Body,
    member: &'a Member,
    table: &'a Table,
    parents: ArenaMap<ExprId, ExprId>,
}

impl Tree<'_> {
    fn target(&self, expr: ExprId) -> Option<Target> {
        match &self.body.exprs[expr].kind {
            Kind::Name(name) => Some(name.target),
            &Kind::Primitive(operation) => Some(Target::Library(operation)),
            Kind::Call(_) => self.target(self.body.exprs[expr].parts[0]),
            _ => None,
        }
    }
}

impl ExprTree for Tree<'_> {
    type Expr = ExprId;

    fn roots(&self) -> &[ExprId] {
        self.body.value.as_slice()
    }

    fn expr_count(&self) -> usize {
        self.body.exprs.len()
    }

    fn range(&self, expr: ExprId) -> TextRange {
        self.body.exprs[expr].range
    }

    fn children(&self, expr: ExprId) -> Vec<ExprId> {
        self.body.exprs[expr].parts.clone()
    }

    fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.parents.get(expr).copied()
    }

    fn form(&self, expr: ExprId) -> Form {
        let parts = &self.body.exprs[expr].parts;
        match &self.body.exprs[expr].kind {
            Kind::Int(_) | Kind::String(_) | Kind::Symbol(_) => Form::Literal,
            Kind::Unit | Kind::Bool(_) => Form::BareConstructor,
            Kind::Name(_) | Kind::Primitive(_) => Form::Name,
            Kind::Call(_)
                if self.body.operation(parts[0]).is_some_and(|it| it == Operation::Cons || it.signature().0 == 0) =>
            {
                Form::Operation
            }
            Kind::Call(_) => Form::Application,
            Kind::List if parts.is_empty() => Form::EmptyList,
            Kind::List => Form::List,
            Kind::Let(_) | Kind::LetRec(_) | Kind::With(_) => Form::Let,
            Kind::Lambda(_) => Form::Function,
            Kind::If => Form::If,
            Kind::Begin => Form::Sequence,
            _ => Form::Other,
        }
    }

    fn class(&self, expr: ExprId) -> Option<Class> {
        Some(sketch(self.table, self.member.exprs.get(expr)?.0).class)
    }

    fn origin(&self, expr: ExprId) -> Option<Origin> {
        Some(match self.target(expr)? {
            Target::Local(it) if self.body.variables[it].kind == NameKind::Parameter => Origin::Parameter,
            Target::Local(_) => Origin::Let,
            Target::Defined(item) if item == self.item => Origin::Recursion,
            Target::Defined(_) => Origin::File,
            Target::Library(_) => Origin::Primitive,
            Target::Unbound => return None,
        })
    }

    fn uses_of_name(&self, expr: ExprId) -> Vec<ExprId> {
        self.body.names().filter(|(_, name)| Some(name.target) == self.target(expr)).map(|(id, _)| id).collect()
    }

    fn local_definition(&self, name: ExprId) -> Option<ExprId> {
        let Target::Local(variable) = self.target(name).filter(|_| self.form(name) == Form::Name)? else { return None };
        self.ancestors(name).map(|outer| &self.body.exprs[outer]).find_map(|outer| match &outer.kind {
            Kind::Let(all) | Kind::LetRec(all) => Some(outer.parts[all.iter().position(|&it| it == variable)?]),
            _ => None,
        })
    }

    fn unused_variables(&self) -> Vec<TextRange> {
        let used =
            self.body.names().filter_map(|(_, name)| if let Target::Local(it) = name.target { Some(it) } else { None });
        let used = rustc_hash::FxHashSet::from_iter(used);
        self.body.variables.iter().filter(|(id, _)| !used.contains(id)).map(|(_, it)| it.range).collect()
    }
}
