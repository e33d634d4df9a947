//! Named baselines, their rows in the scoreboard, and copying the scoreboard.

use super::harness::{TestWindow, simulated_lab};
use crate::app::lab::{Command, Lab, SceneEdit, TableFormat};
use crate::host::lock_ignoring_poison;
use crate::scene::Scene;

const KEEP: Command = Command::Edit(SceneEdit::KeepBaseline);

/// A torque-free spin about a principal axis, which turns through `rate` × 10 s.
fn spin(rate_deg: u32) -> String {
    format!(
        "[time]\nduration = 10\nstep = 0.01\n\n[spacecraft]\ninertia = [10, 14, 18]\n\
        attitude = {{ xyzw = [0, 0, 0, 1] }}\nrate = {{ value = [0, 0, {rate_deg}], unit = \"deg/s\" }}\n\n\
        [[controller]]\nlaw = \"none\"\ntitle = \"Free\"\n"
    )
}

fn window_with(text: String) -> TestWindow {
    let mut window = TestWindow::open("retriever");
    window.send(Command::TypeSceneText(text));
    assert!(window.lab().document.draft.is_none());
    window
}

fn with_baseline(scene: &str, baseline: &str) -> String {
    format!("{scene}\n[[baseline]]\nname = \"Slow\"\ntext = '''\n{baseline}'''\n")
}

fn names(window: &TestWindow) -> Vec<&str> {
    window.lab().baselines.shown().map(|(name, _)| name).collect()
}

fn copied(lab: &mut Lab, format: TableFormat) -> String {
    lab.apply(Command::CopyScoreboard(format));
    lock_ignoring_poison(&lab.to_copy).take().unwrap()
}

#[test]
fn a_baseline_holds_the_scene_as_it_stood_and_can_be_renamed_removed_and_brought_back() {
    let mut window = window_with(spin(2));
    window.click_all(&["Compare, measure or copy", "Keep as a baseline"]);
    window.send(KEEP);
    assert_eq!(names(&window), ["Baseline 1", "Baseline 2"]);
    assert!(window.scene().baselines.iter().all(|baseline| baseline.text == spin(2)));

    window.click("Rename or remove Baseline 1");
    window.type_into("Baseline name text", "k = 2");
    assert_eq!(names(&window), ["Baseline 1", "Baseline 2"], "a name cannot hold `=`");
    window.type_into("Baseline name text", "Gain 0.5");
    assert_eq!(names(&window), ["Gain 0.5", "Baseline 2"]);
    window.click("Remove this baseline");
    assert_eq!(names(&window), ["Baseline 2"]);
    window.send(Command::Undo);
    assert_eq!(names(&window), ["Gain 0.5", "Baseline 2"]);
}

#[test]
fn a_fifth_baseline_and_a_repeated_name_are_refused() {
    let mut window = window_with(spin(2));
    (0..5).for_each(|_| window.send(KEEP));
    assert_eq!(names(&window).len(), 4);
    assert!(window.lab().notice.as_ref().unwrap().text.contains("at most 4 baselines"));
    let error = Scene::parse(&with_baseline(&with_baseline(&spin(2), ""), "")).unwrap_err();
    assert!(error.explanation().contains("another baseline's name"));
}

#[test]
fn a_baseline_shows_how_the_current_run_differs_and_is_not_run_again() {
    let mut window = window_with(with_baseline(&spin(2), &spin(2)));
    assert!(window.shows_text("Slow: Free") && window.shows_text("20°\n(same)"));
    let revision = window.lab().baselines.revision();
    window.send(Command::TypeSceneText(with_baseline(&spin(5), &spin(2))));
    assert!(window.shows_text("20°\n(now +30°)"));
    window.send(Command::TypeSceneText(with_baseline(&spin(1), &spin(2))));
    assert!(window.shows_text("20°\n(now −10°)"));
    assert_eq!(window.lab().baselines.revision(), revision);
}

#[test]
fn a_hidden_future_is_withheld_from_baselines_and_from_the_clipboard() {
    let mut window = window_with(with_baseline(&spin(5), &spin(2)));
    assert!(copied(window.lab_mut(), TableFormat::Csv).contains(",20° (now +30°),"));
    window.send(Command::Seek(1.0));
    window.send(Command::ToggleHideFuture);
    assert!(!window.shows_text("(now"));
    let text = copied(window.lab_mut(), TableFormat::Csv);
    assert_eq!(text.lines().count(), 3);
    assert!(text.lines().skip(1).flat_map(|line| line.split(',').skip(1)).all(|cell| cell == "?"), "{text}");
}

#[test]
fn a_baseline_that_cannot_be_read_says_so_and_leaves_the_run_alone() {
    let window = window_with(with_baseline(&spin(2), "not a scene"));
    assert!(window.shows_text("Cannot be read: this is not valid TOML"));
    assert!(names(&window).is_empty());
    assert!((window.scores()[0].final_error_deg - 20.0).abs() < 1e-6);
}

#[test]
fn a_title_stays_text_in_every_format() {
    let (mut lab, _folder) = simulated_lab("retriever");
    lab.apply(Command::TypeSceneText(spin(2).replace("\"Free\"", r"'=a|b_1, 5% \ω'")));
    while lab.runs.is_running() {
        lab.runs.wait();
    }
    let [csv, markdown, latex] =
        [TableFormat::Csv, TableFormat::Markdown, TableFormat::Latex].map(|format| copied(&mut lab, format));
    assert!(csv.starts_with("Controller,Settling time,") && csv.contains(r#""'=a|b_1, 5% \ω","#), "{csv}");
    assert!(markdown.contains(r"| =a\|b\_1, 5% \\ω |") && markdown.contains("\n|---|---|"), "{markdown}");
    assert!(latex.contains(r"=a$|$b\_1, 5\% \textbackslash{}$\omega$ & "), "{latex}");
    assert!(latex.is_ascii() && latex.contains(r"20$^\circ$") && latex.ends_with("\\end{tabular}\n"), "{latex}");
    assert_eq!(lab.notice.unwrap().text, "Copied the scoreboard as LaTeX.");
}

#[test]
fn a_baseline_has_a_metric_only_if_it_defines_it_alike() {
    let with_metric = |rate_deg: u32, of: &str| format!("{}[[metric]]\nname = 'mine'\nof = '{of}'\n", spin(rate_deg));
    let cell = |of: &str| {
        let window = window_with(with_baseline(&with_metric(3, "w"), &with_metric(2, of)));
        window.lab().score_table().rows[1].cells.as_ref().unwrap()[1].clone()
    };
    assert_eq!([cell("w"), cell("error_deg")], ["2°/s (now +1°/s)", "not measured"]);
}
