//! `slewlab link`: prints the link to a scene, a lesson or a film.

use clap::Args;

use super::{CliError, Outcome, SceneArgs, output};
use crate::scene::ShareLink;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// The address of your Slewlab site
    #[arg(long, value_name = "URL", default_value = "")]
    site: String,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let refused = |reason: String| CliError::Other(format!("there is no link, since {reason}"));
    let target = match options.scene.lesson()? {
        Some(lesson) => lesson.to_link_target().map_err(|error| refused(error.to_string()))?,
        None if let Some(film) = options.scene.film(Vec::new())? => {
            film.to_link_target().map_err(|error| refused(error.to_string()))?
        }
        None => {
            let scene = options.scene.read()?;
            scene.to_link_target(scene.file.editor()?).map_err(|error| refused(error.to_string()))?
        }
    };
    let site = options.site.split('#').next().unwrap_or_default();
    output::print(&format!("{site}#{}", ShareLink::to(target))).map(|()| Outcome::Success)
}
