//! Operators that run together, and those of other languages.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::{SyntaxNode, TextRange, TextSize};

use super::layout::ends_expression;
use super::{Evidence, Reading, Slip, together_and_apart};
use crate::blame::Class;
use crate::fl::hir::Expr;
use crate::fl::inference::trial::sketch;

/// What is written, what may be meant by it, and what that does.
const FOREIGN: &[(&str, &str, &str)] = &[
    ("=/=", "<>", "tests for inequality"),
    ("/=", "<>", "tests for inequality"),
    ("!==", "<>", "tests for inequality"),
    ("~=", "<>", "tests for inequality"),
    ("><", "<>", "tests for inequality"),
    ("===", "=", "tests for equality"),
    ("=:=", "=", "tests for equality"),
    ("=<", "<=", "is at most"),
    ("=>", "->", "follows a pattern"),
    ("=>", ">=", "is at least"),
    ("%", "mod", "gives the remainder"),
    ("//", "/", "divides integers"),
    ("<<", "lsl", "shifts left"),
    (">>", "asr", "shifts right"),
    ("++", "@", "joins lists"),
    ("++", "^", "joins strings"),
    ("elif", "else if", "starts a further test"),
    ("elseif", "else if", "starts a further test"),
    ("elsif", "else if", "starts a further test"),
];

/// Marks of the language that are written in each other's place, where the parser then stops.
const MISPLACED: &[(&str, &str, &str)] = &[
    ("=", "->", "follows a pattern or the parameters of `fun`"),
    ("->", "=", "follows the parameters of a `let`"),
    ("==", "=", "gives a name its value"),
    (":=", "=", "gives a name its value"),
    ("and", "&&", "joins two conditions"),
];

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    let mut readings = Vec::new();
    let mut tried = Vec::new();
    for token in evidence.layout.indices() {
        let word = evidence.word(token);
        let is_operator = matches!(evidence.layout.kind(token), InfixOp | PrefixOp | LeftArrow);
        let is_foreign = FOREIGN.iter().any(|&(foreign, ..)| foreign == word);
        if !(is_operator || is_foreign) || tried.contains(&word) {
            continue;
        }
        let is_wrong = match evidence.stuck_at {
            Some(stuck) => is_foreign || stuck == token,
            None => evidence.is_unbound(token),
        };
        if is_wrong {
            tried.push(word);
            readings.extend(respellings(evidence, token));
        }
    }
    match evidence.stuck_at {
        Some(stuck) => readings.extend(misplaced(evidence, stuck)),
        None => {
            let prefixes = evidence.root.descendants().filter(|node| node.kind() == PrefixExpr);
            readings.extend(prefixes.filter_map(|node| negation(evidence, &node)).map(|slip| vec![slip]));
            readings.extend(powers(evidence));
        }
    }
    readings
}

/// Each rewrites every use of the operator, since all are wrong alike.
fn respellings(evidence: &Evidence<'_>, token: usize) -> Vec<Reading> {
    let word = evidence.word(token);
    let is_mark = evidence.layout.kind(token) == LeftArrow;
    let uses = evidence.layout.indices().filter(|&other| other == token || (evidence.word(other) == word && !is_mark));
    let uses = Vec::from_iter(uses);
    let mut readings: Vec<Reading> = Vec::new();
    for &(_, meant, purpose) in FOREIGN.iter().filter(|&&(foreign, ..)| foreign == word) {
        let message = format!("there is no `{word}`: it is `{meant}` that {purpose}");
        readings.push(uses.iter().map(|&other| replacing(evidence, other, meant, &message)).collect());
    }
    let parts = ["-.", "-", "!"].into_iter().find_map(|prefix| Some((word.strip_suffix(prefix)?, prefix)));
    if let Some((infix, prefix)) = parts.filter(|(infix, _)| !infix.is_empty()) {
        readings.push(uses.iter().map(|&other| parting(evidence, other, infix, prefix)).collect());
    }
    if word == "+=" {
        readings.push(uses.iter().filter_map(|&other| increment(evidence, other)).collect());
    }
    readings
}

