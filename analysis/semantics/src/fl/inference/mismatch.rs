//! Unification with the type that a context needs, and the error when that fails.

use cutaway_syntax::TextRange;

use super::{Infer, MaskedRead};
use crate::fl::display::{Printer, READABLE};
use crate::fl::hir::{Expr, ExprId, PatId, Path, PathId, TypeExprId};
use crate::types::{Builtin, Clash, Head, Shape, Ty};
use crate::{Code, Diagnostic};

#[derive(Debug, Clone, Copy)]
pub(super) struct Expected {
    pub(super) ty: Ty,
    pub(super) reason: Reason,
}

/// Where the need for a type comes from.
#[derive(Debug, Clone, Copy)]
pub(super) enum Reason {
    None,
    Argument {
        function: ExprId,
        index: u32,
    },
    Constructor(PathId),
    Field(PathId),
    FieldOwner(PathId),
    Annotation(TypeExprId),
    Pattern(PatId),
    Scrutinee(ExprId),
    FirstBranch(ExprId),
    FirstElement(ExprId),
    EarlierArgument(ExprId),
    /// A rule of the language, in words.
    Rule(&'static str),
}

impl Reason {
    pub(super) fn needs(self, ty: Ty) -> Expected {
        Expected { ty, reason: self }
    }
}

impl From<Ty> for Expected {
    fn from(ty: Ty) -> Self {
        Reason::None.needs(ty)
    }
}

fn ordinal(index: u32) -> String {
    let words = ["first", "second", "third", "fourth", "fifth", "sixth"];
    words.get(index as usize).map_or_else(|| format!("argument {}", index + 1), |word| format!("its {word} argument"))
}

fn written(path: &Path) -> String {
    path.module.as_ref().map_or_else(|| path.name.to_string(), |module| format!("{module}.{}", path.name))
}

impl Infer<'_> {
    /// Tells whether the expression, of type `found`, fits.
    pub(super) fn expect_expr(&mut self, expr: ExprId, found: Ty, expected: Expected) -> bool {
        self.out.expr_types.insert(expr, found);
        let Err(clash) = self.fit(found, expected.ty) else { return true };
        if self.report_if_folding_mends(expr, found, expected) {
            return false;
        }
        if let Clash::Masked(mask) = clash {
            let range = self.body.exprs[expr].range;
            self.out.masked_reads.extend(mask.fields().next().map(|field| MaskedRead { range, tuple: expr, field }));
        }
        let subject = match self.body.exprs[expr].kind {
            Expr::Name(path) => format!("`{}` has type", written(&self.body.paths[path])),
            _ => "this expression has type".to_owned(),
        };
        self.report_clash(self.body.exprs[expr].range, &subject, found, expected, clash);
        false
    }

    pub(super) fn expect_pat(&mut self, pat: PatId, found: Ty, expected: Expected) -> bool {
        self.out.pat_types.insert(pat, found);
        // Here it is the expected type whose values arrive.
        if self.has_masks && self.fit(expected.ty, found).is_ok() {
            return true;
        }
        let Err(clash) = self.table.unify(found, expected.ty) else { return true };
        if let Reason::Scrutinee(scrutinee) = expected.reason
            && let Some(unfolded) =
                self.table.unfolding(expected.ty).filter(|&unfolded| self.fit(unfolded, found).is_ok())
        {
            let range = self.body.exprs[scrutinee].range;
            if self.out.diagnostics.iter().all(|earlier| (earlier.code, earlier.range) != (Code::MissingUnfold, range))
            {
                self.missing_unfold(scrutinee, expected.ty, unfolded, "matched");
            }
            self.failures += 1;
            return true;
        }
        self.report_clash(self.body.pats[pat].range, "this pattern matches", found, expected, clash);
        false
    }

    /// `subject` starts the message, and is followed by the type.
    pub(super) fn expect_at(&mut self, range: TextRange, subject: &str, found: Ty, expected: Expected) -> bool {
        let result = self.fit(found, expected.ty);
        result.map_err(|clash| self.report_clash(range, subject, found, expected, clash)).is_ok()
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::new(self.db, &self.table, READABLE)
    }

    /// Checks a compound expression whose outer shape is `shape`, and whose parts `check_parts` checks. If the shape
    /// does not fit, the error waits for the parts, so that it can show the whole type.
    pub(super) fn expect_shape(
        &mut self,
        expr: ExprId,
        shape: Ty,
        expected: Expected,
        check_parts: impl FnOnce(&mut Self),
    ) {
        self.out.expr_types.insert(expr, shape);
        let fits = self.fit(shape, expected.ty).is_ok();
        check_parts(self);
        if !fits {
            self.expect_expr(expr, shape, expected);
        }
    }

