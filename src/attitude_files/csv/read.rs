//! Parses a table's rows into an [`AttitudeEphemeris`].

use super::cells::{Cells, TableScan, scan};
use super::decoder::{AttitudeDecoder, DEGREE, angle_scales, hinted_angle_scale};
use super::layout::{ColumnRepresentation, Layout};
use super::table::{self, CsvTable};
use super::time_column::TimeParser;
use super::{assumptions, scale, selection, split};
use crate::attitude::Vector;
use crate::attitude_files::rates::{MAX_RATE_MISMATCH, rate_mismatch};
use crate::attitude_files::row_filter::{self, RowDefect, RowFilter};
use crate::attitude_files::rows::{self, SegmentBuilder};
use crate::attitude_files::{
    Ambiguity, AttitudeEphemeris, AttitudeRecord, DateOrder, FileError, ImportOptions, MAX_ROWS, QuaternionOrder,
    TimeUnit, date,
};
use crate::text;

struct Row {
    line: usize,
    starts_segment: bool,
    record: AttitudeRecord,
}

pub fn read(text: &str, options: &ImportOptions) -> Result<AttitudeEphemeris, FileError> {
    let table = table::find(text, options)?;
    let conflicts = assumptions::conflicts(&table, options);
    let order = if options.order == QuaternionOrder::Auto { table.stated_order } else { options.order };
    let options = &ImportOptions { order, ..options.clone() };
    let mut ephemeris = read_table(text, &table, options)?;
    // The columns' numbers only suggest a quaternion order, and the rates can show that it is wrong.
    if let (ColumnRepresentation::NumberedQuaternion { is_scalar_first }, QuaternionOrder::Auto) =
        (table.layout.form, options.order)
    {
        let other = ImportOptions {
            order: if is_scalar_first { QuaternionOrder::Xyzw } else { QuaternionOrder::Wxyz },
            ..options.clone()
        };
        if ephemeris.has_inconsistent_rates()
            && read_table(text, &table, &other).is_ok_and(|other| !other.has_inconsistent_rates())
        {
            let message = "the columns' numbers suggest one order for the quaternion, and the rates fit the other";
            return Err(FileError::needs_option(Ambiguity::Order, message).at_line(table.header.line));
        }
        ephemeris.assumptions.extend(assumptions::order(&table, is_scalar_first, &ephemeris));
    }
    ephemeris
        .assumptions
        .extend(assumptions::direction(&table, options).into_iter().chain(assumptions::other_mrps(&table)));
    ephemeris.advice.extend(conflicts);
    let above = |line| format!("the numbers on line {line} stand above the header, and are not taken for a row");
    ephemeris.advice.extend(table.header.numbers_above.map(above));
    ephemeris.unused_columns = table.unused_columns(options);
    Ok(ephemeris)
}

