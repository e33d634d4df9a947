//! Lays a lab out for a clip's frame size, and renders it at any scene time.

use image::RgbImage;

use super::view_renderer::ViewRenderer;
use super::{ClipFormat, ClipPlan, RecordError};
use crate::app::lab::{EditMode, Lab};
use crate::app::panels::{ClipView, Panels};
use crate::app::picture::{Picture, compose};
use crate::app::raster::OffscreenUi;
use crate::scene::{Card, ClipLayout};

/// The number of initial layout passes. egui measures some widgets in one pass and places them in the next.
const SETTLING_PASSES: usize = 5;

pub struct FrameRenderer {
    frame_layout: FrameLayout,
    view_renderer: ViewRenderer,
}

/// Everything in a frame except the 3D view.
struct FrameLayout {
    lab: Lab,
    frame_ui: FrameUi,
    offscreen_ui: OffscreenUi,
}

enum FrameUi {
    ClipView(Box<ClipView>),
    Lab(Box<Panels>),
}

/// Pixels per point. Text scales with the frame, but is relatively larger in small frames.
fn scale(layout: ClipLayout, size: [u32; 2]) -> f32 {
    let [width, height] = size.map(|side| side as f32);
    let fit = |points: [f32; 2]| (width / points[0]).min(height / points[1]);
    let (nominal, minimum) = match layout {
        ClipLayout::Lab => return fit([1280.0, 720.0]),
        ClipLayout::View => ([700.0, 576.0], [440.0, 360.0]),
        ClipLayout::Plots if height > width => ([640.0, 900.0], [440.0, 660.0]),
        ClipLayout::Plots => ([1024.0, 576.0], [760.0, 430.0]),
    };
    fit(nominal).max(fit(minimum).min(0.9))
}

impl FrameRenderer {
    pub async fn new(mut lab: Lab, plan: &ClipPlan) -> Result<Self, RecordError> {
        let scene = lab.document.scene.clone();
        let frame_ui = match scene.clip.layout {
            ClipLayout::Lab => FrameUi::Lab(Box::new(Panels::for_clip())),
            layout => FrameUi::ClipView(Box::new(ClipView::new(
                layout == ClipLayout::Plots,
                plan.format != ClipFormat::Still,
            ))),
        };
        lab.view.follows_clip = true;
        lab.view.settings.speed = plan.speed;
        lab.playback.future_hidden = scene.clip.layout != ClipLayout::Lab;
        lab.playback.autoscales_to_whole_run = true;
        if lab.view.settings.card == Card::Clip {
            lab.view.settings.card = Card::None;
        }
        // In this mode the sliders follow the events as they pass.
        if !scene.events.is_empty() {
            lab.mode = EditMode::FromNow;
        }
        let mut frame_layout = FrameLayout {
            lab,
            frame_ui,
            offscreen_ui: OffscreenUi::new(plan.size, scale(scene.clip.layout, plan.size)),
        };
        for _ in 1..SETTLING_PASSES {
            frame_layout.lay_out(plan.time(0));
        }
        let view_renderer = ViewRenderer::new(scene.clip.renderer, &frame_layout.lay_out(plan.time(0))).await?;
        Ok(Self { frame_layout, view_renderer })
    }

    pub async fn frame(&mut self, time: f64) -> Result<RgbImage, RecordError> {
        let view = self.view_renderer.draw(self.frame_layout.lay_out(time)).await?;
        Ok(self.frame_layout.offscreen_ui.draw(self.frame_layout.lab.palette().panel, &view))
    }

    /// The phrase that names the renderer in the recording's summary, since Bevy's and the CPU's images differ.
    pub fn drawn_by(&self) -> &'static str {
        match self.view_renderer {
            ViewRenderer::Bevy(_) => "drawn by Bevy",
            ViewRenderer::Cpu(_) => "drawn on the CPU",
        }
    }
}

impl FrameLayout {
    fn lay_out(&mut self, time: f64) -> Picture {
        self.lab.seek(time);
        let picture = compose(&self.lab);
        self.offscreen_ui.lay_out(|ui| {
            let commands = match &mut self.frame_ui {
                FrameUi::ClipView(clip_view) => clip_view.show(ui, &self.lab, &picture, OffscreenUi::VIEW_TEXTURE),
                FrameUi::Lab(panels) => panels.show(ui, &self.lab, &picture, OffscreenUi::VIEW_TEXTURE),
            };
            self.lab.apply_all(commands);
        });
        picture
    }
}
