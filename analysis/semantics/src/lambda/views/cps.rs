//! The view `cps-term`. A function takes its continuation first, and so gives the continuation of its argument.
//!
//! By name, a variable stands for a computation: `C(x) = \k. x k`, and `C(a b) = \k. C(a) (\f. f k C(b))`.

use cutaway_lowering::{Strategy, deeper};

use super::show_each;
use crate::ViewLine;
use crate::db::{Db, File, Item};
use crate::lambda::rewrite::{MAX_NODES, too_large};
use crate::lambda::term::{At, Node, Operator, Term};
use crate::language::Shown;

pub(super) fn show(db: &dyn Db, file: File, item: Option<Item>) -> Shown {
    let strategy = db.view_strategy().unwrap_or(Strategy::Value);
    let is_by_name = strategy != Strategy::Value;
    show_each(db, (file, item), |subject, lines| {
        if strategy == Strategy::Need && lines.is_empty() {
            lines.push(ViewLine::new("-- by name, since a term has no store in which to share work".to_owned(), None));
        }
        if subject.term.nodes.len() > MAX_NODES / 4 {
            return Err(too_large());
        }
        let [k, j, f, v] = ["k", "j", "f", "v"].map(Node::lambda);
        let mut translator =
            Translator { term: &subject.term, is_by_name, out: Vec::new(), scope: Vec::new(), k, j, f, v };
        translator.translate(0, 0);
        lines.extend(subject.translated(translator.out));
        Ok(())
    })
}

/// Variables are known here by their levels, the number of lambdas outside their own. `depth` is the next level.
struct Translator<'a> {
    term: &'a Term,
    is_by_name: bool,
    out: Vec<Node>,
    /// The new level of each variable of the source.
    scope: Vec<u32>,
    k: Node,
    j: Node,
    f: Node,
    v: Node,
}

fn variable(level: u32, depth: u32) -> Node {
    Node::Bound(depth - 1 - level)
}

impl Translator<'_> {
    fn translate(&mut self, at: At, depth: u32) {
        let (term, k, depth) = (self.term, depth, depth + 1);
        self.out.extend([self.k.clone(), Node::Apply]);
        deeper(|| match &term.nodes[at] {
            &Node::Bound(index) => {
                let level = self.scope[self.scope.len() - 1 - index as usize];
                if self.is_by_name {
                    self.out.extend([variable(level, depth), variable(k, depth)]);
                } else {
                    self.out.extend([variable(k, depth), variable(level, depth)]);
                }
            }
            Node::Lambda(_) => {
                self.out.extend([variable(k, depth), self.j.clone()]);
                self.continue_with(at, at + 1, depth, depth + 1);
            }
            // \k. (\x. C(body) k) C(value)
            Node::Let(_) if self.is_by_name => {
                self.continue_with(at, term.second(at), k, depth);
                self.translate(at + 1, depth);
            }
            Node::Apply if self.is_by_name => {
                self.translate(at + 1, depth);
                self.out.extend([self.f.clone(), Node::Apply, Node::Apply, Node::Bound(0), variable(k, depth + 1)]);
                self.translate(term.second(at), depth + 1);
            }
            // \k. C(value) (\x. C(body) k)
            Node::Let(_) => {
                self.translate(at + 1, depth);
                self.continue_with(at, term.second(at), k, depth);
            }
            Node::Apply => {
                self.translate(term.second(at), depth);
                self.out.push(Node::Apply);
                self.translate(at + 1, depth);
                self.out.extend([self.f.clone(), Node::Apply, Node::Bound(0), variable(k, depth + 1)]);
            }
            &Node::Operator(operator) => self.operator(at, operator, k),
            leaf => self.out.extend([variable(k, depth), leaf.clone()]),
        });
    }

    /// `\x. C(body) k`
    fn continue_with(&mut self, binder: At, body: At, k: u32, depth: u32) {
        self.out.extend(self.term.nodes[binder].binder().cloned().map(Node::Lambda));
        self.scope.push(depth);
        self.run(body, k, depth + 1);
        self.scope.pop();
    }

    /// `C(term) k`
    fn run(&mut self, at: At, k: u32, depth: u32) {
        self.out.push(Node::Apply);
        self.translate(at, depth);
        self.out.push(variable(k, depth));
    }

    /// `C(a) (\v. …)`, after the application that starts it.
    fn operator(&mut self, at: At, operator: Operator, k: u32) {
        let (term, mut depth) = (self.term, k + 1);
        let is_choice = matches!(operator, Operator::If | Operator::IfPositive);
        for operand in term.children(at).take(if is_choice { 1 } else { usize::MAX }) {
            self.translate(operand, depth);
            self.out.extend([self.v.clone(), Node::Apply]);
            depth += 1;
        }
        if is_choice {
            self.out.pop();
            self.out.extend([Node::Operator(operator), Node::Bound(0)]);
            term.children(at).skip(1).for_each(|branch| self.run(branch, k, depth));
        } else if operator == Operator::Cwcc && self.is_by_name {
            // v k (\j. j (\j. \v. v k)): the continuation is a computation too, and so is its argument.
            self.out.extend([Node::Apply, Node::Bound(0), variable(k, depth)]);
            self.out.extend([self.j.clone(), Node::Apply, Node::Bound(0)]);
            self.out.extend([self.j.clone(), self.v.clone(), Node::Apply, Node::Bound(0), variable(k, depth + 3)]);
        } else if operator == Operator::Cwcc {
            // v k (\j. k): as a function, a continuation drops that of its call.
            self.out.extend([Node::Apply, Node::Bound(0), variable(k, depth), self.j.clone(), variable(k, depth + 1)]);
        } else {
            self.out.extend([variable(k, depth), Node::Operator(operator)]);
            self.out.extend((k + 1..depth).map(|level| variable(level, depth)));
        }
    }
}
