//! The built-in craft.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::builder::{BLACK, Builder, CELL, COPPER, GOLD, SILVER, STEEL, WHITE};
use super::{Hull, Part, REACH};
use crate::attitude::{Matrix, inertia};

const SIDES: [f32; 2] = [-1.0, 1.0];

fn z(height: f32) -> Vec3 {
    Vec3::Z * height
}

pub fn satellite(flexes: bool) -> Hull {
    let mut model = Builder::new(flexes);
    model.block(vec3(0.27, 0.27, 0.34), Vec3::ZERO, GOLD);
    for deck in SIDES {
        model.block(vec3(0.29, 0.29, 0.014), z(0.17 * deck), SILVER);
    }
    model.lens(0.08, z(0.17), z(0.33), WHITE);
    model.tube(0.086, z(0.29), z(0.305), STEEL);
    model.lens(0.022, vec3(0.1, 0.1, 0.17), vec3(0.125, 0.125, 0.25), STEEL);
    model.tube(0.1, z(-0.17), z(-0.2), STEEL);
    model.taper([0.02, 0.06], z(-0.2), z(-0.3), BLACK);
    model.dish(0.1, vec3(0.135, 0.0, -0.05), vec3(0.2, 0.0, -0.03));
    model.block(vec3(0.008, 0.2, 0.24), vec3(-0.138, 0.0, 0.0), WHITE);
    for side in SIDES {
        model.tube(0.011, vec3(0.0, 0.13 * side, 0.0), vec3(0.0, 0.24 * side, 0.0), STEEL);
        model.tube(0.035, vec3(0.0, 0.135 * side, 0.0), vec3(0.0, 0.155 * side, 0.0), SILVER);
        for reach in [0.34, 0.565] {
            model.array(vec3(0.27, 0.215, 0.008), vec3(0.0, reach * side, 0.0), uvec3(4, 3, 1), 1, CELL);
        }
    }
    model.finish(true)
}

/// Three units long, with four wings at its tail.
pub fn cubesat(flexes: bool) -> Hull {
    let mut model = Builder::new(flexes);
    model.block(vec3(0.21, 0.21, 0.66), z(0.08), STEEL);
    model.block(vec3(0.19, 0.19, 0.01), z(0.41), GOLD);
    model.lens(0.07, z(0.41), z(0.47), SILVER);
    for quarter in 0..4u8 {
        model.placing = Transform::from_rotation(Quat::from_rotation_z(FRAC_PI_2 * f32::from(quarter)));
        model.block(vec3(0.022, 0.022, 0.7), vec3(0.1, 0.1, 0.08), WHITE);
        for unit in [-0.135, 0.08, 0.295] {
            model.panel(vec3(0.004, 0.17, 0.195), vec3(0.106, 0.0, unit), uvec3(1, 1, 2), CELL);
        }
        model.array(vec3(0.5, 0.19, 0.008), vec3(0.37, 0.0, -0.255), uvec3(6, 2, 1), 0, CELL);
        model.tube(0.003, vec3(0.09, 0.09, 0.4), vec3(0.27, 0.27, 0.46), GOLD);
    }
    model.finish(true)
}

pub fn telescope(flexes: bool) -> Hull {
    let mut model = Builder::new(flexes);
    model.tube(0.17, z(-0.46), z(-0.1), SILVER);
    model.tube(0.178, z(-0.2), z(-0.11), GOLD);
    model.taper([0.17, 0.125], z(-0.1), z(-0.05), SILVER);
    model.lens(0.125, z(-0.05), z(0.48), WHITE);
    for ring in [0.12, 0.3, 0.465] {
        model.tube(0.129, z(ring), z(ring + 0.012), STEEL);
    }
    model.tube(0.12, z(-0.475), z(-0.46), STEEL);
    // The aperture door, open.
    model.tube(0.12, vec3(-0.158, 0.0, 0.595), vec3(-0.166, 0.0, 0.593), SILVER);
    for side in SIDES {
        model.tube(0.009, Vec3::ZERO, vec3(0.0, 0.38 * side, 0.0), STEEL);
        model.array(vec3(0.008, 0.19, 0.62), vec3(0.0, 0.37 * side, 0.0), uvec3(1, 2, 8), 2, CELL);
        model.dish(0.06, vec3(0.12 * side, 0.0, 0.05), vec3(0.36 * side, 0.0, 0.05));
    }
    model.finish(true)
}

