//! The accessibility tree: roles, names, values, descriptions and announcements, and the system's preferences.

use std::collections::BTreeSet;

use egui::accesskit::{Action, ActionData, Node, Role, Toggled};

use super::harness::TestWindow;
use crate::app::lab::{Command, Dialog, Lab, Storage, SystemPreferences};
use crate::app::maths::formula_in_words;
use crate::control::LawKind;
use crate::host::assistive::InputRequest;
use crate::lesson::builtin;
use crate::quantity::Choice;
use crate::scene::{Card, Channel, Plot, PlotSubject, Scene};

/// θ'' + 2ζθ' + θ = 0 from 2°, since the torque is −k₁θ − k₂θ'.
fn oscillator(damping_ratio: f64) -> TestWindow {
    let mut window = TestWindow::open("flip");
    window.send(Command::TypeSceneText(format!(
        "time = {{ duration = 20, step = 0.002 }}
         spacecraft = {{ inertia = 1, attitude = {{ axis = [0, 0, 1], angle = '2 deg' }} }}
         pointing = {{ cone = '0.1 deg' }}
         controller = [{{ name = 'pd', law = 'pd', representation = 'rotation-vector', k1 = 1, k2 = {} }}]",
        2.0 * damping_ratio
    )));
    assert!(window.lab().document.draft.is_none(), "{}", window.lab().document.draft.as_ref().unwrap().error);
    window
}

fn description(window: &TestWindow, role: Role, name: &str) -> String {
    window.by_role(role, name).1.description().unwrap().to_owned()
}

fn children<'a>(window: &'a TestWindow, node: &Node) -> Vec<&'a Node> {
    let find = |id| &window.nodes().iter().find(|(other, _)| other == id).unwrap().1;
    node.children().iter().map(find).collect()
}

fn rows(window: &TestWindow, table: &str) -> Vec<Vec<(Role, String)>> {
    let text = |cell: &Node| children(window, cell).iter().filter_map(|it| it.label().or(it.value())).collect();
    let row = |row: &Node| children(window, row).into_iter().map(|cell| (cell.role(), text(cell))).collect();
    children(window, &window.by_role(Role::Table, table).1).into_iter().map(row).collect()
}

#[test]
fn every_control_has_a_role_and_a_name_and_every_slider_its_value() {
    let mut faults = BTreeSet::new();
    let mut roles = BTreeSet::new();
    let mut check = |window: &TestWindow| {
        for (_, node) in window.nodes().iter().filter(|(_, node)| node.supports_action(Action::Focus)) {
            let has_name = node.label().is_some_and(|name| name.chars().any(char::is_alphanumeric));
            let range = node.min_numeric_value()..=node.max_numeric_value();
            let has_value = match node.role() {
                Role::Slider => node.value().is_some() && range.contains(&node.numeric_value()),
                Role::CheckBox | Role::RadioButton => node.toggled().is_some(),
                Role::ComboBox | Role::SpinButton | Role::TextInput => node.value().is_some(),
                role => role != Role::Unknown,
            };
            faults.extend((!has_name || !has_value).then(|| format!("{node:?}")));
            roles.insert(node.role());
        }
    };
    for name in ["retriever", "cubesat", "station", "design"] {
        let mut window = TestWindow::open(name);
        window.send(Command::SetStudyRuns(2));
        for card in Card::ALL {
            window.send(Command::ShowCard(*card));
            check(&window);
        }
        let is_folded = |node: &Node| node.is_expanded() == Some(false) && node.has_popup().is_none();
        while let Some((id, _)) = window.nodes().iter().find(|(_, node)| is_folded(node)) {
            window.request(InputRequest::action(Action::Click, *id, None));
        }
        check(&window);
        for dialog in [Dialog::Help, Dialog::Palette, Dialog::Scenes, Dialog::Share, Dialog::PasteLink] {
            window.send(Command::ShowDialog(dialog));
            check(&window);
            assert!(window.nodes().iter().any(|(_, node)| node.role() == Role::Dialog && node.is_modal()));
        }
    }
    assert_eq!(faults, BTreeSet::new());
    assert!([Role::CheckBox, Role::ComboBox, Role::SpinButton, Role::Slider].iter().all(|role| roles.contains(role)));
}

