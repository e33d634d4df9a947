//! A scene is read again at every edit, and the attitude files that it names must not be.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::ephemeris::{self, Axes, Ephemeris, FileError, Hints};
use crate::guidance::Motion;
use crate::text::{self, Stamp};

#[derive(Clone, PartialEq)]
struct Source {
    path: PathBuf,
    stamp: Option<Stamp>,
    hints: Hints,
}

#[derive(Clone)]
pub struct Opened<M = Arc<Motion>> {
    pub motion: M,
    pub axes: Option<Axes>,
    pub warnings: Vec<String>,
}

/// A motion lasts as long as a scene has it.
struct Shelved {
    source: Source,
    spacing: f64,
    file: Opened<Weak<Motion>>,
}

static LAST_READ: Mutex<Option<(Source, Arc<Ephemeris>)>> = Mutex::new(None);
static SHELF: Mutex<Vec<Shelved>> = Mutex::new(Vec::new());
/// In all the motions that are open, which the window may have twice over while it keeps the last run.
const MOST_OPEN_ROWS: usize = 2 * ephemeris::MOST_ROWS;

impl Source {
    fn new(path: &Path, hints: &Hints) -> Self {
        Self { path: std::path::absolute(path).unwrap_or(path.to_owned()), stamp: Stamp::of(path), hints: *hints }
    }
}

pub fn open_ephemeris(path: &Path, hints: &Hints) -> Result<Arc<Ephemeris>, FileError> {
    let (source, mut last) = (Source::new(path, hints), LAST_READ.lock().unwrap_or_else(PoisonError::into_inner));
    let whole = match last.take().filter(|(known, _)| *known == source) {
        Some((_, whole)) => whole,
        None => Arc::new(Ephemeris::parse(&text::read_linked(path, ephemeris::MOST_BYTES)?, hints)?),
    };
    Ok(last.insert((source, whole)).1.clone())
}

pub fn open_motion(path: &Path, hints: &Hints, spacing: f64) -> Result<Opened, FileError> {
    let (source, mut shelf) = (Source::new(path, hints), SHELF.lock().unwrap_or_else(PoisonError::into_inner));
    shelf.retain(|known| known.file.motion.strong_count() > 0);
    let known = shelf.iter().find(|known| known.source == source && known.spacing == spacing);
    if let Some((motion, file)) = known.and_then(|known| Some((known.file.motion.upgrade()?, known.file.clone()))) {
        return Ok(Opened { motion, axes: file.axes, warnings: file.warnings });
    }
    let whole = open_ephemeris(path, hints)?;
    let open_rows: usize = shelf.iter().filter_map(|known| Some(known.file.motion.upgrade()?.rows())).sum();
    if open_rows + whole.records().count() > MOST_OPEN_ROWS {
        return Err(FileError::new(format!("the files that are open may have {MOST_OPEN_ROWS} rows in all")));
    }
    let (motion, axes, mut warnings) =
        (Arc::new(Motion::new(&whole, spacing)), whole.axes.clone(), whole.warnings.clone());
    if motion.ignores_rates {
        warnings.push("the stated rates disagree with the attitudes, so the attitudes alone are used".to_owned());
    }
    if whole.has_overlaps() {
        warnings
            .push("segments overlap, so each is cut off where the next begins; `segment` takes one alone".to_owned());
    }
    let file = Opened { motion: Arc::downgrade(&motion), axes: axes.clone(), warnings: warnings.clone() };
    shelf.push(Shelved { source, spacing, file });
    Ok(Opened { motion, axes, warnings })
}
