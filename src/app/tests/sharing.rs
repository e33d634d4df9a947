//! Making links and following them, and the layout for a small screen.

use std::fs;

use egui::vec2;
use egui_kittest::kittest::{NodeT, Queryable};

use super::desk::Desk;

const SITE: &str = "https://example.org/lab/";

fn shared_link(desk: &mut Desk) -> String {
    desk.click("Share");
    desk.type_into("Site", SITE);
    let link = desk.harness.get_by_label("Link").accesskit_node().value().unwrap();
    assert!(desk.says("QR code") && link.starts_with(SITE));
    desk.click("Close");
    link
}

fn follow(desk: &mut Desk, link: &str) {
    desk.clicks(&["File", "Open a link…"]);
    desk.write(link);
}

#[test]
fn a_scene_as_it_came_is_shared_by_name_and_a_changed_one_whole() {
    let mut desk = Desk::open("retriever");
    assert_eq!(shared_link(&mut desk), format!("{SITE}#scene=retriever"));
    desk.clicks(&["Kick", "Body"]);
    let mut other = Desk::open("flip");
    follow(&mut other, &shared_link(&mut desk));
    assert!(other.scene().events.len() == 1 && other.scores() == desk.scores());
    assert_eq!(other.lab().camera_pose().frame, desk.lab().camera_pose().frame);
}

#[test]
fn a_link_carries_the_scripts_that_its_scene_names() {
    let mut desk = Desk::open("flip");
    fs::write(desk.path("push.rhai"), "fn torque(m, p) { [0, 0.25, 0] }").unwrap();
    let scene = "time.duration = 2\nspacecraft.inertia = 10\ncontroller = [{ law = 'script', script = 'push.rhai' }]";
    fs::write(desk.path("push.toml"), scene).unwrap();
    desk.drop_file(&desk.path("push.toml"));
    let link = shared_link(&mut desk);
    drop(desk);
    let mut other = Desk::open("flip");
    follow(&mut other, &link);
    assert_eq!(other.scores()[0].peak_torque, 0.25);
}

#[test]
fn a_link_asks_before_it_replaces_unsaved_work_and_a_bad_one_replaces_nothing() {
    let mut desk = Desk::open("retriever");
    desk.click("Kick");
    let mine = desk.text();
    for (link, words) in
        [("#text=AAAA", "cut short"), ("#lesson=lesson-99", "lesson-25"), ("hello", "not a Slewlab link")]
    {
        follow(&mut desk, link);
        assert!(desk.says(words) && desk.text() == mine, "{link}");
    }
    follow(&mut desk, "#scene=flip");
    desk.click("Cancel");
    assert_eq!(desk.text(), mine);
    follow(&mut desk, "#lesson=lesson-1");
    desk.click("Discard them");
    assert!(desk.says("Two frames"));
    assert_eq!(shared_link(&mut desk), format!("{SITE}#lesson=lesson-1"));
}

#[test]
fn a_phone_held_either_way_and_a_course_page_have_the_pinned_sliders_and_a_plot() {
    for (size, link) in [
        (vec2(390.0, 660.0), "#scene=retriever"),
        (vec2(750.0, 340.0), "#scene=retriever"),
        (vec2(900.0, 520.0), "#scene=retriever&embed"),
    ] {
        let mut desk = Desk::open("flip");
        desk.harness.set_size(size);
        desk.lab_mut().open_link(link);
        desk.settle();
        let before = desk.scores();
        desk.slide("switching torque", 0.9);
        assert!(desk.scores() != before && desk.says("Attitude error"), "{size}");
        assert_eq!(desk.says("Choose a scene"), !link.ends_with("embed"));
    }
}

#[test]
fn on_a_phone_a_card_takes_the_views_place_and_gives_it_back() {
    let mut desk = Desk::open("retriever");
    desk.harness.set_size(vec2(390.0, 660.0));
    desk.settle();
    desk.clicks(&["Menu", "Equations"]);
    assert!(desk.says("Switching") && !desk.says("3D view"));
    desk.click("Equations");
    assert!(desk.says("3D view"));
}

#[test]
fn a_slow_flight_can_be_stopped_and_keeps_what_it_flew() {
    let mut desk = Desk::open("flip");
    let heavy = "time = { duration = 1e6, step = 0.01 }\nspacecraft.inertia = 10\ncontroller = [{ law = 'pd' }]";
    desk.lab_mut().type_text(heavy.to_owned());
    while !desk.says("Click here to stop") {
        assert!(desk.lab().runs.is_running());
        desk.harness.step();
    }
    desk.harness.get_by_label_contains("Click here to stop").click();
    desk.settle();
    let run = &desk.lab().runs.shown;
    assert!(!run.is_complete && run.simulated_until() > 0.0);
}
