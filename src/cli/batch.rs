//! `slewlab batch`: runs a Monte Carlo study or a parameter sweep.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressStyle};
use miette::Severity;

use super::{CliError, Outcome, SceneArgs, output};
use crate::analysis::study::{MAX_RUNS, Study, StudyStatistics};
use crate::export::{WriteError, check_not_input, study_csv};
use crate::host::{interrupt, stream, work};
use crate::report::limits::MAX_JOBS;
use crate::report::study::{self as study_report, RunReport};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// The number of runs [default: one for each point of the scene's grids]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MAX_RUNS))]
    runs: Option<u64>,
    /// The number of the first run, to split a study across machines
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = value_parser!(u64).range(..=MAX_RUNS))]
    first_run: u64,
    /// The number of worker threads [default: one for each core]
    #[arg(long, short, value_name = "J", value_parser = value_parser!(u16).range(1..=i64::from(MAX_JOBS)))]
    jobs: Option<u16>,
    /// Write a row for each run and controller, as it finishes; - is standard output
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Also find each run's stability margins, as is done when a goal needs one
    #[arg(long)]
    margins: bool,
}

static STOP: AtomicBool = AtomicBool::new(false);

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let study = Study::new(&options.scene.read()?)?;
    study.warnings.iter().for_each(|warning| output::print_diagnostic(warning, Severity::Warning));
    let count = options
        .runs
        .or(study.grid_size())
        .ok_or(CliError::Other("give the number of runs, such as --runs 500".into()))?;
    let runs = options.first_run..options.first_run + count.min(MAX_RUNS);
    let jobs = options.jobs.map_or_else(work::core_count, usize::from);
    let path = options.out.as_deref().unwrap_or(Path::new(""));
    let is_piped = options.out.as_deref() == Some(Path::new("-"));
    check_not_input(path, &study.scene.input_paths())?;
    let mut rows: Box<dyn Write> = match &options.out {
        None => Box::new(io::sink()),
        Some(_) if is_piped => stream::stdout(),
        Some(path) => stream::create(path).map_err(|error| WriteError::new(path, error))?,
    };
    interrupt::set_handler(|| STOP.store(true, Ordering::Relaxed));
    let style = ProgressStyle::with_template("Simulating {wide_bar} {pos}/{len} runs, {eta} left");
    let bar = ProgressBar::new(count).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));

    let has_margins = options.margins || study.scene.asks_for_margins();
    let mut summaries = vec![StudyStatistics::default(); study.scene.setup.controllers.len()];
    let mut append = |bytes: &[u8]| rows.write_all(bytes).and_then(|()| rows.flush());
    let mut written = append(&study_csv::header(&study, has_margins));
    let mut script_fault = None;
    let mut first_warning = None;
    let summarise = |run| RunReport::of(run, has_margins, options.out.is_some());
    let result =
        work::block_on(study.simulate(runs.clone(), (jobs, 1), &STOP, summarise, async |group: Vec<RunReport>| {
            // One write for a group, so that a killed study leaves whole rows.
            let bytes: Vec<_> = group.iter().flat_map(|run_report| &run_report.rows).copied().collect();
            written = std::mem::replace(&mut written, Ok(())).and_then(|()| append(&bytes));
            if written.is_err() {
                STOP.store(true, Ordering::Relaxed);
                return;
            }
            bar.inc(group.len() as u64);
            for RunReport { scores, script_error, warning, .. } in group {
                summaries.iter_mut().zip(&scores).for_each(|(summary, score)| summary.add(score));
                script_fault = script_fault.take().or(script_error);
                first_warning = first_warning.take().or(warning);
            }
        }));
    bar.finish_and_clear();
    result?;
    first_warning.iter().for_each(|warning| output::eprint(&format!("warning: {warning}")));
    let done = summaries[0].runs;
    let print_resume_hint = || {
        let rest = format!("--first-run {} --runs {}", runs.start + done, count - done);
        output::eprint(&format!(
            "Stopped after {done} runs, whose rows are kept. To go on, use {rest} and another file."
        ));
    };
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(Outcome::Success),
        Err(error) => {
            if done > 0 {
                print_resume_hint();
            }
            return Err(WriteError::new(if is_piped { Path::new("standard output") } else { path }, error).into());
        }
    }
    let report = study_report::text(&study.scene, runs.start, &summaries, has_margins);
    if is_piped {
        output::eprint(&report)
    } else {
        output::print(&report)?
    }
    if runs.start + done < runs.end {
        print_resume_hint();
        return Ok(Outcome::Interrupted);
    }
    let all_pass = summaries.iter().all(|summary| summary.diverged == 0 && summary.met_goals == summary.runs);
    script_fault
        .map_or(Ok(if all_pass { Outcome::Success } else { Outcome::Failure }), |fault| Err(CliError::Other(fault)))
}
