//! Names for code, and a supply of unique names that stay close to the source's.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

/// What a piece of top-level code is to the name that it belongs to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Root {
    /// The global function itself.
    #[default]
    Function,
    /// The wrapper that takes a global function's arguments one at a time.
    Curried,
    /// A unit's initializer.
    Initializer,
}

/// Names a piece of code, uniquely in its program: `fact`, `fact.k1`, `map.curried`, `total.init.k2`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub owner: SmolStr,
    pub root: Root,
    /// A plain word for code that arose inside the root; empty for the root itself.
    pub inner: SmolStr,
}

impl Symbol {
    pub fn new(owner: &SmolStr, root: Root) -> Self {
        Self { owner: owner.clone(), root, inner: SmolStr::default() }
    }

    pub(crate) fn child(&self, inner: SmolStr) -> Self {
        Self { inner, ..self.clone() }
    }

    pub(crate) fn is_root(&self) -> bool {
        self.inner.is_empty()
    }

    pub(crate) fn belongs_to(&self, function: &str) -> bool {
        self.root == Root::Function && self.owner == function
    }

    /// All that follows the owner's name.
    pub(crate) fn suffix(&self) -> String {
        let root = match self.root {
            Root::Function => "",
            Root::Curried => ".curried",
            Root::Initializer => ".init",
        };
        if self.is_root() { root.to_owned() } else { format!("{root}.{}", self.inner) }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.owner, self.suffix())
    }
}

/// Hands out each name once, in constant time on average.
#[derive(Default)]
pub(crate) struct Namer {
    taken: FxHashSet<SmolStr>,
    last_number: FxHashMap<SmolStr, u32>,
}

impl Namer {
    pub(crate) fn avoiding<Name: Into<SmolStr>>(taken: impl IntoIterator<Item = Name>) -> Self {
        Self { taken: taken.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// A supply of [`Symbol::inner`] words, without those that mean something else after a dot.
    pub(crate) fn for_labels(taken: impl IntoIterator<Item = SmolStr>) -> Self {
        Self::avoiding(["init", "curried", "closure"].map(SmolStr::new_static).into_iter().chain(taken))
    }

    /// `x`, then `x_2`, `x_3`, …
    pub(crate) fn fresh(&mut self, name: &str) -> SmolStr {
        if self.taken.insert(name.into()) { name.into() } else { self.count_from(2, format_smolstr!("{name}_")) }
    }

    /// `k1`, `k2`, …
    pub(crate) fn numbered(&mut self, stem: &str) -> SmolStr {
        self.count_from(1, stem.into())
    }

    fn count_from(&mut self, first: u32, stem: SmolStr) -> SmolStr {
        let number = self.last_number.entry(stem.clone()).or_insert(first - 1);
        loop {
            *number += 1;
            let name = format_smolstr!("{stem}{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// The nearest word of ASCII letters, digits and underscores that does not start with a digit.
pub(crate) fn plain_word(name: &str) -> String {
    let word: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match word.chars().next() {
        Some('0'..='9') => format!("_{word}"),
        _ if name != "_" && word.chars().all(|c| c == '_') => "op".to_owned(),
        _ => word,
    }
}
