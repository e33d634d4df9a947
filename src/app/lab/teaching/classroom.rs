//! Handing a lesson out to a class, and grading what comes back. Nothing of the roster or the submissions is stored.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::Poll;
use std::time::Duration;

use crate::analysis::assignment::MAX_SUBMISSIONS;
use crate::analysis::assignment::uploads::{UploadError, Uploads};
use crate::app::lab::{Lab, LabError, NextDocument};
use crate::classroom::{ClassList, Gradebook, GradedSubmission, GradingProgress, LessonHandout, Submission, grade_all};
use crate::export::links_csv::Handouts;
use crate::host::Task;
use crate::lesson::{BundleError, Lesson};
use crate::scene::Scene;

#[derive(Default)]
pub struct Classroom {
    /// The lecturer's own lesson, and how it is handed out.
    pub lesson: Option<(Arc<Lesson>, Result<LessonHandout, BundleError>)>,
    pub class: Option<Arc<ClassList>>,
    /// `None` until there is a submission.
    pub gradebook: Option<Gradebook>,
    submissions: Vec<Submission>,
    /// The grades of the first so many submissions.
    graded: Vec<GradedSubmission>,
    /// Files that wait for the grading in progress to end.
    waiting: Vec<PathBuf>,
    job: Option<GradingJob>,
    /// The text of the student's run that was last opened.
    opened_run: Option<String>,
}

struct GradingJob {
    task: Task<Batch>,
    progress: Arc<GradingProgress>,
}

/// Every submission, the new grades, and why new files were refused.
type Batch = (Vec<Submission>, Vec<GradedSubmission>, Option<UploadError>);

impl Drop for GradingJob {
    fn drop(&mut self) {
        self.progress.stop.store(true, Ordering::Relaxed);
    }
}

/// The submissions in these files that are not `known`. So a newer download of the whole class adds only what is new.
async fn new_submissions(paths: &[PathBuf], known: &[Submission]) -> Result<Vec<Submission>, UploadError> {
    let mut uploads = Uploads::default();
    for path in paths {
        uploads.add_dropped(path).await?;
    }
    let mut found = Submission::find_all(uploads.all.into_iter().map(|(upload, _)| upload)).await?;
    found.retain(|new| {
        !known.iter().any(|old| (&old.source, &old.context, &old.hand_in) == (&new.source, &new.context, &new.hand_in))
    });
    if known.len() + found.len() > MAX_SUBMISSIONS { Err(UploadError::TooMany) } else { Ok(found) }
}

impl Classroom {
    pub fn lesson(&self) -> Option<&Arc<Lesson>> {
        self.lesson.as_ref().map(|(lesson, _)| lesson)
    }

    pub fn handout(&self) -> Option<&LessonHandout> {
        self.lesson.as_ref()?.1.as_ref().ok()
    }

    /// How many submissions are done, and of how many, while the grading runs.
    pub fn progress(&self) -> Option<[usize; 2]> {
        let progress = &self.job.as_ref()?.progress;
        Some([&progress.done, &progress.total].map(|count| count.load(Ordering::Relaxed)))
    }

    /// How many submissions are still to be graded.
    pub fn ungraded(&self) -> usize {
        self.submissions.len() - self.graded.len()
    }

    pub(super) fn stop(&mut self) {
        self.waiting.clear();
        self.job.iter().for_each(|job| job.progress.stop.store(true, Ordering::Relaxed));
    }

    pub(super) fn clear_submissions(&mut self) {
        *self = Self { lesson: self.lesson.take(), class: self.class.take(), ..Self::default() };
    }

    fn start_grading(&mut self) {
        let Some(lesson) = self.lesson().cloned().filter(|_| self.job.is_none()) else { return };
        let (paths, mut all, done) = (std::mem::take(&mut self.waiting), self.submissions.clone(), self.graded.len());
        let progress = Arc::<GradingProgress>::default();
        let shared = progress.clone();
        let task = Task::start(async move || {
            let refusal = new_submissions(&paths, &all).await.map(|new| all.extend(new)).err();
            let graded = grade_all(&lesson, &all[done..], &shared).await;
            (all, graded, refusal)
        });
        self.job = Some(GradingJob { task, progress });
    }

    fn update_gradebook(&mut self) {
        let lesson = self.lesson().cloned().filter(|_| !self.graded.is_empty());
        self.gradebook = lesson.map(|lesson| Gradebook::new(lesson, self.class.clone(), self.graded.clone()));
    }
}

impl Lab {
    /// Whether the scene on screen is a student's run, which was opened from the grades.
    pub fn shows_students_run(&self) -> bool {
        self.teaching.classroom.opened_run.as_ref() == Some(&self.document.first_opened.file.text)
    }

