//! The compact layout: a phone held either way, and large text.

use egui::accesskit::Role;
use egui::{Event, Modifiers, PointerButton, Pos2, TouchDeviceId, TouchId, TouchPhase, Vec2, vec2};

use super::harness::TestWindow;
use crate::app::accessibility::Accessibility;
use crate::app::lab::Command;
use crate::app::maths::markdown_in_words;
use crate::lesson::{FormulaEvaluator, builtin};
use crate::quantity::format_significant;
use crate::scene::Card;

const UPRIGHT: [f32; 2] = [390.0, 664.0];
const SIDEWAYS: [f32; 2] = [664.0, 390.0];

fn phone([width, height]: [f32; 2]) -> TestWindow {
    let mut window = TestWindow::open("retriever");
    window.lab_mut().preferences.shows_all = false;
    window.resize(width, height);
    window
}

fn swipe(window: &mut TestWindow, from: Pos2, by: Vec2) {
    let touch = |phase, pos| Event::Touch { device_id: TouchDeviceId(0), id: TouchId(0), phase, pos, force: None };
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let mut frames = vec![vec![touch(TouchPhase::Start, from), Event::PointerMoved(from), button(from, true)]];
    let path = [0.05, 0.4, 0.7, 1.0, 1.0].map(|share| from + share * by);
    frames.extend(path.map(|pos| vec![touch(TouchPhase::Move, pos), Event::PointerMoved(pos)]));
    frames.push(vec![touch(TouchPhase::End, from + by), button(from + by, false), Event::PointerGone]);
    for events in frames {
        window.harness.input_mut().events.extend(events);
        window.harness.step();
    }
    window.settle();
}

/// Scrolls a control into view, and checks that a finger could reach its whole width.
#[track_caller]
fn assert_reachable(window: &mut TestWindow, name: &str) {
    let rect = window.rect_of(name);
    let screen = window.harness.ctx.content_rect();
    assert!(screen.x_range().contains(rect.left()) && screen.x_range().contains(rect.right()), "{name}: {rect:?}");
    assert!(screen.contains(rect.center()), "{name}: {rect:?}");
}

#[test]
fn every_lesson_can_be_finished_on_a_phone_held_either_way() {
    for size in [UPRIGHT, SIDEWAYS] {
        let mut window = phone(size);
        for lesson in builtin::course() {
            window.send(Command::BeginLesson(lesson.clone()));
            for (index, step) in lesson.steps.iter().enumerate() {
                if let Some(answer) = step.answers.last() {
                    window.click(&markdown_in_words(&answer.text.markdown));
                }
                if let Some(problem) = &step.problem {
                    let by_hand = problem.by_hand_value(&FormulaEvaluator::of(&step.scene)).unwrap();
                    window.type_into("Your number", &format_significant(by_hand, 3));
                }
                if step.solution.is_some() {
                    let lesson_panel = window.by_role(Role::Region, "Lesson").1.bounds().unwrap();
                    let is_in_lesson =
                        |node: &egui::accesskit::Node| node.bounds().is_some_and(|it| it.x0 < lesson_panel.x1);
                    let tools = window.nodes().iter().map(|(_, node)| node).filter(|node| {
                        matches!(
                            node.role(),
                            Role::MultilineTextInput | Role::SpinButton | Role::ComboBox | Role::CheckBox
                        ) || node.role() == Role::Slider && node.label() != Some("Timeline") && is_in_lesson(node)
                    });
                    let tools: Vec<_> = tools.map(|node| (node.role(), node.label().unwrap().to_owned())).collect();
                    assert!(!tools.is_empty(), "“{}” has nothing to change", step.title);
                    tools.iter().filter(|it| it.0 == Role::Slider).for_each(|it| assert_reachable(&mut window, &it.1));
                    window.click_all(&["Hint", "Show a solution"]);
                }
                let next = if index + 1 == lesson.steps.len() { "Finish" } else { "Next" };
                assert_reachable(&mut window, next);
                window.click(next);
                assert!(window.lab().is_done(lesson, step), "{size:?}: {}", step.title);
            }
            window.send(Command::CloseDialog);
        }
    }
}

#[test]
fn a_long_step_gets_most_of_an_upright_phone_and_all_of_it_on_request() {
    let mut window = phone(UPRIGHT);
    let longest = builtin::course().iter().max_by_key(|lesson| lesson.steps[0].text.markdown.len()).unwrap();
    window.send(Command::BeginLesson(longest.clone()));
    let height = |window: &TestWindow| window.by_role(Role::Region, "Lesson").1.bounds().unwrap().height();
    assert!(height(&window) > 0.55 * 664.0, "{}", height(&window));
    window.click("Text only");
    assert!(height(&window) > 0.78 * 664.0, "{}", height(&window));
}

#[test]
fn a_swipe_that_starts_on_a_slider_or_its_number_scrolls_unless_it_goes_sideways() {
    let mut window = phone(UPRIGHT);
    window.click_all(&["All controls", "Controls"]);
    let text = window.text();
    for name in ["inertia error", "inertia error value"] {
        let before = window.rect_of(name);
        swipe(&mut window, before.center() + vec2(5.0, 0.0), vec2(12.0, -60.0));
        let after = window.nodes().iter().rfind(|(_, it)| it.label() == Some(name)).unwrap().1.bounds().unwrap();
        assert!(window.text() == text && after.y0 < f64::from(before.top()) - 40.0, "{name}: {before:?} to {after:?}");
    }
    let track = window.rect_of("inertia error");
    swipe(&mut window, track.center(), vec2(60.0, 5.0));
    assert_ne!(window.text(), text);
    window.click_all(&["Menu", "Undo"]);
    assert_eq!(window.text(), text);
}

#[test]
fn a_scene_that_pins_nothing_has_its_sliders_and_turning_the_phone_keeps_what_is_typed() {
    let mut window = phone(UPRIGHT);
    window.send(Command::New);
    assert!(window.scene().view.pinned.is_empty());
    window.click("inertia error value");
    window.harness.event(Event::Text("3".to_owned()));
    window.resize(SIDEWAYS[0], SIDEWAYS[1]);
    window.harness.event(Event::Text("5".to_owned()));
    window.keys(&[egui::Key::Enter]);
    assert_eq!(window.by_role(Role::Slider, "inertia error").1.value(), Some("35 %"));
}

#[test]
fn text_doubles_in_size_with_every_control_and_card_still_in_reach() {
    let mut window = TestWindow::open("retriever");
    (0..10).for_each(|_| window.lab_mut().apply(Command::Larger));
    for _ in 0..3 {
        window.resize(1280.0, 720.0);
    }
    assert_eq!(Accessibility::layout(&window.harness.ctx).zoom, 2.0);
    assert!(window.harness.ctx.content_rect().width() < 700.0);
    for name in ["inertia error", "Sensors and estimator", "Scoreboard", "Timeline"] {
        assert!(window.shows_text(name), "{name}");
    }
    window.act(Role::Button, "Menu", egui::accesskit::Action::Click, None);
    window.act(Role::Button, "Text", egui::accesskit::Action::Click, None);
    assert!(window.lab().view.settings.card == Card::Text && window.shows_text("Scene text"));
}
