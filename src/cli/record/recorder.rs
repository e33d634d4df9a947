//! The part of the command that needs the `gui` feature: it starts the recorder, and shows its progress.

use std::path::Path;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Options;
use crate::app::clip::{
    ClipFormat, ClipRequest, ClipSubject, DEFAULT_STUDY_RUNS, DisplaySettings, RecordError, RecordingJob,
    RecordingProgress,
};
use crate::app::lab::Lab;
use crate::app::plots::{self, PlotFormat};
use crate::app::video;
use crate::cli::{CliError, Outcome, output};
use crate::film::Film;
use crate::host::{interrupt, work};
use crate::quantity::Unit;
use crate::report::controllers;
use crate::scene::{Card, Plot, Scene};

const BAR_STEPS: f64 = 1000.0;

pub fn record(scene: Scene, options: &Options) -> Result<Outcome, CliError> {
    let selected = options.controller.as_ref().map_or(Ok(0), |name| controllers::index_of(&scene, name))?;
    let display = DisplaySettings { selected, light_theme: options.light, runs: DEFAULT_STUDY_RUNS };
    let summary = match &options.plot {
        Some(plot) => export_plot(scene, display, plot, &options.output.clone().unwrap_or_default()),
        None => record_clip(ClipSubject::Scene(Box::new(scene)), display, options),
    };
    report(summary)
}

pub fn record_film(film: Film, options: &Options) -> Result<Outcome, CliError> {
    let seconds = |flag: &str, text: &Option<String>| {
        let read = |text: &String| match Unit::SECOND.read(text, 1.0) {
            Ok(time) if time < 0.0 => Err(CliError::Other(format!("--{flag} {text}: it must not be negative"))),
            time => time.map_err(|reason| CliError::Other(format!("--{flag} {text}: it {reason}"))),
        };
        text.as_ref().map(read).transpose()
    };
    let from = seconds("from", &options.from)?.unwrap_or(0.0);
    let to = seconds("to", &options.to)?.or(seconds("at", &options.at)?);
    let display = DisplaySettings { selected: 0, light_theme: options.light, runs: DEFAULT_STUDY_RUNS };
    report(record_clip(ClipSubject::Film { film: Arc::new(film), from, to }, display, options))
}

fn record_clip(subject: ClipSubject, display: DisplaySettings, options: &Options) -> Result<String, RecordError> {
    let path = options.output.clone().unwrap_or_default();
    let format = format(options, &path)?;
    wait_for(video::start(ClipRequest { subject, display, path, format }))
}

fn report(summary: Result<String, RecordError>) -> Result<Outcome, CliError> {
    match summary {
        Ok(summary) => output::print(&summary).map(|()| Outcome::Success),
        Err(RecordError::Cancelled) => {
            output::eprint("Cancelled. No file was changed.");
            Ok(Outcome::Interrupted)
        }
        Err(error) => Err(CliError::Other(error.to_string())),
    }
}

fn format(options: &Options, path: &Path) -> Result<ClipFormat, RecordError> {
    let fail = |reason: &str| Err(RecordError::Other(reason.to_owned()));
    let format = match PlotFormat::from_path(path) {
        _ if options.dry_run => ClipFormat::DryRun,
        Some(PlotFormat::Svg | PlotFormat::Csv) => {
            return fail("only a plot can be written as .svg or .csv: add a flag such as --plot error");
        }
        _ => ClipFormat::from_path(path)?,
    };
    if options.at.is_some() && format != ClipFormat::Still {
        return fail("--at is for one .png; a clip takes --from and --to");
    }
    Ok(format)
}

/// Exports one plot, and returns the message to print.
fn export_plot(mut scene: Scene, display: DisplaySettings, plot: &str, path: &Path) -> Result<String, RecordError> {
    let fail = RecordError::Other;
    let plot = Plot::named(plot).map_err(|reason| fail(format!("--plot {}", reason.explanation())))?;
    let format =
        PlotFormat::from_path(path).ok_or_else(|| fail("a plot is written as .svg, .png or .csv".to_owned()))?;
    let window = scene.clip.range(scene.timing.duration()).map_err(|error| RecordError::Plan(error.into()))?;
    scene.view.plots = Some(vec![plot]);
    // A figure shows the nominal run alone, not the study that an open card would add.
    scene.view.card = Card::None;
    let mut lab = Lab::headless(scene, display)?;
    work::block_on(lab.finish_computing(&RecordingProgress::default()))?;
    lab.view.time_window = Some(window);
    plots::export(&lab, plot, format, path).map_err(|error| fail(error.to_string()))?;
    Ok(format!("Exported {}", path.display()))
}

/// Waits for the recording to end, with a progress bar if standard error is a terminal.
fn wait_for(mut job: RecordingJob) -> Result<String, RecordError> {
    let progress = job.progress.clone();
    interrupt::set_handler(move || progress.cancel());
    let style = ProgressStyle::with_template("Recording {wide_bar} {percent:>3} %, {msg:12}");
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    loop {
        if let Poll::Ready(outcome) = job.poll(Duration::from_millis(40)) {
            bar.finish_and_clear();
            return outcome;
        }
        bar.set_position((BAR_STEPS * job.progress.fraction_done()) as u64);
        bar.set_message(job.progress.time_left());
    }
}
