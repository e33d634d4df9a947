//! A lecturer's week in the window: writing a lesson, handing it out, a student's work, and grading it.

use std::f64::consts::TAU;
use std::fs;

use egui::accesskit::Role;

use super::harness::TestWindow;
use crate::app::lab::{Command, Dialog, EditTime, FilePurpose, Lab, Storage, Teach, TeachingFile};
use crate::scene::{Scene, Value, builtin};

fn set(window: &mut TestWindow, key: &str, number: f64) {
    let setting = window.scene().setup.setting(key).unwrap().clone();
    window.send(Command::Set { setting, value: Value::Number(number), at: EditTime::Start });
}

fn lesson_text(window: &TestWindow) -> String {
    window.lab().teaching.authoring.bundle().unwrap().text.clone()
}

fn use_file(window: &mut TestWindow, file: TeachingFile, name: &str) {
    window.send(Command::ShowDialog(Dialog::PickFile(FilePurpose::Teaching(file))));
    window.send(Command::UsePath(FilePurpose::Teaching(file), window.path(name)));
}

/// Another launch, with the same storage.
fn relaunch(window: TestWindow) -> TestWindow {
    let folder = window.into_folder();
    TestWindow::from_lab(Lab::new(Scene::open("flip").unwrap(), Storage::at(&folder.path().join("settings"))), folder)
}

/// Answers `assignment-2`, with the inertia that the scene has.
fn answer_all(window: &mut TestWindow) {
    let inertia = window.scene().setup.body.at(0.0).inertia[(0, 0)];
    window.type_into("Your number", &format!("{:.2}", TAU / (4.0 / inertia).sqrt()));
    window.click_all(&["Next", "Overdamped", "Underdamped", "Next"]);
    set(window, "controller.pd.k1", 14.0);
    set(window, "controller.pd.k2", 15.0);
}

#[test]
fn a_class_is_handed_a_lesson_and_graded_with_no_terminal() {
    let mut lecturer = TestWindow::open("flip");
    lecturer.click_all(&["File", "Teach", "Copy a ready assignment", "Designing a PD controller"]);
    assert!(lecturer.shows_text("no fault is found") && lecturer.shows_text("1. The natural period"));
    lecturer.send(Command::SetSite("https://example.org/lab/".to_owned()));
    lecturer.click("Hand out…");
    fs::write(lecturer.path("roster.csv"), "First name,Last name,ID number\nZoë,Ng,71\nLee,\"Park, Jr\",72\n").unwrap();
    lecturer.drop_file(&lecturer.path("roster.csv"));
    use_file(&mut lecturer, TeachingFile::Links, "links.csv");
    let mut table = csv::Reader::from_path(lecturer.path("links.csv")).unwrap();
    let link = table.records().next().unwrap().unwrap()[3].to_owned();

    let mut student = TestWindow::open("flip");
    student.send(Command::OpenLink(link.clone()));
    assert!(student.shows_text("The copy of Zoë Ng") && student.shows_text("3 points, for your answer"));
    answer_all(&mut student);
    let mut student = relaunch(student);
    student.send(Command::OpenLink(link));
    student.click("Hand in");
    assert!(student.shows_text("the points are not shown") && !student.shows_text("Not answered"));
    student.send(Command::UsePath(FilePurpose::HandIn, lecturer.path("answers.txt")));

    let mut lecturer = relaunch(lecturer);
    lecturer.click_all(&["File", "Teach", "Grade…"]);
    for name in ["answers.txt", "roster.csv", "answers.txt"] {
        lecturer.drop_file(&lecturer.path(name));
    }
    assert!(lecturer.shows_text("Students graded: 1. Submissions that cannot be graded: 0. Not handed in: 1."));
    use_file(&mut lecturer, TeachingFile::Gradebook, "gradebook.csv");
    assert_eq!(
        fs::read_to_string(lecturer.path("gradebook.csv")).unwrap(),
        "\u{feff}First name,Last name,ID number,Designing a PD controller\nZoë,Ng,71,10\nLee,\"Park, Jr\",72,\n"
    );
    lecturer.click("5 in step 3 for Zoë Ng");
    assert_eq!(lecturer.scores(), student.scores());
    lecturer.click("Back to the grades");
    assert!(lecturer.shows_text("Students graded: 1."));
}

#[test]
fn an_assignment_asks_for_a_name_gives_nothing_away_and_locks_what_does_not_count() {
    let mut window = TestWindow::open("flip");
    window.resize(390.0, 664.0);
    window.send(Command::OpenLink("#lesson=assignment-2".to_owned()));
    assert!(
        !window.shows_text("The natural period.")
            && window.lab().availability(&Command::ShowDialog(Dialog::HandIn)).is_err()
    );
    window.type_into("Your name", "s7");
    assert!(window.lab().address.shown.to_string().ends_with("&student=s7"));
    for command in [Command::TogglePlayback, Command::ToggleHideFuture, Command::Seek(20.0), Command::CheckAnswer] {
        window.send(command);
        assert!(window.lab().playback.time == 0.0 && window.lab().playback.future_hidden);
    }
    window.send(Command::UsePath(FilePurpose::ExportReview, window.path("review.html")));
    assert!(window.lab().files.export_job.is_none() && !window.path("review.html").exists());
    answer_all(&mut window);
    let text = window.text();
    for command in [Command::Kick, Command::ShowSolution, Command::SetExploring(true), Command::Tune] {
        window.send(command);
        assert!(window.text() == text && window.lab().shows_lesson());
    }
    set(&mut window, "spacecraft.inertia_error", 0.5);
    assert!(window.text() == text && window.shows_text("does not count in this assignment"));
    window.send(Command::TypeSceneText(text.replace("16 s", "60 s")));
    assert!(window.text() == text && window.lab().document.draft.is_some());
    window.send(Command::DiscardDraft);
    window.click_all(&["Leave the lesson", "Back to the assignment"]);
    assert!(window.text() == text && window.shows_text("The copy of s7"));
    let mut window = relaunch(window);
    window.send(Command::OpenLink("#lesson=assignment-2".to_owned()));
    window.click("Go on as s7");
    assert_eq!(window.text(), text);
}

