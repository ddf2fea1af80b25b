//! Call by name and call by need, as a translation from Core to Core.
//!
//! Every argument and every global value becomes a thunk: a function of `()`. That is one calling convention for all
//! units, so each is translated alone. Only what [`Unit::delayed`] lists is put off. Anything else is evaluated where
//! it was before, and its thunk just hands over the value; and any other parameter is forced once, on entry.

use rustc_hash::FxHashSet;
use text_size::TextRange;

use crate::Strategy;
use crate::core_ir::{Constant, Delayed, ExprId, ExprKind, Global, Lambda, LocalId, Statement, Unit};
use crate::primitive::Primitive;

/// The fields of the block behind a thunk by need: its state, and the computation, the value or the exception.
const STATE: u32 = 0;
const CONTENT: u32 = 1;

#[derive(Clone, Copy)]
enum State {
    Waiting,
    Returned,
    Raised,
}

/// Rewrites expressions where they stand, so the depth of the tree does not matter.
pub(crate) fn translate(source: &Unit, strategy: Strategy) -> Unit {
    let mut translator = Translator {
        delayed: &source.delayed,
        remembers: strategy == Strategy::Need,
        unit: Unit { delayed: Delayed::default(), ..source.clone() },
        passed_on: FxHashSet::default(),
        range: TextRange::default(),
    };
    let mut functions = std::mem::take(&mut translator.unit.functions);
    functions.iter_mut().for_each(|(_, lambda)| translator.force_parameters(lambda));
    translator.unit.functions = functions;
    for (id, expr) in source.exprs.iter() {
        translator.unit.exprs[id].kind = translator.with_thunks(expr.kind.clone(), expr.range);
    }
    for (id, expr) in source.exprs.iter() {
        if translator.is_thunk(&expr.kind) && !translator.passed_on.contains(&id) {
            translator.range = expr.range;
            let thunk = translator.add(expr.kind.clone());
            translator.unit.exprs[id].kind = translator.forcing(thunk);
        }
    }
    translator.unit
}

struct Translator<'a> {
    delayed: &'a Delayed,
    remembers: bool,
    unit: Unit,
    /// The variables that are handed on as the thunks that they are.
    passed_on: FxHashSet<ExprId>,
    /// The source of the expressions that are being added.
    range: TextRange,
}

