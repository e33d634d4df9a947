//! `slewlab run` as a function, which returns the columns in memory.

use serde_json::{Value as Json, json};

use super::logging::CommandLog;
use super::{CancelCheck, ControllerFactory, Error, SceneHandle, design};
use crate::analysis::{Score, coasting, goals, warnings};
use crate::report::scoreboard;
use crate::scene::{Controller, Scene};
use crate::sim::{History, Track, columns};

/// The memory limit for a history, as a multiple of the window's limit. It comes to about 1 GB.
const MAX_HISTORY_FACTOR: u64 = 4;

/// The results of simulating a scene.
pub struct RunResults {
    /// The scene that was simulated, with its external controllers but without their logs.
    pub scene: SceneHandle,
    /// The scores, the scoreboard as text, the warnings and the external controllers' logs.
    pub summary: Json,
    /// The columns of each controller's run.
    pub tables: Vec<Vec<Column>>,
}

pub struct Column {
    pub name: String,
    pub values: Vec<f64>,
}

/// Fails if the scene's history would exceed the memory limit.
pub(super) fn check_memory(scene: &Scene) -> Result<(), Error> {
    let least_stride = History::stride_to_fit_memory(scene).div_ceil(MAX_HISTORY_FACTOR);
    if scene.timing.output_stride >= least_stride {
        return Ok(());
    }
    let period = scene.timing.time(least_stride);
    Err(Error::Invalid(format!(
        "its rows would take over 1 GB of memory: set `time.output_period` to {period} or more"
    )))
}

/// Simulates a scene, with one external controller from each of `factories`.
pub fn fly(
    handle: &SceneHandle,
    factories: &[ControllerFactory],
    cancel: &mut CancelCheck,
) -> Result<RunResults, Error> {
    let handle = handle.with_external_for(factories)?;
    check_memory(&handle.0)?;
    let (command_logs, logging): (Vec<_>, _) = factories.iter().map(CommandLog::open).unzip();
    let history = cancel.simulate(&handle.with_factories(logging)?, handle.0.timing.output_stride)?;
    RunResults::of(handle, &history, factories, &command_logs, cancel)
}

impl RunResults {
    /// Scores a finished run. The `factories` are called again only if a goal needs stability margins.
    pub(super) fn of(
        handle: SceneHandle,
        history: &History,
        factories: &[ControllerFactory],
        command_logs: &[CommandLog],
        cancel: &mut CancelCheck,
    ) -> Result<Self, Error> {
        let scene = &handle.0;
        let guarantees = if goals::has_guarantee_goal(scene) { design::guarantees(scene, cancel)? } else { Vec::new() };
        let stabilities = match scene.asks_for_margins() {
            true => goals::stabilities_for_goals(&handle.with_factories(factories.to_vec())?),
            false => Vec::new(),
        };
        let scores = Score::all(scene, history, &guarantees, &stabilities);
        let summary = json!({
            "scores": scores,
            "report": scoreboard::text(scene, &scores),
            "scoreboard": scoreboard::score_rows(&scores),
            "goals": scoreboard::goal_rows(&scores),
            "warnings": warnings(scene, history),
            "logs": command_logs.iter().map(|log| (log.controller.clone(), json!(log.text()))).collect::<Json>(),
        });
        let tables = history.tracks.iter().map(|track| table(scene, track)).collect();
        Ok(Self { scene: handle, summary, tables })
    }
}

fn warnings(scene: &Scene, history: &History) -> Vec<String> {
    let of_controller = |(controller, track): (&Controller, &Track)| {
        let stop = track.stop.as_ref().map(|stop| stop.describe());
        let all =
            stop.into_iter().chain(warnings::of_track(scene, controller, track)).chain(coasting::note(scene, track));
        all.map(|message| format!("`{}` {message}", controller.name)).collect::<Vec<_>>()
    };
    scene.setup.controllers.iter().zip(&history.tracks).flat_map(of_controller).collect()
}

fn table(scene: &Scene, track: &Track) -> Vec<Column> {
    let columns = columns::of_track(scene, track).into_iter();
    columns.map(|column| Column { values: column.values(scene, track), name: column.name }).collect()
}
