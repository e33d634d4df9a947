//! The software rasteriser. It draws the panels of every clip, exported figures, and a plain 3D view for a machine with
//! no GPU or driver. An image is drawn in bands of rows, in parallel.

mod lines;
mod sky;
mod solids;
mod texture;
mod triangle;
mod ui;
mod view;

use std::io;
use std::ops::Range;

use image::codecs::png::PngEncoder;
use image::{ImageBuffer, PixelWithColorType};
pub use ui::OffscreenUi;
pub use view::CpuRenderer;

/// The height of the strips that are rendered in parallel, in pixels.
const BAND_ROWS: usize = 8;

pub fn encode_png<P: PixelWithColorType<Subpixel = u8>>(image: &ImageBuffer<P, Vec<u8>>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    image.write_with_encoder(PngEncoder::new(&mut bytes)).map_err(io::Error::other)?;
    Ok(bytes)
}

/// Bins `items` by the bands of rows that they overlap, keeping their order.
fn by_band<T>(items: &[T], height: usize, rows: impl Fn(&T) -> Range<f32>) -> Vec<Vec<&T>> {
    let mut bands = vec![Vec::new(); height.div_ceil(BAND_ROWS)];
    for item in items {
        let Range { start, end } = rows(item);
        let [first, after] =
            [(start / BAND_ROWS as f32).floor(), (end / BAND_ROWS as f32).ceil()].map(|at| at as usize);
        bands.iter_mut().take(after).skip(first).for_each(|band| band.push(item));
    }
    bands
}
