//! User preferences, which persist between launches.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::progress::LessonProgress;
use super::teaching::is_preview_id;
use super::{Workspace, merge};
use crate::host::files;

const MAX_RECENT: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    pub light_theme: bool,
    /// Whether the system's theme is used in place of `light_theme`. Settings that were stored without this keep theirs.
    #[serde(default)]
    pub follows_system_theme: bool,
    /// Whether nothing plays until the user presses Play, whatever the system prefers.
    pub reduces_motion: bool,
    /// Whether keys that type a character, such as K, are shortcuts.
    pub has_character_shortcuts: bool,
    ui_scale: f32,
    pub graphics: Graphics,
    /// Whether every control is shown, and not only those that a scene pins.
    pub shows_all: bool,
    /// Recently opened files, newest first.
    pub recent: Vec<PathBuf>,
    /// Base URL of the links that the desktop app shares.
    pub site: String,
    pub workspace: Workspace,
    /// Progress, by lesson id.
    pub lessons: BTreeMap<String, LessonProgress>,
}

/// What the user has asked of every app, in the settings of their system or browser.
#[derive(Clone, Copy, Default)]
pub struct SystemPreferences {
    pub light_theme: bool,
    pub reduced_motion: bool,
}

/// Rendering quality of the 3D view.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Graphics {
    /// `Full` with a GPU, and otherwise `Quick`.
    Automatic,
    Full,
    Quick,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: 1,
            light_theme: false,
            follows_system_theme: true,
            reduces_motion: false,
            has_character_shortcuts: true,
            ui_scale: 1.0,
            graphics: Graphics::Automatic,
            shows_all: false,
            recent: Vec::new(),
            site: String::new(),
            workspace: Workspace::default(),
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

    /// `stored`, with the changes that this window has made since `base`.
    pub(super) fn merged(&self, base: &Self, stored: &Self) -> Self {
        let no_progress = LessonProgress::default();
        let mut lessons = stored.lessons.clone();
        for (id, own) in self.lessons.iter().filter(|(id, _)| !is_preview_id(id)) {
            let base = base.lessons.get(id).unwrap_or(&no_progress);
            lessons.insert(id.clone(), own.merged(base, stored.lessons.get(id).unwrap_or(base)));
        }
        let opened_here =
            self.recent.iter().enumerate().filter(|(index, path)| {
                !base.recent.contains(path) || *index == 0 && base.recent.first() != Some(path)
            });
        let mut recent: Vec<_> = opened_here.map(|(_, path)| path.clone()).collect();
        recent.extend(stored.recent.iter().filter(|path| !recent.contains(path)).cloned().collect::<Vec<_>>());
        recent.truncate(MAX_RECENT);
        Self {
            format: stored.format,
            light_theme: merge::value(&self.light_theme, &base.light_theme, &stored.light_theme),
            follows_system_theme: merge::value(
                &self.follows_system_theme,
                &base.follows_system_theme,
                &stored.follows_system_theme,
            ),
            reduces_motion: merge::value(&self.reduces_motion, &base.reduces_motion, &stored.reduces_motion),
            has_character_shortcuts: merge::value(
                &self.has_character_shortcuts,
                &base.has_character_shortcuts,
                &stored.has_character_shortcuts,
            ),
            ui_scale: merge::value(&self.ui_scale(), &base.ui_scale(), &stored.ui_scale()),
            graphics: merge::value(&self.graphics, &base.graphics, &stored.graphics),
            shows_all: merge::value(&self.shows_all, &base.shows_all, &stored.shows_all),
            site: merge::value(&self.site, &base.site, &stored.site),
            workspace: merge::value(&self.workspace, &base.workspace, &stored.workspace),
            recent,
            lessons,
        }
    }

    /// Takes in what all windows share. The look of this window does not change with another's.
    pub(super) fn adopt_shared(&mut self, merged: Self) {
        self.ui_scale = self.ui_scale();
        self.recent = merged.recent;
        self.lessons.retain(|id, _| is_preview_id(id));
        self.lessons.extend(merged.lessons);
    }

    pub(super) fn add_recent_file(&mut self, path: &Path) {
        // The settings file is UTF-8.
        let Some(path) = Some(files::absolute_path(path)).filter(|path| files::ARE_ON_DISK && path.to_str().is_some())
        else {
            return;
        };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}
