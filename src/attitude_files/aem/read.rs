//! Parses an AEM into an [`AttitudeEphemeris`].

use std::ops::Range;

use super::metadata::{Keywords, Metadata, unknown_keyword};
use super::{TIME_ZERO_COMMENT, xml};
use crate::attitude_files::row_filter::RowFilter;
use crate::attitude_files::rows::{self, MAX_SEGMENTS, SegmentBuilder};
use crate::attitude_files::{Ambiguity, AttitudeEphemeris, AttitudeRecord, Epoch, FileError, ImportOptions, epoch};
use crate::text::excerpt;

const MAX_KEYWORDS: usize = 200;

/// The unparsed text of the header or of one segment.
#[derive(Clone, Copy)]
struct RawSection<'a> {
    text: &'a str,
    /// The number of lines before the block.
    offset: usize,
    /// For a message converted from XML, each line's number in the XML file.
    xml_line_numbers: &'a [usize],
}

impl<'a> RawSection<'a> {
    fn line_number(&self, index: usize) -> usize {
        self.xml_line_numbers.get(self.offset + index).copied().unwrap_or(self.offset + index + 1)
    }

    /// The non-empty lines, each with its number.
    fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        let numbered = self.text.lines().enumerate().map(move |(index, line)| (self.line_number(index), line.trim()));
        numbered.filter(|(_, line)| !line.is_empty())
    }

    /// Splits a message into its header, followed by its segments.
    fn split(self) -> Result<Vec<Self>, FileError> {
        let mut blocks = Vec::new();
        let mut start = 0;
        let mut end = 0;
        let mut offset = 0;
        for (index, line) in self.text.split_inclusive('\n').enumerate() {
            if line.trim().eq_ignore_ascii_case("META_START") {
                blocks.push(Self { text: &self.text[start..end], offset, ..self });
                start = end;
                offset = index;
            }
            end += line.len();
            if blocks.len() > MAX_SEGMENTS {
                return Err(rows::size_limit_error().at_line(self.line_number(index)));
            }
        }
        blocks.push(Self { text: &self.text[start..], offset, ..self });
        Ok(blocks)
    }
}

fn comment(line: &str) -> Option<&str> {
    line.split_at_checked(7).filter(|(word, _)| word.eq_ignore_ascii_case("COMMENT")).map(|(_, rest)| rest.trim())
}

/// Parses the header. Returns whether the message is version 1, and the date of time zero if it gives one.
fn header<'a>(block: &RawSection<'a>) -> Result<(bool, Option<&'a str>), FileError> {
    let zero = block.lines().find_map(|(_, line)| comment(line)?.strip_prefix(TIME_ZERO_COMMENT));
    let pairs = block.lines().filter_map(|(number, line)| Some((number, line.split_once('=')?)));
    let mut pairs = pairs.map(|(number, (key, value))| (number, excerpt(key).to_uppercase(), excerpt(value)));
    match pairs.find(|(_, key, _)| key.starts_with("CCSDS_")) {
        Some((_, key, version))
            if key == "CCSDS_AEM_VERS" && ["1", "2"].contains(&version.split(['.', ',']).next().unwrap_or("")) =>
        {
            Ok((version.starts_with('1'), zero))
        }
        Some((line, key, value)) => {
            Err(FileError::new(format!("this is {key} = {value}, and Slewlab reads CCSDS_AEM_VERS 1.0 and 2.0"))
                .at_line(line))
        }
        None => Err(FileError::new("the first line must be CCSDS_AEM_VERS = 2.0, or 1.0").at_line(1)),
    }
}

struct AemReader<'a> {
    ephemeris: AttitudeEphemeris,
    builder: SegmentBuilder,
    row_filter: RowFilter,
    /// Each distinct `ATTITUDE_TYPE` so far.
    forms: Vec<String>,
    time_zero: Option<&'a str>,
    segment_count: usize,
}

pub fn read(text: &str, options: &ImportOptions) -> Result<AttitudeEphemeris, FileError> {
    let converted = text.trim_start().starts_with('<').then(|| xml::to_kvn(text)).transpose()?;
    let (kvn, xml_line_numbers) = converted.as_ref().map_or((text, &[][..]), |kvn| (&kvn.text, &kvn.lines));
    let mut blocks = RawSection { text: kvn, offset: 0, xml_line_numbers }.split()?;
    let (is_version_1, time_zero) = header(&blocks.remove(0))?;
    let mut reader = AemReader {
        ephemeris: AttitudeEphemeris::default(),
        builder: SegmentBuilder::default(),
        row_filter: if converted.is_some() {
            RowFilter::without_truncation(options)
        } else {
            RowFilter::new(text, options)
        },
        forms: Vec::new(),
        time_zero,
        segment_count: blocks.len(),
    };
    options.choose_segment(&mut blocks)?;
    let mut unknown = None;
    for (index, block) in blocks.iter().enumerate() {
        let mut lines = block.lines().skip(1).filter(|(_, line)| comment(line).is_none());
        let at_start = |error: FileError| error.at_line(block.line_number(0));
        let keywords = keywords(&mut lines).map_err(at_start)?;
        let metadata = Metadata::new(&keywords, is_version_1, options).map_err(at_start)?;
        unknown = unknown.or(unknown_keyword(&keywords)
            .map(|(line, key)| format!("`{key}` on line {line} is not an AEM keyword, and is left out")));
        reader.start_segment(&metadata).map_err(at_start)?;
        let first = reader.builder.segment_count();
        if !reader.read_data(&metadata, lines)? {
            let problem = "segment has no DATA_STOP";
            let last = block.lines().last().map_or(1, |(number, _)| number);
            if index + 1 < blocks.len() {
                return Err(FileError::new(format!("this {problem}, so it may be cut short")).at_line(last));
            }
            reader.ephemeris.warnings.push(format!("the last {problem}, so the file may be cut short at line {last}"));
        }
        reader.builder.end_segment(&mut reader.row_filter)?;
        let useable = reader.useable(&keywords, &metadata)?;
        if reader.builder.segment_count() > first && !reader.builder.restrict_to_useable(first, &useable) {
            return Err(at_start(FileError::new(
                "this segment's rows do not reach its useable time: correct or remove that time",
            )));
        }
    }
    let AemReader { mut ephemeris, builder, row_filter, forms, .. } = reader;
    ephemeris.warnings.extend(unknown.into_iter().chain(row_filter.notes()));
    ephemeris.advice.extend(row_filter.note_on_bad_rows());
    let representation =
        if let [only] = &forms[..] { only.clone() } else { format!("{} types of attitude", forms.len()) };
    Ok(AttitudeEphemeris { segments: builder.finish(&row_filter)?, representation, ..ephemeris })
}

