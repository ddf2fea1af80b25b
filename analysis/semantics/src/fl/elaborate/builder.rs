//! Builds Core expressions, keeping to the dialect's order of evaluation.

use cutaway_lowering::core_ir::{Constant, ExprId, ExprKind, LocalId, Statement};
use cutaway_lowering::primitive::Primitive;
use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;
use smol_str::SmolStr;

use super::Elaborator;
use crate::fl::hir::Literal;

impl Elaborator<'_> {
    pub(super) fn add(&mut self, kind: ExprKind, range: TextRange) -> ExprId {
        use Primitive::*;
        let is_inert = match &kind {
            _ if self.is_delayed_variable(&kind) => false,
            ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Lambda(_) => true,
            ExprKind::Block { fields: parts, .. }
            | ExprKind::Primitive {
                primitive: IntAdd | IntSub | IntMul | FloatAdd | FloatSub | FloatMul | FloatDiv | Same | NotSame,
                operands: parts,
            } => parts.iter().all(|part| self.inert.contains(part)),
            _ => false,
        };
        let expr = self.unit.add(kind, range);
        if is_inert {
            self.inert.insert(expr);
        }
        expr
    }

    pub(super) fn labelled_int(&mut self, value: i64, label: Option<SmolStr>, range: TextRange) -> ExprId {
        self.add(ExprKind::Constant(Constant::Int { value, label }), range)
    }

    pub(super) fn int(&mut self, value: i64, range: TextRange) -> ExprId {
        self.labelled_int(value, None, range)
    }

    pub(super) fn unit_value(&mut self, range: TextRange) -> ExprId {
        self.labelled_int(0, Some("()".into()), range)
    }

    pub(super) fn bool(&mut self, value: bool, range: TextRange) -> ExprId {
        self.labelled_int(value.into(), Some(value.to_string().into()), range)
    }

    pub(super) fn string(&mut self, text: &str, range: TextRange) -> ExprId {
        self.add(ExprKind::Constant(Constant::String(text.as_bytes().into())), range)
    }

    pub(super) fn literal(&mut self, literal: &Literal, range: TextRange) -> ExprId {
        match literal {
            Literal::Int(value) => self.int(*value, range),
            Literal::Int32(value) => self.labelled_int((*value).into(), Some(literal.to_string().into()), range),
            // In halves, as the library's `Int64` keeps it.
            Literal::Int64(value) => {
                let halves = vec![self.int(value >> 32, range), self.int(value & 0xffff_ffff, range)];
                self.block(0, Some("int64"), halves, range)
            }
            Literal::Char(code) => self.labelled_int((*code).into(), Some(literal.to_string().into()), range),
            Literal::Float(bits) => self.add(ExprKind::Constant(Constant::Float(*bits)), range),
            Literal::String(bytes) => self.add(ExprKind::Constant(Constant::String(bytes.clone())), range),
        }
    }

    pub(super) fn local(&mut self, local: LocalId, range: TextRange) -> ExprId {
        self.add(ExprKind::Local(local), range)
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: impl Into<Vec<ExprId>>,
        range: TextRange,
    ) -> ExprId {
        self.add(ExprKind::Primitive { primitive, operands: operands.into() }, range)
    }

    pub(super) fn block(&mut self, tag: u32, label: Option<&str>, fields: Vec<ExprId>, range: TextRange) -> ExprId {
        self.add(ExprKind::Block { tag, label: label.map(Into::into), mutable: false, fields }, range)
    }

    pub(super) fn mutable_block(
        &mut self,
        tag: u32,
        label: Option<&str>,
        fields: Vec<ExprId>,
        range: TextRange,
    ) -> ExprId {
        self.add(ExprKind::Block { tag, label: label.map(Into::into), mutable: true, fields }, range)
    }

    pub(super) fn field_of(&mut self, block: LocalId, index: u32, range: TextRange) -> ExprId {
        let block = self.local(block, range);
        self.add(ExprKind::Field { block, index }, range)
    }

    pub(super) fn branch(
        &mut self,
        condition: ExprId,
        then_branch: ExprId,
        else_branch: ExprId,
        range: TextRange,
    ) -> ExprId {
        self.add(ExprKind::If { condition, then_branch, else_branch }, range)
    }

    pub(super) fn jump(&mut self, label: LocalId, arguments: Vec<ExprId>, range: TextRange) -> ExprId {
        self.used_labels.insert(label);
        self.add(ExprKind::Jump { label, arguments }, range)
    }

    pub(super) fn sequence(&mut self, statements: Vec<Statement>, result: ExprId, range: TextRange) -> ExprId {
        if statements.is_empty() { result } else { self.add(ExprKind::Sequence { statements, result }, range) }
    }

    /// A variable that holds the value, which is a new one unless the value is a variable already.
    pub(super) fn name(&mut self, hint: &str, value: ExprId, statements: &mut Vec<Statement>) -> LocalId {
        if let ExprKind::Local(local) = self.unit.exprs[value].kind
            && !self.unit.delayed.variables.contains(&local)
        {
            return local;
        }
        let local = self.unit.local(hint);
        statements.push(Statement::Let(local, value));
        local
    }

    /// Evaluates the operand now, and leaves in its place what can be read at any time.
    pub(super) fn evaluate(&mut self, operand: &mut ExprId, statements: &mut Vec<Statement>) {
        if !self.inert.contains(operand) {
            let local = self.name("t", *operand, statements);
            *operand = self.local(local, self.unit.exprs[*operand].range);
        }
    }

    pub(super) fn evaluate_all(&mut self, operands: &mut [ExprId], statements: &mut Vec<Statement>) {
        match self.dialect {
            Dialect::Fl => operands.iter_mut().for_each(|operand| self.evaluate(operand, statements)),
            Dialect::OCaml => operands.iter_mut().rev().for_each(|operand| self.evaluate(operand, statements)),
        }
    }

    /// Builds an expression of `operands`, which Core evaluates from the left. OCaml does so from the right, so there
    /// all but the leftmost of those with effects are named first.
    pub(super) fn in_order(
        &mut self,
        mut operands: Vec<ExprId>,
        range: TextRange,
        build: impl FnOnce(&mut Self, Vec<ExprId>) -> ExprId,
    ) -> ExprId {
        let mut statements = Vec::new();
        if self.dialect == Dialect::OCaml
            && let Some(last) = operands.iter().position(|operand| !self.inert.contains(operand))
        {
            self.evaluate_all(&mut operands[last + 1..], &mut statements);
        }
        let result = build(self, operands);
        self.sequence(statements, result, range)
    }

    /// Raises one of `Stdlib`'s exceptions, with the place of `range` as its argument.
    pub(super) fn raise_located(&mut self, name: &str, range: TextRange) -> ExprId {
        let place = self.body.parenthesised.get(&range).copied().unwrap_or(range);
        let location = self.add(ExprKind::Constant(Constant::Location), place);
        self.raise_builtin(name, Some(location), range)
    }

    pub(super) fn raise_builtin(&mut self, name: &str, argument: Option<ExprId>, range: TextRange) -> ExprId {
        let fields = [self.string(&format!("Stdlib.{name}"), range)].into_iter().chain(argument).collect();
        let exception = self.block(0, Some(name), fields, range);
        self.add(ExprKind::Raise { exception, again: false }, range)
    }
}
