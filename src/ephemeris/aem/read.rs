//! From a message's lines to an [`Ephemeris`].

use super::TIME_ZERO;
use super::meta::{Keywords, Meta, unknown_keyword};
use crate::ephemeris::rows::{self, MOST_SEGMENTS, Rows};
use crate::ephemeris::{DateOrder, Doubt, Ephemeris, Epoch, FileError, Hints, date, epoch};
use crate::text::excerpt;

const MOST_KEYWORDS: usize = 200;

/// One segment, not yet read.
struct Block<'a> {
    line: usize,
    text: &'a str,
}

/// Each that is not empty, with its number. `first` is that of the text's first line.
fn lines(text: &str, first: usize) -> impl Iterator<Item = (usize, &str)> {
    (first..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

fn comment(line: &str) -> Option<&str> {
    line.split_at_checked(7).filter(|(word, _)| word.eq_ignore_ascii_case("COMMENT")).map(|(_, rest)| rest.trim())
}

/// The header, and then the segments.
fn split(text: &str) -> Result<Vec<Block<'_>>, FileError> {
    let (mut blocks, mut start, mut end, mut first_line) = (Vec::new(), 0, 0, 1);
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        if line.trim().eq_ignore_ascii_case("META_START") {
            blocks.push(Block { line: first_line, text: &text[start..end] });
            (start, first_line) = (end, number);
        }
        end += line.len();
        if blocks.len() > MOST_SEGMENTS {
            return Err(rows::too_many().at(number));
        }
    }
    blocks.push(Block { line: first_line, text: &text[start..] });
    Ok(blocks)
}

/// Whether it is of version 1, and the date of time zero if it gives one.
fn header<'a>(block: &Block<'a>) -> Result<(bool, Option<&'a str>), FileError> {
    let zero = lines(block.text, 1).find_map(|(_, line)| comment(line)?.strip_prefix(TIME_ZERO));
    let pairs = lines(block.text, 1).filter_map(|(number, line)| Some((number, line.split_once('=')?)));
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

pub fn read(text: &str, hints: &Hints) -> Result<Ephemeris, FileError> {
    let mut blocks = split(text)?;
    let (is_version_1, zero) = header(&blocks.remove(0))?;
    let count = blocks.len();
    hints.choose_segment(&mut blocks)?;
    let (mut whole, mut rows, mut forms) = (Ephemeris::default(), Rows::default(), Vec::new());
    let mut unknown = None;
    for block in &blocks {
        let mut lines = lines(block.text, block.line).skip(1).filter(|(_, line)| comment(line).is_none());
        let keywords = keywords(&mut lines).map_err(|it| it.at(block.line))?;
        let meta = Meta::new(&keywords, is_version_1, hints).map_err(|it| it.at(block.line))?;
        unknown = unknown.or(unknown_keyword(&keywords)
            .map(|(line, key)| format!("`{key}` on line {line} is no keyword of an AEM, and is left out")));
        let clock = whole.epoch.as_ref().map_or(&meta.system, |epoch| &epoch.system);
        let first_axes = whole.axes.get_or_insert_with(|| meta.axes.clone());
        if *first_axes != meta.axes || *clock != meta.system {
            let (now, then) = (&meta.axes.name, &first_axes.name);
            let message = format!("this segment is in {now} and {}, and the first in {then} and {clock}", meta.system);
            return Err(FileError::doubt(Doubt::Segment(count), message).at(block.line));
        }
        (whole.name, whole.id) = (whole.name.or(meta.name.clone()), whole.id.or(meta.id.clone()));
        if !forms.contains(&meta.form) {
            forms.push(meta.form.clone());
            let skipped = || format!("the rates of {} cannot be relied on, so the attitudes alone are used", meta.form);
            whole.warnings.extend(meta.skips_rates().then(skipped));
        }
        rows.end_segment();
        let ticks =
            |text| date::read_dated(text, DateOrder::Auto).map(|reading| epoch::ticks_of(&reading, &meta.system));
        let (mut has_ended, mut last) = (false, block.line);
        for (number, line) in lines {
            let mut take = || {
                if has_ended {
                    return Err(FileError::new(format!(
                        "`{}` follows DATA_STOP, where only META_START may",
                        excerpt(line)
                    )));
                }
                has_ended = line.eq_ignore_ascii_case("DATA_STOP");
                if has_ended || line.eq_ignore_ascii_case("DATA_START") {
                    return Ok(());
                }
                let (date, values) = rows::split_time(line, true);
                let now = ticks(date)?;
                let first = || Epoch {
                    ticks: zero.and_then(|zero| ticks(zero).ok()).unwrap_or(now),
                    system: meta.system.clone(),
                };
                let time = epoch::seconds(now - whole.epoch.get_or_insert_with(first).ticks);
                rows.push(meta.record(time, values.split_whitespace())?)
            };
            take().map_err(|error| error.at(number))?;
            last = number;
        }
        if !has_ended {
            return Err(FileError::new("this segment has no DATA_STOP, so the file may be cut short").at(last));
        }
    }
    whole.warnings.extend(unknown);
    let form = if let [only] = &forms[..] { only.clone() } else { format!("{} types of attitude", forms.len()) };
    Ok(Ephemeris { segments: rows.finish()?, form, ..whole })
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
