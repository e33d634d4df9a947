//! From a table's rows to an [`Ephemeris`].

use super::cells::{Cells, survey};
use super::clock::Clock;
use super::layout::{Form, Layout};
use super::table::{self, Table};
use crate::attitude::{Rotation, Vector, from_mrp};
use crate::ephemeris::rows::{self, Rows, misfit};
use crate::ephemeris::{
    AngleUnit, DateOrder, Direction, Doubt, Ephemeris, FileError, Hints, MOST_ROWS, Order, Record, TimeUnit, date,
};
use crate::text;

const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// How a row's attitude cells are to be taken, with every doubt settled.
struct Meaning {
    form: Form,
    is_scalar_first: bool,
    /// To radians, for each angle.
    sizes: Vector,
    is_inverse: bool,
}

struct Row {
    line: usize,
    starts_segment: bool,
    record: Record,
}

fn hinted_size(hints: &Hints) -> Option<f64> {
    (hints.angle_unit != AngleUnit::Auto).then_some(if hints.angle_unit == AngleUnit::Degrees { DEGREE } else { 1.0 })
}

/// A unit that is given once serves all three.
fn sizes(layout: &Layout, columns: &[usize]) -> Option<Vector> {
    let any = columns.iter().find_map(|at| layout.headings[*at].angle_unit)?;
    Some(Vector::from_fn(|axis, _| layout.headings[columns[axis]].angle_unit.unwrap_or(any)))
}

impl Meaning {
    fn new(layout: &Layout, hints: &Hints) -> Result<Self, FileError> {
        let is_scalar_first = match (layout.form, hints.order) {
            (Form::Unordered, Order::Auto) => {
                return Err(FileError::doubt(
                    Doubt::Order,
                    "nothing says which of the quaternion's four columns is its scalar",
                ));
            }
            (Form::Numbered { is_scalar_first }, Order::Auto) => is_scalar_first,
            (form, order) => form != Form::Lettered && order == Order::Wxyz,
        };
        let sizes = match layout.form {
            Form::Angles => sizes(layout, &layout.attitude).or(hinted_size(hints).map(Vector::repeat)),
            _ => Some(Vector::zeros()),
        };
        let sizes = sizes.ok_or_else(|| FileError::doubt(Doubt::AngleUnit, "roll, pitch and yaw have no unit"))?;
        if hints.direction == Direction::Auto
            && (layout.form == Form::Matrix || layout.headings[layout.attitude[0]].names_direction)
        {
            return Err(FileError::doubt(
                Doubt::Direction,
                "columns like these are used both for an attitude and for its inverse",
            ));
        }
        Ok(Self {
            form: layout.form,
            is_scalar_first,
            sizes,
            is_inverse: hints.direction == Direction::BodyToReference,
        })
    }

    fn attitude(&self, values: &[f64], hints: &Hints) -> Result<Rotation, FileError> {
        let vector = Vector::from_row_slice(&values[..3]);
        let attitude = match self.form {
            Form::Mrp => from_mrp(&vector),
            Form::Angles => hints.sequence.rotation_from_roll_pitch_yaw(&vector.component_mul(&self.sizes)),
            Form::Matrix => rows::matrix(values)?,
            _ if self.is_scalar_first => rows::unit(rows::scalar_first(values))?,
            _ => rows::unit(rows::scalar_last(values))?,
        };
        Ok(if self.is_inverse { attitude.inverse() } else { attitude })
    }

    fn words(&self, hints: &Hints) -> String {
        match self.form {
            Form::Lettered => "quaternions".to_owned(),
            Form::Mrp => "MRPs".to_owned(),
            Form::Angles => format!("roll, pitch and yaw in the sequence {}", hints.sequence),
            Form::Matrix => "matrices".to_owned(),
            _ => format!("quaternions with the scalar {}", if self.is_scalar_first { "first" } else { "last" }),
        }
    }
}

