//! Attitude files as real tools write them. Unless a test says otherwise, each rotates about +z at 10°/s.

use std::fs;

use tempfile::tempdir;

use crate::attitude_files::convert;
use crate::support::*;

pub fn log(name: &str) -> String {
    fs::read_to_string(in_project("tests/logs").join(name)).unwrap()
}

/// Each row's time and yaw in degrees, from a CSV that starts with a time and a quaternion about z.
pub fn yaw_history(csv: &str) -> Vec<[f64; 2]> {
    let row = |line: &str| {
        let cells: Vec<f64> = line.split(',').take(5).map(|cell| cell.parse().unwrap()).collect();
        assert!(cells[1].abs() + cells[2].abs() < 1e-9, "{line}");
        [cells[0], 2.0 * cells[3].atan2(cells[4]).to_degrees()]
    };
    csv.lines().skip(1).map(row).collect()
}

/// Asserts that the rows are at these times, in seconds, and that the yaw at each is 10°/s times the time.
#[track_caller]
pub fn assert_yaw_at(output: &CliOutput, times: impl IntoIterator<Item = f64>) {
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    let (rows, times) = (yaw_history(&output.stdout), times.into_iter().collect::<Vec<_>>());
    assert_eq!(rows.len(), times.len(), "{output:?}");
    for ([time, yaw], expected) in rows.iter().zip(&times) {
        assert!(
            (time - rows[0][0] + times[0] - expected).abs() < 1e-9 && (yaw - 10.0 * expected).abs() < 1e-6,
            "{output:?}"
        );
    }
}

pub fn seconds(range: std::ops::Range<u8>) -> impl Iterator<Item = f64> {
    range.map(f64::from)
}

fn hundredths() -> impl Iterator<Item = f64> {
    seconds(0..12).map(|count| count / 100.0)
}

#[track_caller]
pub fn assert_notes(output: &CliOutput, words: &[&str]) {
    assert!(
        output.exit_code == Some(0) && words.iter().all(|word| output.stderr.contains(word)),
        "{words:?}: {output:?}"
    );
}

/// `slewlab run` of the file, with the CSV of the run in place of standard output.
pub fn play(text: &str, flags: &[&str]) -> CliOutput {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), text).unwrap();
    let output = run_cli(folder.path(), &[&["run", "in.txt", "--out", "."], flags].concat());
    CliOutput { stdout: fs::read_to_string(folder.path().join("file.csv")).unwrap_or_default(), ..output }
}

pub fn table(header: &str, row: impl Fn(f64, f64, f64) -> String) -> String {
    let line = |time: f64| row(time, (5.0 * time).to_radians().sin(), (5.0 * time).to_radians().cos()) + "\n";
    format!("{header}\n{}", seconds(0..8).map(line).collect::<String>())
}

pub fn plain() -> String {
    table("t,qx,qy,qz,qw", |time, z, w| format!("{time},0,0,{z:.9},{w:.9}"))
}

#[test]
fn no_first_row_is_taken_for_a_title() {
    let noted = log("line-break-in-a-cell.csv");
    assert_yaw_at(&convert(&noted, &[]), seconds(0..8));
    assert_yaw_at(&convert(noted.replace("t,qx", "\"time\n(s)\",qx"), &[]), seconds(0..8));
    let with_first = |row: &str| convert(plain().replace("0,0,0,0.000000000,1.000000000", row), &[]);
    with_first("0,0,x,y,z").assert_refused(&["in.txt:2:", "`x` is not a number"]);
    with_first("0,0,0,0,\"1").assert_refused(&["in.txt:2:", "never closed"]);
    assert_notes(&with_first("0,,,,"), &["line 2 has no attitude"]);
}

#[test]
fn a_counter_has_its_own_unit_or_is_asked_about() {
    let xsens = log("ticks.txt");
    assert_yaw_at(&convert(&xsens, &["--order", "wxyz"]), hundredths());
    for name in ["TimeTicks", "SampleTime", "DeviceTime", "timestamp"] {
        let unknown = xsens.replace("SampleTimeFine", name);
        convert(&unknown, &["--order", "wxyz"]).assert_refused(&["--time-unit"]);
        assert_yaw_at(&convert(&unknown, &["--order", "wxyz", "--time-unit", "100us"]), hundredths());
    }
    let coarse = table("time,qx,qy,qz,qw", |time, z, w| format!("{},0,0,{z},{w}", 20.0 * time));
    assert_notes(&convert(coarse, &[]), &["over 140 s", "taken for seconds", "--time-unit"]);
}

