//! A lab laid out for the clip's frame, and drawn at any time.

use image::RgbImage;

use super::painter::Painter;
use super::{Format, Plan, RecordError};
use crate::app::lab::{EditMode, Lab};
use crate::app::panels::{Film, Panels};
use crate::app::picture::{Picture, compose};
use crate::app::raster::Screen;
use crate::scene::{Card, ClipLayout};

/// egui measures some things in one pass and places them in the next.
const SETTLING_PASSES: usize = 5;

pub struct Stage {
    set: Set,
    painter: Painter,
}

/// All but the 3D view.
struct Set {
    lab: Lab,
    dressing: Dressing,
    screen: Screen,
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
    pub async fn new(mut lab: Lab, plan: &Plan) -> Result<Self, RecordError> {
        let scene = lab.document.scene.clone();
        let dressing = match scene.clip.layout {
            ClipLayout::Lab => Dressing::Lab(Box::default()),
            layout => Dressing::Film(Box::new(Film::new(layout == ClipLayout::Plots, plan.format != Format::Still))),
        };
        lab.view.is_directed = true;
        lab.view.shown.speed = plan.speed;
        lab.playback.future_hidden = scene.clip.layout != ClipLayout::Lab;
        lab.playback.scales_whole_run = true;
        if lab.view.shown.card == Card::Clip {
            lab.view.shown.card = Card::None;
        }
        // So that the sliders move as the events pass.
        if !scene.events.is_empty() {
            lab.mode = EditMode::FromNow;
        }
        let mut set = Set { lab, dressing, screen: Screen::new(plan.size, scale(scene.clip.layout, plan.size)) };
        for _ in 1..SETTLING_PASSES {
            set.lay_out(plan.time(0));
        }
        let painter = Painter::new(scene.clip.renderer, &set.lay_out(plan.time(0))).await?;
        Ok(Self { set, painter })
    }

    pub async fn frame(&mut self, time: f64) -> Result<RgbImage, RecordError> {
        let view = self.painter.draw(self.set.lay_out(time)).await?;
        Ok(self.set.screen.draw(self.set.lab.palette().panel, &view))
    }

    /// For the user, who may wonder why it looks as it does.
    pub fn drawn_by(&self) -> &'static str {
        match self.painter {
            Painter::Bevy(_) => "drawn by Bevy",
            Painter::Cpu(_) => "drawn on the CPU",
        }
    }
}

impl Set {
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
