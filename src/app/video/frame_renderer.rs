//! Lays a film's shots out for its frame size, and renders any of its frames.

use std::sync::Arc;

use egui::{Color32, TextureId};
use image::RgbImage;

use super::view_renderer::ViewRenderer;
use super::{ClipFormat, ClipPlan, DisplaySettings, Frame, RecordError, RecordingProgress};
use crate::app::lab::Stage;
use crate::app::panels::{Panels, ShotFrame, ShotView};
use crate::app::picture::{Picture, compose};
use crate::app::raster::OffscreenUi;
use crate::film::{Film, Moment};
use crate::scene::ClipLayout;

/// The number of a shot's first layout passes. egui measures some widgets in one pass and places them in the next.
const SETTLING_PASSES: usize = 5;

pub struct FrameRenderer {
    film: Arc<Film>,
    size: [u32; 2],
    /// False for a still picture of a scene, which has no playback speed to show.
    shows_speed: bool,
    stage: Stage,
    layout: Option<ShotLayout>,
    /// One for each pane, since each keeps its own spacecraft's meshes.
    view_renderers: Vec<ViewRenderer>,
    /// The latest picture, which a hold repeats.
    latest: Option<(Moment, Arc<Frame>)>,
    /// The last picture before the shot with this index, which dissolves into that shot.
    outgoing: Option<(usize, Arc<Frame>)>,
    progress: Arc<RecordingProgress>,
}

/// Everything in one shot's frames except the 3D views. Each shot starts afresh, so no frame depends on earlier ones.
struct ShotLayout {
    shot: usize,
    shot_view: ShotView,
    /// The window's own panels, for the layout `lab`.
    panels: Option<Box<Panels>>,
    offscreen_ui: OffscreenUi,
}

/// Pixels per point. Text scales with the frame, but is relatively larger in small frames.
fn scale(layout: ClipLayout, size: [u32; 2]) -> f32 {
    let [width, height] = size.map(|side| side as f32);
    let fit = |points: [f32; 2]| (width / points[0]).min(height / points[1]);
    let (nominal, minimum) = match layout {
        ClipLayout::Lab if height > width => return fit([760.0, 900.0]),
        ClipLayout::Lab => return fit([1280.0, 720.0]),
        _ if height > width => ([560.0, 800.0], [440.0, 660.0]),
        ClipLayout::View => ([700.0, 576.0], [440.0, 360.0]),
        ClipLayout::Plots if ShotView::is_squarish(egui::vec2(width, height)) => ([700.0, 700.0], [560.0, 560.0]),
        ClipLayout::Plots => ([1024.0, 576.0], [760.0, 430.0]),
    };
    fit(nominal).max(fit(minimum).min(0.9))
}

impl FrameRenderer {
    pub fn new(plan: &ClipPlan, display: DisplaySettings, progress: Arc<RecordingProgress>) -> Self {
        Self {
            film: plan.film.clone(),
            size: plan.size,
            shows_speed: plan.format != ClipFormat::Still || !plan.film.shots[0].is_clip,
            stage: Stage::new(display),
            layout: None,
            view_renderers: Vec::new(),
            latest: None,
            outgoing: None,
            progress,
        }
    }

    pub async fn frame(&mut self, frame: u64) -> Result<Arc<Frame>, RecordError> {
        let film = self.film.clone();
        let moment = film.moment(film.time_of(frame));
        let (index, shot) = (moment.shot, &film.shots[moment.shot]);
        let first = film.frame_at(shot.start);
        let fraction = film.time_of(frame - first + 1) / shot.dissolve;
        if first == 0 || fraction >= 1.0 {
            return self.picture(moment).await;
        }
        let outgoing = match self.outgoing.take().filter(|(before, _)| *before == index) {
            Some((_, outgoing)) => outgoing,
            None => self.picture(film.moment(film.time_of(first - 1))).await?,
        };
        let mut mixed = Frame::clone(&*self.picture(moment).await?);
        mixed.dissolve_from(&outgoing, fraction);
        self.outgoing = Some((index, outgoing));
        Ok(Arc::new(mixed))
    }