/// A small free flyer, with a load in its arms along +x.
pub fn retriever() -> Hull {
    let mut model = Builder::default();
    let body = vec3(-0.34, 0.0, -0.09);
    model.block(vec3(0.24, 0.32, 0.34), body, WHITE);
    model.block(vec3(0.05, 0.33, 0.35), body + vec3(-0.04, 0.0, 0.0), STEEL);
    model.panel(vec3(0.006, 0.26, 0.28), body - Vec3::X * 0.122, uvec3(1, 3, 3), CELL);
    let head = body + vec3(0.05, 0.0, 0.25);
    model.tube(0.025, head - z(0.09), head, STEEL);
    model.block(vec3(0.1, 0.16, 0.075), head, WHITE);
    model.dish(0.06, body + vec3(-0.08, 0.0, -0.17), body + vec3(-0.11, 0.0, -0.24));
    let (tail, nose) = (vec3(-0.03, 0.0, -0.005), vec3(0.5, 0.0, 0.135));
    for side in SIDES {
        let y = Vec3::Y * side;
        model.lens(0.024, head + 0.042 * y, head + 0.042 * y + Vec3::X * 0.07, STEEL);
        model.ball(0.062, body + 0.175 * y + vec3(-0.03, 0.0, -0.07), SILVER);
        for end in SIDES {
            let pod = body + 0.165 * y + vec3(-0.1, 0.0, 0.175 * end);
            model.block(Vec3::splat(0.05), pod, SILVER);
            for out in [y, z(end), -Vec3::X] {
                model.taper([0.007, 0.018], pod + 0.025 * out, pod + 0.058 * out, BLACK);
            }
        }
        let joints = [
            body + 0.18 * y + vec3(0.06, 0.0, 0.09),
            vec3(-0.07, 0.31 * side, -0.03),
            tail.lerp(nose, 0.36) + 0.185 * y,
        ];
        for limb in joints.windows(2) {
            model.tube(0.023, limb[0], limb[1], WHITE);
        }
        for joint in joints {
            model.ball(0.036, joint, STEEL);
        }
        model.tube(0.045, joints[2] - 0.02 * y, joints[2] - 0.05 * y, BLACK);
    }
    let along = |share: f32| tail.lerp(nose, share);
    model.tube(0.14, tail, nose, GOLD);
    model.taper([0.07, 0.14], along(-0.12), tail, COPPER);
    model.taper([0.14, 0.07], nose, along(1.12), COPPER);
    model.lens(0.05, along(1.12), along(1.19), SILVER);
    for band in [0.0, 0.33, 0.66, 0.96] {
        model.tube(0.146, along(band), along(band + 0.04), SILVER);
    }
    model.finish(false)
}

/// The solid block that has this inertia. Each pair of faces has its own shade.
pub fn block(inertia: &Matrix) -> Hull {
    let mut model = Builder::default();
    let Some(principal) = inertia::principal_axes(inertia) else { return model.finish(false) };
    // I₁ ∝ b² + c², so a² ∝ I₂ + I₃ − I₁.
    let moments = principal.eigenvalues / principal.eigenvalues.sum();
    let sides = Vec3::from_array(moments.map(|share| (1.0 - 2.0 * share).max(1e-3).sqrt() as f32).into());
    let size = sides.normalize() * 1.8 * REACH;
    let [first, second] = [0, 1].map(|k| Vec3::from_array(principal.eigenvectors.column(k).into_owned().cast().into()));
    model.placing =
        Transform::from_rotation(Quat::from_mat3(&Mat3::from_cols(first, second, first.cross(second))).normalize());
    model.block(size, Vec3::ZERO, STEEL);
    for (axis, shades) in [[GOLD, COPPER], [WHITE, SILVER], [CELL, WHITE]].into_iter().enumerate() {
        let mut face = size - 0.1 * size.min_element();
        face[axis] = 0.004;
        for (side, shade) in SIDES.into_iter().zip(shades) {
            model.block(face, 0.5 * side * size * Vec3::AXES[axis], shade);
        }
    }
    model.finish(false)
}

/// For a model with no arrays of its own to bend.
pub fn wings() -> Vec<Part> {
    let mut model = Builder::new(true);
    for side in SIDES {
        model.array(vec3(0.2, 0.8, 0.008), vec3(0.0, 0.5 * side, 0.0), uvec3(3, 10, 1), 1, CELL);
    }
    model.finish(false).parts
}

/// A payload, or a load that was captured.
pub fn cargo() -> Hull {
    let mut model = Builder::default();
    model.block(Vec3::splat(0.11), Vec3::ZERO, Srgba::rgb(0.95, 0.42, 0.12));
    for end in SIDES {
        model.block(vec3(0.118, 0.014, 0.118), Vec3::Y * 0.035 * end, WHITE);
    }
    model.finish(false)
}
