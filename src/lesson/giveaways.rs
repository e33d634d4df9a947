//! Warns of right answers that can be guessed from their form, with no thought of the physics.

use super::{Answer, LessonStep};

/// Phrases that mark an answer as giving a reason.
const REASONS: [&str; 9] = [" because ", " since ", " as it ", ", as ", ", so ", ", or it ", ", for ", ": ", "; "];
/// A right answer stands out if it is more than this many times as long as every wrong one.
const LONG_RATIO: f64 = 1.5;
/// A right answer stands out if it is less than this fraction of the length of every wrong one.
const SHORT_RATIO: f64 = 0.5;
/// A difference in length of no more than this many characters goes unnoticed, whatever the ratio.
const NOTICEABLE_LENGTH: f64 = 12.0;
/// The fewest predictions that can make a pattern.
const MIN_PATTERN_LENGTH: usize = 3;
const COMMON_WORDS: [&str; 12] =
    ["that", "this", "with", "what", "which", "does", "from", "than", "they", "when", "will", "your"];

fn length(answer: &Answer) -> f64 {
    answer.text.markdown.chars().count() as f64
}

fn gives_reason(answer: &Answer) -> bool {
    REASONS.iter().any(|word| answer.text.markdown.contains(word))
}

/// The significant words of a text, without any final s.
fn words(text: &str) -> Vec<String> {
    let all = text.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase);
    let significant = all.filter(|word| word.chars().count() > 3 && !COMMON_WORDS.contains(&word.as_str()));
    significant.map(|word| word.strip_suffix('s').unwrap_or(&word).to_owned()).collect()
}

/// A step's multiple-choice question. `index` is the position of its right answer.
struct Prediction<'a> {
    right: &'a Answer,
    index: usize,
    wrong: Vec<&'a Answer>,
}

impl<'a> Prediction<'a> {
    fn of(step: &'a LessonStep) -> Option<Self> {
        let index = step.answers.iter().position(|answer| answer.is_right)?;
        let wrong: Vec<_> = step.answers.iter().filter(|answer| !answer.is_right).collect();
        (!wrong.is_empty()).then(|| Self { right: &step.answers[index], index, wrong })
    }

    fn is_longest_by(&self, factor: f64) -> bool {
        self.wrong.iter().all(|wrong| length(self.right) > factor * length(wrong))
    }

    fn is_shortest_by(&self, factor: f64) -> bool {
        self.wrong.iter().all(|wrong| length(self.right) < factor * length(wrong))
    }
}

/// Warnings of each way in which the step's right answer stands out from the wrong ones.
pub fn step_warnings(step: &LessonStep) -> Vec<String> {
    let Some(prediction) = Prediction::of(step) else { return Vec::new() };
    let right = prediction.right;
    let wrong = &prediction.wrong;
    let wrong_gives_reason = wrong.iter().any(|answer| gives_reason(answer));
    let stands_out = wrong.iter().all(|wrong| (length(right) - length(wrong)).abs() > NOTICEABLE_LENGTH);
    let is_only_in_right = |word: &String| {
        words(&right.text.markdown).contains(word) && wrong.iter().all(|it| !words(&it.text.markdown).contains(word))
    };
    let echo = words(&step.title).into_iter().find(is_only_in_right);
    let forms = [
        (wrong_gives_reason && !gives_reason(right), "only wrong answers give a reason"),
        (!wrong_gives_reason && gives_reason(right), "only the right answer gives a reason"),
        (stands_out && prediction.is_longest_by(LONG_RATIO), "the right answer is much the longest"),
        (stands_out && prediction.is_shortest_by(SHORT_RATIO), "the right answer is much the shortest"),
    ];
    let found = forms.into_iter().filter(|(applies, _)| *applies).map(|(_, form)| form.to_owned());
    let echo = echo.map(|word| format!("the title shares “{word}” with the right answer alone"));
    found.chain(echo).map(|form| format!("the answer can be guessed: {form}")).collect()
}

/// A warning of a pattern in the right answers across a lesson. It comes with the first prediction's index.
pub fn lesson_warning(steps: &[LessonStep]) -> Option<(usize, String)> {
    let all: Vec<_> = steps.iter().filter_map(Prediction::of).collect();
    let always = |test: &dyn Fn(&Prediction) -> bool| all.len() >= MIN_PATTERN_LENGTH && all.iter().all(test);
    let patterns = [
        (always(&|it| it.index == all[0].index), "in the same place"),
        (always(&|it| it.index == it.wrong.len()), "the last"),
        (always(&|it| it.is_longest_by(1.0)), "the longest"),
        (always(&|it| it.is_shortest_by(1.0)), "the shortest"),
    ];
    let (_, pattern) = patterns.into_iter().find(|(holds, _)| *holds)?;
    let first = steps.iter().position(|step| !step.answers.is_empty())?;
    Some((first, format!("the answers can be guessed: in this lesson the right one is always {pattern}")))
}
