//! No slider can break the window, and no text can lack a glyph.

use std::collections::BTreeSet;
use std::path::Path;

use super::harness::TestWindow;
use crate::app::lab::Command;
use crate::app::theme;
use crate::control::LawKind;
use crate::plant::{Noise, NoiseSource};
use crate::quantity::Choice;
use crate::scene::{Card, Overlay, Plot, PlotSubject, Setting};

/// A short scene with a part of every kind, showing all that can be shown of its one law.
fn full_scene(law: LawKind) -> TestWindow {
    let mut window = TestWindow::open("flip");
    let text = format!(
        "time = {{ duration = 2, step = 0.02 }}
        spacecraft = {{ inertia = [10, 14, 18], mass = 50, attitude = {{ mrp = [0.2, -0.1, 0.1] }} }}
        payload = {{ mass = 5, to = [0, 1, 0], duration = 1 }}
        orbit = {{ altitude = '400 km' }}
        reference = {{ kind = 'coning' }}
        keep_out = [{{ direction = [1, 0, 0] }}]
        disturbance = [{{ kind = 'sine' }}, {{ kind = 'friction' }}, {{ kind = 'random' }}, {{ kind = 'constant' }}]
        actuator = {{ kind = 'momentum', max_torque = 1e3, max_momentum = 1e3 }}
        controller = [{{ law = '{}'{} }}]",
        law.name(),
        if law == LawKind::Script { ", script = 'pd', params = { k1 = 8, k2 = 10 }" } else { "" }
    );
    window.lab_mut().open(crate::scene::SceneFile::unsaved("crowded", &text));
    let lab = window.lab_mut();
    lab.playback.playing = false;
    lab.playback.time = 1.0;
    lab.view.settings.overlays = Overlay::ALL.into();
    lab.view.settings.card = Card::Guarantees;
    window
}

/// Moves a slider, and returns whether the scene changed. A refused edit keeps the last run, and so tests nothing.
fn slide(window: &mut TestWindow, setting: &Setting, position: f64) -> Option<bool> {
    let value = window.lab().slider(setting)?.value_at(position);
    let before = window.lab().document.file().text.clone();
    let at = window.lab().edit_time(&setting.key());
    window.lab_mut().apply_all(vec![Command::Set { setting: setting.clone(), value, at }, Command::EndGesture]);
    Some(window.lab().document.file().text != before)
}

#[test]
fn every_slider_of_every_law_goes_to_its_ends_and_anywhere_between() {
    let mut noise = Noise::new(1, NoiseSource::Disturbance);
    let mut moves = 0;
    for law in LawKind::self_contained() {
        let mut window = full_scene(law);
        let first = window.scene().setup.clone();
        let own = law.info().readouts.iter().map(|readout| PlotSubject::Readout(readout));
        let subjects: Vec<_> =
            own.chain(PlotSubject::all().into_iter().take_while(|it| !matches!(it, PlotSubject::Loop(_)))).collect();
        let settings: Vec<_> = first.settings.iter().filter(|it| it.table != "view").collect();
        let mut accepted = Vec::new();
        let mut set = |window: &mut TestWindow, index: usize, position: f64| {
            let Some(is_accepted) = slide(window, settings[index], position) else { return };
            accepted.push(is_accepted);
            let lab = window.lab_mut();
            moves += usize::from(is_accepted);
            lab.view.settings.plots =
                Some(vec![Plot { subject: subjects[moves % subjects.len()], log: moves % 3 == 0 }]);
            while lab.runs.is_running() {
                lab.tick(0.0);
            }
            window.harness.step();
            let track = window.track(0);
            let picture = window.picture();
            let scene = &window.lab().runs.shown.scene;
            let columns = crate::sim::columns::of_track(scene, &track);
            let numbers = columns.iter().flat_map(|column| column.values(scene, &track));
            let drawn = picture.lines.iter().flat_map(|line| &line.points).map(|point| point.norm());
            assert!(numbers.chain(drawn).all(f64::is_finite), "{}", window.text());
        };
        for index in
            (0..settings.len()).filter(|index| law == LawKind::Pd || settings[*index].table.starts_with("controller"))
        {
            for position in [0.0, 1.0, noise.unit_uniform()] {
                set(&mut window, index, position);
            }
            let (setting, at) = (settings[index].clone(), window.lab().edit_time(&settings[index].key()));
            window.lab_mut().apply(Command::ResetSetting { setting, at });
        }
        // Then all of them, left where they fall, but for the length of the run.
        for index in (0..settings.len()).filter(|index| settings[*index].table != "time") {
            set(&mut window, index, (1.4 * noise.unit_uniform() - 0.2).clamp(0.0, 1.0));
        }
        let count = accepted.iter().filter(|is_accepted| **is_accepted).count();
        assert!(10 * count > 9 * accepted.len(), "{}: {count} of {} edits were made", law.name(), accepted.len());
    }
    assert!(moves > 800, "{moves}");
}