#[test]
fn hand_in_shows_the_points_of_a_lesson_with_instant_marking_and_a_script() {
    let mut window = TestWindow::open("flip");
    window.send(Command::OpenLink("#lesson=lesson-12&student=s7".to_owned()));
    let lesson = window.lab().course.session.as_ref().unwrap().lesson.clone();
    for (index, step) in lesson.steps.iter().enumerate() {
        window.send(Command::GoToStep(index));
        if let Some(right) = step.answers.iter().position(|answer| answer.is_right) {
            window.send(Command::Predict(right));
        }
        window.send(Command::ShowSolution);
    }
    window.click("Hand in");
    let count = lesson.steps.iter().filter(|step| step.has_question() || step.has_goal()).count();
    assert!(window.shows_text(&format!("The grader will find {count} of {count} points.")));
}

#[test]
fn every_built_in_scene_becomes_a_step_that_runs_as_it_does_on_screen() {
    let mut window = TestWindow::open("flip");
    window.send(Command::Teach(Teach::OpenEditor));
    let lab = window.lab_mut();
    for file in builtin::all() {
        lab.apply(Command::Teach(Teach::NewLesson));
        lab.apply(Command::OpenScene(file.clone()));
        lab.apply(Command::Kick);
        lab.apply(Command::Faster);
        let before = lab.work();
        lab.apply(Command::Teach(Teach::AddSceneAsStep));
        assert!(lab.is_previewing(), "{}: {:?}", file.name, lab.teaching.authoring.error());
        let values = |scene: &Scene| {
            let settings = scene.setups().flat_map(|setup| &setup.settings).filter(|it| it.scalar_value().is_some());
            settings
                .filter(|it| it.table != "view")
                .map(|it| format!("{} {:?}", it.key(), it.value))
                .collect::<Vec<_>>()
        };
        assert_eq!(values(&lab.document.scene), values(&before.scene), "{}", file.name);
        assert_eq!(
            (lab.document.scene.events.len(), lab.view.settings.speed),
            (before.scene.events.len(), before.view.speed)
        );
    }
}

#[test]
fn the_editor_lists_findings_shows_tables_and_pictures_and_loses_nothing() {
    let mut window = TestWindow::open("delay");
    set(&mut window, "controller.pd.k1", 9.0);
    window.click_all(&["Lessons", "Write a lesson", "Add this as a step"]);
    let added = lesson_text(&window);
    assert!(added.contains("scene = \"delay\"") && added.contains("controller.pd.k1 = 9"), "{added}");
    let written = "| gain | value |\n|---|---|\n| <b>stiffness</b> | {{3 = setting(\"controller.pd.k1\")}} |";
    window.send(Command::Teach(Teach::Type(added.replace("Say here what to look at.", written))));
    assert!(window.shows_text("Error on line 9: it says 3, but") && window.shows_text("<b>stiffness</b>"));
    window.by_role(Role::Table, "Table");

    image::RgbaImage::new(5000, 1).save(window.path("wide.png")).unwrap();
    window.drop_file(&window.path("wide.png"));
    assert!(window.shows_text("4096 pixels on a side") && !lesson_text(&window).contains("wide"));
    image::RgbImage::new(40, 30).save(window.path("my loop.jpg")).unwrap();
    window.drop_file(&window.path("my loop.jpg"));
    assert!(window.shows_text("has no alternative text"));
    let described = lesson_text(&window).replace("![]", "![The feedback loop]");
    window.send(Command::Teach(Teach::Type(described.clone())));
    window.by_role(Role::Image, "The feedback loop");

    window.click_all(&["Rules", "Make it an assignment", "Hints"]);
    assert!(lesson_text(&window).contains("hints = false\nsolutions = false\ninstant_marking = false\n```\n\n## "));
    window.send(Command::Teach(Teach::Undo));
    window.send(Command::Teach(Teach::Undo));
    window.send(Command::Teach(Teach::NewLesson));
    let mut window = relaunch(window);
    assert!(window.lab().files.prompt.is_none() && window.lab().preferences.lessons.is_empty());
    window.send(Command::Teach(Teach::OpenEditor));
    window.click_all(&["Lesson", "My lessons"]);
    let drafts = &window.lab().teaching.authoring.drafts.all;
    assert!(drafts.iter().any(|draft| draft.content.text == described && draft.content.files.len() == 1));
}

#[test]
fn a_students_copy_of_a_scene_says_what_counts_and_locks_the_rest() {
    let mut window = TestWindow::open("flip");
    let scene = "spacecraft.inertia = 10\ncontroller = [{ law = 'pd', k1 = 2, k2 = 1 }]\ngoal = [{ peak_torque = 99 }]
assignment = { student = 's7', keys = ['controller.pd.k1'] }";
    fs::write(window.path("s7.toml"), scene).unwrap();
    window.drop_file(&window.path("s7.toml"));
    assert!(window.shows_text("The copy of s7") && window.shows_text("stiffness") && !window.shows_text("damping"));
    set(&mut window, "controller.pd.k2", 5.0);
    assert!(window.text() == scene && window.shows_text("controller.pd.k2 does not count"));
    set(&mut window, "controller.pd.k1", 5.0);
    window.click("Hand in");
    let link = window.by_role(Role::TextInput, "Your work's link").1.value().unwrap();
    assert!(Scene::open(link).unwrap().file.text.contains("k1 = 5"));
}
