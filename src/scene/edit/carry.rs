//! Repeats on one scene the changes that were made to a related one, such as one run of its Monte Carlo study.

use toml_edit::Item;

use super::{EditError, Editor};
use crate::quantity::Key;
use crate::scene::key;

impl Editor {
    /// Makes in this scene the changes that turn `before` into `after`.
    pub fn carry_over(&mut self, before: &Self, after: &Self) -> Result<(), EditError> {
        let mut before = before.clone();
        let [old_names, new_names] = [&before, after].map(|editor| editor.entry_names(Key::CONTROLLERS));
        for (index, old) in old_names.iter().enumerate().filter(|(_, old)| !new_names.contains(old)) {
            let new = new_names.get(index).filter(|new| old_names.len() == new_names.len() && !old_names.contains(new));
            for editor in [&mut *self, &mut before] {
                match new {
                    Some(new) => editor.rename_controller_named(old, new)?,
                    None => editor.remove_table(&Key::CONTROLLERS.entry(old)),
                }
            }
        }
        let known_names = before.entry_names(Key::CONTROLLERS);
        for added in new_names.iter().filter(|name| !known_names.contains(name)) {
            let Some(Ok(table)) = after.get(&Key::CONTROLLERS.entry(added)).cloned().map(Item::into_table) else {
                continue;
            };
            self.push(Key::CONTROLLERS, table.clone())?;
            before.push(Key::CONTROLLERS, table)?;
        }
        let (kept, removed): (Vec<_>, Vec<_>) =
            before.differences(after).into_iter().partition(|changed| after.get(changed).is_some());
        removed.iter().chain(&kept).try_for_each(|changed| self.copy_change(changed, &before, after))
    }

    /// Copies one changed key. If a table round it was added or removed, or a list changed length, that is copied whole.
    fn copy_change(&mut self, changed: &Key, before: &Self, after: &Self) -> Result<(), EditError> {
        let is_reshaped = |outer: &&str| {
            let is_numbered = changed[outer.len() + 1..].starts_with(|first: char| first.is_ascii_digit());
            after.get(outer).is_none() || is_numbered && before.count(outer) != after.count(outer)
        };
        let whole = changed.match_indices('.').map(|(at, _)| &changed[..at]).find(is_reshaped).unwrap_or(changed);
        match after.get(whole) {
            None => self.remove(whole),
            Some(list @ Item::ArrayOfTables(_)) => {
                self.remove(whole);
                for table in key::entries(list).filter_map(Item::as_table) {
                    self.push(whole, table.clone())?;
                }
            }
            Some(_) => self.restore(whole, after)?,
        }
        Ok(())
    }
}