/// A space, unless the text has one at `offset` or just before it.
fn gap(evidence: &Evidence<'_>, offset: TextSize) -> &'static str {
    let (before, after) = evidence.text.split_at(offset.into());
    if before.ends_with(char::is_whitespace) || after.starts_with(char::is_whitespace) { "" } else { " " }
}

fn replacing(evidence: &Evidence<'_>, token: usize, meant: &str, message: &str) -> Slip {
    let range = evidence.layout.range(token);
    let spaced = format!("{}{meant}{}", gap(evidence, range.start()), gap(evidence, range.end()));
    Slip::new(range, message, format!("write `{meant}`"), vec![(range, spaced)])
}

fn parting(evidence: &Evidence<'_>, token: usize, infix: &str, prefix: &str) -> Slip {
    let range = evidence.layout.range(token);
    let message = format!("`{infix}` and `{prefix}` run together, so they are read as one operator, `{infix}{prefix}`");
    let spaced = format!("{}{infix} {prefix}", gap(evidence, range.start()));
    Slip::new(range, message, format!("put a space between `{infix}` and `{prefix}`"), vec![(range, spaced)])
}

fn increment(evidence: &Evidence<'_>, token: usize) -> Option<Slip> {
    let layout = &evidence.layout;
    if layout.kind_before(token) != Ident || layout.kind_before(token - 1) == Dot {
        return None;
    }
    let meant = format!(":= !{} +", evidence.word(token - 1));
    Some(replacing(evidence, token, &meant, "there is no `+=`: a reference is read with `!` and set with `:=`"))
}

fn misplaced(evidence: &Evidence<'_>, stuck: usize) -> Vec<Reading> {
    let word = evidence.word(stuck);
    let reading = |&(_, meant, purpose): &(&str, &str, &str)| {
        vec![replacing(evidence, stuck, meant, &format!("`{word}` cannot stand here: it is `{meant}` that {purpose}"))]
    };
    MISPLACED.iter().filter(|&&(written, ..)| written == word).map(reading).collect()
}

/// `!` for `not`.
fn negation(evidence: &Evidence<'_>, prefixed: &SyntaxNode) -> Option<Slip> {
    let layout = &evidence.layout;
    let bang = layout.index_at(prefixed.text_range().start());
    if evidence.word(bang) != "!" {
        return None;
    }
    let parent = prefixed.parent()?;
    let is_callee = parent.kind() == ApplyExpr && prefixed.prev_sibling().is_none();
    // `!` binds tighter than an application or a field, where the `not` that was meant takes them whole.
    let mut negated = prefixed.clone();
    if is_callee || matches!(parent.kind(), FieldExpr | IndexExpr) && prefixed.prev_sibling().is_none() {
        negated = parent;
    }
    let range = negated.text_range();
    // What is assigned to is a reference that lacks its `ref`.
    let is_assigned =
        |other: usize| layout.kind(other + 1) == ColonEq && evidence.word(other) == evidence.word(bang + 1);
    if !evidence.errors().any(|error| range.contains_range(error.range)) || layout.indices().any(is_assigned) {
        return None;
    }
    let is_operand = matches!(negated.parent()?.kind(), ApplyExpr | AssertExpr | LazyExpr);
    let mut before = format!("{}not ", if is_operand { "(" } else { "" });
    let mut after = if is_operand { ")" } else { "" }.to_owned();
    if is_callee {
        before.push('(');
        after.push(')');
    }
    if ends_word(evidence, layout.range(bang)) {
        before.insert(0, ' ');
    }
    let mut fix = vec![(TextRange::new(range.start(), layout.range(bang + 1).start()), before)];
    if !after.is_empty() {
        fix.push((TextRange::empty(range.end()), after));
    }
    Some(Slip::new(layout.range(bang), "`!` reads a reference: it is `not` that negates", "write `not`", fix))
}

/// Whether a word comes just before the range, as in `if!x`.
fn ends_word(evidence: &Evidence<'_>, range: TextRange) -> bool {
    evidence.text[..range.start().into()].ends_with(char::is_alphanumeric)
}

/// Each `^` that has a number beside it.
fn powers(evidence: &Evidence<'_>) -> Vec<Reading> {
    let layout = &evidence.layout;
    let is_number = |kind| matches!(kind, Int | Float);
    let between_numbers = between_numbers(evidence);
    let is_power = |&token: &usize| {
        let has_literal = is_number(layout.kind_before(token)) || is_number(layout.kind(token + 1));
        evidence.word(token) == "^" && (has_literal || between_numbers.contains(&layout.range(token)))
    };
    let carets = Vec::from_iter(layout.indices().filter(is_power));
    let of_integers = carets.iter().map(|&caret| integer_power(evidence, caret)).collect();
    let of_floats = carets.iter().map(|&caret| float_power(evidence, caret)).collect();
    [together_and_apart(of_integers), together_and_apart(of_floats)].concat()
}

/// The ranges of the operators whose operands are both numbers.
fn between_numbers(evidence: &Evidence<'_>) -> Vec<TextRange> {
    let inferred = evidence.inferred;
    let is_number = |&operand| {
        let class = inferred.expr_types.get(operand).map(|&ty| sketch(&inferred.table, ty).class);
        matches!(class, Some(Class::Int | Class::Float))
    };
    let operators = inferred.body.exprs.values().filter_map(|expr| match &expr.kind {
        Expr::Apply { function, arguments } if arguments.iter().all(is_number) => {
            Some(inferred.body.exprs[*function].range)
        }
        _ => None,
    });
    operators.collect()
}

const NOT_A_POWER: &str = "`^` joins strings, and does not raise to a power";

fn integer_power(evidence: &Evidence<'_>, caret: usize) -> Slip {
    let layout = &evidence.layout;
    let range = layout.range(caret);
    let outside = layout.kind_before(caret.saturating_sub(1));
    let has_plain_base =
        layout.kind_before(caret) == Ident && !ends_expression(outside) && !matches!(outside, Dot | PrefixOp);
    if has_plain_base && layout.kind(caret + 1) == Int && evidence.word(caret + 1) == "2" {
        let product = format!("{0} * {0}", evidence.word(caret - 1));
        let written = if outside == InfixOp && matches!(evidence.word(caret - 2), "/" | "mod") {
            format!("({product})")
        } else {
            product.clone()
        };
        let whole = layout.range(caret - 1).cover(layout.range(caret + 1));
        return Slip::new(range, NOT_A_POWER, format!("write `{product}`"), vec![(whole, written)]);
    }
    let advice = "integers have no operator for a power: multiply, or use `**` on floats";
    // `lsl` has the type and the precedence that such an operator would.
    Slip { stand_in: Some(vec![(range, " lsl ".to_owned())]), ..Slip::new(range, NOT_A_POWER, advice, Vec::new()) }
}

fn float_power(evidence: &Evidence<'_>, caret: usize) -> Slip {
    let layout = &evidence.layout;
    let mut slip = replacing(evidence, caret, "**", NOT_A_POWER);
    let is_digits =
        |token: usize| layout.kind(token) == Int && evidence.word(token).bytes().all(|byte| byte.is_ascii_digit());
    if caret > 0 && is_digits(caret - 1) {
        slip.fix.insert(0, layout.after(caret - 1, ".0"));
    }
    if is_digits(caret + 1) {
        slip.fix.push(layout.after(caret + 1, ".0"));
    }
    slip
}
