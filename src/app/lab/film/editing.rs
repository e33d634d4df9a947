//! The storyboard's edits. Each changes the film's text, and one that would break the film is refused.

use std::f64::consts::TAU;
use std::sync::Arc;

use toml_edit::{InlineTable, Value as Toml};

use super::OpenStep;
use super::view_snapshot::{tidy, write_camera, write_if};
use crate::app::lab::Lab;
use crate::film::{CalloutTarget, Film, FilmEditError, FilmEditor, Shot, keys};
use crate::quantity::{Choice, Key, round_significant};
use crate::scene::{CameraPose, Card, Easing};

/// The lengths of new shots, s.
const SHOT_LENGTH: f64 = 6.0;
const HOLD_LENGTH: f64 = 4.0;
/// What one press trims from a shot, s.
const TRIM_STEP: f64 = 0.5;

/// An edit of the film. Unless it says otherwise, it is for the selected shot.
#[derive(Clone)]
#[cfg_attr(test, derive(strum::EnumDiscriminants), strum_discriminants(name(FilmEditKind), derive(strum::EnumIter)))]
pub enum FilmEdit {
    AddShot,
    AddHold,
    AddTitle,
    /// Moves the shot with the first index to the second.
    Move(usize, usize),
    Duplicate,
    Remove,
    TrimStart,
    TrimEnd,
    UseView,
    EndOnCamera,
    PutBeside,
    AddSweep(Key),
    AddLabel,
    /// Sets any key of the film.
    Set(Key, Toml),
    /// Removes any key or table of the film.
    Unset(Key),
}

impl FilmEdit {
    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn words(&self) -> (&'static str, &'static str) {
        match self {
            Self::AddShot => ("Add a shot", "Adds the present view, playing on from the playhead."),
            Self::AddHold => ("Add a hold", "Adds the present view, held still at the playhead."),
            Self::AddTitle => ("Add a title", "Adds large text beside the present view."),
            Self::Move(from, to) if to < from => ("Move the shot earlier", "Moves the shot one place earlier. A shot can also be dragged."),
            Self::Move(..) => ("Move the shot later", "Moves the shot one place later. A shot can also be dragged."),
            Self::Duplicate => ("Duplicate the shot", "Adds a copy after it."),
            Self::Remove => ("Remove the shot", "Undo brings it back."),
            Self::TrimStart => ("Trim the start", "Cuts half a second from the shot's start. The rest plays as it did."),
            Self::TrimEnd => ("Trim the end", "Cuts half a second from the shot's end. The rest plays as it did."),
            Self::UseView => ("Use the present view", "Gives the shot the scene, camera, overlays and plots that the lab now shows."),
            Self::EndOnCamera => ("End on the present camera", "The camera moves, during the shot, to where it now is in the lab."),
            Self::PutBeside => ("Put the present view beside it", "Splits the frame between the shot and what the lab now shows."),
            Self::AddSweep(_) => ("Sweep a slider", "The slider moves during the shot, and the run is simulated again for each frame."),
            Self::AddLabel => ("Add a label", "Text with a line to the spacecraft, an axis, the target or a curve."),
            Self::Set(..) => ("Change the film", "Sets a key of the film or of a shot."),
            Self::Unset(_) => ("Remove from the film", "Undo brings it back."),
        }
    }

    pub(super) fn takes_present_view(&self) -> bool {
        matches!(self, Self::AddShot | Self::AddHold | Self::AddTitle | Self::UseView | Self::PutBeside)
    }
}

pub fn shot_key(index: usize) -> Key {
    Key::from(keys::SHOTS).entry(index)
}

impl Lab {
    pub(super) fn edit_storyboard(&mut self, edit: &FilmEdit) {
        let Some(film) = self.films.valid().cloned() else { return };
        let edited = || {
            let mut editor = FilmEditor::new(&film.file)?;
            let selected = self.write_film_edit(&mut editor, &film, edit)?;
            Ok::<_, FilmEditError>((film.file.with_text(editor.text()).read_after(Some(&film))?, selected))
        };
        match edited() {
            Ok((film, selected)) => {
                let step = if let FilmEdit::Set(key, _) = edit { Some(OpenStep::Dragging(key.clone())) } else { None };
                self.replace_film_text(film.file.text.clone(), step);
                self.films.selected = selected.min(film.shots.len().saturating_sub(1));
                self.films.film = Some(Arc::new(film));
                self.notice.take_if(|notice| notice.is_error);
            }
            Err(reason) => self.notify_error(format!("Not changed: {reason}")),
        }
    }

