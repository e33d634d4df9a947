//! Edits of the clip: its camera keyframes and captions.

use std::f64::consts::TAU;

use toml_edit::{Table, Value as Toml};

use super::events::seconds;
use super::{EditError, Editor};
use crate::quantity::{Choice, round_significant};
use crate::scene::clip::CAPTION_TIME;
use crate::scene::{CameraPose, Scene};

impl CameraPose {
    /// The camera's keys, with their values as a person would write them.
    pub fn to_toml(self) -> [(&'static str, Toml); 4] {
        let degrees = |angle: f64| format!("{} deg", round_significant(angle.to_degrees(), 4)).into();
        [
            ("camera", self.frame.name().into()),
            ("azimuth", degrees(self.azimuth)),
            ("elevation", degrees(self.elevation)),
            ("zoom", round_significant(self.zoom, 3).into()),
        ]
    }
}

impl Editor {
    /// Adds a keyframe that shows this camera pose at `step`, or replaces the one that is there.
    pub fn set_keyframe(&mut self, scene: &Scene, step: u64, camera_pose: CameraPose) -> Result<(), EditError> {
        let timing = &scene.timing;
        let keyframes = &scene.clip.keyframes;
        let mut azimuth = camera_pose.azimuth - scene.clip.turntable * timing.time(step) / timing.duration();
        // Unwrap the azimuth, so that the camera turns by at most 180° from the neighbouring keyframe.
        if let Some(near) = keyframes.iter().rfind(|key| timing.step_at(key.at) < step).or(keyframes.first()) {
            azimuth += TAU * ((near.camera_pose.azimuth - azimuth) / TAU).round();
        }
        let entry = match keyframes.iter().rfind(|key| timing.step_at(key.at) == step) {
            Some(key) => key.entry,
            None => self.push("clip.keyframe", Table::from_iter([("at", seconds(scene, step))]))?,
        };
        let mut keys = CameraPose { azimuth, ..camera_pose }.to_toml().into_iter();
        keys.try_for_each(|(key, value)| self.set(&format!("clip.keyframe.{entry}.{key}"), value).map(drop))
    }

    pub fn add_caption(&mut self, scene: &Scene, step: u64, text: &str) -> Result<usize, EditError> {
        // Its end is written too, or a change of the playback speed would move it.
        let length = CAPTION_TIME * scene.clip.speed.unwrap_or(scene.view.speed);
        let end = step + (length / scene.timing.step).ceil() as u64;
        let keys = [("from", seconds(scene, step)), ("to", seconds(scene, end)), ("text", text.into())];
        self.push("clip.caption", Table::from_iter(keys))
    }
}