fn read_table(text: &str, table: &CsvTable, options: &ImportOptions) -> Result<AttitudeEphemeris, FileError> {
    let decoder = AttitudeDecoder::new(&table.layout, options).map_err(|error| error.at_line(table.header.line))?;
    let mut ephemeris =
        AttitudeEphemeris { representation: decoder.description(options), ..AttitudeEphemeris::default() };
    ephemeris.warnings.extend(
        table.layout.other_attitude.filter(|_| table.layout.form != ColumnRepresentation::Mrp).map(|other| {
            let [used, other] = [table.layout.attitude[0], other].map(|column| table.name(column));
            format!("the columns like `{used}` are used, and not those like `{other}`; --attitude-columns chooses")
        }),
    );
    ephemeris.warnings.extend(table.note.clone());
    let mut row_filter = RowFilter::new(text, options);
    let mut parsed_rows = read_rows(table, &decoder, options, &mut row_filter, &mut ephemeris)?;
    let falls = |pair: &[Row]| pair[1].record.time <= pair[0].record.time && !pair[1].starts_segment;
    // A bad row may be out of order in a file that runs backwards, too.
    let rises = parsed_rows.windows(2).filter(|pair| !falls(pair)).count();
    let is_one_segment = !parsed_rows.iter().skip(1).any(|row| row.starts_segment);
    let runs_backwards = rises == 0 || options.skip_bad_rows && is_one_segment && 4 * rises < parsed_rows.len();
    if runs_backwards && parsed_rows.first().map(|row| row.record.time) > parsed_rows.last().map(|row| row.record.time)
    {
        parsed_rows.reverse();
        // Times count from the earliest date.
        if let Some(epoch) = &mut ephemeris.epoch {
            let zero = parsed_rows[0].record.time;
            *epoch = epoch.offset_by(zero);
            parsed_rows.iter_mut().for_each(|row| row.record.time -= zero);
        }
    }
    let mut builder = SegmentBuilder::default();
    for Row { line, starts_segment, record } in parsed_rows {
        if starts_segment {
            builder.end_segment(&mut row_filter)?;
        }
        builder.add(line, record, &row_filter)?;
    }
    builder.end_segment(&mut row_filter)?;
    // Where every row is bad, the columns are likely to be the wrong ones.
    let ambiguity = row_filter.note_on_bad_rows().map(|_| Ambiguity::AttitudeColumns);
    ephemeris.segments = builder.finish(&row_filter).map_err(|error| FileError { ambiguity, ..error })?;
    ephemeris.advice.extend(row_filter.note_on_bad_rows());
    if table.layout.segment.is_none() && ephemeris.segments.len() > 1 {
        let repeats = ephemeris.segments.len() - 1;
        ephemeris.warnings.push(format!(
            "{repeats} rows repeat a time with another attitude, and each starts a segment; were the times rounded?"
        ));
    }
    if let Some(columns) = &table.layout.rates {
        scale_rates(&mut ephemeris, angle_scales(&table.layout, columns), options);
        let lacking = |rows: &[AttitudeRecord]| rows.iter().filter(|row| row.rate.is_none()).count();
        let partly_lacking =
            ephemeris.segments.iter().map(|segment| lacking(&segment.rows) % segment.rows.len()).sum::<usize>();
        let note = format!("{partly_lacking} rows have no rates, so the motion comes from the attitudes alone");
        ephemeris.warnings.extend((partly_lacking > 0).then_some(note));
    }
    Ok(ephemeris)
}

struct RowReader<'a> {
    table: &'a CsvTable<'a>,
    decoder: &'a AttitudeDecoder,
    options: &'a ImportOptions,
    scan: TableScan,
    /// The time parser, which is made from the first row.
    time_parser: Option<TimeParser>,
    /// False if the date is discarded because the order of its day and month is ambiguous.
    is_dated: bool,
    /// The number of rows so far, including dropouts.
    count: usize,
    fewest_cells: usize,
    /// The fixed-point count that represents 1 in the attitude's cells.
    scale: f64,
    /// Whether the would-be time column holds text from the first row on, in which case text there is not a footer.
    has_labels: Option<bool>,
    values: Vec<f64>,
}

fn read_rows(
    table: &CsvTable,
    decoder: &AttitudeDecoder,
    options: &ImportOptions,
    row_filter: &mut RowFilter,
    ephemeris: &mut AttitudeEphemeris,
) -> Result<Vec<Row>, FileError> {
    let scan = scan(table, options);
    let scale = scale::fixed_point_scale(table, scan.decimal);
    let scaled = |scale: f64| format!("the attitudes are in counts, and are divided by their usual length, {scale:.0}");
    ephemeris.advice.extend(scale.map(scaled));
    let mut reader = RowReader {
        table,
        decoder,
        options,
        scan,
        time_parser: None,
        is_dated: true,
        count: 0,
        fewest_cells: usize::MAX,
        scale: scale.unwrap_or(1.0),
        has_labels: None,
        values: Vec::new(),
    };
    let mut parsed_rows = Vec::new();
    let mut segment = String::new();
    // The numbers of the lines of text since the last row.
    let mut footer: Vec<usize> = Vec::new();
    let mut has_seen_total = false;
    table.each_row(|line, cells| {
        let cells = match cells {
            Ok(cells) => Cells::new(table, cells),
            // The last row may be cut off inside quotation marks.
            Err(error) => {
                reader.count += 1;
                return row_filter.filter_row::<()>(line, Err(error)).map(drop);
            }
        };
        // A spreadsheet's total may have its label outside the time column. Above the last line, "total" is data.
        let is_total = cells.get(0).eq_ignore_ascii_case("total");
        let is_sum = is_total && !has_seen_total && row_filter.is_last(line);
        has_seen_total |= is_total;
        if is_sum || reader.is_footer(&cells) {
            footer.extend((footer.len() < MAX_ROWS).then_some(line));
            return Ok(());
        }
        for text_line in footer.drain(..) {
            let message =
                format!("the row on line {text_line} has words for its time, and more rows follow it: remove it");
            row_filter.skip(text_line, FileError::new(message).skippable())?;
        }
        let row = reader.check_width(&cells, row_filter.is_last(line) && row_filter.ends_abruptly);
        let row = row_filter.filter_row(line, row.and_then(|()| reader.record(&cells)))?;
        reader.count += 1;
        let Some(record) = row else { return Ok(()) };
        let row_segment = table.layout.segment.map_or("", |column| cells.get(column));
        parsed_rows.push(Row { line, starts_segment: row_segment != segment, record });
        row_segment.clone_into(&mut segment);
        if parsed_rows.len() > MAX_ROWS { Err(rows::size_limit_error()) } else { Ok(()) }
    })?;
    ephemeris.assumptions.extend(
        reader
            .time_parser
            .as_ref()
            .and_then(|time_parser| time_parser.guess)
            .map(|guess| assumptions::time_unit(table, guess)),
    );
    if reader.time_parser.as_ref().is_some_and(TimeParser::is_numeric) {
        ephemeris.assumptions.extend(assumptions::unsupported_time_unit(table, options));
        ephemeris.assumptions.extend(table.is_time_assumed.then(|| assumptions::time_column(table)));
    }
    ephemeris.epoch = reader.time_parser.and_then(|time_parser| time_parser.epoch).filter(|_| reader.is_dated);
    let undated = "the date may have the day or the month first, so only the times are kept; --date-order settles it";
    ephemeris.warnings.extend((!reader.is_dated).then(|| undated.to_owned()));
    ephemeris.warnings.extend(row_filter.notes());
    ephemeris.warnings.extend(footer.first().map(|line| format!("the text from line {line} on is left out")));
    Ok(parsed_rows)
}

