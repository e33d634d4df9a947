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

pub struct Mp4 {
    encoder: Encoder,
    muxer: Muxer<BufWriter<PendingFile>>,
    path: PathBuf,
    fps: f64,
    frames: u64,
}

fn failure(error: impl std::fmt::Display) -> RecordError {
    RecordError::Other(format!("the video cannot be encoded: {error}"))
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
        })
    }
}

impl Sink for Mp4 {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError> {
        let (width, height, [y, u, v]) = (frame.width() as usize, frame.height() as usize, bt709(frame));
        let planes = YUVSlices::new((&y, &u, &v), (width, height), (width, width / 2, width / 2));
        let coded = self.encoder.encode(&planes).map_err(failure)?;
        let time = self.frames as f64 / self.fps;
        self.frames += 1;
        self.muxer.write_video(time, &coded.to_vec(), coded.frame_type() == FrameType::IDR).map_err(failure)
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
