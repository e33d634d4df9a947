//! H.264 in MP4: Constrained Baseline, 4:2:0, BT.709, with its index first, which plays everywhere.

use std::io::BufWriter;
use std::path::{Path, PathBuf};

use image::RgbImage;
use muxide::api::{Muxer, MuxerBuilder, VideoCodec};
use openh264::OpenH264API;
use openh264::encoder::{
    BitRate, Encoder, EncoderConfig, FrameRate, FrameType, IntraFramePeriod, QpRange, RateControlMode, VuiConfig,
};
use openh264::formats::YUVSlices;

use super::{Plan, RecordError, Sink};
use crate::exchange::{PendingFile, WriteError};

/// The quality is constant, and the bit rate is what it takes. Lower is finer.
const QUANTISER: u8 = 19;
/// Players can seek to a key frame, s.
const KEY_FRAME_PERIOD: f64 = 2.0;
/// The muxer counts bytes in 32 bits, and its index needs room too.
const MOST_BYTES: u64 = (4 << 30) - (16 << 20);
/// H.264's levels (its table A-1), each with the most macroblocks a second.
const LEVELS: [(u8, f64); 16] = [
    (10, 1485.0),
    (11, 3000.0),
    (12, 6000.0),
    (13, 11_880.0),
    (21, 19_800.0),
    (22, 20_250.0),
    (30, 40_500.0),
    (31, 108_000.0),
    (32, 216_000.0),
    (40, 245_760.0),
    (42, 522_240.0),
    (50, 589_824.0),
    (51, 983_040.0),
    (52, 2_073_600.0),
    (60, 4_177_920.0),
    (61, 8_355_840.0),
];

pub struct Mp4 {
    encoder: Encoder,
    muxer: Muxer<BufWriter<PendingFile>>,
    path: PathBuf,
    fps: f64,
    frames: u64,
    /// The least that its size and frame rate allow.
    level: u8,
    /// How many more bytes the file can take.
    room: u64,
}

fn failure(error: impl std::fmt::Display) -> RecordError {
    RecordError::Other(format!("the video cannot be encoded: {error}"))
}

fn level(plan: &Plan) -> u8 {
    let macroblocks = f64::from(plan.size[0].div_ceil(16) * plan.size[1].div_ceil(16)) * plan.fps;
    LEVELS.into_iter().find(|(_, most)| macroblocks <= *most).map_or(62, |(level, _)| level)
}

impl Mp4 {
    pub fn new(path: &Path, plan: &Plan) -> Result<Self, RecordError> {
        let config = EncoderConfig::new()
            .rate_control_mode(RateControlMode::Bufferbased)
            .qp(QpRange::new(QUANTISER, QUANTISER))
            .bitrate(BitRate::from_bps(10_000_000))
            .skip_frames(false)
            .adaptive_quantization(false)
            // It takes the slowly turning Earth for a still background, and smears it.
            .background_detection(false)
            .max_frame_rate(FrameRate::from_hz(plan.fps as f32))
            .intra_frame_period(IntraFramePeriod::from_num_frames((KEY_FRAME_PERIOD * plan.fps) as u32))
            .num_threads(1)
            .vui(VuiConfig::bt709());
        let muxer = MuxerBuilder::new(BufWriter::new(PendingFile::new(path)?))
            .video(VideoCodec::H264, plan.size[0], plan.size[1], plan.fps)
            .with_fast_start(true);
        Ok(Self {
            encoder: Encoder::with_api_config(OpenH264API::from_source(), config).map_err(failure)?,
            muxer: muxer.build().map_err(failure)?,
            path: path.to_owned(),
            fps: plan.fps,
            frames: 0,
            level: level(plan),
            room: MOST_BYTES,
        })
    }
}

impl Sink for Mp4 {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError> {
        let (width, height, [y, u, v]) = (frame.width() as usize, frame.height() as usize, bt709(frame));
        let planes = YUVSlices::new((&y, &u, &v), (width, height), (width, width / 2, width / 2));
        let coded = self.encoder.encode(&planes).map_err(failure)?;
        let (time, is_key, mut bytes) =
            (self.frames as f64 / self.fps, coded.frame_type() == FrameType::IDR, coded.to_vec());
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or(RecordError::Full { kept: time })?;
        // openh264 takes no more than 60 frames a second into account. A key frame starts with the parameter set.
        if let [0, 0, 0, 1, 0x67, _profile, _constraints, level, ..] = &mut bytes[..] {
            *level = self.level.max(*level);
        }
        self.frames += 1;
        self.muxer.write_video(time, &bytes, is_key).map_err(failure)
    }

    fn finish(mut self: Box<Self>) -> Result<(), RecordError> {
        self.muxer.finish_in_place().map_err(|error| WriteError::new(&self.path, std::io::Error::other(error)))?;
        Ok(PendingFile::commit_buffered(self.muxer.into_writer())?)
    }
}

/// The Y, Cb and Cr planes, in limited range. openh264's own conversion is BT.601, which would shift the colours.
fn bt709(frame: &RgbImage) -> [Vec<u8>; 3] {
    let dot = |weights: [i32; 3], [r, g, b]: [i32; 3]| weights[0] * r + weights[1] * g + weights[2] * b;
    let (pixels, width) = (frame.as_chunks::<3>().0, frame.width() as usize);
    let luma = |pixel: &[u8; 3]| ((dot([11_966, 40_254, 4_064], pixel.map(i32::from)) + (33 << 15)) >> 16) as u8;
    let (mut blue, mut red) = (Vec::with_capacity(pixels.len() / 4), Vec::with_capacity(pixels.len() / 4));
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
    use crate::app::video::{Format, Progress, write_frames};

    #[test]
    fn a_clip_that_outgrows_the_format_is_kept_up_to_there() {
        let (folder, scene) =
            (tempfile::tempdir().unwrap(), Scene::open("flip").unwrap().with(&["clip.size=64x64"]).unwrap());
        let (path, plan) = (folder.path().join("clip.mp4"), Plan::new(&scene, Format::Mp4).unwrap());
        let sink = Mp4 { room: 20_000, ..Mp4::new(&path, &plan).unwrap() };
        let speckled =
            |frame: u64| RgbImage::from_fn(64, 64, |x, y| image::Rgb([(x * y * (frame as u32 + 7)) as u8; 3]));
        let outcome = write_frames(Some(Box::new(sink)), plan.frames, speckled, &Progress::default());
        let Err(RecordError::Full { kept }) = outcome else { panic!("{outcome:?}") };
        let options = "-v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0".split(' ');
        let probed = std::process::Command::new("ffprobe").args(options).arg(&path).output().unwrap();
        assert!(kept > 0.0 && probed.stderr.is_empty());
        assert_eq!(String::from_utf8_lossy(&probed.stdout).trim(), (kept * plan.fps).round().to_string());
    }
}