    /// Chooses the lesson to hand out or grade: the editor's if it is open, or else the one that is being taken, the one
    /// that was last chosen, or the one that was last written.
    pub(in crate::app::lab) fn choose_class_lesson(&mut self) -> Result<(), LabError> {
        self.load_drafts();
        let (authoring, is_reviewing) = (&self.teaching.authoring, self.shows_students_run());
        let taken = self.course.session.as_ref().map(|session| &session.lesson).filter(|_| !self.is_previewing());
        let lesson = match (taken, self.teaching.classroom.lesson()) {
            (_, Some(chosen)) if is_reviewing => chosen.clone(),
            (Some(taken), _) if !authoring.is_open => Arc::new(taken.copy_for("")?),
            (None, Some(chosen)) if !authoring.is_open && !self.is_previewing() => chosen.clone(),
            _ if authoring.bundle().is_none() => return Err(LabError::Unavailable("first open or write a lesson")),
            _ => authoring.lesson().ok_or(LabError::Unavailable("the lesson in the editor has an error"))?.clone(),
        };
        let handout = LessonHandout::new(&lesson);
        let classroom = &mut self.teaching.classroom;
        let is_same = classroom.handout().zip(handout.as_ref().ok()).is_some_and(|(a, b)| a.file_text == b.file_text);
        if classroom.lesson().is_some_and(|old| old.title != lesson.title) {
            classroom.clear_submissions();
        }
        classroom.lesson = Some((lesson, handout));
        if !is_same && !classroom.submissions.is_empty() {
            (classroom.job, classroom.gradebook) = (None, None);
            classroom.graded.clear();
            classroom.start_grading();
        }
        // Frames of playback would take the browser's time from the grading.
        self.playback.playing = false;
        self.notice = None;
        Ok(())
    }

    pub(super) fn read_roster(&mut self, path: &Path) {
        match ClassList::open(path, &[]) {
            Ok(class) => {
                self.teaching.classroom.class = Some(Arc::new(class));
                self.teaching.classroom.update_gradebook();
                self.notice = None;
            }
            Err(error) => self.notify_error(format!("{} {error}.", path.file_name().unwrap_or_default().display())),
        }
    }

    pub(super) fn save_links(&mut self, path: &Path) {
        let classroom = &self.teaching.classroom;
        let (Some(handout), Some(class), Some(site)) = (classroom.handout(), &classroom.class, self.site()) else {
            return;
        };
        match handout.links_csv(&site, class, Handouts::default()) {
            Ok(bytes) => self.write_file(path, &bytes),
            Err(error) => self.notify_error(format!("Not written: {error}.")),
        }
    }

    pub(super) fn add_submissions(&mut self, paths: Vec<PathBuf>) {
        self.teaching.classroom.waiting.extend(paths);
        self.teaching.classroom.start_grading();
    }

    pub(super) fn poll_grading(&mut self) {
        let classroom = &mut self.teaching.classroom;
        let Some(Poll::Ready(batch)) = classroom.job.as_mut().map(|job| job.task.poll(Duration::ZERO)) else { return };
        classroom.job = None;
        let Some((all, graded, refusal)) = batch else { return self.notify_error("The grading ended unexpectedly.") };
        classroom.submissions = all;
        classroom.graded.extend(graded);
        classroom.update_gradebook();
        if !classroom.waiting.is_empty() {
            classroom.start_grading();
        }
        self.notify_if_failed("added", refusal.map_or(Ok(()), Err));
    }

    pub(super) fn open_students_run(&mut self, row: usize, step: usize) {
        let Some(gradebook) = &self.teaching.classroom.gradebook else { return };
        let Some(row) = gradebook.rows.get(row) else { return };
        let (Some(hand_in), Some(Some(mark))) = (row.hand_in(), row.marks().and_then(|marks| marks.get(step))) else {
            return;
        };
        let scene = || -> Result<Scene, LabError> {
            let copy = gradebook.lesson.copy_for(&hand_in.student)?;
            let step = &copy.steps[step];
            let scene = step.scene_with(&hand_in.answer_to(step).cloned().unwrap_or_default().keys)?;
            let mut editor = scene.file.editor()?;
            editor.set("title", format!("{}: {}", row.student, step.title))?;
            editor.set("question", format!("{}: {}.", row.student, mark.detail_for_lecturer()))?;
            Ok(scene.file.with_text(editor.text()).read()?)
        };
        match scene() {
            Ok(scene) => {
                self.teaching.classroom.opened_run = Some(scene.file.text.clone());
                self.dialog = None;
                self.request_switch_to(NextDocument::Scene(Box::new(scene)));
            }
            Err(error) => self.notify_error(format!("Not opened: {error}")),
        }
    }
}
