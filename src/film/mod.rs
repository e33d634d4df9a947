//! Films: sequences of shots, each of which shows part of a scene's run. `docs/films.md` describes the format.
//! Film time is in seconds from the film's start, and scene time is the simulation's.

pub mod builtin;
mod cues;
mod edit;
mod file;
mod link;
mod read;
mod shot;
#[cfg(test)]
mod tests;
mod track;

use std::path::PathBuf;

pub use cues::Cue;
pub use edit::{FilmEditError, FilmEditor, SceneSnapshot};
pub use file::FilmFile;
pub use read::keys;
pub use shot::{Callout, CalloutTarget, Moment, Pane, SceneRecipe, Shot, Sweep};
pub use track::Track;

use crate::scene::{ClipRenderer, Scene, SceneError, Setting};

/// The most shots in a film.
pub const MAX_SHOTS: usize = 500;

/// A validated film. Each of its frames is a pure function of the film and the frame's number.
#[derive(Clone)]
pub struct Film {
    pub file: FilmFile,
    pub title: String,
    pub summary: String,
    /// Width and height, in pixels.
    pub size: [u32; 2],
    pub fps: f64,
    pub renderer: ClipRenderer,
    pub is_transparent: bool,
    /// Whether the captions are drawn in the frames, as well as written to a WebVTT file.
    pub draws_captions: bool,
    pub voice: Option<Voice>,
    pub shots: Vec<Shot>,
    /// The keys of `[film]` and of each shot, from which the storyboard builds its fields.
    pub settings: Vec<Setting>,
    /// Likely mistakes, such as degrees written as a bare number.
    pub warnings: Vec<SceneError>,
}

/// The narration's sound file.
#[derive(Clone, Debug, PartialEq)]
pub struct Voice {
    /// The path as the film writes it.
    pub name: String,
    pub path: PathBuf,
    /// The time in the sound file at which the film starts, s.
    pub from: f64,
}

impl Voice {
    /// The path from a site's folder that a link names. It does not tell where else on this machine the file is.
    pub fn name_on_site(&self) -> &str {
        let is_elsewhere = self.name.starts_with(['/', '\\']) || self.name.contains(':') || self.name.starts_with("..");
        if is_elsewhere { self.name.rsplit(['/', '\\']).next().unwrap_or_default() } else { &self.name }
    }
}

impl Film {
    /// A scene's `[clip]`, as a film of one shot that has `frame_count` frames from the scene time `start`.
    pub fn of_clip(scene: Scene, selected: usize, start: f64, frame_count: u64) -> Self {
        Self {
            file: FilmFile::unsaved(&scene.file.name, ""),
            title: scene.title.clone(),
            summary: String::new(),
            size: scene.clip.size,
            fps: scene.clip.fps,
            renderer: scene.clip.renderer,
            is_transparent: scene.clip.is_transparent,
            draws_captions: false,
            voice: None,
            shots: vec![Shot::of_clip(scene, selected, start, frame_count)],
            settings: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The film's length, s. It is a whole number of frames.
    pub fn length(&self) -> f64 {
        self.shots.last().map_or(0.0, Shot::end)
    }

    pub fn frame_count(&self) -> u64 {
        self.frame_at(self.length())
    }

    /// The frame that starts nearest to a film time.
    pub fn frame_at(&self, time: f64) -> u64 {
        (time * self.fps).round() as u64
    }

    /// The film time at which a frame starts, s.
    pub fn time_of(&self, frame: u64) -> f64 {
        frame as f64 / self.fps
    }

    /// The film time of the last frame, s.
    pub fn last_time(&self) -> f64 {
        self.time_of(self.frame_count().saturating_sub(1))
    }

    /// The index of the shot that is on screen at a film time.
    pub fn shot_at(&self, time: f64) -> usize {
        self.shots.partition_point(|shot| shot.start <= time.min(self.last_time())).saturating_sub(1)
    }

    /// What is on screen at a film time. The film must have a shot.
    pub fn moment(&self, time: f64) -> Moment {
        let index = self.shot_at(time);
        self.shots[index].moment(index, time - self.shots[index].start)
    }

    /// The film's own file, and every file that it or its scenes name.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        let of_scenes = self.shots.iter().flat_map(|shot| &shot.panes).flat_map(|pane| pane.scene.input_paths());
        of_scenes.chain(self.voice.iter().map(|voice| voice.path.clone())).chain(self.file.path.clone()).collect()
    }
}
