//! The window's Monte Carlo study. It runs in the background while its card is open, and again after each edit.

mod results;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use results::{RunOutcome, StudyBand, StudyResults};

use super::Lab;
use crate::analysis::study::Study;
use crate::app::clip::DEFAULT_STUDY_RUNS;
use crate::host::{Instant, work};
use crate::scene::{Card, EditError, PlotSubject, Scene, SceneError};
use results::{INTERVAL_COUNT, RunDigester};

/// Shortest interval between updates of the partial results.
const REFRESH: Duration = Duration::from_millis(120);
/// Limit on runs times controllers, so that the curves fit in memory.
const MAX_SPACECRAFT: u64 = 12_000;

pub struct StudyState {
    /// The number of runs that the user has asked for.
    pub requested_runs: u64,
    /// The latest results, kept until a newer study has some.
    pub results: Option<Arc<StudyResults>>,
    pub error: Option<SceneError>,
    pub open_study_run: Option<OpenStudyRun>,
    job: Option<StudyJob>,
}

/// One run of a study, while it is open as the scene.
#[derive(Clone)]
pub struct OpenStudyRun {
    pub number: u64,
    /// The scene to go back to. Edits of the open run are made in it too.
    pub study: Arc<Scene>,
}

impl Default for StudyState {
    fn default() -> Self {
        Self { requested_runs: DEFAULT_STUDY_RUNS, results: None, error: None, open_study_run: None, job: None }
    }
}

#[derive(Clone)]
struct StudyRequest {
    scene: Arc<Scene>,
    runs: u64,
    subjects: Vec<PlotSubject>,
    selected: usize,
}

type Update = Option<Result<Arc<StudyResults>, SceneError>>;

struct StudyJob {
    request: StudyRequest,
    stop: Arc<AtomicBool>,
    update: Arc<Mutex<Update>>,
    is_done: bool,
}

impl Drop for StudyJob {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl PartialEq for StudyRequest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (self.runs, &self.subjects, self.selected) == (other.runs, &other.subjects, other.selected)
    }
}

impl StudyJob {
    fn start(request: StudyRequest) -> Self {
        let job = Self { request: request.clone(), stop: Arc::default(), update: Arc::default(), is_done: false };
        let stop = job.stop.clone();
        let update = job.update.clone();
        work::spawn(async move || {
            let publish = |latest| update.lock().into_iter().for_each(|mut slot| *slot = Some(Clone::clone(&latest)));
            publish(run_study(&request, &stop, |results| publish(Ok(Arc::new(results)))).await.map(Arc::new));
        });
        job
    }
}

async fn run_study(
    request: &StudyRequest,
    stop: &AtomicBool,
    publish: impl Fn(StudyResults),
) -> Result<StudyResults, SceneError> {
    let study = Arc::new(Study::new(&request.scene)?);
    let max_runs = MAX_SPACECRAFT / request.scene.setup.controllers.len() as u64;
    // Round down to whole grids, so that every cell has the same number of runs.
    let runs = study.grid_size().map_or(request.runs, |cells| (request.runs / cells).max(1) * cells).min(max_runs);
    let digester = RunDigester { study: study.clone(), subjects: &request.subjects, selected: request.selected, runs };
    // One core is left for the window.
    let jobs = (work::core_count() - 1).max(1);
    let mut digests = Vec::new();
    let mut next = Instant::now();
    study
        .simulate(
            0..runs,
            (jobs, INTERVAL_COUNT as u64),
            stop,
            |run| digester.digest(run),
            async |group: Vec<_>| {
                digests.extend(group);
                if Instant::now() >= next && (digests.len() as u64) < runs {
                    let started = Instant::now();
                    publish(digester.results(&digests).await);
                    next = Instant::now() + REFRESH.max(4 * started.elapsed());
                }
            },
        )
        .await?;
    Ok(digester.results(&digests).await)
}

impl StudyState {
    pub fn is_running(&self) -> bool {
        self.job.as_ref().is_some_and(|job| !job.is_done)
    }
}

impl Lab {
    /// The study's results, while the Monte Carlo card is open.
    pub fn study_results(&self) -> Option<&Arc<StudyResults>> {
        self.study.results.as_ref().filter(|_| self.view.settings.card == Card::MonteCarlo)
    }

    /// Starts, restarts or polls the study. Returns whether it is still running.
    pub fn poll_study(&mut self) -> bool {
        if self.view.settings.card != Card::MonteCarlo {
            self.study.job.take_if(|job| !job.is_done);
            return false;
        }
        let request = StudyRequest {
            scene: self.study_scene().clone(),
            runs: self.study.requested_runs,
            subjects: self.plots_shown().into_iter().map(|plot| plot.subject).collect(),
            selected: self.selected,
        };
        let study = &mut self.study;
        study.job.take_if(|job| job.request != request);
        let job = study.job.get_or_insert_with(|| StudyJob::start(request));
        match job.update.lock().ok().and_then(|mut update| update.take()) {
            Some(Ok(results)) => {
                job.is_done = results.outcomes.len() as u64 == results.runs;
                study.results = Some(results);
                study.error = None;
            }
            Some(Err(error)) => (study.results, study.error, job.is_done) = (None, Some(error), true),
            None => {}
        }
        study.is_running()
    }

    /// The scene that the study varies. Opening one of its runs leaves it as it was.
    fn study_scene(&self) -> &Arc<Scene> {
        self.study.open_study_run.as_ref().map_or(&self.document.scene, |run| &run.study)
    }

    /// Opens one run of the study as the scene. This is an edit, so it can be undone.
    pub fn open_study_run(&mut self, number: u64) {
        let study = self.study_scene().clone();
        let earlier = self.study.open_study_run.take();
        let is_opened = self.replace_whole_text(Study::new(&study).and_then(|study| study.scene_text(number)));
        self.study.open_study_run = if is_opened { Some(OpenStudyRun { number, study }) } else { earlier };
        self.runs.discard_previous();
    }

    pub fn close_study_run(&mut self) {
        let Some(run) = self.study.open_study_run.take() else { return };
        if !self.replace_whole_text(Ok(run.study.file.text.clone())) {
            self.study.open_study_run = Some(run);
        }
        self.runs.discard_previous();
    }

    /// Repeats in the study an edit of its open run. `old` is the run before the edit.
    pub(super) fn carry_edit_to_study(&mut self, old: &Scene) {
        let Some(run) = &mut self.study.open_study_run else { return };
        let carried = || -> Result<Scene, EditError> {
            let mut editor = run.study.file.editor()?;
            editor.carry_over(&old.file.editor()?, &self.document.scene.file.editor()?)?;
            Ok(run.study.file.with_text(editor.text()).read()?)
        };
        match carried() {
            Ok(study) => run.study = Arc::new(study),
            Err(reason) => {
                self.notify(format!("This change is for this run alone, since the study cannot take it: {reason}"))
            }
        }
    }
}
