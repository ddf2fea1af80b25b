//! Quick fixes for the mistakes that learners make. Each is proposed by its form, and kept only if the item then checks.

use cutaway_syntax::TextRange;

use super::rewrite::{Rewriter, error_count};
use crate::blame::{Candidate, Class, ExprTree, Verdict};
use crate::db::{Db, Item};
use crate::fl::blame::tree::Tree;
use crate::fl::hir::{Expr, ExprId, Literal};
use crate::fl::inference::Inferred;
use crate::fl::inference::trial::sketch;
use crate::fl::warnings::discarded_values;
use crate::types::Head;
use crate::{Code, Diagnostic, Fix};

const MOST_OFFERED: usize = 3;
/// How many expressions are parsed and checked again in all, though a large item still gets a few tries.
const STEPS: usize = 4_000;
const LEAST_TRIES: usize = 24;

/// Each operator, with those that it is written in place of. `/.` is never meant for `/`, which drops the fraction, nor
/// `^` for `+`.
const CONFUSIONS: [(&str, &[&str]); 13] = [
    ("+", &["+.", "^", "@"]),
    ("-", &["-."]),
    ("*", &["*."]),
    ("/", &["/."]),
    ("+.", &["+"]),
    ("-.", &["-"]),
    ("*.", &["*"]),
    ("^", &["@"]),
    ("@", &["::", "^"]),
    ("::", &["@", "^"]),
    ("=", &[":=", "<-"]),
    ("==", &[":="]),
    (":=", &["=", "<-"]),
];

/// What to do, as the start of a sentence, and the edits in order.
pub(super) type Proposal = (String, Vec<(TextRange, String)>);

pub(in crate::fl) struct Repair {
    /// The expression that it rewrites.
    pub(in crate::fl) expr: ExprId,
    pub(in crate::fl) hint: String,
    pub(in crate::fl) fix: Fix,
    pub(in crate::fl) errors_left: usize,
}

