//! The layout of FL and OCaml: each node is a group, and a table says how its neighbouring parts are joined.

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};

use super::grammar::precedence;
use super::spelling;
use crate::SyntaxKind::{self, *};
use crate::format::layout::Join::{self, *};
use crate::format::layout::{Anchor, Layout};
use crate::format::{Gap, Pieces, kind_of, parts};

type Part<'tree> = NodeOrToken<&'tree GreenNodeData, &'tree GreenTokenData>;

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    let mut walk = Walk { pieces, layout: Layout::new(pieces) };
    for index in 0..pieces.items.len() {
        if walk.layout.start_item(index) {
            walk.item(&pieces.item(index).green);
        }
    }
    walk.layout.finish()
}

/// How a node stands in its parent.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Its lines are indented from where it starts.
    Aligned,
    /// It starts on its parent's line, and its lines are indented from the parent's, as for `f (fun x ->`.
    Hanging,
    /// It goes on with its parent's group, as for `else if`.
    Chained,
}

struct Walk<'a> {
    pieces: &'a Pieces<'a>,
    layout: Layout<'a>,
}

impl Walk<'_> {
    fn item(&mut self, item: &GreenNodeData) {
        for (index, part) in parts(item).enumerate() {
            let (before, Some(next)) = self.layout.neighbours() else { break };
            let is_on_same_line = self.pieces.all[next].line_ends == 0;
            // `;;` may end a definition's line, or start an expression's.
            let follows_separator = before.is_some_and(|before| {
                let piece = self.pieces.all[before];
                piece.kind == SemiSemi && (before == 0 || piece.line_ends > 0)
            });
            let join = match kind(part) {
                SemiSemi if index > 0 && is_on_same_line => self.unfused(Tight),
                ExprItem if follows_separator && is_on_same_line => Space,
                _ => Hard(0),
            };
            self.layout.join_with_comments_at(join, 0);
            self.part(part, Item, Place::Aligned);
        }
        self.layout.join(Hard(0));
    }

    fn part(&mut self, part: Part<'_>, parent: SyntaxKind, place: Place) {
        let NodeOrToken::Node(node) = part else { return self.layout.token() };
        let form = Form::new(node, parent, place);
        if let [only] = form.parts[..] {
            return self.part(only, form.kind, Place::Aligned);
        }
        if place != Place::Chained {
            self.layout.open(if place == Place::Hanging { Anchor::Outer } else { Anchor::Column });
        }
        // All up to `in` is a group of its own, so that `in` gets a line only after a definition of several.
        if matches!(form.kind, LetExpr | LetOperatorExpr | LetExceptionExpr | OpenExpr) && form.has(InKw) {
            self.layout.open(Anchor::Column);
        }
        for (index, &part) in form.parts.iter().enumerate() {
            if index > 0 {
                match (self.unfused(form.join(index)), kind(part)) {
                    (join @ (Line(0) | Hard(0)), EndKw | DoneKw | RBrace) => self.layout.join_with_comments_at(join, 2),
                    (Space, ThenKw | ElseKw | DoKw) => self.layout.join_with_comments_at(Space, 0),
                    (Space, WithKw) if form.kind == MatchExpr => self.layout.join_with_comments_at(Space, 0),
                    (join, _) => self.layout.join(join),
                }
            }
            self.part(part, form.kind, form.place_of(index));
            if kind(part) == InKw {
                self.layout.close();
            }
        }
        if place != Place::Chained {
            self.layout.close();
        }
    }

    /// Keeps apart two tokens that would read as one, as in `- -1`.
    fn unfused(&self, join: Join) -> Join {
        let (Tight, (Some(before), Some(after))) = (join, self.layout.neighbours()) else { return join };
        let is_symbol = |character| "!$%&*+-./:<=>?@^|~−×".contains(character);
        let (left, right) = (self.pieces.text(before), self.pieces.text(after));
        let fuses = (left.ends_with(is_symbol) && right.starts_with(is_symbol))
            || (left == ";" && right.starts_with(';'))
            || (self.pieces.all[before].kind == Int && right.starts_with('.'));
        if fuses { Space } else { Tight }
    }
}

fn kind(part: Part<'_>) -> SyntaxKind {
    kind_of(part.kind())
}

