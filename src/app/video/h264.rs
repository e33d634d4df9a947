//! What an H.264 encoder needs for Constrained Baseline, 4:2:0 and BT.709, which plays everywhere.

use image::RgbImage;

use crate::host::EncoderSettings;

/// The interval between key frames, to which players can seek, s.
const KEY_FRAME_PERIOD: f64 = 2.0;
/// H.264's levels (its table A-1), each with the most macroblocks in a second, and in a frame.
const LEVELS: [(u8, f64, u32); 16] = [
    (10, 1485.0, 99),
    (11, 3000.0, 396),
    (12, 6000.0, 396),
    (13, 11_880.0, 396),
    (21, 19_800.0, 792),
    (22, 20_250.0, 1620),
    (30, 40_500.0, 1620),
    (31, 108_000.0, 3600),
    (32, 216_000.0, 5120),
    (40, 245_760.0, 8192),
    (42, 522_240.0, 8704),
    (50, 589_824.0, 22_080),
    (51, 983_040.0, 36_864),
    (52, 2_073_600.0, 36_864),
    (60, 4_177_920.0, 139_264),
    (61, 8_355_840.0, 139_264),
];

pub fn settings(size: [u32; 2], fps: f64) -> EncoderSettings {
    EncoderSettings { size, fps, level: level(size, fps), keyframe_interval: (KEY_FRAME_PERIOD * fps) as u32 }
}

/// The lowest H.264 level that fits the clip. A side of n macroblocks needs a frame limit of at least n²/8.
fn level(size: [u32; 2], fps: f64) -> u8 {
    let [width, height] = size.map(|side| side.div_ceil(16));
    let rate = f64::from(width * height) * fps;
    let macroblocks = (width * height).max(width.max(height).pow(2).div_ceil(8));
    LEVELS
        .into_iter()
        .find(|(_, per_second, per_frame)| rate <= *per_second && macroblocks <= *per_frame)
        .map_or(62, |entry| entry.0)
}

/// The Y, Cb and Cr planes, in limited range. openh264's own conversion is BT.601, which would shift the colours.
pub fn bt709(frame: &RgbImage) -> [Vec<u8>; 3] {
    let dot = |weights: [i32; 3], [r, g, b]: [i32; 3]| weights[0] * r + weights[1] * g + weights[2] * b;
    let pixels = frame.as_chunks::<3>().0;
    let width = frame.width() as usize;
    let luma = |pixel: &[u8; 3]| ((dot([11_966, 40_254, 4_064], pixel.map(i32::from)) + (33 << 15)) >> 16) as u8;
    let mut blue = Vec::with_capacity(pixels.len() / 4);
    let mut red = Vec::with_capacity(pixels.len() / 4);
    for rows in pixels.chunks(2 * width) {
        let (upper, lower) = rows.split_at(width);
        for ([a, b], [c, d]) in upper.as_chunks().0.iter().zip(lower.as_chunks().0) {
            let sum = [0, 1, 2].map(|k| i32::from(a[k]) + i32::from(b[k]) + i32::from(c[k]) + i32::from(d[k]));
            blue.push(((dot([-6_596, -22_188, 28_784], sum) + (257 << 17)) >> 18) as u8);
            red.push(((dot([28_784, -26_145, -2_639], sum) + (257 << 17)) >> 18) as u8);
        }
    }
    [pixels.iter().map(luma).collect(), blue, red]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_level_holds_both_the_size_and_the_rate() {
        let clips =
            [([640, 360], 10.0), ([1280, 720], 30.0), ([1920, 1080], 1.0), ([1920, 1080], 60.0), ([3840, 2160], 30.0)];
        assert_eq!(clips.map(|(size, fps)| level(size, fps)), [22, 31, 40, 42, 51]);
    }
}