    fn report_clash(&mut self, range: TextRange, subject: &str, found: Ty, expected: Expected, clash: Clash) {
        let mut printer = self.printer();
        printer.reserve_names(expected.ty);
        let (found_text, needed) = (printer.print(found), printer.print(expected.ty));
        let message = format!("{subject} `{found_text}`, but `{needed}` is needed here");
        let mut error = match clash {
            Clash::Differ(left, right) => {
                let error = Diagnostic::error(Code::TypeMismatch, range, message);
                let is_closed = !self.table.is_open(left) && !self.table.is_open(right);
                let (left, right) = (printer.print(left), printer.print(right));
                let is_part = is_closed && left != found_text && left != right;
                if is_part { error.with_note(format!("`{left}` and `{right}` differ")) } else { error }
            }
            Clash::Masked(mask) => Diagnostic::error(Code::UninitializedField, range, message).with_note(format!(
                "field {} is masked, and could be read there",
                mask.fields().next().unwrap_or_default()
            )),
            Clash::Occurs { variable, within } => {
                let (variable, within) = (printer.print(variable), printer.print(within));
                Diagnostic::error(Code::InfiniteType, range, message)
                    .with_note(format!("`{variable}` would have to be `{within}`, which contains it"))
            }
        };
        error = error.with_label(format!("expected `{needed}`, found `{found_text}`"));
        if printer.met_namesakes() {
            error = error.with_note("these are different types of the same name: a later definition hides an earlier");
        }
        error = self.with_reason(error, expected.reason, &needed);
        if let Some(hint) = self.hint(found, expected) {
            error = error.with_hint(hint);
        }
        self.report(error);
    }

    pub(super) fn with_reason(&self, error: Diagnostic, reason: Reason, needed: &str) -> Diagnostic {
        let body = self.body;
        let (range, message) = match reason {
            Reason::None => return error,
            Reason::Rule(rule) => return error.with_note(rule),
            Reason::Argument { function, index } => {
                let name = match body.exprs[function].kind {
                    Expr::Name(path) => format!("`{}`", written(&body.paths[path])),
                    _ => "this function".to_owned(),
                };
                (body.exprs[function].range, format!("{name} takes `{needed}` as {}", ordinal(index)))
            }
            Reason::Constructor(path) => {
                (body.paths[path].range, format!("`{}` takes `{needed}` there", body.paths[path].name))
            }
            Reason::Field(path) => (body.paths[path].range, format!("this field holds `{needed}`")),
            Reason::FieldOwner(path) => (body.paths[path].range, format!("this field belongs to `{needed}`")),
            Reason::Annotation(ty) => (body.types[ty].range, "the annotation asks for that".to_owned()),
            Reason::Pattern(pat) if let Some(binder) = body.sole_binder(pat) => {
                (body.pats[pat].range, format!("`{}` is used as `{needed}`", body.binders[binder].name))
            }
            Reason::Pattern(pat) => (body.pats[pat].range, format!("this pattern matches `{needed}`")),
            Reason::Scrutinee(expr) => (body.exprs[expr].range, format!("the value being matched is `{needed}`")),
            Reason::FirstBranch(expr) => (body.exprs[expr].range, format!("this branch gives `{needed}`")),
            Reason::EarlierArgument(expr) => (body.exprs[expr].range, format!("this argument is `{needed}`")),
            Reason::FirstElement(expr) => (body.exprs[expr].range, format!("the first element is `{needed}`")),
        };
        if range.is_empty() { error.with_note(message) } else { error.with_related(range, message) }
    }

    fn hint(&self, found: Ty, expected: Expected) -> Option<String> {
        let is = |ty: Ty, builtin: Builtin| self.table.arguments_of(ty, builtin).is_some();
        let operator = match expected.reason {
            Reason::Argument { function, .. } => match self.body.exprs[function].kind {
                Expr::Name(path) => self.body.paths[path].name.as_str(),
                _ => "",
            },
            _ => "",
        };
        Some(match operator {
            "+" | "-" | "*" | "/" if is(found, Builtin::Float) => format!("the operator for floats is `{operator}.`"),
            "+" if is(found, Builtin::String) => "strings are joined with `^`".to_owned(),
            _ if is(found, Builtin::Int) && is(expected.ty, Builtin::Float) => {
                "a float is written with a point, as in `1.0`, and `float_of_int` converts".to_owned()
            }
            _ => match (self.table.expanded_shape(found), self.table.expanded_shape(expected.ty)) {
                (Shape::Apply(Head::Arrow, _), Shape::Apply(head, _)) if head != Head::Arrow => {
                    "this is a function; an argument may be missing".to_owned()
                }
                _ => return None,
            },
        })
    }
}
