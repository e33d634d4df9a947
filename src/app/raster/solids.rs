//! Rasterises the picture's solids. Spacecraft have simple lighting with no shadows, and overlays are unlit.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bevy::color::ColorToComponents;
use bevy::math::{Vec2, Vec3, Vec3A, Vec4, vec2, vec3a};
use bevy::mesh::{Mesh, VertexAttributeValues};

use super::texture::TextureSampler;
use super::triangle::Triangle;
use super::view::{NEAR, Projection, RowBand, SAMPLES};
use crate::app::models::Hull;
use crate::app::picture::{MeshKind, Paint, Picture};
use crate::app::picture::{transform_of, vec3_from};

const SUNLIGHT: Vec3A = vec3a(0.80, 0.76, 0.68);
const FILL: Vec3A = vec3a(0.30, 0.33, 0.38);
const AMBIENT: Vec3A = vec3a(0.05, 0.06, 0.085);
const TO_FILL: Vec3A = vec3a(-0.45, 0.2, 0.87);

#[derive(Default)]
pub struct Solids {
    hull: Arc<Hull>,
    models: HashMap<MeshKind, Arc<CpuMesh>>,
}

struct CpuMesh {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    colours: Vec<Vec3A>,
    uvs: Vec<Vec2>,
    triangles: Vec<[usize; 3]>,
    texture: Option<TextureSampler>,
}

/// One solid in one picture. Directions are in eye space.
struct Instance {
    model: Arc<CpuMesh>,
    normals: Vec<Vec3A>,
    colour: Vec4,
    is_lit: bool,
    sun: Vec3A,
}

pub struct Face {
    triangle: Triangle,
    inverse_depth: Vec3,
    corners: [usize; 3],
    instance: Arc<Instance>,
}

impl CpuMesh {
    fn of(mesh_kind: MeshKind, hull: &Hull) -> Self {
        let mesh = mesh_kind.mesh(hull);
        let vectors = |attribute| {
            let values = mesh.attribute(attribute).and_then(VertexAttributeValues::as_float3).unwrap_or_default();
            values.iter().copied().map(Vec3::from).collect()
        };
        let colours = match mesh.attribute(Mesh::ATTRIBUTE_COLOR) {
            Some(VertexAttributeValues::Float32x4(colours)) => {
                colours.iter().map(|colour| Vec3A::from_slice(colour)).collect()
            }
            _ => vec![Vec3A::ONE; mesh.count_vertices()],
        };
        let uvs = match mesh.attribute(Mesh::ATTRIBUTE_UV_0) {
            Some(VertexAttributeValues::Float32x2(uvs)) => uvs.iter().copied().map(Vec2::from).collect(),
            _ => vec![Vec2::ZERO; mesh.count_vertices()],
        };
        let indices: Vec<_> = mesh.indices().iter().flat_map(|indices| indices.iter()).collect();
        Self {
            positions: vectors(Mesh::ATTRIBUTE_POSITION),
            normals: vectors(Mesh::ATTRIBUTE_NORMAL),
            colours,
            uvs,
            triangles: indices.as_chunks().0.to_vec(),
            texture: mesh_kind.material(hull).colour_map.map(|map| TextureSampler::new(map.0)),
        }
    }
}

