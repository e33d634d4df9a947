//! `slewlab convert`

use std::io::{BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::hints::{HintFlags, UNCLEAR};
use super::{Failure, Outcome, choice, epoch, output};
use crate::ephemeris::{self, Assumption, Axes, AxesKind, Ephemeris, Epoch, FileError, Format};
use crate::exchange::{WriteError, save_ephemeris, spare_inputs};
use crate::host::stream;
use crate::scene::AttitudeFile;
use crate::text;

#[derive(Args)]
pub struct Options {
    /// A CSV, a CCSDS AEM (text or XML) or an STK attitude file; its contents tell which
    input: PathBuf,
    /// FILE.csv, FILE.aem or FILE.a; - is standard output
    output: PathBuf,
    /// What to write, whatever the ending; aem is version 2, and aem1 is what GMAT reads
    #[arg(long, value_parser = choice::<Format>(), ignore_case = true)]
    format: Option<Format>,
    /// The date of t = 0, in UTC [default: the file's own, or 2000-01-01T12:00:00]
    #[arg(long, value_name = "DATE", value_parser = epoch, help_heading = UNCLEAR)]
    epoch: Option<Epoch>,
    #[command(flatten)]
    unclear: HintFlags,
}

impl Options {
    fn read(&self) -> Result<Ephemeris, FileError> {
        let whole = Ephemeris::parse(&text::read(&self.input, ephemeris::MOST_BYTES)?, &self.unclear.hints())?;
        whole.check_assumptions()?;
        Ok(Ephemeris {
            epoch: self.epoch.clone().or(whole.epoch),
            axes: self.unclear.frame.as_deref().map(Axes::from_ccsds).or(whole.axes),
            ..whole
        })
    }
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let input = &options.input;
    let path = &options.output;
    let is_piped = options.output == Path::new("-");
    let format =
        options.format.or(Format::of_extension(path)).or(is_piped.then_some(Format::Csv)).ok_or_else(|| {
            Failure::Other(format!(
                "{} must end in .csv, .aem or .a, unless --format says what to write",
                path.display()
            ))
        })?;
    spare_inputs(path, std::slice::from_ref(input))?;
    let file = AttitudeFile { path: input.clone(), hints: options.unclear.hints() };
    let whole = options.read().map_err(|error| file.blame(&error))?;
    output::tell(&format!("{}: {}", input.display(), whole.summary()));
    let told = |assumption: &Assumption| format!("{assumption}; to settle it, pass {}", assumption.doubt.flags());
    let mut warnings: Vec<_> = whole.assumed.iter().map(told).chain(whole.warnings.clone()).collect();
    warnings.extend(whole.advice.iter().cloned());
    let noisy_rates =
        "the stated rates are much noisier than the attitudes; they are kept, but a scene will not use them";
    warnings.extend(whole.has_noisy_rates().then(|| noisy_rates.to_owned()));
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
    let mut out = BufWriter::new(stream::stdout());
    match whole.write(format, &mut out).and_then(|losses| out.flush().map(|()| losses)) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Vec::new()),
        other => other.map_err(|error| WriteError::new(Path::new("standard output"), error)),
    }
}