impl RowReader<'_> {
    fn is_footer(&mut self, cells: &Cells) -> bool {
        let has_words = self.has_text_for_time(cells);
        let layout = &self.table.layout;
        let is_numeric = |column: &usize| split::is_number(cells.get(*column));
        let is_untimed =
            layout.time.is_none() || self.options.sample_period > 0.0 || !self.options.time_column.is_empty();
        let has_labels = *self.has_labels.get_or_insert(has_words && is_untimed);
        has_words && !(has_labels && layout.attitude.iter().any(is_numeric))
    }

    fn has_text_for_time(&self, cells: &Cells) -> bool {
        let time = cells.time(&self.table.layout);
        let is_time = || {
            text::parse_number(&time, self.scan.decimal).is_some()
                || row_filter::is_missing(&time)
                || date::parse(&time, self.scan.date_order).map_or_else(|error| error.ambiguity.is_some(), |_| true)
        };
        time.starts_with(char::is_alphabetic) && !is_time() || time.starts_with("--") || time.starts_with("==")
    }

    /// Checks a row's cell count. `may_be_cut` is true for a row that ends the file with no newline.
    fn check_width(&mut self, cells: &Cells, may_be_cut: bool) -> Result<(), FileError> {
        let width = self.table.layout.headings.len();
        let filled = cells.cells.iter().rposition(|cell| !cell.is_empty());
        let filled = filled.map_or(0, |last| last + 1);
        if filled > width + cells.extra_date_cells {
            let has_commas = self.table.header.separator == b',';
            let advice = if has_commas { "; with decimal commas, separate the cells with semicolons" } else { "" };
            return Err(FileError::new(format!("this row has more cells than the header's {width}{advice}")));
        }
        if may_be_cut && self.count > 0 && filled < self.fewest_cells {
            return Err(FileError::with_defect(RowDefect::Short, "this row has fewer cells than any other"));
        }
        self.fewest_cells = self.fewest_cells.min(filled);
        Ok(())
    }

    fn record(&mut self, cells: &Cells) -> Result<AttitudeRecord, FileError> {
        let layout = &self.table.layout;
        let decimal = self.scan.decimal;
        let attitude_cells = layout.attitude.iter().map(|column| cells.get(*column));
        let is_empty = attitude_cells.clone().all(str::is_empty) && cells.cells.len() > layout.attitude[0];
        if is_empty || attitude_cells.clone().any(row_filter::is_missing) {
            return Err(row_filter::dropout_error());
        }
        if attitude_cells.clone().any(str::is_empty)
            || self.options.sample_period == 0.0 && cells.time(layout).is_empty()
        {
            let message = "this row lacks its time or a part of its attitude: fill it in, or remove it";
            return Err(FileError::with_defect(RowDefect::Short, message));
        }
        let time = self.time(cells)?;
        self.values.clear();
        for cell in attitude_cells {
            self.values.push(rows::parse_cell(cell, decimal)? / self.scale);
        }
        let is_given = |column: &usize| !cells.get(*column).is_empty() && !row_filter::is_missing(cells.get(*column));
        let rate = match layout.rates.as_ref().filter(|columns| columns.iter().all(is_given)) {
            Some(columns) => {
                let [x, y, z] = [0, 1, 2].map(|axis| rows::parse_cell(cells.get(columns[axis]), decimal));
                Some(Vector::new(x?, y?, z?))
            }
            None => None,
        };
        Ok(AttitudeRecord { time, attitude: self.decoder.attitude(&self.values, self.options)?, rate })
    }

    fn time(&mut self, cells: &Cells) -> Result<f64, FileError> {
        let layout = &self.table.layout;
        let decimal = self.scan.decimal;
        if self.options.sample_period > 0.0 {
            // 3/100 is the nearest number to 0.03, and 3 × 0.01 may not be.
            return Ok(self.count as f64 / self.options.sample_period.recip());
        }
        let time = cells.time(layout);
        let time_parser = self.time_parser.take().map_or_else(|| self.new_time_parser(layout, cells, &time), Ok)?;
        let nanoseconds = layout.nanoseconds.map_or(Ok(0.0), |column| rows::parse_cell(cells.get(column), decimal));
        Ok(self.time_parser.insert(time_parser).time(&time, decimal)? + nanoseconds? / 1e9)
    }

    fn new_time_parser(&mut self, layout: &Layout, cells: &Cells, time: &str) -> Result<TimeParser, FileError> {
        let heading = &layout.headings[cells.time];
        let scan = &self.scan;
        let options = self.options;
        let is_plain = text::parse_number(time, scan.decimal).is_some() && heading.time_unit.is_none();
        if layout.attitude.contains(&cells.time) {
            let message =
                "there is no column of times, so the time between the rows is needed, unless --time-column chooses one";
            return Err(FileError::needs_option(Ambiguity::SamplePeriod, message));
        } else if layout.time.is_none() && is_plain && options.time_unit == TimeUnit::Auto {
            let first = self.table.name(0);
            let message = format!(
                "no column is named as the time; --time-column chooses one, or if it is the first, `{first}`, that needs a unit"
            );
            return Err(FileError::needs_option(Ambiguity::TimeUnit, message));
        } else if self.has_labels == Some(true) && self.has_text_for_time(cells) {
            let (name, columns) = (self.table.name(cells.time), selection::describe_columns(&self.table.header.names));
            return Err(FileError::needs_option(
                Ambiguity::TimeColumn,
                format!("`{name}` holds words, not times: {columns}"),
            ));
        }
        let parser = TimeParser::new(heading, time, scan, options, scan.date_order);
        self.is_dated =
            !(scan.is_single_day && parser.as_ref().is_err_and(|error| error.ambiguity == Some(Ambiguity::DateOrder)));
        if self.is_dated { parser } else { TimeParser::new(heading, time, scan, options, DateOrder::DayFirst) }
    }
}

