//! Reads a `[[shot]]`, with its keyframes, its labels and the view beside it.

use std::ops::Range;

use super::scenes::SceneLibrary;
use super::{FrameClock, keys, short_text, sweep};
use crate::control::Term;
use crate::film::{Callout, CalloutTarget, Pane, SceneRecipe, Shot, Track};
use crate::quantity::{Choice, Key, KeyReader, Param, Unit, choices};
use crate::scene::reading::{self, CAMERA_KEYS, ParseContext, Table};
use crate::scene::{Card, ClipLayout, Diagnostic, Easing, Scene, spelling_hint};

/// The length of a hold, unless it is given, s.
const HOLD_LENGTH: f64 = 4.0;
/// The length of a dissolve, s, unless that is more than half of the shot.
const DISSOLVE_LENGTH: f64 = 0.6;

choices! {
    enum Transition {
        Cut = "cut",
        Dissolve = "dissolve",
    }
}

pub fn read(
    table: &mut Table,
    inherited: &SceneRecipe,
    library: &mut SceneLibrary,
    clock: &mut FrameClock,
    context: &ParseContext,
) -> Option<Shot> {
    let mut pane = pane(table, inherited, None, library, context)?;
    let scene = pane.scene.clone();
    let title = short_text(table, &keys::TITLE, "");
    let sweep_table = table.table(keys::SWEEP);
    let from = scene_time(table, &keys::FROM, 0.0, &scene);
    let holds = !title.is_empty() || sweep_table.exists();
    let to = scene_time(table, &keys::TO, if holds { from } else { scene.timing.duration() }, &scene);
    let usual_length = if from == to { HOLD_LENGTH } else { (to - from).abs() / scene.view.speed };
    let stated_length = table.number(&keys::LENGTH, usual_length);
    let (start, length) = clock.advance(stated_length, table);

    let mut captions = vec![(0.0, short_text(table, &keys::CAPTION, ""))];
    let mut sweep = sweep::read(sweep_table, &scene);
    pane.time = Track::starting_at(from);
    let mut keyframe_times = Vec::new();
    for mut keyframe in table.tables(keys::KEYFRAMES) {
        let at = keyframe.number(&keys::AT, stated_length);
        if keyframe.has(&keys::AT) && keyframe_times.last().is_some_and(|last| at < *last) {
            keyframe.error(&keys::AT, Diagnostic::new("is before the keyframe above it"));
        }
        // Written numbers are rounded to six digits.
        if at > stated_length * (1.0 + 1e-5) {
            let message = format!("is after the shot ends, at {}", Unit::SECOND.show(stated_length));
            keyframe.error(
                &keys::AT,
                Diagnostic::new(message).help("it is seconds into the shot; to shorten a shot with keyframes, trim it"),
            );
        }
        keyframe_times.push(at);
        let easing = keyframe.choice(&keys::KEYFRAME_EASING, Easing::Smooth);
        let camera = reading::camera_pose(&mut keyframe, pane.camera.last());
        if names_camera(&keyframe) {
            pane.camera.push(at, camera, easing);
        }
        let time = scene_time(&mut keyframe, &keys::KEYFRAME_TIME, from, &scene);
        if keyframe.has(&keys::KEYFRAME_TIME) {
            pane.time.push(at, time, easing);
        }
        sweep::read_keyframe(&mut keyframe, sweep.as_mut(), at, easing, &scene);
        let caption = short_text(&mut keyframe, &keys::KEYFRAME_CAPTION, "");
        captions.extend(keyframe.has(&keys::KEYFRAME_CAPTION).then_some((at, caption)));
    }
    pane.time.push(length, to, Easing::Linear);
    let sweep = sweep.map(|sweep| sweep.ending_at(length - 1.0 / clock.fps));

    let layout = table.choice(&keys::LAYOUT, ClipLayout::Plots);
    let is_dissolve = table.choice(&keys::TRANSITION, Transition::Cut) == Transition::Dissolve;
    let term = term(table, &pane);
    if term.is_some() {
        pane.view.card = Card::Equations;
    }
    let mut shot = Shot {
        subtitle: short_text(table, &keys::SUBTITLE, ""),
        chapter: short_text(table, &keys::CHAPTER, &title),
        dissolve: if is_dissolve { DISSOLVE_LENGTH.min(0.5 * length) } else { 0.0 },
        sliders: sliders(table, sweep.as_ref().map(|sweep| sweep.setting.key()), &scene),
        shows_future: table.flag(&keys::FUTURE, sweep.is_some() || layout == ClipLayout::Lab),
        time_window: time_window(table, &scene),
        callouts: table.tables(keys::LABELS).into_iter().map(|label| callout(label, &pane)).collect(),
        panes: vec![pane],
        is_clip: false,
        start,
        length,
        layout,
        title,
        captions,
        keyframe_times,
        sweep,
        term,
    };
    let beside = beside(table.table(keys::BESIDE), &shot, library, context);
    shot.panes.extend(beside);
    check_combination(table, &shot);
    Some(shot)
}