    async fn picture(&mut self, moment: Moment) -> Result<Arc<Frame>, RecordError> {
        if let Some((_, frame)) = self.latest.as_ref().filter(|(latest, _)| *latest == moment) {
            return Ok(frame.clone());
        }
        self.stage.show(&self.film, &moment)?;
        self.stage.finish_computing(&self.progress).await?;
        let mut layout = self.layout.take().filter(|layout| layout.shot == moment.shot).unwrap_or_else(|| {
            let mut layout = self.new_layout(moment.shot);
            (1..SETTLING_PASSES).for_each(|_| drop(self.lay_out(&mut layout, &moment)));
            layout
        });
        let pictures = self.lay_out(&mut layout, &moment);
        let is_transparent = self.film.is_transparent;
        let mut draw = async |matte| self.draw(&layout.offscreen_ui, &pictures, matte).await;
        let frame = match is_transparent {
            true => {
                Frame { image: draw(Some(Color32::BLACK)).await?, over_white: Some(draw(Some(Color32::WHITE)).await?) }
            }
            false => Frame { image: draw(None).await?, over_white: None },
        };
        self.layout = Some(layout);
        Ok(self.latest.insert((moment, Arc::new(frame))).1.clone())
    }

    fn new_layout(&self, shot: usize) -> ShotLayout {
        let layout = self.film.shots[shot].layout;
        // A film's text keeps its size from a shot with plots to one without.
        let scaled_as =
            if layout == ClipLayout::View && !self.film.shots[shot].is_clip { ClipLayout::Plots } else { layout };
        ShotLayout {
            shot,
            shot_view: ShotView::default(),
            panels: (layout == ClipLayout::Lab).then(|| Box::new(Panels::for_clip())),
            offscreen_ui: OffscreenUi::new(self.size, scale(scaled_as, self.size)),
        }
    }

    /// Runs one layout pass, and returns each pane's 3D view.
    fn lay_out(&mut self, layout: &mut ShotLayout, moment: &Moment) -> Vec<Picture> {
        let pictures: Vec<_> = self.stage.labs.iter().map(compose).collect();
        let views: Vec<_> = pictures.iter().zip((0..).map(TextureId::User)).collect();
        layout.offscreen_ui.lay_out(|ui| {
            let frame = ShotFrame {
                film: &self.film,
                moment,
                labs: &self.stage.labs,
                views: &views,
                shows_speed: self.shows_speed,
                shows_captions: self.film.draws_captions,
                is_live: false,
            };
            if let Some(panels) = &mut layout.panels {
                frame.caption_band(ui);
                let lab = &frame.labs[0];
                panels.show(ui, lab, views[0].0, views[0].1).into_iter().for_each(|command| lab.send(command));
            } else {
                layout.shot_view.show(ui, &frame);
            }
            self.stage.labs.iter_mut().for_each(|lab| lab.apply_all(lab.take_queued()));
        });
        pictures
    }

    /// Draws the views and the layout, over the colour `matte` in place of the sky and the panels if that is given.
    async fn draw(
        &mut self,
        ui: &OffscreenUi,
        pictures: &[Picture],
        matte: Option<Color32>,
    ) -> Result<RgbImage, RecordError> {
        let mut views = Vec::new();
        for (index, mut picture) in pictures.iter().cloned().enumerate() {
            matte.into_iter().for_each(|colour| picture.sky.replace_with(colour));
            if index == self.view_renderers.len() {
                self.view_renderers.push(ViewRenderer::new(self.film.renderer, &picture).await?);
            }
            views.push(self.view_renderers[index].draw(picture).await?);
        }
        Ok(ui.draw(matte.unwrap_or(self.stage.labs[0].palette().panel), &views))
    }

    /// The phrase that names the renderer in the recording's summary, since Bevy's and the CPU's images differ.
    pub fn drawn_by(&self) -> &'static str {
        if matches!(self.view_renderers.first(), Some(ViewRenderer::Bevy(_))) {
            "drawn by Bevy"
        } else {
            "drawn on the CPU"
        }
    }
}
