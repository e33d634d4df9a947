//! From a table's rows to an [`Ephemeris`].

use super::cells::{Cells, Survey, survey};
use super::clock::Clock;
use super::layout::{Form, Layout};
use super::meaning::{DEGREE, Meaning, hinted_size, sizes};
use super::table::{self, Table};
use super::{doubts, scale, selection, split};
use crate::attitude::Vector;
use crate::ephemeris::omissions::{self, Damage, Omissions};
use crate::ephemeris::rates::{MAX_MISFIT, misfit};
use crate::ephemeris::rows::{self, Rows};
use crate::ephemeris::{DateOrder, Doubt, Ephemeris, FileError, Hints, MOST_ROWS, Order, Record, TimeUnit, date};
use crate::text;

struct Row {
    line: usize,
    starts_segment: bool,
    record: Record,
}

pub fn read(text: &str, hints: &Hints) -> Result<Ephemeris, FileError> {
    let table = table::find(text, hints)?;
    let conflicts = doubts::conflicts(&table, hints);
    let order = if hints.order == Order::Auto { table.stated_order } else { hints.order };
    let hints = &Hints { order, ..hints.clone() };
    let mut whole = read_table(text, &table, hints)?;
    // The columns' numbers only suggest an order, and the rates can show that it is the other.
    if let (Form::Numbered { is_scalar_first }, Order::Auto) = (table.layout.form, hints.order) {
        let other = Hints { order: if is_scalar_first { Order::Xyzw } else { Order::Wxyz }, ..hints.clone() };
        if whole.has_wrong_rates() && read_table(text, &table, &other).is_ok_and(|other| !other.has_wrong_rates()) {
            let message = "the columns' numbers suggest one order for the quaternion, and the rates fit the other";
            return Err(FileError::doubt(Doubt::Order, message).at(table.header.line));
        }
        whole.assumed.extend(doubts::order(&table, is_scalar_first, &whole));
    }
    whole.assumed.extend(doubts::direction(&table, hints).into_iter().chain(doubts::other_mrps(&table)));
    whole.advice.extend(conflicts);
    let above = |line| format!("the numbers on line {line} stand above the header, and are not taken for a row");
    whole.advice.extend(table.header.numbers_above.map(above));
    whole.unused_columns = table.unused_columns(hints);
    Ok(whole)
}

