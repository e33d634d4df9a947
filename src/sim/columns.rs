//! The named columns of one controller's run: the channels, with the readouts of its law, devices and estimator.

use super::Track;
use crate::plant::ReadoutColumns;
use crate::quantity::{Choice, Readout};
use crate::scene::{Channel, Scene};
use crate::text::escape_formula;

/// Where one number of each row comes from. It is resolved once, and then read at every row.
#[derive(Clone, Copy)]
pub enum Signal {
    /// The component of a channel with this index.
    Channel(Channel, usize),
    /// An index into [`Track::law_values`].
    Law(usize),
    /// An index into [`Track::device_values`].
    Device(usize),
}

impl Signal {
    /// One of the numbers of a readout, if the track has it. Its comparison values follow its columns.
    #[cfg(feature = "gui")]
    pub fn of_readout(track: &Track, readout: &Readout, index: usize) -> Option<Self> {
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
        }
    }
}

/// One column of the CSV, which the library, Python and a lesson's formulas read by the same name.
pub struct Column {
    pub name: String,
    signal: Signal,
    /// The column's units per SI unit.
    per_si: f64,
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

/// The columns of a run that records these readouts, in the order of the CSV.
pub fn of_readouts(scene: &Scene, of_law: &[&Readout], of_devices: &[ReadoutColumns]) -> Vec<Column> {
    let channels = |is_stored: bool| {
        let all = Channel::ALL.iter().copied().filter(move |channel| channel.is_stored() == is_stored);
        all.filter(|channel| channel.is_exported_from(scene)).flat_map(|channel| {
            channel.column_names().enumerate().map(move |(component, name)| {
                let per_si = if name.ends_with("_deg") { 1f64.to_degrees() } else { 1.0 };
                Column { name, signal: Signal::Channel(channel, component), per_si }
            })
        })
    };
    let law_names = of_law.iter().flat_map(|readout| {
        let compared = readout.columns.iter().filter_map(|name| Some(format!("{name}_{}", readout.comparison_label?)));
        readout.columns.iter().map(|name| escape_formula(name.to_string())).chain(compared)
    });
    let device_names = of_devices.iter().flat_map(|entry| &entry.readout.columns[..entry.columns]);
    let in_si = |name, signal| Column { name, signal, per_si: 1.0 };
    let law = law_names.enumerate().map(|(index, name)| in_si(name, Signal::Law(index)));
    let devices = device_names.enumerate().map(|(index, name)| in_si(name.to_string(), Signal::Device(index)));
    let mut all: Vec<Column> = Vec::new();
    for column in channels(true).chain(law).chain(devices).chain(channels(false)) {
        let prefix = if matches!(column.signal, Signal::Law(_)) { "plot_" } else { BUILT_IN_PREFIX };
        all.push(Column { name: unused_name(&all, column.name, prefix), ..column });
    }
    all
}

/// The prefix of a built-in column whose name a script's plot has already taken.
pub const BUILT_IN_PREFIX: &str = "craft_";

/// `name`, with `prefix` before it as often as it takes to differ from the names of `columns`.
pub fn unused_name(columns: &[Column], mut name: String, prefix: &str) -> String {
    while columns.iter().any(|column| column.name == name) {
        name.insert_str(0, prefix);
    }
    name
}
