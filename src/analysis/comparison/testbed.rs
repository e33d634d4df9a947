//! The scenes of the trials: the user's spacecraft and actuator, with tasks that are scaled to its fastest slew.

use toml_edit::{Array, InlineTable, Table};

use super::trial::{SETTLING_CONE, Trial};
use super::{CompareError, Entrant};
use crate::analysis::tuning::TuningProgress;
use crate::attitude::{Vector, principal_angle};
use crate::devices::PartKind;
use crate::host::work;
use crate::quantity::{Choice, Key, round_significant};
use crate::scene::{EditError, Editor, Scene, SceneFile, Value};

/// A trial lasts this many minimum times.
const DURATION: f64 = 8.0;
/// The least and the most steps in the minimum time.
const MIN_STEPS: f64 = 100.0;
pub const MAX_STEPS: f64 = 5000.0;
const SLEW: &str = r#"spacecraft.attitude = { axis = [1, 2, -2], angle = "120 deg" }"#;

pub struct Testbed {
    /// Where the trials' relative paths start from.
    file: SceneFile,
    original: Editor,
    /// What all the trials have.
    base: Editor,
    /// The actuator's key that limits its torque, and its value.
    torque_limit: (Key, f64),
    step: f64,
    /// The true inertia times an angular acceleration that is typical of the fastest slew, about each axis, N m.
    slew_torque: Vector,
    /// The duration of the fastest slew, s.
    pub minimum_time: f64,
    /// When the fastest slew enters the cone within which a slew has settled, s.
    pub optimal_settling_time: f64,
}

impl Testbed {
    /// Returns `None` if it is cancelled.
    pub async fn new(scene: &Scene, progress: &TuningProgress) -> Result<Option<Self>, CompareError> {
        let original = scene.file.editor()?;
        let file = SceneFile { path: None, ..scene.file.with_text("format = 1\n".to_owned()) };
        let mut base = file.editor()?;
        let torque_limit = copy_spacecraft(scene, &original, &mut base)?;

        let mut fastest = base.clone();
        fastest.assign(SLEW)?;
        add_optimum(&mut fastest)?;
        let fastest = file.with_text(fastest.text()).read()?;
        while fastest.setup.advance_planning() {
            if progress.is_stopped() {
                return Ok(None);
            }
            work::yield_if_due().await;
        }
        let Some((_, slew)) = fastest.setup.optimal_slews().next() else { return Ok(None) };
        let plan = slew.plan().as_ref().map_err(Clone::clone)?;
        let minimum_time = plan.duration();
        let times = (0..=2000).rev().map(|sample| minimum_time * f64::from(sample) / 2000.0);
        let settled = times.take_while(|time| principal_angle(&plan.at(*time).attitude) <= SETTLING_CONE);

        let step = scene.timing.step.min(round_significant(minimum_time / MIN_STEPS, 1));
        if minimum_time / step > MAX_STEPS {
            return Err(CompareError::TooManySteps { minimum_time });
        }
        base.set("time.step", step)?;
        base.set("time.duration", round_significant((DURATION * minimum_time / step).round() * step, 12))?;
        base.set("spacecraft.bandwidth", round_significant(4.0 / minimum_time, 2))?;
        base.set("pointing.cone", "1 deg")?;
        base.set("view.card", "compare")?;
        base.set("view.plots", Array::from_iter(["log error", "torque"]))?;
        base.set("view.speed", round_significant(minimum_time / 4.0, 1))?;
        Ok(Some(Self {
            slew_torque: scene.setup.body.inertia * Vector::new(1.0, -1.0, 1.0) * 8.0 / minimum_time.powi(2),
            optimal_settling_time: settled.last().unwrap_or(minimum_time),
            file,
            original,
            base,
            torque_limit,
            step,
            minimum_time,
        }))
    }

    pub fn file(&self, editor: &Editor) -> SceneFile {
        self.file.with_text(editor.text())
    }

