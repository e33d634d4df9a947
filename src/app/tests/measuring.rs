//! Cursors, step-response metrics and exported figures, checked against a second-order system.

use std::f64::consts::PI;

use egui::vec2;

use super::harness::TestWindow;
use crate::analysis::step_response::StepResponse;
use crate::app::lab::{Command, PlotCursor, SceneEdit};
use crate::app::plots::{self, PlotFormat};
use crate::scene::{Channel, Plot, PlotSubject};

/// A 2° slew in which θ̈ + d θ̇ + ½kθ = 0, so that ωn = 1 rad/s and ζ = d/2.
fn slew(damping_ratio: f64, more: &str) -> String {
    let d = 2.0 * damping_ratio;
    format!(
        "format = 1\n[time]\nduration = 40\nstep = 0.002\n\
         [spacecraft]\ninertia = [10, 10, 10]\nattitude = {{ axis = [1, 0, 0], angle = \"2 deg\" }}\n\
         [[controller]]\nlaw = \"quaternion-feedback\"\nk = 2\nd = {d}\n\
         [view]\nplots = [\"error\"]\n{more}"
    )
}

fn window_with(text: String) -> TestWindow {
    let mut window = TestWindow::open("flip");
    window.send(Command::TypeSceneText(text));
    window.send(Command::ClearPreviousRun);
    window.send(Command::SetPlots(vec![Plot::linear(PlotSubject::Channel(Channel::Error))]));
    assert_eq!(window.scene().timing.duration(), 40.0);
    window
}

fn response(window: &TestWindow, until: f64) -> StepResponse {
    StepResponse::of(window.scene(), 0, &window.track(0), until)
}

fn exported(window: &TestWindow, plot: Plot, format: PlotFormat) -> String {
    let path = window.path("figure");
    plots::export(window.lab(), plot, format, &path).unwrap();
    std::fs::read_to_string(path).unwrap()
}

fn error_plot(window: &TestWindow, format: PlotFormat) -> String {
    exported(window, Plot::linear(PlotSubject::Channel(Channel::Error)), format)
}

#[test]
fn an_underdamped_slew_has_the_textbook_overshoot_and_rise_time() {
    let mut window = window_with(slew(0.5, ""));
    let whole = response(&window, f64::INFINITY);
    assert!((whole.overshoot.unwrap() - (-PI * 0.5 / 0.75f64.sqrt()).exp()).abs() < 0.002, "{whole:?}");
    // The roots of the closed-form response give ωn t = 1.638 for ζ = 0.5.
    assert!((whole.rise_time.unwrap() - 1.638).abs() < 0.01, "{whole:?}");
    assert!(whole.steady_state_error.unwrap().abs() < 1e-8);
    // The response passes 90 % at 2.13 s, and peaks at π/ωd = 3.63 s.
    assert_eq!(response(&window, 2.0), StepResponse::default());
    assert_eq!(response(&window, 3.5), StepResponse { rise_time: whole.rise_time, ..StepResponse::default() });
    assert_eq!(response(&window, 4.2), StepResponse { steady_state_error: None, ..whole });

    window.click_all(&["More for Attitude error", "Step response"]);
    assert!(window.shows_text("overshoot 16."));
    window.send(Command::Seek(1.0));
    window.send(Command::ToggleHideFuture);
    assert!(window.shows_text("No step response to measure"));
    window.click("Hide the step response");
    assert!(!window.lab().measuring.shows_step_metrics);
}

#[test]
fn a_constant_torque_leaves_an_error_of_torque_over_stiffness() {
    let window = window_with(slew(1.0, "[[disturbance]]\nkind = \"constant\"\ntorque = [0.01, 0, 0]\n"));
    let whole = response(&window, f64::INFINITY);
    // The stiffness is J ωn² = 10 N m/rad, and critical damping does not overshoot.
    assert!((whole.steady_state_error.unwrap() - 0.001).abs() < 1e-6, "{whole:?}");
    assert_eq!(whole.overshoot, Some(0.0));
}

