//! Reads a track's columns.

use super::Track;
use crate::scene::Scene;
use crate::scene::columns::find;
pub use crate::scene::columns::{BUILT_IN_PREFIX, Column, Signal, of_readouts, unused_name};

impl Signal {
    /// One of the numbers of a readout, if the track has it. Its comparison values follow its columns.
    #[cfg(feature = "gui")]
    pub fn of_readout(track: &Track, readout: &crate::quantity::Readout, index: usize) -> Option<Self> {
        match track.device_columns_of(readout) {
            Some(mut indices) => indices.nth(index).map(Self::Device),
            None => Some(Self::Law(track.law_column_of(readout)? + index)),
        }
    }

    /// The value at one row, in SI units.
    #[inline]
    pub fn at(self, scene: &Scene, track: &Track, row: usize) -> f64 {
        match self {
            Self::Channel(channel, component) => channel.value(component, scene, &track.samples[row]),
            Self::Law(index) => track.law_values(row)[index],
            Self::Device(index) => track.device_values(row)[index],
            Self::Elevation(target) => {
                let orbit_state = scene.setup.environment_model.at(track.samples[row].time).orbit_state;
                orbit_state.and_then(|it| scene.setup.targets[target].location.elevation(&it)).unwrap_or_default()
            }
        }
    }
}

impl Column {
    /// The value at one row, in the column's unit.
    pub fn at(&self, scene: &Scene, track: &Track, row: usize) -> f64 {
        // Adding zero turns −0 into 0.
        self.signal.at(scene, track, row) * self.per_si + 0.0
    }

    pub fn values(&self, scene: &Scene, track: &Track) -> Vec<f64> {
        (0..track.samples.len()).map(|row| self.at(scene, track, row)).collect()
    }
}

/// The columns of a track, in the order of the CSV.
pub fn of_track(scene: &Scene, track: &Track) -> Vec<Column> {
    of_readouts(scene, &track.law_readouts, &track.device_readouts)
}

/// What a metric is of: one column of a track, or the three of a vector.
pub struct MetricSource(Vec<Column>);

impl MetricSource {
    /// The spacecraft's own columns come first, so that a script cannot meet a goal by plotting under their names.
    pub fn find(scene: &Scene, track: &Track, name: &str) -> Option<Self> {
        let of_spacecraft = find(&of_readouts(scene, &[], &track.device_readouts), name);
        of_spacecraft.or_else(|| find(&of_track(scene, track), name)).map(Self)
    }

    /// The column's value, or the vector's norm, at the track's last row. The track must have one.
    #[inline]
    pub fn latest(&self, scene: &Scene, track: &Track) -> f64 {
        let row = track.samples.len() - 1;
        match &self.0[..] {
            [column] => column.at(scene, track, row),
            vector => vector.iter().map(|it| it.at(scene, track, row).powi(2)).sum::<f64>().sqrt(),
        }
    }
}
