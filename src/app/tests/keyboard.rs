//! The window with no pointer.

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers};

use super::harness::TestWindow;
use crate::app::lab::{Command, Dialog, SidePanel};
use crate::app::maths::markdown_in_words;
use crate::lesson::FormulaEvaluator;
use crate::quantity::format_significant;
use crate::scene::Card;

fn number(window: &TestWindow, slider: &str) -> f64 {
    window.by_role(Role::Slider, slider).1.numeric_value().unwrap()
}

#[test]
fn tab_follows_the_reading_order_and_shift_tab_retraces_it() {
    let mut window = TestWindow::open("retriever");
    window.send(Command::ToggleAllControls);
    let order = window.tab_to("Timeline");
    let place =
        |name: &str| order.iter().position(|other| other == name).unwrap_or_else(|| panic!("{name}: {order:?}"));
    let expected =
        ["Choose a scene", "Lessons", "File", "Share", "inertia error value", "inertia error", "All controls"];
    let expected =
        expected.into_iter().chain(["3D view", "Plot of Attitude error (deg)", "Play", "Restart", "Timeline"]);
    assert!(expected.map(place).is_sorted(), "{order:?}");
    for name in order.iter().rev().skip(1).take(8) {
        window.press(Modifiers::SHIFT, Key::Tab);
        assert_eq!(window.focused(), *name);
    }
}

#[test]
fn keys_move_a_focused_slider_and_not_the_playhead_or_the_scene() {
    let mut window = TestWindow::open("retriever");
    let title = window.scene().title.clone();
    window.tab_to("inertia error");
    let node = window.by_role(Role::Slider, "inertia error").1.clone();
    let first = number(&window, "inertia error");
    window.keys(&[Key::ArrowRight]);
    let step = number(&window, "inertia error") - first;
    window.keys(&[Key::PageUp]);
    let page = number(&window, "inertia error") - first - step;
    assert!(step > 0.0 && page > 4.0 * step, "{step}, {page}");
    window.keys(&[Key::End]);
    assert_eq!(Some(number(&window, "inertia error")), node.max_numeric_value());
    window.keys(&[Key::Home, Key::ArrowLeft]);
    assert_eq!(Some(number(&window, "inertia error")), node.min_numeric_value());
    assert!(window.lab().playback.time == 0.0 && window.scene().title == title && window.focused() == "inertia error");
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(Some(number(&window, "inertia error")), node.max_numeric_value());
}

#[test]
fn keys_move_the_camera_the_target_an_event_a_plot_and_a_panel() {
    let mut window = TestWindow::open("flip");
    let before = window.lab().camera_pose();
    window.tab_to("3D view");
    window.keys(&[Key::ArrowDown, Key::ArrowDown, Key::PageUp]);
    let after = window.lab().camera_pose();
    assert!(((after.elevation - before.elevation).to_degrees() - 10.0).abs() < 1e-6 && after.zoom > before.zoom);
    window.keys(&[Key::Home]);
    assert_eq!(window.lab().camera_pose(), before);

    let boresight = |window: &TestWindow| window.picture().reference_boresight.unwrap().direction;
    let before = boresight(&window);
    window.tab_to("Target");
    window.keys(&[Key::ArrowLeft]);
    let turned = before.angle(&boresight(&window)).to_degrees();
    assert!(turned > 0.5 && turned < 5.01, "{turned}");

    window.keys(&[Key::K]);
    window.tab_to("Event 1");
    window.keys(&[Key::PageUp]);
    let scene = window.scene();
    assert!((scene.timing.time(scene.events[0].step) / scene.timing.duration() - 0.1).abs() < 0.02);

    window.tab_to("Plot of Pointing error (deg)");
    window.keys(&[Key::End, Key::ArrowUp]);
    assert!(window.lab().playback.time == window.scene().timing.duration() && window.lab().view.time_window.is_some());
    window.keys(&[Key::Enter]);
    assert!(matches!(window.lab().dialog, Some(Dialog::PlotTable(_))));
    window.keys(&[Key::Escape]);
    assert_eq!(window.focused(), "Plot of Pointing error (deg)");

    window.tab_to("Resize the controls");
    let share = number(&window, "Resize the controls");
    window.keys(&[Key::PageUp]);
    assert!(f64::from(window.lab().preferences.workspace.share(SidePanel::Controls).unwrap()) > share / 100.0 + 0.09);
}

#[test]
fn a_menu_takes_the_focus_and_gives_it_back() {
    let mut window = TestWindow::open("flip");
    window.tab_to("Speed");
    let speed = window.lab().view.settings.speed;
    window.keys(&[Key::Space]);
    assert!(!window.lab().playback.playing && window.by_role(Role::Button, "Speed").1.is_expanded() == Some(true));
    window.keys(&[Key::ArrowDown, Key::Enter]);
    assert!(window.lab().view.settings.speed < speed && !egui::Popup::is_any_open(&window.harness.ctx));
    assert_eq!(window.focused(), "Speed");
    window.keys(&[Key::Enter, Key::Escape]);
    assert_eq!(window.focused(), "Speed");
    window.keys(&[Key::Escape, Key::Space]);
    assert!(window.focused().is_empty() && window.lab().playback.playing);
}

