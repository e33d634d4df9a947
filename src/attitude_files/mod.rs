//! Attitude files: CSV, CCSDS AEM and STK. `docs/attitude-files.md` describes them.

mod aem;
mod csv;
mod date;
mod epoch;
mod frame;
mod options;
mod rates;
mod row_filter;
mod rows;
mod segment;
mod stk;

use std::io::{self, Write};
use std::path::Path;

pub use epoch::Epoch;
pub use frame::{FileFrame, FileFrameKind};
pub use options::{
    Ambiguity, AngleUnit, Assumption, AttitudeForm, DateOrder, ImportOptions, QuaternionOrder, RotationDirection,
    TimeUnit,
};
pub use rates::{rates_are_noisy, rates_match_attitudes};
use row_filter::RowDefect;
pub use segment::{AttitudeRecord, Segment, TrimmedSegment};

use crate::quantity::{Unit, choices};
use crate::text;

/// The size limit of an attitude file.
pub const MAX_BYTES: u64 = 640 << 20;
pub const MAX_ROWS: usize = 4_000_000;
/// A summary names this many of the unused columns, and counts the rest.
const MAX_UNUSED_NAMES: usize = 3;

/// The contents of an attitude file: a spacecraft's attitude history and its metadata.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AttitudeEphemeris {
    /// The spacecraft's name.
    pub name: Option<String>,
    /// The spacecraft's identifier: an AEM's `OBJECT_ID`.
    pub id: Option<String>,
    /// The reference frame of the attitudes, if the file states it.
    pub frame: Option<FileFrame>,
    /// The central body, as the file names it.
    pub centre: Option<String>,
    /// The date at which a record's `time` is zero.
    pub epoch: Option<Epoch>,
    /// The segments: at least one. They may overlap in time.
    pub segments: Vec<Segment>,
    /// The file's attitude representation, in words.
    pub representation: String,
    /// The names of a table's columns that were not read.
    pub unused_columns: Vec<String>,
    pub warnings: Vec<String>,
    /// Notes of low severity. Unlike `warnings`, they do not make `slewlab check` fail.
    pub advice: Vec<String>,
    /// The ambiguities that were resolved by convention.
    pub assumptions: Vec<Assumption>,
}

/// Why an attitude file cannot be read.
#[derive(Clone, Debug, PartialEq)]
pub struct FileError {
    pub line: Option<usize>,
    pub message: String,
    /// The ambiguity that caused the error, if an import option would resolve it.
    pub ambiguity: Option<Ambiguity>,
    defect: Option<RowDefect>,
}

impl FileError {
    pub fn new(message: impl ToString) -> Self {
        Self { line: None, message: message.to_string(), ambiguity: None, defect: None }
    }

    fn with_defect(defect: RowDefect, message: impl ToString) -> Self {
        Self { defect: Some(defect), ..Self::new(message) }
    }

    fn needs_option(ambiguity: Ambiguity, message: impl ToString) -> Self {
        Self { ambiguity: Some(ambiguity), ..Self::new(message) }
    }

    /// Marks an error as confined to one row, which `skip_bad_rows` may skip. An ambiguity of the whole file stays so.
    fn skippable(self) -> Self {
        Self { ambiguity: self.ambiguity.or(Some(Ambiguity::BadRows)), ..self }
    }

