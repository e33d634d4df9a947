//! Collects triangles from any file format, batched by material.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::{MAX_TRIANGLES, ModelError, convex_pieces};
use crate::app::models::{Hull, MODEL_RADIUS, Part, PbrMaterial};

/// The most materials in a model, since each costs a draw call. Any further material is replaced by the last.
const MAX_MATERIALS: usize = 256;

/// Vertex attributes. Any but the positions may be empty.
#[derive(Default)]
pub struct Vertices {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub colours: Vec<Vec4>,
    pub uvs: Vec<Vec2>,
}

pub struct Submesh {
    pub vertices: Vertices,
    pub triangles: Vec<[usize; 3]>,
    /// The base colour, in linear RGBA.
    pub colour: Vec4,
    pub material: PbrMaterial,
}

#[derive(Default)]
pub struct TriangleSoup {
    /// Each material with its triangles, as three consecutive vertices for each.
    batches: Vec<(PbrMaterial, Vertices)>,
    triangles: usize,
}

impl TriangleSoup {
    pub fn add(&mut self, submesh: &Submesh, pose: Mat4) -> Result<(), ModelError> {
        self.triangles += submesh.triangles.len();
        if self.triangles > MAX_TRIANGLES {
            return Err(ModelError::TooManyTriangles);
        }
        let source = &submesh.vertices;
        let batch = self.batch(&submesh.material);
        let normal_matrix = Mat3::from_mat4(pose).inverse().transpose();
        for triangle in &submesh.triangles {
            let placed = triangle.map(|index| Some(pose.transform_point3(*source.positions.get(index)?)));
            let [Some(a), Some(b), Some(c)] = placed else {
                return Err(ModelError::damaged("a triangle refers to a vertex that does not exist"));
            };
            let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
            batch.positions.extend([a, b, c]);
            for &index in triangle {
                batch.normals.push(
                    source.normals.get(index).map_or(flat, |normal| (normal_matrix * *normal).normalize_or(flat)),
                );
                batch.colours.push((source.colours.get(index).unwrap_or(&Vec4::ONE) * submesh.colour).with_w(1.0));
                batch.uvs.push(source.uvs.get(index).copied().filter(|uv| uv.is_finite()).unwrap_or_default());
            }
        }
        Ok(())
    }

    fn batch(&mut self, material: &PbrMaterial) -> &mut Vertices {
        let existing = self.batches.iter().position(|(other, _)| other == material);
        if existing.is_none() && self.batches.len() < MAX_MATERIALS {
            self.batches.push((material.clone(), Vertices::default()));
        }
        let last = self.batches.len() - 1;
        &mut self.batches[existing.unwrap_or(last)].1
    }

    fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.batches.iter().flat_map(|(_, vertices)| vertices.positions.iter().copied())
    }

    /// Centres the triangles, scales them to the standard radius, and makes one part for each material.
    pub fn into_hull(mut self) -> Result<Hull, ModelError> {
        let low = self.positions().reduce(Vec3::min).ok_or(ModelError::Empty)?;
        let centre = low.midpoint(self.positions().fold(low, Vec3::max));
        let scale = MODEL_RADIUS / self.positions().map(|vertex| vertex.distance(centre)).fold(0.0, f32::max);
        if !scale.is_normal() || !self.positions().all(Vec3::is_finite) {
            return Err(ModelError::Degenerate);
        }
        self.batches.retain(|(_, vertices)| !vertices.positions.is_empty());
        for vertex in self.batches.iter_mut().flat_map(|(_, vertices)| &mut vertices.positions) {
            *vertex = (*vertex - centre) * scale;
        }
        let mut convex_pieces =
            convex_pieces::of(self.batches.iter().flat_map(|(_, vertices)| vertices.positions.as_chunks().0));
        let part = |(material, vertices): (PbrMaterial, Vertices)| {
            let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
                .with_inserted_indices(Indices::U32((0..vertices.positions.len() as u32).collect()))
                .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vertices.positions)
                .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vertices.normals)
                .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vertices.colours)
                .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vertices.uvs);
            Part { mesh, material, convex_pieces: std::mem::take(&mut convex_pieces), flexible_strip_centre: None }
        };
        Ok(Hull { parts: self.batches.into_iter().map(part).collect(), ..Hull::default() })
    }
}
