//! The view `sk`: bracket abstraction. An operator becomes a constant, which is written as its curried function.

use cutaway_lowering::deeper;

use super::show_each_keeping;
use crate::NotCompilable;
use crate::db::{Db, File, Item};
use crate::lambda::predefined::curried;
use crate::lambda::rewrite::{MAX_NODES, too_large};
use crate::lambda::term::{At, Meaning, Node, Term};
use crate::language::Shown;

/// A node of a term without lambdas.
#[derive(Clone, Copy, PartialEq)]
enum Combinator {
    Apply,
    S,
    K,
    /// By the number of binders outside its own.
    Variable(u32),
    /// The leaf or the operator at this place of the source.
    Constant(u32),
}

use Combinator::{Apply, K, S};

pub(super) fn show(db: &dyn Db, file: File, item: Option<Item>) -> Shown {
    let keeps = |meaning: Meaning| !matches!(meaning, Meaning::Item(_));
    show_each_keeping(db, (file, item), keeps, |subject, lines| {
        let mut combinators = Vec::new();
        translate(&subject.term, 0, 0, &mut combinators)?;
        let (mut nodes, [s, k]) = (Vec::new(), ["S", "K"].map(Node::free));
        for combinator in combinators {
            match combinator {
                Apply => nodes.push(Node::Apply),
                S => nodes.push(s.clone()),
                K => nodes.push(k.clone()),
                Combinator::Variable(_) => unreachable!("each binder has removed its variable"),
                Combinator::Constant(at) => match &subject.term.nodes[at as At] {
                    Node::Operator(operator) if let Some(word) = operator.word() => nodes.push(Node::free(word)),
                    &Node::Operator(operator) => nodes.extend(curried(operator)),
                    leaf => nodes.push(leaf.clone()),
                },
            }
        }
        lines.extend(subject.translated(nodes));
        Ok(())
    })
}

fn translate(term: &Term, at: At, depth: u32, out: &mut Vec<Combinator>) -> Result<(), NotCompilable> {
    deeper(|| match &term.nodes[at] {
        &Node::Bound(index) => {
            out.push(Combinator::Variable(depth - 1 - index));
            Ok(())
        }
        Node::Lambda(_) => abstracted(term, at + 1, depth, out),
        Node::Let(_) => {
            out.push(Apply);
            abstracted(term, term.second(at), depth, out)?;
            translate(term, at + 1, depth, out)
        }
        node => {
            match node {
                Node::Apply => out.push(Apply),
                _ => out.extend(std::iter::repeat_n(Apply, node.arity()).chain([Combinator::Constant(at as u32)])),
            }
            term.children(at).try_for_each(|child| translate(term, child, depth, out))
        }
    })
}

/// `[x] body`. Each of the three rules rewrites one node where it stands.
fn abstracted(term: &Term, body: At, depth: u32, out: &mut Vec<Combinator>) -> Result<(), NotCompilable> {
    let first = out.len();
    translate(term, body, depth + 1, out)?;
    for node in out.split_off(first) {
        match node {
            _ if out.len() > 3 * MAX_NODES => return Err(too_large()),
            Apply => out.extend([Apply, Apply, S]),
            _ if node == Combinator::Variable(depth) => out.extend([Apply, Apply, S, K, K]),
            _ => out.extend([Apply, K, node]),
        }
    }
    Ok(())
}
