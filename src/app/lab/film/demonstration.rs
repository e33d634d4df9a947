//! Captures what the user does as shots. The lab is sampled in each frame, and a take becomes a shot once something
//! changes that keyframes cannot express. Keyframes are interpolated, so the film is smooth however slow the frames were.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use toml_edit::{Array, InlineTable};

use super::OpenStep;
use super::simplify::simplify;
use super::view_snapshot::{ViewSnapshot, tidy, write_if};
use crate::app::lab::Lab;
use crate::film::{FilmEditError, FilmEditor, MAX_SHOTS, keys};
use crate::quantity::{Choice, Key};
use crate::scene::{CameraPose, Easing, Scene, View};

/// Times, in real seconds. A longer frame, as after a hidden tab, counts as this long.
const MAX_FRAME_TIME: f64 = 5.0;
/// The longest take, which is also the most that a crash can lose.
const MAX_TAKE: f64 = 30.0;
/// A sweep ends once its slider has rested for this long.
const REST: f64 = 0.7;
/// A drag that is not a slider's, such as the target's, is filmed in steps of this long.
const DRAG_STEP: f64 = 0.4;
/// The length of the hold that ends a demonstration.
const FINAL_HOLD: f64 = 1.0;
/// How far the film may stray from what was done: the camera in radians, a slider as a fraction of its travel, and the
/// playhead in seconds of playback.
const CAMERA_TOLERANCE: f64 = 0.004;
const SLIDER_TOLERANCE: f64 = 0.004;
const PLAYHEAD_TOLERANCE: f64 = 0.04;

pub struct Demonstration {
    /// Real time since the capture began, s.
    pub clock: f64,
    /// The key whose slider has moved since the last sample.
    pub(in crate::app::lab) moved_slider: Option<Key>,
    editor: FilmEditor,
    take: Take,
    /// The scene at the last sample.
    scene: Arc<Scene>,
    /// When the scene last changed, s.
    changed_at: f64,
    /// The shots so far.
    shots: Vec<WrittenShot>,
    /// The number of shots that the film had, and their length, s.
    earlier: (usize, f64),
}

struct WrittenShot {
    key: Key,
    document: u64,
    scene: Arc<Scene>,
    swept: Option<Key>,
}

/// A span in which only the playhead, the camera and one slider move.
struct Take {
    snapshot: ViewSnapshot,
    document: u64,
    is_playing: bool,
    shows_future: bool,
    swept: Option<Key>,
    samples: Vec<Sample>,
}

#[derive(Clone, Copy)]
struct Sample {
    /// Real time since the capture began, s.
    clock: f64,
    /// The scene time, s.
    time: f64,
    camera: CameraPose,
    /// The swept slider's number.
    value: f64,
}

fn slider_number(scene: &Scene, key: &Key) -> Option<f64> {
    scene.setup.setting_or_stand_in(key)?.scalar_value()
}

impl Take {
    fn start(lab: &Lab, clock: f64) -> Self {
        let snapshot = lab.view_snapshot();
        Self {
            samples: vec![Sample { clock, time: lab.playback.time, camera: snapshot.view.camera_pose, value: 0.0 }],
            document: lab.document.id,
            is_playing: lab.playback.playing,
            shows_future: !lab.playback.future_hidden,
            swept: None,
            snapshot,
        }
    }

    fn last(&self) -> Sample {
        self.samples[self.samples.len() - 1]
    }

    /// Whether `next` differs from this take only in its scene, and in what keyframes can move.
    fn has_view_of(&self, next: &Self) -> bool {
        let look = |Self {
                        snapshot: ViewSnapshot { view, selected, time_window, .. },
                        is_playing,
                        shows_future,
                        ..
                    }: &Self| {
            let View { layout, card, overlays, plots, exaggeration, .. } = view.clone();
            (layout, card, overlays, plots, exaggeration, *selected, time_window.clone(), *is_playing, *shows_future)
        };
        look(self) == look(next)
    }

    /// Whether the playhead and the camera have moved to where `next` starts, and not jumped there.
    fn leads_to(&self, next: &Self) -> bool {
        let (last, sample) = (self.last(), next.last());
        let played = 2.0 * next.snapshot.view.speed * (sample.clock - last.clock);
        let is_near = (sample.time - last.time).abs() < played.max(0.2 * self.snapshot.scene.timing.duration());
        self.document == next.document && last.camera.frame == sample.camera.frame && is_near
    }

    fn push(&mut self, mut sample: Sample) {
        sample.camera.azimuth += TAU * ((self.last().camera.azimuth - sample.camera.azimuth) / TAU).round();
        sample.time = sample.time.min(self.snapshot.scene.timing.duration());
        self.samples.push(sample);
    }

