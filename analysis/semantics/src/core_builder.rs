//! Builds the Core of one item, for every language but FL, whose builder also keeps an order of evaluation.

use cutaway_lowering::core_ir::{Constant, ExprId, ExprKind, Global, Lambda, LocalId, Statement, Unit};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::TextRange;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::db::{Db, Item};
use crate::program::Elaborated;
use crate::scope::{Namespace, global_name, library_item};

pub(crate) struct CoreBuilder<'db> {
    db: &'db dyn Db,
    pub(crate) unit: Unit,
    uses: Vec<Item>,
    /// See [`Elaborated::inner_functions`].
    pub(crate) inner_functions: FxHashMap<LocalId, TextRange>,
    /// The source of the expressions that are being added.
    pub(crate) range: TextRange,
}

impl<'db> CoreBuilder<'db> {
    pub(crate) fn new(db: &'db dyn Db, name: SmolStr) -> Self {
        let unit = Unit { name, ..Unit::default() };
        Self { db, unit, uses: Vec::new(), inner_functions: FxHashMap::default(), range: TextRange::default() }
    }

    pub(crate) fn finish(self) -> Elaborated {
        Elaborated { unit: self.unit, uses: self.uses, inner_functions: self.inner_functions }
    }

    pub(crate) fn add(&mut self, kind: ExprKind) -> ExprId {
        self.unit.add(kind, self.range)
    }

    pub(crate) fn int(&mut self, value: i64) -> ExprId {
        self.add(ExprKind::Constant(Constant::Int { value, label: None }))
    }

    pub(crate) fn labelled(&mut self, value: i64, label: &str) -> ExprId {
        self.add(ExprKind::Constant(Constant::Int { value, label: Some(label.into()) }))
    }

    pub(crate) fn unit_value(&mut self) -> ExprId {
        self.labelled(0, "()")
    }

    pub(crate) fn string(&mut self, text: &str) -> ExprId {
        self.add(ExprKind::Constant(Constant::String(text.as_bytes().into())))
    }

    pub(crate) fn local(&mut self, local: LocalId) -> ExprId {
        self.add(ExprKind::Local(local))
    }

    pub(crate) fn block(&mut self, tag: u32, label: &str, fields: Vec<ExprId>) -> ExprId {
        self.add(ExprKind::Block { tag, label: Some(label.into()), mutable: false, fields })
    }

    pub(crate) fn primitive(&mut self, primitive: Primitive, operands: impl Into<Vec<ExprId>>) -> ExprId {
        self.add(ExprKind::Primitive { primitive, operands: operands.into() })
    }

    pub(crate) fn branch(&mut self, condition: ExprId, then_branch: ExprId, else_branch: ExprId) -> ExprId {
        self.add(ExprKind::If { condition, then_branch, else_branch })
    }

    pub(crate) fn apply(&mut self, function: ExprId, arguments: Vec<ExprId>) -> ExprId {
        self.add(ExprKind::Apply { function, arguments })
    }

    pub(crate) fn lambda(&self, parameters: Vec<LocalId>, body: ExprId) -> Lambda {
        Lambda { parameters, body, range: self.range }
    }

    pub(crate) fn sequence(&mut self, statements: Vec<Statement>, result: ExprId) -> ExprId {
        if statements.is_empty() { result } else { self.add(ExprKind::Sequence { statements, result }) }
    }

    /// A variable that holds the value from now on.
    pub(crate) fn name(&mut self, hint: &str, value: ExprId, statements: &mut Vec<Statement>) -> LocalId {
        let local = self.unit.local(hint);
        statements.push(Statement::Let(local, value));
        local
    }

    /// A variable that call by name or by need evaluates where it is read.
    pub(crate) fn delayed_variable(&mut self, name: &str) -> LocalId {
        let local = self.unit.local(name);
        self.unit.delayed.variables.insert(local);
        local
    }

    /// Marks an argument, or the value of a delayed variable, as one that those strategies put off.
    pub(crate) fn delay(&mut self, operand: ExprId) -> ExprId {
        self.unit.delayed.operands.insert(operand);
        operand
    }

    /// `call` if the variable holds a function, and else the library's `complaint` about it.
    pub(crate) fn if_function(&mut self, callee: LocalId, call: ExprId, complaint: (&str, &str)) -> ExprId {
        let [tested, misused] = [callee; 2].map(|callee| self.local(callee));
        let (test, failure) =
            (self.primitive(Primitive::IsFunction, [tested]), self.call_library(complaint, vec![misused]));
        self.branch(test, call, failure)
    }

    /// `arity` is the number of its parameters, if it is written as a function.
    pub(crate) fn library_value(&mut self, (module, name): (&str, &str), arity: Option<u32>) -> ExprId {
        let item =
            library_item(self.db, module, Namespace::Value, name).expect("the library has what compiled code names");
        if !self.uses.contains(&item) {
            self.uses.push(item);
        }
        self.add(ExprKind::Global(Global { name: global_name(self.db, item, Namespace::Value, name), arity }))
    }

    /// Calls a function of the library with all its arguments.
    pub(crate) fn call_library(&mut self, path: (&str, &str), arguments: Vec<ExprId>) -> ExprId {
        let function = self.library_value(path, Some(arguments.len() as u32));
        self.apply(function, arguments)
    }
}
