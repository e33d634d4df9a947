//! Checks that a step's sliders can reach its solution, and that they do not meet the goal in an unintended way.

use std::sync::atomic::AtomicBool;

use super::LessonStep;
use super::evaluator::FormulaEvaluator;
use crate::scene::{Scene, Setting, Slider, Value};

/// Returns `None` once `stop` is set.
pub async fn warnings(step: &LessonStep, stop: &AtomicBool) -> Option<Vec<String>> {
    let Some(solution) = &step.solution else { return Some(Vec::new()) };
    let scene = &step.scene;
    let scripts = |scene: &Scene| {
        scene.setup.controllers.iter().map(|it| it.script().map(|it| it.source.clone())).collect::<Vec<_>>()
    };
    // A solution that changes a script needs no slider, since the student edits the script.
    if scripts(scene) != scripts(solution) {
        return Some(Vec::new());
    }
    let is_changed = |new: &&Setting| {
        let is_new_value = scene.setup.setting_or_stand_in(&new.key()).is_none_or(|old| old.value != new.value);
        new.is_stated && is_new_value && new.table != "view" && new.param.key != "kind"
    };
    let changed = solution.setup.settings.iter().filter(is_changed);
    let mut warnings: Vec<_> = changed.filter_map(|wanted| unreachable_warning(scene, wanted)).collect();
    if step.has_goal() && !meets_goals(scene, stop).await? {
        let sliders = scene.view.pinned.iter().filter_map(|key| scene.setup.setting_or_stand_in(key));
        for (at_end, warning) in sliders.flat_map(|setting| unintended_ends(scene, solution, &setting)) {
            warnings.extend(meets_goals(&at_end, stop).await?.then_some(warning));
        }
    }
    Some(warnings)
}

/// A warning if no slider of the step can give a key the value that the solution gives it.
fn unreachable_warning(scene: &Scene, wanted: &Setting) -> Option<String> {
    let key = wanted.key();
    let unit = wanted.param.unit;
    let Some(first) = scene.setup.setting_or_stand_in(&key).filter(|_| scene.view.pinned.contains(&key)) else {
        return Some(format!("the solution changes `{key}`, which is not among the step's `sliders`"));
    };
    // Each axis has a slider, once the gain is split.
    if let Some(axes) = wanted.split_by_axis() {
        return axes.iter().find_map(|axis| unreachable_warning(scene, axis));
    }
    let slider = Slider::new(&first, &scene.setup, scene.timing.step)?;
    let number = wanted.scalar_value()?;
    let [least, greatest] = [0.0, 1.0].map(|end| slider.number_at(end));
    if number < least - 1e-9 * least.abs() || number > greatest + 1e-9 * greatest.abs() {
        let [number, least, greatest] = [number, least, greatest].map(|number| unit.show(number));
        return Some(format!("the solution sets `{key}` to {number}, beyond its slider's {least} to {greatest}"));
    }
    let has_same_shape = match (slider.value_of(number), &wanted.value) {
        (Value::Vector(reached), Value::Vector(wanted)) => (reached - wanted).norm() <= 1e-3 * wanted.norm(),
        (Value::Symmetric(reached), Value::Symmetric(wanted)) => (reached - wanted).norm() <= 1e-3 * wanted.norm(),
        _ => true,
    };
    (!has_same_shape).then(|| format!("the solution changes the shape of `{key}`, and its slider only the size"))
}

/// The scene at each end of a slider that the solution does not move towards, with the warning if it meets the goal.
fn unintended_ends(scene: &Scene, solution: &Scene, setting: &Setting) -> Vec<(Scene, String)> {
    let Some(slider) = Slider::new(setting, &scene.setup, scene.timing.step) else { return Vec::new() };
    let key = setting.key();
    let solved = solution.setup.setting(&key).and_then(Setting::scalar_value).unwrap_or(slider.number());
    let warning = |(end, side): (f64, &str)| {
        let number = slider.number_at(end);
        if (number - slider.number()) * (solved - slider.number()) > 0.0 || number == slider.number() {
            return None;
        }
        let mut editor = scene.file.editor().ok()?;
        editor.write(setting, &slider.value_of(number)).ok()?;
        let shown = setting.param.unit.show(number);
        let warning = format!(
            "the goal is met with `{key}` at its slider's {side} end, {shown}, which is not the solution's way"
        );
        Some((scene.read_edited(editor).ok()?, warning))
    };
    [(0.0, "left"), (1.0, "right")].into_iter().filter_map(warning).collect()
}

async fn meets_goals(scene: &Scene, stop: &AtomicBool) -> Option<bool> {
    Some(FormulaEvaluator::simulate(scene, stop).await?.scores.iter().all(|score| score.goals_met))
}
