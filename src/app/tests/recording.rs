//! Recording from the window.

use std::fs;

use egui::{Key, Modifiers, vec2};

use super::harness::TestWindow;
use crate::app::clip::{ClipFormat, ClipRequest, ClipSubject, DisplaySettings};
use crate::app::video;
use crate::scene::Scene;

pub fn finish_recording(window: &mut TestWindow) {
    while window.lab().recording.is_some() {
        std::thread::sleep(std::time::Duration::from_millis(20));
        window.harness.step();
    }
    window.settle();
}

#[test]
fn one_click_records_what_the_command_would_and_never_replaces_a_file() {
    let (mut window, path) = TestWindow::with_file();
    window.lab_mut().edit(|editor, _| editor.assign("clip={ size = '320x180', to = 1 }"));
    window.click_all(&["Kick", "Body"]);
    fs::write(window.path("mine.mp4"), "yesterday's clip").unwrap();
    window.click("Record");
    finish_recording(&mut window);
    assert!(window.shows_text("mine-2.mp4: 320×180, 10 frames"));
    assert_eq!(fs::read_to_string(window.path("mine.mp4")).unwrap(), "yesterday's clip");

    window.press(Modifiers::COMMAND, Key::S);
    let subject = ClipSubject::Scene(Box::new(Scene::open(path).unwrap()));
    let display = DisplaySettings { selected: 0, light_theme: false, runs: 1 };
    let mut job =
        video::start(ClipRequest { subject, display, path: window.path("command.mp4"), format: ClipFormat::Mp4 });
    assert!(matches!(job.poll(std::time::Duration::MAX), std::task::Poll::Ready(Ok(_))));
    assert!(fs::read(window.path("mine-2.mp4")).unwrap() == fs::read(window.path("command.mp4")).unwrap());
}

#[test]
fn the_window_works_on_while_recording_and_cancelling_leaves_nothing() {
    let (mut window, _) = TestWindow::with_file();
    window.lab_mut().edit(|editor, _| editor.assign("clip={ size = '64x64', speed = 0.03 }"));
    window.click("Record");
    let before = window.track(0);
    window.slide("surface slope", 0.7);
    assert!(window.track(0) != before && window.shows_text("Recording: "));
    window.press(Modifiers::COMMAND, Key::Q);
    window.click_all(&["Let it finish", "■ Cancel"]);
    finish_recording(&mut window);
    assert!(window.shows_text("cancelled, and no file was changed") && !window.lab().files.should_exit);
    // The scene, and the settings.
    assert_eq!(fs::read_dir(window.folder.path()).unwrap().count(), 2);
}

#[test]
fn the_card_records_a_picture_of_the_playhead() {
    let (mut window, _) = TestWindow::with_file();
    window.click_all(&["Timeline", "Clip", "Picture", "clip size", "854x480", "Record to…"]);
    window.enter_text("figure");
    finish_recording(&mut window);
    assert!(window.shows_text("figure.png: 854×480, at 40 s"));
    assert_eq!(image::image_dimensions(window.path("figure.png")).unwrap(), (854, 480));
}

#[test]
fn a_camera_keyframe_is_written_and_the_clip_then_shows_it() {
    let mut window = TestWindow::open("retriever");
    window.click("Clip");
    let mut keyframes = Vec::new();
    for position in [0.1, 0.6, 0.6] {
        window.slide("Timeline", position);
        let view = window.rect_of("3D view");
        window.drag(view.left_center() + vec2(20.0, 0.0), vec2(250.0, 20.0));
        window.click("Add a camera keyframe");
        keyframes.push((window.lab().playback.time, window.picture().eye));
    }
    // The third took the place of the second, and is the short way round from the first.
    let [first, last] = window.scene().clip.keyframes[..] else { panic!("{}", window.text()) };
    assert!((last.camera_pose.azimuth - first.camera_pose.azimuth).abs() < std::f64::consts::PI);
    window.click("Preview in the view");
    for (time, eye) in [&keyframes[0], &keyframes[2]] {
        window.lab_mut().seek(*time);
        assert!(window.picture().eye.attitude.angle_to(&eye.attitude) < 2e-3);
    }
    window.click("Add a caption at this time");
    window.type_into("caption 1 text", "Nearly there");
    window.slide("Timeline", 0.62);
    assert!(window.shows_text("Nearly there") && window.text().contains("[[clip.keyframe]]"));
}

#[test]
fn a_folder_of_frames_may_have_a_point_in_its_name() {
    let (mut window, _) = TestWindow::with_file();
    window.lab_mut().edit(|editor, _| editor.assign("clip={ size = '64x64', to = 0.2 }"));
    window.click_all(&["Clip", "Frames", "Record to…"]);
    window.enter_text("run.v2-frames");
    finish_recording(&mut window);
    assert!(window.path("run.v2-frames/frame-00001.png").is_file());
}
