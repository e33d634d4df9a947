//! What the craft measures, and where it takes itself to be.

use super::frames::{BODY_AXIS_LENGTH, axes};
use super::pen::circle;
use super::{Flyer, Moment, Pen, Weight};
use crate::attitude::{Rotation, Vector};
use crate::estimation::{KNOWLEDGE, SENSED};
use crate::plant::Sight;
use crate::quantity::Unit;
use crate::scene::Overlay;

/// Of the ring round a measured direction, rad.
const RING: f64 = 0.045;

pub fn draw(pen: &mut Pen, moment: &Moment, lead: &Flyer) {
    let (Some(row), palette) = (lead.track.row_at(moment.time), moment.palette) else { return };
    for (index, sensor) in moment.setup.sensors.vectors.iter().enumerate().filter(|_| moment.shows(Overlay::Measured)) {
        let Some(sensed) = lead.track.vector(&SENSED, 3 * index, row).filter(|it| it.norm() > 0.5) else { continue };
        let colour = match &sensor.sight {
            sight if *sight == Sight::SUN => palette.sun,
            sight if *sight == Sight::FIELD => palette.field,
            _ => palette.text,
        };
        // From the attitude at its row, since the craft may turn far between two.
        let measured = lead.track.samples[row].state.attitude * sensed;
        pen.line(circle(&measured, RING), colour, Weight::Plain);
        pen.line([measured, sensor.sight.direction(&moment.around)], colour, Weight::Fine);
        pen.label(format!("measured {}", sensor.sight.name()), measured, colour);
    }
    let error =
        lead.track.vector(&KNOWLEDGE, 0, row).filter(|_| moment.shows(Overlay::Estimate) && !moment.from_inside);
    let Some(error) = error else { return };
    let estimate = lead.now.state.attitude * Rotation::from_scaled_axis(error);
    let tips: Vec<_> = axes(estimate, BODY_AXIS_LENGTH + 0.06).collect();
    for (axis, tip) in &tips {
        let colour = palette.axes[*axis].lerp_to_gamma(palette.text, 0.45);
        pen.line([Vector::zeros(), *tip], colour, Weight::Fine);
        pen.dot(*tip, 0.016, colour);
    }
    pen.label(format!("estimate, {} off", Unit::ANGLE.show(error.norm())), tips[1].1, palette.text);
}
