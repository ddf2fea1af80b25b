//! Finds what a name means outside the item: in earlier items, in open modules, and in the library.

use cutaway_syntax::fl::Dialect;
use la_arena::ArenaMap;
use smallvec::SmallVec;

use super::hir::{BinderId, Body, Expr, ExprId, Path, PathId};
use super::signature::{BUILTINS, Constructor, declaration, signature};
use crate::db::{Db, Item};
use crate::library::Module;
use crate::scope::{Imports, Namespace, file_scope};
use crate::types::{Builtin, TypeId};

/// The modules of OCaml's own library that ours leaves out.
const ABSENT_MODULES: &str = "Arg ArrayLabels Atomic Bigarray Complex Digest Filename Format Gc Lexing ListLabels \
    Map Marshal Nativeint Obj Oo Parsing Scanf Set StdLabels Str Stream StringLabels Uchar Unix Weak";

/// Values of OCaml's library that ours leaves out, with the feature that they need.
const ABSENT_VALUES: [(&str, &str); 2] = [
    (
        "labelled arguments",
        "Option.value Option.fold Option.to_result Result.value Result.fold Result.equal Result.compare Fun.protect \
         String.starts_with String.ends_with Bytes.starts_with Bytes.ends_with Either.map Either.fold Either.iter \
         Either.for_all Either.equal Either.compare",
    ),
    (
        "files or the operating system",
        "open_in open_in_bin open_in_gen open_out open_out_bin open_out_gen close_in close_in_noerr close_out \
         close_out_noerr seek_in seek_out pos_in pos_out in_channel_length out_channel_length Sys.file_exists \
         Sys.is_directory Sys.remove Sys.rename Sys.getenv Sys.getenv_opt Sys.command Sys.chdir Sys.getcwd Sys.readdir",
    ),
];

/// The feature for lack of which the library does not have this value of OCaml's.
pub(crate) fn missing_feature(path: &Path) -> Option<&'static str> {
    let name = path.module.as_ref().map_or(path.name.to_string(), |module| format!("{module}.{}", path.name));
    ABSENT_VALUES.iter().find(|(_, names)| names.split(' ').any(|absent| absent == name)).map(|&(feature, _)| feature)
}

/// The one name of the library that OCaml does not have.
pub(crate) const CWCC: &str = "cwcc";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resolution {
    /// A variable or a local exception.
    Local(BinderId),
    Value(Item, u32),
    Type(TypeId),
    Constructor(TypeId, u32),
    Field(TypeId, u32),
    Exception(Item),
    Module(Module),
    Fold,
    Unfold,
}

impl Resolution {
    pub(crate) fn constructor(self, db: &dyn Db) -> Option<&Constructor> {
        match self {
            Self::Constructor(id, index) => declaration(db, id).constructors().get(index as usize),
            Self::Exception(item) => signature(db, item).exception.as_deref(),
            _ => None,
        }
    }
}

/// Whether the expression is `fold`, `fold_{…}` or `unfold`, each of which changes only a type.
pub(crate) fn is_folding(body: &Body, resolutions: &ArenaMap<PathId, Resolution>, expr: ExprId) -> bool {
    match body.exprs[expr].kind {
        Expr::Name(path) => matches!(resolutions.get(path), Some(Resolution::Fold | Resolution::Unfold)),
        Expr::FoldAt(_) => true,
        _ => false,
    }
}

/// The primitive of the library's `external` that the expression names.
pub(crate) fn primitive<'db>(
    db: &'db dyn Db,
    body: &Body,
    resolutions: &ArenaMap<PathId, Resolution>,
    expr: ExprId,
) -> Option<&'db str> {
    let Expr::Name(path) = body.exprs[expr].kind else { return None };
    let &Resolution::Value(item, index) = resolutions.get(path)? else { return None };
    signature(db, item).values[index as usize].primitive.as_deref()
}

