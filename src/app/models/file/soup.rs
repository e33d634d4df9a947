//! Collects triangles from any file format, batched by material.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::{MOST_TRIANGLES, ModelError, lumps};
use crate::app::models::{PbrMaterial, Hull, Part, REACH};

/// Each material costs a draw call. Any beyond this many are replaced by the last.
const MOST_FINISHES: usize = 256;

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
    pub finish: PbrMaterial,
}

#[derive(Default)]
pub struct TriangleSoup {
    /// Unindexed: three vertices for each triangle.
    batches: Vec<(PbrMaterial, Vertices)>,
    triangles: usize,
}

impl TriangleSoup {
    pub fn add(&mut self, submesh: &Submesh, pose: Mat4) -> Result<(), ModelError> {
        self.triangles += submesh.triangles.len();
        if self.triangles > MOST_TRIANGLES {
            return Err(ModelError::TooManyTriangles);
        }
        let given = &submesh.vertices;
        let batch = self.batch(&submesh.finish);
        let turn = Mat3::from_mat4(pose).inverse().transpose();
        for triangle in &submesh.triangles {
            let placed = triangle.map(|index| Some(pose.transform_point3(*given.positions.get(index)?)));
            let [Some(a), Some(b), Some(c)] = placed else {
                return Err(ModelError::damaged("a triangle refers to a vertex that does not exist"));
            };
            let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
            batch.positions.extend([a, b, c]);
            for &index in triangle {
                batch.normals.push(given.normals.get(index).map_or(flat, |normal| (turn * *normal).normalize_or(flat)));
                batch.colours.push((given.colours.get(index).unwrap_or(&Vec4::ONE) * submesh.colour).with_w(1.0));
                batch.uvs.push(given.uvs.get(index).copied().filter(|uv| uv.is_finite()).unwrap_or_default());
            }
        }
        Ok(())
    }

    fn batch(&mut self, finish: &PbrMaterial) -> &mut Vertices {
        let known = self.batches.iter().position(|(other, _)| other == finish);
        if known.is_none() && self.batches.len() < MOST_FINISHES {
            self.batches.push((finish.clone(), Vertices::default()));
        }
        let last = self.batches.len() - 1;
        &mut self.batches[known.unwrap_or(last)].1
    }

    fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.batches.iter().flat_map(|(_, vertices)| vertices.positions.iter().copied())
    }

    pub fn into_hull(mut self) -> Result<Hull, ModelError> {
        let low = self.positions().reduce(Vec3::min).ok_or(ModelError::Empty)?;
        let centre = low.midpoint(self.positions().fold(low, Vec3::max));
        let scale = REACH / self.positions().map(|vertex| vertex.distance(centre)).fold(0.0, f32::max);
        if !scale.is_normal() || !self.positions().all(Vec3::is_finite) {
            return Err(ModelError::Sizeless);
        }
        self.batches.retain(|(_, vertices)| !vertices.positions.is_empty());
        for vertex in self.batches.iter_mut().flat_map(|(_, vertices)| &mut vertices.positions) {
            *vertex = (*vertex - centre) * scale;
        }
        let mut lumps = lumps::of(self.batches.iter().flat_map(|(_, vertices)| vertices.positions.as_chunks().0));
        let part = |(finish, vertices): (PbrMaterial, Vertices)| {
            let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
                .with_inserted_indices(Indices::U32((0..vertices.positions.len() as u32).collect()))
                .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vertices.positions)
                .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vertices.normals)
                .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vertices.colours)
                .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vertices.uvs);
            Part { mesh, finish, lumps: std::mem::take(&mut lumps), bends_at: None }
        };
        Ok(Hull { parts: self.batches.into_iter().map(part).collect(), ..Hull::default() })
    }
}
