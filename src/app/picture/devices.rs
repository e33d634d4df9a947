//! Draws thruster plumes, and the devices that the cutaway overlay reveals inside a transparent hull: reaction wheels,
//! CMGs, magnetorquers and dampers. None is to scale.

use std::f64::consts::FRAC_PI_2;

use egui::Color32;

use super::pen::circle;
use super::{DrawContext, DrawnSpacecraft, LineWeight, MeshKind, Paint, Pen};
use crate::app::models::devices::{NOZZLE_LENGTH, POD_POSITION, corners};
use crate::attitude::{Rotation, Vector, rotation_between};
use crate::plant::device::{Health, Primitive};

/// The distance from the spacecraft's centre to a wheel's.
const MOUNT_DISTANCE: f64 = 0.32;
/// The distance from the centre to the farthest of the thrusters that a scene places.
const THRUSTER_DISTANCE: f64 = 0.55;
const MAX_WHEEL_RADIUS: f64 = 0.17;
/// The largest drawn deflection of a solar array's tip, rad.
const MAX_BEND: f64 = 0.6;
const FLAME: Color32 = Color32::from_rgb(255, 176, 72);

/// Whether the spacecraft has internal devices for a cutaway to show.
pub fn has_internal_devices(spacecraft: &DrawnSpacecraft) -> bool {
    spacecraft.hardware.primitives.iter().any(|primitive| {
        !matches!(primitive, Primitive::Thrusters { .. } | Primitive::Thruster { .. } | Primitive::Flexure { .. })
    })
}

/// The drawn deflection of the solar arrays, summed over the flexible modes: a rotation vector in body axes.
pub fn array_deflection(context: &DrawContext, spacecraft: &DrawnSpacecraft) -> Vector {
    let deflections = spacecraft
        .hardware
        .primitives
        .iter()
        .map(|primitive| if let Primitive::Flexure { rotation } = primitive { *rotation } else { Vector::zeros() });
    (deflections.sum::<Vector>() * context.lab.view.settings.exaggeration).cap_magnitude(MAX_BEND)
}

/// Draws the devices. `cutaway_scale` is the hull's scale if it is transparent; otherwise only thrusters are drawn.
pub fn draw(
    pen: &mut Pen,
    context: &DrawContext,
    spacecraft: &DrawnSpacecraft,
    hull_attitude: Rotation,
    cutaway_scale: Option<f64>,
) {
    let attitude = spacecraft.sample.state.attitude;
    let primitives = &spacecraft.hardware.primitives;
    let axes: Vec<_> = primitives
        .iter()
        .filter_map(|primitive| if let Primitive::Wheel { axis, .. } = primitive { Some(*axis) } else { None })
        .collect();
    // The wheels are shifted against the mean of their spin axes, to centre the cluster in the hull.
    let mean_axis = axes.iter().sum::<Vector>() / axes.len() as f64;
    let mut painter = DevicePainter { pen, context, attitude };
    let mut wheel_count = 0;
    for primitive in primitives {
        match *primitive {
            Primitive::Thrusters { fractions } => {
                painter.thrusters(hull_attitude, cutaway_scale.unwrap_or(1.0), fractions)
            }
            Primitive::Thruster { number, position, plume, duty_cycle, health } => {
                let mount = position * THRUSTER_DISTANCE * cutaway_scale.unwrap_or(1.0);
                painter.thruster(number, mount, plume, duty_cycle, health)
            }
            _ if cutaway_scale.is_none() => {}
            Primitive::Wheel { number, axis, rotation, health } => {
                // Wheels that share an axis are stacked along it.
                let stacked = axes[..wheel_count].iter().filter(|other| other.angle(&axis) < 0.4).count();
                let position = axis * (MOUNT_DISTANCE + 0.07 * stacked as f64) - 0.7 * MOUNT_DISTANCE * mean_axis;
                painter.wheel(position, axis, rotation, wheel_radius(&axes));
                painter.label_wheel(number, position, axis, wheel_radius(&axes), health);
                wheel_count += 1;
            }
            Primitive::Gimbal { number, axis, spin_axis, rotation, health } => {
                painter.gimbal(number, axis, spin_axis, rotation, health)
            }
            Primitive::Magnetorquers { fractions } => painter.magnetorquers(fractions),
            Primitive::Damper { rotation } => {
                let radius = if primitives.len() == 1 { 0.16 } else { 0.09 };
                painter.part(MeshKind::Damper, Vector::zeros(), Rotation::from_scaled_axis(rotation), radius);
            }
            Primitive::Flexure { .. } => {}
        }
    }
}

