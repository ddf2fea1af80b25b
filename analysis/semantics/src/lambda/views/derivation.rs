//! The view `derivation`: big steps, with environments and closures, by value unless another strategy is asked for.
//! Each judgment stands above its premises.

use std::cell::OnceCell;
use std::rc::Rc;

use cutaway_lowering::Strategy;

use super::{begin_paragraph, show_each};
use crate::ViewLine;
use crate::db::{Db, File, Item};
use crate::lambda::operate::{Operand, Outcome, misuse, operate, strict_operands};
use crate::lambda::print::Printer;
use crate::lambda::term::{At, Node, Operator, Term};
use crate::language::Shown;
use crate::prose::elided;

const MAX_JUDGMENTS: usize = 1_000;
/// The bytes of a term, a value or an environment on one line.
const SHOWN: usize = 200;

#[derive(Clone)]
enum Value {
    Int(i64),
    Bool(bool),
    Tuple(Rc<[Value]>),
    Closure(At, Env),
    /// The free variable at this place.
    Free(At),
}

/// What a variable stands for.
#[derive(Clone)]
enum Binding {
    Value(Value),
    Delayed(Rc<Thunk>),
}

/// An argument that waits until its variable is needed.
struct Thunk {
    term: At,
    env: Env,
    /// Call by need fills this in at the first use.
    value: OnceCell<Value>,
}

/// Each binder with its binding, the innermost last.
type Env = Rc<[(At, Binding)]>;

/// Why a derivation is not complete.
type Derived<T> = Result<T, String>;

pub(super) fn show(db: &dyn Db, file: File, item: Option<Item>) -> Shown {
    let strategy = db.view_strategy().unwrap_or(Strategy::Value);
    show_each(db, (file, item), |subject, lines| {
        begin_paragraph(lines);
        let term = &subject.term;
        let mut prover = Prover { term, strategy, printer: Printer::new(term), lines: Vec::new() };
        let ending = prover.derive(0, &Env::default(), "", "").err();
        lines
            .extend(prover.lines.into_iter().chain(ending.map(|why| ViewLine::new(format!("-- {why}"), subject.site))));
        Ok(())
    })
}

struct Prover<'a> {
    term: &'a Term,
    strategy: Strategy,
    printer: Printer<'a>,
    lines: Vec<ViewLine>,
}

fn extended(env: &Env, binder: At, binding: Binding) -> Env {
    env.iter().cloned().chain([(binder, binding)]).collect()
}

fn look_up(env: &Env, index: u32) -> &Binding {
    &env[env.len() - 1 - index as usize].1
}

impl Value {
    fn operand(&self) -> Operand {
        match self {
            &Self::Int(number) => Operand::Int(number),
            &Self::Bool(truth) => Operand::Bool(truth),
            Self::Tuple(fields) => Operand::Tuple(fields.len() as u32),
            Self::Closure(..) => Operand::Function,
            Self::Free(_) => Operand::Unknown,
        }
    }
}

