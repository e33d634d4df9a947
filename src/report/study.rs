//! A Monte Carlo study's results: what is kept of each run, and the percentiles that `slewlab batch` prints.

use super::table;
use crate::analysis::linear::Standing;
use crate::analysis::study::{Flown, Summary};
use crate::analysis::{Score, goals, warnings};
use crate::exchange::study_csv;
use crate::scene::{Figure, Scene};

/// What is kept of one run of a study.
pub struct RunReport {
    /// The run's rows of the study's CSV.
    pub rows: Vec<u8>,
    pub scores: Vec<Score>,
    /// The message of the first script that failed.
    pub failure: Option<String>,
    /// The run's first warning.
    pub warning: Option<String>,
}

impl RunReport {
    pub fn of(Flown { trial, history }: Flown, has_margins: bool, has_rows: bool) -> Self {
        let standings = if has_margins { Standing::all(&trial.scene) } else { Vec::new() };
        let scores = Score::all(&trial.scene, &history, &goals::guarantees_for_goals(&trial.scene), &standings);
        let mut stops =
            scores.iter().zip(&history.tracks).filter_map(|(score, track)| Some((score, track.stop.as_ref()?)));
        let failed = stops.find(|(_, stop)| stop.script_fault().is_some());
        let failure = failed.map(|(score, stop)| format!("in run {}, `{}` {}", trial.number, score.name, stop.story()));
        let rows = if has_rows { study_csv::rows(&trial, &scores, &standings) } else { Vec::new() };
        let unknown = scores.iter().zip(&standings).find_map(|(score, standing)| match standing {
            Standing::Unknown(error) => Some(format!("`{}` has no margins, since {error}", score.name)),
            _ => None,
        });
        let warning = warnings::of_run(&trial.scene, &history)
            .next()
            .or(unknown)
            .map(|it| format!("in run {}, {it}", trial.number));
        Self { rows, scores, failure, warning }
    }
}

/// A table of percentiles for each controller. `first` is the number of the study's first run.
pub fn text(scene: &Scene, first: u64, summaries: &[Summary], has_margins: bool) -> String {
    let Some(last) = (first + summaries[0].runs).checked_sub(1).filter(|last| *last >= first) else {
        return String::new();
    };
    let mut text = format!("{}: runs {first} to {last}\n", scene.title);
    for (index, (controller, summary)) in scene.setup.controllers.iter().zip(summaries).enumerate() {
        let heading = [controller.name.as_str(), "5 %", "median", "95 %", "worst"].map(str::to_owned);
        let margins = Figure::MARGINS.into_iter().filter(|_| has_margins);
        let rows = Figure::usual(&scene.setup).chain(margins).map(|figure| {
            let worst = if figure.is_margin() { 0.0 } else { 1.0 };
            let [low, median, high, worst] =
                [0.05, 0.5, 0.95, worst].map(|share| figure.show(summary.of(figure).at(share)));
            [format!("  {}", figure.param().name), low, median, high, worst]
        });
        text += &format!("\n{}", table(&std::iter::once(heading).chain(rows).collect::<Vec<_>>()));
        if scene.has_goals_for(index) {
            text += &format!("  runs that meet the goals: {}\n", summary.share(summary.met_goals));
        }
        if summary.diverged > 0 {
            text += &format!("  runs that diverged: {}\n", summary.share(summary.diverged));
        }
    }
    text
}
