//! Typesets the subscripts of symbols in prose, such as ω_n and I_sp.

use pulldown_cmark::Event;

/// The longest subscript, in characters. A longer suffix is part of an identifier.
const MAX_SUBSCRIPT_LENGTH: usize = 2;

pub fn set(text: &str) -> Vec<Event<'static>> {
    let is_in_subscript = |c: char| c.is_ascii_alphanumeric() || ('α'..='ω').contains(&c);
    let is_symbol = |c: char| c.is_alphabetic() || c == '\u{307}';
    let mut events = Vec::new();
    let mut done = 0;
    for (at, _) in text.match_indices('_') {
        let after = &text[at + 1..];
        let (subscript, rest) = after.split_at(after.find(|c| !is_in_subscript(c)).unwrap_or(after.len()));
        let is_short = (1..=MAX_SUBSCRIPT_LENGTH).contains(&subscript.chars().count()) && !rest.starts_with('_');
        if is_short && text[..at].ends_with(is_symbol) {
            events.push(Event::Text(text[done..at].to_owned().into()));
            events.push(Event::InlineHtml(format!("<sub>{subscript}</sub>").into()));
            done = text.len() - rest.len();
        }
    }
    events.push(Event::Text(text[done..].to_owned().into()));
    events
}
