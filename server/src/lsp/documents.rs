//! The open documents, and the edits to them.
//!
//! The event loop only notes an edit. The first job that needs the text applies it, since parsing may be slow or deep,
//! and salsa makes an edit wait until every snapshot is dropped.

use std::collections::HashMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use cutaway_ide::{Document, Encoding, Language, Snapshot, TextRange, TextSize};
use cutaway_lowering::cancellation::{checkpoint, until};
use tokio::sync::watch;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::convert::Text;
use super::workers::{Brake, lock, wait};
use crate::guard;

/// A job that waits for another's edit looks at its own brake at this interval.
const GLANCE: Duration = Duration::from_millis(5);

/// A document as the client opened it.
pub(super) struct Opening {
    pub(super) language: Language,
    pub(super) text: String,
    /// The module of the library that its URI names.
    pub(super) library_module: Option<String>,
    pub(super) encoding: Encoding,
}

enum Content {
    Unparsed(Opening),
    Parsed(Box<Document>),
    /// A job has taken it to apply edits.
    Taken,
    /// The message of a panic in an edit. The text is no longer known, and no answer is better than a wrong one.
    Lost(String),
    Closed,
}

struct State {
    content: Content,
    /// Those that `content` does not have yet.
    changes: Vec<TextDocumentContentChangeEvent>,
    version: i32,
    /// Signals each change, and closing. A client's versions need not go up.
    overtaken: watch::Sender<()>,
    /// Each snapshot of `content` holds a clone.
    readers: Arc<()>,
}

struct Open {
    language: Language,
    encoding: Encoding,
    state: Mutex<State>,
    /// A snapshot has been dropped, or the content put back.
    released: Condvar,
}

#[derive(Default)]
pub(super) struct Documents(Mutex<HashMap<Url, Arc<Open>>>);

/// What a closed document held. Freeing it needs a large stack.
pub(super) struct Remains {
    _content: Content,
}

/// A document as it was when a message came.
#[derive(Clone)]
pub(super) struct Revision {
    open: Arc<Open>,
    overtaken: watch::Receiver<()>,
    pub(super) version: i32,
}

pub(super) enum Unreadable {
    Overtaken,
    Lost(String),
}

/// A snapshot that an edit knows to wait for. The fields are dropped in this order.
struct Reading<'a> {
    snapshot: Snapshot,
    _reader: Reader<'a>,
}

struct Reader<'a> {
    open: &'a Open,
    share: Option<Arc<()>>,
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        let _state = lock(&self.open.state);
        self.share = None;
        self.open.released.notify_all();
    }
}

impl Revision {
    pub(super) fn language(&self) -> Language {
        self.open.language
    }

    pub(super) fn is_current(&self) -> bool {
        matches!(self.overtaken.has_changed(), Ok(false))
    }

    /// Ends at the next change, or on closing.
    pub(super) async fn overtaken(mut self) {
        let _ = self.overtaken.changed().await;
    }

    /// For a worker.
    pub(super) fn read<T>(&self, brake: &Brake, question: impl FnOnce(&Snapshot) -> T) -> Result<T, Unreadable> {
        let reading = self.begin_reading()?;
        brake.connect(&reading.snapshot);
        Ok(question(&reading.snapshot))
    }

    fn begin_reading(&self) -> Result<Reading<'_>, Unreadable> {
        let mut state = lock(&self.open.state);
        while self.is_current() {
            match &state.content {
                Content::Parsed(document) if state.changes.is_empty() => {
                    let snapshot = document.snapshot();
                    let reader = Reader { open: &self.open, share: Some(Arc::clone(&state.readers)) };
                    return Ok(Reading { snapshot, _reader: reader });
                }
                Content::Parsed(_) | Content::Unparsed(_) => state = self.open.catch_up(state),
                Content::Taken => {
                    state = wait(&self.open.released, state, GLANCE);
                    checkpoint();
                }
                Content::Lost(message) => return Err(Unreadable::Lost(message.clone())),
                Content::Closed => break,
            }
        }
        Err(Unreadable::Overtaken)
    }
}

impl Open {
    /// Applies the changes that have been noted. The state is unlocked meanwhile, so more may come.
    fn catch_up<'a>(&'a self, mut state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        let content = std::mem::replace(&mut state.content, Content::Taken);
        let changes = std::mem::take(&mut state.changes);
        let readers = std::mem::take(&mut state.readers);
        let deadline = Instant::now() + content.patience();
        while Arc::strong_count(&readers) > 1 && Instant::now() < deadline {
            state = wait(&self.released, state, GLANCE);
        }
        let is_still_read = Arc::strong_count(&readers) > 1;
        drop(state);