    /// Returns the index of the shot to select.
    fn write_film_edit(&self, editor: &mut FilmEditor, film: &Film, edit: &FilmEdit) -> Result<usize, FilmEditError> {
        let (count, index) = (film.shots.len(), self.films.selected);
        let mut order: Vec<_> = (0..count).collect();
        let selected = match *edit {
            FilmEdit::AddShot | FilmEdit::AddHold | FilmEdit::AddTitle => {
                self.write_new_shot(editor, edit)?;
                order.insert((index + 1).min(count), count);
                (index + 1).min(count)
            }
            FilmEdit::Move(from, to) if from < count && to < count => {
                order.remove(from);
                order.insert(to, from);
                to
            }
            FilmEdit::Duplicate if index < count => {
                order.insert(index, index);
                index + 1
            }
            FilmEdit::Remove => {
                order.retain(|other| *other != index);
                index
            }
            FilmEdit::Set(ref key, ref value) => return editor.set(key, value.clone()).map(|()| index),
            FilmEdit::Unset(ref key) => {
                editor.remove(key);
                index
            }
            _ => return self.write_shot_edit(editor, film, edit).map(|()| index),
        };
        editor.rearrange(film, &order);
        Ok(selected)
    }

    fn write_new_shot(&self, editor: &mut FilmEditor, edit: &FilmEdit) -> Result<(), FilmEditError> {
        let (mut snapshot, shot) = (self.view_snapshot(), editor.push_shot());
        let is_title = matches!(edit, FilmEdit::AddTitle);
        snapshot.view.card = if is_title { Card::None } else { snapshot.view.card };
        snapshot.write_shot(editor, &shot)?;
        let (duration, speed) = (snapshot.scene.timing.duration(), snapshot.view.speed);
        let from = round_significant(self.playback.time, 3).min(duration);
        let to = if matches!(edit, FilmEdit::AddShot) { (from + SHOT_LENGTH * speed).min(duration) } else { from };
        let length = if to > from { round_significant((to - from) / speed, 2).max(TRIM_STEP) } else { HOLD_LENGTH };
        for (param, value) in [(&keys::FROM, from), (&keys::TO, to), (&keys::LENGTH, length)] {
            editor.set(&shot.child_for(param), tidy(value))?;
        }
        write_if(
            editor,
            &shot,
            &keys::TITLE,
            is_title.then(|| snapshot.scene.title.chars().take(keys::MAX_CHARACTERS).collect::<String>()),
        )
    }

