//! A Monte Carlo study's results: what is kept of each run, and the percentiles that `slewlab batch` prints.

use super::table;
use crate::analysis::linear::Stability;
use crate::analysis::study::{CompletedRun, Figure, StudyStatistics};
use crate::analysis::{Score, goals, warnings};
use crate::export::study_csv;
use crate::scene::{Metric, Scene};

/// What is kept of one run of a study.
pub struct RunReport {
    /// The run's rows of the study's CSV.
    pub rows: Vec<u8>,
    pub scores: Vec<Score>,
    /// The message of the first script that failed.
    pub script_error: Option<String>,
    /// The run's first warning.
    pub warning: Option<String>,
}

impl RunReport {
    /// Scores a run. `has_margins` adds its stability margins, and `has_rows` its rows of the CSV.
    pub fn of(CompletedRun { trial, history }: CompletedRun, has_margins: bool, has_rows: bool) -> Self {
        let stabilities = if has_margins { Stability::all(&trial.scene) } else { Vec::new() };
        let scores = Score::all(&trial.scene, &history, &goals::guarantees_for_goals(&trial.scene), &stabilities);
        let mut stops =
            scores.iter().zip(&history.tracks).filter_map(|(score, track)| Some((score, track.stop.as_ref()?)));
        let failed = stops.find(|(_, stop)| stop.script_error().is_some());
        let script_error =
            failed.map(|(score, stop)| format!("in run {}, `{}` {}", trial.number, score.name, stop.describe()));
        let rows = if has_rows { study_csv::rows(&trial, &scores, &stabilities) } else { Vec::new() };
        let unknown = scores.iter().zip(&stabilities).find_map(|(score, stability)| match stability {
            Stability::Unknown(error) => Some(format!("`{}` has no margins, since {error}", score.name)),
            _ => None,
        });
        let warning = warnings::of_run(&trial.scene, &history)
            .next()
            .or(unknown)
            .map(|it| format!("in run {}, {it}", trial.number));
        Self { rows, scores, script_error, warning }
    }
}

/// A table of percentiles for each controller. `first` is the number of the study's first run.
pub fn text(scene: &Scene, first: u64, summaries: &[StudyStatistics], has_margins: bool) -> String {
    let Some(last) = (first + summaries[0].runs).checked_sub(1).filter(|last| *last >= first) else {
        return String::new();
    };
    let mut text = format!("{}: runs {first} to {last}\n", scene.title);
    for (index, (controller, summary)) in scene.setup.controllers.iter().zip(summaries).enumerate() {
        let heading = [controller.name.as_str(), "5 %", "median", "95 %", "worst"].map(str::to_owned);
        let margins = Metric::MARGINS.into_iter().filter(|_| has_margins);
        let rows = Figure::all_of(scene).chain(margins.map(Figure::BuiltIn)).map(|figure| {
            let [low, median, high, worst] = figure.spread(scene, index, summary);
            [format!("  {}", figure.name()), low, median, high, worst]
        });
        text += &format!("\n{}", table(&std::iter::once(heading).chain(rows).collect::<Vec<_>>()));
        if scene.has_goals_for(index) {
            text += &format!("  runs that meet the goals: {}\n", summary.count_text(summary.met_goals));
        }
        if summary.diverged > 0 {
            text += &format!("  runs that diverged: {}\n", summary.count_text(summary.diverged));
        }
    }
    text
}