    /// The scene of one trial, whose only controller is the entrant, with its default gains.
    pub fn scene(&self, entrant: &Entrant, trial: Trial) -> Result<Editor, EditError> {
        let mut editor = self.base.clone();
        editor.set("title", format!("{} in the {} trial", entrant.title, trial.name()))?;
        editor.set("question", trial.description())?;
        editor.push("controller", Table::from_iter([("name", entrant.name.as_str()), ("law", entrant.law.name())]))?;
        let table = Key::CONTROLLERS.entry(&entrant.name);
        if entrant.is_script() {
            let keys = ["title", "script", "source", "params"].map(|key| table.entry(key));
            copy(&self.original, &mut editor, keys.iter().map(|key| &**key))?;
        }
        let rate = |turns: f64| round_significant(turns / self.minimum_time, 2);
        let torque = |share: f64| Array::from_iter(self.slew_torque.iter().map(|it| round_significant(share * it, 2)));
        let tracking = [
            r#"spacecraft.attitude = { axis = [1, 0, 0], angle = "40 deg" }"#.to_owned(),
            format!(
                "reference = {{ kind = 'coning', half_angle = '40 deg', precession = {}, spin = {} }}",
                rate(1.0),
                rate(-0.6)
            ),
        ];
        let changes = match trial {
            Trial::Slew => vec![],
            Trial::Tracking => tracking.to_vec(),
            Trial::Inertia => [&tracking[..], &["spacecraft.inertia_error = [0.5, -0.4, 0.3]".to_owned()]].concat(),
            Trial::Disturbance => vec![
                format!("disturbance.constant.torque = {}", torque(0.02)),
                format!("disturbance.sine.torque = {}", torque(-0.05)),
                format!("disturbance.sine.rate = {}", rate(2.0)),
            ],
            Trial::Noise => {
                vec!["sensors.quaternion_noise = 0.002".to_owned(), format!("sensors.rate_noise = {}", rate(0.01))]
            }
            Trial::Delay => {
                let steps = (0.03 * self.minimum_time / self.step).round();
                vec![format!("{table}.delay = {}", round_significant(steps * self.step, 12))]
            }
            Trial::Saturation => vec![format!("{} = {}", self.torque_limit.0, 0.25 * self.torque_limit.1)],
        };
        if trial.is_timed() || trial == Trial::Noise {
            editor.assign(SLEW)?;
        }
        changes.iter().try_for_each(|change| editor.assign(change).map(drop))?;
        Ok(editor)
    }
}

/// Adds a controller that tracks the fastest slew, with no reserve.
pub fn add_optimum(editor: &mut Editor) -> Result<(), EditError> {
    let name = editor.unused_name("controller", "optimum");
    let keys = [("name", name.as_str()), ("title", "The fastest slew"), ("law", "quaternion-feedback")];
    let mut controller = Table::from_iter(keys);
    let reference = InlineTable::from_iter([("kind", toml_edit::Value::from("optimal")), ("reserve", 0.into())]);
    controller.insert("reference", reference.into());
    editor.push("controller", controller).map(drop)
}

fn copy<'a>(from: &Editor, to: &mut Editor, keys: impl IntoIterator<Item = &'a str>) -> Result<(), EditError> {
    keys.into_iter().try_for_each(|key| from.value(key).map_or(Ok(()), |value| to.set(key, value).map(drop)))
}

/// Copies the body, its parts, its orbit and its actuator. Returns the key and the value of the torque limit, which is
/// added if there is none.
fn copy_spacecraft(scene: &Scene, original: &Editor, base: &mut Editor) -> Result<(Key, f64), EditError> {
    let setup = &scene.setup;
    let body = [Key::MODEL, Key::INERTIA, Key::MASS, Key::BORESIGHT, Key::ORBIT, Key::EPOCH].map(|key| &**key);
    copy(original, base, body.into_iter().chain(PartKind::NAMES.iter().copied()))?;
    let mut limit = (Key::ACTUATOR.entry("max_torque"), 1.0);
    for setting in setup.settings_in(Key::ACTUATOR).filter(|setting| setting.param.key != "noise") {
        copy(original, base, [&*setting.key()])?;
        // The trials have a bandwidth of their own, which must not resize the hardware.
        if setting.is_sized_from_inertia() {
            base.write(setting, &setting.value)?;
        }
        if setting.param.limits_torque {
            let stated = setting.scalar_value();
            limit = (setting.key(), stated.unwrap_or(round_significant(setting.typical, 2)));
            if stated.is_none() {
                base.write(setting, &Value::Optional(Some(limit.1)))?;
            }
        }
    }
    Ok(limit)
}
