//! Monte Carlo studies and parameter sweeps. Run k depends on the scene and k alone. `docs/studies.md` describes them.

mod draw;
mod figure;
mod runner;
mod summary;

pub use draw::{DrawnValue, stable_hash};
pub use figure::Figure;
pub use runner::CompletedRun;
pub use summary::{StudyStatistics, nearest_rank};

use crate::quantity::Key;
use crate::scene::vary::Vary;
use crate::scene::{Diagnostic, Editor, Role, Scene, SceneError};
use draw::Sampler;

/// How often a random draw that gives an invalid scene is repeated. Redrawing truncates a distribution at the ends of
/// its key's range.
const MAX_REDRAWS: usize = 200;

/// The most runs in a batch, which is also the largest run number.
pub const MAX_RUNS: u64 = 1_000_000_000_000;

/// A scene whose `[[vary]]` entries have been validated, from which runs are drawn.
pub struct Study {
    pub scene: Scene,
    /// For each `[[vary]]`, the first new warning that its draws cause.
    pub warnings: Vec<SceneError>,
    /// The scene's text without `[[vary]]`. Defaults that must not depend on the drawn values are written out in it.
    base: Editor,
}

/// One run of a study, drawn but not yet simulated.
pub struct Trial {
    pub number: u64,
    pub scene: Scene,
    /// The drawn values, in the order of [`Study::columns`].
    pub drawn: Vec<DrawnValue>,
}

impl Study {
    /// Validates each `[[vary]]` alone, so that an error is found before any run, and is reported at its own line.
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        let mut study = Self::unvalidated(scene)?;
        for vary in &scene.varied {
            let count = vary.count().unwrap_or(10);
            let mut warning = None;
            let is_new = |new: &&SceneError| scene.warnings.iter().all(|old| old.explanation() != new.explanation());
            for number in (0..count).filter(|number| *number < 50 || number + 1 == count) {
                let at_entry = |diagnostic: Diagnostic| study.to_scene_error(diagnostic.at_entry("vary", vary.entry));
                let (trial, _) = study.draw(std::slice::from_ref(vary), number).map_err(at_entry)?;
                let found = trial.scene.warnings.iter().find(is_new);
                warning = warning.or_else(|| {
                    found.map(|it| at_entry(Diagnostic::new(format!("in run {number}, {}", it.explanation()))))
                });
            }
            study.warnings.extend(warning);
        }
        Ok(study)
    }

    /// A study of which only one run is wanted, so that validating its other draws would be most of the work.
    pub fn unvalidated(scene: &Scene) -> Result<Self, SceneError> {
        let mut base = scene.file.editor()?;
        base.remove("vary");
        let mut study = Self { scene: scene.clone(), warnings: Vec::new(), base };
        study.freeze_defaults().map_err(|diagnostic| study.to_scene_error(diagnostic))?;
        Ok(study)
    }

    fn to_scene_error(&self, diagnostic: Diagnostic) -> SceneError {
        diagnostic.in_file(&self.scene.file.name, &self.scene.file.text)
    }

    /// Writes out the defaults that depend on the true inertia: gains, the step and the assumed inertia. Otherwise a
    /// control law would learn the drawn inertia through them.
    fn freeze_defaults(&mut self) -> Result<(), Diagnostic> {
        let masses = [Key::INERTIA, Key::MASS, Key::PAYLOAD];
        if !self.scene.varied.iter().any(|vary| masses.iter().any(|mass| vary.key.is_in(mass))) {
            return Ok(());
        }
        for setting in self.scene.setup.settings.iter().filter(|it| it.is_sized_from_inertia()) {
            if Role::of(&setting.table).is_some_and(Role::is_simulated) {
                self.base.write(setting, &setting.value).map_err(Diagnostic::new)?;
            }
        }
        Ok(())
    }

    /// The names of the columns of drawn values.
    pub fn columns(&self) -> Vec<String> {
        self.scene.varied.iter().flat_map(Vary::columns).collect()
    }

    /// The number of runs that cover every grid point once; `None` if there is no grid.
    pub fn grid_size(&self) -> Option<u64> {
        self.scene.varied.iter().filter_map(Vary::count).reduce(u64::saturating_mul)
    }

    /// The `time.seed` of a run.
    pub fn seed(&self, number: u64) -> i64 {
        (self.scene.timing.seed.wrapping_add(number) & i64::MAX as u64) as i64
    }

    /// Draws the run with this number.
    pub fn trial(&self, number: u64) -> Result<Trial, SceneError> {
        if self.scene.varied.is_empty() {
            let mut scene = self.scene.clone();
            scene.timing.seed = self.seed(number) as u64;
            return Ok(Trial { number, scene, drawn: Vec::new() });
        }
        self.draw(&self.scene.varied, number)
            .map(|(trial, _)| trial)
            .map_err(|diagnostic| self.error_in_run(number, diagnostic))
    }

    /// The text of a scene that reproduces this run.
    pub fn scene_text(&self, number: u64) -> Result<String, SceneError> {
        self.trial_with_text(number).map(|(_, text)| text)
    }

    /// Draws a run, and also returns the text of a scene that reproduces it.
    pub fn trial_with_text(&self, number: u64) -> Result<(Trial, String), SceneError> {
        self.draw(&self.scene.varied, number)
            .map(|(trial, editor)| (trial, editor.text()))
            .map_err(|diagnostic| self.error_in_run(number, diagnostic))
    }

    fn error_in_run(&self, number: u64, diagnostic: Diagnostic) -> SceneError {
        diagnostic.in_source(format!("{}, run {number}", self.scene.file.name))
    }

    /// Draws a value for each of `varied`, and repeats a random draw that gives an invalid scene.
    fn draw(&self, varied: &[Vary], number: u64) -> Result<(Trial, Editor), Diagnostic> {
        let mut sampler: Vec<_> =
            varied.iter().map(|vary| Sampler::new(self.scene.timing.seed, number, &vary.key)).collect();
        let mut attempt = || {
            let mut editor = self.base.clone();
            let mut drawn = Vec::new();
            let mut rest = number;
            editor.set("time.seed", self.seed(number)).map_err(Diagnostic::new)?;
            for (vary, sampler) in varied.iter().zip(&mut sampler) {
                // The first grid's index varies fastest.
                let count = vary.count().unwrap_or(1);
                editor
                    .set(&vary.key, sampler.value(&vary.distribution, rest % count, &mut drawn))
                    .map_err(Diagnostic::new)?;
                rest /= count;
            }
            let scene = self.scene.read_edited(editor.clone())?;
            if scene.setup.controllers.len() != self.scene.setup.controllers.len() {
                return Err(Diagnostic::new("a study cannot change how many controllers there are"));
            }
            if scene.metrics.len() != self.scene.metrics.len() {
                return Err(Diagnostic::new("a study cannot change how many metrics there are"));
            }
            Ok((Trial { number, scene, drawn }, editor))
        };
        let retries = if varied.iter().all(|vary| vary.count().is_some()) { 0 } else { MAX_REDRAWS };
        (0..retries).find_map(|_| attempt().ok()).map_or_else(attempt, Ok)
    }
}
