//! Decimates the history of a very long run to fit in memory, without losing its peaks.

use super::columns::Signal;
use super::{History, Track};
use crate::quantity::Choice;
use crate::scene::{Channel, Scene};

/// From each block of steps, keeps evenly spaced rows and the rows in which any stored curve has an extreme.
pub struct HistoryDecimator<'a> {
    scene: &'a Scene,
    stride: u64,
    block: History,
    /// The step at which the block began.
    block_start: u64,
}

impl<'a> HistoryDecimator<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self::with_stride(scene, History::stride_to_fit_memory(scene))
    }

    pub fn with_stride(scene: &'a Scene, stride: u64) -> Self {
        Self { scene, stride, block: History::default(), block_start: 0 }
    }

    /// Takes every new row, and returns the kept rows of a block once it is complete. `is_last` completes the block.
    pub fn decimate(&mut self, rows: History, is_last: bool) -> History {
        if self.stride <= 1 {
            return rows;
        }
        self.block.append(rows);
        let tracks = &self.block.tracks;
        let Some(longest) = tracks.iter().map(|track| &track.samples).max_by_key(|samples| samples.len()) else {
            return History::default();
        };
        // Half of the rows kept are evenly spaced, and half are peaks.
        let mut steps = longest.iter().map(|sample| self.scene.timing.step_at(sample.time));
        let mut kept: Vec<_> = steps.clone().map(|step| step.is_multiple_of(2 * self.stride)).collect();
        let now = steps.next_back().unwrap_or(self.block_start);
        let peaks = tracks.iter().map(|track| mark_peaks(self.scene, track, &mut kept)).sum::<u64>();
        self.block.tracks.iter_mut().for_each(|track| track.retain(&kept));
        if !is_last && now - self.block_start < 2 * self.stride * peaks {
            return History::default();
        }
        self.block_start = now;
        std::mem::take(&mut self.block)
    }
}

/// Marks the last row and each curve's extremes in `kept`. Returns the number of marks, counting repeats.
fn mark_peaks(scene: &Scene, track: &Track, kept: &mut [bool]) -> u64 {
    let Some(last) = track.samples.len().checked_sub(1) else { return 0 };
    let channels = Channel::ALL.iter().filter(|channel| channel.is_stored());
    let components = channels.flat_map(|it| (0..it.readout().width()).map(|index| Signal::Channel(*it, index)));
    let law = (0..track.law_values(last).len()).map(Signal::Law);
    let devices = (0..track.device_values(last).len()).map(Signal::Device);
    let signals = components.chain(law).chain(devices);
    let mut extremes: Vec<_> = signals.map(|signal| (signal, (f64::INFINITY, 0), (f64::NEG_INFINITY, 0))).collect();
    for row in 0..=last {
        for (signal, least, greatest) in &mut extremes {
            let value = signal.at(scene, track, row);
            *least = if value < least.0 { (value, row) } else { *least };
            *greatest = if value > greatest.0 { (value, row) } else { *greatest };
        }
    }
    let rows = extremes.iter().flat_map(|(_, least, greatest)| [least.1, greatest.1]).chain([last]);
    rows.inspect(|row| kept[*row] = true).count() as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{self, columns};

    #[test]
    fn a_decimated_run_has_the_peak_of_every_stored_column() {
        let kick = "event=[{ at = 333.3, kick = [0, 900, 0] }]";
        let scene = Scene::open("retriever").unwrap().with(&["time.duration=5000", kick]).unwrap();
        let full = sim::simulate(&scene, 1);
        let mut decimator = HistoryDecimator::with_stride(&scene, 40);
        let mut decimated = History::default();
        for rows in sim::simulate_in_chunks(&scene, 1) {
            let is_last = rows.tracks[0].samples.last().unwrap().time == 5000.0;
            decimated.append(decimator.decimate(rows, is_last));
        }
        for (full, decimated) in full.tracks.iter().zip(&decimated.tracks) {
            assert!(decimated.samples.len() < full.samples.len() / 40);
            assert_eq!((&decimated.metrics, decimated.samples.last()), (&full.metrics, full.samples.last()));
            for column in columns::of_track(&scene, full).iter().take_while(|column| column.name != "sunlit") {
                let range = |track: &Track| {
                    let values = column.values(&scene, track).into_iter();
                    (values.clone().fold(f64::NAN, f64::min), values.fold(f64::NAN, f64::max))
                };
                assert_eq!(range(decimated), range(full), "{}", column.name);
            }
        }
    }
}
