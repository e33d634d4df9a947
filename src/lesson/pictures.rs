//! The pictures in a lesson's text. They are files beside the lesson, and are never fetched from the web.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::host::files;
use crate::scene::linked_path;

pub const MAX_BYTES: u64 = 2 << 20;
/// The greatest width or height, in pixels.
pub const MAX_SIDE: u32 = 4096;

/// Why a picture is not shown. Each message continues a sentence that starts with the picture's name.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum PictureError {
    #[error("is not a file beside the lesson, or attached to it")]
    Missing,
    #[error("is not a PNG or a JPEG, or is damaged")]
    Format,
    #[error("is too large: a picture may have {} MiB, and {MAX_SIDE} pixels on a side", MAX_BYTES >> 20)]
    TooLarge,
}

/// Reads the picture that a lesson in `folder` calls `name`. Returns its path and its contents.
pub fn read(folder: &Path, name: &str) -> Result<(PathBuf, Vec<u8>), PictureError> {
    let path = linked_path(folder, &percent_decode_str(name).decode_utf8_lossy());
    read_file(&path).map(|bytes| (path, bytes))
}

pub fn read_file(path: &Path) -> Result<Vec<u8>, PictureError> {
    if files::stamp(path).ok_or(PictureError::Missing)?.length > MAX_BYTES {
        return Err(PictureError::TooLarge);
    }
    let bytes = files::read(path, MAX_BYTES).map_err(|_| PictureError::Missing)?;
    let [width, height] = size(&bytes).ok_or(PictureError::Format)?;
    if width.max(height) > MAX_SIDE { Err(PictureError::TooLarge) } else { Ok(bytes) }
}

/// The width and height in the header of a PNG or a JPEG. A build without the window has no decoder to ask.
fn size(bytes: &[u8]) -> Option<[u32; 2]> {
    let number = |at: usize, length: usize| {
        Some(bytes.get(at..at + length)?.iter().fold(0, |number, byte| number << 8 | u32::from(*byte)))
    };
    if bytes.starts_with(b"\x89PNG\r\n\x1a\n") {
        return Some([number(16, 4)?, number(20, 4)?]);
    }
    let mut at = bytes.starts_with(b"\xff\xd8").then_some(2)?;
    loop {
        match number(at, 2)? {
            // The start of a baseline, an extended or a progressive frame.
            0xffc0..=0xffc2 => return Some([number(at + 7, 2)?, number(at + 5, 2)?]),
            0xffff => at += 1,
            _ => at += 2 + number(at + 2, 2)? as usize,
        }
    }
}
