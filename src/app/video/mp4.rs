//! Writes H.264 in MP4: Constrained Baseline, 4:2:0, BT.709 and fast start, which plays everywhere.

use std::io::BufWriter;
use std::path::{Path, PathBuf};

use image::RgbImage;
use muxide::api::{Muxer, MuxerBuilder, VideoCodec};

use super::{ClipPlan, FrameSink, RecordError};
use crate::export::{PendingFile, WriteError};
use crate::host::{EncodedFrame, Encoder, EncoderSettings};

/// The interval between key frames, to which players can seek, s.
const KEY_FRAME_PERIOD: f64 = 2.0;
/// The muxer counts bytes in 32 bits, and its index needs room too.
const MAX_BYTES: u64 = (4 << 30) - (16 << 20);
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

pub struct Mp4 {
    encoder: Encoder,
    muxer: Muxer<BufWriter<PendingFile>>,
    path: PathBuf,
    fps: f64,
    frames_written: u64,
    /// How many more bytes the file can hold.
    bytes_left: u64,
}

fn to_record_error(error: impl std::fmt::Display) -> RecordError {
    RecordError::Other(format!("the video cannot be encoded: {error}"))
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

impl Mp4 {
    pub fn new(path: &Path, plan: &ClipPlan) -> Result<Self, RecordError> {
        let muxer = MuxerBuilder::new(BufWriter::new(PendingFile::new(path)?))
            .video(VideoCodec::H264, plan.size[0], plan.size[1], plan.fps)
            .with_fast_start(true);
        let keyframe_interval = (KEY_FRAME_PERIOD * plan.fps) as u32;
        Ok(Self {
            encoder: Encoder::new(EncoderSettings {
                size: plan.size,
                fps: plan.fps,
                level: level(plan.size, plan.fps),
                keyframe_interval,
            })
            .map_err(to_record_error)?,
            muxer: muxer.build().map_err(to_record_error)?,
            path: path.to_owned(),
            fps: plan.fps,
            frames_written: 0,
            bytes_left: MAX_BYTES,
        })
    }

    fn mux_encoded_frames(&mut self) -> Result<(), RecordError> {
        while let Some(EncodedFrame { bytes, is_keyframe }) = self.encoder.take_encoded().map_err(to_record_error)? {
            let time = self.frames_written as f64 / self.fps;
            // Once one frame does not fit, no later frame may follow.
            self.bytes_left = std::mem::take(&mut self.bytes_left)
                .checked_sub(bytes.len() as u64)
                .ok_or(RecordError::SizeLimit { written: time })?;
            self.frames_written += 1;
            self.muxer.write_video(time, &bytes, is_keyframe).map_err(to_record_error)?;
        }
        Ok(())
    }
}

impl FrameSink for Mp4 {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError> {
        self.encoder.encode(&bt709(frame)).map_err(to_record_error)?;
        self.mux_encoded_frames()
    }

    fn flush(&mut self) {
        self.encoder.flush();
    }

    fn is_busy(&self) -> bool {
        self.encoder.is_busy()
    }

    fn finish(mut self: Box<Self>) -> Result<(), RecordError> {
        let outcome = self.mux_encoded_frames();
        if matches!(outcome, Ok(()) | Err(RecordError::SizeLimit { .. })) {
            self.muxer.finish_in_place().map_err(|error| WriteError::new(&self.path, std::io::Error::other(error)))?;
            PendingFile::commit_buffered(self.muxer.into_writer())?;
        }
        outcome
    }
}

/// The Y, Cb and Cr planes, in limited range. openh264's own conversion is BT.601, which would shift the colours.
fn bt709(frame: &RgbImage) -> [Vec<u8>; 3] {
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
    use crate::Scene;
    use crate::app::video::{ClipFormat, write_frames};
    use crate::host::work::block_on;

    #[test]
    fn the_level_holds_both_the_size_and_the_rate() {
        let clips =
            [([640, 360], 10.0), ([1280, 720], 30.0), ([1920, 1080], 1.0), ([1920, 1080], 60.0), ([3840, 2160], 30.0)];
        assert_eq!(clips.map(|(size, fps)| level(size, fps)), [22, 31, 40, 42, 51]);
    }

    #[test]
    fn a_clip_that_outgrows_the_format_is_kept_up_to_there() {
        let folder = tempfile::tempdir().unwrap();
        let scene = Scene::open("flip").unwrap().with(&["clip.size=64x64"]).unwrap();
        let path = folder.path().join("clip.mp4");
        let plan = ClipPlan::new(&scene, ClipFormat::Mp4).unwrap();
        let sink = Mp4 { bytes_left: 20_000, ..Mp4::new(&path, &plan).unwrap() };
        let speckled =
            |frame: u64| RgbImage::from_fn(64, 64, |x, y| image::Rgb([(x * y * (frame as u32 + 7)) as u8; 3]));
        let outcome = block_on(write_frames(
            Box::new(sink),
            plan.frame_count,
            async |frame| Ok(speckled(frame)),
            Default::default(),
        ));
        let Err(RecordError::SizeLimit { written }) = outcome else { panic!("{outcome:?}") };
        let options = "-v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0".split(' ');
        let probed = std::process::Command::new("ffprobe").args(options).arg(&path).output().unwrap();
        assert!(written > 0.0 && probed.stderr.is_empty());
        assert_eq!(String::from_utf8_lossy(&probed.stdout).trim(), (written * plan.fps).round().to_string());
    }
}
