//! Monte Carlo results: a digest of each run, and statistics over all the runs.

use std::sync::Arc;

use nalgebra::Vector3;

use crate::analysis::guarantees::{GuaranteeChecker, Theorem};
use crate::analysis::study::{CompletedRun, DrawnValue, Study, StudyStatistics};
use crate::analysis::{Score, warnings};
use crate::app::results::{self, SceneResults, curves};
use crate::attitude::Vector;
use crate::host::work;
use crate::scene::{Channel, PlotSubject};

/// Each curve is sampled at the ends of this many equal time intervals.
pub const INTERVAL_COUNT: usize = 160;
const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// First sample of the last quarter of a run, over which the theorems' ultimate bound on the error is checked.
const LAST_QUARTER: usize = INTERVAL_COUNT * 3 / 4;

/// A sampled curve. It is NaN after the run has stopped.
type SampledCurve = Vec<f32>;

/// The drawn values, scores and boresight paths of one run.
pub struct RunOutcome {
    pub number: u64,
    pub drawn: Vec<DrawnValue>,
    pub scores: Vec<Score>,
    /// The boresight's path for each controller, in inertial axes.
    boresights: Vec<Vec<Vector3<f32>>>,
}

/// What is retained of one run, in place of its full history.
pub struct RunDigest {
    outcome: Arc<RunOutcome>,
    /// Curves, keyed by subject, controller and column.
    traces: Vec<((PlotSubject, usize, usize), SampledCurve)>,
    /// The selected controller's guaranteed half angle and its error curve, rad, if a theorem covers this run.
    covered: Option<(f64, SampledCurve)>,
    warning: Option<String>,
}

/// Statistics over the runs that have finished so far.
pub struct StudyResults {
    pub study: Arc<Study>,
    /// How many runs the study will have when it is complete.
    pub runs: u64,
    pub outcomes: Vec<Arc<RunOutcome>>,
    pub summaries: Vec<StudyStatistics>,
    pub times: Vec<f64>,
    pub bands: Vec<StudyBand>,
    pub coverage: Option<GuaranteeCoverage>,
    /// The first warning from any run, such as a time step that is too long.
    pub warning: Option<String>,
    pub revision: u64,
}

/// The percentiles of one plotted curve over a study's runs.
pub struct StudyBand {
    pub subject: PlotSubject,
    pub controller: usize,
    pub column: usize,
    /// At each time, the 5th, 25th, 50th, 75th and 95th percentiles over the runs that have not stopped, in SI.
    pub percentiles: Vec<[f64; 5]>,
}

/// The selected controller's runs for which de Ruiter's theorems guarantee an error bound.
pub struct GuaranteeCoverage {
    pub runs: usize,
    /// Half angle of the widest guaranteed cone, rad.
    pub cone: f64,
    /// The largest error among the covered runs at each time, rad.
    pub max_errors: Vec<f64>,
    /// How many runs stay inside their guaranteed cones throughout the last quarter.
    pub runs_inside_cone: usize,
}

impl RunOutcome {
    /// A controller's boresight in inertial axes, at `fraction` of the run's duration.
    pub fn boresight(&self, controller: usize, fraction: f64) -> Option<Vector> {
        let path = self.boresights.get(controller)?;
        let position = fraction.clamp(0.0, 1.0) * INTERVAL_COUNT as f64;
        let before = (position as usize).min(INTERVAL_COUNT - 1);
        let between = path.get(before)?.lerp(path.get(before + 1)?, (position - before as f64) as f32);
        between.cast().try_normalize(1e-9)
    }
}

/// Reduces each run to a digest, and the digests to statistics.
pub struct RunDigester<'a> {
    pub study: Arc<Study>,
    pub subjects: &'a [PlotSubject],
    pub selected: usize,
    pub runs: u64,
}

