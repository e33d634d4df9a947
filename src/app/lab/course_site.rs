//! A lesson that a course site has launched from a SCORM package: resuming it, and reporting its answers and score.

use serde::Deserialize;

use super::{Lab, LabError};
use crate::classroom::scorm::suspend_data;
use crate::host::site;
use crate::lesson::{Bundle, HandIn, Lesson, StepMark};

/// As `web/src/host/scorm.js` writes it.
#[derive(Deserialize)]
struct Launch {
    /// The encoded bundle.
    lesson: String,
    /// `cmi.core.student_id`. It is empty if no course site answered.
    student: String,
    /// `cmi.suspend_data`.
    saved: String,
}

pub struct CourseSite {
    lesson_id: String,
    /// What the course site last stored.
    reported: Option<HandIn>,
    /// Whether the course site has taken the score of those answers.
    pub has_score: bool,
    was_cut_short: bool,
}

impl Lab {
    /// The connection to the course site, if the open lesson is the one that it launched.
    pub fn course_site(&self) -> Option<&CourseSite> {
        let session = self.course.session.as_ref()?;
        self.course_site.as_ref().filter(|site| site.lesson_id == session.lesson.id)
    }

    pub fn launch_from_course_site(&mut self, json: &str) {
        let Ok(launch) = serde_json::from_str::<Launch>(json) else { return };
        let read = || -> Result<Lesson, LabError> {
            Ok(Bundle::decode(&launch.lesson)?.to_source("lesson".to_owned()).read()?.copy_for(&launch.student)?)
        };
        let copy = match read() {
            Ok(copy) => copy,
            Err(error) => return self.notify_error(format!("The package's lesson cannot be opened: {error}")),
        };
        if !copy.student.is_empty() {
            HandIn::in_link(&launch.saved).into_iter().for_each(|saved| self.resume(&copy, saved));
            let lesson_id = copy.id.clone();
            self.course_site = Some(CourseSite { lesson_id, reported: None, has_score: false, was_cut_short: false });
        }
        self.open_copy(copy, None);
    }

    /// Takes the course site's answers in place of this browser's, since the student may have used another since.
    fn resume(&mut self, lesson: &Lesson, saved: HandIn) {
        let progress = self.preferences.lessons.entry(lesson.id.clone()).or_default();
        if let Some(step) = saved.at.and_then(|index| lesson.steps.get(index)) {
            progress.at.clone_from(&step.title);
        }
        for (title, answer) in saved.steps {
            if progress.answers.insert(title.clone(), answer.clone()) != Some(answer) {
                progress.steps.remove(&title);
                progress.scripts.remove(&title);
            }
        }
    }

    /// Stores the answers and the step in the course site, if they have changed.
    pub(super) fn report_to_course_site(&mut self) {
        let Some(mut answers) = self.course_site().and_then(|_| self.answers()) else { return };
        answers.at = self.course.session.as_ref().map(|session| session.index);
        let Some(course_site) = self.course_site.as_mut().filter(|it| it.reported.as_ref() != Some(&answers)) else {
            return;
        };
        let (data, is_whole) = suspend_data(answers.clone());
        site::report_to_course(&data, None);
        course_site.has_score &= course_site.reported.as_ref().is_some_and(|old| old.steps == answers.steps);
        course_site.reported = Some(answers);
        if !std::mem::replace(&mut course_site.was_cut_short, !is_whole) && !is_whole {
            self.notify("Your longest answer is too long for the course site to keep, so only this browser has it. It still counts when you hand in here.");
        }
    }

    pub(super) fn send_score(&mut self) {
        let Some(prepared) = &self.handing_in.prepared else { return };
        let (Some(marks), Some(course_site)) = (&prepared.marks, &mut self.course_site) else { return };
        let possible = prepared.lesson.points();
        let percent = if possible > 0.0 { 100.0 * StepMark::total(marks) / possible } else { 100.0 };
        let data = course_site.reported.clone().map(|answers| suspend_data(answers).0).unwrap_or_default();
        course_site.has_score = site::report_to_course(&data, Some(percent));
        if !course_site.has_score {
            self.notify_error("The course site has not taken your score. Save your answers as a file, and send that.");
        }
    }
}
