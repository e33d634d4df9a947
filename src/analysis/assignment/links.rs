//! Finds Slewlab links in whatever a course site or a mail program has wrapped them in.

use std::collections::HashSet;

use crate::scene::ShareLink;
use crate::text::excerpt;

/// How pages, redirects and JSON escape a link's `#`, `=` and `&`. `%25` is first, since a redirect may escape twice.
const ESCAPES: [(&[&str], &str); 4] = [
    (&["%25"], "%"),
    (&["%23", "&#35;", "&#x23;", "\\u0023"], "#"),
    (&["%3D", "%3d", "&#61;", "&#x3D;", "&#x3d;", "\\u003D", "\\u003d"], "="),
    (&["%26", "&amp;", "\\u0026"], "&"),
];

pub struct FoundLink {
    /// The line that the link is on, counted from 1.
    pub line: usize,
    /// The text of that line before the link.
    pub line_prefix: String,
    /// The part after `#` that names the scene.
    pub fragment: String,
}

/// Whether the file's name is that of a table, in which each row is another student's.
pub fn is_table(name: &str) -> bool {
    [".csv", ".tsv"].iter().any(|ending| name.to_lowercase().ends_with(ending))
}

/// Finds up to `max_count` links in a file. A repeated link counts once, unless it is in another row of a table.
pub fn find(name: &str, text: &str, max_count: usize) -> Vec<FoundLink> {
    let text = unescaped(text);
    let is_table = is_table(name);
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut line = 1;
    let mut line_start = 0;
    let mut scanned = 0;
    for (at, _) in text.match_indices('#') {
        let between = &text[std::mem::replace(&mut scanned, at)..at];
        let breaks = between.matches('\n').count();
        line += breaks;
        line_start = between.rfind('\n').map_or(line_start, |last| at - between.len() + last + 1);
        if is_table && breaks > 0 || between.contains("<tr") {
            seen.clear();
        }
        if let Some(fragment) = fragment(&text[at + 1..]).filter(|fragment| seen.insert(fragment.clone())) {
            let start = excerpt(&text[line_start..at]);
            let line_prefix =
                start.split("http").next().unwrap_or_default().trim_end_matches([',', ';', '"']).to_owned();
            found.push(FoundLink { line, line_prefix, fragment });
        }
        if found.len() >= max_count {
            break;
        }
    }
    found
}

fn unescaped(text: &str) -> String {
    let is_mail = text.contains("Content-Transfer-Encoding: quoted-printable");
    let text = if is_mail { text.replace("=\n", "").replace("=3D", "=") } else { text.to_owned() };
    let each = ESCAPES.iter().flat_map(|(escapes, plain)| escapes.iter().map(move |escape| (escape, plain)));
    each.fold(text, |text, (escape, plain)| text.replace(escape, plain))
}

fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_".contains(c)
}

fn prefix_while(text: &str, is_part: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !is_part(c)).unwrap_or(text.len())]
}

/// Extracts the part of a link that names a scene. `rest` is the text after a `#`.
fn fragment(rest: &str) -> Option<String> {
    let full_fragment = prefix_while(rest, |c| is_base64(c) || "=&".contains(c));
    let scene_part = full_fragment.split('&').find(|part| ShareLink::is_in(&format!("#{part}")))?;
    // Markdown emphasis marks may follow the link, and a mail program may wrap it over several lines.
    let mut unfolded = scene_part.to_owned();
    for line in rest[full_fragment.len()..]
        .strip_prefix('\n')
        .filter(|_| full_fragment.ends_with(scene_part))
        .into_iter()
        .flat_map(str::lines)
    {
        let part = prefix_while(line.trim_start(), is_base64);
        unfolded += part;
        if part.is_empty() || part != line.trim() {
            break;
        }
    }
    // The decoder ignores text after the end of the compressed scene, provided that it is whole base64 groups of four.
    let whole_groups = &unfolded[..unfolded.len() - unfolded.split_once('=').map_or(0, |(_, it)| it.len()) % 4];
    let candidates = [scene_part, scene_part.trim_end_matches(['_', '-']), &unfolded, whole_groups];
    Some(candidates.into_iter().find(|candidate| ShareLink::parse(candidate).is_ok()).unwrap_or(scene_part).to_owned())
}