/// The largest radius at which wheels on these axes clear one another.
fn wheel_radius(axes: &[Vector]) -> f64 {
    let angles = axes.iter().flat_map(|a| axes.iter().map(move |b| a.angle(b))).filter(|angle| *angle >= 0.4);
    (0.85 * MOUNT_DISTANCE * (0.5 * angles.fold(FRAC_PI_2, f64::min)).tan()).min(MAX_WHEEL_RADIUS)
}

/// Draws devices whose positions are in body axes.
struct DevicePainter<'a, 'p> {
    pen: &'a mut Pen<'p>,
    context: &'a DrawContext<'a>,
    attitude: Rotation,
}

impl DevicePainter<'_, '_> {
    /// Draws a mesh at a position and an orientation in body axes.
    fn part(&mut self, mesh_kind: MeshKind, position: Vector, orientation: Rotation, size: f64) {
        self.pen.solid(
            mesh_kind,
            self.attitude * position,
            self.attitude * orientation,
            Vector::repeat(size),
            Paint::OwnMaterial,
        );
    }

    fn wheel(&mut self, position: Vector, axis: Vector, rotation: f64, radius: f64) {
        let orientation = rotation_between(&Vector::z(), &axis) * Rotation::from_scaled_axis(Vector::z() * rotation);
        self.part(MeshKind::Wheel, position, orientation, radius);
    }

    /// A unit's number in its own colour, or with its fault in the colour of danger.
    fn numbered_label(&self, number: usize, health: Health, colour: Color32) -> (String, Color32) {
        match health.fault_label() {
            Some(fault) => (format!("{number} {fault}"), self.context.palette.danger),
            None => (number.to_string(), colour),
        }
    }

    /// Labels a wheel with its number, and rings it in the colour of its curve and gauge.
    fn label_wheel(&mut self, number: Option<usize>, position: Vector, axis: Vector, radius: f64, health: Health) {
        let (Some(number), palette, attitude) = (number, self.context.palette, self.attitude) else { return };
        let (text, colour) = self.numbered_label(number, health, palette.series_colour(number - 1));
        let weight = if health == Health::Nominal { LineWeight::Normal } else { LineWeight::Bold };
        self.pen.line(circle(&axis, FRAC_PI_2).map(|rim| attitude * (position + rim * radius * 1.1)), colour, weight);
        self.pen.label(
            text,
            attitude * (position + position.try_normalize(0.0).unwrap_or(axis) * 0.9 * radius),
            colour,
        );
    }

    fn gimbal(&mut self, number: usize, axis: Vector, spin_axis: Vector, rotation: f64, health: Health) {
        const RADIUS: f64 = 0.145;
        // The CMG pyramid leans towards z, so it is lowered to centre it.
        let position = (axis - Vector::z() * axis.z).try_normalize(1e-6).unwrap_or(spin_axis) * MOUNT_DISTANCE;
        self.part(
            MeshKind::Gimbal,
            position,
            Rotation::from_basis_unchecked(&[axis, spin_axis, axis.cross(&spin_axis)]),
            RADIUS,
        );
        self.wheel(position, spin_axis, rotation, RADIUS);
        self.label_wheel(Some(number), position, spin_axis, RADIUS, Health::Nominal);
        let colour = if health == Health::Nominal {
            self.context.palette.series_colour(number - 1)
        } else {
            self.context.palette.danger
        };
        self.pen.line([position, position + spin_axis * 0.3].map(|end| self.attitude * end), colour, LineWeight::Bold);
    }

