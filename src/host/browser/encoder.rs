//! H.264 encoding by WebCodecs, which returns each frame asynchronously. The page has one encoder at a time.

use std::io;

use super::page;
use crate::host::{EncodedFrame, EncoderSettings};

pub struct Encoder(());

impl Encoder {
    /// `None` until the browser has answered.
    pub fn is_available() -> Option<bool> {
        page::can_encode()
    }

    pub fn new(
        EncoderSettings { size: [width, height], fps, level, keyframe_interval }: EncoderSettings,
    ) -> io::Result<Self> {
        page::start_encoder(width, height, fps, level, keyframe_interval).map(Self).map_err(page::to_io_error)
    }

    /// Submits a frame as its Y, Cb and Cr planes, in 4:2:0.
    pub fn encode(&mut self, planes: &[Vec<u8>; 3]) -> io::Result<()> {
        page::encode_frame(&planes.concat()).map_err(page::to_io_error)
    }

    /// Signals that there are no more frames.
    pub fn flush(&mut self) {
        page::flush_encoder();
    }

    /// Whether the caller should wait before it submits another frame or finishes.
    pub fn is_busy(&self) -> bool {
        page::is_encoder_busy()
    }

    /// Takes the next encoded frame, if one is ready.
    pub fn take_encoded(&mut self) -> io::Result<Option<EncodedFrame>> {
        let flagged_bytes = page::take_encoded().map_err(page::to_io_error)?;
        Ok(flagged_bytes.map(|mut bytes| EncodedFrame { is_keyframe: bytes.pop() == Some(1), bytes }))
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        page::close_encoder();
    }
}
