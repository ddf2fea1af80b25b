//! From an item's syntax to its terms, with every name resolved.

use std::sync::Arc;

use cutaway_syntax::lambda::ast;
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxToken, TextRange, int_value};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::predefined::predefined;
use super::term::{At, Binder, Defined, Meaning, Node, Operator, Term};
use crate::db::{Db, Item};
use crate::scope::{Imports, imports};
use crate::{Code, Diagnostic, Site};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Body {
    pub(super) name: Option<(SmolStr, TextRange)>,
    pub(super) parameters: Vec<SmolStr>,
    pub(super) range: TextRange,
    /// The item's own term, then those that it is claimed to equal. Each is under the item's parameters.
    pub(super) sides: Vec<Side>,
    /// With any, the terms serve navigation alone.
    pub(super) errors: Vec<Diagnostic>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Side {
    pub(super) term: Term,
    /// Without the parameters.
    pub(super) range: TextRange,
    /// The range of each binder's name.
    pub(super) binders: FxHashMap<At, TextRange>,
    pub(super) annotations: FxHashMap<At, Annotation>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Annotation {
    Base,
    Int,
    Bool,
    Arrow(Vec<Annotation>),
    Tuple(Vec<Annotation>),
}

impl Side {
    /// The part at `root` as a term of its own.
    pub(super) fn part(&self, root: At) -> Self {
        let within = self.annotations.iter().filter(|&(at, _)| (root..self.term.end(root)).contains(at));
        let annotations = within.map(|(at, annotation)| (at - root, annotation.clone())).collect();
        Self {
            term: self.term.part(root),
            range: self.term.sites[root].range,
            binders: FxHashMap::default(),
            annotations,
        }
    }
}

impl Body {
    pub(super) fn term(&self) -> Option<&Term> {
        self.sides.first().filter(|_| self.errors.is_empty()).map(|side| &side.term)
    }

    /// Whether one of its terms names that definition.
    pub(super) fn uses(&self, definition: Item) -> bool {
        let names_it = |node: &Node| matches!(node, Node::Defined(it) if it.meaning == Meaning::Item(definition));
        self.sides.iter().flat_map(|side| &side.term.nodes).any(names_it)
    }

    pub(super) fn claims(&self) -> &[Side] {
        self.sides.get(1..).filter(|_| self.errors.is_empty()).unwrap_or_default()
    }
}

#[salsa::tracked]
pub(super) fn body(db: &dyn Db, item: Item) -> Body {
    let syntax = &item.source(db).syntax;
    let mut body = Body { errors: syntax.errors().iter().map(Diagnostic::from).collect(), ..Body::default() };
    let Some(binding) = ast::Item::cast(syntax.root()).and_then(|item| item.binding()) else { return body };
    body.name = binding.name().and_then(|name| Some((name.token()?.text().into(), name.range())));
    body.parameters = binding.parameters().iter().flat_map(|it| it.names()).map(|it| text_of(it.token())).collect();
    body.range = binding.range();
    let imports = imports(db, item);
    for term in binding.terms() {
        let mut reader = Reader { item, imports, errors: &mut body.errors, state: State::default() };
        reader.function(&binding, Some(term.clone()));
        let State { nodes, sites, binders, annotations, .. } = reader.state;
        body.sides.push(Side { term: Term::new(nodes, sites), range: term.range(), binders, annotations });
    }
    body
}

struct Reader<'a> {
    item: Item,
    imports: &'a Imports,
    errors: &'a mut Vec<Diagnostic>,
    state: State,
}

#[derive(Default)]
struct State {
    nodes: Vec<Node>,
    sites: Vec<Site>,
    binders: FxHashMap<At, TextRange>,
    annotations: FxHashMap<At, Annotation>,
    /// The names that are bound, from the outermost, and the places of each in that list.
    scope: Vec<SmolStr>,
    levels: FxHashMap<SmolStr, Vec<u32>>,
    /// What each name that is not bound has meant so far, for its uses to share.
    outer: FxHashMap<SmolStr, Node>,
}

fn text_of(token: Option<SyntaxToken>) -> SmolStr {
    token.map(|token| token.text().into()).unwrap_or_default()
}

impl Reader<'_> {
    fn push(&mut self, node: Node, range: TextRange) {
        self.state.nodes.push(node);
        self.state.sites.push(Site { item: self.item, range });
    }

    fn push_binder(
        &mut self,
        make: fn(Arc<Binder>) -> Node,
        name: &ast::Name,
        ty: Option<ast::Type>,
        range: TextRange,
    ) {
        let at = self.state.nodes.len();
        self.state.binders.insert(at, name.range());
        if let Some(annotation) = ty.clone().and_then(|ty| self.annotation(ty)) {
            self.state.annotations.insert(at, annotation);
        }
        let annotation = ty.map(|ty| ty.syntax().to_string());
        self.push(make(Arc::new(Binder { name: text_of(name.token()), annotation })), range);
    }

    fn bind(&mut self, name: &ast::Name) {
        let name = text_of(name.token());
        self.state.levels.entry(name.clone()).or_default().push(self.state.scope.len() as u32);
        self.state.scope.push(name);
    }

    fn unbind_to(&mut self, depth: usize) {
        for name in self.state.scope.drain(depth..) {
            self.state.levels.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn resolve(&mut self, name: SmolStr) -> Node {
        if let Some(level) = self.state.levels.get(&name).and_then(|levels| levels.last()) {
            return Node::Bound(self.state.scope.len() as u32 - 1 - level);
        }
        let outer = |name: &SmolStr| {
            let meaning = self.imports.get(name).next().map(|import| Meaning::Item(import.item));
            match meaning.or_else(|| predefined(name)) {
                Some(meaning) => Node::Defined(Arc::new(Defined { name: name.clone(), meaning })),
                None => Node::free(name),
            }
        };
        self.state.outer.entry(name).or_insert_with_key(outer).clone()
    }

    fn function(&mut self, binding: &ast::Binding, body: Option<ast::Term>) {
        let names = binding.parameters().into_iter().flat_map(|parameters| parameters.names());
        self.lambdas(names, None, body, None);
    }

    /// `whole` is the range of the first lambda, if that is more than its name and its body.
    fn lambdas(
        &mut self,
        names: impl Iterator<Item = ast::Name>,
        ty: Option<ast::Type>,
        body: Option<ast::Term>,
        mut whole: Option<TextRange>,
    ) {
        let depth = self.state.scope.len();
        for name in names {
            let own = body.as_ref().map_or(name.range(), |body| name.range().cover(body.range()));
            self.push_binder(Node::Lambda, &name, ty.clone(), whole.take().unwrap_or(own));
            self.bind(&name);
        }
        self.term(body);
        self.unbind_to(depth);
    }

    fn operator(&mut self, operator: Operator, range: TextRange, mut operands: impl Iterator<Item = ast::Term>) {
        self.push(Node::Operator(operator), range);
        (0..operator.arity()).for_each(|_| self.term(operands.next()));
    }

    fn term(&mut self, term: Option<ast::Term>) {
        let range = term.as_ref().map_or_else(TextRange::default, AstNode::range);
        let arithmetic = |sign: Option<SyntaxToken>| match sign.map(|sign| sign.kind()) {
            Some(SyntaxKind::Plus) => Operator::Add,
            Some(SyntaxKind::Minus) => Operator::Subtract,
            _ => Operator::Multiply,
        };
        match term {
            // What is missing has an error already, and any leaf keeps the term whole.
            None | Some(ast::Term::Unknown(_)) => self.push(Node::Int(0), range),
            Some(ast::Term::Name(name)) => {
                let node = self.resolve(text_of(name.token()));
                self.push(node, range);
            }
            Some(ast::Term::Literal(literal)) => {
                let node = match &*format!("{}{}", text_of(literal.token()), text_of(literal.digits_after_minus())) {
                    truth @ ("#t" | "#f") => Node::Bool(truth == "#t"),
                    number => Node::Int(int_value(number).unwrap_or_default()),
                };
                self.push(node, range);
            }
            Some(ast::Term::Paren(paren)) => self.term(paren.inner()),
            Some(ast::Term::Tuple(it)) => {
                self.operator(Operator::Tuple(it.fields().count() as u32), range, it.fields())
            }
            Some(ast::Term::Binary(it)) => self.operator(arithmetic(it.operator()), range, it.operands()),
            Some(ast::Term::Prefix(it)) => self.operator(arithmetic(it.operator()), range, it.operands()),
            Some(ast::Term::Select(it)) => {
                let field = text_of(it.field()).trim_start_matches('#').parse().unwrap_or(1);
                self.operator(Operator::Field(field), range, it.tuple().into_iter());
            }
            Some(ast::Term::Apply(apply)) => self.application(&apply),
            Some(ast::Term::Lambda(it)) => self.lambdas(it.names(), it.ty(), it.body(), Some(range)),
            Some(ast::Term::Let(it)) => self.bindings(&it),
        }
    }

    fn application(&mut self, apply: &ast::ApplyExpr) {
        let ranges: Vec<_> =
            apply.parts().map(|part| TextRange::empty(apply.range().start()).cover(part.range())).collect();
        let mut parts = apply.parts().peekable();
        let operator = parts.peek().and_then(|head| self.named_operator(head)).filter(|it| it.arity() < ranges.len());
        let taken = operator.map_or(0, Operator::arity);
        ranges[taken + 1..].iter().rev().for_each(|&range| self.push(Node::Apply, range));
        if let Some(operator) = operator {
            self.operator(operator, ranges[taken], parts.by_ref().skip(1));
        }
        parts.for_each(|part| self.term(Some(part)));
    }

    fn named_operator(&mut self, head: &ast::Term) -> Option<Operator> {
        let ast::Term::Name(name) = head else { return None };
        let Node::Defined(defined) = self.resolve(text_of(name.token())) else { return None };
        if let Meaning::Curried(operator) = defined.meaning { Some(operator) } else { None }
    }

    fn bindings(&mut self, form: &ast::LetExpr) {
        let (depth, mut start) = (self.state.scope.len(), Some(form.range().start()));
        for binding in form.bindings() {
            let Some(name) = binding.name() else { continue };
            let range = TextRange::new(start.take().unwrap_or(name.range().start()), form.range().end());
            self.push_binder(Node::Let, &name, None, range);
            self.function(&binding, binding.terms().next());
            self.bind(&name);
        }
        self.term(form.body());
        self.unbind_to(depth);
    }

    fn annotation(&mut self, ty: ast::Type) -> Option<Annotation> {
        Some(match ty {
            ast::Type::Named(named) => match named.token()?.text() {
                "o" | "•" => Annotation::Base,
                "int" => Annotation::Int,
                "bool" => Annotation::Bool,
                other => {
                    let error =
                        Diagnostic::error(Code::UnboundName, named.range(), format!("there is no type `{other}`"));
                    self.errors.push(error.with_hint("types are built from `o`, `int` and `bool`"));
                    return None;
                }
            },
            ast::Type::Paren(paren) => self.annotation(paren.inner()?)?,
            ast::Type::Tuple(it) => {
                Annotation::Tuple(it.fields().map(|it| self.annotation(it)).collect::<Option<_>>()?)
            }
            ast::Type::Arrow(it) => Annotation::Arrow(it.parts().map(|it| self.annotation(it)).collect::<Option<_>>()?),
            ast::Type::Unknown(_) => return None,
        })
    }
}
