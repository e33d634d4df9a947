//! Builds models from blocks, tubes and panels, merged into one mesh for each kind of material.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;

use super::devices::corners;
use super::material::{BLACK, LENS, MaterialKind, SILVER, STEEL, Swatch, WHITE};
use super::{ConvexPiece, Hull, Part, shapes};

/// The least thickness of a piece that is part of the wireframe in the cutaway overlay.
const MIN_EDGED_THICKNESS: f32 = 0.07;
/// The least thickness and length of a piece that appears in the outline of an unselected spacecraft.
const MIN_OUTLINED_SIZE: [f32; 2] = [0.016, 0.09];

#[derive(Default)]
pub struct Builder {
    meshes: Vec<(MaterialKind, Mesh)>,
    convex_pieces: Vec<ConvexPiece>,
    edges: Vec<[Vec3; 2]>,
    /// The transform applied to every piece that is added.
    pub transform: Transform,
    /// The strips of the solar arrays, if they are flexible.
    strips: Option<Vec<Part>>,
}

fn merge(mesh: &mut Mesh, piece: &Mesh) {
    mesh.merge(piece).expect("all pieces have the same attributes");
}

/// A transform at `from` whose z axis points to `to`.
fn looking_along(from: Vec3, to: Vec3) -> Transform {
    Transform::from_translation(from).with_rotation(Quat::from_rotation_arc(Vec3::Z, (to - from).normalize()))
}

fn circle_points(radius: f32, height: f32, sides: u8) -> impl Iterator<Item = Vec3> {
    (0..sides).map(move |side| (radius * Vec2::from_angle(TAU * f32::from(side) / f32::from(sides))).extend(height))
}

impl Builder {
    pub fn new(is_flexible: bool) -> Self {
        Self { strips: is_flexible.then(Vec::new), ..Self::default() }
    }

    /// Merges everything into one mesh, for an object with a single material.
    pub fn into_mesh(self) -> Mesh {
        let mut meshes = self.meshes.into_iter().map(|(_, mesh)| mesh);
        let mut merged = meshes.next().expect("a model has a piece");
        meshes.for_each(|mesh| merge(&mut merged, &mesh));
        merged
    }

    pub fn finish(mut self, aligns_with_boresight: bool) -> Hull {
        let strips = self.strips.take().into_iter().flatten();
        let edges = std::mem::take(&mut self.edges);
        Hull {
            parts: self.into_parts(None).chain(strips).collect(),
            edges,
            aligns_with_boresight,
            has_exact_pieces: true,
        }
    }

    fn into_parts(mut self, flexible_strip_centre: Option<Vec3>) -> impl Iterator<Item = Part> {
        self.meshes.into_iter().map(move |(kind, mesh)| Part {
            mesh,
            material: kind.material(),
            convex_pieces: std::mem::take(&mut self.convex_pieces),
            flexible_strip_centre,
        })
    }