    /// Draws the three magnetorquers. Each glows from its middle towards its north pole, in proportion to its dipole.
    fn magnetorquers(&mut self, fractions: Vector) {
        const HALF_LENGTH: f64 = 0.16;
        for (index, fraction) in fractions.iter().enumerate() {
            let axis = Vector::ith(index, 1.0);
            let position = (axis - Vector::repeat(1.0)) * 0.2;
            self.part(MeshKind::Magnetorquer, position, rotation_between(&Vector::z(), &axis), HALF_LENGTH);
            if fraction.abs() > 0.02 {
                let orientation = self.attitude * rotation_between(&Vector::z(), &(axis * fraction.signum()));
                let size = Vector::new(0.018, 0.018, HALF_LENGTH * fraction.abs().min(1.0));
                self.pen.solid(
                    MeshKind::Cylinder,
                    self.attitude * position,
                    orientation,
                    size,
                    Paint::Flat(self.context.palette.axes[index]),
                );
            }
        }
    }

    /// Draws the thruster pods and their plumes. Four nozzles fire to make the couple about each axis.
    fn thrusters(&mut self, hull_attitude: Rotation, scale: f64, fractions: Vector) {
        self.pen.solid(
            MeshKind::ThrusterPods,
            Vector::zeros(),
            hull_attitude,
            Vector::repeat(scale),
            Paint::OwnMaterial,
        );
        let fractions = hull_attitude.inverse() * self.attitude * fractions;
        for (torque_axis, fraction) in fractions.iter().enumerate().filter(|(_, fraction)| fraction.abs() > 1e-6) {
            let thrust_axis = (torque_axis + 1) % 3;
            let arm_axis = (torque_axis + 2) % 3;
            for corner in corners().filter(|corner| f64::from(corner[thrust_axis] * corner[arm_axis]) * fraction > 0.0)
            {
                let out = Vector::ith(thrust_axis, f64::from(corner[thrust_axis]));
                let mouth = (Vector::from((corner * POD_POSITION).as_dvec3().to_array())
                    + out * f64::from(NOZZLE_LENGTH))
                    * scale;
                self.plume(hull_attitude * mouth, hull_attitude * rotation_between(&Vector::z(), &out), *fraction);
            }
        }
    }

    /// Draws one placed thruster on a strut, since the hull is not to scale.
    fn thruster(&mut self, number: usize, mount: Vector, plume: Vector, duty_cycle: f64, health: Health) {
        const LENGTH: f64 = 0.06;
        let (palette, attitude) = (self.context.palette, self.attitude);
        let (text, colour) = self.numbered_label(number, health, palette.muted);
        let mouth = attitude * (mount + LENGTH * plume);
        self.pen.line([Vector::zeros(), attitude * mount], palette.muted, LineWeight::Normal);
        let orientation = attitude * rotation_between(&Vector::z(), &plume);
        let size = Vector::new(0.4, 0.4, 1.0) * LENGTH;
        self.pen.solid(MeshKind::Cone, attitude * mount, orientation, size, Paint::Flat(colour));
        self.pen.label(text, mouth + attitude * plume * LENGTH, colour);
        if duty_cycle > 1e-6 {
            self.plume(mouth, orientation, duty_cycle);
        }
    }

    /// Draws a plume along the z axis of `orientation`, for a fraction of full thrust.
    fn plume(&mut self, mouth: Vector, orientation: Rotation, fraction: f64) {
        let length = 0.14 + 0.2 * fraction.abs().min(1.0).sqrt();
        for (width, paint) in [(0.2, FLAME.gamma_multiply(0.3)), (0.075, FLAME)] {
            let size = Vector::new(width, width, 0.6 + 2.0 * width) * length;
            self.pen.solid(MeshKind::Cone, mouth, orientation, size, Paint::Flat(paint));
        }
    }
}