/// Reads the keys that a shot and its `beside` both have. `first` is the shot's own pane, when this is the other.
fn pane(
    table: &mut Table,
    inherited: &SceneRecipe,
    first: Option<&Pane>,
    library: &mut SceneLibrary,
    context: &ParseContext,
) -> Option<Pane> {
    let (recipe, [origin, scene]) = library.read(table, inherited)?;
    context.orbit_period.set(scene.setup.environment_model.orbit.map(|orbit| orbit.period()));
    let like = first.filter(|_| !table.has(&keys::SCENE));
    let mut view = like.map_or(&scene.view, |first| &first.view).clone();
    reading::override_view(table, &mut view);
    view.card = if first.is_some() { Card::None } else { table.choice(&keys::CARD, Card::None) };
    if [Card::Text, Card::Clip].contains(&view.card) {
        table.error(&keys::CARD, Diagnostic::new("cannot be an editor"));
    }
    Some(Pane {
        heading: short_text(table, &keys::HEADING, &scene.title),
        selected: controller(table, &keys::SELECT, like.map_or(0, |first| first.selected), &scene),
        time: Track::starting_at(0.0),
        camera: Track::starting_at(view.camera_pose),
        is_swept: first.is_none_or(|first| first.recipe == recipe),
        recipe,
        scene,
        origin,
        view,
    })
}

/// The second pane. Whatever it does not state follows the first, such as the playhead and the camera's moves.
fn beside(mut table: Table, shot: &Shot, library: &mut SceneLibrary, context: &ParseContext) -> Option<Pane> {
    let first = &shot.panes[0];
    let pane = table.exists().then(|| pane(&mut table, &first.recipe, Some(first), library, context)).flatten();
    let Some(mut pane) = pane else {
        table.ignore_unknown_keys();
        return None;
    };
    if !names_camera(&table) && !table.has(&keys::SCENE) {
        pane.camera = first.camera.clone();
    }
    let from = scene_time(&mut table, &keys::FROM, first.time.first(), &pane.scene);
    let to = scene_time(&mut table, &keys::TO, first.time.last(), &pane.scene);
    pane.time = first.time.clone();
    if table.has(&keys::FROM) || table.has(&keys::TO) {
        pane.time = Track::starting_at(from);
        pane.time.push(shot.length, to, Easing::Linear);
    }
    Some(pane)
}

fn names_camera(table: &Table) -> bool {
    CAMERA_KEYS.iter().any(|param| table.has(param))
}

fn scene_time(table: &mut Table, param: &'static Param, default: f64, scene: &Scene) -> f64 {
    let duration = scene.timing.duration();
    let time = table.number_with_typical(param, default, duration);
    // A run is a whole number of steps, so one of "3 orbits" may end a little before that time.
    if table.has(param) && time > duration + scene.timing.step {
        table.error(param, Diagnostic::new(format!("is after the run ends, at {}", Unit::SECOND.show(duration))));
    }
    time.min(duration)
}

fn time_window(table: &mut Table, scene: &Scene) -> Option<Range<f64>> {
    let duration = scene.timing.duration();
    let window = scene_time(table, &keys::PLOTS_FROM, 0.0, scene)..scene_time(table, &keys::PLOTS_TO, duration, scene);
    if window.end - window.start < 0.999 * scene.timing.step {
        table.error(&keys::PLOTS_TO, Diagnostic::new("must be at least one step after `plots_from`"));
    }
    Some(window).filter(|window| *window != (0.0..duration))
}

