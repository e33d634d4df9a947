//! A plot's curves as CSV, with every revealed row in SI units. Each compared run follows with its own time column.

use super::ExportError;
use super::builder::ChartBuilder;
use crate::app::results::SceneResults;
use crate::app::results::curves::{self, Curve, CurveRole, describe};
use crate::export::file_stem;
use crate::sim::Track;
use crate::text::escape_formula;

struct Column<'a> {
    header: String,
    rows: usize,
    value: Box<dyn Fn(usize) -> f64 + 'a>,
}

pub fn to_csv(builder: &ChartBuilder) -> Result<Vec<u8>, ExportError> {
    let curves = curves::curves(builder.plot.subject, builder.run, builder.selected, builder.palette);
    if curves.is_empty() {
        return Err(ExportError::NoReadout);
    }
    let compared_runs = builder.compared_runs(&curves);
    let mut columns = columns_of(builder, builder.run, &curves, "");
    for compared in &compared_runs {
        let kind = if compared.role == CurveRole::BeforeEdit { "" } else { "baseline " };
        columns.extend(columns_of(builder, compared.run, &compared.curves, &format!(" ({kind}{})", compared.name)));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(columns.iter().map(|column| &column.header))?;
    for row in 0..columns.iter().map(|column| column.rows).max().unwrap_or(0) {
        let cells = columns.iter().map(|column| (row < column.rows).then(|| (column.value)(row)));
        writer.serialize(cells.collect::<Vec<_>>())?;
    }
    Ok(writer.into_inner().map_err(|error| csv::Error::from(error.into_error()))?)
}

/// One run's time and curves. `run_name` ends each header.
fn columns_of<'a>(builder: &ChartBuilder, run: &SceneResults, curves: &'a [Curve], run_name: &str) -> Vec<Column<'a>> {
    let until = builder.extras.revealed_until.unwrap_or(f64::INFINITY);
    let rows = |track: &Track| track.row_at(until).map_or(0, |row| row + 1);
    let Some(longest) = curves.iter().map(|curve| curve.track).max_by_key(|track| rows(track)) else {
        return Vec::new();
    };
    let time = Box::new(move |row: usize| longest.samples[row].time);
    let mut columns = vec![Column { header: format!("t{run_name}"), rows: rows(longest), value: time }];
    let description = describe(builder.plot.subject);
    for curve in curves {
        let rows = rows(curve.track);
        // The user's part of a name comes last, so that no spreadsheet takes it for a formula.
        let owner = format!("{}{run_name}", file_stem(&run.scene.setup.controllers[curve.controller].name));
        if let Some(angle) = &curve.x_value {
            columns.push(Column { header: format!("angle [rad] {owner}"), rows, value: Box::new(angle) });
        }
        let suffix = if let CurveRole::Comparison(label) = curve.role { format!("_{label}") } else { String::new() };
        let unit = if description.unit.0.is_empty() { String::new() } else { format!(" [{}]", description.unit.0) };
        let header = escape_formula(format!("{}{suffix}{unit} {owner}", description.columns[curve.column]));
        columns.push(Column { header, rows, value: Box::new(&curve.value) });
    }
    columns
}
