//! `slewlab bounds`

use clap::Args;

use super::{Failure, Outcome, SceneArgs, output};
use crate::analysis::guarantees::Guarantee;
use crate::report::bounds::{self, Finding, Json, parse_requirement};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// Also find gains that guarantee an error within this angle, such as "0.5 deg"
    #[arg(long, value_name = "ANGLE", value_parser = parse_requirement)]
    require: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let scene = options.scene.read()?;
    let findings = bounds::for_controllers(&scene, Guarantee::all(&scene), options.require)?;
    if options.json {
        output::print_json(&findings.iter().map(Json::from).collect::<Vec<_>>())?;
    } else {
        output::print(&findings.iter().map(Finding::text).collect::<Vec<_>>().join("\n"))?;
    }
    let missed = findings.iter().any(Finding::misses_requirement);
    Ok(if missed { Outcome::Missed } else { Outcome::Done })
}
