//! The craft itself, solid or as a ghost, with what it carries.

use super::{Flyer, Form, Moment, Paint, Pen, Weight, devices};
use crate::app::models::REACH;
use crate::attitude::{Rotation, Vector, inertia, turn_between};
use crate::scene::{Model, Overlay, Shape};

/// How far along the station's truss a payload can be drawn, and how far that is on the real one, m.
const TRUSS: (f64, f64) = (0.58, 45.0);
/// A hull of glass is drawn larger, to have room for its devices.
const CUT_AWAY_SCALE: f64 = 1.4;
/// How far from the centre an array starts to bend.
const ROOT: f64 = 0.22;

/// It is solid if it is the `lead`, and otherwise a ghost.
pub fn draw(pen: &mut Pen, moment: &Moment, flyer: &Flyer, lead: &Flyer) {
    let (is_solid, sees_inside) =
        (flyer.index == lead.index, moment.shows(Overlay::Cutaway) && devices::are_inside(lead));
    let (hull, attitude) = (&moment.lab.hull, flyer.now.state.attitude);
    let mounted = if hull.aims { attitude * turn_between(&Vector::z(), &moment.setup.boresight) } else { attitude };
    let is_cut_away = is_solid && sees_inside;
    let tint = if is_cut_away { moment.palette.muted } else { flyer.colour };
    let glass = Paint::Ghost(tint.gamma_multiply(moment.palette.veil(if sees_inside { 0.008 } else { 0.045 })));
    // A ghost is a little smaller, so that it vanishes inside a solid craft of the same attitude.
    let (paint, scale) = if is_solid { (Paint::Natural, 1.0) } else { (glass, 0.985) };
    let hull_scale = if is_cut_away { CUT_AWAY_SCALE } else { scale };
    let bend = mounted.inverse() * attitude * devices::bend(moment, flyer);
    for (index, part) in hull.parts.iter().enumerate() {
        let middle = part.bends_at.map(|middle| Vector::from(middle.as_dvec3().to_array()) * hull_scale);
        let (shift, turn) = middle.map_or_else(Default::default, |middle| bent(&middle, &bend));
        let paint = if is_cut_away && middle.is_none() { glass } else { paint };
        pen.solid(Form::Hull(index), mounted * shift, mounted * turn, Vector::repeat(hull_scale), paint);
    }
    if is_cut_away || !is_solid {
        for edge in &hull.edges {
            let ends = edge.map(|end| mounted * Vector::from(end.as_dvec3().to_array()) * hull_scale);
            pen.line(ends, tint.gamma_multiply(if sees_inside { 0.4 } else { 0.6 }), Weight::Fine);
        }
    }
    if is_solid {
        devices::draw(pen, moment, flyer, mounted, is_cut_away.then_some(CUT_AWAY_SCALE));
    }
    for (place, size) in payload(moment).into_iter().chain(captured_load(moment)) {
        pen.solid(Form::Cargo, attitude * place, attitude, Vector::repeat(scale * size), paint);
    }
}

/// The shift and the turn of the strip with this middle, on a cantilever whose tip has moved by `bend`.
fn bent(middle: &Vector, bend: &Vector) -> (Vector, Rotation) {
    let out = ((middle.norm() - ROOT) / (f64::from(REACH) - ROOT)).clamp(0.0, 1.2);
    let root = middle.cap_magnitude(ROOT);
    // An arc's chord turns half as far as its tangent.
    let (chord, tangent) = (Rotation::from_scaled_axis(bend * out), Rotation::from_scaled_axis(2.0 * bend * out));
    (root + chord * (middle - root) - tangent * middle, tangent)
}

/// Its place and size. A model has no scale, so the whole travel is fitted to it.
fn payload(moment: &Moment) -> Option<(Vector, f64)> {
    let payload = moment.setup.payload()?;
    let (reach, position) = (payload.from.norm().max(payload.to.norm()).max(1e-9), payload.position(moment.time));
    Some(if moment.setup.model == Model::BuiltIn(Shape::Station) {
        (position * TRUSS.0 / reach.max(TRUSS.1) - Vector::z() * 0.075, 0.85)
    } else {
        (position * TRUSS.0 / reach, 1.2)
    })
}

/// A point mass adds no inertia about the line to it, which tells where a captured one lies.
fn captured_load(moment: &Moment) -> Option<(Vector, f64)> {
    let added = inertia::principal_axes(&(moment.setup.body.inertia - moment.run.scene.setup.body.inertia))?;
    let (least, most) = (added.eigenvalues.min(), added.eigenvalues.max());
    let line: Vector = added.eigenvectors.column(added.eigenvalues.imin()).into_owned();
    let side = line[line.iamax()].signum();
    (most > 0.0 && least.abs() < 1e-3 * most).then_some((line * side * 0.42, 1.8))
}

/// The controller's name, under its sphere.
pub fn caption(pen: &mut Pen, moment: &Moment, flyer: &Flyer) {
    let below: Rotation = pen.eye_attitude();
    pen.bold_label(&moment.setup.controllers[flyer.index].title, below * -Vector::y(), flyer.colour);
}