    /// Sets the line number, unless the error already has one.
    fn at_line(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    /// The error's location, such as "flight.csv:12".
    pub fn location(&self, path: &Path) -> String {
        format!("{}{}", path.display(), self.line.map(|line| format!(":{line}")).unwrap_or_default())
    }
}

impl From<text::TextError> for FileError {
    fn from(error: text::TextError) -> Self {
        Self::new(format!("the file {error}"))
    }
}

choices! {
    pub enum Format {
        Csv = "csv",
        Aem = "aem",
        Aem1 = "aem1",
        Stk = "stk",
    }
}

impl Format {
    pub fn of_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "aem" => Some(Self::Aem),
            "a" => Some(Self::Stk),
            _ => None,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Aem | Self::Aem1 => "aem",
            Self::Stk => "a",
        }
    }

    /// The format's name, for display.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn title(self) -> &'static str {
        match self {
            Self::Csv => "CSV",
            Self::Aem => "CCSDS AEM, version 2",
            Self::Aem1 => "CCSDS AEM, version 1",
            Self::Stk => "STK attitude",
        }
    }

    /// Detects an AEM or STK file from its first lines.
    fn detect(text: &str) -> Option<Self> {
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take(50).find_map(|line| {
            let start = line[..line.floor_char_boundary(16)].to_lowercase();
            let is_stk = start.starts_with("stk.v") || start.split_whitespace().eq(["begin", "attitude"]);
            let is_aem = start.starts_with("ccsds_") && line.contains('=') || start == "meta_start";
            let is_aem = is_aem || start.starts_with('<') && line.contains("CCSDS_AEM_VERS");
            is_stk.then_some(Self::Stk).or(is_aem.then_some(Self::Aem))
        })
    }
}

/// Whether a path is an attitude file, judging by its extension or, if that could be a scene's, by its first lines.
pub fn is_attitude_file(path: &Path) -> bool {
    let has_extension = |wanted: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
    if Format::of_extension(path).is_some() || has_extension("tsv") || has_extension("xml") {
        return true;
    }
    let start = || text::read_prefix(path, 16 << 10);
    !has_extension("toml") && start().is_some_and(|(text, _)| Format::detect(&text).is_some() || csv::has_table(&text))
}

/// For each column of a table, the name or number by which `ImportOptions` can choose it. Empty for other formats.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn column_names(text: &str) -> Vec<String> {
    if Format::detect(text).is_some() { Vec::new() } else { csv::column_names(text) }
}

impl AttitudeEphemeris {
    /// Parses a file in any of the formats. Ambiguities are resolved by convention, and listed in `assumptions`.
    pub fn parse(text: &str, options: &ImportOptions) -> Result<Self, FileError> {
        options.check_lengths()?;
        let format = if text.trim_start().starts_with('<') { Some(Format::Aem) } else { Format::detect(text) };
        let mut ephemeris = match format {
            Some(Format::Stk) => stk::read(text, options)?,
            Some(_) => aem::read(text, options)?,
            None => csv::read(text, options)?,
        };
        if format != Some(Format::Aem) {
            options.choose_segment(&mut ephemeris.segments)?;
        }
        let has_own_times = format.is_some() && options.sample_period > 0.0;
        ephemeris
            .warnings
            .extend(has_own_times.then(|| "the rows' own times are used, not the sample period".to_owned()));
        ephemeris.advice.extend(format.and_then(|_| options.note_on_table_options()));
        Ok(ephemeris)
    }

    /// Fails if the file's numbers contradict an assumption, so that a user who opens the file is asked about it. A
    /// saved scene that names the file only warns, so that it still opens.
    pub fn check_assumptions(&self) -> Result<(), FileError> {
        let unlikely = self.assumptions.iter().find(|assumption| assumption.is_unlikely);
        unlikely.map_or(Ok(()), |assumption| {
            Err(FileError::needs_option(assumption.ambiguity, &assumption.reason).at_line(assumption.line))
        })
    }

    /// Writes the file. Returns a sentence for each piece of information that the format cannot hold.
    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<Vec<String>> {
        let mut losses = match format {
            Format::Csv => csv::write(self, out)?,
            Format::Aem | Format::Aem1 => return aem::write(self, format, out),
            Format::Stk => stk::write(self, out)?,
        };
        if self.segments.iter().any(|segment| segment.useable.is_some()) {
            let unuseable =
                self.segments.iter().map(|segment| segment.rows.len()).sum::<usize>() - self.records().count();
            losses.push(format!("only an AEM marks a useable time, so the {unuseable} rows outside it are left out"));
        }
        Ok(losses)
    }

    /// The records that lie within their segments' useable times.
    pub fn records(&self) -> impl Iterator<Item = &AttitudeRecord> + Clone {
        self.segments.iter().flat_map(Segment::useable_rows)
    }

