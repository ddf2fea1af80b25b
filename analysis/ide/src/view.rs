//! The code of a function, or of the whole file, at one stage of the compiler; and the views that are a language's own.

use std::fmt;
use std::str::FromStr;

use cutaway_lowering::{Listing, MAX_VIEW_BYTES, Passes, Program, Stage};
use cutaway_semantics::{Function, Item, Language, NotCompilable, Snapshot, Source};
use cutaway_syntax::{TextRange, TextSize};

/// The name of the stage after `ssa` that is a real processor's code.
pub const NATIVE: &str = "native";

/// What can be shown, by the name that users choose it by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ViewKind {
    Stage(Stage),
    /// A view that only some languages have, such as [`NATIVE`].
    Own(&'static str),
}

impl FromStr for ViewKind {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        if let Some(own) = Language::all().flat_map(Language::views).chain([NATIVE]).find(|&own| own == name) {
            return Ok(Self::Own(own));
        }
        name.parse().map(Self::Stage).map_err(|mut message: String| {
            message += &format!(", {NATIVE}");
            for language in Language::all().filter(|language| language.views().next().is_some()) {
                let views = Vec::from_iter(language.views()).join(", ");
                message += &format!("; .{} files also have {views}", language.extension());
            }
            message
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Selection<'a> {
    /// The whole program. The name is the one that the program reports in its own failures.
    File {
        name: &'a str,
    },
    /// Every item that can be compiled, each on its own.
    Items,
    At(TextSize),
    /// The last function of this name.
    Named(&'a str),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct View {
    pub text: String,
    /// Ranges of the source, each with a range of `text` that came from it.
    pub map: Vec<(TextRange, TextRange)>,
    /// Ranges of `text` to draw the eye to.
    pub marks: Vec<TextRange>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ViewError {
    NoSuchFunction,
    /// The view is another language's.
    NoSuchView(&'static str),
    NotCompilable(NotCompilable),
    TooLarge,
}

impl fmt::Display for ViewError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchFunction => f.write_str("there is no function here"),
            Self::NoSuchView(name) => write!(f, "this language has no view `{name}`"),
            Self::NotCompilable(NotCompilable::Error(error)) => f.write_str(&error.message),
            Self::NotCompilable(NotCompilable::UsesBrokenDefinition) => {
                f.write_str("it uses a definition that has an error")
            }
            Self::NotCompilable(NotCompilable::Refused(reason)) => f.write_str(reason),
            Self::TooLarge => f.write_str("the view would be larger than 64 MiB"),
        }
    }
}

impl From<NotCompilable> for ViewError {
    fn from(cause: NotCompilable) -> Self {
        Self::NotCompilable(cause)
    }
}

impl From<cutaway_lowering::TooLarge> for ViewError {
    fn from(_: cutaway_lowering::TooLarge) -> Self {
        Self::TooLarge
    }
}

impl View {
    /// `start_of` gives the start of a unit's item, if that is in the document.
    fn append(&mut self, listing: Listing, start_of: impl Fn(usize) -> Option<TextSize>) {
        self.text += if self.text.is_empty() { "" } else { "\n" };
        let before = TextSize::of(&self.text);
        self.text += &listing.text;
        self.map.extend(
            listing.map.iter().filter_map(|line| Some((line.source + start_of(line.unit)?, line.view + before))),
        );
    }
}

/// The item at `offset` if it computes anything, with the function there. An item's text starts with the trivia
/// before it, so a place after the end of one item on its last line counts as in that item.
pub(crate) fn item_with_code(snapshot: &Snapshot, offset: TextSize) -> Option<(Item, Option<Function>)> {
    let before = snapshot.parsed().text()[..offset.into()].trim_end_matches([' ', '\t']);
    let offset = if before.ends_with(['\n', '\r']) { offset } else { TextSize::of(before) };
    snapshot.items_in(TextRange::empty(offset)).find_map(|(item, start)| {
        let mut functions = snapshot.functions(item);
        let nearest = functions.iter().position(|function| offset - start <= function.range.end());
        let function = nearest.map(|index| functions.swap_remove(index)).or_else(|| functions.pop());
        (function.is_some() || snapshot.has_code(item)).then_some((item, function))
    })
}

/// The source of what a view at `offset` shows: the function there, or else its item without the trivia around it.
pub fn shown_range(snapshot: &Snapshot, offset: TextSize) -> Option<TextRange> {
    let (item, function) = item_with_code(snapshot, offset)?;
    let whole = snapshot.locate(item).1;
    let within_item = function.map(|function| function.range).or_else(|| {
        let root = snapshot.parsed().item(snapshot.parsed().item_at(whole.end())?).root();
        let tokens = root.descendants_with_tokens().filter_map(|element| element.into_token());
        tokens.filter(|token| !token.kind().is_trivia()).map(|token| token.text_range()).reduce(TextRange::cover)
    })?;
    Some(within_item + whole.start())
}

/// The name of the function that a view at `offset` shows, or else the first name that its item defines.
pub fn shown_name(snapshot: &Snapshot, offset: TextSize) -> Option<String> {
    let (item, function) = item_with_code(snapshot, offset)?;
    if let Some(function) = function {
        return Some(function.name.to_string());
    }
    let outlined = snapshot.definitions(item).into_iter().filter(|definition| definition.extent.is_some());
    Some(outlined.min_by_key(|definition| definition.range.start())?.name.to_string())
}

pub fn view(snapshot: &Snapshot, selection: Selection<'_>, stage: Stage, passes: Passes) -> Result<View, ViewError> {
    let start_of = |item: Item| start_in_document(snapshot, item);
    let mut view = View::default();
    let Some((item, function)) = selected(snapshot, selection)? else {
        if let Selection::File { name } = selection {
            let linked = snapshot.link(stage, passes, name)?;
            view.append(linked.program.show()?, |unit| start_of(linked.items[unit]));
            return Ok(view);
        }
        for item in snapshot.items() {
            if let Ok(Some(code)) = snapshot.lowered(item, stage, passes) {
                view.append(code.show(None)?, |_| start_of(item));
            }
            if view.text.len() > MAX_VIEW_BYTES {
                return Err(ViewError::TooLarge);
            }
        }
        return Ok(view);
    };
    let code = snapshot.lowered(item, stage, passes)?.ok_or(ViewError::NoSuchFunction)?;
    view.append(code.show(function.and_then(|function| function.global).as_deref())?, |_| start_of(item));
    Ok(view)
}

/// A part of a program: the index of a unit, and perhaps the name of one of its functions.
type Part<'a> = (usize, Option<&'a str>);

/// The view [`NATIVE`]. `show` makes it from a program at the stage `ssa`, of which it may be given one part.
pub fn native_view(
    snapshot: &Snapshot,
    selection: Selection<'_>,
    passes: Passes,
    show: impl FnOnce(&Program, Option<Part<'_>>) -> Result<Listing, String>,
) -> Result<View, ViewError> {
    snapshot.require_native_code()?;
    let chosen = selected(snapshot, selection)?;
    if let Some((item, _)) = chosen {
        snapshot.lowered(item, Stage::Ssa, passes)?;
    }
    // The code of one function depends on those that it takes in, and on whether any keeps a continuation.
    let linked = match selection {
        Selection::File { name } => snapshot.link(Stage::Ssa, passes, name)?,
        _ => snapshot.link_compilable(Stage::Ssa, passes)?,
    };
    let part = chosen.as_ref().map(|(item, function)| {
        let unit = linked.items.iter().position(|it| it == item).ok_or(ViewError::NoSuchFunction);
        unit.map(|unit| (unit, function.as_ref().and_then(|function| function.global.as_deref())))
    });
    let listing = show(&linked.program, part.transpose()?).map_err(NotCompilable::Refused)?;
    if listing.text.len() > MAX_VIEW_BYTES {
        return Err(ViewError::TooLarge);
    }
    let mut view = View::default();
    view.append(listing, |unit| start_in_document(snapshot, linked.items[unit]));
    Ok(view)
}

fn start_in_document(snapshot: &Snapshot, item: Item) -> Option<TextSize> {
    match snapshot.locate(item) {
        (Source::Document, range) => Some(range.start()),
        (Source::Library { .. }, _) => None,
    }
}

/// The item that is selected, with its function there. `None` stands for the whole file.
fn selected(snapshot: &Snapshot, selection: Selection<'_>) -> Result<Option<(Item, Option<Function>)>, ViewError> {
    match selection {
        Selection::File { .. } | Selection::Items => return Ok(None),
        Selection::At(offset) => item_with_code(snapshot, offset),
        Selection::Named(name) => {
            let functions =
                snapshot.items().flat_map(|item| snapshot.functions(item).into_iter().map(move |it| (item, it)));
            let is_it = |function: &Function| function.name == name || function.global.as_deref() == Some(name);
            functions.filter(|(_, function)| is_it(function)).last().map(|(item, function)| (item, Some(function)))
        }
    }
    .map(Some)
    .ok_or(ViewError::NoSuchFunction)
}

/// A view that is the language's own, of the whole file.
pub fn own_view(snapshot: &Snapshot, name: &'static str) -> Result<View, ViewError> {
    own_view_of(snapshot, Selection::Items, name)
}

/// A view that is the language's own. Some are of the whole file, whatever is selected.
pub fn own_view_of(snapshot: &Snapshot, selection: Selection<'_>, name: &'static str) -> Result<View, ViewError> {
    let shows_items = snapshot.language().own_views().any(|view| view.name == name && view.action.is_some());
    let item = if shows_items { selected(snapshot, selection)?.map(|(item, _)| item) } else { None };
    let mut view = View::default();
    for line in snapshot.own_view_of(name, item).ok_or(ViewError::NoSuchView(name))?? {
        let in_view = TextRange::at(TextSize::of(&view.text), TextSize::of(&line.text));
        view.map.extend(line.site.map(|site| (site.range + snapshot.locate(site.item).1.start(), in_view)));
        view.marks.extend(line.mark.map(|mark| mark + in_view.start()));
        view.text += &line.text;
        view.text.push('\n');
        if view.text.len() > MAX_VIEW_BYTES {
            return Err(ViewError::TooLarge);
        }
    }
    Ok(view)
}
