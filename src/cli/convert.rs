//! `slewlab convert`: converts an attitude file to another format.

use std::io::{BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::import_flags::{IMPORT_HEADING, ImportFlags};
use super::{CliError, Outcome, choice, epoch, output};
use crate::attitude_files::{self, Assumption, AttitudeEphemeris, Epoch, FileError, FileFrame, FileFrameKind, Format};
use crate::export::{WriteError, check_not_input, save_attitude_file};
use crate::host::stream;
use crate::scene::AttitudeFile;
use crate::text;

#[derive(Args)]
pub struct Options {
    /// A CSV, a CCSDS AEM (text or XML) or an STK attitude file; the format is detected from its contents
    input: PathBuf,
    /// The file to write: FILE.csv, FILE.aem or FILE.a; - is standard output
    output: PathBuf,
    /// The output format, whatever the extension; aem is version 2, and aem1 is the version that GMAT reads
    #[arg(long, value_parser = choice::<Format>(), ignore_case = true)]
    format: Option<Format>,
    /// The date of t = 0, in UTC [default: the file's own, or 2000-01-01T12:00:00]
    #[arg(long, value_name = "DATE", value_parser = epoch, help_heading = IMPORT_HEADING)]
    epoch: Option<Epoch>,
    #[command(flatten)]
    import_flags: ImportFlags,
}

impl Options {
    fn read(&self) -> Result<AttitudeEphemeris, FileError> {
        let ephemeris = AttitudeEphemeris::parse(
            &text::read(&self.input, attitude_files::MAX_BYTES)?,
            &self.import_flags.options(),
        )?;
        ephemeris.check_assumptions()?;
        Ok(AttitudeEphemeris {
            epoch: self.epoch.clone().or(ephemeris.epoch),
            frame: self.import_flags.frame.as_deref().map(FileFrame::from_ccsds).or(ephemeris.frame),
            ..ephemeris
        })
    }
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let input = &options.input;
    let path = &options.output;
    let is_piped = options.output == Path::new("-");
    let format =
        options.format.or(Format::of_extension(path)).or(is_piped.then_some(Format::Csv)).ok_or_else(|| {
            CliError::Other(format!(
                "{} must end in .csv, .aem or .a, unless --format says what to write",
                path.display()
            ))
        })?;
    check_not_input(path, std::slice::from_ref(input))?;
    let file = AttitudeFile { path: input.clone(), options: options.import_flags.options() };
    let ephemeris = options.read().map_err(|error| file.to_scene_error(&error))?;
    output::eprint(&format!("{}: {}", input.display(), ephemeris.summary()));
    let describe =
        |assumption: &Assumption| format!("{assumption}; to settle it, pass {}", assumption.ambiguity.flag_help());
    let mut warnings: Vec<_> = ephemeris.assumptions.iter().map(describe).chain(ephemeris.warnings.clone()).collect();
    warnings.extend(ephemeris.advice.iter().cloned());
    let noisy_rates =
        "the stated rates are much noisier than the attitudes; they are kept, but a scene will not use them";
    warnings.extend(ephemeris.has_noisy_rates().then(|| noisy_rates.to_owned()));
    let wrong_rates = "the stated rates disagree with the attitudes, so check their unit and their sign";
    warnings.extend(ephemeris.has_inconsistent_rates().then(|| wrong_rates.to_owned()));
    if let Some(frame) = ephemeris.frame.as_ref().filter(|frame| frame.kind == FileFrameKind::Unmodelled) {
        warnings
            .push(format!("Slewlab does not model the frame {}; the attitudes are still measured from it", frame.name));
    }
    if format != Format::Csv {
        warnings.extend(
            ephemeris
                .epoch
                .is_none()
                .then(|| "it has no date, so t = 0 is put at noon on 1 January 2000; --epoch gives another".to_owned()),
        );
        warnings.extend(
            ephemeris
                .frame
                .is_none()
                .then(|| "it names no frame, so EME2000 is written; --frame gives another".to_owned()),
        );
    }
    warnings.extend(if is_piped { print(&ephemeris, format)? } else { save_attitude_file(&ephemeris, format, path)? });
    warnings.iter().for_each(|warning| output::eprint(&format!("note: {warning}")));
    Ok(Outcome::Success)
}

/// Writes to standard output. Returns a sentence for each thing that the format cannot hold.
fn print(ephemeris: &AttitudeEphemeris, format: Format) -> Result<Vec<String>, WriteError> {
    let mut out = BufWriter::new(stream::stdout());
    match ephemeris.write(format, &mut out).and_then(|losses| out.flush().map(|()| losses)) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Vec::new()),
        other => other.map_err(|error| WriteError::new(Path::new("standard output"), error)),
    }
}
