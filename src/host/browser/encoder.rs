//! H.264 by WebCodecs, which gives each frame back some time later. The page has one encoder at a time.

use std::io;

use super::page;
use crate::host::{Coded, Encoding};

pub struct Encoder(());

impl Encoder {
    pub fn is_available() -> bool {
        page::can_encode()
    }

    pub fn new(Encoding { size: [width, height], fps, level, key_period }: Encoding) -> io::Result<Self> {
        page::start_encoder(width, height, fps, level, key_period).map(Self).map_err(page::failure)
    }

    /// Y, Cb and Cr, in 4:2:0.
    pub fn encode(&mut self, planes: &[Vec<u8>; 3]) -> io::Result<()> {
        page::encode_frame(&planes.concat()).map_err(page::failure)
    }

    /// There are no more frames.
    pub fn flush(&mut self) {
        page::flush_encoder();
    }

    pub fn is_busy(&self) -> bool {
        page::is_encoder_busy()
    }

    pub fn take_coded(&mut self) -> io::Result<Option<Coded>> {
        let marked = page::take_coded().map_err(page::failure)?;
        Ok(marked.map(|mut bytes| Coded { is_key: bytes.pop() == Some(1), bytes }))
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        page::close_encoder();
    }
}