fn read_table(text: &str, table: &Table, hints: &Hints) -> Result<Ephemeris, FileError> {
    let meaning = Meaning::new(&table.layout, hints).map_err(|error| error.at(table.header.line))?;
    let mut whole = Ephemeris { form: meaning.words(hints), ..Ephemeris::default() };
    whole.warnings.extend(table.layout.other_attitude.filter(|_| table.layout.form != Form::Mrp).map(|other| {
        let [used, other] = [table.layout.attitude[0], other].map(|at| table.name(at));
        format!("the columns like `{used}` are used, and not those like `{other}`; --attitude-columns chooses")
    }));
    whole.warnings.extend(table.note.clone());
    let mut omissions = Omissions::of(text, hints);
    let mut found = read_rows(table, &meaning, hints, &mut omissions, &mut whole)?;
    let falls = |pair: &[Row]| pair[1].record.time <= pair[0].record.time && !pair[1].starts_segment;
    // A bad row may be out of order in a file that runs backwards, too.
    let rises = found.windows(2).filter(|pair| !falls(pair)).count();
    let is_one_segment = !found.iter().skip(1).any(|row| row.starts_segment);
    let runs_backwards = rises == 0 || hints.skip_bad_rows && is_one_segment && 4 * rises < found.len();
    if runs_backwards && found.first().map(|row| row.record.time) > found.last().map(|row| row.record.time) {
        found.reverse();
        // Dates count from the earliest.
        if let Some(epoch) = &mut whole.epoch {
            let zero = found[0].record.time;
            *epoch = epoch.later(zero);
            found.iter_mut().for_each(|row| row.record.time -= zero);
        }
    }
    let mut rows = Rows::default();
    for Row { line, starts_segment, record } in found {
        if starts_segment {
            rows.end_segment(&mut omissions)?;
        }
        rows.add(line, record, &omissions)?;
    }
    rows.end_segment(&mut omissions)?;
    // Where every row is bad, the columns are likely to be the wrong ones.
    let doubt = omissions.note_on_bad_rows().map(|_| Doubt::AttitudeColumns);
    whole.segments = rows.finish(&omissions).map_err(|error| FileError { doubt, ..error })?;
    whole.advice.extend(omissions.note_on_bad_rows());
    if table.layout.segment.is_none() && whole.segments.len() > 1 {
        let repeats = whole.segments.len() - 1;
        whole.warnings.push(format!(
            "{repeats} rows repeat a time with another attitude, and each starts a segment; were the times rounded?"
        ));
    }
    if let Some(columns) = &table.layout.rates {
        scale_rates(&mut whole, sizes(&table.layout, columns), hints);
        let lacking = |rows: &[Record]| rows.iter().filter(|row| row.rate.is_none()).count();
        let partly_lacking = whole.segments.iter().map(|it| lacking(&it.rows) % it.rows.len()).sum::<usize>();
        let note = format!("{partly_lacking} rows have no rates, so the motion comes from the attitudes alone");
        whole.warnings.extend((partly_lacking > 0).then_some(note));
    }
    Ok(whole)
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    meaning: &'a Meaning,
    hints: &'a Hints,
    survey: Survey,
    /// Made from the first row.
    clock: Option<Clock>,
    /// Otherwise its dates may have the day or the month first.
    is_dated: bool,
    /// How many rows have come before, with the dropouts.
    count: usize,
    fewest_cells: usize,
    /// The count that stands for 1 in the attitude's cells.
    scale: f64,
    /// The column that would be the time holds words from the first row on, so words there mark no footer.
    has_labels: Option<bool>,
    values: Vec<f64>,
}

fn read_rows(
    table: &Table,
    meaning: &Meaning,
    hints: &Hints,
    omissions: &mut Omissions,
    whole: &mut Ephemeris,
) -> Result<Vec<Row>, FileError> {
    let survey = survey(table, hints);
    let scale = scale::find(table, survey.decimal);
    let scaled = |scale: f64| format!("the attitudes are in counts, and are divided by their usual length, {scale:.0}");
    whole.advice.extend(scale.map(scaled));
    let mut reader = RowReader {
        table,
        meaning,
        hints,
        survey,
        clock: None,
        is_dated: true,
        count: 0,
        fewest_cells: usize::MAX,
        scale: scale.unwrap_or(1.0),
        has_labels: None,
        values: Vec::new(),
    };
    let mut found = Vec::new();
    let mut segment = String::new();
    // The lines of words since the last row.
    let mut footer: Vec<usize> = Vec::new();
    let mut has_said_total = false;
    table.each_row(|line, cells| {
        let cells = match cells {
            Ok(cells) => Cells::new(table, cells),
            // The last row may be cut off inside quotation marks.
            Err(error) => {
                reader.count += 1;
                return omissions.sift::<()>(line, Err(error)).map(drop);
            }
        };
        // A spreadsheet's sum may have its label outside the time column. Higher up, the word is one of the data.
        let says_total = cells.get(0).eq_ignore_ascii_case("total");
        let is_sum = says_total && !has_said_total && omissions.is_last(line);
        has_said_total |= says_total;
        if is_sum || reader.is_footer(&cells) {
            footer.extend((footer.len() < MOST_ROWS).then_some(line));
            return Ok(());
        }
        for words in footer.drain(..) {
            let message = format!("the row on line {words} has words for its time, and more rows follow it: remove it");
            omissions.skip(words, FileError::new(message).in_one_row())?;
        }
        let row = reader.check_width(&cells, omissions.is_last(line) && omissions.ends_abruptly);
        let row = omissions.sift(line, row.and_then(|()| reader.record(&cells)))?;
        reader.count += 1;
        let Some(record) = row else { return Ok(()) };
        let own_segment = table.layout.segment.map_or("", |at| cells.get(at));
        found.push(Row { line, starts_segment: own_segment != segment, record });
        own_segment.clone_into(&mut segment);
        if found.len() > MOST_ROWS { Err(rows::too_many()) } else { Ok(()) }
    })?;
    whole
        .assumed
        .extend(reader.clock.as_ref().and_then(|clock| clock.guess).map(|guess| doubts::time_unit(table, guess)));
    if reader.clock.as_ref().is_some_and(Clock::is_numeric) {
        whole.assumed.extend(doubts::odd_time_unit(table, hints));
        whole.assumed.extend(table.is_time_assumed.then(|| doubts::time_column(table)));
    }
    whole.epoch = reader.clock.and_then(|clock| clock.epoch).filter(|_| reader.is_dated);
    let undated = "the date may have the day or the month first, so only the times are kept; --date-order settles it";
    whole.warnings.extend((!reader.is_dated).then(|| undated.to_owned()));
    whole.warnings.extend(omissions.notes());
    whole.warnings.extend(footer.first().map(|line| format!("the text from line {line} on is left out")));
    Ok(found)
}

