//! Draws the flat faces that drag and solar radiation pressure act on.

use super::{DrawContext, DrawnSpacecraft, LineWeight, Pen};
use crate::attitude::Vector;
use crate::plant::{Disturbance, Face};
use crate::scene::Overlay;

/// The distance at which the farthest corner is drawn. A model has no physical scale, so the faces are fitted round it.
const REACH: f64 = 0.95;
const NORMAL_LENGTH: f64 = 0.12;

/// The face's closed outline, in body axes, m.
fn outline(face: &Face) -> [Vector; 5] {
    let [a, b] = face.half_edges;
    [a + b, a - b, -a - b, b - a, a + b].map(|corner| face.centre + corner)
}

/// Outlines each face, with its outward normal. Those in sunlight have the Sun's colour.
pub fn draw(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    let faces = context.setup.disturbances.iter().find_map(Disturbance::faces);
    let Some(faces) = faces.filter(|_| context.shows(Overlay::Faces)) else { return };
    let reach = faces.iter().flat_map(outline).map(|corner| corner.norm()).fold(0.0, f64::max);
    if !reach.is_normal() {
        return;
    }
    let (attitude, environment) = (selected.sample.state.attitude, &context.environment);
    let drawn = |point: Vector| attitude * point * (REACH / reach);
    for face in faces {
        let normal = attitude * face.normal;
        let (colour, weight) = match environment.is_sunlit() && normal.dot(&environment.sun) > 0.0 {
            true => (context.palette.sun, LineWeight::Normal),
            false => (context.palette.muted, LineWeight::Fine),
        };
        pen.line(outline(face).map(drawn), colour, weight);
        pen.line([drawn(face.centre), drawn(face.centre) + NORMAL_LENGTH * normal], colour, weight);
    }
}
