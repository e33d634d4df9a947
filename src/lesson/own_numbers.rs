//! Rewrites the numbers that a lesson's text quotes, so that they are those of the student's own scenes.

use std::sync::atomic::AtomicBool;

use super::evaluator::{FormulaEvaluator, NEVER};
use super::prose::{Claim, unbreakable};
use super::{Lesson, Prose};
use crate::quantity::format_significant;

/// The significant digits of a student's number, and the relative error within which the lecturer's is kept.
const DIGITS: usize = 4;
const KEPT_WITHIN: f64 = 1e-3;

impl Lesson {
    /// Simulates each varied step that quotes a number. Returns `None` once `stop` is set.
    #[cfg_attr(not(any(test, feature = "gui")), allow(dead_code))]
    pub async fn quote_own_numbers(mut self, stop: &AtomicBool) -> Option<Self> {
        let has_student = !self.student.is_empty();
        for step in self.steps.iter_mut().filter(|step| has_student && step.is_varied) {
            let answers = step.answers.iter_mut().flat_map(|answer| [&mut answer.text, &mut answer.explanation]);
            let of_start: Vec<_> = [&mut step.text].into_iter().chain(answers).collect();
            let of_solution = vec![&mut step.hint, &mut step.afterwards];
            for (passages, scene) in
                [(of_start, &step.scene), (of_solution, step.solution.as_ref().unwrap_or(&step.scene))]
            {
                if passages.iter().any(|prose| !prose.claims.is_empty()) {
                    let evaluator = FormulaEvaluator::simulate(scene, stop).await?;
                    passages.into_iter().for_each(|prose| requote(prose, &evaluator));
                }
            }
        }
        Some(self)
    }
}

fn requote(prose: &mut Prose, evaluator: &FormulaEvaluator) {
    for claim in std::mem::take(&mut prose.claims).into_iter().rev() {
        let shown = match evaluator.number(&claim.formula) {
            Ok(value) if value.abs() < NEVER => own_text(&claim, value),
            _ => "?".to_owned(),
        };
        prose.markdown.replace_range(claim.span, &unbreakable(&shown));
    }
}

/// The claim as it reads for `value`, which is in SI units.
fn own_text(claim: &Claim, value: f64) -> String {
    let (about, written) = claim.shown.strip_prefix("about ").map_or(("", &*claim.shown), |rest| ("about ", rest));
    let kept_within = if about.is_empty() { claim.tolerance.min(KEPT_WITHIN * value.abs()) } else { claim.tolerance };
    if (value - claim.value).abs() <= kept_within {
        return claim.shown.clone();
    }
    let gap = if written.strip_suffix(&claim.unit).is_some_and(|number| number.ends_with(' ')) { " " } else { "" };
    let number = format_significant(value / claim.factor, if about.is_empty() { DIGITS } else { 2 });
    format!("{about}{number}{gap}{}", claim.unit)
}