impl RunDigester<'_> {
    fn times(&self) -> impl Iterator<Item = f64> + Clone {
        (0..=INTERVAL_COUNT).map(|point| self.study.scene.timing.duration() * point as f64 / INTERVAL_COUNT as f64)
    }

    pub fn digest(&self, CompletedRun { trial, history }: CompletedRun) -> RunDigest {
        let mut checker = GuaranteeChecker::new(&trial.scene);
        checker.add(&history);
        let guarantees = checker.guarantees();
        let selected = self.selected.min(history.tracks.len() - 1);
        let run = SceneResults::completed(Arc::new(trial.scene), history, guarantees);
        let traces = |subject: PlotSubject| {
            let traces = curves::resample(subject, &run, selected, self.times()).into_iter();
            traces.map(move |(controller, column, trace)| ((subject, controller, column), trace))
        };
        let cone =
            run.guarantee(selected).filter(|it| it.theorem != Theorem::Envelope).and_then(|it| it.bound.as_ref());
        let errors = || traces(PlotSubject::Channel(Channel::Error)).nth(selected).map(|(_, trace)| trace);
        let path = |track: &crate::sim::Track| {
            let times = self.times().take_while(|time| track.stop.as_ref().is_none_or(|stop| *time <= stop.time));
            let boresight = |time| Some((track.at(time)?.state.attitude * run.scene.setup_at(time).boresight).cast());
            times.map_while(boresight).collect()
        };
        let boresights = run.history.tracks.iter().map(path).collect();
        RunDigest {
            traces: self.subjects.iter().copied().flat_map(traces).collect(),
            warning: warnings::of_run(&run.scene, &run.history)
                .next()
                .map(|it| format!("in run {}, {it}", trial.number)),
            covered: cone.and_then(|bound| Some((bound.error_angle(), errors()?))),
            outcome: Arc::new(RunOutcome {
                number: trial.number,
                drawn: trial.drawn,
                scores: run.scores.clone(),
                boresights,
            }),
        }
    }

    pub async fn results(&self, digests: &[RunDigest]) -> StudyResults {
        let mut summaries = vec![StudyStatistics::default(); self.study.scene.setup.controllers.len()];
        for digest in digests {
            summaries.iter_mut().zip(&digest.outcome.scores).for_each(|(summary, score)| summary.add(score));
        }
        let mut bands = Vec::new();
        for &(key @ (subject, controller, column), _) in digests.first().into_iter().flat_map(|first| &first.traces) {
            let traces: Vec<_> =
                digests.iter().filter_map(|digest| Some(&digest.traces.iter().find(|it| it.0 == key)?.1)).collect();
            let mut band = StudyBand { subject, controller, column, percentiles: Vec::new() };
            for found in (0..=INTERVAL_COUNT).map_while(|point| percentiles(&traces, point)) {
                band.percentiles.push(found);
                work::yield_if_due().await;
            }
            bands.push(band);
        }
        StudyResults {
            study: self.study.clone(),
            runs: self.runs,
            outcomes: digests.iter().map(|digest| digest.outcome.clone()).collect(),
            times: self.times().collect(),
            bands,
            coverage: coverage(digests),
            warning: digests.iter().find_map(|digest| digest.warning.clone()),
            revision: results::revision(),
            summaries,
        }
    }
}

fn percentiles(traces: &[&SampledCurve], point: usize) -> Option<[f64; 5]> {
    let mut values: Vec<_> = traces.iter().map(|trace| trace[point]).filter(|value| value.is_finite()).collect();
    values.sort_unstable_by(f32::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(QUANTILES.map(|fraction| values[(fraction * last as f64).round() as usize].into()))
}

fn coverage(digests: &[RunDigest]) -> Option<GuaranteeCoverage> {
    let covered: Vec<_> = digests.iter().filter_map(|digest| digest.covered.as_ref()).collect();
    Some(GuaranteeCoverage {
        runs: covered.len(),
        cone: covered.iter().map(|(cone, _)| *cone).reduce(f64::max)?,
        max_errors: (0..=INTERVAL_COUNT)
            .map(|point| covered.iter().map(|(_, errors)| errors[point]).fold(0.0, f32::max).into())
            .collect(),
        runs_inside_cone: covered
            .iter()
            .filter(|(cone, errors)| errors[LAST_QUARTER..].iter().all(|error| f64::from(*error) <= *cone))
            .count(),
    })
}
