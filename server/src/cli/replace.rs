//! Replaces a file's contents so that a reader, or a crash, finds either all of the old or all of the new.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

/// A symbolic link stays, and the file that it leads to is replaced.
pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if !path.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // Renaming asks only for the folder's permission, so ask for the file's own.
    OpenOptions::new().write(true).open(&path)?;

    let mut new = tempfile::Builder::new()
        .prefix(".cutaway")
        .tempfile_in(path.parent().unwrap_or(&path))
        .map_err(|error| io::Error::other(format!("no new file can be made in its folder: {}", error.kind())))?;
    new.as_file_mut().write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser may give a file away, but any member may keep its group.
        let _ = fchown(new.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(new.as_file(), None, Some(metadata.gid())));
    }
    new.as_file().set_permissions(metadata.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}
