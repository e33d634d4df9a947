//! A plot's curves as CSV: every row of the run, in SI.

use super::curves::{self, Role, describe};
use crate::app::lab::Lab;
use crate::exchange::file_stem;
use crate::scene::Subject;

pub fn to_csv(lab: &Lab, subject: Subject) -> Result<Vec<u8>, String> {
    let run = &lab.flights.shown;
    if !run.is_complete {
        return Err("the run is still being flown".to_owned());
    }
    let curves = curves::curves(subject, run, lab.selected_in(&run.scene.setup), lab.palette());
    let longest = curves.iter().map(|curve| &curve.track.samples).max_by_key(|samples| samples.len());
    let longest = longest.ok_or("no law in this scene has this readout")?;
    let (about, mut header, mut columns) = (describe(subject), vec!["t".to_owned()], Vec::new());
    for curve in &curves {
        // The user's part of a name comes last, so that no spreadsheet takes it for a formula.
        let controller = file_stem(&run.scene.setup.controllers[curve.controller].name);
        if let Some(angle) = &curve.across {
            header.push(format!("angle [rad] {controller}"));
            columns.push((curve.track, angle));
        }
        let against = if let Role::Against(what) = curve.role { format!("_{what}") } else { String::new() };
        let unit = if about.unit.0.is_empty() { String::new() } else { format!(" [{}]", about.unit.0) };
        header.push(format!("{}{against}{unit} {controller}", about.columns[curve.column]));
        columns.push((curve.track, &curve.value));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header).map_err(|error| error.to_string())?;
    for (row, sample) in longest.iter().enumerate() {
        let values = columns.iter().map(|(track, value)| (row < track.samples.len()).then(|| value(row)));
        writer
            .serialize(std::iter::once(Some(sample.time)).chain(values).collect::<Vec<_>>())
            .map_err(|error| error.to_string())?;
    }
    writer.into_inner().map_err(|error| error.to_string())
}
