//! `slewlab linear`: prints each loop's poles and stability margins, and exports its state-space model.

use std::path::PathBuf;

use clap::Args;

use super::{CliError, Outcome, SceneArgs, choice, output};
use crate::analysis::linear::LoopAnalysis;
use crate::export::controller_paths;
use crate::export::linear_model::{self, ModelFormat};
use crate::quantity::Choice;
use crate::report::linear;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// Write each loop's A, B, C and D to DIR/<controller>.mat
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The format of the files that --out writes
    #[arg(long, default_value = "mat", requires = "out", value_parser = choice::<ModelFormat>(), ignore_case = true)]
    format: ModelFormat,
    /// Print the poles and the margins as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let scene = options.scene.read()?;
    let controllers = &scene.setup.controllers;
    let outcomes: Vec<_> = (0..controllers.len()).map(|controller| LoopAnalysis::of(&scene, controller)).collect();
    if let Some(folder) = &options.out {
        for ((path, analysis), controller) in
            controller_paths(folder, &scene, options.format.name())?.iter().zip(&outcomes).zip(controllers)
        {
            match analysis {
                Ok(analysis) => linear_model::save(&analysis.model, options.format, path)?,
                Err(_) => {
                    output::eprint(&format!("note: `{}` has no linear model, so it has no file", controller.name))
                }
            }
        }
    }
    let each = controllers.iter().zip(&outcomes);
    if options.json {
        output::print_json(&each.map(|(controller, outcome)| linear::entry(controller, outcome)).collect::<Vec<_>>())?;
    } else {
        output::print(&format!(
            "{}\n{}",
            scene.title,
            each.map(|(controller, outcome)| linear::text(controller, outcome)).collect::<String>()
        ))?;
    }
    Ok(if outcomes.iter().flatten().all(|analysis| analysis.is_stable) { Outcome::Success } else { Outcome::Failure })
}