/// For the item's first error, which was found at `site`.
pub(in crate::fl) fn repairs(
    db: &dyn Db,
    item: Item,
    tree: &Tree<'_>,
    error: &Diagnostic,
    site: ExprId,
    candidates: &[Candidate<ExprId>],
) -> Vec<Repair> {
    let text = item.source(db).syntax.root().to_string();
    let Some(rewriter) = Rewriter::new(db, item, &text) else { return Vec::new() };
    let proposer = Proposer { tree, text: &text, rewriter: &rewriter };
    let mut proposals: Vec<(ExprId, Proposal)> = Vec::new();
    let mut add = |expr: ExprId, more: Vec<Proposal>| proposals.extend(more.into_iter().map(|it| (expr, it)));
    if error.code == Code::UnboundName {
        add(site, rewriter.respellings(error.range, site));
    } else {
        let mut own: Vec<_> = candidates.iter().filter(|it| it.earlier.is_none()).collect();
        own.sort_by_key(|it| (it.expr != site, tree.range(it.expr).len()));
        // `0` for `0.0` is likelier than `+.` for `+`, and mending it changes the type of nothing else.
        for whole in own.iter().filter(|it| matches!(tree.kind(it.expr), Expr::Literal(Literal::Int(_)))) {
            if whole.verdict.needed.class == Class::Float {
                add(whole.expr, proposer.conversions(whole.expr, &whole.verdict));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let near = tree.ancestors(site).take(3).chain(own.iter().map(|it| it.expr));
        near.filter(|&expr| seen.insert(expr)).for_each(|expr| add(expr, proposer.rearrangements(expr)));
        own.iter()
            .filter(|it| it.verdict.errors_inside == 0)
            .for_each(|it| add(it.expr, proposer.conversions(it.expr, &it.verdict)));
    }

    let ignored_before = discarded_values(db, tree.inferred).len();
    let mut repairs = Vec::<Repair>::new();
    for (expr, (hint, edits)) in proposals.into_iter().take((STEPS / (tree.body().exprs.len() + 8)).max(LEAST_TRIES)) {
        let is_new = repairs.iter().all(|known| known.fix.edits != edits);
        let Some(after) = is_new.then(|| rewriter.checked(&edits)).flatten() else { continue };
        // The errors that are left must be old ones, and not this one in other words.
        let is_old = |left: &Diagnostic| {
            tree.inferred.diagnostics.iter().any(|old| old.message != error.message && old.message == left.message)
        };
        let errors_left = error_count(&after);
        let is_better =
            errors_left < error_count(tree.inferred) && after.diagnostics.iter().filter(|it| it.is_error()).all(is_old);
        if is_better && ignored_values(&after) <= ignored_before {
            repairs.push(Repair { expr, fix: Fix::advising(&hint, edits), hint, errors_left });
        }
    }
    let fewest_left = repairs.iter().map(|repair| repair.errors_left).min();
    repairs.retain(|repair| Some(repair.errors_left) == fewest_left);
    repairs.truncate(MOST_OFFERED);
    repairs
}

/// A fix that adds to these only hides the mistake, as `x = 1;` does for `x := 1;`.
fn ignored_values(inferred: &Inferred) -> usize {
    inferred.diagnostics.iter().filter(|it| matches!(it.code, Code::DiscardedValue | Code::PartialApplication)).count()
}

struct Proposer<'a> {
    tree: &'a Tree<'a>,
    text: &'a str,
    rewriter: &'a Rewriter<'a>,
}

impl Proposer<'_> {
    /// With its parentheses.
    fn written(&self, expr: ExprId) -> TextRange {
        self.tree.body().written(expr)
    }

    fn source(&self, expr: ExprId) -> &str {
        &self.text[self.written(expr)]
    }

    fn parameters(&self, function: ExprId) -> Vec<Class> {
        let table = &self.tree.inferred.table;
        let parts = |&ty| table.arguments_of(ty, Head::Arrow);
        let arrows =
            std::iter::successors(self.tree.inferred.expr_types.get(function).and_then(parts), |it| parts(&it[1]));
        arrows.map(|arrow| sketch(table, arrow[0]).class).collect()
    }

    /// As it must be written to be an argument.
    fn atom(&self, expr: ExprId) -> String {
        let source = &self.text[self.tree.range(expr)];
        let is_closed = matches!(
            self.tree.kind(expr),
            Expr::Name(_)
                | Expr::Literal(_)
                | Expr::List(_)
                | Expr::Array(_)
                | Expr::Field { .. }
                | Expr::Construct { argument: None, .. }
        );
        let is_atom = (is_closed && !source.starts_with(['-', '+']))
            || self.tree.body().parenthesised.values().any(|&it| it == self.tree.range(expr));
        if is_atom { source.to_owned() } else { format!("({source})") }
    }

    /// Replaces `range`, naming the new text if that is short, and else saying `otherwise`.
    fn rewrite(&self, range: TextRange, new: String, otherwise: &str) -> Proposal {
        let is_short = new.len() <= 48 && !new.contains(['\n', '\r']);
        let old = &self.text[range];
        (
            if is_short && !old.contains(['\n', '\r']) {
                format!("write `{new}` for `{old}`")
            } else {
                otherwise.to_owned()
            },
            vec![(range, new)],
        )
    }

    /// The operator and the operands of `a + b` or of `a :: b`.
    fn binary(&self, expr: ExprId) -> Option<(TextRange, ExprId, ExprId)> {
        match (self.tree.kind(expr), &self.tree.children(expr)[..]) {
            (Expr::Apply { .. }, &[operator, left, right]) if self.tree.is_infix(expr) => {
                Some((self.tree.range(operator), left, right))
            }
            (Expr::Construct { constructor, .. }, &[left, right])
                if self.tree.body().paths[*constructor].name == "::" =>
            {
                Some((self.tree.body().paths[*constructor].range, left, right))
            }
            _ => None,
        }
    }

    fn rearrangements(&self, expr: ExprId) -> Vec<Proposal> {
        if let Some((operator, left, right)) = self.binary(expr) {
            return self.of_operator(expr, operator, left, right);
        }
        let range = self.tree.range(expr);
        let joined =
            |parts: &[ExprId], between: &str| Vec::from_iter(parts.iter().map(|&it| self.source(it))).join(between);
        match self.tree.kind(expr) {
            Expr::Apply { function, arguments } if &self.text[self.tree.range(*function)] == "!" => {
                // Before a `bool` it negates, as in other languages.
                if self.tree.class(arguments[0]) == Some(Class::Bool) {
                    return Vec::new();
                }
                vec![self.rewrite(range, self.source(arguments[0]).to_owned(), "remove the `!`")]
            }
            Expr::Apply { function, arguments } if !self.tree.range(*function).is_empty() => {
                self.of_call(*function, arguments)
            }
            Expr::List(elements)
                if let [only] = elements[..]
                    && let Expr::Tuple(parts) = self.tree.kind(only)
                    && !self.tree.body().parenthesised.values().any(|&it| it == self.tree.range(only)) =>
            {
                vec![self.rewrite(range, format!("[{}]", joined(parts, "; ")), "separate the elements with `;`")]
            }
            Expr::Sequence(steps) if self.written(expr) != range => {
                vec![self.rewrite(range, joined(steps, ", "), "separate the parts with `,`")]
            }
            Expr::If { else_branch: None, .. } => {
                vec![(
                    "add an `else` branch".to_owned(),
                    vec![(TextRange::empty(range.end()), " else failwith \"to do\"".to_owned())],
                )]
            }
            // A function that calls itself without `rec` may reach an earlier one of its name.
            Expr::Name(_) => Vec::from_iter(self.rewriter.add_rec(range, &self.text[range])),
            _ => Vec::new(),
        }
    }

    fn of_operator(&self, expr: ExprId, operator: TextRange, left: ExprId, right: ExprId) -> Vec<Proposal> {
        let (name, range, mut proposals) = (&self.text[operator], self.tree.range(expr), Vec::new());
        // In `f n-1` and `f -1`, the operator takes the whole call as its operand.
        let last_operand =
            |&expr: &ExprId| self.binary(expr).filter(|_| self.written(expr) == self.tree.range(expr)).map(|it| it.2);
        let before = std::iter::successors(Some(left), last_operand).last().unwrap_or(left);
        let is_bare = self.written(before) == self.tree.range(before);
        let argument = if let Expr::Apply { arguments, .. } = self.tree.kind(before) { arguments.last() } else { None };
        let is_sign = matches!(name, "-" | "-.")
            && self.written(right).start() == operator.end()
            && self.written(left).end() < operator.start();
        let starts = is_sign
            .then_some(operator.start())
            .into_iter()
            .chain(argument.filter(|_| is_bare).map(|&it| self.written(it).start()));
        let ends = [self.written(right).end()].into_iter().chain(match self.tree.kind(right) {
            Expr::Apply { function, .. }
                if self.binary(right).is_none() && self.written(right) == self.tree.range(right) =>
            {
                Some(self.written(*function).end())
            }
            _ => None,
        });
        for operand in starts.flat_map(|start| ends.clone().map(move |end| TextRange::new(start, end))) {
            proposals.push(self.rewrite(
                operand,
                format!("({})", &self.text[operand]),
                "put the argument in parentheses",
            ));
        }

        // Where `@` would check too, it makes a function on lists of lists, which is seldom meant.
        if name == "::" {
            let appended = format!("{} @ [{}]", self.source(left), self.source(right));
            proposals.push(self.rewrite(range, appended, "append the element with `@ […]`"));
        }
        let is_condition = |parent: ExprId| matches!(self.tree.kind(parent), Expr::If { condition, .. } | Expr::While { condition, .. } if *condition == expr);
        let is_comparison = self.tree.parent(expr).is_some_and(is_condition);
        let others = CONFUSIONS.iter().filter(|(written, _)| *written == name).flat_map(|(_, others)| others.iter());
        for other in others.filter(|&&other| other != "=" || is_comparison) {
            proposals.push((format!("write `{other}` for `{name}`"), vec![(operator, (*other).to_owned())]));
            proposals.extend(self.throughout(expr, name, other));
        }
        proposals.extend(self.in_floats(expr, false));
        if name == "::" {
            let swapped = format!("{} :: {}", self.atom(right), self.atom(left));
            proposals.push(("put the element at the front of the list".to_owned(), vec![(range, swapped)]));
        }
        proposals
    }

    /// Works out the formula around `expr` in floats, converting each integer in it, so that no fraction is lost.
    fn in_floats(&self, expr: ExprId, needs_float: bool) -> Option<Proposal> {
        let arithmetic = |expr: ExprId| {
            let is_arithmetic =
                |operator: TextRange| matches!(self.text[operator].trim_end_matches('.'), "+" | "-" | "*" | "/" | "**");
            self.binary(expr).filter(|&(operator, ..)| is_arithmetic(operator))
        };
        let mut waiting = vec![self.tree.ancestors(expr).take_while(|&it| arithmetic(it).is_some()).last()?];
        let mut edits = Vec::new();
        let mut has_float = needs_float;
        while let Some(next) = waiting.pop() {
            if let Some((operator, left, right)) = arithmetic(next) {
                if !matches!(&self.text[operator], "+" | "-" | "*" | "/") {
                    has_float = true;
                } else {
                    edits.push((TextRange::empty(operator.end()), ".".to_owned()));
                }
                waiting.extend([left, right]);
            } else if let Expr::Literal(Literal::Int(value)) = self.tree.kind(next) {
                edits.push((self.tree.range(next), format!("{value}.0")));
            } else if self.tree.class(next) == Some(Class::Int) {
                edits.push((self.written(next), format!("float_of_int {}", self.atom(next))));
            } else {
                has_float |= self.tree.class(next) == Some(Class::Float);
            }
        }
        edits.sort_by_key(|(range, _)| (range.start(), range.end()));
        (has_float && edits.len() > 1)
            .then(|| ("convert the integers to floats, and use `+.` and its like".to_owned(), edits))
    }

    /// Makes the same change in all of the formula around `expr`.
    fn throughout(&self, expr: ExprId, old: &str, new: &str) -> Option<Proposal> {
        let (to_floats, to_ints) = (new.strip_suffix('.') == Some(old), old.strip_suffix('.') == Some(new));
        let replacement = |name: &str| match name {
            "+" | "-" | "*" | "/" if to_floats => Some(format!("{name}.")),
            "+." | "-." | "*." if to_ints => Some(name[..1].to_owned()),
            _ => (name == old).then(|| new.to_owned()),
        };
        let part = |expr: ExprId| {
            self.binary(expr)
                .and_then(|(operator, left, right)| Some((operator, replacement(&self.text[operator])?, [left, right])))
        };
        let (mut waiting, mut edits) =
            (Vec::from_iter(self.tree.ancestors(expr).take_while(|&it| part(it).is_some()).last()), Vec::new());
        while let Some(next) = waiting.pop() {
            if let Some((operator, new, operands)) = part(next) {
                edits.push((operator, new));
                waiting.extend(operands);
            } else if let (Expr::Literal(Literal::Int(value)), true) = (self.tree.kind(next), to_floats) {
                edits.push((self.tree.range(next), format!("{value}.0")));
            }
        }
        edits.sort_by_key(|(range, _)| range.start());
        let what = match (to_floats, to_ints) {
            (true, _) => "use the operators and numbers of floats throughout, such as `+.` and `1.0`".to_owned(),
            (_, true) => "use the operators of integers throughout, without the `.`".to_owned(),
            _ => format!("write `{new}` for each `{old}`"),
        };
        (edits.len() > 1).then_some((what, edits))
    }

    fn of_call(&self, function: ExprId, arguments: &[ExprId]) -> Vec<Proposal> {
        let span = |parts: &[ExprId]| self.written(parts[0]).cover(self.written(parts[parts.len() - 1]));
        let mut proposals = Vec::new();
        if arguments.len() > 5 || self.written(function).end() > self.written(arguments[0]).start() {
            return proposals;
        }
        let gap = if self.written(function).end() == span(arguments).start() { " " } else { "" };
        for &argument in arguments {
            if let Expr::Tuple(parts) = self.tree.kind(argument) {
                let spread = Vec::from_iter(parts.iter().map(|&part| self.atom(part))).join(" ");
                proposals.push(self.rewrite(
                    self.written(argument),
                    format!("{gap}{spread}"),
                    "pass the arguments one by one, not as a tuple",
                ));
            }
        }
        for (first, last) in
            (0..arguments.len()).flat_map(|first| (first + 1..arguments.len()).map(move |last| (first, last)))
        {
            let (run, range) = (&arguments[first..=last], span(&arguments[first..=last]));
            let tuple = Vec::from_iter(run.iter().map(|&it| self.source(it))).join(", ");
            let mut swapped = Vec::from_iter(run.iter().map(|&it| self.source(it)));
            swapped.swap(0, last - first);
            // A call that is left short of arguments may check, but only hides the mistake.
            if arguments.len() - (last - first) >= self.parameters(function).len() {
                proposals.push(self.rewrite(
                    range,
                    format!("({})", &self.text[range]),
                    "put the inner call in parentheses",
                ));
                proposals.push(self.rewrite(range, format!("({tuple})"), "pass the arguments as one tuple"));
            }
            proposals.push(self.rewrite(
                range,
                format!("{}{}", if first == 0 { gap } else { "" }, swapped.join(" ")),
                "swap the arguments",
            ));
        }
        proposals
    }

    /// What turns the expression into what is needed in its place.
    fn conversions(&self, expr: ExprId, verdict: &Verdict) -> Vec<Proposal> {
        let (range, source, atom) = (self.written(expr), self.source(expr), self.atom(expr));
        let is_argument = self.tree.parent(expr).is_some_and(|parent| {
            matches!(self.tree.kind(parent), Expr::Apply { .. } | Expr::Construct { .. })
                && self.binary(parent).is_none()
        });
        let call = |text: String| if is_argument { format!("({text})") } else { text };
        let through = |function: &str| call(format!("{function} {atom}"));
        let callee = self.tree.parent(expr).and_then(|parent| match self.tree.kind(parent) {
            Expr::Apply { function, arguments } if arguments.contains(&expr) => {
                Some(&self.text[self.tree.range(*function)])
            }
            _ => None,
        });
        let is_division = |part: ExprId| self.binary(part).is_some_and(|(operator, ..)| &self.text[operator] == "/");
        // Converting a quotient would come too late for its fraction.
        if verdict.needed.class == Class::Float && self.tree.descendants(expr).any(is_division) {
            return Vec::from_iter(self.in_floats(expr, true));
        }
        let news = match (verdict.found.class, verdict.needed.class, self.tree.kind(expr)) {
            (Class::Int, Class::Float, Expr::Literal(Literal::Int(value @ 0..))) => vec![format!("{value}.0")],
            (Class::Int, Class::Float, _) => vec![through("float_of_int")],
            // In a formula or of a literal, `int_of_float` would drop a fraction that was meant.
            (Class::Float, Class::Int, Expr::Literal(_)) => Vec::new(),
            (Class::Float, Class::Int, _) if is_argument && callee != Some("print_int") => {
                vec![through("int_of_float")]
            }
            (Class::Int, Class::Text, _) if callee.is_some() => vec![through("string_of_int")],
            (Class::Text, Class::Text, Expr::Literal(Literal::Char(_))) => vec![source.replace('\'', "\"")],
            (Class::Text, Class::Text, Expr::Literal(Literal::String(_))) => vec![source.replace('"', "'")],
            (Class::Function, ..) if self.parameters(expr).first() == Some(&Class::Unit) => {
                vec![call(format!("{atom} ()"))]
            }
            (Class::Function, ..) => Vec::new(),
            (Class::List, _, Expr::List(elements)) if elements.len() == 1 => vec![self.atom(elements[0])],
            (Class::Other, _, Expr::Name(_) | Expr::Field { .. }) => vec![format!(
                "{}!{source}",
                if self.text[..range.start().into()].ends_with([' ', '(', '[', '\n']) { "" } else { " " }
            )],
            (_, Class::List, Expr::Let { .. } | Expr::Match { .. } | Expr::If { .. } | Expr::List(_)) => Vec::new(),
            (_, Class::List, _) => vec![format!("[{}]", &self.text[self.tree.range(expr)])],
            // A new reference that is set or read at once is lost.
            (_, Class::Other, _) if matches!(callee, Some(":=" | "!" | "incr" | "decr")) => Vec::new(),
            (_, Class::Other, _) if callee == Some("=") => vec![through("Some")],
            // A function that needs a `bool ref` more likely has `!` for `not`.
            (Class::Bool, Class::Other, _) if callee.is_some() => vec![through("Some")],
            (_, Class::Other, _) => vec![through("ref"), through("Some")],
            _ => Vec::new(),
        };
        news.into_iter().map(|new| self.rewrite(range, new, "convert the value")).collect()
    }
}