    fn write(&self, editor: &mut FilmEditor) -> Result<Key, FilmEditError> {
        let (shot, first, last) = (editor.push_shot(), self.samples[0], self.last());
        self.snapshot.write_shot(editor, &shot)?;
        for (param, value) in
            [(&keys::FROM, first.time), (&keys::TO, last.time), (&keys::LENGTH, last.clock - first.clock)]
        {
            editor.set(&shot.child_for(param), tidy(value))?;
        }
        editor.set(&shot.child_for(&keys::FUTURE), self.shows_future)?;
        if let Some(key) = &self.swept {
            let sweep = [
                (keys::SWEEP_KEY.key, (**key).into()),
                (keys::SWEEP_TO.key, tidy(last.value)),
                (keys::SWEEP_COMPARE.key, true.into()),
            ];
            editor.set(&shot.entry(keys::SWEEP), InlineTable::from_iter(sweep))?;
        }
        self.keyframes().try_for_each(|keyframe| editor.push(&shot.entry(keys::KEYFRAMES), keyframe))?;
        Ok(shot)
    }

    fn keyframes(&self) -> impl Iterator<Item = InlineTable> {
        fn corners<const N: usize>(
            samples: &[Sample],
            tolerance: f64,
            channels: impl Fn(&Sample) -> [f64; N],
        ) -> Vec<usize> {
            let samples: Vec<_> = samples.iter().map(|sample| (sample.clock, channels(sample))).collect();
            simplify(&samples, tolerance, keys::MAX_KEYFRAMES / 4)
        }
        let samples = &self.samples;
        let mut keyframes = BTreeMap::<usize, InlineTable>::new();
        let mut add = |index: usize, key: &str, value| {
            let start = [
                (keys::AT.key, tidy(samples[index].clock - samples[0].clock)),
                (keys::KEYFRAME_EASING.key, Easing::Linear.name().into()),
            ];
            keyframes.entry(index).or_insert_with(|| InlineTable::from_iter(start)).insert(key, value);
        };
        for index in corners(samples, PLAYHEAD_TOLERANCE * self.snapshot.view.speed, |it| [it.time]) {
            add(index, keys::KEYFRAME_TIME.key, tidy(samples[index].time));
        }
        let travel = samples.iter().map(|it| (it.value - samples[0].value).abs()).fold(0.0, f64::max);
        for index in corners(samples, SLIDER_TOLERANCE * travel, |it| [it.value]) {
            add(index, keys::KEYFRAME_VALUE.key, tidy(samples[index].value));
        }
        let mut moves =
            corners(samples, CAMERA_TOLERANCE, |it| [it.camera.azimuth, it.camera.elevation, it.camera.zoom.ln()]);
        moves.extend(
            (self.last().camera != samples[moves.last().copied().unwrap_or(0)].camera).then_some(samples.len() - 1),
        );
        for index in moves {
            samples[index].camera.to_toml().into_iter().skip(1).for_each(|(key, value)| add(index, key, value));
        }
        keyframes.into_values()
    }
}

impl Demonstration {
    /// Takes one sample of the lab. Returns whether that has completed a shot.
    fn sample(&mut self, lab: &Lab, elapsed: f64) -> Result<bool, FilmEditError> {
        // A dialog is not filmed, so the time in one would be a pause.
        self.clock += if lab.is_modal() { 0.0 } else { elapsed.min(MAX_FRAME_TIME) };
        // Whole milliseconds keep the shots' lengths short to write, and exact in their sum.
        let mut next = Take::start(lab, (1000.0 * self.clock).round() / 1000.0);
        let is_continuous = self.take.leads_to(&next);
        let (sample, age) = (next.last(), next.last().clock - self.take.samples[0].clock);
        let is_changed = lab.document.scene.file.text != self.scene.file.text;
        let slider = self.moved_slider.take().filter(|key| is_changed && slider_number(&self.scene, key).is_some());
        let slider = slider.filter(|_| self.take.document == next.document);
        let is_deferred = is_changed && slider.is_none() && lab.in_gesture && age < DRAG_STEP;
        let is_same_scene = match &self.take.swept {
            _ if is_changed => is_deferred || slider.is_some() && slider == self.take.swept,
            Some(_) => lab.in_gesture || self.clock - self.changed_at < REST,
            None => true,
        };
        let before = if is_deferred {
            self.scene.clone()
        } else {
            std::mem::replace(&mut self.scene, lab.document.scene.clone())
        };
        self.changed_at = if is_changed { self.clock } else { self.changed_at };
        let value = self.take.swept.as_ref().filter(|_| is_same_scene).and_then(|key| slider_number(&self.scene, key));
        let end = if is_continuous { sample } else { Sample { clock: sample.clock, ..self.take.last() } };
        self.take.push(Sample { value: value.unwrap_or(self.take.last().value), ..end });
        if is_continuous && is_same_scene && self.take.has_view_of(&next) && age < MAX_TAKE {
            return Ok(false);
        }
        if let Some(key) = slider {
            next.samples[0].value = slider_number(&before, &key).unwrap_or_default();
            next.samples[0].time = sample.time.min(before.timing.duration());
            (next.snapshot.scene, next.swept) = (before, Some(key));
        }
        self.close_take(next).map(|()| true)
    }

