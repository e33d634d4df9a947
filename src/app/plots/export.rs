//! Exports a plot as it is on screen: as a figure, or as CSV.

use std::path::Path;

use super::builder::ChartBuilder;
use super::chart::{Chart, ChartExtras, LegendKind};
use super::{ExportError, cursors, figure, frequency_response, measuring_bar, svg, table};
use crate::app::lab::{Lab, PlotFormat};
use crate::app::results::curves;
use crate::app::{raster, theme};
use crate::export::PendingFile;
use crate::scene::{Channel, Plot, PlotSubject};

pub fn export(lab: &Lab, plot: Plot, format: PlotFormat, path: &Path) -> Result<(), ExportError> {
    Ok(PendingFile::save(path, &to_bytes(lab, plot, format)?)?)
}

pub fn to_bytes(lab: &Lab, plot: Plot, format: PlotFormat) -> Result<Vec<u8>, ExportError> {
    if !lab.runs.shown.is_complete || lab.baselines.is_running() {
        return Err(ExportError::Running);
    }
    if !curves::has_data(plot.subject, &lab.runs.shown) {
        return Err(ExportError::Empty(plot.subject.name()));
    }
    if let PlotSubject::Loop(_) = plot.subject {
        frequency_response::analysis(lab)?;
    }
    let time_range = super::time_window(lab);
    let palette = &theme::LIGHT;
    let figure = || {
        let mut chart = Chart::new(lab, plot, &time_range, palette, ChartExtras::on_screen(lab));
        cursors::add_to_figure(&mut chart, lab, plot.subject, palette);
        if lab.measuring.shows_step_metrics && plot.subject == PlotSubject::Channel(Channel::Error) {
            let texts = measuring_bar::step_texts(lab).into_iter();
            chart.legend.extend(texts.map(|text| LegendKind::Remark.entry(text, palette.text)));
        }
        figure::build(&chart)
    };
    Ok(match format {
        PlotFormat::Svg => svg::write(&figure()).into_bytes(),
        PlotFormat::Png => raster::encode_png(&figure::draw(&figure()))?,
        PlotFormat::Csv if let PlotSubject::Loop(plot) = plot.subject => frequency_response::to_csv(lab, plot)?,
        PlotFormat::Csv => {
            table::to_csv(&ChartBuilder::new(lab, plot, &time_range, palette, ChartExtras::on_screen(lab)))?
        }
    })
}