fn controller(table: &mut Table, param: &'static Param, default: usize, scene: &Scene) -> usize {
    let names: Vec<_> = scene.setup.controllers.iter().map(|controller| controller.name.as_str()).collect();
    let name = table.text(param, names[default.min(names.len() - 1)]);
    names.iter().position(|known| *known == name).unwrap_or_else(|| {
        table.error(param, Diagnostic::new("names no controller of this scene").help(spelling_hint(&name, &names)));
        0
    })
}

fn term(table: &mut Table, pane: &Pane) -> Option<Term> {
    let word = table.text(&keys::TERM, "");
    let controller = &pane.scene.setup.controllers[pane.selected];
    let terms: Vec<_> = controller.law.kind().equations().terms.iter().map(|(term, _)| *term).collect();
    let term = terms.iter().copied().find(|term| term.name().eq_ignore_ascii_case(&word));
    if term.is_none() && !word.is_empty() {
        let names: Vec<_> = terms.iter().map(|term| term.name()).collect();
        let help = if names.is_empty() { "it has no equation".to_owned() } else { spelling_hint(&word, &names) };
        table.error(&keys::TERM, Diagnostic::new(format!("is no term of the law of `{}`", controller.name)).help(help));
    }
    term
}

fn sliders(table: &mut Table, swept: Option<Key>, scene: &Scene) -> Vec<Key> {
    let mut sliders =
        table.strings(&keys::SLIDERS, |key| Ok(sweep::slider_setting(key, scene)?.key())).unwrap_or_default();
    if sliders.len() > keys::MAX_SLIDERS {
        table.error(&keys::SLIDERS, Diagnostic::new(format!("may have at most {} keys", keys::MAX_SLIDERS)));
    }
    sliders.splice(0..0, swept.filter(|key| !sliders.contains(key)).into_iter().collect::<Vec<_>>());
    sliders
}

fn callout(mut table: Table, pane: &Pane) -> Callout {
    table.require(&keys::LABEL_TEXT, "\"Watch this\"");
    let text = short_text(&mut table, &keys::LABEL_TEXT, "");
    let usual = if table.has(&keys::LABEL_PLOT) { CalloutTarget::Plot } else { CalloutTarget::Spacecraft };
    let target = table.choice(&keys::LABEL_ON, usual);
    let controller = controller(&mut table, &keys::LABEL_CONTROLLER, pane.selected, &pane.scene);
    let name = table.text(&keys::LABEL_PLOT, "");
    let plot = (!name.is_empty()).then(|| reading::plot(&name).map_err(|it| table.error(&keys::LABEL_PLOT, it)).ok());
    let plot = plot.flatten().map(|plot| plot.subject);
    if plot.zip(pane.view.plots.as_ref()).is_some_and(|(plot, shown)| shown.iter().all(|it| it.subject != plot)) {
        table.error(&keys::LABEL_PLOT, Diagnostic::new("is not among the shot's plots").help("add it to `plots`"));
    }
    let time = table.optional(&keys::LABEL_TIME, pane.scene.timing.duration());
    Callout { text, target, controller, plot, time }
}

/// Refuses what the shot's layout has no place for, so that no key is silently ignored.
fn check_combination(table: &Table, shot: &Shot) {
    let (is_title, is_split) = (!shot.title.is_empty(), shot.panes.len() > 1);
    let has_card = shot.panes[0].view.card != Card::None;
    let points_at_plot = shot.callouts.iter().any(|callout| callout.target == CalloutTarget::Plot);
    let (param, message) = match shot.layout {
        _ if is_title && (is_split || has_card || !shot.callouts.is_empty()) => {
            (&keys::TITLE, "fills the frame, so this shot cannot have `beside`, a label, a card or a term")
        }
        _ if !is_title && !shot.subtitle.is_empty() => (&keys::SUBTITLE, "needs a `title`"),
        ClipLayout::Lab if is_title || is_split || !shot.callouts.is_empty() => {
            (&keys::LAYOUT, "is the whole lab, which has no place for a title, `beside` or a label")
        }
        ClipLayout::View if has_card || points_at_plot => {
            (&keys::LAYOUT, "is the view alone, which has no place for a card, a term or a label on a plot")
        }
        _ if is_split && has_card => (&keys::CARD, "and `term` have no place in a shot with `beside`"),
        _ => return,
    };
    table.error(param, Diagnostic::new(message));
}
