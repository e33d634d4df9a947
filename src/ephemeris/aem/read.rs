//! From a message's lines to an [`Ephemeris`].

use std::ops::Range;

use super::meta::{Keywords, Meta, unknown_keyword};
use super::{TIME_ZERO, xml};
use crate::ephemeris::omissions::Omissions;
use crate::ephemeris::rows::{self, MOST_SEGMENTS, Rows};
use crate::ephemeris::{Doubt, Ephemeris, Epoch, FileError, Hints, Record, epoch};
use crate::text::excerpt;

const MOST_KEYWORDS: usize = 200;

/// The header or one segment, not yet read.
#[derive(Clone, Copy)]
struct Block<'a> {
    text: &'a str,
    /// How many lines come before it.
    offset: usize,
    /// The number in the user's file of each line, if that is XML.
    numbers: &'a [usize],
}

impl<'a> Block<'a> {
    fn number(&self, index: usize) -> usize {
        self.numbers.get(self.offset + index).copied().unwrap_or(self.offset + index + 1)
    }

    /// Each that is not empty, with its number.
    fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        let numbered = self.text.lines().enumerate().map(move |(index, line)| (self.number(index), line.trim()));
        numbered.filter(|(_, line)| !line.is_empty())
    }

    /// The header, and then the segments.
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
            if blocks.len() > MOST_SEGMENTS {
                return Err(rows::too_many().at(self.number(index)));
            }
        }
        blocks.push(Self { text: &self.text[start..], offset, ..self });
        Ok(blocks)
    }
}

fn comment(line: &str) -> Option<&str> {
    line.split_at_checked(7).filter(|(word, _)| word.eq_ignore_ascii_case("COMMENT")).map(|(_, rest)| rest.trim())
}

/// Whether it is of version 1, and the date of time zero if it gives one.
fn header<'a>(block: &Block<'a>) -> Result<(bool, Option<&'a str>), FileError> {
    let zero = block.lines().find_map(|(_, line)| comment(line)?.strip_prefix(TIME_ZERO));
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
                .at(line))
        }
        None => Err(FileError::new("the first line must be CCSDS_AEM_VERS = 2.0, or 1.0").at(1)),
    }
}

struct Reader<'a> {
    whole: Ephemeris,
    rows: Rows,
    omissions: Omissions,
    /// Each `ATTITUDE_TYPE` so far.
    forms: Vec<String>,
    time_zero: Option<&'a str>,
    segment_count: usize,
}

pub fn read(text: &str, hints: &Hints) -> Result<Ephemeris, FileError> {
    let transcript = text.trim_start().starts_with('<').then(|| xml::transcribe(text)).transpose()?;
    let (kvn, numbers) = transcript.as_ref().map_or((text, &[][..]), |it| (&it.text, &it.lines));
    let mut blocks = Block { text: kvn, offset: 0, numbers }.split()?;
    let (is_version_1, time_zero) = header(&blocks.remove(0))?;
    let mut reader = Reader {
        whole: Ephemeris::default(),
        rows: Rows::default(),
        omissions: if transcript.is_some() { Omissions::with_whole_rows(hints) } else { Omissions::of(text, hints) },
        forms: Vec::new(),
        time_zero,
        segment_count: blocks.len(),
    };
    hints.choose_segment(&mut blocks)?;
    let mut unknown = None;
    for (index, block) in blocks.iter().enumerate() {
        let mut lines = block.lines().skip(1).filter(|(_, line)| comment(line).is_none());
        let at_start = |error: FileError| error.at(block.number(0));
        let keywords = keywords(&mut lines).map_err(at_start)?;
        let meta = Meta::new(&keywords, is_version_1, hints).map_err(at_start)?;
        unknown = unknown.or(unknown_keyword(&keywords)
            .map(|(line, key)| format!("`{key}` on line {line} is no keyword of an AEM, and is left out")));
        reader.start_segment(&meta).map_err(at_start)?;
        let first = reader.rows.segment_count();
        if !reader.read_data(&meta, lines)? {
            let lack = "segment has no DATA_STOP";
            let last = block.lines().last().map_or(1, |(number, _)| number);
            if index + 1 < blocks.len() {
                return Err(FileError::new(format!("this {lack}, so it may be cut short")).at(last));
            }
            reader.whole.warnings.push(format!("the last {lack}, so the file may be cut short at line {last}"));
        }
        reader.rows.end_segment(&mut reader.omissions)?;
        let useable = reader.useable(&keywords, &meta)?;
        if reader.rows.segment_count() > first && !reader.rows.limit(first, &useable) {
            return Err(at_start(FileError::new(
                "this segment's rows do not reach its useable time: mend or remove that",
            )));
        }
    }
    let Reader { mut whole, rows, omissions, forms, .. } = reader;
    whole.warnings.extend(unknown.into_iter().chain(omissions.notes()));
    whole.advice.extend(omissions.note_on_bad_rows());
    let form = if let [only] = &forms[..] { only.clone() } else { format!("{} types of attitude", forms.len()) };
    Ok(Ephemeris { segments: rows.finish(&omissions)?, form, ..whole })
}

