//! The private temporary folder, through which an editor is shown views and the library's source.
//!
//! Its files are read-only, and never change: an editor that has one open need not notice a change on disk.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use super::workers::lock;

const PREFIX: &str = "cutaway-";
const LIBRARY: &str = "library";
const VIEWS: &str = "views";
/// File systems allow 255 bytes in a name, which has two such parts and a little more.
const MAX_PART_BYTES: usize = 100;

/// The folder is made on first use.
#[derive(Default)]
pub(super) struct TemporaryFiles {
    /// The folder's own name, which can be read while a file is being written.
    name: OnceLock<String>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    folder: Option<TempDir>,
    is_removed: bool,
    /// The hash of each view's text, by its file name in lower case, since some file systems ignore case.
    views: HashMap<String, u64>,
}

/// What the name of a view's file says: `a.fl.fact.asm.pasm` is `fact` of `a.fl`, with the ending `asm.pasm`.
pub(super) struct ViewName {
    pub(super) source: String,
    pub(super) function: Option<String>,
    pub(super) ending: String,
}

impl ViewName {
    /// From the second on, an edition has its number before the ending.
    fn of_edition(&self, edition: u32) -> String {
        let mut parts = vec![name_part(&self.source)];
        if let Some(function) = &self.function {
            parts.push(name_part(function));
        }
        if edition > 1 {
            parts.push(edition.to_string());
        }
        parts.push(self.ending.clone());
        parts.join(".")
    }
}

fn name_part(text: &str) -> String {
    let mut part = text.replace(|it: char| !it.is_alphanumeric() && !".-".contains(it), "_");
    part.truncate(part.floor_char_boundary(MAX_PART_BYTES));
    part
}

impl TemporaryFiles {
    pub(super) fn write_library_module(&self, module: &str, text: &str) -> io::Result<Url> {
        self.write(&mut lock(&self.state), LIBRARY, &format!("{module}.fl"), text)
    }

    /// A text that differs from those written under the same name gets a file of its own.
    pub(super) fn write_view(&self, name: &ViewName, text: &str) -> io::Result<Url> {
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let hash = hasher.finish();
        let mut state = lock(&self.state);
        let mut edition = 1;
        while *state.views.entry(name.of_edition(edition).to_lowercase()).or_insert(hash) != hash {
            edition += 1;
        }
        self.write(&mut state, VIEWS, &name.of_edition(edition), text)
    }

    /// The file appears in one step, so that an editor never reads half of it.
    fn write(&self, state: &mut State, subfolder: &str, name: &str, text: &str) -> io::Result<Url> {
        let folder = self.folder(state)?.join(subfolder);
        let path = folder.join(name);
        if !std::fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
            std::fs::create_dir_all(&folder)?;
            let mut draft = tempfile::NamedTempFile::new_in(&folder)?;
            draft.write_all(text.as_bytes())?;
            let file = draft.persist(&path)?;
            let mut permissions = file.metadata()?.permissions();
            permissions.set_readonly(true);
            file.set_permissions(permissions)?;
        }
        Url::from_file_path(path).map_err(|()| io::Error::other("the temporary folder has no absolute path"))
    }

    /// Goes by the folder's random name, since an editor may resolve links in the path before it.
    pub(super) fn holds_view(&self, uri: &str) -> bool {
        let Some(own) = self.name.get() else { return false };
        let mut folders = uri.rsplit('/').skip(1);
        folders.next() == Some(VIEWS) && folders.next() == Some(own)
    }

    fn folder(&self, state: &mut State) -> io::Result<PathBuf> {
        if state.is_removed {
            return Err(io::Error::other("the server is shutting down"));
        }
        if let Some(folder) = &state.folder {
            return Ok(folder.path().to_owned());
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let path = state.folder.insert(builder.prefix(PREFIX).tempdir()?).path();
        self.name.get_or_init(|| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        Ok(path.to_owned())
    }

    /// For good: a job that is still under way cannot bring the folder back.
    pub(super) fn remove(&self) {
        let mut state = lock(&self.state);
        state.is_removed = true;
        state.folder = None;
    }
}

/// The library module that a URI names, also if an earlier run of the server wrote the file.
pub(super) fn library_module(uri: &str) -> Option<&str> {
    let mut parts = uri.rsplit('/');
    let (module, subfolder, folder) = (parts.next()?.strip_suffix(".fl")?, parts.next()?, parts.next()?);
    (subfolder == LIBRARY && folder.starts_with(PREFIX)).then_some(module)
}
