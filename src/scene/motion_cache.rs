//! A cache of parsed attitude files, since a scene is read again at every edit.
//!
//! A file's "motion" is the spline through its attitudes. No lock is held while a file is read, since the window reads
//! large ones on a thread and goes on editing meanwhile.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use crate::attitude_files::{self, Assumption, AttitudeEphemeris, FileError, FileFrame, ImportOptions};
use crate::guidance::AttitudeSpline;
use crate::host::{FileStamp, files, lock_ignoring_poison};
use crate::text;

/// Identifies one version of a file, read in one way.
#[derive(Clone, PartialEq)]
struct FileIdentity {
    path: PathBuf,
    stamp: Option<FileStamp>,
    options: ImportOptions,
}

#[derive(Clone)]
pub struct OpenedMotion {
    pub motion: Arc<AttitudeSpline>,
    pub notes: FileNotes,
}

/// What reading an attitude file found besides its motion: its reference frame, warnings and assumptions.
#[derive(Clone)]
pub struct FileNotes {
    pub axes: Option<FileFrame>,
    pub warnings: Vec<String>,
    pub advice: Vec<String>,
    pub assumed: Vec<Assumption>,
}

/// A cached motion. It is held weakly, so it lasts only as long as a scene uses it.
struct CacheEntry {
    source: FileIdentity,
    spacing: f64,
    motion: Weak<AttitudeSpline>,
    notes: FileNotes,
}

static LAST_READ: Mutex<Option<(FileIdentity, Arc<AttitudeEphemeris>)>> = Mutex::new(None);
static CACHE: Mutex<Vec<CacheEntry>> = Mutex::new(Vec::new());
/// The limit on rows over all open motions. The window may hold two sets while it keeps the previous run.
const MAX_OPEN_ROWS: usize = 2 * attitude_files::MAX_ROWS;

impl FileIdentity {
    fn new(path: &Path, options: &ImportOptions) -> Self {
        Self { path: files::absolute_path(path), stamp: files::stamp(path), options: options.clone() }
    }
}

pub fn open_ephemeris(path: &Path, options: &ImportOptions) -> Result<Arc<AttitudeEphemeris>, FileError> {
    let source = FileIdentity::new(path, options);
    // Drop any other cached file first, to free memory.
    lock_ignoring_poison(&LAST_READ).take_if(|(known, _)| *known != source);
    if let Some((_, parsed)) = lock_ignoring_poison(&LAST_READ).as_ref().filter(|(known, _)| *known == source) {
        return Ok(parsed.clone());
    }
    let parsed = Arc::new(AttitudeEphemeris::parse(&text::read_linked(path, attitude_files::MAX_BYTES)?, options)?);
    *lock_ignoring_poison(&LAST_READ) = Some((source, parsed.clone()));
    Ok(parsed)
}

fn find(cache: &[CacheEntry], source: &FileIdentity, spacing: f64) -> Option<OpenedMotion> {
    let mut matching = cache.iter().filter(|known| known.source == *source && known.spacing == spacing);
    matching.find_map(|known| Some(OpenedMotion { motion: known.motion.upgrade()?, notes: known.notes.clone() }))
}

/// The spline through a file's attitudes, with knots at least `spacing` seconds apart.
pub fn open_motion(path: &Path, options: &ImportOptions, spacing: f64) -> Result<OpenedMotion, FileError> {
    let source = FileIdentity::new(path, options);
    if let Some(opened) = find(&lock_ignoring_poison(&CACHE), &source, spacing) {
        return Ok(opened);
    }
    let parsed = open_ephemeris(path, options)?;
    let open_rows: usize =
        lock_ignoring_poison(&CACHE).iter().filter_map(|known| Some(known.motion.upgrade()?.knot_count())).sum();
    if open_rows + parsed.records().count() > MAX_OPEN_ROWS {
        return Err(FileError::new(format!("the files that are open may have {MAX_OPEN_ROWS} rows in all")));
    }
    let motion = Arc::new(AttitudeSpline::new(&parsed, spacing));
    let notes = notes(&parsed, &motion);
    let mut cache = lock_ignoring_poison(&CACHE);
    cache.retain(|known| known.motion.strong_count() > 0);
    // Another thread may have cached the file meanwhile. Its spline is then used, so that all scenes share one `Arc`.
    Ok(find(&cache, &source, spacing).unwrap_or_else(|| {
        cache.push(CacheEntry { source, spacing, motion: Arc::downgrade(&motion), notes: notes.clone() });
        OpenedMotion { motion, notes }
    }))
}

fn notes(parsed: &AttitudeEphemeris, motion: &AttitudeSpline) -> FileNotes {
    let mut warnings = parsed.warnings.clone();
    if motion.ignores_rates {
        warnings.push("the stated rates disagree with the attitudes, so the attitudes alone are used".to_owned());
    }
    if parsed.has_overlaps() {
        warnings
            .push("segments overlap, so each is cut off where the next begins; `segment` takes one alone".to_owned());
    }
    let follows_orbit = parsed.frame.as_ref().is_some_and(FileFrame::is_orbital);
    let advice = parsed.non_earth_centre().filter(|_| follows_orbit);
    let advice =
        advice.map(|centre| format!("the orbit is about {centre}; set `orbit.body` and `orbit.rate` to that orbit's"));
    let noisy = "the stated rates are much noisier than the attitudes, so the rates are not used";
    let noisy = parsed.has_noisy_rates().then(|| noisy.to_owned());
    let advice = parsed.advice.iter().cloned().chain(noisy).chain(advice).collect();
    FileNotes { axes: parsed.frame.clone(), warnings, advice, assumed: parsed.assumptions.clone() }
}
