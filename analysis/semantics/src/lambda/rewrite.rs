//! Rewrites of a term's text: one step of reduction, and writing definitions out.

use super::operate::{Operand, Outcome, operate, strict_operands};
use super::predefined::unfolded;
use super::term::{At, Meaning, Node, Operator, Term, Visit};
use crate::db::Db;
use crate::{Code, Diagnostic, NotCompilable, Site};

/// A term of more nodes would take over 64 MiB to write, or nearly.
pub(super) const MAX_NODES: usize = 16_000_000;

pub(super) fn too_large() -> NotCompilable {
    let error = Diagnostic::error(Code::TooLarge, Default::default(), "the view would be larger than 64 MiB");
    NotCompilable::Error(Box::new(error))
}

/// A term that is being written, with the source of each node.
#[derive(Default)]
pub(super) struct Draft {
    nodes: Vec<Node>,
    sites: Vec<Site>,
}

impl Draft {
    pub(super) fn push(&mut self, node: Node, site: Site) {
        self.nodes.push(node);
        self.sites.push(site);
    }

    fn copy(&mut self, term: &Term, part: std::ops::Range<At>) {
        self.nodes.extend_from_slice(&term.nodes[part.clone()]);
        self.sites.extend_from_slice(&term.sites[part]);
    }

    /// Copies the part at `root` to a place under `more` further binders.
    fn copy_shifted(&mut self, term: &Term, root: At, more: i32) {
        for visit in term.walk(root) {
            self.push_shifted(term, visit, more);
        }
    }

    fn push_shifted(&mut self, term: &Term, Visit { at, depth, .. }: Visit, more: i32) {
        let node = match &term.nodes[at] {
            &Node::Bound(index) if index >= depth => Node::Bound(index.wrapping_add_signed(more)),
            node => node.clone(),
        };
        self.push(node, term.sites[at]);
    }

    pub(super) fn finish(self) -> Term {
        Term::new(self.nodes, self.sites)
    }
}

/// The term with each name written out, but for those that are to be kept.
pub(super) fn expanded(db: &dyn Db, term: &Term, keeps: fn(Meaning) -> bool) -> Result<Term, NotCompilable> {
    let (mut draft, mut stack) = (Draft::default(), vec![(std::borrow::Cow::Borrowed(term), 0)]);
    for _ in 0..2 * MAX_NODES {
        while stack.pop_if(|(term, next)| *next == term.nodes.len()).is_some() {}
        let Some((term, next)) = stack.last_mut() else { return Ok(draft.finish()) };
        let (node, site) = (term.nodes[*next].clone(), term.sites[*next]);
        *next += 1;
        match node {
            Node::Defined(defined) if !keeps(defined.meaning) => {
                stack.push((unfolded(db, defined.meaning, site).ok_or(NotCompilable::UsesBrokenDefinition)?, 0));
            }
            _ if draft.nodes.len() == MAX_NODES => break,
            node => draft.push(node, site),
        }
    }
    Err(too_large())
}

/// The term with `new` in the place of the part at `at`.
pub(super) fn replaced(term: &Term, at: At, new: &Term) -> Term {
    let mut draft = Draft::default();
    draft.copy(term, 0..at);
    draft.copy(new, 0..new.nodes.len());
    draft.copy(term, term.end(at)..term.nodes.len());
    draft.finish()
}

/// `None` if the result would be too large.
fn substituted(term: &Term, body: At, argument: At) -> Option<Term> {
    let mut draft = Draft::default();
    for Visit { at, depth, .. } in term.walk(body) {
        match &term.nodes[at] {
            _ if draft.nodes.len() > MAX_NODES => return None,
            &Node::Bound(index) if index == depth => draft.copy_shifted(term, argument, depth as i32),
            &Node::Bound(index) if index > depth => draft.push(Node::Bound(index - 1), term.sites[at]),
            node => draft.push(node.clone(), term.sites[at]),
        }
    }
    Some(draft.finish())
}

/// The body and the argument, if there is an applied lambda or a `let` at `at`.
pub(super) fn beta_redex(term: &Term, at: At) -> Option<(At, At)> {
    match term.nodes[at..] {
        [Node::Apply, Node::Lambda(_), ..] => Some((at + 2, term.second(at))),
        [Node::Let(_), ..] => Some((term.second(at), at + 1)),
        _ => None,
    }
}

/// The term with the argument of the beta redex in a `let` around `host`. No binder may stand between those two.
pub(super) fn shared(term: &Term, redex: At, host: At) -> Term {
    let (body, argument) = beta_redex(term, redex).expect("only an argument is shared");
    let binder = term.nodes[redex..].iter().find_map(Node::binder).expect("a beta redex has a binder");
    let mut draft = Draft::default();
    draft.push(Node::Let(binder.clone()), term.sites[redex]);
    draft.copy(term, argument..term.end(argument));
    for visit in term.walk(host) {
        if visit.at == redex {
            // It was under that binder already.
            draft.copy(term, body..term.end(body));
        } else if !(redex..term.end(redex)).contains(&visit.at) {
            draft.push_shifted(term, visit, 1);
        }
    }
    replaced(term, host, &draft.finish())
}

/// What an operator sees of the part at `at`, as it stands.
pub(super) fn operand(term: &Term, at: At) -> Operand {
    match term.nodes[at] {
        Node::Int(number) => Operand::Int(number),
        Node::Bool(truth) => Operand::Bool(truth),
        Node::Operator(Operator::Tuple(width)) => Operand::Tuple(width),
        Node::Lambda(_) => Operand::Function,
        _ => Operand::Unknown,
    }
}

/// What the operator at `at` does with its operands, as they stand.
pub(super) fn outcome(term: &Term, at: At, operator: Operator) -> Outcome {
    let operands = term.children(at).take(strict_operands(operator)).map(|child| operand(term, child));
    operate(operator, &Vec::from_iter(operands))
}

pub(super) enum Contraction {
    /// What takes the place of the redex.
    To(Term),
    Error(String),
    TooLarge,
}

/// `None` if there is no redex at `at`.
pub(super) fn contracted(term: &Term, at: At) -> Option<Contraction> {
    if let Some((body, argument)) = beta_redex(term, at) {
        return Some(substituted(term, body, argument).map_or(Contraction::TooLarge, Contraction::To));
    }
    let Node::Operator(operator) = term.nodes[at] else { return None };
    let mut draft = Draft::default();
    match outcome(term, at, operator) {
        Outcome::Int(number) => draft.push(Node::Int(number), term.sites[at]),
        Outcome::Bool(truth) => draft.push(Node::Bool(truth), term.sites[at]),
        Outcome::Branch(index) => draft.copy_shifted(term, term.children(at).nth(index)?, 0),
        Outcome::Field(index) => draft.copy_shifted(term, term.children(at + 1).nth(index)?, 0),
        Outcome::Overflow(message) => return Some(Contraction::Error(message)),
        Outcome::Misuse(_) | Outcome::Stuck => return None,
    }
    Some(Contraction::To(draft.finish()))
}

/// `f` for `\x. f x`, if `f` does not use `x`.
pub(super) fn eta_reduced(term: &Term, at: At) -> Option<Term> {
    let [Node::Lambda(_), Node::Apply, ..] = term.nodes[at..] else { return None };
    let uses_variable = |visit: Visit| term.nodes[visit.at] == Node::Bound(visit.depth);
    (term.nodes[term.second(at + 1)] == Node::Bound(0) && !term.walk(at + 2).any(uses_variable)).then(|| {
        let mut draft = Draft::default();
        draft.copy_shifted(term, at + 2, -1);
        draft.finish()
    })
}
