//! A lesson's text, in which `{{12 s = settling_time("pd")}}` reads "12 s" and can be checked.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::error::FormulaError;
use super::problem::si_factor;
use crate::quantity::split_number;

/// A passage of Markdown, with the numerical claims that it makes.
#[derive(Debug, Default)]
pub struct Prose {
    pub markdown: String,
    pub(super) claims: Vec<Claim>,
}

/// A number in the text, with the formula that must reproduce it.
#[derive(Debug)]
pub(super) struct Claim {
    pub shown: String,
    pub formula: String,
    /// The claimed value, in SI units.
    pub value: f64,
    pub tolerance: f64,
    /// The factor from the unit that is shown to SI.
    pub factor: f64,
    pub unit: String,
    /// Where the number is in the passage's Markdown.
    pub span: Range<usize>,
}

/// A picture that a passage shows.
pub struct PictureReference {
    /// The picture's path, as it is written.
    pub name: String,
    /// Whether it has alternative text.
    pub is_described: bool,
}

impl PictureReference {
    pub fn all_in(markdown: &str) -> Vec<Self> {
        let mut events = Parser::new_ext(markdown, Options::ENABLE_MATH).peekable();
        let mut pictures = Vec::new();
        while let Some(event) = events.next() {
            if let Event::Start(Tag::Image { dest_url, .. }) = event {
                let is_described = events.peek() != Some(&Event::End(TagEnd::Image));
                pictures.push(Self { name: dest_url.into_string(), is_described });
            }
        }
        pictures
    }
}

/// A number and its unit, with no place to break a line between them.
pub(super) fn unbreakable(shown: &str) -> String {
    shown.replace(' ', "\u{a0}").replace("about\u{a0}", "about ")
}

impl Prose {
    pub(super) fn new(source: &str) -> Result<Self, FormulaError> {
        let mut prose = Self::default();
        let mut rest = source.trim();
        while let Some(start) = rest.find("{{") {
            prose.markdown += &rest[..start];
            rest = &rest[start + 2..];
            // TeX has double braces too. They open a claim only if text with no TeX markup and then `=` follow.
            let inside = rest.split_once("}}").and_then(|(inside, after)| Some((inside.split_once('=')?, after)));
            match inside.filter(|((shown, _), _)| !shown.contains(['\\', '$', '{', '}', '^', '_'])) {
                Some(((shown, formula), after)) => {
                    let shown = shown.split_whitespace().collect::<Vec<_>>().join(" ");
                    let start = prose.markdown.len();
                    prose.markdown += &unbreakable(&shown);
                    prose.claims.push(Claim::new(shown, formula, start..prose.markdown.len())?);
                    rest = after;
                }
                None => prose.markdown += "{{",
            }
        }
        prose.markdown += rest;
        Ok(prose)
    }

    pub fn is_empty(&self) -> bool {
        self.markdown.is_empty()
    }

    /// The TeX of each piece of maths in the text.
    pub fn tex_snippets(&self) -> impl Iterator<Item = String> {
        Parser::new_ext(&self.markdown, Options::ENABLE_MATH).filter_map(|event| match event {
            Event::InlineMath(tex) | Event::DisplayMath(tex) => Some(tex.to_string()),
            _ => None,
        })
    }
}

impl Claim {
    /// Parses a claim. It holds if the result rounds to the digits shown; after "about", if it is within 10 %.
    fn new(shown: String, formula: &str, span: Range<usize>) -> Result<Self, FormulaError> {
        let written = shown.strip_prefix("about ").unwrap_or(&shown);
        let (number, unit) = split_number(written).ok_or_else(|| FormulaError::ClaimWithoutNumber(shown.clone()))?;
        let factor =
            si_factor(&unit).map_err(|cause| FormulaError::ClaimWithBadUnit { shown: shown.clone(), cause })?;
        let decimals =
            written.split_once('.').map_or(0, |(_, rest)| rest.chars().take_while(char::is_ascii_digit).count());
        let tolerance = if written == shown { 0.5 * 0.1f64.powi(decimals as i32) } else { 0.1 * number.abs() };
        Ok(Self {
            formula: formula.trim().to_owned(),
            value: number * factor,
            tolerance: tolerance * factor,
            factor,
            shown,
            unit,
            span,
        })
    }
}
