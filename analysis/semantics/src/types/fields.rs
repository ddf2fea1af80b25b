//! The names of a record type's fields, as numbers that fit in a [`Head`](super::Head).

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexSet;
use smol_str::SmolStr;

/// Two records are of one type if they have the same `set`. Their arguments are in its order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Fields {
    pub(super) set: u32,
    written: u32,
}

/// Every list of names that a document's record types have had.
#[derive(Default)]
pub(crate) struct FieldLists(Mutex<IndexSet<Arc<[SmolStr]>>>);

impl FieldLists {
    /// The head's part, and the fields' types as its arguments.
    pub(crate) fn record<T>(&self, mut fields: Vec<(SmolStr, T)>) -> (Fields, Vec<T>) {
        let mut lists = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut number =
            |fields: &[(SmolStr, T)]| lists.insert_full(fields.iter().map(|it| it.0.clone()).collect()).0 as u32;
        let written = number(&fields);
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        (Fields { set: number(&fields), written }, fields.into_iter().map(|it| it.1).collect())
    }

    /// In the order in which they were written, each with the index of its argument.
    pub(crate) fn names(&self, fields: Fields) -> Vec<(SmolStr, usize)> {
        let lists = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let sorted = &lists[fields.set as usize];
        lists[fields.written as usize]
            .iter()
            .map(|name| (name.clone(), sorted.partition_point(|it| it < name)))
            .collect()
    }
}
