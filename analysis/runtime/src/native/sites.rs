//! Numbers for places in the source, so that native code can note one with a single store.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use text_size::TextRange;

use crate::system::Site;
use crate::word::Word;

#[derive(Default)]
pub(super) struct Sites(IndexSet<(usize, TextRange), FxBuildHasher>);

impl Sites {
    pub(super) fn number(&mut self, site: Site) -> Word {
        site.map_or(0, |site| self.0.insert_full(site).0 as Word + 1)
    }

    pub(super) fn site(&self, number: Word) -> Site {
        self.0.get_index((number as usize).checked_sub(1)?).copied()
    }
}
