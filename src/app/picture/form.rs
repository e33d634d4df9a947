//! The shapes that solids can have.

use std::f32::consts::PI;

use bevy::prelude::*;

use crate::app::models::{self, Finish, Hull, turned};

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
    /// A rod with gaps.
    Dashes,
    Dots,
    /// Its point is at z = 1.
    Spike,
    /// Open, with its point at the origin.
    Cone,
    Ball,
}

/// So many pieces, each of which fills this share of its room.
fn broken_rod(pieces: u8, filled: f32) -> Mesh {
    let piece = |index: u8| {
        let [from, to] = [1.0 - filled, 1.0].map(|share| (f32::from(index) + share) / f32::from(pieces));
        [vec2(0.0, from), vec2(1.0, from), vec2(1.0, to), vec2(0.0, to)]
    };
    turned(&(0..pieces).flat_map(piece).collect::<Vec<_>>(), 6)
}

impl Form {
    pub fn mesh(self, hull: &Hull) -> Mesh {
        match self {
            Self::Hull(part) => hull.parts[part].mesh.clone(),
            Self::Cargo => models::cargo(),
            Self::Wheel => models::devices::wheel(),
            Self::Gimbal => models::devices::gimbal(),
            Self::Coil => models::devices::coil(),
            Self::Damper => models::devices::damper(),
            Self::Pods => models::devices::pods(),
            Self::Rod => turned(&[Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y], 10),
            Self::Dashes => broken_rod(9, 0.62),
            Self::Dots => broken_rod(24, 0.36),
            Self::Spike => turned(&[Vec2::ZERO, Vec2::X, Vec2::Y], 16),
            Self::Cone => turned(&[Vec2::ZERO, Vec2::ONE], 72),
            Self::Ball => {
                let point = |step: u8| Vec2::from_angle(PI * (f32::from(step) / 8.0 - 0.5));
                turned(&(0..=8).map(point).collect::<Vec<_>>(), 14)
            }
        }
    }

    /// Where it has its own colours.
    pub fn finish(self, hull: &Hull) -> Finish {
        if let Self::Hull(part) = self { hull.parts[part].finish.clone() } else { Finish::SATIN }
    }
}
