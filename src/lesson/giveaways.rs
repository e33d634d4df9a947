//! Warns of right answers that can be guessed from their form, with no thought of the physics.

use super::{Answer, Step};

const REASONS: [&str; 9] = [" because ", " since ", " as it ", ", as ", ", so ", ", or it ", ", for ", ": ", "; "];
/// A right answer stands out if it is this many times as long as every wrong one, or this share of each.
const LONGER: f64 = 1.5;
const SHORTER: f64 = 0.5;
/// Shorter answers are all read at a glance, whatever their ratio.
const NOTICEABLE_LENGTH: f64 = 12.0;
/// Fewer predictions than this make no pattern.
const PATTERN: usize = 3;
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
    let telling = all.filter(|word| word.chars().count() > 3 && !COMMON_WORDS.contains(&word.as_str()));
    telling.map(|word| word.strip_suffix('s').unwrap_or(&word).to_owned()).collect()
}

struct Prediction<'a> {
    right: &'a Answer,
    place: usize,
    wrong: Vec<&'a Answer>,
}

impl<'a> Prediction<'a> {
    fn of(step: &'a Step) -> Option<Self> {
        let place = step.answers.iter().position(|answer| answer.is_right)?;
        let wrong: Vec<_> = step.answers.iter().filter(|answer| !answer.is_right).collect();
        (!wrong.is_empty()).then(|| Self { right: &step.answers[place], place, wrong })
    }

    fn is_longest_by(&self, factor: f64) -> bool {
        self.wrong.iter().all(|wrong| length(self.right) > factor * length(wrong))
    }

    fn is_shortest_by(&self, factor: f64) -> bool {
        self.wrong.iter().all(|wrong| length(self.right) < factor * length(wrong))
    }
}

pub fn in_step(step: &Step) -> Vec<String> {
    let Some(prediction) = Prediction::of(step) else { return Vec::new() };
    let right = prediction.right;
    let wrong = &prediction.wrong;
    let wrong_gives_reason = wrong.iter().any(|answer| gives_reason(answer));
    let stands_out = wrong.iter().all(|wrong| (length(right) - length(wrong)).abs() > NOTICEABLE_LENGTH);
    let is_its_alone = |word: &String| {
        words(&right.text.markdown).contains(word) && wrong.iter().all(|it| !words(&it.text.markdown).contains(word))
    };
    let echo = words(&step.title).into_iter().find(is_its_alone);
    let forms = [
        (wrong_gives_reason && !gives_reason(right), "only wrong answers give a reason"),
        (!wrong_gives_reason && gives_reason(right), "only the right answer gives a reason"),
        (stands_out && prediction.is_longest_by(LONGER), "the right answer is much the longest"),
        (stands_out && prediction.is_shortest_by(SHORTER), "the right answer is much the shortest"),
    ];
    let found = forms.into_iter().filter(|(applies, _)| *applies).map(|(_, form)| form.to_owned());
    let echo = echo.map(|word| format!("the title shares “{word}” with the right answer alone"));
    found.chain(echo).map(|form| format!("the answer can be guessed: {form}")).collect()
}

/// A warning of a pattern in the right answers across a lesson. It is reported at the first prediction.
pub fn across(steps: &[Step]) -> Option<(&Step, String)> {
    let all: Vec<_> = steps.iter().filter_map(Prediction::of).collect();
    let always = |test: &dyn Fn(&Prediction) -> bool| all.len() >= PATTERN && all.iter().all(test);
    let patterns = [
        (always(&|it| it.place == all[0].place), "in the same place"),
        (always(&|it| it.place == it.wrong.len()), "the last"),
        (always(&|it| it.is_longest_by(1.0)), "the longest"),
        (always(&|it| it.is_shortest_by(1.0)), "the shortest"),
    ];
    let (_, pattern) = patterns.into_iter().find(|(holds, _)| *holds)?;
    let first = steps.iter().find(|step| !step.answers.is_empty())?;
    Some((first, format!("the answers can be guessed: in this lesson the right one is always {pattern}")))
}
