//! The log of another program's law, and a scene on standard input. `python/tests/` has the live laws.

use std::fs::{self, File};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use slewlab::{Scene, Status};
use tempfile::tempdir;

use crate::support::*;

const TORQUE: f64 = 0.036;
const INERTIA: f64 = 18.0;

/// Written from the format's description: a steady torque about z from rest, a call each second, and one plot.
fn log_of_a_push(calls: u32) -> Vec<u8> {
    let mut bytes = vec![1, 1, 1, 4];
    bytes.extend(b"call");
    for time in (0..calls).map(f64::from) {
        let angle = 0.5 * TORQUE / INERTIA * time * time;
        bytes.extend([0.0, 0.0, TORQUE].iter().flat_map(|part| part.to_le_bytes()));
        bytes.extend(((0.414 * (angle / 2.0).sin()) as f32).to_le_bytes());
        bytes.extend(time.to_le_bytes());
    }
    bytes
}

fn pushed(log: &[u8]) -> String {
    format!(
        "time = {{ duration = 10, step = 0.5 }}
        spacecraft.inertia = [10, 14, {INERTIA}]
        controller = [{{ law = 'external', name = 'mine', period = 1, log = '{}' }}]",
        STANDARD.encode(log)
    )
}

#[test]
fn a_log_flies_its_torques_and_gives_its_plots() {
    let flight = &fly(&pushed(&log_of_a_push(11)))[0];
    assert_eq!(flight.score().status, Status::Ok);
    for ((time, rate), call) in column(flight, "t").iter().zip(column(flight, "w_z")).zip(column(flight, "call")) {
        assert!((rate - TORQUE / INERTIA * time).abs() < 1e-15);
        assert_eq!(call, time.floor());
    }
}

#[test]
fn a_log_stops_where_it_ends_or_no_longer_fits_the_spacecraft() {
    let short = ask_about(&pushed(&log_of_a_push(4)), "run", &[]);
    assert_eq!(short.status, Some(1));
    assert!(short.results.contains("stopped at 4 s") && short.messages.contains("its log ends here"), "{short:?}");
    let heavier = ask_about(&pushed(&log_of_a_push(11)), "run", &["--set", "spacecraft.inertia=[10, 14, 20]"]);
    assert!(heavier.messages.contains("stopped at 1 s: its log is of the scene as it was"), "{heavier:?}");
    assert!(ask_about(&pushed(&log_of_a_push(11)), "linear", &[]).results.contains("its law is in another program"));
}

#[test]
fn a_log_with_any_byte_changed_or_cut_off_is_refused_or_flies() {
    let whole = log_of_a_push(3);
    for at in 0..whole.len() {
        let changed = |byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
        for damaged in [whole[..at].to_vec(), changed(0), changed(3), changed(0x7f), changed(0xff)] {
            match Scene::parse(&pushed(&damaged)) {
                Ok(scene) => assert_eq!(scene.fly()[0].score().status, Status::Diverged),
                Err(error) => assert!(error.to_string().contains("cut short or damaged"), "{error}"),
            }
        }
    }
}

#[test]
fn a_scene_comes_on_standard_input_within_the_limit_of_a_file() {
    let folder = tempdir().unwrap();
    let piped = |text: &str| {
        let path = folder.path().join("piped");
        fs::write(&path, text).unwrap();
        Answer::of(slewlab(folder.path()).args(["run", "-", "--json"]).stdin(File::open(path).unwrap()))
    };
    let shown = ask(folder.path(), &["show", "eigenaxis"]).results;
    assert_eq!(piped(&shown).controllers(), ask(folder.path(), &["run", "eigenaxis", "--json"]).controllers());
    piped(&"#".repeat(5 << 20)).assert_refused(&["standard input", "4 MiB"]);
}
