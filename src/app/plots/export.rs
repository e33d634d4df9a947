//! Exports a plot as a figure, or as CSV with every row of the run in SI units.

use std::path::Path;

use super::chart::Chart;
use super::{ExportError, figure, frequency_response, svg};
use crate::app::lab::Lab;
use crate::app::results::curves::{self, CurveRole, describe};
use crate::app::{raster, theme};
use crate::export::columns::escape_formula;
use crate::export::{PendingFile, file_stem};
use crate::quantity::{Choice, choices};
use crate::scene::{Plot, PlotSubject};

choices! {
    pub enum PlotFormat {
        Svg = "svg",
        Png = "png",
        Csv = "csv",
    }
}

impl PlotFormat {
    pub fn from_path(path: &Path) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format.name())))
    }
}

pub fn export(lab: &Lab, plot: Plot, format: PlotFormat, path: &Path) -> Result<(), ExportError> {
    Ok(PendingFile::save(path, &to_bytes(lab, plot, format)?)?)
}

pub fn to_bytes(lab: &Lab, plot: Plot, format: PlotFormat) -> Result<Vec<u8>, ExportError> {
    if !lab.runs.shown.is_complete {
        return Err(ExportError::Running);
    }
    if !curves::has_data(plot.subject, &lab.runs.shown) {
        return Err(ExportError::Empty(plot.subject.name()));
    }
    if let PlotSubject::Loop(_) = plot.subject {
        frequency_response::analysis(lab)?;
    }
    let chart = || Chart::new(lab, plot, &super::time_window(lab), &theme::LIGHT, Default::default());
    Ok(match format {
        PlotFormat::Svg => svg::write(&figure::build(&chart())).into_bytes(),
        PlotFormat::Png => raster::encode_png(&figure::draw(&figure::build(&chart())))?,
        PlotFormat::Csv if let PlotSubject::Loop(plot) = plot.subject => frequency_response::to_csv(lab, plot)?,
        PlotFormat::Csv => to_csv(lab, plot.subject)?,
    })
}

fn to_csv(lab: &Lab, subject: PlotSubject) -> Result<Vec<u8>, ExportError> {
    let run = &lab.runs.shown;
    let curves = curves::curves(subject, run, lab.selected_in(&run.scene.setup), lab.palette());
    let longest = curves.iter().map(|curve| &curve.track.samples).max_by_key(|samples| samples.len());
    let longest = longest.ok_or(ExportError::NoReadout)?;
    let description = describe(subject);
    let mut header = vec!["t".to_owned()];
    let mut columns = Vec::new();
    for curve in &curves {
        // The user's part of a name comes last, so that no spreadsheet takes it for a formula.
        let controller = file_stem(&run.scene.setup.controllers[curve.controller].name);
        if let Some(angle) = &curve.x_value {
            header.push(format!("angle [rad] {controller}"));
            columns.push((curve.track, angle));
        }
        let suffix = if let CurveRole::Comparison(label) = curve.role { format!("_{label}") } else { String::new() };
        let unit = if description.unit.0.is_empty() { String::new() } else { format!(" [{}]", description.unit.0) };
        header.push(escape_formula(format!("{}{suffix}{unit} {controller}", description.columns[curve.column])));
        columns.push((curve.track, &curve.value));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for (row, sample) in longest.iter().enumerate() {
        let values = columns.iter().map(|(track, value)| (row < track.samples.len()).then(|| value(row)));
        writer.serialize(std::iter::once(Some(sample.time)).chain(values).collect::<Vec<_>>())?;
    }
    Ok(writer.into_inner().map_err(|error| csv::Error::from(error.into_error()))?)
}
