//! Applications, and the library's `external`s, which become Core's own operations where they are applied.

use cutaway_lowering::core_ir::{self as core, Constant, ExprKind, Global, LocalId};
use cutaway_lowering::primitive::Primitive::{self, *};
use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;

use super::Elaborator;
use crate::fl::hir::ExprId;
use crate::fl::resolve::{is_folding, primitive};
use crate::fl::signature::declaration;
use crate::types::{Builtin, Head, Shape, TypeId};

/// For each comparison: its name, which is also that of its general form in `Runtime`, and its forms for integers and
/// for floats.
const COMPARISONS: [(&str, Primitive, Primitive); 6] = [
    ("equal", Same, FloatEqual),
    ("not_equal", NotSame, FloatNotEqual),
    ("less", IntLess, FloatLess),
    ("less_equal", IntLessEqual, FloatLessEqual),
    ("greater", IntGreater, FloatGreater),
    ("greater_equal", IntGreaterEqual, FloatGreaterEqual),
];

/// Starts the name of a primitive whose second operand must be an index into its first.
const CHECKED: &str = "%checked_";

fn arity(external: &str) -> usize {
    match external {
        "%identity" | "%ignore" | "%raise" | "%not" | "%ref" | "%deref" | "%incr" | "%decr" | "%fst" | "%snd"
        | "%succ" | "%pred" | "%negate" | "%abs" | "%cwcc" => 1,
        _ => Primitive::from_name(external.trim_start_matches(CHECKED)).map_or(2, Primitive::arity),
    }
}

