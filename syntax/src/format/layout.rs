//! Chooses line breaks for nested groups of tokens, in linear time.

use super::comments::{self, Seam};
use super::{Gap, Pieces, is_directive};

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

impl Join {
    /// `None` if it never breaks.
    pub(super) fn indent(self) -> Option<i8> {
        match self {
            Self::Tight | Self::Space => None,
            Self::Line(indent) | Self::Fill(indent) | Self::Hug(indent) | Self::Hard(indent) => Some(indent),
        }
    }

    pub(super) fn indented_by(self, indent: i8) -> Self {
        match self {
            Self::Tight | Self::Space => self,
            Self::Line(_) => Self::Line(indent),
            Self::Fill(_) => Self::Fill(indent),
            Self::Hug(_) => Self::Hug(indent),
            Self::Hard(_) => Self::Hard(indent),
        }
    }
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
    open_groups: Vec<OpenGroup>,
    /// The seams of the open groups, which a comment may yet change, and the first step of each.
    seams: Vec<Seam>,
    seam_steps: Vec<usize>,
}

struct OpenGroup {
    first_piece: usize,
    first_seam: usize,
}

struct Group {
    anchor: u64,
    is_flat: bool,
    /// The line on which the text after its last break began.
    line: usize,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(pieces: &'a Pieces<'a>) -> Self {
        Self {
            pieces,
            steps: Vec::new(),
            next: 0,
            item_end: 0,
            keeps_comment_spacing: false,
            open_groups: Vec::new(),
            seams: Vec::new(),
            seam_steps: Vec::new(),
        }
    }

    pub(crate) fn keeping_comment_spacing(self) -> Self {
        Self { keeps_comment_spacing: true, ..self }
    }

    /// Tells whether the item is to be laid out. One with an error stays as it is.
    pub(crate) fn start_item(&mut self, index: usize) -> bool {
        (self.next, self.item_end) = (self.pieces.items[index].start, self.pieces.items[index].end);
        self.pieces.item(index).errors().is_empty()
    }

    /// The indices of the piece that was taken last, and of the item's next one that is not a comment.
    pub(crate) fn neighbours(&self) -> (Option<usize>, Option<usize>) {
        (self.next.checked_sub(1), (self.next..self.item_end).find(|&index| !self.pieces.all[index].kind.is_trivia()))
    }

    pub(crate) fn open(&mut self, anchor: Anchor) {
        self.steps.push(Step::Open(anchor));
        self.open_groups.push(OpenGroup { first_piece: self.next, first_seam: self.seams.len() });
    }

    pub(crate) fn close(&mut self) {
        self.steps.push(Step::Close);
        let Some(OpenGroup { first_piece, first_seam }) = self.open_groups.pop() else { return };
        let (outer, seams) = self.seams.split_at_mut(first_seam);
        let mut group = comments::Group { pieces: self.pieces, range: first_piece..self.next, seams };
        if group.has_comment() {
            group.keep_lines(outer.last_mut().filter(|seam| seam.comments.end == first_piece));
            for index in first_seam.saturating_sub(1)..self.seams.len() {
                self.rewrite_seam(index);
            }
        }
        self.seams.truncate(first_seam);
        self.seam_steps.truncate(first_seam);
    }

    pub(crate) fn token(&mut self) {
        self.steps.push(Step::Piece(self.next as u32));
        self.next += 1;
    }

    /// Joins the next token to the last, taking the comments between them.
    pub(crate) fn join(&mut self, join: Join) {
        self.join_with_comments_at(join, join.indent().unwrap_or(2));
    }

    pub(crate) fn join_with_comments_at(&mut self, join: Join, comment_indent: i8) {
        let token = self.neighbours().1;
        let comments = self.next..token.unwrap_or(self.item_end);
        let seam = Seam { join, comment_indent, comments, comments_lead: false };
        let first_step = self.steps.len();
        for index in seam.comments.clone() {
            self.steps.push(Step::Join(seam.join_before_comment(index, self.pieces), index as u32));
            self.token();
        }
        let Some(token) = token else { return };
        self.steps.push(Step::Join(seam.join_before_token(self.pieces), token as u32));
        if !self.open_groups.is_empty() {
            self.seams.push(seam);
            self.seam_steps.push(first_step);
        }
    }

    fn rewrite_seam(&mut self, index: usize) {
        let seam = &self.seams[index];
        let mut step = self.seam_steps[index];
        for comment in seam.comments.clone() {
            self.steps[step] = Step::Join(seam.join_before_comment(comment, self.pieces), comment as u32);
            step += 2;
        }
        self.steps[step] = Step::Join(seam.join_before_token(self.pieces), seam.comments.end as u32);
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
        // Where the last piece starts, if it follows code or goes on with a comment that does.
        let mut trailing_column = None;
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
                    let continued_column = trailing_column.filter(|_| self.pieces.is_under_comment(index));
                    let indent = match join {
                        _ if is_directive(piece.kind, self.pieces.text(index)) => Some(0),
                        Join::Hard(by) => continued_column.or(Some(indented(by))),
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
                    trailing_column = if indent.is_none() { Some(column) } else { continued_column };
                    if !matches!(join, Join::Tight | Join::Space) {
                        group.line = line;
                    }
                }
            }
        }
        gaps
    }
}
