//! Normalises a student's name, which seeds the random draws of that student's copy.

use unicode_normalization::UnicodeNormalization;

use crate::analysis::study::{MAX_RUNS, stable_hash};

pub const MAX_NAME_LENGTH: usize = 100;

#[derive(Debug, thiserror::Error)]
#[error("a student's name is one line of up to {MAX_NAME_LENGTH} characters")]
pub struct BadName;

pub fn validate_name(name: &str) -> Result<(), BadName> {
    if name.chars().count() > MAX_NAME_LENGTH || name.contains(char::is_control) { Err(BadName) } else { Ok(()) }
}

/// The run of a study with this `time.seed` from which a student's numbers come.
pub fn run_number(seed: u64, canonical_name: &str) -> u64 {
    let hash = stable_hash(seed.to_le_bytes().into_iter().chain(canonical_name.bytes()));
    // The low digits index a grid, and the hash mixes those least, so the high half is folded in.
    (hash ^ hash >> 32) % MAX_RUNS
}

/// The canonical form of a name. Case, spacing, invisible characters and the encoding of accents do not tell students
/// apart.
pub fn canonical_name(name: &str) -> String {
    let visible: String = name.chars().filter(|c| !is_invisible(*c)).collect();
    visible.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

/// Whether `c` is one of Unicode's default-ignorable code points: zero-width spaces and joiners, direction marks,
/// variation selectors and the like.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}'..='\u{1160}' | '\u{17b4}'..='\u{17b5}' | '\u{180b}'..='\u{180f}'
        | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{3164}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}' | '\u{1d173}'..='\u{1d17a}' | '\u{e0000}'..='\u{e0fff}')
}

/// The form of a name that seeded copies made before names were normalised. Those copies must still be graded with the
/// numbers that they were given.
pub(super) fn legacy_canonical_name(name: &str) -> String {
    name.trim().to_lowercase()
}
