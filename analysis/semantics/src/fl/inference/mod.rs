//! Hindley-Milner inference for one FL item.
//!
//! The type that the context needs is passed down, in OCaml's order. That puts errors where OCaml finds them, and
//! lets the needed type choose between constructors or fields of one name.

mod abstract_types;
mod annotations;
mod applications;
mod bindings;
mod constructors;
mod declarations;
mod export;
mod expressions;
mod folding;
mod format;
mod holes;
mod masks;
mod mismatch;
mod names;
mod patterns;
mod quantifiers;
mod records;
mod reexports;
pub(super) mod trial;
mod variance;
mod waiting;

use std::sync::Arc;

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{SyntaxErrorKind, TextRange};
use la_arena::ArenaMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub(crate) use self::holes::{Hole, describe_hole};
pub(crate) use self::masks::MaskedRead;
use self::mismatch::{Expected, Reason};
use super::hir::{self, BinderId, Body, ExprId, PatId, PathId};
use super::resolve::{Resolution, Resolver};
use super::signature::{Constructor, Signature};
use super::slips::{self, Doubt};
use super::warnings;
use super::weak::WeakVariables;
use crate::db::{Db, Item};
use crate::scope::{Imports, imports};
use crate::types::{Builtin, Scheme, Table, Ty, Weak};
use crate::{Code, Diagnostic};

/// All that inference found out about an item.
#[derive(Debug, Default)]
pub(crate) struct Inferred {
    pub(crate) body: Body,
    pub(crate) table: Table,
    pub(crate) expr_types: ArenaMap<ExprId, Ty>,
    pub(crate) pat_types: ArenaMap<PatId, Ty>,
    pub(crate) variables: ArenaMap<BinderId, Variable>,
    pub(crate) resolutions: ArenaMap<PathId, Resolution>,
    pub(crate) local_exceptions: FxHashMap<BinderId, Constructor>,
    /// The format literals that need `RuntimeRareConversion`.
    pub(crate) rare_formats: FxHashSet<ExprId>,
    /// The binder of each name in the signature.
    pub(crate) exports: Vec<(Resolution, BinderId)>,
    /// The weak variables that are still open after this item, for later ones to settle.
    pub(crate) weak: Vec<(Weak, Ty)>,
    pub(crate) signature: Arc<Signature>,
    /// The type of a top-level expression.
    pub(crate) result: Option<Box<Scheme>>,
    pub(crate) holes: Vec<Hole>,
    pub(crate) masked_reads: Vec<MaskedRead>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Whether the indentation disagrees with the tree, so that there may be a slip to warn of.
    pub(crate) may_mislead: bool,
}

