//! The legibility of the 3D view: labels, arrows, outlines and colours.

use bevy::color::{ColorToComponents, LinearRgba, Oklaba};
use bevy::math::Mat3;
use egui::{Color32, Pos2, Rect, Shape, TextureId, vec2};

use super::simulated_lab;
use crate::app::clip::DisplaySettings;
use crate::app::lab::Stage;
use crate::app::panels::{Panels, ShotFrame, ShotView, steady_labels};
use crate::app::picture::{MeshKind, Paint, Picture, colour_from, compose};
use crate::app::theme::{self, ControllerSymbol, DARK, LIGHT};
use crate::film::Film;
use crate::scene::{Scene, builtin};

const VIEW: TextureId = TextureId::User(0);

/// Each text that is painted over the 3D view, with its place.
fn texts_on_view(context: &egui::Context, show: impl FnMut(&mut egui::Ui)) -> Vec<(String, Rect)> {
    let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0)));
    let mut output = context.run_ui(egui::RawInput { screen_rect, ..Default::default() }, show);
    output.textures_delta.clear();
    let Some(view) = output.shapes.iter().find(|it| it.shape.texture_id() == VIEW) else { return Vec::new() };
    let view = view.shape.visual_bounding_rect();
    let texts = output.shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Text(text) if !text.galley.text().is_empty() => {
            Some((text.galley.text().to_owned(), text.visual_bounding_rect().intersect(clipped.clip_rect)))
        }
        _ => None,
    });
    texts.filter(|(_, rect)| rect.is_positive() && view.contains(rect.center())).collect()
}

#[test]
fn no_two_labels_overlap_in_any_scene_in_the_window_or_in_a_clip() {
    let mut overlaps = Vec::new();
    for name in builtin::names() {
        let (mut lab, _folder) = simulated_lab(name);
        let mut panels = Panels::default();
        let (mut shot_view, film) = (ShotView::default(), Film::of_clip((*lab.document.scene).clone(), 0, 0.0, 1));
        let mut count = 0;
        for is_clip in [false, true] {
            let context = egui::Context::default();
            theme::install(&context);
            lab.view.follows_clip = is_clip;
            // The first few are for the layout to settle.
            for fraction in [0.0, 0.0, 0.0, 0.0, 0.03, 0.1, 0.25, 0.5, 0.75, 1.0] {
                lab.seek(fraction * lab.document.scene.timing.duration());
                let picture = compose(&lab);
                let texts = texts_on_view(&context, |ui| {
                    let frame = ShotFrame {
                        film: &film,
                        moment: &film.moment(0.0),
                        labs: std::slice::from_ref(&lab),
                        views: &[(&picture, VIEW)],
                        shows_speed: true,
                        shows_captions: false,
                        is_live: false,
                    };
                    let commands = if is_clip {
                        shot_view.show(ui, &frame);
                        lab.take_queued()
                    } else {
                        panels.show(ui, &lab, &picture, VIEW)
                    };
                    lab.apply_all(commands);
                });
                count += picture.labels.iter().filter(|label| texts.iter().any(|it| it.0 == label.text)).count();
                for (index, (text, rect)) in texts.iter().enumerate() {
                    let hit = texts[..index].iter().filter(|(_, other)| other.intersects(*rect));
                    overlaps.extend(hit.map(|(other, _)| format!("{name}, {fraction}: “{text}” is on “{other}”")));
                }
            }
        }
        assert!(count >= 14, "{name} has hardly any labels");
    }
    assert_eq!(overlaps, [""; 0]);
}

/// A continuous function's largest step shrinks with the time step, and a hop does not.
#[test]
fn in_a_film_no_label_hops_or_blinks() {
    for name in ["retriever", "flip", "spinning"] {
        let film = Film::of_clip(Scene::open(name).unwrap(), 0, 0.0, 1);
        let mut stage = Stage::new(DisplaySettings { selected: 0, light_theme: false, runs: 1 });
        stage.show(&film, &film.moment(0.0)).unwrap();
        while stage.poll() {}
        let (lab, view) = (&mut stage.labs[0], Rect::from_min_size(Pos2::ZERO, vec2(620.0, 440.0)));
        lab.view.size = view.size();
        let duration = lab.document.scene.timing.duration();
        let mut labels_at = |time: f64| {
            lab.seek(time);
            let picture = compose(lab);
            steady_labels::place_all(&picture, &vec![vec2(60.0, 16.0); picture.labels.len()], view, &[], &[])
        };
        // The largest change between two times: in points, where a fade from nothing to full counts as 40.
        let mut change = |from: f64, to: f64| {
            let (before, after) = (labels_at(from), labels_at(to));
            assert!(before.len() > 2 && before.len() == after.len(), "{name}: a label comes or goes at {from} s");
            let of_label = |(a, b): (&steady_labels::Placed, &steady_labels::Placed)| {
                a.opacity.min(b.opacity) * a.rect.min.distance(b.rect.min) + 40.0 * (a.opacity - b.opacity).abs()
            };
            before.iter().zip(&after).map(of_label).fold(0.0, f32::max)
        };
        for step in 0..150 {
            let [mut from, mut to] = [step, step + 1].map(|step| 0.5 * duration * f64::from(step) / 150.0);
            for _ in 0..12 {
                let middle = 0.5 * (from + to);
                if change(from, to) < 1.0 {
                    break;
                }
                (from, to) = if change(from, middle) > change(middle, to) { (from, middle) } else { (middle, to) };
            }
            assert!(change(from, to) < 1.0, "{name}: a label hops at {from} s");
        }
    }
}

