//! The layout: resizing and collapsing panels, enlarging cards, and seeing and leaving modes.

use egui::{Pos2, Rect, vec2};
use egui_kittest::kittest::Queryable;

use super::harness::TestWindow;
use crate::app::lab::{Command, EditMode, SceneEdit, SidePanel, Workspace};
use crate::control::LawKind;
use crate::scene::Card;

fn count(window: &TestWindow, name: &str) -> usize {
    window.harness.query_all_by_label(name).count()
}

/// The opening screen, with only the pinned sliders.
fn with_fewer_controls(scene: &str) -> TestWindow {
    let mut window = TestWindow::open(scene);
    window.send(Command::ToggleAllControls);
    window
}

#[test]
fn a_panel_follows_its_edge_and_is_reset() {
    let mut window = TestWindow::open("retriever");
    assert_eq!(window.lab().preferences.workspace, Workspace::default());
    let usual = window.lab().view.size.x;
    for (name, by) in [("Resize the controls", 60.0), ("Resize the plots", -100.0)] {
        let edge = window.rect_of(name).center();
        window.drag(edge, vec2(by, 0.0));
    }
    assert!((window.lab().view.size.x - (usual - 160.0)).abs() < 3.0);
    window.click_all(&["Look", "Reset the panels"]);
    assert_eq!(window.lab().view.size.x, usual);
}

#[test]
fn a_collapsed_panel_has_a_way_back_and_a_tab_expands_it() {
    let mut window = TestWindow::open("retriever");
    window.send(Command::TogglePanel(SidePanel::Controls));
    window.send(Command::TogglePanel(SidePanel::Plots));
    assert!(window.lab().view.size.x > 1200.0 && count(&window, "Expand the plots") == 1);
    window.click_all(&["Expand the controls", "About"]);
    assert_eq!(window.lab().preferences.workspace, Workspace::default());
}

#[test]
fn a_share_that_is_no_number_is_ignored_and_a_huge_one_is_limited() {
    let stored: Workspace = toml_edit::de::from_str("controls.share = nan\nplots.share = 40.0").unwrap();
    assert_eq!(stored.share(SidePanel::Controls), None);
    assert!(stored.share(SidePanel::Plots).is_some_and(|share| share < 1.0));
    let mut window = TestWindow::open("retriever");
    window.send(Command::ResizePanel(SidePanel::Controls, f32::NAN));
    assert_eq!(window.lab().preferences.workspace, Workspace::default());
    for panel in [SidePanel::Controls, SidePanel::Plots] {
        window.send(Command::ResizePanel(panel, 40.0));
    }
    assert!(window.lab().view.size.x > 150.0);
}

#[test]
fn a_card_takes_the_large_area_and_gives_it_back() {
    let mut window = TestWindow::open("retriever");
    window.click_all(&["About", "Enlarge the card"]);
    assert_eq!(count(&window, "3D view"), 0);
    window.click("Shrink the card");
    assert_eq!(count(&window, "3D view"), 1);
}

#[test]
fn each_mode_is_seen_and_left_in_each_layout() {
    for layout in ["fewer", "collapsed", "present", "phone", "embed"] {
        let mut window = with_fewer_controls("retriever");
        let size = if ["phone", "embed"].contains(&layout) { vec2(390.0, 660.0) } else { vec2(1280.0, 720.0) };
        window.harness.set_size(size);
        window.lab_mut().is_embedded = layout == "embed";
        window.lab().send_if(layout == "collapsed", Command::TogglePanel(SidePanel::Controls));
        window.lab().send_if(["present", "phone"].contains(&layout), Command::TogglePresent);
        let modes = [
            (Command::SetEditMode(EditMode::FromNow), "Leave Change from now"),
            (Command::ToggleHideFuture, "Hide future"),
            (Command::ToggleClipPreview, "Preview in the view"),
            (Command::TypeSceneText("[".to_owned()), "Discard this edit"),
        ];
        for (command, exit) in modes {
            window.send(command);
            assert!(Rect::from_min_size(Pos2::ZERO, size).contains_rect(window.rect_of(exit)), "{layout}: {exit}");
            window.click(exit);
        }
        if window.lab().presenting {
            window.click("Leave");
        }
        let lab = window.lab();
        assert!(lab.mode == EditMode::FromStart && lab.document.draft.is_none(), "{layout}");
        assert!(!lab.playback.future_hidden && !lab.view.follows_clip && !lab.presenting, "{layout}");
    }
}

#[test]
fn a_revealed_control_selects_its_controller_and_expands_the_panel() {
    let mut window = with_fewer_controls("retriever");
    window.send(Command::TogglePanel(SidePanel::Controls));
    window.send(Command::RevealSetting("controller.fixed.gamma".into()));
    assert!(window.lab().selected_controller().name == "fixed" && window.shows_text("controller.fixed.gamma"));
    window.click("Put this control away");
    assert!(window.lab().view.revealed_key.is_none());
}

#[test]
fn a_law_that_is_added_on_the_opening_screen_has_sliders() {
    let mut window = with_fewer_controls("retriever");
    assert_eq!(count(&window, "damping"), 0);
    window.send(Command::Edit(SceneEdit::AddController(LawKind::Pd)));
    assert!(count(&window, "damping") > 0);
}

#[test]
fn a_param_that_the_script_stops_reading_loses_its_slider() {
    let mut window = TestWindow::open("own-law");
    window.send(Command::ShowCard(Card::None));
    assert!(count(&window, "p.k1") > 0);
    window.send(Command::TypeScript("fn torque(m, p) { -p.k2 * m.rate_error }".to_owned()));
    assert!(count(&window, "p.k1") == 0 && count(&window, "p.k2") > 0);
}

#[test]
fn a_scene_has_tabs_for_the_cards_that_it_is_about() {
    assert_eq!(count(&with_fewer_controls("design"), "Design"), 1);
    assert_eq!(count(&with_fewer_controls("guaranteed"), "Guarantees"), 1);
    assert_eq!(count(&with_fewer_controls("retriever"), "Design"), 0);
}