#[test]
fn a_run_that_starts_on_target_has_no_step_response() {
    let window = window_with(slew(0.5, "").replace("2 deg", "0 deg"));
    assert_eq!(response(&window, f64::INFINITY), StepResponse::default());
}

#[test]
fn cursors_are_placed_by_button_or_drag_and_read_nothing_hidden() {
    let mut window = window_with(slew(1.0, ""));
    window.click_all(&["More for Attitude error", "Cursors"]);
    assert_eq!(window.lab().cursor_times(), Some([10.0, 30.0]));
    for (time, button) in [(0.0, "Put cursor A at the playhead"), (1.0, "Put cursor B at the playhead")] {
        window.send(Command::Seek(time));
        window.click(button);
    }
    // With critical damping, θ = 2° (1 + t) exp(−t), which is 1.47° at 1 s.
    assert!(window.shows_text("B 1.47°, Δy ") && window.shows_text("Δt 1"));
    window.send(Command::Seek(0.5));
    window.send(Command::ToggleHideFuture);
    assert!(window.shows_text("B -, Δy -"));

    window.send(Command::MoveCursor(PlotCursor::B, 20.0));
    window.send(Command::MoveCursor(PlotCursor::A, f64::NAN));
    let plot = window.rect_of("Plot of Attitude error (deg)");
    window.drag(plot.center(), vec2(0.25 * plot.width(), 0.0));
    let [a, b] = window.lab().cursor_times().unwrap();
    assert!(a == 0.0 && (b - 30.0).abs() < 0.5, "{a} {b}");
    assert_eq!(window.lab().playback.time, 0.5);
    window.click("Hide the cursors");
    assert_eq!(window.lab().cursor_times(), None);
}

#[test]
fn exports_have_the_previous_run_and_baselines_up_to_the_playhead() {
    let mut window = window_with(slew(0.5, ""));
    window.send(Command::Edit(SceneEdit::KeepBaseline));
    let name = window.lab().baselines.shown().next().unwrap().0.to_owned();
    let edited = window.text().replacen("\nd = 1\n", "\nd = 2\n", 1);
    window.send(Command::TypeSceneText(edited));
    let figure = error_plot(&window, PlotFormat::Svg);
    assert!(figure.contains(">before this change<") && figure.contains(&name));
    window.send(Command::Seek(5.001));
    window.send(Command::ToggleHideFuture);
    let table = error_plot(&window, PlotFormat::Csv);
    assert!(table.contains(&format!("t (baseline {name})")) && table.contains("t (before this change)"));
    let last: Vec<f64> = table.lines().last().unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(last.len(), 6);
    assert!(last.iter().step_by(2).all(|time| (time - 5.0).abs() < 1e-9), "{last:?}");
}

#[test]
fn a_previous_run_that_differs_only_in_the_hidden_future_does_not_show() {
    let mut window = window_with(slew(0.5, ""));
    window.send(Command::ToggleHideFuture);
    let figures = |window: &mut TestWindow| {
        window.send(Command::Seek(5.0));
        [PlotFormat::Svg, PlotFormat::Csv].map(|format| error_plot(window, format))
    };
    let before = figures(&mut window);
    window.send(Command::Seek(20.0));
    window.send(Command::Kick);
    window.lab_mut().playback.playing = false;
    assert!(window.lab().runs.previous.is_some());
    assert!(before == figures(&mut window));
}

#[test]
fn the_reaction_wheels_peak_is_on_scale_and_present_mode_has_a_time_unit() {
    let mut window = TestWindow::open("cubesat");
    assert!(!exported(&window, Plot::named("wheels").ok().unwrap(), PlotFormat::Svg).contains("off scale"));
    window.send(Command::TogglePresent);
    assert!(window.shows_text(&format!("time ({})", window.scene().time_unit().symbol)));
}

#[test]
fn a_law_that_unwinds_has_a_step_response_too() {
    let mut window = TestWindow::open("unwinding");
    window.send(Command::ToggleStepMetrics);
    assert_eq!(window.lab().selected_controller().name, "long");
    assert!(window.shows_text("rise time"));
}
