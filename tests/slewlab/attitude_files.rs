//! Attitude files: each form gives the one motion, and a file can be played, compared with and tracked.

use std::fs;

use tempfile::tempdir;

use crate::support::*;

pub fn fixture(name: &str) -> String {
    fs::read_to_string(in_project("tests/attitudes").join(name)).unwrap()
}

pub fn convert(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Answer {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), bytes).unwrap();
    ask(folder.path(), &[&["convert", "in.txt", "-"], flags].concat())
}

fn numbers(csv: &str) -> Vec<Vec<f64>> {
    csv.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

/// Every fixture is a yaw of 90°, which puts the body's x along the reference's y, and then a roll of 10°/s.
#[track_caller]
pub fn assert_is_the_motion(answer: &Answer, what: &str) {
    assert_eq!(answer.status, Some(0), "{what}: {answer:?}");
    let rows = numbers(&answer.results);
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
        let answer = convert(fs::read(&file).unwrap(), &[]);
        assert_is_the_motion(&answer, &file.display().to_string());
        with_rates += usize::from(answer.results.starts_with("t,q_x,q_y,q_z,q_w,w_x,w_y,w_z\n"));
    }
    assert_eq!(with_rates, 8);
}

#[test]
fn dates_keep_their_leap_second_and_their_clock() {
    let aem = convert(fixture("rates.a"), &["--format", "aem"]).results;
    assert!(
        aem.contains("\n2016-12-31T23:59:60.500 ") && aem.contains("STOP_TIME = 2017-01-01T00:00:01.000\n"),
        "{aem}"
    );
    // TAI was 36 s ahead of UTC, GPS 17 s, and TT 68.184 s.
    for (system, epoch) in [("TAI", "23:59:23.000"), ("GPS", "23:59:42.000"), ("TT", "23:58:50.816")] {
        let stk =
            convert(fixture("quaternion.aem").replace("UTC", system).replace(":60.5", ":59.9"), &["--format", "stk"]);
        assert!(stk.results.contains(&format!("ScenarioEpoch 31 Dec 2016 {epoch}\n")), "{stk:?}");
    }
}

#[test]
fn what_cannot_be_told_is_not_guessed() {
    let (plain, angles) = (fixture("plain.csv"), fixture("angles.csv"));
    let matrix = fixture("matrix.a")
        .lines()
        .skip(7)
        .take(4)
        .fold("t c11 c12 c13 c21 c22 c23 c31 c32 c33".to_owned(), |a, b| format!("{a}\n{b}"));
    for (text, flag, answer) in [
        (plain.replace("qx,qy,qz,qw", "qa,qb,qc,qd"), "--order", "xyzw"),
        (plain.replace("t,qx,qy,qz,qw\n", ""), "--order", "xyzw"),
        (plain.replace("t,", "sample,"), "--time-unit", "s"),
        (plain.replace("q", "q_b2i_"), "--direction", "reference-to-body"),
        (matrix, "--direction", "reference-to-body"),
        (angles.replace(" (deg)", ""), "--angle-unit", "deg"),
        (fixture("b-to-a.aem").replace("QUATERNION_TYPE = FIRST", ""), "--order", "wxyz"),
        (fixture("b-to-a.aem").replace("ATTITUDE_DIR = B2A", ""), "--direction", "body-to-reference"),
    ] {
        convert(&text, &[]).assert_refused(&["in.txt:", &format!("{flag} {answer}")]);
        assert_is_the_motion(&convert(&text, &[flag, answer]), &text);
    }
    let days = "date,qx,qy,qz,qw\n03/04/2025 12:00,0,0,0,1\n04/04/2025 12:00,0,0,0,1\n";
    convert(days, &[]).assert_refused(&["--date-order dmy"]);
    assert_eq!(numbers(&convert(days, &["--date-order", "mdy"]).results)[1][0], 31.0 * 86400.0);
    assert_eq!(numbers(&convert(days.replace("04/04", "13/04"), &[]).results)[1][0], 10.0 * 86400.0);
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
    ask(&std::env::temp_dir(), &["convert", "no-such-file.csv", "-"]).assert_refused(&["does not exist"]);
}

