//! Reads text files in any common encoding and with any line endings. All text input goes through this module.

mod number;

use std::io::{self, ErrorKind};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use number::{DecimalMark, parse_number};

use crate::host::{files, is_file};

/// Why a file cannot be read as text. Each message continues a sentence that starts with the file's name.
#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error("does not exist")]
    Missing,
    #[error("cannot be read: {0}")]
    Unreadable(io::Error),
    #[error("is larger than the limit for such a file, {}", format_size(*.0))]
    TooLarge(u64),
    #[error("is {0}, not plain text: save it again as text")]
    NotText(&'static str),
}

/// Escapes a user's text, so that no spreadsheet takes the cell for a formula.
pub fn escape_formula(text: String) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// Removes the apostrophe that [`escape_formula`] adds.
pub fn unescape_formula(cell: &str) -> String {
    cell.strip_prefix('\'').filter(|rest| escape_formula((*rest).to_owned()) == cell).unwrap_or(cell).to_owned()
}

/// The start of something that a user wrote, fit to quote in a message.
pub fn excerpt(text: &str) -> String {
    let text = text.trim();
    let start = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c });
    start.chain(text.chars().nth(60).map(|_| '…')).collect()
}

fn format_size(bytes: u64) -> String {
    if bytes < 1 << 20 { format!("{} KiB", bytes >> 10) } else { format!("{} MiB", bytes >> 20) }
}

/// Reads a file that the user names, which may be a pipe.
pub fn read(path: &Path, max_bytes: u64) -> Result<String, TextError> {
    let failure = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => TextError::Missing,
        _ => TextError::Unreadable(error),
    };
    if files::stamp(path).is_some_and(|known| known.length > max_bytes) {
        return Err(TextError::TooLarge(max_bytes));
    }
    let bytes = files::read(path, max_bytes + 1).map_err(failure)?;
    if bytes.len() as u64 > max_bytes { Err(TextError::TooLarge(max_bytes)) } else { decode(bytes) }
}

/// Reads a file that another file names. A pipe or a device could block for ever, so it is rejected.
pub fn read_linked(path: &Path, max_bytes: u64) -> Result<String, TextError> {
    if files::exists(&files::canonical_path(path)) && !is_file(path) {
        return Err(TextError::Unreadable(io::Error::other("it is not an ordinary file")));
    }
    read(path, max_bytes)
}

/// Reads at most the first `bytes` of a regular file. The flag is true if that is the whole file.
pub fn read_prefix(path: &Path, bytes: usize) -> Option<(String, bool)> {
    let start = is_file(path).then(|| files::read(path, bytes as u64).ok())??;
    let is_whole = start.len() < bytes;
    Some((decode(start).ok()?, is_whole))
}

/// Decodes UTF-8, UTF-16 or Windows-1252 to text with no byte-order mark and with `\n` at each line's end.
pub fn decode(bytes: Vec<u8>) -> Result<String, TextError> {
    if let Some(kind) = unsupported_format(&bytes) {
        return Err(TextError::NotText(kind));
    }
    let mut text = match detect_utf16(&bytes) {
        Some(encoding) => encoding.decode(&{ bytes }).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes())),
    };
    // Concatenated files have a byte-order mark at each join, and DOS ends a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text.retain(|c| c != '\u{feff}');
    }
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\0') {
        return Err(TextError::NotText("binary data"));
    }
    Ok(without_fence(if text.contains('\r') { with_line_feeds(text) } else { text }))
}

/// Strips a Markdown code fence that was copied with the text. The other lines keep their numbers.
fn without_fence(mut text: String) -> String {
    let start = text.len() - text.trim_start().len();
    let trimmed = text.trim();
    if let Some(open) = trimmed.strip_suffix("\n```").filter(|open| open.starts_with("```")) {
        let first_line = open.find('\n').unwrap_or(open.len());
        let kept = open.len() + 1;
        text.truncate(start + kept);
        text.replace_range(start..start + first_line, "");
    }
    text
}

/// Converts line endings to LF in place, since a file may fill much of the available memory.
fn with_line_feeds(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut kept = 0;
    for at in 0..bytes.len() {
        if !matches!(bytes[at..], [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..]) {
            bytes[kept] = if bytes[at] == b'\r' { b'\n' } else { bytes[at] };
            kept += 1;
        }
    }
    bytes.truncate(kept);
    String::from_utf8(bytes).expect("only ASCII was changed")
}

/// A description of the file's format, if its signature shows that it is not supported text.
fn unsupported_format(bytes: &[u8]) -> Option<&'static str> {
    let kinds: [(&[u8], _); 6] = [
        (b"PK\x03\x04", "a zip archive or an Office document"),
        (b"\xd0\xcf\x11\xe0", "an Office document"),
        (b"\x1f\x8b", "compressed with gzip"),
        (b"%PDF-", "a PDF"),
        (b"{\\rtf", "rich text"),
        (b"\xff\xfe\0\0", "UTF-32"),
    ];
    kinds.into_iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, kind)| kind)
}

/// Detects UTF-16 by its byte-order mark, or else by the zeros that pad its ASCII.
fn detect_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(400)];
    let is_padded =
        |side: usize| 3 * start.iter().skip(side).step_by(2).filter(|byte| **byte == 0).count() > start.len();
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ => is_padded(1).then_some(UTF_16LE).or(is_padded(0).then_some(UTF_16BE)),
    }
}

/// Decodes bytes that are not UTF-8 as Windows-1252, so that a file with mixed encodings can be read.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 8);
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}
