//! Draws the window's plots as SVG figures.

use super::{CancelCheck, Error, SceneHandle};
use crate::app::clip::{DEFAULT_STUDY_RUNS, DisplaySettings, RecordingProgress};
use crate::app::lab::Lab;
use crate::app::plots::{self, PlotFormat};
use crate::host::work;
use crate::report::controllers;
use crate::scene::{Card, Plot};

pub use crate::app::configured_site_url as site_url;

/// Draws the plot `name` as SVG. With no name, it draws each plot that the window would show and that has data.
pub fn figures(
    SceneHandle(scene): &SceneHandle,
    name: Option<&str>,
    controller: Option<&str>,
    cancel: &mut CancelCheck,
) -> Result<Vec<String>, Error> {
    let selected = controller.map_or(Ok(0), |name| controllers::index_of(scene, name)).map_err(Error::invalid)?;
    let named = name
        .map(Plot::named)
        .transpose()
        .map_err(|reason| Error::Invalid(format!("the plot {}", reason.explanation())))?;
    let mut scene = scene.clone();
    scene.view.plots = named.map(|plot| vec![plot]).or(scene.view.plots);
    // A figure shows the nominal run alone, not the study that an open card would add.
    scene.view.card = Card::None;
    let progress = RecordingProgress::default();
    let draw = || {
        let display = DisplaySettings { selected, light_theme: true, runs: DEFAULT_STUDY_RUNS };
        let mut lab = Lab::headless(scene, display).map_err(Error::invalid)?;
        work::block_on(lab.finish_computing(&progress)).map_err(Error::invalid)?;
        let svg =
            |plot| plots::to_bytes(&lab, plot, PlotFormat::Svg).map(|it| String::from_utf8_lossy(&it).into_owned());
        match named {
            Some(plot) => svg(plot).map(|figure| vec![figure]).map_err(Error::invalid),
            None => Ok(lab.plots_shown().into_iter().flat_map(svg).collect()),
        }
    };
    cancel.run_in_background(|| progress.cancel(), draw)?
}
