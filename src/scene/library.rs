//! A scene is read again at every edit, and the attitude files that it names must not be. No lock is held while a
//! file is read, since the window reads large ones on a thread and goes on editing meanwhile.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use crate::ephemeris::{self, Assumption, Axes, Ephemeris, FileError, Hints};
use crate::guidance::Motion;
use crate::host::{Stamp, files, locked};
use crate::text;

#[derive(Clone, PartialEq)]
struct Source {
    path: PathBuf,
    stamp: Option<Stamp>,
    hints: Hints,
}

#[derive(Clone)]
pub struct Opened {
    pub motion: Arc<Motion>,
    pub notes: Notes,
}

/// What a file says, beside its motion.
#[derive(Clone)]
pub struct Notes {
    pub axes: Option<Axes>,
    pub warnings: Vec<String>,
    pub advice: Vec<String>,
    pub assumed: Vec<Assumption>,
}

/// A motion lasts as long as a scene has it.
struct Shelved {
    source: Source,
    spacing: f64,
    motion: Weak<Motion>,
    notes: Notes,
}

static LAST_READ: Mutex<Option<(Source, Arc<Ephemeris>)>> = Mutex::new(None);
static SHELF: Mutex<Vec<Shelved>> = Mutex::new(Vec::new());
/// In all the motions that are open, which the window may have twice over while it keeps the last run.
const MOST_OPEN_ROWS: usize = 2 * ephemeris::MOST_ROWS;

impl Source {
    fn new(path: &Path, hints: &Hints) -> Self {
        Self { path: files::whole_path(path), stamp: files::stamp(path), hints: hints.clone() }
    }
}

pub fn open_ephemeris(path: &Path, hints: &Hints) -> Result<Arc<Ephemeris>, FileError> {
    let source = Source::new(path, hints);
    // Another file is let go first, to make room.
    locked(&LAST_READ).take_if(|(known, _)| *known != source);
    if let Some((_, whole)) = locked(&LAST_READ).as_ref().filter(|(known, _)| *known == source) {
        return Ok(whole.clone());
    }
    let whole = Arc::new(Ephemeris::parse(&text::read_linked(path, ephemeris::MOST_BYTES)?, hints)?);
    *locked(&LAST_READ) = Some((source, whole.clone()));
    Ok(whole)
}

fn find(shelf: &[Shelved], source: &Source, spacing: f64) -> Option<Opened> {
    let mut alike = shelf.iter().filter(|known| known.source == *source && known.spacing == spacing);
    alike.find_map(|known| Some(Opened { motion: known.motion.upgrade()?, notes: known.notes.clone() }))
}

pub fn open_motion(path: &Path, hints: &Hints, spacing: f64) -> Result<Opened, FileError> {
    let source = Source::new(path, hints);
    if let Some(opened) = find(&locked(&SHELF), &source, spacing) {
        return Ok(opened);
    }
    let whole = open_ephemeris(path, hints)?;
    let open_rows: usize = locked(&SHELF).iter().filter_map(|known| Some(known.motion.upgrade()?.rows())).sum();
    if open_rows + whole.records().count() > MOST_OPEN_ROWS {
        return Err(FileError::new(format!("the files that are open may have {MOST_OPEN_ROWS} rows in all")));
    }
    let motion = Arc::new(Motion::new(&whole, spacing));
    let notes = notes(&whole, &motion);
    let mut shelf = locked(&SHELF);
    shelf.retain(|known| known.motion.strong_count() > 0);
    // Another thread may have got there first, and one motion must have one address.
    Ok(find(&shelf, &source, spacing).unwrap_or_else(|| {
        shelf.push(Shelved { source, spacing, motion: Arc::downgrade(&motion), notes: notes.clone() });
        Opened { motion, notes }
    }))
}

fn notes(whole: &Ephemeris, motion: &Motion) -> Notes {
    let mut warnings = whole.warnings.clone();
    if motion.ignores_rates {
        warnings.push("the stated rates disagree with the attitudes, so the attitudes alone are used".to_owned());
    }
    if whole.has_overlaps() {
        warnings
            .push("segments overlap, so each is cut off where the next begins; `segment` takes one alone".to_owned());
    }
    let follows_orbit = whole.axes.as_ref().is_some_and(Axes::follows_orbit);
    let advice = whole.other_world().filter(|_| follows_orbit);
    let advice =
        advice.map(|centre| format!("the orbit is about {centre}; set `orbit.body` and `orbit.rate` to that orbit's"));
    let noisy = "the stated rates are much noisier than the attitudes, so the rates are not used";
    let noisy = whole.has_noisy_rates().then(|| noisy.to_owned());
    let advice = whole.advice.iter().cloned().chain(noisy).chain(advice).collect();
    Notes { axes: whole.axes.clone(), warnings, advice, assumed: whole.assumed.clone() }
}
