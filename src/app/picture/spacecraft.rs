//! Draws a spacecraft: solid with its devices and payload, or as an outline, called a ghost.

use bevy::math::Vec3;
use nalgebra::{Isometry3, Point3};

use super::{DrawContext, DrawnSpacecraft, LineWeight, MeshKind, Paint, Pen, devices};
use crate::app::models::{MODEL_RADIUS, Part};
use crate::attitude::{Rotation, Vector, inertia, rotation_between};
use crate::scene::{BuiltInModel, Model, Overlay};

/// The largest payload offset along the space station model's truss: first as drawn, then in metres.
const TRUSS: (f64, f64) = (0.58, 45.0);
/// In the cutaway overlay the hull is transparent, and is enlarged by this factor, to make room for its devices.
const CUTAWAY_SCALE: f64 = 1.4;
/// The distance from the centre at which a solar array starts to bend.
const ARRAY_ROOT: f64 = 0.22;
/// With more spacecraft than this, ghosts show only their silhouettes.
const MAX_GHOSTS_WITH_CONTOURS: usize = 3;

/// The 3D model's attitude: the body's, after any rotation that aligns the model's instrument with the boresight.
fn hull_attitude(context: &DrawContext, spacecraft: &DrawnSpacecraft) -> Rotation {
    let alignment = if context.lab.hull.aligns_with_boresight {
        rotation_between(&Vector::z(), &context.setup.boresight)
    } else {
        Rotation::identity()
    };
    spacecraft.sample.state.attitude * alignment
}

/// Each part of the hull, with its pose.
fn parts<'a>(
    context: &'a DrawContext,
    spacecraft: &DrawnSpacecraft,
    scale: f64,
) -> impl Iterator<Item = (&'a Part, Isometry3<f64>)> {
    let hull_attitude = hull_attitude(context, spacecraft);
    let array_deflection =
        hull_attitude.inverse() * spacecraft.sample.state.attitude * devices::array_deflection(context, spacecraft);
    context.lab.hull.parts.iter().map(move |part| {
        let (translation, rotation) = part
            .flexible_strip_centre
            .map_or_else(Default::default, |centre| bent_strip_pose(&(vector_from(centre) * scale), &array_deflection));
        (part, Isometry3::from_parts((hull_attitude * translation).into(), hull_attitude * rotation))
    })
}

fn vector_from(vector: Vec3) -> Vector {
    vector.as_dvec3().to_array().into()
}

/// Draws the hull, with its devices and any payload.
pub fn draw_solid(pen: &mut Pen, context: &DrawContext, spacecraft: &DrawnSpacecraft) {
    let attitude = spacecraft.sample.state.attitude;
    let hull_attitude = hull_attitude(context, spacecraft);
    let cutaway_scale =
        (context.shows(Overlay::Cutaway) && devices::has_internal_devices(spacecraft)).then_some(CUTAWAY_SCALE);
    let scale = cutaway_scale.unwrap_or(1.0);
    let colour = context.palette.muted;
    let translucent = Paint::translucent(colour, context.palette.themed_opacity(0.008));
    for (index, (part, pose)) in parts(context, spacecraft, scale).enumerate() {
        let paint = if cutaway_scale.is_some() && part.flexible_strip_centre.is_none() {
            translucent
        } else {
            Paint::OwnMaterial
        };
        pen.solid(MeshKind::Hull(index), pose.translation.vector, pose.rotation, Vector::repeat(scale), paint);
    }
    for edge in context.lab.hull.edges.iter().filter(|_| cutaway_scale.is_some()) {
        pen.line(
            edge.map(|end| hull_attitude * vector_from(end) * scale),
            colour.gamma_multiply(0.4),
            LineWeight::Fine,
        );
    }
    devices::draw(pen, context, spacecraft, hull_attitude, cutaway_scale);
    for (position, size) in payload(context).into_iter().chain(captured_payload(context)) {
        pen.solid(MeshKind::Payload, attitude * position, attitude, Vector::repeat(size), Paint::OwnMaterial);
    }
}

/// Draws the spacecraft's outline behind the solid one. `spacecraft_count` spacecraft share this attitude sphere.
pub fn draw_ghost(pen: &mut Pen, context: &DrawContext, spacecraft: &DrawnSpacecraft, spacecraft_count: usize) {
    let convex_pieces = parts(context, spacecraft, 1.0).flat_map(|(part, pose)| {
        let placed = move |corner: &Vec3| (pose * Point3::from(vector_from(*corner))).coords;
        part.convex_pieces.iter().map(move |convex_piece| convex_piece.iter().map(placed))
    });
    let has_contours = context.lab.hull.has_exact_pieces && spacecraft_count <= MAX_GHOSTS_WITH_CONTOURS;
    let inner = has_contours.then(|| spacecraft.colour.gamma_multiply(context.palette.themed_opacity(0.3)));
    pen.outline(convex_pieces, spacecraft.colour.gamma_multiply(0.9), inner);
}

/// The translation and rotation of the array strip centred at `middle`, on a cantilever whose tip is deflected by
/// `bend`.
fn bent_strip_pose(middle: &Vector, array_deflection: &Vector) -> (Vector, Rotation) {
    let span_fraction = ((middle.norm() - ARRAY_ROOT) / (f64::from(MODEL_RADIUS) - ARRAY_ROOT)).clamp(0.0, 1.2);
    let root = middle.cap_magnitude(ARRAY_ROOT);
    // An arc's chord turns half as far as its tangent.
    let chord = Rotation::from_scaled_axis(array_deflection * span_fraction);
    let tangent = Rotation::from_scaled_axis(2.0 * array_deflection * span_fraction);
    (root + chord * (middle - root) - tangent * middle, tangent)
}

/// The payload's drawn position and size. A model has no physical scale, so the payload's whole travel is fitted to it.
fn payload(context: &DrawContext) -> Option<(Vector, f64)> {
    let payload = context.setup.payload()?;
    let reach = payload.from.norm().max(payload.to.norm()).max(1e-9);
    let position = payload.position(context.time);
    Some(if context.setup.model == Model::BuiltIn(BuiltInModel::Station) {
        (position * TRUSS.0 / reach.max(TRUSS.1) - Vector::z() * 0.075, 0.85)
    } else {
        (position * TRUSS.0 / reach, 1.2)
    })
}

/// The drawn position and size of a payload that an event has attached. Its direction is the principal axis of the
/// added inertia whose moment is zero, since a point mass adds no inertia about the line to it.
fn captured_payload(context: &DrawContext) -> Option<(Vector, f64)> {
    let added = inertia::principal_axes(&(context.setup.body.inertia - context.run.scene.setup.body.inertia))?;
    let min_moment = added.eigenvalues.min();
    let max_moment = added.eigenvalues.max();
    let line: Vector = added.eigenvectors.column(added.eigenvalues.imin()).into_owned();
    let side = line[line.iamax()].signum();
    (max_moment > 0.0 && min_moment.abs() < 1e-3 * max_moment).then_some((line * side * 0.42, 1.8))
}

/// Writes the controller's title under its attitude sphere.
pub fn draw_caption(pen: &mut Pen, context: &DrawContext, spacecraft: &DrawnSpacecraft) {
    let eye_attitude: Rotation = pen.eye_attitude();
    let name = format!("{} {}", spacecraft.symbol.glyph, context.setup.controllers[spacecraft.index].title);
    pen.bold_label(name, eye_attitude * -Vector::y(), spacecraft.colour);
}
