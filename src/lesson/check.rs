//! Simulates a lesson's steps, and finds where its text and its runs disagree.

use super::evaluator::FormulaEvaluator;
use super::{Lesson, LessonStep, Prose, giveaways, reach};
use crate::quantity::significant;

impl Lesson {
    /// Warnings of what may mislead a student, or let one pass without thinking, though nothing in the lesson is false.
    pub fn warnings(&self) -> Vec<(&LessonStep, String)> {
        let of_step = |step: &LessonStep| {
            let advice = step.scene.warnings.iter().filter(|warning| warning.is_advice());
            let advice = advice.map(|warning| warning.explanation());
            advice.chain(reach::warnings(step)).chain(giveaways::in_step(step)).collect::<Vec<_>>()
        };
        let own = self.steps.iter().flat_map(|step| of_step(step).into_iter().map(move |warning| (step, warning)));
        own.chain(giveaways::across(&self.steps)).collect()
    }
}

impl LessonStep {
    /// The step's errors. Its text is checked against the starting run. Its hint, its "Afterwards" text and its
    /// checks are checked against the solution's run, if it has a solution.
    pub fn errors(&self) -> Vec<String> {
        let first = FormulaEvaluator::of(&self.scene);
        let solved = self.solution.as_ref().map(FormulaEvaluator::of);
        let last = solved.as_ref().unwrap_or(&first);
        let warnings = self.scene.warnings.iter().filter(|warning| !warning.is_advice());
        let mut errors: Vec<_> = warnings.map(|warning| warning.explanation()).collect();
        for prose in self.prose() {
            let is_late = std::ptr::eq(prose, &self.hint) || std::ptr::eq(prose, &self.afterwards);
            errors.extend(wrong_numbers(prose, if is_late { last } else { &first }));
        }
        for check in &self.checks {
            match last.is_true(check) {
                Ok(holds) => errors.extend((!holds).then(|| format!("`{check}` is false"))),
                Err(fault) => errors.push(fault.to_string()),
            }
        }
        if !self.answers.is_empty() && self.checks.is_empty() {
            errors.push("no `checks` show that the prediction's right answer is right".to_owned());
        }
        for answer in self.answers.iter().filter(|answer| !answer.is_right && answer.explanation.is_empty()) {
            errors.push(format!("the wrong answer “{}” has no explanation under it", answer.text.markdown));
        }
        errors.extend(
            self.problem.as_ref().and_then(|problem| problem.fault(&first).err()).map(|fault| fault.to_string()),
        );
        if !self.scene.goals.is_empty() {
            errors.extend(goal_errors(&first, solved.as_ref()));
        }
        errors
    }
}

fn wrong_numbers(prose: &Prose, evaluator: &FormulaEvaluator) -> Vec<String> {
    let fault = |claim: &super::prose::Claim| match evaluator.number(&claim.formula) {
        Ok(value) if (value - claim.value).abs() <= claim.tolerance * (1.0 + 1e-9) => None,
        Ok(value) => Some(format!(
            "it says {}, but `{}` is {}",
            claim.shown,
            claim.formula,
            significant(value / claim.factor, 4)
        )),
        Err(fault) => Some(fault.to_string()),
    };
    prose.claims.iter().filter_map(fault).collect()
}

fn goal_errors(first: &FormulaEvaluator, solved: Option<&FormulaEvaluator>) -> Vec<String> {
    let Some(solved) = solved else { return vec!["no `solution` shows that the goal can be met".to_owned()] };
    let mut errors = Vec::new();
    for score in &solved.scores {
        // A step's `controllers` is not carried on to the next, which is easy to miss.
        let others = if solved.scores.len() > 1 {
            "; the goal is for every controller that the step's `controllers` does not leave out"
        } else {
            ""
        };
        errors.extend(score.goals.iter().filter(|verdict| !verdict.met).map(|verdict| {
            format!("with the solution, `{}` misses {}: {}{others}", score.name, verdict.asked, verdict.found)
        }));
    }
    if first.scores.iter().all(|score| score.goals_met) {
        errors.push("the goal is met before anything is changed".to_owned());
    }
    errors
}