fn ticks(date: &str, metadata: &Metadata) -> Result<i128, FileError> {
    epoch::parse_ccsds(date, &metadata.time_system)
}

impl AemReader<'_> {
    fn start_segment(&mut self, metadata: &Metadata) -> Result<(), FileError> {
        let ephemeris = &mut self.ephemeris;
        let clock = ephemeris.epoch.as_ref().map_or(&metadata.time_system, |epoch| &epoch.time_system);
        let first_frame = ephemeris.frame.get_or_insert_with(|| metadata.frame.clone());
        if *first_frame != metadata.frame || *clock != metadata.time_system {
            let now = &metadata.frame.name;
            let then = &first_frame.name;
            let message =
                format!("this segment is in {now} and {}, and the first in {then} and {clock}", metadata.time_system);
            return Err(FileError::needs_option(Ambiguity::Segment(self.segment_count), message));
        }
        for (known, stated) in [
            (&mut ephemeris.name, &metadata.name),
            (&mut ephemeris.id, &metadata.id),
            (&mut ephemeris.centre, &metadata.centre),
        ] {
            *known = known.take().or(stated.clone());
        }
        if !self.forms.contains(&metadata.form) {
            self.forms.push(metadata.form.clone());
            let skipped =
                || format!("the rates of {} cannot be relied on, so the attitudes alone are used", metadata.form);
            ephemeris.warnings.extend(metadata.skips_rates().then(skipped));
        }
        Ok(())
    }

    /// Reads a segment's data lines. Returns whether they end with DATA_STOP.
    fn read_data<'a>(
        &mut self,
        metadata: &Metadata,
        mut lines: impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<bool, FileError> {
        while let Some((number, line)) = lines.next() {
            if line.eq_ignore_ascii_case("DATA_STOP") {
                let Some((number, line)) = lines.next() else { return Ok(true) };
                let message = format!("`{}` follows DATA_STOP, where only META_START may", excerpt(line));
                return Err(FileError::new(message).at_line(number));
            } else if !line.eq_ignore_ascii_case("DATA_START") {
                let row = self.record(metadata, line);
                if let Some(record) = self.row_filter.filter_row(number, row)? {
                    self.builder.add(number, record, &self.row_filter)?;
                }
            }
        }
        Ok(false)
    }

    fn record(&mut self, metadata: &Metadata, line: &str) -> Result<AttitudeRecord, FileError> {
        let (date, values) = rows::split_time(line, true);
        let record = metadata.record(values)?;
        let now = ticks(date, metadata)?;
        let first = || Epoch {
            ticks: self.time_zero.and_then(|zero| ticks(zero, metadata).ok()).unwrap_or(now),
            time_system: metadata.time_system.clone(),
        };
        Ok(AttitudeRecord {
            time: epoch::ticks_to_seconds(now - self.ephemeris.epoch.get_or_insert_with(first).ticks),
            ..record
        })
    }

    /// The useable time span of the segment that has just been read, s.
    fn useable(&self, keywords: &Keywords, metadata: &Metadata) -> Result<Range<f64>, FileError> {
        let time = |key: &str, default: f64| match keywords.get(key).zip(self.ephemeris.epoch.as_ref()) {
            Some(((date, line), zero)) if !date.is_empty() => ticks(date, metadata)
                .map(|now| epoch::ticks_to_seconds(now - zero.ticks))
                .map_err(|error| error.at_line(*line)),
            _ => Ok(default),
        };
        let useable = time("USEABLE_START_TIME", f64::NEG_INFINITY)?..time("USEABLE_STOP_TIME", f64::INFINITY)?;
        let backwards = || FileError::new("USEABLE_STOP_TIME is before USEABLE_START_TIME");
        if useable.end < useable.start {
            Err(backwards().at_line(keywords["USEABLE_STOP_TIME"].1))
        } else {
            Ok(useable)
        }
    }
}

fn keywords<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Result<Keywords<'a>, FileError> {
    let mut keywords = Keywords::new();
    for (number, line) in lines.take(MAX_KEYWORDS) {
        if line.eq_ignore_ascii_case("META_STOP") {
            return Ok(keywords);
        }
        let malformed = || {
            FileError::new(format!("`{}` is not KEYWORD = value: is META_STOP missing?", excerpt(line))).at_line(number)
        };
        let (key, value) = line.split_once('=').ok_or_else(malformed)?;
        keywords.insert(excerpt(key).to_uppercase(), (value.trim(), number));
    }
    Err(FileError::new("this META_START has no META_STOP"))
}
