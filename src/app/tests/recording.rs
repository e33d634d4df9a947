//! Recording from the window.

use std::fs;

use egui::{Key, Modifiers, vec2};

use super::desk::Desk;
use crate::app::clip::{DisplaySettings, Format, Request};
use crate::app::video;
use crate::scene::Scene;

fn finish(desk: &mut Desk) {
    while desk.lab().recording.is_some() {
        std::thread::sleep(std::time::Duration::from_millis(20));
        desk.harness.step();
    }
    desk.settle();
}

#[test]
fn one_click_records_what_the_command_would_and_never_replaces_a_file() {
    let (mut desk, path) = Desk::with_file();
    desk.lab_mut().edit(|editor, _| editor.assign("clip={ size = '320x180', to = 1 }"));
    desk.clicks(&["Kick", "Body"]);
    fs::write(desk.path("mine.mp4"), "yesterday's clip").unwrap();
    desk.click("Record");
    finish(&mut desk);
    assert!(desk.says("mine-2.mp4: 320×180, 10 frames"));
    assert_eq!(fs::read_to_string(desk.path("mine.mp4")).unwrap(), "yesterday's clip");

    desk.press(Modifiers::COMMAND, Key::S);
    let scene = Scene::open(path).unwrap();
    let display = DisplaySettings { selected: 0, light_theme: false, runs: 1 };
    let mut job = video::start(Request { scene, display, path: desk.path("command.mp4"), format: Format::Mp4 });
    assert!(matches!(job.poll(std::time::Duration::MAX), std::task::Poll::Ready(Ok(_))));
    assert!(fs::read(desk.path("mine-2.mp4")).unwrap() == fs::read(desk.path("command.mp4")).unwrap());
}

#[test]
fn the_window_works_on_while_recording_and_cancelling_leaves_nothing() {
    let (mut desk, _) = Desk::with_file();
    desk.lab_mut().edit(|editor, _| editor.assign("clip={ size = '64x64', speed = 0.03 }"));
    desk.click("Record");
    let before = desk.track(0);
    desk.slide("surface slope", 0.7);
    assert!(desk.track(0) != before && desk.says("Recording: "));
    desk.press(Modifiers::COMMAND, Key::Q);
    desk.clicks(&["Let it finish", "■ Cancel"]);
    finish(&mut desk);
    assert!(desk.says("cancelled, and no file was changed") && !desk.lab().files.exited);
    // The scene, and the settings.
    assert_eq!(fs::read_dir(desk.folder.path()).unwrap().count(), 2);
}

#[test]
fn the_card_records_a_picture_of_the_playhead() {
    let (mut desk, _) = Desk::with_file();
    desk.clicks(&["Timeline", "Clip", "Picture", "clip size", "854x480", "Record to…"]);
    desk.write("figure");
    finish(&mut desk);
    assert!(desk.says("figure.png: 854×480, at 40 s"));
    assert_eq!(image::image_dimensions(desk.path("figure.png")).unwrap(), (854, 480));
}

#[test]
fn keeping_the_camera_writes_a_keyframe_that_the_clip_then_shows() {
    let mut desk = Desk::open("retriever");
    desk.click("Clip");
    let mut kept = Vec::new();
    for position in [0.1, 0.6, 0.6] {
        desk.slide("Timeline", position);
        let view = desk.place("3D view");
        desk.drag(view.left_center() + vec2(20.0, 0.0), vec2(250.0, 20.0));
        desk.click("Add a camera keyframe");
        kept.push((desk.lab().playback.time, desk.picture().eye));
    }
    // The third took the place of the second, and is the short way round from the first.
    let [first, last] = desk.scene().clip.keyframes[..] else { panic!("{}", desk.text()) };
    assert!((last.camera_pose.azimuth - first.camera_pose.azimuth).abs() < std::f64::consts::PI);
    desk.click("Preview in the view");
    for (time, eye) in [&kept[0], &kept[2]] {
        desk.lab_mut().seek(*time);
        assert!(desk.picture().eye.attitude.angle_to(&eye.attitude) < 2e-3);
    }
    desk.click("Add a caption at this time");
    desk.type_into("caption 1 text", "Nearly there");
    desk.slide("Timeline", 0.62);
    assert!(desk.says("Nearly there") && desk.text().contains("[[clip.keyframe]]"));
}

#[test]
fn a_folder_of_frames_may_have_a_point_in_its_name() {
    let (mut desk, _) = Desk::with_file();
    desk.lab_mut().edit(|editor, _| editor.assign("clip={ size = '64x64', to = 0.2 }"));
    desk.clicks(&["Clip", "Frames", "Record to…"]);
    desk.write("run.v2-frames");
    finish(&mut desk);
    assert!(desk.path("run.v2-frames/frame-00001.png").is_file());
}
