//! A student's stored progress in a lesson. Steps are identified by title, so inserting a step does not invalidate it.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::merge;
use super::work::StoredWork;
use crate::lesson::{Lesson, LessonStep, StepAnswer};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LessonProgress {
    /// The title of the step at which the lesson was left.
    pub at: String,
    /// The titles of the finished steps.
    pub done: BTreeSet<String>,
    /// The script that the student last typed in each step.
    pub scripts: BTreeMap<String, String>,
    /// The steps whose scenes the student has changed.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub steps: BTreeMap<String, StepWork>,
    /// In an assignment, the student's name as they wrote it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub student: String,
    /// In an assignment, what is handed in for each step.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub answers: BTreeMap<String, StepAnswer>,
}

/// A student's edits in one step, with the answer that came before them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StepWork {
    /// The step's scene before the edits. If a later version of the lesson differs, the edits are carried over to it.
    pub original_text: String,
    /// Index of the chosen multiple-choice answer.
    pub answer: Option<usize>,
    /// The value that the run gave, once the numeric problem is over.
    pub measured: Option<f64>,
    pub work: StoredWork,
}

impl LessonProgress {
    pub fn has_done(&self, step: &LessonStep) -> bool {
        step.former_titles.iter().chain([&step.title]).any(|title| self.done.contains(title))
    }

    /// Migrates progress saved under a step's former title to its current title.
    pub fn migrate_titles(&mut self, lesson: &Lesson) {
        for step in &lesson.steps {
            for former in &step.former_titles {
                if self.at == *former {
                    self.at.clone_from(&step.title);
                }
                if let Some(typed) = self.scripts.remove(former) {
                    self.scripts.entry(step.title.clone()).or_insert(typed);
                }
                if let Some(answer) = self.answers.remove(former) {
                    self.answers.entry(step.title.clone()).or_insert(answer);
                }
                if let Some(work) = self.steps.remove(former) {
                    self.steps.entry(step.title.clone()).or_insert(work);
                }
            }
        }
    }

    /// Adds progress from another device. Returns the number of steps that have other work here, which is kept.
    pub fn add(&mut self, mut other: Self) -> usize {
        let titles: BTreeSet<_> = other.steps.keys().chain(other.scripts.keys()).cloned().collect();
        let mut conflicts = 0;
        for title in titles {
            let (work, script) = (other.steps.remove(&title), other.scripts.remove(&title));
            let own = (self.steps.get(&title), self.scripts.get(&title));
            if own == (None, None) {
                self.steps.extend(work.map(|work| (title.clone(), work)));
                self.scripts.extend(script.map(|script| (title, script)));
            } else {
                conflicts += usize::from(own != (work.as_ref(), script.as_ref()));
            }
        }
        other.answers.into_iter().for_each(|(title, answer)| _ = self.answers.entry(title).or_insert(answer));
        if self.student.is_empty() {
            self.student = other.student;
        }
        if self.at.is_empty() || other.done.len() > self.done.len() {
            self.at = other.at;
        }
        self.done.append(&mut other.done);
        conflicts
    }

    /// `stored`, with the changes that this window has made since `base`. A finished step stays finished.
    pub fn merged(&self, base: &Self, stored: &Self) -> Self {
        Self {
            at: merge::value(&self.at, &base.at, &stored.at),
            done: &self.done | &stored.done,
            scripts: merge::map(&self.scripts, &base.scripts, &stored.scripts),
            steps: merge::map(&self.steps, &base.steps, &stored.steps),
            student: merge::value(&self.student, &base.student, &stored.student),
            answers: merge::map(&self.answers, &base.answers, &stored.answers),
        }
    }
}
