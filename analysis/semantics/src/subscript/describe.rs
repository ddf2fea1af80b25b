//! What the editor and `types` say about checked Subscript.

use cutaway_syntax::{ParsedFile, SyntaxKind, TextRange, TextSize};

use super::checker::check;
use super::display::{self, BRIEF, Printer, READABLE, WHOLE};
use super::elaborate::unit_name;
use super::flow::{solution, stack_left_by};
use super::typed::{Command, Kind, walk};
use super::types::Ty;
use crate::db::{Db, File, Item};
use crate::prose::comment_above;
use crate::scope::{file_scope, previous_item};
use crate::{Description, Fix, Function, Hint, HintKind};

pub(super) fn types(db: &dyn Db, file: File) -> Vec<String> {
    let (items, solution) = (file_scope(db, file).items(), solution(db, file));
    let definitions = items.iter().filter_map(|&item| match &check(db, item).commands.last()?.kind {
        Kind::Def(def) => Some(format!("{} : {}", def.name, display::value(solution, &def.ty, WHOLE))),
        _ => None,
    });
    let stack = display::stack(solution, &stack_left_by(db, items.last().copied()), WHOLE);
    definitions.chain([format!("- : {stack}")]).collect()
}

pub(super) fn describe(db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
    let (root, solution) = (item.source(db).syntax.root(), solution(db, item.file(db)));
    let around = root.token_at_offset(root.text_range().contains_inclusive(offset).then_some(offset)?);
    let token = around.filter(|token| !token.kind().is_trivia()).last()?;
    let command = walk(&check(db, item).commands).filter(|it| it.range.contains_range(token.text_range())).last()?;
    let show = |ty: &Ty| display::value(solution, ty, READABLE);
    let signature = match &command.kind {
        Kind::Type(alias) => {
            let signature = format!("type {} = {}", alias.name, show(&alias.ty));
            return Some(Description { explanation: None, range: command.range, signature, details: Vec::new() });
        }
        Kind::Def(def) => format!("{} : {}", def.name, show(&def.ty)),
        Kind::Name(name, _) => format!("{name} : {}", show(command.after.top()?)),
        Kind::Int(value) => format!("{value} : int"),
        Kind::Block(block) => format!("{{ … }} : {}", show(&block.ty)),
        Kind::Fold(ty) => format!("fold_{{ {} }}", show(ty)),
        Kind::Broken => return None,
        _ => token.text().to_owned(),
    };
    let stacks = [("Stack before", &command.before), ("Stack after", &command.after)];
    let details = stacks.map(|(heading, stack)| (heading, display::stack(solution, stack, READABLE))).into();
    Some(Description { explanation: None, range: command.range, signature, details })
}

/// The comment lines right above a top-level definition.
pub(super) fn documentation(file: &ParsedFile, item: usize, name: TextRange) -> Option<String> {
    let root = file.item(item).root();
    let definition = root.last_child()?.children().find(|child| child.kind() == SyntaxKind::Name)?;
    comment_above(file, item, "%").filter(|_| definition.text_range() == name)
}

/// Each inferred annotation, and the stack after the last command of each line.
pub(super) fn hints(db: &dyn Db, item: Item) -> Vec<Hint> {
    let (text, solution) = (item.source(db).syntax.root().to_string(), solution(db, item.file(db)));
    let is_last = file_scope(db, item.file(db)).items().last() == Some(&item);
    let stack_hint = |offset: TextSize, stack: &Ty| {
        let is_blank = |it: char| it.is_whitespace() && !matches!(it, '\n' | '\r');
        let rest = text[offset.into()..].trim_start_matches(is_blank);
        let ends_line = rest.starts_with(['\n', '\r', '%']) || (rest.is_empty() && is_last);
        ends_line.then(|| Hint {
            offset,
            label: format!(" : {}", display::stack(solution, stack, BRIEF)),
            kind: HintKind::Stack,
        })
    };

    // Only this item, whose text starts with the trivia, can tell whether the one before it ended a line.
    let previous = previous_item(db, item);
    let mut hints = Vec::from_iter(previous.and_then(|_| stack_hint(0.into(), &stack_left_by(db, previous))));
    for Command { kind, range, after, .. } in walk(&check(db, item).commands) {
        if let Kind::Block(block) = kind {
            hints.extend(stack_hint(range.start() + TextSize::of('{'), &block.input));
            if block.is_inferred {
                let mut annotation = Printer::new(solution, BRIEF);
                annotation.annotation(&block.input);
                hints.push(Hint { offset: range.end(), label: annotation.finish(), kind: HintKind::Parameter });
            }
        }
        hints.extend(stack_hint(range.end(), after));
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// Writes in the input of the innermost block around `range` that has none.
pub(super) fn write_annotation(db: &dyn Db, item: Item, range: TextRange) -> Option<Fix> {
    let around = walk(&check(db, item).commands).filter_map(|command| match &command.kind {
        Kind::Block(block) if block.is_inferred && command.range.contains_range(range) => Some((command.range, block)),
        _ => None,
    });
    let (range, block) = around.last()?;
    let mut annotation = Printer::new(solution(db, item.file(db)), WHOLE);
    annotation.annotation(&block.input);
    let edits = vec![(TextRange::empty(range.end()), annotation.into_source()?)];
    Some(Fix { title: "Write the block's inferred input".to_owned(), edits })
}

/// Every block. The code of an inner one is shown within that of the outermost.
pub(super) fn functions(db: &dyn Db, item: Item) -> Vec<Function> {
    let (checked, global) = (check(db, item), unit_name(db, item));
    let mut name = checked.definition().map(|definition| definition.name.clone());
    let blocks = walk(&checked.commands).filter(|command| matches!(command.kind, Kind::Block(_)));
    let function = |block: &Command| Function {
        name: name.take().unwrap_or_else(|| "{ … }".into()),
        name_range: TextRange::at(block.range.start(), TextSize::of('{')),
        range: block.range,
        global: Some(global.clone()),
    };
    blocks.map(function).collect()
}