pub fn read(text: &str, hints: &Hints) -> Result<Ephemeris, FileError> {
    let table = table::find(text)?;
    let hints = &Hints { order: if hints.order == Order::Auto { table.stated_order } else { hints.order }, ..*hints };
    let whole = read_table(&table, hints)?;
    // The columns' numbers only suggest an order, and the rates can show that it is the other.
    if let (Form::Numbered { is_scalar_first }, Order::Auto) = (table.layout.form, hints.order) {
        let other = Hints { order: if is_scalar_first { Order::Xyzw } else { Order::Wxyz }, ..*hints };
        if whole.has_wrong_rates() && read_table(&table, &other).is_ok_and(|other| !other.has_wrong_rates()) {
            let message = "the columns' numbers suggest one order for the quaternion, and the rates fit the other";
            return Err(FileError::doubt(Doubt::Order, message).at(table.line));
        }
    }
    Ok(whole)
}

fn read_table(table: &Table, hints: &Hints) -> Result<Ephemeris, FileError> {
    let meaning = Meaning::new(&table.layout, hints).map_err(|error| error.at(table.line))?;
    let mut whole = Ephemeris { form: meaning.words(hints), ..Ephemeris::default() };
    whole.warnings.extend(table.layout.other_attitude.map(|other| {
        let [used, other] = [table.layout.attitude[0], other].map(|at| table.name(at));
        format!(
            "the columns like `{used}` are used, and not those like `{other}`; name a set qx, qy, qz, qw to choose it"
        )
    }));
    let mut found = read_rows(table, &meaning, hints, &mut whole)?;
    let falls = |pair: &[Row]| pair[1].record.time <= pair[0].record.time && !pair[1].starts_segment;
    if found.windows(2).all(falls) && found.first().map(|row| row.record.time) > found.last().map(|row| row.record.time)
    {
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
            rows.end_segment();
        }
        rows.push(record).map_err(|error| error.at(line))?;
    }
    whole.segments = rows.finish()?;
    if table.layout.segment.is_none() && whole.segments.len() > 1 {
        let repeats = whole.segments.len() - 1;
        whole.warnings.push(format!(
            "{repeats} rows repeat a time with another attitude, and each starts a segment; were the times rounded?"
        ));
    }
    if let Some(columns) = &table.layout.rates {
        scale_rates(&mut whole, sizes(&table.layout, columns), hints);
    }
    Ok(whole)
}

