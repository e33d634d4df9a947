//! The shapes that solids can have.

use std::f32::consts::FRAC_PI_2;

use bevy::mesh::{ConeAnchor, CylinderAnchor};
use bevy::prelude::*;

use crate::app::models::{self, Hull};

/// The plain shapes are of unit radius, and run from z = 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Hull(usize),
    Cargo,
    Wheel,
    Gimbal,
    Coil,
    Damper,
    Pods,
    Rod,
    /// Its point is at z = 1.
    Spike,
    /// Open, with its point at the origin.
    Cone,
    Ball,
}

impl Form {
    pub fn mesh(self, hull: &Hull) -> Mesh {
        let y_to_z = Quat::from_rotation_x(FRAC_PI_2);
        match self {
            Self::Hull(part) => hull.parts[part].mesh.clone(),
            Self::Cargo => models::cargo().parts.swap_remove(0).mesh,
            Self::Wheel => models::devices::wheel(),
            Self::Gimbal => models::devices::gimbal(),
            Self::Coil => models::devices::coil(),
            Self::Damper => models::devices::damper(),
            Self::Pods => models::devices::pods(),
            Self::Rod => {
                Cylinder::new(1.0, 1.0).mesh().resolution(12).anchor(CylinderAnchor::Bottom).build().rotated_by(y_to_z)
            }
            Self::Spike => {
                Cone::new(1.0, 1.0).mesh().resolution(20).anchor(ConeAnchor::Base).build().rotated_by(y_to_z)
            }
            Self::Ball => Sphere::new(1.0).mesh().uv(16, 10),
            Self::Cone => {
                let tube = Cylinder::new(1.0, 1.0).mesh().resolution(72).anchor(CylinderAnchor::Bottom).without_caps();
                let tube = tube.build().rotated_by(y_to_z);
                let points =
                    tube.attribute(Mesh::ATTRIBUTE_POSITION).and_then(|points| points.as_float3()).unwrap_or_default();
                let pinched: Vec<_> = points.iter().map(|&[x, y, z]| [x * z, y * z, z]).collect();
                tube.with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, pinched)
            }
        }
    }
}
