//! Meshes of the actuators and the damper. Each is of unit size, and spins about z.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::builder::Builder;
use super::material::{COPPER, GOLD, ORANGE, SILVER, STEEL, WHITE};

/// A corner of the box on which the thruster pods sit, in the spacecraft model's coordinates.
pub const POD_POSITION: Vec3 = vec3(0.165, 0.165, 0.2);
/// The distance from a pod's centre to the mouth of each nozzle.
pub const NOZZLE_LENGTH: f32 = 0.052;

/// A reaction wheel, with one orange weight on its rim to show its spin.
pub fn wheel() -> Mesh {
    let mut model = Builder::default();
    model.ring(0.87, 0.13, WHITE);
    model.tube(0.22, Vec3::Z * -0.22, Vec3::Z * 0.22, GOLD);
    for spoke in 0..3u8 {
        let out = Quat::from_rotation_z(TAU * f32::from(spoke) / 3.0) * Vec3::X;
        model.tube(0.085, Vec3::ZERO, 0.85 * out, if spoke == 0 { ORANGE } else { SILVER });
    }
    model.ball(0.2, Vec3::X * 0.87, ORANGE);
    model.into_mesh()
}

/// A CMG's gimbal, with the gimbal axis on x and the spin axis on y.
pub fn gimbal() -> Mesh {
    let mut model = Builder::default();
    model.ring(1.13, 0.07, COPPER);
    model.tube(0.045, Vec3::Y * -1.13, Vec3::Y * 1.13, STEEL);
    for end in [-1.0, 1.0] {
        model.tube(0.13, Vec3::X * 1.1 * end, Vec3::X * 1.4 * end, STEEL);
    }
    model.into_mesh()
}

/// A magnetorquer: a coil on a core, from z = −1 to 1.
pub fn magnetorquer() -> Mesh {
    let mut model = Builder::default();
    model.tube(0.05, -Vec3::Z, Vec3::Z, STEEL);
    model.tube(0.09, Vec3::Z * -0.8, Vec3::Z * 0.8, COPPER);
    model.into_mesh()
}

pub fn damper() -> Mesh {
    let mut model = Builder::default();
    model.ball(1.0, Vec3::ZERO, SILVER);
    for (rotation, colour) in
        [(Quat::IDENTITY, ORANGE), (Quat::from_rotation_x(TAU / 4.0), GOLD), (Quat::from_rotation_y(TAU / 4.0), STEEL)]
    {
        model.transform = Transform::from_rotation(rotation);
        model.ring(0.98, 0.07, colour);
    }
    model.into_mesh()
}

/// The eight corners of the cube from −1 to 1.
pub fn corners() -> impl Iterator<Item = Vec3> {
    (0..8u8).map(|corner| Vec3::from_array([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 })))
}

/// Thruster pods: three nozzles at each corner, at the hull's scale.
pub fn thruster_pods() -> Mesh {
    let mut model = Builder::default();
    for corner in corners() {
        let pod = corner * POD_POSITION;
        model.tube(0.008, 0.6 * pod, pod, STEEL);
        model.block(Vec3::splat(0.036), pod, WHITE);
        for out in Vec3::AXES.map(|axis| axis * corner) {
            model.nozzle(0.015, pod + 0.018 * out, pod + NOZZLE_LENGTH * out);
        }
    }
    model.into_mesh()
}
