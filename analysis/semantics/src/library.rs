//! The library's modules: FL source that is built into the binary, and parsed only when a program names it.

use std::sync::{Arc, OnceLock};

use cutaway_syntax::ParsedFile;

use crate::Language;
use crate::db::ItemSource;
use crate::scope::Declared;

macro_rules! modules {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../library/", $name, ".fl")))),*]
    };
}

const SOURCES: &[(&str, &str)] = modules!(
    "Stdlib" "Array" "Bool" "Buffer" "Bytes" "Char" "Either" "Float" "Fun" "Hashtbl" "Int" "Int32" "Int64" "Lazy"
    "List" "Option" "Printexc" "Printf" "Queue" "Random" "Random.State" "Result" "Runtime"
    "RuntimeConversion" "RuntimeLambda" "RuntimeScheme" "RuntimeFrames"
    "RuntimeDigest" "RuntimeException" "RuntimeFixedWidth" "RuntimeFormat" "RuntimeInput" "RuntimeMath"
    "RuntimeNumeral" "RuntimePlace" "RuntimePrint" "RuntimeRareConversion" "RuntimeSort" "RuntimeSubscript" "Seq"
    "Stack" "String" "Sys" "Unit"
);

struct Loaded {
    parsed: ParsedFile,
    outlines: Vec<(ItemSource, Arc<[Declared]>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Module(u8);

impl Module {
    pub(crate) const STDLIB: Self = Self(0);

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..SOURCES.len() as u8).map(Self)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::all().find(|module| module.name() == name)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    pub(crate) fn name(self) -> &'static str {
        SOURCES[self.index()].0
    }

    /// Whether only the compiler and the rest of the library may name it.
    pub(crate) fn is_internal(self) -> bool {
        self.name().starts_with("Runtime")
    }

    pub(crate) fn parsed(self) -> &'static ParsedFile {
        &self.load().parsed
    }

    pub(crate) fn outlines(self) -> &'static [(ItemSource, Arc<[Declared]>)] {
        &self.load().outlines
    }

    fn load(self) -> &'static Loaded {
        static LOADED: [OnceLock<Loaded>; SOURCES.len()] = [const { OnceLock::new() }; SOURCES.len()];
        LOADED[self.index()].get_or_init(|| {
            let front_end = Language::FL.front_end();
            let parsed = ParsedFile::new(front_end.grammar(), SOURCES[self.index()].1.to_owned());
            let outlines = (0..parsed.item_count()).map(|index| Language::FL.outline(parsed.item(index))).collect();
            Loaded { parsed, outlines }
        })
    }
}

/// The source of the library's module with this full name, such as `Random.State`.
pub fn library_source(name: &str) -> Option<&'static str> {
    Module::named(name).map(|module| SOURCES[module.index()].1)
}

/// Has another thread parse the modules that most runs reach, while this one starts on `Stdlib`.
pub fn preload_library() {
    const USUAL: &str =
        "Runtime Printf RuntimeFormat List String RuntimeConversion RuntimeNumeral Char Buffer Bytes Array";
    let load = || USUAL.split(' ').filter_map(Module::named).for_each(|module| _ = module.load());
    // Without a thread, each is parsed when it is needed.
    let _ = std::thread::Builder::new().spawn(load);
}
