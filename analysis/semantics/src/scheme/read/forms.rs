//! The forms of expressions. A keyword is one only at the head of a list, and only if no binding hides it.

use cutaway_syntax::scheme::ast::Datum;
use cutaway_syntax::scheme::string_value;
use cutaway_syntax::{SyntaxKind, TextRange, int_value};

use super::Reader;
use crate::prose::excerpt;
use crate::scheme::Dialect::{self, Explicit, Kernel, Reconstructed};
use crate::scheme::hir::{Expr, ExprId, Kind, Target, VariableId};
use crate::scheme::library::Operation;
use crate::{Code, NameKind};

const ALL: &[Dialect] = &[Reconstructed, Explicit, Kernel];

/// Each keyword, its dialects, and how it is written.
pub(in crate::scheme) const FORMS: &[(&str, &[Dialect], &str)] = &[
    ("lambda", &[Explicit], "(lambda ((NAME TYPE)…) BODY)"),
    ("lambda", &[Reconstructed, Kernel], "(lambda (NAME…) BODY)"),
    ("let", ALL, "(let ((NAME EXPRESSION)…) BODY)"),
    ("letrec", &[Explicit], "(letrec ((NAME TYPE EXPRESSION)…) BODY)"),
    ("letrec", &[Reconstructed, Kernel], "(letrec ((NAME EXPRESSION)…) BODY)"),
    ("if", ALL, "(if TEST THEN ELSE)"),
    ("begin", ALL, "(begin EXPRESSION…)"),
    ("list", ALL, "(list EXPRESSION…)"),
    ("symbol", ALL, "(symbol NAME)"),
    ("call", ALL, "(call PROCEDURE ARGUMENT…)"),
    ("primop", ALL, "(primop OPERATOR OPERAND…)"),
    ("record", &[Reconstructed, Explicit], "(record (FIELD EXPRESSION)…)"),
    ("with", &[Reconstructed], "(with (FIELD…) RECORD BODY)"),
    ("the", &[Explicit], "(the TYPE EXPRESSION)"),
    ("select", &[Explicit], "(select FIELD RECORD)"),
    ("one", &[Explicit], "(one TYPE TAG EXPRESSION)"),
    ("tagcase", &[Explicit], "(tagcase EXPRESSION (TAG NAME BODY)… (else BODY))"),
    ("plambda", &[Explicit], "(plambda (NAME…) VALUE)"),
    ("proj", &[Explicit], "(proj EXPRESSION TYPE…)"),
    ("proc", &[Kernel], "(proc NAME BODY)"),
    ("rec", &[Kernel], "(rec NAME EXPRESSION)"),
    ("set!", &[Kernel], "(set! NAME EXPRESSION)"),
    ("up-env", &[Kernel], "(up-env COUNT NAME)"),
    ("%closure", &[Kernel], "(%closure CODE EXPRESSION…)"),
    ("%closure-ref", &[Kernel], "(%closure-ref CLOSURE INDEX)"),
    ("call-closure", &[Kernel], "(call-closure CLOSURE ARGUMENT…)"),
];

type Form = Option<(Kind, Vec<ExprId>)>;

/// Of lists that all have `N` parts.
pub(super) fn columns<const N: usize>(rows: &[Datum]) -> Option<[Vec<Datum>; N]> {
    let rows: Vec<[Datum; N]> = rows.iter().map(|row| row.parts()?.try_into().ok()).collect::<Option<_>>()?;
    Some(std::array::from_fn(|column| rows.iter().map(|row| row[column].clone()).collect()))
}

