//! Draws a spacecraft: solid with its devices and payload, or as an outline, called a ghost.

use bevy::math::Vec3;
use nalgebra::{Isometry3, Point3};

use super::{DrawnSpacecraft, Form, DrawContext, Paint, Pen, Weight, devices};
use crate::app::models::{Part, REACH};
use crate::attitude::{Rotation, Vector, inertia, turn_between};
use crate::scene::{Model, Overlay, Shape};

/// The largest payload offset along the station's truss: as drawn, and on the real station in metres.
const TRUSS: (f64, f64) = (0.58, 45.0);
/// A transparent hull is enlarged by this factor, to make room for its devices.
const CUT_AWAY_SCALE: f64 = 1.4;
/// The distance from the centre at which a solar array starts to bend.
const ROOT: f64 = 0.22;
/// With more spacecraft than this, ghosts show only their silhouettes.
const MOST_WITH_CONTOURS: usize = 3;

/// The hull's attitude.
fn mounted(context: &DrawContext, spacecraft: &DrawnSpacecraft) -> Rotation {
    let aim =
        if context.lab.hull.aims { turn_between(&Vector::z(), &context.setup.boresight) } else { Rotation::identity() };
    spacecraft.now.state.attitude * aim
}

/// Each part of the hull, with its pose.
fn parts<'a>(context: &'a DrawContext, spacecraft: &DrawnSpacecraft, scale: f64) -> impl Iterator<Item = (&'a Part, Isometry3<f64>)> {
    let mounted = mounted(context, spacecraft);
    let bend = mounted.inverse() * spacecraft.now.state.attitude * devices::bend(context, spacecraft);
    context.lab.hull.parts.iter().map(move |part| {
        let (shift, turn) = part.bends_at.map_or_else(Default::default, |it| bent(&(vector_from(it) * scale), &bend));
        (part, Isometry3::from_parts((mounted * shift).into(), mounted * turn))
    })
}

fn vector_from(vector: Vec3) -> Vector {
    vector.as_dvec3().to_array().into()
}

pub fn solid(pen: &mut Pen, context: &DrawContext, spacecraft: &DrawnSpacecraft) {
    let attitude = spacecraft.now.state.attitude;
    let mounted = mounted(context, spacecraft);
    let cut_away = (context.shows(Overlay::Cutaway) && devices::are_inside(spacecraft)).then_some(CUT_AWAY_SCALE);
    let scale = cut_away.unwrap_or(1.0);
    let ink = context.palette.muted;
    let glass = Paint::glass(ink, context.palette.themed_opacity(0.008));
    for (index, (part, pose)) in parts(context, spacecraft, scale).enumerate() {
        let paint = if cut_away.is_some() && part.bends_at.is_none() { glass } else { Paint::Natural };
        pen.solid(Form::Hull(index), pose.translation.vector, pose.rotation, Vector::repeat(scale), paint);
    }
    for edge in context.lab.hull.edges.iter().filter(|_| cut_away.is_some()) {
        pen.line(edge.map(|end| mounted * vector_from(end) * scale), ink.gamma_multiply(0.4), Weight::Fine);
    }
    devices::draw(pen, context, spacecraft, mounted, cut_away);
    for (place, size) in payload(context).into_iter().chain(captured_load(context)) {
        pen.solid(Form::Cargo, attitude * place, attitude, Vector::repeat(size), Paint::Natural);
    }
}

/// Draws the spacecraft's outline behind the solid one. `count` spacecraft share this sphere.
pub fn ghost(pen: &mut Pen, context: &DrawContext, spacecraft: &DrawnSpacecraft, count: usize) {
    let lumps = parts(context, spacecraft, 1.0).flat_map(|(part, pose)| {
        let placed = move |corner: &Vec3| (pose * Point3::from(vector_from(*corner))).coords;
        part.lumps.iter().map(move |convex_piece| convex_piece.iter().map(placed))
    });
    let has_contours = context.lab.hull.has_exact_pieces && count <= MOST_WITH_CONTOURS;
    let inner = has_contours.then(|| spacecraft.colour.gamma_multiply(context.palette.themed_opacity(0.3)));
    pen.outline(lumps, spacecraft.colour.gamma_multiply(0.9), inner);
}

/// The translation and rotation of the array strip centred at `middle`, on a cantilever whose tip is deflected by
/// `bend`.
fn bent(middle: &Vector, bend: &Vector) -> (Vector, Rotation) {
    let out = ((middle.norm() - ROOT) / (f64::from(REACH) - ROOT)).clamp(0.0, 1.2);
    let root = middle.cap_magnitude(ROOT);
    // An arc's chord turns half as far as its tangent.
    let chord = Rotation::from_scaled_axis(bend * out);
    let tangent = Rotation::from_scaled_axis(2.0 * bend * out);
    (root + chord * (middle - root) - tangent * middle, tangent)
}

/// The payload's drawn position and size. A model has no physical scale, so the payload's whole travel is fitted to it.
fn payload(context: &DrawContext) -> Option<(Vector, f64)> {
    let payload = context.setup.payload()?;
    let reach = payload.from.norm().max(payload.to.norm()).max(1e-9);
    let position = payload.position(context.time);
    Some(if context.setup.model == Model::BuiltIn(Shape::Station) {
        (position * TRUSS.0 / reach.max(TRUSS.1) - Vector::z() * 0.075, 0.85)
    } else {
        (position * TRUSS.0 / reach, 1.2)
    })
}

/// The drawn position and size of a captured load. A point mass adds no inertia about the line to it, which gives its
/// axis.
fn captured_load(context: &DrawContext) -> Option<(Vector, f64)> {
    let added = inertia::principal_axes(&(context.setup.body.inertia - context.run.scene.setup.body.inertia))?;
    let least = added.eigenvalues.min();
    let most = added.eigenvalues.max();
    let line: Vector = added.eigenvectors.column(added.eigenvalues.imin()).into_owned();
    let side = line[line.iamax()].signum();
    (most > 0.0 && least.abs() < 1e-3 * most).then_some((line * side * 0.42, 1.8))
}

/// The controller's name, under its sphere.
pub fn caption(pen: &mut Pen, context: &DrawContext, spacecraft: &DrawnSpacecraft) {
    let below: Rotation = pen.eye_attitude();
    let name = format!("{} {}", spacecraft.symbol.glyph, context.setup.controllers[spacecraft.index].title);
    pen.bold_label(name, below * -Vector::y(), spacecraft.colour);
}
