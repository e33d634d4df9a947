//! A plot's legend in the window, as one piece of text.

use std::sync::Arc;

use egui::{Galley, Ui};

use super::chart::{Chart, LegendEntry, LegendKind};
use super::comparisons::baseline_pattern;
use crate::app::theme;

pub fn lay_out(ui: &Ui, chart: &Chart) -> Arc<Galley> {
    let mut job = egui::text::LayoutJob::default();
    let titles = chart.legend.iter().filter(|entry| entry.kind == LegendKind::Controller);
    let is_crowded = titles.map(|entry| entry.text.chars().count() + 3).sum::<usize>() > 46;
    for (index, LegendEntry { kind, text, short_name, symbol, colour }) in chart.legend.iter().enumerate() {
        let text = short_name.as_ref().filter(|_| is_crowded || *kind == LegendKind::PlottedController).unwrap_or(text);
        let text = match kind {
            LegendKind::Controller | LegendKind::PlottedController => {
                format!("{} {text}", symbol.map_or('●', |symbol| symbol.glyph))
            }
            LegendKind::Dashed => format!("- - {text}"),
            LegendKind::Baseline(index) => format!("{} {text}", baseline_pattern(*index).0),
            LegendKind::Band => format!("▒ {text}"),
            LegendKind::Dotted => format!("··· {text}"),
            LegendKind::Component | LegendKind::Remark => text.clone(),
        };
        // An entry never breaks across lines.
        let text = format!("{}{}", if index > 0 { "  " } else { "" }, text.replace(' ', "\u{a0}"));
        job.append(&text, 0.0, egui::TextFormat::simple(theme::regular(theme::TEXT_SIZE), *colour));
    }
    job.wrap.max_rows = 3;
    job.wrap.max_width = ui.available_width();
    ui.painter().layout_job(job)
}
