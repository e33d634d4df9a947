//! Ranks the palette's entries against a query, ignoring case.

use super::entries::Entry;

const MAX_MATCHES: usize = 80;

/// How well an entry matches, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    WholeName,
    WholeAlias,
    StartOfName,
    StartsOfWords,
    InNames,
    InHelp,
}

/// The indices of the entries that contain every word of `query`, the best first.
pub fn best_matches(entries: &[Entry], query: &str) -> Vec<usize> {
    let query = query.to_lowercase();
    let words: Vec<_> = query.split_whitespace().collect();
    let mut ranked: Vec<_> =
        entries.iter().enumerate().filter_map(|(index, entry)| Some((rank(entry, &words)?, index))).collect();
    ranked.sort_unstable();
    ranked.into_iter().take(MAX_MATCHES).map(|(_, index)| index).collect()
}

fn rank(entry: &Entry, words: &[&str]) -> Option<Rank> {
    if words.is_empty() {
        return Some(Rank::InHelp);
    }
    let query = words.join(" ");
    let name = entry.name.to_lowercase();
    let names = format!("{} {name} {}", entry.kind, entry.aliases.join(" ")).to_lowercase();
    let starts_a_word = |word: &&str| name.split(|c: char| !c.is_alphanumeric()).any(|own| own.starts_with(word));
    let has_all = |text: &str| words.iter().all(|word| text.contains(word));
    if name.trim_end_matches('…') == query {
        Some(Rank::WholeName)
    } else if entry.aliases.iter().any(|alias| alias.to_lowercase() == query) {
        Some(Rank::WholeAlias)
    } else if name.starts_with(&query) {
        Some(Rank::StartOfName)
    } else if words.iter().all(starts_a_word) {
        Some(Rank::StartsOfWords)
    } else if has_all(&names) {
        Some(Rank::InNames)
    } else {
        has_all(&format!("{names} {}", entry.help.to_lowercase())).then_some(Rank::InHelp)
    }
}
