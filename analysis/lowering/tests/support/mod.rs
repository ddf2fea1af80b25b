//! Builds Core from s-expressions, for the tests of this crate and of the runtime. Ranges are offsets in the text.
//!
//! Items: `(fun f (x…) E)`, `(val x E)`, `(do E)`; one wrapped in `(library …)` belongs to the library.
//! Expressions: numbers, `"text"`, names, `nil`, `here`, `(fn (x…) E)`, `(if E E E)`, `(%primitive E…)`, `(+ E E)` and
//! its kin, `(block TAG E…)`, `(cell E)`, `(cons E E)`, `(field N E)`, `(set N E E)`, `(join l (x…) TARGET BODY)`,
//! `(jump l E…)`, `(raise E)`, `(reraise E)`, `(try E x HANDLER)`, applications, and `(seq STATEMENT… E)`, where a
//! statement is `(let x E)`, `(rec (f (x…) E)…)` or an expression.

use std::collections::HashMap;
use std::sync::Arc;

use cutaway_lowering::core_ir::{Constant, ExprId, ExprKind, Global, Lambda, LocalId, Statement, Unit};
use cutaway_lowering::primitive::Primitive;
use cutaway_lowering::{Location, Passes, Program, ProgramUnit, Stage, deeper, lower};
use text_size::TextRange;

/// Each unit, and whether it belongs to the library.
pub(crate) fn units(text: &str) -> Vec<(Unit, bool)> {
    let mut reader = Reader { text, at: 0, unit: Unit::default(), scope: HashMap::new(), arities: HashMap::new() };
    let mut units = Vec::new();
    while reader.peek().is_some() {
        let is_library = reader.opens("library");
        reader.unit.name = format!("item{}", units.len()).into();
        reader.item();
        if is_library {
            reader.expect(")");
        }
        units.push((std::mem::take(&mut reader.unit), is_library));
    }
    units
}

/// Lowers and validates every unit.
pub(crate) fn program(text: &str, stage: Stage, passes: Passes) -> Program {
    let units = units(text).into_iter().map(|(unit, is_library)| {
        let code = Arc::new(lower(&unit, stage, passes));
        assert_eq!(code.validate(), Ok(()), "{passes:?}\n{text:.4000}");
        let places = unit.exprs.values().filter(|expr| expr.kind == ExprKind::Constant(Constant::Location));
        let location = |range: TextRange| Location { file: "a.fl".into(), line: 1, column: range.start().into() };
        ProgramUnit { code, is_library, locations: places.map(|expr| (expr.range, location(expr.range))).collect() }
    });
    Program { units: units.collect() }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    unit: Unit,
    /// The latest binding of each name in the item. Scopes are not tracked, so a test can break them.
    scope: HashMap<&'a str, LocalId>,
    arities: HashMap<&'a str, u32>,
}

