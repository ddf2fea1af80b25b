//! Definitions of types and exceptions, and the library's `external`s.

use cutaway_syntax::fl::Dialect;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Infer;
use super::annotations::TypeScope;
use super::variance::Parts;
use crate::fl::hir::{self, BinderId, PathId, TypeDeclaration, TypeDefinition, TypeExprId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::{Constructor, Declaration, Definition, Field, signature};
use crate::scope::Namespace;
use crate::types::{Builtin, Head, Scheme, Shape, Table, Ty, TypeId, Types, Variance};
use crate::{Code, Diagnostic};

/// Types that are defined together, and so can name each other.
pub(super) struct Group<'body> {
    declarations: &'body [TypeDeclaration],
    /// Under `nonrec`, only the inline records.
    by_name: FxHashMap<&'body str, u32>,
    aliases: Vec<Expansion>,
}

/// An abbreviation is expanded when it is first named, since it may be defined later in its group.
#[derive(Clone)]
enum Expansion {
    NotStarted,
    Started,
    Done(Scheme),
}

impl<'a> Infer<'a> {
    pub(super) fn type_declarations(&mut self, is_recursive: bool, declarations: &'a [TypeDeclaration]) {
        self.table.enter_level();
        self.type_group(is_recursive, declarations);
    }

    fn type_group(&mut self, is_recursive: bool, declarations: &'a [TypeDeclaration]) -> Group<'a> {
        self.check_distinct(declarations.iter().map(|declaration| declaration.name), "this group of types");
        let names = declarations.iter().map(|declaration| self.body.binders[declaration.name].name.as_str());
        let by_name = names.zip(0..).filter(|(name, _)| is_recursive || name.contains('.')).collect();
        let mut group = Group { declarations, by_name, aliases: vec![Expansion::NotStarted; declarations.len()] };
        let (definitions, parts): (Vec<_>, Vec<_>) =
            (0..declarations.len() as u32).map(|index| self.definition(index, &mut group)).unzip();
        let variances = self.variances(declarations, &parts);
        declarations.iter().zip(&variances).for_each(|(written, variances)| self.check_marks(written, variances));
        self.signature().types = (declarations.iter().zip(variances).zip(definitions))
            .map(|((written, variances), definition)| {
                let repeats = written.repeated.as_ref().and_then(|_| self.abbreviated_type(&definition));
                let mut declared =
                    Declaration::new(self.body.binders[written.name].name.clone(), variances, definition);
                declared.repeats = repeats;
                declared
            })
            .collect();
        group
    }

    fn abbreviated_type(&self, definition: &Definition) -> Option<TypeId> {
        let Definition::Alias(scheme) = definition else { return None };
        let mut table = Table::inside_item();
        let alias = scheme.instantiate(&mut table)[0];
        if let Shape::Apply(Head::Named(id), _) = table.expanded_shape(alias) { Some(id) } else { None }
    }

    /// OCaml's compiler allows one type, and one exception, of each name in a file.
    fn check_first_of_name(&mut self, namespace: Namespace, binder: BinderId, what: &str) {
        let binder = &self.body.binders[binder];
        if self.dialect == Dialect::OCaml && self.resolver.is_declared(namespace, &binder.name) {
            self.error(Code::DuplicateName, binder.range, format!("this file already has {what} `{}`", binder.name));
        }
    }

    fn parameters<'group>(&mut self, index: u32, group: &'group mut Group<'a>) -> (Types, TypeScope<'group, 'a>) {
        let names = group.declarations[index as usize].parameters.iter().map(|&binder| &self.body.binders[binder].name);
        let mut variable =
            |name: &SmolStr| if name == "_" { self.table.variable() } else { self.table.named_variable(name.clone()) };
        let types: Types = names.clone().map(&mut variable).collect();
        let variables = names.cloned().zip(types.iter().copied()).collect();
        (types, TypeScope { variables, is_declaration: true, bound: Vec::new(), group: Some(group) })
    }

    fn definition(&mut self, index: u32, group: &mut Group<'a>) -> (Definition, Parts) {
        let (written, id) = (&group.declarations[index as usize], TypeId::Declared(self.item, index));
        self.check_first_of_name(Namespace::Type, written.name, "a type");
        self.check_distinct(written.parameters.iter().copied(), "these parameters");
        self.out.exports.push((Resolution::Type(id), written.name));
        let (parameters, mut scope) = self.parameters(index, group);
        let this = self.table.apply(Head::Named(id), &parameters);
        let mut places = Vec::new();
        let definition = match &written.definition {
            TypeDefinition::Abstract => Definition::Abstract,
            TypeDefinition::Alias(body) => {
                if let Some(repeated) = &written.repeated {
                    self.check_reexport(*body, repeated, &parameters, &mut scope);
                }
                let scheme = self.expansion(index, *body, group);
                // Only a mark needs its variance. All else looks at what it stands for.
                if written.marks.iter().any(Option::is_some) {
                    places.push((self.apply_alias(&scheme, &parameters), Variance::COVARIANT));
                }
                Definition::Alias(scheme)
            }
            TypeDefinition::Variant(variants) => {
                self.check_distinct(variants.iter().map(|variant| variant.name), "this type");
                let constructors = (0..).zip(variants).map(|(position, variant)| {
                    self.out.exports.push((Resolution::Constructor(id, position), variant.name));
                    let (constructor, arguments) = self.variant(variant, this, &mut scope);
                    places.extend(arguments.into_iter().map(|argument| (argument, Variance::COVARIANT)));
                    constructor
                });
                Definition::Variant(constructors.collect())
            }
            TypeDefinition::Record(fields) => {
                self.check_distinct(fields.iter().map(|field| field.name), "this type");
                let fields = (0..).zip(fields).map(|(position, field)| {
                    self.out.exports.push((Resolution::Field(id, position), field.name));
                    let ty = self.written_type(field.ty, &mut scope);
                    places.push((ty, if field.is_mutable { Variance::INVARIANT } else { Variance::COVARIANT }));
                    let name = self.body.binders[field.name].name.clone();
                    Field { name, is_mutable: field.is_mutable, scheme: Scheme::new(&self.table, &[this, ty]) }
                });
                Definition::Record(fields.collect())
            }
        };
        (definition, Parts { parameters, places })
    }

