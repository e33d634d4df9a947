//! The built-in spacecraft models. Each has an orange mark on its front, +x, and its instrument or head on top, +z.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::builder::Builder;
use super::material::{
    AMBER_CELLS, BLACK, BLUE_CELLS, COPPER, GOLD, GOLD_FOIL, LENS, ORANGE, SILVER, SILVER_FOIL, STEEL, WHITE,
};
use super::{Hull, MODEL_RADIUS, Part};
use crate::attitude::{Matrix, inertia};

const SIDES: [f32; 2] = [-1.0, 1.0];

fn z(height: f32) -> Vec3 {
    Vec3::Z * height
}

pub fn satellite(is_flexible: bool) -> Hull {
    let mut model = Builder::new(is_flexible);
    model.block(vec3(0.27, 0.27, 0.34), Vec3::ZERO, GOLD_FOIL);
    model.plate(vec3(0.29, 0.29, 0.014), z(0.17), WHITE);
    model.plate(vec3(0.29, 0.29, 0.014), z(-0.17), STEEL);
    // On top, a telescope and two star trackers.
    model.tube(0.092, z(0.177), z(0.215), SILVER_FOIL);
    model.baffle(0.08, z(0.21), z(0.35), WHITE);
    model.band(0.085, z(0.315), z(0.335), STEEL);
    // Below, an adapter ring and an engine.
    model.band(0.105, z(-0.205), z(-0.177), SILVER);
    model.nozzle(0.06, z(-0.177), z(-0.3));
    // In front, an antenna and a stripe; behind, a radiator.
    model.dish(0.105, vec3(0.135, 0.0, -0.06), vec3(0.185, 0.0, -0.055));
    model.plate(vec3(0.008, 0.25, 0.055), vec3(0.137, 0.0, 0.122), ORANGE);
    model.plate(vec3(0.006, 0.22, 0.27), vec3(-0.137, 0.0, 0.0), STEEL);
    model.cells(vec3(0.012, 0.21, 0.26), vec3(-0.138, 0.0, 0.0), uvec3(1, 1, 7), WHITE);
    for side in SIDES {
        let y = Vec3::Y * side;
        model.baffle(0.021, vec3(-0.1, 0.1 * side, 0.17), vec3(-0.13, 0.125 * side, 0.25), STEEL);
        model.tube(0.003, vec3(0.125, 0.125 * side, 0.17), vec3(0.14, 0.14 * side, 0.3), SILVER);
        model.tube(0.034, 0.135 * y, 0.158 * y, SILVER);
        model.plate(vec3(0.09, 0.02, 0.06), 0.14 * y + vec3(-0.05, 0.0, -0.11), SILVER_FOIL);
        for end in SIDES {
            model.plate(vec3(0.014, 0.014, 0.33), vec3(0.133 * end, 0.133 * side, 0.0), SILVER);
            model.tube(0.008, 0.15 * y, 0.238 * y + Vec3::X * 0.085 * end, STEEL);
            // A hinge would be left behind by a wing that bends.
            if !is_flexible {
                model.plate(vec3(0.02, 0.022, 0.012), 0.4525 * y + Vec3::X * 0.085 * end, STEEL);
            }
        }
        for reach in [0.34, 0.565] {
            model.solar_array(vec3(0.27, 0.215, 0.008), reach * y, uvec3(5, 3, 1), 1, BLUE_CELLS);
        }
    }
    model.finish(true)
}