#[test]
fn every_frame_of_a_device_is_on_the_body() {
    for frame in "ACC ACTUATOR AST CSS DSS ESA GYRO_FRAME IMU_FRAME INSTRUMENT MTA RW SA SC_BODY SENSOR STARTRACKER TAM"
        .split(' ')
    {
        let output = convert(log("device-frame.aem").replace("ACC_1", &format!("{frame}_1")), &[]);
        assert_yaw_at(&output, seconds(0..8));
        assert_notes(&output, &["does not model the frame MCI"]);
    }
}

#[test]
fn a_spin_with_nutation_has_its_stated_rate() {
    let played = play(&log("nutation.aem"), &[]);
    let rates = played.stdout.lines().skip(1).map(|row| row.split(',').nth(7).unwrap().parse::<f64>().unwrap());
    assert!(max_of(rates.map(|rate| (rate.to_degrees() - 370.0).abs())) < 1e-6, "{}", played.stderr);

    // With the momentum along the reference's z, the angles are a top's: Z-X-Z by 6°/s, 20° and 50°/s.
    let row = |time: f64| {
        let (ascension, spin) = (6.0 * time - 90.0, 50.0 * time);
        format!("2025-03-01T00:00:0{time} {ascension} 70 {spin} 50 20 60 {}\n", spin - 90.0)
    };
    let header = log("nutation.aem").split_inclusive("DATA_START\n").next().unwrap().to_owned();
    let output = convert(format!("{header}{}DATA_STOP\n", seconds(0..8).map(row).collect::<String>()), &[]);
    assert_eq!(output.stdout.lines().count(), 9, "{output:?}");
    for row in output.stdout.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let (tilt, spin) = (20f64.to_radians(), (50.0 * cells[0]).to_radians());
        let expected =
            Vector::new(6.0 * tilt.sin() * spin.sin(), 6.0 * tilt.sin() * spin.cos(), 6.0 * tilt.cos() + 50.0);
        assert!((Vector::from_row_slice(&cells[5..]).map(f64::to_degrees) - expected).norm() < 1e-9, "{row}");
    }
    assert!(!output.stderr.contains("disagree"));
}

#[test]
fn only_the_useable_time_plays_and_the_other_rows_steady_it() {
    let useable = log("useable.aem");
    assert_yaw_at(&convert(&useable, &[]), seconds(2..6));
    assert_yaw_at(&convert(convert(&useable, &["--format", "stk"]).stdout, &[]), seconds(2..6));
    let again = convert(&useable, &["--format", "aem"]).stdout;
    assert!(again.contains("USEABLE_STOP_TIME = 2025-03-01T00:00:05.000\n") && again.matches("\n2025").count() == 8);

    // A yaw of t³/2 degrees, useable between two rows: those two alone would make it a steady turn.
    let row = |time: f64| {
        let (z, w) = (0.25 * time.powi(3)).to_radians().sin_cos();
        format!("2025-03-01T00:00:0{time} 0 0 {z} {w}\n")
    };
    let header = useable
        .split_inclusive("DATA_START\n")
        .next()
        .unwrap()
        .replace(":02.000", ":03.250")
        .replace(":05.000", ":03.750");
    let played =
        yaw_history(&play(&format!("{header}{}DATA_STOP\n", seconds(0..8).map(row).collect::<String>()), &[]).stdout);
    assert!((played.last().unwrap()[0] - 0.5).abs() < 1e-3);
    assert!(max_of(played.iter().map(|[time, yaw]| (yaw - 0.5 * (time + 3.25).powi(3)).abs())) < 1e-3);

    convert(useable.replace(":02.000\nUSE", ":06.000\nUSE"), &[]).assert_refused(&["in.txt:14:", "is before"]);
    convert(useable.replace("TIME = 2025-03-01T00:00:0", "TIME = 2026-03-01T00:00:0"), &[])
        .assert_refused(&["do not reach"]);
}

