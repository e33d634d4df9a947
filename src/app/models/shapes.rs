//! The two primitive meshes that all models are built from. Their UVs are lengths, so foil has the same scale on all.

use std::f32::consts::TAU;

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

/// The length over which a texture repeats.
const TILE: f32 = 0.3;
/// The cosine of the crease angle. A profile that bends by less is shaded smoothly.
const CREASE: f32 = 0.68;

pub fn cuboid(size: Vec3) -> Mesh {
    let mesh = Mesh::from(Cuboid::from_size(size));
    let values_of = |attribute| mesh.attribute(attribute).and_then(|values| values.as_float3()).unwrap_or_default();
    let uv_of = |(point, normal): (&[f32; 3], &[f32; 3])| {
        let axis = Vec3::from(*normal).abs().max_position();
        vec2(point[(axis + 1) % 3], point[(axis + 2) % 3] + point[axis]) / TILE
    };
    let uvs: Vec<_> =
        values_of(Mesh::ATTRIBUTE_POSITION).iter().zip(values_of(Mesh::ATTRIBUTE_NORMAL)).map(uv_of).collect();
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
}

/// A surface of revolution about z. Each profile point is a radius and a height, and the outside is on the profile's
/// right.
pub fn lathe(profile: &[Vec2], sides: u32) -> Mesh {
    let outwards: Vec<_> = profile.windows(2).map(|ends| -(ends[1] - ends[0]).normalize_or_zero().perp()).collect();
    let circumference = TAU * profile.iter().map(|point| point.x).fold(0.0, f32::max);
    let mut positions = Vec::new();
    let mut normals = Vec::new();
    let mut uvs = Vec::new();
    let mut indices = Vec::new();
    let mut length = 0.0;
    for (band, ends) in profile.windows(2).enumerate() {
        let shaded = |neighbour: usize| {
            let smooth = outwards.get(neighbour).filter(|other| other.dot(outwards[band]) > CREASE);
            (outwards[band] + smooth.copied().unwrap_or_default()).normalize_or_zero()
        };
        let lengths = [length, length + ends[0].distance(ends[1])];
        let first = positions.len() as u32;
        for side in 0..=sides {
            let fraction = side as f32 / sides as f32;
            let revolve = |point: Vec2| (point.x * Vec2::from_angle(TAU * fraction)).extend(point.y);
            positions.extend([ends[0], ends[1]].map(revolve));
            normals.extend([band.wrapping_sub(1), band + 1].map(shaded).map(revolve));
            uvs.extend(lengths.map(|along| vec2(fraction * circumference, along) / TILE));
        }
        // A band that meets the axis needs only one triangle to a side.
        let halves = [(ends[0].x, [0, 2, 1]), (ends[1].x, [1, 2, 3])];
        for (_, corners) in halves.into_iter().filter(|(radius, _)| *radius > 0.0) {
            indices.extend((0..sides).flat_map(|side| corners.map(|corner| first + 2 * side + corner)));
        }
        length = lengths[1];
    }
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
        .with_inserted_indices(Indices::U32(indices))
}
