//! The storyboard's strip: a picture of each shot, to select or to drag to another place.

use std::collections::HashMap;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use egui::{
    Align2, ColorImage, Id, Image, Rect, Response, ScrollArea, Sense, StrokeKind, TextureHandle, Ui, Vec2, vec2,
};

use super::edit;
use crate::app::clip::{DisplaySettings, RecordingProgress};
use crate::app::lab::{Command, FilmCommand, FilmEdit, Lab, Stage};
use crate::app::picture::compose;
use crate::app::raster::CpuRenderer;
use crate::app::{maps, theme, widgets};
use crate::film::{Film, Shot};
use crate::host::Task;
use crate::quantity::{Unit, format_significant};

/// Sizes, in points.
const PICTURE: Vec2 = vec2(144.0, 81.0);
const NAME_HEIGHT: f32 = 19.0;

#[derive(Default)]
pub struct Strip {
    /// The film that `identities` is for, and what each of its shots' pictures depends on.
    identities: Option<(Arc<Film>, Vec<Id>)>,
    /// `None` for a picture that could not be drawn.
    pictures: HashMap<Id, Option<TextureHandle>>,
    drawing: Option<(Id, Task<Option<ColorImage>>)>,
    /// The shot that was selected in the last frame.
    selected: usize,
}

fn identity(shot: &Shot) -> Id {
    let (pane, moment) = (&shot.panes[0], shot.moment(0, 0.5 * shot.length));
    Id::new((
        &pane.scene.file.text,
        format!("{:?}", (moment.panes[0], moment.swept, &pane.view.overlays, pane.selected)),
    ))
}

/// The middle of a shot's 3D view, drawn on the CPU.
async fn draw(film: Arc<Film>, index: usize) -> Option<ColorImage> {
    let mut stage = Stage::new(DisplaySettings { selected: 0, light_theme: false, runs: 1 });
    stage.show(&film, &film.shots[index].moment(index, 0.5 * film.shots[index].length)).ok()?;
    let lab = &mut stage.labs[0];
    lab.finish_computing(&RecordingProgress::default()).await.ok()?;
    // Drawing a larger view with fewer pixels to the point keeps the lines thin.
    (lab.view.size, lab.view.pixels_per_point) = (3.0 * PICTURE, 0.6);
    let (picture, mut renderer) = (compose(lab), CpuRenderer::default());
    renderer.set_planet_texture(maps::placeholder_texture(picture.sky.planet));
    Some(ColorImage::from_rgb(picture.pixels.map(|side| side as usize), &renderer.draw(&picture)))
}

/// What kind of shot it is, in a word or two.
fn kind(shot: &Shot) -> String {
    match shot.speed() {
        _ if !shot.title.is_empty() => "title".to_owned(),
        _ if shot.sweep.is_some() => "sweep".to_owned(),
        _ if shot.panes.len() > 1 => "two views".to_owned(),
        Some(0.0) => "hold".to_owned(),
        Some(speed) => format!("{}×", format_significant(speed, 2)),
        None => "moves".to_owned(),
    }
}

impl Strip {
    pub fn show(&mut self, ui: &mut Ui, lab: &Lab, film: &Arc<Film>) {
        if film.shots.is_empty() {
            ui.add_space(20.0);
            ui.weak("Set up the view above and press Add a shot; or press Record my demonstration, and then use the lab as you would in class.");
            return;
        }
        let identities = self.identities.take().filter(|(known, _)| Arc::ptr_eq(known, film)).map(|(_, all)| all);
        let identities = identities.unwrap_or_else(|| {
            let all: Vec<_> = film.shots.iter().map(identity).collect();
            self.pictures.retain(|id, _| all.contains(id));
            all
        });
        self.collect_picture(ui);
        let is_newly_selected = std::mem::replace(&mut self.selected, lab.films.selected) != lab.films.selected;
        ScrollArea::horizontal().id_salt("strip").auto_shrink([false, true]).show(ui, |ui| {
            ui.horizontal(|ui| {
                let tiles: Vec<_> =
                    identities.iter().enumerate().map(|(index, id)| self.tile(ui, lab, film, index, *id)).collect();
                tiles
                    .get(self.selected)
                    .filter(|_| is_newly_selected)
                    .into_iter()
                    .for_each(|tile| tile.scroll_to_me(None));
                reorder_by_dragging(ui, lab, &tiles);
            });
            ui.add_space(4.0);
        });
        self.identities = Some((film.clone(), identities));
    }

