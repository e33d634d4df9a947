//! The meshes that a solid can have.

use std::f32::consts::PI;

use bevy::prelude::*;

use crate::app::models::{self, Hull, PbrMaterial, lathe};

/// A solid's mesh. Cylinders and cones have unit radius and run from z = 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MeshKind {
    /// The part of the spacecraft's model that has this index in `Hull::parts`.
    Hull(usize),
    Payload,
    Wheel,
    Gimbal,
    Magnetorquer,
    Damper,
    ThrusterPods,
    Cylinder,
    /// A cylinder with gaps.
    DashedCylinder,
    DottedCylinder,
    /// A closed cone with its apex at z = 1.
    Arrowhead,
    /// An open cone with its apex at the origin.
    Cone,
    Ball,
}

/// A cylinder cut into `pieces` dashes, each of which fills the fraction `filled` of its period.
fn dashed_cylinder(pieces: u8, filled: f32) -> Mesh {
    let piece = |index: u8| {
        let [from, to] = [1.0 - filled, 1.0].map(|fraction| (f32::from(index) + fraction) / f32::from(pieces));
        [vec2(0.0, from), vec2(1.0, from), vec2(1.0, to), vec2(0.0, to)]
    };
    lathe(&(0..pieces).flat_map(piece).collect::<Vec<_>>(), 6)
}

impl MeshKind {
    pub fn mesh(self, hull: &Hull) -> Mesh {
        match self {
            Self::Hull(part) => hull.parts[part].mesh.clone(),
            Self::Payload => models::payload(),
            Self::Wheel => models::devices::wheel(),
            Self::Gimbal => models::devices::gimbal(),
            Self::Magnetorquer => models::devices::magnetorquer(),
            Self::Damper => models::devices::damper(),
            Self::ThrusterPods => models::devices::thruster_pods(),
            Self::Cylinder => lathe(&[Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y], 10),
            Self::DashedCylinder => dashed_cylinder(9, 0.62),
            Self::DottedCylinder => dashed_cylinder(24, 0.36),
            Self::Arrowhead => lathe(&[Vec2::ZERO, Vec2::X, Vec2::Y], 16),
            Self::Cone => lathe(&[Vec2::ZERO, Vec2::ONE], 72),
            Self::Ball => {
                let point = |step: u8| Vec2::from_angle(PI * (f32::from(step) / 8.0 - 0.5));
                lathe(&(0..=8).map(point).collect::<Vec<_>>(), 14)
            }
        }
    }

    /// The material that is used with `Paint::OwnMaterial`.
    pub fn material(self, hull: &Hull) -> PbrMaterial {
        if let Self::Hull(part) = self { hull.parts[part].material.clone() } else { PbrMaterial::SATIN }
    }
}