impl<'a> Reader<'a> {
    fn peek(&mut self) -> Option<&'a str> {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        let length = match rest.chars().next()? {
            '(' | ')' => 1,
            '"' => rest[1..].find('"')? + 2,
            _ => rest.find([' ', '\n', '(', ')']).unwrap_or(rest.len()),
        };
        Some(&rest[..length])
    }

    fn word(&mut self) -> &'a str {
        let word = self.peek().expect("more text");
        self.at += word.len();
        word
    }

    fn expect(&mut self, word: &str) {
        assert_eq!(self.word(), word, "at {}", self.at);
    }

    fn opens(&mut self, keyword: &str) -> bool {
        let start = self.at;
        let found = self.word() == "(" && self.word() == keyword;
        self.at = if found { self.at } else { start };
        found
    }

    fn until_close<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        std::iter::from_fn(|| (self.peek() != Some(")")).then(|| read(self))).collect()
    }

    fn range_from(&self, start: usize) -> TextRange {
        TextRange::new((start as u32).into(), (self.at as u32).into())
    }

    fn item(&mut self) {
        self.scope.clear();
        self.expect("(");
        match self.word() {
            "fun" => {
                let name = self.word();
                let parameters = &self.text[self.at..][..self.text[self.at..].find(')').unwrap()];
                self.arities.insert(name, parameters.split_whitespace().count() as u32);
                let lambda = self.lambda();
                self.unit.functions.push((name.into(), lambda));
            }
            "val" => {
                let (start, name, value) = (self.at, self.word().into(), self.expr());
                self.unit.initializer = Some(self.unit.add(ExprKind::Define { name, value }, self.range_from(start)));
            }
            _ => self.unit.initializer = Some(self.expr()),
        }
        self.expect(")");
    }

    fn binder(&mut self) -> LocalId {
        let name = self.word();
        *self.scope.entry(name).insert_entry(self.unit.local(name)).get()
    }

    fn binders(&mut self) -> Vec<LocalId> {
        self.expect("(");
        (self.until_close(Self::binder), self.expect(")")).0
    }

    fn lambda(&mut self) -> Lambda {
        let start = self.at;
        Lambda { parameters: self.binders(), body: self.expr(), range: self.range_from(start) }
    }

    fn expr(&mut self) -> ExprId {
        let word = self.word();
        let start = self.at - word.len();
        let kind = if word == "(" { (deeper(|| self.form()), self.expect(")")).0 } else { self.leaf(word) };
        self.unit.add(kind, self.range_from(start))
    }

    fn leaf(&self, word: &str) -> ExprKind {
        ExprKind::Constant(match word {
            "nil" => Constant::Int { value: 0, label: Some("[]".into()) },
            "here" => Constant::Location,
            _ if let Some(&local) = self.scope.get(word) => return ExprKind::Local(local),
            _ if let Ok(value) = word.parse() => Constant::Int { value, label: None },
            _ if let Ok(value) = word.parse::<f64>() => Constant::Float(value.to_bits()),
            _ if word.starts_with('"') => Constant::String(word.trim_matches('"').as_bytes().into()),
            _ => return ExprKind::Global(Global { name: word.into(), arity: self.arities.get(word).copied() }),
        })
    }

    fn form(&mut self) -> ExprKind {
        let (start, head) = (self.at, self.word());
        let block = |this: &mut Self, tag, label: Option<&str>| ExprKind::Block {
            tag,
            label: label.map(Into::into),
            mutable: head == "cell",
            fields: this.until_close(Self::expr),
        };
        match head {
            "fn" => ExprKind::Lambda(self.lambda()),
            "if" => ExprKind::If { condition: self.expr(), then_branch: self.expr(), else_branch: self.expr() },
            "seq" => self.sequence(),
            "cell" => block(self, 0, None),
            "cons" => block(self, 0, Some("::")),
            "block" => {
                let tag = self.word().parse().unwrap();
                block(self, tag, None)
            }
            "field" => ExprKind::Field { index: self.word().parse().unwrap(), block: self.expr() },
            "set" => ExprKind::SetField { index: self.word().parse().unwrap(), block: self.expr(), value: self.expr() },
            "join" => ExprKind::Join {
                label: self.binder(),
                parameters: self.binders(),
                target: self.expr(),
                body: self.expr(),
            },
            "jump" => {
                let label = self.word();
                ExprKind::Jump { label: self.scope[label], arguments: self.until_close(Self::expr) }
            }
            "raise" | "reraise" => ExprKind::Raise { exception: self.expr(), again: head == "reraise" },
            "try" => {
                let (body, value) = (self.expr(), self.unit.local("value"));
                let on_value = self.unit.add(ExprKind::Local(value), self.range_from(start));
                ExprKind::Try { body, value, on_value, exception: self.binder(), handler: self.expr() }
            }
            _ if let Some(primitive) = primitive(head) => {
                ExprKind::Primitive { primitive, operands: self.until_close(Self::expr) }
            }
            _ => {
                self.at = start;
                ExprKind::Apply { function: self.expr(), arguments: self.until_close(Self::expr) }
            }
        }
    }

    fn sequence(&mut self) -> ExprKind {
        let mut statements = self.until_close(|this| {
            if this.opens("let") {
                (Statement::Let(this.binder(), this.expr()), this.expect(")")).0
            } else if this.opens("rec") {
                (Statement::Functions(this.group()), this.expect(")")).0
            } else {
                Statement::Do(this.expr())
            }
        });
        let Some(Statement::Do(result)) = statements.pop() else { panic!("a sequence ends with an expression") };
        ExprKind::Sequence { statements, result }
    }

    /// Reads ahead for the names first, since each function may use the later ones.
    fn group(&mut self) -> Vec<(LocalId, Lambda)> {
        let start = self.at;
        let names = self.until_close(|this| {
            let (_, name, mut depth) = (this.word(), this.binder(), 1);
            while depth > 0 {
                let word = this.word();
                depth += i32::from(word == "(") - i32::from(word == ")");
            }
            name
        });
        self.at = start;
        names.into_iter().map(|name| (name, (self.word(), self.word(), self.lambda(), self.expect(")")).2)).collect()
    }
}

fn primitive(word: &str) -> Option<Primitive> {
    use Primitive::*;
    let operators = [("+", IntAdd), ("-", IntSub), ("*", IntMul), ("/", IntDiv), ("=", Same), ("<", IntLess)];
    let operator = operators.iter().find(|(symbol, _)| *symbol == word).map(|(_, primitive)| *primitive);
    operator.or_else(|| Primitive::from_name(word.strip_prefix('%')?))
}
