//! The frames, size and file format of a clip.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::film::Film;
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
    #[error("that is {0} frames, and a video may have {MAX_FRAMES}: lower the frame rate, or record the film in parts")]
    TooManyFilmFrames(u64),
    #[error("only PNG has a transparent background: record a folder of frames or one .png, or turn `transparent` off")]
    NoTransparency,
    #[error("the film has no shots")]
    NoShots,
    #[error("{} is after the film ends, at {}", Unit::SECOND.show(*time), Unit::SECOND.show(*length))]
    AfterFilm { time: f64, length: f64 },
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

/// What is recorded.
#[derive(Clone)]
pub enum ClipSubject {
    /// A scene's `[clip]`.
    Scene(Box<Scene>),
    /// A film, between two film times, s. A still is taken at `to`, which is otherwise the film's end.
    Film { film: Arc<Film>, from: f64, to: Option<f64> },
}

/// The film and the frames that a clip has, validated against its format.
pub struct ClipPlan {
    pub film: Arc<Film>,
    pub frames: Range<u64>,
    /// Width and height, in pixels.
    pub size: [u32; 2],
    pub format: ClipFormat,
}

impl ClipPlan {
    /// `selected` is the index of the controller that a scene's clip shows.
    pub fn new(subject: ClipSubject, selected: usize, format: ClipFormat) -> Result<Self, PlanError> {
        let (film, frames) = match subject {
            ClipSubject::Scene(scene) => {
                let (start, count) = frames_of_clip(&scene, format)?;
                (Arc::new(Film::of_clip(*scene, selected, start, count)), 0..count)
            }
            ClipSubject::Film { film, from, to } => (film.clone(), frames_of_film(&film, from, to, format)?),
        };
        match format {
            ClipFormat::Gif if film.fps > MAX_GIF_FPS => return Err(PlanError::TooFastForGif),
            ClipFormat::Mp4 | ClipFormat::Gif if film.is_transparent => return Err(PlanError::NoTransparency),
            _ => {}
        }
        let size = film.size.map(|side| if format == ClipFormat::Mp4 { side / 2 * 2 } else { side });
        Ok(Self { film, frames, size, format })
    }

    pub fn frame_count(&self) -> u64 {
        self.frames.end - self.frames.start
    }

    /// The film times that are recorded, s.
    pub fn span(&self) -> Range<f64> {
        self.film.time_of(self.frames.start)..self.film.time_of(self.frames.end)
    }
}

/// The scene time of a clip's first frame, s, and its number of frames.
fn frames_of_clip(scene: &Scene, format: ClipFormat) -> Result<(f64, u64), PlanError> {
    let (clip, duration) = (&scene.clip, scene.timing.duration());
    if format == ClipFormat::Still {
        return Ok((clip.end(duration)?, 1));
    }
    let range = clip.range(duration)?;
    let count = ((range.end - range.start) / clip.speed.unwrap_or(scene.view.speed) * clip.fps).round().max(1.0);
    if count > MAX_FRAMES { Err(PlanError::TooManyFrames(count)) } else { Ok((range.start, count as u64)) }
}

fn frames_of_film(film: &Film, from: f64, to: Option<f64>, format: ClipFormat) -> Result<Range<u64>, PlanError> {
    let to = to.unwrap_or(film.length());
    let [first, end] = [from, to].map(|time| film.frame_at(time));
    match film.frame_count() {
        0 => Err(PlanError::NoShots),
        count if end > count => Err(PlanError::AfterFilm { time: to, length: film.length() }),
        count if format == ClipFormat::Still => Ok(end.min(count - 1)..end.min(count - 1) + 1),
        _ if first >= end => Err(ClipRangeError::Backwards { from, to }.into()),
        _ if (end - first) as f64 > MAX_FRAMES => Err(PlanError::TooManyFilmFrames(end - first)),
        _ => Ok(first..end),
    }
}

impl fmt::Display for ClipPlan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ([width, height], span) = (self.size, self.span());
        write!(f, "{width}×{height}{}, ", if self.size == self.film.size { "" } else { " (H.264 needs even sides)" })?;
        let first = &self.film.shots[0];
        match self.frame_count() {
            1 => write!(
                f,
                "at {}",
                Unit::SECOND.show(if first.is_clip { first.panes[0].time.first() } else { span.start })
            ),
            count => write!(f, "{count} frames, {} long", Unit::SECOND.show(span.end - span.start)),
        }
    }
}
