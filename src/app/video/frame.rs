//! A rendered frame: its dissolve into another, and its transparency.

use std::io;

use image::{RgbImage, RgbaImage};

use crate::app::raster::encode_png;

/// A frame's pixels. A transparent frame is rendered over black and again over white, and the difference is its alpha.
#[derive(Clone)]
pub struct Frame {
    /// The frame over its own background, or over black.
    pub image: RgbImage,
    pub over_white: Option<RgbImage>,
}

impl Frame {
    /// Mixes in `outgoing`, leaving `fraction` of this frame.
    pub fn dissolve_from(&mut self, outgoing: &Self, fraction: f64) {
        let weight = (256.0 * fraction) as u32;
        let over_white = self.over_white.as_mut().zip(outgoing.over_white.as_ref());
        for (own, other) in [(&mut self.image, &outgoing.image)].into_iter().chain(over_white) {
            for (own, other) in own.iter_mut().zip(other.iter()) {
                *own = ((weight * u32::from(*own) + (256 - weight) * u32::from(*other) + 128) >> 8) as u8;
            }
        }
    }

    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        let Some(over_white) = &self.over_white else { return encode_png(&self.image) };
        let mut matted = RgbaImage::new(self.image.width(), self.image.height());
        for ((pixel, black), white) in matted.pixels_mut().zip(self.image.pixels()).zip(over_white.pixels()) {
            // Over a background b, a pixel is α·colour + (1 − α)·b.
            let transmitted: u32 = (0..3).map(|k| u32::from(white[k].saturating_sub(black[k]))).sum();
            let alpha = 255 - (transmitted + 1) / 3;
            let [red, green, blue] = black.0.map(|level| (255 * u32::from(level) / alpha.max(1)).min(255) as u8);
            pixel.0 = [red, green, blue, alpha as u8];
        }
        encode_png(&matted)
    }
}
