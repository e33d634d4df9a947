//! Lessons, equations, scripts and goals in the window.

use egui::{Event, Key, Modifiers};

use super::desk::{Desk, flown_lab};
use crate::app::lab::{Lab, Storage};
use crate::app::maths::Formula;
use crate::control::{LawKind, SymbolMeaning, Term};
use crate::lesson::{FormulaEvaluator, Prose, builtin};
use crate::quantity::{Choice, significant};
use crate::scene::{Scene, Value};

fn type_script(desk: &mut Desk, source: &str) {
    desk.click("Script text");
    desk.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    desk.harness.event(Event::Text(source.to_owned()));
    desk.settle();
}

#[test]
fn a_student_can_finish_every_lesson_and_is_remembered() {
    let mut desk = Desk::open("flip");
    desk.click("Lessons");
    for lesson in builtin::course() {
        desk.click(&lesson.title);
        for (index, step) in lesson.steps.iter().enumerate() {
            assert!(desk.says(&step.title) && desk.text() == step.scene.file.text, "{}", step.title);
            if let Some(answer) = step.answers.get(index % 3) {
                assert!(desk.lab().playback.future_hidden && desk.lab().playback.time == 0.0);
                desk.click(&format!("Answer: {}", answer.text.markdown));
                assert!(!desk.lab().playback.future_hidden && desk.says("Not this time") != answer.is_right);
            }
            if let Some(problem) = &step.problem {
                let worked = problem.by_hand_value(&FormulaEvaluator::of(&step.scene)).unwrap();
                assert!(desk.lab().playback.future_hidden && desk.says("Skip"), "{}", step.title);
                desk.type_into("Your number", &significant(1.3 * worked, 3));
                assert!(desk.says("too high") && desk.lab().playback.future_hidden, "{}", step.title);
                desk.type_into("Your number", &significant(worked, 3));
                assert!(desk.says("✓ Right") && !desk.lab().playback.future_hidden, "{}", step.title);
            }
            if step.solution.is_some() {
                assert!(desk.says("not met") && desk.says("Skip"), "{}", step.title);
                desk.clicks(&["Hint", "Show a solution"]);
                assert!(desk.says("Goal met"), "{}", step.title);
            }
            desk.click(if index + 1 == lesson.steps.len() { "Finish" } else { "Next" });
        }
    }
    let later = Lab::new(Scene::open("flip").unwrap(), Storage::at(&desk.path("settings")));
    assert!(builtin::course().len() == 25);
    assert!(builtin::course().iter().all(|lesson| lesson.steps.iter().all(|step| later.is_done(lesson, step))));
}

#[test]
fn a_number_is_read_as_people_type_it_and_giving_up_does_not_count() {
    let mut desk = Desk::open("flip");
    desk.click("Lessons");
    desk.type_into("Search", "lesson-15");
    let is_done = |desk: &Desk| {
        let session = desk.lab().course.session.as_ref().unwrap();
        desk.lab().is_done(&session.lesson, session.step())
    };
    for unfit in ["twelve", "12 kg", "1e999", "24/2"] {
        desk.type_into("Your number", unfit);
        assert!(desk.says("Give one number, in s."), "{unfit}");
    }
    desk.type_into("Your number", "6");
    assert!(desk.says("6 s is too low"));
    desk.click("Show the answer");
    assert!(desk.says("The run gives 12 s") && !is_done(&desk));

    desk.clicks(&["Start over", "Explore"]);
    desk.slide("inertia error", 0.8);
    desk.click("← Back to the lesson");
    desk.type_into("Your number", "12");
    assert!(desk.says("Press Start over first"));
    desk.click("Start over");
    desk.type_into("Your number", " 12,1 s");
    assert!(desk.says("✓ Right") && is_done(&desk));
}

#[test]
fn a_student_can_leave_the_path_come_back_and_start_over() {
    let mut desk = Desk::open("flip");
    desk.clicks(&["Lessons", "PD control and eigenaxis slews", "Step 3: Tune it"]);
    let first = desk.text();
    assert!(desk.says("stiffness") && !desk.says("inertia error"));
    desk.slide("stiffness", 0.7);
    assert_ne!(desk.text(), first);
    desk.click("Start over");
    assert_eq!(desk.text(), first);

    desk.click("Explore");
    desk.slide("inertia error", 0.8);
    desk.clicks(&["← Back to the lesson", "Skip"]);
    assert!(desk.says("not saved"), "work done off the path is not thrown away unasked");
    desk.clicks(&["Discard them", "Lessons", "Frames and quaternions", "Lessons", "PD control and eigenaxis slews"]);
    assert!(desk.says("4. More of a good thing"));
}

#[test]
fn a_script_typed_in_a_lesson_is_there_on_coming_back() {
    let mut desk = Desk::open("flip");
    desk.clicks(&["Lessons", "Write your own law"]);
    type_script(&mut desk, "fn torque(m, p) { -9 * m.mrp - 12 * m.rate }");
    desk.clicks(&["Next", "Back"]);
    assert!(desk.text().contains("12 * m.rate") && desk.says("Goal met"));
    desk.clicks(&["Start over", "Next", "Back"]);
    assert!(!desk.text().contains("12 * m.rate"));
}

