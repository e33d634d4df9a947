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

const WHEELS: &str = "actuator = { kind = 'wheels', wheel_inertia = 0.5 }";

/// A log in format 2, of a spacecraft that turns about z from rest. Each call has the same command.
fn constant_command_log(command: &[u8], acceleration: f64, calls: u32) -> Vec<u8> {
    let mut bytes = vec![2, 0];
    for time in (0..calls).map(f64::from) {
        bytes.extend(command);
        bytes.extend(((0.414 * (0.25 * acceleration * time * time).sin()) as f32).to_le_bytes());
    }
    bytes
}

fn numbers(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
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

/// A motor torque τ gives the body ω̇ = −τ/(J − I_w), and is added to the wheel's share of a body torque.
#[test]
fn a_log_replays_wheel_torques_alone_or_with_a_torque() {
    let motors = [&[3][..], &numbers(&[0.0, 0.0, -TORQUE])].concat();
    let alone = [&[0b0100_0000][..], &motors].concat();
    let with_torque = [&[0b0100_0011][..], &numbers(&[0.0, 0.0, TORQUE].repeat(2)), &motors].concat();
    for (command, torque) in [(alone, TORQUE), (with_torque, 2.0 * TORQUE)] {
        let acceleration = torque / (INERTIA - 0.5);
        let log = constant_command_log(&command, acceleration, 11);
        let flight = &fly(&format!("{}\n{WHEELS}", scene_with_log(&log)))[0];
        assert_eq!(flight.score().status, Status::Ok);
        for (time, rate) in column(flight, "t").iter().zip(column(flight, "w_z")) {
            assert!((rate - acceleration * time).abs() < 1e-15);
        }
    }
}

#[test]
fn a_log_stops_if_it_commands_a_device_that_the_spacecraft_lacks() {
    for (bits, count, values, words) in [
        (0b0010_0000, &[][..], 3, "`dipole` needs magnetorquers"),
        (0b0100_0000, &[4], 4, "each of the 3 reaction wheels, not 4"),
        (0b1000_0000, &[4], 4, "`gimbal_rates` needs CMGs"),
    ] {
        let log = constant_command_log(&[&[bits], count, &numbers(&vec![0.0; values])].concat(), 0.0, 11);
        let output = run_on_scene(&format!("{}\n{WHEELS}", scene_with_log(&log)), "run", &[]);
        assert_eq!(output.exit_code, Some(1));
        assert!(output.stdout.contains("stopped at 0 s") && output.stderr.contains(words), "{output:?}");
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
    let command = [&[0b0100_0011][..], &numbers(&[0.0; 6]), &[3], &numbers(&[0.0, 0.0, 1.0])].concat();
    check_damaged_logs(&constant_torque_log(3), "");
    check_damaged_logs(&constant_command_log(&command, -1.0 / (INERTIA - 0.5), 2), WHEELS);
}

fn check_damaged_logs(whole: &[u8], hardware: &str) {
    for at in 0..whole.len() {
        let changed = |byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
        for damaged in [whole[..at].to_vec(), changed(0), changed(2), changed(3), changed(0x7f), changed(0xff)] {
            match Scene::parse(&format!("{}\n{hardware}", scene_with_log(&damaged))) {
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
