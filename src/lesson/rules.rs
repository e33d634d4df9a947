//! A lesson's `toml assignment` block: the help that a student gets before handing in.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    pub hints: bool,
    /// Whether a student may ask for a goal's solution, or for the right number.
    pub solutions: bool,
    /// Whether a student is told at once if an answer is right.
    pub instant_marking: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self { hints: true, solutions: true, instant_marking: true }
    }
}

impl Rules {
    /// The rules with which no student is given an answer.
    #[cfg(feature = "gui")]
    pub const STRICT: Self = Self { hints: true, solutions: false, instant_marking: false };

    /// The rules in a lesson's Markdown, even if one of its steps has an error.
    #[cfg(feature = "gui")]
    pub fn stated_in(text: &str) -> Option<Self> {
        let block = &text[super::read::place_of_rules(text)];
        let toml = block.split_once('\n')?.1.trim_end_matches(['`', '~']);
        Some(toml_edit::de::from_str(toml).unwrap_or_default())
    }

    /// A lesson's Markdown, with these rules in place of any that it has.
    #[cfg(feature = "gui")]
    pub fn written_in(self, text: &str) -> String {
        let Self { hints, solutions, instant_marking } = self;
        let block = format!(
            "```toml assignment\nhints = {hints}\nsolutions = {solutions}\ninstant_marking = {instant_marking}\n```"
        );
        let mut text = super::read::normalize_marker_spaces(text);
        let place = super::read::place_of_rules(&text);
        if place.is_empty() {
            return format!("{}\n\n{block}\n\n{}", text[..place.start].trim_end(), &text[place.start..]);
        }
        text.replace_range(place, &block);
        text
    }

    /// The rules in a sentence.
    #[cfg(feature = "gui")]
    pub fn describe(self) -> String {
        let word = |is_on| if is_on { "on" } else { "off" };
        let [hints, solutions, marking] = [self.hints, self.solutions, self.instant_marking].map(word);
        format!("Hints are {hints}, solutions are {solutions}, and instant marking is {marking}.")
    }
}