impl RowReader<'_> {
    fn is_footer(&mut self, cells: &Cells) -> bool {
        let has_words = self.has_words_for_time(cells);
        let layout = &self.table.layout;
        let is_numeric = |at: &usize| split::is_number(cells.get(*at));
        let is_untimed = layout.time.is_none() || self.hints.sample_period > 0.0 || !self.hints.time_column.is_empty();
        let has_labels = *self.has_labels.get_or_insert(has_words && is_untimed);
        has_words && !(has_labels && layout.attitude.iter().any(is_numeric))
    }

    fn has_words_for_time(&self, cells: &Cells) -> bool {
        let time = cells.time(&self.table.layout);
        let is_time = || {
            text::number(&time, self.survey.decimal).is_some()
                || omissions::is_missing(&time)
                || date::read(&time, self.survey.date_order).map_or_else(|it| it.doubt.is_some(), |_| true)
        };
        time.starts_with(char::is_alphabetic) && !is_time() || time.starts_with("--") || time.starts_with("==")
    }

    /// `may_be_cut` is for a row that ends the file with no line end.
    fn check_width(&mut self, cells: &Cells, may_be_cut: bool) -> Result<(), FileError> {
        let width = self.table.layout.headings.len();
        let filled = cells.cells.iter().rposition(|it| !it.is_empty());
        let filled = filled.map_or(0, |last| last + 1);
        if filled > width + cells.extra {
            let has_commas = self.table.header.separator == b',';
            let cure = if has_commas { "; with decimal commas, part the cells by semicolons" } else { "" };
            return Err(FileError::new(format!("this row has more cells than the header's {width}{cure}")));
        }
        if may_be_cut && self.count > 0 && filled < self.fewest_cells {
            return Err(FileError::damaged(Damage::Short, "this row has fewer cells than any other"));
        }
        self.fewest_cells = self.fewest_cells.min(filled);
        Ok(())
    }

    fn record(&mut self, cells: &Cells) -> Result<Record, FileError> {
        let layout = &self.table.layout;
        let decimal = self.survey.decimal;
        let own = layout.attitude.iter().map(|at| cells.get(*at));
        let is_empty = own.clone().all(str::is_empty) && cells.cells.len() > layout.attitude[0];
        if is_empty || own.clone().any(omissions::is_missing) {
            return Err(omissions::dropout());
        }
        if own.clone().any(str::is_empty) || self.hints.sample_period == 0.0 && cells.time(layout).is_empty() {
            let message = "this row lacks its time or a part of its attitude: fill it in, or remove it";
            return Err(FileError::damaged(Damage::Short, message));
        }
        let time = self.time(cells)?;
        self.values.clear();
        for cell in own {
            self.values.push(rows::number(cell, decimal)? / self.scale);
        }
        let is_given = |at: &usize| !cells.get(*at).is_empty() && !omissions::is_missing(cells.get(*at));
        let rate = match layout.rates.as_ref().filter(|columns| columns.iter().all(is_given)) {
            Some(columns) => {
                let [x, y, z] = [0, 1, 2].map(|axis| rows::number(cells.get(columns[axis]), decimal));
                Some(Vector::new(x?, y?, z?))
            }
            None => None,
        };
        Ok(Record { time, attitude: self.meaning.attitude(&self.values, self.hints)?, rate })
    }

    fn time(&mut self, cells: &Cells) -> Result<f64, FileError> {
        let layout = &self.table.layout;
        let decimal = self.survey.decimal;
        if self.hints.sample_period > 0.0 {
            // 3/100 is the nearest number to 0.03, and 3 × 0.01 may not be.
            return Ok(self.count as f64 / self.hints.sample_period.recip());
        }
        let time = cells.time(layout);
        let clock = self.clock.take().map_or_else(|| self.first_clock(layout, cells, &time), Ok)?;
        let nanoseconds = layout.nanoseconds.map_or(Ok(0.0), |at| rows::number(cells.get(at), decimal));
        Ok(self.clock.insert(clock).time(&time, decimal)? + nanoseconds? / 1e9)
    }

    fn first_clock(&mut self, layout: &Layout, cells: &Cells, time: &str) -> Result<Clock, FileError> {
        let heading = &layout.headings[cells.time];
        let survey = &self.survey;
        let hints = self.hints;
        let is_plain = text::number(time, survey.decimal).is_some() && heading.time_unit.is_none();
        if layout.attitude.contains(&cells.time) {
            let message =
                "there is no column of times, so the time between the rows is needed, unless --time-column chooses one";
            return Err(FileError::doubt(Doubt::SamplePeriod, message));
        } else if layout.time.is_none() && is_plain && hints.time_unit == TimeUnit::Auto {
            let first = self.table.name(0);
            let message = format!(
                "no column is named as the time; --time-column chooses one, or if it is the first, `{first}`, that needs a unit"
            );
            return Err(FileError::doubt(Doubt::TimeUnit, message));
        } else if self.has_labels == Some(true) && self.has_words_for_time(cells) {
            let (name, columns) = (self.table.name(cells.time), selection::listing(&self.table.header.names));
            return Err(FileError::doubt(Doubt::TimeColumn, format!("`{name}` holds words, not times: {columns}")));
        }
        let made = Clock::new(heading, time, survey, hints, survey.date_order);
        self.is_dated = !(survey.is_of_one_day && made.as_ref().is_err_and(|it| it.doubt == Some(Doubt::DateOrder)));
        if self.is_dated { made } else { Clock::new(heading, time, survey, hints, DateOrder::DayFirst) }
    }
}

/// Rates with no unit are in rad/s, unless the attitudes show that they are in deg/s.
fn scale_rates(whole: &mut Ephemeris, stated: Option<Vector>, hints: &Hints) {
    let longest = whole.segments.iter().max_by_key(|segment| segment.rows.len());
    let rated: Vec<_> = longest.iter().flat_map(|it| &it.rows).filter(|row| row.rate.is_some()).copied().collect();
    let [in_radians, in_degrees] = [1.0, DEGREE].map(|size| misfit(&rated, size));
    let shown = if in_degrees < MAX_MISFIT && in_radians > MAX_MISFIT {
        Some(DEGREE)
    } else {
        (in_radians < MAX_MISFIT).then_some(1.0)
    };
    let sizes = stated.unwrap_or(Vector::repeat(shown.or(hinted_size(hints)).unwrap_or(1.0)));
    if stated.is_none() && sizes.x == DEGREE {
        whole.form += ", and rates in deg/s";
    } else {
        whole.form += ", and rates";
    }
    for rate in whole.segments.iter_mut().flat_map(|segment| &mut segment.rows).filter_map(|row| row.rate.as_mut()) {
        rate.component_mul_assign(&sizes);
    }
}
