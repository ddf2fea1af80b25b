//! From the machine's values to terms. For a normal form, each function is applied to a new variable and evaluated
//! further. Under a strategy nothing more is evaluated: a closure's environment is written into its code.

use super::heap::{Cell, Code, Int, NIL, Ref};
use super::{Control, Failure, Machine};
use crate::lambda::term::{At, Node};

/// A part of the result that is yet to be written.
pub(super) enum Task {
    /// A value or a thunk, under so many lambdas of a normal form.
    Cell(Ref, u32),
    /// Code that stays as it is, under so many of its own binders.
    Code(Code, Ref, u32),
}

impl Task {
    pub(super) fn cell(&mut self) -> &mut Ref {
        let (Self::Cell(cell, _) | Self::Code(_, cell, _)) = self;
        cell
    }
}

impl Machine<'_, '_> {
    pub(super) fn read_back(&mut self, value: Ref) -> Result<(), Failure> {
        self.tasks.push(Task::Cell(value, 0));
        while let Some(mut task) = self.tasks.pop() {
            self.begin_step(task.cell())?;
            match task {
                Task::Cell(cell, depth) => self.write_cell(cell, depth)?,
                Task::Code(code, env, depth) => self.write_code(code, env, depth)?,
            }
        }
        Ok(())
    }

    fn write_cell(&mut self, mut cell: Ref, depth: u32) -> Result<(), Failure> {
        if self.strategy.is_none() && matches!(self.heap.get(cell), Cell::Thunk { .. }) {
            cell = self.run(Control::Enter(cell))?;
        }
        let node = match self.heap.get(cell) {
            Cell::Closure { lambda, env } if self.strategy.is_none() => {
                let variable = self.heap.add(Cell::Variable(depth));
                let env = self.heap.cons(variable, env);
                let body = self.delay(lambda + 1, env);
                self.tasks.push(Task::Cell(body, depth + 1));
                self.code.nodes[lambda as At].clone()
            }
            Cell::Closure { lambda: code, env } | Cell::Thunk { code, env } => return self.write_code(code, env, 0),
            Cell::Int(Int(number)) => Node::Int(number),
            Cell::Bool(truth) => Node::Bool(truth),
            Cell::Variable(level) => Node::Bound(depth - 1 - level),
            Cell::Free(code) => self.code.nodes[code as At].clone(),
            Cell::Applied { function, argument } => {
                self.tasks.extend([Task::Cell(argument, depth), Task::Cell(function, depth)]);
                Node::Apply
            }
            Cell::Operation { operator, operands } => {
                self.tasks.extend(self.heap.list(operands).map(|operand| Task::Cell(operand, depth)));
                self.code.nodes[operator as At].clone()
            }
            Cell::Continuation(_) => Node::free("<continuation>"),
            Cell::Link { .. } | Cell::Busy | Cell::Frame(_) | Cell::Moved(_) => unreachable!("this is no value"),
        };
        self.result.push(node);
        Ok(())
    }

    fn write_code(&mut self, code: Code, env: Ref, depth: u32) -> Result<(), Failure> {
        match self.code.nodes[code as At].clone() {
            Node::Bound(index) if index >= depth => self.tasks.push(Task::Cell(self.heap.nth(env, index - depth), 0)),
            // Its name may mean something else by now.
            Node::Defined(defined) => {
                let (code, _) = self.definition(defined.meaning, code)?;
                self.tasks.push(Task::Code(code, NIL, 0));
            }
            node => {
                let (first, end) = (self.tasks.len(), self.code.end(code as At));
                for child in self.code.children(code as At) {
                    let is_in_scope = node.binder().is_some() && self.code.end(child) == end;
                    self.tasks.push(Task::Code(child as Code, env, depth + u32::from(is_in_scope)));
                }
                self.tasks[first..].reverse();
                self.result.push(node);
            }
        }
        Ok(())
    }
}