impl Solids {
    pub fn project(&mut self, picture: &Picture, projection: &Projection) -> Vec<Face> {
        if self.hull != picture.hull {
            *self = Self { hull: picture.hull.clone(), models: HashMap::new() };
        }
        let sun = vec3_from(&picture.sky.sun) * f32::from(picture.light.is_sunlit);
        let mut faces = Vec::new();
        for solid in &picture.solids {
            let model = self
                .models
                .entry(solid.mesh_kind)
                .or_insert_with(|| Arc::new(CpuMesh::of(solid.mesh_kind, &self.hull)));
            let pose = projection.eye_from_inertial * transform_of(solid).compute_affine();
            let instance = Arc::new(Instance {
                model: model.clone(),
                // Only uniformly scaled solids are lit, so normals need no inverse transpose.
                normals: model.normals.iter().map(|normal| pose.transform_vector3a((*normal).into())).collect(),
                colour: solid.paint.colour().to_vec4(),
                is_lit: solid.paint == Paint::OwnMaterial,
                sun: projection.eye_from_inertial.transform_vector3a(sun.into()),
            });
            let to_screen = |position: &Vec3| projection.project(pose.transform_point3a((*position).into()));
            let points: Vec<_> = model.positions.iter().map(to_screen).collect();
            faces.extend(model.triangles.iter().filter_map(|corners| {
                let inverse_depth = Vec3::from(corners.map(|corner| points[corner].inverse_depth));
                let is_ahead = inverse_depth.min_element() > 0.0 && inverse_depth.max_element() < NEAR.recip();
                let triangle = Triangle::new(corners.map(|corner| points[corner].position)).filter(|_| is_ahead)?;
                Some(Face { triangle, inverse_depth, corners: *corners, instance: instance.clone() })
            }));
        }
        faces
    }
}

impl Face {
    pub fn rows(&self) -> Range<f32> {
        self.triangle.rows()
    }

    pub fn is_opaque(&self) -> bool {
        self.instance.colour.w >= 1.0
    }

    /// Multisampling: each pixel is shaded once, for all of its samples that pass the depth test.
    pub fn draw(&self, band: &mut RowBand, projection: &Projection) {
        for row in band.rows_in(self.rows()) {
            let spans = SAMPLES.map(|offset| self.triangle.span(row, offset, band.width));
            let filled = spans.iter().filter(|span| !span.is_empty()).cloned();
            for column in filled.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default() {
                let mut radiance = None;
                for ((sample, span), offset) in band.samples(column, row).iter_mut().zip(&spans).zip(SAMPLES) {
                    if !span.contains(&column) {
                        continue;
                    }
                    let position = vec2(column as f32, row as f32) + offset;
                    let weights = self.triangle.weights(position) * self.inverse_depth;
                    let inverse_depth = weights.element_sum();
                    if inverse_depth > sample.inverse_depth {
                        let radiance = *radiance
                            .get_or_insert_with(|| self.shade(weights / inverse_depth, -projection.ray(position)));
                        sample.blend(radiance, self.instance.colour.w);
                        sample.inverse_depth = if self.is_opaque() { inverse_depth } else { sample.inverse_depth };
                    }
                }
            }
        }
    }

    fn shade(&self, weights: Vec3, to_eye: Vec3A) -> Vec3A {
        let instance = &*self.instance;
        let [a, b, c] = self.corners;
        let model = &*instance.model;
        let mut colour = Vec3A::from_vec4(instance.colour);
        if !instance.is_lit {
            return colour;
        }
        let mix = |values: &[Vec3A]| values[a] * weights.x + values[b] * weights.y + values[c] * weights.z;
        colour *= mix(&model.colours);
        if let Some(texture) = &model.texture {
            colour *= texture.at(model.uvs[a] * weights.x + model.uvs[b] * weights.y + model.uvs[c] * weights.z);
        }
        let normal = mix(&instance.normals).normalize_or(to_eye);
        let normal = if normal.dot(to_eye) > -0.2 { normal } else { -normal };
        let diffuse = normal.dot(instance.sun).max(0.0);
        let specular =
            normal.dot((instance.sun + to_eye).normalize_or_zero()).max(0.2).powi(40) * (4.0 * diffuse).min(1.0);
        let rim = (1.0 - normal.dot(to_eye).clamp(0.0, 1.0)).powi(4);
        let irradiance =
            AMBIENT + SUNLIGHT * diffuse + FILL * (1.5 - 0.5 * instance.sun.length()) * normal.dot(TO_FILL).max(0.0);
        colour * irradiance + specular * (0.12 + 0.35 * colour) + rim * vec3a(0.02, 0.035, 0.07)
    }
}
