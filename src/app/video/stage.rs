//! A lab laid out for the clip's frame, and drawn at any time.

use image::RgbImage;

use super::{Format, Plan, RecordError};
use crate::app::lab::{EditMode, Lab};
use crate::app::panels::{Film, Panels};
use crate::app::picture::{Picture, compose};
use crate::app::raster::{Renderer, Screen};
use crate::scene::{Card, ClipLayout};

/// egui measures some things in one pass and places them in the next.
const SETTLING_PASSES: usize = 5;

pub struct Stage {
    lab: Lab,
    dressing: Dressing,
    screen: Screen,
    renderer: Renderer,
}

enum Dressing {
    Film(Box<Film>),
    Lab(Box<Panels>),
}

/// Pixels for each point. Text keeps its share of the frame, except that small frames get a larger one.
fn scale(layout: ClipLayout, size: [u32; 2]) -> f32 {
    let [width, height] = size.map(|side| side as f32);
    let fit = |points: [f32; 2]| (width / points[0]).min(height / points[1]);
    let (usual, least) = match layout {
        ClipLayout::Lab => return fit([1280.0, 720.0]),
        ClipLayout::View => ([700.0, 576.0], [440.0, 360.0]),
        ClipLayout::Plots if height > width => ([640.0, 900.0], [440.0, 660.0]),
        ClipLayout::Plots => ([1024.0, 576.0], [760.0, 430.0]),
    };
    fit(usual).max(fit(least).min(0.9))
}

impl Stage {
    pub fn new(mut lab: Lab, plan: &Plan) -> Result<Self, RecordError> {
        let scene = lab.document.scene.clone();
        let dressing = match scene.clip.layout {
            ClipLayout::Lab => Dressing::Lab(Box::default()),
            layout => Dressing::Film(Box::new(Film::new(layout == ClipLayout::Plots, plan.format != Format::Still))),
        };
        (lab.view.is_directed, lab.view.shown.speed) = (true, plan.speed);
        lab.playback.future_hidden = scene.clip.layout != ClipLayout::Lab;
        lab.playback.scales_whole_run = true;
        // A study is not part of a clip.
        if [Card::Clip, Card::MonteCarlo].contains(&lab.view.shown.card) {
            lab.view.shown.card = Card::None;
        }
        // So that the sliders move as the events pass.
        if !scene.events.is_empty() {
            lab.mode = EditMode::FromNow;
        }
        let renderer = Renderer::new(lab.hull.clone()).map_err(|error| RecordError::Other(error.to_string()))?;
        let mut stage =
            Self { lab, dressing, renderer, screen: Screen::new(plan.size, scale(scene.clip.layout, plan.size)) };
        for _ in 0..SETTLING_PASSES {
            stage.lay_out(plan.time(0));
        }
        Ok(stage)
    }

    pub fn frame(&mut self, time: f64) -> RgbImage {
        let picture = self.lay_out(time);
        self.screen.draw(self.lab.palette().panel, &self.renderer.draw(&picture))
    }

    fn lay_out(&mut self, time: f64) -> Picture {
        self.lab.seek(time);
        let picture = compose(&self.lab);
        self.screen.lay_out(|ui| match &mut self.dressing {
            Dressing::Film(film) => film.show(ui, &mut self.lab, &picture, Screen::VIEW),
            Dressing::Lab(panels) => panels.show(ui, &mut self.lab, &picture, Screen::VIEW),
        });
        picture
    }
}