        // An edit that stopped halfway would lose the text, so it has a flag that nobody sets.
        let edited = guard::catch(|| until(&Arc::default(), || self.edited(content, &changes, is_still_read)));
        let content = edited.unwrap_or_else(|panic| Content::Lost(panic.into_message()));

        let mut state = lock(&self.state);
        if matches!(state.content, Content::Closed) {
            drop(state);
            drop(content);
            return lock(&self.state);
        }
        state.content = content;
        self.released.notify_all();
        state
    }

    fn edited(&self, content: Content, changes: &[TextDocumentContentChangeEvent], is_still_read: bool) -> Content {
        let mut document = match content {
            Content::Unparsed(opening) => Box::new(opening.parse()),
            // The old database is left to the job that is slow to stop.
            Content::Parsed(old) if is_still_read => {
                Box::new(Document::new(self.language, old.parsed().text().to_owned()))
            }
            Content::Parsed(document) => document,
            without_text => return without_text,
        };
        for change in changes {
            let text = Text { parsed: document.parsed(), encoding: self.encoding };
            let whole = TextRange::up_to(TextSize::of(text.parsed.text()));
            let range = change.range.map_or(whole, |range| text.text_range(range));
            document.edit(range, &change.text);
        }
        Content::Parsed(document)
    }
}

impl Content {
    /// How long an edit waits for old snapshots: a little over what it would take to check the text afresh.
    fn patience(&self) -> Duration {
        const BYTES_PER_MILLISECOND: u64 = 4_000;
        let Self::Parsed(document) = self else { return Duration::ZERO };
        Duration::from_millis(100 + document.parsed().text().len() as u64 / BYTES_PER_MILLISECOND)
    }
}

impl Opening {
    fn parse(self) -> Document {
        let library = self.library_module.and_then(|module| Document::library_module(&module, &self.text));
        library.unwrap_or_else(|| Document::new(self.language, self.text))
    }
}

impl Documents {
    pub(super) fn get(&self, uri: &Url) -> Option<Revision> {
        let open = Arc::clone(lock(&self.0).get(uri)?);
        let state = lock(&open.state);
        let overtaken = state.overtaken.subscribe();
        let version = state.version;
        drop(state);
        Some(Revision { open, overtaken, version })
    }

    pub(super) fn uris(&self) -> Vec<Url> {
        lock(&self.0).keys().cloned().collect()
    }

    /// The URI must not be open.
    pub(super) fn open(&self, uri: Url, version: i32, opening: Opening) {
        let Opening { language, encoding, .. } = opening;
        let state = State {
            content: Content::Unparsed(opening),
            changes: Vec::new(),
            version,
            overtaken: watch::Sender::new(()),
            readers: Arc::default(),
        };
        let open = Open { language, encoding, state: Mutex::new(state), released: Condvar::new() };
        lock(&self.0).insert(uri, Arc::new(open));
    }

    pub(super) fn close(&self, uri: &Url) -> Option<Remains> {
        let open = lock(&self.0).remove(uri)?;
        let mut state = lock(&open.state);
        state.overtaken.send_replace(());
        Some(Remains { _content: std::mem::replace(&mut state.content, Content::Closed) })
    }

    pub(super) fn change(&self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(open) = lock(&self.0).get(uri).cloned() else { return };
        let mut state = lock(&open.state);
        state.overtaken.send_replace(());
        state.version = version;
        if !matches!(state.content, Content::Lost(_)) {
            state.changes.extend(changes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_does_not_wait_for_a_job_that_will_not_stop() {
        let documents = Documents::default();
        let uri = Url::parse("untitled:a").unwrap();
        let text = "let x = 1".to_owned();
        let opening = Opening { language: Language::FL, text, library_module: None, encoding: Encoding::Utf8 };
        documents.open(uri.clone(), 1, opening);
        let types = |revision: &Revision| revision.read(&Brake::default(), Snapshot::types).ok();

        let old = documents.get(&uri).unwrap();
        let held = old.read(&Brake::default(), |snapshot| {
            let text = "let x = true".to_owned();
            documents.change(&uri, 2, vec![TextDocumentContentChangeEvent { range: None, range_length: None, text }]);
            assert_eq!(types(&documents.get(&uri).unwrap()).unwrap(), ["val x : bool"]);
            snapshot.types()
        });
        assert_eq!(held.ok().unwrap(), ["val x : int"]);
        assert_eq!(types(&old), None);
    }
}