#[test]
fn the_central_body_and_its_axes_are_kept() {
    let written = |text: &str, format: &str| convert(text, &["--format", format]).stdout;
    let (moon, lunar) = (log("moon.a"), "CentralBody Moon\nCoordinateAxes Inertial\n");
    assert!(written(&moon, "stk").contains(lunar) && written(&written(&moon, "aem"), "stk").contains(lunar));
    assert!(written(&moon, "aem").contains("CENTER_NAME = MOON\nREF_FRAME_A = MOON_INERTIAL\n"));
    assert_notes(&convert(moon.replace("Inertial", "Fixed"), &[]), &["MOON_FIXED"]);
    let dated = "CoordinateAxes TrueOfEpoch\nCoordinateAxesEpoch 2 Jan 2020 03:04:05.000\n";
    assert!(written(&moon.replace("CoordinateAxes Inertial\n", dated), "stk").contains(dated));

    let mars = log("mars.aem");
    assert!(["aem", "aem1"].iter().all(|format| written(&mars, format).contains("CENTER_NAME = MARS\n")));
    assert!(written(&mars, "stk").contains("CentralBody Mars\nCoordinateAxes J2000\n"));
    assert!(written(&mars.replace("EME2000", "ITRF"), "stk").contains("CentralBody Earth\nCoordinateAxes Fixed\n"));
    assert_notes(&convert(&mars, &[]), &["no place for the centre"]);
    assert_notes(&play(&mars.replace("EME2000", "LVLH"), &[]), &["orbit is about MARS"]);
}

#[test]
fn columns_that_name_two_frames_are_read_with_a_warning() {
    for name in ["qBI", "q_ib", "quat_eci_body"] {
        let text = log("frames-in-names.csv").replace("qBI", name);
        assert_yaw_at(&convert(&text, &[]), seconds(0..8));
        [convert(&text, &[]), play(&text, &[])].iter().for_each(|output| assert_notes(output, &["--direction"]));
        let settled = convert(&text, &["--direction", "body-to-reference"]);
        assert!(!settled.stderr.contains("--direction") && (yaw_history(&settled.stdout)[7][1] + 70.0).abs() < 1e-6);
    }
    assert!(!convert(log("frames-in-names.csv").replace("qBI", "q_body"), &[]).stderr.contains("note"));
}

#[test]
fn with_no_header_the_quaternion_is_where_the_length_is_one() {
    let output = convert(log("pose-no-header.txt"), &["--order", "xyzw"]);
    assert_yaw_at(&output, seconds(0..8));
    assert!(output.stderr.contains("columns 5 to 8") && !output.stdout.contains("w_x"));

    let untimed = log("no-time.txt");
    convert(&untimed, &["--order", "xyzw"]).assert_refused(&["no column of times", "--sample-period"]);
    assert_yaw_at(&convert(&untimed, &["--order", "xyzw", "--sample-period", "0.01"]), hundredths());
    assert_yaw_at(&convert(format!("qx qy qz qw\n{untimed}"), &["--sample-period", "10 ms"]), hundredths());
    let gapped = untimed.replace("0.000872665 0.999999619", "nan nan");
    assert_yaw_at(
        &convert(gapped, &["--order", "xyzw", "--sample-period", "0.01"]),
        hundredths().filter(|it| *it != 0.01),
    );
    for period in ["0", "-1", "1e9", "nan", "3 kg"] {
        convert(&untimed, &[&format!("--sample-period={period}")]).assert_refused(&["--sample-period"]);
    }
}

#[test]
fn the_xml_form_reads_as_the_text_form_does() {
    let xml = log("xml-form.xml");
    assert_yaw_at(&convert(&xml, &[]), seconds(0..8));
    let scalar_first = xml
        .replace("</metadata>", "<QUATERNION_TYPE>FIRST</QUATERNION_TYPE><ATTITUDE_DIR>A2B</ATTITUDE_DIR></metadata>");
    assert_yaw_at(&convert(scalar_first.replace("version=\"2.0\"", "version=\"1.0\""), &[]), seconds(0..8));
    let rates = "</quaternion><angVel><ANGVEL_X>0</ANGVEL_X><ANGVEL_Y>0</ANGVEL_Y><ANGVEL_Z units=\"deg/s\">10</ANGVEL_Z></angVel>";
    let with_rates = xml.replace("</quaternion>", rates).replace(
        "QUATERNION</ATTITUDE_TYPE>",
        "QUATERNION/ANGVEL</ATTITUDE_TYPE><ANGVEL_FRAME>SC_BODY_1</ANGVEL_FRAME>",
    );
    assert!(convert(with_rates, &[]).stdout.ends_with(&format!(",0.0,0.0,{}\n", 10f64.to_radians())));

    convert(xml.replace("0.258819045", "x"), &[]).assert_refused(&["in.txt:9:", "`x` is not a number"]);
    convert(xml.replace("</data>", "</date>"), &[]).assert_refused(&["in.txt:14:", "not valid XML"]);
    convert("<a>".repeat(100_000), &[]).assert_refused(&["nest at most"]);
    let cut = convert(&xml[..xml.find("0.573576436").unwrap() - 2], &[]);
    assert_yaw_at(&cut, seconds(0..7));
    assert_notes(&cut, &["cut short"]);
}