impl Translator<'_> {
    fn is_thunk(&self, kind: &ExprKind) -> bool {
        match kind {
            ExprKind::Local(local) => self.delayed.variables.contains(local),
            ExprKind::Global(Global { name, arity }) => arity.is_none() && !self.delayed.flags.contains(name),
            _ => false,
        }
    }

    /// The expression, giving and taking thunks.
    fn with_thunks(&mut self, mut kind: ExprKind, range: TextRange) -> ExprKind {
        match &mut kind {
            ExprKind::Lambda(lambda) => self.force_parameters(lambda),
            ExprKind::Apply { arguments, .. } => {
                arguments.iter_mut().for_each(|argument| *argument = self.pass(*argument))
            }
            ExprKind::Define { name, value } if !self.delayed.flags.contains(name) => *value = self.pass(*value),
            ExprKind::WithContinuation { receiver } => *receiver = self.receiver(*receiver, range),
            ExprKind::Sequence { statements, .. } => {
                for statement in statements {
                    match statement {
                        Statement::Let(local, value) if self.delayed.variables.contains(local) => {
                            *value = self.pass(*value)
                        }
                        Statement::Functions(group) => {
                            group.iter_mut().for_each(|(_, lambda)| self.force_parameters(lambda))
                        }
                        Statement::Let(..) | Statement::Do(_) => {}
                    }
                }
            }
            _ => {}
        }
        kind
    }

    fn force_parameters(&mut self, lambda: &mut Lambda) {
        self.range = lambda.range;
        let mut statements = Vec::new();
        for parameter in lambda.parameters.iter_mut().filter(|parameter| !self.delayed.variables.contains(parameter)) {
            let thunk = self.unit.local("thunk");
            let value = self.force(thunk);
            statements.push(Statement::Let(std::mem::replace(parameter, thunk), value));
        }
        if !statements.is_empty() {
            lambda.body = self.add(ExprKind::Sequence { statements, result: lambda.body });
        }
    }

    /// A thunk for the operand.
    fn pass(&mut self, operand: ExprId) -> ExprId {
        self.range = self.unit.exprs[operand].range;
        let kind = &self.unit.exprs[operand].kind;
        let (is_delayed, is_thunk) = (self.delayed.operands.contains(&operand), self.is_thunk(kind));
        match kind {
            _ if is_delayed && is_thunk => {
                self.passed_on.insert(operand);
                operand
            }
            ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Global(_) if !is_thunk => self.thunk(operand),
            ExprKind::Lambda(_) => self.evaluated(operand),
            _ if !is_delayed => self.evaluated(operand),
            _ if self.remembers => self.remembered(operand),
            _ => self.thunk(operand),
        }
    }

    /// `let value = operand in fun _ -> value`
    fn evaluated(&mut self, operand: ExprId) -> ExprId {
        let value = self.unit.local("value");
        let body = self.local(value);
        let thunk = self.thunk(body);
        self.after(vec![Statement::Let(value, operand)], thunk)
    }

    /// A thunk that runs `operand` once. The outcome takes the computation's place, which frees its variables.
    fn remembered(&mut self, operand: ExprId) -> ExprId {
        let [memo, value, exception] = ["memo", "value", "error"].map(|hint| self.unit.local(hint));
        let fields = vec![self.state(State::Waiting), self.thunk(operand)];
        let block = self.add(ExprKind::Block { tag: 0, label: Some("memo".into()), mutable: true, fields });

        let computation = self.field(memo, CONTENT);
        let body = self.forcing(computation);
        let body = self.add(body);
        let (on_value, raised) = (self.local(value), self.local(exception));
        let handler = self.add(ExprKind::Raise { exception: raised, again: true });
        let on_value = self.store(memo, State::Returned, value, on_value);
        let handler = self.store(memo, State::Raised, exception, handler);
        let first_time = self.add(ExprKind::Try { body, value, on_value, exception, handler });

        let (returned, raised) = (self.field(memo, CONTENT), self.field(memo, CONTENT));
        let raise = self.add(ExprKind::Raise { exception: raised, again: false });
        let unless_returned = self.if_in_state(memo, State::Raised, raise, first_time);
        let body = self.if_in_state(memo, State::Returned, returned, unless_returned);
        let thunk = self.thunk(body);
        self.after(vec![Statement::Let(memo, block)], thunk)
    }

    fn store(&mut self, memo: LocalId, state: State, content: LocalId, then: ExprId) -> ExprId {
        let statements = [(STATE, self.state(state)), (CONTENT, self.local(content))].map(|(index, value)| {
            let block = self.local(memo);
            Statement::Do(self.add(ExprKind::SetField { block, index, value }))
        });
        self.after(statements.into(), then)
    }

    fn if_in_state(&mut self, memo: LocalId, state: State, then_branch: ExprId, else_branch: ExprId) -> ExprId {
        let operands = vec![self.field(memo, STATE), self.state(state)];
        let condition = self.add(ExprKind::Primitive { primitive: Primitive::Same, operands });
        self.add(ExprKind::If { condition, then_branch, else_branch })
    }

    /// `cwcc` itself knows no thunks, so it gets `fun k -> receiver (fun _ -> fun thunk -> k (thunk ()))`.
    fn receiver(&mut self, receiver: ExprId, range: TextRange) -> ExprId {
        self.range = range;
        let [named, continuation, thunk] = ["receiver", "continuation", "thunk"].map(|hint| self.unit.local(hint));
        let (function, arguments) = (self.local(continuation), vec![self.force(thunk)]);
        let resume = self.add(ExprKind::Apply { function, arguments });
        let resume = self.lambda(thunk, resume);
        let (function, arguments) = (self.local(named), vec![self.evaluated(resume)]);
        let call = self.add(ExprKind::Apply { function, arguments });
        let adapter = self.lambda(continuation, call);
        self.after(vec![Statement::Let(named, receiver)], adapter)
    }

    fn force(&mut self, thunk: LocalId) -> ExprId {
        let thunk = self.local(thunk);
        let call = self.forcing(thunk);
        self.add(call)
    }

    fn forcing(&mut self, function: ExprId) -> ExprKind {
        ExprKind::Apply { function, arguments: vec![self.constant(0, "()")] }
    }

    fn thunk(&mut self, body: ExprId) -> ExprId {
        let parameter = self.unit.local("_");
        self.lambda(parameter, body)
    }

    fn lambda(&mut self, parameter: LocalId, body: ExprId) -> ExprId {
        self.add(ExprKind::Lambda(Lambda { parameters: vec![parameter], body, range: self.range }))
    }

    fn state(&mut self, state: State) -> ExprId {
        self.constant(state as i64, ["Waiting", "Returned", "Raised"][state as usize])
    }

    fn constant(&mut self, value: i64, label: &str) -> ExprId {
        self.add(ExprKind::Constant(Constant::Int { value, label: Some(label.into()) }))
    }

    fn field(&mut self, block: LocalId, index: u32) -> ExprId {
        let block = self.local(block);
        self.add(ExprKind::Field { block, index })
    }

    fn after(&mut self, statements: Vec<Statement>, result: ExprId) -> ExprId {
        self.add(ExprKind::Sequence { statements, result })
    }

    fn local(&mut self, local: LocalId) -> ExprId {
        self.add(ExprKind::Local(local))
    }

    fn add(&mut self, kind: ExprKind) -> ExprId {
        self.unit.add(kind, self.range)
    }
}