#[test]
fn a_run_is_exported_in_each_format_and_replays_as_itself() {
    let (folder, flown) = (tempdir().unwrap(), fly_built_in("flip", &[]).remove(0));
    for (format, file) in [("csv", "none.csv"), ("aem", "none.aem"), ("aem1", "none.aem"), ("stk", "none.a")] {
        assert_eq!(ask(folder.path(), &["run", "flip", "--out", ".", "--format", format]).status, Some(0));
        let replay = format!("controller=[{{ law = 'replay', path = '{}' }}]", folder.path().join(file).display());
        let again = fly_built_in("flip", &[&replay]).remove(0);
        let misses =
            attitudes(&again, "q").into_iter().zip(attitudes(&flown, "q")).map(|(a, b)| (a.coords - b.coords).amax());
        // An AEM may have 16 digits, which can change a number's last bit.
        assert!(greatest(misses) <= if format.starts_with("aem") { f64::EPSILON / 2.0 } else { 0.0 }, "{format}");
        let misses = vectors(&again, "w").into_iter().zip(vectors(&flown, "w")).map(|(a, b)| (a - b).norm());
        // Version 1 has no rates, so they are derived.
        assert!(greatest(misses) < if format == "aem1" { 1e-6 } else { 1e-15 }, "{format}");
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
    let worst = |flight| greatest(column(flight, "error_deg"));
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
        ask(folder.path(), &["run", "scene.toml", "--out", "."])
    };
    assert!(with("Fixed", "").messages.contains("ITRF"));
    with("VVLH", "").assert_refused(&["LVLH", "[orbit]"]);
    // The craft starts on the inertial x axis, flying along y. The file has the body's x along its frame's y.
    for (axes, expected) in [("VVLH", -Vector::z()), ("LVLH", Vector::y())] {
        assert_eq!(with(axes, "[orbit]").messages, "");
        let first = numbers(&fs::read_to_string(folder.path().join("replay.csv")).unwrap()).remove(0);
        let attitude = Rotation::new_unchecked(nalgebra::Quaternion::new(first[4], first[1], first[2], first[3]));
        assert!((attitude * Vector::x() - expected).norm() < 1e-10, "{axes}");
    }
}

#[test]
fn segments_stay_apart_and_one_can_be_taken_alone() {
    let one = fixture("quaternion.aem");
    let twice = format!("{one}{}", &one[one.find("META_START").unwrap()..]);
    let csv = convert(&twice, &[]).results;
    assert_eq!(convert(&csv, &["--format", "aem"]).results.matches("META_START").count(), 2);
    assert!(convert(&twice, &["--format", "stk"]).messages.contains("3 rows that later segments overlap"));
    assert_is_the_motion(&convert(&csv, &["--segment", "2"]), "the second");
    let mixed = twice.replacen("EME2000", "ITRF2020", 1);
    convert(&mixed, &[]).assert_refused(&["ITRF2020", "--segment 2"]);
    assert_is_the_motion(&convert(&mixed, &["--segment", "2"]), "the inertial one");
}

#[test]
fn what_looks_wrong_in_a_file_is_told() {
    let mistyped = fixture("quaternion.aem").replace("META_STOP", "QUATERNION_TYP = FIRST\nMETA_STOP");
    assert!(convert(mistyped, &[]).messages.contains("`QUATERNION_TYP` on line"));
    let is_doubted = |text: String| convert(text, &[]).messages.contains("rates disagree");
    assert!(is_doubted(fixture("dated.csv").replace("deg/s", "rad/s")) && !is_doubted(fixture("dated.csv")));
}

#[test]
fn no_command_writes_over_its_input() {
    let (folder, scene) = (tempfile::tempdir().unwrap(), "spacecraft.inertia = 1\ncontroller = [{ law = 'pd' }]");
    let inputs = [("file.csv", fixture("plain.csv")), ("scene.toml", scene.to_owned())];
    inputs.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    for call in ["convert file.csv ./file.csv", "run file.csv --out .", "batch scene.toml --runs 1 --out scene.toml"] {
        ask(folder.path(), &call.split(' ').collect::<Vec<_>>()).assert_refused(&["also an input"]);
    }
    assert!(inputs.iter().all(|(name, text)| std::fs::read_to_string(folder.path().join(name)).unwrap() == *text));
}

#[test]
fn a_study_does_not_write_over_its_script() {
    let (folder, script) = (tempfile::tempdir().unwrap(), "fn torque(m, p) { -m.mrp }");
    std::fs::write(folder.path().join("law.rhai"), script).unwrap();
    let law = "controller=[{ law = 'script', script = 'law.rhai' }]";
    ask(folder.path(), &["batch", "flip", "--set", law, "--runs", "1", "--out", "law.rhai"])
        .assert_refused(&["also an input"]);
    assert_eq!(std::fs::read_to_string(folder.path().join("law.rhai")).unwrap(), script);
}
