//! The text that a new lesson starts with, and an example of each kind of step.

use crate::lesson::Bundle;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepTemplate {
    Prediction,
    Number,
    Goal,
}

pub fn empty_lesson() -> Bundle {
    Bundle { text: "# My lesson\n\nSay here what the lesson is about.\n".to_owned(), ..Bundle::default() }
}

impl StepTemplate {
    pub const ALL: [Self; 3] = [Self::Prediction, Self::Number, Self::Goal];

    pub fn label(self) -> &'static str {
        match self {
            Self::Prediction => "An example of a prediction",
            Self::Number => "An example of a numerical question",
            Self::Goal => "An example of a design goal",
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Prediction => include_str!("../../../../assets/steps/prediction.md"),
            Self::Number => include_str!("../../../../assets/steps/number.md"),
            Self::Goal => include_str!("../../../../assets/steps/goal.md"),
        }
    }
}
