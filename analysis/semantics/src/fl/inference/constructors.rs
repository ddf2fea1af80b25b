//! Constructors, in expressions and in patterns.

use cutaway_syntax::TextRange;

use super::{Expected, Infer, Reason};
use crate::fl::hir::{ExprId, PatId, PathId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::declaration;
use crate::scope::Namespace;
use crate::types::{Builtin, Head, Shape, Ty, TypeId, Types};
use crate::{Code, Diagnostic};

fn counted(count: usize) -> String {
    match count {
        0 => "no argument".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

impl Infer<'_> {
    /// The declared type that `ty` is known to be.
    pub(super) fn known_type(&self, ty: Ty) -> Option<TypeId> {
        match self.table.expanded_shape(ty) {
            Shape::Apply(Head::Named(id), _) => Some(id),
            _ => None,
        }
    }

    /// The type that the constructor builds, then those of its arguments. The type that is needed picks among
    /// constructors of one name; otherwise the latest wins.
    fn constructor(&mut self, id: PathId, needed: Ty) -> Option<Types> {
        let (path, known) = (&self.body.paths[id], self.known_type(needed));
        let member =
            known.and_then(|ty| Some(Resolution::Constructor(ty, declaration(self.db, ty).member(&path.name)?)));
        let as_exception = || {
            let is_needed = known == Some(TypeId::Builtin(Builtin::Exn));
            is_needed.then(|| self.resolver.first(path, &[Namespace::Exception]).ok())?
        };
        let resolution = match (member.filter(|_| path.module.is_none()))
            .or_else(|| self.local(id, Namespace::Exception).map(Resolution::Local))
            .or_else(as_exception)
        {
            Some(resolution) => resolution,
            None => self.resolve(id, &[Namespace::Constructor, Namespace::Exception], "constructor")?,
        };
        let types = match resolution {
            Resolution::Local(binder) => self.local_exception_types.get(&binder)?.clone(),
            _ => resolution.constructor(self.db).filter(|it| !it.is_opaque)?.scheme.instantiate(&mut self.table),
        };
        self.out.resolutions.insert(id, resolution);
        Some(types)
    }

    fn wrong_arity(&mut self, range: TextRange, path: PathId, arguments: &[Ty], given: usize) {
        let name = &self.body.paths[path].name;
        let given = if given == 0 { "none".to_owned() } else { given.to_string() };
        let message = format!("the constructor `{name}` takes {}, but is given {given}", counted(arguments.len()));
        let mut error = Diagnostic::error(Code::ArityMismatch, range, message);
        if !arguments.is_empty() {
            error = error.with_note(format!("it is declared as `{name} of {}`", self.printer().arguments(arguments)));
        }
        self.report(error);
    }

    pub(super) fn construct(&mut self, expr: ExprId, path: PathId, argument: Option<ExprId>, expected: Expected) {
        let types = self.constructor(path, expected.ty);
        let parts = self.body.argument_exprs(argument, types.as_ref().map_or(1, |types| types.len() - 1));
        match types {
            Some(types) if types.len() == parts.len() + 1 => self.expect_shape(expr, types[0], expected, |infer| {
                for (&part, &ty) in parts.iter().zip(&types[1..]) {
                    infer.check(part, Reason::Constructor(path).needs(ty));
                }
            }),
            _ => {
                let result = types.as_ref().map_or_else(|| self.table.unknown(), |types| types[0]);
                if let Some(types) = types {
                    self.wrong_arity(self.body.exprs[expr].range, path, &types[1..], parts.len());
                }
                let _ = self.table.unify(result, expected.ty);
                for part in parts {
                    let unknown = self.unknown();
                    self.check(part, unknown.into());
                }
            }
        }
    }

    pub(super) fn construct_pattern(&mut self, pat: PatId, path: PathId, argument: Option<PatId>, expected: Expected) {
        let Some(types) = self.constructor(path, expected.ty) else {
            let unknown = self.unknown();
            self.expect_pat(pat, unknown, expected);
            return self.patterns_of_unknown_type(argument);
        };
        let parts = self.body.argument_patterns(argument, types.len() - 1);
        if parts.len() == types.len() - 1 {
            self.expect_parts(pat, types[0], expected, parts.into_iter().zip(types[1..].iter().copied()));
        } else {
            self.wrong_arity(self.body.pats[pat].range, path, &types[1..], parts.len());
            let _ = self.table.unify(types[0], expected.ty);
            self.patterns_of_unknown_type(argument);
        }
    }
}
