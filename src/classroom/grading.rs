//! Finds the answers in what a class has handed in, and marks each student's in the lecturer's own lesson.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::analysis::assignment::uploads::UploadError;
use crate::analysis::assignment::{MAX_SUBMISSIONS, Upload, canonical_name, links};
use crate::export::grades_csv;
use crate::host::work;
use crate::lesson::{HandIn, HandInError, Lesson, StepMark};
use crate::scene::SceneError;
use crate::text::{TextError, excerpt};

/// A link with answers, or a file that has none.
#[derive(Clone)]
pub struct Submission {
    /// The name of the file.
    pub source: String,
    /// The line of the file that the link is on.
    pub line: Option<usize>,
    /// The start of that line, which in a course site's table names who handed it in.
    pub context: String,
    /// The answers, or why there are none.
    pub hand_in: Result<HandIn, Ungraded>,
}

/// Why a submission has no grade.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Ungraded(String);

#[derive(Debug, thiserror::Error)]
enum SubmissionError {
    #[error("it {0}")]
    Unreadable(TextError),
    #[error("it is empty")]
    Empty,
    #[error("it has no link from Hand in")]
    NoLink,
    #[error(transparent)]
    HandIn(#[from] HandInError),
    #[error("it names no student")]
    NoStudent,
    #[error("it answers another lesson, “{0}”")]
    OtherLesson(String),
    #[error("the student's copy cannot be made: {0}")]
    Copy(#[from] SceneError),
}

impl From<SubmissionError> for Ungraded {
    fn from(error: SubmissionError) -> Self {
        Self(error.to_string())
    }
}

#[derive(Clone)]
pub struct GradedSubmission {
    pub submission: Submission,
    /// Each step's mark, as [`Lesson::mark`] gives them.
    pub marks: Result<Vec<Option<StepMark>>, Ungraded>,
}

#[derive(Default)]
pub struct GradingProgress {
    pub done: AtomicUsize,
    pub total: AtomicUsize,
    pub stop: AtomicBool,
}

impl Submission {
    /// Every upload gives at least one submission, except a table of earlier grades.
    pub async fn find_all(uploads: impl IntoIterator<Item = Upload>) -> Result<Vec<Self>, UploadError> {
        let mut all = Vec::new();
        for upload in uploads {
            Self::find(upload, &mut all).await;
            if all.len() > MAX_SUBMISSIONS {
                return Err(UploadError::TooMany);
            }
        }
        Ok(all)
    }

    async fn find(Upload { name, text }: Upload, all: &mut Vec<Self>) {
        let without_answers = |reason: SubmissionError| Self {
            source: name.clone(),
            line: None,
            context: String::new(),
            hand_in: Err(reason.into()),
        };
        let mut found = match &text {
            Ok(text) if grades_csv::is_grades(text) => return,
            Ok(text) => links::find(&name, text, MAX_SUBMISSIONS + 1),
            Err(_) => Vec::new(),
        };
        // A student may paste the lesson's own link beside their answers.
        let has_answers = |link: &links::FoundLink| link.fragment.starts_with("answers=");
        if !links::is_table(&name) && found.iter().any(has_answers) {
            found.retain(has_answers);
        }
        match text {
            Err(error) => all.push(without_answers(SubmissionError::Unreadable(error))),
            Ok(text) if text.trim().is_empty() => all.push(without_answers(SubmissionError::Empty)),
            Ok(_) if found.is_empty() => all.push(without_answers(SubmissionError::NoLink)),
            Ok(_) => {}
        }
        for link in found {
            let hand_in = HandIn::in_link(&link.fragment).map_err(|error| SubmissionError::from(error).into());
            all.push(Self { source: name.clone(), line: Some(link.line), context: link.line_prefix, hand_in });
            work::yield_if_due().await;
        }
    }

    /// The file, with the line if it is a table.
    pub fn location(&self) -> String {
        match self.line.filter(|_| links::is_table(&self.source)) {
            Some(line) => format!("{}, line {line}", self.source),
            None => self.source.clone(),
        }
    }

    /// Returns `None` once `stop` is set.
    async fn grade(&self, lesson: &Lesson, stop: &AtomicBool) -> Option<GradedSubmission> {
        let with_copy = |hand_in| Ok((copy_of(lesson, hand_in)?, hand_in));
        let marks = match self.hand_in.as_ref().map_err(Clone::clone).and_then(with_copy) {
            Ok((copy, hand_in)) => Ok(copy.mark(hand_in, stop).await?),
            Err(reason) => Err(reason),
        };
        work::yield_if_due().await;
        (!stop.load(Ordering::Relaxed)).then(|| GradedSubmission { submission: self.clone(), marks })
    }
}

/// The copy of the lecturer's lesson that these answers were given to.
fn copy_of(lesson: &Lesson, hand_in: &HandIn) -> Result<Lesson, SubmissionError> {
    if canonical_name(&hand_in.student).is_empty() {
        return Err(SubmissionError::NoStudent);
    } else if hand_in.lesson != lesson.title && lesson.steps.iter().all(|step| hand_in.answer_to(step).is_none()) {
        return Err(SubmissionError::OtherLesson(excerpt(&hand_in.lesson)));
    }
    Ok(lesson.copy_for(&hand_in.student)?)
}

/// Grades the submissions in order. Once `progress.stop` is set, it returns those that are done.
pub async fn grade_all(
    lesson: &Lesson,
    submissions: &[Submission],
    progress: &GradingProgress,
) -> Vec<GradedSubmission> {
    progress.total.store(submissions.len(), Ordering::Relaxed);
    let mut graded = Vec::new();
    let grade = async |index: u64| submissions[index as usize].grade(lesson, &progress.stop).await;
    let keep = async |submission| {
        graded.push(submission);
        progress.done.fetch_add(1, Ordering::Relaxed);
        ControlFlow::Continue(())
    };
    if work::map_in_order(submissions.len() as u64, work::core_count(), grade, keep).await.is_err() {
        // No thread could be started.
        for submission in submissions {
            graded.extend(submission.grade(lesson, &progress.stop).await);
        }
    }
    graded
}
