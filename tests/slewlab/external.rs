//! External controllers' command logs, and scenes on standard input. `python/tests/` tests live controllers.

use std::fs::{self, File};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use slewlab::{Scene, Status};
use tempfile::tempdir;

use crate::support::*;

const TORQUE: f64 = 0.036;
const INERTIA: f64 = 18.0;

/// A command log built from the format's description: a constant torque about z, a call each second, and one plot.
fn constant_torque_log(calls: u32) -> Vec<u8> {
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

fn scene_with_log(log: &[u8]) -> String {
    format!(
        "time = {{ duration = 10, step = 0.5 }}
        spacecraft.inertia = [10, 14, {INERTIA}]
        controller = [{{ law = 'external', name = 'mine', period = 1, log = '{}' }}]",
        STANDARD.encode(log)
    )
}

#[test]
fn a_log_replays_its_torques_and_gives_its_plots() {
    let flight = &fly(&scene_with_log(&constant_torque_log(11)))[0];
    assert_eq!(flight.score().status, Status::Ok);
    for ((time, rate), call) in column(flight, "t").iter().zip(column(flight, "w_z")).zip(column(flight, "call")) {
        assert!((rate - TORQUE / INERTIA * time).abs() < 1e-15);
        assert_eq!(call, time.floor());
    }
}

#[test]
fn a_log_stops_where_it_ends_or_no_longer_fits_the_spacecraft() {
    let short = run_on_scene(&scene_with_log(&constant_torque_log(4)), "run", &[]);
    assert_eq!(short.exit_code, Some(1));
    assert!(short.stdout.contains("stopped at 4 s") && short.stderr.contains("its log ends here"), "{short:?}");
    let heavier =
        run_on_scene(&scene_with_log(&constant_torque_log(11)), "run", &["--set", "spacecraft.inertia=[10, 14, 20]"]);
    assert!(heavier.stderr.contains("stopped at 1 s: its log is of the scene as it was"), "{heavier:?}");
    assert!(
        run_on_scene(&scene_with_log(&constant_torque_log(11)), "linear", &[])
            .stdout
            .contains("its law is in another program")
    );
}

#[test]
fn a_log_with_any_byte_changed_or_cut_off_is_refused_or_runs() {
    let whole = constant_torque_log(3);
    for at in 0..whole.len() {
        let changed = |byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
        for damaged in [whole[..at].to_vec(), changed(0), changed(3), changed(0x7f), changed(0xff)] {
            match Scene::parse(&scene_with_log(&damaged)) {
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
        CliOutput::of(slewlab(folder.path()).args(["run", "-", "--json"]).stdin(File::open(path).unwrap()))
    };
    let shown = run_cli(folder.path(), &["show", "eigenaxis"]).stdout;
    assert_eq!(piped(&shown).controllers(), run_cli(folder.path(), &["run", "eigenaxis", "--json"]).controllers());
    piped(&"#".repeat(5 << 20)).assert_refused(&["standard input", "4 MiB"]);
}
