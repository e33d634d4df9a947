//! Approximates a model by a few convex pieces for its outline: one for the triangles in each cell of a grid.

use std::collections::BTreeMap;

use bevy::math::{Vec3, ivec3};

use crate::app::models::{ConvexPiece, MODEL_RADIUS};

/// Odd, so that a thin part through the middle lies in one layer.
const CELLS_ACROSS: f32 = 5.0;
/// Each piece keeps its extreme vertices in the directions of a cube's faces, edges and corners.
const DIRECTIONS: usize = 27;

pub fn of<'a>(triangles: impl Iterator<Item = &'a [Vec3; 3]>) -> Vec<ConvexPiece> {
    let directions: [Vec3; DIRECTIONS] =
        std::array::from_fn(|k| (ivec3(k as i32, k as i32 / 3, k as i32 / 9) % 3 - 1).as_vec3());
    let mut cells = BTreeMap::new();
    for triangle in triangles {
        let middle = triangle.iter().sum::<Vec3>() / 3.0;
        let cell = (middle / MODEL_RADIUS * 0.5 * CELLS_ACROSS).round().as_ivec3().to_array();
        let farthest = cells.entry(cell).or_insert([triangle[0]; DIRECTIONS]);
        for (extreme, direction) in farthest.iter_mut().zip(directions) {
            for corner in triangle {
                if (corner - *extreme).dot(direction) > 0.0 {
                    *extreme = *corner;
                }
            }
        }
    }
    cells.into_values().map(Vec::from).collect()
}