fn ticks(date: &str, meta: &Meta) -> Result<i128, FileError> {
    epoch::read_ccsds(date, &meta.system)
}

impl Reader<'_> {
    fn start_segment(&mut self, meta: &Meta) -> Result<(), FileError> {
        let whole = &mut self.whole;
        let clock = whole.epoch.as_ref().map_or(&meta.system, |epoch| &epoch.system);
        let first_axes = whole.axes.get_or_insert_with(|| meta.axes.clone());
        if *first_axes != meta.axes || *clock != meta.system {
            let now = &meta.axes.name;
            let then = &first_axes.name;
            let message = format!("this segment is in {now} and {}, and the first in {then} and {clock}", meta.system);
            return Err(FileError::doubt(Doubt::Segment(self.segment_count), message));
        }
        for (known, own) in
            [(&mut whole.name, &meta.name), (&mut whole.id, &meta.id), (&mut whole.centre, &meta.centre)]
        {
            *known = known.take().or(own.clone());
        }
        if !self.forms.contains(&meta.form) {
            self.forms.push(meta.form.clone());
            let skipped = || format!("the rates of {} cannot be relied on, so the attitudes alone are used", meta.form);
            whole.warnings.extend(meta.skips_rates().then(skipped));
        }
        Ok(())
    }

    /// Says whether they end with DATA_STOP.
    fn read_data<'a>(
        &mut self,
        meta: &Meta,
        mut lines: impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<bool, FileError> {
        while let Some((number, line)) = lines.next() {
            if line.eq_ignore_ascii_case("DATA_STOP") {
                let Some((number, line)) = lines.next() else { return Ok(true) };
                let message = format!("`{}` follows DATA_STOP, where only META_START may", excerpt(line));
                return Err(FileError::new(message).at(number));
            } else if !line.eq_ignore_ascii_case("DATA_START") {
                let row = self.record(meta, line);
                if let Some(record) = self.omissions.sift(number, row)? {
                    self.rows.add(number, record, &self.omissions)?;
                }
            }
        }
        Ok(false)
    }

    fn record(&mut self, meta: &Meta, line: &str) -> Result<Record, FileError> {
        let (date, values) = rows::split_time(line, true);
        let record = meta.record(values)?;
        let now = ticks(date, meta)?;
        let first = || Epoch {
            ticks: self.time_zero.and_then(|zero| ticks(zero, meta).ok()).unwrap_or(now),
            system: meta.system.clone(),
        };
        Ok(Record { time: epoch::seconds(now - self.whole.epoch.get_or_insert_with(first).ticks), ..record })
    }

    /// Of the segment that has just been read.
    fn useable(&self, keywords: &Keywords, meta: &Meta) -> Result<Range<f64>, FileError> {
        let time = |key: &str, unless_given: f64| match keywords.get(key).zip(self.whole.epoch.as_ref()) {
            Some(((date, line), zero)) if !date.is_empty() => {
                ticks(date, meta).map(|now| epoch::seconds(now - zero.ticks)).map_err(|error| error.at(*line))
            }
            _ => Ok(unless_given),
        };
        let useable = time("USEABLE_START_TIME", f64::NEG_INFINITY)?..time("USEABLE_STOP_TIME", f64::INFINITY)?;
        let backwards = || FileError::new("USEABLE_STOP_TIME is before USEABLE_START_TIME");
        if useable.end < useable.start { Err(backwards().at(keywords["USEABLE_STOP_TIME"].1)) } else { Ok(useable) }
    }
}

fn keywords<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Result<Keywords<'a>, FileError> {
    let mut keywords = Keywords::new();
    for (number, line) in lines.take(MOST_KEYWORDS) {
        if line.eq_ignore_ascii_case("META_STOP") {
            return Ok(keywords);
        }
        let wrong =
            || FileError::new(format!("`{}` is not KEYWORD = value: is META_STOP missing?", excerpt(line))).at(number);
        let (key, value) = line.split_once('=').ok_or_else(wrong)?;
        keywords.insert(excerpt(key).to_uppercase(), (value.trim(), number));
    }
    Err(FileError::new("this META_START has no META_STOP"))
}
