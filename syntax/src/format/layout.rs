//! Chooses line breaks for nested groups of tokens, in linear time, and places the comments among them.
//!
//! A comment stays on its own line or after its token, and a line that ended after it still does. Comments count for
//! nothing when a line is measured, so a break that the first run puts after one changes no choice of the second.

use super::{Gap, Pieces};

pub(crate) const WIDTH: u64 = 80;

/// Deeper nesting is indented no further, which keeps the output in proportion to the input.
pub(super) const MOST_INDENT: u64 = 60;

/// What stands between two tokens. A number is the indentation of a new line, from the anchor of its group.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Join {
    Tight,
    Space,
    /// A new line unless the whole group fits on one.
    Line(i8),
    /// A new line unless all up to the group's next break fits, and all since its last one did.
    Fill(i8),
    /// A new line unless the start of what follows fits.
    Hug(i8),
    /// Always a new line, after a blank one if the source has any.
    Hard(i8),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    /// The column at which the group starts.
    Column,
    /// The anchor of the group around it, or the indentation of its first line if that is deeper.
    Outer,
}

#[derive(Clone, Copy)]
enum Step {
    Open(Anchor),
    Close,
    /// The gap before a piece.
    Join(Join, u32),
    Piece(u32),
}

/// Takes the pieces of a file in order, with one [`Self::join`] before each [`Self::token`].
pub(crate) struct Layout<'a> {
    pieces: &'a Pieces<'a>,
    steps: Vec<Step>,
    next: usize,
    item_end: usize,
    keeps_comment_spacing: bool,
}

struct Group {
    anchor: u64,
    is_flat: bool,
    /// The line on which the text after its last break began.
    line: usize,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(pieces: &'a Pieces<'a>) -> Self {
        Self { pieces, steps: Vec::new(), next: 0, item_end: 0, keeps_comment_spacing: false }
    }

    pub(crate) fn keeping_comment_spacing(self) -> Self {
        Self { keeps_comment_spacing: true, ..self }
    }

    /// Tells whether the item is to be laid out. One with an error stays as it is.
    pub(crate) fn start_item(&mut self, index: usize) -> bool {
        (self.next, self.item_end) = (self.pieces.items[index].start, self.pieces.items[index].end);
        self.pieces.file.item(index).errors().is_empty()
    }

    /// The indices of the piece that was taken last, and of the item's next one that is not a comment.
    pub(crate) fn neighbours(&self) -> (Option<usize>, Option<usize>) {
        (self.next.checked_sub(1), (self.next..self.item_end).find(|&index| !self.pieces.all[index].kind.is_trivia()))
    }

    pub(crate) fn open(&mut self, anchor: Anchor) {
        self.steps.push(Step::Open(anchor));
    }

    pub(crate) fn close(&mut self) {
        self.steps.push(Step::Close);
    }

    pub(crate) fn token(&mut self) {
        self.steps.push(Step::Piece(self.next as u32));
        self.next += 1;
    }

    /// Joins the next token to the last, taking the comments between them.
    pub(crate) fn join(&mut self, join: Join) {
        let indent = match join {
            Join::Tight | Join::Space => 2,
            Join::Line(indent) | Join::Fill(indent) | Join::Hug(indent) | Join::Hard(indent) => indent,
        };
        self.join_with_comments_at(join, indent);
    }

    pub(crate) fn join_with_comments_at(&mut self, join: Join, indent: i8) {
        let (first, mut has_broken) = (self.next, false);
        while self.next < self.item_end && self.pieces.all[self.next].kind.is_trivia() {
            let starts_line = self.next == 0 || self.pieces.all[self.next].line_ends > 0;
            has_broken |= starts_line;
            self.steps.push(Step::Join(if starts_line { Join::Hard(indent) } else { Join::Space }, self.next as u32));
            self.token();
        }
        if self.next == self.item_end {
            return;
        }
        let join = match join {
            _ if self.next == first => join,
            Join::Line(own) | Join::Hard(own) if self.pieces.all[self.next].line_ends > 0 => Join::Hard(own),
            _ if self.pieces.all[self.next].line_ends > 0 => Join::Hard(indent),
            Join::Tight if !self.pieces.space_before(self.next).is_empty() => Join::Space,
            _ if has_broken && join != Join::Tight => Join::Space,
            _ => join,
        };
        self.steps.push(Step::Join(join, self.next as u32));
    }

