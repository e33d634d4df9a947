//! Typing formulas, and splitting a gain by axis.

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::harness::TestWindow;
use crate::attitude::Vector;
use crate::scene::Value;

fn new_scene() -> TestWindow {
    let mut window = TestWindow::open("retriever");
    window.click_all(&["File", "New"]);
    window
}

fn reference_rate(window: &TestWindow) -> Vector {
    let setup = &window.scene().setup;
    setup.reference_at(&setup.controllers[0], 2.0).rate
}

#[test]
fn a_reference_is_typed_as_formulas_refused_with_its_cause_and_undone() {
    let mut window = new_scene();
    window.click_all(&["Target and cones", "reference", "formula"]);
    assert!(reference_rate(&window).norm() > 0.0);
    window.click_all(&["formulas for", "angular velocity"]);
    let before = window.text();
    window.type_into("angular velocity z text", "0.01t");
    assert_eq!(reference_rate(&window).z, 0.02);
    window.type_into("angular velocity z text", "1/t");
    assert!(window.shows_text("divides by zero") && reference_rate(&window).z == 0.02);
    assert!(window.shows_text("In force: 0.01t"));
    window.click("Discard the refused angular velocity z");
    assert!(!window.shows_text("In force"));
    window.click("Undo");
    assert_eq!(window.text(), before);
}

#[test]
fn a_torque_is_typed_as_formulas_with_a_new_constant() {
    let mut window = new_scene();
    window.click_all(&["All disturbances", "+ Add a disturbance", "formula"]);
    window.type_into("formula torque y text", "1/w");
    window.type_into("new constant for formula torque text", "w = 4");
    window.click("Try the refused formula torque y again");
    assert_eq!(crate::plant::constant_torque(&window.scene().setup.disturbances), Vector::y() * 0.25);
}

#[test]
fn a_gain_is_split_by_axis_and_joined_again() {
    let mut window = new_scene();
    window.lab_mut().edit(|editor, _| editor.assign("controller=[{ law = 'pd', k1 = 6 }]"));
    window.settle();
    let gain = |window: &TestWindow| window.scene().setup.setting("controller.pd.k1").unwrap().value.clone();
    let point_at = |window: &mut TestWindow, name: &str| {
        let position = window.rect_of(name).center();
        window.harness.event(egui::Event::PointerMoved(position));
        window.settle();
    };
    point_at(&mut window, "stiffness value");
    window.click("Split stiffness by axis");
    window.type_into("stiffness y value", "9");
    assert_eq!(gain(&window), Value::PerAxis(Vector::new(6.0, 9.0, 6.0)));
    point_at(&mut window, "stiffness x");
    window.click("Use one stiffness for all axes");
    assert_eq!(gain(&window), Value::Number(7.0));
    window.click("Undo");
    window.slide("stiffness z", 0.9);
    assert!(matches!(gain(&window), Value::PerAxis(axes) if axes.x == 6.0 && axes.y == 9.0 && axes.z > 9.0));
}

#[test]
fn a_gain_is_split_by_keyboard() {
    let mut window = new_scene();
    window.lab_mut().edit(|editor, _| editor.assign("controller=[{ law = 'pd', k1 = 6 }]"));
    window.settle();
    window.harness.get_by_label("stiffness value").focus();
    window.settle();
    // The first stop is the button that resets the gain.
    window.press(Modifiers::SHIFT, Key::Tab);
    window.press(Modifiers::SHIFT, Key::Tab);
    window.press(Modifiers::NONE, Key::Enter);
    let gain = &window.scene().setup.setting("controller.pd.k1").unwrap().value;
    assert_eq!(*gain, Value::PerAxis(Vector::repeat(6.0)));
}
