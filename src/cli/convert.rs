//! `slewlab convert`

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Failure, Outcome, choice, epoch, output};
use crate::attitude::EulerSequence;
use crate::ephemeris::{
    self, AngleUnit, Axes, AxesKind, DateOrder, Direction, Ephemeris, Epoch, FileError, Format, Hints, Order, TimeUnit,
};
use crate::exchange::{WriteError, save_ephemeris, spare_inputs};
use crate::scene::Mistake;
use crate::text;

const UNCLEAR: &str = "For a file that does not say";

#[derive(Args)]
pub struct Options {
    /// A CSV, a CCSDS AEM or an STK attitude file; its contents tell which
    input: PathBuf,
    /// FILE.csv, FILE.aem or FILE.a; - is standard output
    output: PathBuf,
    /// What to write, whatever the ending; aem is version 2, and aem1 is what GMAT reads
    #[arg(long, value_parser = choice::<Format>(), ignore_case = true)]
    format: Option<Format>,
    /// Take this segment alone, counted from 1
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    segment: usize,
    /// The date of t = 0, in UTC [default: the file's own, or 2000-01-01T12:00:00]
    #[arg(long, value_name = "DATE", value_parser = epoch, help_heading = UNCLEAR)]
    epoch: Option<Epoch>,
    /// The CCSDS name of the frame that the attitudes are measured from. It renames, and turns nothing [default: the file's own, or EME2000]
    #[arg(long, value_name = "NAME", help_heading = UNCLEAR)]
    frame: Option<String>,
    /// Whether a quaternion's scalar is last or first
    #[arg(long, default_value = "auto", value_parser = choice::<Order>(), ignore_case = true, help_heading = UNCLEAR)]
    order: Order,
    /// Of angles and rates
    #[arg(long, value_name = "UNIT", default_value = "auto", value_parser = choice::<AngleUnit>(), ignore_case = true, help_heading = UNCLEAR)]
    angle_unit: AngleUnit,
    /// Of the times
    #[arg(long, value_name = "UNIT", default_value = "auto", value_parser = choice::<TimeUnit>(), ignore_case = true, help_heading = UNCLEAR)]
    time_unit: TimeUnit,
    /// reference-to-body is the body's attitude in the reference frame, as CCSDS and STK give it
    #[arg(long, default_value = "auto", value_parser = choice::<Direction>(), ignore_case = true, help_heading = UNCLEAR)]
    direction: Direction,
    /// Whether 03/04/2025 has the day or the month first
    #[arg(long, value_name = "ORDER", default_value = "auto", value_parser = choice::<DateOrder>(), ignore_case = true, help_heading = UNCLEAR)]
    date_order: DateOrder,
    /// The order of the turns, for roll, pitch and yaw
    #[arg(long, default_value = "321", value_parser = sequence, help_heading = UNCLEAR)]
    sequence: EulerSequence,
}

fn sequence(text: &str) -> Result<EulerSequence, &'static str> {
    EulerSequence::parse_asymmetric(text).ok_or("name each axis once, as 321 does")
}

impl Options {
    fn read(&self) -> Result<Ephemeris, FileError> {
        let Self { order, angle_unit, time_unit, direction, date_order, sequence, segment, .. } = *self;
        let hints = Hints { order, angle_unit, time_unit, direction, date_order, sequence, segment };
        let whole = Ephemeris::parse(&text::read(&self.input, ephemeris::MOST_BYTES)?, &hints)?;
        Ok(Ephemeris {
            epoch: self.epoch.clone().or(whole.epoch),
            axes: self.frame.as_deref().map(Axes::from_ccsds).or(whole.axes),
            ..whole
        })
    }
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let (input, path, is_piped) = (&options.input, &options.output, options.output == Path::new("-"));
    let format =
        options.format.or(Format::of_extension(path)).or(is_piped.then_some(Format::Csv)).ok_or_else(|| {
            Failure::Other(format!(
                "{} must end in .csv, .aem or .a, unless --format says what to write",
                path.display()
            ))
        })?;
    spare_inputs(path, std::slice::from_ref(input))?;
    let whole = options.read().map_err(|error| {
        let help = error.doubt.map(|doubt| format!("pass {}", doubt.flags()));
        Mistake { help, ..Mistake::new(&error.message) }.in_source(error.place(input))
    })?;
    output::tell(&format!("{}: {}", input.display(), whole.summary()));
    let mut warnings = whole.warnings.clone();
    let wrong_rates = "the stated rates disagree with the attitudes, so check their unit and their sign";
    warnings.extend(whole.has_wrong_rates().then(|| wrong_rates.to_owned()));
    if let Some(axes) = whole.axes.as_ref().filter(|axes| axes.kind == AxesKind::Unmodelled) {
        warnings
            .push(format!("Slewlab does not model the frame {}; the attitudes are still measured from it", axes.name));
    }
    if format != Format::Csv {
        warnings.extend(
            whole
                .epoch
                .is_none()
                .then(|| "it has no date, so t = 0 is put at noon on 1 January 2000; --epoch gives another".to_owned()),
        );
        warnings.extend(
            whole.axes.is_none().then(|| "it names no frame, so EME2000 is written; --frame gives another".to_owned()),
        );
    }
    warnings.extend(if is_piped { print(&whole, format)? } else { save_ephemeris(&whole, format, path)? });
    warnings.iter().for_each(|warning| output::tell(&format!("note: {warning}")));
    Ok(Outcome::Done)
}

fn print(whole: &Ephemeris, format: Format) -> Result<Vec<String>, WriteError> {
    let mut out = BufWriter::new(io::stdout().lock());
    match whole.write(format, &mut out).and_then(|losses| out.flush().map(|()| losses)) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Vec::new()),
        other => other.map_err(|error| WriteError::new(Path::new("standard output"), error)),
    }
}
