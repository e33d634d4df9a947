//! Keeping a scene as a baseline.

use toml_edit::Table;

use super::{EditError, Editor};
use crate::quantity::Key;
use crate::scene::{Baseline, Scene};

impl Editor {
    /// Adds a `[[baseline]]` that holds this document, whose scene is `scene`.
    pub fn keep_baseline(&mut self, scene: &Scene) -> Result<(), EditError> {
        if scene.baselines.len() >= Baseline::MAX_COUNT {
            return Err(EditError::TooManyBaselines);
        }
        let mut kept = self.clone();
        kept.remove(Key::BASELINES);
        // Scripts are written in, so that a later edit of a script's file leaves the baseline as it was.
        scene.embed_files(&mut kept)?;
        let taken = self.entry_names(Key::BASELINES);
        let name = (1..).map(|number| format!("Baseline {number}")).find(|name| !taken.contains(name));
        let entry = Table::from_iter([("name", name.unwrap_or_default()), ("text", kept.text())]);
        self.push(Key::BASELINES, entry).map(drop)
    }
}
