//! Marks a student's answers. The student's Hand in dialog and the lecturer's grading both call [`Lesson::mark`].

use std::sync::atomic::AtomicBool;

use super::evaluator::FormulaEvaluator;
use super::problem::AnswerMark;
use super::{HandIn, Lesson, LessonStep, Problem, StepAnswer};
use crate::text::excerpt;

/// The result of one step. Its question and its goal, if it has both, are worth half each.
#[derive(Clone, Debug, PartialEq)]
pub struct StepMark {
    pub earned: f64,
    pub outcome: Outcome,
    /// Whether its question or its goal is not attempted.
    pub is_partly_unanswered: bool,
    /// What was answered and what was found, in words.
    pub detail: String,
    /// The right answer to a question that is answered wrongly. A student is not shown it.
    expected: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Right,
    Wrong,
    Unanswered,
}

impl StepMark {
    pub fn detail_for_lecturer(&self) -> String {
        self.expected
            .as_ref()
            .map_or_else(|| self.detail.clone(), |it| format!("{}; the right answer is {it}", self.detail))
    }

    pub fn total(marks: &[Option<Self>]) -> f64 {
        marks.iter().flatten().fold(0.0, |total, mark| total + mark.earned)
    }
}

fn outcome_of(is_right: bool) -> Outcome {
    if is_right { Outcome::Right } else { Outcome::Wrong }
}

impl Lesson {
    /// Each step's mark, in the student's copy of the lesson. A step that is worth nothing has none. Returns `None` once
    /// `stop` is set.
    pub async fn mark(&self, hand_in: &HandIn, stop: &AtomicBool) -> Option<Vec<Option<StepMark>>> {
        let mut marks = Vec::new();
        for step in &self.steps {
            let answer = hand_in.answer_to(step).cloned().unwrap_or_default();
            marks.push(if step.points > 0.0 { Some(step.mark(&answer, stop).await?) } else { None });
        }
        Some(marks)
    }
}

impl LessonStep {
    async fn mark(&self, answer: &StepAnswer, stop: &AtomicBool) -> Option<StepMark> {
        let mut parts = Vec::new();
        let mut expected = self.answers.iter().position(|answer| answer.is_right).map(|index| (index + 1).to_string());
        if !self.answers.is_empty() {
            parts.push(match answer.choice.and_then(|index| Some((index, self.answers.get(index)?))) {
                Some((index, chosen)) => (outcome_of(chosen.is_right), format!("chose answer {}", index + 1)),
                None => (Outcome::Unanswered, "no answer is chosen".to_owned()),
            });
        }
        if let Some(problem) = &self.problem {
            parts.push(self.mark_number(problem, &answer.number, &mut expected, stop).await?);
        }
        if self.has_goal() {
            parts.push(self.mark_goal(answer, stop).await?);
        }
        let count = |wanted| parts.iter().filter(|(outcome, _)| *outcome == wanted).count();
        let is_unanswered = count(Outcome::Unanswered) == parts.len();
        Some(StepMark {
            earned: self.points * count(Outcome::Right) as f64 / parts.len() as f64,
            outcome: if is_unanswered { Outcome::Unanswered } else { outcome_of(count(Outcome::Right) == parts.len()) },
            expected: expected.filter(|_| parts[0].0 == Outcome::Wrong),
            is_partly_unanswered: count(Outcome::Unanswered) > 0,
            detail: parts.iter().map(|(_, detail)| detail.as_str()).collect::<Vec<_>>().join("; "),
        })
    }

    /// Sets `expected` to the value in the run, if that is simulated.
    async fn mark_number(
        &self,
        problem: &Problem,
        entry: &str,
        expected: &mut Option<String>,
        stop: &AtomicBool,
    ) -> Option<(Outcome, String)> {
        let number = match problem.parse_answer(entry) {
            _ if entry.trim().is_empty() => return Some((Outcome::Unanswered, "no number is given".to_owned())),
            Err(_) => return Some((Outcome::Unanswered, format!("“{}” is not a number in that unit", excerpt(entry)))),
            Ok(number) => number,
        };
        let given = problem.show(number);
        let measured = problem.measure(&FormulaEvaluator::simulate(&self.scene, stop).await?);
        *expected = measured.as_ref().ok().map(|measured| problem.show(*measured));
        Some(match measured {
            Ok(measured) => match problem.mark(number, measured) {
                AnswerMark::Right => (Outcome::Right, format!("{given} is right")),
                AnswerMark::TooHigh => (Outcome::Wrong, format!("{given} is too high")),
                AnswerMark::TooLow => (Outcome::Wrong, format!("{given} is too low")),
            },
            Err(error) => (Outcome::Wrong, format!("{given} cannot be marked: {error}")),
        })
    }

    async fn mark_goal(&self, answer: &StepAnswer, stop: &AtomicBool) -> Option<(Outcome, String)> {
        let scene = match self.scene_with(&answer.keys) {
            Ok(scene) if scene.file.text != self.scene.file.text => scene,
            Ok(_) => return Some((Outcome::Unanswered, "nothing is changed to meet the goal".to_owned())),
            Err(error) => return Some((Outcome::Wrong, format!("the design cannot be simulated: {error}"))),
        };
        let scores = FormulaEvaluator::simulate(&scene, stop).await?.scores;
        let missed = scores.iter().flat_map(|score| &score.goals).filter(|goal| !goal.met);
        let missed: Vec<_> = missed.map(|goal| format!("{} ({})", goal.asked, goal.found)).collect();
        Some(match scores.iter().all(|score| score.goals_met) {
            true => (Outcome::Right, "the goal is met".to_owned()),
            false => (Outcome::Wrong, format!("misses {}", missed.join(", "))),
        })
    }
}