#[test]
fn a_slider_and_its_field_are_read_and_set_in_the_displayed_unit_and_the_change_is_announced() {
    let mut window = TestWindow::open("retriever");
    let before = window.scores()[0].settling_time.unwrap();
    window.act(Role::Slider, "inertia error", Action::SetValue, Some(ActionData::NumericValue(-20.0)));
    let slider = &window.by_role(Role::Slider, "inertia error").1;
    assert_eq!((slider.numeric_value(), slider.value()), (Some(-20.0), Some("-20 %")));
    let [before, now] =
        [before, window.scores()[0].settling_time.unwrap()].map(|it| crate::quantity::Unit::SECOND.show(it));
    assert!(window.announcement().contains(&format!("settling time {now}, was {before}")), "{}", window.announcement());
    window.act(Role::SpinButton, "inertia error value", Action::SetValue, Some(ActionData::NumericValue(15.0)));
    assert_eq!(window.by_role(Role::Slider, "inertia error").1.value(), Some("15 %"));
    for (number, is_at_end) in [(f64::NAN, false), (1e300, true)] {
        window.act(Role::Slider, "inertia error", Action::SetValue, Some(ActionData::NumericValue(number)));
        let slider = &window.by_role(Role::Slider, "inertia error").1;
        assert_eq!(slider.numeric_value() == slider.max_numeric_value(), is_at_end);
    }
}

#[test]
fn text_that_a_page_has_edited_reaches_the_field_with_its_caret() {
    let mut window = TestWindow::open("flip");
    window.send(Command::ShowCard(Card::Text));
    window.act(Role::MultilineTextInput, "Scene text", Action::Focus, None);
    let node = window.by_role(Role::MultilineTextInput, "Scene text").0;
    let rest = window.text();
    window.request(InputRequest::SetText { node, text: format!("# 姿勢\n# θ\n{rest}"), caret: 3 });
    window.request(InputRequest::Event(egui::Event::Text("!".to_owned())));
    window.request(InputRequest::SelectText { node, anchor: 8, focus: 9 });
    window.request(InputRequest::Event(egui::Event::Text("φ".to_owned())));
    assert_eq!(window.text(), format!("# 姿!勢\n# φ\n{rest}"));
}

/// The overshoot is exp(−πζ/√(1−ζ²)). With ζ = 1, (1 + t) exp(−t) = 0.05 at t = 4.74.
#[test]
fn descriptions_give_the_textbook_figures_of_a_second_order_response() {
    let window = oscillator(1.0);
    for (role, name) in [(Role::Application, "3D view"), (Role::Image, "Plot of Attitude error (deg)")] {
        let words = description(&window, role, name);
        assert!(words.contains("Attitude error falls from 2° to within 0.1° at 4.7"), "{words}");
        assert!(words.contains("s, with no overshoot."), "{words}");
    }
    assert!(description(&oscillator(0.5), Role::Application, "3D view").contains("with 16 % overshoot"));
    assert!(description(&oscillator(0.0), Role::Application, "3D view").contains("does not settle within 0.1°"));
}

/// With ζ = 1 the rate is −2 t exp(−t) °/s.
#[test]
fn a_plot_is_read_as_words_and_as_a_table_but_not_past_a_hidden_future() {
    let mut window = oscillator(1.0);
    let plot = Plot::linear(PlotSubject::Channel(Channel::Rate));
    window.send(Command::SetPlots(vec![plot]));
    let name = window.nodes().iter().find(|(_, it)| it.role() == Role::Image).unwrap().1.label().unwrap().to_owned();
    let words = description(&window, Role::Image, &name);
    assert!(words.contains("dips to -0.73") && words.contains("stays at 0"), "{words}");
    window.send(Command::ShowDialog(Dialog::PlotTable(plot)));
    let title = name.trim_start_matches("Plot of ");
    let table = rows(&window, title);
    assert_eq!(
        (table.len(), table[0][0].0, &table[3][0]),
        (22, Role::ColumnHeader, &(Role::RowHeader, "2 s".to_owned()))
    );
    assert!(table[3][3].1.starts_with("-0.54"), "{table:?}");

    window.send(Command::ToggleHideFuture);
    window.send(Command::Seek(0.5));
    assert_eq!(rows(&window, title).last().unwrap()[0].1, "0.5 s");
    assert!(!description(&window, Role::Image, &name).contains("0.73"));
    assert!(!description(&window, Role::Application, "3D view").contains("overshoot"));
}

