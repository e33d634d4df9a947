//! Simulates a lesson's steps, and finds where its text and its runs disagree.

use std::sync::atomic::AtomicBool;

use super::evaluator::FormulaEvaluator;
use super::prose::{Claim, PictureReference};
use super::{Lesson, LessonStep, Prose, giveaways, pictures, sliders};
use crate::quantity::format_significant;
use crate::text::excerpt;

/// How many made-up students' copies of a varied lesson are checked.
const TRIAL_STUDENTS: usize = 12;

/// An error in a step, or a warning that the step may mislead a student.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// The index of the step.
    pub step: usize,
    /// The line of the lesson that it is about.
    pub line: usize,
    pub is_error: bool,
    pub message: String,
}

/// A message, and the piece of the lesson's text that it is about. With an empty piece it is about the whole step.
type Remark = (String, String);

fn about(piece: &str) -> impl Fn(String) -> Remark + '_ {
    move |message| (message, piece.to_owned())
}

impl Lesson {
    /// The errors, and then the warnings. `typeset_error` says why a piece of TeX cannot be typeset. Returns `None` once
    /// `stop` is set.
    pub async fn check(&self, typeset_error: fn(&str) -> Option<String>, stop: &AtomicBool) -> Option<Vec<Finding>> {
        let mut findings = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let bad_tex = |tex: String| Some((format!("${tex}$ cannot be typeset: {}", typeset_error(&tex)?), tex));
            let bad_formulas = step.prose().flat_map(Prose::tex_snippets).filter_map(bad_tex);
            let errors = step.errors(true, stop).await?.into_iter().chain(bad_formulas);
            findings.extend(errors.map(|remark| self.finding(index, true, remark)));
        }
        let of_copies = self.errors_in_copies(&findings, stop).await?;
        findings.extend(of_copies);
        for (index, step) in self.steps.iter().enumerate() {
            let advice = step.scene.warnings.iter().filter(|it| it.is_advice()).map(|it| it.explanation());
            let warnings = (advice.map(about("")))
                .chain(sliders::warnings(step, stop).await?.into_iter().map(about("sliders")))
                .chain(giveaways::step_warnings(step).into_iter().map(about("[x]")))
                .chain(self.picture_warnings(step))
                .chain(self.assignment_warnings(step));
            findings.extend(warnings.map(|remark| self.finding(index, false, remark)));
        }
        let pattern = giveaways::lesson_warning(&self.steps);
        findings.extend(pattern.map(|(index, message)| self.finding(index, false, about("[x]")(message))));
        Some(findings)
    }

    fn finding(&self, step: usize, is_error: bool, (message, piece): Remark) -> Finding {
        let first = self.steps[step].line;
        let count = self.steps.get(step + 1).map_or(usize::MAX, |next| next.line - first);
        let piece = piece.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default();
        let below = self.source.text.lines().skip(first - 1).take(count).position(|line| line.contains(piece));
        Finding { step, line: first + below.unwrap_or(0), is_error, message }
    }

    /// For each varied step that has no `known` error, the first that a made-up student's numbers cause.
    async fn errors_in_copies(&self, known: &[Finding], stop: &AtomicBool) -> Option<Vec<Finding>> {
        let mut findings = Vec::new();
        for student in (1..=TRIAL_STUDENTS).filter(|_| self.is_varied()).map(|number| format!("Student {number}")) {
            let for_student = |message: String| format!("with the numbers of “{student}”, {message}");
            let copy = match self.copy_for(&student) {
                Ok(copy) => copy,
                Err(error) => return Some(vec![self.finding(0, true, about("vary")(for_student(error.to_string())))]),
            };
            for (index, step) in copy.steps.iter().enumerate().filter(|(_, step)| step.is_varied) {
                if !known.iter().chain(&findings).any(|finding: &Finding| finding.step == index) {
                    let errors = step.errors(false, stop).await?.into_iter();
                    findings.extend(errors.map(|(message, at)| self.finding(index, true, (for_student(message), at))));
                }
            }
        }
        Some(findings)
    }

    fn picture_warnings(&self, step: &LessonStep) -> Vec<Remark> {
        let of_picture = |picture: PictureReference| {
            let unread = pictures::read(&self.source.folder, &picture.name).err().map(|error| error.to_string());
            let undescribed = (!picture.is_described).then(|| "has no alternative text between its [ ]".to_owned());
            let fault = unread.or(undescribed)?;
            Some((format!("the picture `{}` {fault}", excerpt(&picture.name)), picture.name))
        };
        step.prose().flat_map(|prose| PictureReference::all_in(&prose.markdown)).filter_map(of_picture).collect()
    }

    fn assignment_warnings(&self, step: &LessonStep) -> Option<Remark> {
        let message = "a goal shows the run, which gives away the answer to the question: make them two steps";
        (!self.rules().instant_marking && step.has_question() && step.has_goal()).then(|| about("goal")(message.into()))
    }
}