/// A 3U CubeSat with four solar wings at its tail.
pub fn cubesat(is_flexible: bool) -> Hull {
    let mut model = Builder::new(is_flexible);
    model.block(vec3(0.21, 0.21, 0.66), z(0.08), BLACK);
    model.plate(vec3(0.19, 0.19, 0.01), z(0.41), GOLD_FOIL);
    model.plate(vec3(0.19, 0.19, 0.01), z(-0.25), SILVER);
    model.baffle(0.07, z(0.41), z(0.49), SILVER);
    // In front, an orange unit with a patch antenna and a star tracker.
    model.plate(vec3(0.006, 0.17, 0.195), vec3(0.106, 0.0, 0.295), ORANGE);
    model.plate(vec3(0.006, 0.075, 0.075), vec3(0.111, 0.0, 0.255), WHITE);
    model.baffle(0.024, vec3(0.105, 0.0, 0.345), vec3(0.14, 0.0, 0.345), STEEL);
    for quarter in 0..4u8 {
        model.transform = Transform::from_rotation(Quat::from_rotation_z(FRAC_PI_2 * f32::from(quarter)));
        model.plate(vec3(0.022, 0.022, 0.7), vec3(0.1, 0.1, 0.08), SILVER);
        for unit in &[0.295, 0.08, -0.135][usize::from(quarter == 0)..] {
            let size = vec3(0.004, 0.17, 0.195);
            let centre = vec3(0.106, 0.0, *unit);
            model.plate(size, centre, GOLD);
            model.cells(size, centre, uvec3(1, 1, 2), BLUE_CELLS);
        }
        model.tube(0.008, vec3(0.115, -0.07, -0.255), vec3(0.115, 0.07, -0.255), STEEL);
        model.solar_array(vec3(0.5, 0.19, 0.008), vec3(0.37, 0.0, -0.255), uvec3(6, 2, 1), 0, BLUE_CELLS);
        model.tube(0.003, vec3(0.09, 0.09, 0.4), vec3(0.27, 0.27, 0.46), GOLD);
    }
    model.finish(true)
}

pub fn telescope(is_flexible: bool) -> Hull {
    let mut model = Builder::new(is_flexible);
    model.tube(0.17, z(-0.46), z(-0.1), SILVER_FOIL);
    model.band(0.178, z(-0.21), z(-0.11), GOLD_FOIL);
    model.band(0.174, z(-0.462), z(-0.44), STEEL);
    model.taper([0.17, 0.125], z(-0.1), z(-0.05), SILVER);
    model.baffle(0.125, z(-0.05), z(0.48), WHITE);
    for ring in [0.12, 0.3, 0.465] {
        model.band(0.129, z(ring), z(ring + 0.012), STEEL);
    }
    model.tube(0.12, z(-0.475), z(-0.46), STEEL);
    // The aperture door, open at the back.
    model.tube(0.12, vec3(-0.152, 0.0, 0.597), vec3(-0.168, 0.0, 0.593), SILVER);
    // In front, a hatch and three star trackers.
    model.plate(vec3(0.03, 0.11, 0.11), vec3(0.162, 0.0, -0.29), ORANGE);
    for across in [-0.055, 0.0, 0.055] {
        model.baffle(0.019, vec3(0.14, across, -0.395), vec3(0.2, 1.2 * across, -0.395), STEEL);
    }
    for side in SIDES {
        model.tube(0.009, Vec3::ZERO, vec3(0.0, 0.38 * side, 0.0), STEEL);
        model.solar_array(vec3(0.008, 0.19, 0.62), vec3(0.0, 0.37 * side, 0.0), uvec3(1, 3, 9), 2, BLUE_CELLS);
        model.dish(0.06, vec3(0.12 * side, 0.0, 0.05), vec3(0.36 * side, 0.0, 0.05));
        model.tube(0.004, vec3(0.12, 0.05 * side, 0.13), vec3(0.12, 0.05 * side, 0.42), ORANGE);
    }
    model.finish(true)
}

