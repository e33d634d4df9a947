//! `slewlab run`: simulates a scene, prints the scoreboard, and exports the results.

use std::path::PathBuf;

use clap::{Args, value_parser};
use miette::Severity;

use super::{CliError, Outcome, SceneArgs, choice, epoch, output};
use crate::analysis::goals::GoalResult;
use crate::analysis::study::{DrawnValue, MAX_RUNS, Study, Trial};
use crate::analysis::{Score, coasting, warnings};
use crate::attitude_files::{Epoch, Format};
use crate::control::script::ScriptOrigin;
use crate::export::{ExtraColumns, RunExport};
use crate::host::work;
use crate::quantity::format_significant;
use crate::report::scoreboard;
use crate::scene::{Controller, Diagnostic};
use crate::sim::{self, Stop};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// Write each controller's run to DIR/<controller>.csv
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The format of the files that --out writes: csv has every column, and the others only the attitude and rate
    #[arg(long, default_value = "csv", requires = "out", value_parser = choice::<Format>(), ignore_case = true)]
    format: Format,
    /// The date of t = 0 in an AEM or STK file, in UTC [default: time.epoch, or 2000-01-01T12:00:00]
    #[arg(long, value_name = "DATE", requires = "out", value_parser = epoch)]
    epoch: Option<Epoch>,
    /// Add the attitude to a CSV in other forms: mrp, euler321, euler313 and so on; error_mrp is the attitude error
    #[arg(long, value_name = "FORMS", requires = "out", value_delimiter = ',')]
    columns: Vec<ExtraColumns>,
    /// Simulate run K of the scene's Monte Carlo study, as `slewlab batch` draws it
    #[arg(long, value_name = "K", value_parser = value_parser!(u64).range(..=MAX_RUNS))]
    run: Option<u64>,
    /// Print the scoreboard as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    /// The `--columns` forms, without duplicates.
    fn extra(&self) -> Result<Vec<ExtraColumns>, CliError> {
        if self.format != Format::Csv && !self.columns.is_empty() {
            return Err(CliError::Other("--columns is for a CSV, and an AEM or STK file has no place for them".into()));
        }
        let firsts = self.columns.iter().enumerate().filter(|(at, extra)| !self.columns[..*at].contains(extra));
        Ok(firsts.map(|(_, extra)| *extra).collect())
    }
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let mut scene = options.scene.read()?;
    if let Some(number) = options.run {
        let study = Study::unvalidated(&scene)?;
        let trial = study.trial(number)?;
        output::eprint(&describe_draw(&study, &trial));
        scene = trial.scene;
    }
    if options.epoch.is_some() && options.format == Format::Csv {
        output::eprint("note: --epoch is not used, since a CSV has times from zero; add --format aem or --format stk");
    }
    let history = match &options.out {
        Some(folder) => {
            let export = RunExport::to_folder(&scene, folder, options.format, options.epoch.clone())?;
            work::block_on(RunExport { extra: options.extra()?, ..export }.simulate(&scene, || true))?
        }
        None => sim::simulate(&scene, scene.timing.steps),
    };
    let scores = Score::of_run(&scene, &history);
    if options.json {
        output::print_json(&scores)?;
    } else {
        output::print(&scoreboard::text(&scene, &scores))?;
    }
    let mut outcome = Outcome::Success;
    for ((controller, track), score) in scene.setup.controllers.iter().zip(&history.tracks).zip(&scores) {
        if let Some(stop) = &track.stop {
            outcome = outcome.max(report_stop(controller, stop));
        }
        for warning in warnings::of_track(&scene, controller, track) {
            output::eprint(&format!("warning: `{}` {warning}", controller.name));
        }
        if let Some(note) = coasting::note(&scene, track) {
            output::eprint(&format!("note: `{}` {note}", controller.name));
        }
        for cone in &score.keep_outs_entered {
            output::eprint(&format!("`{}` entered the keep-out cone `{cone}`", score.name));
        }
        for result @ GoalResult { asked, found, .. } in score.goals.iter().filter(|result| !result.met) {
            output::eprint(&format!("`{}` missed the goal `{}` ({asked}): {found}", score.name, result.name()));
            outcome = outcome.max(Outcome::Failure);
        }
    }
    Ok(outcome)
}

/// The values that were drawn for a study's run, as its CSV names them.
fn describe_draw(study: &Study, trial: &Trial) -> String {
    let line = |(column, value): (&String, &DrawnValue)| match value {
        DrawnValue::Number(number) => format!("\n  {column} = {}", format_significant(*number, 6)),
        DrawnValue::Text(text) => format!("\n  {column} = {text}"),
    };
    let values: String = study.columns().iter().zip(&trial.drawn).map(line).collect();
    format!(
        "note: run {} of the study has, in SI units:\n  time.seed = {}{values}",
        trial.number,
        study.seed(trial.number)
    )
}

/// Prints why a run stopped early. A script's error counts as invalid input.
fn report_stop(controller: &Controller, stop: &Stop) -> Outcome {
    output::eprint(&format!("`{}` {}", controller.name, stop.describe()));
    let Some((fault, program)) = stop.script_error().zip(controller.script()) else { return Outcome::Failure };
    let label = match &program.origin {
        ScriptOrigin::File(path) => path.display().to_string(),
        ScriptOrigin::Embedded => format!("the script of `{}`", controller.name),
    };
    output::print_diagnostic(&Diagnostic::in_script(fault, &label, &program.source).in_source(label), Severity::Error);
    Outcome::InvalidInput
}
