//! A file as a list of separately parsed items, so that an edit reparses only those that it touches.

use std::ops::Range;
use std::sync::Arc;

use rowan::{GreenNode, TextRange, TextSize};

use crate::builder::TreeBuilder;
use crate::format::Formatter;
use crate::format::indent::Indenter;
use crate::{LineIndex, MAX_FILE_BYTES, SyntaxError, SyntaxNode};

/// Checking takes kilobytes for each item, so 16 MiB of the shortest would not fit in 4 GiB.
const MAX_ITEMS: usize = 400_000;

/// How a language's text divides into items, and how it is laid out.
#[derive(Debug, Clone, Copy)]
pub struct Grammar {
    /// For a language in which a token of one byte is a whole statement, and costs hundreds to check.
    pub(crate) max_tokens: usize,
    pub(crate) item_parser: for<'text> fn(&'text str) -> Box<dyn ItemParser + 'text>,
    pub(crate) formatter: Formatter,
    pub(crate) indenter: fn(&ParsedFile) -> Box<dyn Indenter>,
}

pub(crate) trait ItemParser {
    /// Parses the item at `start`, which must take at least one byte. The result may depend on nothing but `state`
    /// and the text from `start` to the `examined` that it reports.
    fn parse(&mut self, start: usize, state: ParserState, builder: &mut TreeBuilder) -> ParsedItem;
}

/// What one item tells the parser of the next, in the language's own terms. A file starts at 0.
pub(crate) type ParserState = u8;

#[derive(Debug, Clone)]
pub(crate) struct ParsedItem {
    pub(crate) syntax: ItemSyntax,
    /// How many bytes the parser looked at, from the item's start.
    pub(crate) examined: usize,
    pub(crate) next_state: ParserState,
}

/// One item with the trivia before it. Its offsets count from its own start.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ItemSyntax {
    pub(crate) green: GreenNode,
    pub(crate) errors: Option<Arc<[SyntaxError]>>,
}

impl ItemSyntax {
    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn errors(&self) -> &[SyntaxError] {
        self.errors.as_deref().unwrap_or_default()
    }

    /// The length of the white space and the comments that it starts with.
    pub(crate) fn leading_trivia_length(&self) -> TextSize {
        let trivia = self.green.children().take_while(|child| crate::format::kind_of(child.kind()).is_trivia());
        trivia.map(|child| child.text_len()).sum()
    }

    /// Visits every token, far faster than a walk of [`Self::root`].
    pub fn for_each_token(&self, mut visit: impl FnMut(crate::SyntaxKind, &str)) {
        let mut stack = vec![self.green.children()];
        while let Some(children) = stack.last_mut() {
            match children.next() {
                Some(rowan::NodeOrToken::Node(node)) => stack.push(node.children()),
                Some(rowan::NodeOrToken::Token(token)) => {
                    visit(crate::SyntaxKind::ALL[usize::from(token.kind().0)], token.text());
                }
                None => drop(stack.pop()),
            }
        }
    }
}

/// The items that an edit replaced, and those that stand in their place, by index.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Splice {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// A text with its lines and items. One past [`MAX_FILE_BYTES`], or with too many items or tokens, has none.
#[derive(Debug, Clone)]
pub struct ParsedFile {
    grammar: Grammar,
    text: String,
    lines: LineIndex,
    items: Vec<ParsedItem>,
    starts: Vec<u32>,
    /// How many tokens each item has, without trivia.
    token_counts: Vec<u32>,
}

impl ParsedFile {
    pub fn new(grammar: Grammar, text: String) -> Self {
        let mut file = Self {
            grammar,
            lines: LineIndex::new(&text),
            text,
            items: Vec::new(),
            starts: Vec::new(),
            token_counts: Vec::new(),
        };
        file.reparse(TextRange::default(), file.text.len());
        file
    }

    pub(crate) fn grammar(&self) -> Grammar {
        self.grammar
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn lines(&self) -> &LineIndex {
        &self.lines
    }

    pub fn is_too_large(&self) -> bool {
        self.items.is_empty() && !self.text.is_empty()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn item(&self, index: usize) -> &ItemSyntax {
        &self.items[index].syntax
    }

    pub fn item_range(&self, index: usize) -> TextRange {
        TextRange::at(self.starts[index].into(), self.item(index).green.text_len())
    }

    /// The item that holds `offset`; between two, the earlier.
    pub fn item_at(&self, offset: TextSize) -> Option<usize> {
        let after = self.starts.partition_point(|&start| start < u32::from(offset));
        (!self.items.is_empty()).then(|| after.saturating_sub(1))
    }

    /// Replaces `range`, which must lie on character boundaries.
    pub fn edit(&mut self, range: TextRange, replacement: &str) -> Splice {
        let (range, replacement) = narrow(&self.text, range, replacement);
        self.text.replace_range(Range::<usize>::from(range), replacement);
        self.lines.edit(&self.text, range, replacement.len());
        self.reparse(range, replacement.len())
    }

    fn refuse(&mut self) -> Splice {
        self.starts.clear();
        self.token_counts.clear();
        Splice { old: 0..std::mem::take(&mut self.items).len(), new: 0..0 }
    }

    fn reparse(&mut self, old: TextRange, inserted: usize) -> Splice {
        if self.text.len() > MAX_FILE_BYTES {
            return self.refuse();
        }
        let (old_end, new_end) = (usize::from(old.end()), usize::from(old.start()) + inserted);
        let saw_edit = |(item, &start): (&ParsedItem, &u32)| start as usize + item.examined >= old.start().into();
        let first = self.items.iter().zip(&self.starts).position(saw_edit).unwrap_or(0);
        let state_before = |index: usize| index.checked_sub(1).map_or(0, |before| self.items[before].next_state);

        let mut parser = (self.grammar.item_parser)(&self.text);
        let mut builder = TreeBuilder::default();
        let (mut items, mut starts, mut token_counts) = (Vec::new(), Vec::new(), Vec::new());
        let mut offset = self.starts.get(first).map_or(0, |&start| start as usize);
        let mut state = state_before(first);
        let mut kept = self.items.len();
        while offset < self.text.len() && items.len() <= MAX_ITEMS {
            if offset >= new_end
                && let Ok(index) = self.starts.binary_search(&((offset - new_end + old_end) as u32))
                && state_before(index) == state
            {
                kept = index;
                break;
            }
            let item = parser.parse(offset, state, &mut builder);
            starts.push(offset as u32);
            token_counts.push(builder.take_token_count());
            offset += usize::from(item.syntax.green.text_len());
            state = item.next_state;
            items.push(item);
        }
        drop(parser);
        self.token_counts.splice(first..kept, token_counts);
        let tokens: usize = self.token_counts.iter().map(|&count| count as usize).sum();
        if self.token_counts.len() > MAX_ITEMS || tokens > self.grammar.max_tokens {
            return self.refuse();
        }

        for start in &mut self.starts[kept..] {
            *start = *start - old_end as u32 + new_end as u32;
        }
        let splice = Splice { old: first..kept, new: first..first + items.len() };
        self.items.splice(first..kept, items);
        self.starts.splice(first..kept, starts);
        splice
    }
}

/// Leaves out of an edit what it does not change, since some clients send the whole text each time.
fn narrow<'new>(text: &str, range: TextRange, new: &'new str) -> (TextRange, &'new str) {
    let old = &text[range];
    let prefix = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count());
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let shared = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
    let suffix = old.len() - old.ceil_char_boundary(old.len() - shared);
    let start = usize::from(range.start()) + prefix;
    (crate::range(start, start + old.len() - suffix), &new[..new.len() - suffix])
}
