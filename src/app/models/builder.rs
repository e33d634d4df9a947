//! Models from blocks, tubes and panels, gathered into one mesh.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::{Hull, Part};

pub const GOLD: Srgba = Srgba::rgb(0.86, 0.63, 0.20);
pub const WHITE: Srgba = Srgba::rgb(0.90, 0.91, 0.93);
pub const SILVER: Srgba = Srgba::rgb(0.68, 0.71, 0.76);
pub const STEEL: Srgba = Srgba::rgb(0.40, 0.43, 0.49);
pub const BLACK: Srgba = Srgba::rgb(0.07, 0.08, 0.11);
pub const CELL: Srgba = Srgba::rgb(0.13, 0.22, 0.55);
pub const COPPER: Srgba = Srgba::rgb(0.66, 0.38, 0.15);

/// Only pieces at least this thick are outlined in a ghost.
const OUTLINED: f32 = 0.07;

#[derive(Default)]
pub struct Builder {
    mesh: Option<Mesh>,
    edges: Vec<[Vec3; 2]>,
    /// Applied to all that is added.
    pub placing: Transform,
    /// Of the solar arrays, if they are to bend.
    strips: Option<Vec<Part>>,
}

impl Builder {
    pub fn new(flexes: bool) -> Self {
        Self { strips: flexes.then(Vec::new), ..Self::default() }
    }

    pub fn into_mesh(self) -> Mesh {
        self.mesh.expect("a model has a piece")
    }

    pub fn finish(self, aims: bool) -> Hull {
        let rigid = self.mesh.map(|mesh| Part { mesh, texture: None, bends_at: None });
        Hull { parts: rigid.into_iter().chain(self.strips.into_iter().flatten()).collect(), edges: self.edges, aims }
    }

    fn add(&mut self, piece: impl Into<Mesh>, pose: Transform, colour: Srgba) {
        let piece: Mesh = piece.into();
        let colours = vec![LinearRgba::from(colour).to_f32_array(); piece.count_vertices()];
        let piece = piece.transformed_by(self.placing * pose).with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours);
        match &mut self.mesh {
            Some(mesh) => mesh.merge(&piece).expect("Bevy's primitives all have the same attributes"),
            None => self.mesh = Some(piece),
        }
    }

    fn outline(&mut self, from: Vec3, to: Vec3) {
        self.edges.push([from, to].map(|point| self.placing.transform_point(point)));
    }

    pub fn block(&mut self, size: Vec3, centre: Vec3, colour: Srgba) {
        self.add(Cuboid::from_size(size), Transform::from_translation(centre), colour);
        if size.min_element() >= OUTLINED {
            self.outline_block(size, centre);
        }
    }

    pub fn outline_block(&mut self, size: Vec3, centre: Vec3) {
        for axis in 0..3 {
            let [along, u, v] = [0, 1, 2].map(|turn| 0.5 * size * Vec3::AXES[(axis + turn) % 3]);
            for corner in [u + v, u - v, v - u, -u - v] {
                self.outline(centre + corner - along, centre + corner + along);
            }
        }
    }

    pub fn tube(&mut self, radius: f32, from: Vec3, to: Vec3, colour: Srgba) {
        self.taper([radius; 2], from, to, colour);
    }

    pub fn taper(&mut self, [radius_bottom, radius_top]: [f32; 2], from: Vec3, to: Vec3, colour: Srgba) {
        let rotation = Quat::from_rotation_arc(Vec3::Y, (to - from).normalize());
        let sides = if radius_bottom.max(radius_top) > 0.02 { 28 } else { 8 };
        let shape = ConicalFrustum { radius_top, radius_bottom, height: from.distance(to) }.mesh().resolution(sides);
        self.add(shape, Transform::from_translation(from.midpoint(to)).with_rotation(rotation), colour);
        if radius_bottom.min(radius_top) >= OUTLINED / 2.0 && from.distance(to) >= OUTLINED {
            let spoke = |k: u8| rotation * Quat::from_rotation_y(TAU * f32::from(k) / 16.0) * Vec3::X;
            for k in 0..16 {
                self.outline(from + radius_bottom * spoke(k), from + radius_bottom * spoke(k + 1));
                self.outline(to + radius_top * spoke(k), to + radius_top * spoke(k + 1));
                if k % 4 == 0 {
                    self.outline(from + radius_bottom * spoke(k), to + radius_top * spoke(k));
                }
            }
        }
    }

    pub fn ball(&mut self, radius: f32, centre: Vec3, colour: Srgba) {
        self.add(Sphere::new(radius).mesh().uv(20, 12), Transform::from_translation(centre), colour);
    }

    /// A framed sheet of cells, on both faces. Its thinnest side is its thickness.
    pub fn panel(&mut self, size: Vec3, centre: Vec3, cells: UVec3, colour: Srgba) {
        self.block(size, centre, SILVER);
        self.outline_block(size, centre);
        let pitch = size / cells.as_vec3();
        let mut cell = pitch - 0.007;
        cell[size.min_position()] = size.min_element() + 0.003;
        for index in 0..cells.element_product() {
            let place = UVec3::new(index % cells.x, index / cells.x % cells.y, index / (cells.x * cells.y));
            self.block(cell, centre - 0.5 * size + pitch * (place.as_vec3() + 0.5), colour);
        }
    }

    /// A panel that may bend. Then each row of cells along the axis `outwards` is a part of its own.
    pub fn array(&mut self, size: Vec3, centre: Vec3, cells: UVec3, outwards: usize, colour: Srgba) {
        let Some(strips) = &mut self.strips else { return self.panel(size, centre, cells, colour) };
        let (mut strip_size, mut strip_cells) = (size, cells);
        (strip_size[outwards], strip_cells[outwards]) = (size[outwards] / cells[outwards] as f32, 1);
        for row in 0..cells[outwards] {
            let middle =
                centre + Vec3::AXES[outwards] * (strip_size[outwards] * (row as f32 + 0.5) - 0.5 * size[outwards]);
            let mut strip = Self { placing: self.placing, ..Self::default() };
            strip.panel(strip_size, middle, strip_cells, colour);
            strips.push(Part {
                mesh: strip.into_mesh(),
                texture: None,
                bends_at: Some(self.placing.transform_point(middle)),
            });
        }
    }

    /// Round the z axis.
    pub fn ring(&mut self, radius: f32, thickness: f32, colour: Srgba) {
        let shape =
            Torus { major_radius: radius, minor_radius: thickness }.mesh().major_resolution(36).minor_resolution(8);
        self.add(shape, Transform::from_rotation(Quat::from_rotation_x(TAU / 4.0)), colour);
    }

    /// An antenna on a mast from `root`, facing along the mast.
    pub fn dish(&mut self, radius: f32, root: Vec3, hub: Vec3) {
        let out = (hub - root).normalize() * radius;
        self.tube(0.008, root, hub, STEEL);
        self.taper([0.15 * radius, radius], hub, hub + 0.35 * out, WHITE);
        self.tube(0.004, hub, hub + 0.9 * out, STEEL);
        self.ball(0.12 * radius, hub + 0.9 * out, STEEL);
    }

    /// A baffle with a dark opening at `to`.
    pub fn lens(&mut self, radius: f32, from: Vec3, to: Vec3, colour: Srgba) {
        self.tube(radius, from, to, colour);
        self.tube(0.85 * radius, to, to + (to - from).normalize() * 0.002, BLACK);
    }
}