/// Converts the rates to rad/s. Rates with no unit are assumed to be in rad/s, unless the attitudes show that they are
/// in deg/s.
fn scale_rates(ephemeris: &mut AttitudeEphemeris, stated: Option<Vector>, options: &ImportOptions) {
    let longest = ephemeris.segments.iter().max_by_key(|segment| segment.rows.len());
    let rows_with_rates: Vec<_> =
        longest.iter().flat_map(|segment| &segment.rows).filter(|row| row.rate.is_some()).copied().collect();
    let [in_radians, in_degrees] = [1.0, DEGREE].map(|factor| rate_mismatch(&rows_with_rates, factor));
    let inferred = if in_degrees < MAX_RATE_MISMATCH && in_radians > MAX_RATE_MISMATCH {
        Some(DEGREE)
    } else {
        (in_radians < MAX_RATE_MISMATCH).then_some(1.0)
    };
    let angle_scales = stated.unwrap_or(Vector::repeat(inferred.or(hinted_angle_scale(options)).unwrap_or(1.0)));
    if stated.is_none() && angle_scales.x == DEGREE {
        ephemeris.representation += ", and rates in deg/s";
    } else {
        ephemeris.representation += ", and rates";
    }
    for rate in ephemeris.segments.iter_mut().flat_map(|segment| &mut segment.rows).filter_map(|row| row.rate.as_mut())
    {
        rate.component_mul_assign(&angle_scales);
    }
}
