//! The stage: labs with no window of their own, which are set to a film's moments. The recorder and the player share it,
//! so a film plays as it is recorded.

use std::sync::Arc;

use crate::app::clip::{DisplaySettings, RecordError, RecordingProgress};
use crate::app::lab::{Document, EditMode, Lab, Storage};
use crate::app::models::Hull;
use crate::film::{Film, Moment, Pane, Shot};
use crate::host::work;
use crate::scene::{ClipLayout, Scene};

pub struct Stage {
    /// A lab for each pane of the shot that is shown.
    pub labs: Vec<Lab>,
    pub display: DisplaySettings,
    /// The moment that the labs were last set to.
    pub shown: Option<Moment>,
}

impl Stage {
    pub fn new(display: DisplaySettings) -> Self {
        Self { labs: Vec::new(), display, shown: None }
    }

    /// Sets the labs to a moment of `film`, and starts any simulation that it needs.
    pub fn show(&mut self, film: &Film, moment: &Moment) -> Result<(), RecordError> {
        let shot = &film.shots[moment.shot];
        let has_its_scenes = self.shown.take().is_some_and(|it| (it.shot, it.swept) == (moment.shot, moment.swept));
        self.labs.truncate(shot.panes.len());
        for (index, (pane, (time, camera))) in shot.panes.iter().zip(&moment.panes).enumerate() {
            if !has_its_scenes {
                self.set_scene(index, pane, scene_of(shot, pane, moment)?)?;
            }
            let lab = &mut self.labs[index];
            lab.set_light_theme(self.display.light_theme);
            lab.adopt_view(shot, pane);
            lab.view.settings.camera_pose = *camera;
            lab.seek(*time);
        }
        self.shown = Some(moment.clone());
        Ok(())
    }

    fn set_scene(&mut self, index: usize, pane: &Pane, scene: Arc<Scene>) -> Result<(), RecordError> {
        let is_variant = |lab: &&mut Lab| Arc::ptr_eq(&lab.document.first_opened, &pane.origin);
        if let Some(lab) = self.labs.get_mut(index).filter(is_variant) {
            lab.replace_scene(scene);
            return Ok(());
        }
        let mut lab = Lab::headless((*scene).clone(), self.display)?;
        lab.document.first_opened = pane.origin.clone();
        match self.labs.get_mut(index) {
            Some(old) => {
                (lab.view.size, lab.view.pixels_per_point) = (old.view.size, old.view.pixels_per_point);
                *old = lab;
            }
            None => self.labs.push(lab),
        }
        Ok(())
    }

    /// Collects the labs' new results. Returns whether more are to come.
    pub fn poll(&mut self) -> bool {
        self.labs.iter_mut().fold(false, |is_busy, lab| {
            lab.runs.poll(lab.playback.time);
            lab.poll_analyses() | is_busy
        })
    }

    pub async fn finish_computing(&mut self, progress: &RecordingProgress) -> Result<(), RecordError> {
        for lab in &mut self.labs {
            lab.finish_computing(progress).await?;
        }
        Ok(())
    }
}

fn scene_of(shot: &Shot, pane: &Pane, moment: &Moment) -> Result<Arc<Scene>, RecordError> {
    let Some((sweep, number)) = shot.sweep.as_ref().zip(moment.swept).filter(|_| pane.is_swept) else {
        return Ok(pane.scene.clone());
    };
    sweep.scene_at(&pane.scene, number).map(Arc::new).map_err(|reason| {
        let value = sweep.setting.param.unit.show(number);
        RecordError::Other(format!("the sweep of shot {} fails at {value}: {}", moment.shot + 1, reason.message))
    })
}

impl Lab {
    /// A lab that has no window and stores nothing.
    pub fn headless(scene: Scene, display: DisplaySettings) -> Result<Self, RecordError> {
        let mut lab = Self::new(Scene { warnings: Vec::new(), ..scene }, Storage::default());
        // The only possible notice at this point is that the 3D model failed to load.
        if let Some(notice) = lab.notice.take() {
            return Err(RecordError::Other(notice.text.trim_end_matches('.').to_owned()));
        }
        lab.select(display.selected);
        lab.set_light_theme(display.light_theme);
        lab.study.requested_runs = display.runs;
        lab.preferences.shows_all = true;
        Ok(lab)
    }

    /// Returns whether a simulation or an analysis is still running.
    fn poll_analyses(&mut self) -> bool {
        self.poll_linear_analysis() | self.poll_study() | self.poll_baselines() | self.runs.is_running()
    }

    /// Waits until the scene is simulated to its end, and analysed.
    pub async fn finish_computing(&mut self, progress: &RecordingProgress) -> Result<(), RecordError> {
        while self.poll_analyses() {
            if progress.is_cancelled() {
                return Err(RecordError::Cancelled);
            }
            self.runs.wait();
            work::yield_now().await;
        }
        Ok(())
    }

    /// Shows a variant of the same scene. The last run stays on screen until the new one is ready.
    fn replace_scene(&mut self, scene: Arc<Scene>) {
        let first_opened = self.document.first_opened.clone();
        let old = std::mem::replace(&mut self.document, Document::sharing(scene.clone())).scene;
        self.document.first_opened = first_opened;
        self.notice = None;
        self.runs.discard_previous();
        if Hull::needs_rebuild(&old.setup, &scene.setup) {
            self.load_hull();
        }
        if old.file.text != scene.file.text {
            self.runs.start(scene, false);
        }
    }

    fn adopt_view(&mut self, shot: &Shot, pane: &Pane) {
        self.select(pane.selected);
        let shows_window = shot.layout == ClipLayout::Lab;
        // A stage has no clock, so this only sets the look of the play button.
        self.playback.playing = shows_window && shot.speed() != Some(0.0);
        self.playback.future_hidden = !shot.shows_future;
        self.playback.autoscales_to_whole_run = true;
        let view = &mut self.view;
        view.reset(&pane.view);
        view.apply_changed_fields(&pane.scene.view, &self.document.scene.view);
        (view.is_shot, view.follows_clip) = (!shot.is_clip, shot.is_clip);
        // A clip of the whole window looks exactly as the window does.
        view.is_filmed = !(shot.is_clip && shows_window);
        view.time_window.clone_from(&shot.time_window);
        view.picked_term = shot.term;
        view.revealed_key = shot.sliders.first().filter(|_| shows_window).cloned();
        // In this mode the sliders follow the events as they pass.
        let follows_events = shot.is_clip && !pane.scene.events.is_empty();
        self.mode = if follows_events { EditMode::FromNow } else { EditMode::FromStart };
    }
}
