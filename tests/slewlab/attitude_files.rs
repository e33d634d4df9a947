//! Attitude files: every format gives the same motion, and a file can be replayed, compared with and tracked.

use std::fs;

use tempfile::tempdir;

use crate::support::*;

pub fn fixture(name: &str) -> String {
    fs::read_to_string(in_project("tests/attitudes").join(name)).unwrap()
}

pub fn convert(bytes: impl AsRef<[u8]>, flags: &[&str]) -> CliOutput {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), bytes).unwrap();
    run_cli(folder.path(), &[&["convert", "in.txt", "-"], flags].concat())
}

fn numbers(csv: &str) -> Vec<Vec<f64>> {
    csv.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

/// Every fixture is a yaw of 90°, which puts the body's x along the reference's y, and then a roll of 10°/s.
#[track_caller]
pub fn assert_fixture_motion(output: &CliOutput, what: &str) {
    assert_eq!(output.exit_code, Some(0), "{what}: {output:?}");
    let rows = numbers(&output.stdout);
    assert_eq!(rows.iter().map(|row| row[0]).collect::<Vec<_>>(), [0.0, 0.5, 1.5, 3.0], "{what}");
    for row in rows {
        let attitude = Rotation::new_unchecked(nalgebra::Quaternion::new(row[4], row[1], row[2], row[3]));
        let (sine, cosine) = (10.0 * row[0]).to_radians().sin_cos();
        assert!((attitude * Vector::x() - Vector::y()).norm() < 1e-10, "{what}: {row:?}");
        assert!((attitude * Vector::z() - Vector::new(sine, 0.0, cosine)).norm() < 1e-10, "{what}: {row:?}");
        let is_rolling =
            |rate: &[f64]| (Vector::from_row_slice(rate) - Vector::x() * 10f64.to_radians()).norm() < 1e-10;
        assert!(row.len() == 5 || is_rolling(&row[5..]), "{what}: {row:?}");
    }
}

#[test]
fn every_form_of_every_format_gives_the_same_motion() {
    let mut with_rates = 0;
    for file in fs::read_dir(in_project("tests/attitudes")).unwrap().map(|file| file.unwrap().path()) {
        let output = convert(fs::read(&file).unwrap(), &[]);
        assert_fixture_motion(&output, &file.display().to_string());
        with_rates += usize::from(output.stdout.starts_with("t,q_x,q_y,q_z,q_w,w_x,w_y,w_z\n"));
    }
    assert_eq!(with_rates, 8);
}

#[test]
fn dates_keep_their_leap_second_and_their_clock() {
    let aem = convert(fixture("rates.a"), &["--format", "aem"]).stdout;
    assert!(
        aem.contains("\n2016-12-31T23:59:60.500 ") && aem.contains("STOP_TIME = 2017-01-01T00:00:01.000\n"),
        "{aem}"
    );
    // TAI was 36 s ahead of UTC, GPS 17 s, and TT 68.184 s.
    for (system, epoch) in [("TAI", "23:59:23.000"), ("GPS", "23:59:42.000"), ("TT", "23:58:50.816")] {
        let stk =
            convert(fixture("quaternion.aem").replace("UTC", system).replace(":60.5", ":59.9"), &["--format", "stk"]);
        assert!(stk.stdout.contains(&format!("ScenarioEpoch 31 Dec 2016 {epoch}\n")), "{stk:?}");
    }
}

#[test]
fn an_ambiguous_convention_is_not_guessed() {
    let (plain, angles) = (fixture("plain.csv"), fixture("angles.csv"));
    let matrix = fixture("matrix.a")
        .lines()
        .skip(7)
        .take(4)
        .fold("t c11 c12 c13 c21 c22 c23 c31 c32 c33".to_owned(), |a, b| format!("{a}\n{b}"));
    for (text, flag, choice) in [
        (plain.replace("qx,qy,qz,qw", "qa,qb,qc,qd"), "--order", "xyzw"),
        (plain.replace("t,qx,qy,qz,qw\n", ""), "--order", "xyzw"),
        (plain.replace("t,", "sample,"), "--time-unit", "s"),
        (plain.replace("q", "q_b2i_"), "--direction", "reference-to-body"),
        (matrix, "--direction", "reference-to-body"),
        (angles.replace(" (deg)", ""), "--angle-unit", "deg"),
        (fixture("b-to-a.aem").replace("QUATERNION_TYPE = FIRST", ""), "--order", "wxyz"),
        (fixture("b-to-a.aem").replace("ATTITUDE_DIR = B2A", ""), "--direction", "body-to-reference"),
    ] {
        convert(&text, &[]).assert_refused(&["in.txt:", &format!("{flag} {choice}")]);
        assert_fixture_motion(&convert(&text, &[flag, choice]), &text);
    }
    let days = "date,qx,qy,qz,qw\n03/04/2025 12:00,0,0,0,1\n04/04/2025 12:00,0,0,0,1\n";
    convert(days, &[]).assert_refused(&["--date-order dmy"]);
    assert_eq!(numbers(&convert(days, &["--date-order", "mdy"]).stdout)[1][0], 31.0 * 86400.0);
    assert_eq!(numbers(&convert(days.replace("04/04", "13/04"), &[]).stdout)[1][0], 10.0 * 86400.0);
}

#[test]
fn a_damaged_file_is_refused_at_its_line() {
    let (csv, aem, stk) = (fixture("plain.csv"), fixture("quaternion.aem"), fixture("rates.a"));
    for (text, words) in [
        (csv.replace("\n0.5,", "\nnan,"), ["in.txt:3:", "not a finite number"]),
        (format!("{csv}4,inf,0,0,1\n"), ["in.txt:6:", "not a finite number"]),
        (format!("{csv}4,0,0,0,2\n"), ["in.txt:6:", "length 2"]),
        (format!("{csv}4,0,0\n5,0,0,0,1"), ["in.txt:6:", "lacks"]),
        (format!("{csv}2,0,0,0,1"), ["in.txt:6:", "goes back"]),
        (format!("{csv}4,5,0,0,0,1\n"), ["in.txt:6:", "more cells"]),
        (format!("{csv}4,\"0,0,0,1\n5,0,0,0,1\n"), ["in.txt:6:", "never closed"]),
        (csv.replace("qx,qy,qz,qw", "a1,b1,c1,d1,e1").replace("\n0,", "\n0,0,"), ["in.txt:1:", "names no attitude"]),
        (aem.replace("DATA_STOP", &aem[aem.find("META_START").unwrap()..]), ["in.txt:21:", "cut short"]),
        (aem.replace("2017-01-01T00:00:01.000 ", "2017-02-30T00:00:01.000 "), ["in.txt:21:", "not a date"]),
        (aem.replace("= QUATERNION", "= QUATERNION/DERIVATIVE"), ["in.txt:18:", "8 numbers"]),
        (aem.replace("VERS = 2.0", "VERS = 3.0"), ["in.txt:1:", "1.0 and 2.0"]),
        (stk.replace("QuatAngVels", "ECFVector"), ["in.txt:7:", "AttitudeTimeQuaternions"]),
        ("<?xml version=\"1.0\"?>".to_owned(), ["in.txt", "XML"]),
        (String::new(), ["in.txt", "empty"]),
    ] {
        convert(text, &[]).assert_refused(&words);
    }
    run_cli(&std::env::temp_dir(), &["convert", "no-such-file.csv", "-"]).assert_refused(&["does not exist"]);
}

#[test]
fn a_run_is_exported_in_each_format_and_replays_as_itself() {
    let (folder, original) = (tempdir().unwrap(), fly_built_in("flip", &[]).remove(0));
    for (format, file) in [("csv", "none.csv"), ("aem", "none.aem"), ("aem1", "none.aem"), ("stk", "none.a")] {
        assert_eq!(run_cli(folder.path(), &["run", "flip", "--out", ".", "--format", format]).exit_code, Some(0));
        let replay = format!("controller=[{{ law = 'replay', path = '{}' }}]", folder.path().join(file).display());
        let replayed = fly_built_in("flip", &[&replay]).remove(0);
        let errors = attitudes(&replayed, "q")
            .into_iter()
            .zip(attitudes(&original, "q"))
            .map(|(a, b)| (a.coords - b.coords).amax());
        // An AEM may have 16 digits, which can change a number's last bit.
        assert!(max_of(errors) <= if format.starts_with("aem") { f64::EPSILON / 2.0 } else { 0.0 }, "{format}");
        let errors = vectors(&replayed, "w").into_iter().zip(vectors(&original, "w")).map(|(a, b)| (a - b).norm());
        // Version 1 has no rates, so they are derived.
        assert!(max_of(errors) < if format == "aem1" { 1e-6 } else { 1e-15 }, "{format}");
    }
}

/// With perfect feedforward the error stays at rounding and hold, so this tests the rate and the acceleration too.
#[test]
fn a_law_tracks_a_coarse_file_as_it_tracks_the_motion_that_made_it() {
    let folder = tempdir().unwrap();
    let scene = |reference: &str| {
        format!(
            "time = {{ duration = 60, step = 0.01 }}
            spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference' }}
            reference = {{ {reference} }}
            controller = [{{ law = 'dynamic-inversion' }}]"
        )
    };
    let (exact, path) = (fly(&scene("kind = 'coning', spin = 0.3")).remove(0), folder.path().join("coning.csv"));
    let rows = attitudes(&exact, "q").into_iter().zip(attitudes(&exact, "qe")).map(|(q, error)| q * error.inverse());
    let rows = rows.step_by(100).enumerate().map(|(time, q)| format!("{time},{},{},{},{}\n", q.i, q.j, q.k, q.w));
    fs::write(&path, format!("t,qx,qy,qz,qw\n{}", rows.collect::<String>())).unwrap();
    let tracked = fly(&scene(&format!("kind = 'file', path = '{}'", path.display()))).remove(0);
    let worst = |flight| max_of(column(flight, "error_deg"));
    assert!(worst(&tracked) < 1.1 * worst(&exact) && worst(&exact) < 0.2, "{} {}", worst(&tracked), worst(&exact));
}

#[test]
fn a_frame_is_followed_or_named() {
    let folder = tempdir().unwrap();
    let with = |axes: &str, rest: &str| {
        let text = fixture("scalar-first.a").replace("J2000", axes);
        fs::write(folder.path().join("file.a"), text).unwrap();
        let scene = format!("spacecraft.inertia = 10\ncontroller = [{{ law = 'replay', path = 'file.a' }}]\n{rest}");
        fs::write(folder.path().join("scene.toml"), scene).unwrap();
        run_cli(folder.path(), &["run", "scene.toml", "--out", "."])
    };
    assert!(with("Fixed", "").stderr.contains("ITRF"));
    with("VVLH", "").assert_refused(&["LVLH", "[orbit]"]);
    // The spacecraft starts on the inertial x axis, flying along y. The file has the body's x along its frame's y.
    for (axes, expected) in [("VVLH", -Vector::z()), ("LVLH", Vector::y())] {
        assert_eq!(with(axes, "[orbit]").stderr, "");
        let first = numbers(&fs::read_to_string(folder.path().join("replay.csv")).unwrap()).remove(0);
        let attitude = Rotation::new_unchecked(nalgebra::Quaternion::new(first[4], first[1], first[2], first[3]));
        assert!((attitude * Vector::x() - expected).norm() < 1e-10, "{axes}");
    }
}

#[test]
fn segments_stay_apart_and_one_can_be_taken_alone() {
    let one = fixture("quaternion.aem");
    let twice = format!("{one}{}", &one[one.find("META_START").unwrap()..]);
    let csv = convert(&twice, &[]).stdout;
    assert_eq!(convert(&csv, &["--format", "aem"]).stdout.matches("META_START").count(), 2);
    assert!(convert(&twice, &["--format", "stk"]).stderr.contains("3 rows that later segments overlap"));
    assert_fixture_motion(&convert(&csv, &["--segment", "2"]), "the second");
    let mixed = twice.replacen("EME2000", "ITRF2020", 1);
    convert(&mixed, &[]).assert_refused(&["ITRF2020", "--segment 2"]);
    assert_fixture_motion(&convert(&mixed, &["--segment", "2"]), "the inertial one");
}

#[test]
fn suspicious_file_contents_get_a_warning() {
    let mistyped = fixture("quaternion.aem").replace("META_STOP", "QUATERNION_TYP = FIRST\nMETA_STOP");
    assert!(convert(mistyped, &[]).stderr.contains("`QUATERNION_TYP` on line"));
    let has_rate_warning = |text: String| convert(text, &[]).stderr.contains("rates disagree");
    assert!(
        has_rate_warning(fixture("dated.csv").replace("deg/s", "rad/s")) && !has_rate_warning(fixture("dated.csv"))
    );
}

#[test]
fn no_command_writes_over_its_input() {
    let (folder, scene) = (tempfile::tempdir().unwrap(), "spacecraft.inertia = 1\ncontroller = [{ law = 'pd' }]");
    let inputs = [("file.csv", fixture("plain.csv")), ("scene.toml", scene.to_owned())];
    inputs.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    for call in ["convert file.csv ./file.csv", "run file.csv --out .", "batch scene.toml --runs 1 --out scene.toml"] {
        run_cli(folder.path(), &call.split(' ').collect::<Vec<_>>()).assert_refused(&["also an input"]);
    }
    assert!(inputs.iter().all(|(name, text)| std::fs::read_to_string(folder.path().join(name)).unwrap() == *text));
}

#[test]
fn a_study_does_not_write_over_its_script() {
    let (folder, script) = (tempfile::tempdir().unwrap(), "fn torque(m, p) { -m.mrp }");
    std::fs::write(folder.path().join("law.rhai"), script).unwrap();
    let law = "controller=[{ law = 'script', script = 'law.rhai' }]";
    run_cli(folder.path(), &["batch", "flip", "--set", law, "--runs", "1", "--out", "law.rhai"])
        .assert_refused(&["also an input"]);
    assert_eq!(std::fs::read_to_string(folder.path().join("law.rhai")).unwrap(), script);
}
