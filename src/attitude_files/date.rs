//! Parsing of dates and times of day, in the common notations.

use chrono::NaiveDate;

use super::epoch::{DECIMALS, TICKS_PER_SECOND};
use super::{Ambiguity, DateOrder, FileError};
use crate::text::excerpt;

pub const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// A parsed date and time of day, before any time scale is applied.
pub struct CalendarTime {
    /// The date, or `None` for a time of day alone.
    pub day: Option<NaiveDate>,
    /// Whole minutes since that day's midnight at Greenwich.
    pub minutes: i32,
    /// Time since the start of the minute, in ticks of 10⁻¹⁶ s.
    pub ticks: i128,
}

/// Parses a time that must include a date.
pub fn parse_with_date(text: &str, order: DateOrder) -> Result<CalendarTime, FileError> {
    parse(text, order)
        .and_then(|calendar_time| calendar_time.day.map(|_| calendar_time).ok_or_else(|| invalid_date(text)))
}

/// Parses a date, a time of day, or both.
pub fn parse(text: &str, order: DateOrder) -> Result<CalendarTime, FileError> {
    let parse_as = |order| try_parse(text.trim(), order);
    match (order, parse_as(order)) {
        (_, Some(calendar_time)) => Ok(calendar_time),
        (DateOrder::Auto, None) => match (parse_as(DateOrder::DayFirst), parse_as(DateOrder::MonthFirst)) {
            (Some(one), Some(other)) if one.day != other.day => Err(FileError::needs_option(
                Ambiguity::DateOrder,
                format!("`{}` may have the day or the month first", excerpt(text)),
            )),
            (one, other) => one.or(other).ok_or_else(|| invalid_date(text)),
        },
        _ => Err(invalid_date(text)),
    }
}

/// Whether the text is a date like 03/04/2025, whose notation does not fix the order of day and month.
pub fn needs_order(text: &str) -> bool {
    try_parse(text.trim(), DateOrder::Auto).is_none()
        && [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().any(|order| try_parse(text.trim(), order).is_some())
}

/// The order of day and month, if only one order gives a valid date.
pub fn implied_order(text: &str) -> Option<DateOrder> {
    match [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| try_parse(text.trim(), order).map(|_| order)) {
        [Some(_), Some(_)] => None,
        [one, other] => one.or(other),
    }
}

fn invalid_date(text: &str) -> FileError {
    FileError::new(format!("`{}` is not a date and time: write one like 2025-03-04T12:00:00.5", excerpt(text)))
}

/// Converts seconds, written with a decimal point or comma, to ticks. Finer decimals are rounded.
pub fn decimal_ticks(text: &str) -> Option<i128> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if !decimals.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut digits = decimals.bytes().map(|byte| i64::from(byte - b'0')).chain(std::iter::repeat(0));
    let fraction = digits.by_ref().take(DECIMALS).fold(0, |sum, digit| 10 * sum + digit);
    Some(
        i128::from(whole.parse::<u64>().ok()?) * TICKS_PER_SECOND
            + i128::from(fraction)
            + i128::from(digits.next() >= Some(5)),
    )
}