    /// More than [`WIDTH`] for what cannot stay on one line.
    fn width(&self, step: Step) -> u64 {
        match step {
            Step::Open(_) | Step::Close | Step::Join(Join::Tight, _) => 0,
            Step::Join(Join::Hard(_), _) => WIDTH + 1,
            Step::Join(_, index) | Step::Piece(index) if self.pieces.all[index as usize].kind.is_trivia() => 0,
            Step::Join(..) => 1,
            Step::Piece(index) => match self.pieces.text(index as usize) {
                text if text.contains(['\r', '\n']) => WIDTH + 1,
                text => text.chars().count() as u64,
            },
        }
    }

    /// For each group and break, the room that it needs to stay on its line.
    fn needs(&self) -> Vec<u8> {
        let mut needs = vec![0; self.steps.len()];
        // Places count back from the end. A group has the first break after it, and its own next break.
        let (mut place, mut next_break, mut groups) = (0, 0, Vec::new());
        for (need, &step) in needs.iter_mut().zip(&self.steps).rev() {
            place += self.width(step);
            let end = match step {
                Step::Close => {
                    groups.push((next_break, next_break));
                    continue;
                }
                Step::Piece(_) | Step::Join(Join::Tight | Join::Space, _) => continue,
                Step::Open(_) => groups.pop().map_or(place, |(after, _)| after),
                Step::Join(join, _) => {
                    let any = std::mem::replace(&mut next_break, place);
                    let own = groups.last_mut().map_or(any, |(_, own)| std::mem::replace(own, place));
                    if matches!(join, Join::Hug(_)) { any } else { own }
                }
            };
            *need = (place - end).min(WIDTH + 1) as u8;
        }
        needs
    }

    pub(crate) fn finish(self) -> Vec<Option<Gap>> {
        let mut gaps = vec![None; self.pieces.all.len()];
        let (mut group, mut outer) = (Group { anchor: 0, is_flat: false, line: 0 }, Vec::new());
        // `used` is the column without the comments on the line.
        let (mut line, mut line_indent, mut column, mut used) = (0, 0, 0, 0);
        for (&step, need) in self.steps.iter().zip(self.needs()) {
            let fits = group.is_flat || used + u64::from(need) <= WIDTH;
            match step {
                Step::Open(anchor) => {
                    let anchor = if anchor == Anchor::Column { column } else { group.anchor.max(line_indent) };
                    outer.push(std::mem::replace(&mut group, Group { anchor, is_flat: fits, line }));
                }
                Step::Close => group = outer.pop().unwrap_or(group),
                Step::Piece(index) => {
                    let text = self.pieces.text(index as usize);
                    let last_line = text.rsplit(['\r', '\n']).next().unwrap_or(text);
                    let (width, is_one_line) = (last_line.chars().count() as u64, last_line.len() == text.len());
                    column = if is_one_line { column + width } else { width };
                    if !self.pieces.all[index as usize].kind.is_trivia() {
                        used = if is_one_line { used + width } else { width };
                    }
                }
                Step::Join(_, 0) => gaps[0] = Some(Gap::default()),
                Step::Join(join, index) => {
                    let (index, piece) = (index as usize, self.pieces.all[index as usize]);
                    let indented = |by: i8| group.anchor.saturating_add_signed(by.into()).min(MOST_INDENT);
                    let indent = match join {
                        Join::Hard(by) => Some(indented(by)),
                        Join::Line(by) if !group.is_flat => Some(indented(by)),
                        Join::Fill(by) if group.line != line => Some(indented(by)),
                        // A new line that starts no further left would gain nothing.
                        Join::Fill(by) | Join::Hug(by) if !fits && indented(by) <= used => Some(indented(by)),
                        _ => None,
                    };
                    gaps[index] = Some(if let Some(indent) = indent {
                        (line, line_indent, column, used) = (line + 1, indent, indent, indent);
                        let line_ends = if matches!(join, Join::Hard(_)) { piece.line_ends.max(1) } else { 1 };
                        Gap { line_ends, spaces: indent as u32 }
                    } else {
                        let spaces = match piece.kind.is_trivia() && self.keeps_comment_spacing {
                            true => self.pieces.spaces_before_comment(index),
                            false => u32::from(join != Join::Tight),
                        };
                        (column, used) = (column + u64::from(spaces), used + self.width(step));
                        Gap { line_ends: 0, spaces }
                    });
                    if !matches!(join, Join::Tight | Join::Space) {
                        group.line = line;
                    }
                }
            }
        }
        gaps
    }
}
