//! `type t = u = A | B`: an abbreviation that repeats the constructors or fields of what it stands for.

use rustc_hash::FxHashSet;

use super::Infer;
use super::annotations::TypeScope;
use crate::Code;
use crate::fl::hir::{BinderId, TypeDefinition, TypeExprId};
use crate::fl::signature::declaration;
use crate::types::{Head, Scheme, Shape, Ty, TypeId};

impl<'a> Infer<'a> {
    pub(super) fn check_reexport(
        &mut self,
        original: TypeExprId,
        repeated: &TypeDefinition,
        parameters: &[Ty],
        scope: &mut TypeScope<'_, 'a>,
    ) {
        // The abbreviation's own errors are reported where it is expanded.
        let (range, reported) = (self.body.types[original].range, self.out.diagnostics.len());
        let ty = self.written_type(original, scope);
        if self.table.is_unknown(ty) {
            return self.out.diagnostics.truncate(reported);
        }
        let written: Vec<(BinderId, bool, &[TypeExprId])> = match repeated {
            TypeDefinition::Variant(variants) => {
                variants.iter().map(|it| (it.name, false, &it.arguments[..])).collect()
            }
            TypeDefinition::Record(fields) => {
                fields.iter().map(|it| (it.name, it.is_mutable, std::slice::from_ref(&it.ty))).collect()
            }
            TypeDefinition::Abstract | TypeDefinition::Alias(_) => Vec::new(),
        };
        let members: Vec<(&str, bool, &Scheme)> = match self.known_type(ty) {
            Some(TypeId::Declared(item, _)) if item == self.item => {
                return self.error(Code::Unsupported, range, "repeating a type of the same group is not supported");
            }
            Some(id) if self.has_arguments(ty, id, parameters) => {
                let declared = declaration(self.db, id);
                let constructors = declared.constructors().iter().map(|it| (&*it.name, false, &it.scheme));
                constructors.chain(declared.fields().iter().map(|it| (&*it.name, it.is_mutable, &it.scheme))).collect()
            }
            _ => Vec::new(),
        };
        let mut agrees = written.len() == members.len();
        for ((binder, is_mutable, parts), (name, was_mutable, scheme)) in written.into_iter().zip(members) {
            let (found, needed) = (self.written_types(parts, scope), scheme.instantiate(&mut self.table));
            agrees &= (&*self.body.binders[binder].name, is_mutable, found.len() + 1)
                == (name, was_mutable, needed.len())
                && [ty].into_iter().chain(found).zip(needed).all(|(left, right)| self.table.unify(left, right).is_ok());
        }
        let mut seen = FxHashSet::default();
        let is_free =
            |&ty: &Ty| matches!(self.table.shape(ty), Shape::Variable { .. }) && seen.insert(self.table.find(ty));
        if !(agrees && parameters.iter().all(is_free)) {
            self.error(Code::TypeMismatch, range, "what follows this type does not repeat its definition exactly");
        }
    }

    fn has_arguments(&self, ty: Ty, id: TypeId, parameters: &[Ty]) -> bool {
        let found = |types: &[Ty]| types.iter().map(|&ty| self.table.expand(ty)).collect::<Vec<_>>();
        self.table.arguments_of(ty, Head::Named(id)).map(found) == Some(found(parameters))
    }
}