#[test]
fn an_arrow_keeps_its_width_on_the_screen_at_any_zoom() {
    let (mut lab, _folder) = simulated_lab("flip");
    let mut width_at = |zoom: f64| {
        lab.view.settings.camera_pose.zoom = zoom;
        let picture = compose(&lab);
        let paint = Paint::Shaded(lab.palette().axes[0]);
        let head = picture.solids.iter().find(|it| it.mesh_kind == MeshKind::Arrowhead && it.paint == paint).unwrap();
        let centre = head.pose.translation.vector;
        let view = Rect::from_min_size(Pos2::ZERO, lab.view.size);
        let side = centre + picture.eye.attitude * crate::attitude::Vector::x() * head.scale.x;
        picture.eye.project(&centre, view).unwrap().distance(picture.eye.project(&side, view).unwrap())
    };
    let widths = [0.4, 1.0, 2.0].map(&mut width_at);
    assert!(widths.iter().all(|width| (width / widths[1] - 1.0).abs() < 0.05), "{widths:?}");
}

#[test]
fn a_compared_law_is_an_outline_behind_the_spacecraft_with_a_shape_of_its_own() {
    let (mut lab, _folder) = simulated_lab("retriever");
    lab.seek(15.0);
    lab.view.settings.overlays.clear();
    let picture: Picture = compose(&lab);
    let hulls = picture.solids.iter().filter(|solid| matches!(solid.mesh_kind, MeshKind::Hull(_)));
    assert_eq!(hulls.count(), lab.hull.parts.len(), "more than one spacecraft is solid");

    let second = &lab.document.scene.setup.controllers[1];
    let colour = lab.palette().controller(second).gamma_multiply(0.9);
    let outline: Vec<_> = picture.lines.iter().filter(|it| it.colour == colour).flat_map(|it| &it.points).collect();
    let back = picture.eye.position.norm() + f64::from(crate::app::models::MODEL_RADIUS);
    assert!(outline.len() > 20 && outline.iter().all(|point| picture.eye.depth(point) > back));
    assert!(
        picture.boresight_markers[0].symbol != picture.boresight_markers[1].symbol
            && picture.boresight_markers[1].symbol == ControllerSymbol::of(second)
    );
}

/// Protanopia, deuteranopia and tritanopia, by rows, from Machado, Oliveira and Fernandes (2009).
const COLOUR_VISION_MATRICES: [[[f32; 3]; 3]; 3] = [
    [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
];

/// In Oklab a difference of 0.02 can just be seen.
#[test]
fn colours_that_are_shown_together_differ_five_times_as_much_as_a_colour_blind_eye_can_see() {
    let eyes = COLOUR_VISION_MATRICES.map(|rows| Mat3::from_cols_array_2d(&rows).transpose());
    let perceived = |eye: Mat3, colour: Color32| {
        let light =
            (eye * colour_from(colour).to_linear().to_vec3()).clamp(bevy::math::Vec3::ZERO, bevy::math::Vec3::ONE);
        Oklaba::from(LinearRgba::from_vec3(light)).to_vec3()
    };
    for palette in [&DARK, &LIGHT] {
        for set in [&palette.axes[..], &palette.terms, &palette.controllers[..4]] {
            for (index, first) in set.iter().enumerate() {
                for (second, eye) in set[..index].iter().flat_map(|second| eyes.map(|eye| (second, eye))) {
                    let distance = perceived(eye, *first).distance(perceived(eye, *second));
                    assert!(distance > 0.1, "{first:?} and {second:?} are {distance} apart");
                }
            }
        }
    }
}
