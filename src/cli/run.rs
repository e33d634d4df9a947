//! `slewlab run`

use std::path::{Path, PathBuf};

use clap::Args;

use super::{Failure, Outcome, SceneArgs, output};
use crate::analysis::Score;
use crate::exchange::RunWriter;
use crate::quantity::Unit;
use crate::scene::Scene;
use crate::sim::{self, History};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// Write each controller's run to DIR/<controller>.csv
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the scoreboard as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let scene = options.scene.read()?;
    let history = match &options.out {
        Some(folder) => export(&scene, folder)?,
        None => sim::fly(&scene, scene.timing.steps),
    };
    let scores = Score::all(&scene, &history);
    if options.json {
        output::print_json(&scores)?;
    } else {
        output::print(&format!("{}\n\n{}", scene.title, scoreboard(&scores)))?;
    }
    let mut outcome = Outcome::Done;
    for score in &scores {
        if let Some((time, cause)) = score.diverged_at.zip(score.cause.as_ref()) {
            output::tell(&format!("`{}` diverged at {}: {cause}", score.name, Unit::SECOND.show(time)));
            outcome = Outcome::Missed;
        }
        for cone in &score.keep_outs_entered {
            output::tell(&format!("`{}` entered the keep-out cone `{cone}`", score.name));
        }
    }
    Ok(outcome)
}

/// Gives the last part of the history, whose tallies cover the whole run.
fn export(scene: &Scene, folder: &Path) -> Result<History, Failure> {
    let mut writer = RunWriter::new(scene, folder)?;
    let mut last = History::default();
    for rows in sim::in_pieces(scene, scene.timing.output_stride) {
        writer.append(&rows)?;
        last = rows;
    }
    writer.finish()?;
    Ok(last)
}

fn scoreboard(scores: &[Score]) -> String {
    let heading = ["controller", "law", "settles", "final error", "peak torque", "peak momentum", "effort", "turned"];
    let degrees = |angle: f64| Unit::ANGLE.show(angle.to_radians());
    let row = |score: &Score| {
        [
            score.name.clone(),
            score.law.to_owned(),
            score.settling(),
            degrees(score.final_error_deg) + if score.scored_by_pointing { " (pointing)" } else { "" },
            Unit::TORQUE.show(score.peak_torque),
            Unit::MOMENTUM.show(score.peak_momentum),
            Unit::MOMENTUM.show(score.control_effort),
            degrees(score.path_deg),
        ]
    };
    output::table(&std::iter::once(heading.map(str::to_owned)).chain(scores.iter().map(row)).collect::<Vec<_>>())
}