    fn write_shot_edit(&self, editor: &mut FilmEditor, film: &Film, edit: &FilmEdit) -> Result<(), FilmEditError> {
        let index = self.films.selected;
        let (shot, key) = (film.shots.get(index).ok_or(FilmEditError::NoShots)?, shot_key(index));
        let step = TRIM_STEP.min(0.5 * shot.length);
        match edit {
            FilmEdit::TrimStart => trim(editor, &key, shot, step, shot.length),
            FilmEdit::TrimEnd => trim(editor, &key, shot, 0.0, shot.length - step),
            FilmEdit::UseView => {
                editor.detach(film, index + 1);
                let mut snapshot = self.view_snapshot();
                snapshot.view.card =
                    if shot.title.is_empty() && shot.panes.len() == 1 { snapshot.view.card } else { Card::None };
                snapshot.write_shot(editor, &key)?;
                editor.drop_unused_scenes();
                Ok(())
            }
            FilmEdit::EndOnCamera => {
                let mut pose = self.camera_pose();
                // The camera takes the shorter way round.
                pose.azimuth += TAU * ((shot.panes[0].camera.first().azimuth - pose.azimuth) / TAU).round();
                let mut kept = editor.take_keyframes(&key);
                kept.iter_mut().for_each(|it| keys::CAMERA_KEYS.iter().for_each(|param| _ = it.remove(param.key)));
                kept.retain(|it| it.iter().any(|(name, _)| ![keys::AT.key, keys::KEYFRAME_EASING.key].contains(&name)));
                kept.push(InlineTable::from_iter(pose.to_toml()));
                kept.into_iter().try_for_each(|keyframe| editor.push(&key.entry(keys::KEYFRAMES), keyframe))
            }
            FilmEdit::PutBeside => {
                editor.set(&key.entry(keys::BESIDE), InlineTable::new())?;
                self.view_snapshot().write_pane(editor, &key.entry(keys::BESIDE))
            }
            FilmEdit::AddSweep(swept) => {
                let setting = shot.panes[0].scene.setup.setting_or_stand_in(swept);
                let (from, typical) = setting.map_or((0.0, 1.0), |it| (it.scalar_value().unwrap_or(0.0), it.typical));
                editor.set(&key.child_for(&keys::FROM), tidy(shot.panes[0].time.first()))?;
                editor.set(&key.child_for(&keys::TO), tidy(shot.panes[0].time.last()))?;
                let mut with_end = |to: f64| {
                    let values = [
                        (keys::SWEEP_KEY.key, (**swept).into()),
                        (keys::SWEEP_FROM.key, tidy(from)),
                        (keys::SWEEP_TO.key, tidy(to)),
                    ];
                    editor.set(&key.entry(keys::SWEEP), InlineTable::from_iter(values))?;
                    Ok(film.file.with_text(editor.text()).read_after(Some(film)).map(drop)?)
                };
                // Twice the value may be out of the key's range.
                with_end(if from == 0.0 { round_significant(typical, 1) } else { 2.0 * from })
                    .or_else(|_: FilmEditError| with_end(0.5 * from))
            }
            FilmEdit::AddLabel => {
                let label =
                    [(keys::LABEL_TEXT.key, "Watch this"), (keys::LABEL_ON.key, CalloutTarget::Boresight.name())];
                editor.push(&key.entry(keys::LABELS), InlineTable::from_iter(label))
            }
            _ => Ok(()),
        }
    }
}

/// Keeps the part of a shot between two of its own times, s, with all that moves in it.
fn trim(editor: &mut FilmEditor, key: &Key, shot: &Shot, start: f64, end: f64) -> Result<(), FilmEditError> {
    let [first, last] = [start, end].map(|at| shot.moment(0, at));
    for (side, table) in [key.clone(), key.entry(keys::BESIDE)].iter().enumerate().take(shot.panes.len()) {
        if side == 0 || shot.panes[side].time != shot.panes[0].time {
            editor.set(&table.child_for(&keys::FROM), tidy(first.panes[side].0))?;
            editor.set(&table.child_for(&keys::TO), tidy(last.panes[side].0))?;
        }
    }
    editor.set(&key.child_for(&keys::LENGTH), tidy(end - start))?;
    write_if(editor, key, &keys::CAPTION, Some(&first.caption).filter(|caption| !caption.is_empty()))?;
    if let Some((from, to)) = first.swept.zip(last.swept) {
        editor.set(&key.entry(keys::SWEEP).child_for(&keys::SWEEP_FROM), tidy(from))?;
        editor.set(&key.entry(keys::SWEEP).child_for(&keys::SWEEP_TO), tidy(to))?;
    }
    let (pane, list) = (&shot.panes[0], key.entry(keys::KEYFRAMES));
    let mut easing = None;
    for (mut keyframe, at) in editor.take_keyframes(key).into_iter().zip(&shot.keyframe_times) {
        if *at >= end {
            easing.get_or_insert(keyframe.remove(keys::KEYFRAME_EASING.key).unwrap_or(Easing::Smooth.name().into()));
        } else if *at > start {
            keyframe.insert(keys::AT.key, tidy(at - start));
            editor.push(&list, keyframe)?;
        }
    }
    if pane.camera.keyframe_count() > 1 {
        let poses: [CameraPose; 2] = [first.panes[0].1, last.panes[0].1];
        write_camera(editor, key, poses[0], pane.scene.view.camera_pose)?;
        let easing = easing.map(|easing| (keys::KEYFRAME_EASING.key, easing));
        editor.push(&list, InlineTable::from_iter(poses[1].to_toml().into_iter().chain(easing)))?;
    }
    Ok(())
}