#[test]
fn a_lecturers_lesson_opens_like_a_scene_and_never_saves_over_its_own() {
    let (mut desk, scene) = Desk::with_file();
    let path = desk.path("week 1.md");
    std::fs::write(
        &path,
        "# Week 1\r\n\r\n## Look\r\n\r\nSee $x^{{2}}$.\r\n\r\n```toml step\r\nscene = 'mine.toml'\r\n```\r\n",
    )
    .unwrap();
    desk.drop_file(&path);
    assert!(desk.says("1. Look") && desk.scores().len() == 2);
    assert_ne!(desk.scene().file.path, Some(scene));
}

#[test]
fn every_formula_is_typeset_and_every_symbol_is_explained() {
    let steps = builtin::course().iter().flat_map(|lesson| &lesson.steps);
    for tex in steps.flat_map(|step| step.prose()).flat_map(Prose::formulas) {
        assert_eq!(Formula::new(&tex, true).err().map(|error| error.to_string()), None, "{tex}");
    }
    assert!(Formula::new("\\text{火}", true).is_err() && Formula::new("\\nonsense", true).is_err());
    for law in LawKind::offered().filter(|law| ![LawKind::Free, LawKind::Script].contains(law)) {
        let text = format!(
            "spacecraft.inertia = 10\norbit.altitude = 4e5\ncontroller = [{{ law = '{}', name = 'it' }}]",
            law.name()
        );
        let equations = law.equations();
        let scene = Scene::parse(&text).unwrap();
        assert!(equations.terms.len() >= if law == LawKind::BDot { 1 } else { 2 });
        for tex in equations.terms.iter().map(|(_, tex)| tex).chain(equations.definitions) {
            for (symbol, place) in Formula::new(tex, false).unwrap().symbols {
                let known = equations.symbol(&symbol).unwrap_or_else(|| panic!("{law:?} does not explain {symbol}"));
                assert!(place.is_positive(), "{symbol} in {tex}");
                if let SymbolMeaning::Gain(param) = known.meaning {
                    assert_eq!(scene.setup.setting(&format!("controller.it.{}", param.key)).unwrap().param, param);
                }
            }
        }
    }
}

/// With the true inertia and no error, the feedforward is all that Euler's equation asks for.
#[test]
fn the_terms_are_those_that_are_typeset_and_add_up_to_the_torque() {
    for law in LawKind::offered().filter(|law| ![LawKind::Free, LawKind::Script].contains(law)) {
        let track = |start: &str| {
            let text = format!(
                "spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference', {start} }}\norbit = {{}}
                reference = {{ kind = 'coning', half_angle = 0.2 }}\ntime.duration = 3\ncontroller = [{{ law = '{}' }}]",
                law.name()
            );
            crate::sim::simulate(&Scene::parse(&text).unwrap(), 1).tracks.remove(0)
        };
        let off_target = track("attitude = { mrp = [0.1, -0.05, 0.1] }");
        for (row, sample) in off_target.samples.iter().enumerate() {
            let sum: crate::attitude::Vector = Term::ALL.iter().map(|term| off_target.term(row, *term)).sum();
            assert!((sum - sample.torque).norm() < 1e-5, "{law:?}");
        }
        let used: Vec<_> = Term::ALL.iter().copied().filter(|term| off_target.uses(*term)).collect();
        assert_eq!(used, law.equations().terms.iter().map(|(term, _)| *term).collect::<Vec<_>>(), "{law:?}");
        if ![LawKind::ModelReference, LawKind::Mrac].contains(&law) {
            let on_target = track("");
            assert!(
                on_target.term(0, Term::Feedback).norm() + on_target.term(0, Term::Adaptive).norm() < 1e-9,
                "{law:?}"
            );
        }
    }
}

#[test]
fn pointing_at_a_symbol_explains_it_and_marks_its_slider_even_if_folded() {
    let mut desk = Desk::open("retriever");
    desk.click("Equations");
    assert!(desk.says("Terms of the torque") && desk.says("Switching") && !desk.says("boundary layer"));
    let place = desk.place("Symbol \\phi");
    desk.harness.event(Event::PointerMoved(place.center()));
    desk.settle();
    assert_eq!(desk.lab().view.highlighted_key.as_deref(), Some("controller.rls.boundary_layer"));
    assert!(desk.says("the switch becomes a ramp") && desk.says("boundary layer"));
}

