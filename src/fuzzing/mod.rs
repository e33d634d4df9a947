//! The properties that each reader must have for any input. The libFuzzer target and the property tests both call
//! these.

#[cfg(test)]
mod tests;

use crate::attitude_files::{Ambiguity, AttitudeEphemeris, Format, ImportOptions};
use crate::film::{FilmEditor, FilmFile};
use crate::guidance::AttitudeSpline;
use crate::lesson::{Bundle, Lesson};
use crate::quantity::Choice;
use crate::scene::Scene;
use crate::sim::Simulation;
use crate::text;

/// An attitude file is either rejected with a reason, or gives a finite motion and round-trips through each format.
pub fn attitude_file(bytes: &[u8]) {
    let (Ok(text), mut options) = (text::decode(bytes.to_vec()), ImportOptions::default()) else { return };
    for _ in 0..6 {
        match AttitudeEphemeris::parse(&text, &options) {
            Ok(ephemeris) => return check_ephemeris(&ephemeris),
            Err(error) => {
                assert!(error.message.len() > 10);
                let Some(ambiguity) = error.ambiguity.filter(|ambiguity| *ambiguity != Ambiguity::Segment(0)) else {
                    return;
                };
                match ambiguity {
                    Ambiguity::TimeColumn => options.time_column = (1 + bytes.len() % 6).to_string(),
                    Ambiguity::AttitudeColumns => {
                        options.attitude_columns = ["2-4", "2-5", "2-10"][bytes.len() % 3].to_owned()
                    }
                    _ => options = options.with_answer(ambiguity, bytes.len() % ambiguity.answers().len()),
                }
            }
        }
    }
}

fn check_ephemeris(ephemeris: &AttitudeEphemeris) {
    let motion = AttitudeSpline::new(ephemeris, 0.0);
    for frame in (-1..=20).map(|k| motion.at(motion.duration() * f64::from(k) / 19.0)) {
        assert!(
            (frame.attitude.norm() - 1.0).abs() < 1e-9 && (frame.rate + frame.acceleration).norm().is_finite(),
            "{frame:?}"
        );
    }
    for format in Format::ALL.iter().filter(|format| **format != Format::Stk || ephemeris.segments.len() == 1) {
        let mut bytes = Vec::new();
        // A date may be out of the calendar's range.
        if ephemeris.write(*format, &mut bytes).is_err() {
            continue;
        }
        let reread = AttitudeEphemeris::parse(str::from_utf8(&bytes).unwrap(), &ImportOptions::default()).unwrap();
        assert_eq!(reread.records().count(), ephemeris.records().count(), "{format:?}");
        for (new, old) in reread.records().zip(ephemeris.records()) {
            assert!((new.time - old.time).abs() <= 1e-16 + 1e-15 * old.time.abs(), "{format:?}: {new:?} for {old:?}");
            assert!((new.attitude.coords - old.attitude.coords).amax() < 1e-14, "{format:?}: {new:?} for {old:?}");
        }
    }
}

/// A scene is either rejected with a reason, or it runs, and its text as the window would save it also parses.
pub fn scene(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.to_vec()) else { return };
    match Scene::parse(&text) {
        Ok(scene) => {
            Simulation::new(&scene, 1).advance(3);
            let saved = Scene::parse(&scene.file.editor().unwrap().text()).unwrap();
            assert_eq!(saved.timing, scene.timing);
        }
        Err(error) => assert!(error.render(miette::Severity::Error, false).len() > 10),
    }
}

/// A lesson is either rejected with a reason, or has at least one step, and comes out of its bundle unchanged.
pub fn lesson(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.to_vec()) else { return };
    match Lesson::parse(&text) {
        Ok(lesson) => {
            assert!(
                lesson.copy_for("s1").map_or(!lesson.steps.is_empty(), |copy| copy.steps.len() == lesson.steps.len())
            );
            assert!(lesson.to_bundle().into_iter().all(|it| Bundle::decode(&it.encode()).is_ok_and(|read| read == it)));
        }
        Err(error) => assert!(error.render(miette::Severity::Error, false).len() > 10),
    }
}

/// A film is either rejected with a reason, or its frames show finite times, and it is as long once it is rewritten.
pub fn film(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.to_vec()) else { return };
    match FilmFile::unsaved("film", &text).read() {
        Ok(film) => {
            for shot in &film.shots {
                assert!(film.moment(shot.start + 0.5 * shot.length).panes.iter().all(|(time, _)| time.is_finite()));
            }
            let mut editor = FilmEditor::new(&film.file).unwrap();
            editor.rearrange(&film, &Vec::from_iter(0..film.shots.len()));
            assert_eq!(film.file.with_text(editor.text()).read_after(Some(&film)).unwrap().length(), film.length());
        }
        Err(error) => assert!(error.render(miette::Severity::Error, false).len() > 10),
    }
}

/// A scene whose control law is this script has the properties that [`scene`] checks.
pub fn script(bytes: &[u8]) {
    let Ok(source) = text::decode(bytes.to_vec()) else { return };
    let source = toml_edit::Value::from(source);
    scene(format!("spacecraft.inertia = 10\n[[controller]]\nlaw = 'script'\nsource = {source}").as_bytes());
}
