//! The settings of a scene's video clip: size, camera keyframes and captions. All times are simulation times.

use std::ops::Range;

use super::CameraPose;
use crate::quantity::{Unit, choices};

/// A caption's default duration, in seconds of playback.
pub const CAPTION_TIME: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    pub layout: ClipLayout,
    /// Width and height, in pixels.
    pub size: [u32; 2],
    pub fps: f64,
    /// The simulation time of the first frame, s.
    pub from: f64,
    /// The simulation time at which the clip ends, s. `None` is the end of the run.
    pub to: Option<f64>,
    /// Simulated seconds per second of the clip. `None` is the view's speed.
    pub speed: Option<f64>,
    /// How far the camera circles over the whole run, rad.
    pub turntable: f64,
    pub renderer: ClipRenderer,
    pub is_transparent: bool,
    /// The camera keyframes, in order of time.
    pub keyframes: Vec<Keyframe>,
    pub captions: Vec<Caption>,
}

choices! {
    /// What a clip shows: the 3D view alone, the view with its plots, or the whole window.
    pub enum ClipLayout {
        View = "view",
        Plots = "plots",
        Lab = "lab",
    }
}

choices! {
    pub enum ClipRenderer {
        /// The Bevy 3D engine if there is a GPU, and otherwise the software rasteriser.
        Auto = "auto",
        Bevy = "bevy",
        Cpu = "cpu",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyframe {
    /// Index among the file's keyframes.
    pub entry: usize,
    /// The simulation time of the keyframe, s.
    pub at: f64,
    pub camera_pose: CameraPose,
    /// The easing of the camera move that ends at this keyframe.
    pub easing: Easing,
}

choices! {
    pub enum Easing {
        Smooth = "smooth",
        Linear = "linear",
        Cut = "cut",
    }
}

impl Easing {
    /// The fraction of a move that is made in the fraction `x` of its time.
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Smooth => x * x * (3.0 - 2.0 * x),
            Self::Linear => x,
            Self::Cut => 0.0,
        }
    }
}

/// Text that is drawn over the view between two simulation times, s.
#[derive(Clone, Debug, PartialEq)]
pub struct Caption {
    pub from: f64,
    pub to: f64,
    pub text: String,
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Clip {
    /// The camera at `time`, or `default_pose` if there are no keyframes. The camera holds still before the first
    /// keyframe and after the last.
    pub fn camera_pose(&self, default_pose: CameraPose, time: f64, duration: f64) -> CameraPose {
        let (passed, coming) = self.keyframes.split_at(self.keyframes.partition_point(|key| key.at <= time));
        let camera_pose = match (passed.last(), coming.first()) {
            (Some(from), Some(to)) => {
                let fraction = to.easing.apply((time - from.at) / (to.at - from.at));
                from.camera_pose.interpolate(&to.camera_pose, fraction)
            }
            (last, first) => last.or(first).map_or(default_pose, |key| key.camera_pose),
        };
        CameraPose { azimuth: camera_pose.azimuth + self.turntable * time / duration, ..camera_pose }
    }

    /// The time span that the clip covers, s.
    pub fn range(&self, duration: f64) -> Result<Range<f64>, ClipRangeError> {
        let to = self.end(duration)?;
        if self.from >= to {
            return Err(ClipRangeError::Backwards { from: self.from, to });
        }
        Ok(self.from..to)
    }

    /// The time at which the clip ends, s.
    pub fn end(&self, duration: f64) -> Result<f64, ClipRangeError> {
        match self.to {
            Some(to) if to > duration * (1.0 + 1e-9) => Err(ClipRangeError::TooLate { to, duration }),
            to => Ok(to.unwrap_or(duration)),
        }
    }

    /// The caption at `time`. If several overlap, the last in the file wins.
    pub fn caption(&self, time: f64) -> Option<&str> {
        self.captions.iter().rfind(|caption| (caption.from..=caption.to).contains(&time)).map(|it| it.text.as_str())
    }
}

#[cfg(test)]
mod tests {
    use crate::scene::{CameraFrame, Scene};

    #[test]
    fn the_camera_eases_between_keyframes_and_holds_outside_them() {
        let scene = Scene::open("flip")
            .unwrap()
            .with(&[
                "clip.turntable=6",
                "clip.keyframe=[{ at = 10, azimuth = 1 }, { at = 20, azimuth = 3, zoom = 2 }, \
                 { at = 30, azimuth = 7, easing = 'linear' }, { at = 40, azimuth = 0, camera = 'body', easing = 'cut' }]",
            ])
            .unwrap();
        let camera_pose = |time| scene.clip.camera_pose(scene.view.camera_pose, time, 60.0);
        for (time, azimuth) in [(0.0, 1.0), (12.5, 1.3125), (15.0, 2.0), (22.5, 4.0), (39.9, 7.0), (60.0, 0.0)] {
            assert!((camera_pose(time).azimuth - azimuth - 0.1 * time).abs() < 1e-12, "at {time} s");
        }
        assert_eq!([camera_pose(39.9).frame, camera_pose(40.0).frame], [CameraFrame::Inertial, CameraFrame::Body]);
        assert_eq!(camera_pose(60.0).zoom, 2.0);
    }
}

/// Why a clip's start and end do not fit its run.
#[derive(Debug, thiserror::Error)]
pub enum ClipRangeError {
    #[error("it starts at {}, and must do so before it ends, at {}", Unit::SECOND.show(*from), Unit::SECOND.show(*to))]
    Backwards { from: f64, to: f64 },
    #[error("{} is after the run ends, at {}", Unit::SECOND.show(*to), Unit::SECOND.show(*duration))]
    TooLate { to: f64, duration: f64 },
}
