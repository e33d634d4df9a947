//! Texture sampling, and conversion between sRGB bytes and linear RGB.

use std::sync::Arc;

use bevy::color::Srgba;
use bevy::math::{Vec2, Vec3A};
use image::RgbaImage;

const LEVELS: usize = 1 << 14;

pub struct TextureSampler {
    image: Arc<RgbaImage>,
    linear: [f32; 256],
}

impl Default for TextureSampler {
    fn default() -> Self {
        Self::new(RgbaImage::new(1, 1).into())
    }
}

impl TextureSampler {
    pub fn new(image: Arc<RgbaImage>) -> Self {
        Self { image, linear: std::array::from_fn(|byte| Srgba::gamma_function(byte as f32 / 255.0)) }
    }

    /// Samples the texture with bilinear filtering and repeat wrapping.
    pub fn at(&self, uv: Vec2) -> Vec3A {
        let width = self.image.width() as usize;
        let height = self.image.height() as usize;
        // Adding one whole size keeps the coordinates positive, so that truncation rounds down.
        let position = (uv - uv.floor() + 1.0) * Vec2::new(width as f32, height as f32) - 0.5;
        let wrap = |at: usize, size: usize| if at < size { at } else { (at - size).min(size - 1) };
        let x = position.x as usize;
        let y = position.y as usize;
        let left = wrap(x, width);
        let top = wrap(y, height);
        let texel = |x: usize, y: usize| {
            let bytes = &self.image.as_raw()[4 * (wrap(y, height) * width + wrap(x, width))..][..3];
            let linear = |channel: usize| self.linear[usize::from(bytes[channel])];
            Vec3A::new(linear(0), linear(1), linear(2))
        };
        let row = |row: usize| texel(left, row).lerp(texel(left + 1, row), position.x - x as f32);
        row(top).lerp(row(top + 1), position.y - y as f32)
    }
}

pub struct SrgbTable(Vec<u8>);

impl Default for SrgbTable {
    fn default() -> Self {
        let byte = |level: usize| (255.0 * Srgba::gamma_function_inverse(level as f32 / LEVELS as f32)).round() as u8;
        Self((0..=LEVELS).map(byte).collect())
    }
}

impl SrgbTable {
    pub fn bytes(&self, radiance: Vec3A) -> [u8; 3] {
        let levels = radiance.min(Vec3A::ONE) * LEVELS as f32 + 0.5;
        [self.0[levels.x as u32 as usize], self.0[levels.y as u32 as usize], self.0[levels.z as u32 as usize]]
    }
}