#[test]
fn a_script_flies_as_it_is_typed_and_a_mistake_leaves_the_last_good_run() {
    let mut desk = Desk::open("eigenaxis");
    desk.clicks(&["+  Add a law to compare", "Law: Script"]);
    assert!(desk.scores()[2].settling_time.is_some());
    type_script(&mut desk, "fn torque(m, p) { plot(\"spring\", p.gain); -p.gain * m.mrp }");
    assert!(desk.scores()[2].settling_time.is_none() && desk.says("spring"));
    desk.slide("p.gain", 0.9);
    assert!(matches!(
        desk.scene().setup.setting("controller.script.params.gain").unwrap().value,
        Value::Number(10.0..)
    ));

    let good = desk.track(2);
    for (source, words) in
        [("fn torque(m, p) { m.mrp", "Line 1: Expecting"), ("fn torque(m, p) { m.mpr }", "Line 1: m has no")]
    {
        type_script(&mut desk, source);
        assert!(desk.says(words) && desk.track(2) == good, "{source}");
    }
    type_script(&mut desk, "fn torque(m, p) { 0 * m.mrp }");
    assert!(desk.scores()[2].peak_torque == 0.0 && !desk.says("Line 1"));
}

#[test]
fn a_scripts_file_is_followed_on_disk_and_written_by_saving() {
    let (lab, folder) = flown_lab("flip");
    let mut desk = Desk::around(lab, folder);
    let scene = desk.path("scene.toml");
    let script = desk.path("mine.rhai");
    let text =
        "spacecraft.inertia = 10\nview.card = 'equations'\n[[controller]]\nlaw = 'script'\nscript = 'mine.rhai'\n";
    std::fs::write(&scene, text).unwrap();
    std::fs::write(&script, "fn torque(m, p) { [0, 0, 0] }").unwrap();
    desk.drop_file(&scene);
    std::fs::write(&script, "fn torque(m, p) { [0.25, 0, 0] }").unwrap();
    desk.settle();
    desk.settle();
    assert_eq!(desk.scores()[0].peak_torque, 0.25);

    type_script(&mut desk, "fn torque(m, p) { [0, 0.5, 0] }");
    desk.press(Modifiers::COMMAND, Key::S);
    assert_eq!(std::fs::read_to_string(&scene).unwrap(), text);
    assert_eq!(Scene::open(&scene).unwrap().fly()[0].score().peak_torque, 0.5);

    // A scene that brings its own text for a file does not get to write it there.
    std::fs::write(desk.path("other.toml"), format!("{text}source = 'fn torque(m, p) {{ m.mrp }}'")).unwrap();
    desk.drop_file(&desk.path("other.toml"));
    desk.press(Modifiers::COMMAND, Key::S);
    assert!(std::fs::read_to_string(&script).unwrap().contains("0.5"));
}

#[test]
fn goals_are_shown_as_met_or_not_and_follow_their_controller() {
    let mut desk = Desk::open("survey");
    let text = format!("{}\n[[goal]]\ncontroller = 'lagging'\nkeep_out = 'Sun'\n", desk.text());
    desk.lab_mut().type_text(text);
    desk.settle();
    assert!(desk.says("Keep out of Sun") && desk.says("not met: enters at"));
    desk.clicks(&["Select PD, feedback alone"]);
    desk.slide("stiffness", 0.9);
    desk.slide("damping", 0.9);
    assert!(desk.says("met: clear"));
    desk.clicks(&["More for PD, feedback alone", "Remove"]);
    assert!(desk.scene().goals.is_empty() && desk.scores().len() == 1);
}

#[test]
fn a_scripts_warning_is_shown_at_its_line_and_it_still_flies() {
    let mut desk = Desk::open("eigenaxis");
    desk.clicks(&["+  Add a law to compare", "Law: Script"]);
    type_script(&mut desk, "fn torque(m, p) {\n[3^2, 0, 0] }");
    assert!(desk.says("Line 2: ^ is exclusive or") && desk.scores()[2].peak_torque == 1.0);
    desk.click("Script");
    assert!(desk.says("Line 2 of a script: ^ is exclusive or"));
}

#[test]
fn progress_in_the_released_lessons_counts_in_todays() {
    let (mut lab, _folder) = flown_lab("flip");
    let frozen = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1");
    let interface: serde_json::Value =
        serde_json::from_str(include_str!("../../../tests/format-1/5e295fe/interface.json")).unwrap();
    let releases = [(".", 12), ("5e295fe", 25)];
    for (release, number) in releases.into_iter().flat_map(|(release, count)| (1..=count).map(move |at| (release, at)))
    {
        let name = format!("lesson-{number}");
        let lesson = &std::sync::Arc::new(crate::lesson::Lesson::open(name.as_ref()).unwrap());
        assert_eq!(lesson.id, interface["lessons"][name.as_str()].as_str().unwrap());
        let path = format!("{frozen}/{release}/lessons/{}", lesson.name);
        let released = crate::lesson::Lesson::open(path.as_ref()).unwrap();
        for step in &released.steps {
            let progress = lab.preferences.lessons.entry(lesson.id.clone()).or_default();
            progress.at = step.title.clone();
            progress.done = [step.title.clone()].into();
            let done: Vec<_> = lesson.steps.iter().filter(|step| lab.is_done(lesson, step)).collect();
            lab.begin_lesson(lesson.clone());
            let resumed = &lab.course.session.as_ref().unwrap().step().title;
            assert!(done.len() == 1 && done[0].title == *resumed, "{}: {}", lesson.name, step.title);
        }
    }
}