    fn add(&mut self, piece: Mesh, pose: Transform, swatch: Swatch) {
        let colours = vec![LinearRgba::from(swatch.colour).to_f32_array(); piece.count_vertices()];
        let piece = piece.transformed_by(self.transform * pose).with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours);
        match self.meshes.iter_mut().find(|(kind, _)| *kind == swatch.kind) {
            Some((_, mesh)) => merge(mesh, &piece),
            None => self.meshes.push((swatch.kind, piece)),
        }
    }

    fn convex_piece(&mut self, pose: Transform, corners: impl Iterator<Item = Vec3>) {
        let pose = self.transform * pose;
        self.convex_pieces.push(corners.map(|corner| pose.transform_point(corner)).collect());
    }

    fn edge(&mut self, pose: Transform, ends: [Vec3; 2]) {
        self.edges.push(ends.map(|end| (self.transform * pose).transform_point(end)));
    }

    /// Adds a cuboid that is too small to appear in the outline or the wireframe.
    pub fn plate(&mut self, size: Vec3, centre: Vec3, swatch: Swatch) {
        self.add(shapes::cuboid(size), Transform::from_translation(centre), swatch);
    }

    /// Adds a cuboid to the mesh, the outline and the wireframe.
    pub fn block(&mut self, size: Vec3, centre: Vec3, swatch: Swatch) {
        self.plate(size, centre, swatch);
        self.outline_block(size, centre);
    }

    /// Adds a block to the outline and the cutaway wireframe, with no mesh.
    pub fn outline_block(&mut self, size: Vec3, centre: Vec3) {
        let pose = Transform::from_translation(centre);
        self.convex_piece(pose, corners().map(|corner| 0.5 * size * corner));
        for axis in 0..3 {
            let [along, u, v] = [0, 1, 2].map(|turn| 0.5 * size * Vec3::AXES[(axis + turn) % 3]);
            for corner in [u + v, u - v, v - u, -u - v] {
                self.edge(pose, [corner - along, corner + along]);
            }
        }
    }

    /// Adds a surface of revolution about the axis from `from` to `to`. Each profile point is a radius and a distance
    /// along it.
    pub fn lathe(&mut self, profile: &[Vec2], from: Vec3, to: Vec3, swatch: Swatch) {
        let sides = match profile.iter().map(|point| point.x).fold(0.0, f32::max) {
            ..0.012 => 6,
            ..0.05 => 14,
            _ => 32,
        };
        self.add(shapes::lathe(profile, sides), looking_along(from, to), swatch);
    }

    fn outline_taper(&mut self, [near, far]: [f32; 2], from: Vec3, to: Vec3) {
        let pose = looking_along(from, to);
        let length = from.distance(to);
        let width = 2.0 * near.max(far);
        if width.min(length) >= MIN_OUTLINED_SIZE[0] && width.max(length) >= MIN_OUTLINED_SIZE[1] {
            let sides = if width > MIN_EDGED_THICKNESS { 20 } else { 6 };
            self.convex_piece(pose, circle_points(near, 0.0, sides).chain(circle_points(far, length, sides)));
        }
        if 2.0 * near.min(far) >= MIN_EDGED_THICKNESS && length >= MIN_EDGED_THICKNESS {
            let ends: [Vec<_>; 2] = [circle_points(near, 0.0, 16).collect(), circle_points(far, length, 16).collect()];
            for side in 0..16 {
                ends.iter().for_each(|end| self.edge(pose, [end[side], end[(side + 1) % 16]]));
                if side % 4 == 0 {
                    self.edge(pose, [ends[0][side], ends[1][side]]);
                }
            }
        }
    }

    /// Adds a closed cylinder.
    pub fn tube(&mut self, radius: f32, from: Vec3, to: Vec3, swatch: Swatch) {
        self.taper([radius; 2], from, to, swatch);
    }

    /// Adds a truncated cone, with the radius `near` at `from` and `far` at `to`.
    pub fn taper(&mut self, [near, far]: [f32; 2], from: Vec3, to: Vec3, swatch: Swatch) {
        let length = from.distance(to);
        self.lathe(&[Vec2::ZERO, vec2(near, 0.0), vec2(far, length), vec2(0.0, length)], from, to, swatch);
        self.outline_taper([near, far], from, to);
    }

    /// Adds a strap round a cylinder.
    pub fn band(&mut self, radius: f32, from: Vec3, to: Vec3, swatch: Swatch) {
        let length = from.distance(to);
        let profile = [vec2(0.9 * radius, 0.0), vec2(radius, 0.0), vec2(radius, length), vec2(0.9 * radius, length)];
        self.lathe(&profile, from, to, swatch);
    }

    pub fn ball(&mut self, radius: f32, centre: Vec3, swatch: Swatch) {
        let point = |step: u8| radius * Vec2::from_angle(PI * (f32::from(step) / 8.0 - 0.5)).max(vec2(0.0, -1.0));
        let profile: Vec<_> = (0..=8).map(point).collect();
        self.lathe(&profile, centre, centre + Vec3::Z, swatch);
        if 2.0 * radius >= MIN_EDGED_THICKNESS {
            self.convex_piece(
                Transform::from_translation(centre),
                profile.iter().flat_map(|point| circle_points(point.x, point.y, 10)),
            );
        }
    }

    /// Adds a torus about the z axis.
    pub fn ring(&mut self, radius: f32, thickness: f32, swatch: Swatch) {
        let point = |step: u8| radius * Vec2::X + thickness * Vec2::from_angle(TAU * f32::from(step) / 8.0);
        self.lathe(&(0..=8).map(point).collect::<Vec<_>>(), Vec3::ZERO, Vec3::Z, swatch);
    }

    /// Adds a framed panel with a grid of cells on both faces. The smallest component of `size` is its thickness.
    pub fn panel(&mut self, size: Vec3, centre: Vec3, cells: UVec3, swatch: Swatch) {
        self.block(size, centre, SILVER);
        self.cells(size, centre, cells, swatch);
    }

    /// Adds a grid of cells, each of a slightly different shade.
    pub fn cells(&mut self, size: Vec3, centre: Vec3, cells: UVec3, swatch: Swatch) {
        let pitch = size / cells.as_vec3();
        let mut cell = pitch - 0.0045;
        cell[size.min_position()] = size.min_element() + 0.002;
        for index in 0..cells.element_product() {
            let grid_index = UVec3::new(index % cells.x, index / cells.x % cells.y, index / (cells.x * cells.y));
            let middle = centre - 0.5 * size + pitch * (grid_index.as_vec3() + 0.5);
            let shade = 1.0 + 0.07 * middle.dot(vec3(211.0, 347.0, 523.0)).sin();
            self.plate(cell, middle, Swatch { colour: (swatch.colour * shade).with_alpha(1.0), ..swatch });
        }
    }

    /// Adds a solar array. If it is flexible, each row of cells along the axis `outwards` becomes a separate part.
    pub fn solar_array(&mut self, size: Vec3, centre: Vec3, cells: UVec3, outwards: usize, swatch: Swatch) {
        let Some(strips) = &mut self.strips else { return self.panel(size, centre, cells, swatch) };
        let mut strip_size = size;
        let mut strip_cells = cells;
        strip_size[outwards] /= cells[outwards] as f32;
        strip_cells[outwards] = 1;
        for row in 0..cells[outwards] {
            let middle =
                centre + Vec3::AXES[outwards] * (strip_size[outwards] * (row as f32 + 0.5) - 0.5 * size[outwards]);
            let mut strip = Self { transform: self.transform, ..Self::default() };
            strip.panel(strip_size, middle, strip_cells, swatch);
            strips.extend(strip.into_parts(Some(self.transform.transform_point(middle))));
        }
    }

    /// Adds a dish antenna on a mast from `root` to `hub`, facing along the mast.
    pub fn dish(&mut self, radius: f32, root: Vec3, hub: Vec3) {
        let pose = looking_along(hub, 2.0 * hub - root).with_scale(Vec3::splat(radius));
        let rim = pose * (0.33 * Vec3::Z);
        let feed = pose * (0.85 * Vec3::Z);
        let bowl = [0.0, 0.35, 0.7, 1.0].map(|out: f32| radius * vec2(out, 0.33 * out * out));
        let inside = bowl.iter().rev().map(|point| *point + 0.003 * Vec2::Y);
        self.tube(0.009, root, hub, STEEL);
        self.lathe(&bowl.into_iter().chain(inside).collect::<Vec<_>>(), hub, rim, WHITE);
        self.outline_taper([0.35 * radius, radius], hub, rim);
        for foot in circle_points(0.85, 0.26, 3) {
            self.tube(0.0025, pose * foot, feed, STEEL);
        }
        self.ball(0.11 * radius, feed, STEEL);
    }

    /// Adds an optical baffle that is open at `to`, and black inside, with a lens at its foot.
    pub fn baffle(&mut self, radius: f32, from: Vec3, to: Vec3, swatch: Swatch) {
        let length = from.distance(to);
        let bore = 0.88 * radius;
        let foot = (length - 0.8 * radius).max(0.002);
        self.lathe(&[Vec2::ZERO, vec2(radius, 0.0), vec2(radius, length), vec2(bore, length)], from, to, swatch);
        self.lathe(&[vec2(bore, length), vec2(bore, foot)], from, to, BLACK);
        let lens = [1.0, 0.6, 0.0].map(|out: f32| vec2(bore * out, foot + 0.3 * bore * (1.0 - out * out)));
        self.lathe(&lens, from, to, LENS);
        self.outline_taper([radius; 2], from, to);
    }

    /// Adds a bell nozzle that is open at `to`.
    pub fn nozzle(&mut self, radius: f32, from: Vec3, to: Vec3) {
        let size = vec2(radius, from.distance(to));
        let outside = [vec2(0.3, 0.0), vec2(0.7, 0.4), vec2(1.0, 1.0), vec2(0.92, 1.0)];
        self.lathe(&outside.map(|point| point * size), from, to, STEEL);
        self.lathe(&[vec2(0.92, 1.0), vec2(0.0, 0.2)].map(|point| point * size), from, to, BLACK);
        self.outline_taper([0.4 * radius, radius], from, to);
    }
}
