//! A procedural star field, not a catalogue: at most one star in each cell of a 3D grid that the unit sphere cuts.

use bevy::math::{IVec3, Vec3A, Vec3Swizzles, ivec3, vec3a};

/// The number of grid cells from the sphere's centre to its surface.
const CELLS: i32 = 30;

#[derive(Default)]
pub struct Star {
    /// The integer coordinates of the star's grid cell.
    pub cell: Vec3A,
    /// The unit vector towards the star, in inertial axes.
    pub centre: Vec3A,
    /// Linear RGB, or zero if the cell has no star.
    pub radiance: Vec3A,
    /// The square of the star's radius in points.
    pub radius_squared: f32,
}

impl Star {
    pub fn cell_of(ray: Vec3A) -> Vec3A {
        (ray * CELLS as f32).floor()
    }

    /// The star in `cell`, whose position, brightness and colour are a hash of the cell's coordinates.
    pub fn in_cell(cell: Vec3A) -> Self {
        let mut p = ((cell + 100.0) * vec3a(0.1371, 0.1193, 0.0917)).fract();
        p += p.dot(p.yzx() + 27.41);
        let random = ((p.xxy() + p.yzz()) * p.zyx()).fract();
        let centre = (cell + 0.25 + 0.5 * random).normalize();
        let fits_in_cell = (centre * CELLS as f32 - cell - 0.5).abs().max_element() < 0.42;
        let brightness = (random.x * 37.0 + random.z * 11.0).fract().powi(5);
        let radiance = (0.035 + 0.6 * brightness) * vec3a(0.75, 0.85, 1.0).lerp(vec3a(1.0, 0.9, 0.78), random.y);
        Self { cell, centre, radiance: radiance * f32::from(fits_in_cell), radius_squared: 0.45 + 0.9 * brightness }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        const SIDE: i32 = 2 * CELLS;
        let cells = (0..SIDE.pow(3)).map(|k| ivec3(k, k / SIDE, k / SIDE / SIDE) % SIDE - IVec3::splat(CELLS));
        let is_cut = |cell: &Vec3A| ((cell + 0.5).length() - CELLS as f32).abs() < 1.0;
        cells.map(|cell| cell.as_vec3a()).filter(is_cut).map(Self::in_cell).filter(|star| star.radiance != Vec3A::ZERO)
    }
}
