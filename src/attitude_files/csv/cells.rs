//! Access to a row's cells, and the properties of a table that only a scan of its rows reveals.

use std::borrow::Cow;

use super::layout::Layout;
use super::table::CsvTable;
use crate::attitude_files::{DateOrder, FileError, ImportOptions, date};
use crate::text::DecimalMark;

/// A row's cells. A date that spaces have split into several cells counts as one column.
pub struct Cells<'a> {
    pub cells: &'a [&'a str],
    /// The index of the time column.
    pub time: usize,
    /// The number of extra cells that the date takes up.
    pub extra_date_cells: usize,
}

impl<'a> Cells<'a> {
    pub fn new(table: &CsvTable, cells: &'a [&'a str]) -> Self {
        let has_date = table.header.separator == b' ' && cells.iter().take(8).any(|cell| cell.contains(':'));
        let extra_date_cells = if has_date { cells.len().saturating_sub(table.layout.headings.len()) } else { 0 };
        Self { cells, time: table.layout.time.unwrap_or(0), extra_date_cells }
    }

    pub fn get(&self, column: usize) -> &'a str {
        self.cells.get(if column > self.time { column + self.extra_date_cells } else { column }).copied().unwrap_or("")
    }

    /// The row's time as one text, joined from several cells if necessary.
    pub fn time(&self, layout: &Layout) -> Cow<'a, str> {
        let cell = self.get(self.time);
        if let Some(columns) = layout.calendar.filter(|_| cell.starts_with(|c: char| c.is_ascii_digit())) {
            let [year, month, day, hour, minute, second] = columns.map(|column| self.get(column));
            return format!("{year}-{month}-{day} {hour}:{minute}:{second}").into();
        }
        match layout.date {
            _ if self.extra_date_cells > 0 => {
                self.cells[self.time..=self.time + self.extra_date_cells].join(" ").into()
            }
            Some(date) if cell.contains(':') && cell.len() < 22 && !cell.contains(['-', '/']) => {
                format!("{} {cell}", self.get(date)).into()
            }
            _ => cell.into(),
        }
    }
}

/// The results of a first pass over a table's rows.
pub struct TableScan {
    pub decimal: DecimalMark,
    pub date_order: DateOrder,
    /// The first time that differs from the first row's.
    pub second_time: Option<String>,
    /// Whether the order of day and month is ambiguous but all dates are the same day, so that the times do not depend
    /// on it.
    pub is_single_day: bool,
}

/// The decimal mark that a cell implies. A mark that appears twice in a number is a thousands separator.
fn decimal_mark(cell: &str) -> Option<DecimalMark> {
    match (cell.matches('.').count(), cell.matches(',').count()) {
        (2.., 0) => Some(DecimalMark::Comma),
        (0, 2..) => Some(DecimalMark::Point),
        _ => DecimalMark::used_in(cell),
    }
}

/// Scans the first rows, until it knows the decimal mark, the date order and the second time.
pub fn scan(table: &CsvTable, options: &ImportOptions) -> TableScan {
    let mut decimal = None;
    let mut order = Some(options.date_order).filter(|order| *order != DateOrder::Auto);
    let mut first_day = None;
    let mut is_single_day = true;
    let mut is_ambiguous = None;
    let mut first_time = None;
    let mut second_time = None;
    // Errors are reported by the main pass. Here an error only ends the scan.
    _ = table.each_row(|_, cells| {
        let Ok(cells) = cells else { return Ok(()) };
        let cells = Cells::new(table, cells);
        decimal = decimal.or_else(|| table.layout.attitude.iter().find_map(|column| decimal_mark(cells.get(*column))));
        let time = cells.time(&table.layout);
        if second_time.is_none() && *first_time.get_or_insert_with(|| time.to_string()) != time {
            second_time = Some(time.to_string());
        }
        let is_unresolved = *is_ambiguous.get_or_insert_with(|| date::needs_order(&time)) && order.is_none();
        if is_unresolved {
            order = date::implied_order(&time);
            let day = date::parse(&time, DateOrder::DayFirst).ok().and_then(|calendar_time| calendar_time.day);
            is_single_day &= day.is_none() || *first_day.get_or_insert(day) == day;
        }
        if decimal.is_some() && second_time.is_some() && !is_unresolved { Err(FileError::new("")) } else { Ok(()) }
    });
    let date_order = order.unwrap_or(DateOrder::Auto);
    TableScan {
        decimal: decimal.unwrap_or(DecimalMark::Point),
        date_order,
        second_time,
        is_single_day: is_single_day && order.is_none(),
    }
}