#[test]
fn the_scoreboard_is_a_table_and_a_lesson_is_headings_paragraphs_and_radio_buttons() {
    let mut window = TestWindow::open("retriever");
    let table = rows(&window, "Scoreboard");
    assert_eq!(table.len(), 1 + window.scores().len());
    assert_eq!(table[0][1], (Role::ColumnHeader, "Settling time".to_owned()));
    assert!(table[1..].iter().all(|row| row.len() == table[0].len() && row[0].0 == Role::RowHeader));

    let mut steps =
        builtin::course().iter().flat_map(|lesson| (0..).zip(&lesson.steps).map(move |step| (lesson, step)));
    let (lesson, (index, step)) =
        steps.find(|(_, (_, it))| !it.answers.is_empty() && it.text.markdown.contains('$')).unwrap();
    window.send(Command::BeginLesson(lesson.clone()));
    window.send(Command::GoToStep(index));
    let parts = children(&window, &window.by_role(Role::Group, "This step").1);
    assert_eq!((parts[0].role(), parts[1].role()), (Role::Heading, Role::Paragraph));
    let paragraphs = parts.iter().filter(|it| it.role() == Role::Paragraph);
    let text: String = paragraphs.flat_map(|it| children(&window, it)).filter_map(Node::value).collect();
    assert!(text.len() > 60 && !text.contains(['$', '\\', '*']), "{text}");
    let radios = children(&window, &window.by_role(Role::RadioGroup, "Your prediction").1);
    assert!(radios.len() == step.answers.len() && radios.iter().all(|it| it.toggled() == Some(Toggled::False)));
    let wrong = radios[step.answers.iter().position(|answer| !answer.is_right).unwrap()].label().unwrap().to_owned();
    window.act(Role::RadioButton, &wrong, Action::Click, None);
    assert_eq!(window.by_role(Role::RadioButton, &wrong).1.toggled(), Some(Toggled::True));
    assert!(window.announcement().starts_with("Not this time."), "{}", window.announcement());
}

#[test]
fn no_formula_of_a_lesson_or_a_law_is_read_as_tex() {
    use pulldown_cmark::{Event, Options, Parser};
    let prose = builtin::course()
        .iter()
        .flat_map(|lesson| &lesson.steps)
        .flat_map(|step| [&step.text, &step.afterwards, &step.hint]);
    let in_lessons =
        prose.flat_map(|it| Parser::new_ext(&it.markdown, Options::ENABLE_MATH)).filter_map(|event| match event {
            Event::InlineMath(tex) | Event::DisplayMath(tex) => Some(tex.into_string()),
            _ => None,
        });
    let of_laws = LawKind::ALL.iter().flat_map(|law| law.equations().terms).map(|(_, tex)| (*tex).to_owned());
    let spoken: Vec<_> = in_lessons.chain(of_laws).map(|tex| formula_in_words(&tex)).collect();
    let unread: Vec<_> =
        spoken.iter().filter(|words| words.is_empty() || words.contains(['\\', '{', '^', '_', '@'])).collect();
    assert!(spoken.len() > 200 && unread.is_empty(), "{unread:?}");
}

#[test]
fn the_systems_theme_is_followed_until_one_is_chosen_and_stored_settings_keep_theirs() {
    let mut window = TestWindow::open("flip");
    window.lab_mut().system.light_theme = true;
    assert!(!window.lab().palette().dark);
    window.send(Command::ToggleTheme);
    assert!(window.lab().palette().dark);
    window.send(Command::ToggleSystemTheme);
    assert!(!window.lab().palette().dark);

    std::fs::write(window.path("settings/settings.toml"), "format = 1\nlight_theme = false\n").unwrap();
    let mut earlier = Lab::new(Scene::open("flip").unwrap(), Storage::at(&window.path("settings")));
    earlier.system.light_theme = true;
    assert!(earlier.palette().dark && earlier.preferences.has_character_shortcuts);
}

#[test]
fn with_reduced_motion_a_run_plays_only_when_asked_and_only_once() {
    let mut window = TestWindow::open("flip");
    window.lab_mut().system = SystemPreferences { reduced_motion: true, ..Default::default() };
    window.send(Command::NextScene);
    assert!(!window.lab().playback.playing && window.lab().playback.time == 0.0);
    window.send(Command::TogglePlayback);
    assert!(window.lab().playback.playing && window.lab().playback.time > 0.0);
    let duration = window.scene().timing.duration();
    window.send(Command::Seek(duration));
    window.harness.run_steps(40);
    assert!(!window.lab().playback.playing && window.lab().playback.time == duration);
}
