//! The private temporary folder, through which an editor is shown views and the library's source.

use std::io;
use std::path::PathBuf;
use std::sync::Mutex;

use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use super::workers::lock;

const PREFIX: &str = "cutaway-";
const LIBRARY: &str = "library";
const VIEWS: &str = "views";

/// The folder is made on first use.
#[derive(Default)]
pub(super) struct TemporaryFiles(Mutex<Option<TempDir>>);

impl TemporaryFiles {
    /// Replaces the file in one step, so that an editor never reads half of it.
    fn write(&self, subfolder: &str, name: &str, text: &str) -> io::Result<Url> {
        let folder = self.folder()?.join(subfolder);
        std::fs::create_dir_all(&folder)?;
        let (draft, path) = (tempfile::NamedTempFile::new_in(&folder)?, folder.join(name));
        std::fs::write(&draft, text)?;
        draft.persist(&path)?;
        Url::from_file_path(path).map_err(|()| io::Error::other("the temporary folder has no absolute path"))
    }

    pub(super) fn write_library_module(&self, module: &str, text: &str) -> io::Result<Url> {
        self.write(LIBRARY, &format!("{module}.fl"), text)
    }

    pub(super) fn write_view(&self, name: &str, text: &str) -> io::Result<Url> {
        self.write(VIEWS, name, text)
    }

    /// Goes by the folder's random name, since an editor may resolve links in the path before it.
    pub(super) fn holds_view(&self, uri: &str) -> bool {
        let mut folders = uri.rsplit('/').skip(1);
        let own = lock(&self.0);
        let own = own.as_ref().and_then(|folder| folder.path().file_name()?.to_str());
        own.is_some() && folders.next() == Some(VIEWS) && folders.next() == own
    }

    fn folder(&self) -> io::Result<PathBuf> {
        let mut folder = lock(&self.0);
        if let Some(folder) = &*folder {
            return Ok(folder.path().to_owned());
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        Ok(folder.insert(builder.prefix(PREFIX).tempdir()?).path().to_owned())
    }

    pub(super) fn remove(&self) {
        lock(&self.0).take();
    }
}

/// The library module that a URI names, also if an earlier run of the server wrote the file.
pub(super) fn library_module(uri: &str) -> Option<&str> {
    let mut parts = uri.rsplit('/');
    let (module, subfolder, folder) = (parts.next()?.strip_suffix(".fl")?, parts.next()?, parts.next()?);
    (subfolder == LIBRARY && folder.starts_with(PREFIX)).then_some(module)
}