impl Prover<'_> {
    /// `branch` starts the judgment's own line, and `trunk` those of its premises.
    fn derive(&mut self, at: At, env: &Env, branch: &str, trunk: &str) -> Derived<Value> {
        if self.lines.len() == MAX_JUDGMENTS {
            return Err("stopped after 1,000 judgments".to_owned());
        }
        let line = self.lines.len();
        let context = self.written(|prover, out| prover.write_env(env, out));
        let judgment = format!("{branch}{context} ⊢ {} ⇓ ", self.printer.text(at, SHOWN));
        self.lines.push(ViewLine::new(judgment, Some(self.term.sites[at])));
        let result = self.conclude(at, env, trunk);
        let conclusion = match &result {
            Ok((rule, value)) => format!("{}  -- {rule}", self.written(|prover, out| prover.write_value(value, out))),
            Err(_) => "?".to_owned(),
        };
        self.lines[line].text += &conclusion;
        result.map(|(_, value)| value)
    }

    fn premise(&mut self, at: At, env: &Env, trunk: &str, is_last: bool) -> Derived<Value> {
        let (branch, below) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        self.derive(at, env, &format!("{trunk}{branch}"), &format!("{trunk}{below}"))
    }

    /// The name of the rule, and the value.
    fn conclude(&mut self, at: At, env: &Env, trunk: &str) -> Derived<(&'static str, Value)> {
        let term = self.term;
        Ok(match term.nodes[at] {
            Node::Bound(index) => self.variable(look_up(env, index), trunk)?,
            Node::Free(_) | Node::Defined(_) => ("free", Value::Free(at)),
            Node::Int(number) => ("const", Value::Int(number)),
            Node::Bool(truth) => ("const", Value::Bool(truth)),
            Node::Lambda(_) => ("abs", Value::Closure(at, env.clone())),
            Node::Let(_) => {
                let binding = self.argument(at + 1, env, trunk)?;
                ("let", self.premise(term.second(at), &extended(env, at, binding), trunk, true)?)
            }
            Node::Apply => {
                let function = self.premise(at + 1, env, trunk, false)?;
                let argument = self.argument(term.second(at), env, trunk)?;
                match function {
                    Value::Closure(lambda, saved) => {
                        ("app", self.premise(lambda + 1, &extended(&saved, lambda, argument), trunk, true)?)
                    }
                    other => return Err(format!("no rule applies: {}", misuse(other.operand(), "a function"))),
                }
            }
            Node::Operator(Operator::Cwcc) => return Err("no rule applies: big steps have none for `cwcc`".to_owned()),
            Node::Operator(operator) => self.operator(at, operator, env, trunk)?,
        })
    }

    /// By value it is a premise. Otherwise it is delayed, unless there is nothing to put off.
    fn argument(&mut self, at: At, env: &Env, trunk: &str) -> Derived<Binding> {
        if self.strategy == Strategy::Value {
            return self.premise(at, env, trunk, false).map(Binding::Value);
        }
        Ok(match &self.term.nodes[at] {
            &Node::Bound(index) => look_up(env, index).clone(),
            node if node.is_free_to_copy() => Binding::Value(self.conclude(at, env, trunk)?.1),
            _ => Binding::Delayed(Rc::new(Thunk { term: at, env: env.clone(), value: OnceCell::new() })),
        })
    }

    fn variable(&mut self, binding: &Binding, trunk: &str) -> Derived<(&'static str, Value)> {
        let thunk = match binding {
            Binding::Value(value) => return Ok(("var", value.clone())),
            Binding::Delayed(thunk) => thunk,
        };
        if let Some(value) = thunk.value.get() {
            return Ok(("var", value.clone()));
        }
        let value = self.premise(thunk.term, &thunk.env, trunk, true)?;
        if self.strategy == Strategy::Need {
            thunk.value.get_or_init(|| value.clone());
        }
        Ok(("force", value))
    }

    fn operator(&mut self, at: At, operator: Operator, env: &Env, trunk: &str) -> Derived<(&'static str, Value)> {
        let (term, is_tuple) = (self.term, matches!(operator, Operator::Tuple(_)));
        let strict = term.children(at).take(if is_tuple { usize::MAX } else { strict_operands(operator) });
        let values = strict.map(|operand| self.premise(operand, env, trunk, term.end(operand) == term.end(at)));
        let values = values.collect::<Derived<Vec<_>>>()?;
        if is_tuple {
            return Ok(("tuple", Value::Tuple(values.into())));
        }
        Ok(match (operate(operator, &Vec::from_iter(values.iter().map(Value::operand))), &values[0]) {
            (Outcome::Int(number), _) => ("op", Value::Int(number)),
            (Outcome::Bool(truth), _) => ("op", Value::Bool(truth)),
            (Outcome::Branch(1), _) => ("then", self.premise(term.second(at), env, trunk, true)?),
            (Outcome::Branch(_), _) => ("else", self.premise(term.end(term.second(at)), env, trunk, true)?),
            (Outcome::Field(index), Value::Tuple(fields)) => ("field", fields[index].clone()),
            (Outcome::Overflow(why) | Outcome::Misuse(why), _) => return Err(format!("no rule applies: {why}")),
            _ => return Err("no rule applies: an operand is a free variable".to_owned()),
        })
    }

    fn written(&self, write: impl FnOnce(&Self, &mut String)) -> String {
        let mut out = String::new();
        write(self, &mut out);
        elided(out, SHOWN)
    }

    /// The newest binding comes first.
    fn write_env(&self, env: &Env, out: &mut String) {
        out.push('{');
        for (index, (binder, binding)) in env.iter().rev().enumerate().take(SHOWN) {
            out.extend([if index > 0 { ", " } else { "" }, self.printer.name(*binder), " = "]);
            self.write_binding(binding, out);
        }
        out.push('}');
    }

    fn write_binding(&self, binding: &Binding, out: &mut String) {
        match binding {
            _ if out.len() > SHOWN => {}
            Binding::Value(value) => self.write_value(value, out),
            Binding::Delayed(thunk) if let Some(value) = thunk.value.get() => self.write_value(value, out),
            Binding::Delayed(thunk) => {
                out.push_str("delay");
                self.write_closure(thunk.term, &thunk.env, out);
            }
        }
    }

    fn write_closure(&self, at: At, env: &Env, out: &mut String) {
        out.extend(["⟨", &self.printer.text(at, SHOWN), ", "]);
        self.write_env(env, out);
        out.push('⟩');
    }

    fn write_value(&self, value: &Value, out: &mut String) {
        match value {
            _ if out.len() > SHOWN => {}
            Value::Int(number) => *out += &number.to_string(),
            Value::Bool(truth) => *out += if *truth { "#t" } else { "#f" },
            &Value::Free(at) => *out += &self.printer.text(at, SHOWN),
            Value::Tuple(fields) => {
                for (index, field) in fields.iter().enumerate() {
                    *out += if index > 0 { ", " } else { "(" };
                    self.write_value(field, out);
                }
                out.push(')');
            }
            Value::Closure(lambda, env) => self.write_closure(*lambda, env, out),
        }
    }
}
