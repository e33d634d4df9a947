//! The columns of an exported run. Users' scripts rely on their names and order.

use crate::control::Readout;
use crate::plant::{EnvironmentRequirement, ReadoutColumns, TorqueSource};
use crate::quantity::Choice;
use crate::scene::Scene;
use crate::sim::{Sample, Track};

#[rustfmt::skip]
const STANDARD: [&str; 23] = [
    "t",
    "q_x", "q_y", "q_z", "q_w", "w_x", "w_y", "w_z",
    "qe_x", "qe_y", "qe_z", "qe_w", "we_x", "we_y", "we_z",
    "error_deg", "pointing_deg",
    "u_x", "u_y", "u_z", "h_x", "h_y", "h_z",
];

/// A column that follows from the time and the state, and so is computed on demand instead of being stored.
#[derive(Clone, Copy)]
enum Derived {
    Sunlit,
    /// One component of the magnetic field, in body axes.
    Field(usize),
    /// The disturbance torque from one source.
    DisturbanceTorque(TorqueSource),
}

impl Derived {
    fn of(scene: &Scene) -> impl Iterator<Item = Self> + Clone {
        let environment_model = scene.setup.environment_model;
        let field = (0..3).map(Self::Field).filter(move |_| environment_model.meets(EnvironmentRequirement::Field));
        let all = [Self::Sunlit]
            .into_iter()
            .chain(field)
            .chain(TorqueSource::ALL.iter().copied().map(Self::DisturbanceTorque));
        all.filter(move |_| environment_model.meets(EnvironmentRequirement::Orbit))
    }

    fn name(self) -> String {
        match self {
            Self::Sunlit => "sunlit".to_owned(),
            Self::Field(axis) => format!("B_{}", ["x", "y", "z"][axis]),
            Self::DisturbanceTorque(source) => format!("torque_{}", source.name()),
        }
    }

    fn value(self, scene: &Scene, Sample { time, state, .. }: &Sample) -> f64 {
        let environment = || scene.setup.environment_model.at(*time);
        match self {
            Self::Sunlit => f64::from(environment().is_sunlit()),
            Self::Field(axis) => state.attitude.inverse_transform_vector(&environment().field_inertial())[axis],
            Self::DisturbanceTorque(source) => scene.setup_at(*time).disturbance_magnitude(source, *time, state),
        }
    }
}

/// The column names of one controller's run. `readouts` are the control law's outputs, and `readings` are the columns
/// of the devices and the estimator.
pub fn names(scene: &Scene, readouts: &[&Readout], readings: &[ReadoutColumns]) -> Vec<String> {
    let mut names: Vec<_> = STANDARD.map(str::to_owned).into();
    for readout in readouts {
        for column in readout.columns {
            // A script's plot must not take the name of a standard column.
            let mut name = escape_formula(column.to_string());
            while names.contains(&name) {
                name.insert_str(0, "plot_");
            }
            names.push(name);
        }
        if let Some(against) = readout.comparison_label {
            names.extend(readout.columns.iter().map(|column| format!("{column}_{against}")));
        }
    }
    let read = readings.iter().flat_map(|reading| &reading.readout.columns[..reading.columns]);
    for name in read.map(|column| (*column).to_owned()).chain(Derived::of(scene).map(Derived::name)) {
        add_built_in(&mut names, name);
    }
    names
}

/// Appends a built-in column's name, with the prefix `craft_` if a script's plot has already taken that name.
pub fn add_built_in(names: &mut Vec<String>, mut name: String) {
    while names.contains(&name) {
        name.insert_str(0, "craft_");
    }
    names.push(name);
}

/// One row's values, in the order of [`names`].
pub fn values(scene: &Scene, track: &Track, row: usize) -> impl Iterator<Item = f64> + Clone {
    let sample = &track.samples[row];
    let q = sample.state.attitude;
    let w = sample.state.rate;
    let h = sample.state.stored_momentum;
    let qe = sample.error;
    let we = sample.rate_error;
    let u = sample.torque;
    #[rustfmt::skip]
    let standard: [f64; STANDARD.len()] = [
        sample.time,
        q.i, q.j, q.k, q.w, w.x, w.y, w.z,
        qe.i, qe.j, qe.k, qe.w, we.x, we.y, we.z,
        sample.error_angle().to_degrees(), sample.pointing.to_degrees(),
        u.x, u.y, u.z, h.x, h.y, h.z,
    ];
    let stored = standard.into_iter().chain(track.law_values(row).iter().chain(track.device_values(row)).copied());
    // Adding zero turns −0 into 0.
    stored.chain(Derived::of(scene).map(move |column| column.value(scene, sample))).map(|value| value + 0.0)
}

/// Escapes a user's text, so that no spreadsheet takes the cell for a formula.
pub fn escape_formula(text: String) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
