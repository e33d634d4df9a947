//! `slewlab bounds`: prints the guaranteed error bounds, and designs gains for a requirement.

use clap::Args;

use super::{CliError, Outcome, SceneArgs, output};
use crate::analysis::guarantees::Guarantee;
use crate::report::bounds::{self, BoundsReport, Json, parse_requirement};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// Also find gains that guarantee an error within this angle, such as "0.5 deg"
    #[arg(long, value_name = "ANGLE", value_parser = parse_requirement)]
    require: Option<f64>,
    /// Print the bounds as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let scene = options.scene.read()?;
    let reports = bounds::for_controllers(&scene, Guarantee::all(&scene), options.require)?;
    if options.json {
        output::print_json(&reports.iter().map(Json::from).collect::<Vec<_>>())?;
    } else {
        output::print(&reports.iter().map(BoundsReport::text).collect::<Vec<_>>().join("\n"))?;
    }
    let missed = reports.iter().any(BoundsReport::misses_requirement);
    Ok(if missed { Outcome::Failure } else { Outcome::Success })
}
