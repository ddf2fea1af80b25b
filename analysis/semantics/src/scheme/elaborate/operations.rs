//! The library's operations. A test gives a bare truth value, which becomes a Boolean only where one is kept.

use cutaway_lowering::core_ir::{self as core, ExprKind, LocalId, Statement};
use cutaway_lowering::primitive::Primitive;

use super::calls::Argument;
use super::{Tag, Translator, VALUES};
use crate::scheme::hir::{ExprId, Kind, Shape, Type};
use crate::scheme::library::Operation::{self, *};

fn is_test(operation: Operation) -> bool {
    operation.signature().2.0 == Shape::Base("bool")
}

impl Translator<'_> {
    /// The operation that the call applies to all its operands, if it is sure to.
    pub(super) fn direct_operation(&self, call: ExprId) -> Option<Operation> {
        let (Kind::Call(is_spelt_out), parts) = (&self.body.exprs[call].kind, &self.body.exprs[call].parts) else {
            return None;
        };
        let may_be_hidden =
            matches!(&self.body.exprs[parts[0]].kind, Kind::Name(name) if self.frames_with(&name.text).is_some());
        let (operation, count) = (self.body.operation(parts[0]).filter(|_| !may_be_hidden)?, parts.len() - 1);
        // In FLK!, `(call + 1)` waits for another operand.
        let is_any_count = operation.takes_any_number() && !(self.is_untyped && *is_spelt_out && count < 2);
        (is_any_count || count == operation.signature().1.len()).then_some(operation)
    }

    pub(super) fn condition(&mut self, expr: ExprId) -> core::ExprId {
        self.at(expr, |this| {
            let mut before = Vec::new();
            let truth = match this.direct_operation(expr).filter(|&it| is_test(it)) {
                Some(operation) => {
                    let operands = this.operands(&this.body.exprs[expr].parts[1..], &mut before);
                    this.operate(operation, &operands, &mut before)
                }
                None => {
                    let operand = this.operands(&[expr], &mut before)[0];
                    this.expect(operand, &Shape::Base("bool"), &mut before);
                    this.field_of(operand, 0)
                }
            };
            this.out.sequence(before, truth)
        })
    }

    fn operands(&mut self, exprs: &[ExprId], before: &mut Vec<Statement>) -> Vec<LocalId> {
        self.exprs(exprs).into_iter().map(|value| self.out.name("t", value, before)).collect()
    }

    pub(super) fn operation_call(
        &mut self,
        operation: Operation,
        arguments: &[ExprId],
        before: &mut Vec<Statement>,
    ) -> core::ExprId {
        let operands = self.operands(arguments, before);
        self.result(operation, &operands, before)
    }

    pub(super) fn operation_as_value(&mut self, operation: Operation) -> core::ExprId {
        let (count, mut before) = (operation.signature().1.len(), Vec::new());
        let parameters: Vec<_> = (0..count.max(1)).map(|_| self.out.unit.local("operand")).collect();
        let result = self.result(operation, &parameters[..count], &mut before);
        let groups = parameters.chunks(if self.is_untyped { 1 } else { usize::MAX });
        groups.rfold(self.out.sequence(before, result), |body, group| {
            self.out.add(ExprKind::Lambda(self.out.lambda(group.to_vec(), body)))
        })
    }

    fn result(&mut self, operation: Operation, operands: &[LocalId], before: &mut Vec<Statement>) -> core::ExprId {
        let result = self.operate(operation, operands, before);
        if !is_test(operation) {
            return result;
        }
        let [yes, no] = ["true_value", "false_value"].map(|name| self.constant(name));
        self.out.branch(result, yes, no)
    }

    fn field_of(&mut self, block: LocalId, index: u32) -> core::ExprId {
        let block = self.out.local(block);
        self.field(block, index)
    }

    /// Without types, the run checks what kind of value it is.
    fn expect(&mut self, operand: LocalId, shape: &Shape, before: &mut Vec<Statement>) {
        let (check, details) = match shape {
            _ if !self.is_untyped => return,
            Shape::Base("int") => ("expect_int", None),
            Shape::List => ("expect_list", None),
            Shape::Base("bool") => ("expect", Some((Tag::Bool, "a Boolean"))),
            Shape::Base("sym") => ("expect", Some((Tag::Symbol, "a symbol"))),
            Shape::Pair => ("expect", Some((Tag::Pair, "a pair"))),
            Shape::Cell => ("expect", Some((Tag::Cell, "a cell"))),
            _ => return,
        };
        let mut arguments = vec![self.out.local(operand)];
        arguments
            .extend(details.into_iter().flat_map(|(tag, wanted)| [self.out.int(tag as i64), self.out.string(wanted)]));
        let mut check = self.out.call_library((VALUES, check), arguments);
        if *shape == Shape::Base("int") {
            let (tested, nothing) = (self.out.local(operand), self.out.unit_value());
            let test = self.out.primitive(Primitive::IsInt, [tested]);
            check = self.out.branch(test, nothing, check);
        }
        before.push(Statement::Do(check));
    }

    pub(super) fn same_text(&mut self, a: core::ExprId, b: core::ExprId) -> core::ExprId {
        let operands = [self.out.primitive(Primitive::Compare, [a, b]), self.out.int(0)];
        self.out.primitive(Primitive::Same, operands)
    }

    fn operate(&mut self, operation: Operation, operands: &[LocalId], before: &mut Vec<Statement>) -> core::ExprId {
        let parameters = operation.signature().1;
        operands
            .iter()
            .zip(parameters.iter().cycle())
            .for_each(|(&operand, Type(shape, _))| self.expect(operand, shape, before));
        let values = |this: &mut Self| Vec::from_iter(operands.iter().map(|&it| this.out.local(it)));
        let insides = |this: &mut Self| Vec::from_iter(operands.iter().map(|&it| this.field_of(it, 0)));
        let (primitive, operands) = match operation {
            Add | Multiply => {
                let (primitive, neutral) =
                    if operation == Add { (Primitive::CheckedAdd, 0) } else { (Primitive::CheckedMul, 1) };
                let total = values(self).into_iter().reduce(|so_far, next| {
                    let so_far = self.out.name("t", so_far, before);
                    let so_far = self.out.local(so_far);
                    self.out.primitive(primitive, [so_far, next])
                });
                return total.unwrap_or_else(|| self.out.int(neutral));
            }
            Subtract => (Primitive::CheckedSub, values(self)),
            Divide => (Primitive::CheckedDiv, values(self)),
            Remainder => (Primitive::IntRem, values(self)),
            Equal => (Primitive::Same, values(self)),
            NotEqual => (Primitive::NotSame, values(self)),
            Less => (Primitive::IntLess, values(self)),
            LessEqual => (Primitive::IntLessEqual, values(self)),
            Greater => (Primitive::IntGreater, values(self)),
            GreaterEqual => (Primitive::IntGreaterEqual, values(self)),
            Not => (Primitive::Same, vec![insides(self)[0], self.out.int(0)]),
            And => (Primitive::IntAnd, insides(self)),
            Or => (Primitive::IntOr, insides(self)),
            IsNull => {
                let list = values(self);
                (Primitive::Same, vec![self.out.primitive(Primitive::Tag, list), self.out.int(Tag::Null as i64)])
            }
            SameSymbol => {
                let names = insides(self);
                return self.same_text(names[0], names[1]);
            }
            Pair | Cons | Cell => {
                let fields = values(self);
                return self.block(
                    if operation == Pair {
                        Tag::Pair
                    } else if operation == Cons {
                        Tag::Cons
                    } else {
                        Tag::Cell
                    },
                    fields,
                );
            }
            First | Get | Second => return self.field_of(operands[0], (operation == Second).into()),
            Null => return self.constant("null_value"),
            Put => {
                let values = values(self);
                before.push(Statement::Do(self.out.add(ExprKind::SetField {
                    block: values[0],
                    index: 0,
                    value: values[1],
                })));
                return self.constant("unit_value");
            }
            Car | Cdr | Print | ClosureRef => {
                let names = [(Car, "car"), (Cdr, "cdr"), (Print, "print")];
                let (name, arguments) =
                    (names.iter().find(|it| it.0 == operation).map_or("closure_ref", |it| it.1), values(self));
                return self.out.call_library((VALUES, name), arguments);
            }
            Cwcc => {
                let mut receiver = values(self)[0];
                if self.is_untyped {
                    let (continuation, mut statements) = (self.out.unit.local("k"), Vec::new());
                    let call = self.apply_in_turn(receiver, &[Argument::Named(continuation)], &mut statements);
                    let body = self.out.sequence(statements, call);
                    receiver = self.out.add(ExprKind::Lambda(self.out.lambda(vec![continuation], body)));
                }
                return self.out.add(ExprKind::WithContinuation { receiver });
            }
        };
        self.out.primitive(primitive, operands)
    }
}