fn inner(part: Part<'_>, index: usize) -> Option<Part<'_>> {
    parts(part.into_node()?).nth(index)
}

/// The text of a token, or of the first in a node.
fn first_text(part: Part<'_>) -> &str {
    match part {
        NodeOrToken::Token(token) => token.text(),
        NodeOrToken::Node(_) => inner(part, 0).map_or("", first_text),
    }
}

fn is_block(part: Part<'_>) -> bool {
    kind(part) == ParenExpr && inner(part, 0).map(kind) == Some(BeginKw)
}

fn has_comment(node: &GreenNodeData) -> bool {
    node.children().any(|child| kind(child) == Comment)
}

/// The white space and the comments before the part at `index`.
fn trivia_before(node: &GreenNodeData, index: usize) -> impl Iterator<Item = &GreenTokenData> {
    let mut parts_seen = 0;
    node.children().filter_map(move |child| {
        let is_trivia = kind(child).is_trivia();
        parts_seen += usize::from(!is_trivia && child.text_len() > 0.into());
        child.into_token().filter(|_| is_trivia && parts_seen == index)
    })
}

fn starts_line(node: &GreenNodeData, index: usize) -> bool {
    trivia_before(node, index).any(|token| kind_of(token.kind()) == Whitespace && token.text().contains(['\r', '\n']))
}

/// Whether it is a list, an array or a record with comments, whose bracket ends its line. That layout is kept.
fn is_commented_table(part: Part<'_>) -> bool {
    let is_table = matches!(kind(part), ListExpr | ArrayExpr | RecordExpr);
    is_table && part.into_node().is_some_and(|node| has_comment(node) && starts_line(node, 1))
}

fn is_function(part: Part<'_>) -> bool {
    matches!(kind(part), FunExpr | FunctionExpr)
}

fn is_function_in_parentheses(part: Part<'_>) -> bool {
    kind(part) == ParenExpr && inner(part, 1).is_some_and(is_function) && inner(part, 2).map(kind) == Some(RParen)
}

fn is_compound(part: Part<'_>) -> bool {
    let is_atom = matches!(kind(part), LiteralExpr | NameExpr | ConstructorExpr | PrefixExpr)
        || matches!(kind(part), LiteralPat | NamePat | WildcardPat | RangePat)
        || (kind(part) == ConstructorPat && inner(part, 1).is_none());
    part.as_node().is_some() && !is_atom
}

fn level(operator: Part<'_>) -> Option<u8> {
    precedence(kind(operator), operator.into_token()?.text()).map(|(level, _)| level)
}

/// A node that is being laid out.
struct Form<'tree> {
    node: &'tree GreenNodeData,
    kind: SyntaxKind,
    parent: SyntaxKind,
    place: Place,
    parts: Vec<Part<'tree>>,
    has_bar: bool,
    has_compound_part: bool,
}

impl<'tree> Form<'tree> {
    fn new(node: &'tree GreenNodeData, parent: SyntaxKind, place: Place) -> Self {
        let parts: Vec<_> = parts(node).collect();
        let has_bar = parts.iter().any(|&part| kind(part) == Bar);
        let has_compound_part = parts.iter().copied().any(is_compound);
        Self { node, kind: kind_of(node.kind()), parent, place, parts, has_bar, has_compound_part }
    }

    fn has(&self, wanted: SyntaxKind) -> bool {
        self.parts.iter().any(|&part| kind(part) == wanted)
    }

    /// Whether the part starts a line, after a comment.
    fn follows_comment(&self, index: usize) -> bool {
        trivia_before(self.node, index).any(|token| kind_of(token.kind()) == Comment) && starts_line(self.node, index)
    }

    fn place_of(&self, index: usize) -> Place {
        let (part, is_last) = (self.parts[index], index + 1 == self.parts.len());
        let hangs = match (self.kind, kind(part)) {
            (IfExpr, IfExpr) if kind(self.parts[index - 1]) == ElseKw && !self.follows_comment(index) => {
                return Place::Chained;
            }
            (ArrowType, ArrowType) | (ConsPat, ConsPat) => return Place::Chained,
            (BinaryExpr, BinaryExpr) if inner(part, 1).and_then(level) == level(self.parts[1]) => {
                return Place::Chained;
            }
            (_, Binding | TypeDecl | Parameters) => true,
            (_, Case) => !self.has_bar,
            (Binding | FieldInit, _) if is_last && is_commented_table(part) => !starts_line(self.node, index),
            (Binding | FieldInit | FunExpr | BinaryExpr, _) => is_last && (is_function(part) || is_block(part)),
            (ApplyExpr, _) => is_last && (is_function(part) || is_function_in_parentheses(part)),
            (ParenExpr, SequenceExpr) => kind(self.parts[0]) == BeginKw,
            (ParenExpr, _) => self.place == Place::Hanging && is_function(part) && kind(self.parts[0]) == LParen,
            (IfExpr | Case, _) => is_block(part) && matches!(kind(self.parts[index - 1]), ThenKw | ElseKw | Arrow),
            _ => false,
        };
        if hangs { Place::Hanging } else { Place::Aligned }
    }

