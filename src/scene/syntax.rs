//! TOML as people type it: keys in any case or by their aliases, and hints for common syntax errors.

use toml_edit::{Item, Key, TableLike};

use super::shape::is_user_table;

/// An alternative name, and the key that it stands for.
pub type Alias = (&'static str, &'static str);

/// The standard names of the orbital elements, which an orbit's table accepts.
pub const ORBIT_ALIASES: [Alias; 4] =
    [("raan", "node"), ("arg_periapsis", "periapsis"), ("true_anomaly", "anomaly"), ("mean_motion", "rate")];

/// Normalises a key's case and separators: `Max-Torque` is `max_torque`.
pub fn normalize_key(key: &str) -> String {
    key.to_lowercase().replace(['-', ' '], "_")
}

/// The key that `alias` stands for in `table`, which is a table's name or its dotted key.
pub fn aliased_key(table: &str, alias: &str) -> Option<&'static str> {
    let is_orbit = table == "orbit" || table.ends_with(".orbit");
    ORBIT_ALIASES.into_iter().find(|(known, _)| is_orbit && *known == alias).map(|(_, key)| key)
}

/// A key as the reader knows it in a table named `table_name`: `RAAN` in `orbit` is `node`.
pub fn canonical_key(table_name: &str, key: &str) -> String {
    let plain = normalize_key(key);
    aliased_key(table_name, &plain).map_or(plain, str::to_owned)
}

fn is_canonical(table_name: &str, key: &str) -> bool {
    !key.contains(|c: char| c.is_uppercase() || c == '-' || c == ' ') && aliased_key(table_name, key).is_none()
}

/// A dotted key with an alias at its end replaced: `orbit.raan` is `orbit.node`. Any other key is unchanged.
pub fn without_alias(dotted_key: &str) -> String {
    let Some((table, last)) = dotted_key.rsplit_once('.') else { return dotted_key.to_owned() };
    format!("{table}.{}", aliased_key(table, last).unwrap_or(last))
}

/// Gives every key in `item`, which is named `table_name`, its canonical spelling, and returns the aliases that it
/// found. A key that would then appear twice is left as it is, for the reader to report.
pub fn canonicalize_keys(item: &mut Item, table_name: &str) -> Vec<Alias> {
    let mut aliases = Vec::new();
    visit_tables(item, table_name, &mut |table: &mut dyn TableLike, name: &str| {
        if table.iter().any(|(key, _)| !is_canonical(name, key)) && table.len() < 200 {
            for alias in ORBIT_ALIASES {
                if name == "orbit" && table.iter().any(|(key, _)| normalize_key(key) == alias.0) {
                    aliases.push(alias);
                }
            }
            rename_keys(table, |key| canonical_key(name, key));
        }
    });
    aliases
}

/// Undoes [`canonicalize_keys`] for these aliases, in every orbit's table of a document.
pub fn restore_aliases(root: &mut Item, aliases: &[Alias]) {
    visit_tables(root, "", &mut |table: &mut dyn TableLike, name: &str| {
        if name == "orbit" {
            rename_keys(table, |key| match aliases.iter().find(|alias| alias.1 == key) {
                Some(alias) => alias.0.to_owned(),
                None => key.to_owned(),
            });
        }
    });
}

/// Calls `visit` with each table in `item` and that table's name, outermost first. Skips users' own keys.
fn visit_tables(item: &mut Item, table_name: &str, visit: &mut dyn FnMut(&mut dyn TableLike, &str)) {
    if let Some(table) = item.as_table_like_mut() {
        visit(&mut *table, table_name);
        for (key, inner) in table.iter_mut().filter(|(key, _)| !is_user_table(key.get())) {
            visit_tables(inner, key.get(), visit);
        }
    } else {
        let mut index = 0;
        while let Some(entry) = item.get_mut(index) {
            visit_tables(entry, "", visit);
            index += 1;
        }
    }
}

/// Renames each key, unless its new name is taken. Every key is removed and inserted again, which keeps their order.
fn rename_keys(table: &mut dyn TableLike, new_name: impl Fn(&str) -> String) {
    let keys: Vec<Key> = table.iter().filter_map(|(key, _)| table.key(key).cloned()).collect();
    for old in keys {
        let (Some(item), name) = (table.remove(old.get()), new_name(old.get())) else { continue };
        let new =
            if table.contains_key(&name) { old } else { Key::new(name).with_leaf_decor(old.leaf_decor().clone()) };
        table.entry_format(&new).or_insert(item);
    }
}

/// A suggested fix for the TOML syntax error at `offset`, if it is a common one.
pub fn syntax_hint(text: &str, offset: usize) -> Option<&'static str> {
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
        "separate numbers with commas, and write a matrix as [[1, 0, 0], [0, 1, 0], [0, 0, 1]]"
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