#[test]
fn a_file_that_is_cut_anywhere_in_its_last_row_gives_the_rest() {
    let whole = convert(log("no-end.a"), &[]);
    assert_yaw_at(&whole, seconds(0..8));
    assert_notes(&whole, &["no END Attitude", "all 8 rows"]);
    let with_rates = table("t,qx,qy,qz,qw,wx,wy,wz", |time, z, w| format!("{time},0,0,{z:.9},{w:.9},0,0,0.174533"));
    let angles = table("t;roll (deg);pitch (deg);yaw (deg)", |time, _, _| format!("{time};0;0;{},00", 10.0 * time));
    for text in [plain(), with_rates, angles, log("no-end.a"), log("mars.aem").replace("DATA_STOP\n", "")] {
        let (last_row, line) = (text.trim_end().rfind('\n').unwrap() + 1, text.lines().count());
        for end in last_row + 1..text.trim_end().len() {
            let output = convert(&text[..end], &[]);
            assert_yaw_at(&output, seconds(0..7));
            assert_notes(&output, &[&format!("on line {line}, is cut off")]);
        }
        assert_yaw_at(&convert(text.trim_end(), &[]), seconds(0..8));
    }
}

#[test]
fn a_dropout_is_skipped_and_reported() {
    for text in [plain(), log("moon.a"), log("mars.aem")] {
        let gap = if text.contains(',') { "," } else { " " };
        for missing in ["NaN", "-nan(ind)", "NA", "0"] {
            let corrupted = text.replace(&["0.258819045", "0.965925826"].join(gap), &[missing; 2].join(gap));
            let line = 1 + text.lines().position(|line| line.contains("0.258819045")).unwrap();
            assert_yaw_at(&convert(&corrupted, &[]), seconds(0..8).filter(|time| *time != 3.0));
            assert_notes(&play(&corrupted, &[]), &[&format!("line {line} has no attitude")]);
        }
    }
    assert_yaw_at(
        &convert(plain().replace("\n3,0,0,", "\nNaN,NaN,NaN,"), &[]),
        seconds(0..8).filter(|time| *time != 3.0),
    );
    let rates = table("t,qx,qy,qz,qw,wx,wy,wz", |time, z, w| {
        format!("{time},0,0,{z},{w},0,0,{}", if time == 3.0 { f64::NAN } else { 10.0 })
    });
    assert_notes(&convert(rates, &[]), &["8 rows", "rates in deg/s", "1 rows have no rates"]);
}

#[test]
fn matlabs_scalar_first_columns_are_not_misread() {
    let matlab = table("t,q_1,q_2,q_3,q_4", |time, z, w| format!("{time},{w},0,0,{z}"));
    convert(&matlab, &[]).assert_refused(&["`q_1` looks more like the scalar", "--order wxyz"]);
    play(&matlab, &[]).assert_refused(&["--order wxyz"]);
    assert_yaw_at(&convert(&matlab, &["--order", "wxyz"]), seconds(0..8));
    let textbook = table("t,q1,q2,q3,q4", |time, z, w| format!("{time},0,0,{z},{w}"));
    assert_yaw_at(&convert(&textbook, &[]), seconds(0..8));
    assert_notes(&play(&textbook, &[]), &["taken to be last", "--order wxyz"]);

    // A scene that was saved with the file still opens, and the flag reaches each table that names it.
    let folder = tempdir().unwrap();
    let scene = "time.duration = 7\nspacecraft.inertia = 10\nreference = { kind = 'file', path = 'in.csv' }\ncontroller = [{ law = 'replay', path = 'in.csv' }]";
    fs::write(folder.path().join("in.csv"), matlab).unwrap();
    fs::write(folder.path().join("scene.toml"), scene).unwrap();
    assert_notes(&run_cli(folder.path(), &["run", "scene.toml"]), &["looks more like the scalar", "add `order = "]);
    assert_eq!(run_cli(folder.path(), &["run", "scene.toml", "--order", "wxyz", "--out", "."]).stderr, "");
    assert!(
        (yaw_history(&fs::read_to_string(folder.path().join("replay.csv")).unwrap()).pop().unwrap()[1] - 70.0).abs()
            < 1e-9
    );
    run_cli(folder.path(), &["run", "flip", "--order", "wxyz"]).assert_refused(&["--order is for an attitude file"]);
}

