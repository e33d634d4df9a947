//! Lists every scene key, by reading a scene that has every table. The JSON Schema and the manual's tables use this.

use super::{Editor, Setting, read};
use crate::control::LawKind;
use crate::devices::{ActuatorKind, PartKind, UnloadingKind};
use crate::estimation::EstimatorKind;
use crate::quantity::Choice;

/// Every key's setting. The scene that is read states only required keys, so the rest show their defaults.
pub fn settings() -> Vec<Setting> {
    let laws = LawKind::NAMES
        .iter()
        .map(|law| format!("{{ law = '{law}'{} }},", if *law == "script" { ", script = 'pd'" } else { "" }));
    let references =
        ["fixed", "lvlh", "spin", "coning", "ground-target", "torque-equilibrium", "file", "align", "formula"]
            .map(|kind| format!("{{ law = 'none', name = '{kind}', reference = {{ kind = '{kind}' }} }},"));
    let own = |table: &'static str| {
        move |kind| format!("{{ law = 'none', name = '{kind}-{table}', {table} = {{ kind = '{kind}' }} }},")
    };
    let actuators = ActuatorKind::NAMES.iter().map(own("actuator"));
    let unloading = UnloadingKind::NAMES.iter().map(own("unloading"));
    let estimators = EstimatorKind::NAMES.iter().map(own("estimator"));
    let modes = "{ law = 'none', name = 'modes', reference = { kind = 'modes', mode = [
        { name = 'near', when = { near = 'relay' } }, { name = 'seen', when = { visible = 'site' } }, {}] } },";
    let filtered = "{ law = 'none', name = 'filtered', notch = {}, low_pass = {} },";
    let part =
        |kind: &PartKind| format!("{} = {}\n", kind.name(), if kind.info().is_repeatable { "[{}]" } else { "{}" });
    let parts: String = PartKind::ALL.iter().map(part).collect();
    let text = format!(
        "spacecraft = {{ inertia = [10, 14, 18], mass = 50 }}
        {parts}
        sun = {{}}
        orbit = {{}}
        target = [{{ name = 'site' }}, {{ name = 'relay', orbit = {{ anomaly = 1 }} }}]
        sensors = {{ star_tracker = {{}}, vector = [{{}}] }}
        reference = {{ kind = 'waypoints', waypoint = [{{}}], shaper = {{}} }}
        keep_out = [{{ direction = [1, 0, 0] }}]
        disturbance = [{{ kind = 'constant' }}, {{ kind = 'sine' }}, {{ kind = 'friction' }}, {{ kind = 'random' }},
            {{ kind = 'gravity-gradient' }}, {{ kind = 'drag' }}, {{ kind = 'solar-pressure' }}, {{ kind = 'magnetic' }},
            {{ kind = 'formula' }}]
        actuator = {{ kind = 'momentum' }}
        unloading = {{ kind = 'magnetorquers' }}
        goal = [{{ path = 1 }}]
        vary = [{{ key = 'time.seed', kind = 'grid', from = 1, to = 2 }}, {{ key = 'pointing.cone', kind = 'normal', sigma = 0 }},
            {{ key = 'title', kind = 'grid', values = ['a'] }}, {{ key = 'spacecraft.attitude', kind = 'attitude' }},
            {{ key = 'spacecraft.inertia', kind = 'inertia' }}]
        event = [{{ at = 1, kick = [0, 0, 0], capture = {{ mass = 1, position = [1, 0, 0] }} }}]
        clip = {{ keyframe = [{{ at = 1 }}], caption = [{{ text = '' }}] }}
        baseline = [{{ name = 'kept', text = '' }}]
        controller = [{}]",
        laws.chain(references).chain(actuators).chain(unloading).chain(estimators).chain([modes.into(), filtered.into()]).collect::<String>()
    );
    let text = text.replace("payload = {}", "payload = { mass = 5 }");
    read::settings(&Editor::new(&text).expect("it is TOML"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quantity::{Key, KeySegment};

    #[test]
    fn every_key_that_the_code_names_is_one_that_scenes_have() {
        let mut keys: Vec<_> = settings().iter().map(Setting::key).collect();
        // The catalogue has these in each controller.
        let shared = keys.iter().filter_map(|key| key.relative_to(&"controller.mekf-estimator".into())).map(Key::from);
        keys.extend(shared.collect::<Vec<_>>());
        for named in Key::ALL.iter().filter(|key| !key.is_empty()) {
            assert!(keys.iter().any(|key| key.is_in(named)), "{named}");
        }
        // A script's params are the user's own.
        for part in KeySegment::ALL.iter().filter(|part| **part != KeySegment::Params) {
            assert!(keys.iter().any(|key| key.split('.').any(|name| name == part.name())), "{part:?}");
        }
    }
}