fn try_parse(text: &str, order: DateOrder) -> Option<CalendarTime> {
    if !text.is_ascii() {
        let plain = |c: char| if c.is_whitespace() { Some(' ') } else { c.is_ascii().then_some(c) };
        return try_parse(&text.chars().take(80).map(plain).collect::<Option<String>>()?, order);
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let clock_start = match text.find(':') {
        _ if text.len() > 80 => return None,
        // 2025:063:12:00:00
        Some(4) if text.get(8..9) == Some(":") && text[..4].chars().all(is_digit) => 9,
        Some(colon) => text[..colon].trim_end_matches(is_digit).len(),
        // 20250304T120000
        None if text.len() >= 15 && text[..8].chars().all(is_digit) && text[9..15].chars().all(is_digit) => {
            return try_parse(&format!("{}T{}:{}:{}", &text[..8], &text[9..11], &text[11..13], &text[13..]), order);
        }
        None => return Some(CalendarTime { day: Some(parse_date(text, order)?), minutes: 0, ticks: 0 }),
    };
    let (date, clock) = text.split_at(clock_start);
    if date.is_empty() {
        // Either minutes and seconds, as a spreadsheet shortens a time, or hours that count on past 24.
        let is_short = clock.matches(':').count() == 1 && clock.contains(['.', ',']);
        return if is_short { parse_time_of_day(&format!("0:{clock}"), None) } else { parse_time_of_day(clock, None) };
    }
    let date = date.strip_suffix(['T', 't']).filter(|date| date.ends_with(is_digit)).unwrap_or(date);
    parse_time_of_day(clock, Some(parse_date(date, order)?))
}

fn parse_time_of_day(text: &str, day: Option<NaiveDate>) -> Option<CalendarTime> {
    let (clock, mut rest) =
        text.split_at(text.find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len()));
    let mut parts = clock.splitn(3, ':');
    let (mut hour, minute): (u16, u8) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let ticks = parts.next().map_or(Some(0), decimal_ticks)?;
    let mut consume = |word: &str| {
        let found =
            rest.trim_start().split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.map(|(_, after)| rest = after).is_some()
    };
    if let Some(half) = ["AM", "PM"].into_iter().position(&mut consume).filter(|_| hour <= 12) {
        hour = hour % 12 + 12 * half as u16;
    }
    _ = ["Z", "UTCG", "UTC", "GMT"].into_iter().any(consume);
    let zone = match rest.trim().split_at_checked(1) {
        None => 0,
        Some((sign @ ("+" | "-"), digits)) => {
            let number = i32::from(digits.replace(':', "").parse::<u16>().ok().filter(|number| *number < 2400)?);
            let minutes = if digits.len() <= 2 { 60 * number } else { 60 * (number / 100) + number % 100 };
            if sign == "+" { minutes } else { -minutes }
        }
        Some(_) => return None,
    };
    let is_valid = minute < 60
        && ticks < 61 * TICKS_PER_SECOND
        && (day.is_none() || hour < 24 || (hour, minute, ticks) == (24, 0, 0));
    is_valid.then_some(CalendarTime { day, minutes: 60 * i32::from(hour) + i32::from(minute) - zone, ticks })
}

fn parse_date(text: &str, order: DateOrder) -> Option<NaiveDate> {
    let starts = |word: &str, name: &str| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name));
    let is_weekday = |word: &str| ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().any(|day| starts(word, day));
    let mut words =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty() && !is_weekday(word));
    let (first, second, third, None) = (words.next()?, words.next(), words.next(), words.next()) else { return None };
    let number = |word: &str| word.parse::<u16>().ok().map(u32::from);
    let month_number = |word: &str| MONTHS.iter().position(|month| starts(word, month)).map(|index| index as u32 + 1);
    let year = |word: &str| match (word.len(), number(word)? as i32) {
        (4, year) => Some(year),
        // No spacecraft predates 1957.
        (2, year) => Some(year + if year < 57 { 2000 } else { 1900 }),
        _ => None,
    };
    let date = |y, m, d| NaiveDate::from_ymd_opt(year(y)?, month_number(m).or(number(m))?, number(d)?);
    match (second, third) {
        (None, _) if first.len() == 8 => date(&first[..4], &first[4..6], &first[6..]),
        (Some(ordinal), None) if first.len() == 4 && ordinal.len() == 3 => {
            NaiveDate::from_yo_opt(year(first)?, number(ordinal)?)
        }
        (Some(second), Some(third)) => match order {
            _ if first.len() == 4 && number(first).is_some() => date(first, second, third),
            _ if month_number(first).is_some() => date(third, first, second),
            _ if month_number(second).is_some() => date(third, second, first),
            DateOrder::MonthFirst => date(third, first, second),
            DateOrder::DayFirst => date(third, second, first),
            // In a date written with dots, the day comes first.
            DateOrder::Auto => date(third, second, first).filter(|_| text.contains('.')),
        },
        _ => None,
    }
}
