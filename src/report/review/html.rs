//! HTML that can only be made by escaping text, or from this module's own markup.

use std::fmt;

use quick_xml::escape::escape;

use crate::quantity::{Unit, format_significant};

#[derive(Clone, Default)]
pub struct Html(String);

impl Html {
    /// Markup that holds nothing that a user wrote, unless that is already [`Html`].
    pub fn raw(markup: String) -> Self {
        Self(markup)
    }

    pub fn within(self, tag: &str) -> Self {
        Self(format!("<{tag}>{self}</{}>", tag.split(' ').next().unwrap_or(tag)))
    }

    pub fn push(&mut self, more: Self) {
        self.0 += &more.0;
        self.0.push('\n');
    }
}

pub fn text(text: impl AsRef<str>) -> Html {
    Html(escape(text.as_ref()).into_owned())
}

pub fn paragraph(words: impl AsRef<str>) -> Html {
    text(words).within("p")
}

pub fn duration_text(seconds: f64) -> String {
    match seconds {
        ..600.0 => Unit::SECOND.show(seconds),
        ..18_000.0 => format!("{} min", format_significant(seconds / 60.0, 3)),
        _ => format!("{} h", format_significant(seconds / 3600.0, 3)),
    }
}

pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<Html>>) -> Html {
    let head: Html = headings.iter().map(|heading| text(heading).within("th scope=\"col\"")).collect();
    let row = |cells: Vec<Html>| cells.into_iter().map(|cell| cell.within("td")).collect::<Html>().within("tr");
    [head.within("tr").within("thead"), rows.into_iter().map(row).collect::<Html>().within("tbody")]
        .into_iter()
        .collect::<Html>()
        .within("table")
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
