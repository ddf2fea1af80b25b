//! The function that is being applied at the cursor, and which of its arguments is being written.

use cutaway_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::completion::site;
use super::draft::Draft;
use super::names::Fitting;
use crate::Call;
use crate::cursor::Cursor;
use crate::db::Db;
use crate::fl::display::{Printer, READABLE, value_name};
use crate::fl::hir::{Expr, Path};
use crate::fl::inference::Inferred;
use crate::fl::resolve::Resolution;
use crate::types::{Builtin, Head, Ty};

/// Bounds the label of a function with thousands of parameters.
const MAX_PARAMETERS: usize = 64;

pub(in crate::fl) fn call(db: &dyn Db, cursor: Cursor<'_>) -> Option<Call> {
    let before = cursor.line_before(cursor.offset).chars().next_back()?;
    let after = cursor.parsed.text()[cursor.offset.into()..].chars().next();
    let is_gap = before.is_whitespace() || "([,;".contains(before);
    let is_empty = after.is_none_or(|after| after.is_whitespace() || ")],;".contains(after));
    // A hole stands for the argument that has yet to be written.
    let draft = Draft::at(db, cursor, TextRange::empty(cursor.offset), if is_gap && is_empty { "_" } else { "" })?;
    let offset = if is_gap { draft.offset } else { draft.offset.checked_sub(1.into())? };
    let token = draft.token(TextRange::at(offset, 1.into())).filter(|token| token.kind() != SyntaxKind::Comment)?;
    let mut applications = token.parent_ancestors().filter(|node| node.kind() == SyntaxKind::ApplyExpr).peekable();
    applications.peek()?;
    let inferred = draft.infer(db, |_| {});
    let mut fitting = Fitting::new(db, draft.item, &inferred);
    applications.find_map(|application| describe(db, &draft, &inferred, &mut fitting, &application, offset))
}

fn describe(
    db: &dyn Db,
    draft: &Draft,
    inferred: &Inferred,
    fitting: &mut Fitting<'_>,
    application: &SyntaxNode,
    offset: TextSize,
) -> Option<Call> {
    let body = &inferred.body;
    let mut active =
        application.children().take_while(|part| part.text_range().end() <= offset).count().checked_sub(1)?;
    let expr = body.exprs.values().find(|expr| {
        expr.range == application.text_range() && matches!(expr.kind, Expr::Apply { .. } | Expr::Construct { .. })
    })?;
    let (path, here) = match expr.kind {
        Expr::Construct { constructor, .. } => (Some(constructor), None),
        Expr::Apply { function, .. } => match body.exprs[function].kind {
            Expr::Name(path) | Expr::Field { field: path, .. } => (Some(path), inferred.expr_types.get(function)),
            _ => (None, inferred.expr_types.get(function)),
        },
        _ => return None,
    };
    let meaning = path.and_then(|path| inferred.resolutions.get(path).copied());
    let general = meaning.and_then(|meaning| fitting.type_of(meaning));
    let table = &fitting.table;
    let split = |mut result: Ty| {
        let mut parameters = Vec::new();
        while let Some(&[parameter, rest]) = table.arguments_of(result, Head::Arrow)
            && parameters.len() < MAX_PARAMETERS
        {
            parameters.push(parameter);
            result = rest;
        }
        (parameters, result)
    };
    // The type here is the better one only for a field, whose own is in terms of its record's parameters.
    let is_field = matches!(meaning, Some(Resolution::Field(..)));
    let (mut parameters, mut result) = split(general.filter(|_| !is_field).or(here.copied())?);
    // Earlier arguments may make the result a function too, as a format does. An argument too many does that as well,
    // for a result that can be anything, and then nothing is known of its type.
    if let Some((all, last_result)) = here.map(|&here| split(here))
        && all.len() > parameters.len()
    {
        let takes_format = parameters.iter().any(|&it| table.arguments_of(it, Builtin::Format).is_some());
        let is_known = all.get(active).is_some_and(|&it| !fitting.is_open(it));
        if is_known && (takes_format || active >= parameters.len()) {
            parameters = all;
            result = last_result;
        }
    }
    let mut separator = " -> ";
    if let Expr::Construct { argument: Some(argument), .. } = expr.kind
        && meaning?.constructor(db).is_some_and(|constructor| constructor.arity() > 1)
    {
        (parameters, separator) = (table.arguments_of(*parameters.first()?, Head::Tuple)?.to_vec(), " * ");
        if let Expr::Tuple(parts) = &body.exprs[argument].kind {
            active =
                parts.iter().take_while(|&&part| body.exprs[part].range.end() <= offset).count().min(parts.len() - 1);
        }
    }
    if active >= parameters.len() {
        return None;
    }

    let mut label = path.map(|path| format!("{} : ", written(&body.paths[path]))).unwrap_or_default();
    let (mut printer, mut ranges) = (Printer::new(db, table, READABLE), Vec::new());
    for (index, &parameter) in parameters.iter().enumerate() {
        label += if index > 0 { separator } else { "" };
        let text = if separator == " * " { printer.arguments(&[parameter]) } else { printer.parameter(parameter) };
        ranges.push(TextRange::at(TextSize::of(&label), TextSize::of(&text)));
        label += &text;
    }
    label += &format!(" -> {}", printer.print(result));
    let definition = meaning.and_then(|meaning| site(db, draft, inferred, meaning));
    Some(Call { label, parameters: ranges, active, definition })
}

fn written(path: &Path) -> String {
    let name = value_name(&path.name);
    path.module.as_ref().map_or(name.clone(), |module| format!("{module}.{name}"))
}
