//! Unpacks the site's program from xz as it arrives. Browsers can unpack only gzip themselves.

use wasm_bindgen::prelude::*;
use xz4rust::XzDecoder;

/// The dictionary's size, as `scripts/web` packs the program.
const DICTIONARY_BYTES: usize = 32 << 20;
const BUFFER_BYTES: usize = 256 << 10;

#[wasm_bindgen]
pub struct Unpacker {
    decoder: Box<XzDecoder<'static>>,
    buffer: Vec<u8>,
    has_ended: bool,
}

#[wasm_bindgen]
impl Unpacker {
    #[wasm_bindgen(constructor)]
    #[expect(clippy::new_without_default, reason = "only JavaScript makes one")]
    pub fn new() -> Self {
        let decoder = XzDecoder::in_heap_with_alloc_dict_size(DICTIONARY_BYTES, DICTIONARY_BYTES);
        Self { decoder, buffer: vec![0; BUFFER_BYTES], has_ended: false }
    }

    /// Takes the next bytes of the stream, and returns as much as they unpack to.
    pub fn unpack(&mut self, mut packed: &[u8]) -> Result<Vec<u8>, JsError> {
        let mut unpacked = Vec::new();
        while !packed.is_empty() && !self.has_ended {
            let step =
                self.decoder.decode(packed, &mut self.buffer).map_err(|error| JsError::new(&error.to_string()))?;
            packed = &packed[step.input_consumed()..];
            unpacked.extend_from_slice(&self.buffer[..step.output_produced()]);
            self.has_ended = step.is_end_of_stream();
        }
        Ok(unpacked)
    }

    /// Fails if the stream is incomplete.
    pub fn finish(self) -> Result<(), JsError> {
        if self.has_ended { Ok(()) } else { Err(JsError::new("The download was cut short.")) }
    }
}
