//! A row's cells, and what can be told only by looking down the rows.

use std::borrow::Cow;

use super::layout::Layout;
use super::table::Table;
use crate::ephemeris::{DateOrder, FileError, Hints, date};
use crate::text::DecimalMark;

/// A row's cells, with a date that spaces have cut up put together again.
pub struct Cells<'a> {
    pub cells: &'a [&'a str],
    pub time: usize,
    pub extra: usize,
}

impl<'a> Cells<'a> {
    pub fn new(table: &Table, cells: &'a [&'a str]) -> Self {
        let has_date = table.header.separator == b' ' && cells.iter().take(8).any(|cell| cell.contains(':'));
        let extra = if has_date { cells.len().saturating_sub(table.layout.headings.len()) } else { 0 };
        Self { cells, time: table.layout.time.unwrap_or(0), extra }
    }

    pub fn get(&self, column: usize) -> &'a str {
        self.cells.get(if column > self.time { column + self.extra } else { column }).copied().unwrap_or("")
    }

    pub fn time(&self, layout: &Layout) -> Cow<'a, str> {
        let own = self.get(self.time);
        if let Some(columns) = layout.calendar.filter(|_| own.starts_with(|c: char| c.is_ascii_digit())) {
            let [year, month, day, hour, minute, second] = columns.map(|at| self.get(at));
            return format!("{year}-{month}-{day} {hour}:{minute}:{second}").into();
        }
        match layout.date {
            _ if self.extra > 0 => self.cells[self.time..=self.time + self.extra].join(" ").into(),
            Some(date) if own.contains(':') && own.len() < 22 && !own.contains(['-', '/']) => {
                format!("{} {own}", self.get(date)).into()
            }
            _ => own.into(),
        }
    }
}

pub struct Survey {
    pub decimal: DecimalMark,
    pub date_order: DateOrder,
    /// The first that differs from the first row's.
    pub second_time: Option<String>,
    /// Its dates may have the day or the month first, but are all of one day, so the times do not depend on which.
    pub is_of_one_day: bool,
}

/// A mark that comes twice in a number parts its thousands.
fn decimal_mark(cell: &str) -> Option<DecimalMark> {
    match (cell.matches('.').count(), cell.matches(',').count()) {
        (2.., 0) => Some(DecimalMark::Comma),
        (0, 2..) => Some(DecimalMark::Point),
        _ => DecimalMark::shown_by(cell),
    }
}

pub fn survey(table: &Table, hints: &Hints) -> Survey {
    let mut decimal = None;
    let mut order = Some(hints.date_order).filter(|order| *order != DateOrder::Auto);
    let mut first_day = None;
    let mut is_of_one_day = true;
    let mut is_in_doubt = None;
    let mut first_time = None;
    let mut second_time = None;
    // Mistakes are left for the reading proper. Here an error only ends the walk.
    _ = table.each_row(|_, cells| {
        let Ok(cells) = cells else { return Ok(()) };
        let cells = Cells::new(table, cells);
        decimal = decimal.or_else(|| table.layout.attitude.iter().find_map(|at| decimal_mark(cells.get(*at))));
        let time = cells.time(&table.layout);
        if second_time.is_none() && *first_time.get_or_insert_with(|| time.to_string()) != time {
            second_time = Some(time.to_string());
        }
        let is_open = *is_in_doubt.get_or_insert_with(|| date::needs_order(&time)) && order.is_none();
        if is_open {
            order = date::order_shown_by(&time);
            let day = date::read(&time, DateOrder::DayFirst).ok().and_then(|reading| reading.day);
            is_of_one_day &= day.is_none() || *first_day.get_or_insert(day) == day;
        }
        if decimal.is_some() && second_time.is_some() && !is_open { Err(FileError::new("")) } else { Ok(()) }
    });
    let date_order = order.unwrap_or(DateOrder::Auto);
    Survey {
        decimal: decimal.unwrap_or(DecimalMark::Point),
        date_order,
        second_time,
        is_of_one_day: is_of_one_day && order.is_none(),
    }
}