impl<'db> Elaborator<'db> {
    pub(super) fn external(&self, expr: ExprId) -> Option<&'db str> {
        if is_folding(self.body, &self.inferred.resolutions, expr) {
            return Some("%identity");
        }
        primitive(self.db, self.body, &self.inferred.resolutions, expr)
    }

    /// An external may be given no arguments at all.
    pub(super) fn apply(&mut self, function: ExprId, arguments: &[ExprId], range: TextRange) -> core::ExprId {
        let mut arguments = self.exprs(arguments);
        let mut statements = Vec::new();
        if self.dialect == Dialect::OCaml && !self.delays && self.body.joining_operators.contains(&function) {
            self.evaluate(&mut arguments[0], &mut statements);
        }
        let function = match self.external(function) {
            None => self.expr(function),
            // `__LOC__` and the like are functions of the place where they are written.
            Some(name) if let Some(name) = name.strip_prefix("%place_") => {
                let written = self.body.parenthesised.get(&range).copied().unwrap_or(range);
                let place = vec![
                    self.add(ExprKind::Constant(Constant::Location), written),
                    self.int(u32::from(written.len()).into(), range),
                ];
                self.call_library(("RuntimePlace", name), place, range)
            }
            Some(name) if arguments.len() >= arity(name) => {
                let extra = arguments.split_off(arity(name));
                let result = self.inline(name, function, arguments, range);
                arguments = extra;
                result
            }
            Some(name) => {
                let range = self.body.exprs[function].range;
                let parameters: Vec<_> =
                    ["a", "b", "c", "d", "e"][..arity(name)].iter().map(|&it| self.unit.local(it)).collect();
                let operands = parameters.iter().map(|&parameter| self.local(parameter, range)).collect();
                let body = self.inline(name, function, operands, range);
                self.add(ExprKind::Lambda(core::Lambda { parameters, body, range }), range)
            }
        };
        let result = if arguments.is_empty() { function } else { self.call(function, arguments, range) };
        self.sequence(statements, result, range)
    }

    fn call(&mut self, function: core::ExprId, arguments: Vec<core::ExprId>, range: TextRange) -> core::ExprId {
        let mut operands = vec![function];
        // A known function that is still short of arguments has done nothing yet, so `x |> f a` can be `f a x`.
        if let ExprKind::Apply { function: inner, arguments: first } = &self.unit.exprs[function].kind
            && let ExprKind::Global(Global { arity: Some(arity), .. }) = self.unit.exprs[*inner].kind
            && first.len() < arity as usize
        {
            operands = [&[*inner], &first[..]].concat();
            self.unit.exprs[function].kind = ExprKind::Constant(Constant::Int { value: 0, label: None });
        }
        operands.extend(arguments);
        self.delay_arguments(operands[0], &operands[1..]);
        self.in_order(operands, range, |this, mut arguments| {
            let function = arguments.remove(0);
            this.add(ExprKind::Apply { function, arguments }, range)
        })
    }

    fn inline(
        &mut self,
        name: &str,
        function: ExprId,
        mut operands: Vec<core::ExprId>,
        range: TextRange,
    ) -> core::ExprId {
        let (first, mut statements) = (operands[0], Vec::new());
        let result = match name {
            "%identity" => first,
            "%ignore" => {
                statements.push(core::Statement::Do(first));
                self.unit_value(range)
            }
            "%raise" => self.add(ExprKind::Raise { exception: first, again: false }, range),
            "%cwcc" => self.add(ExprKind::WithContinuation { receiver: first }, range),
            "%not" => {
                let (no, yes) = (self.bool(false, range), self.bool(true, range));
                self.branch(first, no, yes, range)
            }
            "%and" => {
                let no = self.bool(false, range);
                self.branch(first, operands[1], no, range)
            }
            "%or" => {
                let yes = self.bool(true, range);
                self.branch(first, yes, operands[1], range)
            }
            "%ref" => self.mutable_block(0, Some("ref"), operands, range),
            "%deref" | "%fst" | "%snd" => {
                self.add(ExprKind::Field { block: first, index: (name == "%snd").into() }, range)
            }
            "%assign" => self.in_order(operands, range, |this, it| {
                this.add(ExprKind::SetField { block: it[0], index: 0, value: it[1] }, range)
            }),
            "%incr" | "%decr" => {
                let cell = self.name("cell", first, &mut statements);
                let operands = [self.field_of(cell, 0, range), self.int(1, range)];
                let value = self.primitive(if name == "%incr" { IntAdd } else { IntSub }, operands, range);
                let block = self.local(cell, range);
                self.add(ExprKind::SetField { block, index: 0, value }, range)
            }
            "%succ" | "%pred" => {
                let one = self.int(1, range);
                self.primitive(if name == "%succ" { IntAdd } else { IntSub }, [first, one], range)
            }
            "%negate" => {
                let zero = self.int(0, range);
                self.primitive(IntSub, [zero, first], range)
            }
            "%abs" => {
                let n = self.name("n", first, &mut statements);
                let [test, negation] = [IntLessEqual, IntSub].map(|primitive| {
                    let operands = [self.int(0, range), self.local(n, range)];
                    self.primitive(primitive, operands, range)
                });
                let same = self.local(n, range);
                self.branch(test, same, negation, range)
            }
            "%min" | "%max" => {
                let pair = self.name_all(operands, &mut statements);
                let [compared, chosen] = [(); 2].map(|()| Vec::from_iter(pair.iter().map(|&it| self.local(it, range))));
                let test = self.compare(
                    if name == "%min" { "%less_equal" } else { "%greater_equal" },
                    function,
                    compared,
                    range,
                );
                self.branch(test, chosen[0], chosen[1], range)
            }
            _ if let Some(access) = name.strip_prefix(CHECKED).and_then(Primitive::from_name) => {
                let operands = self.name_all(operands, &mut statements);
                self.checked(access, &operands, range)
            }
            "%divide" | "%modulo" => self.divide(if name == "%divide" { IntDiv } else { IntRem }, operands, range),
            "%apply" => self.call(first, vec![operands[1]], range),
            "%pipe" => {
                if !self.delays {
                    self.evaluate(&mut operands[0], &mut statements);
                }
                self.call(operands[1], vec![operands[0]], range)
            }
            _ => self.in_order(operands, range, |this, operands| match Primitive::from_name(name) {
                Some(primitive) => this.primitive(primitive, operands, range),
                None => this.compare(name, function, operands, range),
            }),
        };
        self.sequence(statements, result, range)
    }

    fn name_all(&mut self, mut operands: Vec<core::ExprId>, statements: &mut Vec<core::Statement>) -> Vec<LocalId> {
        self.evaluate_all(&mut operands, statements);
        operands.into_iter().map(|operand| self.name("t", operand, statements)).collect()
    }

    fn checked(&mut self, access: Primitive, operands: &[LocalId], range: TextRange) -> core::ExprId {
        let whole = self.local(operands[0], range);
        let length = self.primitive(
            if matches!(access, BlockGet | BlockSet) { BlockLength } else { StringLength },
            [whole],
            range,
        );
        let [is_below, is_past] = [(IntLess, self.int(0, range)), (IntGreaterEqual, length)].map(|(test, bound)| {
            let index = self.local(operands[1], range);
            self.primitive(test, [index, bound], range)
        });
        let yes = self.bool(true, range);
        let is_outside = self.branch(is_below, yes, is_past, range);
        let message = self.string("index out of bounds", range);
        let failure = self.raise_builtin("Invalid_argument", Some(message), range);
        let operands: Vec<_> = operands.iter().map(|&operand| self.local(operand, range)).collect();
        let result = self.primitive(access, operands, range);
        self.branch(is_outside, failure, result, range)
    }

    fn int_constant(&self, expr: core::ExprId) -> Option<i64> {
        if let ExprKind::Constant(Constant::Int { value, .. }) = self.unit.exprs[expr].kind {
            Some(value)
        } else {
            None
        }
    }

    fn divide(&mut self, primitive: Primitive, mut operands: Vec<core::ExprId>, range: TextRange) -> core::ExprId {
        if self.int_constant(operands[1]).is_some_and(|divisor| divisor != 0) {
            return self.primitive(primitive, operands, range);
        }
        let mut statements = Vec::new();
        self.evaluate_all(&mut operands, &mut statements);
        let divisor = self.name("divisor", operands[1], &mut statements);
        let test = [self.local(divisor, range), self.int(0, range)];
        let operands = [operands[0], self.local(divisor, range)];
        let (is_zero, result) = (self.primitive(Same, test, range), self.primitive(primitive, operands, range));
        let failure = self.raise_builtin("Division_by_zero", None, range);
        let checked = self.branch(is_zero, failure, result, range);
        self.sequence(statements, checked, range)
    }

    fn compare(
        &mut self,
        external: &str,
        function: ExprId,
        operands: Vec<core::ExprId>,
        range: TextRange,
    ) -> core::ExprId {
        let Some(&(name, of_ints, of_floats)) = COMPARISONS.iter().find(|(name, ..)| *name == &external[1..]) else {
            return self.broken(range);
        };
        let table = &self.inferred.table;
        let parameter = self.inferred.expr_types.get(function).and_then(|&ty| table.arguments_of(ty, Head::Arrow));
        let compared = parameter.and_then(|parts| match table.expanded_shape(parts[0]) {
            Shape::Apply(Head::Named(id), _) => Some(id),
            _ => None,
        });
        let is_enumeration = |id: TypeId| {
            let constructors = declaration(self.db, id).constructors();
            !constructors.is_empty() && constructors.iter().all(|constructor| constructor.arity() == 0)
        };
        let tests_for_constant =
            matches!(of_ints, Same | NotSame) && operands.iter().any(|&it| self.int_constant(it).is_some());
        match compared {
            Some(TypeId::Builtin(Builtin::Int | Builtin::Char)) => self.primitive(of_ints, operands, range),
            Some(TypeId::Builtin(Builtin::Float)) => self.primitive(of_floats, operands, range),
            Some(TypeId::Builtin(Builtin::String)) => {
                let order = [self.primitive(Compare, operands, range), self.int(0, range)];
                self.primitive(of_ints, order, range)
            }
            _ if tests_for_constant || compared.is_some_and(is_enumeration) => self.primitive(of_ints, operands, range),
            _ => self.call_library(("Runtime", name), operands, range),
        }
    }
}
