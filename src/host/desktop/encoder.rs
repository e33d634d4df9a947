//! H.264 encoding by OpenH264, which returns each frame synchronously.

use std::io;

use openh264::OpenH264API;
use openh264::encoder::{
    BitRate, EncoderConfig, FrameRate, FrameType, IntraFramePeriod, QpRange, RateControlMode, VuiConfig,
};
use openh264::formats::YUVSlices;

use crate::host::{EncodedFrame, EncoderSettings};

/// The quantisation parameter; lower is finer. It is fixed, so the quality is constant and the bit rate varies.
const QUANTISER: u8 = 19;

pub struct Encoder {
    encoder: openh264::encoder::Encoder,
    settings: EncoderSettings,
    encoded: Option<EncodedFrame>,
}

impl Encoder {
    pub fn is_available() -> Option<bool> {
        Some(true)
    }

    pub fn new(settings: EncoderSettings) -> io::Result<Self> {
        let config = EncoderConfig::new()
            .rate_control_mode(RateControlMode::Bufferbased)
            .qp(QpRange::new(QUANTISER, QUANTISER))
            .bitrate(BitRate::from_bps(10_000_000))
            .skip_frames(false)
            .adaptive_quantization(false)
            // Background detection mistakes the slowly rotating Earth for a still background, and smears it.
            .background_detection(false)
            .max_frame_rate(FrameRate::from_hz(settings.fps as f32))
            .intra_frame_period(IntraFramePeriod::from_num_frames(settings.keyframe_interval))
            .num_threads(1)
            .vui(VuiConfig::bt709());
        let encoder = openh264::encoder::Encoder::with_api_config(OpenH264API::from_source(), config);
        Ok(Self { encoder: encoder.map_err(io::Error::other)?, settings, encoded: None })
    }

    /// Encodes a frame from its Y, Cb and Cr planes, in 4:2:0.
    pub fn encode(&mut self, [y, u, v]: &[Vec<u8>; 3]) -> io::Result<()> {
        let [width, height] = self.settings.size.map(|side| side as usize);
        let planes = YUVSlices::new((y, u, v), (width, height), (width, width / 2, width / 2));
        let encoded = self.encoder.encode(&planes).map_err(io::Error::other)?;
        let is_keyframe = encoded.frame_type() == FrameType::IDR;
        let mut bytes = encoded.to_vec();
        // OpenH264 chooses the level for at most 60 frames a second, so raise it in the sequence parameter set, which
        // starts each key frame.
        if let [0, 0, 0, 1, 0x67, _profile, _constraints, level, ..] = &mut bytes[..] {
            *level = self.settings.level.max(*level);
        }
        self.encoded = Some(EncodedFrame { bytes, is_keyframe });
        Ok(())
    }

    /// Signals that there are no more frames.
    pub fn flush(&mut self) {}

    /// Whether the caller should wait before it submits another frame or finishes.
    pub fn is_busy(&self) -> bool {
        false
    }

    /// Takes the next encoded frame, if one is ready.
    pub fn take_encoded(&mut self) -> io::Result<Option<EncodedFrame>> {
        Ok(self.encoded.take())
    }
}
