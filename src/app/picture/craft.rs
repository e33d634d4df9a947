//! The craft itself, solid or as a ghost, with what it carries.

use super::{Flyer, Form, Moment, Paint, Pen, Weight};
use crate::attitude::{Rotation, Vector, inertia, turn_between};
use crate::scene::{Model, Shape};

/// How far along the station's truss a payload can be drawn, and how far that is on the real one, m.
const TRUSS: (f64, f64) = (0.58, 45.0);

pub fn draw(pen: &mut Pen, moment: &Moment, flyer: &Flyer, is_solid: bool) {
    let (hull, attitude) = (&moment.lab.hull, flyer.now.state.attitude);
    let mounted = if hull.aims { attitude * turn_between(&Vector::z(), &moment.setup.boresight) } else { attitude };
    // A ghost is a little smaller, so that it vanishes inside a solid craft of the same attitude.
    let (paint, scale) = if is_solid {
        (Paint::Natural, 1.0)
    } else {
        (Paint::Ghost(flyer.colour.gamma_multiply(moment.palette.veil(0.045))), 0.985)
    };
    for part in 0..hull.parts.len() {
        pen.solid(Form::Hull(part), Vector::zeros(), mounted, Vector::repeat(scale), paint);
    }
    if !is_solid {
        for edge in &hull.edges {
            let ends = edge.map(|end| mounted * Vector::from(end.as_dvec3().to_array()) * scale);
            pen.line(ends, flyer.colour.gamma_multiply(0.6), Weight::Fine);
        }
    }
    for (place, size) in payload(moment).into_iter().chain(captured_load(moment)) {
        pen.solid(Form::Cargo, attitude * place, attitude, Vector::repeat(scale * size), paint);
    }
}

/// Its place and size. A model has no scale, so the whole travel is fitted to it.
fn payload(moment: &Moment) -> Option<(Vector, f64)> {
    let payload = moment.setup.body.payload.as_ref()?;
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
