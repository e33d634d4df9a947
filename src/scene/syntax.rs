//! TOML as people type it: keys in any case, and cures for the usual slips.

use toml_edit::{Item, Key, TableLike};

/// Users choose the keys in these.
pub const OWN_KEYS: [&str; 2] = ["params", "set"];

/// As the reader knows it: `Max-Torque` is `max_torque`.
pub fn plain_key(key: &str) -> String {
    key.to_lowercase().replace(['-', ' '], "_")
}

fn is_plain(key: &str) -> bool {
    !key.contains(|c: char| c.is_uppercase() || c == '-' || c == ' ')
}

/// A key that would then be there twice is left, to be reported.
pub fn fold_keys(item: &mut Item) {
    if let Some(table) = item.as_table_like_mut() {
        if table.iter().any(|(key, _)| !is_plain(key)) && table.len() < 200 {
            respell(table);
        }
        table.iter_mut().filter(|(key, _)| !OWN_KEYS.contains(&key.get())).for_each(|(_, inner)| fold_keys(inner));
    } else {
        let mut index = 0;
        while let Some(entry) = item.get_mut(index) {
            fold_keys(entry);
            index += 1;
        }
    }
}

/// Each is taken out and put back, which keeps their order.
fn respell(table: &mut dyn TableLike) {
    let keys: Vec<Key> = table.iter().filter_map(|(key, _)| table.key(key).cloned()).collect();
    for old in keys {
        let (Some(item), plain) = (table.remove(old.get()), plain_key(old.get())) else { continue };
        let new =
            if table.contains_key(&plain) { old } else { Key::new(plain).with_leaf_decor(old.leaf_decor().clone()) };
        table.entry_format(&new).or_insert(item);
    }
}

/// For a text that is not TOML at this offset.
pub fn cure(text: &str, offset: usize) -> Option<&'static str> {
    let start = text[..text.floor_char_boundary(offset)].rfind('\n').map_or(0, |at| at + 1);
    let line = text[start..].lines().next()?.split('#').next()?;
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    let is_number = value.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    Some(if line.contains(['“', '”', '‘', '’', '„']) {
        "use straight quotation marks: a word processor has curled these"
    } else if line.contains(['\u{a0}', '\u{200b}', '\u{202f}']) {
        "this line has a no-break or zero-width space, as pasted text often does: type it again"
    } else if line.contains(['−', '–']) {
        "write a minus sign as a plain hyphen"
    } else if value.starts_with('"') && value.contains('\\') {
        "put a path or TeX that has backslashes in 'single quotes'"
    } else if ["true", "false"].contains(&value.to_lowercase().as_str()) {
        "write true and false in lower case"
    } else if value.starts_with('[') && value.contains(';') {
        "part numbers by commas, and write a matrix as [[1, 0, 0], [0, 1, 0], [0, 0, 1]]"
    } else if is_number && value.contains(',') {
        "write a decimal with a point, as 0.5, and a list in [brackets]"
    } else if is_number && value.contains(|c: char| (c.is_alphabetic() || "°%".contains(c)) && !"eE".contains(c)) {
        "put a number with its unit in quotes, as \"30 deg\""
    } else if is_number && (value.ends_with('.') || value.trim_start_matches(['+', '-']).starts_with('.')) {
        "a decimal point needs a digit on each side, as 0.5 has"
    } else if value.starts_with(char::is_alphabetic) {
        "put words in quotes"
    } else {
        return None;
    })
}
