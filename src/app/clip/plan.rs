//! The frame times, size and file format of a clip.

use std::fmt;
use std::path::Path;

use crate::host::files;
use crate::quantity::{Unit, format_significant};
use crate::scene::{ClipRangeError, Scene};

/// The most frames in a clip: about an hour at 30 frames a second.
const MAX_FRAMES: f64 = 100_000.0;
/// The highest GIF frame rate. Delays are in hundredths of a second, and browsers greatly lengthen a delay of one.
const MAX_GIF_FPS: f64 = 50.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ClipFormat {
    #[default]
    Mp4,
    Gif,
    /// A folder of numbered PNG files.
    Frames,
    /// One PNG file, of the clip's end.
    Still,
    /// Every frame is rendered and discarded.
    DryRun,
}

#[derive(Debug, thiserror::Error)]
pub enum PlanError {
    #[error("a clip cannot be written as .{0}: use .mp4, .gif or .png, or end the path with / for a folder of frames")]
    Extension(String),
    #[error("that is {} frames, and a clip may have {MAX_FRAMES}: raise the speed, or shorten it", format_significant(*.0, 3))]
    TooManyFrames(f64),
    #[error("a GIF can play at most {MAX_GIF_FPS} frames a second: lower the frame rate")]
    TooFastForGif,
    #[error(transparent)]
    Times(#[from] ClipRangeError),
}

impl ClipFormat {
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::Mp4 => Some("mp4"),
            Self::Gif => Some("gif"),
            Self::Still => Some("png"),
            Self::Frames | Self::DryRun => None,
        }
    }

    pub fn from_path(path: &Path) -> Result<Self, PlanError> {
        let is_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            _ if is_folder => Ok(Self::Frames),
            Some("mp4") => Ok(Self::Mp4),
            Some("gif") => Ok(Self::Gif),
            Some("png") => Ok(Self::Still),
            Some(other) if !files::is_folder(path) => Err(PlanError::Extension(other.to_owned())),
            _ => Ok(Self::Frames),
        }
    }
}

/// The size, frame rate and frame count of a clip, validated against its scene and format.
pub struct ClipPlan {
    /// Width and height, in pixels.
    pub size: [u32; 2],
    pub fps: f64,
    pub frame_count: u64,
    /// Scene seconds for each second of the clip.
    pub speed: f64,
    pub format: ClipFormat,
    /// The scene time of the first frame, s.
    start_time: f64,
    was_rounded_to_even: bool,
}

impl ClipPlan {
    pub fn new(scene: &Scene, format: ClipFormat) -> Result<Self, PlanError> {
        let clip = &scene.clip;
        let duration = scene.timing.duration();
        let speed = clip.speed.unwrap_or(scene.view.speed);
        let (start_time, frame_count) = if format == ClipFormat::Still {
            (clip.end(duration)?, 1.0)
        } else {
            let range = clip.range(duration)?;
            (range.start, ((range.end - range.start) / speed * clip.fps).round().max(1.0))
        };
        if frame_count > MAX_FRAMES {
            return Err(PlanError::TooManyFrames(frame_count));
        }
        if format == ClipFormat::Gif && clip.fps > MAX_GIF_FPS {
            return Err(PlanError::TooFastForGif);
        }
        let size = clip.size.map(|side| if format == ClipFormat::Mp4 { side / 2 * 2 } else { side });
        Ok(Self {
            size,
            fps: clip.fps,
            frame_count: frame_count as u64,
            speed,
            format,
            start_time,
            was_rounded_to_even: size != clip.size,
        })
    }

    /// The scene time of a frame, s.
    pub fn time(&self, frame: u64) -> f64 {
        self.start_time + frame as f64 * self.speed / self.fps
    }
}

impl fmt::Display for ClipPlan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [width, height] = self.size;
        write!(f, "{width}×{height}{}, ", if self.was_rounded_to_even { " (H.264 needs even sides)" } else { "" })?;
        match self.frame_count {
            1 => write!(f, "at {}", Unit::SECOND.show(self.start_time)),
            _ => {
                write!(f, "{} frames, {} long", self.frame_count, Unit::SECOND.show(self.frame_count as f64 / self.fps))
            }
        }
    }
}