impl LessonStep {
    /// The step's errors. Its text is checked against the starting run. Its hint, its "Afterwards" text and its
    /// checks are checked against the solution's run, if it has a solution. Unless it `quotes_numbers` as they are
    /// written, which a student's copy does not, those are not checked.
    async fn errors(&self, quotes_numbers: bool, stop: &AtomicBool) -> Option<Vec<Remark>> {
        let initial = FormulaEvaluator::simulate(&self.scene, stop).await?;
        let solved = match &self.solution {
            Some(solution) => Some(FormulaEvaluator::simulate(solution, stop).await?),
            None => None,
        };
        let last = solved.as_ref().unwrap_or(&initial);
        let warnings = self.scene.warnings.iter().filter(|warning| !warning.is_advice());
        // The scene knows the step's sliders by another name.
        let of_scene = |text: String| match text.contains("view.pinned") {
            true => about("sliders")(text.replace("view.pinned", "sliders")),
            false => about("")(text),
        };
        let mut errors: Vec<_> = warnings.map(|warning| of_scene(warning.explanation())).collect();
        for prose in self.prose().filter(|_| quotes_numbers) {
            let uses_solution = std::ptr::eq(prose, &self.hint) || std::ptr::eq(prose, &self.afterwards);
            errors.extend(claim_errors(prose, if uses_solution { last } else { &initial }));
        }
        for check in &self.checks {
            let error = match last.is_true(check) {
                Ok(holds) => (!holds).then(|| format!("`{check}` is false")),
                Err(error) => Some(error.to_string()),
            };
            errors.extend(error.map(about(check)));
        }
        if !self.answers.is_empty() && self.checks.is_empty() {
            errors.push(about("[x]")("no `checks` show that the prediction's right answer is right".to_owned()));
        }
        for answer in self.answers.iter().filter(|answer| !answer.is_right && answer.explanation.is_empty()) {
            let text = &answer.text.markdown;
            errors.push(about(text)(format!("the wrong answer “{text}” has no explanation under it")));
        }
        let by_hand = self.problem.as_ref().and_then(|problem| problem.validate(&initial).err());
        errors.extend(by_hand.map(|error| error.to_string()).map(about("by_hand")));
        if self.has_goal() {
            errors.extend(goal_errors(&initial, solved.as_ref()).into_iter().map(about("goal =")));
        }
        Some(errors)
    }
}

/// An error for each number in the text that its formula does not reproduce.
fn claim_errors(prose: &Prose, evaluator: &FormulaEvaluator) -> Vec<Remark> {
    let claim_error = |claim: &Claim| match evaluator.number(&claim.formula) {
        Ok(value) if (value - claim.value).abs() <= claim.tolerance * (1.0 + 1e-9) => None,
        Ok(value) => Some(format!(
            "it says {}, but `{}` is {}",
            claim.shown,
            claim.formula,
            format_significant(value / claim.factor, 4)
        )),
        Err(error) => Some(error.to_string()),
    };
    prose.claims.iter().filter_map(|claim| claim_error(claim).map(about(&claim.formula))).collect()
}

/// Checks that the step's goals are missed in the initial run and met in the solution's run.
fn goal_errors(initial: &FormulaEvaluator, solved: Option<&FormulaEvaluator>) -> Vec<String> {
    let Some(solved) = solved else { return vec!["no `solution` shows that the goal can be met".to_owned()] };
    let mut errors = Vec::new();
    for score in &solved.scores {
        // Authors easily miss that the key `controllers` applies to one step only, so the message says so.
        let others = if solved.scores.len() > 1 {
            "; every controller must meet a goal, unless the goal's `controller` or the step's `controllers` says which"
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