    fn variant(&mut self, variant: &hir::Variant, result: Ty, scope: &mut TypeScope<'_, 'a>) -> (Constructor, Types) {
        let arguments = self.written_types(&variant.arguments, scope);
        let types: Types = [result].into_iter().chain(arguments.iter().copied()).collect();
        let (name, scheme) = (self.body.binders[variant.name].name.clone(), Scheme::new(&self.table, &types));
        (Constructor { name, tag: 0, scheme, is_opaque: variant.is_opaque }, arguments)
    }

    /// A type of the group being defined: its identity, its arity, and its expansion if it is an abbreviation.
    pub(super) fn type_in_group(
        &mut self,
        id: PathId,
        group: &mut Group<'a>,
    ) -> Option<(TypeId, usize, Option<Scheme>)> {
        let path = &self.body.paths[id];
        let index = *group.by_name.get(path.name.as_str()).filter(|_| path.module.is_none())?;
        let (written, ty) = (&group.declarations[index as usize], TypeId::Declared(self.item, index));
        self.out.resolutions.insert(id, Resolution::Type(ty));
        let alias = match (&written.definition, &group.aliases[index as usize]) {
            (TypeDefinition::Alias(_), Expansion::Started) => {
                let message = format!("the abbreviation `{}` stands for a type that contains itself", path.name);
                let error = Diagnostic::error(Code::InfiniteType, path.range, message);
                self.report(error.with_hint("a recursive type needs a constructor or a record field"));
                let unknown = self.unknown();
                Some(Scheme::new(&self.table, &[unknown]))
            }
            (TypeDefinition::Alias(body), _) => Some(self.expansion(index, *body, group)),
            _ => None,
        };
        Some((ty, written.parameters.len(), alias))
    }

    fn expansion(&mut self, index: u32, body: TypeExprId, group: &mut Group<'a>) -> Scheme {
        if let Expansion::Done(scheme) = &group.aliases[index as usize] {
            return scheme.clone();
        }
        group.aliases[index as usize] = Expansion::Started;
        let (mut arguments, mut scope) = self.parameters(index, group);
        let expansion = self.written_type(body, &mut scope);
        arguments.push(self.within_size_limit(expansion, self.body.types[body].range));
        let alias = self.table.apply(Head::Alias(TypeId::Declared(self.item, index)), &arguments);
        let scheme = Scheme::new(&self.table, &[alias]);
        group.aliases[index as usize] = Expansion::Done(scheme.clone());
        scheme
    }

    /// `record` holds the type of its inline record, if it has one.
    pub(super) fn exception_item(&mut self, variant: &hir::Variant, record: &'a [TypeDeclaration]) {
        self.check_first_of_name(Namespace::Exception, variant.name, "an exception");
        self.out.exports.push((Resolution::Exception(self.item), variant.name));
        let (mut group, exn) = (self.type_group(false, record), self.builtin(Builtin::Exn));
        let mut scope = TypeScope { is_declaration: true, group: Some(&mut group), ..TypeScope::default() };
        self.signature().exception = Some(Box::new(self.variant(variant, exn, &mut scope).0));
    }

    pub(super) fn exception_alias(&mut self, name: BinderId, original: PathId) {
        self.check_first_of_name(Namespace::Exception, name, "an exception");
        if let Some(Resolution::Exception(item)) = self.resolve(original, &[Namespace::Exception], "exception") {
            let name = self.body.binders[name].name.clone();
            let original = signature(self.db, item).exception.as_deref().cloned();
            self.signature().exception = original.map(|original| Box::new(Constructor { name, ..original }));
            self.signature().renamed_exception = Some(item);
        }
    }

    pub(super) fn local_exception(&mut self, variant: &hir::Variant) {
        let (exn, mut scope) = (self.builtin(Builtin::Exn), TypeScope { is_declaration: true, ..TypeScope::default() });
        let (constructor, mut types) = self.variant(variant, exn, &mut scope);
        types.insert(0, exn);
        self.local_exception_types.extend((!variant.is_opaque).then_some((variant.name, types)));
        self.out.local_exceptions.insert(variant.name, constructor);
        self.declare(variant.name, exn);
        self.bring_into_scope(&[variant.name]);
    }

    pub(super) fn external(&mut self, name: BinderId, ty: TypeExprId, primitive: &SmolStr) {
        self.table.enter_level();
        let ty = self.written_type(ty, &mut TypeScope::default());
        self.table.leave_level();
        self.declare(name, ty);
        self.generalize_variable(name, false);
        self.export(&[name], None);
        if self.item.module(self.db).is_some() {
            self.signature().values[0].primitive = Some(primitive.clone());
        } else {
            self.error(Code::Unsupported, self.body.binders[name].range, "`external` declarations are not supported");
        }
    }
}