#[test]
fn every_slider_of_the_environment_and_the_sensors_goes_to_its_ends() {
    let mut window = TestWindow::open("cubesat");
    let changes = ["time.duration=30", "event=[]", "sensors.star_tracker={}", "unloading.detumble_gain=0"];
    window.lab_mut().edit(|editor, scene| {
        changes.iter().try_for_each(|change| editor.assign(change).map(drop))?;
        editor.add_orbiting_target(&scene.setup)
    });
    (window.lab_mut().view.settings.overlays, window.lab_mut().playback.time) = (Overlay::ALL.into(), 20.0);
    let first = window.scene().setup.clone();
    let text = window.text();
    let tables = ["orbit", "target", "sensors", "estimator", "reference"];
    let mut moves = 0;
    for setting in first.settings.iter().filter(|it| tables.iter().any(|table| it.table.starts_with(table))) {
        for position in [0.0, 1.0] {
            let Some(is_accepted) = slide(&mut window, setting, position) else { continue };
            window.settle();
            let picture = window.picture();
            let drawn = picture.lines.iter().flat_map(|line| &line.points).map(|point| point.norm());
            let score = &window.scores()[0];
            let last_error = score.error_at_stop_deg.unwrap_or(score.final_error_deg);
            assert!(drawn.chain([last_error]).all(f64::is_finite), "{}", window.text());
            moves += usize::from(is_accepted);
        }
        // Undo would take back the changes above, whenever this key had no slider or its edits were refused.
        window.lab_mut().set_typed_text(text.clone());
    }
    assert!(moves > 50, "{moves}");
}

fn gather_characters(folder: &Path, found: &mut BTreeSet<char>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("tests") {
            gather_characters(&path, found);
        } else if path.is_file() {
            let text = std::fs::read_to_string(path).unwrap();
            found.extend(text.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(str::chars));
        }
    }
}

/// Every string is in the source or in a scene, so this also covers those that are seldom shown.
#[test]
fn every_character_in_the_source_and_the_scenes_has_a_glyph() {
    let mut characters = BTreeSet::new();
    let window = TestWindow::open("flip");
    for folder in ["src", "scenes", "assets/lessons", "assets/laws"] {
        gather_characters(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut characters);
    }
    assert!(characters.contains(&'‖'));
    for font in [theme::regular(14.0), theme::bold(14.0), egui::FontId::monospace(14.0)] {
        let glyph_rect = |character: char| {
            let painter = window.harness.ctx.debug_painter();
            let galley = painter.layout_no_wrap(character.to_string(), font.clone(), egui::Color32::WHITE);
            galley.rows[0].glyphs[0].uv_rect
        };
        let replacement = glyph_rect('\u{10fffd}');
        assert!(!replacement.is_nothing());
        let missing: String = characters.iter().filter(|character| glyph_rect(**character) == replacement).collect();
        assert_eq!(missing, "", "in {font:?}");
    }
}
