//! Physically based materials in glTF's metallic-roughness model, and the materials of the built-in spacecraft.

use std::sync::{Arc, LazyLock};

use bevy::color::Srgba;
use bevy::math::{IVec2, Vec2, Vec3, ivec2, vec2};
use image::{Rgba, RgbaImage};
use rand::{RngExt, SeedableRng};

/// A shared image, compared by pointer.
#[derive(Clone)]
pub struct Texture(pub Arc<RgbaImage>);

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A metallic-roughness material. Each map multiplies the matching factor.
#[derive(Clone, PartialEq)]
pub struct PbrMaterial {
    pub metallic: f32,
    pub roughness: f32,
    /// The emissive colour, in linear RGB.
    pub emissive: Vec3,
    /// The alpha cutoff: fragments where the colour map is less opaque are discarded.
    pub alpha_cutoff: f32,
    pub colour_map: Option<Texture>,
    /// Roughness is in the green channel, and metalness in the blue.
    pub metallic_roughness_map: Option<Texture>,
    pub normal_map: Option<Texture>,
    pub emissive_map: Option<Texture>,
}

impl PbrMaterial {
    pub const SATIN: Self = Self::plain(0.3, 0.45);

    pub const fn plain(metallic: f32, roughness: f32) -> Self {
        Self {
            metallic,
            roughness,
            emissive: Vec3::ZERO,
            alpha_cutoff: 0.0,
            colour_map: None,
            metallic_roughness_map: None,
            normal_map: None,
            emissive_map: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum MaterialKind {
    Paint,
    Metal,
    Foil,
    Cells,
}

impl MaterialKind {
    pub fn material(self) -> PbrMaterial {
        static CREASES: LazyLock<Texture> = LazyLock::new(creases);
        match self {
            Self::Paint => PbrMaterial::plain(0.0, 0.6),
            Self::Metal => PbrMaterial::plain(0.75, 0.42),
            Self::Foil => PbrMaterial { normal_map: Some(CREASES.clone()), ..PbrMaterial::plain(0.9, 0.36) },
            Self::Cells => PbrMaterial::plain(0.45, 0.3),
        }
    }
}

/// A kind of material, with a colour.
#[derive(Clone, Copy)]
pub struct Swatch {
    pub kind: MaterialKind,
    pub colour: Srgba,
}

const fn swatch(kind: MaterialKind, [red, green, blue]: [f32; 3]) -> Swatch {
    Swatch { kind, colour: Srgba::rgb(red, green, blue) }
}

pub const GOLD_FOIL: Swatch = swatch(MaterialKind::Foil, [0.95, 0.70, 0.26]);
pub const SILVER_FOIL: Swatch = swatch(MaterialKind::Foil, [0.80, 0.82, 0.86]);
pub const GOLD: Swatch = swatch(MaterialKind::Metal, [0.90, 0.68, 0.26]);
pub const SILVER: Swatch = swatch(MaterialKind::Metal, [0.74, 0.76, 0.80]);
pub const STEEL: Swatch = swatch(MaterialKind::Metal, [0.42, 0.45, 0.50]);
pub const COPPER: Swatch = swatch(MaterialKind::Metal, [0.72, 0.42, 0.20]);
pub const WHITE: Swatch = swatch(MaterialKind::Paint, [0.88, 0.89, 0.90]);
pub const BLACK: Swatch = swatch(MaterialKind::Paint, [0.10, 0.11, 0.13]);
/// Marks a spacecraft's front, and parts whose spin must be visible.
pub const ORANGE: Swatch = swatch(MaterialKind::Paint, [0.95, 0.38, 0.10]);
pub const BLUE_CELLS: Swatch = swatch(MaterialKind::Cells, [0.17, 0.30, 0.68]);
pub const AMBER_CELLS: Swatch = swatch(MaterialKind::Cells, [0.70, 0.40, 0.15]);
pub const LENS: Swatch = swatch(MaterialKind::Cells, [0.10, 0.16, 0.30]);

/// A tiling normal map of crumpled foil: flat facets of three sizes, each tilted at random.
fn creases() -> Texture {
    const SIDE: u32 = 256;
    let mut rng = rand_pcg::Pcg32::seed_from_u64(1);
    let layers =
        [(4, 0.24), (11, 0.2), (29, 0.14)].map(|(cells_across, tilt)| Facets::new(cells_across, tilt, &mut rng));
    Texture(Arc::new(RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        let uv = vec2(x as f32, y as f32) / SIDE as f32;
        let normal = layers.iter().map(|facets| facets.tilt_at(uv)).sum::<Vec2>().extend(1.0).normalize();
        Rgba((127.5 * normal + 128.0).extend(255.0).to_array().map(|level| level as u8))
    })))
}

/// Voronoi cells, with one site in each square of a grid.
struct Facets {
    cells_across: i32,
    centres: Vec<Vec2>,
    tilts: Vec<Vec2>,
}

impl Facets {
    fn new(cells_across: i32, max_tilt: f32, rng: &mut rand_pcg::Pcg32) -> Self {
        let mut random = || vec2(rng.random(), rng.random());
        let centres = (0..cells_across * cells_across).map(|_| random()).collect();
        let tilts = (0..cells_across * cells_across).map(|_| max_tilt * (2.0 * random() - 1.0)).collect();
        Self { cells_across, centres, tilts }
    }

    fn tilt_at(&self, uv: Vec2) -> Vec2 {
        let uv = uv * self.cells_across as f32;
        let index = |square: IVec2| {
            square.rem_euclid(IVec2::splat(self.cells_across)).dot(ivec2(1, self.cells_across)) as usize
        };
        let distance = |square: &IVec2| (square.as_vec2() + self.centres[index(*square)]).distance_squared(uv);
        let neighbours = (0..9).map(|k| uv.as_ivec2() + ivec2(k % 3 - 1, k / 3 - 1));
        neighbours
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map_or(Vec2::ZERO, |square| self.tilts[index(square)])
    }
}