#[test]
fn run_and_record_take_the_flags_of_convert_and_say_how_they_read_the_file() {
    let flags = ["--order", "xyzw", "--sample-period", "0.01"];
    let output = play(&log("no-time.txt"), &flags);
    assert_notes(&output, &["12 rows over 0.11 s", "scalar last"]);
    assert!(max_of(yaw_history(&output.stdout).iter().map(|[time, yaw]| (yaw - 10.0 * time).abs())) < 1e-6);
    let angles = table("t,roll,pitch,yaw", |time, _, _| format!("{time},90,0,90"));
    // Roll, then yaw about the new z, leaves the body's x along the reference's z.
    let first = play(&angles, &["--angle-unit", "deg", "--sequence", "123"]).stdout;
    let cells: Vec<f64> = first.lines().nth(1).unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    let attitude = Rotation::new_unchecked(nalgebra::Quaternion::new(cells[4], cells[1], cells[2], cells[3]));
    assert!((attitude * Vector::x() - Vector::z()).norm() < 1e-12);
    assert_ne!(play(&plain(), &["--frame", "LVLH"]).stdout, play(&plain(), &["--frame", "ICRF"]).stdout);

    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), log("no-time.txt")).unwrap();
    let recorded =
        run_cli(folder.path(), &[&["record", "in.txt", "--size", "64x64", "-o", "end.png"], &flags[..]].concat());
    assert!(recorded.stderr.contains("12 rows over 0.11 s"), "{recorded:?}");
    assert_eq!(folder.path().join("end.png").exists(), cfg!(feature = "gui"));
}

#[test]
fn what_is_written_meets_the_needs_of_gmat_stk_and_ccsds() {
    let version_1 = convert(log("mars.aem"), &["--format", "aem1"]);
    assert!(
        version_1.stdout.contains("QUATERNION_TYPE = LAST\nINTERPOLATION_METHOD = LINEAR\nINTERPOLATION_DEGREE = 1\n")
    );
    assert!(!version_1.stderr.contains("note"));
    let foreign = log("nutation.aem").replace("EME2000", "ICRF").replace("UTC", "TAI");
    assert_notes(&convert(foreign, &["--format", "aem1"]), &["only EME2000", "only UTC", "half a turn apart"]);
    for format in ["aem", "aem1"] {
        let text = convert(log("nutation.aem"), &["--format", format]).stdout;
        let numbers =
            text.lines().filter(|line| line.starts_with("2025")).flat_map(|row| row.split_whitespace().skip(1));
        let digits = numbers.map(|number| number.split('e').next().unwrap().matches(char::is_numeric).count());
        assert_eq!(digits.max(), Some(16));
    }

    let met = |yaw_after: f64| {
        let row = |segment: u8, time: f64, yaw: f64| format!("{time},0,0,{yaw},{segment}\n");
        let before = seconds(0..4).map(|time| row(1, time, 10.0 * time));
        let after = seconds(3..6).map(|time| row(2, time, yaw_after + 10.0 * (time - 3.0)));
        let text = format!("t,roll_deg,pitch_deg,yaw_deg,segment\n{}", before.chain(after).collect::<String>());
        convert(convert(text, &["--format", "stk"]).stdout, &[])
    };
    assert_yaw_at(&met(30.0), seconds(0..6));
    assert!(!met(30.0).stdout.contains("segment"));
    let times: Vec<_> = yaw_history(&met(80.0).stdout).into_iter().map(|[time, _]| time).collect();
    assert_eq!(times, [0.0, 1.0, 2.0, 2.999, 3.0, 4.0, 5.0]);
}