fn read_rows(table: &Table, meaning: &Meaning, hints: &Hints, whole: &mut Ephemeris) -> Result<Vec<Row>, FileError> {
    let (layout, survey) = (&table.layout, survey(table, hints));
    let (decimal, date_order) = (survey.decimal, survey.date_order);
    let (mut found, mut clock, mut segment, mut values) = (Vec::new(), None, String::new(), Vec::new());
    let (mut empty_rows, mut footer, mut is_dated) = (0, None, true);
    table.each_row(|line, cells| {
        let cells = Cells::new(table, cells);
        let (time, own) = (cells.time(layout), layout.attitude.iter().map(|at| cells.get(*at)));
        let is_time = |cell: &str| {
            text::number(cell, decimal).is_some()
                || date::read(cell, date_order).map_or_else(|it| it.doubt.is_some(), |_| true)
        };
        if time.starts_with(char::is_alphabetic) && !is_time(&time) || time.starts_with("--") || time.starts_with("==")
        {
            footer = footer.or(Some(line));
            return Ok(());
        }
        if let Some(footer) = footer {
            return Err(FileError::new(format!(
                "the row on line {footer} has words for its time, and more rows follow it: remove it"
            )));
        }
        if own.clone().all(str::is_empty) && cells.cells.len() > layout.attitude[0] {
            empty_rows += 1;
            return Ok(());
        }
        if cells.cells.iter().skip(layout.headings.len() + cells.extra).any(|cell| !cell.is_empty()) {
            let cure = if table.separator == b',' { "; with decimal commas, part the cells by semicolons" } else { "" };
            return Err(FileError::new(format!(
                "this row has more cells than the header's {}{cure}",
                layout.headings.len()
            )));
        }
        if time.is_empty() || own.clone().any(str::is_empty) {
            return Err(FileError::new("this row lacks its time or a part of its attitude: fill it in, or remove it"));
        }
        let clock: &mut Clock = match &mut clock {
            Some(clock) => clock,
            None => {
                let heading = &layout.headings[cells.time];
                let is_plain = text::number(&time, decimal).is_some() && heading.time_unit.is_none();
                if layout.attitude.contains(&cells.time) {
                    return Err(FileError::new("there is no column of times: add one, named t"));
                } else if layout.time.is_none() && is_plain && hints.time_unit == TimeUnit::Auto {
                    return Err(FileError::doubt(
                        Doubt::TimeUnit,
                        "no column is named as the time; if the first is, it needs a unit",
                    ));
                }
                let made = Clock::new(heading, &time, &survey, hints, date_order);
                is_dated =
                    !(survey.is_of_one_day && made.as_ref().is_err_and(|error| error.doubt == Some(Doubt::DateOrder)));
                clock.insert(if is_dated {
                    made
                } else {
                    Clock::new(heading, &time, &survey, hints, DateOrder::DayFirst)
                }?)
            }
        };
        values.clear();
        own.map(|cell| rows::number(cell, decimal)).try_for_each(|value| value.map(|value| values.push(value)))?;
        let rate = match layout.rates.as_ref().filter(|columns| columns.iter().all(|at| !cells.get(*at).is_empty())) {
            Some(columns) => {
                let [x, y, z] = [0, 1, 2].map(|axis| rows::number(cells.get(columns[axis]), decimal));
                Some(Vector::new(x?, y?, z?))
            }
            None => None,
        };
        let own_segment = layout.segment.map_or("", |at| cells.get(at));
        let starts_segment = own_segment != segment;
        own_segment.clone_into(&mut segment);
        let nanoseconds = layout.nanoseconds.map_or(Ok(0.0), |at| rows::number(cells.get(at), decimal))?;
        let record = Record {
            time: clock.time(&time, decimal)? + nanoseconds / 1e9,
            attitude: meaning.attitude(&values, hints)?,
            rate,
        };
        found.push(Row { line, starts_segment, record });
        if found.len() > MOST_ROWS { Err(rows::too_many()) } else { Ok(()) }
    })?;
    whole.epoch = clock.and_then(|clock| clock.epoch).filter(|_| is_dated);
    let undated = "the date may have the day or the month first, so only the times are kept; --date-order settles it";
    whole.warnings.extend((!is_dated).then(|| undated.to_owned()));
    whole.warnings.extend((empty_rows > 0).then(|| format!("{empty_rows} rows have no attitude, and are left out")));
    whole.warnings.extend(footer.map(|line| format!("the text from line {line} on is left out")));
    Ok(found)
}

/// Rates with no unit are in rad/s, unless the attitudes show that they are in deg/s.
fn scale_rates(whole: &mut Ephemeris, stated: Option<Vector>, hints: &Hints) {
    let longest = whole.segments.iter().max_by_key(|rows| rows.len()).map_or(&[][..], Vec::as_slice);
    let [in_radians, in_degrees] = [1.0, DEGREE].map(|size| misfit(longest, size));
    let shown = if in_degrees < 0.25 && in_radians > 0.25 { Some(DEGREE) } else { (in_radians < 0.25).then_some(1.0) };
    let sizes = stated.unwrap_or(Vector::repeat(shown.or(hinted_size(hints)).unwrap_or(1.0)));
    if stated.is_none() && sizes.x == DEGREE {
        whole.form += ", and rates in deg/s";
    } else {
        whole.form += ", and rates";
    }
    for rate in whole.segments.iter_mut().flatten().filter_map(|row| row.rate.as_mut()) {
        rate.component_mul_assign(&sizes);
    }
}
