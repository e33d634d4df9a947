//! `slewlab record`: writes a video, a picture or a plot of a run, or a film.

#[cfg(feature = "gui")]
mod recorder;

use std::path::PathBuf;

use clap::Args;
#[cfg(feature = "gui")]
use recorder::{record, record_film};

#[cfg(not(feature = "gui"))]
use self::record as record_film;
use super::{CliError, Outcome, SceneArgs};
use crate::export::check_not_input;
use crate::scene::Change;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// What to write: FILE.mp4, FILE.gif, one FILE.png, or a folder for numbered frames
    #[arg(short, long, value_name = "FILE", required_unless_present = "dry_run")]
    output: Option<PathBuf>,
    /// What each frame shows: view, plots (the default) or lab
    #[arg(long)]
    layout: Option<String>,
    /// The frame size in pixels, up to 3840x2160 [default: 1280x720]
    #[arg(long, value_name = "WxH")]
    size: Option<String>,
    /// Frames per second [default: 30]
    #[arg(long)]
    fps: Option<String>,
    /// The scene time to start at, such as 20 or "1 orbit". For a film, this, --to and --at are film times
    #[arg(long, value_name = "T")]
    from: Option<String>,
    /// The scene time to end at
    #[arg(long, value_name = "T")]
    to: Option<String>,
    /// Simulated seconds per second of video [default: the scene's own]
    #[arg(long, value_name = "X")]
    speed: Option<String>,
    /// The scene time of a .png [default: the end]
    #[arg(long, value_name = "T", conflicts_with_all = ["from", "to"])]
    at: Option<String>,
    /// The renderer: bevy, with shadows and the full planet, or cpu, which needs no driver [default: bevy if there is a
    /// GPU]
    #[arg(long, value_name = "NAME")]
    renderer: Option<String>,
    /// Give PNG frames a transparent background, for slides
    #[arg(long)]
    transparent: bool,
    /// Use the light theme
    #[arg(long)]
    light: bool,
    /// The controller that is drawn solid, and whose components are plotted [default: the first]
    #[arg(long, value_name = "NAME")]
    controller: Option<String>,
    /// Write one plot alone, such as error or "log error", as a figure (.svg, .png) or as .csv
    #[arg(long, value_name = "NAME", conflicts_with_all = ["layout", "size", "fps", "speed", "at", "renderer", "transparent", "dry_run"])]
    plot: Option<String>,
    /// Draw every frame and write nothing, to see how long drawing takes
    #[arg(long)]
    dry_run: bool,
}

/// The flags that a film takes as keys of its `[film]`, and those that it takes as its own times.
const FILM_KEYS: [&str; 4] = ["size", "fps", "renderer", "transparent"];
const FILM_TIMES: [&str; 3] = ["from", "to", "at"];

impl Options {
    /// Each flag that is given, of those that stand for a key of a scene's `[clip]`, with its value.
    fn clip_flags(&self) -> impl Iterator<Item = (&'static str, String)> {
        let flags = [
            ("layout", self.layout.clone()),
            ("size", self.size.clone()),
            ("fps", self.fps.clone()),
            ("from", self.from.clone()),
            ("to", self.to.clone()),
            ("at", self.at.clone()),
            ("speed", self.speed.clone()),
            ("renderer", self.renderer.clone()),
            ("transparent", self.transparent.then(|| true.to_string())),
        ];
        flags.into_iter().filter_map(|(flag, value)| Some((flag, value?)))
    }

    /// The flags that `is_key` accepts, as changes to the keys of `table`.
    fn changes(&self, table: &str, is_key: impl Fn(&str) -> bool) -> Vec<Change> {
        let change = |(flag, value): (&str, String)| {
            let key = if flag == "at" { "to" } else { flag };
            Change { assignment: format!("{table}.{key}={value}"), source: format!("--{flag} {value}") }
        };
        self.clip_flags().filter(|(flag, _)| is_key(flag)).map(change).collect()
    }

    fn check_fit_for_film(&self) -> Result<(), CliError> {
        let of_clip =
            self.clip_flags().map(|(flag, _)| flag).filter(|it| !FILM_KEYS.contains(it) && !FILM_TIMES.contains(it));
        let others = [self.plot.as_ref().map(|_| "plot"), self.controller.as_ref().map(|_| "controller")];
        of_clip.chain(others.into_iter().flatten()).next().map_or(Ok(()), |flag| {
            Err(CliError::Other(format!("--{flag} is for a scene, and each shot of a film has its own keys")))
        })
    }

    fn check_output(&self, inputs: &[PathBuf]) -> Result<(), CliError> {
        Ok(self.output.iter().filter(|_| !self.dry_run).try_for_each(|output| check_not_input(output, inputs))?)
    }
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    if let Some(film) = options.scene.film(options.changes("film", |flag| FILM_KEYS.contains(&flag)))? {
        options.check_fit_for_film()?;
        options.check_output(&film.input_paths())?;
        return record_film(film, options);
    }
    let scene = options.scene.read_changed(options.changes("clip", |_| true))?;
    options.check_output(&scene.input_paths())?;
    record(scene, options)
}

#[cfg(not(feature = "gui"))]
fn record<T>(_: T, _: &Options) -> Result<Outcome, CliError> {
    Err(CliError::Other("this build of Slewlab cannot record: it was made without the `gui` feature".to_owned()))
}