    /// What stands before the part at `index`.
    fn join(&self, index: usize) -> Join {
        let (before, after) = (self.parts[index - 1], self.parts[index]);
        let (left, right, place) = (kind(before), kind(after), self.place_of(index));
        let body = |indent| if place == Place::Aligned { Fill(indent) } else { Space };
        let elements = |indent| if self.has_compound_part { Line(indent) } else { Fill(indent) };
        let is_hanging = self.place == Place::Hanging;
        match (self.kind, left, right) {
            // Punctuation.
            (Name, ..) => Space,
            (_, _, Comma | Semi | Dot | RParen | RBracket) | (_, LParen | LBracket, _) => Tight,
            (Path | FieldExpr | IndexExpr | OpenExpr, Dot, _) | (PrefixExpr | LiteralPat | FoldExpr, ..) => Tight,
            (SelectExpr, Hash, _) | (TypeParameters, Plus | Minus, _) | (_, OpenKw, PrefixOp) => Tight,
            (MaskedType, LBrace, _) | (MaskedType, _, RBrace) => Tight,
            (FunExpr | MuType, ..) if index == 1 && !first_text(before).is_ascii() => Tight,
            (ApplyExpr, NameExpr, _) if index == 1 && first_text(before) == "¬" => Tight,

            // Definitions.
            (_, _, AndKw) | (LetOperatorExpr, _, BindingOp) | (_, InKw, _) => Hard(0),
            (LetExpr | LetOperatorExpr, _, InKw) => Line(0),
            (Binding | FieldInit, Eq, _) => body(2),
            (Binding, Colon, _) => Fill(4),
            (Parameters, ..) if self.parent == Binding || self.parts.len() > 4 || has_comment(self.node) => Fill(4),
            (TypeDecl, Eq, Bar) => Hard(2),
            (TypeDecl, _, Bar) => Line(2),
            (TypeDecl, Eq, VariantDecl) if self.has_bar => Line(4),
            (TypeDecl | VariantDecl, LBrace | Semi, FieldDecl) => Line(2),
            (TypeDecl | VariantDecl, _, RBrace) => Line(0),
            (TypeDecl, Eq, _) if right != LBrace => Fill(2),
            (VariantDecl, _, Star) | (FieldDecl | ExternalItem, Colon, _) | (ExternalItem, Eq, _) => Fill(2),

            // Functions and cases.
            (FunExpr, Arrow | Dot, _) => body(if is_hanging && self.parent == BinaryExpr { 0 } else { 2 }),
            (TryExpr, TryKw, _) => Line(2),
            (TryExpr, _, WithKw) => Line(0),
            (MatchExpr | TryExpr | FunctionExpr, _, Bar) => Hard(if is_hanging { 2 } else { 0 }),
            (_, WithKw | FunctionKw, Case) if self.has_bar => Hard(if is_hanging { 4 } else { 2 }),
            (Case, Arrow, _) => body(if is_hanging { 2 } else { 0 }),
            (Case, _, Guard) => Fill(2),
            (OrPat, _, Bar) => elements(if self.parent == Case { -2 } else { 0 }),

            // Control.
            (IfExpr, ThenKw | ElseKw, _) => body(2),
            (IfExpr, _, ElseKw) if !is_block(before) => Line(0),
            (ParenExpr, BeginKw, EndKw) => Space,
            (_, BeginKw | DoKw, _) => Hard(2),
            (_, _, EndKw | DoneKw) => Hard(0),
            (SequenceExpr, ..) if self.parent == ParenExpr && !is_hanging => Line(0),
            (SequenceExpr, ..) => Hard(0),

            // Operators and data.
            (ApplyExpr, ..) if place == Place::Hanging => Hug(2),
            (ApplyExpr | ConstructorPat, ..) | (AssignExpr | FillExpr, LeftArrow | ColonEq, _) => Fill(2),
            (BinaryExpr, ColonEq, _) => body(2),
            (BinaryExpr, ..) if index == 1 && right != ColonEq && self.place_of(2) != Place::Hanging => {
                before_operator(after)
            }
            (TupleExpr | TuplePat, ..) | (ConsPat, _, ColonColon) | (TupleType, _, Star) | (ArrowType, Arrow, _) => {
                Fill(0)
            }
            (ParenExpr | ParenPat, Colon, _) => Fill(2),
            (ListExpr | ListPat, Semi, _) => elements(1),
            (ArrayExpr | ArrayPat, Semi, _) if right != RArray => elements(3),
            (RecordExpr, Semi | WithKw, FieldInit) => Line(2),
            (RecordPat, Semi, _) if right != RBrace => Fill(2),
            _ => Space,
        }
    }
}

/// The steps of a pipeline or a condition get a line each, while a sum fills its lines.
fn before_operator(operator: Part<'_>) -> Join {
    match &*spelling(first_text(operator)) {
        "|>" | ">>=" | "&&" | "||" => Line(0),
        _ => Fill(0),
    }
}