    fn close_take(&mut self, next: Take) -> Result<(), FilmEditError> {
        let take = std::mem::replace(&mut self.take, next);
        if take.last().clock > take.samples[0].clock {
            let key = take.write(&mut self.editor)?;
            self.shots.push(WrittenShot {
                key,
                document: take.document,
                scene: take.snapshot.scene,
                swept: take.swept,
            });
        }
        Ok(())
    }

    /// Whether the film has no room for another take and the final hold.
    fn is_full(&self) -> bool {
        let (count, length) = self.earlier;
        count + self.shots.len() + 3 > MAX_SHOTS || length + self.clock + 2.0 * MAX_FRAME_TIME > keys::MAX_LENGTH
    }

    /// Ends on a hold of the lab exactly as it is, and has every shot of a scene show the sliders that move in any.
    fn finish(&mut self, lab: &Lab) -> Result<(), FilmEditError> {
        self.sample(lab, 0.0)?;
        let mut hold = Take::start(lab, self.take.last().clock);
        hold.push(Sample { clock: hold.last().clock + FINAL_HOLD, ..hold.last() });
        self.close_take(hold)?;
        self.close_take(Take::start(lab, 0.0))?;
        for shots in self.shots.chunk_by(|a, b| a.document == b.document) {
            for shot in shots {
                let mut sliders: Vec<&Key> = Vec::new();
                for key in
                    shots.iter().flat_map(|other| &other.swept).filter(|key| slider_number(&shot.scene, key).is_some())
                {
                    sliders.extend((!sliders.contains(&key) && sliders.len() + 1 < keys::MAX_SLIDERS).then_some(key));
                }
                let listed = (!sliders.is_empty()).then(|| sliders.into_iter().map(|key| &**key).collect::<Array>());
                write_if(&mut self.editor, &shot.key, &keys::SLIDERS, listed)?;
            }
        }
        Ok(())
    }
}

impl Lab {
    pub(super) fn start_demonstration(&mut self) {
        let was_presenting = self.presenting;
        self.open_storyboard();
        let Some((film, editor)) = self.films.valid().and_then(|film| Some((film, FilmEditor::new(&film.file).ok()?)))
        else {
            return self.notify_error("Not started: the film's text has an error. Mend it, or start a new film.");
        };
        let demonstration = Demonstration {
            clock: 0.0,
            moved_slider: None,
            take: Take::start(self, 0.0),
            scene: self.document.scene.clone(),
            changed_at: 0.0,
            shots: Vec::new(),
            earlier: (film.shots.len(), film.length()),
            editor,
        };
        if demonstration.is_full() {
            return self.notify_error("Not started: this film is full. Start a new one.");
        }
        (self.presenting, self.films.open_step) = (was_presenting, None);
        self.films.demonstration = Some(Box::new(demonstration));
    }

    pub(super) fn sample_demonstration(&mut self, elapsed: f64) {
        let Some(mut demonstration) = self.films.demonstration.take() else { return };
        let sampled = demonstration.sample(self, elapsed);
        if matches!(sampled, Ok(true)) {
            self.replace_film_text(demonstration.editor.text(), Some(OpenStep::Demonstration));
        }
        let withholds_run = self.course.session.as_ref().is_some_and(|session| session.withholds_run());
        let reason = match sampled {
            Err(reason) => Some(reason.to_string()),
            Ok(_) if withholds_run => Some("the run would give the answer away".to_owned()),
            Ok(_) => demonstration.is_full().then(|| "the film is full".to_owned()),
        };
        self.films.demonstration = Some(demonstration);
        if let Some(reason) = reason {
            if withholds_run {
                self.leave_demonstration(0)
            } else {
                self.stop_demonstration()
            }
            self.notify_error(format!("The demonstration has stopped, since {reason}."));
        }
    }

    pub(in crate::app::lab) fn stop_demonstration(&mut self) {
        let Some(mut demonstration) = self.films.demonstration.take() else { return };
        let finished = demonstration.finish(self);
        if self.notify_if_failed("finished", finished) {
            self.replace_film_text(demonstration.editor.text(), Some(OpenStep::Demonstration));
            self.notify(format!("The demonstration is in the film, as {} shots.", demonstration.shots.len()));
        }
        self.leave_demonstration(demonstration.earlier.0);
    }

    /// Shows the storyboard, with the shot of this index selected.
    fn leave_demonstration(&mut self, selected: usize) {
        (self.films.demonstration, self.films.open_step, self.films.selected) = (None, None, selected);
        self.open_storyboard();
    }
}