impl Reader<'_> {
    fn add(&mut self, kind: Kind, parts: Vec<ExprId>, range: TextRange) -> ExprId {
        self.out.exprs.alloc(Expr { kind, parts, range })
    }

    fn exprs(&mut self, data: &[Datum]) -> Vec<ExprId> {
        data.iter().map(|datum| self.expr(datum)).collect()
    }

    pub(super) fn expr(&mut self, datum: &Datum) -> ExprId {
        let (kind, parts) = match datum {
            Datum::List(_) => self.list(datum).unwrap_or((Kind::Missing, Vec::new())),
            Datum::Atom(token) => {
                let kind = match token.kind() {
                    SyntaxKind::Ident => Kind::Name(self.name(datum, 0)),
                    SyntaxKind::Int => Kind::Int(int_value(token.text()).unwrap_or_default()),
                    SyntaxKind::String => Kind::String(string_value(token.text()).unwrap_or_default()),
                    SyntaxKind::SchemeSymbol => Kind::Symbol(token.text()[1..].into()),
                    SyntaxKind::Hash if token.text() == "#u" => Kind::Unit,
                    SyntaxKind::Hash => Kind::Bool(token.text() == "#t"),
                    _ => {
                        self.error(
                            Code::SyntaxError,
                            datum.range(),
                            "a fraction stands only in a procedure's type".into(),
                        );
                        Kind::Missing
                    }
                };
                (kind, Vec::new())
            }
        };
        self.add(kind, parts, datum.range())
    }

    fn list(&mut self, datum: &Datum) -> Form {
        let parts = datum.parts()?;
        let keyword = parts.first().and_then(Datum::name).filter(|name| self.candidates(name).next().is_none());
        match FORMS.iter().find(|form| Some(form.0) == keyword.as_deref() && form.1.contains(&self.dialect)) {
            Some(&(keyword, _, usage)) => self.form(keyword, &parts[1..], datum.range()).or_else(|| {
                self.malformed(datum, usage);
                None
            }),
            None if parts.is_empty()
                || matches!(keyword.as_deref(), Some("define" | "define-type" | "assume" | "program")) =>
            {
                let why = if parts.is_empty() {
                    "`()` is no expression; the empty list is `(null)`"
                } else {
                    "this form stands only at the top level"
                };
                self.error(Code::SyntaxError, datum.range(), why.to_owned());
                None
            }
            None => Some((Kind::Call(false), self.exprs(&parts))),
        }
    }

    fn form(&mut self, keyword: &str, rest: &[Datum], range: TextRange) -> Form {
        use std::slice::from_ref as one;
        Some(match (keyword, rest) {
            ("lambda", [parameters, body]) if self.dialect == Explicit => {
                let [names, types] = columns(&parameters.parts()?)?;
                self.lambda(&names, &types, body)
            }
            ("lambda", [parameters, body]) => self.lambda(&parameters.parts()?, &[], body),
            ("proc", [name, body]) => self.lambda(one(name), &[], body),
            ("let", [bindings, body]) => {
                let [names, values] = columns(&bindings.parts()?)?;
                let (mut variables, mut parts) =
                    (self.variables(&names, NameKind::Variable, body.range()), self.exprs(&values));
                if let Some(nothing) = self.placeholder(&variables, body) {
                    (variables, parts) = (vec![nothing], vec![self.add(Kind::Unit, Vec::new(), bindings.range())]);
                }
                parts.push(self.with_variables(&variables, false, |this| this.expr(body)));
                (Kind::Let(variables), parts)
            }
            ("letrec", [bindings, body]) if self.dialect == Explicit => {
                let [names, types, values] = columns(&bindings.parts()?)?;
                self.letrec(&names, &types, &values, body, range)
            }
            ("letrec", [bindings, body]) => {
                let [names, values] = columns(&bindings.parts()?)?;
                self.letrec(&names, &[], &values, body, range)
            }
            ("rec", [name @ Datum::Atom(_), value]) => self.letrec(one(name), &[], one(value), name, range),
            ("if", [_, _, _]) => (Kind::If, self.exprs(rest)),
            ("begin", []) => (Kind::Unit, Vec::new()),
            ("begin", _) => (Kind::Begin, self.exprs(rest)),
            ("list", _) => (Kind::List, self.exprs(rest)),
            ("symbol", [name]) => (Kind::Symbol(name.name()?.into()), Vec::new()),
            ("call", [_, ..]) => (Kind::Call(true), self.exprs(rest)),
            ("primop", [operator, operands @ ..]) => {
                let name = operator.name()?;
                let Some(operation) = Operation::named(&name) else {
                    self.error(Code::UnboundName, operator.range(), format!("the library has no `{name}`"));
                    return Some((Kind::Missing, Vec::new()));
                };
                self.primitive(operation, operator.range(), operands)
            }
            ("%closure-ref", [closure, _]) => {
                self.primitive(Operation::ClosureRef, TextRange::empty(closure.range().start()), rest)
            }
            ("record", fields) => {
                let [names, values] = columns(fields)?;
                (Kind::Record(self.distinct(&names)), self.exprs(&values))
            }
            ("with", [fields, record, body]) => {
                let (variables, record) =
                    (self.variables(&fields.parts()?, NameKind::Field, body.range()), self.expr(record));
                (
                    Kind::With(variables.clone()),
                    vec![record, self.with_variables(&variables, true, |this| this.expr(body))],
                )
            }
            ("the", [ty, value]) => (Kind::The(self.whole_type(ty, false)), self.exprs(one(value))),
            ("select", [field, record]) => (Kind::Select(field.name()?.into()), self.exprs(one(record))),
            ("one", [ty, tag, value]) => {
                let text = match ty {
                    Datum::Atom(token) => token.to_string(),
                    Datum::List(node) => node.to_string(),
                };
                (
                    Kind::One(self.whole_type(ty, false), excerpt(&text, 2_000), tag.name()?.into()),
                    self.exprs(one(value)),
                )
            }
            ("tagcase", [value, clauses @ ..]) => self.tagcase(value, clauses)?,
            ("plambda", [names, value]) => {
                let (variables, depth) =
                    (self.variables(&names.parts()?, NameKind::Type, value.range()), self.type_scope.len());
                self.type_scope.extend(&variables);
                let value = self.exprs(one(value));
                self.type_scope.truncate(depth);
                (Kind::TypeLambda(variables), value)
            }
            ("proj", [value, types @ ..]) => {
                (Kind::Project(types.iter().map(|ty| self.whole_type(ty, false)).collect()), self.exprs(one(value)))
            }
            ("set!", [name @ Datum::Atom(_), value]) => {
                let name = self.name(name, 0);
                if let Target::Local(variable) = name.target {
                    self.out.variables[variable].is_assigned = true;
                }
                (Kind::Set(name), self.exprs(one(value)))
            }
            ("up-env", [count, name @ Datum::Atom(_)]) => {
                let count = self.expr(count);
                let name = self.name(name, if let Kind::Int(count) = self.out.exprs[count].kind { count } else { -1 });
                let candidates = self.candidates(&name.text).collect();
                (Kind::UpEnv(name, candidates), vec![count])
            }
            ("%closure", [_, ..]) => (Kind::Closure, self.exprs(rest)),
            ("call-closure", [_, ..]) => (Kind::CallClosure, self.exprs(rest)),
            _ => return None,
        })
    }

    fn primitive(&mut self, operation: Operation, range: TextRange, operands: &[Datum]) -> (Kind, Vec<ExprId>) {
        let wanted = operation.signature().1.len();
        if self.dialect == Kernel && wanted != operands.len() && !operation.takes_any_number() {
            self.error(Code::ArityMismatch, range, crate::scheme::wrong_count(wanted, operands.len()));
        }
        let operator = self.add(Kind::Primitive(operation), Vec::new(), range);
        (Kind::Call(false), [vec![operator], self.exprs(operands)].concat())
    }

    /// Without variables, a `lambda` or a `let` of FLK! still makes a frame.
    fn placeholder(&mut self, variables: &[VariableId], body: &Datum) -> Option<VariableId> {
        let nowhere = TextRange::empty(body.range().start());
        (variables.is_empty() && self.dialect == Kernel)
            .then(|| self.variable("()".into(), nowhere, NameKind::Parameter, nowhere, None))
    }

    fn typed_variables(
        &mut self,
        names: &[Datum],
        types: &[Datum],
        kind: NameKind,
        scope: TextRange,
    ) -> Vec<VariableId> {
        let variables = self.variables(names, kind, scope);
        for (&variable, ty) in variables.iter().zip(types) {
            self.out.variables[variable].written = Some(self.whole_type(ty, false));
        }
        variables
    }

    fn lambda(&mut self, names: &[Datum], types: &[Datum], body: &Datum) -> (Kind, Vec<ExprId>) {
        let mut parameters = self.typed_variables(names, types, NameKind::Parameter, body.range());
        parameters.extend(self.placeholder(&parameters, body));
        let outer = std::mem::replace(&mut self.own_frames_from, self.frames + parameters.len() as u32);
        let body = self.with_variables(&parameters, false, |this| this.expr(body));
        self.own_frames_from = outer;
        (Kind::Lambda(parameters), vec![body])
    }

    fn letrec(
        &mut self,
        names: &[Datum],
        types: &[Datum],
        values: &[Datum],
        body: &Datum,
        range: TextRange,
    ) -> (Kind, Vec<ExprId>) {
        let variables = self.typed_variables(names, types, NameKind::Variable, range);
        let parts =
            self.with_variables(&variables, true, |this| values.iter().chain([body]).map(|it| this.expr(it)).collect());
        (Kind::LetRec(variables), parts)
    }

    fn tagcase(&mut self, value: &Datum, clauses: &[Datum]) -> Form {
        let last =
            clauses.last()?.parts().filter(|parts| parts.len() == 2 && parts[0].name().as_deref() == Some("else"));
        let [tags, names, bodies] = columns(&clauses[..clauses.len() - usize::from(last.is_some())])?;
        let (mut cases, mut parts) = (Vec::new(), vec![self.expr(value)]);
        for (index, tag) in self.distinct(&tags).into_iter().enumerate() {
            let variable = self.variables(&names[index..=index], NameKind::Variable, bodies[index].range());
            parts.push(self.with_variables(&variable, false, |this| this.expr(&bodies[index])));
            cases.push((tag, tags[index].range(), variable[0]));
        }
        parts.extend(last.map(|last| self.expr(&last[1])));
        Some((Kind::TagCase(cases), parts))
    }
}
