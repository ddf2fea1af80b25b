//! The open documents, and the edits to them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use cutaway_ide::{Document, Encoding, Language, Snapshot, TextRange, TextSize};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::convert::Text;
use super::workers::lock;

struct Open {
    document: Document,
    version: i32,
    /// Goes up at each change and on closing. A client's versions need not.
    revision: u64,
}

#[derive(Default)]
pub(super) struct Documents(Mutex<HashMap<Url, Arc<Mutex<Open>>>>);

/// A document as it was when a message came.
#[derive(Clone)]
pub(super) struct Revision {
    open: Arc<Mutex<Open>>,
    revision: u64,
    pub(super) version: i32,
}

impl Revision {
    pub(super) fn is_current(&self) -> bool {
        lock(&self.open).revision == self.revision
    }

    pub(super) fn snapshot(&self) -> Option<Snapshot> {
        let open = lock(&self.open);
        (open.revision == self.revision).then(|| open.document.snapshot())
    }
}

impl Documents {
    pub(super) fn get(&self, uri: &Url) -> Option<Revision> {
        let open = Arc::clone(lock(&self.0).get(uri)?);
        let Open { version, revision, .. } = *lock(&open);
        Some(Revision { open, revision, version })
    }

    pub(super) fn uris(&self) -> Vec<Url> {
        lock(&self.0).keys().cloned().collect()
    }

    pub(super) fn language(&self, uri: &Url) -> Option<Language> {
        Some(self.get(uri)?.snapshot()?.language())
    }

    pub(super) fn open(&self, uri: Url, version: i32, document: Document) {
        self.close(&uri);
        lock(&self.0).insert(uri, Arc::new(Mutex::new(Open { document, version, revision: 0 })));
    }

    pub(super) fn close(&self, uri: &Url) {
        if let Some(open) = lock(&self.0).remove(uri) {
            let mut open = lock(&open);
            open.revision += 1;
            open.document.cancel_snapshots();
        }
    }

    pub(super) fn change(
        &self,
        uri: &Url,
        version: i32,
        changes: &[TextDocumentContentChangeEvent],
        encoding: Encoding,
    ) {
        let Some(open) = lock(&self.0).get(uri).cloned() else { return };
        let mut open = lock(&open);
        (open.version, open.revision) = (version, open.revision + 1);
        for change in changes {
            let parsed = open.document.parsed();
            let whole = TextRange::up_to(TextSize::of(parsed.text()));
            let range = change.range.map_or(whole, |range| Text { parsed, encoding }.text_range(range));
            open.document.edit(range, &change.text);
        }
    }
}