/// The primitive of `f`, and `x`, if the expression is `f x`, `f @@ x` or `x |> f` with an `external` for `f`.
pub(crate) fn primitive_call<'db>(
    db: &'db dyn Db,
    body: &Body,
    resolutions: &ArenaMap<PathId, Resolution>,
    expr: ExprId,
) -> Option<(&'db str, ExprId)> {
    let Expr::Apply { function, arguments } = &body.exprs[expr].kind else { return None };
    match (primitive(db, body, resolutions, *function)?, &**arguments) {
        ("%apply", &[function, operand]) | ("%pipe", &[operand, function]) => {
            Some((primitive(db, body, resolutions, function)?, operand))
        }
        (name, &[operand]) => Some((name, operand)),
        _ => None,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Missing {
    Name,
    Module,
    AbsentModule,
    /// It may come from a module that has been reported already.
    Unknowable,
}

pub(crate) type Candidates = SmallVec<[Resolution; 2]>;

pub(crate) struct Resolver<'db> {
    db: &'db dyn Db,
    imports: &'db Imports,
    /// The library module that the item is in.
    home: Option<Module>,
    dialect: Dialect,
    /// Those of `let open`, outermost first. `None` is one that we know nothing of.
    pub(crate) local_opens: Vec<Option<Module>>,
}

impl<'db> Resolver<'db> {
    pub(crate) fn with_imports(db: &'db dyn Db, item: Item, imports: &'db Imports) -> Self {
        Self { db, imports, home: item.module(db), dialect: super::dialect(db, item), local_opens: Vec::new() }
    }

    pub(crate) fn module(&self, name: &str) -> Result<Module, Missing> {
        let outermost = name.split('.').next().unwrap_or(name);
        if self.imports.get(outermost).any(|import| import.namespace == Namespace::Module) {
            return Err(Missing::Unknowable);
        }
        match self.library_module(name) {
            Some(module) if self.home.is_some() || !module.is_internal() => Ok(module),
            _ if name.contains('.') && Module::named(outermost).is_some() => Err(Missing::AbsentModule),
            _ if ABSENT_MODULES.split(' ').any(|absent| absent == outermost) => Err(Missing::AbsentModule),
            _ => Err(self.unless_unknowable(Missing::Module)),
        }
    }

    /// By its full name, or by its name inside a module that is open, as `State` is after `open Random`.
    fn library_module(&self, name: &str) -> Option<Module> {
        let name = name.strip_prefix("Stdlib.").filter(|&inner| inner != "Stdlib").unwrap_or(name);
        Module::named(if name == "Pervasives" { "Stdlib" } else { name }).or_else(|| {
            let local = self.local_opens.iter().flatten().map(|module| module.name());
            let mut open = local.chain(self.imports.opened.iter().map(|outer| outer.as_str()));
            open.find_map(|outer| Module::named(&format!("{outer}.{name}")))
        })
    }

    fn unless_unknowable(&self, missing: Missing) -> Missing {
        let unknown_is_open = self.local_opens.contains(&None)
            || self.imports.opened.iter().any(|name| self.library_module(name).is_none());
        if unknown_is_open { Missing::Unknowable } else { missing }
    }

    /// Whether the name is private to the library, or to FL, and this item is outside that.
    pub(crate) fn is_hidden(&self, name: &str, owner: Item) -> bool {
        let is_private =
            (name.starts_with('_') && !name.ends_with("__")) || (name == CWCC && self.dialect == Dialect::OCaml);
        is_private && self.home.is_none() && owner.module(self.db).is_some()
    }

    pub(crate) fn in_module(&self, module: Module, namespace: Namespace, name: &str) -> Option<Resolution> {
        let item = file_scope(self.db, self.db.library_file(module)).last(namespace, name)?;
        if self.is_hidden(name, item) { None } else { members(self.db, item, namespace, name).next() }
    }

    /// A constructor named through the module of its type, as in `Option.Some`.
    fn reexported(&self, module: Module, namespace: Namespace, name: &str) -> Option<Resolution> {
        match (module.name(), name) {
            ("Option", "None" | "Some") | ("List", "::") => builtin(namespace, name),
            ("Result", "Ok" | "Error") => self.in_module(Module::STDLIB, namespace, name),
            _ => None,
        }
    }

    /// Whether an earlier item of the file declares the name.
    pub(crate) fn is_declared(&self, namespace: Namespace, name: &str) -> bool {
        self.imports.get(name).any(|import| import.namespace == namespace)
    }

    /// The first meaning of the path.
    pub(crate) fn first(&self, path: &Path, namespaces: &[Namespace]) -> Result<Resolution, Missing> {
        self.search(path, namespaces, 1).map(|found| found[0])
    }

    /// Every meaning of the path, the nearest first.
    pub(crate) fn all(&self, path: &Path, namespaces: &[Namespace]) -> Result<Candidates, Missing> {
        self.search(path, namespaces, usize::MAX)
    }

    fn search(&self, path: &Path, namespaces: &[Namespace], most: usize) -> Result<Candidates, Missing> {
        let name = path.name.as_str();
        let in_module =
            |module: Module| namespaces.iter().find_map(|&namespace| self.in_module(module, namespace, name));
        if let Some(module) = &path.module {
            let module = self.module(module)?;
            let found = in_module(module).or_else(|| self.reexported(module, namespaces[0], name));
            return found.map(|found| [found].into_iter().collect()).ok_or(Missing::Name);
        }
        let in_opened = |range: std::ops::Range<usize>| {
            self.imports.opened[range].iter().filter_map(|name| in_module(self.module(name).ok()?))
        };
        let mut earlier = self.imports.get(name).filter(|import| namespaces.contains(&import.namespace)).peekable();
        let opened_since = earlier.peek().map_or(0, |import| import.opened_since as usize);
        let stdlib = (self.home != Some(Module::STDLIB)).then_some(Module::STDLIB);
        let found: Candidates = (self.local_opens.iter().rev().filter_map(|&module| in_module(module?)))
            .chain(in_opened(0..opened_since))
            .chain(earlier.flat_map(|import| members(self.db, import.item, import.namespace, name)))
            .chain(in_opened(opened_since..self.imports.opened.len()))
            .chain(stdlib.into_iter().filter_map(in_module))
            .chain(namespaces.iter().filter_map(|&namespace| builtin(namespace, name)))
            .take(most)
            .collect();
        if !found.is_empty() {
            Ok(found)
        } else if namespaces.iter().any(|&namespace| self.is_declared(namespace, name)) {
            Err(Missing::Unknowable)
        } else {
            Err(self.unless_unknowable(Missing::Name))
        }
    }
}

/// What the item gives that name. Within one group of types, OCaml prefers the first.
pub(crate) fn members<'a>(
    db: &'a dyn Db,
    item: Item,
    namespace: Namespace,
    name: &'a str,
) -> impl Iterator<Item = Resolution> + 'a {
    let signature = signature(db, item);
    let only = match namespace {
        Namespace::Value => signature
            .values
            .iter()
            .position(|value| value.name == name)
            .map(|index| Resolution::Value(item, index as u32)),
        Namespace::Exception => {
            signature.exception.as_ref().map(|_| Resolution::Exception(signature.renamed_exception.unwrap_or(item)))
        }
        _ => None,
    };
    let in_types = (0..).zip(&signature.types).filter_map(move |(index, declared)| {
        let own = TypeId::Declared(item, index);
        let (id, declaration) = declared.repeats.map_or((own, declared), |id| (id, declaration(db, id)));
        match namespace {
            Namespace::Type => (declared.name == name).then_some(Resolution::Type(own)),
            Namespace::Constructor => Some(Resolution::Constructor(id, declaration.member(name)?)),
            Namespace::Field if !declaration.is_inline_record() => {
                Some(Resolution::Field(id, declaration.member(name)?))
            }
            _ => None,
        }
    });
    only.into_iter().chain(in_types)
}

pub(crate) fn builtin(namespace: Namespace, name: &str) -> Option<Resolution> {
    let (builtin, index) = match (namespace, name) {
        (Namespace::Type, _) => {
            let &(builtin, ..) = BUILTINS.iter().find(|&&(_, known, _)| known == name)?;
            return Some(Resolution::Type(TypeId::Builtin(builtin)));
        }
        (Namespace::Constructor, "false") => (Builtin::Bool, 0),
        (Namespace::Constructor, "true") => (Builtin::Bool, 1),
        (Namespace::Constructor, "()") => (Builtin::Unit, 0),
        (Namespace::Constructor, "[]") => (Builtin::List, 0),
        (Namespace::Constructor, "::") => (Builtin::List, 1),
        (Namespace::Constructor, "None") => (Builtin::Option, 0),
        (Namespace::Constructor, "Some") => (Builtin::Option, 1),
        _ => return None,
    };
    Some(Resolution::Constructor(TypeId::Builtin(builtin), index))
}