#[test]
fn a_field_keeps_the_focus_after_enter_and_tab_passes_through_an_editor() {
    let mut window = TestWindow::open("flip");
    window.tab_to("inertia error value");
    window.enter_text("25 %");
    assert!(number(&window, "inertia error") == 25.0 && window.focused() == "inertia error value");

    window.send(Command::ShowCard(Card::Text));
    let text = window.text();
    window.tab_to("Scene text");
    window.keys(&[Key::Tab]);
    assert!(window.focused() != "Scene text" && window.text() == text);
    window.press(Modifiers::SHIFT, Key::Tab);
    window.harness.event(Event::Text("# a".to_owned()));
    window.settle();
    window.keys(&[Key::Tab]);
    assert!(window.text().contains("# a\t"), "{}", window.text());
    window.keys(&[Key::Escape, Key::Tab]);
    assert!(!["", "Scene text", "Choose a scene"].contains(&&*window.focused()));
}

#[test]
fn a_lesson_is_finished_by_keyboard_alone_and_the_focus_stays_in_it() {
    let mut window = TestWindow::open("flip");
    for name in ["lesson-1", "lesson-15"] {
        window.tab_to("Lessons");
        window.keys(&[Key::Enter]);
        window.enter_text(name);
        let lesson = window.lab().course.session.as_ref().unwrap().lesson.clone();
        for (index, step) in lesson.steps.iter().enumerate() {
            assert_eq!(window.focused(), "This step", "{}", step.title);
            let mut tabs = 0;
            if let Some(answer) = step.answers.last() {
                tabs += window.tab_to(&markdown_in_words(&step.answers[0].text.markdown)).len();
                window.keys(&[Key::ArrowUp]);
                assert!(window.lab().playback.future_hidden, "an arrow must not answer");
                window.keys(&[Key::Space]);
                assert_eq!(window.focused(), markdown_in_words(&answer.text.markdown));
            }
            if let Some(problem) = &step.problem {
                tabs += window.tab_to("Your number").len();
                window.enter_text(&format_significant(
                    problem.by_hand_value(&FormulaEvaluator::of(&step.scene)).unwrap(),
                    3,
                ));
                assert!(window.announcement().starts_with("Right."), "{}", window.announcement());
            }
            for button in ["Hint", "Show a solution"].into_iter().filter(|_| step.solution.is_some()) {
                tabs += window.tab_to(button).len();
                window.keys(&[Key::Enter]);
            }
            tabs += window.tab_to(if index + 1 == lesson.steps.len() { "Finish" } else { "Next" }).len();
            assert!(tabs < 16, "{}: {tabs} presses of Tab", step.title);
            window.keys(&[Key::Enter]);
        }
        assert!(lesson.steps.iter().all(|step| window.lab().is_done(&lesson, step)));
        window.keys(&[Key::Escape]);
    }
}

#[test]
fn the_first_tab_in_a_lesson_goes_to_its_text_which_the_keys_scroll() {
    let mut window = TestWindow::open("flip");
    window.resize(664.0, 390.0);
    window.send(Command::OpenLink("#lesson=lesson-15".to_owned()));
    let top = |window: &TestWindow| window.by_role(Role::TextInput, "Your number").1.bounds().unwrap().y0;
    let first = top(&window);
    window.keys(&[Key::PageDown]);
    assert!(top(&window) < first - 20.0);
    window.keys(&[Key::Tab, Key::Home]);
    assert!(window.focused() == "This step" && top(&window) == first);
}

#[test]
fn keys_open_a_run_of_a_study() {
    let mut window = TestWindow::open("flip");
    window.send(Command::SetStudyRuns(8));
    window.send(Command::ShowCard(Card::MonteCarlo));
    window.tab_to("Histogram of the runs");
    window.keys(&[Key::End]);
    assert!(window.announcement().contains("of the runs. The worst"), "{}", window.announcement());
    window.keys(&[Key::Enter]);
    assert!(window.lab().study.open_study_run.is_some());
}

#[test]
fn single_key_shortcuts_can_be_turned_off() {
    let mut window = TestWindow::open("flip");
    window.click_all(&["Look", "Single-key shortcuts"]);
    window.keys(&[Key::Escape, Key::K, Key::T, Key::CloseBracket, Key::Questionmark]);
    let lab = window.lab();
    assert!(lab.document.scene.events.is_empty() && lab.palette().dark && lab.dialog.is_none());
    assert_eq!(lab.view.settings.speed, lab.document.scene.view.speed);
    window.keys(&[Key::ArrowRight]);
    window.press(Modifiers::COMMAND, Key::K);
    assert!(window.lab().playback.time > 0.0 && window.lab().dialog == Some(Dialog::Palette));
}
