//! A space station: its truss along y, its modules along x, and z towards the Earth.

use bevy::prelude::*;

use super::Hull;
use super::builder::Builder;
use super::material::{AMBER_CELLS, GOLD_FOIL, LENS, ORANGE, SILVER, SILVER_FOIL, STEEL, WHITE};

const BAYS: u8 = 22;
const HALF_LENGTH: f32 = 0.7;
const HALF_WIDTH: f32 = 0.024;

pub fn station(is_flexible: bool) -> Hull {
    let mut model = Builder::new(is_flexible);
    truss(&mut model);
    let below = 0.078;
    model.tube(0.03, Vec3::ZERO, Vec3::Z * below, SILVER);
    for side in [-1.0, 1.0] {
        let at = |x: f32| vec3(x, 0.062 * side, below);
        model.tube(0.045, at(-0.15), at(0.15), if side > 0.0 { SILVER_FOIL } else { WHITE });
        for end in [-1.0, 1.0] {
            model.taper([0.045, 0.025], at(0.15 * end), at(0.17 * end), SILVER);
            model.ball(0.04, at(0.2 * end), SILVER);
            model.band(0.047, at(0.05 * end), at(0.058 * end), STEEL);
            model.tube(0.022, at(0.2 * end), vec3(0.2 * end, 0.0, below), SILVER);
            for station in [0.5, 0.64] {
                let root = Vec3::Y * station * side;
                model.tube(0.006, root, root + Vec3::X * 0.44 * end, SILVER);
                model.solar_array(vec3(0.38, 0.11, 0.005), root + Vec3::X * 0.25 * end, uvec3(9, 2, 1), 0, AMBER_CELLS);
            }
        }
        model.tube(0.04, at(0.23), at(0.36 + 0.03 * side), if side > 0.0 { WHITE } else { GOLD_FOIL });
        model.taper([0.04, 0.018], at(0.36 + 0.03 * side), at(0.41 + 0.03 * side), ORANGE);
        model.plate(vec3(0.07, 0.08, 0.03), vec3(0.0, 0.33 * side, -0.035), GOLD_FOIL);
        model.panel(vec3(0.25, 0.005, 0.1), vec3(-0.16, 0.27 * side, 0.0), uvec3(5, 1, 1), WHITE);
        model.tube(0.04, Vec3::Y * 0.4 * side, Vec3::Y * 0.425 * side, WHITE);
    }
    model.ball(0.026, vec3(0.2, 0.062, below + 0.035), LENS);
    model.dish(0.04, vec3(0.0, -0.17, 0.0), vec3(0.0, -0.17, -0.1));
    model.finish(false)
}

fn truss(model: &mut Builder) {
    let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0)].map(|(x, z)| vec3(x, 0.0, z) * HALF_WIDTH);
    let node = |bay: u8, corner: usize| {
        corners[corner % 4] + Vec3::Y * HALF_LENGTH * (2.0 * f32::from(bay) / f32::from(BAYS) - 1.0)
    };
    for corner in 0..4 {
        model.tube(0.005, node(0, corner), node(BAYS, corner), WHITE);
        for bay in 0..BAYS {
            let zigzag = usize::from(bay % 2);
            model.tube(0.0035, node(bay, corner + zigzag), node(bay + 1, corner + 1 - zigzag), SILVER);
        }
    }
    model.plate(vec3(HALF_WIDTH, 2.0 * HALF_LENGTH, HALF_WIDTH), Vec3::ZERO, STEEL);
    model.outline_block(2.0 * vec3(HALF_WIDTH, HALF_LENGTH, HALF_WIDTH), Vec3::ZERO);
}
