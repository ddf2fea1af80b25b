//! The typing rule of a function's application, and what is said of too many arguments.

use super::masks::Branches;
use super::{Infer, Reason};
use crate::fl::hir::{Expr, ExprId};
use crate::types::{Head, Shape, Ty, Types};
use crate::{Code, Diagnostic};

impl Infer<'_> {
    /// The parameter and result of a function type, which a variable is made into.
    fn as_function(&mut self, ty: Ty) -> Option<(Ty, Ty)> {
        if let Some(&[parameter, result]) = self.table.arguments_of(ty, Head::Arrow) {
            return Some((parameter, result));
        }
        let parameter = self.table.variable();
        let result = self.table.variable();
        let function = self.table.arrow(parameter, result);
        self.table.unify(ty, function).ok().map(|()| (parameter, result))
    }

    /// The unfolding of a recursive type, if that is a function.
    fn unfolded_function(&mut self, ty: Ty) -> Option<Ty> {
        self.table.unfolding(ty).filter(|&unfolded| self.table.arguments_of(unfolded, Head::Arrow).is_some())
    }

    pub(super) fn apply(&mut self, function: ExprId, mut arguments: &[ExprId], expected: Ty) -> Ty {
        let all_arguments = arguments;
        let folded = self.apply_operation(function, arguments[0], (arguments.len() == 1).then_some(expected));
        let function_type = folded.unwrap_or_else(|| self.infer(function));
        if folded.is_some() {
            arguments = &arguments[1..];
        }
        if folded.is_none() {
            self.warn_of_unused_arguments(function, function_type, arguments);
        }
        let mut parameters = Types::new();
        let mut result = function_type;
        while parameters.len() < arguments.len() {
            if let Some(unfolded) = self.unfolded_function(result) {
                let given = all_arguments.len() - arguments.len() + parameters.len();
                self.missing_unfold_in_call(function, &all_arguments[..given], result, unfolded);
                result = unfolded;
            }
            let Some((parameter, rest)) = self.as_function(result) else {
                self.not_a_function(function, function_type, parameters.len(), arguments);
                parameters.clear();
                parameters.resize_with(arguments.len(), || self.table.unknown());
                result = self.unknown();
                break;
            };
            parameters.push(parameter);
            result = rest;
        }
        if self.is_pipe_from_data(function, arguments) {
            self.check(arguments[1], Reason::Argument { function, index: 1 }.needs(parameters[1]));
            arguments = &arguments[..1];
        }
        // Arguments of one type variable are joined, so that `a = b` does not depend on which has the larger mask.
        let mut alike: Option<(Ty, Branches)> = None;
        for (index, (&argument, &parameter)) in (0..).zip(arguments.iter().zip(&parameters)) {
            let reason = if folded.is_some() { Reason::None } else { Reason::Argument { function, index } };
            let variable = self.table.find(parameter);
            let comes_again = self.has_masks
                && parameters[index as usize + 1..].iter().any(|&later| self.table.find(later) == variable);
            if alike.is_none() && comes_again {
                alike = Some((parameter, self.branches(reason.needs(parameter), Reason::EarlierArgument)));
            }
            match alike.take_if(|(shared, _)| self.table.find(*shared) == variable) {
                Some((shared, mut branches)) => {
                    self.check_branch(&mut branches, argument);
                    if comes_again { alike = Some((shared, branches)) } else { self.join_branches(branches) }
                }
                None => self.check(argument, reason.needs(parameter)),
            }
        }
        if let Some((_, branches)) = alike {
            self.join_branches(branches);
        }
        result
    }

    fn not_a_function(&mut self, function: ExprId, ty: Ty, taken: usize, arguments: &[ExprId]) {
        let ty = self.printer().print(ty);
        let given = arguments.len();
        let message = match taken {
            0 => format!("this has type `{ty}`, so it is not a function and cannot be applied"),
            1 => format!("this function has type `{ty}`, so it takes 1 argument, but is given {given}"),
            _ => format!("this function has type `{ty}`, so it takes {taken} arguments, but is given {given}"),
        };
        let error = Diagnostic::error(Code::TypeMismatch, self.body.exprs[function].range, message)
            .with_related(self.body.exprs[arguments[taken]].range, "this is read as an argument")
            .with_hint("a `;`, an operator or a pair of parentheses may be missing");
        self.report(error);
    }

    /// Warns of arguments that go to the result of a function that never returns, such as `failwith`.
    fn warn_of_unused_arguments(&mut self, function: ExprId, function_type: Ty, arguments: &[ExprId]) {
        let Expr::Name(path) = self.body.exprs[function].kind else { return };
        let mut parameters = Types::new();
        let mut result = function_type;
        while let Some(&[parameter, rest]) = self.table.arguments_of(result, Head::Arrow) {
            parameters.push(parameter);
            result = rest;
        }
        let Some(&first) = arguments.get(parameters.len()) else { return };
        let is_variable = matches!(self.table.expanded_shape(result), Shape::Variable { unknown: false, .. });
        // Only a variable that was made for this use of the name can be anything at all.
        if !is_variable || self.table.expand(result) <= function_type || self.table.is_weak(result) {
            return;
        }
        let taken = self.table.apply(Head::Tuple, &parameters);
        let comes_from_argument = !self.table.can_unify(result, taken);
        if comes_from_argument || self.item.module(self.db).is_some() {
            return;
        }
        let range = self.body.exprs[first].range.cover(self.body.exprs[arguments[arguments.len() - 1]].range);
        let message = format!("this argument is never used, since `{}` does not return", self.body.paths[path].name);
        let warning = Diagnostic::warning(Code::UnusedArgument, range, message);
        self.report(warning.with_hint("an operator, a `;` or a pair of parentheses may be missing"));
    }
}
