//! Finds and reads source files.

use std::fs::File;
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use cutaway_ide::{Document, Language, MAX_FILE_BYTES, Patience, Scoping};
use cutaway_lowering::Strategy;
use cutaway_syntax::{FileEncoding, decode_with_encoding};
use walkdir::{DirEntry, WalkDir};

/// A file that has been read, with the name that messages use for it.
pub(crate) struct Input {
    pub(super) name: String,
    pub(crate) document: Document,
    pub(super) encoding: FileEncoding,
}

fn language_of(path: &Path) -> Option<Language> {
    Language::from_extension(path.extension()?.to_str()?)
}

fn extensions() -> String {
    Language::all().map(|language| format!(".{}", language.extension())).collect::<Vec<_>>().join(", ")
}

fn cannot_read(name: impl std::fmt::Display, error: &io::Error) -> String {
    format!("cannot read {name}: {}", cause(error))
}

/// The system's words for an error, without its number.
pub(super) fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

impl Input {
    pub(crate) fn read(path: &Path, language: Option<Language>) -> Result<Self, String> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
        let reader: Box<dyn Read> = match is_stdin {
            true => Box::new(io::stdin()),
            false if path.is_dir() => return Err(format!("cannot read {name}: it is a folder")),
            false => Box::new(File::open(path).map_err(|error| cannot_read(&name, &error))?),
        };
        let language = language.or_else(|| language_of(path)).ok_or_else(|| match is_stdin {
            true => "standard input needs --language".to_owned(),
            false => format!("cannot tell the language of {name}: it does not end in {}; use --language", extensions()),
        })?;

        // Enough to tell that a file is too large, also in UTF-16, without reading an endless one.
        let most = 2 * MAX_FILE_BYTES + 4;
        let mut bytes = Vec::new();
        reader.take(most as u64).read_to_end(&mut bytes).map_err(|error| cannot_read(&name, &error))?;
        let (text, encoding) = match decode_with_encoding(&bytes) {
            Ok(decoded) => decoded,
            Err(_) if bytes.len() > MAX_FILE_BYTES => (" ".repeat(bytes.len()), FileEncoding::Utf8 { has_mark: false }),
            Err(error) => return Err(format!("cannot read {name}: {error}")),
        };
        Ok(Self { name, document: Document::new(language, text), encoding })
    }

    /// A command waits for answers that an editor would give up on.
    pub(super) fn for_command(self, fuel: Option<u64>, scoping: Option<Scoping>) -> Result<Self, String> {
        if scoping == Some(Scoping::Dynamic) && !self.document.snapshot().language().has_dynamic_scope() {
            return Err(format!("{}: only a .flk file can have dynamic scope", self.name));
        }
        Ok(Self { document: self.document.with_patience(Patience::Command { fuel }).with_scoping(scoping), ..self })
    }

    pub(super) fn with_view_strategy(self, strategy: Option<Strategy>) -> Self {
        Self { document: self.document.with_view_strategy(strategy), ..self }
    }

    /// For the last file of a command: the process is about to end, and freeing a large file's trees takes a while.
    pub(super) fn kept_to_the_end(self) -> ManuallyDrop<Self> {
        ManuallyDrop::new(self)
    }
}

/// Whether a search passes over it: it is hidden, or a folder that a build tool or a package manager fills.
fn is_left_out(entry: &DirEntry) -> bool {
    const GENERATED: [&str; 4] = ["_build", "_opam", "_esy", "node_modules"];
    let name = entry.file_name().to_string_lossy();
    name.starts_with('.') || GENERATED.contains(&&*name)
}

/// The path itself, or the source files under a folder, by name. The path that is named is never left out.
pub(crate) fn source_files(path: &Path) -> Vec<Result<PathBuf, String>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let entries = WalkDir::new(path).sort_by_file_name().into_iter();
    let files: Vec<_> = (entries.filter_entry(|entry| entry.depth() == 0 || !is_left_out(entry)))
        .filter_map(|entry| match entry {
            Ok(entry) => (language_of(entry.path()).is_some() && entry.path().is_file()).then(|| Ok(entry.into_path())),
            Err(error) => {
                let name = error.path().unwrap_or(path).display();
                Some(Err(error.io_error().map_or_else(|| error.to_string(), |cause| cannot_read(&name, cause))))
            }
        })
        .collect();
    if files.is_empty() {
        vec![Err(format!("no file under {} ends in {}", path.display(), extensions()))]
    } else {
        files
    }
}