    /// The time from the start of the earliest segment to the end of the latest, s.
    pub fn span(&self) -> std::ops::Range<f64> {
        let ends = self.segments.iter().map(Segment::span).flat_map(|span| [span.start, span.end]);
        ends.clone().fold(f64::INFINITY, f64::min)..ends.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The segments in order of time, each cut off where the next begins.
    pub fn trimmed_segments(&self) -> Vec<TrimmedSegment<'_>> {
        let mut sorted: Vec<_> = self.segments.iter().collect();
        sorted.sort_by(|a, b| a.span().start.total_cmp(&b.span().start));
        let next_starts = sorted.iter().skip(1).map(|next| next.span().start).chain([f64::INFINITY]);
        sorted.iter().zip(next_starts).map(|(segment, end)| segment.trimmed_at(end)).collect()
    }

    /// Whether some segment states rates that disagree with its attitudes.
    pub fn has_inconsistent_rates(&self) -> bool {
        self.segments.iter().any(|segment| has_rates(&segment.rows) && !rates_match_attitudes(&segment.rows))
    }

    /// Whether some segment's rates follow its attitudes on average, but are mostly noise from row to row.
    pub fn has_noisy_rates(&self) -> bool {
        self.segments.iter().any(|segment| rates_match_attitudes(&segment.rows) && rates_are_noisy(&segment.rows))
    }

    /// Whether any segment has rows after the start of the next.
    pub fn has_overlaps(&self) -> bool {
        self.trimmed_segments().iter().map(|segment| segment.useable_rows().len()).sum::<usize>()
            < self.records().count()
    }

    /// The central body, unless it is the Earth.
    pub fn non_earth_centre(&self) -> Option<&str> {
        self.centre.as_deref().filter(|centre| !centre.eq_ignore_ascii_case("Earth"))
    }

    /// A one-line summary, such as "602 rows over 600 s: quaternions and rates, measured from ICRF".
    pub fn summary(&self) -> String {
        let span = self.span();
        let count = self.segments.len();
        let segments = if count > 1 { format!(" in {count} segments") } else { String::new() };
        let frame = self.frame.as_ref().map(|frame| format!(", measured from {}", frame.name)).unwrap_or_default();
        let centre = self.non_earth_centre().map(|centre| format!(", about {centre}")).unwrap_or_default();
        let length = Unit::SECOND.show(span.end - span.start);
        let unused = match self.unused_columns.split_at(self.unused_columns.len().min(MAX_UNUSED_NAMES)) {
            ([], _) => String::new(),
            (named, []) => format!("; columns not used: {}", named.join(", ")),
            (named, rest) => format!("; columns not used: {} and {} more", named.join(", "), rest.len()),
        };
        format!(
            "{} rows{segments} over {length}: {}{frame}{centre}{unused}",
            self.records().count(),
            self.representation
        )
    }
}

fn has_rates(rows: &[AttitudeRecord]) -> bool {
    rows.iter().all(|row| row.rate.is_some())
}

/// Writes the quaternion, and the body rate in deg/s, with `digits` significant digits.
fn write_numbers(out: &mut impl Write, record: &AttitudeRecord, with_rate: bool, digits: usize) -> io::Result<()> {
    let rate = record.rate.filter(|_| with_rate).map(|rate| rate.map(f64::to_degrees));
    let decimals = digits - 1;
    for number in record.attitude.coords.iter().chain(rate.iter().flatten()) {
        write!(out, " {:23.decimals$e}", number + 0.0)?;
    }
    writeln!(out)
}

/// Makes a user's text safe to write as one value: no reader can mistake it for a keyword, a unit or a new line.
fn sanitise(text: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || " _-+./()".contains(c) { c } else { '_' };
    let text: String = text.chars().take(100).map(plain).collect();
    let has_keyword = ["_START", "_STOP", "COMMENT"].iter().any(|word| text.to_uppercase().contains(word));
    let text = if has_keyword { text.to_lowercase().replace('_', "-") } else { text };
    if text.trim().is_empty() { "UNKNOWN".to_owned() } else { text.trim().to_owned() }
}
