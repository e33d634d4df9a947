//! What the user has chosen for the app itself, and keeps from one start to the next.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::course::Progress;
use crate::host::files;

const MOST_RECENT: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    pub light_theme: bool,
    ui_scale: f32,
    pub graphics: Graphics,
    /// Every control, and not only the few that a scene pins.
    pub shows_all: bool,
    /// Newest first.
    pub recent: Vec<PathBuf>,
    /// Where the links that the desktop app makes lead.
    pub site: String,
    /// By each lesson's id.
    pub lessons: BTreeMap<String, Progress>,
}

/// How finely the window draws its 3D view.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Graphics {
    /// In full with a GPU, and otherwise quickly.
    Automatic,
    Full,
    Quick,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: 1,
            light_theme: false,
            ui_scale: 1.0,
            graphics: Graphics::Automatic,
            shows_all: false,
            recent: Vec::new(),
            site: String::new(),
            lessons: BTreeMap::new(),
        }
    }
}

impl Preferences {
    const SCALES: RangeInclusive<f32> = 0.7..=2.5;

    pub fn ui_scale(&self) -> f32 {
        Some(self.ui_scale).filter(|scale| Self::SCALES.contains(scale)).unwrap_or(1.0)
    }

    pub fn set_ui_scale(&mut self, scale: f32) {
        self.ui_scale = ((scale * 10.0).round() / 10.0).clamp(*Self::SCALES.start(), *Self::SCALES.end());
    }

    pub(super) fn remember(&mut self, path: &Path) {
        // The settings file is UTF-8.
        let Some(path) = Some(files::whole_path(path)).filter(|path| files::ARE_ON_DISK && path.to_str().is_some())
        else {
            return;
        };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
    }
}
