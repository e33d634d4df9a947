//! The window's plots, as figures.

use super::{Document, Error, Watch};
use crate::app::clip::{Look, Progress, USUAL_RUNS};
use crate::app::plots::{self, PlotFormat};
use crate::app::video;
use crate::host::work;
use crate::report::controllers;
use crate::scene::{Card, Plot};

pub use crate::app::named_site;

/// As SVG. With no name, it gives those that the window would show, and that the run has something for.
pub fn figures(
    Document(scene): &Document,
    name: Option<&str>,
    controller: Option<&str>,
    watch: &mut Watch,
) -> Result<Vec<String>, Error> {
    let selected = controller.map_or(Ok(0), |name| controllers::index_of(scene, name)).map_err(Error::refused)?;
    let named = name
        .map(Plot::named)
        .transpose()
        .map_err(|reason| Error::Refused(format!("the plot {}", reason.explanation())))?;
    let mut scene = scene.clone();
    scene.view.plots = named.map(|plot| vec![plot]).or(scene.view.plots);
    // A figure is of the one run.
    scene.view.card = Card::None;
    let progress = Progress::default();
    let draw = || {
        let look = Look { selected, light_theme: true, runs: USUAL_RUNS };
        let lab = work::block_on(video::flown_lab(scene, look, &progress)).map_err(Error::refused)?;
        let svg =
            |plot| plots::to_bytes(&lab, plot, PlotFormat::Svg).map(|it| String::from_utf8_lossy(&it).into_owned());
        match named {
            Some(plot) => svg(plot).map(|figure| vec![figure]).map_err(Error::refused),
            None => Ok(lab.plots_shown().into_iter().flat_map(svg).collect()),
        }
    };
    watch.beside(|| progress.cancel(), draw)?
}
