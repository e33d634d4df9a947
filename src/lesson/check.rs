//! Simulates a lesson's steps, and finds where its text and its runs disagree.

use super::evaluator::FormulaEvaluator;
use super::{Lesson, LessonStep, Prose, giveaways, sliders};
use crate::quantity::format_significant;

impl Lesson {
    /// Warnings about steps that are correct, but may mislead a student or can be passed by guessing.
    pub fn warnings(&self) -> Vec<(&LessonStep, String)> {
        let of_step = |step: &LessonStep| {
            let advice = step.scene.warnings.iter().filter(|warning| warning.is_advice());
            let advice = advice.map(|warning| warning.explanation());
            advice.chain(sliders::warnings(step)).chain(giveaways::step_warnings(step)).collect::<Vec<_>>()
        };
        let own = self.steps.iter().flat_map(|step| of_step(step).into_iter().map(move |warning| (step, warning)));
        own.chain(giveaways::lesson_warning(&self.steps)).collect()
    }
}

impl LessonStep {
    /// The step's errors. Its text is checked against the starting run. Its hint, its "Afterwards" text and its
    /// checks are checked against the solution's run, if it has a solution.
    pub fn errors(&self) -> Vec<String> {
        let initial = FormulaEvaluator::of(&self.scene);
        let solved = self.solution.as_ref().map(FormulaEvaluator::of);
        let last = solved.as_ref().unwrap_or(&initial);
        let warnings = self.scene.warnings.iter().filter(|warning| !warning.is_advice());
        let mut errors: Vec<_> = warnings.map(|warning| warning.explanation()).collect();
        for prose in self.prose() {
            let uses_solution = std::ptr::eq(prose, &self.hint) || std::ptr::eq(prose, &self.afterwards);
            errors.extend(claim_errors(prose, if uses_solution { last } else { &initial }));
        }
        for check in &self.checks {
            match last.is_true(check) {
                Ok(holds) => errors.extend((!holds).then(|| format!("`{check}` is false"))),
                Err(error) => errors.push(error.to_string()),
            }
        }
        if !self.answers.is_empty() && self.checks.is_empty() {
            errors.push("no `checks` show that the prediction's right answer is right".to_owned());
        }
        for answer in self.answers.iter().filter(|answer| !answer.is_right && answer.explanation.is_empty()) {
            errors.push(format!("the wrong answer “{}” has no explanation under it", answer.text.markdown));
        }
        errors.extend(
            self.problem.as_ref().and_then(|problem| problem.validate(&initial).err()).map(|error| error.to_string()),
        );
        if !self.scene.goals.is_empty() {
            errors.extend(goal_errors(&initial, solved.as_ref()));
        }
        errors
    }
}

/// An error for each number in the text that its formula does not reproduce.
fn claim_errors(prose: &Prose, evaluator: &FormulaEvaluator) -> Vec<String> {
    let claim_error = |claim: &super::prose::Claim| match evaluator.number(&claim.formula) {
        Ok(value) if (value - claim.value).abs() <= claim.tolerance * (1.0 + 1e-9) => None,
        Ok(value) => Some(format!(
            "it says {}, but `{}` is {}",
            claim.shown,
            claim.formula,
            format_significant(value / claim.factor, 4)
        )),
        Err(error) => Some(error.to_string()),
    };
    prose.claims.iter().filter_map(claim_error).collect()
}

/// Checks that the step's goals are missed in the initial run and met in the solution's run.
fn goal_errors(initial: &FormulaEvaluator, solved: Option<&FormulaEvaluator>) -> Vec<String> {
    let Some(solved) = solved else { return vec!["no `solution` shows that the goal can be met".to_owned()] };
    let mut errors = Vec::new();
    for score in &solved.scores {
        // Authors easily miss that the key `controllers` applies to one step only, so the message says so.
        let others = if solved.scores.len() > 1 {
            "; the goal is for every controller that the step's `controllers` does not leave out"
        } else {
            ""
        };
        errors.extend(score.goals.iter().filter(|verdict| !verdict.met).map(|verdict| {
            format!("with the solution, `{}` misses {}: {}{others}", score.name, verdict.asked, verdict.found)
        }));
    }
    if initial.scores.iter().all(|score| score.goals_met) {
        errors.push("the goal is met before anything is changed".to_owned());
    }
    errors
}
