//! Three-way merges, for settings that several windows or tabs store. `base` is what this window last stored, so
//! whatever differs from it is this window's change, and wins.

use std::collections::BTreeMap;

pub fn value<T: Clone + PartialEq>(own: &T, base: &T, stored: &T) -> T {
    if own == base { stored } else { own }.clone()
}

/// Merges entry by entry, removals included.
pub fn map<T: Clone + PartialEq>(
    own: &BTreeMap<String, T>,
    base: &BTreeMap<String, T>,
    stored: &BTreeMap<String, T>,
) -> BTreeMap<String, T> {
    let merged = |key: &String| Some((key.clone(), value(&own.get(key), &base.get(key), &stored.get(key))?.clone()));
    own.keys().chain(stored.keys()).filter_map(merged).collect()
}