/// A small free-flying robot that holds a captured payload in its arms, along +x.
pub fn retriever() -> Hull {
    let mut model = Builder::default();
    let body = vec3(-0.34, 0.0, -0.09);
    model.block(vec3(0.24, 0.32, 0.34), body, WHITE);
    model.plate(vec3(0.1, 0.335, 0.355), body - Vec3::X * 0.045, SILVER_FOIL);
    model.plate(vec3(0.035, 0.326, 0.346), body + Vec3::X * 0.085, ORANGE);
    model.plate(vec3(0.006, 0.27, 0.29), body - Vec3::X * 0.122, SILVER);
    model.cells(vec3(0.006, 0.26, 0.28), body - Vec3::X * 0.123, uvec3(1, 4, 3), BLUE_CELLS);
    let head = body + vec3(0.05, 0.0, 0.25);
    model.tube(0.025, head - z(0.09), head, STEEL);
    model.block(vec3(0.1, 0.16, 0.075), head, WHITE);
    model.plate(vec3(0.004, 0.145, 0.06), head + Vec3::X * 0.05, LENS);
    model.dish(0.07, body + vec3(-0.08, 0.0, -0.17), body + vec3(-0.11, 0.0, -0.23));
    let tail = vec3(-0.03, 0.0, -0.005);
    let nose = vec3(0.5, 0.0, 0.135);
    for side in SIDES {
        let y = Vec3::Y * side;
        model.baffle(0.023, head + 0.042 * y + Vec3::X * 0.04, head + 0.042 * y + Vec3::X * 0.08, STEEL);
        model.ball(0.062, body + 0.175 * y + vec3(-0.03, 0.0, -0.06), SILVER);
        for end in SIDES {
            let pod = body + 0.165 * y + vec3(-0.1, 0.0, 0.175 * end);
            model.plate(Vec3::splat(0.05), pod, SILVER);
            for out in [y, z(end), -Vec3::X] {
                model.nozzle(0.018, pod + 0.025 * out, pod + 0.06 * out);
            }
        }
        let shoulder = body + 0.18 * y + vec3(0.06, 0.0, 0.09);
        let wrist = tail.lerp(nose, 0.36) + 0.185 * y;
        let joints = [shoulder, vec3(-0.07, 0.31 * side, -0.03), wrist];
        for limb in joints.windows(2) {
            model.tube(0.023, limb[0], limb[1], WHITE);
        }
        for joint in joints {
            model.ball(0.036, joint, STEEL);
        }
        model.tube(0.045, wrist - 0.02 * y, wrist - 0.05 * y, BLACK);
    }
    let along = |fraction: f32| tail.lerp(nose, fraction);
    model.tube(0.14, tail, nose, GOLD_FOIL);
    model.taper([0.07, 0.14], along(-0.12), tail, COPPER);
    model.taper([0.14, 0.07], nose, along(1.12), ORANGE);
    model.baffle(0.05, along(1.12), along(1.21), SILVER);
    for band in [0.0, 0.33, 0.66, 0.96] {
        model.band(0.146, along(band), along(band + 0.04), SILVER);
    }
    model.finish(false)
}

/// The uniform block that has this inertia. Adjacent faces have different colours.
pub fn block(inertia: &Matrix) -> Hull {
    let mut model = Builder::default();
    let Some(principal) = inertia::principal_axes(inertia) else { return model.finish(false) };
    // I₁ ∝ b² + c², so a² ∝ I₂ + I₃ − I₁.
    let moments = principal.eigenvalues / principal.eigenvalues.sum();
    let sides = Vec3::from_array(moments.map(|fraction| (1.0 - 2.0 * fraction).max(1e-3).sqrt() as f32).into());
    let size = sides.normalize() * 1.8 * MODEL_RADIUS;
    let [first, second] = [0, 1].map(|k| Vec3::from_array(principal.eigenvectors.column(k).into_owned().cast().into()));
    model.transform =
        Transform::from_rotation(Quat::from_mat3(&Mat3::from_cols(first, second, first.cross(second))).normalize());
    model.block(size, Vec3::ZERO, STEEL);
    for (axis, faces) in [[GOLD_FOIL, ORANGE], [SILVER_FOIL, WHITE], [AMBER_CELLS, BLUE_CELLS]].into_iter().enumerate()
    {
        let mut face = size - 0.1 * size.min_element();
        face[axis] = 0.004;
        let mut tiles = UVec3::splat(if axis == 2 { 6 } else { 1 });
        tiles[axis] = 1;
        for (side, swatch) in SIDES.into_iter().zip(faces) {
            let centre = 0.5 * side * size * Vec3::AXES[axis];
            model.plate(face, centre, WHITE);
            model.cells(face, centre, tiles, swatch);
        }
    }
    model.finish(false)
}

/// Flexible solar wings, for a model that has no arrays of its own to bend.
pub fn wings() -> Vec<Part> {
    let mut model = Builder::new(true);
    for side in SIDES {
        model.solar_array(vec3(0.2, 0.8, 0.008), vec3(0.0, 0.5 * side, 0.0), uvec3(3, 10, 1), 1, BLUE_CELLS);
    }
    model.finish(false).parts
}

/// The box that stands for a moving or captured payload.
pub fn payload() -> Mesh {
    let mut model = Builder::default();
    model.block(Vec3::splat(0.11), Vec3::ZERO, ORANGE);
    for end in SIDES {
        model.block(vec3(0.118, 0.014, 0.118), Vec3::Y * 0.035 * end, WHITE);
    }
    model.into_mesh()
}
