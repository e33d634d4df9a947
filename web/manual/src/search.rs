//! The index that `search.js` reads: an entry for each section of each page.

use std::path::Path;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde_json::{Value, json};

use crate::page::{anchor, published};

/// The body of the page that shows the results.
pub const RESULTS: &str = r#"<h1>Search</h1><p id="count" role="status"></p><ol id="results"></ol>
<noscript>Search needs JavaScript. The <a href="docs/glossary.html">glossary</a> does not.</noscript>
<script type="module" src="search.js"></script>"#;

/// `source` is the page's path from the checkout.
pub fn sections(source: &Path, markdown: &str) -> Vec<Value> {
    let mut sections: Vec<(String, String)> = Vec::new();
    let mut is_in_heading = false;
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match (event, sections.last_mut()) {
            (Event::Start(Tag::Heading { .. }), _) => {
                sections.push(Default::default());
                is_in_heading = true;
            }
            (Event::End(TagEnd::Heading(_)), _) => is_in_heading = false,
            (Event::Text(words) | Event::Code(words), Some((heading, _))) if is_in_heading => *heading += &words,
            (Event::Text(words) | Event::Code(words), Some((_, text))) => *text += &words,
            (Event::SoftBreak | Event::End(TagEnd::Paragraph | TagEnd::Item | TagEnd::TableCell), Some((_, text))) => {
                text.push(' ');
            }
            _ => {}
        }
    }
    let address = published(source).iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
    let entry = |(heading, text): &(String, String)| {
        let address = format!("{address}#{}", anchor(heading));
        json!({ "page": sections[0].0, "heading": heading, "address": address, "text": text })
    };
    sections.iter().map(entry).collect()
}
