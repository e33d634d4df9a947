//! Reads a shot's `sweep`, whose values are in the unit of the key that it names.

use super::keys;
use crate::film::{Sweep, Track};
use crate::quantity::{Key, KeyReader, Param};
use crate::scene::reading::Table;
use crate::scene::{Diagnostic, Easing, Scene, Setting, closest_key};
use crate::text::excerpt;

/// A sweep that still lacks its last value, since keyframes come before that.
pub struct OpenSweep {
    sweep: Sweep,
    last: Option<f64>,
    easing: Easing,
}

impl OpenSweep {
    /// The sweep, with its last value `at` seconds into the shot.
    pub fn ending_at(mut self, at: f64) -> Sweep {
        // Rounded as a moment's time is, so that the last frame has this very value.
        let at = crate::quantity::round_significant(at, 12);
        self.last.into_iter().for_each(|last| self.sweep.values.push(at, last, self.easing));
        self.sweep
    }
}

/// The setting of a key that has a slider. An error continues a sentence that starts with the film's key.
pub fn slider_setting(key: &str, scene: &Scene) -> Result<Setting, Diagnostic> {
    let setting = scene.setup.setting_or_stand_in(key).ok_or_else(|| {
        let known: Vec<Key> = scene.setup.settings.iter().map(Setting::key).collect();
        let diagnostic = Diagnostic::new(format!("names `{}`, which this scene does not have", excerpt(key)));
        let near = known.iter().find(|known| known.last() == key).or(closest_key(key, &known));
        Diagnostic { help: near.map(|near| format!("did you mean `{near}`?")), ..diagnostic }
    })?;
    let no_slider = || Diagnostic::new(format!("names `{key}`, which is not a number with a slider"));
    Some(setting).filter(|setting| setting.scalar_value().is_some()).ok_or_else(no_slider)
}

pub fn read(mut table: Table, scene: &Scene) -> Option<OpenSweep> {
    if !table.exists() {
        return None;
    }
    table.require(&keys::SWEEP_KEY, "\"controller.pd.k1\"");
    table.require(&keys::SWEEP_TO, "2");
    let key = table.text(&keys::SWEEP_KEY, "");
    let easing = table.choice(&keys::SWEEP_EASING, Easing::Linear);
    let is_log = table.flag(&keys::SWEEP_LOG, false);
    let keeps_start = table.flag(&keys::SWEEP_COMPARE, false);
    for param in [&keys::SWEEP_FROM, &keys::SWEEP_TO] {
        table.untyped(param);
    }
    let setting = slider_setting(&key, scene).map_err(|error| table.error(&keys::SWEEP_KEY, error)).ok()?;
    let own = setting.scalar_value()?;
    let mut sweep = Sweep { setting, values: Track::starting_at(own), is_log: false, keeps_start: false };
    let first = value(&mut table, &keys::SWEEP_FROM, Some(own), &sweep, is_log, scene)?;
    let last = value(&mut table, &keys::SWEEP_TO, None, &sweep, is_log, scene);
    (sweep.values, sweep.is_log, sweep.keeps_start) = (Track::starting_at(first), is_log, keeps_start);
    Some(OpenSweep { sweep, last, easing })
}

pub fn read_keyframe(table: &mut Table, open: Option<&mut OpenSweep>, at: f64, easing: Easing, scene: &Scene) {
    match (table.untyped(&keys::KEYFRAME_VALUE), open) {
        (Some(_), Some(OpenSweep { sweep, .. })) => {
            if let Some(value) = value(table, &keys::KEYFRAME_VALUE, None, sweep, sweep.is_log, scene) {
                sweep.values.push(at, value, easing);
            }
        }
        (Some(_), None) => table.error(&keys::KEYFRAME_VALUE, Diagnostic::new("needs a `sweep` in its shot")),
        (None, _) => {}
    }
}

/// Reads one of the slider's values, and returns it as the sweep's track holds it.
fn value(
    table: &mut Table,
    param: &'static Param,
    default: Option<f64>,
    sweep: &Sweep,
    is_log: bool,
    scene: &Scene,
) -> Option<f64> {
    let number = if table.has(param) { table.number_in(param, sweep.setting.param.unit) } else { default }?;
    let is_end = *param != keys::KEYFRAME_VALUE;
    let refusal = match sweep.setting.param.domain_error(number) {
        _ if is_log && number <= 0.0 => Some("must be greater than zero, in a logarithmic sweep".to_owned()),
        // A demonstration has hundreds of keyframes, so the whole scene is checked only at the ends.
        None if is_end => sweep.scene_at(scene, number).err().map(|it| format!("breaks the scene: {}", it.message)),
        reason => reason,
    };
    refusal.iter().for_each(|reason| table.error(param, Diagnostic::new(reason)));
    refusal.is_none().then(|| if is_log { number.ln() } else { number })
}
