//! Writes a table of user-supplied strings as a CSV that is safe to open in a spreadsheet.

use crate::text::escape_formula;

/// Encodes `rows`, with formulas escaped. The CSV starts with a byte-order mark, without which Excel garbles accents.
pub fn spreadsheet_safe_csv(rows: Vec<Vec<String>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer("\u{feff}".as_bytes().to_vec());
    for row in rows {
        // Nothing can fail in writing to memory.
        _ = writer.write_record(row.into_iter().map(escape_formula));
    }
    writer.into_inner().unwrap_or_default()
}
