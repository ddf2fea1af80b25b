//! What a toplevel asks of an FL document that grows by one phrase at a time.

use std::sync::Arc;

use cutaway_lowering::{Passes, Program, ProgramUnit, Stage};
use cutaway_syntax::fl::{Dialect, ast};
use cutaway_syntax::{AstNode, ParsedFile, SyntaxError, SyntaxKind, TextRange, TextSize};

use crate::db::Item;
use crate::{Diagnostic, Linked, NotCompilable, Snapshot, fl};

/// Whether the lines are a whole phrase: they end in `;;`, or are one line that no further line could be meant for.
pub fn is_whole_phrase(text: &str) -> bool {
    let parsed = ParsedFile::new(Dialect::Fl.grammar(), text.to_owned());
    let items = || (0..parsed.item_count()).map(|index| parsed.item(index));
    let mut last = None;
    items().for_each(|item| item.for_each_token(|kind, _| last = Some(kind).filter(|kind| !kind.is_trivia()).or(last)));
    let errors = || items().flat_map(|item| item.errors());
    if errors().any(|error| error.message.ends_with("is never closed") && error.message.starts_with("this ")) {
        return false;
    }
    // An error that stays the same whatever follows is the line's own.
    let is_mistaken = |error: &SyntaxError| {
        let longer = ParsedFile::new(Dialect::Fl.grammar(), format!("{} ;;", text.trim_end()));
        (0..longer.item_count()).any(|index| longer.item(index).errors().contains(error)) && error.related.is_none()
    };
    match last {
        None | Some(SyntaxKind::SemiSemi) => true,
        Some(SyntaxKind::Semi) => false,
        Some(_) => text.lines().count() == 1 && errors().next().is_none_or(is_mistaken),
    }
}

impl Snapshot {
    /// The Core that runs the items after `start`, and prints each one's answer. It begins with the library items
    /// that they need, other than those in `loaded`.
    pub fn link_phrase(&self, start: TextSize, loaded: &[Item], file_name: &str) -> Result<Linked, NotCompilable> {
        if let Some(error) = self.diagnostics().into_iter().find(Diagnostic::is_error) {
            return Err(NotCompilable::Error(Box::new(error)));
        }
        let phrase = self.items_in(TextRange::new(start, TextSize::of(self.parsed().text()))).map(|(item, _)| item);
        let phrase: Vec<_> = phrase.filter(|&item| self.locate(item).1.end() > start).collect();
        let own = fl::answered(self.db(), self.file(), &phrase).ok_or(NotCompilable::UsesBrokenDefinition)?;
        let (mut library, mut seen) = (Vec::new(), loaded.iter().copied().collect());
        own.iter().for_each(|(_, code)| self.add_library_items(code, &mut seen, &mut library));

        let mut linked = Linked { program: Program::default(), items: Vec::new() };
        let mut add = |item: Item, code, is_library| {
            linked.program.units.push(ProgramUnit { code, is_library, locations: self.locations(item, file_name) });
            linked.items.push(item);
        };
        for item in library {
            self.lowered(item, Stage::Core, Passes::NONE)?.into_iter().for_each(|code| add(item, code, true));
        }
        for (item, code) in own {
            add(item, Arc::new(cutaway_lowering::lower(&code.unit, Stage::Core, Passes::NONE)), false);
        }
        Ok(linked)
    }

    /// Where the item's `let` and its bindings stand in the file, if it is such a definition.
    pub fn let_definition(&self, item: Item) -> Option<TextRange> {
        let ast::Item::Let(definition) = ast::Item::in_root(&item.source(self.db()).syntax.root())? else {
            return None;
        };
        Some(definition.syntax().text_range() + self.locate(item).1.start())
    }
}
