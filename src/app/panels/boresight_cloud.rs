//! The boresights of a Monte Carlo study, as dots on the attitude sphere. A click on one opens its run.

use egui::{CursorIcon, Rect, Response, Stroke, Ui};
use nalgebra::Point3;

use crate::app::lab::{Command, Lab};
use crate::app::picture::{Picture, ReferenceBoresight};
use crate::app::theme::ControllerSymbol;
use crate::scene::ViewLayout;

const MAX_DOTS: usize = 1500;
/// How near the pointer must be to a dot, in points.
const HOVER_RADIUS: f32 = 7.0;

pub fn show(ui: &Ui, lab: &Lab, picture: &Picture, sphere: &ReferenceBoresight, view: &Response) {
    let Some(results) = lab.study_results().cloned() else { return };
    let (scene, rect): (_, Rect) = (&results.study.scene, view.rect);
    let fraction = lab.playback.time / scene.timing.duration();
    let selected = lab.selected_in(&scene.setup);
    let others = (0..scene.setup.controllers.len())
        .filter(|at| *at != selected && lab.view.settings.layout == ViewLayout::Ghosts);
    let controllers: Vec<_> = others.chain([selected]).collect();
    let mut nearest = (HOVER_RADIUS, None);
    for controller in &controllers {
        let owner = &scene.setup.controllers[*controller];
        let own_colour = lab.palette().controller(owner);
        let symbol = ControllerSymbol::of(owner);
        for outcome in results.outcomes.iter().take(MAX_DOTS / controllers.len()) {
            let Some(direction) = outcome.boresight(*controller, fraction) else { continue };
            let point = (sphere.sphere_pose * Point3::from(direction)).coords;
            let Some(dot) = picture.eye.project(&point, rect) else { continue };
            let is_behind = (sphere.sphere_pose * direction).dot(&(picture.eye.position - point)) < 0.0;
            let colour = own_colour.gamma_multiply(if is_behind { 0.45 } else { 0.9 });
            symbol.paint(
                ui.painter(),
                dot,
                if is_behind { 1.9 } else { 2.6 } * lab.line_width_scale(),
                colour,
                Stroke::NONE,
            );
            if let Some(distance) = view.hover_pos().map(|pointer| pointer.distance(dot)).filter(|it| *it < nearest.0) {
                nearest = (distance, Some((dot, outcome)));
            }
        }
    }
    let Some((dot, outcome)) = nearest.1.filter(|_| !view.dragged()) else { return };
    ui.painter().circle_stroke(dot, 6.0, Stroke::new(1.5, lab.palette().text));
    let view = view.clone().on_hover_cursor(CursorIcon::PointingHand);
    if view.on_hover_ui_at_pointer(|ui| super::cards::describe_run(ui, &results, outcome)).clicked() {
        lab.send(Command::OpenStudyRun(outcome.number));
    }
}