impl Inferred {
    /// Leaves the item's values with unknown types, so that their users get no errors from a wrong guess.
    fn forget_value_types(&mut self) {
        let mut table = Table::inside_item();
        let unknown = table.unknown();
        for value in &mut Arc::make_mut(&mut self.signature).values {
            value.scheme = Scheme::new(&table, &[unknown]);
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Variable {
    pub(crate) ty: Ty,
    /// The binder in the first alternative of an or-pattern, else itself.
    pub(crate) original: BinderId,
    /// Bound by `let` or `match`, and so perhaps polymorphic.
    pub(crate) is_generalized: bool,
    is_imperative: bool,
    pub(crate) is_used: bool,
    /// How many `let open`s surround it. Those further in can shadow it.
    open_depth: u32,
}

struct Infer<'a> {
    db: &'a dyn Db,
    item: Item,
    dialect: Dialect,
    body: &'a Body,
    out: Inferred,
    table: Table,
    resolver: Resolver<'a>,
    weak: WeakVariables,
    locals: FxHashMap<SmolStr, BinderId>,
    /// The locals in scope, each with the one that it shadows.
    scope: Vec<(BinderId, Option<BinderId>)>,
    /// The functions, not declared `rec`, whose bodies surround the place being checked.
    being_defined: Vec<BinderId>,
    /// As in OCaml, `'a` means one type throughout the item.
    type_variables: FxHashMap<SmolStr, Ty>,
    /// The types of each `(type a)` around the place being checked, outermost first.
    abstract_types: Vec<(SmolStr, Ty)>,
    /// The type of each local exception, then those of its arguments. They may hold `abstract_types`, so every use
    /// shares them.
    local_exception_types: FxHashMap<BinderId, crate::types::Types>,
    /// Goes up at each mention of something imperative, so comparing it tells whether an expression had one.
    imperative_mentions: u32,
    /// Goes up wherever a type could not be found, also where no new error is reported.
    failures: u32,
    /// Past this many nodes in the table, the item's types are too large, and no more are copied.
    node_budget: usize,
    /// Of each right side so far, so that those around it need not walk it again.
    nonexpansive: FxHashMap<super::hir::ExprId, bool>,
    waiting: Vec<waiting::Step>,
    /// Turns on subtyping and joins.
    has_masks: bool,
    /// Set while looking for the cause of an error, when warnings do not matter.
    trial: Option<Box<trial::Trial>>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn infer(db: &dyn Db, item: Item) -> Inferred {
    // First, so that salsa sees that the item has moved before it looks at any item that this one used.
    let imports = imports(db, item);
    let syntax = &item.source(db).syntax;
    let (body, diagnostics) = super::desugar::desugar(syntax);
    let mut out = infer_body(db, item, imports, body, &diagnostics);

    // Past a syntax error the tree is a guess, and what follows from a guess would mislead.
    if let Some(broken) = syntax.errors().iter().find(|error| error.kind != SyntaxErrorKind::Unsupported) {
        let text = syntax.root().text().slice(..broken.range.start()).to_string();
        let line_start = text.rfind(['\n', '\r']).unwrap_or_default();
        let is_sure = |range: TextRange| usize::from(range.end()) <= line_start;
        out.diagnostics.retain(|diagnostic| diagnostic.is_error() && is_sure(diagnostic.range));
        out.holes.retain(|hole| is_sure(hole.range));
    } else if !syntax.errors().is_empty() {
        out.diagnostics.retain(Diagnostic::is_error);
    }
    out.diagnostics.extend(syntax.errors().iter().map(Diagnostic::from));
    if item.module(db).is_some() {
        return out;
    }

    let doubt = slips::doubt(syntax);
    out.may_mislead = doubt != Doubt::None;
    if out.diagnostics.iter().any(Diagnostic::is_error) {
        // An error leaves types that were not meant, so what is thrown away is not known.
        out.diagnostics
            .retain(|it| !matches!(it.code, Code::DiscardedValue | Code::PartialApplication | Code::UnusedArgument));
        if doubt == Doubt::RunOn {
            out.forget_value_types();
        }
    }
    if super::dialect(db, item) == Dialect::OCaml {
        out.diagnostics.extend(warnings::handout_notation(syntax));
    }
    out
}

/// Checks `body` in the place of `item`. `diagnostics` are those that it has already.
pub(crate) fn infer_body(
    db: &dyn Db,
    item: Item,
    imports: &Imports,
    body: Body,
    diagnostics: &[Diagnostic],
) -> Inferred {
    let run = |has_masks: bool| {
        let mut infer = Infer::new(db, item, imports, &body, has_masks);
        infer.out.diagnostics = diagnostics.to_vec();
        infer.item();
        infer.check_inline_records();
        infer.report_holes();
        (infer.out, infer.table)
    };
    // Joins check branches apart, which loses the choice of constructors by type. So only an item that turns out to
    // meet a mask is checked with them.
    let (mut out, mut table) = run(false);
    if table.has_masks() {
        (out, table) = run(true);
    }
    // Nothing refers to the table of a declaration.
    if body.exprs.is_empty() && out.variables.iter().next().is_none() {
        table = Table::default();
    }
    table.shrink_to_fit();
    let mut inferred = Inferred { body, table, ..out };
    if item.module(db).is_none() {
        let discarded = warnings::discarded_values(db, &inferred);
        inferred.diagnostics.extend(discarded);
    }
    inferred
}

impl<'a> Infer<'a> {
    fn new(db: &'a dyn Db, item: Item, imports: &'a Imports, body: &'a Body, has_masks: bool) -> Self {
        Self {
            db,
            item,
            dialect: super::dialect(db, item),
            body,
            out: Inferred {
                expr_types: ArenaMap::with_capacity(body.exprs.len()),
                pat_types: ArenaMap::with_capacity(body.pats.len()),
                resolutions: ArenaMap::with_capacity(body.paths.len()),
                ..Inferred::default()
            },
            table: Table::default(),
            resolver: Resolver::with_imports(db, item, imports),
            waiting: Vec::new(),
            has_masks,
            trial: None,
            weak: WeakVariables::default(),
            locals: FxHashMap::default(),
            scope: Vec::new(),
            being_defined: Vec::new(),
            type_variables: FxHashMap::default(),
            abstract_types: Vec::new(),
            local_exception_types: FxHashMap::default(),
            imperative_mentions: 0,
            failures: 0,
            nonexpansive: FxHashMap::default(),
            node_budget: 4_000_000 + 64 * body.exprs.len(),
        }
    }

    fn item(&mut self) {
        let body = self.body;
        match &body.item {
            hir::Item::Nothing => {}
            hir::Item::Let(bindings) => {
                let binders = self.bindings(bindings, false);
                self.check_recursion(bindings, &binders);
                self.export(&binders, None);
            }
            hir::Item::Expr(expr) => {
                let ty = self.generalized(*expr, |infer| infer.infer(*expr)).0;
                let ty = self.within_size_limit(ty, self.body.exprs[*expr].range);
                self.export(&[], Some(ty));
            }
            hir::Item::Types { is_recursive, declarations } => self.type_declarations(*is_recursive, declarations),
            hir::Item::Exception { variant, record } => self.exception_item(variant, record.as_slice()),
            hir::Item::ExceptionAlias { name, original } => self.exception_alias(*name, *original),
            hir::Item::Open(module) => _ = self.module(*module),
            hir::Item::External { name, ty, primitive } => self.external(*name, *ty, primitive),
        }
    }

    fn signature(&mut self) -> &mut Signature {
        Arc::make_mut(&mut self.out.signature)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.failures += u32::from(diagnostic.is_error());
        self.out.diagnostics.push(diagnostic);
    }

    fn error(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.report(Diagnostic::error(code, range, message));
    }

    fn builtin(&mut self, builtin: Builtin) -> Ty {
        self.table.apply(builtin, &[])
    }

    /// The type of something whose error is, or will be, reported elsewhere.
    fn unknown(&mut self) -> Ty {
        self.failures += 1;
        self.table.unknown()
    }

    /// Gives up on a type that is too large to print or to go on with.
    fn within_size_limit(&mut self, ty: Ty, range: TextRange) -> Ty {
        if self.table.is_too_large(ty) { self.too_large(range) } else { ty }
    }

    fn too_large(&mut self, range: TextRange) -> Ty {
        if self.out.diagnostics.iter().all(|diagnostic| diagnostic.code != Code::TooLarge) {
            self.error(Code::TooLarge, range, "this has a type of more than 1,000,000 parts");
        }
        self.unknown()
    }
}