    fn collect_picture(&mut self, ui: &Ui) {
        let Some((id, task)) = &mut self.drawing else { return };
        if let Poll::Ready(image) = task.poll(Duration::ZERO) {
            let texture = image.flatten().map(|image| ui.ctx().load_texture("shot", image, Default::default()));
            self.pictures.insert(*id, texture);
            self.drawing = None;
        }
        ui.ctx().request_repaint();
    }

    fn tile(&mut self, ui: &mut Ui, lab: &Lab, film: &Arc<Film>, index: usize, id: Id) -> Response {
        let (shot, palette, is_selected) = (&film.shots[index], lab.palette(), index == lab.films.selected);
        // On a touch screen, dragging scrolls the strip.
        let sense = if ui.input(|input| input.has_touch_screen()) { Sense::click() } else { Sense::click_and_drag() };
        let (bounds, response) = ui.allocate_exact_size(PICTURE + vec2(0.0, NAME_HEIGHT), sense);
        let summary = format!("{}, {}", kind(shot), Unit::SECOND.show(shot.length));
        let response =
            widgets::with_state(widgets::with_accessible_name(response, &format!("Shot {}", index + 1)), is_selected);
        let response = widgets::with_help(response, &format!("{} ({summary})", shot.name()));
        lab.send_if(response.clicked(), Command::Film(FilmCommand::Select(index)));
        if !ui.is_rect_visible(bounds) {
            return response;
        }
        let (painter, frame) = (ui.painter_at(bounds), Rect::from_min_size(bounds.min, PICTURE));
        painter.rect_filled(frame, 5.0, theme::DARK.view_background);
        match self.pictures.get(&id) {
            Some(picture) => {
                picture.iter().for_each(|it| Image::new((it.id(), PICTURE)).corner_radius(5).paint_at(ui, frame))
            }
            None if self.drawing.is_none() => {
                let film = film.clone();
                self.drawing = Some((id, Task::start(async move || draw(film, index).await)));
                ui.ctx().request_repaint();
            }
            None => {}
        }
        let badge = painter.layout_no_wrap(summary, theme::regular(theme::TEXT_SIZE), palette.text);
        let place = Align2::RIGHT_BOTTOM.align_size_within_rect(badge.size(), frame.shrink2(vec2(6.0, 3.0)));
        painter.rect_filled(place.expand2(vec2(3.0, 0.0)), 4.0, palette.panel.gamma_multiply(0.85));
        painter.galley(place.min, badge, palette.text);
        let stroke = if is_selected { (2.5, palette.accent) } else { (1.0, palette.outline) };
        painter.rect_stroke(frame, 5.0, stroke, StrokeKind::Inside);
        let colour = if is_selected { palette.text } else { palette.muted };
        let mut name = egui::text::LayoutJob::simple(
            format!("{}. {}", index + 1, shot.name()),
            theme::regular(theme::TEXT_SIZE),
            colour,
            PICTURE.x,
        );
        (name.wrap.max_rows, name.wrap.break_anywhere) = (1, true);
        painter.galley(frame.left_bottom() + vec2(0.0, 1.0), painter.layout_job(name), colour);
        response
    }
}

/// Marks where a dragged shot would go, and moves it there once it is dropped.
fn reorder_by_dragging(ui: &Ui, lab: &Lab, tiles: &[Response]) {
    let Some(from) = tiles.iter().position(|tile| tile.dragged() || tile.drag_stopped()) else { return };
    let Some(pointer) = ui.ctx().pointer_interact_pos() else { return };
    let to = tiles.partition_point(|tile| tile.rect.right() < pointer.x).min(tiles.len() - 1);
    let over = tiles[to].rect.expand2(vec2(3.0, 0.0));
    if to != from {
        ui.painter().vline(
            if to < from { over.left() } else { over.right() },
            over.y_range(),
            (3.0, lab.palette().accent),
        );
    }
    lab.send_if(tiles[from].drag_stopped(), edit(FilmEdit::Move(from, to)));
}
