//! What an item gives to later items. It holds no positions, so an edit that leaves it equal checks no other item.

use std::any::Any;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::db::{Db, Item};
use crate::ledger::{Interface, Reach};
use crate::types::{Builtin, Scheme, Table, TypeId, Variance, Weak};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) values: Box<[Value]>,
    pub(crate) types: Box<[Declaration]>,
    pub(crate) exception: Option<Box<Constructor>>,
    /// After `exception E = F`, the item that made `F`.
    pub(crate) renamed_exception: Option<Item>,
    /// The weak variables of earlier items that this one has decided.
    pub(crate) settled: Box<[(Weak, Scheme)]>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Value {
    pub(crate) name: SmolStr,
    pub(crate) scheme: Scheme,
    /// Always false in OCaml, whose rule for generalising does not ask.
    pub(crate) is_imperative: bool,
    /// Of an `external`.
    pub(crate) primitive: Option<SmolStr>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub(crate) name: SmolStr,
    /// One for each parameter.
    pub(crate) variances: Vec<Variance>,
    pub(crate) definition: Definition,
    /// The index of each constructor or field.
    members: FxHashMap<SmolStr, u32>,
    /// The type whose constructors or fields this abbreviation repeats.
    pub(crate) repeats: Option<TypeId>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Definition {
    Abstract,
    /// The abbreviation applied to its parameters.
    Alias(Scheme),
    Variant(Vec<Constructor>),
    Record(Vec<Field>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Constructor {
    pub(crate) name: SmolStr,
    /// Constructors with arguments and those without are each counted from 0.
    pub(crate) tag: u32,
    /// The type that it builds, then those of its arguments.
    pub(crate) scheme: Scheme,
    /// Declared in a form that is not supported, so any use of it is let through.
    pub(crate) is_opaque: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) name: SmolStr,
    pub(crate) is_mutable: bool,
    /// The record's type, then the field's.
    pub(crate) scheme: Scheme,
}

impl Constructor {
    pub(crate) fn arity(&self) -> usize {
        self.scheme.root_count() - 1
    }
}

impl Declaration {
    pub(crate) fn new(name: SmolStr, variances: Vec<Variance>, mut definition: Definition) -> Self {
        let members = match &mut definition {
            Definition::Variant(constructors) => {
                let mut counts = [0, 0];
                for constructor in constructors.iter_mut() {
                    let count = &mut counts[usize::from(constructor.arity() > 0)];
                    constructor.tag = std::mem::replace(count, *count + 1);
                }
                constructors.iter().map(|constructor| constructor.name.clone()).zip(0..).collect()
            }
            Definition::Record(fields) => fields.iter().map(|field| field.name.clone()).zip(0..).collect(),
            Definition::Abstract | Definition::Alias(_) => FxHashMap::default(),
        };
        Self { name, variances, definition, members, repeats: None }
    }

    /// The index of a constructor or a field. Their names differ in case, so one never passes for the other.
    pub(crate) fn member(&self, name: &str) -> Option<u32> {
        self.members.get(name).copied()
    }

    /// Whether it is the record of a constructor, `C of { … }`.
    pub(crate) fn is_inline_record(&self) -> bool {
        self.name.contains('.')
    }

    pub(crate) fn constructors(&self) -> &[Constructor] {
        if let Definition::Variant(constructors) = &self.definition { constructors } else { &[] }
    }

    pub(crate) fn fields(&self) -> &[Field] {
        if let Definition::Record(fields) = &self.definition { fields } else { &[] }
    }
}

/// Of an item of the document, it may be asked only once the ledger has settled that item.
pub(crate) fn signature(db: &dyn Db, item: Item) -> &Signature {
    if item.module(db).is_some() {
        return &super::inference::infer(db, item).signature;
    }
    db.ledger().note_read(item);
    settled_signature(db, item)
}

#[salsa::tracked]
fn settled_signature(db: &dyn Db, item: Item) -> Arc<Signature> {
    db.report_untracked_read();
    db.ledger().interface(item).unwrap_or_default()
}

impl Interface for Signature {
    fn reach_of_change(&self, old: Option<&dyn Any>) -> Reach {
        match old.and_then(|old| old.downcast_ref::<Self>()) {
            Some(old) if old == self => Reach::Nothing,
            // What is settled is read through queries that many items share.
            old if *self.settled != *old.map_or(&[][..], |old| &old.settled) => Reach::AllLater,
            _ => Reach::Users,
        }
    }

    fn depends_on_order(&self) -> bool {
        !self.settled.is_empty() || self.values.iter().any(|value| value.scheme.has_weak())
    }
}

/// Not for the item that is being checked, whose signature does not exist yet.
pub(crate) fn declaration(db: &dyn Db, id: TypeId) -> &Declaration {
    match id {
        TypeId::Builtin(builtin) => &BUILTIN_DECLARATIONS[builtin as usize],
        TypeId::Declared(item, index) => &signature(db, item).types[index as usize],
    }
}

/// Whether programs cannot see how the type is made: it has no definition, or is private to the library.
pub(crate) fn is_abstract(db: &dyn Db, id: TypeId) -> bool {
    let in_library = matches!(id, TypeId::Declared(item, _) if item.module(db).is_some());
    match &declaration(db, id).definition {
        Definition::Abstract => true,
        Definition::Record(fields) => in_library && fields[0].name.starts_with('_'),
        Definition::Alias(_) | Definition::Variant(_) => false,
    }
}

/// In the order of [`Builtin`], each with its name and the variance of its parameters.
pub(crate) const BUILTINS: &[(Builtin, &str, &[Variance])] = &[
    (Builtin::Int, "int", &[]),
    (Builtin::Char, "char", &[]),
    (Builtin::String, "string", &[]),
    (Builtin::Bytes, "bytes", &[]),
    (Builtin::Float, "float", &[]),
    (Builtin::Bool, "bool", &[]),
    (Builtin::Unit, "unit", &[]),
    (Builtin::Exn, "exn", &[]),
    (Builtin::List, "list", &[Variance::COVARIANT]),
    (Builtin::Array, "array", &[Variance::INVARIANT]),
    (Builtin::Option, "option", &[Variance::COVARIANT]),
    (Builtin::Lazy, "lazy_t", &[Variance::COVARIANT]),
    (Builtin::Format, "format6", &[Variance::INVARIANT; 6]),
    (Builtin::Int32, "int32", &[]),
    (Builtin::Int64, "int64", &[]),
];

static BUILTIN_DECLARATIONS: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
    let declare = |&(builtin, name, variances): &(Builtin, &str, &[Variance])| {
        let mut table = Table::default();
        let parameters: Vec<_> = variances.iter().map(|_| table.variable()).collect();
        let this = table.apply(builtin, &parameters);
        let constructors = match builtin {
            Builtin::Bool => vec![("false", vec![this]), ("true", vec![this])],
            Builtin::Unit => vec![("()", vec![this])],
            Builtin::Option => vec![("None", vec![this]), ("Some", vec![this, parameters[0]])],
            Builtin::List => {
                vec![("[]", vec![this]), ("::", vec![this, parameters[0], table.apply(builtin, &parameters)])]
            }
            _ => return Declaration::new(name.into(), variances.to_vec(), Definition::Abstract),
        };
        let constructors = constructors.into_iter().map(|(name, types)| Constructor {
            name: name.into(),
            tag: 0,
            scheme: Scheme::new(&table, &types),
            is_opaque: false,
        });
        Declaration::new(name.into(), variances.to_vec(), Definition::Variant(constructors.collect()))
    };
    BUILTINS.iter().map(declare).collect()
});
