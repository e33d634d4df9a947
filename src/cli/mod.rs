//! The command line, one file to a command. Results go to standard output, and all else to standard error.

mod batch;
mod bounds;
mod check;
mod list;
mod output;
mod record;
mod run;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use miette::Severity;

use crate::exchange::WriteError;
use crate::scene::{Change, Scene, SceneError, SceneFile};

/// An interactive 3D lab for spacecraft attitude control. With no command, it opens the window.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Exit status: 0 done; 1 a run diverged or missed a goal; 2 the input or the call was wrong.")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// A scene or a lesson: a file, or a built-in name such as retriever or lesson-1
    scene: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Subcommand)]
enum Command {
    /// Name the built-in scenes
    List(Changes),
    /// Fly a scene with no window, and print the scoreboard
    Run(run::Options),
    /// Print the guaranteed bounds on the error, and the conditions that they rest on
    Bounds(bounds::Options),
    /// Record a clip, a picture or a plot, with no window or GPU
    Record(Box<record::Options>),
    /// Fly a Monte Carlo study or a sweep, and print percentiles
    Batch(batch::Options),
    /// Fly every step of a lesson, and check its answers, goals and numbers
    Check(check::Options),
}

#[derive(Args)]
struct Changes {
    /// Change a scene key, such as controller.rls.alpha=0.5 or "time.duration=2 min"
    #[arg(long = "set", value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
struct SceneArgs {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

impl SceneArgs {
    fn read(&self) -> Result<Scene, Failure> {
        self.read_changed(Vec::new())
    }

    fn read_changed(&self, flags: Vec<Change>) -> Result<Scene, Failure> {
        let changes: Vec<_> = self.changes.set.iter().map(|change| Change::set(change)).chain(flags).collect();
        let scene = SceneFile::open(&self.scene)?.read_changed(&changes)?;
        for warning in &scene.warnings {
            output::diagnose(warning, Severity::Warning);
        }
        Ok(scene)
    }
}

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Done,
    /// A run diverged, or a goal was missed.
    Missed,
    /// The input has a mistake, which has been reported.
    Wrong,
    /// By Ctrl-C.
    Interrupted,
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("{0}")]
    Other(String),
}

/// Runs the `slewlab` command on this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let result = match cli.command {
        Some(Command::List(_)) => list::run(),
        Some(Command::Run(options)) => run::run(&options),
        Some(Command::Bounds(options)) => bounds::run(&options),
        Some(Command::Record(options)) => record::run(&options),
        Some(Command::Batch(options)) => batch::run(&options),
        Some(Command::Check(options)) => check::run(&options),
        None => window::run(cli.scene, cli.changes),
    };
    match result {
        Ok(Outcome::Done) => return ExitCode::SUCCESS,
        Ok(Outcome::Missed) => return ExitCode::from(1),
        Ok(Outcome::Wrong) => {}
        Ok(Outcome::Interrupted) => return ExitCode::from(130),
        Err(Failure::Scene(error)) => output::diagnose(&error, Severity::Error),
        Err(failure) => output::tell(&format!("error: {failure}")),
    }
    ExitCode::from(2)
}
