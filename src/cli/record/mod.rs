//! `slewlab record`: writes a video, a picture or a plot of a run.

#[cfg(feature = "gui")]
mod recorder;

use std::path::PathBuf;

use clap::Args;
#[cfg(feature = "gui")]
use recorder::record;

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
    /// The scene time to start at, such as 20 or "1 orbit"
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
    /// Use the light theme
    #[arg(long)]
    light: bool,
    /// The controller that is drawn solid, and whose components are plotted [default: the first]
    #[arg(long, value_name = "NAME")]
    controller: Option<String>,
    /// Write one plot alone, such as error or "log error", as a figure (.svg, .png) or as .csv
    #[arg(long, value_name = "NAME", conflicts_with_all = ["layout", "size", "fps", "speed", "at", "renderer", "dry_run"])]
    plot: Option<String>,
    /// Draw every frame and write nothing, to see how long drawing takes
    #[arg(long)]
    dry_run: bool,
}

impl Options {
    /// The flags that set keys of the scene's `[clip]`, as changes to the scene.
    fn changes(&self) -> Vec<Change> {
        let flags = [
            ("layout", "layout", &self.layout),
            ("size", "size", &self.size),
            ("fps", "fps", &self.fps),
            ("from", "from", &self.from),
            ("to", "to", &self.to),
            ("at", "to", &self.at),
            ("speed", "speed", &self.speed),
            ("renderer", "renderer", &self.renderer),
        ];
        let change = |(flag, key, value): (&str, &str, &Option<String>)| {
            let value = value.as_ref()?;
            Some(Change { assignment: format!("clip.{key}={value}"), source: format!("--{flag} {value}") })
        };
        flags.into_iter().filter_map(change).collect()
    }
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let scene = options.scene.read_changed(options.changes())?;
    if let Some(output) = options.output.as_ref().filter(|_| !options.dry_run) {
        check_not_input(output, &scene.input_paths())?;
    }
    record(scene, options)
}

#[cfg(not(feature = "gui"))]
fn record(_: crate::Scene, _: &Options) -> Result<Outcome, CliError> {
    Err(CliError::Other("this build of Slewlab cannot record: it was made without the `gui` feature".to_owned()))
}
